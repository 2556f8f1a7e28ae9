// Standard columns that take more than a new name.
import { PROTON_MASS } from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { component, computed, sizeOf, type InputColumns } from '../derived.js';
import type { DerivedColumn, Header, StoredColumn, StoredUnit } from '../format.js';
import type { Evidence } from './evidence.js';

/** Makes columns from those that a type has so far, stored or standard; none where an input is missing. */
export type ColumnRule = (
  columns: ReadonlyMap<string, StoredColumn>,
  header: Header,
  evidence: Evidence,
) => DerivedColumn[];

const PURE: StoredUnit = { dimension: DIMENSIONS.none };

/** GFM_Metals starts with hydrogen and helium. */
export const tngElements: ColumnRule = (columns) => {
  const metals = columns.get('GFM_Metals');
  if (!metals || metals.components < 2) return [];
  return ['hydrogen_fraction', 'helium_fraction'].map((name, index) => component(name, metals, index, PURE));
};

/** Magneticum's Metallicity holds the masses of helium and of the metals. The rest of a particle is hydrogen. */
export const magneticumElements: ColumnRule = (columns) => {
  const masses = columns.get('Metallicity');
  if (!masses || masses.components < 11 || !columns.has('mass') || !columns.has('density')) return [];
  const width = masses.components;
  const needs = [masses.name, 'mass'];
  const hydrogen = ([rows, mass]: InputColumns, i: number): number => {
    let others = 0;
    for (let k = i * width; k < (i + 1) * width; k++) others += rows[k];
    return 1 - others / mass[i];
  };
  return [
    computed('hydrogen_fraction', PURE, needs, hydrogen),
    computed('helium_fraction', PURE, needs, ([rows, mass], i) => rows[i * width] / mass[i]),
  ];
};

/** GFM_CoolingRate is (heating − cooling)/n_H², in erg cm³/s. */
export const arepoCoolingRate: ColumnRule = (columns, header) => {
  const needs = ['GFM_CoolingRate', 'hydrogen_fraction', 'density'];
  if (columns.has('cooling_rate') || !needs.every((name) => columns.has(name))) return [];
  const factor = sizeOf(columns.get('density'), header) / PROTON_MASS ** 2;
  const unit = { fixed: parseUnit('erg/g/s') };
  return [computed('cooling_rate', unit, needs, ([net, X, rho], i) => -net[i] * X[i] ** 2 * rho[i] * factor)];
};

/** n_e/n_H from SWIFT's electron densities; or, where the hydrogen is not stored, the electrons per nucleon. */
export const electronsFromDensity: ColumnRule = (columns, header) => {
  const needs = ['ElectronNumberDensities', 'hydrogen_fraction', 'density'];
  const [electrons, hydrogen, density] = needs.map((name) => columns.get(name));
  const factor = (sizeOf(electrons, header) * PROTON_MASS) / sizeOf(density, header);
  if (!(factor > 0)) return [];
  if (!hydrogen) return [computed('X_e', PURE, [needs[0], 'density'], ([ne, rho], i) => (factor * ne[i]) / rho[i])];
  return [computed('electron_abundance', PURE, needs, ([ne, X, rho], i) => (factor * ne[i]) / (X[i] * rho[i]))];
};
