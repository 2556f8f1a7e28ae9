import t from 'tap';
import { NeighbourTree } from '../../dist/lib/sph/neighbours.js';
import { supportsOf } from '../../dist/lib/sph/sums.js';
import { buildTree, spaceOf } from '../../dist/lib/sph/tree.js';
import { close, seeded } from '../support/numbers.js';
import { ARRANGEMENTS, distancesFrom, periodsOf, pointsOf } from './neighbours.js';

const BOX = { min: [-3, 10, 0.5], size: [2, 1, 4] };
const SPACES = [
  { dimensions: 3, periodic: false },
  { dimensions: 3, periodic: true, box: BOX },
  { dimensions: 3, periodic: [true, false, true], box: BOX },
  { dimensions: 2, periodic: false },
  { dimensions: 2, periodic: true, box: BOX },
];

const treeOf = (position, { dimensions, box, periodic }, threads = 1) =>
  buildTree(position, spaceOf(dimensions, box, periodic), 'the test', { threads });

function ranked(position, queries, i, space) {
  return Array.from(distancesFrom(position, queries, i, periodsOf(space), space.dimensions), (distance, index) => ({
    distance,
    index,
  })).sort((a, b) => a.distance - b.distance || a.index - b.index);
}

/** Whether an answer is exactly these lists, one for each query. */
function answers({ offsets, indices, distances }, lists) {
  const flat = lists.flat();
  return (
    offsets.length === lists.length + 1 &&
    lists.every((list, i) => offsets[i + 1] - offsets[i] === list.length) &&
    indices.length === flat.length &&
    flat.every(({ index, distance }, at) => indices[at] === index && distances[at] === distance)
  );
}

for (const [seed, [name, arrange]] of Object.entries(ARRANGEMENTS).entries()) {
  t.test(`${name}: every search equals brute force to the bit`, async (t) => {
    const random = seeded(seed);
    for (const space of SPACES) {
      for (const count of [1, 2 + Math.floor(60 * random()), 400 + Math.floor(500 * random())]) {
        const type = random() < 0.5 ? Float32Array : Float64Array;
        const position = pointsOf(count, arrange, BOX, random, type);
        const before = position.slice();
        const queries = type.from([...position.subarray(0, 30), ...pointsOf(15, ARRANGEMENTS.spilling, BOX, random)]);
        const all = Array.from({ length: queries.length / 3 }, (_, i) => ranked(position, queries, i, space));
        const tree = await NeighbourTree.build(position, { ...space, threads: 1 });
        const wrong = [];
        for (const k of [1, 7, 40, count + 3]) {
          const lists = all.map((list) => list.slice(0, k));
          if (!answers(await tree.nearest(queries, k), lists)) wrong.push(`nearest ${k}`);
        }
        const ontoPoints = all.map((list) => list[Math.floor(random() ** 3 * count)].distance);
        for (const radius of [0, 0.2, 1.3, Infinity, ontoPoints]) {
          const lists = all.map((list, i) => list.filter(({ distance }) => distance <= (radius[i] ?? radius)));
          if (!answers(await tree.within(queries, radius), lists)) wrong.push(`within ${radius}`);
        }
        const sorted = Array.from({ length: count }, (_, i) =>
          distancesFrom(position, position, i, periodsOf(space), space.dimensions).sort(),
        );
        for (const k of [2, 32, 150].map((k) => Math.min(k, count))) {
          const supports = await supportsOf(await treeOf(position, space), k, { threads: 1 });
          if (!sorted.every((list, i) => supports[i] === list[k - 1])) wrong.push(`supports ${k}`);
        }
        if (!before.every((value, i) => value === position[i])) wrong.push('the input changed');
        t.strictSame(wrong, [], `${count} points, ${space.dimensions}D, periodic ${space.periodic}`);
      }
    }
  });
}

t.test('points and queries many periods outside the box are their images inside it', async (t) => {
  const random = seeded(20);
  const inside = pointsOf(300, ARRANGEMENTS.uniform, BOX, random);
  const moved = () => inside.map((value, i) => value + BOX.size[i % 3] * Math.floor(2000 * (random() - 0.5)));
  const found = await (await NeighbourTree.build(moved(), { box: BOX })).nearest(moved(), 5);
  const expected = Array.from({ length: 300 }, (_, i) => ranked(inside, inside, i, SPACES[1]).slice(0, 5)).flat();
  t.strictSame(
    [...found.indices],
    expected.map(({ index }) => index),
  );
  const distances = expected.map(({ distance }) => distance);
  close(t, found.distances, distances, { absolute: 1e-11 });
});

t.test('any number of threads gives the same bytes, which are right', async (t) => {
  const random = seeded(21);
  const position = pointsOf(70_000, ARRANGEMENTS.clumps, BOX, random, Float32Array);
  const queries = position.subarray(0, 3000);
  const results = [];
  for (const threads of [1, 2, 3]) {
    const tree = await NeighbourTree.build(position, { box: BOX, threads });
    const [nearest, within] = [await tree.nearest(queries, 9), await tree.within(queries, 0.001)];
    const supports = await supportsOf(await treeOf(position, SPACES[1], threads), 32, { threads });
    const arrays = [supports, nearest.indices, nearest.distances, within.offsets, within.indices, within.distances];
    results.push(Buffer.concat(arrays.map(({ buffer }) => new Uint8Array(buffer))));
    if (threads !== 2) continue;
    const sample = Array.from({ length: 25 }, () => Math.floor(70_000 * random()));
    t.strictSame(
      sample.map((i) => supports[i]),
      sample.map((i) => distancesFrom(position, position, i, BOX.size, 3).sort()[31]),
    );
  }
  t.ok(results[0].equals(results[1]) && results[0].equals(results[2]));
});

// Quadratic work would take hours here.
t.test('a million coincident points are searched, and ties go to the lowest indices', async (t) => {
  const position = new Float32Array(3e6).fill(2);
  position.set([2, 2, 3], 3);
  const tree = await NeighbourTree.build(position, { threads: 1 });
  const { indices, distances } = await tree.nearest(position.subarray(0, 150_000), 3);
  t.strictSame([...indices.subarray(0, 6), ...indices.subarray(-3)], [0, 2, 3, 1, 0, 2, 0, 2, 3]);
  t.strictSame([...distances.subarray(0, 6)], [0, 0, 0, 0, 1, 1]);
  await t.rejects(tree.within(position, 0), { name: 'UsageError', message: /fewer points at a time/ });
  await t.rejects(tree.nearest(position, 1000), { name: 'UsageError', message: /a smaller k/ });
});

t.test('no points, or no queries, give empty answers', async (t) => {
  const [none, one] = [new Float64Array(0), new Float64Array(3)];
  const [empty, single] = [await NeighbourTree.build(none, { box: BOX }), await NeighbourTree.build(one)];
  t.ok(answers(await empty.nearest(one, 3), [[]]) && answers(await empty.within(one, Infinity), [[]]));
  t.ok(answers(await single.nearest(none, 3), []) && answers(await single.within(none, []), []));
  t.equal((await single.nearest(one, 3)).k, 1);
});

t.test('bad input is refused by name', async (t) => {
  const position = new Float64Array(30);
  const tree = await NeighbourTree.build(position);
  const bad = position.with(13, NaN).with(14, NaN).with(27, -Infinity);
  await t.rejects(NeighbourTree.build(bad), { name: 'InputError', message: /2 of 10 positions NaN.* index 4 / });
  await t.rejects(tree.nearest(bad, 1), { name: 'InputError', message: /2 of 10 .*query points.* index 4 / });
  await t.rejects(NeighbourTree.build(position.with(0, 1e200)), { message: /1 of 10 .*beyond/ });
  await t.rejects(NeighbourTree.build(new Float32Array(4)), { name: 'InputError', message: /x, y and z/ });
  await t.rejects(NeighbourTree.build([0, 0, 0]), { name: 'InputError', message: /Float32Array/ });
  await t.rejects(NeighbourTree.build(position, { periodic: true }), { name: 'UsageError', message: /there is none/ });
  const flat = { min: [0, 0, 0], size: [1, 1, 0] };
  await t.rejects(NeighbourTree.build(position, { box: flat }), { message: /positive side along z/ });
  await t.resolves(NeighbourTree.build(position.with(2, NaN), { box: flat, dimensions: 2 }), 'in 2D, z is ignored');
  await t.rejects(NeighbourTree.build(position, { dimensions: 1 }), { message: /2 or 3/ });
  for (const k of [0, 1.5, NaN]) await t.rejects(tree.nearest(position, k), { message: /k must be/ });
  for (const radius of [-1, NaN, [1, 2], '3', undefined]) {
    await t.rejects(tree.within(position, radius), { name: 'UsageError', message: /radius/ });
  }
  const reason = new Error('enough');
  await t.rejects(NeighbourTree.build(position, { signal: AbortSignal.abort(reason) }), reason);
  await t.rejects(tree.within(position, 1, { signal: AbortSignal.abort(reason) }), reason);
});
