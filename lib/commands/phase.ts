import { CODE_UNITS } from '../analysis/options.js';
import { PHASE, PHASE_AXES, PHASE_CELLS } from '../analysis/phase/options.js';
import { FIGURE } from '../plot/page.js';
import { SELECT, VIEW } from '../scene/options.js';
import type { Command } from './command.js';
import { forEachSnapshot } from './each-snapshot.js';
import { TYPE } from './options/flags.js';
import { without } from '../core/options/table.js';
import { COMMON_GROUPS, outputFlag } from './options/table-flags.js';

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
    const { phaseDefaults } = await import('./defaults.js');
    const { checkOutputs } = await import('../output/registry.js');
    const options = { ...job.options(PHASE), ...job.hooks };
    const drawing = { ...job.options(DRAWING), signal: job.signal };
    checkOutputs('phase', job.outputs, { options: drawing });
    await forEachSnapshot(job, {
      type: () => job.options(TYPE).type,
      check: (outputs, inputs) => void checkOutputs('phase', outputs, { inputs }),
      async run({ source, outputs, record }) {
        const diagram = await phase(source, options);
        const provenance = await record(diagram.provenance);
        job.recordDefaults(phaseDefaults(diagram));
        await writePhase(outputs, { ...diagram, provenance }, drawing);
      },
    });
  },
};
