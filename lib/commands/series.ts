import { SERIES, TOTALS } from '../analysis/series/options.js';
import { TABLE_PAGE } from '../output/options.js';
import { VIEW } from '../scene/options.js';
import type { Command } from './command.js';
import { noteAssumptions } from './each-snapshot.js';
import { inNaturalOrder } from './inputs.js';
import { COMMON_GROUPS, TABLE_OUTPUT } from './options/table-flags.js';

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
    ...COMMON_GROUPS,
  },
  async run(job) {
    const { series } = await import('../analysis/series/series.js');
    const { checkOutputs } = await import('../output/registry.js');
    const { writeTable } = await import('../output/tables.js');
    const options = { ...job.options(SERIES), ...job.hooks };
    const page = { ...job.options(TABLE_PAGE), signal: job.signal };
    checkOutputs('table', job.outputs, { options: page, inputs: job.inputs });
    const snapshots = await job.snapshots(inNaturalOrder(job.inputs));
    const inputs = snapshots.flatMap(({ files }) => files);
    checkOutputs('table', job.outputs, { inputs });
    const table = await series(snapshots, options);
    await writeTable(job.outputs, { ...table, provenance: await job.attachRecipe(table.provenance, inputs) }, page);
    noteAssumptions(job, table.provenance.assumptions);
    job.note(`wrote ${job.outputs.join(', ')}`);
  },
};
