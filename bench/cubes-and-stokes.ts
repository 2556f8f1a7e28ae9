import { Particles, ppv, project, type GridMap } from '../lib/index.js';
import { readColumns } from '../lib/particles/read.js';
import { bestSeconds, figure, particlesOf, printTable, times, VIEW } from './measure.js';

const WORKLOAD = 'cluster 1e6';
const COLUMNS = ['mass', 'support', 'density', 'internal_energy', 'velocity'];
const UNITS = { position: 'kpc', mass: '1e10 Msun', velocity: 'km/s', magnetic_field: 'uG' };

/** The workload with a field of about 1 µG that turns every few hundred kpc. */
async function magnetised(): Promise<Particles> {
  const { position, ...others } = await readColumns(await particlesOf(WORKLOAD, COLUMNS), ['position', ...COLUMNS]);
  const field = Float64Array.from({ length: position.length }, (_, i) => {
    return Math.sin(Number(position[i - (i % 3) + ((i + 1) % 3)]) / 100) + Math.cos(Number(position[i]) / 70);
  });
  return Particles.from({ position, ...others, magnetic_field: field }, { units: UNITS });
}

export const bytesOf = (maps: GridMap[]): Buffer =>
  Buffer.concat(maps.map(({ values }) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength)));

/** Stokes maps and velocity cubes on one thread and on two. */
export async function cubesAndStokes(): Promise<void> {
  const particles = await magnetised();
  const radio = { ...VIEW, stokes: true, frequency: '1.4 GHz', mach: 3, onWarning: () => undefined } as const;
  const cube = { ...VIEW, quantity: ['density'], pixels: 512, channels: 64 };
  const cases: [string, (threads: number) => Promise<GridMap[]>][] = [
    ['Stokes, 1024², no Faraday rotation', (threads) => project(particles, { ...radio, faraday: false, threads })],
    ['Stokes, 1024², 16 layers', (threads) => project(particles, { ...radio, layers: 16, threads })],
    ['Stokes, 1024², 64 layers', (threads) => project(particles, { ...radio, layers: 64, threads })],
    ['Velocity cube, 512² × 64, sharp lines', (threads) => ppv(particles, { ...cube, threads })],
    ['Velocity cube, 512² × 64, lines of iron', (threads) => ppv(particles, { ...cube, broadening: 56, threads })],
  ];
  const rows = [['', 'one thread', 'two threads', 'gain', 'same bytes']];
  for (const [title, run] of cases) {
    console.error(`${title}…`);
    const made: GridMap[][] = [];
    const [one, two] = await bestSeconds(2, ...[1, 2].map((threads, i) => async () => (made[i] = await run(threads))));
    const same = bytesOf(made[0]).equals(bytesOf(made[1]));
    rows.push([title, figure(one, 3), figure(two, 3), times(one / two), same ? 'yes' : 'NO']);
  }
  printTable(`${WORKLOAD}: seconds`, rows);
}
