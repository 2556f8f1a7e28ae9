// Real snapshots against their manifests, whose values come from h5py.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { openSnapshot } from '../../dist/lib/snapshots/open.js';
import { needs, shared } from '../support/environment.js';
import { inCgs, stored } from '../support/snapshots/hdf5.js';
import { close, sum } from '../support/numbers.js';

const SHARED = needs({ shared: true });
const TYPES = ['gas', 'dm', 'disk', 'bulge', 'stars', 'bh'];
const manifest = (folder) => JSON.parse(readFileSync(shared('data', folder, 'manifest.json'), 'utf8'));
const range = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
const axes = (xyz) => [0, 1, 2].map((axis) => xyz.filter((_, i) => i % 3 === axis));
const isHdf5 = (name) => name.endsWith('.hdf5');

/** By folder: the format, the kernel, the support in stored smoothing lengths, and whether the box is periodic. */
const KNOWN = {
  'swift-mhd-compressed': ['swift-hdf5', 'quintic', 2.195775, true],
  'swift-old-names-glass': ['swift-hdf5', 'cubic', 1.825742, true],
  'swift-2d-sodshock': ['swift-hdf5', 'cubic', 1.778002, true],
  'swift-colibre-cutout': ['swift-hdf5', 'quartic', 2.018932, false],
  'eagle-cutout': ['eagle-hdf5', 'wendland2', 1, false],
  'magneticum-hdf5-cutout': ['magneticum-hdf5', 'wendland6', 1, false],
  'tng-cutout-gas-stars': ['arepo-hdf5', 'cubic', undefined, false],
  'arepo-hdf5-merger': ['arepo-hdf5', 'cubic', undefined, false],
  'arepo-hdf5-cosmo-reduced': ['arepo-hdf5', 'cubic', undefined, false],
};

async function checkParticles(t, source, { count, mass, center, min, max }) {
  const masses = await stored(source, 'mass');
  t.equal(source.count, count);
  close(t, sum(masses), mass, { relative: 1e-12 }, 'mass');
  if (!center) return;
  const xyz = axes(await stored(source, 'position'));
  close(
    t,
    xyz.map((x) => sum(x.map((value, i) => value * masses[i])) / mass),
    center,
    { relative: 1e-11 },
    'centre',
  );
  t.same(
    xyz.map(range),
    min.map((low, axis) => [low, max[axis]]),
  );
}

t.test('public snapshots', SHARED, async (t) => {
  const entries = manifest('public').snapshots.filter(({ files }) => isHdf5(files[0].name));
  t.same(entries.map(({ folder }) => folder).sort(), Object.keys(KNOWN).sort());
  for (const { folder, expected } of entries) {
    await t.test(folder, async (t) => {
      const snapshot = await openSnapshot(shared('data/public', folder));
      const [{ simulation }, gas] = [snapshot, snapshot.type('gas')];
      const [format, kernel, ratio, periodic] = KNOWN[folder];
      t.same([snapshot.format, simulation.kernel, simulation.periodic], [format, kernel, periodic]);
      const guessed = simulation.assumptions.some(({ topic }) => topic === 'kernel');
      t.equal(guessed, /colibre/.test(folder) || format === 'arepo-hdf5');
      t.same([snapshot.time, snapshot.redshift ?? null], [expected.time, expected.redshift]);
      t.same(
        [simulation.cosmology !== undefined, simulation.dimensions],
        [expected.cosmological, expected.header.Dimension ?? 3],
      );
      t.same(
        simulation.box.size,
        Array.isArray(expected.box_size) ? expected.box_size : Array(3).fill(expected.box_size),
      );
      t.same(
        snapshot.types,
        Object.keys(expected.counts).map((type) => TYPES[type]),
      );
      for (const [type, count] of Object.entries(expected.counts)) {
        const hasWind = TYPES[type] === 'stars' && snapshot.splitTypes.has('wind');
        const source = snapshot.type(TYPES[type], hasWind ? 'wind' : '');
        const {
          mass_weighted: center,
          pos_min: min,
          pos_max: max,
        } = type === expected.centre.type ? expected.centre : {};
        await checkParticles(t, source, { count, mass: expected.total_mass[type], center, min, max });
        t.same(
          Object.keys(expected.fields[`PartType${type}`]).filter((name) => !source.columns.has(name)),
          [],
        );
      }
      t.same(range(await stored(gas, 'density')), expected.gas_density);
      if (expected.gas_internal_energy)
        t.same(range(await stored(gas, 'internal_energy')), expected.gas_internal_energy);
      if (ratio)
        close(
          t,
          range(await stored(gas, 'support')),
          expected.gas_smoothing_length.map((h) => h * ratio),
          { relative: 1e-6 },
        );
    });
  }
});

t.test('runs of SWIFT, GADGET-2 and GADGET-4', SHARED, async (t) => {
  const paths = manifest('runs').simulations.flatMap((run) =>
    run.files.filter(({ path }) => isHdf5(path)).map(({ path }) => [path, run]),
  );
  t.equal(paths.length, 5);
  for (const [path, run] of paths) {
    await t.test(path, async (t) => {
      const expected = run.expected.all_files ?? run.expected[path.split('/')[1]];
      const snapshot = await openSnapshot(shared('data/runs', path));
      t.same(
        [snapshot.time, snapshot.redshift, snapshot.simulation.periodic],
        [expected.time, expected.redshift, true],
      );
      close(t, snapshot.simulation.cosmology.scaleFactor, 1 / (1 + expected.redshift), { relative: 1e-12 });
      for (const [name, type] of Object.entries(expected.types)) {
        const source = snapshot.type(name);
        const { count, total_mass: mass, centre: center, position_min: min, position_max: max } = type;
        await checkParticles(t, source, { count, mass, center, min, max });
        t.same(
          [range(await stored(source, 'velocity')), range(await stored(source, 'id'))],
          [type.velocity_min_max, type.id_min_max],
        );
        t.equal(source.columns.has('support'), name === 'gas');
      }
      const supports = expected.types.gas.h_min_max.map((h) => h * run.kernel.support_radius_over_stored_h);
      close(t, range(await stored(snapshot.type('gas'), 'support')), supports, { relative: 1e-6 });
      for (const [dataset, lossy] of Object.entries(expected.lossy_filters ?? {})) {
        const values = await stored(snapshot.type(dataset.split('/')[0]), dataset.split('/')[1]);
        t.same(range(values), lossy.min_max, `${dataset}, ${lossy.filter}`);
        close(t, sum(values), lossy.sum, { relative: 1e-12 });
      }
    });
  }
});

t.test('physical values of real snapshots', SHARED, async (t) => {
  const gasOf = async (path) => (await openSnapshot(shared('data', path))).type('gas');
  const size = (gas, name) => gas.columns.get(name).unit.inCgs();
  const near = (found, expected, message, relative = 1e-6) => close(t, found, expected, { relative }, message);

  const swift = await gasOf('runs/swift-cosmo/cosmo_0003.hdf5');
  near(
    ['position', 'density', 'internal_energy'].map((name) => size(swift, name)),
    [1.54283879e24, 5.4143246e-30, 4e10],
    "SWIFT's own factors",
  );
  const [pressure, density, energy] = await Promise.all(
    ['pressure', 'density', 'internal_energy'].map((name) => inCgs(swift, name)),
  );
  near(
    pressure,
    density.map((rho, i) => (2 / 3) * rho * energy[i]),
    'P = (γ − 1) ρ u, to 9 bits',
    3e-3,
  );
  t.match(swift.simulation.gas, { adiabaticIndex: 5 / 3, hydrogenFraction: 0.752 });

  near(size(await gasOf('runs/gadget4-cosmo/fmt3_001.hdf5'), 'position'), 3.085678e24 / 3 / 0.678, 'GADGET-4, Mpc/h');
  near(size(await gasOf('public/eagle-cutout'), 'position'), (3.085678e24 * 0.7868433) / 0.6777, 'EAGLE, Mpc/h');
  near(size(await gasOf('public/arepo-hdf5-cosmo-reduced'), 'position'), 3.085678e21 / 0.6732117, 'Paicos');
  near(size(await gasOf('public/swift-old-names-glass'), 'position'), 1, 'early SWIFT');
  near(size(await gasOf('public/swift-mhd-compressed'), 'magnetic_field'), Math.sqrt(4 * Math.PI), 'μ₀ = 1');
  near(size(await gasOf('public/magneticum-hdf5-cutout'), 'star_formation_rate'), 6.30089e25, 'Msun/yr', 1e-5);
  const merger = await openSnapshot(shared('data/public/arepo-hdf5-merger'));
  near(
    [size(merger.type('gas'), 'mass'), size(merger.type('dm'), 'mass')],
    [1.989e43, 1.989e43],
    'no h, in the mass table either',
  );
});

t.test('the cell index of a real snapshot keeps every particle that reaches a slab', SHARED, async (t) => {
  const gas = (await openSnapshot(shared('data/runs/swift-cosmo/cosmo_0003.hdf5'))).type('gas');
  const [[x], support, ids] = [
    axes(await stored(gas, 'position')),
    await stored(gas, 'support'),
    await stored(gas, 'id'),
  ];
  let skipped = 0;
  for (const middle of [0, 3.3, 6.7, 10, 16.7]) {
    const found = new Set();
    const within = { min: [middle - 0.1, -Infinity, -Infinity], size: [0.2, Infinity, Infinity] };
    for await (const { columns } of gas.chunks(['id'], { within })) for (const id of columns.id) found.add(Number(id));
    const reaches = (i) => [-20, 0, 20].some((shift) => Math.abs(x[i] + shift - middle) < 0.1 + support[i]);
    t.same(
      ids.filter((id, i) => reaches(i) && !found.has(id)),
      [],
    );
    skipped += gas.count - found.size;
  }
  t.ok(skipped > 0, `${skipped} rows skipped`);
});
