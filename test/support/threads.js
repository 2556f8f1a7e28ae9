import { handOver } from '../../dist/threads/in-order.js';
import { declarePortable } from '../../dist/threads/portable.js';

export const unchanged = (value) => value;

declarePortable('../test/support/threads', { unchanged });

/** Runs a job with every block given to the pool at once. Says how many the threads did, and how many they failed. */
export async function onThreads(job) {
  Object.assign(handOver, { forced: true, sent: 0, refused: 0 });
  try {
    return { result: await job(), sent: handOver.sent, refused: handOver.refused };
  } finally {
    handOver.forced = false;
  }
}
