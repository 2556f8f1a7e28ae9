import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { figure, printTable, ROOT, SIDE, VIEW, WORK, workload } from './measure.js';

/** Linux's high-water mark of the resident set, in KiB. Unlike `maxRSS`, it is not inherited from this process. */
export const REPORT = `data:text/javascript,import fs from "node:fs";
process.on("exit", () => console.log(/VmHWM:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1]))`;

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
    const flags = [
      '--center',
      VIEW.center.join(),
      '--width',
      SIDE,
      '--pixels',
      pixels,
      '--threads',
      threads,
      '--quiet',
    ];
    const words = [
      join(ROOT, 'dist', 'bin', 'sphmap.cjs'),
      command,
      workload(name),
      ...flags.map(String),
      '-o',
      output,
    ];
    const started = performance.now();
    const kibibytes = Number(execFileSync(process.execPath, ['--import', REPORT, ...words], { encoding: 'utf8' }));
    const seconds = (performance.now() - started) / 1000;
    rmSync(output);
    const result = (8 * pixels ** (command === 'cube' ? 3 : 2)) / 1e6;
    const grid = `${pixels}${command === 'cube' ? '³' : '²'}`;
    return [`${name}, ${grid}`, String(threads), figure(seconds), figure(kibibytes * 1024e-6, 3), figure(result, 3)];
  });
  printTable('Whole process, HDF5 to FITS', [['', 'threads', 'seconds', 'peak MB', 'result MB'], ...rows]);
}
