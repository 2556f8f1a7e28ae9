// What is added up in bins. Particles come in file order, so no result depends on the size of a chunk.
import { InputError } from '../../core/errors.js';
import type { Reading } from '../../scene/reading.js';
import { memoryBytes } from '../../core/work.js';
import { percentiles } from '../statistics/percentiles.js';

/**
 * Takes one pass of `accumulate`. It sorts particles into slots: 0 below the first edge, i + 1 for bin i, and one more
 * beyond the last edge. Results are in the readings' own units.
 */
export abstract class Tally {
  protected size = 0;

  /** Without a weight, each particle has the weight 1. */
  constructor(
    readonly value: Reading,
    readonly weight?: Reading,
  ) {}

  /** Forgets all particles. */
  begin(slots: number): void {
    this.size = slots;
  }

  abstract add(slots: Int32Array, values: Float64Array, weights: Float64Array): void;

  /** False if a value or a weight that counts was NaN or infinite. */
  abstract isFinite(): boolean;

  protected perBin(result: (slot: number) => number): Float64Array {
    return Float64Array.from({ length: this.size - 2 }, (_, bin) => result(bin + 1));
  }
}

/** Σ weight × value. An empty bin has 0. Errors are the shot noise, √Σ (weight × value)². */
export class Sum extends Tally {
  /** For each slot, the sum and the sum of squares. */
  private sums = new Float64Array();

  override begin(slots: number): void {
    super.begin(slots);
    this.sums = new Float64Array(2 * slots);
  }

  add(slots: Int32Array, values: Float64Array, weights: Float64Array): void {
    const { sums } = this;
    for (let i = 0; i < slots.length; i++) {
      const term = weights[i] * values[i];
      sums[2 * slots[i]] += term;
      sums[2 * slots[i] + 1] += term * term;
    }
  }

  isFinite(): boolean {
    return Number.isFinite(this.enclosed().at(-1));
  }

  /** Of the particles below the first edge. */
  get below(): number {
    return this.sums[0];
  }

  totals(): Float64Array {
    return this.perBin((slot) => this.sums[2 * slot]);
  }

  errors(): Float64Array {
    return this.perBin((slot) => Math.sqrt(this.sums[2 * slot + 1]));
  }

  /** Up to each bin's upper edge, with what lies below the first edge. */
  enclosed(): Float64Array {
    let total = this.sums[0];
    return this.perBin((slot) => (total += this.sums[2 * slot]));
  }

  enclosedErrors(): Float64Array {
    let total = this.sums[1];
    return this.perBin((slot) => Math.sqrt((total += this.sums[2 * slot + 1])));
  }
}

function refuseNegative({ weight }: Tally, found: number): never {
  throw new InputError(
    `The weight "${weight?.name}" is ${found} for some particles, so a mean has no meaning. ` +
      'Give another --weight, or leave them out with --select.',
  );
}

/** Weighted means and dispersions, NaN in a bin without weight. A running mean keeps the digits of a small dispersion. */
export class Moments extends Tally {
  /** For each slot: Σ w, the mean, Σ w (value − mean)² and Σ w². */
  private sums = new Float64Array();

  override begin(slots: number): void {
    super.begin(slots);
    this.sums = new Float64Array(4 * slots);
  }

  add(slots: Int32Array, values: Float64Array, weights: Float64Array): void {
    const { sums, size } = this;
    for (let i = 0; i < slots.length; i++) {
      const weight = weights[i];
      if (weight === 0 || slots[i] === 0 || slots[i] === size - 1) continue;
      if (weight < 0) refuseNegative(this, weight);
      const at = 4 * slots[i];
      const before = sums[at];
      const deviation = values[i] - sums[at + 1];
      const step = deviation * (weight / (before + weight));
      sums[at] = before + weight;
      sums[at + 1] += step;
      sums[at + 2] += before * deviation * step;
      sums[at + 3] += weight * weight;
    }
  }

  isFinite(): boolean {
    return this.sums.every(Number.isFinite);
  }

  weights(): Float64Array {
    return this.perBin((slot) => this.sums[4 * slot]);
  }

  means(): Float64Array {
    return this.perBin((slot) => (this.sums[4 * slot] > 0 ? this.sums[4 * slot + 1] : NaN));
  }

  /** √(Σ w (value − mean)² / Σ w) */
  dispersions(): Float64Array {
    return this.perBin((slot) => Math.sqrt(this.sums[4 * slot + 2] / this.sums[4 * slot]));
  }

  /** Of the means: dispersion / √(n − 1), with n = (Σ w)² / Σ w². NaN for a lone particle. */
  errors(): Float64Array {
    return this.dispersions().map((dispersion, bin) => {
      const freedom = this.sums[4 * bin + 4] ** 2 / this.sums[4 * bin + 7] - 1;
      return freedom > 0 ? dispersion / Math.sqrt(freedom) : NaN;
    });
  }

  /** Of the dispersions, for a normal distribution. */
  dispersionErrors(): Float64Array {
    return this.errors().map((error) => error / Math.SQRT2);
  }
}

/** With the room to grow and to sort. */
const BYTES_PER_KEPT = 64;

/** Keeps each bin's values and weights, for what cannot be streamed. */
export class Kept extends Tally {
  /** For each slot: value, weight, value, weight, … */
  private pairs: (Float64Array | undefined)[] = [];
  private counts = new Float64Array();
  private room = 0;
  private finite = true;

  /** `wanted` chooses among the slots. Default: the bins. */
  constructor(
    value: Reading,
    weight?: Reading,
    private readonly wanted?: (slot: number) => boolean,
  ) {
    super(value, weight);
  }

  override begin(slots: number): void {
    super.begin(slots);
    const { wanted = (slot) => slot > 0 && slot < slots - 1 } = this;
    const none = new Float64Array();
    this.pairs = Array.from({ length: slots }, (_, slot) => (wanted(slot) ? none : undefined));
    [this.counts, this.room, this.finite] = [new Float64Array(slots), memoryBytes() / BYTES_PER_KEPT, true];
  }

  add(slots: Int32Array, values: Float64Array, weights: Float64Array): void {
    const { pairs, counts } = this;
    for (let i = 0; i < slots.length; i++) {
      let list = pairs[slots[i]];
      if (!list || weights[i] === 0) continue;
      if (weights[i] < 0) refuseNegative(this, weights[i]);
      if (!Number.isFinite(values[i] + weights[i])) this.finite = false;
      const at = 2 * counts[slots[i]]++;
      if (at === list.length) list = pairs[slots[i]] = this.grown(list);
      list[at] = values[i];
      list[at + 1] = weights[i];
    }
  }

  private grown(list: Float64Array): Float64Array {
    if ((this.room -= list.length / 2) < 0) {
      throw new InputError(
        `Percentiles of "${this.value.name}" keep every particle in the bins, and these do not fit in memory. ` +
          'Narrow --radius or --select, or use the mean.',
      );
    }
    const longer = new Float64Array(Math.max(8, 2 * list.length));
    longer.set(list);
    return longer;
  }

  isFinite(): boolean {
    return this.finite;
  }

  /** The particles of a slot that have a weight, in file order. */
  contents(slot: number): [values: Float64Array, weights: Float64Array] {
    const list = this.pairs[slot] ?? new Float64Array();
    const [values, weights] = [0, 1].map((part) =>
      new Float64Array(this.counts[slot]).map((_, i) => list[2 * i + part]),
    );
    return [values, weights];
  }

  /** A column for each percentage; NaN in a bin without weight. */
  percentiles(percents: readonly number[]): Float64Array[] {
    const rows = Array.from({ length: this.size - 2 }, (_, bin) => {
      const [values, weights] = this.contents(bin + 1);
      return percentiles(values, percents, weights);
    });
    return percents.map((_, i) => Float64Array.from(rows, (row) => row[i]));
  }
}
