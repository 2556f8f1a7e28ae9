import { CODE_UNITS } from '../analysis/options.js';
import { PHASE, PHASE_AXES, PHASE_CELLS } from '../analysis/phase/options.js';
import { without } from '../core/options/table.js';
import { checkOutputs } from '../output/registry.js';
import { FIGURE, DRAW } from '../plot/page.js';
import { SELECT, VIEW } from '../scene/options.js';
import type { Command } from './command.js';
import { phaseDefaults } from './defaults.js';
import { forEachSnapshot } from './each-snapshot.js';
import { TYPE, COMMON_GROUPS, outputFlag } from './flags.js';

const DRAWING = without(FIGURE, 'panelsPerRow', 'shareAxes');

export const phase: Command = {
  name: 'phase',
  files: 'SNAPSHOT...',
  describe: 'A weighted 2D histogram of any two fields',
  examples: [
    ['sphmap phase snap_010.hdf5 -o phase.png', 'Mass by density and temperature'],
    ['sphmap phase snap_010.hdf5 --x r --y v_r --center densest -o infall.pdf -o infall.csv', 'A figure and its cells'],
    ['sphmap phase snap_010.hdf5 -q metallicity -o metals.png', 'The mean of a third field'],
  ],
  flags: {
    Axes: PHASE_AXES,
    Cells: { ...PHASE_CELLS, codeUnits: CODE_UNITS, ...SELECT, ...TYPE },
    Output: { ...outputFlag('A figure (.png .pdf .svg) or a table (.csv .fits .h5). Repeatable'), ...DRAWING },
    'For fields that depend on the centre or the view': VIEW,
    ...COMMON_GROUPS,
  },
  async run(job) {
    const { phase } = await import('../analysis/phase/phase.js');
    const { writePhase } = await import('../output/phase.js');
    const drawing = job.options(DRAW);
    if (job.outputs.length > 0 || !job.collector) checkOutputs('phase', job.outputs, { options: drawing });
    await forEachSnapshot(job, {
      type: () => job.options(TYPE).type,
      async run({ source, outputs, record }) {
        const diagram = await record(await phase(source, job.options(PHASE)));
        job.recordDefaults(phaseDefaults(diagram));
        job.collector?.take({ diagram });
        if (outputs.length > 0) await writePhase(outputs, diagram, drawing);
      },
    });
  },
};
