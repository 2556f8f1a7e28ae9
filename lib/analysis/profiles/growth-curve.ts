// Exact places in the order of a coordinate, without holding every particle: one pass makes a fine histogram, and a
// second fetches the particles of the few slots that matter.
import { InputError } from '../../core/errors.js';
import { countBelow } from '../../core/sorted.js';
import type { Sample } from '../../scene/sample.js';
import type { Reading } from '../../passes/reading.js';
import { accumulate, COORDINATE, ONE, type Coordinate } from '../binning/accumulate.js';
import { Bins } from '../binning/bins.js';
import { sortWithWeights } from '../statistics/percentiles.js';
import { Kept, Sum } from '../binning/tallies.js';

/** Steps of 1%, over every distance that any unit of length gives. */
let ladder: Bins | undefined;

/** A range of radii, with what lies inside it and up to its end. */
export interface Rung {
  readonly min: number;
  readonly max: number;
  readonly amountBefore: number;
  readonly amountAfter: number;
  readonly countBefore: number;
}

/** A rung's particles, from the inside out. */
export interface OpenRung extends Rung {
  readonly radii: Float64Array;
  readonly amounts: Float64Array;
}

/** An amount against a radius. */
export class GrowthCurve {
  private constructor(
    private readonly pass: (tally: Kept) => Promise<unknown>,
    private readonly amount: Reading,
    private readonly edges: Float64Array,
    /** Up to each edge. */
    private readonly amounts: Float64Array,
    private readonly counts: Float64Array,
  ) {}

  static async of(sample: Sample, radius: Coordinate, amount: Reading = ONE): Promise<GrowthCurve> {
    const bins = (ladder ??= Bins.spaced(1e-30, 1e40, 2 ** 14, 'log'));
    const sum = new Sum(amount);
    const { counts, below } = await accumulate(sample, radius, bins, [sum]);
    if (sum.below < 0 || sum.totals().some((total) => total < 0)) {
      throw new InputError(`"${amount.name}" is negative for some particles, so no radius encloses a fraction of it.`);
    }
    let count = below;
    const upToEdges = (first: number, others: Float64Array): Float64Array => Float64Array.from([0, first, ...others]);
    return new GrowthCurve(
      (tally) => accumulate(sample, radius, bins, [tally]),
      amount,
      upToEdges(bins.min, bins.edges.subarray(1)),
      upToEdges(sum.below, sum.enclosed()),
      upToEdges(
        below,
        counts.map((each) => (count += each)),
      ),
    );
  }

  get total(): number {
    return this.amounts[this.amounts.length - 1];
  }

  private rung(slot: number): Rung {
    const { edges, amounts, counts } = this;
    const amountBefore = amounts[slot];
    const amountAfter = amounts[slot + 1];
    return { min: edges[slot], max: edges[slot + 1], amountBefore, amountAfter, countBefore: counts[slot] };
  }

  /** The rungs that are wanted, in order. */
  async open(isWanted: (rung: Rung, slot: number) => boolean): Promise<Map<number, OpenRung>> {
    const slots = new Set([...this.edges.subarray(1).keys()].filter((slot) => isWanted(this.rung(slot), slot)));
    const kept = new Kept(COORDINATE, this.amount, (slot) => slots.has(slot));
    await this.pass(kept);
    const opened = [...slots].map((slot) => {
      const [radii, amounts] = sortWithWeights(...kept.contents(slot));
      return [slot, { ...this.rung(slot), radii, amounts }] as const;
    });
    return new Map(opened);
  }

  /** For each target above 0 and up to the total: the radius of the particle with which the amount reaches it. */
  async reach(targets: readonly number[]): Promise<number[]> {
    const slots = targets.map((target) => countBelow(this.amounts, target) - 1);
    const wanted = new Set(slots);
    const rungs = await this.open((_, slot) => wanted.has(slot));
    for (const { amounts, amountBefore } of rungs.values()) {
      amounts.reduce((sum, amount, i) => (amounts[i] = sum + amount), amountBefore);
    }
    return targets.map((target, i) => {
      const { radii, amounts } = rungs.get(slots[i]) as OpenRung;
      return radii[Math.min(countBelow(amounts, target), radii.length - 1)];
    });
  }
}
