import type { PhaseDiagram } from '../analysis/phase/phase.js';
import type { Table } from '../analysis/table.js';
import { flagName } from '../core/names.js';
import { filterTable, type Option, type OptionTable, type Parsed, type Options } from '../core/options/table.js';
import type { Progress } from '../core/work.js';
import type { MapFigure } from '../figures/map-figure.js';
import type { AnyMap } from '../maps/map.js';
import type { Assumption } from '../particles/source.js';
import type { Provenance } from '../scene/provenance.js';
import type { OpenOptions } from '../snapshots/options.js';
import type { Snapshot } from '../snapshots/snapshot.js';

/** Where a job's messages go. The first three are the library options of the same names. */
export interface Reporter {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly onWarning?: (message: string) => void;
  /** For assumptions, and for what was written. --quiet hides these. */
  readonly note: (message: string) => void;
  /** Takes the assumptions in place of `note`, to show them together. */
  readonly onAssumption?: (message: string) => void;
  /** For a result that is text, and goes to no file. */
  readonly print: (text: string) => void;
}

/** What a job has made of one snapshot or halo. */
export interface JobResult {
  readonly maps?: readonly AnyMap[];
  readonly figure?: MapFigure;
  readonly table?: Table;
  readonly diagram?: PhaseDiagram;
}

/** A batch of haloes, or the engine, takes a job's results as data, so that job needs no output. */
export interface Collector {
  readonly wantsFigure: boolean;
  take(result: JobResult): void;
}

/** One run of a command, from the shell or from a recipe. */
export interface Job extends Reporter {
  readonly inputs: readonly string[];
  /** What -o names. */
  readonly outputs: readonly string[];
  readonly collector?: Collector;
  /** What was given of a table's options, parsed. The job's `signal`, `onProgress` and `onWarning` count as given. */
  options<Rows extends OptionTable>(table: Rows): Parsed<Rows>;
  /** Those of a table's options that were given, as a recipe holds them: neither parsed nor with defaults. */
  given(table: OptionTable): Options;
  /** Tells the user what had to be assumed, once for each message. */
  noteAssumptions(assumptions: readonly Pick<Assumption, 'message'>[] | undefined): void;
  /** The command that the recipe in a file names. `where` is that file. */
  commandNamed(name: string, where: string): Command;
  /** Opens inputs (default: all) with the `OPEN` flags. Several files of one snapshot give it once. */
  snapshots(paths?: readonly string[], defaults?: OpenOptions): Promise<Snapshot[]>;
  /** Completes the record of a result that is about to be written. `files` are those that it was made from. */
  attachRecipe(provenance: Provenance, files: readonly string[]): Promise<Provenance>;
  /** Starts to hash the files for `attachRecipe`, beside the work on them. */
  startHashing(files: readonly string[]): void;
  /** Whether --save-recipe was given, so that defaults are worth some work. */
  readonly savesRecipe: boolean;
  /** Tells --save-recipe the values of omitted options, beyond those that a provenance shows. */
  recordDefaults(defaults: Options): void;
  /** What --save-recipe would write to `path` by now, for a command that keeps its recipe among its results. */
  recipeText(path: string): Promise<string>;
}

export interface Command {
  readonly name: string;
  /** What its inputs are, as the help shows them. "..." allows several, and square brackets none. */
  readonly files: string;
  /** -o names a folder, in which the command chooses the files' names. */
  readonly writesFolder?: boolean;
  readonly describe: string;
  readonly examples: readonly (readonly [line: string, describe: string])[];
  /** By the heading under which the help lists them. */
  readonly flags: Readonly<Record<string, OptionTable>>;
  /** Imports the library itself, so that the help does not wait for it. */
  run(job: Job): Promise<void>;
}

/** For a command whose `run` is in a file of its own. */
export type CommandDefinition = Omit<Command, 'run'>;

/** All of a command's groups as one table, without the options that only a script can give. */
export function optionsOf(command: CommandDefinition): OptionTable {
  return filterTable(
    Object.assign({}, ...Object.values(command.flags)) as OptionTable,
    ({ form }) => form !== 'script',
  );
}

/** The same rows by the flags' names, without their dashes. */
export function flagsOf(command: CommandDefinition): Map<string, Option> {
  return new Map(Object.entries(optionsOf(command)).map(([name, row]) => [flagName(name), row]));
}
