import * as option from '../../core/options/kinds.js';
import type { Command } from '../command.js';
import { QUANTITY, QUIET, several, TYPE, types, VIEW, WORK } from '../options/flags.js';
import { SNAPSHOT } from '../options/snapshot-flags.js';
import { MODEL_OPTIONS, MODELS } from '../options/models.js';
import { POINT_PHYSICS, TABLE_OUTPUT, TABLE_PAGE } from '../options/table-flags.js';

const COLUMNS = {
  quantity: {
    ...option.texts(
      'Fields or expressions, with a statistic as in v_r:dispersion; enclosed_mass, surface_density or ' +
        'circular_velocity. Default: density',
    ),
    alias: 'q',
  },
  statistic: option.texts('sum, density, cumulative, mean, dispersion, median, p16, … Default: by the quantity', [
    'sum',
    'density',
    'cumulative',
    'mean',
    'dispersion',
    'median',
  ]),
  weight: option.text('The field that weights means, dispersions and percentiles, or none. Default: mass', [
    'mass',
    'volume',
    'none',
  ]),
  errors: option.toggle('Add a column of errors to each sum, density, mean and dispersion'),
  unit: option.texts('The unit, such as Msun/pc^3; for several quantities, one each'),
};

const BINS = {
  bins: option.number('How many. Default: 50'),
  spacing: option.choice('linear (default), log or equal-count', ['linear', 'log', 'equal-count']),
  edges: option.text('R0,R1,…: the edges, in place of --radius, --bins and --spacing'),
};

const SHELLS = {
  radius: option.text("[MIN,]MAX, bare in the file's units or as in 0,30kpc. Default: all particles"),
  geometry: option.choice('shells (default), rings about --pole or the line of sight, or ellipsoids', [
    'shells',
    'rings',
    'ellipsoids',
  ]),
  depth: option.text('Rings take the particles in a slab of this thickness'),
  axisRatios: option.text(
    "B/A,C/A of ellipsoids along the view's right, up and normal; B/A of rings. Default: measured",
  ),
  radiusUnit: option.text('Of the radii in the result. Default: that of --radius, else one that suits'),
};

const CHOICE = { select: QUANTITY.select, 'code-units': QUANTITY.codeUnits };

const RADII = {
  fraction: several('Print the radii that hold these shares: 0.5 is the half-mass radius'),
  fractionOf: option.text('The field of which they hold a share, such as a luminosity. Default: mass'),
  overdensity: several('Print the radii and masses of these mean densities: 200c, 500c, 200m, vir, …'),
  gravity: types('Whose mass gives overdensities and circular_velocity. Default: all, or for the latter any --type'),
};

export const profile: Command = {
  name: 'profile',
  files: 'SNAPSHOT...',
  describe: 'Any field against the radius, in shells, rings or ellipsoids; half-mass and overdensity radii',
  examples: [
    ['sphmap profile snap --type stars --center com --radius 0,30kpc --bins 50 -o rho.csv', 'Stellar density'],
    [
      'sphmap profile snap --face-on --radius 20kpc -q surface_density,v_phi,circular_velocity -o disc.png',
      'A disc in rings',
    ],
    ['sphmap profile snap --center densest --overdensity 200c,500c', 'The size and mass of a halo'],
  ],
  flags: {
    'What to measure': { ...COLUMNS, ...TYPE, ...CHOICE },
    Bins: { ...SHELLS, ...BINS },
    Radii: RADII,
    Output: { ...TABLE_OUTPUT, ...TABLE_PAGE },
    View: VIEW,
    Physics: POINT_PHYSICS,
    ...MODELS,
    'Where the file does not say, or is wrong': SNAPSHOT,
    Running: { ...WORK, ...QUIET },
  },
  async run(job) {
    const { runProfiles } = await import('./run.js');
    await runProfiles(job, {
      type: job.options(TYPE).type,
      open: job.options(SNAPSHOT),
      radii: job.options({ ...SHELLS, ...CHOICE, ...RADII, ...VIEW, ...POINT_PHYSICS, ...MODEL_OPTIONS, ...WORK }),
      table: job.options({ ...COLUMNS, ...BINS }),
      write: job.options(TABLE_PAGE),
    });
  },
};
