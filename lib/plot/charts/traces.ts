// A series as lines, bands and dots in the pixels of its frame, clipped to it.
import type { Series } from './spec.js';

/** From the data to pixels from the frame's top left. */
export interface ChartTransform {
  readonly width: number;
  readonly height: number;
  x(value: number): number;
  y(value: number): number;
}

/** x and y of consecutive points, interleaved. */
export type Path = number[];

export interface Trace {
  readonly lines: readonly Path[];
  readonly errorBars: readonly Path[];
  /** Closed outlines. */
  readonly bands: readonly Path[];
  readonly dots: Path;
}

/** Paths end this far outside the frame, where their ends do not show. */
const OVERSHOOT = 50;

function clampToFrame(value: number, length: number, reach = OVERSHOOT): number {
  return Math.max(-reach, Math.min(length + reach, value));
}

/** The shares of a segment at which it enters and leaves the frame (Liang and Barsky); undefined if it misses. */
function clipSegment(
  x: number,
  y: number,
  dx: number,
  dy: number,
  { width, height }: ChartTransform,
): [number, number] | undefined {
  let enter = 0;
  let leave = 1;
  for (const [start, step, length] of [
    [x, dx, width],
    [y, dy, height],
  ]) {
    const near = (-OVERSHOOT - start) / step;
    const far = (length + OVERSHOOT - start) / step;
    if (step === 0 && clampToFrame(start, length) !== start) return undefined;
    if (step !== 0) [enter, leave] = [Math.max(enter, Math.min(near, far)), Math.min(leave, Math.max(near, far))];
  }
  return enter <= leave ? [enter, leave] : undefined;
}

/** The parts of a path that lie in the frame. A point that is not finite breaks it. */
function clipPath(path: Path, plane: ChartTransform): Path[] {
  const parts: Path[] = [];
  let open: Path | undefined;
  for (let i = 0; i + 3 < path.length; i += 2) {
    const x = path[i];
    const y = path[i + 1];
    const dx = path[i + 2] - path[i];
    const dy = path[i + 3] - path[i + 1];
    const inside = Number.isFinite(dx + dy) ? clipSegment(x, y, dx, dy, plane) : undefined;
    if (inside && !open) parts.push((open = [x + inside[0] * dx, y + inside[0] * dy]));
    if (inside) open?.push(x + inside[1] * dx, y + inside[1] * dy);
    if (inside?.[1] !== 1) open = undefined;
  }
  return parts;
}

/** Of a run of points within half a pixel along x, only the first, the highest, the lowest and the last show. */
function thinPath(path: Path): Path {
  const kept: Path = [];
  for (let first = 0, end = 2; first < path.length; first = end, end += 2) {
    let top = first;
    let bottom = first;
    for (; end < path.length && Math.abs(path[end] - path[first]) < 0.5; end += 2) {
      if (path[end + 1] < path[top + 1]) top = end;
      if (path[end + 1] > path[bottom + 1]) bottom = end;
    }
    for (const i of new Set([first, Math.min(top, bottom), Math.max(top, bottom), end - 2]))
      kept.push(path[i], path[i + 1]);
  }
  return kept;
}

/** In pixels: the middle of each value's bin or its own place, and where its step begins and ends. */
function placesAlong(
  { x, y }: Series,
  plane: ChartTransform,
): { middles: Float64Array; sides: (i: number) => [number, number] } {
  const at = Float64Array.from(x, (value) => plane.x(value));
  if (x.length > y.length) {
    // A first bin that starts at zero starts outside a log axis.
    const edge = (i: number): number => (Number.isFinite(at[i]) ? at[i] : clampToFrame(at[i], plane.width));
    return { middles: at.subarray(1).map((_, i) => (edge(i) + edge(i + 1)) / 2), sides: (i) => [edge(i), edge(i + 1)] };
  }
  const halfway = (i: number, other: number): number => (Number.isFinite(at[other]) ? (at[i] + at[other]) / 2 : at[i]);
  return { middles: at, sides: (i) => [halfway(i, i - 1), halfway(i, i + 1)] };
}

/** Each run of values whose two limits are known. A limit that a log axis cannot show runs off its end. */
function bandsOf({ band }: Series, across: (i: number) => number[], plane: ChartTransform): Path[] {
  const outlines: Path[] = [];
  let [upper, lower]: Path[] = [[], []];
  for (let i = 0; band && i <= band.low.length; i++) {
    const [low, high] = [band.low[i] ?? NaN, band.high[i] ?? NaN].map((value) =>
      clampToFrame(plane.y(value), plane.height, 1e6),
    );
    const places = Number.isNaN(low + high) ? [NaN] : across(i);
    if (places.every(Number.isFinite)) {
      for (const place of places) upper.push(clampToFrame(place, plane.width, 1e6), high);
      for (const place of places) lower.push(clampToFrame(place, plane.width, 1e6), low);
    } else if (upper.length > 0) {
      const back = thinPath(lower).map((_, at, all) => all[all.length - 2 - at + 2 * (at % 2)]);
      outlines.push(thinPath(upper).concat(back));
      [upper, lower] = [[], []];
    }
  }
  return outlines;
}

function errorBarsOf({ x, y, xError, yError }: Series, middles: Float64Array, plane: ChartTransform): Path[] {
  const bars: Path[] = [];
  for (let i = 0; (xError || yError) && i < y.length; i++) {
    const across = middles[i];
    const down = plane.y(y[i]);
    if (!Number.isFinite(across + down)) continue;
    if (yError && yError[i] > 0 && clampToFrame(across, plane.width) === across) {
      bars.push([-1, 1].flatMap((sign) => [across, clampToFrame(plane.y(y[i] + sign * yError[i]), plane.height)]));
    }
    if (xError && xError[i] > 0 && clampToFrame(down, plane.height) === down) {
      bars.push([-1, 1].flatMap((sign) => [clampToFrame(plane.x(x[i] + sign * xError[i]), plane.width), down]));
    }
  }
  return bars;
}

/** One for each pixel of the frame that has a chosen point. */
function dotsOf(
  middles: Float64Array,
  heights: Float64Array,
  chosen: (i: number) => boolean,
  plane: ChartTransform,
): Path {
  const [dots, columns]: [Path, number] = [[], Math.ceil(plane.width) + 1];
  const taken = new Uint8Array(columns * (Math.ceil(plane.height) + 1));
  heights.forEach((down, i) => {
    const column = Math.round(middles[i]);
    const row = Math.round(down);
    if (!(column >= 0 && column < columns && taken[row * columns + column] === 0 && chosen(i))) return;
    taken[row * columns + column] = 1;
    dots.push(middles[i], down);
  });
  return dots;
}

export function traceOf(series: Series, plane: ChartTransform): Trace {
  const { style = 'line' } = series;
  const { middles, sides } = placesAlong(series, plane);
  const heights = Float64Array.from(series.y, (value) => plane.y(value));
  const across = style === 'steps' ? sides : (i: number): number[] => [middles[i]];
  const path: Path = [];
  for (let i = 0; style !== 'points' && i < heights.length; i++) {
    // An empty bin of a histogram drops to the foot of a log axis.
    const down =
      style === 'steps' && Number.isFinite(series.y[i]) ? clampToFrame(heights[i], plane.height) : heights[i];
    for (const place of across(i)) path.push(place, down);
  }
  // A value between two gaps would not show as a line.
  const isShown = (i: number): boolean => Number.isFinite(middles[i] + heights[i]);
  const isAlone = (i: number): boolean => !isShown(i - 1) && !isShown(i + 1) && across(i).at(0) === across(i).at(-1);
  return {
    lines: clipPath(path, plane).map(thinPath),
    errorBars: errorBarsOf(series, middles, plane),
    bands: bandsOf(series, across, plane),
    dots: dotsOf(middles, heights, style === 'points' ? () => true : isAlone, plane),
  };
}
