// The first touch of a page can cost more than all the work that is then done on it, so a second core shares that cost.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

/** Less than this is touched before a thread has started. */
const LEAST_BYTES = 16 * 2 ** 20;

/**
 * Has the pages of new shared arrays touched, in the order given, while the caller goes on to fill them. It is for
 * synchronous work, which cannot use the pool: that hands out tasks only between turns of the event loop.
 */
export function touchAlongside(arrays: readonly ArrayBufferView[]): void {
  const bytes = arrays.reduce((sum, { byteLength }) => sum + byteLength, 0);
  if (bytes < LEAST_BYTES || availableParallelism() < 2) return;
  try {
    const workerData = arrays.map(({ buffer }) => buffer);
    // As in the pool: by default a thread reserves half a gigabyte of addresses, which `ulimit -v` counts.
    const resourceLimits = { codeRangeSizeMb: 64 };
    new Worker(new URL('./toucher.js', import.meta.url), { execArgv: [], workerData, resourceLimits })
      .on('error', () => {})
      .unref();
  } catch {
    // Without the thread, the writer touches every page itself.
  }
}
