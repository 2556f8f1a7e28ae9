// The flags that commands share. Each is the library option of the same name, in camel case.
import * as option from '../../core/options/kinds.js';
import { TYPE_NAMES } from '../../snapshots/format.js';
import type { Option } from '../../core/options/table.js';
import { MAP } from '../../maps/options.js';
import { PHYSICS as SCENE_PHYSICS } from '../../scene/options.js';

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

export const PHYSICS = { ...SCENE_PHYSICS, exact: MAP.exact };

export const WRITE = {
  float32: option.toggle('Store values in single precision'),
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
