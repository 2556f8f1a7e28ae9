// Builds the k-d tree of threads/tree/, and runs jobs on it.
import { runTasks, threadModule, type Threading } from '../../threads/pool.js';
import { post } from '../../threads/shared.js';
import type { TreeJob } from '../../threads/tree/job.js';
import {
  allocateTree,
  MAX_POINTS,
  postTree,
  type Coordinates,
  type Space,
  type Tree,
} from '../../threads/tree/tree.js';
import { InputError, UsageError } from '../core/errors.js';
import { vectorOf, type Box } from '../geometry/vector.js';
import { rethrowShortage } from '../core/resources.js';
import { threadingFor, type WorkOptions } from '../core/work.js';

/** Beyond this, squared distances overflow. */
const MAX_COORDINATE = 1e150;

/** A sum takes every periodic image within the support; more than this many of each particle is refused. */
const MAX_IMAGES = 10_000;

const SECONDS_PER_POINT = 3e-7;
const POINTS_PER_TASK = 2 ** 15;

/** How often a job reports its progress, at most. */
const ROUNDS = 16;

/** Which axes repeat: all, none, or each of x, y and z. */
export type Periodicity = boolean | readonly [x: boolean, y: boolean, z: boolean];

export function spaceOf(dimensions: 2 | 3, box: Box | undefined, periodic: Periodicity): Space {
  const axes = typeof periodic === 'boolean' ? [periodic, periodic, periodic] : periodic;
  const periods = vectorOf((axis) => {
    if (axis >= dimensions || !axes[axis] || box?.walls?.[axis]) return Infinity;
    if (box && box.size[axis] > 0 && Number.isFinite(box.min[axis] + box.size[axis])) return box.size[axis];
    const found = box ? `it starts at ${box.min[axis]} and has a side of ${box.size[axis]}` : 'there is none';
    throw new UsageError(
      `Periodic neighbours need a finite box with a positive side along ${'xyz'[axis]}, but ${found}. ` +
        'Give the box, or use --no-periodic.',
    );
  });
  const middle = vectorOf((axis) => (box && periods[axis] < Infinity ? box.min[axis] + periods[axis] / 2 : 0));
  return { dimensions, periods, middle };
}

/** Refuses points that cannot be measured, and returns their number. `what` names them: "the query points". */
export function countPoints(position: Coordinates, { dimensions }: Space, what: string): number {
  if (!(position instanceof Float32Array || position instanceof Float64Array) || position.length % 3 !== 0) {
    throw new InputError(`Expected a Float32Array or Float64Array for ${what}, with x, y and z of each point in turn.`);
  }
  const count = position.length / 3;
  if (count > MAX_POINTS) {
    throw new InputError(`Neighbour search takes up to ${MAX_POINTS} points; found ${count} in ${what}. Use a part.`);
  }
  let bad = 0;
  let first = 0;
  for (let i = 0; i < count; i++) {
    const z = dimensions === 3 ? position[3 * i + 2] : 0;
    const size = Math.abs(position[3 * i]) + Math.abs(position[3 * i + 1]) + Math.abs(z);
    if (!(size <= MAX_COORDINATE) && bad++ === 0) first = i;
  }
  if (bad === 0) return count;
  throw new InputError(
    `Found ${bad} of ${count} positions NaN, infinite or beyond ${MAX_COORDINATE} in ${what}; the first is at index ` +
      `${first} (${position.subarray(3 * first, 3 * first + dimensions).join(', ')}). Correct or remove them.`,
  );
}

/** `job` completes "Cannot …". */
export function refuseManyImages(support: ArrayLike<number>, { periods }: Space, job: string): void {
  let largest = 0;
  for (let i = 0; i < support.length; i++) largest = Math.max(largest, support[i]);
  const images = periods.reduce((product, period) => product * Math.max(1, (2 * largest) / period), 1);
  if (images <= MAX_IMAGES) return;
  throw new InputError(
    `Cannot ${job}: a support of ${largest} spans over ${MAX_IMAGES} copies of the periodic box. ` +
      'Check the supports and the box, or use --no-periodic.',
  );
}

/** A handler in a file named from threads/tree/, and the items that it is to work on. */
export interface TreeWork<Input> {
  readonly file: string;
  readonly handler: string;
  readonly input: Input;
  readonly start: number;
  readonly end: number;
  readonly perTask: number;
  /** The size of the shared arrays that are new to the threads. */
  readonly sharedBytes?: number;
}

/** `report` hears the fraction done, between rounds of tasks. */
export async function runOnTree<Input>(
  tree: Tree,
  work: TreeWork<Input>,
  threading: Threading,
  report?: (fraction: number) => void,
): Promise<void> {
  const { handler, input, perTask } = work;
  const module = threadModule(`tree/${work.file}.js`);
  const items = work.end - work.start;
  const perRound = report ? perTask * Math.max(16 * threading.threads, Math.ceil(items / perTask / ROUNDS)) : items;
  for (let start = work.start; start < work.end; start += perRound) {
    report?.((start - work.start) / items);
    const end = Math.min(work.end, start + perRound);
    const job: TreeJob<Input> = { tree: postTree(tree), input, start, end, perTask };
    const sharedBytes = start === work.start ? work.sharedBytes : 0;
    await runTasks(
      { module, handler, input: job, count: Math.ceil((end - start) / perTask), sharedBytes },
      threading,
    ).catch(rethrowShortage);
  }
  report?.(1);
  threading.signal?.throwIfAborted();
}

/** What passes a stage's progress on to whoever asked for it. */
export function progressCallback({ onProgress }: WorkOptions, stage: string): ((fraction: number) => void) | undefined {
  return onProgress && ((fraction) => onProgress({ stage, fraction }));
}

export async function buildTree(
  position: Coordinates,
  space: Space,
  what: string,
  options: WorkOptions,
): Promise<Tree> {
  const count = countPoints(position, space, what);
  const threading = threadingFor(options, count * SECONDS_PER_POINT);
  const report = progressCallback(options, 'sorting particles');
  report?.(0);
  const tree = allocateTree(count, space);
  const sharedBytes = position.byteLength + tree.points.byteLength + tree.indices.byteLength + tree.bounds.byteLength;
  const load = { file: 'build', handler: 'loadPoints', input: post(position), sharedBytes };
  await runOnTree(tree, { ...load, start: 0, end: count, perTask: POINTS_PER_TASK }, threading);

  // The top of the tree grows a level at a time, until each node is small enough to be one task.
  for (let nodes = 1; ; nodes *= 2) {
    const toLeaves = count / nodes <= POINTS_PER_TASK;
    const level = { file: 'build', handler: 'divideNodes', input: { toLeaves }, start: nodes, end: 2 * nodes };
    const done = Math.log2(nodes) / Math.log2(2 * tree.firstLeaf);
    const reportRest = report && ((fraction: number) => report(1 - (1 - done) * (1 - fraction)));
    await runOnTree(tree, { ...level, perTask: 1 }, threading, toLeaves ? reportRest : undefined);
    if (toLeaves) return tree;
  }
}
