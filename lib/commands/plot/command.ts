import * as option from '../../core/options/kinds.js';
import type { Command } from '../command.js';
import { AXES, LABELS, OVERLAYS } from '../../figures/options.js';
import { FIGURE } from '../../plot/page.js';
import { QUIET } from '../options/flags.js';
import { FRAME } from '../../maps/options.js';
import { RUNNING as WORK } from '../../scene/options.js';
import { OPEN as SNAPSHOT } from '../../snapshots/options.js';

const WHAT = {
  quantity: { ...option.texts('Of the maps in the files, only these. Default: all that no overlay shows'), alias: 'q' },
  snapshot: option.path("The maps' snapshot, for --sinks, --points and fields that the files lack"),
};

/** How the maps of overlays are drawn from the snapshot. */
const DRAWING = { refine: FRAME.refine };

export const plot: Command = {
  name: 'plot',
  files: 'MAP...',
  describe: 'Draw maps that were made before, as one figure',
  examples: [
    ['sphmap plot density.fits --size mnras -o density.pdf', 'As wide as a column of the journal'],
    ['sphmap plot xray.fits --contours radio.fits --scale-bar 500kpc -o both.pdf', 'One map over another'],
    ['sphmap plot rho_*.fits --panels-per-row 3 -o series.png', 'A grid with one colour bar'],
  ],
  flags: {
    'What to draw': WHAT,
    Output: { output: { ...option.list('A figure to write: .png .pdf or .svg. Repeatable'), alias: 'o' } },
    Figures: { ...FIGURE, ...LABELS, ...AXES },
    Overlays: { ...OVERLAYS, ...DRAWING },
    'Where the snapshot does not say, or is wrong': SNAPSHOT,
    Running: { ...WORK, ...QUIET },
  },
  async run(job) {
    const { runPlot } = await import('./run.js');
    const { filesNamedIn } = await import('../recorded-options.js');
    await runPlot(job, {
      ...job.options(WHAT),
      draw: job.options(FIGURE),
      panels: job.options({ ...LABELS, ...AXES, ...OVERLAYS }),
      work: job.options({ ...WORK, ...DRAWING }),
      named: filesNamedIn(plot, job.options(OVERLAYS)),
    });
  },
};
