// The options of `indexSnapshot`.
import * as option from '../../core/options/kinds.js';
import { without, type TableOf } from '../../core/options/table.js';
import { WARNINGS } from '../../core/warnings.js';
import { WORK, type WorkOptions } from '../../core/work.js';
import { OPEN, type OpenOptions } from '../options.js';

/** The options of `indexSnapshot`. Give those of `openSnapshot` as later jobs will. */
export interface IndexOptions extends Omit<OpenOptions, 'estimateSupports'>, WorkOptions {
  /** "full" also stores the SHA-256 of each file, for jobs that ask for it. Default: "auto". */
  readonly hash?: 'auto' | 'full';
}

export const INDEX = {
  indexFolder: option.destination("Where to store the index. Default: $SPHMAP_INDEX_FOLDER, or else the user's cache"),
  hash: option.choice('auto (default), or full: also store the SHA-256 that jobs with --hash full need', [
    'auto',
    'full',
  ]),
};

/** An index holds the stored supports, whatever a later job does with them. */
export const OPEN_TO_INDEX = without(OPEN, 'estimateSupports', 'indexFolder');

export const INDEXING = { ...INDEX, ...OPEN_TO_INDEX, ...WORK, ...WARNINGS } satisfies TableOf<IndexOptions>;
