// As much of a shell as the manual uses, with the command line run in this process.
import { writeFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { recipeOf } from '../../dist/cli/arguments.js';
import { commandFor, COMMANDS } from '../../dist/cli/commands.js';
import { flagsOf } from '../../dist/lib/commands/command.js';
import { handleWarnings } from '../../dist/lib/core/warnings.js';
import { execute } from '../../dist/lib/recipes/job.js';
import { CAPS, POLAR_BINS } from './caps.js';

const WORD = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
const RESULT = /\.(fits|png|vtp|ply|obj|stl)$/;
/** An example that does nothing is stale too. The cap on dpi may well have no effect. */
const IDLE = /is empty|^--(?!dpi)\S+ has no effect/;
const QUOTED = /"([^"]*)"|'([^']*)'/g;

/** The commands of a block, each as its words with their quotes. A `for` on one line gives a command for each value. */
export function commandsIn(code) {
  return code
    .replaceAll('\\\n', ' ')
    .split('\n')
    .flatMap((line) => {
      const [, name, values, body] = /^for (\w+) in (.*); do (.*); done$/.exec(line) ?? [];
      return name ? values.split(' ').map((value) => body.replaceAll(`$${name}`, value)) : [line];
    })
    .map((line) => {
      const words = line.match(WORD) ?? [];
      const comment = words.findIndex((word) => word.startsWith('#'));
      return comment < 0 ? words : words.slice(0, comment);
    })
    .filter((words) => words.length > 0);
}

const unquoted = (word) => word.replace(QUOTED, '$1$2');

function expanded(word) {
  const bare = word.replace(QUOTED, '');
  if (/[$`|&;<>(){}~\\]/.test(bare)) throw new Error(`A shell would not take ${word} as it stands. Quote it.`);
  if (!/[*?[]/.test(bare)) return [unquoted(word)];
  const files = globSync(word).sort();
  if (files.length === 0) throw new Error(`${word} is a pattern that matches no file, which zsh refuses.`);
  return files;
}

const asksForHelp = (words) => words.some((word) => ['--help', '--version'].includes(word));

/** Throws unless the command and its flags exist. Those of a recipe's command cannot be known without its file. */
export function parse([program, name, ...words]) {
  if (program !== 'sphmap' || asksForHelp([name])) return;
  const command = COMMANDS.find((each) => each.name === name);
  if (!command) throw new Error(`sphmap has no command "${name}".`);
  const all = Object.fromEntries(COMMANDS.flatMap((each) => [...flagsOf(each)]));
  const flags = 'Overrides' in command.flags ? { all, ...command.flags } : command.flags;
  recipeOf({ ...command, flags }, words.filter((word) => !asksForHelp([word])).map(unquoted));
}

function capped(command, { inputs, options }) {
  const lowered = { ...options };
  // A cap must not override a recipe, or be given where it does not apply.
  const hasDefaults = !('Overrides' in command.flags) && !inputs.some((name) => RESULT.test(name));
  const absorbs = options.opacity !== undefined && !String(options.quantity).includes('optical_depth');
  const applies = {
    pixels: options.pixelSize === undefined && options.region === undefined,
    resolution: options.region !== undefined,
    layers: (options.stokes === true && options.faraday !== false) || absorbs,
    subpixels: absorbs,
    frames: options.orbit !== undefined || options.zoom !== undefined,
  };
  for (const [name, cap] of Object.entries(CAPS)) {
    const given = options[name];
    if (given !== undefined) lowered[name] = [given].flat().some((value) => value > cap) ? cap : given;
    else if (hasDefaults && (applies[name] ?? true) && flagsOf(command).has(name)) lowered[name] = cap;
  }
  return command.name === 'disc' ? { ...lowered, bins: POLAR_BINS } : lowered;
}

/** Runs one command in the working folder. */
export async function run(quoted) {
  if (quoted[0] !== 'sphmap') throw new Error(`Only sphmap is run. Put <!-- not run: REASON --> above the block.`);
  if (asksForHelp(quoted)) return parse(quoted);
  const [printed, warnings] = [[], []];
  const redirected = ['>', '>>'].includes(quoted.at(-2));
  const words = quoted.slice(1, redirected ? -2 : undefined).flatMap(expanded);
  const command = await commandFor(words);
  const recipe = recipeOf(command, words.slice(1));
  const reporter = {
    note() {},
    print: (text) => printed.push(text),
    onWarning: handleWarnings(({ message }) => warnings.push(message)),
  };
  await execute(command, { ...recipe, options: capped(command, recipe) }, reporter);
  const { exitCode } = process;
  process.exitCode = undefined;
  if (exitCode) throw new Error(`It exits with ${exitCode}: ${printed.join('\n')}`);
  const idle = warnings.find((warning) => IDLE.test(warning));
  if (idle) throw new Error(idle);
  if (redirected) writeFileSync(quoted.at(-1), printed.join('\n'), { flag: quoted.at(-2) === '>' ? 'w' : 'a' });
}
