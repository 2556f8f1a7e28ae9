// One run of a recipe. The command line only turns its flags into a recipe.
import { writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { pickOptions } from '../core/options/table.js';
import { picked } from '../core/options/values.js';
import { UsageError } from '../core/errors.js';
import type { Provenance } from '../scene/provenance.js';
import { rethrowShortage } from '../core/resources.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { bareLengthsNote } from './bare-lengths.js';
import { flagsOf, optionsOf, type Command, type Job, type Reporter } from '../commands/command.js';
import { OPEN } from '../snapshots/options.js';
import { checkDestinations, writeTogether } from '../formats/files/files.js';
import { Defaults, physicsDefaults, sceneDefaults } from '../commands/defaults.js';
import type { Options } from '../commands/recorded-options.js';
import { Recorder } from './recorder.js';
import { commandNamed } from '../commands/index.js';
import type { Recipe } from './recipe.js';
import type { RecipeRecord } from '../scene/recipe-record.js';
import { RECIPE } from '../commands/options/flags.js';

function checkInputs(command: Command, inputs: readonly string[]): void {
  const { name, files, examples } = command;
  if (inputs.length === 0 ? files.startsWith('[') : inputs.length === 1 || files.includes('...')) return;
  const found = inputs.length === 0 ? 'none' : inputs.join(' ');
  const aside = inputs.length > 1 && flagsOf(command).has('snapshot') ? ' A snapshot goes after --snapshot.' : '';
  throw new UsageError(`"${name}" takes ${files}; got ${found}.${aside} For example: ${examples[0][0]}`);
}

/** What a caller of `execute` can ask for, beyond the recipe. */
export interface Execution {
  /** Default: true. See provenance/places.ts. */
  readonly notesPlaces?: boolean;
  /** Told of the provenance of each result. */
  readonly onResult?: (provenance: Provenance) => void;
}

class Run implements Job {
  readonly inputs;
  readonly outputs;
  readonly hooks;
  readonly signal;
  readonly onProgress;
  readonly onWarning;
  readonly note;
  readonly onAssumption;
  readonly print;
  readonly savesRecipe;
  readonly commandNamed = commandNamed;
  readonly defaults = new Defaults();
  /** Said after the run, so that it does not stand before an error. */
  lengthsNote: string | undefined;
  private readonly recorder: Recorder;

  constructor(
    private readonly command: Command,
    private readonly recipe: Recipe,
    reporter: Reporter,
    private readonly execution: Execution,
  ) {
    ({ inputs: this.inputs, outputs: this.outputs } = recipe);
    ({ signal: this.signal, onProgress: this.onProgress, onWarning: this.onWarning } = reporter);
    ({ note: this.note, onAssumption: this.onAssumption, print: this.print } = reporter);
    this.savesRecipe = recipe.options.saveRecipe !== undefined;
    this.hooks = { signal: this.signal, onProgress: this.onProgress, onWarning: this.onWarning };
    const [output = '.'] = recipe.outputs;
    this.recorder = new Recorder(command, recipe.options, {
      signal: reporter.signal,
      notesPlaces: execution.notesPlaces ?? true,
      outputFolder: resolve(command.writesFolder ? output : dirname(output)),
      otherInput: (path) => this.earlierOutput(path),
    });
  }

  readonly options: Job['options'] = (table) => pickOptions(table, this.recipe.options);

  readonly given: Job['given'] = (table) => picked(this.recipe.options, Object.keys(table));

  readonly snapshots = async (paths = this.inputs, defaults = {}): Promise<Snapshot[]> => {
    const { openSnapshot } = await import('../snapshots/open.js');
    const snapshots = new Map<string, Snapshot>();
    for (const path of paths) {
      const snapshot = await openSnapshot(path, { ...defaults, ...this.options(OPEN), onWarning: this.onWarning });
      snapshots.set(snapshot.files[0], snapshot);
      this.recorder.addSnapshot(snapshot.files, this.inputs.includes(path) ? undefined : path);
    }
    this.lengthsNote ??= bareLengthsNote(this.recipe, [...snapshots.values()]);
    return [...snapshots.values()];
  };

  readonly startHashing = (files: readonly string[]): void => this.recorder.startHashing(files);

  readonly attachRecipe = async (provenance: Provenance, files: readonly string[]): Promise<Provenance> => {
    const recorded = await this.recorder.attachRecipe(provenance, files);
    this.defaults.add({ ...sceneDefaults(provenance), ...physicsDefaults(provenance) }, 'shown');
    for (const { message } of provenance.assumptions ?? []) this.defaults.remarks.add(`Assumed: ${message}`);
    if (provenance.radiation) this.defaults.remarks.add(`Model: ${provenance.radiation.model}`);
    this.execution.onResult?.(provenance);
    return recorded;
  };

  readonly recordDefaults = (found: Options): void => this.defaults.add(found, 'settled');

  readonly recipeText = async (path: string): Promise<string> => {
    const { formatToml } = await import('./toml.js');
    const { common, remarks } = this.defaults;
    return formatToml(path, this.command, this.recipe, { defaults: common, remarks: [...remarks] });
  };

  /** An input that belongs to no snapshot is an earlier output, whose own recipe is kept. */
  private async earlierOutput(path: string): Promise<{ madeBy?: RecipeRecord } | undefined> {
    if (!this.inputs.includes(path)) return undefined;
    const { recipeOfFile } = await import('./remaking/content.js');
    const madeBy = await recipeOfFile(path);
    const shard = madeBy?.options?.shard;
    if (shard) this.onWarning?.(`${path} holds only part ${shard} of a map. "sphmap merge" adds the parts.`);
    return { madeBy };
  }
}

/** Runs a command, and gives what the options that were left out came to. */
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
  const run = new Run(command, recipe, reporter, execution);
  if (!dryRun) await command.run(run).catch(rethrowShortage);
  if (run.lengthsNote !== undefined) reporter.note(run.lengthsNote);
  const defaults = run.defaults.common;
  if (saveRecipe) {
    const text = await run.recipeText(saveRecipe);
    await writeTogether([{ path: saveRecipe, fill: (draft) => writeFile(draft, text) }], undefined);
    reporter.note(`wrote ${saveRecipe}`);
  }
  return defaults;
}
