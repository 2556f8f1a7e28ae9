// Where the particles of each run of rows lie, and which runs can reach a box.
import type { NumberArray } from '../../../threads/shared.js';
import type { Box, Vector } from '../../geometry/vector.js';
import type { RowRanges } from '../format.js';

export const RUN_ROWS = 4096;

/**
 * A run's record is 32-bit words. For each axis it has the least and the greatest coordinate, and a bit for each of 32
 * slabs between them that holds a particle. The bits keep a run small that lies across the edge of a periodic box,
 * or holds several haloes. Then come the largest support, and the number of live particles.
 */
const [MIN, MAX, SLABS, SUPPORT, LIVE] = [0, 3, 6, 9, 10];
export const RUN_WORDS = 11;
const SLAB_COUNT = 32;

/** A run that spans more copies of the periodic box than this is taken to reach everywhere. */
const MOST_COPIES = 4;

/** Relative to the coordinates: those who ask have rounded their box, and may place particles in float32. */
const MARGIN = 1e-6;

/** More than float32 rounds away, also near zero. */
const roundingOf = (value: number): number => Math.abs(value) * 2 ** -22 + 2 ** -120;

export const runsIn = (rows: number): number => Math.ceil(rows / RUN_ROWS);

/** It never falls as `x` grows, so an interval meets only the slabs from that of its start to that of its end. */
function slabOf(x: number, min: number, slabsPerLength: number): number {
  return Math.max(0, Math.min(SLAB_COUNT - 1, Math.floor((x - min) * slabsPerLength)));
}

/** The records of consecutive runs. */
export class Runs {
  readonly count: number;
  private readonly floats: Float32Array;

  constructor(readonly words: Uint32Array) {
    this.count = words.length / RUN_WORDS;
    this.floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  }

  slice(first: number, count: number): Runs {
    return new Runs(this.words.subarray(first * RUN_WORDS, (first + count) * RUN_WORDS));
  }

  live(run: number): number {
    return this.words[run * RUN_WORDS + LIVE];
  }

  /** The least x, y and z, then the greatest. */
  bounds(run: number): Float32Array {
    return this.floats.subarray(run * RUN_WORDS + MIN, run * RUN_WORDS + SLABS);
  }

  /** Whether two first runs have the same particles, as far as their records tell. */
  startsAs(other: Runs, withSupports: boolean): boolean {
    const isSame = (word: number, i: number): boolean => word === other.words[i] || (i === SUPPORT && !withSupports);
    return this.words.subarray(0, RUN_WORDS).every(isSame);
  }

  /**
   * Writes the record of a run from its live particles. A value that a job would refuse, such as NaN, makes the run
   * reach everywhere, so that the job still meets it.
   */
  record(run: number, position: NumberArray, support: NumberArray | undefined): void {
    const at = run * RUN_WORDS;
    for (let axis = 0; axis < 3; axis++) this.recordAxis(at + axis, position, axis);
    let largest = support ? 0 : Infinity;
    for (let i = 0; support && i < support.length; i++) {
      if (!(support[i] >= 0)) largest = Infinity;
      else if (support[i] > largest) largest = support[i];
    }
    this.floats[at + SUPPORT] = largest + roundingOf(largest);
    this.words[at + LIVE] = position.length / 3;
    if (this.bounds(run).every(Number.isFinite)) return;
    this.floats.fill(-Infinity, at + MIN, at + MAX).fill(Infinity, at + MAX, at + SLABS);
  }

  private recordAxis(at: number, position: NumberArray, axis: number): void {
    let least = Infinity;
    let greatest = -Infinity;
    let hasNaN = false;
    for (let i = axis; i < position.length; i += 3) {
      const x = position[i];
      if (x < least) least = x;
      if (x > greatest) greatest = x;
      if (x !== x) hasNaN = true;
    }
    const min = (this.floats[at + MIN] = hasNaN ? NaN : Math.fround(least - roundingOf(least)));
    const max = (this.floats[at + MAX] = Math.fround(greatest + roundingOf(greatest)));
    const slabsPerLength = SLAB_COUNT / (max - min);
    let slabs = 0;
    for (let i = axis; i < position.length; i += 3) slabs |= 1 << slabOf(position[i], min, slabsPerLength);
    this.words[at + SLABS] = slabs;
  }

  /** As `Part.rowsWithin`, where these are the runs of `rows` rows. A period of 0 means that an axis does not repeat. */
  rowsWithin(rows: number, { min, size }: Box, periods: Vector, supportScale: number): RowRanges {
    const axes = [0, 1, 2].filter((axis) => Number.isFinite(min[axis] + size[axis]));
    const margins = periods.map((period, axis) => MARGIN * (Math.abs(min[axis]) + size[axis] + period));
    return this.rowsWhere(rows, (run) => {
      const at = run * RUN_WORDS;
      const reach = supportScale > 0 ? supportScale * this.floats[at + SUPPORT] * (1 + MARGIN) : 0;
      for (const axis of axes) {
        const pad = reach + margins[axis];
        if (!this.meets(at + axis, min[axis] - pad, min[axis] + size[axis] + pad, periods[axis])) return false;
      }
      return true;
    });
  }

  /** The rows of the runs that have live particles and pass a test. */
  rowsWhere(rows: number, isWanted: (run: number) => boolean): RowRanges {
    const ranges: [number, number][] = [];
    for (let run = 0; run < this.count; run++) {
      if (this.live(run) === 0 || !isWanted(run)) continue;
      const end = Math.min(rows, (run + 1) * RUN_ROWS);
      const last = ranges.at(-1);
      if (last?.[1] === run * RUN_ROWS) last[1] = end;
      else ranges.push([run * RUN_ROWS, end]);
    }
    return ranges;
  }

  /** Whether a particle may lie between `low` and `high` along one axis, or in a periodic copy of that interval. */
  private meets(at: number, low: number, high: number, period: number): boolean {
    const min = this.floats[at + MIN];
    const max = this.floats[at + MAX];
    if (!(max - min + high - low < (period > 0 ? MOST_COPIES * period : Infinity))) return true;
    const slabsPerLength = SLAB_COUNT / (max - min);
    let shift = period > 0 ? period * Math.ceil((min - high) / period) : 0;
    for (let copy = 0; copy <= (period > 0 ? MOST_COPIES : 0) && low + shift <= max; copy++, shift += period) {
      if (high + shift < min) continue;
      const first = slabOf(low + shift, min, slabsPerLength);
      const last = slabOf(high + shift, min, slabsPerLength);
      if (this.words[at + SLABS] & (-1 << first) & (-1 >>> (SLAB_COUNT - 1 - last))) return true;
    }
    return false;
  }
}
