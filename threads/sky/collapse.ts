// The way down the sky's pyramid, on the threads: each cell gains its mean of a quadratic spline through the level above.
import type { Means } from '../deposit/scheme.js';
import { receive, type Posted } from '../shared.js';
import type { TaskHandler } from '../tasks.js';
import { gridsOf, tapsOf, type Level, type Tap } from './levels.js';
import { Ring } from './rings.js';

/** One step down, to `level`. Each task does `rowsPerTask` of its rows, in all planes. */
export interface SkyCollapse {
  readonly nside: number;
  readonly nested: boolean;
  /** From level 1 on. */
  readonly levels: readonly Level[];
  /** By level, from 0 on, and plane. */
  readonly sums: readonly (readonly Posted<Float64Array>[])[];
  readonly level: number;
  /** Whether the next level holds anything. */
  readonly above: boolean;
  readonly factors: readonly number[];
  readonly means: Means | undefined;
  /** For means: the cover of this level, unless it is level 0, and that of the next. */
  readonly covers: readonly (Posted<Float64Array> | undefined)[];
  readonly rowsPerTask: number;
}

/**
 * The way down spreads a trace of each particle beyond its support, which a mean would show at full strength. So a
 * further plane, 1 in each cell that holds weight, goes down too, and a mean is NaN where that comes out below this.
 */
const LEAST_COVER = 0.15;

/** Adds `weight` × the means of a ring's periodic spline over `count` cells, the first of which starts at `start` turns. */
function addRing(source: Float64Array, weight: number, start: number, target: Float64Array, count: number): void {
  const cells = source.length;
  const width = cells / count;
  const factor = weight / (6 * width);
  const origin = (start + 1) * cells;
  let passed = Math.floor(origin);
  let next = (passed + 1) % cells;
  let left = source[(passed - 1) % cells];
  let middle = source[passed % cells];
  let right = source[next];
  // Within a source cell, from t = 0 to 1, its neighbours weigh (1 − t)² / 2 and t² / 2.
  let t = origin - passed;
  let falling = (1 - t) * (1 - t) * (1 - t);
  let rising = t * t * t;
  for (let i = 0; i < count; i++) {
    let end = origin + (i + 1) * width - passed;
    let sum = 0;
    for (; end >= 1; end--, passed++) {
      sum += left * falling + right * (1 - rising) + middle * (6 * (1 - t) - falling - (1 - rising));
      if (++next === cells) next = 0;
      left = middle;
      middle = right;
      right = source[next];
      t = rising = 0;
      falling = 1;
    }
    const fallen = (1 - end) * (1 - end) * (1 - end);
    const risen = end * end * end;
    sum += left * (falling - fallen) + right * (risen - rising);
    sum += middle * (6 * (end - t) - (falling - fallen) - (risen - rising));
    target[i] += factor * sum;
    t = end;
    falling = fallen;
    rising = risen;
  }
}

function isEmpty(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) return false;
  return true;
}

export const collapse: TaskHandler<SkyCollapse> = (input) => {
  const { level, above, factors, means, rowsPerTask } = input;
  const grid = gridsOf(input.nside, input.nested, input.levels)[level];
  const coarse = input.levels[level];
  const planes = input.sums[level].map(receive);
  const sources = above ? input.sums[level + 1].map(receive) : [];
  const [ownCover, coverAbove] = input.covers.map((cover) => cover && receive(cover));
  const ring = new Ring();
  const [gains, cover] = [0, 1].map(() => new Float64Array(4 * input.nside));
  const indices = new Int32Array(4 * input.nside);

  function interpolate(source: Float64Array | undefined, taps: readonly Tap[], target: Float64Array): void {
    target.fill(0, 0, ring.cells);
    if (!source) return;
    for (const { row, across, weight } of taps) {
      const values = source.subarray(coarse.starts[row], coarse.starts[row + 1]);
      const start = (ring.phase - 0.5) / ring.cells + (across ? 1.5 : 1);
      if (!isEmpty(values)) addRing(values, weight, start, target, ring.cells);
    }
  }

  function collapseRow(row: number): void {
    grid.describe(row, ring);
    const { cells } = ring;
    const base = grid.indexOf(row, 0);
    for (let i = 0; i < cells; i++) indices[i] = grid.consecutive ? base + i : grid.indexOf(row, i);
    const taps = above ? tapsOf(coarse, grid, ring) : [];
    // The cover comes first, while the weights are still this level's own.
    if (means) {
      interpolate(coverAbove, taps, cover);
      const weights = planes[means.weight];
      for (let i = 0; i < cells; i++) if (weights[indices[i]] !== 0) cover[i] = 1;
      ownCover?.set(cover.subarray(0, cells), base);
    }
    planes.forEach((values, plane) => {
      interpolate(sources[plane], taps, gains);
      const factor = factors[plane];
      for (let i = 0; i < cells; i++) values[indices[i]] = factor * (values[indices[i]] + gains[i]);
      if (level > 0 || !means?.planes.includes(plane)) return;
      for (let i = 0; i < cells; i++) if (cover[i] < LEAST_COVER) values[indices[i]] = NaN;
    });
  }

  return (task) => {
    const end = Math.min((task + 1) * rowsPerTask, grid.rows);
    for (let row = task * rowsPerTask; row < end; row++) collapseRow(row);
  };
};
