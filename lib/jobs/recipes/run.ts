// Runs a recipe: from a script, from a TOML file, or from an output that carries it.
import { existsSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { InputError, UsageError } from '../../errors.js';
import { RECIPE_VERSION } from '../../maps/making.js';
import { warn } from '../../maps/warn.js';
import { checkOptionNames } from '../../options.js';
import { flagsOf, optionName, type Command, type Reporter } from '../commands/command.js';
import { checkDestinations } from '../files.js';
import { execute, type Recipe } from '../job.js';
import { compare } from './compare.js';
import { contentAsItIs } from './edited.js';
import { isOutput } from './embedded.js';
import { only, overridden, type Options } from './options.js';
import { makingIn, Remaker, withScratch } from './remake.js';
import { checkedOptions, checkedOutline, commandNamed } from './schema.js';
import { readToml } from './toml.js';

/** How a job that reads a recipe reports. */
export interface RecipeHooks extends Pick<Reporter, 'signal' | 'onProgress' | 'onWarning'> {
  /** Told of assumptions, of results that are text, and of what was written. */
  onNote?: (message: string) => void;
}

/** The options of `runRecipe`. */
export interface RunOptions extends RecipeHooks {
  /** In place of the recipe's own. A recipe from an output has none. */
  outputs?: string | readonly string[];
  /** By the flags' names. They replace the recipe's. */
  options?: Options;
  /** For a TOML recipe: in place of its inputs. For an output: files or folders in which its inputs now lie. */
  snapshot?: string | readonly string[];
  /** Goes on where an input has changed since the output was made. */
  force?: boolean;
}

export const HOOKS = ['signal', 'onProgress', 'onWarning', 'onNote'] as const;

/** Other files that sphmap writes hold no recipe, and would only be called bad TOML. */
export function isToml(path: string): boolean {
  return !isOutput(path) && !/\.(csv|npy|vti|stl|mp4|gif|par)$/i.test(path);
}

export function reporterOf({ signal, onProgress, onWarning, onNote = () => undefined }: RecipeHooks): Reporter {
  return { signal, onProgress, onWarning, note: onNote, print: onNote };
}

/** The command that the recipe in a file names. */
export async function commandIn(path: string): Promise<Command> {
  const { command } = isToml(path) ? readToml(path).recipe : makingIn(await contentAsItIs(path), path);
  return commandNamed(command, path);
}

export function changed(recipe: Recipe, { outputs, options = {} }: RunOptions): [Command, Recipe] {
  const command = commandNamed(recipe.command, 'the recipe');
  const [own, overrides] = [recipe.options, options].map((each) =>
    checkedOptions(flagsOf(command), each, 'the recipe'),
  );
  const paths = [outputs ?? []].flat();
  return [
    command,
    { ...recipe, outputs: paths.length > 0 ? paths : recipe.outputs, options: overridden(own, overrides) },
  ];
}

/** Whether flags ask for something else than the recipe does. */
function isAltered({ options = {} }: RunOptions): boolean {
  return Object.keys(options).some((name) => !['threads', 'chunkSize', 'quiet', 'saveRecipe'].includes(name));
}

async function runToml(path: string, run: RunOptions, reporter: Reporter): Promise<void> {
  const { recipe, expected } = readToml(path);
  const inputs = [run.snapshot ?? []].flat();
  const [command, job] = changed(inputs.length > 0 ? { ...recipe, inputs } : recipe, run);
  const flags = flagsOf(command);
  const found = checkedOptions(flags, only(await execute(command, job, reporter), flags), path);
  if (isAltered(run) || inputs.length > 0) return;
  for (const [name, value] of Object.entries(expected)) {
    if (found[name] === undefined || String(found[name]) === String(value)) continue;
    warn(reporter, `The default of ${name} now comes to ${found[name]}, but was ${value} when ${path} was saved.`);
  }
}

/** A map carries the options of the figure that was made with it. Only those given now can be idle by mistake. */
function withoutIdle(reporter: Reporter, { options = {} }: RunOptions): Reporter {
  const onWarning = (message: string): void => {
    const [, flag] = /^--(\S+) has no effect: no output is a figure/.exec(message) ?? [];
    if (!flag || optionName(flag) in options) warn(reporter, message);
  };
  return { ...reporter, onWarning: reporter.onWarning && onWarning };
}

async function runOutput(path: string, run: RunOptions, reporter: Reporter): Promise<void> {
  const content = await contentAsItIs(path);
  const making = makingIn(content, path);
  const outputs = [run.outputs ?? []].flat();
  const inFolder = !making.unrepeatable && commandNamed(making.command, path).writesFolder;
  if (outputs.length === 0 && !making.unrepeatable) {
    const [kind, ending] = inFolder ? ['folder', ''] : ['file', extname(path)];
    throw new UsageError(`The recipe in ${path} names no ${kind} to write. Name one, as in -o again${ending}.`);
  }
  checkDestinations(
    outputs.filter((output) => !inFolder && extname(output) && !output.includes('%')),
    [path],
  );
  await withScratch(async (scratch) => {
    const remaker = new Remaker(path, making, [run.snapshot ?? []].flat(), reporter, scratch);
    const { recipe, differences } = await remaker.prepare();
    if (differences.length > 0 && !run.force) {
      throw new InputError(
        `The inputs are not those that ${path} was made from. ${differences.join(' ')} --snapshot says where they lie ` +
          'now; --force takes these.',
      );
    }
    for (const difference of differences) warn(reporter, difference);
    const inOneRun = isAltered(run) || run.options?.saveRecipe !== undefined;
    await remaker.make(changed(recipe, run)[1], inOneRun ? undefined : making.parts, withoutIdle(reporter, run));
    const twin = inFolder
      ? [join(outputs[0], basename(path))].find(existsSync)
      : outputs.find((output) => extname(output) === extname(path));
    if (!twin || isAltered(run) || (making.parts && inOneRun) || differences.length > 0) return;
    const comparison = await compare(path, content, twin);
    for (const difference of [...(comparison.newInputs ?? []), ...comparison.differences])
      warn(reporter, `${twin} is not what ${path} holds. ${difference}`);
  });
}

/** A script's recipe, which may lack what it does not need. */
export function checkedRecipe(source: Recipe): Recipe {
  const {
    command,
    inputs = [],
    outputs = [],
    options = {},
  } = checkedOutline({ version: RECIPE_VERSION, ...source }, 'the recipe');
  return { command, inputs: [inputs].flat(), outputs: [outputs].flat(), options };
}

export async function runWith(source: Recipe | string, run: RunOptions, reporter: Reporter): Promise<void> {
  if (typeof source === 'string') return (isToml(source) ? runToml : runOutput)(source, run, reporter);
  const recipe = checkedRecipe(source);
  await execute(...changed({ ...recipe, inputs: [run.snapshot ?? recipe.inputs].flat() }, run), reporter);
}

export async function runRecipe(recipe: Recipe | string, options: RunOptions = {}): Promise<void> {
  checkOptionNames(options, [...HOOKS, 'outputs', 'options', 'snapshot', 'force']);
  await runWith(recipe, options, reporterOf(options));
}
