import { APERTURE, APERTURE_TOTALS } from '../analysis/stacks/options.js';
import { UsageError } from '../core/errors.js';
import { TABLE_PAGE } from '../output/options.js';
import { SELECT, VIEW } from '../scene/options.js';
import type { Command } from './command.js';
import { BATCH, COMMON_GROUPS, RANDOM_VIEWS, TABLE_OUTPUT } from './flags.js';

/** It is always a batch, which recipes/halo-summaries.ts adds up. */
export const totals: Command = {
  name: 'totals',
  files: 'SNAPSHOT',
  describe:
    'Y500, X-ray luminosity, spectroscopic-like temperature and gas mass in an aperture, for each of many haloes',
  examples: [
    ['sphmap totals snapdir_067 --top 100 --band 0.5keV,2keV -o totals.csv -o totals.png', 'In spheres of R500c'],
    ['sphmap totals snapdir_067 --top 100 --aperture 0.15R500c,R500c -o excised.csv', 'Without the cores'],
  ],
  flags: {
    'Many haloes': { ...BATCH, ...RANDOM_VIEWS },
    Aperture: { ...APERTURE, depth: APERTURE_TOTALS.depth, ...SELECT },
    Output: { ...TABLE_OUTPUT, ...TABLE_PAGE },
    View: VIEW,
    ...COMMON_GROUPS,
  },
  async run() {
    throw new UsageError('Choose the haloes with --top N or --halo-select CONDITION.');
  },
};
