// Where the rim of a kernel decides a pixel: means at sharp edges, and sums of few particles.
import { join } from 'node:path';
import t from 'tap';
import { cube, openSnapshot, Particles, ppv, project, readMap, runRecipe, slice } from '../../dist/lib/index.js';
import { needs, scratch, shared } from '../support/environment.js';
import { bruteForce, bytesOf, l1Error, massOf, peakOf } from '../support/grids.js';
import { vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close, seeded, sum } from '../support/numbers.js';

const center = [0, 0, 0];

/** A ball of radius 0.2 about the origin, `contrast` times as dense and as cold as the gas that fills the unit cube. */
function ball(inside, outside, contrast) {
  const random = seeded(inside);
  const volume = (4 / 3) * Math.PI * 0.2 ** 3;
  const columns = { position: [], mass: [], support: [], heat: [] };
  while (columns.mass.length < inside + outside) {
    const isInside = columns.mass.length < inside;
    const place = center.map(() => (random() - 0.5) * (isInside ? 0.4 : 1));
    if (Math.hypot(...place) < 0.2 !== isInside) continue;
    const share = isInside ? volume / inside : (1 - volume) / outside;
    columns.position.push(...place);
    columns.mass.push(share * (isInside ? contrast : 1));
    columns.support.push(Math.cbrt((48 * share * 3) / (4 * Math.PI)));
    columns.heat.push((1 + place[0]) / (isInside ? contrast : 1));
  }
  return columns;
}

/** The same particles in a snapshot of `count`, whose others lie far outside every frame. */
function among(count, columns, options) {
  const filled = Object.entries(columns).map(([name, values]) => {
    const all = new Float32Array(name === 'position' ? 3 * count : count).fill(name === 'position' ? 1e5 : 1);
    all.set(values);
    return [name, all];
  });
  return Particles.from(Object.fromEntries(filled), options);
}

/** The L1 difference, and the share of the pixels that are off by a factor of 1.5 or blank in only one. */
function differences(found, truth) {
  const known = [...truth.keys()].filter((i) => !Number.isNaN(truth[i]) && !Number.isNaN(found[i]));
  const isOff = (value, i) => !Object.is(value, truth[i]) && !(value / truth[i] < 1.5 && value / truth[i] > 1 / 1.5);
  const l1 = l1Error(...[found, truth].map((values) => known.map((i) => values[i])));
  return { l1, off: found.filter(isOff).length / known.length };
}

function agree(t, found, truth, name) {
  const { l1, off } = differences(found, truth);
  close(t, l1, 0, { absolute: 0.01 }, `${name}: L1`);
  close(t, off, 0, { absolute: 0.003 }, `${name}: pixels off by a factor of 1.5`);
}

t.test('a cold clump in gas 10⁶ times thinner has the mean that brute force gives', async (t) => {
  const columns = ball(400, 400, 1e6);
  const heats = { ...columns, mass: columns.mass.map((mass, i) => mass * columns.heat[i]) };
  const options = { center, width: 0.8, pixels: 256, quantity: 'heat' };
  for (const make of [project, slice]) {
    const stamped = await make(Particles.from(columns), { ...options, refine: false });
    const weights = bruteForce(columns, stamped);
    const truth = bruteForce(heats, stamped).map((value, i) => value / weights[i]);
    t.ok(differences(stamped.values, truth).off > 0.02, 'stamps alone get this wrong');
    for (const count of [800, 1e5]) {
      agree(t, (await make(among(count, columns), options)).values, truth, `${stamped.kind} among ${count}`);
    }
  }
});

t.test('means are right beside dense, hot and empty space, in a snapshot of any size', async (t) => {
  const hot = ball(1500, 1500, 1);
  hot.heat = hot.heat.map((heat, i) => (i < 1500 ? 1e6 * heat : heat));
  const scenes = { cold: ball(1500, 1500, 1e6), hot, alone: ball(1500, 0, 1) };
  const jobs = [
    [project, { pixels: 160, kernel: 'wendland6' }],
    [project, { pixels: [200, 70], width: [0.8, 0.8] }],
    [slice, { pixels: 160, normal: [1, 2, 3] }],
    [cube, { pixels: 32 }],
  ];
  for (const [name, columns] of Object.entries(scenes)) {
    const particles = among(1e6, columns);
    for (const [make, view] of jobs) {
      const options = { center, width: 0.8, quantity: 'heat', ...view };
      const exact = await make(particles, { ...options, exact: true });
      agree(t, (await make(particles, options)).values, exact.values, `${name} ${exact.kind} ${view.pixels}`);
    }
  }
});

t.test('the weights of a mean keep the mass, across the edges of a periodic box too', async (t) => {
  const columns = ball(3e4, 3000, 1e4);
  const particles = Particles.from(columns, { box: 1 });
  const heat = sum(columns.mass.map((mass, i) => mass * columns.heat[i]));
  for (const [make, pixels] of [
    [project, 301],
    [cube, 45],
  ]) {
    const options = { center: [0.45, 0.4, 0.5], width: 1, pixels, quantity: 'heat', keepWeights: true };
    const { values, weights, axes } = await make(particles, options);
    close(t, massOf({ values: weights.values, axes }), sum(columns.mass), { relative: 1e-6 });
    close(t, massOf({ values: values.map((value, i) => value * weights.values[i]), axes }), heat, { relative: 1e-6 });
  }
});

t.test('a second pass changes no sum, and depends on neither threads, chunks nor shards', async (t) => {
  const { position, mass, support, heat } = ball(2e4, 1e4, 1e6);
  const folder = scratch(t);
  const PartType0 = { Coordinates: vectors(position), Masses: mass, SmoothingLength: support, InternalEnergy: heat };
  PartType0.Velocities = vectors(position);
  const input = writeHdf5(join(folder, 'ball.hdf5'), { Header: { attributes: { Time: 0, BoxSize: 0 } }, PartType0 });
  const gas = (await openSnapshot(input)).type('gas');
  const options = { center, width: 1.4, pixels: 200, quantity: 'internal_energy' };

  const mean = await project(gas, { ...options, threads: 1 });
  const both = await project(gas, {
    ...options,
    quantity: ['density', 'internal_energy'],
    threads: 3,
    chunkSize: 7001,
  });
  t.ok(bytesOf(both[1]).equals(bytesOf(mean)));
  t.ok(bytesOf(both[0]).equals(bytesOf(await project(gas, { ...options, quantity: 'density' }))));

  const parts = [1, 2, 3].map((index) => join(folder, `${index}.fits`));
  for (const [i, part] of parts.entries()) {
    await runRecipe({ command: 'map', inputs: [input], outputs: [part], options: { ...options, shard: `${i + 1}/3` } });
  }
  await runRecipe({ command: 'merge', inputs: parts, outputs: [join(folder, 'sum.fits')] });
  const blanked = ({ values }) => values.map((value) => (Number.isNaN(value) ? -1 : value));
  close(t, blanked(await readMap(join(folder, 'sum.fits'))), blanked(mean), { relative: 1e-12 }, 'shards');

  const lines = await ppv(gas, { ...options, channels: 2, velocityRange: [-100, 100] });
  const summed = mean.values.map((_, i) => 100 * (lines.values[i] + lines.values[i + 200 * 200]));
  close(t, blanked({ values: summed }), blanked(mean), { relative: 1e-6 }, 'the channels of a velocity cube');
});

t.test(
  'each pixel of a column density is within 2% of brute force, for few particles and in close views',
  async (t) => {
    const columns = ball(1000, 0, 1);
    const frames = [
      [1000, { width: 0.6, pixels: 300 }],
      [1000, { width: 8, pixels: 128 }],
      [5e4, { width: 0.6, pixels: 300 }],
      [2e6, { center: [0.2, 0, 0], width: 0.2, pixels: 200 }],
    ];
    for (const [count, view] of frames) {
      const map = await project(among(count, columns), { center, ...view });
      const truth = bruteForce(columns, map);
      const least = sum(truth) / truth.length / 100;
      const errors = truth.map((value, i) => (value > least ? Math.abs(map.values[i] / value - 1) : 0));
      close(t, peakOf(errors), 0, { absolute: 0.02 }, `among ${count}, ${view.width} wide`);
    }
  },
);

t.test('a finer stamp keeps its mass', async (t) => {
  for (const [make, count, supports] of [
    [project, 6e4, [9, 14, 19, 27, 40, 55, 110]],
    [project, 3e5, [4, 9, 14, 27, 55]],
    [cube, 2e4, [6, 11, 15, 23]],
  ]) {
    for (const kernel of ['cubic', 'wendland6']) {
      const masses = [];
      for (const support of supports) {
        const particle = among(count, { position: [0.3, -0.4, 0.1], mass: [1], support: [support] }, { kernel });
        masses.push(massOf(await make(particle, { center, width: 2 * support + 2, pixels: 2 * support + 2 })));
      }
      close(
        t,
        masses,
        supports.map(() => 1),
        { absolute: 1e-6 },
        `${make.name} among ${count}, ${kernel}`,
      );
    }
  }
});

t.test('a planet is round, and a disc has a surface', needs({ shared: true }), async (t) => {
  const samples = [
    ['public/gadget1-planetary-evolved/snapshot_081', { quantity: 'speed', width: 2e9 }],
    ['runs/phantom-dustydisc-planet/disc_00004', { quantity: 'vz', edgeOn: true }],
  ];
  for (const [path, view] of samples) {
    const gas = (await openSnapshot(shared('data', path))).type('gas');
    for (const make of [project, slice]) {
      const exact = await make(gas, { ...view, pixels: 400, exact: true });
      agree(t, (await make(gas, { ...view, pixels: 400 })).values, exact.values, `${path}, ${exact.kind}`);
    }
  }
});
