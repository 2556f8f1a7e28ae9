// The one recorder of recipes: from a job, of a command or a script, to the recipe that its results carry.
import { basename, dirname, resolve } from 'node:path';
import type { Command } from '../commands/command.js';
import { withFiles, recordedTable } from '../commands/recorded-options.js';
import { InputError } from '../core/errors.js';
import { givenOptions, type Options } from '../core/options/table.js';
import { VERSION } from '../core/version.js';
import { withPaths } from '../fields/selection/named-files.js';
import { catalogueFor, haloNamedBy } from '../halos/for-job.js';
import { recordFiles, statusOf } from '../provenance/hashes.js';
import { notePlace } from '../provenance/places.js';
import type { Provenance } from '../scene/provenance.js';
import { RECIPE_VERSION, type FileRecord, type InputRecord, type RecipeRecord } from '../scene/recipe-record.js';

export interface RecorderOptions {
  readonly signal?: AbortSignal;
  /** Whether the user's cache notes where each input lies, for `run` and `verify`. */
  readonly notesPlaces?: boolean;
  /** The folder of the outputs. An input there is found without a note. */
  readonly outputFolder?: string;
  /** For a file that belongs to no snapshot. Gives nothing if it is not an input of the job. */
  readonly otherInput?: (path: string) => Promise<{ madeBy?: RecipeRecord } | undefined>;
}

interface Recording {
  readonly recipe: RecipeRecord;
  /** For each file that an option names, by its path: what the recipe calls it. */
  readonly keys: ReadonlyMap<string, string>;
}

export class Recorder {
  /** The files of each snapshot that is an input, by its first. */
  private readonly snapshots = new Map<string, readonly string[]>();
  /** The first file of each snapshot that an option names, perhaps by its folder. */
  private readonly firstFiles = new Map<string, string>();
  /** The state of each file when it was opened. */
  private readonly states = new Map<string, string>();
  private last: { key: string; recording: Promise<Recording> } | undefined;

  constructor(
    private readonly command: Command,
    private readonly given: Options,
    private readonly options: RecorderOptions,
  ) {}

  /** `namedAs` is the path in an option, for a snapshot that is not one of the inputs. */
  addSnapshot(files: readonly string[], namedAs?: string): void {
    if (namedAs === undefined) this.snapshots.set(files[0], files);
    else this.firstFiles.set(namedAs, files[0]);
    for (const file of files) this.states.set(file, statusOf(file).state);
  }

  /** Lets the hashing run beside the work on the files. */
  startHashing(files: readonly string[]): void {
    // `attachRecipe` meets the same failure, and reports it.
    this.recordingOf(files).catch(() => undefined);
  }

  /** The recipe of a result that is made from these files. */
  async recipeOf(files: readonly string[]): Promise<RecipeRecord> {
    return (await this.recordingOf(files)).recipe;
  }

  /** The provenance with its recipe, and with no folder in its selection. */
  async attachRecipe({ select, ...provenance }: Provenance, files: readonly string[]): Promise<Provenance> {
    const { recipe, keys } = await this.recordingOf(files);
    const changed = files.find((file) => this.states.has(file) && this.states.get(file) !== statusOf(file).state);
    if (changed) {
      throw new InputError(
        `${changed} changed while it was read, so it may still be being written. Run the job again.`,
      );
    }
    if (select === undefined) return { ...provenance, recipe };
    return { ...provenance, select: withPaths(select, (path) => keys.get(path) ?? basename(path)), recipe };
  }

  private recordingOf(files: readonly string[]): Promise<Recording> {
    const key = JSON.stringify(files);
    if (this.last?.key !== key) this.last = { key, recording: this.record(files) };
    return this.last.recording;
  }

  private async record(files: readonly string[]): Promise<Recording> {
    const { command } = this;
    const table = recordedTable(command);
    const keys = new Map<string, string>();
    const catalogues = await cataloguesOf(
      this.given,
      files.flatMap((path) => (this.snapshots.has(path) ? [path] : [])),
    );
    const given = catalogues.length === 1 ? { ...this.given, halos: catalogues[0][0] } : this.given;
    const options = withFiles(table, givenOptions(table, given), (path) => {
      return keyFor(this.firstFiles.get(path) ?? path, keys);
    });
    for (const path of catalogues.flat()) keyFor(path, keys);
    const inputs: InputRecord[] = [];
    for (const path of new Set(files)) {
      const snapshot = this.snapshots.get(path);
      const other = this.states.has(path) ? undefined : await this.options.otherInput?.(path);
      if (!snapshot && !other) continue;
      inputs.push({ files: await this.hash(snapshot ?? [path]), ...(other?.madeBy && { madeBy: other.madeBy }) });
    }
    const named: [string, FileRecord][] = [];
    for (const [path, key] of keys) named.push([key, (await this.hash([path]))[0]]);
    const recipe = { version: RECIPE_VERSION, release: VERSION, command: command.name, inputs, options };
    return { recipe: named.length > 0 ? { ...recipe, named: Object.fromEntries(named) } : recipe, keys };
  }

  /** The files of one input. */
  private async hash(paths: readonly string[]): Promise<FileRecord[]> {
    const { signal, notesPlaces, outputFolder } = this.options;
    const records = await recordFiles(paths, this.given.hash, {
      threads: this.given.threads as number | undefined,
      signal,
    });
    if (notesPlaces && resolve(dirname(paths[0])) !== outputFolder) notePlace(records[0], paths[0]);
    return records;
  }
}

/** The files of the catalogue that the options name; or, if they name only a halo, of that beside each snapshot. */
async function cataloguesOf({ halos, center }: Options, firstFiles: readonly string[]): Promise<(readonly string[])[]> {
  if (halos !== undefined) return [(await catalogueFor(halos as string, [])).files];
  const catalogues = [];
  for (const path of haloNamedBy(center) ? firstFiles : [])
    catalogues.push((await catalogueFor(undefined, [path])).files);
  return catalogues;
}

/** The name without its folder, which is entered in `keys`. A number tells two files of one name apart. */
function keyFor(path: string, keys: Map<string, string>): string {
  const isTaken = [...keys.values()].includes(basename(path));
  const key = keys.get(path) ?? (isTaken ? `${keys.size + 1}:${basename(path)}` : basename(path));
  keys.set(path, key);
  return key;
}
