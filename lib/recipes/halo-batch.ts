// A job for many haloes is the single job once for each, so every output is the one that its own command gives.
import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Command, Job, Reporter } from '../commands/command.js';
import { withSuffix } from '../commands/each-snapshot.js';
import { BATCH } from '../commands/flags.js';
import { InputError, OutputError, shellMessageOf, UsageError } from '../core/errors.js';
import { pickOptions } from '../core/options/table.js';
import { handleWarnings, warn } from '../core/warnings.js';
import { checkDestinations } from '../formats/files/files.js';
import { catalogueFor, describeHalo } from '../halos/for-job.js';
import type { Halo } from '../halos/halo.js';
import { HALO_CHOICE } from '../halos/options.js';
import { INDEXING } from '../snapshots/index/options.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import type { Recipe } from './recipe.js';
import { Recorder } from './recorder.js';

/** Making an index costs about as much as this many jobs without one. */
const FEWEST_FOR_INDEX = 3;

/** A failure lists at most so many haloes. */
const MOST_LISTED = 10;

/** The job of one halo. */
export interface HaloJob {
  readonly halo: Halo;
  readonly recipe: Recipe;
}

/** Runs a recipe on a snapshot that is open already. */
export type SingleRunner = (recipe: Recipe, reporter: Reporter, snapshot: Snapshot) => Promise<unknown>;

/** In the order of the choice: the heaviest first with --top, and else as in the catalogue. */
export async function haloJobs(command: Command, recipe: Recipe, snapshots: readonly Snapshot[]): Promise<HaloJob[]> {
  const { center, halos, shard } = recipe.options;
  const choice = pickOptions(HALO_CHOICE, recipe.options);
  if (choice.top === undefined && choice.haloSelect === undefined) {
    throw new UsageError('Choose the haloes with --top N or --halo-select CONDITION.');
  }
  if (center !== undefined)
    throw new UsageError('Each halo of --top or --halo-select is a centre. Leave out --center.');
  if (shard !== undefined) throw new UsageError('--shard splits one map. For many haloes, use "sphmap submit".');
  if (snapshots.length > 1) throw new UsageError('A catalogue belongs to one snapshot. Run a job for each snapshot.');
  const [snapshot] = snapshots;
  const catalogue = await catalogueFor(halos as string | undefined, snapshot.files);
  const chosen = catalogue.checkAgainst(snapshot.type(snapshot.types[0] ?? 'gas')).choose(choice);
  if (chosen.length === 0)
    throw new InputError(`No halo of ${basename(catalogue.files[0])} is chosen. Check --halo-select.`);

  const common = Object.entries(recipe.options).filter(([name]) => !(name in BATCH) && name !== 'saveRecipe');
  return chosen.map((halo) => {
    const suffix = `_${halo.kind}${halo.number}`;
    const outputs = recipe.outputs.map((path) =>
      command.writesFolder ? path.replace(/[/\\]*$/, suffix) : withSuffix(path, suffix),
    );
    const options = { ...Object.fromEntries(common), center: describeHalo(halo) };
    return { halo, recipe: { ...recipe, outputs, options } };
  });
}

/** Whether all outputs are there, are newer than the snapshot, and carry the recipe and the hashes of this job. */
async function isMade(command: Command, { outputs, options }: Recipe, { files }: Snapshot): Promise<boolean> {
  if (command.writesFolder || options.hash === 'none' || outputs.length === 0 || !outputs.every(existsSync))
    return false;
  const changed = (path: string): number => statSync(path).mtimeMs;
  if (files.some((file) => outputs.some((output) => changed(output) < changed(file)))) return false;
  const recorder = new Recorder(command, options, {});
  recorder.addSnapshot(files);
  const wanted: unknown = JSON.parse(JSON.stringify(await recorder.recipeOf(files)));
  const { recipeOfFile } = await import('./remaking/content.js');
  for (const output of outputs) if (!isDeepStrictEqual(await recipeOfFile(output), wanted)) return false;
  return true;
}

/** With an index, all haloes together read the snapshot about once. It is kept, for later jobs. */
async function indexed(job: Job, snapshot: Snapshot): Promise<Snapshot> {
  if (snapshot.format === 'text' || snapshot.types.every((type) => snapshot.type(type).outline?.())) return snapshot;
  const { indexSnapshot } = await import('../output/indexing.js');
  try {
    job.note(`wrote the index ${(await indexSnapshot(job.inputs[0], job.options(INDEXING))).path}`);
  } catch (error) {
    if (!(error instanceof OutputError)) throw error;
    warn(job, `${shellMessageOf(error)} Without an index, each halo reads the whole snapshot; see --index-folder.`);
  }
  return (await job.snapshots())[0];
}

/** Throws for a mistake that concerns every halo. A command checks all that it can before it first looks at its signal. */
async function checkFirst({ halo, recipe }: HaloJob, snapshot: Snapshot, run: SingleRunner): Promise<void> {
  const signal = AbortSignal.abort();
  const ignore = (): void => undefined;
  await run(recipe, { signal, note: ignore, print: ignore, onWarning: ignore }, snapshot).catch((error: unknown) => {
    if (error !== signal.reason && !(error instanceof InputError && error.message.includes(describeHalo(halo))))
      throw error;
  });
}

/** Assumptions are said once. A warning is said for the first halo that has it. */
function reporterFor(job: Job, name: string, warned: Set<string>): Reporter {
  return {
    signal: job.signal,
    note: job.note,
    print: (text) => job.print(`${name}: ${text}`),
    onAssumption: (message) => job.noteAssumptions([{ message }]),
    onWarning: handleWarnings((warning) => {
      if (!warned.has(warning.message)) warn(job, { ...warning, message: `${name}: ${warning.message}` });
      warned.add(warning.message);
    }),
  };
}

export async function runHaloBatch(job: Job, command: Command, recipe: Recipe, run: SingleRunner): Promise<void> {
  const snapshots = await job.snapshots();
  const all = await haloJobs(command, recipe, snapshots);
  let [snapshot] = snapshots;
  if (!command.writesFolder)
    checkDestinations(
      all.flatMap((each) => each.recipe.outputs),
      snapshot.files,
    );
  await checkFirst(all[0], snapshot, run);
  const missing: HaloJob[] = [];
  for (const each of all) if (!(await isMade(command, each.recipe, snapshot))) missing.push(each);
  if (missing.length < all.length)
    job.note(`kept ${all.length - missing.length} of ${all.length} haloes, which an earlier run of this job made`);
  if (missing.length >= FEWEST_FOR_INDEX) snapshot = await indexed(job, snapshot);

  const warned = new Set<string>();
  const failed: string[] = [];
  for (const [done, each] of missing.entries()) {
    const name = describeHalo(each.halo);
    job.onProgress?.({ stage: 'haloes', fraction: done / missing.length });
    await run(each.recipe, reporterFor(job, name, warned), snapshot).catch((error: unknown) => {
      if (!(error instanceof InputError || error instanceof UsageError)) throw error;
      warn(job, `${name} is left out. ${shellMessageOf(error)}`);
      failed.push(name);
    });
  }
  job.onProgress?.({ stage: 'haloes', fraction: 1 });
  if (failed.length === 0) return;
  const list = [...failed.slice(0, MOST_LISTED), ...(failed.length > MOST_LISTED ? ['…'] : [])].join(', ');
  throw new InputError(
    `${failed.length} of ${all.length} haloes could not be made: ${list}. The warnings say why; --halo-select leaves haloes out.`,
  );
}
