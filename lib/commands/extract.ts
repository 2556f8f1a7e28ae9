import * as option from '../core/options/kinds.js';
import type { Command } from './command.js';
import { QUANTITY, QUIET, types, VIEW, WORK } from './options/flags.js';
import { SNAPSHOT } from './options/snapshot-flags.js';
import { MODEL_OPTIONS, MODELS } from './options/models.js';
import { POINT_PHYSICS } from './options/table-flags.js';

const CHOICE = {
  select: QUANTITY.select,
  type: types('One or several, as in gas,stars. Default: all for which --select can be evaluated'),
  columns: option.texts('Stored columns, fields or expressions, beside the positions. Default: all that are stored'),
  estimate: option.toggle(
    'Add the supports and densities that a map would estimate, or --no-estimate. Default: in HDF5, for types that are cut',
  ),
  codeUnits: option.toggle('In CSV, leave values as they are stored'),
};

const OUTPUT = { output: { ...option.list('A file to write: .hdf5, .h5 or .csv. Repeatable'), alias: 'o' } };

export const extract: Command = {
  name: 'extract',
  files: 'SNAPSHOT...',
  describe: 'Write chosen particles as GADGET-style HDF5, or as CSV',
  examples: [
    ['sphmap extract snap --center densest --select "r < 500 kpc" -o halo.hdf5', 'All types around a point'],
    ['sphmap extract snap --type gas --select "temperature > 1e7 K" --columns id,temperature -o hot.csv', 'A table'],
  ],
  flags: {
    'What to extract': CHOICE,
    Output: OUTPUT,
    'The frame of --select and of fields': VIEW,
    Physics: POINT_PHYSICS,
    ...MODELS,
    'Where the file does not say, or is wrong': SNAPSHOT,
    Running: { ...WORK, ...QUIET },
  },
  async run(job) {
    const { checkExtractOutputs, extractStamped } = await import('../output/extract.js');
    const { outputFor } = await import('./inputs.js');
    const options = {
      ...job.options({ ...CHOICE, ...VIEW, ...POINT_PHYSICS, ...MODEL_OPTIONS, ...WORK }),
      ...job.hooks,
    };
    const snapshots = await job.snapshots();
    const outputs = snapshots.map((snapshot) =>
      job.outputs.map((path) => (snapshots.length > 1 ? outputFor(path, snapshot) : path)),
    );
    checkExtractOutputs(
      outputs.flat(),
      options,
      snapshots.flatMap(({ files }) => files),
    );
    for (const [i, snapshot] of snapshots.entries()) {
      const { counts, provenance } = await extractStamped(outputs[i], snapshot, options, (record) =>
        job.stamp(record, snapshot.files),
      );
      for (const { message } of provenance.assumptions ?? []) job.note(message);
      const written = Object.entries(counts).map(([type, count]) => `${count} ${type}`);
      job.note(`wrote ${outputs[i].join(', ')}: ${written.join(', ')}`);
    }
  },
};
