import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { cube, isosurface, openSnapshot, Particles, readMesh, writeMap, writeMesh } from '../../dist/lib/index.js';
import { bindSelection } from '../../dist/lib/fields/bind.js';
import { draftScene } from '../../dist/lib/scene/scene.js';
import { sphmap } from '../support/command.js';
import { needs, scratch, shared } from '../support/environment.js';
import { axis, gridMap } from '../support/maps.js';
import { close, seeded, sum } from '../support/numbers.js';

const { PI } = Math;
const quiet = { onWarning() {} };
const vertices = (mesh) =>
  Array.from({ length: mesh.vertexCount }, (_, v) => [...mesh.positions.subarray(3 * v, 3 * v + 3)]);

/** From −1 to 1 kpc along each axis. */
function cubeOf(counts, value, more = {}) {
  const axes = counts.map((count, i) => axis('xyz'[i], count, -1, 1));
  const at = (...cell) => value(...cell.map((index, i) => (2 * index + 1) / counts[i] - 1));
  return gridMap(axes, { unit: 'g/cm^3', provenance: { software: 'test' }, ...more }, at);
}

/** Each directed edge occurs once and has its reverse, and the faces about each vertex form one fan. */
function isWatertight({ faces }) {
  const next = new Map();
  for (let at = 0; at < faces.length; at++) {
    const [a, b, c] = [0, 1, 2].map((k) => faces[at - (at % 3) + ((at + k) % 3)]);
    const fan = next.get(a) ?? next.set(a, new Map()).get(a);
    if (fan.has(b) || a === b) return false;
    fan.set(b, c);
  }
  return [...next.values()].every((fan) => {
    const [first] = fan.keys();
    let [at, steps] = [fan.get(first), 1];
    for (; at !== first && steps <= fan.size; steps++) at = fan.get(at);
    return at === first && steps === fan.size;
  });
}

t.test("area and volume converge to a sphere's as the square of the cell", async (t) => {
  for (const n of [12, 24, 48]) {
    const map = cubeOf([n, n + 1, n + 2], (x, y, z) => 1 - Math.hypot(x - 0.03, y, z + 0.05), { signed: true });
    const mesh = await isosurface(map, { levels: 0.2 });
    t.ok(isWatertight(mesh));
    close(t, [mesh.area, mesh.volume], [4 * PI * 0.8 ** 2, (4 * PI * 0.8 ** 3) / 3], { relative: 4 / n ** 2 });
  }
});

t.test('any values give a watertight surface that parts the cells at the level', async (t) => {
  const random = seeded(6);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const kinds = [
    () => 2 * random(),
    () => pick([0, 1, 2]),
    () => pick([0, 1e-9, 1, 30, 1e9, NaN, Infinity, -Infinity]),
  ];
  const faults = [];
  for (let trial = 0; trial < 90; trial++) {
    const [counts, centres] = [[0, 1, 2].map(() => pick([1, 2, 4, 6])), []];
    const map = cubeOf(counts, (...point) => (centres.push(...point) === 3 ? 1 : kinds[trial % 3]()));
    const inside = pick(['above', 'below']);
    const mesh = await isosurface(map, { levels: 1, inside, ...quiet });
    const mask = mesh.region().mask(centres);
    const parts = map.values.every((value, i) => mask[i] === +(inside === 'above' ? value >= 1 : value <= 1));
    const isSound = mesh.volume > 0 && mesh.isManifold && mesh.weld().vertexCount === mesh.vertexCount;
    if (!(isWatertight(mesh) && parts && isSound)) faults.push(trial);
  }
  t.same(faults, []);
});

t.test("lids lie on the cube's faces, unless the surface is left open", async (t) => {
  const ramp = cubeOf([5, 6, 7], (x) => x);
  const [closed, open] = [
    await isosurface(ramp, { levels: 0.25 }),
    await isosurface(ramp, { levels: 0.25, open: true }),
  ];
  close(t, [closed.volume, closed.area, open.area], [3, 14, 4], { relative: 1e-12 });
  t.throws(() => open.region(), /not closed/);
});

t.test('steep values are interpolated in the logarithm, at several levels with their unit', async (t) => {
  const map = cubeOf([6, 3, 3], (x) => 10 ** (6 * x));
  const colorBy = cubeOf([6, 3, 3], (x) => 5 + x, { quantity: 'temperature', unit: 'K' });
  const mesh = await isosurface(map, { levels: '1e3 kg/m^3, 1e6 kg/m^3', colorBy, open: true });
  t.match(mesh.provenance.isosurface, { interpolation: 'log', colorBy: 'temperature' });
  const xs = vertices(mesh).map(([x]) => x);
  close(
    t,
    xs,
    mesh.vertexData.density.values.map((level) => Math.log10(level) / 6),
    { absolute: 4e-4 },
  );
  close(
    t,
    mesh.vertexData.temperature.values,
    xs.map((x) => 5 + x),
    { relative: 1e-12 },
  );
  t.same(mesh.split().length, 2);
});

t.test('the default level holds half of the mass, and is reported', async (t) => {
  const mesh = await isosurface(cubeOf([40, 40, 40], (...p) => Math.exp(-0.5 * (Math.hypot(...p) / 0.25) ** 2)));
  // The median of the χ distribution with three degrees of freedom.
  close(t, Math.cbrt((3 * mesh.volume) / (4 * PI)), 1.5382 * 0.25, { relative: 0.02 });
  t.match(mesh.provenance.assumptions.at(-1).message, /The level is taken at 0\.\d+ g\/cm\^3.*--levels/);
});

t.test('what has no surface is refused', async (t) => {
  const ramp = cubeOf([3, 3, 3], (x) => 1 + x);
  await t.rejects(isosurface(ramp, { levels: 5 }), /is empty: density ranges from 0.3333 to 1.667 g\/cm\^3/);
  await t.rejects(isosurface(ramp, { levels: '1 K' }), /`levels`: Cannot convert/);
  await t.rejects(isosurface(ramp, { levels: 0, interpolation: 'log' }), /above zero/);
  await t.rejects(isosurface(ramp, { width: 3 }), /no option "width"/);
  await t.rejects(isosurface(ramp, { colorBy: cubeOf([3, 3, 4], () => 1) }), /different grids/);
  await t.rejects(isosurface({ ...ramp, kind: 'projection' }), /got a projection/);
  await t.rejects(isosurface(cubeOf([2, 2, 2], () => 1)), /throughout the cube/);
  await t.rejects(isosurface(cubeOf([2, 2, 2], () => NaN)), /is empty/);
});

t.test("vertices and vectors are in the particles' own axes, whatever the view", async (t) => {
  const place = [9.5, 3, 0.5];
  const columns = { position: place, velocity: [10, 20, 30], mass: 1, support: 2, density: 1 };
  const particles = Particles.from(columns, { units: { position: 'kpc', mass: 'Msun', velocity: 'km/s' }, box: 10 });
  // The cubic spline at half of its support is a quarter of its peak, 8/(π H³).
  const options = {
    levels: 0.25 / PI,
    center: [9.3, 3.1, 0.6],
    width: 3,
    pixels: 24,
    exact: true,
    colorBy: 'velocity',
  };
  for (const view of [{}, { axis: 'y' }, { axis: 'x', up: [0, -1, 0] }, { euler: [20, 30, 40] }]) {
    const mesh = await isosurface(particles, { ...options, ...view });
    const radii = vertices(mesh).map((point) => Math.hypot(...point.map((x, i) => x - place[i])));
    close(
      t,
      radii,
      radii.map(() => 1),
      { absolute: 0.01 },
      JSON.stringify(view),
    );
    close(t, mesh.vertexData.velocity.values.subarray(0, 3), [10, 20, 30], { relative: 1e-6 });
    t.ok(mesh.volume > 0 && mesh.unit === 'kpc' && mesh.anchored);
    t.match(mesh.provenance.assumptions.at(-1).message, /bare --levels .* is in the file's own units/);
  }
  await t.rejects(isosurface(particles, { quantity: 'velocity' }), /is a vector/);
});

async function selected(source, select, options = {}) {
  const { context } = draftScene(source, options);
  const selection = bindSelection(source, select, context);
  const mask = [];
  for await (const chunk of source.chunks(selection.columns)) mask.push(...selection.evaluate(chunk));
  return { mask, notes: selection.assumptions.map(({ message }) => message).join() };
}

t.test('a written mesh selects the particles within it, in a cosmological box', needs({ shared: true }), async (t) => {
  const folder = scratch(t);
  for (const file of ['gadget4-cosmo/fmt3_001.hdf5', 'swift-cosmo/cosmo_0003.hdf5']) {
    const gas = (await openSnapshot(shared('data/runs', file))).type('gas');
    const side = gas.simulation.box.size[0];
    // Tilted, and across a corner of the box.
    const center = [0.9 * side, 0.1 * side, 0.95 * side];
    const view = { center, euler: [20, 30, 40], width: 0.55 * side, pixels: 20, threads: 1 };
    const { values, provenance } = await cube(gas, { ...view, codeUnits: true });
    const level = values.toSorted()[6000];
    const mesh = await isosurface(gas, { ...view, levels: level });

    // Wherever the eight cells about a particle agree, so must the mesh.
    const position = (await Particles.load(gas, { columns: [] })).column('position');
    const expected = Array.from({ length: gas.count }, (_, n) => {
      const offset = center.map((x, i) => position[3 * n + i] - x).map((x) => x - side * Math.round(x / side));
      const along = (name) => sum(provenance.view[name].map((x, i) => x * offset[i])) / view.width;
      const [u, v, w] = ['right', 'up', 'normal'].map(along);
      if (Math.max(...[u, v, w].map(Math.abs)) > 0.5) return 0;
      const near = (x) => [0, 1].map((k) => Math.max(0, Math.min(19, Math.floor(20 * x + 9.5) + k)));
      const cells = near(u).flatMap((i) => near(v).flatMap((j) => near(w).map((k) => values[400 * k + 20 * j + i])));
      return cells.every((x) => x > level) ? 1 : cells.every((x) => x < level) ? 0 : undefined;
    });
    t.ok(expected.filter((each) => each === 1).length > 100);
    const paths = ['vtp', 'ply', 'obj', 'stl'].map((extension) => join(folder, `halo.${extension}`));
    await writeMesh(paths, mesh);
    const own = mesh.inUnitsOf(gas).region().mask(position, { periods: side });
    t.equal(expected.filter((each, n) => each !== undefined && each !== own[n]).length, 0, file);
    for (const [i, path] of paths.entries()) {
      const { mask } = await selected(gas, `mesh("${path}")`, i % 2 ? { center: [1, 2, 3] } : {});
      t.equal(mask.filter((inside, n) => inside !== own[n]).length, 0, path);
    }
  }

  // This run stores comoving Mpc, and is at a = 0.5.
  const later = (await openSnapshot(shared('data/runs/swift-cosmo/cosmo_0003.hdf5'))).type('gas');
  const mesh = readMesh(join(folder, 'halo.stl')).with({ scaleFactor: 0.25 });
  close(t, mesh.inUnitsOf(later).positions, mesh.scale(4).positions, { relative: 1e-6 }, 'it stays comoving');
  await writeMesh(join(folder, 'early.stl'), mesh);
  t.match((await selected(later, `mesh("${join(folder, 'early.stl')}")`)).notes, /made at a = 0.25.*comoving/);
});

t.test('the command meshes snapshots, cubes, regions and meshes', needs({ shared: true }), async (t) => {
  const folder = scratch(t);
  const snapshot = shared('data/runs/gadget4-cosmo/fmt3_001.hdf5');
  const run = (...args) => sphmap(folder, ...args);
  const read = (name) => readMesh(join(folder, name));
  const direct = await run(
    'mesh',
    snapshot,
    '--pixels',
    12,
    '--color-by',
    'temperature',
    '-o',
    'a.ply',
    '-o',
    'a.png',
    '--size',
    300,
    '--threads',
    1,
  );
  t.match(direct, { code: 0, stderr: /level is taken at[^]*wrote a.ply, a.png: \d+ faces/ });
  const gas = (await openSnapshot(snapshot)).type('gas');
  await writeMap(join(folder, 'cube.fits'), await cube(gas, { pixels: 12, quantity: ['density', 'temperature'] }));
  await run('mesh', 'cube.fits', '--color-by', 'temperature', '-o', 'b.ply');
  t.same([read('b.ply').positions, read('b.ply').vertexData], [read('a.ply').positions, read('a.ply').vertexData]);

  await run('mesh', '--region', 'box(0, 0, 0, 1 kpc, 2 kpc, 3000 pc)', '--faces', 'quads', '-o', 'box.obj');
  t.match(read('box.obj'), { faceCount: 6, unit: 'kpc' });
  close(t, read('box.obj').volume, 6, { relative: 1e-12 });
  await run('mesh', snapshot, '--region', 'cube(2)', '--center', '5,6,7', '-o', 'cube.vtp');
  const { min, size } = read('cube.vtp').inUnitsOf(gas).bounds;
  close(t, [...min, ...size], [4, 5, 6, 2, 2, 2], { relative: 1e-12 });

  t.match(await run('mesh', 'a.ply', '--levels', 1, '-o', 'c.stl'), { code: 2, stderr: /--levels does not apply/ });
  t.match(await run('mesh', 'a.ply', '-o', 'a.ply'), { code: 2, stderr: /would replace the input/ });
  t.same(readdirSync(folder).sort(), ['a.ply', 'a.png', 'b.ply', 'box.obj', 'cube.fits', 'cube.vtp']);
});
