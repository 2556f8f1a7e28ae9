import fc from 'fast-check';
import t from 'tap';
import { cube, Particles, project, slice } from '../../dist/lib/index.js';
import { bruteForce, bytesOf, clumps, KERNELS, l1Error, lattice, lone, massOf, peakOf } from '../support/grids.js';
import { close, sum } from '../support/numbers.js';

const PLACES = { centre: [0.5, 0.5, 0.5], edge: [0, 0.5, 0.5], corner: [0, 0, 0] };

/** So few particles would all be integrated, so these tests ask for the stamps that a large snapshot gets. */
const STAMPS = { refine: false };
const center = [0, 0, 0];
const VIEW = { center, ...STAMPS };

/** The checks allow 0.2% with `exact`, and 2% of the peak without. */
const MODES = [
  { exact: false, ofPeak: 0.02 },
  { exact: true, ofPeak: 0.002 },
];

t.test('a particle of any size keeps its mass in a frame that only just holds it', async (t) => {
  for (const { exact } of MODES) {
    for (const support of [0, 0.01, 0.3, 1, 1.6, 3, 7.9, 30, 33, 100, 1000]) {
      const pixels = 2 * Math.ceil(support + 0.51);
      const masses = [];
      for (const place of Object.values(PLACES)) {
        masses.push(massOf(await project(lone(place, support), { ...VIEW, width: pixels, pixels, exact })));
        if (support > 33) continue;
        masses.push(massOf(await cube(lone(place, support), { ...VIEW, width: pixels, pixels, exact })));
      }
      close(
        t,
        masses,
        masses.map(() => 1),
        { absolute: 1e-6 },
        `support ${support}, exact ${exact}`,
      );
    }
    const { values } = await project(lone(PLACES.corner, 0.01), { ...VIEW, width: 2, pixels: 2, exact });
    close(t, values, [0.25, 0.25, 0.25, 0.25], { absolute: 1e-6 }, 'a speck on a corner is shared by four pixels');
  }
});

t.test('the cubic spline has its analytic column and density', async (t) => {
  const options = { ...VIEW, width: 2.005, pixels: 401 };
  const [middle, halfway] = [200 * 401 + 200, 200 * 401 + 300];
  for (const { exact, ofPeak } of MODES) {
    const within = (peak) => (exact ? { relative: 0.002 } : { absolute: ofPeak * peak });
    const column = (await project(lone(center, 1), { ...options, exact })).values;
    close(t, [column[middle], column[halfway]], [1.909859, 0.444144], within(1.909859));
    const density = (await slice(lone(center, 1), { ...options, exact })).values;
    close(t, [density[middle], density[halfway]], [2.546479, 0.63662], within(2.546479));
  }
});

t.test('a lone particle matches brute force with every kernel and at every size', async (t) => {
  for (const kernel of Object.keys(KERNELS)) {
    for (const support of [0.4, 1.45, 1.6, 2.2, 5, 7.8, 9.6, 11, 15.6, 19, 22, 36]) {
      const columns = { position: [0.3, -0.8, 0.2 * support], mass: [1], support: [support] };
      const pixels = 2 * Math.ceil(support + 1);
      for (const make of [project, slice]) {
        let truth;
        for (const { exact, ofPeak } of MODES) {
          const map = await make(Particles.from(columns), { ...VIEW, width: pixels, pixels, kernel, exact });
          truth ??= bruteForce(columns, map, kernel);
          close(
            t,
            map.values,
            truth,
            { absolute: ofPeak * peakOf(truth) },
            `${map.kind} ${kernel} ${support} ${exact}`,
          );
        }
      }
    }
  }
});

t.test('clumpy particles match brute force, in oblong pixels too', async (t) => {
  const cases = [
    [project, clumps(600, 1), { pixels: 96 }, 0.003],
    [project, clumps(600, 2), { pixels: [150, 41] }, 0.003],
    [slice, clumps(1500, 3, [0.02, 0.5]), { pixels: 96 }, 0.005],
    [slice, clumps(1500, 4, [0.02, 0.5]), { pixels: [35, 90] }, 0.005],
    [cube, clumps(400, 5, [0.01, 1]), { pixels: 40 }, 0.005],
    [cube, clumps(400, 6, [0.01, 1]), { pixels: [45, 31, 12] }, 0.005],
  ];
  for (const [make, columns, grid, allowed] of cases) {
    const options = { ...VIEW, width: make === cube ? [2, 2, 2] : [2, 2], ...grid };
    const map = await make(Particles.from(columns), options);
    const truth = bruteForce(columns, map);
    const exact = await make(Particles.from(columns), { ...options, exact: true });
    const name = `${map.kind} ${grid.pixels}`;
    close(t, l1Error(map.values, truth), 0, { absolute: allowed }, name);
    close(t, l1Error(exact.values, truth), 0, { absolute: 0.001 }, `${name}, exact`);
  }
});

t.test('pixels are means: a fine map averaged in blocks is the coarse map', async (t) => {
  const particles = Particles.from(clumps(2000, 7));
  for (const { exact } of MODES) {
    const fine = await project(particles, { ...VIEW, width: 2, pixels: 256, exact });
    const blocks = new Float64Array(256);
    fine.values.forEach((value, i) => (blocks[16 * (i >> 12) + ((i & 255) >> 4)] += value / 256));
    const coarse = await project(particles, { ...VIEW, width: 2, pixels: 16, exact });
    close(t, coarse.values, blocks, { absolute: (exact ? 1e-4 : 2e-3) * peakOf(blocks) });
  }
});

t.test('a cube summed along the line of sight is the map', async (t) => {
  const particles = Particles.from(clumps(2000, 8));
  const options = { ...VIEW, width: 3.2, pixels: 64, normal: [1, 2, 2] };
  const columns = new Float64Array(64 * 64);
  (await cube(particles, options)).values.forEach((value, i) => (columns[i % 4096] += value * 0.05));
  close(t, l1Error(columns, (await project(particles, options)).values), 0, { absolute: 0.005 });
});

t.test('a periodic box has its mean density at any resolution', async (t) => {
  for (const particles of [lattice(2), lattice(5), lone([0.3, 1.9, 1], 0.7, { mass: 8 }, { box: 2 })]) {
    for (const pixels of [1, 7, 100, 500, 1500]) {
      const { values } = await project(particles, { pixels, ...STAMPS, center: [1, 1, 1], width: 2 });
      close(t, sum(values) / values.length, 2, { relative: 1e-6 }, `${particles.count} particles, ${pixels}²`);
    }
    for (const pixels of [1, 21, [50, 50, 9]]) {
      const { values } = await cube(particles, { pixels, ...STAMPS, center: [1, 1, 1], width: [2, 2, 2] });
      close(t, sum(values) / values.length, 1, { relative: 1e-6 }, `${particles.count} particles, cube ${pixels}`);
    }
  }
});

t.test('a particle on the edge of a periodic frame matches brute force', async (t) => {
  for (const [pixels, support] of [
    [50, 0.32],
    [101, 0.16],
    [75, 0.42],
    [37, 0.9],
  ]) {
    // prettier-ignore
    const map = await project(lone([0.03, 1.1, 1], support, {}, { box: 2 }), { ...STAMPS, center: [1, 1, 1], width: 2, pixels });
    const copies = { position: [0.03, 1.1, 1, 2.03, 1.1, 1], mass: [1, 1], support: [support, support] };
    const truth = bruteForce(copies, map);
    close(t, map.values, truth, { absolute: 0.02 * peakOf(truth) }, `${pixels} pixels`);
  }
});

t.test('a constant field has that mean within the supports, and NaN beyond them', async (t) => {
  for (const make of [project, slice, cube]) {
    const everywhere = await make(lattice(4, { temperature: 7 }), { ...STAMPS, quantity: 'temperature', pixels: 30 });
    close(
      t,
      everywhere.values,
      everywhere.values.map(() => 7),
      { relative: 1e-12 },
    );
  }
  for (const support of [3, 8, 16, 31, 45]) {
    const options = { ...VIEW, width: 128, pixels: 128, quantity: 'heat' };
    const { values } = await project(lone([0.5, 0.5, 0], support, { heat: 7 }), options);
    const radius = (i) => Math.hypot((i % 128) - 64, (i >> 7) - 64) / support;
    const inside = values.filter((_, i) => radius(i) < 0.9);
    close(
      t,
      inside,
      inside.map(() => 7),
      { relative: 1e-12 },
    );
    t.ok(
      values.every((value, i) => radius(i) < 1.25 || Number.isNaN(value)),
      `nothing beyond a support of ${support}`,
    );
  }
});

t.test('the bytes do not depend on threads or chunks', async (t) => {
  const columns = clumps(6000, 9, [0.001, 0.3]);
  const jobs = [
    [project, Particles.from(columns), { width: 1.7, pixels: [301, 257] }],
    [project, Particles.from(columns, { box: 1 }), { width: 2.5, depth: 2, pixels: 130, normal: [1, 2, 3] }],
    [project, Particles.from(columns), { width: 1.7, pixels: 150, exact: true }],
    [project, Particles.from(columns), { ...STAMPS, width: 1.7, pixels: [301, 257] }],
    [cube, Particles.from(columns), { ...STAMPS, width: 1.7, pixels: 61 }],
    [slice, Particles.from(columns), { width: [1.7, 1], pixels: [200, 200] }],
    [cube, Particles.from(columns), { width: 1.7, pixels: 61 }],
    [cube, Particles.from(columns), { width: 1.7, pixels: 21, exact: true }],
  ];
  for (const [make, particles, options] of jobs) {
    const run = async (threads, chunkSize) => {
      const maps = await make(particles, { center, ...options, quantity: ['density', 'heat'], threads, chunkSize });
      return Buffer.concat(maps.map(bytesOf));
    };
    const first = await run(1);
    for (const [threads, chunkSize] of [[2], [3, 1000], [8], [1, 333]]) {
      t.ok(first.equals(await run(threads, chunkSize)), `${JSON.stringify(options)} on ${threads} in ${chunkSize}`);
    }
  }
  const framed = [undefined, 77].map((chunkSize) => project(Particles.from(columns), { pixels: 40, chunkSize }));
  const [whole, chunked] = await Promise.all(framed);
  t.ok(bytesOf(whole).equals(bytesOf(chunked)), 'nor does the frame that is found, with two jobs at once');
});

t.test('several quantities in one pass are those of separate passes', async (t) => {
  const particles = Particles.from(clumps(500, 10));
  const quantity = ['heat', 'density', 'mass*heat', 'heat^2'];
  const together = await project(particles, { ...VIEW, width: 2, pixels: 50, quantity });
  for (const [i, name] of quantity.entries()) {
    const alone = await project(particles, { ...VIEW, width: 2, pixels: 50, quantity: name });
    t.ok(bytesOf(alone).equals(bytesOf(together[i])), name);
  }
});

t.test('a grid that stays in the working memory gives what a smaller one does', async (t) => {
  const particles = Particles.from(clumps(300, 11, [0.01, 0.3]));
  const options = { center, width: 2.8, pixels: 260, threads: 2 };
  const [density, heat] = await cube(particles, { ...options, quantity: ['density', 'heat'] });
  t.ok(bytesOf(density).equals(bytesOf(await cube(particles, options))));
  t.ok(Number.isNaN(heat.values[0]) && heat.values.every((value) => !(value < 1 || value > 10)), 'means stay in range');
});

const anyScene = fc.record({
  seed: fc.nat(),
  pixels: fc.integer({ min: 1, max: 200 }),
  refine: fc.boolean(),
  kernel: fc.constantFrom(...Object.keys(KERNELS)),
  euler: fc.array(fc.integer({ min: -180, max: 180 }), { minLength: 3, maxLength: 3 }),
});

function property(name, holds) {
  t.test(name, async (t) => {
    const check = fc.asyncProperty(anyScene, ({ seed, ...view }) => holds(clumps(40, seed), { center, ...view }));
    await t.resolves(fc.assert(check, { seed: 2026, numRuns: 30 }));
  });
}

property('the default frame holds all the mass, from any side', async (columns, view) => {
  const map = await project(Particles.from(columns), { ...view, center: undefined });
  return Math.abs(massOf(map) / sum(columns.mass) - 1) < 1e-6 && map.values.every((value) => value >= 0);
});

property('maps are linear in the masses', async (columns, view) => {
  const masses = [columns.mass, columns.heat, columns.mass.map((mass, i) => 2 * mass - 3 * columns.heat[i])];
  const maps = masses.map((mass) => project(Particles.from({ ...columns, mass }), { ...view, width: 1.5 }));
  const [a, b, mixed] = (await Promise.all(maps)).map((map) => map.values);
  return (
    l1Error(
      mixed,
      a.map((value, i) => 2 * value - 3 * b[i]),
    ) < 1e-12
  );
});

property('turning the view is turning the particles', async (columns, { euler, ...view }) => {
  const position = columns.position.slice();
  for (const axis of [2, 1, 0]) {
    const [cosine, sine] = [Math.cos, Math.sin].map((f) => f((euler[axis] * Math.PI) / 180));
    for (let at = 0; at < position.length; at += 3) {
      const [a, b] = [at + ((axis + 1) % 3), at + ((axis + 2) % 3)];
      [position[a], position[b]] = [
        cosine * position[a] - sine * position[b],
        sine * position[a] + cosine * position[b],
      ];
    }
  }
  const viewed = await project(Particles.from(columns), { ...view, euler, width: 3 });
  const turned = await project(Particles.from({ ...columns, position }), { ...view, width: 3 });
  return l1Error(viewed.values, turned.values) < 1e-6;
});

property('a smaller frame shows the same pixels', async (columns, view) => {
  const particles = Particles.from(columns);
  const { pixels } = view;
  const rows = Math.ceil(pixels / 3);
  for (const { exact } of MODES) {
    const whole = await project(particles, { ...view, exact, width: 2 });
    const top = { xlim: [-1, 1], ylim: [1 - (2 * rows) / pixels, 1], onWarning() {} };
    const part = await project(particles, { ...view, exact, ...top });
    const allowed = (exact ? 1e-9 : 0.005) * peakOf(whole.values);
    const same = part.values.every(
      (value, i) => Math.abs(value - whole.values[(pixels - rows) * pixels + i]) <= allowed,
    );
    if (!same || part.values.length !== rows * pixels) return false;
  }
  return true;
});
