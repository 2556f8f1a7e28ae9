// The headline speeds alone, in a few minutes. `projection` and `process` time the same jobs, and measure their errors.
import { project, sky } from '../lib/index.js';
import { figure, hasModule, medianSeconds, particlesOf, printTable, pythonInTurns, times } from './measure.js';
import { SIDE, VIEW, workload } from './measure.js';
import { wholeJobs } from './process.js';
import { CASES } from './projection.js';

const RUNS = { map: 11, process: 5, sky: 5 };

function rowOf(title: string, [ours, theirs]: readonly number[]): string[] {
  const peer = theirs ? [figure(theirs, 3), times(theirs / ours)] : ['not installed', ''];
  return [title, figure(ours, 3), ...peer];
}

async function mapRow(name: string, pixels: number): Promise<string[]> {
  const particles = await particlesOf(name);
  const peers = hasModule('pynbody') ? [pythonInTurns('pynbody_turns.py', workload(name), SIDE, pixels)] : [];
  const ours = (): Promise<unknown> => project(particles, { ...VIEW, pixels, codeUnits: true, threads: 2 });
  const seconds = await medianSeconds(RUNS.map, ours, ...peers.map(({ run }) => run));
  for (const { end } of peers) end();
  return rowOf(`${name}, ${pixels}²`, seconds);
}

export async function deposit(): Promise<void> {
  const rows = [['', 'sphmap', 'pynbody', 'speed']];
  for (const [name, pixels] of CASES) rows.push(await mapRow(name, pixels));
  rows.push(rowOf('Whole process, web 1e7', await medianSeconds(RUNS.process, ...wholeJobs(workload('web 1e7')))));
  printTable('Column density on two threads: median seconds', rows);

  const particles = await particlesOf('cluster 1e6');
  const [flat, round] = await medianSeconds(
    RUNS.sky,
    () => project(particles, { ...VIEW, pixels: 1024, threads: 2 }),
    () => sky(particles, { center: [2800, 2000, 2000], nside: 256, threads: 2 }),
  );
  printTable('cluster 1e6 on two threads: median seconds', [
    ['Map, 1024²', 'Sky, Nside 256', 'time against the map'],
    [figure(flat, 3), figure(round, 3), times(round / flat)],
  ]);
}
