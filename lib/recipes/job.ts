// One run of a recipe. The command line only turns its flags into a recipe.
import { dirname, resolve } from 'node:path';
import { flagsOf, optionsOf, type Collector, type Command, type Job, type Reporter } from '../commands/command.js';
import { provenanceDefaults } from '../commands/defaults.js';
import { isHaloBatch, RECIPE } from '../commands/flags.js';
import { commandNamed } from '../commands/index.js';
import { UsageError } from '../core/errors.js';
import { pickOptions, givenOptions, type Options } from '../core/options/table.js';
import { rethrowShortage } from '../core/resources.js';
import { warn } from '../core/warnings.js';
import { checkDestinations, writeTogether, textFile } from '../formats/files/files.js';
import type { Provenance } from '../scene/provenance.js';
import type { RecipeRecord } from '../scene/recipe-record.js';
import { OPEN, type OpenOptions } from '../snapshots/options.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { bareLengthsNote } from './bare-lengths.js';
import type { Recipe } from './recipe.js';
import { Recorder } from './recorder.js';

function checkInputs(command: Command, inputs: readonly string[]): void {
  const { name, files, examples } = command;
  const least = files === '' || files.startsWith('[') ? 0 : 1;
  const most = files.includes('...') ? Infinity : Math.min(files.length, 1);
  if (inputs.length >= least && inputs.length <= most) return;
  const found = inputs.length === 0 ? 'none' : inputs.join(' ');
  const aside = inputs.length > 1 && flagsOf(command).has('snapshot') ? ' A snapshot goes after --snapshot.' : '';
  throw new UsageError(`"${name}" takes ${files || 'no file'}; got ${found}.${aside} For example: ${examples[0][0]}`);
}

type Opener = (path: string, options: OpenOptions) => Promise<Snapshot>;

const openAnew: Opener = async (path, options) => (await import('../snapshots/open.js')).openSnapshot(path, options);

/** What a caller of `execute` can ask for, beyond the recipe. */
export interface Execution {
  /** Default: true. See provenance/places.ts. */
  readonly notesPlaces?: boolean;
  /** Told of the provenance of each result. */
  readonly onResult?: (provenance: Provenance) => void;
  /** The recipe's input, if it is open already. */
  readonly snapshot?: Snapshot;
  /** In place of `openSnapshot`, for a caller that keeps snapshots open. */
  readonly open?: Opener;
  readonly collector?: Collector;
}

/** The value of each omitted option, or undefined where the results of a job disagree on it. */
function addDefaults(values: Record<string, unknown>, found: Options): void {
  for (const [name, value] of Object.entries(found)) {
    if (value !== undefined)
      values[name] = !(name in values) || String(values[name]) === String(value) ? value : undefined;
  }
}

/** Several files of one snapshot give it once. */
export async function openSnapshots(
  paths: readonly string[],
  options: OpenOptions,
  onOpen?: (snapshot: Snapshot, path: string) => void,
  open = openAnew,
): Promise<Snapshot[]> {
  const snapshots = new Map<string, Snapshot>();
  for (const path of paths) {
    const snapshot = await open(path, options);
    snapshots.set(snapshot.files[0], snapshot);
    onOpen?.(snapshot, path);
  }
  return [...snapshots.values()];
}

/** `finish` reports what must not stand before an error, and gives the values of the omitted options. */
function createJob(
  command: Command,
  recipe: Recipe,
  reporter: Reporter,
  execution: Execution,
): Job & { finish(): Options } {
  const { inputs, outputs } = recipe;
  const { signal, onProgress, onWarning, note, onAssumption = note } = reporter;
  const [output = '.'] = outputs;
  const recorder = new Recorder(command, recipe.options, {
    signal,
    notesPlaces: execution.notesPlaces ?? true,
    outputFolder: resolve(command.writesFolder ? output : dirname(output)),
    otherInput: async (path) => (inputs.includes(path) ? { madeBy: await recipeOfInput(path, reporter) } : undefined),
  });
  // What a command records, such as the centre "sink:1", says more than the numbers in a provenance.
  const fromProvenance: Record<string, unknown> = {};
  const fromCommand: Record<string, unknown> = {};
  const remarks = new Set<string>();
  const reported = new Set<string>();
  let lengthsNote: string | undefined;

  return {
    ...reporter,
    inputs,
    outputs,
    commandNamed,
    collector: execution.collector,
    savesRecipe: recipe.options.saveRecipe !== undefined,
    options: (table) => pickOptions(table, { ...recipe.options, signal, onProgress, onWarning }),
    given: (table) => givenOptions(table, recipe.options),
    noteAssumptions(assumptions = []) {
      for (const { message } of assumptions) {
        if (!reported.has(message)) onAssumption(message);
        reported.add(message);
      }
    },
    async snapshots(paths = inputs, defaults = {}) {
      const options = { ...defaults, ...pickOptions(OPEN, recipe.options), onWarning };
      const opened = paths === inputs ? execution.snapshot : undefined;
      if (opened) {
        recorder.addSnapshot(opened.files);
        return [opened];
      }
      const record = ({ files }: Snapshot, path: string): void => {
        recorder.addSnapshot(files, inputs.includes(path) ? undefined : path);
      };
      const snapshots = await openSnapshots(paths, options, record, execution.open);
      lengthsNote ??= bareLengthsNote(recipe, snapshots);
      return snapshots;
    },
    startHashing: (files) => recorder.startHashing(files),
    async attachRecipe(provenance, files) {
      const recorded = await recorder.attachRecipe(provenance, files);
      addDefaults(fromProvenance, provenanceDefaults(provenance));
      for (const { message } of provenance.assumptions ?? []) remarks.add(`Assumed: ${message}`);
      if (provenance.radiation) remarks.add(`Model: ${provenance.radiation.model}`);
      execution.onResult?.(provenance);
      return recorded;
    },
    recordDefaults: (found) => addDefaults(fromCommand, found),
    async recipeText(path) {
      const { formatToml } = await import('./toml.js');
      return formatToml(path, command, recipe, { ...fromProvenance, ...fromCommand }, [...remarks]);
    },
    finish() {
      if (lengthsNote !== undefined) note(lengthsNote);
      return { ...fromProvenance, ...fromCommand };
    },
  };
}

/** An input that belongs to no snapshot is an earlier output, whose own recipe is kept. */
async function recipeOfInput(path: string, reporter: Reporter): Promise<RecipeRecord | undefined> {
  const recipe = await (await import('./remaking/content.js')).recipeOfFile(path);
  const shard = recipe?.options?.shard;
  if (shard) warn(reporter, `${path} holds only part ${shard} of a map. "sphmap merge" adds the parts.`);
  return recipe;
}

/** Runs a command, and gives the values of the omitted options. */
export async function execute(
  command: Command,
  recipe: Recipe,
  reporter: Reporter,
  execution: Execution = {},
): Promise<Options> {
  checkInputs(command, recipe.inputs);
  // Every value is checked before any work, and also where a dry run only saves it.
  pickOptions(optionsOf(command), recipe.options);
  const { saveRecipe, dryRun } = pickOptions(RECIPE, 'Recipe' in command.flags ? recipe.options : {});
  if (dryRun && !saveRecipe) throw new UsageError('--dry-run only saves the recipe. Add --save-recipe job.toml.');
  if (saveRecipe) checkDestinations([saveRecipe], [...recipe.inputs, ...recipe.outputs]);
  if (saveRecipe && !/\.toml$/i.test(saveRecipe)) {
    throw new UsageError(`--save-recipe takes a name that ends in .toml; got "${saveRecipe}".`);
  }
  const job = createJob(command, recipe, reporter, execution);
  async function run(): Promise<void> {
    if (!isHaloBatch(command, recipe.options)) return command.run(job);
    const { runHaloBatch } = await import('./halo-batch.js');
    await runHaloBatch(job, command, recipe, (single, hooks, shared) =>
      execute(command, single, hooks, { ...execution, ...shared }),
    );
  }
  if (!dryRun) await run().catch(rethrowShortage);
  const defaults = job.finish();
  if (saveRecipe) {
    await writeTogether([textFile(saveRecipe, await job.recipeText(saveRecipe))]);
    reporter.note(`wrote ${saveRecipe}`);
  }
  return defaults;
}
