import type { Command } from './command.js';
import { convert } from './convert.js';
import { cube } from './maps/cube.js';
import { disc } from './disc.js';
import { RECIPE } from './options/flags.js';
import { extract } from './extract.js';
import { galaxy } from './galaxy/command.js';
import { map } from './maps/map.js';
import { merge } from './maps/merge.js';
import { mesh } from './mesh/command.js';
import { movie } from './movie/command.js';
import { phase } from './phase.js';
import { plot } from './plot/command.js';
import { ppv } from './maps/ppv.js';
import { profile } from './profile/command.js';
import { series } from './series.js';
import { sky } from './maps/sky.js';
import { slice } from './maps/slice.js';
import { smac } from './smac.js';
import { parseChoice } from '../core/options/values.js';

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

/** `where` is the file or recipe that names it. */
export function commandNamed(text: string, where: string): Command {
  const names = COMMANDS.map(({ name }) => name);
  return COMMANDS[names.indexOf(parseChoice(text, names, `The command in ${where}`))];
}
