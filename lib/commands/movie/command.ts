import * as option from '../../core/options/kinds.js';
import type { Command } from '../command.js';
import { AXES, LABELS, OVERLAYS } from '../../figures/options.js';
import { FIGURE } from '../../plot/page.js';
import { PHYSICS, QUIET, TYPE } from '../options/flags.js';
import { FRAME, QUANTITY } from '../../maps/options.js';
import { RUNNING as WORK, VIEW } from '../../scene/options.js';
import { without } from '../../core/options/table.js';
import { OPEN as SNAPSHOT } from '../../snapshots/options.js';
import { MODELS } from '../../emission/options.js';
import { OBSERVING } from '../../maps/observe/options.js';
import { MOTION, MOVIE } from './options.js';

const WHAT = { ...without(QUANTITY, 'keepWeights'), ...TYPE };
const FIGURES = { ...FIGURE, ...LABELS, ...AXES };

export const movie: Command = {
  name: 'movie',
  files: 'SNAPSHOT... | FRAME.png...',
  describe: 'A video of a series of snapshots, of a flight round one, or of finished frames',
  examples: [
    ['sphmap movie snap_* -o run.mp4', 'One frame and one colour scale throughout'],
    ['sphmap movie disc_????? --center sink:1 --width 300au --sinks -o frames/f_%04d.png', 'Follow a star'],
    ['sphmap movie snap_010.hdf5 --center densest --width 4Mpc --orbit 360 -o orbit.gif', 'Go round a cluster'],
    ['sphmap movie frames/*.png --fps 30 -o run.mp4', 'From frames'],
  ],
  flags: {
    Output: {
      output: {
        ...option.list('run.mp4, run.gif, or numbered frames such as frames/f_%04d.png. Repeatable'),
        alias: 'o',
      },
    },
    Movie: MOTION,
    'What to map': WHAT,
    Figures: FIGURES,
    Overlays: OVERLAYS,
    View: VIEW,
    Grid: FRAME,
    Physics: PHYSICS,
    ...MODELS,
    Observing: OBSERVING,
    'Where the file does not say, or is wrong': SNAPSHOT,
    Running: { ...WORK, ...QUIET },
  },
  async run(job) {
    const { makeMovie } = await import('./movie.js');
    const { noteAssumptions } = await import('../each-snapshot.js');
    const options = { ...job.options(MOVIE), ...job.hooks };
    const { frames, reused } = await makeMovie(job.outputs, job.inputs, options, {
      noteAssumptions: (assumptions) => noteAssumptions(job, assumptions),
      async stamper(path) {
        const [{ files }] = await job.snapshots([path]);
        job.startHashing(files);
        return (provenance) => job.attachRecipe(provenance, files);
      },
    });
    const resumed = reused > 0 && !job.inputs.every((path) => /\.png$/i.test(path));
    const earlier = resumed ? `, of which ${reused} were there already` : '';
    job.note(`wrote ${job.outputs.join(', ')}: ${frames} frames${earlier}`);
  },
};
