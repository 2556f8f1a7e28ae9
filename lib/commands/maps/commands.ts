// The commands that make maps, and the one that adds their parts.
import { stat } from 'node:fs/promises';
import { only, without, type OptionTable } from '../../core/options/table.js';
import { AXES, CLOSER_VIEW, OVERLAYS, LABELS, SKY_OVERLAYS, SPECIES } from '../../figures/options.js';
import { OBSERVING } from '../../maps/observe/options.js';
import { MAP, FRAME, PERSPECTIVE, QUANTITY, HEALPIX } from '../../maps/options.js';
import { CUBE_VIEWS, SPECTRUM } from '../../maps/spectral/options.js';
import { POLARISATION } from '../../maps/stokes/options.js';
import { ABSORPTION } from '../../maps/transfer/absorption/options.js';
import { PRECISION } from '../../output/options.js';
import { FIGURE, STYLE } from '../../plot/page.js';
import { VIEW, RUNNING } from '../../scene/options.js';
import type { Job, Command } from '../command.js';
import {
  BATCH_GROUP,
  EACH,
  MAP_BATCH,
  TYPE,
  OUTPUT,
  MAP_PHYSICS_GROUPS,
  FILE_GROUP,
  SHARD,
  refuseFlags,
  QUIET,
} from '../flags.js';
import type { MapCommand } from './kinds.js';

/** A rough time to map a snapshot on one thread, by the size of its file. */
const SECONDS_PER_BYTE = 2e-9;

/** Starting the threads takes about as long as loading the rest of the program, so a command does both at once. */
async function startThreads(job: Job): Promise<void> {
  const { startPainters } = await import('../../maps/painters.js');
  const { size } = await stat(job.inputs[0]).catch(() => ({ size: 0 }));
  await startPainters(job.options(only(MAP, 'threads', 'exact')), size * SECONDS_PER_BYTE);
}

interface MapDefinition extends Pick<Command, 'describe' | 'examples'> {
  readonly name: MapCommand;
  readonly grid?: OptionTable;
  readonly overlays?: OptionTable;
}

function mapCommand({ name, grid = FRAME, overlays = OVERLAYS, ...help }: MapDefinition): Command {
  const isFlat = name === 'map' || name === 'slice';
  return {
    name,
    files: 'SNAPSHOT...',
    ...help,
    flags: {
      'What to map': { ...QUANTITY, ...TYPE, ...(isFlat && SPECIES) },
      Output: { ...OUTPUT, ...PRECISION },
      View: VIEW,
      ...(name === 'sky' ? BATCH_GROUP : { 'Many haloes': MAP_BATCH }),
      Grid: grid,
      Figures: { ...FIGURE, ...STYLE, ...(isFlat && CLOSER_VIEW), each: EACH, ...LABELS, ...(name !== 'sky' && AXES) },
      Overlays: overlays,
      ...MAP_PHYSICS_GROUPS,
      ...(name === 'ppv'
        ? { Spectrum: { ...SPECTRUM, ...CUBE_VIEWS } }
        : { Polarisation: { stokes: MAP.stokes, ...POLARISATION } }),
      ...(name === 'map' && { Absorption: without(ABSORPTION, 'layers') }),
      Observing: OBSERVING,
      ...FILE_GROUP,
      Running: { ...(name !== 'ppv' && SHARD), ...RUNNING, ...QUIET },
    },
    async run(job) {
      const { shard, each } = job.options({ ...SHARD, each: EACH });
      if (name !== 'sky') await startThreads(job);
      if (job.options(SPECIES).species)
        refuseFlags(job, { ...TYPE, ...SHARD }, 'a map of one species, and not for --species');
      if (job.options(CUBE_VIEWS).spectrum) await (await import('./spectrum.js')).runSpectrum(job);
      else if (shard === undefined) await (await import('./run.js')).runMaps(job, name, each);
      else await (await import('./parts.js')).runShard(job, name, shard);
    },
  };
}

export const map = mapCommand({
  name: 'map',
  grid: { ...FRAME, ...PERSPECTIVE },
  describe: 'Project along the line of sight: columns, or weighted means',
  examples: [
    ['sphmap map disc_00004 -o disc.fits -o disc.png', 'The column density of the gas'],
    ['sphmap map snap_010.hdf5 -q temperature --center densest --width 4Mpc -o t.png', 'A mass-weighted mean'],
    ['sphmap map snap_* --type stars --face-on --width 40kpc -o stars.png', 'A panel for each snapshot'],
    ['sphmap map disc_00004 --sinks --arrows velocity --size mnras -o disc.pdf', 'For a column of the journal'],
  ],
});

export const slice = mapCommand({
  name: 'slice',
  describe: 'Cut a plane through the centre',
  examples: [
    ['sphmap slice disc_00004 --axis y --center sink:1 -o cut.png', 'The density in the x–z plane'],
    ['sphmap slice snap_010 -q velocity --weight volume -o v.vti', 'The normalised interpolant of a vector'],
    ['sphmap slice snap_010 -q pressure --weight none -o p.fits', 'The plain interpolant'],
  ],
});

export const cube = mapCommand({
  name: 'cube',
  describe: 'Fill a 3D grid with cell means',
  examples: [
    ['sphmap cube snap_010.hdf5 --pixels 256 -o density.fits', 'The density in the whole box'],
    ['sphmap cube disc_00004 -q density,velocity --width 300,300,60 -o disc.vti', 'A scalar and a vector for ParaView'],
  ],
  overlays: {},
});

export const ppv = mapCommand({
  name: 'ppv',
  describe: 'Project into channels of line-of-sight velocity: a position–position–velocity cube',
  examples: [
    [
      'sphmap ppv disc_00004 --inclination 45 --broadening 28 --rest-frequency 230.538GHz -o co.fits',
      'An inclined disc, with the thermal width of CO',
    ],
    [
      'sphmap ppv snap_200 --edge-on --width 60kpc --dispersion 8km/s --moments -o hi.fits -o hi.png',
      'A cube and its moments',
    ],
    ['sphmap ppv disc_00004 --euler 45,0,0 --channel-maps 12 -o channels.png', 'A grid of channel maps'],
  ],
  grid: { ...FRAME, pixels: { ...FRAME.pixels, describe: 'N[,M]. Default: 512' } },
  overlays: {},
});

export const sky = mapCommand({
  name: 'sky',
  describe: 'Map the whole sky of an observer at --center, in HEALPix pixels',
  examples: [
    ['sphmap sky snap_010.hdf5 --center densest --radius 5Mpc -o sky.fits -o sky.png', 'The column of gas all round'],
    [
      'sphmap sky disc_00004 --center sink:1 --face-on --nside 64 -o sky.png',
      "The star's view, the disc on the equator",
    ],
    ['sphmap sky snap_010.hdf5 --type dm --radius 20Mpc,30Mpc --per-pixel -o shell.fits', 'The mass in a shell'],
  ],
  grid: HEALPIX,
  overlays: SKY_OVERLAYS,
});

export const merge: Command = {
  name: 'merge',
  files: 'PART...',
  describe: 'Add the parts that --shard K/N wrote, divide means, and apply any beam, unit and noise',
  examples: [['sphmap merge part*.fits -o map.fits -o map.png', 'The whole map, from all its parts']],
  flags: {
    Output: { ...OUTPUT, ...PRECISION },
    Figures: { ...FIGURE, ...STYLE },
    Running: { threads: RUNNING.threads, ...QUIET },
  },
  run: async (job) => (await import('./parts.js')).runMerge(job),
};
