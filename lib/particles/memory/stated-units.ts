// The units of a caller's arrays.
import { UsageError } from '../../core/errors.js';
import { DIMENSIONS, sameDimension, tidyExponent, type Dimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { unitInSystem, type UnitSystem } from '../../units/system.js';
import { Unit, type Expansion } from '../../units/unit.js';
import type { ColumnInfo, Simulation, UnitScaling } from '../source.js';
import { standardDimension } from '../standard.js';
import type { Store } from './store.js';

type Units = Readonly<Record<string, string>>;
type Sized = Pick<ColumnInfo, 'unit' | 'scaling'>;

/** Ways to say that a length is proper, which leave no trace in the parsed unit. */
const SAID_PROPER = /\bp[kMG]pc\b|\ba(\^|\*\*)?0(?![.\d])/;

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

function scalingOf(unit: Unit): UnitScaling {
  const size = (scaleFactor: number, hubble: number): number => unit.inCgs({ scaleFactor, hubble });
  const [a, h] = [size(2, 1), size(1, 2)].map((doubled) => tidyExponent(Math.log2(doubled / size(1, 1))));
  return { a, h, comoving: a };
}

/** Where nothing else says how a column is comoving: as its lengths are, and a velocity is dx/dt. */
export function comovingPower(dimension: Dimension): number {
  return sameDimension(dimension, DIMENSIONS.velocity) ? 1 : dimension.time ? 0 : (dimension.length ?? 0);
}

/** `comoving` tells whether the positions were given so. If they were, all columns are taken to be as they should. */
function stated(unit: Unit, comoving: boolean, { cosmology }: Simulation): Sized {
  const scaling = scalingOf(unit);
  const proper = scaling.a || scaling.h ? Unit.cgs(unit.dimension).times(unit.inCgs(cosmology)) : unit;
  return {
    unit: proper,
    scaling: { ...scaling, comoving: scaling.a || (comoving ? 0 : comovingPower(unit.dimension)) },
  };
}

function named(name: string, text: string, comoving: boolean, simulation: Simulation): Sized {
  const unit = parseUnit(text);
  const inCgs = unit.to(Unit.cgs(standardDimension(name, simulation) ?? unit.dimension), simulation.cosmology);
  if (name === 'support' && inCgs !== simulation.units?.centimetres) {
    throw new UsageError('support must be in the unit of position. Convert it, and leave it out of units.');
  }
  return stated(unit, comoving, simulation);
}

/** The unit of a column, as `units` states or implies it. */
export function statedColumnUnit(name: string, units: Units, simulation: Simulation): Sized {
  const sized = impliedUnit(name, units, simulation);
  const isPlain = name === 'position' && sized.scaling?.a === 0 && !SAID_PROPER.test(units.position ?? '');
  return isPlain && sized.scaling ? { ...sized, scaling: { ...sized.scaling, unstated: true } } : sized;
}

function impliedUnit(name: string, units: Units, simulation: Simulation): Sized {
  const bases = [units.position ?? '', units.mass ?? '', units.velocity ?? ''].map((text) =>
    scalingOf(parseUnit(text)),
  );
  const comoving = bases[0].a !== 0;
  if (Object.hasOwn(units, name)) return named(name, units[name], comoving, simulation);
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

/** The unit of a column that joins others. */
export function unitLike(name: string, units: Units, { columns, simulation }: Store): Sized {
  const old = columns.get(name);
  const position = columns.get('position');
  if (Object.hasOwn(units, name)) {
    if (name !== 'position' && name !== 'support') return named(name, units[name], !!position?.scaling?.a, simulation);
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
