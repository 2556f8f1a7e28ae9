import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { costOf, FRAME } from './command.js';
import { figure, printTable, WORK, workload } from './measure.js';

const CASES = [
  ['map', 'web 1e6', 1024, 2],
  ['map', 'web 1e7', 1024, 2],
  ['map', 'cluster 1e6', 4096, 1],
  ['map', 'cluster 1e6', 4096, 8],
  ['cube', 'cluster 1e6', 512, 2],
] as const;

/** The whole command, from an HDF5 file to FITS. */
export async function memory(): Promise<void> {
  const output = join(WORK, 'memory.fits');
  const rows = CASES.map(([command, name, pixels, threads]) => {
    const flags = [...FRAME, '--pixels', pixels, '--threads', threads, '-o', output];
    const { seconds, megabytes } = costOf([command, workload(name), ...flags]);
    rmSync(output);
    const result = (8 * pixels ** (command === 'cube' ? 3 : 2)) / 1e6;
    const grid = `${pixels}${command === 'cube' ? '³' : '²'}`;
    return [`${name}, ${grid}`, String(threads), figure(seconds), figure(megabytes, 3), figure(result, 3)];
  });
  printTable('Whole process, HDF5 to FITS', [['', 'threads', 'seconds', 'peak MB', 'result MB'], ...rows]);
}
