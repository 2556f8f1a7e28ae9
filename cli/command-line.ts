import { shellMessageOf, SphmapError, UsageError } from '../lib/core/errors.js';
import { shortageOr } from '../lib/core/resources.js';
import { didYouMean } from '../lib/core/suggest.js';
import { VERSION } from '../lib/core/version.js';
import { commandFor, COMMANDS } from './commands.js';
import { helpFor, overview } from './help.js';
import type { Terminal } from './terminal.js';

/** What to print in place of any work. */
function helpOrVersion(words: readonly string[]): string | undefined {
  const before = words.slice(0, words.includes('--') ? words.indexOf('--') : undefined);
  if (before.includes('--version')) return VERSION;
  if (words[0] !== 'help' && !before.includes('--help') && !before.includes('-h')) return undefined;
  const name = words[0] === 'help' ? words[1] : words[0];
  const command = COMMANDS.find((each) => each.name === name);
  return command ? helpFor(command) : overview(COMMANDS);
}

async function runCommand(words: readonly string[], terminal: Terminal): Promise<void> {
  const command = await commandFor(words);
  if (!command) {
    const names = COMMANDS.map(({ name }) => name);
    const found =
      words.length === 0 ? 'A command is needed.' : `Unknown command "${words[0]}".${didYouMean(words[0], names)}`;
    throw new UsageError(`${found} Use one of ${names.join(', ')}; "sphmap --help" says what they do.`);
  }
  const { recipeOf } = await import('./arguments.js');
  const recipe = recipeOf(command, words.slice(1));
  terminal.quiet = recipe.options.quiet === true;
  const { execute } = await import('../lib/recipes/job.js');
  await execute(command, recipe, terminal);
  terminal.clear();
}

/** Does what the words ask, says what went wrong, and gives the exit code. */
export async function runCommandLine(words: readonly string[], terminal: Terminal): Promise<number> {
  try {
    const answer = helpOrVersion(words);
    if (answer === undefined) await runCommand(words, terminal);
    else terminal.print(answer);
    return 0;
  } catch (caught) {
    const error = shortageOr(caught);
    const expected = error instanceof SphmapError;
    terminal.say(
      expected ? shellMessageOf(error) : `unexpected ${String(error)}. SPHMAP_DEBUG=1 shows where it arose.`,
    );
    if (process.env.SPHMAP_DEBUG) console.error(error);
    return error instanceof UsageError ? 2 : 1;
  }
}
