// Runs a recipe: from a script, from a TOML file, or from an output that carries it.
import { existsSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { optionsOf, type Command, type Reporter } from '../commands/command.js';
import { commandNamed } from '../commands/index.js';
import { filesNamedIn, withOverrides, checkedOptions } from '../commands/recorded-options.js';
import { InputError, shellMessageOf, SphmapError, UsageError } from '../core/errors.js';
import { flagName } from '../core/names.js';
import { parseOptions, givenOptions, type Parsed } from '../core/options/table.js';
import { warn, filterWarnings } from '../core/warnings.js';
import { checkDestinations } from '../formats/files/files.js';
import { isFigure } from '../output/registry.js';
import type { Correction } from '../provenance/releases/correction.js';
import { describeCorrection, earlierRelease } from '../provenance/releases/index.js';
import { execute } from './job.js';
import { reporterOf, RUN, type RunOptions } from './options.js';
import type { Recipe } from './recipe.js';
import { compare } from './remaking/compare.js';
import { isOutput } from './remaking/content.js';
import { Remaker, readOutput } from './remaking/remake.js';
import { Replay } from './remaking/replay.js';
import { areTextsEqualToRounding } from './remaking/rounding.js';
import { silentReporter, withScratch } from './remaking/scratch.js';
import { checkedRecipe } from './schema.js';
import { readToml } from './toml.js';

type RunRequest = Parsed<typeof RUN>;

/** Other files that sphmap writes hold no recipe, and would only be called bad TOML. */
export function isToml(path: string): boolean {
  return !isOutput(path) && !/\.(csv|npy|vti|stl|mp4|gif|par)$/i.test(path);
}

/** The command that the recipe in a file names. */
export async function commandIn(path: string): Promise<Command> {
  const { command } = isToml(path) ? readToml(path).recipe : (await readOutput(path)).recorded;
  return commandNamed(command, path);
}

/** The recipe with the inputs, outputs and options that replace its own. */
export function applyOverrides(
  recipe: Recipe,
  { snapshot = [], outputs = [], options = {} }: RunRequest,
): [Command, Recipe] {
  const command = commandNamed(recipe.command, 'the recipe');
  const [own, overrides] = [recipe.options, options].map((each) =>
    checkedOptions(optionsOf(command), each, 'the recipe'),
  );
  const changed = {
    inputs: snapshot.length > 0 ? snapshot : recipe.inputs,
    outputs: outputs.length > 0 ? outputs : recipe.outputs,
  };
  return [command, { ...recipe, ...changed, options: withOverrides(own, overrides) }];
}

/** Whether flags ask for something else than the recipe does. */
function changesResult({ options = {} }: RunRequest): boolean {
  return Object.keys(options).some((name) => !['threads', 'chunkSize', 'quiet', 'saveRecipe'].includes(name));
}

/** Of an earlier release's [defaults], those that say how a result is shown, and nothing about the physics. */
const COLOURS = ['colormap', 'scale', 'limits', 'linearWidth'];
const FRAMES = ['center', 'width', 'pixels', 'channels', 'nside', 'radius'];
const BINS = ['bins', 'spacing', 'xlim', 'ylim', 'xscale', 'yscale'];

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
  const [command, job] = applyOverrides(recipe, run);
  const table = optionsOf(command);
  const replay = new Replay(job, release, { corrects: true, notesPlaces: true });
  const isSameJob = !changesResult(run) && !run.snapshot?.length;
  const names = [expected.quantity, expected.x, expected.y].flat().filter((name) => typeof name === 'string');
  const known = isSameJob ? { names, before: [{ software: `sphmap ${release}`, assumptions }] } : {};
  const defaults = await replay.run(reporter).catch((error: unknown) => {
    throw addCorrections(error, (refusal) => replay.corrections({ ...known, refusal }));
  });
  const corrections = replay.corrections(known);
  replay.reportDefaults(reporter);
  warnOfCorrections(reporter, path, corrections);
  if (!isSameJob) return;

  const found = checkedOptions(table, givenOptions(table, defaults), path);
  const moved = Object.keys(expected).filter(
    (name) => found[name] !== undefined && !areTextsEqualToRounding(String(expected[name]), String(found[name])),
  );
  // Old limits would not suit values that a correction has changed. With the old drawing, colours come out as they did.
  const holds = replay.release && corrections.length === 0;
  const colours = !replay.isAccurate && job.outputs.some(isFigure) ? COLOURS.filter((name) => name in expected) : [];
  const held = holds ? [...colours, ...moved.filter((name) => [...FRAMES, ...BINS].includes(name))] : [];
  if (held.length > 0)
    await replay.runWith(Object.fromEntries(held.map((name) => [name, expected[name]])), silentReporter(reporter));
  for (const name of moved) {
    const outcome = held.includes(name) ? ' The saved value is taken.' : '';
    warn(
      reporter,
      `The default of ${name} is now ${found[name]}, but was ${expected[name]} when ${path} was saved.${outcome}`,
    );
  }
}

/** A map carries the options of the figure that was made with it. Only those given now can be unused by mistake. */
function withoutNoEffectWarnings(reporter: Reporter, { options = {} }: RunRequest): Reporter {
  const given = Object.keys(options).map((name) => `--${flagName(name)}`);
  const onWarning = filterWarnings(reporter, ({ code, flag = '' }) => code === 'no-figure' && !given.includes(flag));
  return { ...reporter, onWarning };
}

async function runOutput(path: string, run: RunRequest, reporter: Reporter): Promise<void> {
  const { content, recorded } = await readOutput(path);
  const outputs = run.outputs ?? [];
  const inFolder = !recorded.unrepeatable && commandNamed(recorded.command, path).writesFolder;
  if (outputs.length === 0 && !recorded.unrepeatable) {
    const [kind, ending] = inFolder ? ['folder', ''] : ['file', extname(path)];
    throw new UsageError(`The recipe in ${path} names no ${kind} to write. Name one, as in -o again${ending}.`);
  }
  const files = outputs.filter((output) => !inFolder && extname(output) && !output.includes('%'));
  checkDestinations(files, [path]);
  await withScratch(async (scratch) => {
    const places = run.snapshot ?? [];
    // --no-refine also holds for any input that must be made again first.
    const corrects = run.options?.refine !== false;
    const remaker = new Remaker({ path, content, recorded, places, reporter, scratch, corrects });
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
    const [command, recipe] = applyOverrides(remake.recipe, { ...run, snapshot: [] });
    // The files that the user names now may be opened too.
    const given = checkedOptions(optionsOf(command), run.options ?? {}, 'the recipe');
    const listed = [...remake.listed, ...filesNamedIn(optionsOf(command), given)];
    const parts = inOneRun ? undefined : recorded.parts;
    await remaker
      .make({ ...remake, recipe, listed, parts }, withoutNoEffectWarnings(reporter, run))
      .catch((error: unknown) => {
        throw addCorrections(error, (refusal) => remaker.corrections({ refusal }));
      });
    for (const replay of remaker.replays) replay.reportDefaults(reporter);

    const remade = inFolder
      ? [join(outputs[0], basename(path))].find(existsSync)
      : outputs.find((output) => extname(output) === extname(path));
    const isAccurate = remaker.replays.every((replay) => replay.isAccurate);
    if (!remade || changesResult(run) || parts !== recorded.parts || differences.length > 0 || !isAccurate) {
      return warnOfCorrections(reporter, path, remaker.corrections());
    }
    const comparison = await compare(path, content, remade, earlierRelease(remake.release)?.accuracy);
    const large = comparison.differences.filter(({ size }) => size === 'large');
    for (const sentence of [...(comparison.newInputs ?? []), ...large.map((difference) => difference.sentence)]) {
      warn(reporter, `${remade} is not what ${path} holds. ${sentence}`);
    }
    if (large.length > 0)
      warnOfCorrections(reporter, path, remaker.corrections({ differences: large, after: comparison.provenances }));
  });
}

export async function runWith(source: Recipe | string, run: RunRequest, reporter: Reporter): Promise<void> {
  if (typeof source === 'string') return (isToml(source) ? runToml : runOutput)(source, run, reporter);
  await execute(...applyOverrides(checkedRecipe(source), run), reporter);
}

export async function runRecipe(recipe: Recipe | string, options: RunOptions = {}): Promise<void> {
  const run = parseOptions(RUN, options);
  await runWith(recipe, run, reporterOf(run));
}
