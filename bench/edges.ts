// Every pixel against --exact, where the rims of kernels decide it.
import { cube, openSnapshot, project, slice, type GridOptions, type Source } from '../lib/index.js';
import { bestSeconds, dataPath, figure, particlesOf, percent, printTable, SIDE, VIEW } from './measure.js';

type View = Omit<GridOptions, 'quantity'> & { quantity?: string };

const WORKLOADS = ['cluster 1e4', 'cluster 2e5', 'cluster 1e6', 'disc 1e4', 'disc 2e5', 'disc 1e6'];

/** The close view of the rim is about each workload's outer edge. */
function framesOf(workload: string): Record<string, View> {
  const rim = SIDE / 2 + (workload.startsWith('disc') ? 1500 : 1900);
  return {
    '700²': { ...VIEW, pixels: 700 },
    '64²': { ...VIEW, pixels: 64 },
    'ten times as wide, 512²': { ...VIEW, width: 10 * SIDE, pixels: 512 },
    'the rim, 256²': { center: [rim, SIDE / 2, SIDE / 2], width: 600, pixels: 256 },
  };
}

/** Among the pixels above a hundredth of the mean. */
function worstPixel(values: Float64Array, truth: Float64Array): number {
  const least = truth.reduce((sum, value) => sum + value) / truth.length / 100;
  return truth.reduce(
    (worst, value, i) => (value > least ? Math.max(worst, Math.abs(values[i] / value - 1)) : worst),
    0,
  );
}

async function columnDensities(): Promise<void> {
  const rows = [['', ...Object.keys(framesOf(''))]];
  for (const name of WORKLOADS) {
    const particles = await particlesOf(name);
    const row = [name];
    for (const frame of Object.values(framesOf(name))) {
      const exact = await project(particles, { ...frame, exact: true });
      const map = await project(particles, frame);
      const [seconds] = await bestSeconds(3, () => project(particles, frame));
      row.push(`${figure(seconds)} (${percent(worstPixel(map.values, exact.values))})`);
    }
    rows.push(row);
  }
  printTable('Column density: seconds (worst pixel)', rows);
}

/** The L1 difference, and the share of the pixels that are off by a factor of 1.5 or blank in only one. */
function differences(values: Float64Array, truth: Float64Array): string {
  let error = 0;
  let total = 0;
  let known = 0;
  let off = 0;
  truth.forEach((value, i) => {
    const ratio = values[i] / value;
    if (!Object.is(values[i], value) && !(ratio < 1.5 && ratio > 1 / 1.5)) off++;
    if (Number.isNaN(value + values[i])) return;
    error += Math.abs(values[i] - value);
    total += Math.abs(value);
    known++;
  });
  return `${percent(error / total)}, ${percent(off / known)}`;
}

async function means(): Promise<void> {
  const snapshots: [string, string, View][] = [
    ['planet', 'public/gadget1-planetary-evolved/snapshot_081', { quantity: 'speed', width: 2e9 }],
    ['dusty disc', 'runs/phantom-dustydisc-planet/disc_00004', { quantity: 'vz', edgeOn: true }],
  ];
  const cases: [string, Source, View][] = [];
  for (const [name, file, view] of snapshots) {
    const path = dataPath(file);
    if (path) cases.push([name, (await openSnapshot(path)).type('gas'), view]);
  }
  const cluster = await particlesOf('cluster 1e6', ['mass', 'support', 'internal_energy']);
  cases.push(['cluster 1e6', cluster, { ...VIEW, quantity: 'temperature' }]);
  const grids = [
    [project, 'map, 1024²', 1024],
    [slice, 'slice, 1024²', 1024],
    [cube, 'cube, 128³', 128],
  ] as const;
  const rows = [['', 'default', '`--no-refine`', '`--exact`']];
  for (const [name, source, view] of cases) {
    for (const [make, title, pixels] of grids) {
      const started = performance.now();
      const exact = await make(source, { ...view, pixels, exact: true });
      const exactSeconds = (performance.now() - started) / 1000;
      const row = [`${name}, \`${String(view.quantity)}\`: ${title}`];
      for (const refine of [true, false]) {
        const options = { ...view, pixels, refine };
        const [seconds] = await bestSeconds(2, () => make(source, options));
        row.push(`${figure(seconds)} (${differences((await make(source, options)).values, exact.values)})`);
      }
      rows.push([...row, figure(exactSeconds)]);
    }
  }
  printTable('Means: seconds (L1 difference, pixels off by a factor of 1.5)', rows);
}

export async function edges(): Promise<void> {
  await columnDensities();
  await means();
}
