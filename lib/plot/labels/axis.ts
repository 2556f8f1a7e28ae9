// Ticks, their labels and a title along one side of a rectangle.
import type { Margins, Rectangle, Style } from '../surface.js';
import type { Label } from './runs.js';
import { drawLabel, labelWidth, extraHeight, type Context } from './text.js';
import { fractionIn, ticksFor, type ScaleRange, type Tick, type Ticks } from './ticks.js';
import { axisTitle } from './titles.js';

export interface AxisSpec {
  readonly range: ScaleRange;
  readonly name: Label;
  readonly unit: string;
  readonly side: 'left' | 'right' | 'bottom';
  readonly length: number;
  /** Values fall along it, as the right ascension does. */
  readonly reversed?: boolean;
  /** Only its ticks are drawn, since a neighbour has the labels. */
  readonly unlabelled?: boolean;
}

export interface DrawnAxis {
  readonly margins: Margins;
  draw(context: Context, along: Rectangle): void;
}

// In units of the font size.
const MAJOR_TICK = 0.42;
const MINOR_TICK = 0.22;
const GAP = 0.3;
const TICK_TEXT = 0.9;
const TITLE_LINE = 1.7;
/** The title of a short axis may be this long all the same. */
const LEAST_TITLE_ROOM = 8;
/** The width that a steady layout keeps for a tick's label. */
const STEADY_LABEL = 3.4;

export function widestMargins(...all: readonly Partial<Margins>[]): Margins {
  const widest = (side: keyof Margins): number => Math.ceil(Math.max(0, ...all.map((margins) => margins[side] ?? 0)));
  return { left: widest('left'), right: widest('right'), top: widest('top'), bottom: widest('bottom') };
}

/** As many ticks as have room for their labels. One label gives no scale, so an axis has two wherever they fit. */
function ticksThatFit(range: ScaleRange, length: number, em: number, extentOf: (label: Label) => number): Ticks {
  const fraction = fractionIn(range);
  const majorsOf = ({ ticks }: Ticks): Tick[] => ticks.filter(({ label }) => label);
  const fit = (majors: readonly Tick[], gap: number): boolean =>
    majors.length > 1 &&
    majors.slice(1).every(({ value, label = [] }, i) => {
      const needed = (extentOf(label) + extentOf(majors[i].label ?? [])) / 2 + gap;
      return (fraction(value) - fraction(majors[i].value)) * length >= needed;
    });
  const most = Math.max(2, Math.min(7, Math.round(length / (5 * em))));
  const choices = Array.from({ length: most }, (_, i) => ticksFor(range, most - i));
  for (const gap of [em, em / 3]) {
    const found = choices.find((choice) => fit(majorsOf(choice), gap));
    if (found) return found;
  }
  // Else only the outermost of some finer ticks are labelled, or failing that the middle one.
  const finer = [2, 3, 5, 10].map((count) => ticksFor(range, count));
  const endsOf = (found: Ticks): Tick[] => majorsOf(found).filter((_, i, all) => i === 0 || i === all.length - 1);
  const spanned = finer.find((choice) => fit(endsOf(choice), em / 3));
  const found = spanned ?? finer.find((choice) => majorsOf(choice).length > 0) ?? finer[0];
  const kept = spanned ? endsOf(found) : majorsOf(found).filter((_, i, all) => i === all.length >> 1);
  return { ...found, ticks: found.ticks.map((tick) => (kept.includes(tick) ? tick : { value: tick.value })) };
}

export function measureAxis(spec: AxisSpec, { em, lineWidth, ruler, steady }: Style): DrawnAxis {
  const { range, name, unit, side, length, reversed, unlabelled } = spec;
  const upright = side !== 'bottom';
  const size = TICK_TEXT * em;
  const extentOf = (label: Label): number => (upright ? 1.2 * size : labelWidth(ruler, label, size));
  const found = ticksThatFit(range, length, em, extentOf);
  const fraction = fractionIn(range);
  const ticks = found.ticks.map(({ value, label }) => ({
    at: (reversed ? 1 - fraction(value) : fraction(value)) * length,
    label,
  }));
  const majors = ticks.flatMap(({ at, label }) => (label ? { at, label } : []));
  const title = axisTitle(name, unit, found);
  const extra = extraHeight(ruler, title, em);
  const room = Math.max(length, LEAST_TITLE_ROOM * em);

  const toLabels = lineWidth + (MAJOR_TICK + GAP) * em;
  const widest = steady ? STEADY_LABEL * em : Math.max(0, ...majors.map(({ label }) => labelWidth(ruler, label, size)));
  const toTitle = toLabels + (upright ? widest : size);
  const overhang = ((steady ? room : Math.min(room, labelWidth(ruler, title, em))) - length) / 2;
  const kept = steady ? [0, length].map((at) => ({ at, extent: upright ? 1.2 * size : widest })) : undefined;
  const extents = kept ?? majors.map(({ at, label }) => ({ at, extent: extentOf(label) }));
  const before = Math.max(overhang, ...extents.map(({ at, extent }) => extent / 2 - at));
  const after = Math.max(overhang, ...extents.map(({ at, extent }) => at + extent / 2 - length));
  const ends = upright ? { bottom: before, top: after } : { left: before, right: after };

  function draw(context: Context, { x, y, width, height }: Rectangle): void {
    const pointAt = (along: number, out: number): { x: number; y: number } => {
      if (!upright) return { x: x + along, y: y + height + out };
      return { x: side === 'left' ? x - out : x + width + out, y: y + height - along };
    };
    for (const { at, label } of ticks) {
      // On whole pixels, and at either end in line with the frame.
      const start = at < 0.5 ? -lineWidth : at > length - 0.5 ? length : Math.round(at - lineWidth / 2);
      const reach = lineWidth + Math.round((label ? MAJOR_TICK : MINOR_TICK) * em);
      const from = pointAt(start, 0);
      const to = pointAt(start + lineWidth, reach);
      context.fillRect(from.x, from.y, to.x - from.x, to.y - from.y);
    }
    if (unlabelled) return;
    const anchor = { left: 1, right: 0, bottom: 0.5 }[side];
    for (const { at, label } of majors) {
      drawLabel(context, label, { ...pointAt(at, toLabels + (upright ? 0 : size / 2)), size, anchor, room: widest });
    }
    drawLabel(context, title, {
      ...pointAt(length / 2, toTitle + em + extra / 2),
      size: em,
      anchor: 0.5,
      upright,
      room,
    });
  }
  if (unlabelled) return { margins: widestMargins({ [side]: lineWidth + MAJOR_TICK * em }), draw };
  return { margins: widestMargins(ends, { [side]: toTitle + TITLE_LINE * em + extra }), draw };
}
