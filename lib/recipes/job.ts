// A job as plain data, and one run of it. The command line turns its flags into a recipe, and does nothing else.
import { writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { pickOptions } from '../core/options/table.js';
import { picked } from '../core/options/values.js';
import { InputError, UsageError } from '../core/errors.js';
import type { Provenance } from '../maps/map.js';
import { rethrowShortage } from '../core/resources.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { bareLengthsNote } from './bare-lengths.js';
import { flagsOf, type Command, type Job, type Reporter } from '../commands/command.js';
import { SNAPSHOT } from '../commands/options/snapshot-flags.js';
import { checkDestinations, writeTogether } from '../formats/files/files.js';
import { Defaults, physicsDefaults, sceneDefaults } from '../commands/defaults.js';
import { hashChoice, statusOf } from '../provenance/hashes.js';
import type { Options } from '../commands/recorded-options.js';
import { notePlace } from '../provenance/places.js';
import type { Input, Recording } from './record.js';

/** A command with its inputs, outputs and flags, as plain data. */
export interface Recipe {
  /** Such as "map". */
  readonly command: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** By the flags' names in camel case. */
  readonly options: Options;
}

function checkInputs(command: Command, inputs: readonly string[]): void {
  const { name, files, examples } = command;
  if (inputs.length === 0 ? files.startsWith('[') : inputs.length === 1 || files.includes('...')) return;
  const found = inputs.length === 0 ? 'none' : inputs.join(' ');
  const aside = inputs.length > 1 && flagsOf(command).has('snapshot') ? ' A snapshot goes after --snapshot.' : '';
  throw new UsageError(`"${name}" takes ${files}; got ${found}.${aside} For example: ${examples[0][0]}`);
}

/** What a caller of `execute` can ask for, beyond the recipe. */
export interface Execution {
  /** Default: true. See recipes/places.ts. */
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
  readonly defaults = new Defaults();
  /** Said after the run, so that it does not stand before an error. */
  lengthsNote: string | undefined;
  /** The files of each snapshot by its first, and the state of each file when it was opened. */
  private readonly opened = new Map<string, readonly string[]>();
  private readonly states = new Map<string, string>();
  /** For a snapshot that an option names, perhaps by its folder. */
  private readonly firstFiles = new Map<string, string>();
  private last: { key: string; recording: Promise<Recording> } | undefined;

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
  }

  readonly options: Job['options'] = (table) => pickOptions(table, this.recipe.options);

  readonly given: Job['given'] = (table) => picked(this.recipe.options, Object.keys(table));

  readonly snapshots = async (paths = this.inputs, defaults = {}): Promise<Snapshot[]> => {
    const { openSnapshot } = await import('../snapshots/open.js');
    const snapshots = new Map<string, Snapshot>();
    for (const path of paths) {
      const snapshot = await openSnapshot(path, { ...defaults, ...this.options(SNAPSHOT) });
      snapshots.set(snapshot.files[0], snapshot);
      if (this.inputs.includes(path)) this.opened.set(snapshot.files[0], snapshot.files);
      else this.firstFiles.set(path, snapshot.files[0]);
      for (const file of snapshot.files) this.states.set(file, statusOf(file).state);
    }
    this.lengthsNote ??= bareLengthsNote(this.recipe, [...snapshots.values()]);
    return [...snapshots.values()];
  };

  readonly foresee = (files: readonly string[]): void => {
    // `stamp` meets the same failure, and reports it.
    this.recordingOf(files).catch(() => undefined);
  };

  readonly stamp = async (provenance: Provenance, files: readonly string[]): Promise<Provenance> => {
    const recording = await this.recordingOf(files);
    const altered = files.find((file) => this.states.has(file) && this.states.get(file) !== statusOf(file).state);
    if (altered) {
      throw new InputError(
        `${altered} changed while it was read, so it may still be being written. Run the job again.`,
      );
    }
    this.defaults.add({ ...sceneDefaults(provenance), ...physicsDefaults(provenance) }, 'shown');
    for (const { message } of provenance.assumptions ?? []) this.defaults.remarks.add(`Assumed: ${message}`);
    if (provenance.radiation) this.defaults.remarks.add(`Model: ${provenance.radiation.model}`);
    this.execution.onResult?.(provenance);
    return recording.stamp(provenance);
  };

  readonly settle = (found: Options): void => this.defaults.add(found, 'settled');

  readonly recipeText = async (path: string): Promise<string> => {
    const { tomlOf } = await import('./toml.js');
    const { common, remarks } = this.defaults;
    return tomlOf(path, this.command, this.recipe, { defaults: common, remarks: [...remarks] });
  };

  private recordingOf(files: readonly string[]): Promise<Recording> {
    const key = JSON.stringify(files);
    if (this.last?.key !== key) this.last = { key, recording: this.record(files) };
    return this.last.recording;
  }

  private async record(files: readonly string[]): Promise<Recording> {
    const { record } = await import('./record.js');
    const { withFiles } = await import('../commands/recorded-options.js');
    const options = withFiles(this.command, this.recipe.options, (path) => this.firstFiles.get(path) ?? path);
    const recording = await record(this.command, options, await this.inputsAmong(files), this.signal);
    const [output = '.'] = this.outputs;
    const folder = resolve(this.command.writesFolder ? output : dirname(output));
    for (const [file, path] of recording.places) {
      if (this.execution.notesPlaces !== false && resolve(dirname(path)) !== folder) notePlace(file, path);
    }
    return recording;
  }

  /** A file that belongs to no snapshot is an earlier output, whose own recipe is kept. */
  private async inputsAmong(files: readonly string[]): Promise<Input[]> {
    const inputs: Input[] = [];
    for (const path of new Set(files)) {
      const paths = this.opened.get(path);
      if (paths) inputs.push({ paths });
      else if (!this.states.has(path) && this.inputs.includes(path)) {
        const { recipeOfFile } = await import('./remaking/embedded.js');
        const madeBy = await recipeOfFile(path);
        const shard = madeBy?.options?.shard;
        if (shard) this.onWarning?.(`${path} holds only part ${shard} of a map. "sphmap merge" adds the parts.`);
        inputs.push({ paths: [path], madeBy });
      }
    }
    return inputs;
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
  const own = 'Recipe' in command.flags ? recipe.options : {};
  const { saveRecipe, dryRun, hash } = own as { saveRecipe?: string; dryRun?: boolean; hash?: string };
  hashChoice(hash);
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
