// The flags that commands share.
import { APERTURE, STACK } from '../analysis/stacks/options.js';
import { UsageError } from '../core/errors.js';
import { flagName } from '../core/names.js';
import * as option from '../core/options/kinds.js';
import { givenOptions, type Option, type Options, type OptionTable } from '../core/options/table.js';
import { MODELS } from '../emission/options.js';
import { HALO_CHOICE } from '../halos/options.js';
import { MAP } from '../maps/options.js';
import { PHYSICS, RUNNING } from '../scene/options.js';
import { TYPE_NAMES } from '../snapshots/format.js';
import { OPEN } from '../snapshots/options.js';
import type { CommandDefinition, Job } from './command.js';

export function outputFlag(describe: string): { output: Option<string[]> } {
  return { output: { ...option.list(describe), alias: 'o' } };
}

export const OUTPUT = outputFlag(
  'A file to write, in the format of its extension: .fits .png .pdf .svg .h5 .vti .npy. Repeatable',
);

export const TABLE_OUTPUT = outputFlag('A file to write: .csv .h5 .fits, or .png .pdf .svg for a figure. Repeatable');

export const TYPE = {
  type: option.names(
    'gas (default), dm, disk, bulge, stars, bh, dust or sinks; or several, as in gas,stars',
    TYPE_NAMES,
  ),
};

export const EACH = option.toggle(
  'Only a figure for each snapshot, with its name added; --no-each: only their grid, or the contact sheet of haloes. Default: both',
);

export const SHARD = {
  shard: option.text('K/N: map only share K of N of the particles, and write a part for "sphmap merge"'),
};

/** A job with any of these is run once for each halo; see recipes/halo-batch.ts. */
export const BATCH = { ...HALO_CHOICE };

export const BATCH_GROUP = { 'Many haloes': BATCH };

export const RANDOM_VIEWS = {
  randomViews: option.whole(
    'See each halo from this many random directions; its outputs get _view0, _view1, …',
    1,
    1e4,
  ),
  viewSeed: option.whole('Chooses the random views. Default: 0', 0),
};

/** For the commands whose results can be stacked. */
export const STACKED_BATCH = {
  ...BATCH,
  ...RANDOM_VIEWS,
  ...STACK,
  totals: option.destination('Also write a table of Y500, L_X, T_sl and the gas mass, with a row for each halo'),
  ...APERTURE,
};

export const MAP_BATCH = {
  ...STACKED_BATCH,
  contactSheet: option.destination('Also draw all haloes in this one figure'),
};

export function isHaloBatch({ flags }: CommandDefinition, options: Options): boolean {
  return Object.keys(givenOptions(flags['Many haloes'] ?? {}, options)).length > 0;
}

const HASHES = ['auto', 'full', 'none'];

export const RECIPE = {
  saveRecipe: option.destination('Write the job as TOML, with the value of every default, for "sphmap run"'),
  dryRun: option.toggle('With --save-recipe: write the recipe, and make nothing'),
  hash: option.choice(
    'Of the inputs: auto (default; samples beyond 2 GiB), full (SHA-256 at any size) or none',
    HASHES,
  ),
};

export const QUIET = { quiet: option.toggle('Print only warnings and errors') };

export const JSON_OUTPUT = { json: option.toggle('Print JSON') };

export const FILE_GROUP = { 'Where the file does not say, or is wrong': OPEN };

/** The groups at the end of a command's help. */
export const FILE_AND_RUN_GROUPS = { ...FILE_GROUP, Running: { ...RUNNING, ...QUIET } };

export const COMMON_GROUPS = { Physics: PHYSICS, ...MODELS, ...FILE_AND_RUN_GROUPS };

/** The same for a command that makes maps. */
export const MAP_PHYSICS_GROUPS = { Physics: { ...PHYSICS, exact: MAP.exact }, ...MODELS };

/** Prints a result as JSON if the job has --json, and else as text. */
export function printResult<Result>(job: Job, result: Result, format: (result: Result) => string): void {
  job.print(job.options(JSON_OUTPUT).json ? JSON.stringify(result, undefined, 2) : format(result));
}

/** Refuses any flag of the table. `purpose` completes "--flag is for …". */
export function refuseFlags(job: Job, table: OptionTable, purpose: string): void {
  const [unused] = Object.keys(job.given(table));
  if (unused) throw new UsageError(`--${flagName(unused)} is for ${purpose}. Leave it out.`);
}
