import type { Band, Scheme } from './scheme.js';
import { BINS, binShift, type Slot } from './slot.js';

interface LevelWork {
  readonly level: number;
  readonly from: number;
  readonly to: number;
  readonly bins: Float64Array;
}

function workByLevel(buffer: ArrayBufferLike, slots: readonly Slot[], levels: number): LevelWork[] {
  const [words, floats] = [new Int32Array(buffer), new Float32Array(buffer)];
  const works: LevelWork[] = [];
  for (let level = 0; level < levels; level++) {
    const tallies = slots.map((slot) => slot.tallies / 4 + (BINS + 2) * level).filter((at) => words[at + 1] > 0);
    if (tallies.length === 0) continue;
    const bins = new Float64Array(BINS);
    for (const at of tallies) for (let bin = 0; bin < BINS; bin++) bins[bin] += floats[at + 2 + bin];
    const from = Math.min(...tallies.map((at) => words[at]));
    works.push({ level, from, to: Math.max(...tallies.map((at) => words[at + 1])), bins });
  }
  return works;
}

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/**
 * Cuts the rows that the staged slots touch into bands, the costliest first. A level is cut only if it is more than
 * one thread's share, because a particle that lies across a cut is evaluated twice.
 */
export function planBands(
  buffer: ArrayBufferLike,
  slots: readonly Slot[],
  { rows, finestCost = 1 }: Pick<Scheme, 'rows' | 'finestCost'>,
  threads: number,
): Band[] {
  const works = workByLevel(buffer, slots, rows.length);
  if (works[0]?.level === 0) works[0].bins.forEach((work, bin, bins) => (bins[bin] = work * finestCost));
  const share = works.reduce((total, { bins }) => total + sum(bins), 0) / threads;
  const bands: (Band & { cost: number })[] = [];
  for (const { level, from, to, bins } of works) {
    let [start, cost, left] = [from, 0, sum(bins)];
    for (let bin = 0; bin < BINS; bin++) {
      const row = bin << binShift(rows[level]);
      if (cost + bins[bin] / 2 > share && left > 0.02 * share && row > start && row < to) {
        bands.push({ level, from: start, to: row, cost });
        [start, cost] = [row, 0];
      }
      cost += bins[bin];
      left -= bins[bin];
    }
    bands.push({ level, from: start, to, cost });
  }
  return bands.sort((a, b) => b.cost - a.cost);
}
