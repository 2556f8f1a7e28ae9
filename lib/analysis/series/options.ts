// The options of a series.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { without, type Parsed, type TableOf } from '../../core/options/table.js';
import { splitItems, type List } from '../../core/options/values.js';
import { SET_STATISTICS, statisticList } from '../../fields/statistic.js';
import { isId } from '../../particles/id-set.js';
import { SCENE, type SceneOptions } from '../../scene/options.js';
import { MEAN_WEIGHTS, typeList } from '../options.js';

/** The options of `series`. */
export interface SeriesOptions extends Omit<SceneOptions, 'members'> {
  /** Only these types, as in "gas,stars". Default: all. */
  type?: string | readonly string[];
  /** Further fields. Amounts and densities are added up, and intensive fields averaged. */
  quantity?: string | readonly string[];
  /** For all of those that have none of their own, as "density:max" has: sum, mean, dispersion, min, max, median, p16, … */
  statistic?: string | readonly string[];
  /** In place of the totals, each field of these particles: IDs, or as in "12@gas". Give an ID above 2⁵³ as text. */
  track?: List<number | string>;
  /** The field that weights means, or "none" for equal weights. Default: mass. */
  weight?: string;
  /** For the further fields: one for all, or one each. */
  unit?: string | readonly string[];
  /** Leaves times and values as they are stored. */
  codeUnits?: boolean;
}

const MOST_TRACKED = 64;

/** An item of --track. */
export function parseTracked(text: string): { id: bigint; type?: string } {
  const [, id, type] = /^(-?\d{1,20})(?:@([\w-]+))?$/.exec(text) ?? [];
  if (id && isId(BigInt(id))) return { id: BigInt(id), type };
  throw new UsageError(`--track takes IDs, as in 12,40, or with their types, as in 12@gas,1@sinks; got "${text}".`);
}

function parseTrack(given: unknown, flag: string): string[] {
  const items = splitItems(given as List<number | string>, flag, 1, MOST_TRACKED);
  const rounded = items.find((item) => typeof item === 'number' && Math.abs(item) > Number.MAX_SAFE_INTEGER);
  if (rounded) throw new UsageError(`${flag} needs all the digits of the ID ${rounded}. Give it as text.`);
  const texts = items.map((item) => String(item).trim().toLowerCase());
  texts.forEach(parseTracked);
  return texts;
}

export const TOTALS = {
  quantity: {
    ...option.texts(
      'Further fields, with a statistic as in density:max; else amounts and densities are added up, and others averaged',
    ),
    alias: 'q',
  },
  statistic: statisticList('sum, mean, dispersion, min, max, median, p16, …: for each field of -q', SET_STATISTICS),
  track: {
    ...option.custom(
      'text',
      'ID,ID@TYPE,…: in place of totals, a column for each field of -q (default: x,y,z) and particle',
      parseTrack,
    ),
    joiner: ',',
  },
  weight: option.text('The field that weights means, or none. Default: mass', MEAN_WEIGHTS),
  unit: option.texts('The unit of the fields of -q; for several, one each'),
  type: typeList('Only these types, as in gas,stars. Default: all'),
  select: SCENE.select,
  codeUnits: option.toggle('Leave times and values as they are stored'),
};

export const SERIES = { ...without(SCENE, 'members'), ...TOTALS } satisfies TableOf<SeriesOptions>;

export type ParsedSeries = Parsed<typeof SERIES>;
