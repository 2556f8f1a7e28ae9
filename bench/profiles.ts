import { profile, radii } from '../lib/index.js';
import {
  bestSeconds,
  figure,
  hasModule,
  particlesOf,
  printTable,
  python,
  SIDE,
  times,
  VIEW,
  workload,
} from './measure.js';

const WORKLOAD = 'web 1e7';

/** Profiles of particles in memory, beside pynbody's. Both count the time to find the radii. */
export async function profiles(): Promise<void> {
  const particles = await particlesOf(WORKLOAD, ['mass', 'velocity']);
  const { center } = VIEW;
  const common = { center, bins: 100, radius: [0, SIDE / 2] };
  const cases = [
    ['density', 'Density, 100 bins', () => profile(particles, common)],
    [
      'log',
      'Density, 100 logarithmic bins',
      () => profile(particles, { ...common, radius: [1, SIDE / 2], spacing: 'log' }),
    ],
    ['dispersion', 'Dispersion of `v_r`', () => profile(particles, { ...common, quantity: 'v_r:dispersion' })],
    [undefined, 'Half-mass radius', () => radii(particles, { center })],
  ] as const;
  const rows = [['', 'sphmap', 'pynbody', 'speed']];
  for (const [job, title, run] of cases) {
    console.error(`${title}…`);
    const [ours] = await bestSeconds(3, run);
    const script = 'pynbody_profiles.py';
    const theirs = job && hasModule('pynbody') ? python<number>(script, job, workload(WORKLOAD)) : undefined;
    rows.push([
      title,
      figure(ours, 3),
      ...(theirs ? [figure(theirs, 3), times(theirs / ours)] : [job ? 'not installed' : '', '']),
    ]);
  }
  printTable(`${WORKLOAD}: seconds`, rows);
}
