import { project, type GridOptions } from '../lib/index.js';
import { bestSeconds, figure, particlesOf, printTable, times, VIEW } from './measure.js';

const COLUMNS = ['mass', 'support', 'density', 'internal_energy', 'velocity'];

const MAPS: readonly GridOptions[] = [
  { quantity: 'internal_energy:max' },
  { quantity: 'density:max' },
  { quantity: 'density:min' },
  { quantity: 'v_los' },
  { quantity: 'v_los:dispersion' },
  { quantity: 'v_los:dispersion', refine: false },
];

/** Extremes and dispersions, against a column density in the same run. */
export async function statistics(): Promise<void> {
  const rows = [
    ['', 'density', ...MAPS.map(({ quantity, refine = true }) => `${quantity}${refine ? '' : ', --no-refine'}`)],
  ];
  for (const name of ['cluster 1e6', 'disc 1e6']) {
    console.error(`${name}…`);
    const particles = await particlesOf(name, COLUMNS);
    const jobs = [{}, ...MAPS].map((options) => () => project(particles, { ...VIEW, ...options }));
    const [plain, ...others] = await bestSeconds(3, ...jobs);
    rows.push([name, figure(plain), ...others.map((seconds) => `${figure(seconds)} (${times(seconds / plain)})`)]);
  }
  printTable('Statistics at 1024²: seconds (and against the density)', rows);
}
