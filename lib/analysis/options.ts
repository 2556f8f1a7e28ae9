// The rows that the option tables of several analyses share.
import * as option from '../core/options/kinds.js';
import type { TableOf, Option } from '../core/options/table.js';
import { splitItems, type List } from '../core/options/values.js';
import { SCENE, type SceneOptions } from '../scene/options.js';
import { TYPE_NAMES } from '../snapshots/format.js';
import { MOST_BINS } from './binning/bins.js';

export const CODE_UNITS = option.toggle('Leave lengths and values as they are stored');

/** What the shell offers for the weight of a mean. */
export const MEAN_WEIGHTS = ['mass', 'volume', 'none'];

/** How many azimuths an edge-on grid averages. */
export const DEFAULT_AZIMUTHS = 64;

export function binCount(describe: string): Option<number> {
  return option.whole(describe, 1, MOST_BINS);
}

/** From one to `most` words, with commas between them or given one by one. */
export function wordList(describe: string, most: number): Option<string[]> {
  const parse = (given: unknown, flag: string): string[] => {
    const words = splitItems(given as List<string>, flag, 1, most);
    return option
      .texts('')
      .parse(words, flag)
      .map((word) => word.trim());
  };
  return { ...option.custom('text', describe, parse), joiner: ',' };
}

/** One type of particles, or several. An item may itself name several, as "gas,stars" does. */
export function typeList(describe: string): Option<string[]> {
  return { ...option.texts(describe, TYPE_NAMES), form: 'text', joiner: ',' };
}

/** For the analyses that take particles as points. */
export interface PointSceneOptions extends SceneOptions {
  /** Leaves results in the units in which they are stored. */
  codeUnits?: boolean;
}

export const POINT_SCENE = { ...SCENE, codeUnits: CODE_UNITS } satisfies TableOf<PointSceneOptions>;
