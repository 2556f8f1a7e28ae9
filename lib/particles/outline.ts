// Where the particles of a source lie, known without reading them.
import type { NumberArray } from '../../threads/shared.js';

/** Particles `first` up to `end` of a source, counted as a whole pass yields them. */
export type RowRange = readonly [first: number, end: number];

/** A source as runs of consecutive particles. It decides how much is read, and never a value. */
export interface Outline {
  /** For each run, the number of particles before it; then the number of all. */
  readonly starts: Float64Array;
  /** For each run, the least x, y, z of its stored positions, then the greatest. Infinite where they are not known. */
  readonly bounds: Float64Array;
  /** The positions of some of the particles, none of them twice. */
  readonly sample: Float32Array | Float64Array;
}

const LEAST_STRIDE = 64;
const MOST_SAMPLED = 2 ** 22;

/** Takes one particle from every 64 of a pass, or fewer from very many. */
export class Sampler {
  private readonly stride: number;
  private readonly positions: Float64Array;
  private taken = 0;
  private seen = 0;

  /** `count` is at least the number of particles that it is given, which may be some of a `total`. */
  constructor(count: number, total = count) {
    this.stride = Math.max(LEAST_STRIDE, Math.ceil(total / MOST_SAMPLED));
    this.positions = new Float64Array(3 * Math.ceil(count / this.stride));
  }

  /** The next particles of the pass. */
  add(position: NumberArray): void {
    const end = this.seen + position.length / 3;
    for (let row = this.nextRow(); row < end; row = this.nextRow()) {
      const at = 3 * (row - this.seen);
      this.positions.set(position.subarray(at, at + 3), 3 * this.taken++);
    }
    this.seen = end;
  }

  get sample(): Float64Array {
    return this.positions.subarray(0, 3 * this.taken);
  }

  /** The place within a stride varies by the golden ratio. A fixed one would take only a few planes of a lattice. */
  private nextRow(): number {
    return this.stride * this.taken + Math.floor(this.stride * ((this.taken * 0.618033988749895) % 1));
  }
}
