import type { Command } from '../command.js';
import { PAGE } from '../options/figure-flags.js';
import {
  condition,
  flag,
  FRAME,
  GAS,
  offering,
  PHYSICS,
  QUIET,
  several,
  some,
  types,
  VIEW,
  without,
  WORK,
  type Flags,
} from '../options/flags.js';
import { SNAPSHOT } from '../options/snapshot-flags.js';
import { CHEMISTRY, STARLIGHT } from '../options/models.js';

const FOLDER: Flags = { output: flag('list', 'The folder to write into. It is made if need be', 'o') };

const SET: Flags = {
  only: offering(
    'profiles rotation rings kennicutt_schmidt history metallicity evolution light gas_maps star_maps image summary overview',
    flag(
      'texts',
      'Some of: profiles, rotation, rings, kennicutt_schmidt, history, metallicity, evolution, light, gas_maps, ' +
        'star_maps, image, summary, overview',
    ),
  ),
  'table-format': offering('csv fits h5 none', flag('texts', 'csv (default), fits, h5, several, or none')),
  'figure-format': offering('png svg pdf none', flag('texts', 'png (default), svg, pdf, several, or none')),
};

const LOOK: Flags = some(PAGE, 'size', 'dpi', 'font-size', 'title');

const FINDING: Flags = {
  center: offering(
    'com shrink densest potential',
    flag('text', 'x,y,z or shrink (default), com, densest, potential, id:N; of the stars, if there are any'),
  ),
  radius: flag(
    'text',
    "Of the sphere that is measured, bare in the file's units or as in 30kpc. Default: 5 half-mass radii",
  ),
  'orient-by': offering(
    'stars gas',
    flag('text', 'stars (default) or gas: whose inner angular momentum points at the observer'),
  ),
  ...without(VIEW, 'center', 'face-on', 'edge-on'),
  axis: offering('x y z', flag('text', 'x, y or z: take this axis for the face-on view')),
  'bulk-velocity': flag('text', 'vx,vy,vz: taken off every velocity. Default: that of the inner stars'),
  'star-type': types('The types that are stars. Default: stars, and disk and bulge unless the run is cosmological'),
  'cold-gas': condition('A condition. Default: "temperature < 3e4 K or star_formation_rate > 0"'),
  select: condition('Only the particles that meet a condition, in each type that has its fields'),
};

const MEASURING: Flags = {
  bins: flag('number', 'How many shells and rings. Default: 50'),
  spacing: offering('linear log', flag('text', 'linear (default), or log from a hundredth of the radius')),
  depth: flag('text', 'The thickness of the slab that rings take. Default: twice the radius'),
  'sfr-from': offering(
    'stars gas',
    flag('text', 'stars (default, if they have ages) or gas: what gives the present star-formation rate'),
  ),
  'young-age': flag('text', 'The stars that give it are younger than this. Default: 100Myr'),
  'molecular-fraction': flag('text', "The molecular share of the gas's mass. Default: H2_fraction, or the block FMOL"),
  'time-bins': flag('number', 'How many bins of time. Default: 50'),
  'time-range': flag('text', 'FIRST,LAST, as in 2Gyr,10Gyr. Default: from 0 to the snapshot'),
  abundance: flag('text', 'Of the distribution, such as [O/H] or metallicity_solar. Default: [Fe/H], else [Z/H]'),
  'abundance-range': flag('text', 'MIN,MAX. Default: all stars above the floor'),
  'abundance-bins': flag('number', 'Default: as many as are 0.1 dex wide'),
  bands: several('From blue to red. Default: B,V,I or g,r,i'),
  overdensity: several('The halo radii of the summary, as in 200c,500c. Default: 200c'),
  pixels: flag('number', 'Along a side of a map. Default: 512'),
  refine: FRAME.refine,
};

const MATTER: Flags = { kernel: PHYSICS.kernel, neighbours: PHYSICS.neighbours, ...GAS, ...CHEMISTRY };

const UNIVERSE: Flags = some(SNAPSHOT, 'hubble', 'omega-matter', 'omega-lambda', 'w0', 'wa');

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
      locate: job.options(FINDING, STARLIGHT, MATTER, WORK),
      measure: job.options(MEASURING, UNIVERSE),
      set: job.options(SET),
      page: job.options(LOOK),
    });
  },
};
