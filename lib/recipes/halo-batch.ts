// A job for many haloes is the single job once for each, so every output is the one that its own command gives.
import { existsSync, statSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { Collector, Command, JobResult, Job, Reporter } from '../commands/command.js';
import { STACKED_BATCH } from '../commands/flags.js';
import { InputError, OutputError, shellMessageOf, UsageError } from '../core/errors.js';
import { handleWarnings, warn } from '../core/warnings.js';
import { checkDestinations } from '../formats/files/files.js';
import { describeHalo } from '../halos/for-job.js';
import { INDEXING } from '../snapshots/index/options.js';
import { isIndexed } from '../snapshots/index/use.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { combinedPaths, haloJobs, type HaloJob } from './halo-jobs.js';
import { summariesOf, writeSummaries } from './halo-summaries.js';
import type { Recipe } from './recipe.js';
import { Recorder } from './recorder.js';

/** Making an index costs about as much as this many jobs without one. */
const FEWEST_FOR_INDEX = 3;

/** The totals use these, even where the map or profile does not. */
const TOTALS_FLAGS = ['--band', '--gaunt', '--xray-table', '--exclude-star-forming'];

/** A failure lists at most so many haloes. */
const MOST_LISTED = 10;

/** Runs a recipe on a snapshot that is open already. */
export type SingleRunner = (
  recipe: Recipe,
  reporter: Reporter,
  shared: { snapshot: Snapshot; collector?: Collector },
) => Promise<unknown>;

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
  if (snapshot.format === 'text' || isIndexed(snapshot.files)) return snapshot;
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
async function checkFirst({ halo }: HaloJob, work: (reporter: Reporter) => Promise<unknown>): Promise<void> {
  const signal = AbortSignal.abort();
  const ignore = (): void => undefined;
  await work({ signal, note: ignore, print: ignore, onWarning: ignore }).catch((error: unknown) => {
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
      if (TOTALS_FLAGS.includes(warning.flag ?? '') && job.given(STACKED_BATCH).totals) return;
      // Each halo has its own numbers in it, such as its share of cool gas.
      const key = warning.message.replace(/-?\b\d[\d.e+-]*/g, '');
      if (!warned.has(key)) warn(job, { ...warning, message: `${name}: ${warning.message}` });
      warned.add(key);
    }),
  };
}

/** Only a mistake in one halo's data or options is left out; any other error ends the batch. */
function isOfOneHalo(error: unknown): error is Error {
  return error instanceof InputError || error instanceof UsageError;
}

export async function runHaloBatch(job: Job, command: Command, recipe: Recipe, run: SingleRunner): Promise<void> {
  const snapshots = await job.snapshots();
  const all = await haloJobs(command, recipe, snapshots);
  const summaries = summariesOf(job, command, recipe, all.length);
  let [snapshot] = snapshots;
  const outputs = [...all.flatMap((each) => each.recipe.outputs), ...combinedPaths(recipe)];
  if (!command.writesFolder) checkDestinations(outputs, snapshot.files);

  const takes = summaries.flatMap((summary) => summary.takes ?? []);
  const kept = new Set<HaloJob>();
  async function work(each: HaloJob, reporter: Reporter): Promise<JobResult> {
    let result: JobResult = {};
    const take = (made: JobResult): void => void (result = made);
    const collector = takes.length > 0 ? { wantsFigure: takes.includes('figure'), take } : undefined;
    if (command.name !== 'totals' && !kept.has(each)) await run(each.recipe, reporter, { snapshot, collector });
    for (const summary of summaries) await summary.measure?.(each, snapshot, reporter);
    return result;
  }
  await checkFirst(all[0], (reporter) => work(all[0], reporter));
  for (const each of takes.length > 0 ? [] : all) if (await isMade(command, each.recipe, snapshot)) kept.add(each);
  if (kept.size > 0) job.note(`kept ${kept.size} of ${all.length} haloes, which an earlier run of this job made`);
  const missing = summaries.length > 0 ? all : all.filter((each) => !kept.has(each));
  if (missing.length >= FEWEST_FOR_INDEX) snapshot = await indexed(job, snapshot);

  const warned = new Set<string>();
  const failed: string[] = [];
  for (const [done, each] of missing.entries()) {
    const name = `${describeHalo(each.halo)}${each.view === undefined ? '' : ` view ${each.view}`}`;
    job.onProgress?.({ stage: 'haloes', fraction: done / missing.length });
    const result = await work(each, reporterFor(job, name, warned)).catch((error: unknown) => {
      if (!isOfOneHalo(error)) throw error;
      warn(job, `${name} is left out. ${shellMessageOf(error)}`);
      failed.push(name);
    });
    if (result) for (const summary of summaries) await summary.add?.(each, result);
  }
  job.onProgress?.({ stage: 'haloes', fraction: 1 });
  if (summaries.length > 0 && failed.length < all.length) await writeSummaries(job, summaries, snapshot);
  // An error would cost a script the results that it has collected. It has had a warning for each failure.
  if (failed.length === 0 || (job.collector && failed.length < all.length)) return;
  const list = [...failed.slice(0, MOST_LISTED), ...(failed.length > MOST_LISTED ? ['…'] : [])].join(', ');
  throw new InputError(
    `${failed.length} of ${all.length} haloes could not be made: ${list}. The warnings say why; --halo-select leaves haloes out.`,
  );
}
