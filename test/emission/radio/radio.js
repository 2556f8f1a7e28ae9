// Shocked gas for the tests of synchrotron emission.
import { ModelChoices } from '../../../dist/lib/emission/choices.js';
import { bindField } from '../../../dist/lib/fields/bind.js';
import { emission, Particles } from '../../../dist/lib/index.js';
import { massOf } from '../../support/grids.js';

const BOLTZMANN = 1.380649e-16;
export const [PROTON_MASS, GEV, KPC] = [1.67262192369e-24, 1.602176634e-3, 3.0856775814913673e21];
const UNITS = { position: 'cm', mass: 'g', velocity: 'cm/s', density: 'g/cm^3', temperature: 'K', magnetic_field: 'G' };
const FROM_ONE_GEV = { minErg: GEV, maxErg: Infinity };
export const [X, Y, Z] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export const pressureOf = (density, kelvin, hydrogen = 0.76) =>
  ((3 + 5 * hydrogen) * density * BOLTZMANN * kelvin) / (4 * PROTON_MASS);

/** By default one particle of 10⁶⁶ cm³ at the origin, in a shock of Mach 3. */
export function gas(columns = {}) {
  const all = { position: [0, 0, 0], mass: 1e38, support: 10 * KPC, density: 1e-28, temperature: 1e8, ...columns };
  const units = Object.fromEntries(Object.entries(UNITS).filter(([name]) => name in all || name === 'velocity'));
  return Particles.from(all, { units });
}

export const SHOCK = {
  quantity: 'synchrotron',
  frequency: '1.4 GHz',
  mach: 3,
  magneticField: '5 uG',
  width: '100 kpc',
  pixels: 16,
};

/** A field's value for each particle, in cgs, as seen along z. */
export async function valuesOf(source, name, options) {
  const view = { center: [0, 0, 0], bulkVelocity: [0, 0, 0], periods: [0, 0, 0], polarAxes: [X, Y, Z], toObserver: Z };
  const field = bindField(source, name, { ...view, models: new ModelChoices(options) });
  for await (const chunk of source.chunks(field.columns)) return field.evaluate(chunk);
}

/** In erg/s/Hz. */
export const luminosityOf = (map) => massOf(map) * (map.axes[0].unit === 'kpc' ? KPC : NaN) ** map.axes.length;

export function electronsOf(mach, pressure, { model = 'kr13', range = FROM_ONE_GEV, ...conditions } = {}) {
  const energy = 0.01 * emission.cosmicRayEnergyRatio(model, mach, conditions) * 1.5 * pressure;
  return emission.powerLawElectrons(energy, emission.electronSlope(mach), range);
}
