import t from 'tap';
import { observe, Particles, ppv, project } from '../../dist/lib/index.js';
import { bytesOf, lone, massOf, peakOf } from '../support/grids.js';
import { axis, gridMap, PROVENANCE, skyMap } from '../support/maps.js';
import { close, seeded, sum } from '../support/numbers.js';

const FWHM = Math.sqrt(8 * Math.log(2));
const quiet = { onWarning: () => {} };

/** Pixels of 1 kpc, unless their `height` is given. */
function image(nx, ny, value, { wraps, height = 1, ...more } = {}) {
  const provenance = { ...PROVENANCE, view: { ...PROVENANCE.view, ...(wraps && { wraps }) } };
  return gridMap([axis('x', nx, 0, nx), axis('y', ny, 0, ny * height)], { provenance, ...more }, value);
}

const point = (n, more) => image(n, n, (i, j) => Number(i === n >> 1 && j === n >> 1), more);

const beamOf = (major, minor = major, angle = 0) => [`${major * FWHM} kpc`, `${minor * FWHM} kpc`, angle];

/** The sum over all pairs of pixels, for a beam of these sigmas whose major axis points `angle` east of north. */
function directly({ values, axes: [{ pixels: nx }, { pixels: ny }] }, [major, minor, angle], wraps = []) {
  const [sine, cosine] = [Math.sin((angle * Math.PI) / 180), Math.cos((angle * Math.PI) / 180)];
  const [copiesX, copiesY] = [0, 1].map((i) => (wraps[i] ? [-4, -3, -2, -1, 0, 1, 2, 3, 4] : [0]));
  const weights = Float64Array.from({ length: 4 * nx * ny }, (_, n) => {
    let weight = 0;
    for (const east of copiesX.map((copy) => nx - (n % (2 * nx)) + copy * nx)) {
      for (const north of copiesY.map((copy) => Math.floor(n / (2 * nx)) - ny + copy * ny)) {
        const [along, across] = [east * sine + north * cosine, east * cosine - north * sine];
        weight += Math.exp(-((along / major) ** 2 + (across / minor) ** 2) / 2) / (2 * Math.PI * major * minor);
      }
    }
    return weight;
  });
  return values.map((_, to) => {
    let total = 0;
    for (let from = 0; from < values.length; from++) {
      const [dx, dy] = [(to % nx) - (from % nx), Math.floor(to / nx) - Math.floor(from / nx)];
      total += values[from] * weights[(dy + ny) * 2 * nx + dx + nx];
    }
    return total;
  });
}

/** The second moments xx, xy and yy about the middle pixel, in kpc². */
function momentsOf({ values, axes }) {
  const n = axes[0].pixels;
  const offset = (i, a) => ((a ? Math.floor(i / n) : i % n) - (n >> 1)) * (axes[a].max / n);
  return ['00', '01', '11'].map(([a, b]) => sum(values.map((value, i) => value * offset(i, +a) * offset(i, +b))));
}

t.test('a beam equals the direct sum, with open and periodic edges of any length', async (t) => {
  const random = seeded(3);
  const cases = [
    [150, 23, [2, 1.5, 30]],
    [37, 41, [9, 4, -70]],
    [150, 23, [2, 1.5, 120], [true, true]],
    [32, 64, [6, 3, 45], [true, true]],
    [30, 21, [8, 8, 0], [true, false]],
    [40, 1, [3, 3, 0]],
  ];
  for (const [nx, ny, beam, wraps] of cases) {
    const map = image(nx, ny, () => random() - 0.3, { wraps });
    const before = map.values.slice();
    const seen = await observe(map, { beam: beamOf(...beam), ...quiet });
    close(t, seen.values, directly(map, beam, wraps), { absolute: 1e-10 }, `${nx} × ${ny}, wrapping ${wraps}`);
    t.strictSame(map.values, before, 'the input is untouched');
  }
});

t.test('a beam keeps the flux and has its own second moments, even below a pixel', async (t) => {
  const beams = [[0.01], [0.2], [0.45], [0.8], [1.3], [4], [0.5, 0.3, 30], [1, 0.5, 60], [4, 0.6, 135], [3, 0.05, 90]];
  for (const [major, minor = major, angle = 0] of beams) {
    const seen = await observe(point(81), { beam: beamOf(major, minor, angle), ...quiet });
    const [x, y] = [-Math.sin((angle * Math.PI) / 180), Math.cos((angle * Math.PI) / 180)];
    const [a, b] = [major ** 2, minor ** 2];
    close(t, sum(seen.values), 1, { relative: 1e-9 }, `flux at ${major}`);
    close(t, momentsOf(seen), [a * x * x + b * y * y, (a - b) * x * y, a * y * y + b * x * x], { absolute: 1e-6 });
    t.ok(seen.values.every((value) => value >= 0));
  }
  const tall = await observe(point(81, { height: 4 }), { beam: beamOf(2), ...quiet });
  close(t, momentsOf(tall), [4, 0, 4], { absolute: 1e-6 }, 'pixels need not be square');
  for (const beam of [beamOf(5, 1e-6, 20), beamOf(1e-9), beamOf(0.3, 1e-4, 80)]) {
    close(t, sum((await observe(point(81), { beam, ...quiet })).values), 1, { relative: 1e-9 }, `flux at ${beam}`);
  }
});

t.test('the major axis turns from up towards the left', async (t) => {
  const { values } = await observe(point(41), { beam: beamOf(4, 1.5, 45) });
  t.ok(values[24 * 41 + 16] > 100 * values[24 * 41 + 24]);
});

t.test('faint pixels beside a source 1e20 times brighter keep their values', async (t) => {
  const map = image(90, 90, (i, j) => (i === 20 && j === 20 ? 1e20 : 1), { wraps: [true, true] });
  const { values } = await observe(map, { beam: beamOf(2) });
  close(t, values.subarray(45 * 90), new Float64Array(45 * 90).fill(1), { relative: 1e-9 });
  t.ok(values.every((value) => value > 0.999));
});

t.test('only a whole periodic box wraps, and flux that leaves a frame is reported', async (t) => {
  const source = lone([0.1, 5, 5], 0.05, {}, { box: 10 });
  const warnings = [];
  const options = { center: [5, 5, 5], pixels: 100, beam: 1, onWarning: (message) => warnings.push(message) };
  const whole = await project(source, { ...options, width: 10 });
  close(t, massOf(whole), 1, { relative: 1e-6 });
  t.ok(whole.values[50 * 100 + 99] > 0.5 * peakOf(whole.values));
  t.same(warnings, []);
  const part = await project(source, { ...options, xlim: [0, 5], ylim: [2.5, 7.5] });
  t.equal(part.values[50 * 100 + 99], 0);
  // Φ(0.1 / σ), with σ = 0.42466
  close(t, massOf(part), 0.5931, { absolute: 1e-3 });
  t.match(warnings, [/carries 41% of "density" out of the frame.*`width`/]);
});

t.test('a mean is smoothed with its weights, and NaN does not spread', async (t) => {
  const pair = Particles.from({ position: [-1, 0, 0, 1, 0, 0], mass: [1, 3], support: 0.1, heat: [10, 50], cold: 7 });
  const options = { quantity: ['heat', 'cold'], weight: 'mass', center: [0, 0, 0], width: 20.2, pixels: 101 };
  const [heat, cold] = await project(pair, { ...options, beam: 1.5 });
  close(t, heat.values[50 * 101 + 50], 40, { relative: 1e-6 }, 'midway, in a pixel that had no value');
  t.notOk('weights' in heat);
  t.ok(Number.isNaN(heat.values[0]), 'beyond the beam there is still none');
  const filled = cold.values.filter((value) => !Number.isNaN(value));
  close(
    t,
    filled,
    filled.map(() => 7),
    { relative: 1e-9 },
  );

  const [stored] = await project(pair, { ...options, keepWeights: true });
  const later = await observe(stored, { beam: 1.5 });
  t.strictSame(bytesOf(later), bytesOf(heat));
  close(t, massOf({ ...later, values: later.weights.values }), 4, { relative: 1e-6 });
  await t.rejects(observe({ ...stored, weights: undefined }, { beam: 1.5 }), /`keepWeights`/);

  const holed = await observe(
    image(30, 30, (i, j) => (i === 9 && j === 9 ? NaN : 1)),
    { beam: beamOf(2), ...quiet },
  );
  t.same(
    [...holed.values.keys()].filter((i) => Number.isNaN(holed.values[i])),
    [9 * 30 + 9],
  );
});

t.test('a velocity cube is smoothed plane by plane', async (t) => {
  const source = Particles.from({
    position: [-1, 0, 0, 1, 0, 0],
    velocity: [0, 0, 1, 0, 0, -1],
    mass: 1,
    support: 0.3,
  });
  const options = { center: [0, 0, 0], width: 10, pixels: 40, channels: 2, velocityRange: [-2, 2] };
  const [plain, seen] = [await ppv(source, options), await ppv(source, { ...options, beam: 1 })];
  for (const start of [0, 1600]) {
    const values = plain.values.slice(start, start + 1600);
    const expected = directly({ ...plain, values }, [4 / FWHM, 4 / FWHM, 0]);
    close(t, seen.values.subarray(start, start + 1600), expected, { absolute: 1e-9 });
  }
});

const meanProduct = (a, b, shift = 0) => sum(a.subarray(shift).map((value, i) => value * b[i])) / (a.length - shift);

t.test('noise is Gaussian, has its RMS, and follows from the seed and the quantity', async (t) => {
  const blank = image(300, 300, () => 0);
  const [a, b] = await observe([blank, { ...blank, quantity: 'other' }], { noise: 2, seed: 5 });
  close(t, [sum(a.values) / 9e4, meanProduct(a.values, a.values)], [0, 4], { absolute: 0.06 });
  close(t, a.values.filter((value) => Math.abs(value) > 4).length / 9e4, 0.0455, { absolute: 0.003 });
  close(t, [meanProduct(a.values, a.values, 1), meanProduct(a.values, b.values)], [0, 0], { absolute: 0.06 });
  t.strictSame(bytesOf(await observe(blank, { noise: 2, seed: 5 })), bytesOf(a));
  t.notSame((await observe(blank, { noise: 2, seed: 6 })).values[0], a.values[0]);
  const converted = await observe(blank, { noise: '2 Msun/pc^2', seed: 5, unit: 'Msun/kpc^2' });
  close(
    t,
    converted.values,
    a.values.map((value) => 1e6 * value),
    { relative: 1e-12 },
  );
  const { values } = await observe(
    skyMap(64, {}, () => 0),
    { noise: 3 },
  );
  close(t, meanProduct(values, values), 9, { relative: 0.03 }, 'on a sky');
});

t.test('a beam correlates the noise and leaves its RMS, at the edges too', async (t) => {
  const { values } = await observe(
    image(6000, 24, () => 0),
    { noise: 1, beam: beamOf(2) },
  );
  const correlations = [0, 2, 4, 12].map((shift) => meanProduct(values, values, shift));
  close(
    t,
    correlations,
    [0, 2, 4, 12].map((shift) => Math.exp(-(shift ** 2) / 16)),
    { absolute: 0.06 },
  );
  const [bottom, top] = [values.subarray(0, 6000), values.subarray(23 * 6000)];
  close(t, [meanProduct(bottom, bottom), meanProduct(bottom, top)], [1, 0], { absolute: 0.15 });
});

t.test('smoothing can be stopped', async (t) => {
  const stop = new AbortController();
  const running = observe(point(81), { beam: beamOf(2), signal: stop.signal });
  stop.abort(new Error('enough'));
  await t.rejects(running, /enough/);
});
