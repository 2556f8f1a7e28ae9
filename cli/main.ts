#!/usr/bin/env node
import { constants } from 'node:os';
import yargs, { type Argv } from 'yargs';
import { SphmapError, UsageError } from '../lib/errors.js';
import type { Command } from '../lib/jobs/commands/command.js';
import { COMMANDS as MAKERS } from '../lib/jobs/commands/index.js';
import { didYouMean } from '../lib/suggest.js';
import { VERSION } from '../lib/version.js';
import { firstFile, joinValues, recipeOf } from './arguments.js';
import { fields } from './fields.js';
import { info } from './info.js';
import { runOf } from './run.js';
import { Terminal } from './terminal.js';
import { verify } from './verify.js';

const COMMANDS: readonly Command[] = [info, fields, ...MAKERS, runOf(), verify];

/** `run` takes the flags of the command that its recipe names. */
async function commandFor([name, ...words]: readonly string[]): Promise<Command | undefined> {
  const file = name === 'run' && !words.includes('--help') ? firstFile(COMMANDS, words) : undefined;
  if (file === undefined) return COMMANDS.find((command) => command.name === name);
  const { commandIn } = await import('../lib/jobs/recipes/run.js');
  return runOf(await commandIn(file));
}

function declare(parser: Argv, command: Command): Argv {
  parser.usage(`$0 ${command.name} ${command.files}\n\n${command.describe}`);
  for (const [heading, flags] of Object.entries(command.flags)) {
    for (const [name, { takes, describe, alias }] of Object.entries(flags)) {
      parser.option(name, { type: takes === 'nothing' ? 'boolean' : 'string', describe, alias, group: `${heading}:` });
    }
  }
  return parser.epilogue(['Examples:', ...command.examples.map(([line, what]) => `  # ${what}\n  ${line}`)].join('\n'));
}

async function parse(
  command: Command | undefined,
  words: string[],
): Promise<Record<string, unknown> & { _: unknown[] }> {
  const parser = yargs(command ? joinValues(command, words) : words)
    .scriptName('sphmap')
    .usage('$0 COMMAND FILE... [flags]\n\nMaps of astrophysical particle simulations.')
    .epilogue('"sphmap COMMAND --help" lists its flags, with examples.')
    .parserConfiguration({ 'parse-positional-numbers': false, 'camel-case-expansion': false, 'dot-notation': false })
    .locale('en')
    .version(VERSION)
    .alias('h', 'help')
    .wrap(Math.min(process.stdout.columns || 120, 120));
  // yargs's published types lack this method.
  (parser as unknown as { usageConfiguration(settings: object): void }).usageConfiguration({ 'hide-types': true });
  for (const each of COMMANDS) {
    parser.command(each.name, each.describe, (inner) => declare(inner, each.name === command?.name ? command : each));
  }
  return parser.parseAsync();
}

const interruption = new AbortController();
let terminal = new Terminal(false, interruption.signal);

// Exiting runs the hook that removes unfinished files, and does not wait for a thread's task.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.once(signal, () => {
    interruption.abort();
    terminal.say('interrupted.');
    process.exit(128 + constants.signals[signal]);
  });
}
// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  const words = process.argv.slice(2);
  const command = await commandFor(words);
  const names = COMMANDS.map(({ name }) => name);
  if (!command && !['--help', '-h', 'help', '--version'].includes(words[0])) {
    const found =
      words.length === 0 ? 'A command is needed.' : `"${words[0]}" is no command.${didYouMean(words[0], names)}`;
    throw new UsageError(`${found} Use one of ${names.join(', ')}; "sphmap --help" says what they do.`);
  }
  const parsed = await parse(command, words);
  terminal = new Terminal(parsed.quiet === true, interruption.signal);
  const { execute } = await import('../lib/jobs/job.js');
  if (command) await execute(command, recipeOf(command, parsed._.slice(1).map(String), parsed), terminal);
  terminal.clear();
} catch (error) {
  const expected = error instanceof SphmapError;
  terminal.say(expected ? error.message : `unexpected ${String(error)}. SPHMAP_DEBUG=1 shows where it arose.`);
  if (process.env.SPHMAP_DEBUG) console.error(error);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
