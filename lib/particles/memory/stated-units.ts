// The units of a caller's arrays.
import { UsageError } from '../../core/errors.js';
import { DIMENSIONS, sameDimension, type Dimension } from '../../units/dimension.js';
import { parseUnit, STATES_NO_A } from '../../units/parse.js';
import { unitInSystem, type UnitSystem } from '../../units/system.js';
import { Unit, type Expansion } from '../../units/unit.js';
import type { ColumnInfo, Simulation } from '../source.js';
import { standardDimension } from '../standard.js';
import type { Store } from './store.js';

type Units = Readonly<Record<string, string>>;
type ColumnUnit = Pick<ColumnInfo, 'unit' | 'scaling'>;

export function systemOf(units: Units, expansion: Expansion | undefined): UnitSystem | undefined {
  if (units.position === undefined && units.mass === undefined && units.velocity === undefined) return undefined;
  if (units.position === undefined || units.mass === undefined) {
    throw new UsageError("units must name both position and mass, as in { position: 'kpc', mass: 'Msun' }.");
  }
  const inCgs = (text: string, dimension: Dimension): number => parseUnit(text).to(Unit.cgs(dimension), expansion);
  return {
    centimetres: inCgs(units.position, DIMENSIONS.length),
    grams: inCgs(units.mass, DIMENSIONS.mass),
    centimetresPerSecond: inCgs(units.velocity ?? 'km/s', DIMENSIONS.velocity),
  };
}

/** The default power of a in a comoving column: one for each length in its unit. A velocity is dx/dt. */
export function comovingPower(dimension: Dimension): number {
  return sameDimension(dimension, DIMENSIONS.velocity) ? 1 : dimension.time ? 0 : (dimension.length ?? 0);
}

/** `comoving` tells whether the positions have a comoving unit. If so, every other unit is taken as it is given. */
function stated(unit: Unit, comoving: boolean, { cosmology }: Simulation): ColumnUnit {
  const { a, h } = unit.comovingParts();
  const proper = a || h ? Unit.cgs(unit.dimension).times(unit.inCgs(cosmology)) : unit;
  return { unit: proper, scaling: { a, h, comoving: a || (comoving ? 0 : comovingPower(unit.dimension)) } };
}

function parseColumnUnit(name: string, text: string, comoving: boolean, simulation: Simulation): ColumnUnit {
  const unit = parseUnit(text);
  const inCgs = unit.to(Unit.cgs(standardDimension(name, simulation) ?? unit.dimension), simulation.cosmology);
  if (name === 'support' && inCgs !== simulation.units?.centimetres) {
    throw new UsageError('support must be in the unit of position. Convert it, and leave it out of units.');
  }
  return stated(unit, comoving, simulation);
}

/** The unit of a column, as `units` states or implies it. */
export function statedColumnUnit(name: string, units: Units, simulation: Simulation): ColumnUnit {
  const implied = impliedUnit(name, units, simulation);
  const isPlain = name === 'position' && implied.scaling?.a === 0 && !STATES_NO_A.test(units.position ?? '');
  return isPlain && implied.scaling ? { ...implied, scaling: { ...implied.scaling, unstated: true } } : implied;
}

function impliedUnit(name: string, units: Units, simulation: Simulation): ColumnUnit {
  const bases = [units.position, units.mass, units.velocity].map((text = '') => parseUnit(text).comovingParts());
  const comoving = bases[0].a !== 0;
  if (Object.hasOwn(units, name)) return parseColumnUnit(name, units[name], comoving, simulation);
  const dimension = standardDimension(name, simulation);
  if (!dimension) return { unit: undefined };
  if (sameDimension(dimension, DIMENSIONS.none)) return { unit: Unit.one };
  if (simulation.units && dimension.time && units.velocity === undefined) {
    throw new UsageError(`The unit of ${name} is not known. Add it, or that of velocity, to units.`);
  }
  const { mass = 0, length = 0, time = 0 } = dimension;
  const power = (of: 'a' | 'h'): number =>
    bases[0][of] * (length + time) + bases[1][of] * mass - bases[2][of] * time + 0;
  const scaling = { a: power('a'), h: power('h'), comoving: comoving ? power('a') : comovingPower(dimension) };
  return { unit: unitInSystem(simulation.units, dimension), scaling };
}

/** The unit of a column that is added to existing particles. */
export function unitLike(name: string, units: Units, { columns, simulation }: Store): ColumnUnit {
  const old = columns.get(name);
  const position = columns.get('position');
  if (Object.hasOwn(units, name)) {
    if (name !== 'position' && name !== 'support')
      return parseColumnUnit(name, units[name], !!position?.scaling?.a, simulation);
    throw new UsageError(
      `${name} must be in the unit that the positions have now. Convert it, and leave it out of units.`,
    );
  }
  const like = old ?? (name === 'support' ? position : undefined);
  if (like) return { unit: like.unit, scaling: like.scaling };
  const dimension = standardDimension(name, simulation);
  if (dimension && simulation.units && (dimension.mass || dimension.length || dimension.time)) {
    throw new UsageError(
      `The unit of ${name} is not known. Give it, as in { units: { ${name}: '${Unit.cgs(dimension)}' } }.`,
    );
  }
  return statedColumnUnit(name, {}, simulation);
}
