import { mkdirSync, rmSync, statfsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readMap } from '../lib/index.js';
import { costOf, FRAME, type Cost } from './command.js';
import { figure, percent, printTable, python, WORK, workload } from './measure.js';

/** A position, a mass and a support, in float32. */
const BYTES_EACH = 20;

/** The particles, and how often each command is run. */
const SIZES = [
  ['1e6', 9],
  ['1e7', 7],
  ['1e8', 3],
] as const;

const OUTPUT = join(WORK, 'scaling.fits');

/** The fastest run with hashes, and a row on their share. The two commands take turns. */
async function measured(name: string, snapshot: string, runs: number): Promise<{ cost: Cost; hashing: string[] }> {
  console.error(`${name}…`);
  const words = ['map', snapshot, ...FRAME, '--threads', 2, '-o', OUTPUT];
  const pairs = Array.from({ length: runs }, () => ['none', 'auto'].map((hash) => costOf([...words, '--hash', hash])));
  const [bare, cost] = [0, 1].map((i) => pairs.map((pair) => pair[i]).toSorted((a, b) => a.seconds - b.seconds)[0]);
  const [method] = (await readMap(OUTPUT)).provenance.recipe?.inputs[0].files[0].hash?.split(':') ?? [];
  const times = [bare, cost].map(({ seconds }) => figure(seconds, 3));
  const share = percent(1 - bare.seconds / cost.seconds);
  return { cost, hashing: [name, figure(statSync(snapshot).size / 1e6, 3), `\`${method}\``, ...times, share] };
}

/** The whole command on ever longer files, and what hashing them adds. */
export async function scaling(): Promise<void> {
  mkdirSync(WORK, { recursive: true });
  const snapshot = join(WORK, 'scaling.hdf5');
  const clear = (): void => [snapshot, OUTPUT].forEach((path) => rmSync(path, { force: true }));
  const rows = [['particles', 'seconds', 'ns for each further particle', 'peak MB']];
  const hashes = [['', 'MB', 'method', 'seconds, `--hash none`', 'seconds', 'share']];
  let before: { count: number; seconds: number } | undefined;
  try {
    for (const [size, runs] of SIZES) {
      clear();
      const [count, { bavail, bsize }] = [Number(size), statfsSync(WORK)];
      if (bavail * bsize < 1.5 * BYTES_EACH * count) {
        rows.push([size, `needs ${figure(1.5e-9 * BYTES_EACH * count)} GB of free disk`, '', '']);
        continue;
      }
      python('long_snapshot.py', size, snapshot);
      const { cost, hashing } = await measured(size, snapshot, runs);
      const further = before && figure((1e9 * (cost.seconds - before.seconds)) / (count - before.count));
      rows.push([size, figure(cost.seconds, 3), further ?? '', figure(cost.megabytes, 3)]);
      hashes.push(hashing);
      before = { count, seconds: cost.seconds };
    }
    // A hash reads the columns that the map does not, too.
    hashes.push((await measured('web 1e7, with all its columns', workload('web 1e7'), 7)).hashing);
  } finally {
    clear();
  }
  printTable('Streamed particles, 1024², two threads: whole process, HDF5 to FITS', rows);
  printTable('The share of hashing', hashes);
}
