import { constants } from 'node:os';
import { shellMessageOf, SphmapError, UsageError } from '../lib/core/errors.js';
import { shortageOr } from '../lib/core/resources.js';
import { didYouMean } from '../lib/core/suggest.js';
import { VERSION } from '../lib/core/version.js';
import { commandFor, COMMANDS } from './commands.js';
import { helpFor, overview } from './help.js';
import { Terminal } from './terminal.js';

/** What to print in place of any work. */
function helpOrVersion(words: readonly string[]): string | undefined {
  const before = words.slice(0, words.includes('--') ? words.indexOf('--') : undefined);
  if (before.includes('--version')) return VERSION;
  if (words[0] !== 'help' && !before.includes('--help') && !before.includes('-h')) return undefined;
  const name = words[0] === 'help' ? words[1] : words[0];
  const command = COMMANDS.find((each) => each.name === name);
  return command ? helpFor(command) : overview(COMMANDS);
}

async function runCommand(words: readonly string[]): Promise<void> {
  const command = await commandFor(words);
  if (!command) {
    const names = COMMANDS.map(({ name }) => name);
    const found =
      words.length === 0 ? 'A command is needed.' : `Unknown command "${words[0]}".${didYouMean(words[0], names)}`;
    throw new UsageError(`${found} Use one of ${names.join(', ')}; "sphmap --help" says what they do.`);
  }
  const { recipeOf } = await import('./arguments.js');
  const recipe = recipeOf(command, words.slice(1));
  terminal = new Terminal(recipe.options.quiet === true, interruption.signal);
  const { execute } = await import('../lib/recipes/job.js');
  await execute(command, recipe, terminal);
  terminal.clear();
}

const interruption = new AbortController();
let terminal = new Terminal(false, interruption.signal);

// Exiting runs the hook that removes unfinished files, and does not wait for a thread's task. The handlers stay, since
// a relaunched process gets Ctrl-C twice: from the terminal, and from its launcher.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(signal, () => {
    interruption.abort();
    terminal.say('interrupted.');
    process.exit(128 + constants.signals[signal]);
  });
}
// A reader such as `head` may close a pipe early, and a log may fill its disk. The job's files are still wanted.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

async function main(words: readonly string[]): Promise<void> {
  try {
    const answer = helpOrVersion(words);
    if (answer === undefined) await runCommand(words);
    else terminal.print(answer);
  } catch (caught) {
    const error = shortageOr(caught);
    const expected = error instanceof SphmapError;
    terminal.say(
      expected ? shellMessageOf(error) : `unexpected ${String(error)}. SPHMAP_DEBUG=1 shows where it arose.`,
    );
    if (process.env.SPHMAP_DEBUG) console.error(error);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}

void main(process.argv.slice(2));
