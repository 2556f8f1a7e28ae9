import { basename } from 'node:path';
import { CODE_UNITS } from '../analysis/options.js';
import { SCATTER, SCATTER_AXES, SCATTER_CURVES, SOLUTION_PARAMETERS } from '../analysis/scatter/options.js';
import { flagName } from '../core/names.js';
import * as option from '../core/options/kinds.js';
import { only } from '../core/options/table.js';
import { unusedFlag, warn } from '../core/warnings.js';
import { WRITE_SCATTER } from '../output/options.js';
import { checkOutputs, isFigure } from '../output/registry.js';
import { COLOURS, FIGURE } from '../plot/page.js';
import { formatNumbers } from '../scene/measures.js';
import { SELECT, VIEW } from '../scene/options.js';
import type { Norms } from '../scene/provenance.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import type { Command } from './command.js';
import { scatterDefaults } from './defaults.js';
import { chooseType, forEachSnapshot } from './each-snapshot.js';
import { COMMON_GROUPS, outputFlag, TYPE } from './flags.js';

const EACH = { each: option.toggle('A file for each snapshot, in place of one for all') };

function formatNorms({ y, unit, of, count, l1, l2, lInfinity, peak }: Norms, file?: string): string {
  const sizes = Object.entries({ L1: l1, L2: l2, 'L∞': lInfinity, peak });
  const listed = sizes.map(([name, size]) => `${name} = ${formatNumbers(size, 5)}`).join(', ');
  return `${[file, of, y].filter(Boolean).join(', ')}${unit && ` [${unit}]`}: ${listed} (${count} particle${count > 1 ? 's' : ''})`;
}

export const scatter: Command = {
  name: 'scatter',
  files: 'SNAPSHOT...',
  describe: 'Every particle against two fields, beside a curve or an exact solution',
  examples: [
    ['sphmap scatter disc_00004 --x R --y density --color vz -o s.png', 'Coloured by a third field'],
    ['sphmap scatter sod_010 --y density,vx,pressure --solution sod --residuals -o sod.pdf', 'A test, with its errors'],
    ['sphmap scatter disc_0000? --x R --y density -o v.png -o v.csv', 'Several snapshots, overlaid'],
  ],
  flags: {
    Axes: SCATTER_AXES,
    Particles: { codeUnits: CODE_UNITS, ...SELECT, ...TYPE },
    Curves: SCATTER_CURVES,
    "For --solution, in the file's units unless they have their own": SOLUTION_PARAMETERS,
    Output: {
      ...outputFlag('A figure (.png .pdf .svg), or a table with a row for each particle (.csv .fits .h5). Repeatable'),
      ...EACH,
      ...only(WRITE_SCATTER, 'markerSize'),
      ...FIGURE,
    },
    'For fields that depend on the centre or the view': VIEW,
    ...COMMON_GROUPS,
  },
  async run(job) {
    const { scatter, writeScatter } = await import('../output/scatter.js');
    const options = { ...job.options(SCATTER), keepRows: !job.outputs.every(isFigure) };
    const drawing = job.options(WRITE_SCATTER);
    checkOutputs('scatter', job.outputs, { options: drawing });
    const byType = options.color === 'type';
    for (const name of options.color === undefined || byType ? Object.keys(job.given(COLOURS)) : []) {
      warn(job, unusedFlag(`--${flagName(name)}`, '--color names no field'));
    }
    const type = ({ types }: Snapshot): string | undefined =>
      job.options(TYPE).type ?? ((byType && types.filter((name) => name !== 'sinks').join()) || undefined);
    const snapshots = await job.snapshots();
    const together = !job.options(EACH).each;
    await forEachSnapshot(job, {
      snapshots,
      together,
      type,
      async run({ snapshot, source, outputs, count, record }) {
        const sources = together ? snapshots.map((each) => chooseType(each, type(each)).source) : source;
        const plot = await record(await scatter(sources, options));
        job.recordDefaults(scatterDefaults(plot));
        await writeScatter(outputs, plot, drawing);
        const file = count > 1 ? basename(snapshot.files[0]) : undefined;
        for (const norms of plot.provenance.norms ?? []) job.print(formatNorms(norms, file));
      },
    });
  },
};
