import { Particles, project } from '../lib/index.js';
import { figure, medianSeconds, printTable, python, SIDE, times, workload } from './measure.js';

const RUNS = 11;

/** What a call from Python costs beyond its work, and a map of NumPy arrays beside pynbody in the same process. */
export async function pythonClient(): Promise<void> {
  const seconds = python<Record<string, number>>('client.py', workload('cluster 1e6'), SIDE, RUNS);
  const particle = Particles.from({ position: [0, 0, 0], mass: 1, support: 1 });
  const [work] = await medianSeconds(200, () => project(particle, { center: [0, 0, 0], width: 4, pixels: 4 }));
  printTable('One particle on 4 × 4 pixels: median milliseconds', [
    ['from Python', 'in the library', 'difference'],
    [seconds.small, work, seconds.small - work].map((each) => figure(1000 * each)),
  ]);
  const rows = Object.entries({ 'New arrays': seconds.new, 'The same arrays again': seconds.same }).map(
    ([name, ours]) => {
      const peer = seconds.pynbody
        ? [figure(seconds.pynbody, 3), times(seconds.pynbody / ours)]
        : ['not installed', ''];
      return [name, figure(ours, 3), ...peer];
    },
  );
  printTable('cluster 1e6, from NumPy arrays to a 1024² array: median seconds', [
    ['', 'sphmap', 'pynbody', 'speed'],
    ...rows,
  ]);
}
