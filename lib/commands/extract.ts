import { EXTRACT, EXTRACT_CHOICE } from '../output/options.js';
import { checkOutputs } from '../output/registry.js';
import { VIEW } from '../scene/options.js';
import type { Command } from './command.js';
import { forEachSnapshot } from './each-snapshot.js';
import { BATCH_GROUP, COMMON_GROUPS, outputFlag } from './flags.js';

export const extract: Command = {
  name: 'extract',
  files: 'SNAPSHOT...',
  describe: 'Write chosen particles as GADGET-style HDF5, or as CSV',
  examples: [
    ['sphmap extract snap --center densest --select "r < 500 kpc" -o halo.hdf5', 'All types around a point'],
    ['sphmap extract snap --type gas --select "temperature > 1e7 K" --columns id,temperature -o hot.csv', 'A table'],
    ['sphmap extract snap --to-units "kpc,Msun,km/s" -o proper.hdf5', 'The whole snapshot in other units'],
  ],
  flags: {
    'What to extract': EXTRACT_CHOICE,
    Output: outputFlag('A file to write: .hdf5, .h5 or .csv. Repeatable'),
    'The frame of --select and of fields': VIEW,
    ...BATCH_GROUP,
    ...COMMON_GROUPS,
  },
  async run(job) {
    const { extractAndRecord } = await import('../output/extract.js');
    const options = job.options(EXTRACT);
    checkOutputs('particles', job.outputs, { options });
    await forEachSnapshot(job, {
      async run({ snapshot, outputs, record }) {
        const { counts } = await extractAndRecord(outputs, snapshot, options, record);
        return Object.entries(counts)
          .map(([type, count]) => `${count} ${type}`)
          .join(', ');
      },
    });
  },
};
