import t from 'tap';
import { cube, Particles, project, slice } from '../../dist/lib/index.js';
import { centroidOf, clumps, lattice, lone, massOf, peakOf } from '../support/grids.js';
import { close, sum } from '../support/numbers.js';

const center = [0, 0, 0];
const KPC = { units: { position: 'kpc', mass: 'Msun', velocity: 'km/s' } };
const edgesOf = ({ axes }) => axes.map(({ name, pixels, min, max }) => [name, pixels, min, max]);
const usage = (message) => ({ name: 'UsageError', message });
const badInput = (message) => ({ name: 'InputError', message });

t.test('each view puts a particle where the conventions say', async (t) => {
  const particle = lone([1, 2, 3], 0.5);
  const views = [
    [{}, 'xy', [1, 2]],
    [{ axis: 'x' }, 'yz', [2, 3]],
    [{ axis: 'y' }, 'xz', [1, 3]],
    [{ normal: [0, 0, 5], up: [0, 1, 0] }, 'xy', [1, 2]],
    [{ normal: '0,0,1', up: '0,-1,0' }, 'uv', [-1, -2]],
    [{ normal: [0, 0, -1] }, 'uy', [-1, 2]],
    [{ normal: [1, 1, 1] }, 'uv', [1 / Math.SQRT2, 3 / Math.sqrt(6)]],
    [{ euler: [0, 0, 90] }, 'ux', [-2, 1]],
    [{ euler: [-90, 0, 0] }, 'xz', [1, 3]],
  ];
  for (const [view, names, place] of views) {
    const map = await project(particle, { center, width: 10, pixels: 200, ...view });
    t.equal(map.axes.map(({ name }) => name).join(''), names);
    close(t, centroidOf(map), place, { absolute: 1e-3 }, JSON.stringify(view));
  }
  const solid = await cube(particle, { center, width: [4, 6, 8], pixels: 40 });
  close(t, centroidOf(solid), [1, 2, 3], { absolute: 1e-3 }, 'and so does a cube');
  await t.rejects(project(particle, { normal: [0, 0, 1], up: [0, 0, -2] }), usage(/`up` lies along the line of sight/));
  await t.rejects(project(particle, { axis: 'x', faceOn: false, normal: [1, 0, 0] }), usage(/`axis` and `normal`/));
});

t.test('up along −y turns the map by half a turn', async (t) => {
  const three = Particles.from({ position: [1, 0, 0, 0, 1, 0, 0, 0, 1], mass: [1, 2, 3], support: 0.6 });
  const upright = await project(three, { center, width: 4, pixels: 64 });
  const turned = await project(three, { center, width: 4, pixels: 64, up: [0, -1, 0] });
  close(t, turned.values.toReversed(), upright.values, { absolute: 1e-5 * peakOf(upright.values) });
});

t.test('a frame follows from any two of its size, its pixels and their side', async (t) => {
  const particle = lone([10, 20, 30], 1);
  const frames = [
    [{ width: [8, 4], pixels: 64 }, [['x', 64, 6, 14], ['y', 32, 18, 22]]],
    [{ width: 8, pixels: [64, 32], axis: 'x' }, [['y', 64, 16, 24], ['z', 32, 28, 32]]],
    [{ width: '2,8' }, [['x', 256, 9, 11], ['y', 1024, 16, 24]]],
    [{ pixelSize: 0.5, pixels: [8, 4] }, [['x', 8, 8, 12], ['y', 4, 19, 21]]],
    [{ pixelSize: 0.5, width: 3.8 }, [['x', 8, 8, 12], ['y', 8, 18, 22]]],
    [{ xlim: [4, 12], ylim: '19,23', pixelSize: 1 }, [['x', 8, 4, 12], ['y', 4, 19, 23]]],
    [{ xlim: [4, 12], pixels: 8 }, [['x', 8, 4, 12], ['y', 8, 16, 24]]],
  ]; // prettier-ignore
  for (const [frame, edges] of frames) {
    t.same(edgesOf(await project(particle, { center: [10, 20, 30], ...frame })), edges, JSON.stringify(frame));
  }
  const { values } = await project(lone([6.5, 0.5, 0], 0.1), { xlim: [0, 8], ylim: [0, 4], pixelSize: 1 });
  close(
    t,
    values,
    values.map((_, i) => Number(i === 6)),
    { absolute: 1e-7 },
    'x runs fastest, from the bottom row',
  );
});

t.test('depth chooses particles by their centres', async (t) => {
  const row = Particles.from({
    position: [0, 0, -1, 0, 0, 0.99, 0, 0, 1, 0, 1.5, 4],
    mass: [1, 2, 4, 8],
    support: 0.5,
  });
  const massIn = async (slab) => massOf(await project(row, { center, pixels: 64, ...slab }));
  const slabs = [{ width: 10, depth: 2 }, { width: [10, 10, 2.1] }, { width: 10, zlim: [0, 5] }];
  slabs.push({ width: 10, axis: 'y', zlim: [1, 2] });
  close(t, await Promise.all(slabs.map(massIn)), [3, 7, 14, 8], { relative: 1e-6 });
});

t.test('a periodic box wraps', async (t) => {
  const map = await project(lone([1, 50, 50], 3, {}, { box: 100 }), { xlim: [90, 110], ylim: [40, 60], pixels: 100 });
  close(t, [massOf(map), ...centroidOf(map)], [1, 101, 50], { relative: 1e-5 }, 'across its edge');

  const onCorner = lone(center, 3, {}, { box: 100 });
  const whole = { center: [50, 50, 50], width: 100, pixels: 200 };
  const quarters = new Float64Array(4);
  (await project(onCorner, whole)).values.forEach(
    (value, i) => (quarters[2 * (i >= 2e4) + (i % 200 >= 100)] += value / 4),
  );
  close(t, quarters, [0.25, 0.25, 0.25, 0.25], { relative: 1e-6 }, 'at its corners');
  close(
    t,
    massOf(await project(onCorner, { ...whole, periodic: false })),
    0.25,
    { relative: 1e-6 },
    'unless told not to',
  );
  close(
    t,
    massOf(await project(onCorner, { ...whole, width: 300, exact: true })),
    9,
    { relative: 1e-6 },
    'and repeats',
  );

  const wrapped = Particles.from({ position: [99, 5, 5, 3, 5, 5], mass: [1, 3], support: 1 }, { box: 100 });
  const { provenance } = await project(wrapped, { center: 'com', width: 10, pixels: 10 });
  close(t, provenance.view.center, [2, 5, 5], { absolute: 1e-12 }, 'and has its centre of mass across the edge');
  const cutOut = await project(wrapped, { pixels: 50 });
  t.ok(cutOut.axes[0].max - cutOut.axes[0].min < 10, 'a small group gets a small frame');
  close(t, massOf(cutOut), 4, { relative: 1e-6 });
});

t.test('a periodic box at an angle is shown once, or fills a slab', async (t) => {
  for (const normal of [
    [1, 1, 1],
    [1, 1, 0],
    [0.1, 0.3, 1],
  ]) {
    // prettier-ignore
    const once = await project(lattice(6), { normal, pixels: 100 });
    close(t, massOf(once), 8, { relative: 1e-6 }, `once along ${normal}`);
    t.match(once.provenance.assumptions, [{ message: /shown once/ }]);
    const { values } = await cube(lattice(6), { normal, width: 5, pixels: 20 });
    close(
      t,
      values,
      values.map(() => 1),
      { relative: 0.01 },
      'a cube is uniform',
    );
  }
  const { values } = await project(lattice(20), { normal: [0.21, 0.37, 1], width: 7, depth: 3, pixels: 7 });
  close(
    t,
    values,
    values.map(() => 3),
    { relative: 0.01 },
    'a slab has the density times its depth',
  );
});

t.test('face-on and edge-on follow the angular momentum', async (t) => {
  // A ring of radius 2 about (5, 0, 0) that turns about (0, 0.6, 0.8) and drifts along x.
  const angles = Array.from({ length: 64 }, (_, i) => (i * Math.PI) / 32);
  const position = angles.flatMap((a) => [5 + 2 * Math.cos(a), 1.6 * Math.sin(a), -1.2 * Math.sin(a)]);
  const velocity = angles.flatMap((a) => [40 - Math.sin(a), 0.8 * Math.cos(a), -0.6 * Math.cos(a)]);
  const ring = Particles.from({ position, velocity, mass: 1, support: 0.5 });
  const options = { pixels: 41, width: 6, bulkVelocity: 'com' };
  const face = await project(ring, { ...options, faceOn: true, quantity: 'v_phi' });
  close(t, face.provenance.view.normal, [0, 0.6, 0.8], { absolute: 1e-12 });
  close(t, face.values[20 * 41 + 34], 1, { relative: 1e-9 }, 'the pole is the axis of the ring');
  const edge = await project(ring, { ...options, edgeOn: true, quantity: 'v_los' });
  close(t, edge.provenance.view.up, [0, 0.6, 0.8], { absolute: 1e-12 });
  t.ok(edge.values[20 * 41 + 34] > 0.9 && edge.values[20 * 41 + 6] < -0.9, 'the right side recedes');
  await t.rejects(project(lone(center, 1, { velocity: [1, 0, 0] }), { faceOn: true }), badInput(/no angular momentum/));
  await t.rejects(project(lone(center, 1), { edgeOn: true }), badInput(/`edgeOn` needs velocities/));
});

t.test('centres are found by mass, density and ID', async (t) => {
  const id = BigUint64Array.of(2n ** 60n, 2n ** 60n + 1n, 5n);
  const three = Particles.from({
    position: [0, 0, 0, 4, 0, 0, 0, 8, 0],
    mass: [1, 1, 2],
    density: [3, 1, 2],
    support: 1,
    id,
  });
  const centerOf = async (options) => (await project(three, { pixels: 4, ...options })).provenance.view.center;
  t.same(await centerOf({ center: 'com' }), [1, 4, 0]);
  t.same(await centerOf({ center: 'com', select: 'mass < 2' }), [2, 0, 0]);
  t.same(await centerOf({ center: 'densest', select: 'density < 3' }), [0, 8, 0]);
  t.same(await centerOf({ center: 'id:1152921504606846977' }), [4, 0, 0]);
  await t.rejects(centerOf({ center: 'id:6' }), badInput(/no live particle has it/));
  await t.rejects(centerOf({ center: 'sink:1' }), badInput(/it has no sinks/));
  await t.rejects(centerOf({ center: 'densets' }), usage(/Did you mean "densest"/));
});

t.test('weights give the means and integrals that they name', async (t) => {
  // Two particles in one pixel of area 4, with volumes 1 and 1/4.
  const columns = { position: [0, 0, 0, 0, 0, 0], support: 0.1, mass: [1, 3], density: [1, 12], temperature: [10, 50] };
  const pair = Particles.from({ ...columns, velocity: [1, 2, 3, 1, 2, 3] }, KPC);
  const cases = [
    [{}, 1, 'Msun/kpc^2'],
    [{ quantity: 'mass', unit: 'Msun/pc^2' }, 1e-6, 'Msun/pc^2'],
    [{ quantity: 'temperature' }, 40, 'K'],
    [{ quantity: 'temperature', weight: 'density' }, 40, 'K'],
    [{ quantity: 'temperature', weight: 'volume' }, 18, 'K'],
    [{ quantity: 'temperature', weight: 'density^2' }, (10 + 50 * 36) / 37, 'K'],
    [{ quantity: 'temperature', weight: 'none', unit: 'K kpc' }, 22.5 / 4, 'K*kpc'],
    [{ weight: 'mass', unit: 'Msun/kpc^3' }, 37 / 4, 'Msun/kpc^3'],
    [{ quantity: 'v_los' }, -3, 'km/s'],
    [{ quantity: 'v_los', axis: 'y', unit: 'm/s' }, 2000, 'm/s'],
    [{ select: 'temperature > 20 K' }, 0.75, 'Msun/kpc^2'],
  ];
  for (const [options, value, unit] of cases) {
    const map = await project(pair, { center, width: '2000 pc', pixels: 1, ...options });
    close(t, map.values, [value], { relative: 1e-6 }, JSON.stringify(options));
    t.equal(map.unit, unit);
  }
  const { weights } = await project(pair, { center, width: 2, pixels: 1, quantity: 'vx', keepWeights: true });
  close(t, weights.values, [1], { relative: 1e-6 });
  t.equal(weights.unit, 'Msun/kpc^2');

  const plane = { center, width: 2, pixels: 1, axis: 'x', quantity: ['velocity'] };
  const inPlane = await slice(pair, plane);
  close(
    t,
    inPlane.map(({ values }) => values[0]),
    [2, 3],
    { relative: 1e-9 },
    'a vector lies along the axes of a slice',
  );
  const diagonal = await cube(pair, { ...plane, axis: undefined, normal: [0, 1, 1] });
  const expected = [-1, Math.SQRT1_2, 5 * Math.SQRT1_2];
  close(
    t,
    diagonal.map(({ values }) => values[0]),
    expected,
    { relative: 1e-9 },
    'and of a cube',
  );
  const plain = await slice(lattice(8, { density: 1, temperature: 7 }), {
    quantity: 'temperature',
    weight: 'none',
    pixels: 4,
  });
  close(
    t,
    plain.values,
    plain.values.map(() => 7),
    { relative: 0.01 },
    'the plain interpolant',
  );
  await t.rejects(project(pair, { unit: 'K' }), usage(/Cannot convert/));
  await t.rejects(project(pair, { weight: 'vx' }), usage(/both signs/));
  const mixed = Particles.from({ ...columns, divv: [1, -2] });
  await t.rejects(project(mixed, { weight: 'divv' }), badInput(/divv is negative at index 1/));
});

t.test('a 2D run is mapped with the 2D kernel', async (t) => {
  const flat = lone(center, 1, {}, { dimensions: 2 });
  const map = await project(flat, { center, width: 2.02, pixels: 101, exact: true });
  close(t, [peakOf(map.values), massOf(map)], [40 / (7 * Math.PI), 1], { relative: 0.002 });
  await t.rejects(project(flat, { axis: 'x' }), usage(/2D run/));
  await t.rejects(slice(flat), usage(/2D run/));
});

t.test('particles without supports get estimated ones, and it is said', async (t) => {
  const map = await project(Particles.from({ position: clumps(1000, 1).position, mass: 0.5 }), { pixels: 100 });
  close(t, massOf(map), 500, { relative: 1e-6 });
  t.match(map.provenance.assumptions, [{ message: /estimated/ }]);
});

t.test('Particles.from shares what it can and changes nothing', async (t) => {
  const position = new Float32Array(new SharedArrayBuffer(24));
  const mass = Float64Array.of(1, 2);
  position.set([1, 2, 3, 4, 5, 6]);
  const particles = Particles.from({ position, mass, support: 1, metals: Float32Array.of(1, 2, 3, 4) });
  const { columns } = (await particles.chunks(['position', 'mass']).next()).value;
  t.equal(columns.position.buffer, position.buffer);
  t.type(columns.mass.buffer, SharedArrayBuffer);
  const map = await project(particles, {
    quantity: 'metals[1]',
    normal: [1, 2, 3],
    center: [1, 2, 3],
    pixels: 1,
    threads: 2,
  });
  close(t, map.values, [10 / 3], { relative: 1e-6 });
  t.same([...position, ...mass], [1, 2, 3, 4, 5, 6, 1, 2]);

  t.throws(() => Particles.from({ position: [1, 2] }), badInput(/multiple of 3/));
  t.throws(() => Particles.from({ position, mass: [1] }), badInput(/mass has 1 values.*needs 2/));
  t.throws(
    () => Particles.from({ position: [0, 0, 0, NaN, NaN, 0, 0, 0, Infinity] }),
    badInput(/2 particles.*index 1/),
  );
  t.throws(() => Particles.from({ position, support: [1, -1] }), badInput(/support is NaN, infinite or negative/));
  t.throws(() => Particles.from({ position }, { units: { position: 'kpc' } }), usage(/both position and mass/));
});

t.test('bad options are refused before any particle is read', async (t) => {
  const particle = lone(center, 1);
  const unread = { ...particle, chunks: () => t.fail('particles were read') };
  const cases = [
    [{ pixels: 100.5 }, /`pixels` must be a whole number from 1 to 65536/],
    [{ pixels: 0 }, /`pixels` must be a whole number from 1 to 65536/],
    [{ exact: 'false' }, /`exact` must be true or false; got "false"/],
    [{ onWarning: true }, /must be a function/],
    [{ pixels: 60000 }, /needs 26.8 GiB.*The limit is/],
    [{ width: 1, pixelSize: 1e-9 }, /The limit is/],
    [{ width: 0 }, /`width` must be above zero/],
    [{ width: NaN }, /`width` must be a finite number/],
    [{ width: '4 Mpc' }, /`width`: .*units are not known/],
    [{ width: '4,2kpc' }, /mixes numbers/],
    [{ width: 1, pixels: 10, pixelSize: 1 }, /two of the three/],
    [{ xlim: [2, 1] }, /lower edge first/],
    [{ center: [1, 2] }, /`center` takes 3 values/],
    [{ normal: [0, 0, 0] }, /no direction/],
    [{ kernel: 'cubik' }, /Did you mean "cubic"/],
    [{ quantity: 'densty' }, /Did you mean "density"/],
    [{ widht: 3 }, /Did you mean "width"/],
    [{ threads: 0 }, /`threads`/],
    [{ periodic: true }, /needs a box/],
  ];
  for (const [options, message] of cases)
    await t.rejects(project(unread, options), usage(message), JSON.stringify(options));
  await t.rejects(cube(unread, { pixels: 1400 }), usage(/1400 × 1400 × 1400.*The limit is/));
  await t.rejects(project(lattice(2), { width: 1e4 }), usage(/copies of the periodic box/));
  await t.rejects(project(lone(center, 1e4, {}, { box: 1 }), { width: 1 }), usage(/periodic copies/));
  await t.rejects(project(particle, { center, width: 1e-12 }), usage(/support is over/));
});

t.test('a field that is not finite is refused with its count and first index', async (t) => {
  const columns = clumps(3000, 2);
  columns.heat[1234] = columns.heat[2999] = NaN;
  const options = { quantity: 'heat', pixels: 8, chunkSize: 500, threads: 2 };
  await t.rejects(
    project(Particles.from(columns), options),
    badInput(/heat is NaN or infinite for 2 particles.*index 1234/),
  );
  await t.resolves(project(Particles.from(columns), { ...options, select: 'heat > 0' }));
});

t.test('an empty frame warns, and says where the particles are', async (t) => {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const { values } = await project(lone([70, 80, 90], 1), { center, width: 10, pixels: 4, onWarning });
  t.equal(sum(values), 0);
  await project(lone(center, 1), { select: 'mass > 2', pixels: 4, onWarning });
  await project(lone([2, 1.2, 1], 0.2, {}, { box: 2 }), { center: [1, 0.5, 1], width: 0.1, onWarning });
  t.match(warnings, [/x 70 to 70, y 80 to 80, z 90 to 90/, /no particle with "mass > 2"/, /holds no particle/]);
});

t.test('progress rises to one, and an abort stops the job', async (t) => {
  const particles = Particles.from(clumps(5000, 3));
  const options = { center, width: 2, pixels: 64, chunkSize: 500 };
  const fractions = [];
  const finished = await project(particles, { ...options, onProgress: ({ fraction }) => fractions.push(fraction) });
  t.ok(fractions.length > 5 && fractions.every((fraction, i) => fraction >= (fractions[i - 1] ?? 0)));
  t.equal(fractions.at(-1), 1);
  for (const threads of [1, 2]) {
    const controller = new AbortController();
    let last;
    const onProgress = ({ fraction }) => (last = fraction) > 0.3 && controller.abort();
    await t.rejects(project(particles, { ...options, threads, onProgress, signal: controller.signal }), {
      name: 'AbortError',
    });
    t.ok(last < 0.7);
    t.same((await project(particles, { ...options, threads })).values, finished.values, 'the next job is unharmed');
  }
});

t.test('a temperature in a unit of energy is kT', async (t) => {
  const gas = Particles.from(
    { position: [0, 0, 0], mass: 1, support: 1, temperature: 1.160451812e7 },
    { units: { position: 'kpc', mass: 'Msun' } },
  );
  const map = await project(gas, { quantity: 'temperature', unit: 'keV', width: 1, pixels: 1 });
  t.equal(map.unit, 'keV');
  close(t, map.values, [1], { relative: 1e-8 });
});
