import t from 'tap';
import { interpolate, Interpolator, NeighbourTree, Particles, pointGrid } from '../../dist/lib/index.js';
import { KERNEL_NAMES, KERNELS } from '../../dist/threads/kernels.js';
import { close, seeded, sum } from '../support/numbers.js';

const usage = (message) => ({ name: 'UsageError', message });
const badInput = (message) => ({ name: 'InputError', message });
const triples = (flat) => Array.from({ length: flat.length / 3 }, (_, i) => [...flat.slice(3 * i, 3 * i + 3)]);
const repeated = (values, times) => Array.from({ length: times }, () => values).flat();

function scatter(count, seed, min = -1, max = 1) {
  const random = seeded(seed);
  return Float64Array.from({ length: count }, () => min + (max - min) * random());
}

/** Random particles in a cube of side 2 about the origin. `fields` are functions of x, y and z. */
function cloud(count, fields = {}, supports = [0.3, 0.5]) {
  const position = scatter(3 * count, 1);
  const values = Object.entries(fields).map(([name, f]) => [name, triples(position).flatMap((p) => f(...p))]);
  return {
    position,
    mass: scatter(count, 2, 1, 2),
    support: scatter(count, 3, ...supports),
    ...Object.fromEntries(values),
  };
}

/** Every particle's kernel at a point, with its periodic images. */
function kernelsAt(point, { position, support }, { kernel = 'cubic', dimensions = 3, period, fixed, column }) {
  const { shape, norm2D, norm3D } = KERNELS[kernel];
  const shifts = (axis) =>
    period && axis < (column ? 2 : dimensions) ? [-3, -2, -1, 0, 1, 2, 3].map((n) => n * period) : [0];
  return triples(position).map((p, j) => {
    const H = fixed ?? support[j];
    let total = 0;
    for (const x of shifts(0)) {
      for (const y of shifts(1)) {
        for (const z of shifts(2)) {
          const depth = column || dimensions === 2 ? 0 : p[2] + z - point[2];
          const q = Math.hypot(p[0] + x - point[0], p[1] + y - point[1], depth) / H;
          if (q >= 1) continue;
          if (!column) total += ((dimensions === 2 ? norm2D : norm3D) * shape(q)) / H ** dimensions;
          else
            for (let k = 0.5; k < 200; k++)
              total += (norm3D * shape(Math.min(1, Math.hypot(q, k / 200)))) / 100 / H ** 2;
        }
      }
    }
    return total;
  });
}

function bruteForce(points, columns, method) {
  const results = triples(points).map((point) => {
    const weights = kernelsAt(point, columns, { ...method, fixed: method.supportAt?.(point) }).map(
      (w, j) => w * columns.mass[j],
    );
    return [sum(weights), sum(weights.map((w, j) => w * columns.A[j])) / sum(weights)];
  });
  return [0, 1].map((i) => results.map((pair) => pair[i]));
}

async function matches(t, columns, setup, options, method, points = scatter(45, 4, -0.8, 0.8)) {
  const found = await interpolate(Particles.from(columns, setup), points, { quantity: ['density', 'A'], ...options });
  const [density, mean] = bruteForce(points, columns, method);
  close(t, found[0].values, density, { relative: 1e-5 }, `density, ${JSON.stringify(method)}`);
  close(t, found[1].values, mean, { absolute: 1e-5 }, 'mean');
}

const WAVY = { A: (x, y, z) => Math.sin(3 * x) + y * z };
const BOX = { min: [-1, -1, -1], size: [2, 2, 2] };

t.test('sums and means equal brute force for every kernel: in 3D, in columns and in 2D', async (t) => {
  const columns = cloud(400, WAVY, [0.5, 0.7]);
  for (const kernel of KERNEL_NAMES) {
    await matches(t, columns, { kernel }, {}, { kernel });
    await matches(t, columns, { kernel }, { column: true }, { kernel, column: true });
    await matches(t, columns, { kernel, dimensions: 2 }, {}, { kernel, dimensions: 2 });
  }
});

t.test('a periodic box counts every image, for supports above its side and points outside it', async (t) => {
  const [columns, points] = [cloud(30, WAVY, [0.8, 2.5]), scatter(12, 5, -2.5, 2.5)];
  await matches(t, columns, { box: BOX }, {}, { period: 2 }, points);
  await matches(t, columns, { box: BOX }, { column: true }, { period: 2, column: true }, points);
  await matches(t, columns, { box: BOX, dimensions: 2 }, {}, { period: 2, dimensions: 2 }, points);
});

t.test('the support may be the mean of all, or that of the closest particle', async (t) => {
  const columns = cloud(400, WAVY, [0.5, 0.9]);
  await matches(t, columns, {}, { smoothing: 'mean' }, { supportAt: () => sum(columns.support) / 400 });
  for (const column of [false, true]) {
    const supportAt = ([x, y, z]) => {
      const distances = triples(columns.position).map((p) => Math.hypot(p[0] - x, p[1] - y, column ? 0 : p[2] - z));
      return columns.support[distances.indexOf(Math.min(...distances))];
    };
    await matches(t, columns, {}, { smoothing: 'closest', column }, { supportAt, column });
  }
});

t.test('a constant has no gradient, and rigid rotation has curl 2Ω and no divergence', async (t) => {
  const fields = {
    constant: () => 0.1,
    density: () => 3.3,
    linear: (x, y, z) => 5 + x - 2 * y + 3 * z,
    velocity: (x, y, z) => [7 + 2 * z - 3 * y, 3 * x - z, y - 2 * x],
  };
  const quantity = [
    ...['constant', 'density', 'linear'].map((quantity) => ({ quantity, derivative: 'gradient' })),
    ...['curl', 'divergence'].map((derivative) => ({ quantity: 'velocity', derivative })),
  ];
  const [columns, points] = [cloud(3000, fields), scatter(150, 6)];
  for (const [i, kernel] of KERNEL_NAMES.entries()) {
    const smoothing = ['own', 'mean', 'closest'][i % 3];
    const found = await interpolate(Particles.from(columns, { kernel }), points, { quantity, smoothing });
    t.ok(
      [...found[0].values, ...found[1].values].every((value) => value === 0),
      kernel,
    );
    close(t, found[2].values, repeated([1, -2, 3], 50), { absolute: 1e-10 });
    close(t, found[3].values, repeated([2, 4, 6], 50), { absolute: 1e-10 });
    close(t, found[4].values, repeated([0], 50), { absolute: 1e-10 });
  }
  const atParticles = ['vorticity', 'vorticity_y', 'velocity_divergence', 'velocity_curl'];
  const found = await interpolate(Particles.from(columns), [0.1, 0.2, 0.3], { quantity: atParticles, chunkSize: 700 });
  close(
    t,
    found.flatMap(({ values }) => [...values]),
    [Math.hypot(2, 4, 6), 4, 0, 2, 4, 6],
    { absolute: 1e-10 },
  );
});

t.test('a sheet of particles has its gradient within the sheet, however it is tilted', async (t) => {
  const columns = cloud(500);
  const flat = triples(columns.position);
  const sheet = {
    ...columns,
    position: flat.flatMap(([u, v]) => [u, 0.6 * v, 0.8 * v]),
    A: flat.map(([u, v]) => u + 5 * v),
  };
  const { values } = await interpolate(Particles.from(sheet), [0.1, 0, 0.05], {
    quantity: 'A',
    derivative: 'gradient',
  });
  close(t, values, [1, 3, 4], { absolute: 1e-8 });
});

t.test('the plain estimator is the slope of the mean, and a column has the slope of its sum', async (t) => {
  const [columns, step] = [cloud(400, WAVY, [0.5, 0.7]), 1e-4];
  const particles = Particles.from(columns, { kernel: 'wendland2' });
  const slopeOf = (which, method) =>
    [0, 1, 2].map((axis) => {
      const points = [step, -step].flatMap((shift) => [0.1, 0.2, 0.3].map((x, i) => x + (i === axis ? shift : 0)));
      const [ahead, behind] = bruteForce(points, columns, { kernel: 'wendland2', ...method })[which];
      return (ahead - behind) / (2 * step);
    });
  const at = async (options) =>
    (await interpolate(particles, [0.1, 0.2, 0.3], { derivative: 'gradient', ...options })).values;
  close(t, await at({ quantity: 'A', estimator: 'plain' }), slopeOf(1), { relative: 1e-4 });
  close(t, await at({ weight: 'none', quantity: 'mass' }), slopeOf(0), { relative: 1e-4 });
  close(t, await at({ column: true }), slopeOf(0, { column: true }), { relative: 1e-4 });
});

t.test('without neighbours a mean is NaN and a density zero; a fit needs four', async (t) => {
  const lone = Particles.from({ position: [0, 0, 0], mass: 1, support: 1, density: 2, A: 3 });
  const quantity = ['density', 'A'].flatMap((quantity) => [quantity, { quantity, derivative: 'gradient' }]);
  const [density, slope, mean, meanSlope] = await interpolate(lone, [5, 0, 0, 0.5, 0, 0], { quantity });
  t.same([density.values[0], ...slope.values], [0, 0, 0, 0, NaN, NaN, NaN]);
  t.same([...mean.values, ...meanSlope.values], [NaN, 3, ...repeated([NaN], 6)]);
  t.same([...mean.neighbours], [0, 1]);
  const warnings = [];
  await interpolate(lone, [0, 0, 0], {
    select: 'A > 5',
    smoothing: 'closest',
    onWarning: (text) => warnings.push(text),
  });
  t.match(warnings, [/No particle reaches any of the points/]);
  t.equal((await interpolate(lone, [])).values.length, 0);
  const point = Particles.from({ position: [0, 0, 0, 0, 0, 0], mass: 1, support: [0, 1] });
  t.match((await interpolate(point, [0, 0, 0])).provenance.assumptions, [{ topic: 'point-masses' }]);
});

t.test('a value has the same bits for any threads, chunks and company', async (t) => {
  const particles = Particles.from(cloud(20000, WAVY, [0.01, 0.2]), { box: BOX });
  const quantity = ['density', 'A', { quantity: 'A', derivative: 'gradient' }];
  const points = scatter(3 * 2000, 7);
  const one = await interpolate(particles, points, { quantity, threads: 1 });
  const three = await interpolate(particles, points, { quantity, threads: 3, chunkSize: 999 });
  const few = await interpolate(particles, points.subarray(0, 30), { quantity });
  const bytes = (values) => Buffer.from(values.map((value) => value || 0).buffer);
  one.forEach(({ values }, i) => {
    t.ok(bytes(values).equals(bytes(three[i].values)));
    t.ok(bytes(values.subarray(0, few[i].values.length)).equals(bytes(few[i].values)));
  });
});

t.test('points and vectors follow the centre and the view, in a periodic box too', async (t) => {
  const columns = cloud(3000, { ...WAVY, velocity: (x, y) => [-y, x, 2 * x] });
  const quantity = ['A', 'velocity', { quantity: 'velocity', derivative: 'curl' }];
  for (const setup of [{}, { box: BOX }]) {
    for (const view of [{ normal: [1, 2, 2] }, { axis: 'y' }]) {
      const particles = Particles.from(columns, setup);
      const seen = await interpolate(particles, [0.1, 0.2, -0.1], { quantity, center: [0.8, 0, 0.1], ...view });
      const { right, up, normal, center } = seen[0].provenance.view;
      const inFile = center.map((x, axis) => x + 0.1 * right[axis] + 0.2 * up[axis] - 0.1 * normal[axis]);
      const [mean, ...vectors] = await interpolate(particles, inFile, { quantity });
      close(t, seen[0].values, mean.values, { absolute: 1e-12 });
      vectors.forEach(({ values }, i) => {
        const turned = [right, up, normal].map((direction) => sum(direction.map((x, axis) => x * values[axis])));
        close(t, seen[i + 1].values, turned, { absolute: 1e-11 });
      });
    }
  }
});

t.test('grids have the stated points, with the first axis fastest', async (t) => {
  const polar = pointGrid('polar', { radius: '1au,100au', bins: '3,4', spacing: 'log' });
  t.match(polar.axes, [
    { name: 'phi', unit: 'rad' },
    { name: 'R', unit: 'au' },
  ]);
  close(
    t,
    polar.axes.flatMap(({ values }) => [...values]),
    [0, 0.5, 1, 1.5].map((x) => x * Math.PI).concat(1, 10, 100),
    { relative: 1e-15 },
  );
  close(t, pointGrid('polar', { radius: 1, phi: '0,90deg', bins: 2 }).axes[0].values, [0, Math.PI / 2], {
    relative: 1e-15,
  });

  const particles = Particles.from(cloud(3000, { A: (x, y, z) => x * x + y * z }));
  const listed = async (where) => (await interpolate(particles, where, { quantity: 'A' })).values;
  const box = pointGrid('cartesian', { x: [0, 0.5], y: [0.1, 0.2], z: 0.3, bins: 2 });
  t.same(await listed(box), await listed([0, 0.1, 0.3, 0.5, 0.1, 0.3, 0, 0.2, 0.3, 0.5, 0.2, 0.3]));
  const round = await listed(pointGrid('cylindrical', { radius: [0.25, 0.5], z: [0, 0.1], bins: [2, 4, 2] }));
  close(t, [round[1], round[6], round[15]], await listed([0, 0.25, 0, -0.5, 0, 0, 0, -0.5, 0.1]), { absolute: 1e-14 });
  t.equal(round[5], (await listed({ points: [0.5, Math.PI / 2, 0], coordinates: 'cylindrical' }))[0]);

  const tree = await NeighbourTree.build(Float64Array.of(2, 0, 1, 0, 2, 1));
  const query = Float64Array.of(2, Math.PI / 2, 1);
  t.same([...(await tree.nearest(query, 1, { coordinates: 'cylindrical' })).indices], [1]);
  t.same([...(await tree.within(query, 1e-9, { coordinates: 'cylindrical' })).indices], [1]);
});

t.test('an edge-on grid averages a ring by mass, with vectors along R, φ and z', async (t) => {
  const particles = Particles.from(cloud(3000, { ...WAVY, velocity: (x, y) => [x - 2 * y, y + 2 * x, 0] }));
  const quantity = [
    'density',
    'A',
    { quantity: 'A', statistic: 'dispersion' },
    'A^2',
    { quantity: 'vx', derivative: 'gradient' },
  ];
  const [ring, points] = await Promise.all(
    [
      pointGrid('edge-on', { radius: 0.5, z: 0.2, azimuths: 8 }),
      pointGrid('cylindrical', { radius: 0.5, z: 0.2, bins: 8 }),
    ].map((grid) => interpolate(particles, grid, { quantity })),
  );
  const [density, mean, , square] = points.map(({ values }) => values);
  const byMass = (values) => sum(values.map((value, i) => value * density[i])) / sum(density);
  const expected = [sum(density) / 8, byMass(mean), Math.sqrt(byMass(square) - byMass(mean) ** 2)];
  close(
    t,
    ring.slice(0, 3).map(({ values }) => values[0]),
    expected,
    { relative: 1e-12 },
  );
  t.same(points[4].components, ['R', 'phi', 'z']);
  close(t, points[4].values.subarray(6, 9), [-2, -1, 0], { absolute: 1e-10 }, 'at φ = 90°');
});

t.test('a warped disc gives back its Σ ∝ 1/R, its mid-plane, its thickness and its central density', async (t) => {
  const [count, random, thickness] = [60000, seeded(8), 2];
  const position = Array.from({ length: count }, () => {
    const [R, phi] = [10 + 90 * random(), 2 * Math.PI * random()];
    const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    return [R * Math.cos(phi), R * Math.sin(phi), 0.1 * R * Math.sin(phi) + thickness * normal];
  }).flat();
  const disc = Particles.from({ position, mass: 1 / count, support: 3 }, { units: { position: 'au', mass: 'Msun' } });
  const [interpolator, grid] = [
    new Interpolator(disc, { onWarning() {} }),
    pointGrid('polar', { radius: '30au,60au', bins: [2, 64] }),
  ];
  const [sigma, height, spread] = await interpolator.at(grid, {
    column: true,
    quantity: [{ quantity: 'density', unit: 'Msun/au^2' }, 'height', { quantity: 'height', statistic: 'dispersion' }],
  });
  const middle = await interpolator.at(grid, { surface: height, unit: 'Msun/au^3' });
  // Each ring holds about 2000 particles in the columns, and half as many in the mid-plane; the bounds are 3σ.
  for (const [i, R] of [30, 60].entries()) {
    const mean = ({ values }, weight = () => 1) =>
      sum(values.subarray(64 * i, 64 * i + 64).map((x, j) => x * weight(j))) / 64;
    const expected = 1 / (2 * Math.PI * 90 * R);
    close(t, mean(sigma), expected, { relative: 0.07 });
    close(
      t,
      mean(height, (j) => 2 * Math.sin((2 * Math.PI * j) / 64)),
      0.1 * R,
      { absolute: 0.2 },
    );
    close(t, mean(spread), thickness, { relative: 0.07 });
    close(t, mean(middle), expected / Math.sqrt(2 * Math.PI * (thickness ** 2 + 0.075 * 9)), { relative: 0.1 });
  }
  const slope = await interpolator.at(grid, { column: true, derivative: 'gradient' });
  t.same([height.unit, slope.unit, slope.axes[1].unit], ['au', 'g/cm^2/au', 'au']);
  const off = await interpolator.at([30, 0, 0], {
    quantity: ['density', 'height'],
    surface: { values: Float64Array.of(NaN), unit: 'au' },
  });
  t.same(
    off.map(({ values }) => values[0]),
    [0, NaN],
  );
});

t.test('bad input is refused by name', async (t) => {
  const columns = cloud(50, { ...WAVY, velocity: (x, y, z) => [x, y, z] });
  const particles = Particles.from(columns);
  const refuses = (where, options, error) => t.rejects(interpolate(particles, where, options), error);
  const here = [0, 0, 0];
  await refuses([0, 0], {}, usage(/3 for each; got 2 numbers/));
  await refuses(undefined, {}, usage(/coordinates of points/));
  await refuses([0, NaN, 0], {}, badInput(/NaN.*index 0/));
  await refuses({ points: [-1, 0, 0], coordinates: 'cylindrical' }, {}, badInput(/R is -1 at index 0/));
  await refuses({ kind: 'polar', axes: [] }, {}, usage(/has the axes phi, R/));
  await refuses(pointGrid('cartesian', { x: [0, 1], y: [0, 1], bins: 1e5 }), {}, usage(/too many/));
  await refuses(here, { smoothing: 'nearest' }, usage(/own, mean, closest/));
  await refuses(here, { derivatve: 'curl' }, usage(/derivative/));
  await refuses(here, { quantity: 'A', derivative: 'curl' }, usage(/not a vector/));
  await refuses(here, { quantity: 'velocity', derivative: 'gradient' }, usage(/name one component/));
  await refuses(here, { statistic: 'dispersion' }, usage(/summed/));
  await refuses(here, { quantity: 'ln(A)' }, badInput(/ln\(A\) is NaN/));
  await refuses(here, { quantity: 'vx', weight: 'A' }, badInput(/weight A is negative/));
  await refuses(here, { quantity: 'magnetic_divergence' }, badInput(/needs magnetic_field/));
  await refuses(here, { surface: { values: new Float64Array(2), unit: '' } }, badInput(/each of the 1 points/));
  await refuses(here, { signal: AbortSignal.abort() }, { name: 'AbortError' });
  t.throws(() => pointGrid('polar', {}), usage(/needs `radius`/));
  t.throws(() => pointGrid('polar', { radius: [0, 1], spacing: 'log' }), usage(/above zero/));
  t.throws(() => pointGrid('polar', { radius: '1,2au' }), usage(/all with a unit/));
  t.throws(() => pointGrid('polar', { radius: [1, 2], bins: [2, 3, 4] }), usage(/radius, phi/));
});

t.test('points that keep only the particles which reach them get the bits of a tree of all', async (t) => {
  const arrays = cloud(3000, { heat: (x, y, z) => [x + y * z] }, [0.02, 0.3]);
  arrays.support[7] = 2.5;
  const { position, mass, heat } = arrays;
  const places = [
    [0.9, -0.95, 0.1, 0.93, -0.9, 0.12],
    pointGrid('polar', { radius: [0.5, 0.6], bins: [2, 7] }),
    pointGrid('edge-on', { radius: [0.1, 0.2], z: [-0.1, 0.1], bins: 2, azimuths: 5 }),
  ];
  const scenes = [
    [arrays, undefined, { euler: [20, 30, 40] }],
    [arrays, { min: [-1, -1, -1], size: [2, 2, 2] }, { normal: [1, 2, 3] }],
    [
      { position, mass, heat },
      { min: [-1, -1, -1], size: [2, 2, 2] },
      { neighbours: 4, axis: 'x' },
    ],
  ];
  for (const [n, [columns, box, view]] of scenes.entries()) {
    const make = () => Particles.from(columns, { box });
    const scene = { ...view, center: [0.1, 0, -0.2], threads: 1, onWarning() {} };
    const whole = new Interpolator(make(), scene);
    await whole.at([0, 0, 0], { smoothing: 'closest' });
    const stepwise = new Interpolator(make(), scene);
    for (const [i, where] of places.entries()) {
      for (const method of [{}, { column: true }, { smoothing: 'mean' }]) {
        const options = { quantity: ['density', 'heat', { quantity: 'heat', derivative: 'gradient' }], ...method };
        const valuesOf = (results) => results.map(({ values, neighbours }) => [[...values], [...neighbours]].join());
        const expected = valuesOf(await whole.at(where, options));
        const title = `scene ${n}, points ${i}, ${JSON.stringify(method)}`;
        t.strictSame(valuesOf(await interpolate(make(), where, { ...scene, ...options })), expected, title);
        t.strictSame(valuesOf(await stepwise.at(where, options)), expected, `${title}, after other points`);
      }
    }
  }
});

t.test('a particle that reaches no point is not kept', async (t) => {
  const source = Particles.from({ position: [0, 0, 0, 50, 0, 0], mass: 1, support: 1, heat: [3, NaN] });
  close(t, (await interpolate(source, [0.1, 0, 0], { quantity: 'heat' })).values, [3], { relative: 1e-15 });
  await t.rejects(interpolate(source, [50, 0, 0], { quantity: 'heat' }), badInput(/heat is NaN/));
});
