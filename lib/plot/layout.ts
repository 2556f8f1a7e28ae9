// Panels and colour bars in rows and columns, for a given size of panel.
import { widestMargins } from './labels/axis.js';
import { colourBar } from './colour-bar.js';
import type { Plot, PlotAxis } from './plot.js';
import type { SharedScale } from './scales.js';
import type { Block, Margins, Style } from './surface.js';
import type { Label } from './labels/runs.js';
import { drawLabel, labelWidth, extraHeight, type Context } from './labels/text.js';

export interface PanelGrid {
  readonly plots: readonly (Plot | null)[];
  readonly columns: number;
  readonly scales: readonly SharedScale[];
  readonly bars: boolean;
  readonly shareAxes: boolean;
}

/** A block, and where its body lies in another. */
type PlacedBlock = readonly [block: Block, x: number, y: number];

/** A colour bar beside or below a rectangle of places, given by its first and last column and row. */
interface BarPlace {
  readonly scale: SharedScale;
  readonly side: 'right' | 'bottom';
  readonly columns: readonly [number, number];
  readonly rows: readonly [number, number];
}

/** The shape of a plot that has none, in a row or column that nothing else sizes. */
const FREE_SHAPE = [1, 0.75];

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

const shapeOf = (plot: Plot | null | undefined): unknown => plot?.shape?.map((side) => side.toFixed(3));

/** Ranges may differ by less than a line's width. */
function sameAxis(first: unknown, second: unknown): boolean {
  const [a, b] = [first, second].map((axis) => Object(axis) as Partial<PlotAxis>);
  if (a.range?.scale !== 'linear' || b.range?.scale !== 'linear') return same(first, second);
  const apart = Math.max(Math.abs(a.range.low - b.range.low), Math.abs(a.range.high - b.range.high));
  return apart < 1e-3 * (a.range.high - a.range.low) && same({ ...a, range: 0 }, { ...b, range: 0 });
}

/** Blocks as one, whose body is `width` × `height` and whose margins hold whatever lies outside that. */
export function group(width: number, height: number, parts: readonly PlacedBlock[]): Block {
  const reach = ([block, x, y]: PlacedBlock): Margins => ({
    left: block.margins.left - x,
    top: block.margins.top - y,
    right: x + block.width + block.margins.right - width,
    bottom: y + block.height + block.margins.bottom - height,
  });
  return {
    width,
    height,
    margins: widestMargins(...parts.map(reach)),
    draw: (context, x, y) => parts.forEach(([block, dx, dy]) => block.draw(context, x + dx, y + dy)),
  };
}

/** The body with a line above it, where that hides no data: one label on the left and one on the right. */
function addHeading(body: Block, labels: readonly Label[], { em, ruler, steady }: Style): Block {
  if (labels.every((label) => label.length === 0) && !steady) return body;
  const width = Math.max(body.width, Math.round(6 * em));
  const lengths = labels.map((label) => labelWidth(ruler, label, em));
  const share = Math.min(1, (width - (lengths.includes(0) ? 0 : em)) / (lengths[0] + lengths[1]));
  // The right one is short, so it shrinks no more than both must.
  const right = lengths[1] * Math.max(share, Math.min(0.7, width / lengths[1]));
  const rooms = [width - right - (right > 0 ? em / 2 : 0), right];
  const extra = Math.max(...labels.map((label) => extraHeight(ruler, label, em)));
  const height = Math.round(1.6 * em + extra);
  const draw = (context: Context, x: number, y: number): void =>
    labels.forEach((label, anchor) =>
      drawLabel(context, label, {
        x: x + anchor * width,
        y: y + 0.7 * em + extra / 2,
        size: em,
        anchor,
        room: rooms[anchor],
      }),
    );
  const line = { width, height, margins: widestMargins(), draw };
  return group(body.width, body.height, [
    [body, 0, 0],
    [line, body.width - width, -height - (body.margins.top > em || width > body.width ? body.margins.top : 0)],
  ]);
}

/** One bar for panels that fill a rectangle; else one for each run of them in a row. */
function barPlaces(scale: SharedScale, { plots, columns }: PanelGrid): BarPlace[] {
  const { members } = scale;
  const span = (values: number[]): [number, number] => [Math.min(...values), Math.max(...values)];
  const around = (places: readonly number[]): BarPlace => {
    // Beside a taller panel, a bar below would be far from its own.
    const sameRows = plots.filter((_, at) =>
      places.some((place) => Math.floor(place / columns) === Math.floor(at / columns)),
    );
    const wide = sameRows.every((plot) => !plot || (plot.shape && plot.shape[1] <= 0.6 * plot.shape[0]));
    const rows = span(places.map((place) => Math.floor(place / columns)));
    return { scale, side: wide ? 'bottom' : 'right', columns: span(places.map((place) => place % columns)), rows };
  };
  const whole = around(members);
  const within = (value: number, [first, last]: readonly number[]): boolean => value >= first && value <= last;
  const inside = (place: number): boolean =>
    within(place % columns, whole.columns) && within(Math.floor(place / columns), whole.rows);
  if (plots.every((plot, place) => !plot || !inside(place) || members.includes(place))) return [whole];
  const runs: number[][] = [];
  for (const place of members) {
    if (place % columns > 0 && members.includes(place - 1)) runs[runs.length - 1].push(place);
    else runs.push([place]);
  }
  return runs.map(around);
}

/** The width of each column, or the height of each row, where a square map has the side `unit`. */
function trackSizes({ plots, columns }: PanelGrid, axis: 0 | 1, unit: number): number[] {
  const trackOf = (place: number): number => (axis === 0 ? place % columns : Math.floor(place / columns));
  return upTo(axis === 0 ? columns : Math.ceil(plots.length / columns)).map((track) => {
    const members = plots.flatMap((plot, place) => (plot && trackOf(place) === track ? [plot] : []));
    const sides = members.map(
      ({ shape, heightShare = 1 }) => (shape ?? [FREE_SHAPE[0], heightShare * FREE_SHAPE[1]])[axis],
    );
    return Math.max(1, Math.round(unit * Math.max(0, ...sides)));
  });
}

/** The epoch of a panel, unless the panel above it or after it says the same. */
function epochAt({ plots, columns }: PanelGrid, place: number, steady: boolean): Label {
  const epoch = plots[place]?.epoch ?? [];
  const next = (place + 1) % columns > 0 ? plots[place + 1] : undefined;
  return !steady && [plots[place - columns], next].some((other) => same(other?.epoch, epoch)) ? [] : epoch;
}

/** Each panel as a block the size of its place in the grid. */
function measureCells(
  grid: PanelGrid,
  sizes: number[][],
  units: readonly number[],
  bars: BarPlace[],
  style: Style,
): Block[] {
  const { plots, columns, scales, shareAxes } = grid;
  return plots.map((plot, place) => {
    const column = place % columns;
    const row = Math.floor(place / columns);
    const cell = [sizes[0][column], sizes[1][row]];
    if (!plot) return group(cell[0], cell[1], []);
    const [width, height] = plot.shape?.map((side, axis) => Math.max(1, Math.round(side * units[axis]))) ?? cell;
    const shares = (axis: 'x' | 'y', other: Plot | null | undefined): boolean =>
      shareAxes &&
      plot.axes !== undefined &&
      sameAxis(plot.axes[axis], other?.axes?.[axis]) &&
      same(shapeOf(plot), shapeOf(other));
    const barBelow = bars.some(({ side, rows }) => side === 'bottom' && rows[1] === row);
    const barBefore = bars.some((bar) => bar.side === 'right' && bar.columns[1] === column - 1);
    const unlabelled = {
      x: !barBelow && shares('x', plots[place + columns]),
      y: column > 0 && !barBefore && shares('y', plots[place - 1]),
    };
    const colours = scales.find(({ members }) => members.includes(place))?.colours;
    const body = plot.measure({ width, height, colours, unlabelled }, style);
    const labels = [plot.title ?? [], epochAt(grid, place, style.steady)];
    const block = style.bare ? { ...body, margins: widestMargins() } : addHeading(body, labels, style);
    return group(cell[0], cell[1], [[block, (cell[0] - block.width) >> 1, (cell[1] - block.height) >> 1]]);
  });
}

/** Where each track begins, given the room that each needs before and after it. */
function trackStarts(sizes: number[], before: number[], after: number[], gap: number): number[] {
  const starts = [0];
  for (let i = 1; i < sizes.length; i++) starts.push(starts[i - 1] + sizes[i - 1] + after[i - 1] + gap + before[i]);
  return starts;
}

/** The grid as one block. A square map has the side `units[0]` across and `units[1]` down. */
export function layOut(grid: PanelGrid, units: readonly [number, number], style: Style): Block {
  const { columns } = grid;
  const sizes = [trackSizes(grid, 0, units[0]), trackSizes(grid, 1, units[1])];
  const places = grid.bars && !style.bare ? grid.scales.flatMap((scale) => barPlaces(scale, grid)) : [];
  const cells = measureCells(grid, sizes, units, places, style);
  const margins = cells.map((cell) => cell.margins);
  const inColumn = sizes[0].map((_, i) => widestMargins(...margins.filter((_, at) => at % columns === i)));
  const inRow = sizes[1].map((_, i) => widestMargins(...margins.slice(i * columns, (i + 1) * columns)));
  const before = [inColumn.map(({ left }) => left), inRow.map(({ top }) => top)];
  const after = [inColumn.map(({ right }) => right), inRow.map(({ bottom }) => bottom)];
  const gap = style.bare ? 0 : Math.round(0.4 * style.em);
  const barGap = Math.round(0.8 * style.em);
  const startsOf = (axis: number): number[] => trackStarts(sizes[axis], before[axis], after[axis], gap);

  // A legend beside a chart in another row must not push a bar away from its map.
  const beforeBars = (column: number): number => {
    const barred = places.filter((bar) => bar.side === 'right' && bar.columns[1] === column);
    const rows = upTo(sizes[1].length).filter((row) => barred.some((bar) => row >= bar.rows[0] && row <= bar.rows[1]));
    return Math.max(0, ...rows.map((row) => cells[row * columns + column]?.margins.right ?? 0));
  };
  const placeBar = ({ scale, side, ...spans }: BarPlace): PlacedBlock => {
    const [across, along] = side === 'right' ? [0, 1] : [1, 0];
    const [[, track], [first, last]] = [across, along].map((axis) => [spans.columns, spans.rows][axis]);
    const starts = [startsOf(0), startsOf(1)];
    const span = starts[along][last] + sizes[along][last] - starts[along][first];
    const length = side === 'right' ? span : Math.min(span, Math.round(Math.max(units[0], span / 2)));
    const bar = colourBar({ ...scale, side, length }, style);
    const offset = side === 'right' ? Math.max(barGap, beforeBars(track) + gap) : inRow[track].bottom + barGap;
    const reach = offset + (side === 'right' ? bar.width : bar.height) + bar.margins[side] + barGap;
    after[across][track] = Math.max(after[across][track], reach);
    const at = [starts[across][track] + sizes[across][track] + offset, starts[along][first] + ((span - length) >> 1)];
    return [bar, at[across], at[along]];
  };
  // A bar widens the gap after its track, which lengthens the bars that span that gap; so they are measured twice.
  places.forEach(placeBar);
  const bars = places.map(placeBar);
  const xs = startsOf(0);
  const ys = startsOf(1);
  const [width, height] = [xs, ys].map((starts, axis) => starts[starts.length - 1] + sizes[axis][starts.length - 1]);
  const panels = cells.map((cell, at): PlacedBlock => [cell, xs[at % columns], ys[Math.floor(at / columns)]]);
  return group(width, height, [...panels, ...bars]);
}
