import { project, type GridOptions } from '../lib/index.js';
import { bestSeconds, particlesOf, printTable, times, VIEW } from './measure.js';

const WORKLOAD = 'cluster 1e6';

/** The worst case: every particle is shocked, each with a Mach number and a field of its own. */
const SHOCKS = { quantity: 'synchrotron', frequency: '1.4GHz', mach: '2 + temperature/(2e7 K)' };
const STRENGTH = '(1 uG)*speed/(300 km/s)';
const COMPONENTS = ['vx', 'vy', 'vz'].map((name) => `(1 uG)*${name}/(300 km/s)`);

const CASES: Readonly<Record<string, GridOptions>> = {
  spectrum: { magneticField: STRENGTH },
  'spectrum, ordered': { magneticField: COMPONENTS, fieldGeometry: 'ordered' },
  longair: { magneticField: STRENGTH, synchrotronModel: 'longair' },
  'hoeft-brueggen': { magneticField: STRENGTH, synchrotronModel: 'hoeft-brueggen' },
  'hoeft-brueggen-conserving': { magneticField: STRENGTH, synchrotronModel: 'hoeft-brueggen-conserving' },
};

/** Synchrotron maps against a map of the density. */
export async function radio(): Promise<void> {
  const particles = await particlesOf(WORKLOAD, ['mass', 'support', 'density', 'internal_energy', 'velocity']);
  const jobs = [{}, ...Object.values(CASES).map((options) => ({ ...SHOCKS, ...options }))];
  const seconds = await bestSeconds(
    9,
    ...jobs.map((job) => () => project(particles, { ...VIEW, ...job, threads: 2, onWarning() {} })),
  );
  printTable(`${WORKLOAD}, 1024², every particle shocked: time of synchrotron against a map of the density`, [
    Object.keys(CASES),
    seconds.slice(1).map((each) => times(each / seconds[0])),
  ]);
}
