import t from 'tap';
import { combineSources } from '../../dist/lib/particles/combined.js';
import { readColumns } from '../../dist/lib/particles/read.js';
import { completeSource, withPendingEstimates } from '../../dist/lib/sph/estimate.js';
import { defaultNeighbours } from '../../dist/lib/sph/estimated-columns.js';
import { parseUnit } from '../../dist/lib/units/parse.js';
import { KERNEL_NAMES, KERNELS } from '../../dist/threads/kernels.js';
import { ARRANGEMENTS, distancesFrom, pointsOf } from './neighbours.js';
import { close, seeded, sum } from '../support/numbers.js';

const BOX = { min: [-1, 0, 5], size: [2, 2, 2] };
const BOTH = { support: true, density: true };
const UNITS = { position: 'kpc', support: 'kpc', mass: 'Msun', density: 'Msun/kpc^3' };
const PHANTOM = { cubic: 2, quartic: 2.5, quintic: 3, wendland2: 2, wendland4: 2, wendland6: 2 };

/** A source that records its passes, and that takes any `within` as leave to skip its first particle. */
function sourceOf(arrays, simulation = {}) {
  const count = arrays.position.length / 3;
  const columns = { mass: new Float64Array(count).fill(0.5), ...arrays };
  const width = (name) => (name === 'position' ? 3 : 1);
  const infos = Object.keys(columns).map((name) => ({ name, components: width(name), unit: parseUnit(UNITS[name]) }));
  return {
    count,
    passes: [],
    columns: new Map(infos.map((info) => [info.name, info])),
    simulation: { dimensions: 3, kernel: 'cubic', periodic: false, box: BOX, assumptions: [], ...simulation },
    async *chunks(names, { size = 300, within } = {}) {
      this.passes.push(names.join());
      const skipped = within ? 1 : 0;
      for (let from = skipped; from < count; from += size) {
        const to = Math.min(count, from + size);
        const parts = names.map((name) => [name, columns[name].slice(from * width(name), to * width(name))]);
        yield { start: from - skipped, count: to - from, columns: Object.fromEntries(parts) };
      }
    },
  };
}

const scattered = (count, seed = 1) => pointsOf(count, ARRANGEMENTS.uniform, BOX, seeded(seed));
const column = async (source, name) => (await readColumns(source, [name]))[name];
const topics = (source, name) => source.columns.get(name).assumptions.map(({ topic }) => topic);
const estimated = async (source, options) =>
  readColumns(await completeSource(source, { ...BOTH, ...options }), ['support', 'density']);

async function pass(source, names, options) {
  const values = Object.fromEntries(names.map((name) => [name, []]));
  for await (const { columns } of source.chunks(names, options)) {
    for (const name of names) values[name].push(...columns[name]);
  }
  return values;
}

function lattice(side, dimensions) {
  const cell = (_, i) => [0, 1, 2].map((axis) => ((Math.floor(i / side ** axis) % side) + 0.5) / side);
  return pointsOf(side ** dimensions, cell, BOX);
}

t.test('dark matter without supports gets them, says so, and keeps its mass', async (t) => {
  const position = scattered(1000);
  const complete = await completeSource(sourceOf({ position }), { support: true, density: false });
  const { support, mass } = await readColumns(complete, ['support', 'mass']);
  const expected = support.map((_, i) => distancesFrom(position, position, i, [0, 0, 0], 3).sort()[31]);
  t.strictSame(support, expected);
  t.equal(sum(mass), 500);
  t.equal(String(complete.columns.get('support').unit), 'kpc');
  t.match(complete.columns.get('support').assumptions, [{ message: /estimated.* 32 nearest.*--neighbours/ }]);
  t.notOk(complete.columns.has('density'));
});

t.test('a periodic lattice has its mean density, with every kernel, in 2D and 3D', async (t) => {
  for (const dimensions of [2, 3]) {
    const position = lattice(10, dimensions);
    const source = sourceOf({ position }, { dimensions, periodic: true });
    const mean = Array(source.count).fill((0.5 * source.count) / 2 ** dimensions);
    for (const kernel of KERNEL_NAMES) {
      close(t, (await estimated(source, { kernel, neighbours: 300 / (dimensions === 2 ? 5 : 1) })).density, mean, {
        relative: 0.01,
      });
    }
    const complete = await completeSource(source, BOTH);
    t.equal(String(complete.columns.get('density').unit), `Msun/kpc^${dimensions}`);
    // The 32nd in 3D and the 12th in 2D are two spacings away. The sums are of the cubic spline over the shells within.
    close(t, await column(complete, 'support'), Array(source.count).fill(0.4), { relative: 1e-12 });
    const outer = (r) => (2 - r) ** 3 / 4;
    const share =
      dimensions === 2
        ? (10 / (7 * Math.PI)) * (1 + 4 * outer(1) + 4 * outer(Math.SQRT2))
        : (1 + 6 * outer(1) + 12 * outer(Math.SQRT2) + 8 * outer(Math.sqrt(3))) / Math.PI;
    close(t, await column(complete, 'density'), Array(source.count).fill(share * mean[0]), { relative: 1e-12 });
  }
  t.strictSame([defaultNeighbours('cubic', 3), defaultNeighbours('cubic', 2)], [32, 12]);
});

t.test('supports wider than the periodic box sum over its copies', async (t) => {
  const position = lattice(2, 3);
  const source = (support) => sourceOf({ position, support: new Float32Array(8).fill(support) }, { periodic: true });
  close(t, (await estimated(source(5))).density, Array(8).fill(0.5), { relative: 1e-3 });
  await t.rejects(estimated(source(1e6)), { name: 'InputError', message: /copies of the periodic box/ });
});

t.test('densities equal the direct sum, with stored supports or estimated ones', async (t) => {
  const random = seeded(3);
  for (const [n, name] of ['spilling', 'clumps', 'piles', 'line'].entries()) {
    for (const stored of [false, true]) {
      const [kernel, periodic] = [KERNEL_NAMES[(2 * n + stored) % 6], n < 3];
      const position = pointsOf(700, ARRANGEMENTS[name], BOX, random, Float32Array);
      const mass = Float32Array.from({ length: 700 }, () => 0.1 + random());
      const supports = stored ? { support: mass.map(() => 0.01 + 0.9 * random() ** 2) } : {};
      const source = sourceOf({ position, mass, ...supports });
      const { support, density } = await estimated(source, { kernel, periodic, neighbours: 10, onWarning() {} });
      const { shape, norm3D } = KERNELS[kernel];
      const expected = density.map((_, i) => {
        const distances = distancesFrom(position, position, i, periodic ? BOX.size : [0, 0, 0], 3);
        const radius = support[i] || distances.filter((distance) => distance > 0).sort()[9];
        return (norm3D * sum(distances.map((r, j) => (r < radius ? mass[j] * shape(r / radius) : 0)))) / radius ** 3;
      });
      close(t, density, expected, { relative: 1e-12 }, `${name}, ${kernel}`);
    }
  }
});

t.test('estimates are the same bytes on any number of threads', async (t) => {
  const position = pointsOf(20_000, ARRANGEMENTS.clumps, BOX, seeded(4));
  const on = async (threads) => {
    const { support, density } = await estimated(sourceOf({ position }), { periodic: true, threads });
    return Buffer.concat([new Uint8Array(support.buffer), new Uint8Array(density.buffer)]);
  };
  t.ok((await on(1)).equals(await on(3)));
});

t.test('too few particles use what there is, and say so', async (t) => {
  const three = await completeSource(sourceOf({ position: Float64Array.of(0, 0, 0, 3, 0, 0, 0, 4, 0) }), BOTH);
  t.strictSame([...(await column(three, 'support'))], [4, 5, 5]);
  t.match(three.columns.get('support').assumptions[1].message, /only 3 particles/);
  t.strictSame(topics(three, 'density'), ['supports', 'neighbours', 'density']);
  t.strictSame(await pass(await completeSource(sourceOf({ position: scattered(0) }), BOTH), ['density']), {
    density: [],
  });
  for (const count of [1, 50]) {
    const source = sourceOf({ position: new Float64Array(3 * count).fill(7) });
    const points = await completeSource(source, { support: true, density: false });
    t.strictSame([...(await column(points, 'support'))], Array(count).fill(0));
    await t.rejects(estimated(source), { name: 'InputError', message: /only one particle|fill no volume/ });
  }
});

// Quadratic work would take hours here.
t.test('a million coincident particles beside another have a finite density', async (t) => {
  const position = new Float32Array(3e6).with(300, 2);
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const { support, density } = await estimated(sourceOf({ position }), { threads: 1, onWarning });
  t.ok(support.every((value, i) => value === (i === 100 ? 2 : 0)));
  const peak = 8 / Math.PI / 2 ** 3;
  t.ok(density.every((value, i) => Math.abs(value / (0.5 * peak * (i === 100 ? 1 : 999_999)) - 1) < 1e-12));
  t.match(warnings, [/support of zero.* 32 nearest/]);
});

t.test('a source that has what is asked for is returned unread', async (t) => {
  const source = sourceOf({ position: scattered(5), support: new Float64Array(5) }, { supportRatios: PHANTOM });
  const joined = combineSources([source, source]);
  t.equal(await completeSource(source, { support: true, density: false, kernel: 'cubic' }), source);
  t.equal(await completeSource(joined, { support: true, density: false }), joined);
  t.strictSame(source.passes, []);
});

t.test('added columns stay aligned for any chunk size and hint', async (t) => {
  const position = scattered(100);
  const complete = await completeSource(sourceOf({ position }), BOTH);
  const whole = await pass(complete, ['position', 'support', 'density']);
  t.strictSame(whole.position, [...position]);
  t.strictSame(await pass(complete, ['position', 'support', 'density'], { size: 7, within: BOX }), whole);
  t.strictSame(await pass(complete, ['density'], { size: 7 }), { density: whole.density });
});

t.test('another kernel rescales stored smoothing lengths, and not estimated supports', async (t) => {
  const simulation = { supportRatios: PHANTOM, assumptions: [{ topic: 'kernel' }, { topic: 'units' }] };
  const gas = sourceOf({ position: scattered(4), support: Float32Array.of(2, 4, 6, 8) }, simulation);
  const dust = sourceOf({ position: Float64Array.of(0, 0, 0, 0, 0, 7) }, simulation);
  const options = { support: true, density: false, kernel: 'quintic' };
  const mixed = await completeSource(combineSources([gas, dust]), options);
  t.strictSame(await pass(mixed, ['support']), { support: [3, 6, 9, 12, 7, 7] });
  t.match(mixed.simulation, { kernel: 'quintic', supportRatios: undefined });
  t.strictSame(mixed.simulation.assumptions, [{ topic: 'units' }]);
  t.equal(await completeSource(mixed, options), mixed, 'a second time changes nothing');
  t.equal((await completeSource(dust, options)).simulation.supportRatios, undefined);
  t.equal((await completeSource(gas, { ...options, kernel: undefined })).simulation.assumptions.length, 2);

  const lone = sourceOf({ position: scattered(1), support: Float64Array.of(2) }, simulation);
  // M6 at the centre is 66 / (120 π h³), and h is 1.
  close(t, (await estimated(lone, { kernel: 'quintic' })).density, [(0.5 * 66) / (120 * Math.PI)], { relative: 1e-14 });
});

t.test('each type of a combination has neighbours of its own', async (t) => {
  const types = [sourceOf({ position: scattered(60, 5) }), sourceOf({ position: scattered(80, 6) })];
  const together = await estimated(combineSources(types));
  const apart = [await estimated(types[0]), await estimated(types[1])];
  t.strictSame([...together.density], [...apart[0].density, ...apart[1].density]);
  t.strictSame([...together.support], [...apart[0].support, ...apart[1].support]);
});

t.test('pending estimates are listed as they will be, without work', async (t) => {
  const member = sourceOf({ position: scattered(50) });
  for (const source of [member, combineSources([member, sourceOf({ position: scattered(9) })])]) {
    const reads = member.passes.length;
    const pending = withPendingEstimates(source, { neighbours: 20 });
    t.equal(member.passes.length, reads);
    await t.rejects(column(pending, 'support'), /not estimated yet/);
    const complete = await completeSource(pending, { ...BOTH, neighbours: 20 });
    t.strictSame([...pending.columns], [...complete.columns]);
    t.ok((await column(complete, 'density')).every((value) => value > 0));
  }
  member.columns.delete('mass');
  t.notOk(withPendingEstimates(member).columns.has('density'));
  await t.rejects(completeSource(member, BOTH), { name: 'InputError', message: /no column "mass"/ });
});

t.test('an estimate is made once for each method, and an abort harms no other caller', async (t) => {
  const source = sourceOf({ position: scattered(2000) });
  const reads = () => source.passes.filter((names) => names.startsWith('position')).length;
  const [controller, reason] = [new AbortController(), new Error('enough')];
  const onProgress = ({ stage }) => stage === 'estimating supports' && controller.abort(reason);
  const aborted = estimated(source, { signal: controller.signal, onProgress });
  const others = Promise.all([estimated(source), estimated(source)]);
  await t.rejects(aborted, reason);
  const [first, second] = await others;
  t.strictSame(first, second);
  const before = reads();
  t.strictSame(await estimated(source), first);
  t.equal(reads(), before);
  t.notSame((await estimated(source, { neighbours: 8 })).support, first.support);
  t.notSame((await estimated(source, { periodic: true })).support, first.support);
  t.equal(reads(), before + 2);
});

t.test('progress rises to 1 in each stage', async (t) => {
  const stages = new Map();
  const onProgress = ({ stage, fraction }) => stages.set(stage, [...(stages.get(stage) ?? []), fraction]);
  await estimated(sourceOf({ position: scattered(500) }), { onProgress });
  t.strictSame([...stages.keys()], ['sorting particles', 'estimating supports', 'estimating densities']);
  for (const fractions of stages.values()) {
    t.ok(fractions[0] === 0 && fractions.at(-1) === 1 && fractions.every((f, i) => i === 0 || f >= fractions[i - 1]));
  }
});

t.test('bad particles and options are refused by name', async (t) => {
  const [position, ones] = [scattered(9), new Float64Array(9).fill(1)];
  const refuses = (arrays, options, name, message, simulation) =>
    t.rejects(estimated(sourceOf({ position, ...arrays }, simulation), options), {
      name,
      message,
    });
  await refuses({ position: position.with(7, NaN) }, {}, 'InputError', /1 of 9 positions.* index 2 /);
  await refuses({ mass: ones.with(4, Infinity) }, {}, 'InputError', /mass is .* for 1 particle.* index 4 /);
  await refuses(
    { support: ones.with(3, -1).with(5, NaN) },
    {},
    'InputError',
    /support is .* for 2 particles.* index 3 /,
  );
  const huge = await completeSource({ ...sourceOf({ position }), count: 1e11 }, BOTH);
  await t.rejects(pass(huge, ['support']), { name: 'UsageError', message: /all 100000000000 particles.*region/ });
  await refuses({}, { neighbours: 1 }, 'UsageError', /`neighbours`/);
  await refuses({}, { kernel: 'cubik' }, 'UsageError', /cubic/);
  await refuses({}, { periodic: true }, 'UsageError', /`periodic: false`/, { box: undefined });
});
