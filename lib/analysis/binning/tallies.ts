// What is added up in bins. Particles and blocks come in file order, so no result depends on chunks or threads.
import { declarePortable, partial } from '../../../threads/portable.js';
import { InputError } from '../../core/errors.js';
import type { Reading } from '../../passes/reading.js';
import { addInto, startingFrom, zeros } from '../../passes/reducer.js';
import { memoryBytes } from '../../core/work.js';
import { percentiles } from '../statistics/percentiles.js';

/** What the threads do for a tally. Both are portable, and the part is plain data. */
export interface TallyRule<Part = unknown> {
  start(): Part;
  add(part: Part, slots: Int32Array, values: Float64Array, weights: Float64Array): void;
}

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
  abstract begin(slots: number): TallyRule;

  /** Gets the part of each block, in order. */
  abstract take(part: unknown): void;

  /** False if a value or a weight that counts was NaN or infinite. */
  abstract isFinite(): boolean;

  protected perBin(result: (slot: number) => number): Float64Array {
    return Float64Array.from({ length: this.size - 2 }, (_, bin) => result(bin + 1));
  }
}

function addTerms(sums: Float64Array, slots: Int32Array, values: Float64Array, weights: Float64Array): void {
  for (let i = 0; i < slots.length; i++) {
    const term = weights[i] * values[i];
    sums[2 * slots[i]] += term;
    sums[2 * slots[i] + 1] += term * term;
  }
}

/** Σ weight × value. An empty bin has 0. Errors are the shot noise, √Σ (weight × value)². */
export class Sum extends Tally {
  /** For each slot, the sum and the sum of squares. */
  private sums = new Float64Array();

  begin(slots: number): TallyRule<Float64Array> {
    this.size = slots;
    this.sums = new Float64Array(2 * slots);
    return { start: partial(zeros, 2 * slots), add: addTerms };
  }

  take(part: Float64Array): void {
    addInto(this.sums, part);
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

function refuseNegative(weight: string | undefined, found: number): never {
  throw new InputError(
    `The weight "${weight}" is ${found} for some particles, so a mean has no meaning. ` +
      'Give another --weight, or leave them out with --select.',
  );
}

/** A running mean keeps the digits of a small dispersion. */
function addMoments(
  name: string | undefined,
  sums: Float64Array,
  slots: Int32Array,
  values: Float64Array,
  weights: Float64Array,
): void {
  const last = sums.length / 4 - 1;
  for (let i = 0; i < slots.length; i++) {
    const weight = weights[i];
    if (weight === 0 || slots[i] === 0 || slots[i] === last) continue;
    if (weight < 0) refuseNegative(name, weight);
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

/** Weighted means and dispersions, NaN in a bin without weight. */
export class Moments extends Tally {
  /** For each slot: Σ w, the mean, Σ w (value − mean)² and Σ w². */
  private sums = new Float64Array();

  begin(slots: number): TallyRule<Float64Array> {
    this.size = slots;
    this.sums = new Float64Array(4 * slots);
    return { start: partial(zeros, 4 * slots), add: partial(addMoments, this.weight?.name) };
  }

  /** A part counts as one particle with its weight and its mean, and brings its own spread. */
  take(part: Float64Array): void {
    const { sums } = this;
    for (let at = 0; at < sums.length; at += 4) {
      const weight = part[at];
      if (weight === 0) continue;
      const before = sums[at];
      const deviation = part[at + 1] - sums[at + 1];
      const step = deviation * (weight / (before + weight));
      sums[at] = before + weight;
      sums[at + 1] += step;
      sums[at + 2] += part[at + 2] + before * deviation * step;
      sums[at + 3] += part[at + 3];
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

const noExtremes = (slots: number): Float64Array => new Float64Array(2 * slots).fill(-Infinity);

/** `Math.max` keeps a NaN, so that it can be refused. */
function addExtremes(extremes: Float64Array, slots: Int32Array, values: Float64Array): void {
  for (let i = 0; i < slots.length; i++) {
    const at = 2 * slots[i];
    extremes[at] = Math.max(extremes[at], values[i]);
    extremes[at + 1] = Math.max(extremes[at + 1], -values[i]);
  }
}

/** The least and greatest value, whatever the weights. NaN in an empty bin. */
export class Extremes extends Tally {
  /** For each slot: the greatest value, and the greatest of the negated values. */
  private greatest: Float64Array = new Float64Array();

  begin(slots: number): TallyRule<Float64Array> {
    this.size = slots;
    this.greatest = noExtremes(slots);
    return { start: partial(noExtremes, slots), add: addExtremes };
  }

  take(part: Float64Array): void {
    for (let i = 0; i < part.length; i++) this.greatest[i] = Math.max(this.greatest[i], part[i]);
  }

  isFinite(): boolean {
    return this.greatest.subarray(2, -2).every((value) => value < Infinity);
  }

  extremes(which: 'min' | 'max'): Float64Array {
    const values = this.perBin((slot) => (which === 'max' ? this.greatest[2 * slot] : -this.greatest[2 * slot + 1]));
    return values.map((value) => (Number.isFinite(value) ? value : NaN));
  }
}

/** With the room to grow and to sort. */
const BYTES_PER_KEPT = 64;

/** Adds a run of triples to the part: the slot, the value and the weight of each particle that is `wanted`. */
function addTriples(
  wanted: Uint8Array,
  part: Float64Array[],
  slots: Int32Array,
  values: Float64Array,
  weights: Float64Array,
): void {
  const triples: number[] = [];
  for (let i = 0; i < slots.length; i++)
    if (wanted[slots[i]] && weights[i] !== 0) triples.push(slots[i], values[i], weights[i]);
  if (triples.length > 0) part.push(new Float64Array(triples));
}

/** Keeps each bin's values and weights, for what cannot be streamed. */
export class Kept extends Tally {
  /** For each slot: value, weight, value, weight, … */
  private pairs: Float64Array[] = [];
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

  begin(slots: number): TallyRule<Float64Array[]> {
    const { wanted = (slot) => slot > 0 && slot < slots - 1 } = this;
    this.size = slots;
    this.pairs = Array(slots).fill(new Float64Array());
    this.counts = new Float64Array(slots);
    this.room = memoryBytes() / BYTES_PER_KEPT;
    this.finite = true;
    const marks = new Uint8Array(slots).map((_, slot) => Number(wanted(slot)));
    return { start: startingFrom<Float64Array[]>([]), add: partial(addTriples, marks) };
  }

  take(part: Float64Array[]): void {
    const { pairs, counts } = this;
    for (const triples of part.splice(0)) {
      for (let i = 0; i < triples.length; i += 3) {
        const slot = triples[i];
        if (triples[i + 2] < 0) refuseNegative(this.weight?.name, triples[i + 2]);
        if (!Number.isFinite(triples[i + 1] + triples[i + 2])) this.finite = false;
        const at = 2 * counts[slot]++;
        if (at === pairs[slot].length) pairs[slot] = this.grown(pairs[slot]);
        pairs[slot][at] = triples[i + 1];
        pairs[slot][at + 1] = triples[i + 2];
      }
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
    const list = this.pairs[slot];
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

declarePortable('lib/analysis/binning/tallies', { addTerms, addMoments, noExtremes, addExtremes, addTriples });
