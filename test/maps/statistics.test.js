import { join } from 'node:path';
import t from 'tap';
import {
  cube,
  observe,
  Particles,
  phase,
  ppv,
  profile,
  project,
  readMaps,
  sky,
  slice,
  stackMaps,
} from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { bytesOf, clumps, l1Error } from '../support/grids.js';
import { close, seeded } from '../support/numbers.js';
import { usage } from '../support/particles.js';
import { writeCloud } from '../support/snapshots/cloud.js';

const units = { position: 'kpc', mass: 'Msun', velocity: 'km/s' };
const VIEW = { center: [0, 0, 0], width: 2, pixels: 43 };

function swarm(count, bulk = 0) {
  const random = seeded(5);
  const velocity = Float64Array.from({ length: 3 * count }, () => bulk + 200 * random() - 100);
  const { heat, ...columns } = clumps(count, 3);
  return { ...columns, velocity, temperature: heat.map((value) => 1e3 * value) };
}

/** For each pixel, over every particle and periodic copy: is the nearest point of the pixel within the support? */
function extremesByBruteForce({ position, support, temperature }, { kind, axes }, pick, { box = 0, depth } = {}) {
  const shifts = box ? [-box, 0, box] : [0];
  const gap = (x, { min, max, pixels }, i) => {
    const side = (max - min) / pixels;
    return Math.min(...shifts.map((shift) => Math.max(Math.abs(x + shift - (min + (i + 0.5) * side)) - side / 2, 0)));
  };
  const values = new Float64Array(axes.reduce((count, { pixels }) => count * pixels, 1)).fill(NaN);
  support.forEach((radius, p) => {
    const z = position[3 * p + 2];
    if (depth && !shifts.some((shift) => Math.abs(z + shift) < depth / 2)) return;
    const [gx, gy, gz = [kind === 'slice' ? Math.min(...shifts.map((shift) => Math.abs(z + shift))) : 0]] = axes.map(
      (axis, k) => Array.from({ length: axis.pixels }, (_, i) => gap(position[3 * p + k], axis, i)),
    );
    let at = 0;
    for (const c of gz) {
      for (const b of gy) {
        for (const a of gx) {
          const reaches = a * a + b * b + c * c < radius * radius || a + b + c === 0;
          if (reaches) values[at] = Number.isNaN(values[at]) ? temperature[p] : pick(values[at], temperature[p]);
          at++;
        }
      }
    }
  });
  return values;
}

const filled = ({ values }) => values.map((value) => (Number.isNaN(value) ? -1 : value));

t.test('a maximum and a minimum equal brute force', async (t) => {
  const columns = swarm(150);
  columns.support.fill(0, 0, 20);
  const cases = {
    'a projection': [project, {}],
    'oblong pixels': [project, { width: [1, 2], pixels: [70, 19] }],
    'a slab': [project, { depth: 0.5 }],
    'a slice': [slice, {}],
    'a cube': [cube, { pixels: [21, 17, 10] }],
    'a periodic box': [project, { width: 1.1 }, 1.1],
    'a slab of more than one box': [project, { width: 1.3, depth: 0.4 }, 1.1],
    'a slice of a box': [slice, { width: 1.1 }, 1.1],
  };
  for (const [name, [make, view, box]] of Object.entries(cases)) {
    const particles = Particles.from(columns, { units, box });
    const maps = await make(particles, {
      ...VIEW,
      ...view,
      periodic: Boolean(box),
      quantity: 'temperature',
      statistic: ['max', 'min'],
    });
    [Math.max, Math.min].forEach((pick, i) => {
      const expected = extremesByBruteForce(columns, maps[i], pick, { box, depth: view.depth });
      t.ok(Buffer.from(filled(maps[i]).buffer).equals(Buffer.from(filled({ values: expected }).buffer)), name);
    });
  }
});

t.test('statistics share a job, have their own names, and are the same on any threads', async (t) => {
  const particles = Particles.from(swarm(1500), { units });
  const quantity = ['temperature:max', 'density', 'v_los:dispersion', 'density:mean', 'max(vx, vy)'];
  const options = { ...VIEW, quantity, refine: false };
  const one = await project(particles, { ...options, threads: 1 });
  t.same(
    one.map((map) => map.quantity),
    quantity,
  );
  t.same(
    one.map((map) => map.statistic),
    ['max', undefined, 'dispersion', 'mean', undefined],
  );
  t.same(
    one.map((map) => map.weight),
    [undefined, undefined, 'mass', 'mass', 'mass'],
  );
  t.same(one.map((map) => map.signed).slice(0, 3), [false, false, false]);
  const three = await project(particles, { ...options, threads: 3, chunkSize: 700 });
  one.forEach((map, i) => t.ok(bytesOf(map).equals(bytesOf(three[i])), map.quantity));
  const [inKeV] = await project(particles, { ...VIEW, quantity: ['temperature:max'], unit: 'keV' });
  close(t, Math.max(...filled(inKeV)), Math.max(...filled(one[0])) * 8.617333262e-8, { relative: 1e-9 });
});

t.test('two particles in one place have the dispersion of a two-point distribution, and one has none', async (t) => {
  const columns = { position: [0, 0, 0, 0, 0, 0], mass: [1, 3], support: 0.8, velocity: [0, 0, 10, 0, 0, 50] };
  const pair = Particles.from(columns, { units });
  const options = { center: [0, 0, 0], quantity: 'vz:dispersion' };
  for (const [make, view] of [
    [project, VIEW],
    [slice, VIEW],
    [cube, { width: 2, pixels: 8 }],
    [sky, { nside: 2 }],
  ]) {
    const values = (await make(pair, { ...view, ...options })).values.filter(Number.isFinite);
    close(
      t,
      values,
      values.map(() => (40 * Math.sqrt(3)) / 4),
      { relative: 1e-12 },
    );
  }
  const { values } = await project(pair, { ...VIEW, ...options, select: 'mass > 2' });
  t.same(new Set(values), new Set([NaN, 0]));
});

t.test('a dispersion is moment 2 of a velocity cube, with and without a beam', async (t) => {
  const particles = Particles.from(swarm(100), { units });
  for (const more of [{}, { beam: '0.25 kpc' }]) {
    const view = { ...VIEW, width: 1, pixels: 16, exact: true, onWarning() {}, ...more };
    const map = await project(particles, { ...view, quantity: 'v_los:dispersion' });
    const [{ axes }, , , moment] = await ppv(particles, { ...view, channels: 400, moments: true });
    // A channel moves a velocity by at most half its width.
    const absolute = (axes[2].max - axes[2].min) / 800;
    const lit = (values) => values.filter((_, i) => Number.isFinite(moment.values[i]));
    close(t, lit(map.values), lit(moment.values), { absolute });
  }
});

t.test('a dispersion keeps its digits under a bulk velocity 10⁸ times as large', async (t) => {
  const [still, moving] = [0, 1e10].map((bulk) => Particles.from(swarm(100, bulk), { units }));
  const options = { ...VIEW, quantity: ['v_los:dispersion'], onWarning() {} };
  for (const more of [{ exact: true }, { refine: false }, { exact: true, beam: '0.2 kpc' }]) {
    const [[a], [b]] = [await project(still, { ...options, ...more }), await project(moving, { ...options, ...more })];
    close(t, filled(b), filled(a), { absolute: 1e-4 });
  }
  const [[exact], [usual]] = [await project(still, { ...options, exact: true }), await project(moving, options)];
  t.ok(l1Error(filled(usual), filled(exact)) < 0.01);
});

t.test('parts merge to the whole, and the record remakes it', async (t) => {
  const folder = scratch(t);
  await writeCloud(join(folder, 'snap.hdf5'), { box: 1.5, count: 90 });
  const run = async (...words) => {
    const { code, stdout, stderr } = await sphmap(folder, ...words);
    t.equal(code, 0, stderr);
    return stdout;
  };
  const job = [
    'map',
    'snap.hdf5',
    '-q',
    'temperature,vz+1e5km/s',
    '--statistic',
    'max,dispersion,min',
    '--pixels',
    24,
    '--threads',
    1,
  ];
  await run(...job, '-o', 'whole.fits', '--save-recipe', 'whole.toml');
  for (const k of [1, 2, 3]) await run(...job, '--shard', `${k}/3`, '-o', `part${k}.h5`);
  await run('merge', 'part1.h5', 'part2.h5', 'part3.h5', '-o', 'merged.fits');
  const [whole, merged] = [await readMaps(join(folder, 'whole.fits')), await readMaps(join(folder, 'merged.fits'))];
  t.same(
    merged.map(({ statistic }) => statistic),
    ['max', 'dispersion', 'min', 'max', 'dispersion', 'min'],
  );
  whole.forEach((map, i) => {
    const absolute = map.statistic === 'dispersion' ? 1e-4 * Math.max(...filled(map)) : 0;
    close(t, filled(merged[i]), filled(map), { absolute }, map.quantity);
  });
  t.match(await run('verify', 'whole.fits'), /identical/);
  await run('run', 'whole.toml', '-o', 'again.fits');
  t.match(await run('cite', 'whole.fits'), /temperature \(the maximum over.*the dispersion weighted by mass/);
});

t.test('what a statistic cannot do is refused by name', async (t) => {
  const particles = Particles.from(swarm(20), { units });
  const cases = [
    [project, { quantity: 'temperature:median' }, /"temperature:median" must be one of mean, dispersion, min, max/],
    [project, { quantity: ['velocity:max'] }, /"velocity" is a vector, which has no max/],
    [project, { statistic: 'max', weight: 'volume' }, /max of density has no weights/],
    [project, { statistic: 'dispersion', weight: 'none' }, /dispersion of density: .*integrates/],
    [project, { statistic: 'max', beam: '1 kpc' }, /beam.* cannot be applied to "density", which is a max/],
    [project, { statistic: 'dispersion', noise: 1 }, /noise.* cannot be applied/],
    [project, { quantity: 'B-V', statistic: 'max' }, /a colour is a ratio/],
    [project, { statistic: 'max', stokes: true }, /Stokes parameters are integrated/],
    [ppv, { quantity: 'density:max' }, /a velocity cube holds sums/],
  ];
  for (const [make, options, message] of cases)
    await t.rejects(make(particles, { ...VIEW, ...options }), usage(message));
  await t.rejects(sky(particles, { statistic: 'max' }), usage(/a sky has only mean and dispersion/));
  const map = await project(particles, { ...VIEW, quantity: 'vz:dispersion', keepWeights: true });
  await t.rejects(observe(map, { beam: '1 kpc' }), usage(/Make the map again with/));
  const [stack] = await stackMaps([map, map], { stack: 'mean' });
  t.equal(stack.statistic, 'dispersion');
});

t.test('profiles and phase diagrams take extremes in the same spelling', async (t) => {
  const position = [0.5, 0, 0, 0, 0.6, 0, 0, 0, 2.5];
  const particles = Particles.from({ position, mass: [1, 0, 1], temperature: [10, 30, 20] }, { units });
  const center = [0, 0, 0];
  const { columns } = await profile(particles, {
    center,
    edges: [0, 1, 2, 3],
    quantity: 'temperature',
    statistic: 'min,max',
  });
  const named = (name) => [...columns.find((column) => column.name === name).values];
  t.same(
    [named('temperature_min'), named('temperature_max')],
    [
      [10, NaN, 20],
      [30, NaN, 20],
    ],
  );
  const diagram = await phase(particles, { center, x: 'r', y: 'z', bins: 1, quantity: 'temperature:max' });
  t.match(diagram, { quantity: 'temperature', statistic: 'max', values: [30] });
});
