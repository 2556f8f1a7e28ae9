import * as option from '../core/options/kinds.js';
import type { Command } from './command.js';
import { COLOURS, PAGE } from './options/figure-flags.js';
import { QUANTITY, QUIET, types, VIEW, WORK } from './options/flags.js';
import { without } from '../core/options/table.js';
import { SNAPSHOT } from './options/snapshot-flags.js';
import { MODEL_OPTIONS, MODELS } from './options/models.js';
import { POINT_PHYSICS } from './options/table-flags.js';

const DISC = {
  center: option.text('sink:N, sink:N+M, x,y,z, com, … Default: the heaviest sink, or a binary within the disc', [
    'com',
    'shrink',
    'densest',
    'potential',
    'sink:1',
  ]),
  radius: option.text("[MIN,]MAX, bare in the file's units or as in 10au,175au. Default: those that hold the disc"),
  bins: option.text('How many radii, azimuths and, with --edge-on-maps, heights. Default: 128,256,65'),
  spacing: option.choice('Of the radii: linear (default) or log', ['linear', 'log']),
  type: types('Species such as gas,dust_2; the first sets the frame. Default: gas, dust and each grain size'),
  select: QUANTITY.select,
  codeUnits: QUANTITY.codeUnits,
};

const MAPS = {
  quantity: { ...option.texts('Fields to map through the column, or none. Default: eccentricity'), alias: 'q' },
  weight: option.text('For those: the field that weights means; none integrates. Default: by the quantity', [
    'mass',
    'volume',
    'none',
  ]),
  unit: option.texts('For those: the unit; for several, one each'),
  midplane: option.texts('Fields in the mid-plane, or none. Default: density,v_R,v_phi,v_pole,keplerian_deviation'),
  smoothing: option.choice("Each particle's own support (default), the mean of all, or that of the closest", [
    'own',
    'mean',
    'closest',
  ]),
  maps: option.toggle('With --no-maps, only the profiles, which is much quicker'),
  edgeOnMaps: option.toggle('Add the density and the fields of --midplane against R and z, averaged over azimuth'),
  zlim: option.text('[MIN,]MAX: the heights of --edge-on-maps. Default: those that hold the disc'),
  azimuths: option.number('How many angles --edge-on-maps averages. Default: 64'),
};

const PROFILES = {
  rings: option.number('How many. Default: as many as the radii of --bins'),
  geometry: option.choice('shells (default) take particles by spherical radius, and rings by cylindrical radius', [
    'shells',
    'rings',
  ]),
  modes: option.number('The highest m of the Fourier amplitudes. Default: 4'),
  massRadius: option.text("The disc's mass is that within this radius. Default: the last of --radius"),
};

const FILES = {
  output: {
    ...option.list('All results (.h5), the profiles (.csv .fits) or a picture (.png .pdf .svg). Repeatable'),
    alias: 'o',
  },
  series: option.destination('The table against time. Default for several snapshots: OUTPUT_series.csv'),
};

const PICTURE = {
  panels: option.texts('Maps such as gas/sigma or dust/midplane_v_R, and profiles such as tilt. Default: a choice'),
  ...without({ ...COLOURS, ...PAGE }, 'bare'),
};

const AXIS = without(VIEW, 'center', 'edgeOn');
const PHYSICS = without(POINT_PHYSICS, 'pole');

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
    'The disc': DISC,
    Maps: MAPS,
    Profiles: PROFILES,
    Output: { ...FILES, ...PICTURE },
    'Its axis, which is the line of sight': AXIS,
    Physics: PHYSICS,
    ...MODELS,
    'Where the file does not say, or is wrong': SNAPSHOT,
    Running: { ...WORK, ...QUIET },
  },
  async run(job) {
    const { runDiscs } = await import('../output/disc.js');
    await runDiscs(job, {
      options: job.options({ ...DISC, ...MAPS, ...PROFILES, ...AXIS, ...PHYSICS, ...MODEL_OPTIONS, ...WORK }),
      write: job.options(PICTURE),
      series: job.options(FILES).series,
    });
  },
};
