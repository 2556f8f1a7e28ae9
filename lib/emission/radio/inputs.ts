// What a shock's emission needs of each particle, from a flag or else from the snapshot. Terms are pure numbers in cgs.
import { declarePortable } from '../../../threads/portable.js';
import { shellMessageOf, UsageError } from '../../core/errors.js';
import { describeUnit } from '../../fields/expressions/arithmetic.js';
import type { Scope } from '../../fields/definition.js';
import type { Loop } from '../../fields/graph.js';
import { MissingInput } from '../../fields/missing.js';
import { storedTerm } from '../../fields/stored.js';
import { applied, assuming, hasDimension, inBaseUnits, isBare, withoutUnit, type Term } from '../../fields/term.js';
import type { ColumnInfo } from '../../particles/source.js';
import { describeDimension, DIMENSIONS, type Dimension } from '../../units/dimension.js';
import { inCgs } from '../entry.js';
import { given } from '../choices.js';

/** What a flag that takes a constant or an expression must give. */
export interface ExpectedInput {
  readonly flag: string;
  readonly dimension: Dimension;
  readonly example: string;
  /** Of a constant, in cgs. */
  readonly range?: { holds(value: number): boolean; readonly text: string };
  /** The unit of a bare constant. Without it, only 0 may lack the unit that its dimension calls for. */
  readonly bare?: Term['unit'];
}

function readFor(scope: Scope, text: string, { flag, example }: ExpectedInput): Term {
  try {
    return scope.read(text);
  } catch (error) {
    if (error instanceof UsageError)
      throw new UsageError(`${flag} takes a value such as ${example}. ${shellMessageOf(error)}`);
    throw error;
  }
}

/** A column of unknown dimension is taken to be in cgs. */
export function flagTerm(scope: Scope, text: string, wanted: ExpectedInput): Term {
  const { flag, dimension, example, range, bare } = wanted;
  const read = readFor(scope, text, wanted);
  const term = bare && isBare(read) ? { ...read, unit: bare } : read;
  const isRadians = dimension === DIMENSIONS.angle && term.node && hasDimension(term, DIMENSIONS.none);
  if (term.unit && !hasDimension(term, dimension) && !isRadians && !(isBare(term) && term.factor === 0)) {
    const expected =
      dimension === DIMENSIONS.none
        ? 'a pure number'
        : `a unit of ${dimension === DIMENSIONS.magneticField ? 'magnetic field' : describeDimension(dimension)}`;
    throw new UsageError(`${flag} needs ${expected}, as in ${example}; "${text}" is ${describeUnit(term)}.`);
  }
  const numbers = term.unit ? inCgs(term) : withoutUnit(term);
  if (range && !numbers.node && !range.holds(numbers.factor)) {
    throw new UsageError(`${flag} must be ${range.text}; got "${text}".`);
  }
  if (term.unit || dimension === DIMENSIONS.none) return numbers;
  const message = `The unit of "${text}" is not known, and is taken to be cgs or radians; scale it in ${flag} if it is not.`;
  return assuming(numbers, { topic: flag, message });
}

/** The names under which AREPO, OpenGadget3 and tables store what a shock finder found. */
const STORED = {
  mach: /^(shock_?)?mach(_?numbers?)?$/i,
  obliquity: /^(shob|(shock_?)?obliquity)$/i,
  normal: /^(shnr|shock_?(normal|direction)s?)$/i,
};

function storedAs({ source }: Scope, names: RegExp, components: number): ColumnInfo | undefined {
  return [...source.columns.values()].find((info) => names.test(info.name) && info.components === components);
}

function storedNumbers({ source }: Scope, info: ColumnInfo, component?: number): Term {
  return withoutUnit(inBaseUnits(storedTerm(info, source.simulation, component)));
}

export function machNumber(scope: Scope): Term {
  const text = given(scope, 'mach');
  const range = { holds: (mach: number) => mach > 1, text: 'above 1, or there is no shock' };
  if (text !== undefined)
    return flagTerm(scope, text, { flag: '--mach', dimension: DIMENSIONS.none, example: '3', range });
  const info = storedAs(scope, STORED.mach, 1);
  if (info) return storedNumbers(scope, info);
  throw new MissingInput('is not stored', 'Give --mach a constant, a column or an expression, as in --mach 3.');
}

/** NaN for a vector of no length, which only matters where there is emission. */
const angleBetween: Loop = (out, [mach, ax, ay, az, bx, by, bz]) => {
  for (let i = 0; i < out.length; i++) {
    out[i] = 0;
    const field = bx[i] * bx[i] + by[i] * by[i] + bz[i] * bz[i];
    if (mach[i] <= 1 || field === 0) continue;
    const product = ax[i] * bx[i] + ay[i] * by[i] + az[i] * bz[i];
    const normal = ax[i] * ax[i] + ay[i] * ay[i] + az[i] * az[i];
    out[i] = Math.acos(Math.min(1, Math.abs(product) / Math.sqrt(normal * field)));
  }
};

/** In radians; undefined where it is to play no part. `field` has the components, or the strength alone. */
export function obliquity(scope: Scope, field: readonly Term[], isFieldGiven: boolean): Term | undefined {
  const text = given(scope, 'obliquity');
  if (text?.toLowerCase() === 'none') return undefined;
  if (text !== undefined)
    return flagTerm(scope, text, { flag: '--obliquity', dimension: DIMENSIONS.angle, example: '60deg' });
  const angle = storedAs(scope, STORED.obliquity, 1);
  const normal = storedAs(scope, STORED.normal, 3);
  const noted = (term: Term, how: string): Term => {
    const message = `The shock's obliquity is ${how}; --obliquity sets it, and "--obliquity none" leaves it out.`;
    return assuming(term, { topic: 'obliquity', message });
  };
  // A stored angle belongs to the stored field.
  if (normal && field.length === 3 && (isFieldGiven || !angle)) {
    const components = [0, 1, 2].map((axis) => storedNumbers(scope, normal, axis));
    const term = applied(angleBetween, [scope.field('mach_number'), ...components, ...field]);
    return noted(term, `the angle between ${normal.name} and the field`);
  }
  if (!angle) return undefined;
  return noted(
    storedNumbers(scope, angle),
    `read from ${angle.name}${hasDimension(angle, DIMENSIONS.angle) ? '' : ', in radians'}`,
  );
}

export function shockThickness(scope: Scope): Term {
  const text = given(scope, 'shockThickness');
  if (text === undefined) {
    const message = 'The layer of shocked particles is taken to be one support thick; --shock-thickness sets it.';
    return assuming(inCgs(scope.field('support')), { topic: 'shock-thickness', message });
  }
  return flagTerm(scope, text, {
    flag: '--shock-thickness',
    dimension: DIMENSIONS.length,
    example: '20kpc or 2*support',
    range: { holds: (cm) => cm > 0, text: 'above 0' },
    bare: scope.column('position', 0).unit,
  });
}

declarePortable('lib/emission/radio/inputs', { angleBetween });
