import { without } from '../core/options/table.js';
import { SERIES, TOTALS } from '../analysis/series/options.js';
import { TABLE_PAGE, WRITE_TABLE } from '../output/options.js';
import { checkOutputs } from '../output/registry.js';
import { VIEW } from '../scene/options.js';
import type { Command } from './command.js';
import { inNaturalOrder, forEachSnapshot } from './each-snapshot.js';
import { COMMON_GROUPS, TABLE_OUTPUT } from './flags.js';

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
    ['sphmap series snap_* --type gas -q density --statistic median,max -o density.png', 'Statistics'],
    ['sphmap series snap_* --track 12,40,77 -q density,temperature -o tracks.png', 'A line for each particle'],
  ],
  flags: {
    'What to add up': TOTALS,
    Output: { ...TABLE_OUTPUT, ...TABLE_PAGE },
    'For fields that depend on the centre or the view': without(VIEW, 'members'),
    ...COMMON_GROUPS,
  },
  async run(job) {
    const { series } = await import('../analysis/series/series.js');
    const { writeTable } = await import('../output/tables.js');
    const page = job.options(WRITE_TABLE);
    checkOutputs('table', job.outputs, { options: page });
    const snapshots = await job.snapshots(inNaturalOrder(job.inputs));
    await forEachSnapshot(job, {
      snapshots,
      together: true,
      run: async ({ outputs, record }) =>
        writeTable(outputs, await record(await series(snapshots, job.options(SERIES))), page),
    });
  },
};
