// The flags of `sphmap disc` that say what it writes.
import { extname } from 'node:path';
import * as option from '../../core/options/kinds.js';
import { without } from '../../core/options/table.js';
import { WRITE_DISC } from '../../output/options.js';
import { FIGURE } from '../../plot/page.js';

export const SERIES_FILE = {
  series: option.destination('The table against time. Default for several snapshots: OUTPUT_series.csv'),
};

export const PICTURE = { panels: WRITE_DISC.panels, ...without(FIGURE, 'bare') };

/** "out/disc.h5" gives "out/disc_series.csv". */
export function seriesPath(
  { outputs: [first] }: { outputs: readonly string[] },
  { series }: { series?: string },
  count: number,
): string | undefined {
  return series ?? (count > 1 ? `${first.slice(0, first.length - extname(first).length)}_series.csv` : undefined);
}
