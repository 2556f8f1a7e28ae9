import type { PhaseOptions } from '../analysis/phase/phase.js';
import type { DrawOptions } from '../plot/page.js';
import type { Command } from './command.js';
import { COLOURS, PAGE } from './options/figure-flags.js';
import { flag, offering, QUANTITY, QUIET, TYPE, VIEW, without, WORK, type Flags } from './options/flags.js';
import { SNAPSHOT } from './options/snapshot-flags.js';
import { MODELS } from './options/models.js';
import { POINT_PHYSICS } from './options/table-flags.js';

const AXES: Flags = {
  x: flag('text', 'A field, a stored column or an expression. Default: density'),
  y: flag('text', 'Likewise. Default: temperature'),
  bins: flag('text', 'N[,M]: the cells along x and y. Default: 128'),
  xlim: flag('text', "MIN,MAX, with units, or bare in --xunit or else the file's. Default: all values"),
  ylim: flag('text', 'Likewise for y'),
  xscale: offering('linear log', flag('text', 'linear or log. Default: log for positive values of wide range')),
  yscale: offering('linear log', flag('text', 'Likewise for y')),
  xunit: flag('text', 'Such as Msun/pc^3'),
  yunit: flag('text', 'Likewise for y'),
};

const CELLS: Flags = {
  weight: offering(
    'mass volume none',
    flag('text', 'What is added up in each cell: mass (default), volume, xray or any field; none counts'),
  ),
  quantity: flag('text', 'A third field, whose weighted mean is shown', 'q'),
  statistic: offering(
    'mean median dispersion sum',
    flag('text', 'In place of that mean: median, dispersion, sum, or a percentile such as p90'),
  ),
  unit: flag('text', "The unit of the cells' values"),
  'code-units': QUANTITY['code-units'],
  select: QUANTITY.select,
};

const DRAWING: Flags = without({ ...COLOURS, ...PAGE }, 'panels-per-row', 'share-axes');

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
    Axes: AXES,
    Cells: { ...CELLS, ...TYPE },
    Output: {
      output: flag('list', 'A figure (.png .pdf .svg) or a table (.csv .fits .h5). Repeatable', 'o'),
      ...DRAWING,
    },
    'For fields that depend on the centre or the view': VIEW,
    Physics: POINT_PHYSICS,
    ...MODELS,
    'Where the file does not say, or is wrong': SNAPSHOT,
    Running: { ...WORK, ...QUIET },
  },
  async run(job) {
    const { phase } = await import('../analysis/phase/phase.js');
    const { chooseType, outputFor } = await import('./inputs.js');
    const { checkPhaseOutputs, writePhase } = await import('../output/phase.js');
    const { phaseDefaults } = await import('./defaults.js');
    const drawing = { ...job.options<DrawOptions>(DRAWING), signal: job.signal };
    checkPhaseOutputs(job.outputs, drawing);
    const snapshots = await job.snapshots();
    const paths = snapshots.map((snapshot) =>
      job.outputs.map((path) => (snapshots.length > 1 ? outputFor(path, snapshot) : path)),
    );
    checkPhaseOutputs(
      paths.flat(),
      drawing,
      snapshots.flatMap(({ files }) => files),
    );
    const options = job.options<PhaseOptions>(AXES, CELLS, VIEW, POINT_PHYSICS, ...Object.values(MODELS), WORK);
    for (const [i, snapshot] of snapshots.entries()) {
      const { source, notes } = chooseType(snapshot, job.options<{ type?: string }>(TYPE).type);
      job.foresee(snapshot.files);
      const diagram = await phase(source, { ...options, ...job.hooks });
      const assumptions = [...notes, ...(diagram.provenance.assumptions ?? [])];
      const provenance = await job.stamp({ ...diagram.provenance, assumptions }, snapshot.files);
      job.settle(phaseDefaults(diagram));
      await writePhase(paths[i], { ...diagram, provenance }, drawing);
      for (const { message } of assumptions) job.note(message);
      job.note(`wrote ${paths[i].join(', ')}`);
    }
  },
};
