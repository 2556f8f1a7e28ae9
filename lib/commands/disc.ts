import { DISC_GRID, DISC_MAPS, DISC_PROFILES } from '../analysis/disc/options.js';
import { CODE_UNITS } from '../analysis/options.js';
import { without } from '../core/options/table.js';
import { OBSERVER_ANGLES, PHYSICS, SELECT, VIEW } from '../scene/options.js';
import type { Command } from './command.js';
import { PICTURE, SERIES_FILE } from './disc/flags.js';
import { COMMON_GROUPS, outputFlag } from './flags.js';

const CENTER = {
  ...VIEW.center,
  describe: 'sink:N, sink:N+M, x,y,z, com, … Default: the heaviest sink, or a binary within the disc',
};

const OUTPUT = outputFlag('All results (.h5), the profiles (.csv .fits) or a picture (.png .pdf .svg). Repeatable');

export const disc: Command = {
  name: 'disc',
  files: 'SNAPSHOT...',
  describe: 'Polar maps and radial profiles of a disc of gas and dust, and the orbits of its sinks',
  examples: [
    ['sphmap disc disc_00004 --center sink:1 --radius 10,175 --bins 331,351 -o disc.h5 -o disc.png', 'Everything'],
    ['sphmap disc disc_00004 --rings 40 -o disc.csv', 'Only the profiles'],
    ['sphmap disc disc_0* -q stokes_number -o disc.h5', 'A file for each dump, and disc_series.csv'],
  ],
  flags: {
    'The disc': { center: CENTER, ...DISC_GRID, ...SELECT, codeUnits: CODE_UNITS },
    Maps: DISC_MAPS,
    Profiles: DISC_PROFILES,
    Output: { ...OUTPUT, ...SERIES_FILE, ...PICTURE },
    'Its axis, which is the line of sight': without(VIEW, 'center', 'edgeOn', ...OBSERVER_ANGLES),
    ...COMMON_GROUPS,
    Physics: without(PHYSICS, 'pole'),
  },
  async run(job) {
    const { runDiscs } = await import('./disc/run.js');
    await runDiscs(job);
  },
};
