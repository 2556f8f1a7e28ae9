// Passes of several blocks: the threads do them whole, and neither they nor the chunks change a bit.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';
import { scratch } from '../support/environment.js';
import { close } from '../support/numbers.js';
import { SIDE, writeBlocks } from '../support/snapshots/blocks.js';
import { onThreads } from '../support/threads.js';

const path = join(scratch(t), 'snap');
const stored = writeBlocks(path);
const snapshot = await sphmap.openSnapshot(path);
const gas = snapshot.type('gas');

const quiet = { onWarning() {} };
const view = { center: [99, 40, 60], width: 12, depth: 12, pixels: 16 };
const valuesOf = (made) => [made].flat().map(({ values }) => values);
const columnsOf = ({ columns }) => columns.map(({ values }) => values);

const JOBS = {
  'an X-ray map of a selection': async (options) =>
    valuesOf(await sphmap.project(gas, { ...view, ...options, quantity: 'xray', select: 'sphere(5) and id != 7' })),
  'means of a vector at an angle, with another kernel': async (options) =>
    valuesOf(
      await sphmap.slice(gas, {
        ...view,
        depth: undefined,
        ...options,
        quantity: ['velocity'],
        normal: [1, 2, 3],
        kernel: 'wendland2',
      }),
    ),
  'a map with its own frame': async (options) =>
    valuesOf(await sphmap.project(gas, { pixels: 8, select: 'x > 99', ...options })),
  'a sky': async (options) =>
    valuesOf(await sphmap.sky(gas, { center: view.center, radius: '2,4', nside: 2, ...options })),
  'a velocity cube': async (options) =>
    valuesOf(await sphmap.ppv(gas, { ...view, ...options, channels: 4, broadening: 1 })),
  'a shrinking sphere': async (options) => (await sphmap.findCenter(gas, 'shrink', options)).stored,
  'the densest particle': async (options) => (await sphmap.findCenter(gas, 'densest', options)).stored,
  'a shape': async (options) =>
    (await sphmap.shapeOf(gas, { center: 'id:11', radius: 9, iterations: 2, ...options })).axes,
  'a face-on profile': async (options) =>
    columnsOf(
      await sphmap.profile(gas, {
        center: view.center,
        faceOn: true,
        radius: 20,
        quantity: ['density', 'v_phi', 'temperature:median'],
        ...options,
      }),
    ),
  'a phase diagram': async (options) => valuesOf(await sphmap.phase(gas, { bins: 8, quantity: 'speed', ...options })),
  'a scatter plot with a curve': async (options) => {
    const plot = await sphmap.scatter(gas, { x: 'x', y: 'vx', color: 'mass', curve: 'x', residuals: true, ...options });
    const { groups, residuals } = plot.panels[0];
    const arrays = [groups[0], residuals.groups[0]].flatMap(({ x, y, color }) => [x, y, color]);
    return [plot.provenance.norms, arrays.map((values) => createHash('sha256').update(values).digest('hex'))];
  },
  'a selection': async (options) => {
    const chosen = await sphmap.select(gas, 'mass > 1.99e-4', options);
    const loaded = await sphmap.Particles.load(chosen);
    return [
      loaded.column('id'),
      loaded.column('position'),
      valuesOf(await sphmap.phase(chosen, { bins: 4, ...options })),
    ];
  },
};

for (const [name, job] of Object.entries(JOBS)) {
  t.test(`${name} has the same bits on the threads`, async (t) => {
    const alone = await job({ ...quiet, threads: 1 });
    const { result, sent, refused } = await onThreads(() => job({ ...quiet, threads: 3, chunkSize: 50_001 }));
    t.strictSame(JSON.stringify(result), JSON.stringify(alone));
    t.ok(sent >= 2, 'the threads had the blocks');
    t.equal(refused, 0);
  });
}

t.test('the parts of the blocks add up to the mean and the dispersion of all particles', async (t) => {
  const options = { ...quiet, center: [50, 50, 50], edges: [0, 30, 45], codeUnits: true, threads: 3 };
  const quantity = ['mass:sum', 'vx:mean', 'vx:dispersion'];
  const { result } = await onThreads(() => sphmap.profile(gas, { ...options, quantity }));
  const shells = [[], []];
  for (let row = 0; row < stored.count; row++) {
    const radius = Math.hypot(...stored.POS.subarray(3 * row, 3 * row + 3).map((x) => x - SIDE / 2));
    if (radius <= 45) shells[Number(radius >= 30)].push(row);
  }
  const total = (rows, value) => rows.reduce((sum, row) => sum + stored.MASS[row] * value(stored.VEL[3 * row]), 0);
  const mass = shells.map((rows) => total(rows, () => 1));
  const mean = shells.map((rows, i) => total(rows, (v) => v) / mass[i]);
  const dispersion = shells.map((rows, i) => Math.sqrt(total(rows, (v) => (v - mean[i]) ** 2) / mass[i]));
  const column = (name) => result.columns.find((each) => each.name === name).values;
  t.same(
    [...column('count')],
    shells.map(({ length }) => length),
  );
  close(t, column('mass'), mass, { relative: 1e-12 });
  close(t, column('vx'), mean, { relative: 1e-12 });
  close(t, column('vx_dispersion'), dispersion, { relative: 1e-10 });
});

t.test('the shrinking sphere finds the clump across the edge, in a file and in memory', async (t) => {
  for (const source of [gas, await sphmap.Particles.load(gas, { columns: ['position', 'mass'] })]) {
    const { result, refused } = await onThreads(() => sphmap.findCenter(source, 'shrink', { threads: 3 }));
    const offsets = result.stored.map((x, axis) => ((x - view.center[axis] + 150) % SIDE) - 50);
    t.ok(Math.hypot(...offsets) < 1.5, `it is ${offsets} away`);
    t.equal(refused, 0);
  }
});

t.test(
  "a script's own function is called on the calling thread, and gives the bits of the same expression",
  async (t) => {
    let seen = 0;
    const compute = ({ id }, count) => ((seen += count), id.map((value) => value * value));
    sphmap.defineField({ name: 'id_squared', unit: '', kind: 'intensive', needs: { id: '' }, compute });
    const options = { ...quiet, center: view.center, radius: 20, threads: 3 };
    const means = async (quantity) => (await sphmap.profile(gas, { ...options, quantity })).columns[3].values;
    const own = await onThreads(() => means('id_squared'));
    t.same([seen, own.sent], [stored.count, 0]);
    t.same(own.result, (await onThreads(() => means('id * id'))).result);
  },
);

t.test('an error on a thread keeps its type and its words', async (t) => {
  const mass = stored.MASS.with(264_000, -1);
  const source = sphmap.Particles.from({ position: stored.POS, support: stored.HSML, mass, heat: stored.U });
  const options = { ...quiet, center: [50, 50, 50], quantity: 'heat', weight: 'mass', threads: 3 };
  await t.rejects(
    onThreads(() => sphmap.project(source, { ...options, width: 2, pixels: 4 })),
    { name: 'InputError', message: /negative at index 264000 / },
  );
  await t.rejects(
    onThreads(() => sphmap.profile(source, { ...options, radius: 99 })),
    { name: 'InputError', message: /"mass" is -1 for some particles/ },
  );
});
