// The magnitudes of a simple stellar population of one solar mass at birth, on a grid of ages and metallicities.
import { InputError, UsageError } from '../../core/errors.js';
import { didYouMean } from '../../core/suggest.js';

export interface PhotometricBand {
  /** The name of the unit in which its luminosities are shown. */
  readonly unit: string;
  /** Absolute magnitudes, with the age running fastest. */
  readonly magnitudes: Float64Array;
  /** Why it cannot be used, if it has a gap. The table's other bands can still be used. */
  readonly fault?: string;
}

export interface PopulationTable {
  /** The file's name without its folder. */
  readonly name: string;
  /** log₁₀ of the ages in years, and of the mass fractions of metals; both ascending. */
  readonly logAges: Float64Array;
  readonly logMetallicities: Float64Array;
  readonly bands: ReadonlyMap<string, PhotometricBand>;
}

export function bandOf({ name, bands }: PopulationTable, band: string): PhotometricBand {
  const found = bands.get(band);
  if (found?.fault) throw new InputError(found.fault);
  if (found) return found;
  const known = [...bands.keys()];
  throw new UsageError(
    `${name} has no band "${band}"; it has ${known.join(', ')}.${didYouMean(band, known) || ' Give another --ssp-table.'}`,
  );
}

/** The magnitude at two places from `placeAmong`, bilinear in a grid whose rows hold `ages` values. */
export function magnitudeAt(grid: Float64Array, ages: number, age: number, metallicity: number): number {
  if (Number.isNaN(age + metallicity)) return NaN;
  const column = Math.min(age | 0, ages - 2);
  const row = metallicity | 0;
  const x = age - column;
  const y = metallicity - row;
  const at = row * ages + column;
  const poorer = grid[at] + x * (grid[at + 1] - grid[at]);
  if (y === 0) return poorer;
  return poorer + y * (grid[at + ages] + x * (grid[at + ages + 1] - grid[at + ages]) - poorer);
}

export const LN_LIGHT_PER_MAGNITUDE = -0.4 * Math.LN10;

/** The least and greatest value that an axis covers, with a margin for the rounding of units and of float32. */
export function coveredBy(logarithms: Float64Array): [least: number, most: number] {
  return [10 ** logarithms[0] * (1 - 1e-6), 10 ** logarithms[logarithms.length - 1] * (1 + 1e-6)];
}
