import { parseChoice } from '../core/options/values.js';
import type { Command, CommandDefinition } from './command.js';
import { convert } from './convert/command.js';
import { disc } from './disc.js';
import { extract } from './extract.js';
import { RECIPE } from './flags.js';
import { galaxy } from './galaxy/command.js';
import { cube, map, merge, ppv, sky, slice } from './maps/commands.js';
import { mesh } from './mesh/command.js';
import { movie } from './movie/command.js';
import { phase } from './phase.js';
import { plot } from './plot/command.js';
import { profile } from './profile/command.js';
import { scatter } from './scatter.js';
import { series } from './series.js';
import { smac } from './smac.js';
import { totals } from './totals.js';

/** Its `run` loads on first use, so that the help and the other commands do not wait for it. */
function withRun(definition: CommandDefinition, load: () => Promise<Pick<Command, 'run'>>): Command {
  return { ...definition, run: async (job) => (await load()).run(job) };
}

const MAKERS: readonly Command[] = [
  map,
  slice,
  cube,
  ppv,
  sky,
  withRun(mesh, () => import('./mesh/run.js')),
  withRun(plot, () => import('./plot/run.js')),
  movie,
  phase,
  scatter,
  withRun(profile, () => import('./profile/run.js')),
  series,
  totals,
  disc,
  withRun(galaxy, () => import('./galaxy/run.js')),
  extract,
  withRun(convert, () => import('./convert/run.js')),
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
