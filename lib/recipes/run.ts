// Runs a recipe: from a script, from a TOML file, or from an output that carries it.
import { existsSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { InputError, shellMessageOf, SphmapError, UsageError } from '../core/errors.js';
import { RECIPE_VERSION } from '../scene/recipe-record.js';
import { warn } from '../core/warnings.js';
import { picked } from '../core/options/values.js';
import { optionName, parseOptions, type Parsed } from '../core/options/table.js';
import { flagsOf, type Command, type Reporter } from '../commands/command.js';
import { isFigure } from '../output/registry.js';
import { checkDestinations } from '../formats/files/files.js';
import { execute } from './job.js';
import type { Recipe } from './recipe.js';
import type { Correction } from '../provenance/releases/correction.js';
import { describeCorrection, earlierRelease } from '../provenance/releases/index.js';
import { compare } from './remaking/compare.js';
import { readCurrentContent } from './remaking/edited.js';
import { isOutput } from './remaking/content.js';
import { filesNamedIn, optionsAmong, withOverrides, type Options } from '../commands/recorded-options.js';
import { recipeRecordIn, Remaker } from './remaking/remake.js';
import { Replay } from './remaking/replay.js';
import { areTextsEqualToRounding } from './remaking/rounding.js';
import { checkedOutline } from './schema.js';
import { commandNamed } from '../commands/index.js';
import { checkedOptions } from '../commands/stored-options.js';
import { silentReporter, withScratch } from './remaking/scratch.js';
import { readToml } from './toml.js';
import { reporterOf, RUN, type RunOptions } from './options.js';

type RunRequest = Parsed<typeof RUN>;

/** Other files that sphmap writes hold no recipe, and would only be called bad TOML. */
export function isToml(path: string): boolean {
  return !isOutput(path) && !/\.(csv|npy|vti|stl|mp4|gif|par)$/i.test(path);
}

/** The command that the recipe in a file names. */
export async function commandIn(path: string): Promise<Command> {
  const { command } = isToml(path) ? readToml(path).recipe : recipeRecordIn(await readCurrentContent(path), path);
  return commandNamed(command, path);
}

/** The recipe with the outputs and options that replace its own. */
export function applyOverrides(recipe: Recipe, { outputs = [], options = {} }: RunRequest): [Command, Recipe] {
  const command = commandNamed(recipe.command, 'the recipe');
  const [own, overrides] = [recipe.options, options].map((each) =>
    checkedOptions(flagsOf(command), each, 'the recipe'),
  );
  return [
    command,
    { ...recipe, outputs: outputs.length > 0 ? outputs : recipe.outputs, options: withOverrides(own, overrides) },
  ];
}

/** Whether flags ask for something else than the recipe does. */
function changesResult({ options = {} }: RunRequest): boolean {
  return Object.keys(options).some((name) => !['threads', 'chunkSize', 'quiet', 'saveRecipe'].includes(name));
}

/** Of an earlier release's [defaults], those that say how a result is shown, and nothing about the physics. */
const COLOURS = ['colormap', 'scale', 'limits', 'linearWidth'];
const KEPT_DEFAULTS = [
  'center',
  'width',
  'pixels',
  'channels',
  'nside',
  'bins',
  'spacing',
  'radius',
  'xlim',
  'ylim',
  'xscale',
  'yscale',
];

/** A job that is now refused says which correction is the cause. */
function addCorrections(error: unknown, correctionsFor: (refusal: string) => Correction[]): unknown {
  const corrections = error instanceof SphmapError ? correctionsFor(shellMessageOf(error)) : [];
  if (corrections.length > 0) (error as SphmapError).append(corrections.map(describeCorrection).join(' '));
  return error;
}

function warnOfCorrections(reporter: Reporter, path: string, corrections: readonly Correction[]): void {
  for (const correction of corrections) {
    warn(reporter, `${path} is older than a correction, which now applies. ${describeCorrection(correction)}`);
  }
}

async function runToml(path: string, run: RunRequest, reporter: Reporter): Promise<void> {
  const { recipe, expected, release, assumptions } = readToml(path);
  const inputs = run.snapshot ?? [];
  const [command, job] = applyOverrides(inputs.length > 0 ? { ...recipe, inputs } : recipe, run);
  const flags = flagsOf(command);
  const replay = new Replay(job, release, { corrects: true, notesPlaces: true });
  const isSameJob = !changesResult(run) && inputs.length === 0;
  const names = [expected.quantity, expected.x, expected.y].flat().filter((name) => typeof name === 'string');
  const known = isSameJob ? { names, before: [{ software: `sphmap ${release}`, assumptions }] } : {};
  const defaults = await replay.run(reporter).catch((error: unknown) => {
    throw addCorrections(error, (refusal) => replay.corrections({ ...known, refusal }));
  });
  const corrections = replay.corrections(known);
  replay.reportDefaults(reporter);
  warnOfCorrections(reporter, path, corrections);
  if (!isSameJob) return;

  const found = checkedOptions(flags, optionsAmong(defaults, flags), path);
  const moved = Object.keys(expected).filter(
    (name) => found[name] !== undefined && !areTextsEqualToRounding(String(expected[name]), String(found[name])),
  );
  // Old limits would not suit values that a correction has changed. With the old drawing, colours come out as they did.
  const holds = replay.release && corrections.length === 0;
  const colours = !replay.isSound && job.outputs.some(isFigure) ? COLOURS.filter((name) => name in expected) : [];
  const held = holds ? [...colours, ...moved.filter((name) => KEPT_DEFAULTS.includes(name))] : [];
  if (held.length > 0) await replay.runWith(picked<Options>(expected, held), silentReporter(reporter));
  for (const name of moved) {
    const fate = held.includes(name) ? ' The saved value is taken.' : '';
    warn(
      reporter,
      `The default of ${name} now comes to ${found[name]}, but was ${expected[name]} when ${path} was saved.${fate}`,
    );
  }
}

/** A map carries the options of the figure that was made with it. Only those given now can be idle by mistake. */
function withoutNoEffectWarnings(reporter: Reporter, { options = {} }: RunRequest): Reporter {
  const onWarning = (message: string): void => {
    const [, flag] = /^--(\S+) has no effect: no output is a figure/.exec(message) ?? [];
    if (!flag || optionName(flag) in options) warn(reporter, message);
  };
  return { ...reporter, onWarning: reporter.onWarning && onWarning };
}

async function runOutput(path: string, run: RunRequest, reporter: Reporter): Promise<void> {
  const content = await readCurrentContent(path);
  const making = recipeRecordIn(content, path);
  const outputs = run.outputs ?? [];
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
    const places = run.snapshot ?? [];
    // --no-refine also holds for any input that must be made again first.
    const corrects = run.options?.refine !== false;
    const remaker = new Remaker({ path, content, making, places, reporter, scratch, corrects });
    const remake = await remaker.prepare();
    const { differences } = remake;
    if (differences.length > 0 && !run.force) {
      throw new InputError(
        `The inputs are not those that ${path} was made from. ${differences.join(' ')} Give their location with ` +
          '--snapshot, or use these with --force.',
      );
    }
    for (const difference of differences) warn(reporter, difference);
    const inOneRun = changesResult(run) || run.options?.saveRecipe !== undefined;
    const [command, recipe] = applyOverrides(remake.recipe, run);
    // The files that the user names now may be opened too.
    const given = checkedOptions(flagsOf(command), run.options ?? {}, 'the recipe');
    const listed = [...remake.listed, ...filesNamedIn(command, given)];
    const parts = inOneRun ? undefined : making.parts;
    await remaker
      .make({ ...remake, recipe, listed, parts }, withoutNoEffectWarnings(reporter, run))
      .catch((error: unknown) => {
        throw addCorrections(error, (refusal) => remaker.corrections({ refusal }));
      });
    for (const replay of remaker.replays) replay.reportDefaults(reporter);

    const twin = inFolder
      ? [join(outputs[0], basename(path))].find(existsSync)
      : outputs.find((output) => extname(output) === extname(path));
    const isSound = remaker.replays.every((replay) => replay.isSound);
    if (!twin || changesResult(run) || parts !== making.parts || differences.length > 0 || !isSound) {
      return warnOfCorrections(reporter, path, remaker.corrections());
    }
    const comparison = await compare(path, content, twin, earlierRelease(remake.release)?.accuracy);
    const large = comparison.differences.filter(({ size }) => size === 'large');
    for (const sentence of [...(comparison.newInputs ?? []), ...large.map((difference) => difference.sentence)]) {
      warn(reporter, `${twin} is not what ${path} holds. ${sentence}`);
    }
    if (large.length > 0)
      warnOfCorrections(reporter, path, remaker.corrections({ differences: large, after: comparison.provenances }));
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

export async function runWith(source: Recipe | string, run: RunRequest, reporter: Reporter): Promise<void> {
  if (typeof source === 'string') return (isToml(source) ? runToml : runOutput)(source, run, reporter);
  const recipe = checkedRecipe(source);
  await execute(...applyOverrides({ ...recipe, inputs: run.snapshot ?? recipe.inputs }, run), reporter);
}

export async function runRecipe(recipe: Recipe | string, options: RunOptions = {}): Promise<void> {
  const run = parseOptions(RUN, options);
  await runWith(recipe, run, reporterOf(run));
}
