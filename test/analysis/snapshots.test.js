import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { columnOf, openSnapshot, profile, readTable, series } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { FADING_TABLE } from '../support/snapshots/galaxy.js';
import { GADGET_MASS, gadgetTree, KPC, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close } from '../support/numbers.js';

const [SUN, H] = [1.98840987e33, 0.7];
const MASS = GADGET_MASS / H;
const notesOf = ({ provenance }) => provenance.assumptions.map(({ message }) => message).join('\n');

/** A gas particle of mass 1 and dark matter of mass 3 beside it, at the scale factor a. */
function writeRun(path, a, { gas, dm, ...groups } = {}) {
  const PartType1 = { Coordinates: vectors([1010, 2000, 3000]), Velocities: vectors([0, 200, 0]), Masses: [3], ...dm };
  return writeHdf5(path, gadgetTree({ header: { Time: a, Redshift: 1 / a - 1 }, gas, PartType1, ...groups }));
}

t.test('a series has proper totals, zero for a type to come, and NaN for what was not stored', async (t) => {
  const folder = scratch(t);
  const potential = { gas: { Potential: [-100] }, dm: { Potential: [-200] } };
  const PartType4 = { Coordinates: vectors([1, 2, 3]), Velocities: vectors([0, 0, 0]), Masses: [0.5] };
  writeRun(join(folder, 'snap_9.hdf5'), 0.25, potential);
  writeRun(join(folder, 'snap_10.hdf5'), 0.5, { dm: potential.dm, PartType4 });
  const run = await sphmap(folder, 'series', 'snap_10.hdf5', 'snap_9.hdf5', '-q', 'speed', '-o', 't.h5', '-o', 't.svg');
  t.equal(run.code, 0, run.stderr);
  t.match(run.stderr, /star_formation_rate is left out/);
  t.match(run.stderr, /potential_energy is NaN in 1 of 2 snapshots, first in snap_10/);
  t.match(readFileSync(join(folder, 't.svg'), 'utf8'), /<svg/);
  const table = await readTable(join(folder, 't.h5'));
  t.same(table.columns.at(-1).values, ['snap_9.hdf5', 'snap_10.hdf5']);
  const wanted = {
    redshift: [3, 1],
    mass_stars: [0, (0.5 * MASS) / SUN],
    mass: [4, 4.5].map((mass) => (mass * MASS) / SUN),
    count_stars: [0, 1],
    kinetic_energy: [0.25, 0.5].map((a) => 0.5 * MASS * a * (1e14 + 3 * 4e14)),
    thermal_energy: [1, 1].map(() => MASS * 50e10),
    speed: [(700 / 4) * 0.5, (700 / 4.5) * Math.SQRT1_2],
  };
  for (const [name, values] of Object.entries(wanted))
    close(t, columnOf(table, name), values, { relative: 1e-8 }, name);
  const [early, late] = columnOf(table, 'potential_energy');
  close(t, early, (0.5 * MASS * -700e10) / 0.25, { relative: 1e-12 });
  t.ok(Number.isNaN(late), 'the dark matter alone is no total');
});

t.test('the types of a series share a centre, and a selection leaves out those it cannot test', async (t) => {
  const snapshots = [await openSnapshot(writeRun(join(scratch(t), 'a.hdf5'), 1))];
  // The centre of mass lies 7.5 from the gas and 2.5 from the dark matter.
  const near = await series(snapshots, { center: 'com', select: 'r < 5' });
  t.same(
    ['count_gas', 'count_dm'].map((name) => columnOf(near, name)[0]),
    [0, 1],
  );
  const hot = await series(snapshots, { select: 'temperature > 1 K' });
  t.match(notesOf(hot), /The type dm is left out/);
  close(t, columnOf(hot, 'mass'), [MASS / SUN], { relative: 1e-8 });
  const warnings = [];
  for (const select of ['mass > 0', 'mass < 0'])
    await series(snapshots, { select, onWarning: (message) => warnings.push(message) });
  t.same(warnings, ['`select` "mass < 0" chooses no particle in a.hdf5, so the sums there are 0.']);
  await t.rejects(series(snapshots, { quantity: 'nonsense' }), /No snapshot gives nonsense/);
  await t.rejects(series(snapshots, { type: 'gas,strs' }), /no "strs" particles/);
  await t.rejects(series(['a.hdf5']), /open snapshots/);
});

t.test('a series adds the light of its types, not their magnitudes, and black holes are dark', async (t) => {
  const folder = scratch(t);
  const sspTable = join(folder, 'ssp.txt');
  writeFileSync(sspTable, FADING_TABLE);
  const body = (mass) => ({ Coordinates: vectors([1, 2, 3]), Velocities: vectors([0, 0, 0]), Masses: [mass] });
  const snapshots = [
    await openSnapshot(writeRun(join(folder, 'a.hdf5'), 0.5)),
    await openSnapshot(
      writeRun(join(folder, 'b.hdf5'), 1, { PartType2: body(1), PartType4: body(2), PartType5: body(4) }),
    ),
  ];
  const light = { sspTable, stellarAge: '1 Gyr', stellarMetallicity: '0.01', quantity: 'luminosity_V', unit: 'mag' };
  for (const type of [undefined, 'disk,stars']) {
    const [before, after] = columnOf(await series(snapshots, { ...light, type, onWarning: t.fail }), 'luminosity_V');
    t.ok(Number.isNaN(before), 'no stars are not a magnitude of 0');
    close(t, after, 4.5 - 2.5 * Math.log10((3 * MASS) / SUN), { absolute: 1e-6 });
  }
});

t.test('the circular velocity is that of all types, unless --type narrows it', async (t) => {
  const folder = scratch(t);
  writeRun(join(folder, 'a.hdf5'), 0.25);
  const line = ['profile', 'a.hdf5', '--center', '1000,2000,3000', '--radius', '0,30kpc', '--bins', 1];
  for (const [flags, mass, said] of [
    [[], 4, /gas\+dm/],
    [['--type', 'gas'], 1, /without dm/],
  ]) {
    const { stderr } = await sphmap(folder, ...line, '-q', 'density,circular_velocity', ...flags, '-o', 'v.csv');
    t.match(stderr, said);
    const [header, row] = readFileSync(join(folder, 'v.csv'), 'utf8').split('\n');
    t.equal(header, 'r_min [kpc],r_max [kpc],r [kpc],density [Msun/kpc^3],circular_velocity [km/s],count [1]');
    const wanted = [
      0,
      30,
      15,
      MASS / SUN / (36000 * Math.PI),
      Math.sqrt((6.6743e-8 * mass * MASS) / (30 * KPC)) / 1e5,
      1,
    ];
    close(t, row.split(',').map(Number), wanted, { relative: 1e-6 });
  }
  const printed = await sphmap(folder, ...line.slice(0, 4), '--type', 'dm', '--fraction', 0.5);
  t.match(printed.stdout, /^r_50 = 3\.57142\d kpc\nmass_50 = /);
  for (const flags of [[], ['-o', 'a.hdf5']]) {
    t.equal((await sphmap(folder, 'profile', 'a.hdf5', ...flags)).code, 2, flags.join(' '));
  }
});

const STARS = `
import h5py, json, sys, numpy as np
path, length, mass, metals, metric = sys.argv[1:]
stars = h5py.File(path)['PartType4']
x, m, Z = (stars[name][:].astype(float) for name in ['Coordinates', 'Mass' if 'Mass' in stars else 'Masses', metals])
if 'GFM_StellarFormationTime' in stars:
    x, m, Z = (each[stars['GFM_StellarFormationTime'][:] > 0] for each in (x, m, Z))
x, m = (x - np.average(x, 0, m)) * float(length), m * float(mass)
r = np.linalg.norm(x[:, :int(metric)], axis=1)
edges = np.linspace(0, 0.9 * r.max(), 6)
total = lambda w: np.histogram(r, edges, weights=w)[0]
size = np.diff(np.pi * edges**2 if metric == '2' else 4 / 3 * np.pi * edges**3)
order = np.argsort(r)
inside = np.cumsum(m[order])
half = r[order][np.searchsorted(inside, total(m).sum() / 2)]
columns = dict(density=total(m) / size, enclosed_mass=np.cumsum(total(m)), metallicity=total(m * Z) / total(m))
print(json.dumps(dict(radius=edges[-1], half=half, columns={name: list(each) for name, each in columns.items()})))`;

t.test('the stars of real galaxies agree with NumPy', needs({ shared: true, python: ['h5py'] }), async (t) => {
  // The proper kpc and M☉ in a stored length and mass, from each file's a and h.
  for (const [file, length, mass, metals, metric] of [
    ['eagle-cutout/SimSpin_example_EAGLE.hdf5', 786.843 / 0.6777, 1e10 / 0.6777, 'SmoothedMetallicity', 3],
    ['tng-cutout-gas-stars/SimSpin_example_IllustrisTNG.hdf5', 0.770584 / 0.6774, 1e10 / 0.6774, 'GFM_Metallicity', 2],
    ['swift-colibre-cutout/SimSpin_example_Colibre.hdf5', 1000, 1e10, 'MetalMassFractions', 3],
  ]) {
    const path = shared('data', 'public', file);
    const { radius, half, columns } = python(STARS, path, length, mass, metals, metric);
    const table = await profile((await openSnapshot(path)).type('stars'), {
      ...{ center: 'com', radius: `${radius} kpc`, bins: 5, geometry: metric === 2 ? 'rings' : 'shells' },
      ...{ quantity: Object.keys(columns), fraction: 0.5 },
    });
    // GADGET's solar mass is 0.03% above the IAU's.
    for (const [name, values] of Object.entries(columns))
      close(t, columnOf(table, name), values, { relative: 5e-4 }, `${name} of ${file}`);
    close(t, table.scalars.r_50.value, half, { relative: 1e-5 });
  }
});

t.test('the halo and energies of a real box agree with NumPy', needs({ shared: true, python: ['h5py'] }), async (t) => {
  const path = shared('data', 'runs', 'swift-cosmo', 'cosmo_0003.hdf5');
  const script = `
import h5py, json, sys, numpy as np
file = h5py.File(sys.argv[1])
def proper(name):
    parts = [file[f'PartType{i}'][name] for i in (0, 1)]
    factor = parts[0].attrs['Conversion factor to physical CGS (including cosmological corrections)'][0]
    return np.concatenate([part[:].astype(float) for part in parts]) * factor, factor
(x, length), (m, _), (v, _), (phi, _) = map(proper, ['Coordinates', 'Masses', 'Velocities', 'Potentials'])
box, center, cosmos = file['Header'].attrs['BoxSize'] * length, x[phi.argmin()], file['Cosmology'].attrs
r = np.linalg.norm((x - center + box / 2) % box - box / 2, axis=1)
hubble = cosmos['H [internal units]'][0] / file['InternalCodeUnits'].attrs['Unit time in cgs (U_t)'][0]
inside = np.cumsum(m[np.argsort(r)])
R = np.cbrt(inside * 6.6743e-8 / (100 * hubble**2))
first = np.argmax(R[:-1] < np.sort(r)[1:])
print(json.dumps([list(center / length), R[first], inside[first], (m * (v**2).sum(1)).sum() / 2, (m * phi).sum() / 2]))`;
  const [center, radius, mass, kinetic, potential] = python(script, path);
  const snapshot = await openSnapshot(path);
  const { scalars } = await profile(snapshot.type('gas'), {
    center,
    overdensity: '200c',
    gravity: 'all',
    radiusUnit: 'cm',
  });
  close(t, [scalars.r_200c.value, scalars.mass_200c.value * SUN], [radius, mass], { relative: 1e-3 });
  const totals = await series([snapshot]);
  close(
    t,
    ['kinetic_energy', 'potential_energy'].map((name) => columnOf(totals, name)[0]),
    [kinetic, potential],
    { relative: 1e-6 },
  );
});
