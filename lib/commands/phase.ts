import * as option from '../core/options/kinds.js';
import type { Command } from './command.js';
import { COLOURS, PAGE } from './options/figure-flags.js';
import { QUANTITY, QUIET, TYPE, VIEW, WORK } from './options/flags.js';
import { without } from '../core/options/table.js';
import { SNAPSHOT } from './options/snapshot-flags.js';
import { MODEL_OPTIONS, MODELS } from './options/models.js';
import { POINT_PHYSICS } from './options/table-flags.js';

const AXES = {
  x: option.text('A field, a stored column or an expression. Default: density'),
  y: option.text('Likewise. Default: temperature'),
  bins: option.text('N[,M]: the cells along x and y. Default: 128'),
  xlim: option.text("MIN,MAX, with units, or bare in --xunit or else the file's. Default: all values"),
  ylim: option.text('Likewise for y'),
  xscale: option.choice('linear or log. Default: log for positive values of wide range', ['linear', 'log']),
  yscale: option.choice('Likewise for y', ['linear', 'log']),
  xunit: option.text('Such as Msun/pc^3'),
  yunit: option.text('Likewise for y'),
};

const CELLS = {
  weight: option.text('What is added up in each cell: mass (default), volume, xray or any field; none counts', [
    'mass',
    'volume',
    'none',
  ]),
  quantity: { ...option.text('A third field, whose weighted mean is shown'), alias: 'q' },
  statistic: option.text('In place of that mean: median, dispersion, sum, or a percentile such as p90', [
    'mean',
    'median',
    'dispersion',
    'sum',
  ]),
  unit: option.text("The unit of the cells' values"),
  codeUnits: QUANTITY.codeUnits,
  select: QUANTITY.select,
};

const DRAWING = without({ ...COLOURS, ...PAGE }, 'panelsPerRow', 'shareAxes');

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
      output: { ...option.list('A figure (.png .pdf .svg) or a table (.csv .fits .h5). Repeatable'), alias: 'o' },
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
    const drawing = { ...job.options(DRAWING), signal: job.signal };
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
    const options = job.options({ ...AXES, ...CELLS, ...VIEW, ...POINT_PHYSICS, ...MODEL_OPTIONS, ...WORK });
    for (const [i, snapshot] of snapshots.entries()) {
      const { source, notes } = chooseType(snapshot, job.options(TYPE).type);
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
