// A quantity per particle, while a field is being put together. Numbers and units are worked out here, once, and only
// what varies between particles is left to the graph.
import { declarePortable } from '../../threads/portable.js';
import type { Bounds } from '../geometry/bounds.js';
import type { Assumption } from '../particles/source.js';
import { DIMENSIONS, sameDimension, type Dimension } from '../units/dimension.js';
import { Unit } from '../units/unit.js';
import type { Audit } from './field.js';
import { loopNode, type Loop, type Node } from './graph.js';
import * as loops from './loops.js';
import { unitsNeeded } from './missing.js';
import { SCALINGS, type Scaling } from './scaling.js';

/** Where the particles lie that meet a condition, in stored units about the file's origin. */
export interface Limits {
  /** These hold the one periodic image of each that the fields x, y and z describe. */
  readonly coordinates: Bounds;
  /** These hold some image of each. */
  readonly images: Bounds;
}

/** The quantity `factor` × `node` × `unit`. */
export interface Term {
  /** Undefined for a constant. */
  readonly node: Node | undefined;
  readonly factor: number;
  /** Proper, without a or h. Undefined where the dimension is not known. */
  readonly unit: Unit | undefined;
  /** Whether `unit` is the file's own: the numbers come from stored ones with no conversion. */
  readonly stored: boolean;
  readonly signed: boolean;
  readonly scaling: Scaling;
  readonly assumptions: readonly Assumption[];
  readonly audits: readonly Audit<Term>[];
  readonly usesCenter: boolean;
  readonly usesPole: boolean;
  /** Set on the result of a comparison, which is 1 or 0. */
  readonly isCondition?: boolean;
  /** Only for a condition. */
  readonly limits?: Limits;
  /** A whole number as it was written, which `factor` may have rounded. */
  readonly integer?: bigint;
}

export const RADIAN = Unit.cgs(DIMENSIONS.angle);

export function onePerTopic<Item extends { readonly topic: string }>(items: readonly Item[]): Item[] {
  return items.filter(({ topic }, i) => items.findIndex((other) => other.topic === topic) === i);
}

/** A term that rests on all that `inputs` rest on. What `own` leaves out is as for the pure number 1. */
export function termFrom(inputs: readonly Term[], own: Partial<Term>): Term {
  return {
    node: undefined,
    factor: 1,
    unit: Unit.one,
    stored: true,
    signed: false,
    scaling: SCALINGS.intensive,
    assumptions: onePerTopic(inputs.flatMap(({ assumptions }) => assumptions)),
    audits: onePerTopic(inputs.flatMap(({ audits }) => audits)),
    usesCenter: inputs.some(({ usesCenter }) => usesCenter),
    usesPole: inputs.some(({ usesPole }) => usesPole),
    ...own,
  };
}

export function pureNumber(factor: number): Term {
  return termFrom([], { factor });
}

/** A constant with a unit that is not the file's. */
export function measure(factor: number, unit: Unit): Term {
  return termFrom([], { factor, unit, stored: false });
}

export function assuming(term: Term, ...assumptions: readonly Assumption[]): Term {
  return { ...term, assumptions: onePerTopic([...term.assumptions, ...assumptions]) };
}

/** The term, with something to be checked after any pass that uses it, within an expression too. */
export function audited(term: Term, audit: Audit<Term>): Term {
  return { ...term, audits: onePerTopic([...term.audits, audit]) };
}

export function hasDimension({ unit }: Pick<Term, 'unit'>, dimension: Dimension): boolean {
  return unit !== undefined && sameDimension(unit.dimension, dimension);
}

/** A constant without a unit. */
export function isBare(term: Term): boolean {
  return !term.node && hasDimension(term, DIMENSIONS.none);
}

export function scaledBy(term: Term, factor: number): Term {
  return { ...term, factor: term.factor * factor, isCondition: false, limits: undefined, integer: undefined };
}

/** The term's numbers, with its factor applied. */
export function nodeOf({ node, factor }: Term): Node {
  if (!node) return loopNode(loops.constant, [], [factor]);
  return factor === 1 ? node : loopNode(loops.linear, [node], [factor, 0]);
}

/** The same quantity in another unit of its dimension. */
export function converted(term: Term, target: Unit): Term {
  if (!term.unit) return term;
  const unit = target.keeping(term.unit);
  const ratio = term.unit.over(unit);
  if (!ratio.isPhysical) throw unitsNeeded();
  const size = ratio.inCgs();
  // One unit, reached along two paths, may differ from itself by rounding.
  return Math.abs(size - 1) < 1e-14 ? { ...term, unit } : { ...scaledBy(term, size), unit, stored: false };
}

/** In cgs, or in plain code units where the file's are not known. */
export function inBaseUnits(term: Term): Term {
  if (!term.unit) return term;
  const { dimension, isPhysical } = term.unit;
  return converted(term, isPhysical ? Unit.cgs(dimension) : Unit.code(dimension));
}

/** The term's numbers in its present unit, as pure numbers. */
export function withoutUnit(term: Term): Term {
  return { ...term, unit: Unit.one.keeping(term.unit ?? Unit.one), stored: true };
}

/** Runs a loop over the terms' numbers: at once, if all are constants. The result is a pure number unless `own` says. */
export function applied(loop: Loop, inputs: readonly Term[], own: Partial<Term> = {}, constants: number[] = []): Term {
  if (inputs.some(({ node }) => node)) {
    return termFrom(inputs, { node: loopNode(loop, inputs.map(nodeOf), constants), ...own });
  }
  const out = new Float64Array(1);
  const numbers = inputs.map(({ factor }) => Float64Array.of(factor));
  loop(out, numbers, Float64Array.from(constants));
  return termFrom(inputs, { factor: out[0], ...own });
}

declarePortable('lib/fields/term', loops);
