import { existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { footprintOf } from './command.js';
import { figure, percent, printTable, python, WORK } from './measure.js';

/** The second halo lies across the edge of the box. */
const HALO = 1;

export function haloBox(): string {
  const folder = join(WORK, 'halobox-1e7');
  if (existsSync(folder)) return folder;
  python('halobox.py', '1e7', `${folder}.new`);
  renameSync(`${folder}.new`, folder);
  return folder;
}

/** One halo of a box, first without an index and then with one. */
export async function region(): Promise<void> {
  const folder = haloBox();
  const snapshot = join(folder, 'snapdir_067');
  const megabytes = readdirSync(snapshot).reduce((sum, name) => sum + statSync(join(snapshot, name)).size / 1e6, 0);
  const [x, y, z, r500] = readFileSync(join(folder, 'halos.csv'), 'utf8').split('\n')[1 + HALO].split(',').map(Number);
  const indexes = join(folder, 'indexes');
  const output = join(folder, 'out.fits');
  const halo = ['--center', [x, y, z].map((value) => `${value}kpc`).join(), '-o', output];
  const width = ['--width', `${4 * r500}kpc`];
  const jobs = Object.entries({
    'Compton y map': ['map', ...halo, ...width, '-q', 'compton_y'],
    Profile: ['profile', ...halo, '--radius', `${2 * r500}kpc`, '-q', 'density,temperature'],
    'Dark matter map': ['map', ...halo, ...width, '--type', 'dm'],
  });

  function rowOf(label: string, [command, ...flags]: readonly string[]): string[] {
    const { wall, cpu, readMB, peakMB } = footprintOf([command, snapshot, ...flags, '--index-folder', indexes]);
    return [label, percent(readMB / megabytes), figure(cpu), figure(wall), String(peakMB)];
  }

  rmSync(indexes, { recursive: true, force: true });
  const plain = jobs.map(([label, words]) => ({ row: rowOf(label, words), bytes: readFileSync(output) }));
  const rows = [...plain.map(({ row }) => row), rowOf('`sphmap index`', ['index'])];
  for (const [i, [label, words]] of jobs.entries()) {
    rows.push(rowOf(`${label}, indexed`, words));
    if (!readFileSync(output).equals(plain[i].bytes)) throw new Error(`The index has changed a result: ${label}.`);
  }
  rows.push(rowOf('Dark matter map of the whole box, indexed', ['map', '--type', 'dm', '-o', output]));
  printTable(`One halo of halobox 1e7 (${figure(megabytes, 3)} MB), out to 2 R500; maps have 1024² pixels`, [
    ['', 'read', 'CPU seconds', 'seconds', 'peak MB'],
    ...rows,
  ]);
}
