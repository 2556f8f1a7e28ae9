import * as option from '../core/options/kinds.js';
import type { Command } from './command.js';
import { QUANTITY, QUIET, types, VIEW, WORK } from './options/flags.js';
import { SNAPSHOT } from './options/snapshot-flags.js';
import { MODEL_OPTIONS, MODELS } from './options/models.js';
import { POINT_PHYSICS, TABLE_OUTPUT, TABLE_PAGE } from './options/table-flags.js';

const TOTALS = {
  quantity: {
    ...option.texts('Further fields: amounts and densities are added up, and intensive fields averaged'),
    alias: 'q',
  },
  weight: option.text('The field that weights means, or none. Default: mass', ['mass', 'volume', 'none']),
  unit: option.texts('The unit of the fields of -q; for several, one each'),
  type: types('Only these types, as in gas,stars. Default: all'),
  select: QUANTITY.select,
  codeUnits: option.toggle('Leave times and values as they are stored'),
};

export const series: Command = {
  name: 'series',
  files: 'SNAPSHOT...',
  describe: 'Totals against time: masses and counts by type, star-formation rate, energies and any other field',
  examples: [
    ['sphmap series snap_* -o totals.csv -o totals.png', 'A row for each snapshot, and a figure'],
    [
      'sphmap series snap_* --type gas -q temperature,Lz --center com --select "r < 30 kpc" -o gas.csv',
      'The inner gas',
    ],
  ],
  flags: {
    'What to add up': TOTALS,
    Output: { ...TABLE_OUTPUT, ...TABLE_PAGE },
    'For fields that depend on the centre or the view': VIEW,
    Physics: POINT_PHYSICS,
    ...MODELS,
    'Where the file does not say, or is wrong': SNAPSHOT,
    Running: { ...WORK, ...QUIET },
  },
  async run(job) {
    const { series: seriesOf } = await import('../analysis/series/series.js');
    const { inNaturalOrder } = await import('./inputs.js');
    const { checkTableOutputs, writeTable } = await import('../output/tables.js');
    const write = { ...job.options(TABLE_PAGE), signal: job.signal };
    checkTableOutputs(job.outputs, job.inputs, write);
    const snapshots = await job.snapshots(inNaturalOrder(job.inputs));
    const files = snapshots.flatMap((snapshot) => snapshot.files);
    checkTableOutputs(job.outputs, files);
    const options = job.options({ ...TOTALS, ...VIEW, ...POINT_PHYSICS, ...MODEL_OPTIONS, ...WORK });
    const table = await seriesOf(snapshots, { ...options, ...job.hooks });
    await writeTable(job.outputs, { ...table, provenance: await job.stamp(table.provenance, files) }, write);
    for (const { message } of table.provenance.assumptions ?? []) job.note(message);
    job.note(`wrote ${job.outputs.join(', ')}`);
  },
};
