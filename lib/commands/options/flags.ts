// The flags that commands share. Each is the library option of the same name, in camel case.
import * as option from '../../core/options/kinds.js';
import { TYPE_NAMES } from '../../snapshots/format.js';
import type { Option } from '../../core/options/table.js';
import { KERNEL_NAMES } from '../../../threads/kernels.js';

/** A text of items with commas between them, which may also be given one by one. */
export const several = (describe: string): Option<string> => ({ ...option.text(describe), joiner: ',' });

/** One type of particles, or several. */
export const types = (describe: string): Option<string> => ({ ...several(describe), choices: TYPE_NAMES });

export const OUTPUT = {
  output: {
    ...option.list('A file to write, in the format of its extension: .fits .png .pdf .svg .h5 .vti .npy. Repeatable'),
    alias: 'o',
  },
};

export const TYPE = {
  type: types('gas (default), dm, disk, bulge, stars, bh, dust or sinks; or several, as in gas,stars'),
};

export const QUANTITY = {
  quantity: {
    ...option.texts('A field, a stored column or an expression; several share one pass. Default: density'),
    alias: 'q',
  },
  weight: option.text(
    'mass, volume, emission, spectroscopic, band or any field, for a mean; none integrates. Default: by the quantity',
    ['mass', 'volume', 'emission', 'spectroscopic', 'band', 'none'],
  ),
  unit: option.texts("The result's unit, such as Msun/pc^2 or mJy/beam; for several quantities, one each"),
  codeUnits: option.toggle('Leave lengths and values as they are stored'),
  keepWeights: option.toggle('Write the sum of the weights too'),
  select: option.condition(
    'Only the particles that meet a condition, such as "temperature > 1e6 K and sphere(500 kpc)"',
  ),
};

export const VIEW = {
  center: option.text(
    'x,y,z or com, shrink, densest, potential, sink:N, id:N. Default: the middle of a periodic box, else com',
    ['com', 'shrink', 'densest', 'potential', 'sink:1'],
  ),
  axis: option.choice('Look along x, y or z (default)', ['x', 'y', 'z']),
  normal: option.text('a,b,c: the direction that points at the observer'),
  euler: option.text('a,b,c: turn the particles by Rx(a) Ry(b) Rz(c), in degrees, and look along z'),
  faceOn: option.toggle('Look along the angular momentum'),
  edgeOn: option.toggle('Look across the angular momentum, which points up'),
  up: option.text('a,b,c: the direction that points up in the picture'),
  periodic: option.toggle('Wrap at the edges of the box, or with --no-periodic do not. Default: as the file says'),
};

export const FRAME = {
  width: option.text("W[,H[,D]], bare in the file's units or as in 4Mpc, 4cMpc/h, 10arcmin. Default: all particles"),
  depth: option.text('Only the particles whose centres lie in a slab of this thickness'),
  pixels: option.text('N[,M[,K]]. Default: 1024, or 256 for a cube'),
  pixelSize: option.text("A pixel's side, in place of --width or --pixels"),
  xlim: option.text('MIN,MAX: the left and right edge, in place of --width'),
  ylim: option.text('MIN,MAX: the lower and upper edge'),
  zlim: option.text('MIN,MAX: the edges along the line of sight'),
  refine: option.toggle('Integrate the particles whose rims decide a pixel (default), or with --no-refine do not'),
};

export const GAS = {
  hydrogenFraction: option.number("Hydrogen's share of the mass. Default: the file's, else 0.76"),
  mu: option.number("The mean molecular weight. Default: from the file's composition, else full ionisation"),
  adiabaticIndex: option.number("Default: the file's, else 5/3"),
};

export const PHYSICS = {
  kernel: option.choice(`${KERNEL_NAMES.join(', ')}. Default: the simulation's`, KERNEL_NAMES),
  neighbours: option.number('How many neighbours a support holds where it must be estimated'),
  exact: option.toggle('Integrate each pixel; slower for large particles'),
  pole: option.text('a,b,c: the pole of spherical and cylindrical fields'),
  bulkVelocity: option.text('vx,vy,vz or com: taken off every velocity. Default: that of --center sink:N'),
  centralMass: option.text('The mass that orbits are about. Default: that of --center sink:N, or sink:N+M'),
  ...GAS,
};

export const KIND = {
  kind: option.texts('COLUMN=per-particle (summed), per-volume (integrated) or intensive (averaged). Repeatable'),
};

export const WRITE = {
  float32: option.toggle('Store values in single precision'),
};

export const WORK = {
  threads: option.number('Default: every core. The result is the same for any number'),
  chunkSize: option.number('The most particles read at a time'),
};

export const SHARD = {
  shard: option.text('K/N: map only share K of N of the particles, and write a part for "sphmap merge"'),
};

export const RECIPE = {
  saveRecipe: option.destination('Write the job as TOML, with what every default came to, for "sphmap run"'),
  dryRun: option.toggle('With --save-recipe: write the recipe, and make nothing'),
  hash: option.choice('Of the inputs: auto (default; samples beyond 2 GiB), full (SHA-256 at any size) or none', [
    'auto',
    'full',
    'none',
  ]),
};

export const QUIET = {
  quiet: option.toggle('Print only warnings and errors'),
};

export const JSON_OUTPUT = {
  json: option.toggle('Print JSON'),
};
