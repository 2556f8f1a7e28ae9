// What the kinds of overlay share.
import { InputError } from '../../core/errors.js';
import { dot, plus } from '../../geometry/vector.js';
import type { AnyMap, GridMap, SkyMap } from '../../maps/map.js';
import { sameDimension } from '../../units/dimension.js';
import { knownUnit } from '../../units/parse.js';
import type { Expansion } from '../../units/unit.js';
import { onSky } from '../maps/mollweide.js';
import type { Rectangle, Style, Point } from '../surface.js';
import type { Label } from '../labels/runs.js';
import type { Context } from '../labels/text.js';

/** Where an overlay is drawn, and with what. */
export interface DrawTarget {
  readonly context: Context;
  readonly area: Rectangle;
  readonly style: Style;
  /** The overlay's colour, and the colour of the outline that makes it visible on any background. */
  readonly ink: string;
  readonly rim: string;
  /** Set where other overlays may run through text: the colour to put behind it. */
  readonly textBackground?: string;
}

/** A line of the key. */
export interface KeyEntry {
  readonly label: Label;
  /** Of the sample, in pixels. Default: about a letter and a half. */
  width?(area: Rectangle): number;
  /** Draws the sample from `left` rightwards, on the level `y`. */
  sample(target: DrawTarget, left: number, y: number, width: number): void;
}

/** An overlay whose data are ready. */
export interface Layer {
  draw(target: DrawTarget): void;
  readonly key?: KeyEntry;
  readonly rimless?: boolean;
  /** Even without a key it needs a colour of its own, or it could be taken for a contour. */
  readonly needsOwnColour?: boolean;
  /** It may lie anywhere in the area, and so beside a sky. */
  readonly ignoresFrame?: boolean;
}

/** From the coordinates of a map to pixels. Those of a sky are longitude and latitude, in degrees. */
export function mapToPixels(map: AnyMap, area: Rectangle): (x: number, y: number) => Point {
  if (map.kind === 'sky') return (longitude, latitude) => onSky(area, longitude, latitude);
  const [right, up] = map.axes;
  const across = area.width / (right.max - right.min);
  const down = area.height / (up.max - up.min);
  return (x, y) => [area.x + (x - right.min) * across, area.y + (up.max - y) * down];
}

/** How many of `to` make one `from`; undefined if they do not convert. */
export function unitRatio(from: string, to: string, expansion?: Expansion): number | undefined {
  if (from === to) return 1;
  const a = knownUnit(from);
  const b = knownUnit(to);
  return a?.isPhysical && b?.isPhysical && sameDimension(a.dimension, b.dimension) ? a.to(b, expansion) : undefined;
}

function viewMismatchError(base: AnyMap, map: AnyMap, reason: string): InputError {
  return new InputError(
    `"${map.quantity}" cannot be drawn over "${base.quantity}": ${reason}. Map both with one view.`,
  );
}

/** The second map, if it is a sky that is turned as the first is. */
export function sameSky(base: SkyMap, map: AnyMap): SkyMap {
  if (map.kind !== 'sky') throw viewMismatchError(base, map, 'it is not a map of the sky');
  const own = base.provenance.view;
  const other = map.provenance.view;
  if (own && other && Math.min(dot(own.right, other.right), dot(own.up, other.up)) < 1 - 1e-6) {
    throw viewMismatchError(base, map, 'their poles or meridians differ');
  }
  return map;
}

/** The second map with its axes in the coordinates of the first. */
export function alignedWith(base: GridMap, map: AnyMap): GridMap {
  const refuse = (reason: string): InputError => viewMismatchError(base, map, reason);
  if (map.kind === 'sky') throw refuse('it is a map of the sky');
  const own = base.provenance.view;
  const other = map.provenance.view;
  const axes = map.axes.map((axis, i) => {
    if (i > 1) return axis;
    const { name, unit } = base.axes[i];
    const ratio = unitRatio(axis.unit, unit, map.provenance.cosmology);
    if (ratio === undefined) throw refuse(`their axes are in ${axis.unit} and ${unit}`);
    const side = i === 0 ? 'right' : 'up';
    if (own && other && dot(own[side], other[side]) < 1 - 1e-6) throw refuse('they are seen from different sides');
    // Such an axis counts from the centre of its own view.
    const counted = own && other && name === 'uv'[i];
    const shift = counted ? -dot(own[side], plus(own.center, other.center, -ratio)) : 0;
    return { ...axis, min: axis.min * ratio + shift, max: axis.max * ratio + shift, unit };
  });
  if ([0, 1].some((i) => axes[i].max <= base.axes[i].min || axes[i].min >= base.axes[i].max)) {
    throw refuse('their frames do not overlap');
  }
  return { ...map, axes };
}

/** Strokes the lines with a rim beneath them. `width` is in units of the frame's line. */
export function strokeLines(
  target: DrawTarget,
  lines: readonly (readonly Point[])[],
  width: number,
  dashed = false,
): void {
  const { context, style } = target;
  const lineWidth = Math.max(1, (width * style.em) / 16);
  context.save();
  context.beginPath();
  for (const line of lines) line.forEach(([x, y], i) => (i === 0 ? context.moveTo(x, y) : context.lineTo(x, y)));
  if (dashed) context.setLineDash([0.35 * style.em, 0.3 * style.em]);
  Object.assign(context, { lineJoin: 'round', lineCap: 'round' });
  Object.assign(context, { strokeStyle: target.rim, lineWidth: lineWidth + style.em / 16 });
  context.stroke();
  Object.assign(context, { strokeStyle: target.ink, lineWidth });
  context.stroke();
  context.restore();
}

/** Fills the polygons, with a rim round them. */
export function fillShapes(
  { context, style, ink, rim }: DrawTarget,
  shapes: readonly (readonly Point[])[],
  rimWidth = 1,
): void {
  context.save();
  context.beginPath();
  for (const shape of shapes) {
    shape.forEach(([x, y], i) => (i === 0 ? context.moveTo(x, y) : context.lineTo(x, y)));
    context.closePath();
  }
  const lineWidth = (rimWidth * style.em) / 16;
  Object.assign(context, { lineJoin: 'round', strokeStyle: rim, fillStyle: ink, lineWidth });
  context.stroke();
  context.fill();
  context.restore();
}

export function lineSample(width: number): KeyEntry['sample'] {
  const ends = (left: number, y: number, length: number): Point[] => [0, length].map((x) => [left + x, y]);
  return (target, left, y, length) => strokeLines(target, [ends(left, y, length)], width);
}

/** The greatest of 1, 2 and 5 times a power of ten that is not above the value. */
export function roundBelow(value: number): number {
  const decade = Math.floor(Math.log10(value) + 1e-9);
  return [5, 2, 1].map((digit) => Number(`${digit}e${decade}`)).find((round) => round <= value * (1 + 1e-8)) ?? value;
}
