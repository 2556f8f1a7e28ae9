// The options of starlight.
import { UsageError } from '../../core/errors.js';
import { checked, expression, inputFile } from '../../units/option-kinds.js';
import type { TableOf } from '../../core/options/table.js';
import { parseNumbers } from '../../core/options/values.js';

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

/** One offset for all bands, or one for each band that is named. */
export function parseMagnitudeOffset(given: number | string, flag: string): number | ReadonlyMap<string, number> {
  const parseOffset = (text: number | string): number => {
    const [offset] = parseNumbers(text, flag, 1);
    if (Math.abs(offset) <= 100) return offset;
    throw new UsageError(`${flag} must lie between -100 and 100; got ${offset}.`);
  };
  if (typeof given !== 'string' || !given.includes('=')) return parseOffset(given);
  const pairs = given.split(',').map((item) => item.split('=').map((part) => part.trim()));
  const offsets = new Map(pairs.map(([band, text = '']) => [band, parseOffset(text)]));
  if (offsets.size === pairs.length && pairs.every(({ length }) => length === 2)) return offsets;
  throw new UsageError(`${flag} takes a number, or each band once as in VIS=0.5,V=0.1; got "${given}".`);
}

export const STARLIGHT = {
  sspTable: inputFile("A table of stellar populations: CMD's, or plain columns of age, Z and magnitudes"),
  magnitudeOffset: checked(
    "Added to the table's magnitudes: one number, or by band as in VIS=0.5",
    parseMagnitudeOffset,
  ),
  stellarAge: expression('The age at which stars shine: 5Gyr, or an expression. Default: their own'),
  stellarMetallicity: expression('Their mass fraction of metals: 0.0134, or an expression. Default: their own'),
} satisfies TableOf<StarlightOptions>;
