// Hands a recipe to Slurm, or as much of it as is still missing.
import { resolve } from 'node:path';
import { optionsOf, type Command } from '../../commands/command.js';
import { isHaloBatch } from '../../commands/flags.js';
import { withFiles } from '../../commands/recorded-options.js';
import { UsageError } from '../../core/errors.js';
import { parseOptions, pickOptions, type Parsed } from '../../core/options/table.js';
import { warn } from '../../core/warnings.js';
import { listOfPaths } from '../../formats/files/files.js';
import { isIndexed } from '../../snapshots/index/use.js';
import { reporterOf } from '../options.js';
import type { Recipe } from '../recipe.js';
import { applyOverrides, isToml } from '../run.js';
import { checkedRecipe } from '../schema.js';
import { readToml } from '../toml.js';
import { plannedBatches, sendAll, type SubmittedJob } from './dispatch.js';
import { SLURM, SUBMIT, type SubmitOptions } from './options.js';
import { checkBeforeSubmitting, repeatedPasses } from './preflight.js';
import { call, cancel, highestTask, queued } from './programs.js';
import type { SubmitContext } from './scripts.js';
import { activeTasks, jobsOf, withBlockedMerges, statusOfTarget, type TargetStatus } from './survey.js';
import { targetsOf, type Target } from './targets.js';
import { WorkFolder } from './work-folder.js';

/** What `submit` handed to Slurm, and what was there already. */
export interface Submission {
  /** What this call submitted, or in a dry run would. */
  readonly jobs: readonly SubmittedJob[];
  /** The IDs of earlier jobs that still wait or run. */
  readonly running: readonly string[];
  /** Those of earlier merges that could never start, or that a changed job makes useless. */
  readonly cancelled: readonly string[];
  readonly outputs: readonly string[];
  /** Those of the outputs that are there and current. */
  readonly made: readonly string[];
  readonly workFolder: string;
  /** Of all these jobs, for the --name of squeue and scancel. */
  readonly jobName: string;
  /** For their --clusters. Set where Slurm named the cluster, as it does with SBATCH_CLUSTERS. */
  readonly cluster?: string;
}

function jobOf(source: Recipe | string, options: Parsed<typeof SUBMIT>): [Command, Recipe] {
  if (typeof source === 'string' && !isToml(source)) {
    throw new UsageError(
      `${source} is an output, and "submit" takes a recipe in TOML. Get it with: sphmap run OUTPUT -o NEW --save-recipe job.toml --dry-run`,
    );
  }
  const given = typeof source === 'string' ? readToml(source).recipe : checkedRecipe(source);
  const [command, recipe] = applyOverrides(given, options);
  const own = ['saveRecipe', 'dryRun'].find((name) => recipe.options[name] !== undefined);
  if (own) throw new UsageError(`A submitted recipe cannot have the option ${own}. Leave it out.`);
  const absolute = (path: string): string => resolve(path);
  const [inputs, outputs] = [recipe.inputs, listOfPaths(recipe.outputs)].map((paths) => paths.map(absolute));
  return [command, { ...recipe, inputs, outputs, options: withFiles(optionsOf(command), recipe.options, absolute) }];
}

async function sendMissing(targets: readonly Target[], context: SubmitContext): Promise<Submission> {
  const { command, work, reporter } = context;
  const { shards, dryRun } = context.options;
  const entries = work.entries();
  const earlierCluster = entries?.at(-1)?.cluster;
  const queue = await (entries ? queued(work.jobName, earlierCluster) : Promise.resolve([])).catch((error: unknown) => {
    if (!dryRun) throw error;
    warn(reporter, 'The queue cannot be read on this machine, so it is assumed to be empty.');
    return [];
  });
  const active = activeTasks(queue, entries ?? []);
  const found: TargetStatus[] = [];
  for (const target of targets) {
    found.push(await statusOfTarget(context, target, active.get(target.name)));
    reporter.onProgress?.({ stage: 'finding what is missing', fraction: found.length / targets.length });
  }
  const statuses = withBlockedMerges(found);
  const needsArray = targets.length > 1 || shards !== undefined;
  const current = (entries ?? []).filter(({ id }) => queue.some(({ job }) => job === id));
  const batches = plannedBatches(statuses, shards, needsArray ? await highestTask(current.at(-1)?.cluster) : 1);
  const blocked = statuses.flatMap((status) => status.blocked);

  const first = statuses.find(({ missing }) => missing.length > 0);
  const repeated = first && Number(shards) > 1 && repeatedPasses(first.target);
  if (repeated) reporter.note(repeated);
  const fresh = statuses.filter(({ needsFinalTask, kept }) => needsFinalTask && kept.length === 0);
  const drafts = [...new Set(fresh.flatMap(({ target }) => work.draftsBeside(target)))];
  if (drafts.length > 0 && queue.length === blocked.length) {
    warn(
      reporter,
      `A killed job may have left ${drafts.join(', ')}. Delete that, unless another sphmap is writing it.`,
    );
  }
  if (!dryRun) {
    await cancel(blocked, earlierCluster);
    for (const { target } of fresh) await work.prepare(command, target);
    await work.record(current);
  }
  const jobs = await sendAll(batches, statuses, current, context);
  const cluster = jobs.at(0)?.cluster ?? queue.at(0)?.cluster;
  return {
    jobs,
    running: jobsOf(statuses.flatMap(({ kept }) => kept)),
    cancelled: jobsOf(blocked),
    outputs: targets.flatMap(({ written }) => written),
    made: statuses.flatMap(({ target, isMade }) => (isMade ? target.written : [])),
    workFolder: work.path,
    jobName: work.jobName,
    ...(cluster && { cluster }),
  };
}

export async function submit(source: Recipe | string, given: SubmitOptions = {}): Promise<Submission> {
  const options = parseOptions(SUBMIT, given);
  const reporter = reporterOf(options);
  const [command, recipe] = jobOf(source, options);
  const { threads } = pickOptions(SLURM, { threads: options.threads ?? recipe.options.threads });
  const targets = await targetsOf(command, recipe, options.shards);
  await checkBeforeSubmitting(command, targets, options.shards, reporter);
  const { snapshot } = targets[0];
  if (isHaloBatch(command, recipe.options) && snapshot && !isIndexed(snapshot.files)) {
    warn(reporter, 'Without an index, the task of each halo reads the whole snapshot. Run "sphmap index" first.');
  }
  const work = new WorkFolder(resolve(options.workFolder ?? `${recipe.outputs[0]}.slurm`));
  work.check();
  const context = { command, work, reporter, options: { ...options, threads } };
  if (options.dryRun) return sendMissing(targets, context);
  await call('sbatch', ['--version']);
  return work.locked(() => sendMissing(targets, context));
}
