import { byName } from '../units/option-kinds.js';
import { partial } from '../../threads/portable.js';
import { UsageError } from '../core/errors.js';
import { pointOf } from '../geometry/coordinates.js';
import { Region } from '../geometry/regions/region.js';
import { FILE_AXES, ORIGIN, type Box, type Vector } from '../geometry/vector.js';
import { describeSource } from '../particles/read.js';
import type { Assumption, Chunk, Source } from '../particles/source.js';
import { DIMENSIONS } from '../units/dimension.js';
import { parseUnit } from '../units/parse.js';
import { customaryUnit, unitInSystem } from '../units/system.js';
import type { Unit } from '../units/unit.js';
import { VECTORS } from './catalogue/coordinates.js';
import type { Scope } from './definition.js';
import type { BoundField, FieldContext } from './field.js';
import { maskOf, valuesOf } from './graph.js';
import { MissingInput } from './missing.js';
import { boxWithin } from './selection/limits.js';
import type { BoundRegion } from './selection/region-terms.js';
import { Resolver } from './resolver.js';
import { kindOf } from './scaling.js';
import { withoutKindNotes } from './stored.js';
import { hasDimension, inBaseUnits, nodeOf, type Term } from './term.js';
import * as option from '../core/options/kinds.js';
import { parseOptions } from '../core/options/table.js';

/** A condition made ready for one source. */
export interface BoundSelection {
  readonly columns: readonly string[];
  readonly assumptions: readonly Assumption[];
  readonly usesCenter: boolean;
  readonly usesPole: boolean;
  /**
   * In stored units. It holds the centre of each particle that meets the condition, or a periodic copy of that. So
   * it cannot be intersected with another box; the rows that the two give can.
   */
  readonly within?: Box;
  /** 1 for each particle that meets the condition, else 0. */
  evaluate(chunk: Chunk): Uint8Array;
}

/** Runs `make`, and names the text and the source in the message for a missing input. */
function explained<T>(source: Source, text: string, make: () => T): T {
  if (typeof text !== 'string' || !text.trim()) {
    throw new UsageError(
      'Expected the name of a field or an expression, and got none. "sphmap fields" lists the names.',
    );
  }
  try {
    return make();
  } catch (error) {
    if (!(error instanceof MissingInput)) throw error;
    throw new MissingInput(error.reason, error.remedy, error.column, `In ${describeSource(source)}, "${text}"`);
  }
}

/** In cgs, and with no audits of its own. */
function summand(term: Term): Term {
  return { ...inBaseUnits(term), audits: [] };
}

function bound(name: string, term: Term): BoundField {
  const result = term.stored ? term : inBaseUnits(term);
  const { unit, signed, assumptions, usesCenter, usesPole } = result;
  const node = nodeOf(result);
  return {
    name,
    kind: kindOf(term.scaling),
    unit,
    asStored: term.stored,
    signed,
    columns: node.columns,
    assumptions,
    usesCenter,
    usesPole,
    audits: term.audits.map((audit) => ({ ...audit, sums: audit.sums.map((sum) => bound(name, summand(sum))) })),
    node,
    evaluate: partial(valuesOf, node),
  };
}

/** A product of velocities has the dimension of an energy per mass, but nobody gives it in erg/g. */
function squaredSpeedUnit(term: Term, { operands, source }: Resolver): Unit | undefined {
  const { length, velocity, specificEnergy } = DIMENSIONS;
  const isOfSpeeds =
    operands.some((operand) => hasDimension(operand, velocity)) &&
    !operands.some((operand) => hasDimension(operand, specificEnergy));
  if (!isOfSpeeds || !hasDimension(term, specificEnergy) || !source.simulation.units) return undefined;
  return customaryUnit(velocity, unitInSystem(source.simulation.units, length)).pow(2);
}

/** A named field, a stored column (`name[2]` for a component) or an expression. */
export function bindField(source: Source, text: string, context: FieldContext): BoundField {
  const resolver = new Resolver(source, context);
  const term = explained(source, text, () => resolver.resolve(text));
  const definition = resolver.definitionOf(text.trim());
  return {
    ...bound(text, term),
    preferredUnit: squaredSpeedUnit(term, resolver),
    ...(definition?.prefersUnit && { preferredUnit: parseUnit(definition.unit) }),
    ...(definition?.unitFor && { preferredUnit: parseUnit(definition.unitFor(resolver)) }),
    ...(definition?.pathUnit && { pathUnit: parseUnit(definition.pathUnit) }),
    ...(definition?.radiation
      ? { radiation: definition.radiation(resolver) }
      : { modelRedshift: resolver.modelRedshift() }),
  };
}

/** Terms that no text names, each under its key. `purpose` names them all in an error. */
export function bindTerms(
  source: Source,
  purpose: string,
  context: FieldContext,
  make: (scope: Scope) => Readonly<Record<string, Term>>,
): BoundField[] {
  const terms = explained(source, purpose, () => make(new Resolver(source, context)));
  return Object.entries(terms).map(([name, term]) => bound(name, term));
}

/** A condition such as "temperature > 1e6 K and r < 500 kpc". */
export function bindSelection(source: Source, text: string, context: FieldContext): BoundSelection {
  if ((text as unknown) instanceof Region) {
    throw new UsageError('select takes a text. Give regions.expressionOf(region), or use particles.filter(region).');
  }
  const resolver = new Resolver(source, context);
  const term = explained(source, text, () => resolver.condition(text));
  const { usesCenter, usesPole } = term;
  const assumptions = withoutKindNotes(term.assumptions);
  const node = nodeOf(term);
  const evaluate = partial(maskOf, node);
  return {
    columns: node.columns,
    assumptions,
    usesCenter,
    usesPole,
    within: boxWithin(context, term.limits),
    evaluate,
  };
}

/** An expression of regions alone, such as "sphere(500 kpc) and not cube(100 kpc)", as one region. */
export function bindRegion(source: Source, text: string, context: FieldContext): BoundRegion {
  return explained(source, text, () => new Resolver(source, context).region(text));
}

const REGION_CENTER = {
  center: option.custom('script', '', (given) => pointOf(given as ArrayLike<number>, 'The centre', 3) as Vector),
  radii: byName<number>('number', '{ R200c: 850 }'),
};

/**
 * In the source's stored units, about the file's origin. The text's coordinates count from `center`, as stored. `radii`
 * are a halo's, in kpc.
 */
export function regionOf(
  text: string,
  source: Source,
  options: { center?: ArrayLike<number>; radii?: Readonly<Record<string, number>> } = {},
): Region {
  const { center = ORIGIN, radii } = parseOptions(REGION_CENTER, options);
  if (!source?.columns) throw new UsageError("Expected particles, such as snapshot.type('gas'), for their units.");
  const still = { bulkVelocity: ORIGIN, polarAxes: FILE_AXES, toObserver: undefined, periods: ORIGIN };
  return bindRegion(source, text, { ...still, center, radii, centerGiven: Boolean(options.center) }).region;
}

/** The components of a vector along the file's axes, in one unit; undefined if `name` is not a vector's. */
export function bindVector(
  source: Source,
  name: string,
  context: FieldContext,
): [BoundField, BoundField, BoundField] | undefined {
  const stored = source.columns.get(name);
  if (stored ? stored.components !== 3 : !VECTORS.has(name)) return undefined;
  const resolver = new Resolver(source, context);
  const isDerived = !stored || name === 'velocity' || name === 'magnetic_field';
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const component = (isDerived && VECTORS.get(name)?.[axis]) || `${name}[${axis}]`;
    const term = explained(source, name, () => resolver.resolve(component));
    return bound(component, { ...term, signed: true });
  });
  return [x, y, z];
}
