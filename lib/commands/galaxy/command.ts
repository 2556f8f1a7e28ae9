import * as option from '../../core/options/kinds.js';
import type { Command } from '../command.js';
import { PAGE } from '../options/figure-flags.js';
import { FRAME, GAS, PHYSICS, QUIET, several, types, VIEW, WORK } from '../options/flags.js';
import { only, without } from '../../core/options/table.js';
import { SNAPSHOT } from '../options/snapshot-flags.js';
import { CHEMISTRY, STARLIGHT } from '../options/models.js';

const FOLDER = { output: { ...option.list('The folder to write into. It is made if need be'), alias: 'o' } };

const SET = {
  only: option.texts(
    'Some of: profiles, rotation, rings, kennicutt_schmidt, history, metallicity, evolution, light, gas_maps, ' +
      'star_maps, image, summary, overview',
    [
      'profiles',
      'rotation',
      'rings',
      'kennicutt_schmidt',
      'history',
      'metallicity',
      'evolution',
      'light',
      'gas_maps',
      'star_maps',
      'image',
      'summary',
      'overview',
    ],
  ),
  tableFormat: option.texts('csv (default), fits, h5, several, or none', ['csv', 'fits', 'h5', 'none']),
  figureFormat: option.texts('png (default), svg, pdf, several, or none', ['png', 'svg', 'pdf', 'none']),
};

const LOOK = only(PAGE, 'size', 'dpi', 'fontSize', 'title');

const FINDING = {
  center: option.text('x,y,z or shrink (default), com, densest, potential, id:N; of the stars, if there are any', [
    'com',
    'shrink',
    'densest',
    'potential',
  ]),
  radius: option.text(
    "Of the sphere that is measured, bare in the file's units or as in 30kpc. Default: 5 half-mass radii",
  ),
  orientBy: option.choice('stars (default) or gas: whose inner angular momentum points at the observer', [
    'stars',
    'gas',
  ]),
  ...without(VIEW, 'center', 'faceOn', 'edgeOn'),
  axis: option.choice('x, y or z: take this axis for the face-on view', ['x', 'y', 'z']),
  bulkVelocity: option.text('vx,vy,vz: taken off every velocity. Default: that of the inner stars'),
  starType: types('The types that are stars. Default: stars, and disk and bulge unless the run is cosmological'),
  coldGas: option.condition('A condition. Default: "temperature < 3e4 K or star_formation_rate > 0"'),
  select: option.condition('Only the particles that meet a condition, in each type that has its fields'),
};

const MEASURING = {
  bins: option.number('How many shells and rings. Default: 50'),
  spacing: option.choice('linear (default), or log from a hundredth of the radius', ['linear', 'log']),
  depth: option.text('The thickness of the slab that rings take. Default: twice the radius'),
  sfrFrom: option.choice('stars (default, if they have ages) or gas: what gives the present star-formation rate', [
    'stars',
    'gas',
  ]),
  youngAge: option.text('The stars that give it are younger than this. Default: 100Myr'),
  molecularFraction: option.text("The molecular share of the gas's mass. Default: H2_fraction, or the block FMOL"),
  timeBins: option.number('How many bins of time. Default: 50'),
  timeRange: option.text('FIRST,LAST, as in 2Gyr,10Gyr. Default: from 0 to the snapshot'),
  abundance: option.text('Of the distribution, such as [O/H] or metallicity_solar. Default: [Fe/H], else [Z/H]'),
  abundanceRange: option.text('MIN,MAX. Default: all stars above the floor'),
  abundanceBins: option.number('Default: as many as are 0.1 dex wide'),
  bands: several('From blue to red. Default: B,V,I or g,r,i'),
  overdensity: several('The halo radii of the summary, as in 200c,500c. Default: 200c'),
  pixels: option.number('Along a side of a map. Default: 512'),
  refine: FRAME.refine,
};

const MATTER = { kernel: PHYSICS.kernel, neighbours: PHYSICS.neighbours, ...GAS, ...CHEMISTRY };

const UNIVERSE = only(SNAPSHOT, 'hubble', 'omegaMatter', 'omegaLambda', 'w0', 'wa');

export const galaxy: Command = {
  name: 'galaxy',
  files: 'SNAPSHOT',
  writesFolder: true,
  describe:
    'Centre and orient a galaxy, and write its profiles, star formation, metals and light as tables and figures',
  examples: [
    ['sphmap galaxy snap -o results', 'The standard set'],
    ['sphmap galaxy snap --ssp-table parsec.txt --radius 30kpc --figure-format pdf -o results', 'With its light'],
    ['sphmap galaxy snap --only kennicutt_schmidt --young-age 200Myr --bins 20 -o ks', 'One result'],
  ],
  flags: {
    Output: { ...FOLDER, ...SET, ...LOOK },
    'Finding the galaxy': FINDING,
    Measuring: MEASURING,
    Light: STARLIGHT,
    Physics: MATTER,
    'Where the file does not say, or is wrong': SNAPSHOT,
    Running: { ...WORK, ...QUIET },
  },
  async run(job) {
    const { runGalaxy } = await import('./run.js');
    await runGalaxy(job, {
      locate: job.options({ ...FINDING, ...STARLIGHT, ...MATTER, ...WORK }),
      measure: job.options({ ...MEASURING, ...UNIVERSE }),
      set: job.options(SET),
      page: job.options(LOOK),
    });
  },
};
