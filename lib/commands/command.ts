import type { Provenance } from '../maps/map.js';
import { numbersOf, splitList } from '../core/options/values.js';
import type { OpenOptions } from '../snapshots/open.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import type { Progress } from '../core/work.js';
import type { Flag, Flags } from './options/flags.js';

/** Where a job's words go. The first three are the library options of the same names. */
export interface Reporter {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly onWarning?: (message: string) => void;
  /** For assumptions, and for what was written. --quiet hides these. */
  readonly note: (message: string) => void;
  /** For a result that is text, and goes to no file. */
  readonly print: (text: string) => void;
}

/** One run of a command, from the shell or from a recipe. */
export interface Job extends Reporter {
  readonly inputs: readonly string[];
  /** What -o names. */
  readonly outputs: readonly string[];
  /** `signal`, `onProgress` and `onWarning`, to spread into the options of a library call. */
  readonly hooks: Pick<Reporter, 'signal' | 'onProgress' | 'onWarning'>;
  /** The library options for those of `flags` that were given. The library checks their values. */
  options<Options>(...flags: Flags[]): Options;
  /** Opens inputs (default: all) with the `SNAPSHOT` flags. Several files of one snapshot give it once. */
  snapshots(paths?: readonly string[], defaults?: OpenOptions): Promise<Snapshot[]>;
  /** Completes the record of a result that is about to be written. `files` are those that it was made from. */
  stamp(provenance: Provenance, files: readonly string[]): Promise<Provenance>;
  /** Starts to hash the files for a `stamp` to come, beside the work on them. */
  foresee(files: readonly string[]): void;
  /** Whether --save-recipe was given, so that defaults are worth some work. */
  readonly savesRecipe: boolean;
  /** Tells --save-recipe what options that were left out came to, beyond those that a provenance shows. */
  settle(defaults: Readonly<Record<string, unknown>>): void;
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
  readonly flags: Readonly<Record<string, Flags>>;
  /** Imports the library itself, so that the help does not wait for it. */
  run(job: Job): Promise<void>;
}

export function flagsOf(command: Command): Map<string, Flag> {
  return new Map(Object.values(command.flags).flatMap((flags) => Object.entries(flags)));
}

/** The library's name for a flag. */
export function optionName(flag: string): string {
  return flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** An option's value in its one form, whether it came as words, from TOML or from a script. */
export function flagValue(name: string, { takes }: Flag, value: unknown): unknown {
  if (takes === 'nothing') return Boolean(value);
  const items = (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : [value].flat()).map(String);
  if (takes === 'list') return items;
  if (takes === 'texts') return typeof value === 'string' ? splitList(value) : items;
  if (takes === 'numbers') return numbersOf(items.join(), `--${name}`, 1, 3);
  return takes === 'number' ? numbersOf(items.join(), `--${name}`, 1)[0] : items.join();
}
