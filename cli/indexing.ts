import { resolve } from 'node:path';
import type { Command } from '../lib/commands/command.js';
import { QUIET } from '../lib/commands/flags.js';
import { WORK } from '../lib/core/work.js';
import { INDEX, INDEXING, OPEN_TO_INDEX } from '../lib/snapshots/index/options.js';

export const index: Command = {
  name: 'index',
  files: 'SNAPSHOT...',
  describe: 'Note where the particles lie, so that later jobs read only their region',
  examples: [
    ['sphmap index snapdir_099', 'Once for each snapshot; later jobs find the index'],
    ['sphmap index snapdir_099 --index-folder /scratch/indexes', 'Keep it outside your cache'],
  ],
  flags: {
    Index: INDEX,
    'Where the file does not say, or is wrong': OPEN_TO_INDEX,
    Running: { threads: WORK.threads, ...QUIET },
  },
  async run(job) {
    const { indexSnapshot } = await import('../lib/output/indexing.js');
    const indexed = new Set<string>();
    for (const input of job.inputs) {
      if (indexed.has(resolve(input))) continue;
      const { path, files, shareRead } = await indexSnapshot(input, job.options(INDEXING));
      for (const file of files) indexed.add(resolve(file));
      const shares = Object.entries(shareRead).map(
        ([type, share]) => `${Number((100 * share).toPrecision(2))}% of ${type}`,
      );
      job.note(`wrote ${path}: a small region now reads about ${shares.join(', ')}`);
    }
  },
};
