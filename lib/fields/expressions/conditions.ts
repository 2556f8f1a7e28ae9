// Comparisons and logic. A condition is a term whose values are 1 and 0.
import { declarePortable, remade } from '../../../threads/portable.js';
import { UsageError } from '../../core/errors.js';
import type { Chunk, Simulation } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { shownUnit, unitInSystem } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import { aligned, describeUnit } from './arithmetic.js';
import { isWide } from '../../particles/read.js';
import { columnAt, loopNode, type Loop, type Node } from '../graph.js';
import * as loops from '../loops.js';
import type { Scope } from '../definition.js';
import { limitsOfComparison } from '../selection/limits.js';
import type { Comparison } from './parse.js';
import {
  applied,
  assuming,
  hasDimension,
  inBaseUnits,
  isBare,
  nodeOf,
  pureNumber,
  termFrom,
  type Term,
} from '../term.js';

const TESTS: Readonly<Record<Comparison, readonly [loop: Loop, swapped: boolean]>> = {
  '<': [loops.isLess, false],
  '<=': [loops.isAtMost, false],
  '>': [loops.isLess, true],
  '>=': [loops.isAtMost, true],
  '==': [loops.isEqual, false],
  '!=': [loops.isUnequal, false],
};

const LEAST_NORMAL_FLOAT32 = 2 ** -126;

/** Results show physical units, so a user may well take the number to be in those. */
function inStoredUnit(number: Term, unit: Unit, units: Simulation['units']): Term {
  const term = { ...number, unit };
  if (!units || !unit.isPhysical) return term;
  const shown = shownUnit(unit, unitInSystem(units, DIMENSIONS.length));
  const ratio = unit.to(shown);
  if (Math.abs(ratio - 1) < 1e-3) return term;
  const proper = `${Number((number.factor * ratio).toPrecision(4))} ${shown}`;
  const message = `The bare number ${number.factor} is in the file's own units: it is ${proper}. Add a unit to say otherwise.`;
  return assuming(term, { topic: `bare ${number.factor} ${shown}`, message });
}

/** Gives a bare number the unit that it has beside `other`: the file's own, but kelvin for a temperature. */
function besides(number: Term, other: Term, simulation?: Simulation): Term {
  if (!isBare(number) || !other.unit) return number;
  const { dimension } = other.unit;
  if (hasDimension(other, DIMENSIONS.temperature)) return { ...number, unit: Unit.cgs(dimension) };
  if (hasDimension(other, DIMENSIONS.angle) || hasDimension(other, DIMENSIONS.none)) return number;
  if (number.factor === 0) return { ...number, unit: other.unit };
  if (other.stored) return inStoredUnit(number, other.unit, simulation?.units);
  throw new UsageError(
    `The file stores nothing in the unit of this quantity (${describeUnit(other)}), so a bare number has no meaning ` +
      `beside it. Give the number a unit, as in "${number.factor} ${inBaseUnits(other).unit}".`,
  );
}

/** A stored column, or else a number. */
type Side = Pick<Term, 'integer' | 'factor'> & Pick<Node, 'place'>;

/** As exactly as it is known. */
function exactValue({ place, integer, factor }: Side, chunk: Chunk, particle: number): number | bigint {
  return place ? columnAt(chunk, place)[particle * place.components + place.component] : (integer ?? factor);
}

function comparison(loop: Loop, plain: Node['fill'], sides: readonly Side[]): Node['fill'] {
  const places = sides.flatMap(({ place }) => place ?? []);
  const numberAt = sides.findIndex(({ place }) => !place);
  const single = numberAt < 0 ? NaN : Math.fround(sides[numberAt].factor);
  const fitsSingle = Math.abs(single) >= LEAST_NORMAL_FLOAT32 && Number.isFinite(single);
  const outcomes = new Float64Array(3);
  loop(outcomes, [Float64Array.of(-1, 0, 1), new Float64Array(3)], new Float64Array(0));
  const [whenLess, whenEqual, whenGreater] = outcomes;

  return (out, inputs, chunk, start) => {
    const columns = places.map((place) => columnAt(chunk, place));
    const isSingle = fitsSingle && columns[0] instanceof Float32Array;
    plain(out, isSingle ? inputs.with(numberAt, out.fill(single)) : inputs, chunk, start);
    if (!columns.some(isWide)) return;
    // Rounding keeps the order, so only ties are in doubt. JavaScript compares bigints and numbers exactly.
    const [left, right] = inputs;
    for (let i = 0; i < out.length; i++) {
      if (left[i] !== right[i]) continue;
      const [a, b] = sides.map((side) => exactValue(side, chunk, start + i));
      out[i] = a < b ? whenLess : a > b ? whenGreater : whenEqual;
    }
  };
}

/**
 * Compares a stored column with another or with a number, at the precision in which the chunk turns out to hold it:
 * 64-bit integers exactly, and float32 with the number rounded likewise, so that `mass == 0.1` finds a stored 0.1.
 */
function atStoredPrecision(loop: Loop, sides: readonly Term[]): Node | undefined {
  const places = sides.flatMap(({ node, factor }) => (node?.place && factor === 1 ? [node.place] : []));
  if (places.length === 0 || places.length < sides.filter(({ node }) => node).length) return undefined;
  const plain = loopNode(loop, sides.map(nodeOf));
  const exact = sides.map(({ node, integer, factor }) => ({ place: node?.place, integer, factor }));
  const fill = remade(comparison, loop, plain.fill, exact);
  return { ...plain, key: `${plain.key} as stored ${sides.map(({ integer }) => integer)}`, fill };
}

/** `scope` is given for a user's comparison, whose bare numbers get a note and which may limit a pass. */
export function compared(left: Term, comparison: Comparison, right: Term, scope?: Scope): Term {
  const simulation = scope?.source.simulation;
  const [loop, swapped] = TESTS[comparison];
  const pair = aligned(besides(left, right, simulation), besides(right, left, simulation), 'compare');
  const sides = swapped ? pair.toReversed() : pair;
  const node = atStoredPrecision(loop, sides);
  const limits = scope && /[<>]/.test(comparison) ? limitsOfComparison(scope, sides[0], sides[1]) : undefined;
  const own = { isCondition: true, limits };
  return node ? termFrom(sides, { ...own, node }) : applied(loop, sides, own);
}

export function both(a: Term, b: Term): Term {
  return applied(loops.product, [a, b], { isCondition: true });
}

export function either(a: Term, b: Term): Term {
  return applied(loops.either, [a, b], { isCondition: true });
}

export function opposite(condition: Term): Term {
  return applied(loops.isEqual, [condition, pureNumber(0)], { isCondition: true });
}

declarePortable('lib/fields/expressions/conditions', { comparison });
