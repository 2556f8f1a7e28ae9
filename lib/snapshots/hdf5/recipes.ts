// Standard columns that take more than a new name.
import { asNumbers } from '../../particles/read.js';
import type { Column } from '../../particles/source.js';
import { PROTON_MASS } from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { repeating } from '../derived.js';
import type { DerivedColumn, Header, StoredColumn, StoredUnit } from '../format.js';
import { properUnit } from '../simulation.js';

/** Makes columns from those that a type has so far, stored or standard; none where an input is missing. */
export type Recipe = (columns: ReadonlyMap<string, StoredColumn>, header: Header) => DerivedColumn[];

const PURE: StoredUnit = { dimension: DIMENSIONS.none };

/** A Voronoi cell's support, in radii of the sphere of its volume: about 16 cells overlap at each point. */
const CELL_RADII = 2.5;

/** The proper size in cgs of a stored 1; NaN where that is not known. */
export function sizeOf(column: StoredColumn | undefined, header: Header): number {
  return column?.unit ? properUnit(column.unit, header).inCgs() : NaN;
}

type Values = readonly ArrayLike<number>[];

export function computed(
  name: string,
  unit: StoredUnit | undefined,
  needs: readonly string[],
  value: (inputs: Values, i: number) => number,
): DerivedColumn {
  const compute = (columns: readonly Column[], count: number): Column => {
    const [inputs, values] = [columns.map(asNumbers), new Float64Array(count)];
    for (let i = 0; i < count; i++) values[i] = value(inputs, i);
    return values;
  };
  return { name, components: 1, unit, needs, compute };
}

/** One of the numbers in each row of a stored column. */
export function component(name: string, column: StoredColumn, index: number, unit = column.unit): DerivedColumn {
  const { components } = column;
  const values = computed(name, unit, [column.name], ([rows], i) => rows[i * components + index]);
  return repeating(values, index);
}

export const cellSupport: Recipe = (columns, header) => {
  const [position, mass, density] = ['position', 'mass', 'density'].map((name) => columns.get(name));
  if (columns.has('support') || !mass || !density) return [];
  const { dimensions } = header;
  const volumeUnit = sizeOf(mass, header) / sizeOf(density, header) / sizeOf(position, header) ** dimensions;
  const perBall = volumeUnit / (dimensions === 3 ? (4 * Math.PI) / 3 : Math.PI);
  const root = dimensions === 3 ? Math.cbrt : Math.sqrt;
  const support = computed('support', position?.unit, ['mass', 'density'], ([m, rho], i) => {
    return CELL_RADII * root((perBall * m[i]) / rho[i]);
  });
  const message =
    `Voronoi cells have no kernel, so each is spread over ${CELL_RADII} times the radius of a sphere of its volume; ` +
    '--kernel sets the shape.';
  return [{ ...support, assumptions: [{ topic: 'supports', message }] }];
};

/** GFM_Metals starts with hydrogen and helium. */
export const tngElements: Recipe = (columns) => {
  const metals = columns.get('GFM_Metals');
  if (!metals || metals.components < 2) return [];
  return ['hydrogen_fraction', 'helium_fraction'].map((name, index) => component(name, metals, index, PURE));
};

/** Where GIZMO follows the elements, Metallicity starts with all metals together and then helium. */
export const gizmoElements: Recipe = (columns) => {
  const metals = columns.get('Metallicity');
  if (!metals || metals.components < 11) return [];
  const width = metals.components;
  return [
    computed('hydrogen_fraction', PURE, [metals.name], ([rows], i) => 1 - rows[i * width] - rows[i * width + 1]),
    component('helium_fraction', metals, 1, PURE),
  ];
};

/** Magneticum's Metallicity holds the masses of helium and of the metals. The rest of a particle is hydrogen. */
export const magneticumElements: Recipe = (columns) => {
  const masses = columns.get('Metallicity');
  if (!masses || masses.components < 11 || !columns.has('mass') || !columns.has('density')) return [];
  const [width, needs] = [masses.components, [masses.name, 'mass']];
  const hydrogen = ([rows, mass]: Values, i: number): number => {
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
export const arepoCoolingRate: Recipe = (columns, header) => {
  const needs = ['GFM_CoolingRate', 'hydrogen_fraction', 'density'];
  if (columns.has('cooling_rate') || !needs.every((name) => columns.has(name))) return [];
  const factor = sizeOf(columns.get('density'), header) / PROTON_MASS ** 2;
  const unit = { fixed: parseUnit('erg/g/s') };
  return [computed('cooling_rate', unit, needs, ([net, X, rho], i) => -net[i] * X[i] ** 2 * rho[i] * factor)];
};

/** n_e/n_H from SWIFT's electron densities. */
export const electronsFromDensity: Recipe = (columns, header) => {
  const needs = ['ElectronNumberDensities', 'hydrogen_fraction', 'density'];
  const [electrons, hydrogen, density] = needs.map((name) => columns.get(name));
  const factor = (sizeOf(electrons, header) * PROTON_MASS) / sizeOf(density, header);
  if (!hydrogen || !(factor > 0)) return [];
  return [computed('electron_abundance', PURE, needs, ([ne, X, rho], i) => (factor * ne[i]) / (X[i] * rho[i]))];
};
