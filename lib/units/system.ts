import { DIMENSIONS, sameDimension, type Dimension } from './dimension.js';
import { parseUnit } from './parse.js';
import { Unit, type Expansion } from './unit.js';

/** The base units of a simulation, in cgs. */
export interface UnitSystem {
  readonly centimetres: number;
  readonly grams: number;
  readonly centimetresPerSecond: number;
}

/** The unit that a system gives to a dimension; without a system, a code unit of unknown size. */
export function unitInSystem(system: UnitSystem | undefined, dimension: Dimension): Unit {
  if (!system) return Unit.code(dimension);
  const { mass = 0, length = 0, time = 0 } = dimension;
  const size = system.grams ** mass * system.centimetres ** (length + time) * system.centimetresPerSecond ** -time;
  return Unit.cgs(dimension).times(size);
}

/** From the largest scale down: the least size of a file's length unit, and the units customary there. */
const SCALES: readonly (readonly [least: string, units: readonly string[]])[] = [
  ['30 kpc', ['Mpc', 'Msun', 'Gyr', 'km/s', 'Msun/kpc^2', 'Msun/yr', 'Msun/yr/kpc^2', 'kpc km/s', 'uG']],
  ['30 pc', ['kpc', 'Msun', 'Gyr', 'km/s', 'Msun/kpc^2', 'Msun/yr', 'Msun/yr/kpc^2', 'kpc km/s', 'uG']],
  ['0.01 pc', ['pc', 'Msun', 'Myr', 'km/s', 'Msun/pc^2', 'Msun/yr', 'pc km/s', 'uG']],
  ['0.05 au', ['au', 'Msun', 'yr', 'km/s', 'Msun/yr', 'au km/s', 'G']],
  ['0.1 Rsun', ['Rsun', 'Msun', 'day', 'km/s', 'Msun/yr', 'G']],
  ['0.1 km', ['km', 'km/s', 'G']],
];

const NAMED_CGS = ['erg', 'erg/g', 'erg/s', 'erg/cm^3', 'erg/cm^2', 'erg/s/cm^3', 'erg/s/cm^2', 'G'];
const STARLIGHT = ['Lzero/pc^2', 'Lzero/pc^3', 'Msun/Lzero'];

/** The unit in which results of a dimension are given, for a simulation whose length unit is `lengthUnit`. */
export function customaryUnit(dimension: Dimension, lengthUnit: Unit): Unit {
  if (sameDimension(dimension, DIMENSIONS.none)) return Unit.one;
  if (!lengthUnit.isPhysical) return Unit.code(dimension);
  const [, names = []] = SCALES.find(([least]) => lengthUnit.inCgs() >= parseUnit(least).inCgs()) ?? [];
  const units = [...names, ...NAMED_CGS, ...STARLIGHT].map(parseUnit);
  return units.find((unit) => sameDimension(unit.dimension, dimension)) ?? Unit.cgs(dimension);
}

/** The customary unit for values that are stored in `unit`, with the factors of a and h that remain in that. */
export function shownUnit(unit: Unit, lengthUnit: Unit): Unit {
  return customaryUnit(unit.dimension, lengthUnit).keeping(unit, ['a', 'h']);
}

/** The unit that a user wants for a result that is labelled `label`, with the factor of h that no conversion removes. */
export function targetUnitFor(label: Unit, target: Unit, expansion: Expansion | undefined): Unit {
  return expansion?.keepsHubble ? target.without('h').times(parseUnit('h').pow(label.powerOf('h'))) : target;
}
