// One halo as the centre of a job, and its radii as units.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';
import { centerOnAxes, mapAxes } from '../../dist/lib/plot/maps/map-axes.js';
import { sphmap as command } from '../support/command.js';
import { needs, scratch, shared } from '../support/environment.js';
import { close, seeded, sum } from '../support/numbers.js';
import { gadgetTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';

// An isothermal sphere on the edge of a box of 10 Mpc, at a = 1 and h = 1. Its particles lie 0.25 kpc apart in radius,
// and are gas and dark matter in turn.
const COUNT = 4000;
const REACH = 1000;
const MASS = 1e10 * 1.0003;
const CENTER = [9950, 30, 5000];
const VELOCITY = [300, -200, 100];
const CRITICAL = 277.5366;
const overdensityRadius = (times) => Math.sqrt((3 * MASS * COUNT) / (4 * Math.PI * times * CRITICAL * REACH));

function particles(first) {
  const random = seeded(first + 1);
  const numbers = Array.from({ length: COUNT / 2 }, (_, i) => 2 * i + first);
  const positions = numbers.flatMap((number) => {
    const z = 2 * random() - 1;
    const phi = 2 * Math.PI * random();
    const direction = [Math.sqrt(1 - z * z) * Math.cos(phi), Math.sqrt(1 - z * z) * Math.sin(phi), z];
    return direction.map((part, axis) => (CENTER[axis] + ((number + 0.5) / COUNT) * REACH * part + 1e4) % 1e4);
  });
  const all = (value) => numbers.map(() => value);
  const columns = { Masses: all(1), ParticleIDs: numbers, SmoothingLength: all(40), Density: all(1) };
  return {
    ...columns,
    InternalEnergy: all(50),
    Coordinates: vectors(positions),
    Velocities: vectors(all(VELOCITY).flat()),
  };
}

const folder = scratch(t);
const path = join(folder, 'snap.hdf5');
const halos = join(folder, 'halos.csv');
const counts = [COUNT / 2, COUNT / 2, 0, 0, 0, 0];
const header = { Time: 1, Redshift: 0, HubbleParam: 1, NumPart_ThisFile: counts, NumPart_Total: counts };
await writeHdf5(path, gadgetTree({ header, gas: particles(0), PartType1: particles(1) }));
writeFileSync(
  halos,
  'x [kpc],y [kpc],z [kpc],vx [km/s],vy [km/s],vz [km/s],R200c [kpc]\n' +
    `${CENTER},${VELOCITY},400\n5000,5000,5000,0,0,0,0\n`,
);
const snapshot = await sphmap.openSnapshot(path, { cosmological: true });
const gas = snapshot.type('gas');
const HALO = { halos, center: 'halo:0' };

t.test('a halo and its radii give the map that their numbers give, whole across the edge of the box', async (t) => {
  const map = await sphmap.project(gas, { ...HALO, width: '6R200c', depth: '6 R200c', pixels: 16, unit: 'Msun/kpc^2' });
  const plain = await sphmap.project(gas, {
    center: CENTER.map((x) => `${x} kpc`),
    width: '2400 kpc',
    depth: '2400 kpc',
    pixels: 16,
    unit: 'Msun/kpc^2',
  });
  close(t, [...map.values], [...plain.values], { relative: 1e-9 });
  close(t, sum(map.values) * 150 ** 2, (MASS * COUNT) / 2, { relative: 1e-3 });
  t.same(map.provenance.halo, {
    kind: 'halo',
    number: 0,
    center: CENTER,
    velocity: VELOCITY,
    radii: { R200c: 400 },
    masses: {},
  });
  t.match(map.provenance.recipe.options, { center: 'halo:0', width: '6R200c', halos: 'halos.csv' });
});

t.test('limits in radii count from the centre', async (t) => {
  const { axes } = await sphmap.slice(gas, { ...HALO, xlim: '-R200c,2R200c', ylim: '0,R200c', pixels: 6 });
  close(
    t,
    axes.flatMap(({ min, max }) => [min, max]),
    [9550, 10750, 30, 430],
    { relative: 1e-6 },
  );
});

t.test('radii are units in selections, expressions and tables', async (t) => {
  for (const condition of ['r < 0.5 R200c', 'r<5e-1R200c', 'sphere(0.5 R200c)', 'r / R200c < 0.5', '2 * r < R200c']) {
    t.equal((await sphmap.select(gas, condition, HALO)).count, 400, condition);
  }
  const table = await sphmap.profile(gas, { ...HALO, radius: '0,2R200c', bins: 2, quantity: 'r/R200c:mean' });
  t.match(table.columns[1], { name: 'r_max', unit: 'R200c' });
  t.same([...table.columns[1].values], [1, 2]);
  close(t, [...table.columns[3].values], [0.5, 1.5], { absolute: 1e-3 });
  const inKpc = await sphmap.profile(gas, { ...HALO, edges: ['R200c', '800 kpc'], radiusUnit: 'kpc' });
  close(t, [inKpc.columns[0].values[0], inKpc.columns.at(-1).values[0]], [400, 800], { relative: 1e-12 });
});

t.test('the velocity of the halo is taken off unless another is given, and that is said', async (t) => {
  const options = { ...HALO, radius: 'R200c', bins: 1, quantity: 'vx' };
  const own = await sphmap.profile(gas, options);
  close(t, own.columns[3].values[0], 0, { absolute: 1e-6 });
  t.match(own.provenance.assumptions.map(({ message }) => message).join(), /relative to halo:0/);
  close(t, (await sphmap.profile(gas, { ...options, bulkVelocity: [0, 0, 0] })).columns[3].values[0], 300, {
    relative: 1e-6,
  });
});

t.test('a radius that no catalogue gives is measured from all types, whatever is selected', async (t) => {
  for (const center of [HALO, { center: CENTER }]) {
    const { provenance } = await sphmap.project(gas, { ...center, width: 'R500c', pixels: 4, select: 'x > 0' });
    close(t, provenance.halo.radii.R500c, overdensityRadius(500), { relative: 1e-3 });
    close(t, provenance.halo.masses.M500c, (MASS * COUNT * overdensityRadius(500)) / REACH, { relative: 2e-3 });
    t.same(provenance.halo.measured, ['R500c']);
    t.match(provenance.assumptions.map(({ message }) => message).join(), /R500c is not from a catalogue.*gas\+dm/);
  }
});

t.test('with an index, the search in growing spheres reads less and finds the same bits', async (t) => {
  // The same halo, with ten times as many particles far from it.
  const far = Array.from({ length: 10 * COUNT }, (_, i) => [5000, 5000, (i * 37) % 1e4]);
  const PartType2 = {
    Coordinates: vectors(far.flat()),
    Masses: far.map(() => 0.01),
    SmoothingLength: far.map(() => 1),
  };
  const all = counts.with(2, far.length);
  const tree = {
    header: { ...header, NumPart_ThisFile: all, NumPart_Total: all },
    gas: particles(0),
    PartType1: particles(1),
    PartType2,
  };
  const wide = join(folder, 'wide.hdf5');
  await writeHdf5(wide, gadgetTree(tree));
  const plain = (await sphmap.openSnapshot(wide, { cosmological: true })).type('gas');
  const options = { indexFolder: join(folder, 'index'), cosmological: true };
  await sphmap.indexSnapshot(wide, options);
  const indexed = await sphmap.openSnapshot(wide, options);
  const distant = indexed.type('disk');
  const pieces = distant.pieces.bind(distant);
  let read = 0;
  distant.pieces = async (...asked) => {
    const found = await pieces(...asked);
    read += sum(found.map(({ wanted }) => wanted));
    return found;
  };
  // Within the first sphere, within the second, and beyond the halo's last particle.
  for (const overdensity of ['2500c', '200c,2500c', '1c']) {
    const asked = { center: CENTER, overdensity, onWarning() {} };
    t.same((await sphmap.radii(indexed.type('gas'), asked)).scalars, (await sphmap.radii(plain, asked)).scalars);
    t.equal(read > 0, overdensity === '1c', `only a search that finds no edge reads the far ones: ${overdensity}`);
  }
});

t.test('what cannot be made is refused by name before any particle is read', async (t) => {
  const unread = Object.assign(Object.create(gas), { chunks: () => t.fail('read'), pieces: () => t.fail('read') });
  for (const [options, message] of [
    [{ ...HALO, center: 'halo:1', width: '2R200c' }, /halo:1 an R200c of zero/],
    [{ ...HALO, center: 'halo:1', select: 'r < R200c' }, /halo:1 an R200c of zero/],
    [{ ...HALO, center: 'halo:7' }, /no halo 7/],
    [{ ...HALO, width: 'Rhalf' }, /Rhalf of halo:0.*cannot be measured/],
    [{ ...HALO, width: '2R200' }, /ends in c or m/],
    [{ ...HALO, members: true }, /does not tell which particles/],
    [{ center: 'halo:0' }, /No halo catalogue was found beside snap.hdf5/],
    [{ center: 'com', members: true }, /needs a halo/],
    [{ width: '2R200c' }, /R200c is measured about a centre/],
  ]) {
    await t.rejects(sphmap.project(unread, options), message);
  }
  await t.rejects(
    sphmap.project(gas, { ...HALO, center: 'halo:1', width: 'R500c' }),
    /R500c of halo:1 cannot be measured/,
  );
  const moved = (await sphmap.Particles.load(gas)).translate([1, 0, 0]);
  await t.rejects(sphmap.project(moved, HALO), /moved by translate/);
});

t.test('members that are listed by ID are taken from every type, with any chunks', async (t) => {
  const catalogue = (await sphmap.openHalos(halos)).checkAgainst(gas);
  // The innermost 100 of each type, in no order, and an ID that no particle has.
  const ids = BigInt64Array.from({ length: 201 }, (_, i) => BigInt(i < 200 ? 199 - i : 1e6));
  catalogue.membersOf = async () => ({ kind: 'ids', ids });
  const own = { halos: catalogue, center: 'halo:0', members: true };
  t.same((await sphmap.extract(join(folder, 'ids.csv'), snapshot, own)).counts, { gas: 100, dm: 100 });
  const { values } = await sphmap.evaluate(snapshot.type('gas,dm'), 'r', { ...own, unit: 'kpc', chunkSize: 7 });
  close(t, [values.length, Math.max(...values)], [200, 49.875], { absolute: 0.01 });
  const map = await sphmap.project(gas, { ...own, width: '400 kpc', pixels: 8, unit: 'Msun/kpc^2' });
  close(t, sum(map.values) * 50 ** 2, 100 * MASS, { relative: 1e-4 });
  t.equal(map.provenance.halo.members, true);
  const { options } = await sphmap.galaxy.locate(snapshot, { ...own, radius: 'R200c', axis: 'z', onWarning() {} });
  t.equal((await sphmap.evaluate(gas, 'r', options)).values.length, 100, "a galaxy's options keep to its members");
});

t.test('a catalogue that has changed is read again', async (t) => {
  const changing = join(folder, 'changing.csv');
  for (const x of [1, 20]) {
    writeFileSync(changing, `x [kpc],y [kpc],z [kpc]\n${x},2,3\n`);
    close(t, (await sphmap.findCenter(gas, 'halo:0', { halos: changing })).stored, [x, 2, 3], { relative: 1e-6 });
  }
});

t.test('the other analyses take a halo too', async (t) => {
  const within = { ...HALO, select: 'r < R200c' };
  t.equal((await sphmap.evaluate(gas, 'r/R200c', within)).values.length, 800);
  t.equal((await sphmap.summarise(snapshot, within)).types.dm.count, 800);
  t.equal((await sphmap.series([snapshot], within)).columns.find(({ name }) => name === 'count_dm').values[0], 800);
  t.same((await sphmap.extract(join(folder, 'cut.csv'), snapshot, within)).counts, { gas: 800, dm: 800 });
  close(t, sum((await sphmap.phase(gas, { ...within, x: 'r', y: 'z', bins: 2, unit: 'Msun' })).values), 800 * MASS, {
    relative: 1e-3,
  });
  const galaxy = await sphmap.galaxy.locate(snapshot, { ...HALO, radius: '0.5R200c', axis: 'z', onWarning() {} });
  close(t, [galaxy.radius, ...galaxy.options.bulkVelocity], [200, ...VELOCITY], { relative: 1e-6 });
  await t.rejects(sphmap.writeMovie(join(folder, 'f%d.png'), [gas, gas], HALO), /halo:0 belongs to one snapshot/);
});

t.test('the figure of a halo counts from its centre, and can circle its radii', async (t) => {
  const map = await sphmap.project(gas, { ...HALO, xlim: '-R200c,3R200c', ylim: '-R200c,R200c', pixels: 4 });
  const ends = ({ x }) => [x.range.low, x.range.high];
  close(t, ends(mapAxes(map, { axisUnit: 'kpc' })), [-400, 1200], { relative: 1e-6 });
  close(t, ends(mapAxes(map, { axisUnit: 'R200c' })), [-1, 3], { relative: 1e-6 });
  close(t, ends(mapAxes(map, { axisUnit: 'kpc', relativeAxes: false })), [9550, 11150], { relative: 1e-6 });
  const plain = await sphmap.project(gas, { center: CENTER, width: 100, pixels: 4 });
  close(t, ends(mapAxes(plain, { axisUnit: 'kpc', relativeAxes: true })), [-50, 50], { relative: 1e-6 });

  await t.rejects(sphmap.mapFigure(map, { circles: 'R500c' }), /does not record an R500c/);
  const { panels } = await sphmap.mapFigure(map, { circles: 'R200c,R500c,50kpc', source: gas });
  const [x, y] = centerOnAxes(map);
  const radii = panels[0].overlays.map(({ lines }) => Math.hypot(lines[0][17][0] - x, lines[0][17][1] - y));
  close(t, [x, y, ...radii], [9950, 30, 400, overdensityRadius(500), 50], { relative: 1e-3 });
});

t.test('an output names its halo, and is verified against its catalogue', async (t) => {
  const own = join(folder, 'own.csv');
  writeFileSync(own, readFileSync(halos));
  const words = [
    'map',
    path,
    '--cosmological',
    '--halos',
    own,
    '--center',
    'halo:0',
    '--width',
    '2R500c',
    '--pixels',
    '8',
  ];
  t.equal((await command(folder, ...words, '-o', 'halo.fits')).code, 0);
  const cards = readFileSync(join(folder, 'halo.fits'), 'latin1');
  t.match(cards, /HALO {4}= +0 /);
  t.match(cards, /R200C {3}= +400\.0 \/ \[kpc\] R200c of the halo, from the catalogue/);
  t.match((await command(folder, 'verify', 'halo.fits')).stdout, /verdict identical/);
  t.equal((await command(folder, ...words, '--shard', '1/1', '-o', 'part.fits')).code, 0);
  t.equal((await command(folder, 'merge', 'part.fits', '-o', 'merged.fits')).code, 0);
  const [whole, merged] = await Promise.all(
    ['halo', 'merged'].map((name) => sphmap.readMap(join(folder, `${name}.fits`))),
  );
  close(t, [...merged.values], [...whole.values], { relative: 1e-9 });
  writeFileSync(own, readFileSync(halos, 'utf8').replace('400', '401'));
  t.match((await command(folder, 'verify', 'halo.fits')).stdout, /own.csv has changed/);
});

t.test("AREPO's haloes", needs({ shared: true }), async (t) => {
  const manifest = JSON.parse(readFileSync(shared('data/halos/manifest.json'), 'utf8'));
  const { expected } = manifest.folders['arepo-L8n32'];
  const run = await sphmap.openSnapshot(shared('data/halos/arepo-L8n32/snapdir_003'));
  // The second of these lies across the edge of the box.
  for (const { index, M200c_Msun, mass_within_R200c_Msun, fof_particles_by_type } of expected.most_massive) {
    const center = `halo:${index}`;
    const table = await sphmap.profile(run.type('gas,dm,stars'), {
      center,
      radius: 'R200c',
      bins: 1,
      quantity: 'enclosed_mass',
    });
    const [mass] = table.columns[3].values;
    // The manifest takes GADGET's unit of mass as 1e10 Msun, which is 1.0003 times too little.
    close(t, mass / 1.0003, mass_within_R200c_Msun, { relative: 2e-5 });
    close(t, table.provenance.halo.masses.M200c / 1.0003, M200c_Msun, { relative: 2e-5 });
    close(t, mass, table.provenance.halo.masses.M200c, { relative: 0.0034 });
    t.equal(
      Object.keys(table.provenance.recipe.named).length,
      2,
      'both files of the catalogue that was found are hashed',
    );
    const [gas, dm, , , stars] = fof_particles_by_type;
    const options = { center, members: true, columns: 'id' };
    t.same((await sphmap.extract(join(folder, 'members.csv'), run, options)).counts, { gas, dm, stars });
  }
  const own = { center: 'halo:2', members: true };
  const { values } = await sphmap.evaluate(run.type('dm'), 'mass', { ...own, unit: 'Msun' });
  const map = await sphmap.project(run.type('dm'), { ...own, width: '1600 kpc', pixels: 16, unit: 'Msun/kpc^2' });
  close(t, sum(map.values) * 100 ** 2, 916 * values[0], { relative: 1e-6 });
  await t.rejects(
    sphmap.project(gas, { center: 'halo:0', halos: shared('data/halos/arepo-L8n32/groups_003') }),
    /another snapshot/,
  );
});
