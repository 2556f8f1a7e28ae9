import { without } from '../../core/options/table.js';
import { AXES, LABELS, OVERLAYS } from '../../figures/options.js';
import { OBSERVING } from '../../maps/observe/options.js';
import { FRAME, PERSPECTIVE, QUANTITY } from '../../maps/options.js';
import { ABSORPTION } from '../../maps/transfer/absorption/options.js';
import { FIGURE, STYLE } from '../../plot/page.js';
import { VIEW } from '../../scene/options.js';
import type { Command } from '../command.js';
import { TYPE, outputFlag, MAP_PHYSICS_GROUPS, FILE_AND_RUN_GROUPS } from '../flags.js';
import { MOTION, MOVIE } from './options.js';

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
    Output: outputFlag('run.mp4, run.gif, or numbered frames such as frames/f_%04d.png. Repeatable'),
    Movie: MOTION,
    'What to map': { ...without(QUANTITY, 'keepWeights'), ...TYPE },
    Figures: { ...FIGURE, ...STYLE, ...LABELS, ...AXES },
    Overlays: OVERLAYS,
    View: without(VIEW, 'members'),
    Grid: { ...FRAME, ...PERSPECTIVE },
    ...MAP_PHYSICS_GROUPS,
    Absorption: ABSORPTION,
    Observing: OBSERVING,
    ...FILE_AND_RUN_GROUPS,
  },
  async run(job) {
    const { makeMovie } = await import('./movie.js');
    const { frames, reused } = await makeMovie(job.outputs, job.inputs, job.options(MOVIE), job);
    const resumed = reused > 0 && !job.inputs.every((path) => /\.png$/i.test(path));
    const earlier = resumed ? `, of which ${reused} were there already` : '';
    job.note(`wrote ${job.outputs.join(', ')}: ${frames} frames${earlier}`);
  },
};
