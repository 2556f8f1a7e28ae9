import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nest2ring, pixcoord2vec_ring, vec2pix_ring } from '@hscmap/healpix';
import t from 'tap';
import { Particles, sky, UsageError } from '../../dist/lib/index.js';
import { sphmap as command } from '../support/command.js';
import { needs, python, scratch } from '../support/environment.js';
import { close, seeded, sum } from '../support/numbers.js';

const AT_ORIGIN = { center: [0, 0, 0] };

const SHAPES = {
  cubic: (q) => (8 / Math.PI) * (q < 0.5 ? 1 - 6 * q * q * (1 - q) : 2 * (1 - q) * (1 - q) * (1 - q)),
  wendland2: (q) => (21 / (2 * Math.PI)) * (1 - q) * (1 - q) * (1 - q) * (1 - q) * (1 + 4 * q),
};

const pixelArea = (nside) => Math.PI / (3 * nside ** 2);
const pixelSide = (nside) => Math.sqrt(pixelArea(nside));
const towards = (theta, phi, r = 1) =>
  [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)].map((part) => r * part);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const lone = (position, support, kernel) => Particles.from({ position, mass: 1, support }, { kernel });
const l1 = (found, wanted) => sum(wanted.map((value, i) => Math.abs(found[i] - value))) / sum(wanted);

/** The sky of one particle of unit mass: Simpson's rule along rays that lie evenly in each pixel. */
function bruteForce(position, support, { nside, radius = [0, Infinity], perPixel = false, kernel = 'cubic' }) {
  const distance = Math.hypot(...position);
  const [shape, intervals] = [SHAPES[kernel], 20];
  function alongRay(direction) {
    const closest = dot(direction, position);
    const square = distance * distance - closest * closest;
    const chord = Math.sqrt(support * support - square);
    const from = Math.max(radius[0], closest - chord);
    const step = (Math.min(radius[1], closest + chord) - from) / intervals;
    let total = 0;
    for (let i = 0; step > 0 && i <= intervals; i++) {
      const r = from + i * step;
      const q = Math.min(1, Math.sqrt(Math.abs(square + (r - closest) * (r - closest))) / support);
      total += ((i % intervals === 0 ? 1 : i % 2 ? 4 : 2) * shape(q) * (perPixel ? r * r : 1) * step) / 3;
    }
    return total / support ** 3;
  }
  const angle = distance > support ? Math.asin(support / distance) : Math.PI;
  const least = Math.cos(Math.min(Math.PI, angle + 1.1 * pixelSide(nside)));
  const parts = Math.ceil((45 * pixelSide(nside)) / Math.min(1, support / distance));
  return Float64Array.from({ length: 12 * nside ** 2 }, (_, pixel) => {
    if (dot(pixcoord2vec_ring(nside, pixel, 0.5, 0.5), position) < least * distance) return 0;
    let total = 0;
    for (let i = 0.5; i < parts; i++) {
      for (let j = 0.5; j < parts; j++) total += alongRay(pixcoord2vec_ring(nside, pixel, i / parts, j / parts));
    }
    return (total / parts ** 2) * (perPixel ? pixelArea(nside) : 1);
  });
}

async function matchesBruteForce(t, position, support, options, name) {
  const wanted = bruteForce(position, support, options);
  const source = lone(position, support, options.kernel);
  for (const [exact, limit] of [
    [false, 0.005],
    [true, 0.001],
  ]) {
    const { values } = await sky(source, { ...AT_ORIGIN, ...options, exact });
    const error = l1(values, wanted);
    t.ok(error <= limit && values.every((value) => value >= 0), `${name}${exact ? ', exact' : ''}: L1 ${error}`);
  }
}

/** Particles of every size on the sky, some about the observer, with temperatures. */
function crowd(count) {
  const random = seeded(4);
  const column = (length, value) => Float64Array.from({ length }, value);
  return {
    position: column(3 * count, () => 2 * random() - 1),
    mass: column(count, () => 0.5 + random()),
    support: column(count, (_, i) => (i % 20 === 0 ? 0 : 10 ** (3 * random() - 3))),
    temperature: column(count, () => 1 + random()),
  };
}

t.test('a lone particle of any size matches brute force, at the poles and across longitude zero too', async (t) => {
  const places = {
    equator: [1.5, 0.4],
    'longitude zero': [1.1, -0.01],
    'corner of a cap': [0.84, 0.03],
    'seam of the south cap': [2.6, 1.6],
    'north pole': [0, 0],
    'near the south pole': [3.09, 4],
  };
  for (const [place, [theta, phi]] of Object.entries(places)) {
    for (const [nside, pixels, kernel] of [
      [1, 0.4, 'cubic'],
      [8, 0.7, 'wendland2'],
      [16, 2.8, 'cubic'],
      [16, 5.6, 'cubic'],
      [32, 16.3, 'cubic'],
    ]) {
      const support = pixels * pixelSide(nside);
      await matchesBruteForce(t, towards(theta, phi), support, { nside, kernel }, `${pixels} pixels, ${place}`);
    }
  }
  await matchesBruteForce(t, towards(1.9, 6.2), 0.7, { nside: 128, kernel: 'wendland2' }, 'three levels up');
});

t.test('an observer inside a particle sees it all round', async (t) => {
  for (const [distance, nside] of [
    [0.2, 2],
    [0.6, 32],
    [0.99, 32],
    [1.01, 4],
  ]) {
    await matchesBruteForce(t, towards(2, 1, 3 * distance), 3, { nside }, `${distance} supports away`);
  }
  // Half of the cubic spline's central column, 6 / π.
  for (const nside of [1, 64]) {
    const { values } = await sky(lone([0, 0, 0], 2), { ...AT_ORIGIN, nside });
    close(
      t,
      values,
      values.map(() => 3 / Math.PI / 4),
      { relative: 1e-5 },
      `at its centre, Nside ${nside}`,
    );
  }
});

t.test('the shell cuts through kernels, for columns and for amounts per pixel', async (t) => {
  for (const [distance, radius, perPixel] of [
    [3, [0, 3.1], false],
    [3, [3.5, 9], false],
    [3, [2.7, 2.72], true],
    [2, [0, 9], true],
    [0.5, [0.3, 0.8], false],
    [0.5, [0, 1], true],
  ]) {
    const name = `${radius} at ${distance}${perPixel ? ' per pixel' : ''}`;
    await matchesBruteForce(t, towards(1, 2, distance), 1, { nside: 32, radius, perPixel }, name);
  }
});

t.test('a small distant particle puts m / r² on the sky', async (t) => {
  const position = towards(0.7, 5, 40);
  for (const support of [0, 1e-9, 1e-4, 0.03, 1]) {
    const { values } = await sky(Particles.from({ position, mass: 3, support }), { ...AT_ORIGIN, nside: 128 });
    close(t, sum(values) * pixelArea(128), 3 / 40 ** 2, { relative: 1e-4 }, `support ${support}`);
    t.equal(values.indexOf(values.reduce((a, b) => Math.max(a, b))), vec2pix_ring(128, position));
  }
});

t.test('point masses fall in their own pixels, and a tiny particle on a corner is shared', async (t) => {
  const { position, mass } = crowd(2000);
  for (const nside of [1, 16]) {
    const wanted = new Float64Array(12 * nside ** 2);
    mass.forEach((value, i) => (wanted[vec2pix_ring(nside, [...position.subarray(3 * i, 3 * i + 3)])] += value));
    const points = Particles.from({ position, mass, support: 0 });
    close(t, (await sky(points, { ...AT_ORIGIN, nside, perPixel: true })).values, wanted, { relative: 1e-12 });
  }
  for (const support of [1e-3, 1e-6]) {
    const { values } = await sky(lone([0, 0, -1], support), { ...AT_ORIGIN, nside: 4, perPixel: true });
    close(t, values.slice(-4), [0.25, 0.25, 0.25, 0.25], { relative: 1e-6 }, `support ${support} on the south pole`);
  }
  // The pixels of a cap are mirror images across longitude zero. Pixels 4 and 11 meet there between rings 1 and 2.
  const theta = Math.acos(1 - 1.5 ** 2 / (3 * 4 ** 2));
  for (const support of [1e-3, 3e-7, 8e-8]) {
    const { values } = await sky(lone(towards(theta, 0), support), { ...AT_ORIGIN, nside: 4, perPixel: true });
    close(t, [values[4], values[11]], [0.5, 0.5], { relative: 1e-5 }, `support ${support} on the seam of a cap`);
  }
});

t.test('a uniform medium gives its density times the length of the rays', async (t) => {
  const lattice = (n, place) =>
    Array.from({ length: n ** 3 }, (_, i) => [i % n, Math.floor(i / n) % n, Math.floor(i / n / n)].map(place));
  // Each particle has the mass of the part of its cell that lies in the sphere. Smoothing the surface takes off 0.5%.
  const radius = 12;
  const points = lattice(26, (i) => i - 12.5);
  const mass = points.map((point) => 2 * Math.min(1, Math.max(0, radius + 0.5 - Math.hypot(...point))));
  const whole = await sky(Particles.from({ position: points.flat(), mass, support: 3 }), { ...AT_ORIGIN, nside: 32 });
  close(
    t,
    whole.values,
    whole.values.map(() => 2 * radius),
    { relative: 0.01 },
    'a sphere from its centre',
  );

  const box = Particles.from({ position: lattice(4, (i) => i).flat(), mass: 2, support: 3 }, { box: 4 });
  const shell = await sky(box, { center: [0.3, 1.1, 2], nside: 64, radius: '1.5,6' });
  close(
    t,
    shell.values,
    shell.values.map(() => 2 * 4.5),
    { relative: 0.002 },
    'a shell of periodic copies',
  );
  t.same(shell.provenance.view.radius, [1.5, 6]);
  t.match(shell.provenance.assumptions, { length: 1, 0: { message: /3 .*box/ } }, 'it says that the box repeats');

  const once = await sky(box, { center: [0.3, 1.1, 2], nside: 4, perPixel: true });
  close(t, sum(once.values), 128, { relative: 1e-12 }, 'without a radius the box is shown once');
  t.match(once.provenance.assumptions, [{ message: /shown once.*--radius/ }]);
});

t.test('amounts per pixel add up to the total, in one shell or in several', async (t) => {
  const columns = crowd(300);
  const massIn = async (radius) =>
    sum((await sky(Particles.from(columns), { ...AT_ORIGIN, nside: 128, perPixel: true, radius })).values);
  close(t, await massIn(undefined), sum(columns.mass), { relative: 1e-11 });
  const shells = [await massIn(0.5), await massIn([0.5, 0.9]), await massIn([0.9, 5])];
  close(t, sum(shells), sum(columns.mass), { relative: 1e-6 });
});

t.test('a column has the unit of a map, and an amount that of the particles', async (t) => {
  const units = { position: 'kpc', mass: 'Msun' };
  const source = Particles.from({ position: [0, 2, 0], mass: 8e6, support: 0.001 }, { units });
  const options = { ...AT_ORIGIN, nside: 2, radius: '1500 pc,1 Mpc' };
  const column = await sky(source, { ...options, unit: 'Msun/pc^2' });
  close(t, sum(column.values) * pixelArea(2), 2, { relative: 1e-6 });
  const amount = await sky(source, { ...options, perPixel: true });
  t.same([amount.quantity, amount.unit], ['mass', 'Msun']);
  close(t, sum(amount.values), 8e6, { relative: 1e-12 });
});

t.test('a mean is weighted along the rays, and is NaN where no support reaches', async (t) => {
  const [a, b, nside] = [towards(1.4, 0.1), towards(1.7, 6.1, 2), 64];
  const pair = Particles.from({ position: [...a, ...b], mass: [1, 3], support: [0.55, 0.3], temperature: [2, 7] });
  const { values, weights } = await sky(pair, { ...AT_ORIGIN, nside, quantity: 'temperature', keepWeights: true });
  const [near, far] = [bruteForce(a, 0.55, { nside }), bruteForce(b, 0.3, { nside })];
  const column = near.map((value, i) => value + 3 * far[i]);
  t.ok(l1(weights.values, column) < 0.005, 'the weights are the column');
  const bright = (_, i) => column[i] > 0.3;
  const wanted = near.map((value, i) => (2 * value + 21 * far[i]) / column[i]);
  close(t, values.filter(bright), wanted.filter(bright), { relative: 0.01 });
  const angles = values.map((_, i) => Math.acos(dot(pixcoord2vec_ring(nside, i, 0.5, 0.5), a)) / Math.asin(0.55));
  t.ok(
    values.every((value, i) => angles[i] > 0.97 || (value > 1.999 && value < 7.001)),
    'a value within the support',
  );
  t.ok(
    values.every((value, i) => angles[i] < 1.12 || Number.isNaN(value)),
    'none beyond it',
  );
});

t.test('NESTED holds the values of RING, and threads and chunks change no bit', async (t) => {
  const source = Particles.from(crowd(600));
  const bytesOf = (maps) => Buffer.concat(maps.map(({ values }) => Buffer.from(values.buffer)));
  for (const options of [{ nside: 1 }, { nside: 64, radius: [0.2, 1.2] }, { nside: 64, radius: 0.5, exact: true }]) {
    const make = (more) => sky(source, { ...AT_ORIGIN, quantity: ['density', 'temperature'], ...options, ...more });
    const ring = await make({ threads: 1 });
    t.ok(bytesOf(ring).equals(bytesOf(await make({ threads: 3, chunkSize: 97 }))), 'the same bytes');
    const nested = await make({ threads: 3, ordering: 'nested' });
    const same = ({ values }, map) =>
      values.every((value, pixel) => Object.is(value, ring[map].values[nest2ring(options.nside, pixel)]));
    t.ok(nested.every(same), 'the same pixels');
  }
});

t.test('a point mass at the observer is left out, with a warning', async (t) => {
  const source = Particles.from({ position: [1, 2, 3, 1, 2, 5], mass: 1, support: 0 });
  const warnings = [];
  const { values } = await sky(source, { center: [1, 2, 3], nside: 2, onWarning: (text) => warnings.push(text) });
  close(t, sum(values) * pixelArea(2), 1 / 4, { relative: 1e-12 });
  t.match(warnings, [/exactly at the observer/]);
});

t.test('an empty shell is reported', async (t) => {
  const warnings = [];
  await sky(lone([1, 0, 0], 0.1), { ...AT_ORIGIN, nside: 2, radius: [2, 3], onWarning: (text) => warnings.push(text) });
  t.match(warnings, [/is empty.*`radius`/]);
});

t.test('what cannot be done is refused, with the limit', async (t) => {
  const source = lone([1, 0, 0], 0.1);
  const refuses = (options, message, given = source) =>
    t.rejects(sky(given, options), { name: UsageError.name, message }, JSON.stringify(options).slice(0, 50));
  for (const nside of [0, 0.5, 3, 100, -4, 16384]) await refuses({ nside }, /power of two from 1 to 8192/);
  for (const radius of ['5,2', [1, 1], [-1, 2], 0]) await refuses({ radius }, /0 ≤ MIN < MAX/);
  await refuses({ ordering: 'spiral' }, /ring, nested/);
  await refuses({ width: 3 }, /no option "width"/);
  await refuses({}, /2D run/, Particles.from({ position: [1, 0, 0], mass: 1, support: 1 }, { dimensions: 2 }));
  const box = Particles.from({ position: [1, 0, 0], mass: 1, support: 1 }, { box: 2 });
  await refuses({ radius: 1000 }, /copies of the periodic box/, box);
  const { constrainedMemory } = process;
  t.teardown(() => (process.constrainedMemory = constrainedMemory));
  process.constrainedMemory = () => 2 ** 30;
  await refuses({ nside: 8192 }, /needs 8 GiB of memory, and the limit here is 0.8 GiB. Use `nside` 2048/);
});

t.test('healpy finds each particle in its direction', needs({ python: ['healpy'] }), async (t) => {
  const folder = scratch(t);
  const offsets = [
    [5, 0.2, 0.4],
    [-0.3, 4, 1],
    [0.5, -0.7, 3],
    [-2, -1, -2.5],
  ];
  const rows = offsets.map(([x, y, z], i) => `${x + 10},${y + 20},${z + 30},${i + 1},1e-5`);
  writeFileSync(join(folder, 'four.csv'), ['x,y,z,mass,support', ...rows, ''].join('\n'));
  const script = `
import healpy, json, sys
views = json.loads(sys.argv[1])
print(json.dumps([[float(healpy.read_map(path)[healpy.vec2pix(32, *v)]) for v in vectors] for path, vectors in views]))`;
  const views = [
    [[], offsets],
    [['--ordering', 'nested'], offsets],
    [['--axis', 'x'], offsets.map(([x, y, z]) => [y, z, x])],
  ].map(async ([flags, vectors], i) => {
    const path = join(folder, `${i}.fits`);
    const words = ['sky', join(folder, 'four.csv'), '--center', '10,20,30', '--nside', '32', '--per-pixel', ...flags];
    const run = await command(folder, ...words, '--code-units', '-o', path);
    t.equal(run.code, 0, run.stderr);
    return [path, vectors];
  });
  for (const masses of python(script, JSON.stringify(await Promise.all(views))))
    close(t, masses, [1, 2, 3, 4], { relative: 1e-12 });
});
