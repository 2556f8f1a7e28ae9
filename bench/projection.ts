import { join } from 'node:path';
import { project, writeMap, type GridMap } from '../lib/index.js';
import { readColumns } from '../lib/particles/read.js';
import { histogram } from './floor.js';
import { figure, hasModule, bestSeconds, particlesOf, printTable, python, times, workload } from './measure.js';
import { pythonInTurns, SIDE, VIEW, WORK } from './measure.js';
import { demandAccuracy, errorsOf, timeAndErrors, type Errors } from './oracle.js';

export const CASES = [
  ['cluster 1e6', 1024],
  ['disc 1e6', 1024],
  ['cluster 1e6', 4096],
  ['web 1e7', 1024],
  ['web 1e7', 256],
] as const;

const RUNS = 15;

/** pynbody takes turns with us. The others take up to minutes, and run once. */
const PEERS = ['pynbody', 'swiftsimio', 'yt', 'sarracen'];

/** A column of the table, by the names of its rows. */
async function measured(name: string, pixels: number): Promise<Map<string, string>> {
  const particles = await particlesOf(name);
  const { position, mass } = await readColumns(particles, ['position', 'mass']);
  const maps: GridMap[] = [];
  const mapper = (index: number, options: { threads: number; exact?: boolean }) => async (): Promise<void> => {
    maps[index] = await project(particles, { ...VIEW, pixels, codeUnits: true, ...options });
  };
  const task = [workload(name), SIDE, pixels];
  const nearest = hasModule('pynbody') ? [pythonInTurns('pynbody_turns.py', ...task)] : [];
  const [two, one, floor, inTurns] = await bestSeconds(
    RUNS,
    mapper(0, { threads: 2 }),
    mapper(1, { threads: 1 }),
    async () => histogram(position as Float32Array, mass as Float32Array, pixels),
    ...nearest.map(({ run }) => run),
  );
  for (const { end } of nearest) end();
  const peers = PEERS.filter(hasModule).map((peer) => {
    const outcome = python<Errors & { seconds: number }>('peers.py', peer, ...task, 1);
    return { ...outcome, peer, seconds: peer === 'pynbody' ? inTurns : outcome.seconds };
  });
  const started = performance.now();
  await mapper(2, { threads: 2, exact: true })();
  const exact = (performance.now() - started) / 1000;

  const files = maps.map((_, index) => join(WORK, `timed-${index}.fits`));
  for (const [index, map] of maps.entries()) await writeMap(files[index], map);
  const errors = errorsOf(workload(name), files);
  errors.forEach(demandAccuracy);
  return new Map([
    ['sphmap', timeAndErrors(two, errors[0])],
    ['sphmap, one thread', timeAndErrors(one, errors[1])],
    ['sphmap `--exact`', timeAndErrors(exact, errors[2])],
    ...peers.map((outcome) => [outcome.peer, timeAndErrors(outcome.seconds, outcome)] as const),
    ...peers
      .filter(({ peer }) => peer !== 'pynbody')
      .map(({ peer, seconds }) => [`speed against ${peer}`, times(seconds / two)] as const),
    ['two threads against one', times(one / two)],
    ['floor: a bare histogram, one thread', figure(floor, 3)],
    ['time over the floor, one thread', times(one / floor)],
  ]);
}

export async function projection(): Promise<void> {
  const head = CASES.map(([name, pixels]) => `${name}, ${pixels}²`);
  const columns: Map<string, string>[] = [];
  for (const [index, [name, pixels]] of CASES.entries()) {
    console.error(`${head[index]}…`);
    columns.push(await measured(name, pixels));
  }
  const rows = [...columns[0].keys()].map((row) => [row, ...columns.map((column) => column.get(row) ?? '')]);
  printTable('Column density: seconds (L1 error, worst pixel)', [['', ...head], ...rows]);
}
