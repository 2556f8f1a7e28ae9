// Every command of the command line: those of the library, which make files, and those that only print.
import type { Command } from '../lib/commands/command.js';
import { COMMANDS as MAKERS } from '../lib/commands/index.js';
import { cite } from './cite.js';
import { completionCommand } from './completion.js';
import { fields } from './fields.js';
import { halos } from './halos.js';
import { index } from './indexing.js';
import { info } from './info.js';
import { python } from './python.js';
import { runOf } from './run.js';
import { serve } from './serve.js';
import { submitOf } from './submit.js';
import { view } from './viewer/command.js';
import { verify } from './verify.js';

export const COMMANDS: readonly Command[] = [
  info,
  fields,
  halos,
  index,
  view,
  ...MAKERS,
  runOf(),
  submitOf(),
  verify,
  cite,
  python,
  serve,
  completionCommand(() => COMMANDS),
];

/** `run` and `submit` take the flags of the command that their recipe names. */
export async function commandFor([name, ...words]: readonly string[]): Promise<Command | undefined> {
  const { firstFile } = await import('./arguments.js');
  const file = name === 'run' || name === 'submit' ? firstFile(COMMANDS, words) : undefined;
  if (file === undefined) return COMMANDS.find((command) => command.name === name);
  const { commandIn } = await import('../lib/recipes/run.js');
  return (name === 'run' ? runOf : submitOf)(await commandIn(file));
}
