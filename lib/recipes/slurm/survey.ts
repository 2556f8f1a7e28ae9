// What is made, what is in the queue, and what is left to do.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { commandNamed } from '../../commands/index.js';
import { describePart, mismatchOf } from '../../commands/maps/parts.js';
import { InputError, SphmapError } from '../../core/errors.js';
import { VERSION } from '../../core/version.js';
import { readMaps } from '../../formats/read.js';
import { Recorder } from '../recorder.js';
import { cancelCommand, type Queued } from './programs.js';
import type { SubmitContext } from './scripts.js';
import type { Target } from './targets.js';
import { partName, type Entry } from './work-folder.js';

/** A task in the queue, with what the ledger says of it. */
export interface ActiveTask extends Queued {
  readonly role: Entry['role'];
  readonly shard: number;
  readonly signature: string;
}

export interface TargetStatus {
  readonly target: Target;
  readonly isMade: boolean;
  /** The shards to submit, from 1. */
  readonly missing: readonly number[];
  /** Whether to submit the task that writes the outputs. */
  readonly needsFinalTask: boolean;
  /** Tasks to leave alone. */
  readonly kept: readonly ActiveTask[];
  /** Merges that could never start, or would fail. */
  readonly blocked: readonly ActiveTask[];
}

/** By the names of their targets. */
export function activeTasks(queue: readonly Queued[], entries: readonly Entry[]): Map<string, ActiveTask[]> {
  const byTarget = new Map<string, ActiveTask[]>();
  for (const queued of queue) {
    const entry = entries.find(({ id }) => id === queued.job);
    const number = queued.task + (entry?.offset ?? 0) - 1;
    const target = entry?.targets[Math.floor(number / entry.each)];
    if (!entry || !target) {
      throw new SphmapError(
        `Job ${queued.job} comes from this work folder, which has no record of it. Wait until it ends, or run ` +
          `"${cancelCommand([queued.job], queued.cluster)}".`,
      );
    }
    const tasks = byTarget.get(target.name) ?? [];
    tasks.push({ ...queued, role: entry.role, shard: (number % entry.each) + 1, signature: target.signature });
    byTarget.set(target.name, tasks);
  }
  return byTarget;
}

export const jobsOf = (tasks: readonly ActiveTask[]): string[] => [...new Set(tasks.map(({ job }) => job))];

/** The merges of one array wait for the same shards, so if one of them cannot start, none can. */
export function withBlockedMerges(statuses: readonly TargetStatus[]): TargetStatus[] {
  const lost = jobsOf(statuses.flatMap(({ blocked }) => blocked));
  return statuses.map((status) => {
    const blocked = status.kept.filter(({ job, isPending }) => isPending && lost.includes(job));
    if (blocked.length === 0) return status;
    const kept = status.kept.filter((task) => !blocked.includes(task));
    return { ...status, kept, blocked: [...status.blocked, ...blocked], needsFinalTask: !status.isMade };
  });
}

/** `active` must be from before this call: a task that ends meanwhile then counts as running, and not as lost. */
export async function statusOfTarget(
  context: SubmitContext,
  target: Target,
  active: readonly ActiveTask[] = [],
): Promise<TargetStatus> {
  const { shards } = context.options;
  const isLoneMerge = (task: ActiveTask): boolean =>
    task.role === 'merge' && task.isPending && (task.isBlocked || !active.some(({ role }) => role === 'shards'));
  const others = active.filter(({ signature }) => signature !== target.signature);
  const conflicts = jobsOf(others.filter((task) => !isLoneMerge(task)));
  if (conflicts.length > 0) {
    throw new SphmapError(
      `Slurm is still making ${target.recipe.outputs[0]} with other options, inputs, outputs or --shards, or with another ` +
        `release. Wait until it ends, or run "${cancelCommand(jobsOf(others), others[0].cluster)}"; then submit again.`,
    );
  }
  const own = active.filter((task) => !others.includes(task));
  const status = (missing: number[], lost: readonly ActiveTask[], isMade = false): TargetStatus => {
    const kept = own.filter((task) => !lost.includes(task));
    const needsFinalTask = !isMade && kept.every(({ role }) => role === 'shards');
    return { target, isMade, missing, needsFinalTask, kept, blocked: [...others, ...lost] };
  };
  const merges = own.filter(({ role }) => role === 'merge');
  const blocked = merges.filter(({ isBlocked }) => isBlocked);
  if (context.work.isMade(target)) return status([], blocked, true);
  if (shards === undefined || merges.some(({ isPending }) => !isPending)) return status([], []);
  const coming = new Set(own.flatMap(({ role, shard }) => (role === 'shards' ? shard : [])));
  const missing: number[] = [];
  for (let shard = 1; shard <= shards; shard++) {
    if (!coming.has(shard) && !(await hasPart(context, target, shard, shards))) missing.push(shard);
  }
  return status(missing, missing.length > 0 ? merges : blocked);
}

/** Whether a part is there, whole, and the one that its task would make. */
async function hasPart(
  context: SubmitContext,
  { folder, recipe, snapshot }: Target,
  index: number,
  count: number,
): Promise<boolean> {
  const path = join(context.work.path, folder, partName(index));
  if (!existsSync(path)) return false;
  const { signal, note } = context.reporter;
  signal?.throwIfAborted();
  const files = snapshot?.files ?? [];
  const recorder = new Recorder(context.command, recipe.options, { signal });
  recorder.addSnapshot(files);
  const recorded = await recorder.recipeOf(files);
  let fault: string | undefined;
  try {
    await readMaps(path);
    const found = await describePart(path, commandNamed);
    const wanted = { path, part: { ...found.part, count }, recipe: recorded, software: `sphmap ${VERSION}` };
    fault = mismatchOf(found, wanted) ?? (found.part.index === index ? undefined : `it is part ${found.part.index}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    fault = 'it is damaged, or is not a part';
  }
  if (fault) note(`${path} must be made again: ${fault}.`);
  return !fault;
}
