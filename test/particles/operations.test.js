import { join } from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import t from 'tap';
import {
  evaluate,
  ParticleCollection,
  Particles,
  project,
  regions,
  select,
  tessellate,
  writeMesh,
} from '../../dist/lib/index.js';
import { sinkFrame } from '../../dist/lib/particles/sinks.js';
import { needs, scratch } from '../support/environment.js';
import { close, seeded } from '../support/numbers.js';
import { cloud, differenceOf, input, sample, UNITS, usage } from '../support/particles.js';

const SEEDED = { seed: 6, numRuns: 40 };
const list = (particles, name) => [...particles.column(name)];
const line = (xs, more, options) => Particles.from({ position: xs.flatMap((x) => [x, 0, 0]), ...more }, options);
const xs = (particles) => list(particles, 'position').filter((_, i) => i % 3 === 0);

t.test('a rotation turns every vector, and shares the other columns', async (t) => {
  const columns = { velocity: [0, 2, 0], spin: [0, 0, 3], metals: [1, 2, 3], ax: [1], ay: [0], az: [0], mass: [5] };
  const one = Particles.from({ position: [1, 0, 0], ...columns });
  const turned = one.rotate({ axis: [1, 1, 1], degrees: 120 });
  const found = ['position', 'velocity', 'spin', 'ax', 'ay', 'az'].flatMap((name) => list(turned, name));
  close(t, found, [0, 1, 0, 0, 0, 2, 3, 0, 0, 0, 1, 0], { absolute: 1e-15 });
  for (const name of ['mass', 'metals']) t.equal(turned.column(name), one.column(name));
  t.same(list(one, 'position'), [1, 0, 0]);
  const told = one.rotate({ axis: 'x', degrees: 90 }, { vectors: { spin: false, metals: true } });
  t.same(
    [list(told, 'spin'), list(told, 'metals')],
    [
      [0, 0, 3],
      [1, -3, 2],
    ],
  );
});

t.test('a rotation there and back changes nothing', async (t) => {
  const start = cloud(20, 1);
  const angle = fc.double({ min: -360, max: 360, noNaN: true });
  const returns = (a, b, c) => {
    const undo = [
      ['x', -a],
      ['y', -b],
      ['z', -c],
    ];
    const end = undo.reduce((p, [axis, degrees]) => p.rotate({ axis, degrees }), start.rotate({ euler: [a, b, c] }));
    return ['position', 'velocity'].every((name) =>
      list(end, name).every((x, i) => Math.abs(x - start.column(name)[i]) < 1e-13),
    );
  };
  t.doesNotThrow(() => fc.assert(fc.property(angle, angle, angle, returns), SEEDED));
});

t.test('Euler angles turn particles as they turn a view', async (t) => {
  const particles = cloud(300, 2, {}, { support: 1.5 }).center([5, 5, 5]);
  const view = { center: [0, 0, 0], width: 12, pixels: 24, quantity: 'v_los' };
  const seen = await project(particles, { ...view, euler: [20, 50, 70] });
  t.ok(differenceOf(seen, await project(particles.rotate({ euler: [20, 50, 70] }), view)) < 1e-5);
});

t.test('a periodic box moves with its particles, and ends where they are tilted', async (t) => {
  const boxed = line([1, 9.5, 12, -1], {}, { box: [10, 20, 30] });
  t.same(xs(boxed.wrap()), [1, 9.5, 2, 9]);
  t.same(xs(boxed.wrap({ center: [0, 0, 0] })), [1, -0.5, 2, -1]);
  const centred = boxed.center([9, 0, 0]);
  t.same(
    [xs(centred), centred.simulation.box.min],
    [
      [2, 0.5, 3, 0],
      [-5, -10, -15],
    ],
  );
  t.same(boxed.translate([1, 2, 3]).simulation.box.min, [1, 2, 3]);
  t.same(boxed.rotate({ axis: 'z', degrees: 90 }).simulation.box, { min: [-20, 0, 0], size: [20, 10, 30] });
  const tilted = boxed.rotate({ axis: 'z', degrees: 30 }).simulation;
  t.match(tilted, { periodic: false, box: undefined, assumptions: [{ message: /no longer periodic/ }] });
  t.same(xs(line([11]).wrap({ box: 4 })), [3]);
  const edge = Particles.from({ position: Float32Array.of(-1e-9, 5, 5) }, { box: 10 });
  t.equal(edge.wrap().column('position')[0], 0, 'rounding never leaves a particle on the upper face');
});

t.test('a translation takes units, any vector, and more digits where it needs them', async (t) => {
  const one = Particles.from({ position: Float32Array.of(0.25, 0, 0), velocity: [1, 2, 3] }, { units: UNITS });
  close(t, list(one.translate('1Mpc,0,0'), 'position'), [1000.25, 0, 0], { relative: 1e-14 });
  t.equal(one.translate([1e9, 0, 0]).column('position')[0], 1e9 + 0.25);
  t.same(list(one.translate(['1000 m/s', 0, 0], { column: 'velocity' }), 'velocity'), [2, 2, 3]);
  t.same(list(one.center([0, 0, 0], { velocity: [1, 2, 3] }), 'velocity'), [0, 0, 0]);
});

t.test('comoving values are proper ones times powers of 1 + z', async (t) => {
  const columns = { position: [1, 2, 3], velocity: [1, 0, 0], support: 2, density: [16], mass: 1, temperature: [7] };
  const proper = Particles.from(columns, { units: UNITS, redshift: 1, box: 8 });
  const comoving = proper.toComoving();
  const all = (particles) => Object.keys(columns).flatMap((name) => list(particles, name));
  t.same(all(comoving), [2, 4, 6, 2, 0, 0, 4, 2, 1, 7]);
  t.same(comoving.simulation.box.size, [16, 16, 16]);
  t.same(all(comoving.toComoving()), all(comoving));
  t.same(all(comoving.toProper()), all(proper));
  close(t, (await evaluate(comoving, 'density', { unit: 'Msun/kpc^3' })).values, [16], { relative: 1e-14 });
  const stated = Particles.from(columns, { units: { ...UNITS, position: 'ckpc/h' }, redshift: 1, hubble: 0.5 });
  t.same(all(stated.toProper()), [0.5, 1, 1.5, 1, 0, 0, 1, 128, 1, 7]);
  close(t, (await evaluate(stated.toProper(), 'y', { unit: 'kpc' })).values, [2], { relative: 1e-14 });
});

t.test('sorting is stable and exact for every type of key', async (t) => {
  const wide = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(2n ** 60n, 2n ** 60n + 9n));
  const real = fc.oneof(fc.double(), fc.constantFrom(0, -0, NaN, 1));
  const kinds = [
    [BigInt64Array, wide],
    [BigUint64Array, wide],
    [Float64Array, real],
    [Float32Array, real],
  ];
  kinds.push(...[Int32Array, Uint32Array, Int8Array, Uint16Array].map((type) => [type, fc.integer()]));
  const agrees = (key, descending) => {
    const rows = Array.from(key, (_, i) => i);
    const before = (a, b) => (Number.isNaN(b) ? !Number.isNaN(a) : descending ? a > b : a < b);
    const expected = rows.toSorted((i, j) => Number(before(key[j], key[i])) - Number(before(key[i], key[j])));
    const sorted = line(rows, { key }).sort('key', { descending });
    return (
      String(xs(sorted)) === String(expected) && String(sorted.column('key')) === String(expected.map((i) => key[i]))
    );
  };
  for (const [type, value] of kinds) {
    const keys = fc.array(value, { maxLength: 60, size: 'max' }).map((values) => type.from(values));
    t.doesNotThrow(() => fc.assert(fc.property(keys, fc.boolean(), agrees), SEEDED), type.name);
  }
  const random = seeded(3);
  const crowded = Uint32Array.from({ length: 40_000 }, () => random() ** 12 * 2 ** 32);
  t.ok(agrees(crowded, false) && agrees(Float64Array.from(crowded), true), 'also where buckets are large');
});

t.test('each kind of choice filters, and removes the rest', async (t) => {
  const id = BigUint64Array.of(2n ** 53n, 2n ** 53n + 1n, 7n, 2n ** 64n - 1n);
  const particles = line([0.5, 3, 5, 9.5], { id, mass: [1, 2, 3, 4], tag: Int8Array.of(1, 2, 3, 4) }, { box: 10 });
  const choices = [
    [true, false, false, true],
    Uint8Array.of(255, 0, 0, 1),
    [0, 3],
    (p) => p.mass === 1 || p.position[0] > 9,
    { ids: [2n ** 53n, '18446744073709551615', 8] },
    regions.sphere([0, 0, 0], 1),
  ];
  for (const choice of choices) {
    t.same(
      [list(particles.filter(choice), 'tag'), xs(particles.remove(choice))],
      [
        [1, 4],
        [3, 5],
      ],
    );
  }
  t.same(xs(particles.filter([2, 2, 0])), [5, 5, 0.5]);
  t.equal(particles.filter({ ids: [-1] }).count, 0, 'an ID does not wrap round');
  t.match(inspect(particles.filter([])), /^Particles: 0/);
});

t.test('a constant column stays one number', async (t) => {
  const particles = line([3, 1, 2], { mass: 4 });
  const result = particles.sort('mass').filter([0, 1]).concat(particles);
  t.same([result.columns.get('mass').constant, list(result, 'mass')], [true, [4, 4, 4, 4, 4]]);
  t.same(list(particles.concat(line([0], { mass: 5 })), 'mass'), [4, 4, 4, 5]);
});

t.test('columns are kept, dropped and added', async (t) => {
  const particles = cloud(3, 1, { units: UNITS });
  const names = ({ columns }) => [...columns.keys()];
  t.same(names(particles.keep('mass')), ['position', 'mass']);
  t.same(names(particles.drop(['mass', 'id'])), ['position', 'velocity']);
  const more = particles.with({ mass: 2, lifetime: [1, 2, 3] }, { units: { lifetime: 'Gyr' } });
  close(t, (await evaluate(more, 'lifetime*mass', { unit: 'Myr Msun' })).values, [2e3, 4e3, 6e3], { relative: 1e-14 });
});

t.test('concatenation converts units, and refuses what does not convert', async (t) => {
  const inUnit = (position, more, options) =>
    line([1], { mass: 1, ...more }, { units: { position, mass: 'Msun' }, ...options });
  close(t, xs(inUnit('kpc').concat(inUnit('Mpc'))), [1, 1000], { relative: 1e-14 });
  const ids = (id) => inUnit('kpc', { id });
  t.same(list(ids(Int32Array.of(5)).concat(ids(BigUint64Array.of(2n ** 63n + 1n))), 'id'), [5n, 2n ** 63n + 1n]);
  t.throws(() => ids([5]).concat(ids(BigUint64Array.of(2n ** 63n + 1n))), input(/no type holds exactly/));
  t.throws(() => inUnit('kpc').concat(line([1], { mass: 1 })), input(/position cannot be joined.*kpc/));
  t.throws(() => inUnit('kpc').concat(ids([1])), input(/Not all of the particles have id/));
  t.throws(() => inUnit('kpc').concat(inUnit('kpc', {}, { redshift: 1 })), input(/different redshifts/));
  t.notOk(inUnit('kpc', {}, { box: 3 }).concat(inUnit('kpc', {}, { box: 4 })).simulation.periodic);
});

t.test('a change in place reaches no other particles, and no array that someone holds', async (t) => {
  const position = new Float64Array(new SharedArrayBuffer(48));
  position.set([2, 0, 0, 1, 0, 0]);
  const particles = Particles.from({ position, velocity: [1, 0, 0, 2, 0, 0], mass: [2, 1] });
  t.equal(particles.translate([1, 0, 0], { inPlace: true }), particles);
  const [sharing, held] = [particles.keep('velocity'), particles.column('mass')];
  particles.rotate({ axis: 'z', degrees: 90 }, { inPlace: true }).sort('mass', { inPlace: true });
  particles.translate([0, 0, 1], { inPlace: true }).filter([0], { inPlace: true });
  t.same([particles.count, list(particles, 'position'), list(particles, 'velocity')], [1, [0, 2, 1], [0, 2, 0]]);
  t.same([xs(sharing), list(sharing, 'velocity'), [...held], position[0]], [[3, 2], [1, 0, 0, 2, 0, 0], [2, 1], 2]);
});

t.test('supports are estimated anew after a change in place', async (t) => {
  const [particles, view] = [cloud(200, 5), { center: [5, 5, 5], width: 10, pixels: 16 }];
  await project(particles, view);
  const half = (_, i) => i % 2 === 0;
  const expected = await project(particles.filter(half), view);
  t.equal(differenceOf(await project(particles.filter(half, { inPlace: true }), view), expected), 0);
});

t.test('bad input is refused, and changes nothing', async (t) => {
  const particles = cloud(4, 1);
  const before = list(particles, 'position');
  const inPlace = { inPlace: true };
  const cases = [
    [() => particles.rotate([2, 0, 0, 0, 1, 0, 0, 0, 1], inPlace), usage(/not a rotation/)],
    [() => particles.rotate([-1, 0, 0, 0, 1, 0, 0, 0, 1], inPlace), usage(/mirrors/)],
    [() => particles.rotate({ axis: 'z', angle: 3 }), usage(/no option "angle"/)],
    [() => cloud(2, 1, { dimensions: 2 }).rotate({ axis: 'x', degrees: 9 }), usage(/only about z/)],
    [() => particles.with({ position: Array(12).fill(0), mass: [1, 2] }, inPlace), input(/mass has 2 values/)],
    [() => particles.center([1, 1, 1], { ...inPlace, velocity: [1] }), usage(/velocity takes 3/)],
    [() => particles.translate([1, 1, 1], { column: 'mass' }), usage(/not a vector/)],
    [() => particles.translate(['1 kpc', 0, 0]), usage(/units are not known/)],
    [() => particles.center('com'), usage(/findCenter/)],
    [() => particles.wrap(), usage(/not periodic/)],
    [() => particles.toProper(), usage(/no redshift/)],
    [() => particles.filter([true]), usage(/mask has 1 values/)],
    [() => particles.filter([4]), usage(/from 0 to 3/)],
    [() => particles.filter({ ids: [2 ** 60] }), usage(/bigint/)],
    [() => particles.filter((p) => p.mas > 1), input(/no column "mas".*mass/)],
    [() => particles.filter('mass > 1'), usage(/select\(/)],
    [() => particles.sort('position'), usage(/one key for each/)],
    [() => particles.drop('position'), usage(/position cannot be dropped/)],
    [() => particles.keep('mass', { inplace: true }), usage(/inPlace/)],
  ];
  for (const [call, error] of cases) t.throws(call, error, String(call));
  t.same(list(particles, 'position'), before);
});

t.test('a collection changes all its types, or none', async (t) => {
  const options = { units: UNITS, redshift: 3 };
  const gas = line([1, 2], { mass: 1, id: Int32Array.of(2, 1), temperature: [10, 20] }, options);
  const collection = ParticleCollection.from({ gas, dm: line([3], { mass: 8, id: Int32Array.of(3) }, options) });
  t.same([collection.types, collection.count, collection.redshift], [['gas', 'dm'], 3, 3]);
  t.same(xs(collection.center([1, 0, 0]).toComoving().sort('id').all), [4, 0, 8]);
  t.same(xs(collection.filter({ ids: new Set([1, 3]).values() }).all), [2, 3]);
  t.same(xs(collection.remove((p, _, type) => type === 'gas' && p.temperature > 15).all), [1, 3]);
  t.same(xs(collection.concat(collection.with({ gas: undefined })).all), [1, 2, 3, 3]);
  t.throws(() => collection.sort('temperature', { descending: true, inPlace: true }), input(/no column/));
  t.same(xs(collection.copy().translate([5, 0, 0], { inPlace: true }).all), [6, 7, 8]);
  t.same(xs(collection.all), [1, 2, 3]);

  const { all } = collection;
  collection.translate([1, 0, 0], { inPlace: true }).keep(['temperature'], { inPlace: true });
  t.same(
    [xs(collection.all), xs(all), xs(gas)],
    [
      [2, 3, 4],
      [1, 2, 3],
      [1, 2],
    ],
  );
  t.same(
    [list(all, 'temperature'), [...all.has('temperature')]],
    [
      [10, 20, NaN],
      [1, 1, 0],
    ],
  );
  t.same([[...all.missing], all.ranges.get('dm')], [[['temperature', ['dm']]], [2, 3]]);
  t.same([...(await evaluate(all, 'mass')).values], [1, 1, 8]);
  t.match(inspect(all), /All particles: 3 of gas, dm\n {2}position mass id temperature \(not dm\)/);
  t.match(inspect(collection), /3 particles, z = 3\n {2}gas +2 +position temperature\n {2}dm +1 +position$/);
  t.throws(() => collection.with({ stars: line([1]) }), input(/differ in their redshift/));
  t.throws(() => collection.filter([0]), usage(/only one type/));
});

t.test('loaded particles hold each array once, under all its names', needs({ shared: true }), async (t) => {
  const snapshot = await sample('runs/gadget4-cosmo/fmt3_001.hdf5');
  const gas = await Particles.load(snapshot.type('gas'));
  t.same(gas.origin, snapshot.type('gas').origin);
  const turned = gas.rotate({ euler: [1, 2, 3] });
  t.equal(turned.column('Velocities'), turned.column('velocity'));
  t.same(turned.sort('id').origin.changes, ['rotate', 'sort']);
  const dm = await Particles.load(snapshot.type('dm'), { columns: ['mass'] });
  t.same([dm.columns.get('mass').constant, dm.origin.changes], [true, ['keep']]);
  t.match(inspect(snapshot), /^Snapshot fmt3_001.hdf5 \(gadget-hdf5\), z = .*\n {2}gas +4096 +position velocity/);
  t.match(inspect(snapshot.type('gas')), /position\[3\] .* Mpc +also Coordinates/);
});

t.test('proper particles give the map of the comoving ones', needs({ shared: true }), async (t) => {
  for (const path of ['runs/gadget2-cosmo/fmt2_000.0', 'runs/swift-cosmo/cosmo_0002.hdf5']) {
    const source = (await sample(path)).type('gas');
    const [stored, a] = [await Particles.load(source), source.simulation.cosmology.scaleFactor];
    const proper = stored.toProper();
    close(t, proper.column('density')[0], stored.column('density')[0] / a ** 3, { relative: 1e-6 });
    close(t, list(proper.toComoving(), 'velocity'), list(stored, 'velocity'), { relative: 1e-6 });
    const view = { quantity: ['density', 'temperature', 'v_los'], pixels: 24 };
    const [expected, found] = [await project(source, view), await project(proper, view)];
    expected.forEach((map, i) => t.ok(differenceOf(map, found[i]) < 1e-4, `${map.quantity} of ${path}`));
  }
});

t.test("a disc's sinks, temperatures and own columns follow its frame", needs({ shared: true }), async (t) => {
  const snapshot = await sample('runs/phantom-dustydisc-planet/disc_00004');
  const disc = await ParticleCollection.load(snapshot);
  const moved = disc.translate([100, 0, 0]).rotate({ axis: 'y', degrees: 90 });
  const [gas, [x, y, z]] = [moved.type('gas'), (await sinkFrame(snapshot.type('gas'), 2)).position];
  close(t, (await sinkFrame(gas, 2)).position, [z, y, -x - 100], { absolute: 1e-12 });
  t.same(list(gas, 'x'), xs(gas));
  t.same(list(moved.type('sinks'), 'spinx'), list(disc.type('sinks'), 'spinz'));
  const temperatures = async (source) => (await evaluate(source, 'temperature')).values;
  close(t, await temperatures(gas), await temperatures(snapshot.type('gas')), { relative: 1e-12 });
});

t.test('the zeros and ones of a condition are a mask, and never pass for indices', async (t) => {
  const particles = line([5, 6, 7]);
  const { values } = await evaluate(particles, 'x > 5');
  t.same([xs(particles.filter(values)), xs(particles.remove(values))], [[6, 7], [5]]);
  t.throws(() => particles.filter([0, 1, 1]), usage(/could be a mask or indices/));
  t.same(xs(particles.filter([1, 0])), [6, 5]);
});

t.test("a mesh's region is converted to stored lengths, however it is nested", async (t) => {
  const particles = line([1, 3, 5, 7, 9], {}, { units: { ...UNITS, position: 'cMpc' }, redshift: 1 });
  // From 2 to 6 comoving Mpc.
  const mesh = tessellate(regions.box([1000, -1, -1], [3000, 1, 1])).with({ unit: 'kpc' });
  const region = mesh.region();
  t.same(xs(particles.filter(region)), [3, 5]);
  t.same(xs(particles.toProper().remove(region)), [0.5, 3.5, 4.5]);
  t.same(xs(particles.filter(mesh.inUnitsOf(particles).region())), [3, 5]);
  t.same(xs(particles.filter(regions.sphere([9, 0, 0], 1).union(region))), [3, 5, 9]);
  t.same(xs(particles.filter(region.intersect(regions.sphere([3, 0, 0], 1)).translate([0.5, 0, 0]))), [3]);
  t.same(xs(particles.filter(region.translate([4, 0, 0]))), [7, 9]);
  t.throws(() => line([1]).filter(region), usage(/kpc/));
});

t.test(
  'a mesh that lies in a snapshot does not select particles that were moved',
  needs({ shared: true }),
  async (t) => {
    const gas = await Particles.load((await sample('runs/swift-cosmo/cosmo_0003.hdf5')).type('gas'));
    const [box, path] = [regions.box([2, 2, 2], [8, 8, 8]), join(scratch(t), 'box.ply')];
    const mesh = tessellate(box).with({ anchored: true });
    await writeMesh(path, mesh);
    const moved = gas.center([5, 5, 5]);
    t.throws(() => moved.filter(mesh.region()), usage(/own frame, and the particles in the frame after center/));
    await t.rejects(select(moved, `mesh('${path}')`), usage(/after center/));
    const { count } = gas.filter(box);
    t.equal(moved.filter(mesh.region().translate([-5, -5, -5])).count, count);
    t.equal(gas.translate([1, 0, 0], { column: 'velocity' }).wrap().filter(mesh.region()).count, count);
  },
);

t.test('large particles are sorted and turned rightly while another thread touches their pages', async (t) => {
  const count = 1_500_001;
  const id = new Uint32Array(count).map((_, i) => (i * 7919) % count);
  const position = new Float64Array(3 * count).map((_, i) => id[Math.floor(i / 3)] * 3 + (i % 3));
  const sorted = Particles.from({ position, id }).sort('id');
  t.ok(sorted.column('position').every((x, i) => x === i));
  const turned = sorted.rotate([0, 1, 0, 0, 0, 1, 1, 0, 0]).column('position');
  t.ok(turned.every((x, i) => x === i - (i % 3) + ((i + 1) % 3)));
});

t.test('joined particles stay periodic if their boxes are the same in any unit', async (t) => {
  const inBox = (position, box) => line([1], {}, { units: { ...UNITS, position }, box });
  t.match(inBox('kpc', 3000).concat(inBox('Mpc', 3)).simulation, { periodic: true, box: { size: [3000, 3000, 3000] } });
  t.equal(inBox('kpc', 3).concat(inBox('Mpc', 3)).simulation.periodic, false);
});
