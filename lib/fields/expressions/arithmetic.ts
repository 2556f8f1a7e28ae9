// Sums, products and powers of terms, with their units checked.
import { UsageError } from '../../core/errors.js';
import { describeDimension, DIMENSIONS, sameDimension, tidyExponent, type Dimension } from '../../units/dimension.js';
import { Unit } from '../../units/unit.js';
import { loopNode, type Node } from '../graph.js';
import * as loops from '../loops.js';
import { unitsNeeded } from '../missing.js';
import { combineScalings, kindOf, SCALINGS } from '../scaling.js';
import {
  converted,
  hasDimension,
  inBaseUnits,
  isBare,
  nodeOf,
  pureNumber,
  RADIAN,
  scaledBy,
  termFrom,
  withoutUnit,
  type Term,
} from '../term.js';

/** Beyond this, repeated multiplication gains nothing. */
const HIGHEST_MULTIPLIED_POWER = 32;

export function describeUnit({ unit }: Term): string {
  return unit ? describeDimension(unit.dimension) : 'a column of unknown dimension';
}

function isMechanical({ dimension }: Unit): boolean {
  return Boolean(dimension.mass || dimension.length || dimension.time);
}

/** A ratio of like quantities is a plain number, whatever their units were. */
function tidied(term: Term): Term {
  return hasDimension(term, DIMENSIONS.none) ? withoutUnit(inBaseUnits(term)) : term;
}

function multiplied(left: Term, right: Term, exponent: 1 | -1): Term {
  const known = left.unit && right.unit;
  const [a, b] = [left, right].map((term) => (known || term.stored ? term : inBaseUnits(term)));
  const units = [a.unit, b.unit].filter((unit) => unit !== undefined).filter(isMechanical);
  if (units.length === 2 && units[0].isPhysical !== units[1].isPhysical) throw unitsNeeded();

  let node = a.node ?? b.node;
  if (a.node && b.node) node = loopNode(exponent === 1 ? loops.product : loops.quotient, [a.node, b.node]);
  else if (b.node && exponent === -1) node = loopNode(loops.reciprocal, [b.node]);
  return tidied(
    termFrom([a, b], {
      node,
      factor: exponent === 1 ? a.factor * b.factor : a.factor / b.factor,
      unit: b.unit && a.unit?.times(b.unit.pow(exponent)),
      stored: a.stored && b.stored,
      signed: (a.signed || b.signed) && a.node?.key !== b.node?.key,
      scaling: combineScalings(a.scaling, b.scaling, exponent),
    }),
  );
}

export function times(a: Term, b: Term): Term {
  return multiplied(a, b, 1);
}

export function over(a: Term, b: Term): Term {
  return multiplied(a, b, -1);
}

/** Whole powers, halves and quarters come from products and roots, which cost a fraction of Math.pow. */
function raised(node: Node, exponent: number): Node {
  if (exponent === 1) return node;
  if (exponent < 0) return loopNode(loops.reciprocal, [raised(node, -exponent)]);
  if (Number.isInteger(exponent)) {
    if (exponent > HIGHEST_MULTIPLIED_POWER) return loopNode(loops.power, [node, nodeOf(pureNumber(exponent))]);
    const half = Math.floor(exponent / 2);
    return loopNode(loops.product, [raised(node, half), raised(node, exponent - half)]);
  }
  if (Number.isInteger(exponent * 8)) return raised(loopNode(loops.squareRoot, [node]), exponent * 2);
  return loopNode(loops.fractionalPower, [node], [exponent]);
}

export function toPower(base: Term, exponent: number): Term {
  if (exponent === 0) return pureNumber(1);
  // A negative factor has no root of its own, though its product with the values may.
  const { node, factor } =
    base.node && base.factor < 0 && !Number.isInteger(exponent) ? { node: nodeOf(base), factor: 1 } : base;
  return termFrom([base], {
    node: node && raised(node, exponent),
    factor: factor ** exponent,
    unit: base.unit?.pow(exponent),
    stored: base.stored,
    signed: base.signed && Math.abs(exponent % 2) === 1,
    scaling: combineScalings(SCALINGS.intensive, base.scaling, exponent),
  });
}

/**
 * Two terms in one unit, ready to be added or compared. A pure number beside an angle is in radians, and beside a
 * column of unknown dimension it is as stored. `verb` says what was to be done, for the error.
 */
export function aligned(a: Term, b: Term, verb: string): [Term, Term] {
  const [isPureA, isPureB] = [a, b].map((term) => hasDimension(term, DIMENSIONS.none));
  if (a.unit && b.unit && sameDimension(a.unit.dimension, b.unit.dimension)) {
    const unit = a.node || !b.node ? a.unit : b.unit;
    return [converted(a, unit), converted(b, unit)];
  }
  for (const unit of [undefined, RADIAN]) {
    const fits = (term: Term): boolean => (unit ? hasDimension(term, unit.dimension) : !term.unit);
    if ((fits(a) || isPureA) && (fits(b) || isPureB)) {
      return [
        { ...inBaseUnits(a), unit },
        { ...inBaseUnits(b), unit },
      ];
    }
  }
  let remedy = 'Both must have the same dimension.';
  if (!a.unit || !b.unit) remedy = 'Such a column goes only with bare numbers, which are taken as stored.';
  else if (isBare(a) || isBare(b)) remedy = 'Give the number a unit, as in "5 kpc" or "1e-24 g cm^-3".';
  throw new UsageError(`Cannot ${verb} ${describeUnit(a)} and ${describeUnit(b)}. ${remedy}`);
}

/** What the sum, the lesser or the greater of two aligned terms has in common with them. */
export function traitsOfPair(a: Term, b: Term): Pick<Term, 'unit' | 'stored' | 'signed' | 'scaling'> {
  const varying = a.node || b.node ? [a, b].filter(({ node }) => node) : [a, b];
  const agree = varying.every(({ scaling }) => kindOf(scaling) === kindOf(varying[0].scaling));
  return {
    unit: a.unit,
    stored: varying.every(({ stored }) => stored),
    signed: a.signed || b.signed,
    scaling: agree ? varying[0].scaling : SCALINGS.intensive,
  };
}

function summed(left: Term, right: Term, verb: string): Term {
  const [a, b] = aligned(left, right, verb);
  const traits = { ...traitsOfPair(a, b), ...(a.factor * b.factor < 0 && { signed: true }) };
  if (a.node && b.node) {
    return termFrom([a, b], { ...traits, node: loopNode(loops.weightedSum, [a.node, b.node], [a.factor, b.factor]) });
  }
  const [{ node, factor }, { factor: offset }] = a.node ? [a, b] : [b, a];
  if (!node || offset === 0) return termFrom([a, b], { ...traits, node, factor: factor + offset });
  return termFrom([a, b], { ...traits, node: loopNode(loops.linear, [node], [factor, offset]) });
}

export function plus(a: Term, b: Term): Term {
  return summed(a, b, 'add');
}

export function minus(a: Term, b: Term): Term {
  return summed(a, scaledBy(b, -1), 'take the difference of');
}

/**
 * Applies a formula of physics.ts that is a product of powers of its cgs arguments. Its coefficient and powers are read
 * off the formula itself, so that constants and units fold into one factor and the formula is written only once.
 */
export function powerLaw(formula: (...cgs: number[]) => number, inputs: readonly Term[], dimension: Dimension): Term {
  const coefficient = formula(...inputs.map(() => 1));
  const factors = inputs.map((input, i) => {
    if (!input.unit?.isPhysical) throw unitsNeeded();
    const doubled = formula(...inputs.map((_, j) => (i === j ? 2 : 1)));
    return { base: withoutUnit(inBaseUnits(input)), exponent: tidyExponent(Math.log2(doubled / coefficient)) };
  });
  const result = factors.reduce(
    (all, { base, exponent }) => multiplied(all, toPower(base, Math.abs(exponent)), exponent < 0 ? -1 : 1),
    pureNumber(coefficient),
  );
  return { ...result, unit: Unit.cgs(dimension).keeping(result.unit ?? Unit.one), stored: false };
}
