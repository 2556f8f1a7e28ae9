import { CODE_UNITS } from '../../analysis/options.js';
import { CHARACTERISTIC_RADII, PROFILE_BINS, PROFILE_COLUMNS, SHELLS } from '../../analysis/profiles/options.js';
import { TABLE_PAGE } from '../../output/options.js';
import { SELECT, VIEW } from '../../scene/options.js';
import type { CommandDefinition } from '../command.js';
import { STACKED_BATCH, TYPE, COMMON_GROUPS, EACH, TABLE_OUTPUT } from '../flags.js';

const EACH_PROFILE =
  'Only a figure for each snapshot, with its name added; --no-each: only the one with a line for each. Default: both';

export const profile: CommandDefinition = {
  name: 'profile',
  files: 'SNAPSHOT...',
  describe: 'Any field against the radius, in shells, rings or ellipsoids; half-mass and overdensity radii',
  examples: [
    ['sphmap profile snap --type stars --center com --radius 0,30kpc --bins 50 -o rho.csv', 'Stellar density'],
    [
      'sphmap profile snap --face-on --radius 20kpc -q surface_density,v_phi,circular_velocity -o disc.png',
      'A disc in rings',
    ],
    ['sphmap profile disc_* -q surface_density --no-each -o sigma.pdf', 'A line for each snapshot'],
    ['sphmap profile snap --center densest --overdensity 200c,500c', 'The size and mass of a halo'],
  ],
  flags: {
    'What to measure': { ...PROFILE_COLUMNS, ...TYPE, ...SELECT, codeUnits: CODE_UNITS },
    Bins: { ...SHELLS, ...PROFILE_BINS },
    Radii: CHARACTERISTIC_RADII,
    Output: { ...TABLE_OUTPUT, ...TABLE_PAGE, each: { ...EACH, describe: EACH_PROFILE } },
    View: VIEW,
    'Many haloes': STACKED_BATCH,
    ...COMMON_GROUPS,
  },
};
