import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import { cancelTasks, drain, loadHandler, type Assignment, type Call } from './tasks.js';

let idleSeconds = 10;

/** How long an idle thread lives, in the pools that start from now on. */
export function keepThreadsFor(seconds: number): void {
  idleSeconds = seconds;
}

/** How long work on the calling thread may hold up its event loop. */
const PAUSE_MILLISECONDS = 50;

/** Piscina's threads, and what is known of them. */
class Pool {
  /** Work waits for this, or Piscina would start further threads for it. */
  warming?: Promise<unknown>;
  /** Why the last of the threads was lost, if it had no task to report that. */
  private loss?: Error;

  constructor(private readonly piscina: Piscina) {
    piscina.on('error', (error: Error) => (this.loss = error));
    // The other threads do the work of one that cannot start. With none left, Piscina would keep its queue for ever.
    piscina.on('workerDestroy', async () => {
      await setImmediate();
      if (piscina.threads.length === 0 && piscina.queueSize > 0) await piscina.destroy();
    });
  }

  /** Piscina's errors for a thread that has ended get a code, as Node's own have. */
  async run(message: Assignment | Call | { load: string }): Promise<unknown> {
    try {
      return await this.piscina.run(message);
    } catch (error) {
      if (!(error instanceof Error && /^(worker exited|Terminating worker)/.test(error.message))) throw error;
      throw this.loss ?? Object.assign(error, { code: 'ERR_WORKER_ENDED' });
    }
  }
}

/** One pool per thread count, so that jobs running at once share its threads. Idle pools let the process end. */
const pools = new Map<number, Promise<Pool>>();

async function startPool(threads: number): Promise<Pool> {
  const { Piscina } = await import('piscina');
  return new Pool(
    new Piscina({
      filename: new URL('./worker.js', import.meta.url).href,
      minThreads: 0,
      maxThreads: threads,
      idleTimeout: 1000 * idleSeconds,
      recordTiming: false,
      // A script's own flags (--input-type, --eval, loaders) must not reach the workers.
      execArgv: [],
      // By default each thread reserves half a gigabyte of addresses for its code, which `ulimit -v` counts.
      resourceLimits: { codeRangeSizeMb: 64 },
    }),
  );
}

function poolOf(threads: number): Promise<Pool> {
  const pool = pools.get(threads) ?? startPool(threads);
  pools.set(threads, pool);
  return pool;
}

/** Gives the call to the next free thread of the pool of this size. */
export async function runOnThread(call: Call, threads: number): Promise<unknown> {
  const pool = await poolOf(threads);
  await pool.warming;
  return pool.run(call);
}

/** A module of this folder, for code that may have been bundled elsewhere. */
export function threadModule(path: string): URL {
  return new URL(path, import.meta.url);
}

/** Where the threads take every core, the calling one would wait for a core each time that it hands out work. */
const leavesNoCore = (threads: number): boolean => threads >= availableParallelism();

/** Starts the threads and has them load a module, while the caller prepares their work. Resolves once they are starting. */
export async function warmUp(module: URL, { threads }: Threading): Promise<void> {
  if (threads === 1 || pools.has(threads)) return;
  // Whatever goes wrong here goes wrong again in the real work, which reports it.
  const pool = await poolOf(threads).catch(() => undefined);
  if (!pool) return;
  const loads = Array.from({ length: threads - Number(leavesNoCore(threads)) }, () => pool.run({ load: module.href }));
  pool.warming = Promise.allSettled(loads);
}

/** A set of independent tasks. They exchange data through shared memory only. */
export interface Tasks<Input> {
  /** The module that exports the `TaskHandler`, and the name of that export. */
  readonly module: URL;
  readonly handler: string;
  /** Cloned to each thread; send large arrays with `post`. */
  readonly input: Input;
  readonly count: number;
  /** The size of the shared buffers in `input` that the threads have not seen before. */
  readonly sharedBytes?: number;
  /** For short tasks: once this has settled, the calling thread may be one of the threads. */
  readonly joinAfter?: Promise<unknown>;
}

export interface Threading {
  /** 1 works on the calling thread. */
  readonly threads: number;
  readonly signal?: AbortSignal;
}

/**
 * Runs tasks 0 … count − 1, started in that order. Settles only when no thread is working on them any more, so the
 * caller may reuse their memory even after an error or an abort.
 */
export async function runTasks<Input>(tasks: Tasks<Input>, { threads, signal }: Threading): Promise<void> {
  signal?.throwIfAborted();
  const { module, handler, input, count, sharedBytes = 0 } = tasks;
  const queue = { count, state: new Int32Array(new SharedArrayBuffer(8)) };
  const assignment: Assignment = { module: module.href, handler, input, queue, sharedBytes };
  const joinAfter = leavesNoCore(threads) ? tasks.joinAfter : undefined;
  const stop = (): void => cancelTasks(queue);
  signal?.addEventListener('abort', stop);
  try {
    await (threads > 1 ? runOnPool(assignment, threads, joinAfter) : runHere(assignment));
  } finally {
    signal?.removeEventListener('abort', stop);
  }
  signal?.throwIfAborted();
}

async function runHere(assignment: Assignment): Promise<void> {
  const run = await loadHandler(assignment);
  do await setImmediate();
  while (drain(assignment.queue, run, performance.now() + PAUSE_MILLISECONDS) === 'paused');
}

async function runOnPool(assignment: Assignment, threads: number, joinAfter?: Promise<unknown>): Promise<void> {
  const pool = await poolOf(threads);
  await pool.warming;
  const failures: unknown[] = [];
  const fail = (error: unknown): void => {
    cancelTasks(assignment.queue);
    failures.push(error);
  };
  const workers = Math.min(threads - (joinAfter ? 1 : 0), assignment.queue.count);
  const runs = Array.from({ length: workers }, () => pool.run(assignment).catch(fail));
  if (joinAfter)
    runs.push(
      Promise.allSettled([joinAfter])
        .then(() => runHere(assignment))
        .catch(fail),
    );
  await Promise.all(runs);
  if (failures.length === 0) return;
  // A thread remembers a module that it failed to load, so the next job gets new ones.
  pools.delete(threads);
  throw failures[0];
}
