// Starting the threads takes about as long as loading the rest of the program, so a command does both at once.
import { stat } from 'node:fs/promises';
import { startPainters } from '../../maps/painters.js';
import type { WorkOptions } from '../../core/work.js';

/** A rough time to map a snapshot on one thread, by the size of its file. */
const SECONDS_PER_BYTE = 2e-9;

export async function startThreadsFor(snapshot: string, options: WorkOptions & { exact?: boolean }): Promise<void> {
  const { size } = await stat(snapshot).catch(() => ({ size: 0 }));
  await startPainters(options, size * SECONDS_PER_BYTE);
}
