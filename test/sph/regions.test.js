// Estimates for a box, and tile by tile, against those of all particles at once and against brute force.
import { join } from 'node:path';
import t from 'tap';
import { indexSnapshot, openSnapshot, Particles, profile, project } from '../../dist/lib/index.js';
import { combineSources } from '../../dist/lib/particles/combined.js';
import { completeSource } from '../../dist/lib/sph/estimate.js';
import { sumInAnyOrder } from '../../dist/threads/tree/any-order.js';
import { scratch } from '../support/environment.js';
import { seeded } from '../support/numbers.js';
import { gadgetTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { ARRANGEMENTS, distancesFrom, pointsOf } from './neighbours.js';

const BOX = { min: [-1, 0, 5], size: [2, 2, 2] };
const COUNT = 2500;
const RUN = 50;
const OPTIONS = { support: true, density: true, neighbours: 6, threads: 1, onWarning() {} };

/** A source that counts the particles that it yields. If `indexed`, it has an outline. */
function sourceOf(arrays, simulation, indexed = false) {
  const { position } = arrays;
  const count = position.length / 3;
  const id = Float64Array.from({ length: count }, (_, i) => i);
  const columns = { id, mass: id.map((i) => 1 + Math.sin(i) ** 2), ...arrays };
  const width = (name) => (name === 'position' ? 3 : 1);
  const starts = Float64Array.from({ length: Math.ceil(count / RUN) + 1 }, (_, run) => Math.min(count, run * RUN));
  const bounds = new Float64Array(6 * starts.length - 6).map((_, i) => {
    const run = Math.floor(i / 6);
    const along = position.subarray(3 * starts[run], 3 * starts[run + 1]).filter((_, at) => at % 3 === i % 3);
    return i % 6 < 3 ? Math.min(...along) : Math.max(...along);
  });
  // Denser than that of an index, so that a box is a small part of so few particles.
  const sample = position.filter((_, at) => (Math.floor(at / 3) * Math.SQRT2) % 1 < 0.4);
  return {
    count,
    yielded: 0,
    columns: new Map(Object.keys(columns).map((name) => [name, { name, components: width(name) }])),
    simulation: { dimensions: 3, kernel: 'cubic', periodic: false, box: BOX, assumptions: [], ...simulation },
    outline: () => (indexed ? { starts, bounds, sample } : undefined),
    async *chunks(names, { size = 777, rows = [[0, count]] } = {}) {
      let start = 0;
      for (const [first, end] of rows) {
        for (let from = first; from < end; from += size) {
          const to = Math.min(end, from + size);
          const parts = names.map((name) => [name, columns[name].slice(from * width(name), to * width(name))]);
          this.yielded += to - from;
          yield { start, count: to - from, columns: Object.fromEntries(parts) };
          start += to - from;
        }
      }
    },
  };
}

/** A row of id, support and density for each particle of the pass. */
async function estimated(source, options, hints) {
  const complete = await completeSource(source, { ...OPTIONS, ...options });
  const rows = [];
  for await (const { start, columns } of complete.chunks(['id', 'support', 'density'], hints)) {
    if (start !== rows.length) throw new Error(`A chunk starts at ${start} after ${rows.length} particles.`);
    columns.id.forEach((id, i) => rows.push([id, columns.support[i], columns.density[i]]));
  }
  return rows;
}

const same = (rows, expected) => JSON.stringify(rows) === JSON.stringify(expected);

function sortedAlongX(position) {
  const order = Array.from({ length: position.length / 3 }, (_, i) => i);
  order.sort((a, b) => position[3 * a] - position[3 * b]);
  return position.map((_, at) => position[3 * order[Math.floor(at / 3)] + (at % 3)]);
}

/** The largest distance along an axis from a particle to the nearest copy of the box. */
function gapOf(position, i, { min, size }, { periodic, dimensions = 3 }) {
  const gaps = [0, 1, 2].slice(0, dimensions).map((axis) => {
    if (size[axis] === Infinity) return 0;
    const images = (periodic ? [-2, 0, 2] : [0]).map((shift) => position[3 * i + axis] + shift);
    return Math.min(...images.map((at) => Math.max(0, min[axis] - at, at - min[axis] - size[axis])));
  });
  return Math.max(...gaps);
}

const KINDS = {
  ...ARRANGEMENTS,
  lattice: (_, i) => [(i % 16) / 16, (Math.floor(i / 16) % 16) / 16, Math.floor(i / 256) / 10],
  piles: (random) => (random() < 0.2 ? [Math.floor(9 * random()) / 8, 0.5, 0] : [random(), random(), random()]),
  outliers: (random) => [0, 1, 2].map(() => 0.5 + (0.01 * (random() - 0.5)) / (0.01 + random()) ** 0.9),
};

const BOXES = [
  { min: [0.9, -0.03, 5.9], size: [0.13, 0.11, 0.17] },
  { min: [0.011, 1.013, -Infinity], size: [0.05, 0.05, Infinity] },
  { min: [3.3, 0.3, 5.3], size: [0.1, 0.1, 0.1] },
];

for (const [n, kind] of ['uniform', 'spilling', 'clumps', 'lattice', 'piles', 'outliers'].entries()) {
  t.test(`${kind}: tiles and boxes give the bits of all particles at once`, async (t) => {
    const random = seeded(n + 1);
    const position = sortedAlongX(pointsOf(COUNT, KINDS[kind], BOX, random, n % 2 ? Float32Array : Float64Array));
    const support = Float64Array.from({ length: COUNT }, () => (random() < 0.01 ? 0 : 0.02 + 0.3 * random() ** 9));
    const cases = [
      [{ position }, { periodic: true }],
      [{ position }, { periodic: false, dimensions: n % 3 ? 3 : 2 }],
      [{ position, support }, { periodic: n % 2 === 0 }],
    ];
    for (const [arrays, simulation] of cases) {
      const title = JSON.stringify({ ...simulation, stored: 'support' in arrays });
      const whole = await estimated(sourceOf(arrays, simulation));
      t.ok(same(await estimated(sourceOf(arrays, simulation, n < 3), { tileSize: 900 }), whole), `tiles, ${title}`);
      for (const [b, within] of BOXES.entries()) {
        if (b === 2 && simulation.periodic) continue;
        const supportScale = [1, 1.7, 0][(b + n) % 3];
        const source = sourceOf(arrays, simulation, true);
        const found = await estimated(source, { tileSize: b === 1 ? 300 : undefined }, { within, supportScale });
        const reaching = whole.filter(([i, radius]) => gapOf(position, i, within, simulation) <= supportScale * radius);
        // All particles are estimated where most are near the box.
        const isMost = kind === 'outliers' && found.length === COUNT;
        t.ok(same(found, isMost ? whole : reaching), `box ${b}, ${title}`);
      }
    }
  });
}

t.test('a lone particle far from the box is kept if its support reaches it', async (t) => {
  const random = seeded(9);
  const count = 20_000;
  const ball = pointsOf(count, ARRANGEMENTS.uniform, { min: [0, 0, 0], size: [1, 1, 1] }, random);
  const position = Float64Array.of(...sortedAlongX(ball), 1000, 0.5, 0.5);
  const support = distancesFrom(position, position, count, [0, 0, 0], 3).sort()[5];
  for (const indexed of [false, true]) {
    for (const [end, expected] of [
      [1000 - support + 0.02, [support]],
      [1000 - support - 0.02, []],
    ]) {
      const within = { min: [end - 0.01, 0.5, 0.5], size: [0.01, 0.01, 0.01] };
      const found = await estimated(sourceOf({ position }, {}, indexed), {}, { within });
      t.ok(found.length < 100);
      t.strictSame(
        found.filter(([id]) => id === count).map(([, radius]) => radius),
        expected,
      );
    }
  }
});

t.test('with an outline, a box reads a part of the particles, also in a combination of types', async (t) => {
  const long = { min: [0, 0, 0], size: [40, 1, 1] };
  const types = [1, 2].map((seed) => {
    return sourceOf({ position: sortedAlongX(pointsOf(20_000, KINDS.uniform, long, seeded(seed))) }, {}, true);
  });
  const found = await estimated(combineSources(types), {}, { within: { min: [7, 0.4, 0.4], size: [0.2, 0.2, 0.2] } });
  t.ok(found.length > 8);
  for (const { yielded } of types) t.ok(yielded < 3000, `${yielded} particles were read`);
});

t.test('a map of a region has the bytes of one from the supports of the whole box', async (t) => {
  const position = pointsOf(20_000, KINDS.uniform, { min: [0, 0, 0], size: [1, 1, 1] }, seeded(5));
  const make = () => Particles.from({ position, mass: 1 }, { box: 1 });
  const whole = make();
  await project(whole, { pixels: 4, threads: 1 });
  for (const view of [
    {},
    { normal: [1, 1, 1], depth: 0.05 },
    { euler: [0, 0, 45], quantity: 'x', weight: 'density' },
  ]) {
    const options = { center: [0.01, 0.5, 0.99], width: 0.08, pixels: 32, threads: 1, ...view };
    t.strictSame((await project(make(), options)).values, (await project(whole, options)).values, JSON.stringify(view));
  }
});

t.test('an index and threads change no bit of a region of a file, or of its sums', async (t) => {
  const folder = scratch(t);
  const position = sortedAlongX(pointsOf(40_000, KINDS.uniform, { min: [0, 0, 0], size: [100, 100, 100] }, seeded(7)));
  const [path] = [position.subarray(0, 3 * 19_000), position.subarray(3 * 19_000)].map((part, i) => {
    const header = { Time: 1, Redshift: 0, BoxSize: 100, NumFilesPerSnapshot: 2, MassTable: [0, 1] };
    const tree = gadgetTree({ header, PartType0: undefined, PartType1: { Coordinates: vectors([...part]) } });
    return writeHdf5(join(folder, `dm.${i}.hdf5`), tree);
  });
  const indexFolder = join(folder, 'index');
  const scene = { center: [48, 1, 50], neighbours: 8, periodic: true };
  const results = async (dm, threads) => {
    const map = await project(dm, { ...scene, threads, width: 6, pixels: 16, quantity: 'x', weight: 'density' });
    const table = await profile(dm, { ...scene, threads, radius: 8, bins: 4, quantity: 'density^2' });
    return [map.values, ...table.columns.map(({ values }) => values)].join();
  };
  const whole = (await openSnapshot(path, { indexFolder })).type('dm');
  await profile(whole, { ...scene, threads: 1, radius: 200, quantity: 'density^2' });
  const expected = await results(whole, 1);
  t.equal(await results((await openSnapshot(path, { indexFolder })).type('dm'), 1), expected);
  await indexSnapshot(path, { indexFolder, threads: 1 });
  for (const threads of [1, 3]) {
    const dm = (await openSnapshot(path, { indexFolder })).type('dm');
    t.equal(dm.outline().starts.at(-1), 40_000);
    t.equal(await results(dm, threads), expected);
  }
});

t.test('a sum has the same bits in any order, and is right where a plain one is not', async (t) => {
  const random = seeded(6);
  const terms = Float64Array.from({ length: 500 }, () => random() ** 8);
  const sum = sumInAnyOrder(terms, 500);
  t.equal(sumInAnyOrder(terms.toSorted(), 500), sum);
  t.equal(sumInAnyOrder(Float64Array.of(0, ...terms.toReversed(), 0, 7), 502), sum);
  t.equal(sumInAnyOrder(Float64Array.of(1, ...Array(1024).fill(2 ** -60)), 1025), 1 + 2 ** -50);
});
