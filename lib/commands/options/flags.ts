// The flags that commands share. Each is the library option of the same name, in camel case.
import { KERNEL_NAMES } from '../../../threads/kernels.js';

export interface Flag {
  /**
   * `texts` may be repeated, and its values may be joined by commas; a `list` may only be repeated. A `path` is a file
   * that the job reads, which a recipe hashes; a `destination` is one that it writes, which no output records.
   */
  readonly takes:
    'text' | 'number' | 'numbers' | 'texts' | 'path' | 'field-or-path' | 'list' | 'destination' | 'nothing';
  readonly describe: string;
  readonly alias?: string;
  /** Words that the shell offers for its value. */
  readonly choices?: readonly string[];
  /** For a `text` that holds several items: what joins them where the flag is repeated. Else the last one counts. */
  readonly joiner?: string;
}

export type Flags = Readonly<Record<string, Flag>>;

export const flag = (takes: Flag['takes'], describe: string, alias?: string): Flag => ({ takes, describe, alias });

/** A flag for whose value the shell offers `words`, which have spaces between them. */
export const offering = (words: string, given: Flag): Flag => ({ ...given, choices: words.split(' ') });

/** A text of items with commas between them, which may also be given one by one. */
export const several = (describe: string): Flag => ({ ...flag('text', describe), joiner: ',' });

/** One type of particles, or several. */
export const types = (describe: string): Flag => offering('gas dm disk bulge stars bh dust sinks', several(describe));

/** A condition. Particles must meet each that is given. */
export const condition = (describe: string): Flag => ({ ...flag('text', describe), joiner: ' and ' });

/** Some flags of a group. */
export function some(flags: Flags, ...names: string[]): Flags {
  return Object.fromEntries(names.map((name) => [name, flags[name]]));
}

/** A group of flags, less some that a command has no use for. */
export function without(flags: Flags, ...names: string[]): Flags {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => !names.includes(name)));
}

export const OUTPUT: Flags = {
  output: flag(
    'list',
    'A file to write, in the format of its extension: .fits .png .pdf .svg .h5 .vti .npy. Repeatable',
    'o',
  ),
};

export const TYPE: Flags = {
  type: types('gas (default), dm, disk, bulge, stars, bh, dust or sinks; or several, as in gas,stars'),
};

export const QUANTITY: Flags = {
  quantity: flag('texts', 'A field, a stored column or an expression; several share one pass. Default: density', 'q'),
  weight: offering(
    'mass volume emission spectroscopic band none',
    flag(
      'text',
      'mass, volume, emission, spectroscopic, band or any field, for a mean; none integrates. Default: by the quantity',
    ),
  ),
  unit: flag('texts', "The result's unit, such as Msun/pc^2 or mJy/beam; for several quantities, one each"),
  'code-units': flag('nothing', 'Leave lengths and values as they are stored'),
  'keep-weights': flag('nothing', 'Write the sum of the weights too'),
  select: condition('Only the particles that meet a condition, such as "temperature > 1e6 K and sphere(500 kpc)"'),
};

export const VIEW: Flags = {
  center: offering(
    'com shrink densest potential sink:1',
    flag(
      'text',
      'x,y,z or com, shrink, densest, potential, sink:N, id:N. Default: the middle of a periodic box, else com',
    ),
  ),
  axis: offering('x y z', flag('text', 'Look along x, y or z (default)')),
  normal: flag('text', 'a,b,c: the direction that points at the observer'),
  euler: flag('text', 'a,b,c: turn the particles by Rx(a) Ry(b) Rz(c), in degrees, and look along z'),
  'face-on': flag('nothing', 'Look along the angular momentum'),
  'edge-on': flag('nothing', 'Look across the angular momentum, which points up'),
  up: flag('text', 'a,b,c: the direction that points up in the picture'),
  periodic: flag('nothing', 'Wrap at the edges of the box, or with --no-periodic do not. Default: as the file says'),
};

export const FRAME: Flags = {
  width: flag('text', "W[,H[,D]], bare in the file's units or as in 4Mpc, 4cMpc/h, 10arcmin. Default: all particles"),
  depth: flag('text', 'Only the particles whose centres lie in a slab of this thickness'),
  pixels: flag('text', 'N[,M[,K]]. Default: 1024, or 256 for a cube'),
  'pixel-size': flag('text', "A pixel's side, in place of --width or --pixels"),
  xlim: flag('text', 'MIN,MAX: the left and right edge, in place of --width'),
  ylim: flag('text', 'MIN,MAX: the lower and upper edge'),
  zlim: flag('text', 'MIN,MAX: the edges along the line of sight'),
  refine: flag('nothing', 'Integrate the particles whose rims decide a pixel (default), or with --no-refine do not'),
};

export const GAS: Flags = {
  'hydrogen-fraction': flag('number', "Hydrogen's share of the mass. Default: the file's, else 0.76"),
  mu: flag('number', "The mean molecular weight. Default: from the file's composition, else full ionisation"),
  'adiabatic-index': flag('number', "Default: the file's, else 5/3"),
};

export const PHYSICS: Flags = {
  kernel: offering(KERNEL_NAMES.join(' '), flag('text', `${KERNEL_NAMES.join(', ')}. Default: the simulation's`)),
  neighbours: flag('number', 'How many neighbours a support holds where it must be estimated'),
  exact: flag('nothing', 'Integrate each pixel; slower for large particles'),
  pole: flag('text', 'a,b,c: the pole of spherical and cylindrical fields'),
  'bulk-velocity': flag('text', 'vx,vy,vz or com: taken off every velocity. Default: that of --center sink:N'),
  'central-mass': flag('text', 'The mass that orbits are about. Default: that of --center sink:N, or sink:N+M'),
  ...GAS,
};

export const KIND: Flags = {
  kind: flag('texts', 'COLUMN=per-particle (summed), per-volume (integrated) or intensive (averaged). Repeatable'),
};

export const WRITE: Flags = {
  float32: flag('nothing', 'Store values in single precision'),
};

export const WORK: Flags = {
  threads: flag('number', 'Default: every core. The result is the same for any number'),
  'chunk-size': flag('number', 'The most particles read at a time'),
};

export const SHARD: Flags = {
  shard: flag('text', 'K/N: map only share K of N of the particles, and write a part for "sphmap merge"'),
};

export const RECIPE: Flags = {
  'save-recipe': flag('destination', 'Write the job as TOML, with what every default came to, for "sphmap run"'),
  'dry-run': flag('nothing', 'With --save-recipe: write the recipe, and make nothing'),
  hash: offering(
    'auto full none',
    flag('text', 'Of the inputs: auto (default; samples beyond 2 GiB), full (SHA-256 at any size) or none'),
  ),
};

export const QUIET: Flags = {
  quiet: flag('nothing', 'Print only warnings and errors'),
};

export const JSON_OUTPUT: Flags = {
  json: flag('nothing', 'Print JSON'),
};
