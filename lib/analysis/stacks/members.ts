// What the stacks of maps and of profiles share: the scale of each halo, and the record of them all.
import { UsageError } from '../../core/errors.js';
import type { Options } from '../../core/options/table.js';
import { normaliseProvenance } from '../../maps/provenance.js';
import { distinct, type Assumption } from '../../particles/source.js';
import type { Provenance, StackRecord } from '../../scene/provenance.js';
import { radiiNamedIn } from '../../units/halo-radii.js';
import { parseUnit } from '../../units/parse.js';
import type { StackOptions, StackStatistic } from './options.js';

/** The options that size a frame or its bins, the one that counts most first. */
const SIZES = ['width', 'xlim', 'ylim', 'pixelSize', 'edges', 'radius'];

/** Edges agree if they differ by less than this share of a pixel or bin. */
export const TOLERANCE = 1e-5;

/** The radius in which these options give a size, as in "4R500c", or "none". */
export function scaleIn(options: Options = {}): string {
  const size = SIZES.map((name) => options[name]).find((value) => value !== undefined);
  return radiiNamedIn(String(size)).at(-1) ?? 'none';
}

/** An edge of 2 has been through the halo's centre and radius, and must not come back as 1.99999999999997. */
export function tidyEdge(edge: number, step: number): number {
  const round = Number(edge.toPrecision(8));
  const slack = 1e-7 * step;
  return Math.abs(edge) < slack ? 0 : Math.abs(edge - round) < slack ? round : edge;
}

/** For a message. */
function memberName({ halo }: Provenance, index: number): string {
  return halo?.kind ? `${halo.kind} ${halo.number}` : `member ${index + 1}`;
}

/** A note that names one halo's sizes says nothing about them all. */
export function sharedAssumptions(some: readonly Assumption[], others: readonly Assumption[]): readonly Assumption[] {
  return some.filter(({ message }) => others.some((other) => other.message === message));
}

/** The results that have gone into a stack. */
export class Members {
  readonly statistic: StackStatistic;
  count = 0;
  private scaleBy: string | undefined;
  private first: Provenance | undefined;
  private readonly halos: number[] = [];
  private assumptions: readonly Assumption[] = [];

  constructor({ stack = 'mean', scaleBy }: StackOptions) {
    this.statistic = stack;
    this.scaleBy = scaleBy;
  }

  /** The unit of the stack's lengths, if they are scaled. It is settled by the first member. */
  scaledUnit({ recipe }: Provenance): string | undefined {
    this.scaleBy ??= scaleIn(recipe?.options);
    return this.scaleBy === 'none' ? undefined : this.scaleBy;
  }

  /** What turns a member's lengths from the unit `from` into the stack's unit `to`. */
  lengthFactor(provenance: Provenance, from: string, to: string): number {
    if (from === to) return 1;
    const sizeOf = (unit: string): number => {
      const radius = provenance.halo?.radii[unit];
      if (radius !== undefined && radius > 0) return radius;
      if (unit !== this.scaledUnit(provenance)) return parseUnit(unit).to(parseUnit('kpc'), provenance.cosmology);
      throw new UsageError(
        `The stack is in units of ${unit}, which ${memberName(provenance, this.count)} does not have. ` +
          `Centre each on a halo, and give its size in ${unit}.`,
      );
    };
    return sizeOf(from) / sizeOf(to);
  }

  /** `found` and `wanted` describe the member and the first one. */
  mismatch(provenance: Provenance, found: string, wanted: string, remedy: string): UsageError {
    const first = memberName(this.first ?? provenance, 0);
    return new UsageError(
      `Cannot stack ${memberName(provenance, this.count)}, which has ${found}, on ${first}, which has ${wanted}. ${remedy}`,
    );
  }

  add(provenances: readonly Provenance[]): void {
    const [{ halo }] = provenances;
    this.first ??= provenances[0];
    this.count++;
    if (halo?.number !== undefined) this.halos.push(halo.number);
    const own = distinct(provenances.flatMap(({ assumptions = [] }) => assumptions));
    this.assumptions = this.count === 1 ? own : sharedAssumptions(this.assumptions, own);
  }

  /** That of a member, without what belongs to one halo. */
  provenance(member: Provenance, shown: Pick<StackRecord, 'part' | 'of'> = {}): Provenance {
    const { statistic, count, halos, assumptions } = this;
    const stack = { statistic, count, halos, kind: member.halo?.kind, scaleBy: this.scaledUnit(member), ...shown };
    const ofOne = { view: undefined, frame: undefined, halo: undefined, recipe: undefined };
    return normaliseProvenance({ ...member, ...ofOne, assumptions, stack });
  }
}

export function nothingToStack(): UsageError {
  return new UsageError('There is nothing to stack: the list is empty.');
}

/** A script's argument, which must be a list or a generator. */
export function checkedItems<Items>(items: Items, noun: string): Items {
  if (typeof items === 'object' && [Symbol.iterator, Symbol.asyncIterator].some((key) => key in Object(items)))
    return items;
  throw new UsageError(`A stack needs a list of ${noun}, one for each halo.`);
}
