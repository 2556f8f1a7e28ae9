import t from 'tap';
import { columnOf, Particles, profile, radii } from '../../dist/lib/index.js';
import { close, seeded, sum } from '../support/numbers.js';

const units = { position: 'kpc', mass: 'Msun', velocity: 'km/s' };
const center = [0, 0, 0];
/** In kpc (km/s)² / M☉. */
const G = 4.30091727e-6;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Equal masses at the quantiles of a radius, so that there is no shot noise. `place` gets a radius and a direction. */
function model(count, mass, radiusAt, place = (r, n) => n.map((x) => r * x), options = {}) {
  const random = seeded(7);
  const position = Array.from({ length: count }, (_, i) => {
    const [z, phi] = [2 * random() - 1, GOLDEN_ANGLE * i];
    const across = Math.sqrt(1 - z * z);
    return place(radiusAt((i + 0.5) / count), [across * Math.cos(phi), across * Math.sin(phi), z], phi);
  });
  return Particles.from({ position: position.flat(), mass: mass / count }, { units, ...options });
}

const onAxis = (xs, columns = {}, options = {}) =>
  Particles.from({ position: xs.flatMap((x) => [x, 0, 0]), mass: 1, ...columns }, options);
const listOf = (table, name) => [...columnOf(table, name)];
const perBin = (table, value) => listOf(table, 'r_min').map((a, i) => value(a, columnOf(table, 'r_max')[i]));

const [MASS, SCALE] = [1e12, 2];
const plummerRadius = (share) => SCALE / Math.sqrt(share ** (-2 / 3) - 1);
const plummerMass = (r) => (MASS * r ** 3) / (r * r + SCALE ** 2) ** 1.5;
const plummerDensity = (a, b) => (plummerMass(b) - plummerMass(a)) / ((4 / 3) * Math.PI * (b ** 3 - a ** 3));
const plummer = model(1e5, MASS, plummerRadius);

t.test('a Plummer sphere has its density, enclosed mass and circular velocity', async (t) => {
  const quantity = ['density', 'enclosed_mass', 'circular_velocity'];
  const table = await profile(plummer, { center, quantity, radius: '500pc,20kpc', bins: 12, spacing: 'log' });
  t.same(
    table.columns.map(({ name, unit }) => `${name} ${unit}`),
    ['r_min kpc', 'r_max kpc', 'r kpc', 'density Msun/kpc^3', 'enclosed_mass Msun', 'circular_velocity km/s', 'count '],
  );
  close(
    t,
    listOf(table, 'r'),
    perBin(table, (a, b) => Math.sqrt(a * b)),
    { relative: 1e-13 },
  );
  close(t, listOf(table, 'density'), perBin(table, plummerDensity), { relative: 1e-3 });
  close(
    t,
    listOf(table, 'enclosed_mass'),
    perBin(table, (_, b) => plummerMass(b)),
    { relative: 1e-3 },
  );
  close(
    t,
    listOf(table, 'circular_velocity'),
    perBin(table, (_, b) => Math.sqrt((G * plummerMass(b)) / b)),
    { relative: 1e-3 },
  );
  t.notOk(
    table.provenance.assumptions.some(({ message }) => /estimat|kernel/.test(message)),
    'no supports are made',
  );
});

t.test('a Plummer sphere has its half-mass and overdensity radii', async (t) => {
  const { scalars } = await radii(plummer, {
    center,
    fraction: [0.5, 0.9],
    overdensity: '200c,200m,vir',
    hubble: 0.7,
    omegaMatter: 0.3,
  });
  close(t, [scalars.r_50.value, scalars.r_90.value], [0.5, 0.9].map(plummerRadius), { relative: 1e-4 });
  const critical = (3 * 0.07 ** 2) / (8 * Math.PI * G);
  for (const [name, times] of Object.entries({
    '200c': 200,
    '200m': 60,
    vir: 18 * Math.PI ** 2 - 82 * 0.7 - 39 * 0.49,
  })) {
    const wanted = Math.sqrt((MASS / ((4 / 3) * Math.PI * times * critical)) ** (2 / 3) - SCALE ** 2);
    close(
      t,
      [scalars[`r_${name}`].value, scalars[`mass_${name}`].value],
      [wanted, plummerMass(wanted)],
      { relative: 1e-5 },
      name,
    );
  }
  close(
    t,
    (await radii(plummer, { center, geometry: 'rings' })).scalars.r_50.value,
    SCALE,
    { relative: 0.01 },
    'projected',
  );
  const warnings = [];
  const empty = await radii(plummer, {
    center: [1e5, 0, 0],
    overdensity: '200c',
    hubble: 0.7,
    onWarning: (text) => warnings.push(text),
  });
  t.ok(Number.isNaN(empty.scalars.r_200c.value));
  t.match(warnings, [/r_200c is NaN/]);
});

t.test('a radius is that of the particle that completes the share, of any field', async (t) => {
  const xs = [4, 1, 1.0001, 0, 1.0002, 9];
  const few = onAxis(xs, { mass: 0.1, light: [0, 1, 1, 1, 1, 20] });
  const find = async (options) => (await radii(few, { center, ...options })).scalars;
  t.equal((await find({})).r_50.value, 1.0001);
  t.equal((await find({ fractionOf: 'light' })).r_50.value, 9);
  t.match(await find({ fractionOf: 'light', radius: 5, fraction: '0.25,0.5,1' }), {
    r_25: { value: 0 },
    r_50: { value: 1 },
    r_100: { value: 1.0002 },
    light_50: { value: 2 },
  });
});

t.test('a tilted exponential disc has its surface density and rotation in rings', async (t) => {
  const inside = (r) => 1 - (1 + r / 3) * Math.exp(-r / 3);
  const radiusAt = (share) => {
    let [low, high] = [0, 100];
    while (high - low > 1e-7) inside((low + high) / 2) < share ? (low = (low + high) / 2) : (high = (low + high) / 2);
    return low;
  };
  const tilt = ([x, y]) => [x, 0.6 * y, 0.8 * y];
  const count = 40000;
  const angles = Array.from({ length: count }, (_, i) => GOLDEN_ANGLE * i);
  const position = angles.flatMap((phi, i) =>
    tilt([Math.cos(phi), Math.sin(phi)].map((x) => x * radiusAt((i + 0.5) / count))),
  );
  const velocity = angles.flatMap((phi) => tilt([-200 * Math.sin(phi), 200 * Math.cos(phi)]));
  const disc = Particles.from({ position, velocity, mass: 1e10 / count }, { units });
  for (const view of [{ faceOn: true }, { normal: [0, -0.8, 0.6] }, { pole: [0, -0.8, 0.6] }]) {
    const options = { quantity: ['surface_density', 'v_phi'], unit: ['Msun/pc^2', 'km/s'], radius: 15, bins: 10 };
    const table = await profile(disc, { center, ...view, ...options });
    const wanted = perBin(table, (a, b) => (1e4 * (inside(b) - inside(a))) / (Math.PI * (b * b - a * a)));
    close(t, listOf(table, 'surface_density'), wanted, { relative: 2e-3 });
    close(
      t,
      listOf(table, 'v_phi'),
      wanted.map(() => 200),
      { relative: 1e-9 },
    );
  }
});

t.test('rings follow --axis, and --depth limits their height', async (t) => {
  const ring = Particles.from({ position: [0.5, 1, 0, 3, 1, 0], velocity: [0, 0, 7, 0, 0, 9], mass: 1 });
  const table = await profile(ring, { center, axis: 'x', depth: 2, edges: [0, 2], quantity: ['density', 'v_phi'] });
  t.same([listOf(table, 'density'), listOf(table, 'v_phi')], [[1 / (4 * Math.PI)], [7]]);
});

t.test('a squashed Plummer sphere is Plummer in ellipsoidal shells', async (t) => {
  const squashed = model(3e4, MASS, plummerRadius, (r, [x, y, z]) => [0.5 * r * z, r * x, 0.8 * r * y]);
  const table = await profile(squashed, { center, axis: 'x', axisRatios: '0.8,0.5', radius: [1, 6], bins: 5 });
  close(
    t,
    listOf(table, 'density'),
    perBin(table, (a, b) => plummerDensity(a, b) / 0.4),
    { relative: 2e-3 },
  );
  const measured = await profile(squashed, { center, geometry: 'ellipsoids', radius: [1, 6], bins: 5 });
  close(
    t,
    listOf(measured, 'density'),
    listOf(table, 'density'),
    { relative: 0.03 },
    'with the shape measured, within its shot noise',
  );
});

t.test('the masses of the bins add up to the total, for each spacing', async (t) => {
  for (const spacing of ['linear', 'log', 'equal-count']) {
    const table = await profile(plummer, { center, quantity: 'mass', spacing, bins: 40 });
    close(t, sum(columnOf(table, 'mass')), MASS, { relative: 1e-12 }, spacing);
    if (spacing === 'equal-count') t.same([...new Set(columnOf(table, 'count'))], [2500]);
  }
});

t.test('a particle on an edge counts once, and an empty bin is NaN for a mean and 0 for a sum', async (t) => {
  const line = onAxis([0.5, 1, 2, 2, 5, 6], { mass: [1, 2, 1, 3, 8, 16], f: [NaN, 1, 2, 6, 3, NaN] });
  const quantity = ['mass', 'enclosed_mass', 'f', 'f:dispersion', 'f:median', 'f:sum'];
  const table = await profile(line, { center, radius: [1, 5], bins: 4, quantity, errors: true, select: 'x > 0.7' });
  const wanted = {
    mass: [2, 4, 0, 8],
    mass_error: [2, Math.sqrt(10), 0, 8],
    f: [1, 5, NaN, 3],
    f_dispersion: [0, Math.sqrt(3), NaN, 0],
    f_median: [1, 5, NaN, 3],
    f_sum: [1, 8, 0, 3],
    count: [1, 2, 0, 1],
  };
  for (const [name, values] of Object.entries(wanted)) t.strictSame(listOf(table, name), values, name);
  close(t, columnOf(table, 'f_error')[1], Math.sqrt(3 / 0.6), { relative: 1e-14 });
  const all = await profile(line, {
    center,
    radius: [1, 5],
    bins: 4,
    quantity: ['enclosed_mass', 'f'],
    weight: 'none',
  });
  t.strictSame(
    [listOf(all, 'enclosed_mass'), listOf(all, 'f')],
    [
      [3, 7, 7, 15],
      [1, 4, NaN, 3],
    ],
  );
});

t.test('a field per volume is added up with the volumes of the particles', async (t) => {
  const gas = onAxis([1, 1], { mass: [2, 6], density: [1, 2] });
  const table = await profile(gas, { center, edges: [0, 2], quantity: ['density^2', 'density^2:sum', 'density:mean'] });
  close(
    t,
    table.columns.slice(3, 6).map(({ values }) => values[0]),
    [14 / ((32 / 3) * Math.PI), 14, 14 / 8],
    { relative: 1e-14 },
  );
});

t.test('a dispersion keeps its digits beside a large mean', async (t) => {
  const xs = Array.from({ length: 1000 }, () => 1);
  const table = await profile(onAxis(xs, { f: xs.map((_, i) => 1e10 + (i % 2 ? 1 : -1)) }), {
    center,
    edges: [0, 2],
    quantity: 'f:dispersion',
  });
  close(t, listOf(table, 'f_dispersion'), [1], { relative: 1e-6 });
});

t.test('results are the same for any chunk size and thread count', async (t) => {
  const options = {
    quantity: ['density', 'x', 'z:dispersion', 'y:p16'],
    select: 'z < 3',
    spacing: 'equal-count',
    fraction: 0.5,
    errors: true,
  };
  const small = model(9000, MASS, plummerRadius);
  t.strictSame(
    await profile(small, { ...options, chunkSize: 777, threads: 2 }),
    await profile(small, { ...options, threads: 1 }),
  );
});

t.test('shells wrap in a periodic box, and end at half of it', async (t) => {
  const boxed = Particles.from({ position: [9.5, 0, 0, 1, 9, 0, 5, 5, 5], mass: 1 }, { box: 10 });
  const warnings = [];
  const options = { center, bins: 5, onWarning: (text) => warnings.push(text) };
  const table = await profile(boxed, options);
  t.same([listOf(table, 'r_max'), listOf(table, 'count'), warnings], [[1, 2, 3, 4, 5], [1, 1, 0, 0, 0], []]);
  t.same(listOf(await profile(boxed, { ...options, radius: 10 }), 'count'), [2, 0, 0, 0, 1]);
  t.match(warnings, [/half the periodic box ends at 5/]);
});

t.test('the shells of a run in two dimensions are rings', async (t) => {
  const flat = onAxis([1], {}, { dimensions: 2, units });
  t.match((await profile(flat, { center, edges: [0, 2] })).columns[3], {
    unit: 'Msun/kpc^2',
    values: [1 / (4 * Math.PI)],
  });
  await t.rejects(profile(flat, { quantity: 'circular_velocity' }), /three dimensions/);
  await t.rejects(profile(flat, { geometry: 'rings', axis: 'x' }), /Look along z/);
});

t.test('radii are in the unit that was typed, or in one that suits', async (t) => {
  const cluster = onAxis([0.01, 0.02], {}, { units: { ...units, position: 'Mpc' } });
  const last = async (options) => {
    const { unit, values } = (await profile(cluster, { center, ...options })).columns[1];
    return `${values.at(-1)} ${unit}`;
  };
  const choices = [
    {},
    { radius: 3 },
    { radius: '0,30000pc' },
    { radius: '30kpc', radiusUnit: 'Mpc' },
    { codeUnits: true },
  ];
  t.same(await Promise.all(choices.map(last)), ['20 kpc', '3 Mpc', '30000 pc', '0.03 Mpc', '0.02 code_length']);
});

t.test('bad input is refused with its flag', async (t) => {
  const line = onAxis([1, 2, 3], { f: [1, NaN, 3], w: [1, -5, 1] }, { units });
  for (const [options, message] of [
    [{ bins: 0 }, /`bins` must be/],
    [{ bins: 1e9 }, /`bins` must be/],
    [{ bin: 5 }, /no option "bin"/],
    [{ radius: '5,1' }, /`radius` is MIN,MAX/],
    [{ radius: '0,5', spacing: 'log' }, /cannot begin at 0/],
    [{ radius: '3 km/s' }, /`radius`/],
    [{ edges: '0,1', bins: 3 }, /`edges` and `bins`/],
    [{ spacing: 'equal-count', bins: 4 }, /but 3 lie in the range/],
    [{ quantity: 'f:medain' }, /median/],
    [{ quantity: ['mass', 'mass'] }, /twice/],
    [{ quantity: 'f' }, /f is NaN or infinite for 1 particle/],
    [{ quantity: 'f:p84' }, /f is NaN or infinite/],
    [{ quantity: 'x', weight: 'w' }, /"w" is -5/],
    [{ quantity: 'metallicity' }, /metallicity/],
    [{ unit: 'K' }, /convert/],
    [{ quantity: 'surface_density', geometry: 'shells' }, /`geometry` rings/],
    [{ geometry: 'shells', depth: 1 }, /`depth`/],
    [{ axisRatios: '1,0' }, /`axisRatios`/],
    [{ fraction: 50 }, /`fraction` must be above 0/],
    [{ fractionOf: 'w' }, /negative/],
    [{ overdensity: '200' }, /200c/],
    [{ overdensity: '200c' }, /`hubble`/],
    [{ select: 'x > 9' }, /Too few particles/],
  ]) {
    await t.rejects(
      profile(line, { center, ...options }),
      { name: /UsageError|InputError/, message },
      JSON.stringify(options),
    );
  }
  // `Particles.from` would refuse this position; a file may hold it.
  const { count, columns, simulation } = onAxis([1]);
  const chunks = async function* () {
    yield { start: 0, count, columns: { position: Float64Array.of(Infinity, 0, 0), mass: Float64Array.of(1) } };
  };
  await t.rejects(
    profile({ count, columns, simulation, chunks }, { center, radius: 2 }),
    /position is NaN or infinite/,
  );
  await t.rejects(profile(onAxis([1]), { quantity: 'circular_velocity' }), /`lengthUnit`/);
  await t.rejects(profile(line, { signal: AbortSignal.abort() }), { name: 'AbortError' });
});
