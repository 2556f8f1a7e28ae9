import type { Command } from './command.js';
import { convert } from './convert.js';
import { cube } from './cube.js';
import { disc } from './disc.js';
import { RECIPE } from './flags.js';
import { extract } from './extract.js';
import { galaxy } from './galaxy.js';
import { map } from './map.js';
import { merge } from './merge.js';
import { mesh } from './mesh.js';
import { movie } from './movie.js';
import { phase } from './phase.js';
import { plot } from './plot.js';
import { ppv } from './ppv.js';
import { profile } from './profile.js';
import { series } from './series.js';
import { sky } from './sky.js';
import { slice } from './slice.js';
import { smac } from './smac.js';

// prettier-ignore
const MAKERS: readonly Command[] = [
  map,
  slice,
  cube,
  ppv,
  sky,
  mesh,
  plot,
  movie,
  phase,
  profile,
  series,
  disc,
  galaxy,
  extract,
  convert,
  smac,
  merge,
];

/** The commands that make files, and that a recipe can name. */
export const COMMANDS: readonly Command[] = MAKERS.map((command) => {
  return { ...command, flags: { ...command.flags, Recipe: RECIPE } };
});
