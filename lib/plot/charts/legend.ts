// The legend, placed where it hides no data.
import type { Rectangle, Style } from '../surface.js';
import { plain, type Label } from '../labels/runs.js';
import { drawLabel, labelWidth, extraHeight, type Context } from '../labels/text.js';
import { chartLabel } from '../labels/titles.js';
import type { Occupancy } from './occupancy.js';
import { drawTraces, penOf } from './pens.js';
import type { Series } from './spec.js';
import type { ChartTransform, Trace } from './traces.js';

// In units of the font size.
const TEXT = 0.85;
const ROW = 1.25;
const SAMPLE = 1.8;
const GAP = 0.5;
const LONGEST_TEXT = 14;
const MOST_COLUMNS = 2;

/** Across and down, from the most usual place to the least. */
const PLACES = [[1, 0], [0, 0], [0, 1], [1, 1], [0.5, 0], [0.5, 1], [1, 0.5], [0, 0.5]]; // prettier-ignore
/** Where none of those is free, a grid of so many steps is searched. */
const STEPS = 10;

export interface Legend {
  readonly width: number;
  readonly height: number;
  draw(context: Context, x: number, y: number): void;
}

/** A short piece of a series, about this point. */
function legendSample({ style, band, xError, yError }: Series, x: number, y: number, em: number): Trace {
  const left = x - (SAMPLE * em) / 2;
  const right = x + (SAMPLE * em) / 2;
  const top = y - 0.4 * em;
  const bottom = y + 0.4 * em;
  return {
    lines: style === 'points' ? [] : [[left, y, right, y]],
    errorBars: [...(yError ? [[x, top, x, bottom]] : []), ...(xError ? [[left, y, right, y]] : [])],
    bands: band ? [[left, top, right, top, right, bottom, left, bottom]] : [],
    dots: style === 'points' ? [x, y] : [],
  };
}

/** Undefined if no series has a label. It is no taller than `height`, and counts the entries that it has no room for. */
export function measureLegend(series: readonly Series[], height: number, style: Style): Legend | undefined {
  const { em, ruler } = style;
  const all = series.flatMap((each, place) => (each.label ? { each, place, label: chartLabel(each.label) } : []));
  if (all.length === 0) return undefined;
  const row = ROW + Math.max(...all.map(({ label }) => extraHeight(ruler, label, TEXT)));
  const mostRows = Math.max(2, Math.floor((height / em - 2 * GAP) / row));
  const shown = all.length > MOST_COLUMNS * mostRows ? all.slice(0, MOST_COLUMNS * mostRows - 1) : all;
  const labels: Label[] = shown.map(({ label }) => label);
  if (shown.length < all.length) labels.push(plain(`and ${all.length - shown.length} more`));
  const columns = Math.ceil(labels.length / mostRows);
  const rows = Math.ceil(labels.length / columns);
  const room = Math.min(LONGEST_TEXT * em, Math.max(...labels.map((label) => labelWidth(ruler, label, TEXT * em))));
  const across = (SAMPLE + 2 * GAP) * em + room;

  function draw(context: Context, left: number, top: number): void {
    labels.forEach((label, i) => {
      const x = left + GAP * em + Math.floor(i / rows) * across;
      const y = top + (GAP + ((i % rows) + 0.5) * row) * em;
      drawLabel(context, label, { x: x + (SAMPLE + GAP) * em, y, size: TEXT * em, anchor: 0, room });
      if (i === shown.length) return;
      const { each, place } = shown[i];
      drawTraces(context, [[legendSample(each, x + (SAMPLE * em) / 2, y, em), penOf(each, place)]], style);
    });
  }
  return { width: columns * across + GAP * em, height: (rows * row + 2 * GAP) * em, draw };
}

/** A place in the frame that is free of ink; undefined if there is none. */
export function freePlace(
  { width, height }: Legend,
  plane: ChartTransform,
  occupancy: Occupancy,
): Rectangle | undefined {
  if (width > plane.width || height > plane.height) return undefined;
  const grid = Array.from({ length: (STEPS + 1) ** 2 }, (_, i) => [
    1 - (i % (STEPS + 1)) / STEPS,
    Math.floor(i / (STEPS + 1)) / STEPS,
  ]);
  const areas = [...PLACES, ...grid].map(([x, y]) => {
    return { x: x * (plane.width - width), y: y * (plane.height - height), width, height };
  });
  const { area, hidden } = occupancy.emptiest(areas);
  return hidden === 0 ? area : undefined;
}
