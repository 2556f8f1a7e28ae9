import { cube, project, sky, slice } from '../lib/index.js';
import { readColumns } from '../lib/particles/read.js';
import { completeSource } from '../lib/sph/estimate.js';
import { bestSeconds, figure, hasModule, particlesOf, printTable, python, times, VIEW, workload } from './measure.js';

const WORKLOAD = 'cluster 1e6';

/** The other kinds of map, and neighbours, beside pynbody. */
export async function jobs(): Promise<void> {
  const particles = await particlesOf(WORKLOAD);
  // Estimates are kept for each source, so every run needs one of its own.
  const bare = await Promise.all(Array.from({ length: 4 }, () => particlesOf(WORKLOAD, ['mass'])));
  const estimate = { support: true, density: false, neighbours: 32, threads: 2 };
  let estimated = 0;
  const cases = [
    ['slice', 'Slice, 1024²', 9, () => slice(particles, { ...VIEW, pixels: 1024, threads: 2 })],
    ['cube', 'Cube, 256³', 3, () => cube(particles, { ...VIEW, pixels: 256, threads: 2 })],
    ['sky', 'Sky, Nside 256', 1, () => sky(particles, { center: [2800, 2000, 2000], nside: 256, threads: 2 })],
    [
      'neighbours',
      'Tree and 32 neighbours',
      3,
      async () => readColumns(await completeSource(bare[estimated++], estimate), ['support']),
    ],
  ] as const;
  const rows = [['', 'sphmap', 'pynbody', 'speed per particle']];
  for (const [job, title, runs, run] of cases) {
    console.error(`${title}…`);
    const [ours] = await bestSeconds(runs, run);
    if (!hasModule('pynbody')) {
      rows.push([title, figure(ours, 3), 'not installed', '']);
      continue;
    }
    const theirs = python<Record<string, number>>('pynbody_jobs.py', job, workload(WORKLOAD));
    const share = theirs.particles / particles.count;
    const part = share < 1 ? ` for ${figure(100 * share)}% of the particles` : '';
    rows.push([title, figure(ours, 3), figure(theirs.seconds, 3) + part, times(theirs.seconds / share / ours)]);
  }
  printTable(`${WORKLOAD}: seconds`, rows);
}

const QUANTITIES = ['density', 'temperature', 'v_los', 'pressure', 'entropy', 'v_phi', 'density*temperature^0.5'];

/** Maps of derived fields against a map of the density. */
export async function fields(): Promise<void> {
  const particles = await particlesOf(WORKLOAD, ['mass', 'support', 'density', 'internal_energy', 'velocity']);
  const maps = QUANTITIES.map((quantity) => () => project(particles, { ...VIEW, quantity, threads: 2 }));
  const seconds = await bestSeconds(9, ...maps);
  printTable(`${WORKLOAD}, 1024²: time against a map of the density`, [
    QUANTITIES.slice(1).map((quantity) => `\`${quantity}\``),
    seconds.slice(1).map((each) => times(each / seconds[0])),
  ]);
}
