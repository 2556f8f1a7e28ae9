import { regions } from '../lib/index.js';
import { bestSeconds, figure, particlesOf, printTable, python, times, VIEW, workload } from './measure.js';

const TURN = { axis: 'z', degrees: 30 } as const;

/** Operations on positions, velocities, masses and shuffled 64-bit IDs, beside NumPy's. */
export async function particles(name = 'web 1e7'): Promise<void> {
  const loaded = await particlesOf(name, ['velocity', 'mass']);
  const count = BigInt(loaded.count);
  const id = new BigUint64Array(loaded.count).map((_, i) => ((BigInt(i) * 2654435761n) % count) + 2n ** 60n);
  const all = loaded.with({ id });
  const own = all.rotate(TURN);
  const cases = [
    ['sphere', 'Select a sphere', () => all.filter(regions.sphere(VIEW.center, 1000))],
    ['rotate', 'Rotate into new arrays', () => all.rotate(TURN)],
    ['inPlace', 'Rotate in place', () => own.rotate(TURN, { inPlace: true })],
    ['sort', 'Sort by ID', () => all.sort('id')],
  ] as const;
  const theirs = python<Record<string, number>>('numpy_particles.py', workload(name));
  const rows = [['', 'sphmap', 'NumPy', 'speed']];
  for (const [job, title, run] of cases) {
    const [ours] = await bestSeconds(3, async () => run());
    rows.push([title, figure(ours, 3), figure(theirs[job], 3), times(theirs[job] / ours)]);
  }
  printTable(`${name}: seconds`, rows);
}
