import { measureAxis, widestMargins } from './labels/axis.js';
import { cssColour, type ColourScale } from './colours.js';
import { tracePath, type Block, type Style } from './surface.js';
import type { Label } from './labels/runs.js';
import type { Context } from './labels/text.js';

export interface BarSpec {
  readonly colours: ColourScale;
  readonly name: Label;
  readonly unit: string;
  readonly side: 'right' | 'bottom';
  readonly length: number;
}

/** A colour bar. An end is pointed where values lie beyond it. */
export function colourBar({ colours, name, unit, side, length }: BarSpec, style: Style): Block {
  const upright = side === 'right';
  const thickness = Math.round(1.1 * style.em);
  const { reversed } = colours;
  const beyond = [colours.under, colours.over].map((pointed) => (pointed || style.steady) && length > 4 * thickness);
  const [under, over] = reversed ? beyond.reverse() : beyond;
  const palette = reversed ? colours.palette.toReversed() : colours.palette;
  const start = under ? thickness : 0;
  const end = over ? length - thickness : length;
  const axis = measureAxis({ range: colours, name, unit, side, length: end - start, reversed }, style);

  function draw(context: Context, x: number, y: number): void {
    const point = (along: number, across: number): [number, number] =>
      upright ? [x + across, y + length - along] : [x + along, y + across];
    const edge = style.lineWidth / 2;
    const tip = (pointed: boolean, along: number): [number, number][] => (pointed ? [point(along, thickness / 2)] : []);
    const low = under ? start : -edge;
    const high = over ? end : length + edge;
    const outline = [
      ...[point(low, thickness + edge), ...tip(under, 0), point(low, -edge)],
      ...[point(high, -edge), ...tip(over, length), point(high, thickness + edge)],
    ];
    context.save();
    tracePath(context, outline);
    context.clip();
    // Each colour runs on to the high end, under the next, so that no seam shows between them.
    palette.forEach((colour, level) => {
      const from = point(level === 0 ? 0 : Math.round(start + ((end - start) * level) / palette.length), 0);
      const to = point(length, thickness);
      context.fillStyle = cssColour(colour);
      context.fillRect(...from, to[0] - from[0], to[1] - from[1]);
    });
    context.restore();
    tracePath(context, outline);
    context.closePath();
    context.stroke();
    const scale = upright
      ? { x, y: y + length - end, width: thickness, height: end - start }
      : { x: x + start, y, width: end - start, height: thickness };
    axis.draw(context, scale);
  }
  const [width, height] = upright ? [thickness, length] : [length, thickness];
  return { width, height, margins: widestMargins(axis.margins), draw };
}
