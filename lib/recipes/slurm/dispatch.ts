// From what is left to do to calls of sbatch.
import { join } from 'node:path';
import { shellMessageOf, SphmapError } from '../../core/errors.js';
import { resourcesOf } from './options.js';
import { cancelCommand, clusterFlag, sbatch, type Cluster } from './programs.js';
import {
  batchesOf,
  isArray,
  logOf,
  quoted,
  rangesOf,
  scriptOf,
  type PlannedBatch,
  type SubmitContext,
} from './scripts.js';
import { jobsOf, type TargetStatus } from './survey.js';
import { digestOf } from './targets.js';
import type { Entry } from './work-folder.js';

export interface SubmittedJob {
  /** In a dry run, a stand-in such as "JOB1". */
  readonly id: string;
  /** `shards` write parts and `merge` adds them; `run` makes outputs in one go. */
  readonly role: 'shards' | 'merge' | 'run';
  readonly tasks: number;
  /** As in `Submission`. */
  readonly cluster?: string;
  /** The call of sbatch, as one would type it. */
  readonly command: string;
  readonly script: string;
}

export function plannedBatches(
  statuses: readonly TargetStatus[],
  shards: number | undefined,
  highest: number,
): PlannedBatch[] {
  const parts = statuses.map(({ target, missing }) => [target, missing] as const);
  const finalTasks = statuses.map(({ target, needsFinalTask }) => [target, needsFinalTask ? [1] : []] as const);
  if (shards === undefined) return batchesOf('run', 1, finalTasks, highest);
  return [...batchesOf('shards', shards, parts, highest), ...batchesOf('merge', 1, finalTasks, highest)];
}

function dependenciesOf(
  { role, targets }: PlannedBatch,
  sent: readonly Entry[],
  statuses: readonly TargetStatus[],
  isCapped: boolean,
): string[] {
  const names = new Set(role === 'merge' ? targets.map(({ name }) => name) : []);
  const feeding = sent.filter((entry) => entry.role === 'shards' && entry.targets.some(({ name }) => names.has(name)));
  // An earlier array may hold a failed task that is being submitted again. `merge` itself refuses if a part is missing.
  const earlier = jobsOf(statuses.flatMap(({ target, kept }) => (names.has(target.name) ? kept : [])));
  // Slurm caps each array by itself, so capped ones take turns.
  const before = isCapped ? sent.filter((entry) => entry.role === role).slice(-1) : [];
  const lists = { afterok: feeding.map(({ id }) => id), afterany: [...earlier, ...before.map(({ id }) => id)] };
  const all = Object.entries(lists).flatMap(([kind, ids]) => (ids.length > 0 ? [kind, ...ids].join(':') : []));
  return all.length > 0 ? [`--dependency=${all.join()}`] : [];
}

/** The words for sbatch, of which the last is the script's path. */
function callOf(
  batch: PlannedBatch,
  waits: readonly string[],
  cluster: Cluster,
  context: SubmitContext,
): { words: string[]; script: string } {
  const { work, options } = context;
  const { maxRunning, sbatch: further = [] } = options;
  const array = `--array=${rangesOf(batch.tasks)}${maxRunning === undefined ? '' : `%${maxRunning}`}`;
  const directives = [
    `--job-name=${work.jobName}`,
    ...(isArray(batch) ? [array] : []),
    ...resourcesOf(options),
    ...waits,
  ];
  const script = scriptOf(batch, directives, context);
  const path = join(work.path, 'scripts', `${batch.role}-${digestOf(script)}.sh`);
  // Variables such as SBATCH_ACCOUNT override a script's lines, but not the command line.
  const places = [`--chdir=${work.path}`, `--output=${logOf(batch, work.path).output}`];
  return { words: ['--parsable', ...clusterFlag(cluster), ...further, ...places, ...directives, path], script };
}

/** `entries` are those of the jobs that are in the queue already. Each new job is recorded as soon as it has an ID. */
export async function sendAll(
  batches: readonly PlannedBatch[],
  statuses: readonly TargetStatus[],
  entries: readonly Entry[],
  context: SubmitContext,
): Promise<SubmittedJob[]> {
  const { work } = context;
  const { dryRun, maxRunning, signal } = context.options;
  const sent: Entry[] = [];
  const jobs: SubmittedJob[] = [];
  try {
    for (const batch of batches) {
      signal?.throwIfAborted();
      const waits = dependenciesOf(batch, sent, statuses, maxRunning !== undefined);
      // Jobs wait for each other by their IDs, so all go where the first went.
      const wanted = [...entries, ...sent].at(-1)?.cluster;
      const { words, script } = callOf(batch, waits, wanted, context);
      if (!dryRun) await work.write(words[words.length - 1], script);
      const { id, cluster } = dryRun ? { id: `JOB${sent.length + 1}`, cluster: wanted } : await sbatch(words, wanted);
      sent.push({ ...batch, id, cluster });
      const command = ['sbatch', ...words].map(quoted).join(' ');
      jobs.push({ id, role: batch.role, tasks: batch.tasks.length, command, script, ...(cluster && { cluster }) });
      if (!dryRun) await work.record([...entries, ...sent]);
    }
  } catch (cause) {
    if (sent.length === 0 || !(cause instanceof SphmapError)) throw cause;
    const ids = sent.map(({ id }) => id).join(' ');
    const lacking = batches[sent.length]?.role === 'merge' ? 'a merge' : 'the rest';
    throw new SphmapError(
      `${shellMessageOf(cause)} ${sent.length > 1 ? 'Jobs' : 'Job'} ${ids} went into the queue without ${lacking}. Submit again ` +
        `to add what is missing, or run "${cancelCommand([ids], sent[0].cluster)}".`,
      { cause },
    );
  }
  return jobs;
}
