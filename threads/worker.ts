import { noteSharedBytes } from './shared.js';
import { drain, loadHandler, type Assignment } from './tasks.js';

/** The entry point of every thread of the pool. */
export default async function work(assignment: Assignment | { load: string }): Promise<void> {
  if ('load' in assignment) return void (await import(assignment.load));
  noteSharedBytes(assignment.sharedBytes);
  drain(assignment.queue, await loadHandler(assignment));
}
