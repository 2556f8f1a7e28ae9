// The columns whose names have a fixed meaning; source.ts says what each holds.
import type { TypedArray } from '../../threads/shared.js';
import { combineDimensions, DIMENSIONS, type Dimension } from '../units/dimension.js';

export const GRACKLE_SPECIES = ['HI', 'HII', 'HM', 'HeI', 'HeII', 'HeIII', 'H2I', 'H2II', 'DI', 'DII', 'HDI'] as const;

const { none, mass, length, specificEnergy } = DIMENSIONS;

const PURE_COLUMNS = [
  'electron_abundance',
  'hydrogen_fraction',
  'helium_fraction',
  'mean_molecular_weight',
  'dust_fraction',
  'dust_to_gas',
  'H2_per_hydrogen',
  'X_e',
  ...GRACKLE_SPECIES.map((species) => `X_${species}` as const),
] as const;

/** What codes call the size of a kernel. */
export const SMOOTHING_LENGTH = /^(support|h|hsml|smoothing_?lengths?)$/i;

interface Space {
  readonly dimensions: 2 | 3;
}

/** Density and pressure are per area in a 2D run. */
export function perVolume(dimension: Dimension, { dimensions }: Space): Dimension {
  return combineDimensions(dimension, length, -dimensions);
}

const DIMENSION_BY_COLUMN = {
  position: length,
  support: length,
  velocity: DIMENSIONS.velocity,
  mass,
  mixture_mass: mass,
  initial_mass: mass,
  internal_energy: specificEnergy,
  potential: specificEnergy,
  temperature: DIMENSIONS.temperature,
  magnetic_field: DIMENSIONS.magneticField,
  star_formation_rate: DIMENSIONS.massRate,
  grain_size: length,
  grain_density: DIMENSIONS.density,
  time_step: DIMENSIONS.time,
  cooling_rate: { length: 2, time: -3 },
};

/** The columns that are an amount per volume, with the dimension of that amount. */
const PER_VOLUME_COLUMNS = { density: mass, birth_density: mass, pressure: DIMENSIONS.energy };

type FloatColumnName =
  keyof typeof DIMENSION_BY_COLUMN | keyof typeof PER_VOLUME_COLUMNS | (typeof PURE_COLUMNS)[number];

/** The array type of a column: every standard column but `id` holds floats. */
export type ColumnNamed<Name extends string> = Name extends FloatColumnName ? Float32Array | Float64Array : TypedArray;

function tableFor(space: Space): ReadonlyMap<string, Dimension> {
  const table = new Map<string, Dimension>(Object.entries(DIMENSION_BY_COLUMN));
  for (const [name, amount] of Object.entries(PER_VOLUME_COLUMNS)) table.set(name, perVolume(amount, space));
  for (const name of ['id', ...PURE_COLUMNS]) table.set(name, none);
  return table;
}

const TABLES = { 2: tableFor({ dimensions: 2 }), 3: tableFor({ dimensions: 3 }) };

/** The dimension of a standard column; undefined for any other name. */
export function standardDimension(name: string, { dimensions }: Space): Dimension | undefined {
  return TABLES[dimensions].get(name);
}
