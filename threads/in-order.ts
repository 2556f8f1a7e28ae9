// One function over many items, on the pool, with the results in the items' order.
import { setImmediate } from 'node:timers/promises';
import { runOnThread, type Threading } from './pool.js';
import { isPortable, pack } from './portable.js';
import { unseenBytes } from './shared.js';
import type { Call } from './tasks.js';

/** Work that one thread finishes sooner than this does not repay starting the others. */
const START_MILLISECONDS = 150;

/** Threads that have served recently need only be told the work. */
const RESUME_MILLISECONDS = 10;
const RECENT_MILLISECONDS = 5000;

/** Sending an item costs the calling thread about a third of this. */
const LEAST_ITEM_MILLISECONDS = 1;

/** For tests, since timing decides who does an item: `forced` gives all to the pool. `refused` counts those that it failed. */
export const handOver = { forced: false, sent: 0, refused: 0 };

let calls = 0;
let lastUsed = -Infinity;

const isLostThread = (error: unknown): boolean => /^ERR_WORKER_/.test(Object(error).code);

/**
 * Yields `work(item)` for each of `length` items, which are made only as threads come free. The calling thread does the first items. If the rest will take long, and the work is
 * portable, it starts the pool, which takes over when it is ready. Once this has ended, no thread is at the work.
 */
export async function* mapInOrder<Item, Result>(
  work: (item: Item) => Result,
  items: Iterable<Item>,
  length: number,
  { threads, signal }: Threading,
): AsyncGenerator<Result> {
  const cancelled = new Int32Array(new SharedArrayBuffer(4));
  const running: Promise<() => Result>[] = [];
  const pool: { call?: Omit<Call, 'item'>; starts?: Promise<unknown>[]; isReady?: boolean } = {};

  function startPool(example: Item, count: number): Promise<unknown>[] {
    if (!isPortable([work, example])) return (pool.starts = []);
    const item = pack(example);
    const call = (pool.call = { id: ++calls, work: pack(work), sharedBytes: unseenBytes(item.shared), cancelled });
    // If no thread can start, this one does all the work.
    const start = (): Promise<unknown> => runOnThread({ ...call, item, onlyLoad: true }, threads);
    return (pool.starts = Array.from({ length: count }, () => start().then(() => (pool.isReady = true), Boolean)));
  }

  /** An error loses its type between threads, so an item that fails there is done again here. */
  async function send(item: Item): Promise<() => Result> {
    try {
      const result = (await runOnThread({ ...(pool.call as Call), item: pack(item) }, threads)) as Result;
      handOver.sent++;
      return () => result;
    } catch (error) {
      handOver.refused++;
      return () => {
        if (isLostThread(error)) throw error;
        return work(item);
      };
    }
  }

  async function next(): Promise<Result> {
    const finish = await (running.shift() as Promise<() => Result>);
    signal?.throwIfAborted();
    return finish();
  }

  let done = 0;
  let spent = 0;
  try {
    for (const item of items) {
      if (handOver.forced && threads > 1 && !pool.starts) await Promise.all(startPool(item, threads));
      if (pool.isReady) {
        running.push(send(item));
        if (running.length > 1.5 * threads) yield await next();
        continue;
      }
      const left = length - done;
      const worthwhile = performance.now() - lastUsed < RECENT_MILLISECONDS ? RESUME_MILLISECONDS : START_MILLISECONDS;
      const each = spent / done;
      if (threads > 1 && !pool.starts && left > 1 && each > LEAST_ITEM_MILLISECONDS && each * left > worthwhile) {
        startPool(item, Math.min(threads, left));
      }
      // Lets a signal or a thread's message through.
      await setImmediate();
      signal?.throwIfAborted();
      const started = performance.now();
      const result = work(item);
      spent += performance.now() - started;
      done++;
      yield result;
    }
    while (running.length > 0) yield await next();
  } finally {
    Atomics.store(cancelled, 0, 1);
    await Promise.all(running);
    if (pool.isReady) lastUsed = performance.now();
  }
}
