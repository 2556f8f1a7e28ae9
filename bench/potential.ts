import { openSnapshot, Particles, project } from '../lib/index.js';
import { readColumns } from '../lib/particles/read.js';
import { massOverDistance } from '../lib/sph/potential.js';
import { bestSeconds, figure, hasModule, percent, printTable, python, SIDE, times, VIEW, workload } from './measure.js';

/** In kpc. */
const SOFTENING = 1;

/** pynbody sums at this many of the particles, and its time is scaled to all. */
const COMPARED = 1000;

/** The tree beside pynbody's direct sum, which is all that pynbody has. Both use every core. */
export async function potential(): Promise<void> {
  const rows = [['', 'sphmap', 'against a map', 'periodic', 'pynbody', 'speed', 'worst error']];
  for (const name of ['cluster 2e5', 'web 1e6']) {
    console.error(`${name}…`);
    const gas = (await openSnapshot(workload(name))).type('gas');
    let sums: Float64Array = new Float64Array();
    const isolated = async (): Promise<unknown> => (sums = await massOverDistance(gas, gas, SOFTENING, {}));
    const { position, mass } = await readColumns(gas, ['position', 'mass']);
    const boxed = Particles.from({ position, mass }, { box: SIDE });
    const periodic = (): Promise<unknown> => massOverDistance(boxed, boxed, SOFTENING, { periodic: true });
    const [map, ours, ewald] = await bestSeconds(1, () => project(gas, VIEW), isolated, periodic);
    const row = [name, figure(ours), times(ours / map), figure(ewald)];
    if (hasModule('pynbody')) {
      const step = Math.floor(gas.count / COMPARED);
      const theirs = python<{ seconds: number; sums: number[] }>(
        'pynbody_potential.py',
        workload(name),
        SOFTENING,
        step,
      );
      const worst = Math.max(...theirs.sums.map((sum, i) => Math.abs(sums[i * step] / sum - 1)));
      rows.push([...row, figure(theirs.seconds), times(theirs.seconds / ours), percent(worst)]);
    } else rows.push([...row, 'not installed', '', '']);
  }
  printTable('The potential of every particle: seconds', rows);
}
