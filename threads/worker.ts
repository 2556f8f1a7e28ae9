import { unpack } from './portable.js';
import { noteSharedBytes } from './shared.js';
import { drain, loadHandler, type Assignment, type Call } from './tasks.js';

/** Jobs that run at once take turns on a thread. */
const MOST_REMEMBERED = 4;

const works = new Map<number, (item: unknown) => unknown>();

async function answer({ id, work, item, sharedBytes, onlyLoad, cancelled }: Call): Promise<unknown> {
  if (Atomics.load(cancelled, 0)) return undefined;
  if (!works.has(id)) noteSharedBytes(sharedBytes);
  const run = works.get(id) ?? ((await unpack(work)) as (item: unknown) => unknown);
  works.set(id, run);
  if (works.size > MOST_REMEMBERED) works.delete(Math.min(...works.keys()));
  const argument = await unpack(item);
  return onlyLoad ? undefined : run(argument);
}

/** The entry point of every thread of the pool. */
export default async function work(message: Assignment | Call | { load: string }): Promise<unknown> {
  if ('load' in message) return void (await import(message.load));
  if ('work' in message) return answer(message);
  noteSharedBytes(message.sharedBytes);
  return void drain(message.queue, await loadHandler(message));
}
