import type { Command } from '../command.js';
import { FIGURE } from '../../plot/page.js';
import { OUTPUT, QUIET, WRITE } from '../options/flags.js';
import { RUNNING as WORK } from '../../scene/options.js';

export const merge: Command = {
  name: 'merge',
  files: 'PART...',
  describe: 'Add the parts that --shard K/N wrote, divide means, and apply any beam, unit and noise',
  examples: [['sphmap merge part*.fits -o map.fits -o map.png', 'The whole map, from all its parts']],
  flags: { Output: { ...OUTPUT, ...WRITE }, Figures: FIGURE, Running: { threads: WORK.threads, ...QUIET } },
  run: async (job) => (await import('./parts.js')).runMerge(job),
};
