// The options of starlight.
import { UsageError } from '../../core/errors.js';
import type { Scope } from '../../fields/definition.js';
import type { ModelOption } from '../../fields/field.js';
import { MissingInput } from '../../fields/missing.js';
import { numbersOf } from '../../core/options/values.js';
import { given } from '../light.js';
import { inputOption } from '../option-kinds.js';
import { bandOf, type Band, type PopulationTable } from './population.js';
import { readPopulationTable } from './read-table.js';

export interface StarlightOptions {
  /** The path of a table of simple stellar populations: CMD's, or plain columns of ages, metallicities and magnitudes. */
  sspTable?: string;
  /** Added to the table's magnitudes: one number for all bands, or as in "VIS=0.5,V=0.1". */
  magnitudeOffset?: number | string;
  /** The age at which stars shine, such as "5 Gyr" or "age - 1 Gyr". Below 0 they are unborn. Default: their own. */
  stellarAge?: string;
  /** Their mass fraction of metals: a constant or an expression. Default: their own. */
  stellarMetallicity?: number | string;
}

/** It is read when first asked for, even by a draft: its bands decide which fields there are, and in what units. */
export const SSP_TABLE: ModelOption<() => PopulationTable> = {
  name: 'sspTable',
  parse(path, flag) {
    if (typeof path !== 'string' || !path || path.includes('\0')) {
      throw new UsageError(`${flag} takes the path of a file; got ${JSON.stringify(path)}.`);
    }
    let table: PopulationTable | undefined;
    return () => (table ??= readPopulationTable(path));
  },
};

/** One for all bands, or by band. */
const OFFSET: ModelOption<number | ReadonlyMap<string, number>> = {
  name: 'magnitudeOffset',
  parse(value, flag) {
    const offsetIn = (text: unknown): number => {
      const [offset] = numbersOf(text as number, flag, 1);
      if (Math.abs(offset) <= 100) return offset;
      throw new UsageError(`${flag} must lie between -100 and 100; got ${offset}.`);
    };
    if (typeof value !== 'string' || !value.includes('=')) return offsetIn(value);
    const pairs = value.split(',').map((item) => item.split('=').map((part) => part.trim()));
    const offsets = new Map(pairs.map(([band, text = '']) => [band, offsetIn(text)]));
    if (offsets.size === pairs.length && pairs.every(({ length }) => length === 2)) return offsets;
    throw new UsageError(`${flag} takes a number, or each band once as in VIS=0.5,V=0.1; got "${value}".`);
  },
};

export const STELLAR_AGE = inputOption('stellarAge');
export const STELLAR_METALLICITY = inputOption('stellarMetallicity');

export const STARLIGHT_OPTIONS = [SSP_TABLE, OFFSET, STELLAR_AGE, STELLAR_METALLICITY];

type Chooser = Pick<Scope, 'context'>;

export function givenTable(scope: Chooser): PopulationTable {
  const table = given(scope, SSP_TABLE);
  if (table) return table();
  throw new MissingInput(
    'needs --ssp-table',
    'Give a table of stellar populations, such as the single-burst ones from http://stev.oapd.inaf.it/cmd.',
  );
}

/** A band of the table, with the user's offset. */
export function givenBand(scope: Chooser, name: string): Band {
  const table = givenTable(scope);
  const band = bandOf(table, name);
  const offsets = given(scope, OFFSET) ?? 0;
  if (typeof offsets !== 'number') for (const other of offsets.keys()) bandOf(table, other);
  const offset = typeof offsets === 'number' ? offsets : (offsets.get(name) ?? 0);
  return { ...band, magnitudes: band.magnitudes.map((magnitude) => magnitude + offset) };
}
