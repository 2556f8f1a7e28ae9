import * as option from '../../core/options/kinds.js';
import { AXES, LABELS, OVERLAYS } from '../../figures/options.js';
import { FRAME } from '../../maps/options.js';
import { CUBE_VIEWS } from '../../maps/spectral/options.js';
import { FIGURE, STYLE } from '../../plot/page.js';
import { TABLE_AXES } from '../../plot/table-options.js';
import { RUNNING } from '../../scene/options.js';
import { OPEN } from '../../snapshots/options.js';
import type { CommandDefinition } from '../command.js';
import { QUIET, outputFlag } from '../flags.js';

export const WHAT = {
  quantity: { ...option.texts('Of the maps in the files, only these. Default: all that no overlay shows'), alias: 'q' },
  snapshot: option.path("The maps' snapshot, for --sinks, --points and fields that the files lack"),
};

const LABEL = { ...LABELS.label, describe: 'The name on a colour bar, or of a line. Repeat it for each' };

export const plot: CommandDefinition = {
  name: 'plot',
  files: 'FILE...',
  describe: 'Draw maps and tables that were made before, or the logs of a run, as one figure',
  examples: [
    ['sphmap plot density.fits --size mnras -o density.pdf', 'As wide as a column of the journal'],
    ['sphmap plot xray.fits --contours radio.fits --scale-bar 500kpc -o both.pdf', 'One map over another'],
    ['sphmap plot rho_*.fits --panels-per-row 3 -o series.png', 'A grid with one colour bar'],
    ['sphmap plot disc01.ev --x time --y ekin -o e.pdf', "A column of Phantom's log"],
  ],
  flags: {
    'What to draw': WHAT,
    'Velocity cubes': CUBE_VIEWS,
    Tables: TABLE_AXES,
    Output: outputFlag('A figure to write: .png .pdf or .svg; with --spectrum also a table. Repeatable'),
    Figures: { ...FIGURE, ...STYLE, ...LABELS, ...AXES, label: LABEL },
    Overlays: { ...OVERLAYS, refine: FRAME.refine },
    'Where the snapshot does not say, or is wrong': OPEN,
    Running: { ...RUNNING, ...QUIET },
  },
};
