import type { Packed } from './portable.js';

/** Hands out the task numbers 0 … count − 1, each to whichever thread asks first. */
export interface TaskQueue {
  readonly count: number;
  /** The next number, and whether the work was called off. */
  readonly state: Int32Array;
}

/** Runs on a thread once per `runTasks` call, and returns what does one task. */
export type TaskHandler<Input> = (input: Input) => (task: number) => void;

/** The message that sets a thread to work. */
export interface Assignment {
  readonly module: string;
  readonly handler: string;
  readonly input: unknown;
  readonly queue: TaskQueue;
  readonly sharedBytes: number;
}

export function cancelTasks(queue: TaskQueue): void {
  Atomics.store(queue.state, 1, 1);
}

/** Does the tasks that are left, until there are none or `deadline` (of `performance.now`) has passed. */
export function drain(queue: TaskQueue, run: (task: number) => void, deadline = Infinity): 'done' | 'paused' {
  while (Atomics.load(queue.state, 1) === 0) {
    const task = Atomics.add(queue.state, 0, 1);
    if (task >= queue.count) break;
    run(task);
    if (deadline < Infinity && performance.now() > deadline) return 'paused';
  }
  return 'done';
}

export async function loadHandler({ module, handler, input }: Assignment): Promise<(task: number) => void> {
  return ((await import(module)) as Record<string, TaskHandler<unknown>>)[handler](input);
}

/** The message that has a thread do portable work on one item. */
export interface Call {
  /** The same for all items of one piece of work, which a thread thus unpacks once. */
  readonly id: number;
  readonly work: Packed;
  readonly item: Packed;
  /** The size of the shared buffers that the work brings to a thread for the first time. */
  readonly sharedBytes: number;
  /** Set where the thread is only to load what the work and the item need. */
  readonly onlyLoad?: boolean;
  /** 1 once the results are no longer wanted. */
  readonly cancelled: Int32Array;
}
