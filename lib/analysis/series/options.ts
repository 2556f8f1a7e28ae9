// The options of a series.
import * as option from '../../core/options/kinds.js';
import { without, type Parsed, type TableOf } from '../../core/options/table.js';
import { SCENE, type SceneOptions } from '../../scene/options.js';
import { MEAN_WEIGHTS, typeList } from '../options.js';

/** The options of `series`. */
export interface SeriesOptions extends Omit<SceneOptions, 'members'> {
  /** Only these types, as in "gas,stars". Default: all. */
  type?: string | readonly string[];
  /** Further fields. Amounts and densities are added up, and intensive fields averaged. */
  quantity?: string | readonly string[];
  /** The field that weights means, or "none" for equal weights. Default: mass. */
  weight?: string;
  /** For the further fields: one for all, or one each. */
  unit?: string | readonly string[];
  /** Leaves times and values as they are stored. */
  codeUnits?: boolean;
}

export const TOTALS = {
  quantity: {
    ...option.texts('Further fields: amounts and densities are added up, and intensive fields averaged'),
    alias: 'q',
  },
  weight: option.text('The field that weights means, or none. Default: mass', MEAN_WEIGHTS),
  unit: option.texts('The unit of the fields of -q; for several, one each'),
  type: typeList('Only these types, as in gas,stars. Default: all'),
  select: SCENE.select,
  codeUnits: option.toggle('Leave times and values as they are stored'),
};

export const SERIES = { ...without(SCENE, 'members'), ...TOTALS } satisfies TableOf<SeriesOptions>;

export type ParsedSeries = Parsed<typeof SERIES>;
