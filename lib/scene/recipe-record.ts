// The recipe that an output carries, as plain data. It names files without their folders.

/** Raise it when an older sphmap would misread a recipe, in TOML or in an output. */
export const RECIPE_VERSION = 1;

export interface FileRecord {
  readonly name: string;
  readonly bytes: number;
  /** "METHOD:HEX"; absent under `--hash none`. */
  readonly hash?: string;
}

/** A snapshot, with every file that was read for it; or an earlier output. */
export interface InputRecord {
  readonly files: readonly FileRecord[];
  readonly madeBy?: RecipeRecord;
}

export interface RecipeRecord {
  readonly version: number;
  /** Of the sphmap that ran the job, such as "0.2.0". Only 0.1.0 did not record it. */
  readonly release?: string;
  readonly command: string;
  readonly inputs: readonly InputRecord[];
  /** Those that were given, by the flags' names in camel case. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The files that options name, by the text that stands for each in `options`. */
  readonly named?: Readonly<Record<string, FileRecord>>;
  /** How many parts were added, which changes the last digits. */
  readonly parts?: number;
  /** Why the output cannot be made again from this record. It completes "since". */
  readonly unrepeatable?: string;
}

/** A job, and then those that made its first input. */
export function chainOf(recipe: RecipeRecord | undefined): RecipeRecord[] {
  return recipe ? [recipe, ...chainOf(recipe.inputs[0]?.madeBy)] : [];
}

/** The options that hold fields or expressions. */
export const FIELD_OPTIONS = [
  'quantity',
  'weight',
  'select',
  'x',
  'y',
  'columns',
  'color',
  'colorBy',
  'curve',
  'fractionOf',
  'abundance',
  'coldGas',
  'contours',
  'arrows',
  'streamlines',
  'pointSelect',
  'mach',
  'magneticField',
  'opacity',
  'dustToGas',
  'dustTemperature',
];
