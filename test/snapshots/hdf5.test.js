// Each code's conventions, on files written here. Expected values are worked by hand.
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { openSnapshot } from '../../dist/lib/snapshots/open.js';
import { needs, python, scratch } from '../support/environment.js';
import { data, GADGET_MASS, gadgetTree, inCgs, KPC, stored } from '../support/snapshots/hdf5.js';
import { swiftTree, swiftUnit, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close, seeded } from '../support/numbers.js';

const folder = scratch(t);
let written = 0;
const write = (tree, name = `snap_${written++}.hdf5`) => writeHdf5(join(folder, name), tree);
const open = (tree, options) => openSnapshot(write(tree), options);
const gasOf = async (tree, options) => (await open(tree, options)).type('gas');
const topics = ({ assumptions = [] }) => assumptions.map(({ topic }) => topic).sort();
const near = (t, found, expected, message) => close(t, found, expected, { relative: 2e-6 }, message);

const DENSITY = GADGET_MASS / KPC ** 3;
const PROTON = 1.67262192e-24;
const UNITS = { UnitLength_in_cm: KPC, UnitMass_in_g: GADGET_MASS, UnitVelocity_in_cm_per_s: 1e5 };
const AREPO = { ...UNITS, Composition_vector_length: 0 };
const scaling = (to_cgs, a_scaling, h_scaling) => ({ attributes: { to_cgs, a_scaling, h_scaling } });

t.test('GADGET is comoving and per h, and stores the support', async (t) => {
  const gas = await gasOf(gadgetTree());
  near(t, (await inCgs(gas, 'position'))[0] / KPC, 357.143);
  near(t, await inCgs(gas, 'velocity'), [50e5, 0, 0]);
  near(t, await inCgs(gas, 'density'), [31.36 * DENSITY]);
  const [mass, length] = ['mass', 'position'].map((name) => gas.columns.get(name).unit.inCgs());
  near(t, mass / length ** 2, (11.2 * GADGET_MASS) / KPC ** 2, 'column density');
  t.same(await stored(gas, 'support'), [2]);
  t.same(topics(gas.simulation), ['kernel', 'periodicity', 'units']);
  t.match(gas.simulation, { periodic: true, cosmology: { scaleFactor: 0.25, hubble: 0.7, omegaMatter: 0.3 } });
});

t.test('a time is not taken for a scale factor', async (t) => {
  const header = { Time: 0.14, Redshift: 0, BoxSize: 0, Omega0: 0, OmegaLambda: 0, HubbleParam: 1 };
  const { simulation } = await open(gadgetTree({ header }));
  close(t, simulation.seconds / 3.15576e16, 0.13689, { absolute: 1e-5 });
  t.same([simulation.cosmology, simulation.periodic, simulation.box], [undefined, false, undefined]);
});

t.test('one system in kpc and in Mpc is the same, wherever the units are stated', async (t) => {
  const eagle = (CGSConversionFactor, a, h) => ({
    attributes: { CGSConversionFactor, 'aexp-scale-exponent': a, 'h-scale-exponent': h },
  });
  const gas = { Coordinates: vectors([1, 2, 3]), SmoothingLength: [0.002] };
  const inMpc = { ...UNITS, UnitLength_in_cm: 1000 * KPC };
  const gizmo = { UnitLength_In_CGS: (1000 * KPC) / 0.7, UnitMass_In_CGS: GADGET_MASS / 0.7, UnitVelocity_In_CGS: 1e5 };
  const trees = {
    header: gadgetTree({ header: inMpc, gas }),
    parameters: gadgetTree({ Parameters: { attributes: inMpc }, gas }),
    'GIZMO, with h folded in': gadgetTree({ header: { GIZMO_version: 2022, ...gizmo }, gas }),
    'EAGLE datasets': gadgetTree({ gas: { ...gas, Coordinates: vectors([1, 2, 3], eagle(1000 * KPC, 1, -1)) } }),
    'supports in a unit of their own': gadgetTree({
      header: inMpc,
      gas: { ...gas, SmoothingLength: data([2], scaling(KPC, 1, -1)) },
    }),
    'text from Paicos': gadgetTree({
      header: UNITS,
      gas: {
        Coordinates: vectors([1 / 2.8, 2 / 2.8, 3 / 2.8], { attributes: { unit: 'Mpc' } }),
        SmoothingLength: data([2], { attributes: { unit: 'arepo_length small_a / small_h' } }),
      },
    }),
  };
  for (const [where, tree] of Object.entries(trees)) {
    const source = await gasOf(tree);
    near(t, (await inCgs(source, 'position'))[0] / KPC, 357.143, where);
    near(t, (await inCgs(source, 'support'))[0] / KPC, 0.714286, where);
    near(t, await inCgs(source, 'mass'), [GADGET_MASS / 0.7], where);
  }
});

t.test('an override of the length unit reaches densities, but not rates in Msun/yr', async (t) => {
  const gas = { Density: data([1], scaling(DENSITY, -3, 2)), StarFormationRate: data([1], scaling(6.3e25, 0, 0)) };
  const source = await gasOf(gadgetTree({ header: UNITS, gas }), { lengthUnit: 1000 * KPC });
  near(t, await inCgs(source, 'density'), [31.36e-9 * DENSITY]);
  near(t, await inCgs(source, 'star_formation_rate'), [6.3e25]);
});

t.test('SWIFT has no h, peculiar velocities and comoving energies', async (t) => {
  const gas = await gasOf(
    swiftTree({
      gas: {
        InternalEnergies: data([3], swiftUnit({ length: 2, time: -2, a: -2 })),
        Subgrid: data([1], swiftUnit({ mass: 1, length: -3, a: -3 }, { 'Value stored as physical': 1 })),
        StarFormationRates: [-0.2],
      },
    }),
  );
  near(t, (await inCgs(gas, 'position'))[0] / KPC, 250);
  near(t, await inCgs(gas, 'velocity'), [100e5, 0, 0]);
  near(t, await inCgs(gas, 'density'), [64 * DENSITY]);
  near(t, await inCgs(gas, 'internal_energy'), [48e10]);
  near(t, await inCgs(gas, 'Subgrid'), [DENSITY], 'a physical column has no power of a');
  t.same(await stored(gas, 'star_formation_rate'), [0], 'a negative rate is a date');
  t.match(gas.simulation, { cosmology: { scaleFactor: 0.25, hubble: 0.7, omegaMatter: 0.3 }, periodic: true });
  t.same(topics(gas.simulation), []);

  const misstated = await gasOf(
    swiftTree({ gas: { InternalEnergy: data([3], swiftUnit({ length: 2, time: -2, a: 2 })) } }),
  );
  near(t, await inCgs(misstated, 'internal_energy'), [48e10], 'the inverted exponent of 2019');
});

t.test("SWIFT's support is gamma times its smoothing length, by kernel and dimension", async (t) => {
  // From kernel_hydro.h of SWIFT.
  const gammas = [
    ['Cubic spline (M4)', 'cubic', 1.778002, 1.825742],
    ['Quartic spline (M5)', 'quartic', 1.977173, 2.018932],
    ['Quintic spline (M6)', 'quintic', 2.158131, 2.195775],
    ['Wendland C2', 'wendland2', 1.897367, 1.936492],
    ['Wendland C4', 'wendland4', 2.171239, 2.20794],
    ['Wendland C6', 'wendland6', 2.41523, 2.44949],
  ];
  for (const [title, kernel, ...byDimension] of gammas) {
    for (const [i, gamma] of byDimension.entries()) {
      const gas = await gasOf(swiftTree({ header: { Dimension: 2 + i }, scheme: { 'Kernel function': title } }));
      t.match(gas.simulation, { kernel, dimensions: 2 + i });
      near(t, [...(await stored(gas, 'support')), gas.simulation.supportRatios[kernel]], [gamma, gamma], title);
      t.same(gas.columns.get('density').unit.dimension, { mass: 1, length: -2 - i });
    }
  }
  await t.rejects(open(swiftTree({ header: { Dimension: 1 } })), { name: 'InputError', message: /is a 1D run/ });
});

t.test('magnetic fields come in gauss', async (t) => {
  const field = (values, options) => vectors([values, 0, 0], options);
  const gauss = async (tree) => (await inCgs(await gasOf(tree), 'magnetic_field'))[0];
  const unit = swiftUnit({ mass: 1, time: -2, current: -1, a: -2 });
  const gas = { MagneticFluxDensities: field(1, unit) };
  near(t, await gauss(swiftTree({ gas })), (16 * 10 * GADGET_MASS) / (KPC / 1e5) ** 2, '1 g/s²/A is 10 G');
  const PhysicalConstants = { InternalUnits: { attributes: { vacuum_permeability: 1 } } };
  near(t, await gauss(swiftTree({ gas, PhysicalConstants })), 16 * Math.sqrt(4 * Math.PI * DENSITY * 1e10), 'μ₀ = 1');
  near(
    t,
    await gauss(gadgetTree({ header: AREPO, gas: { MagneticField: field(1) } })),
    16 * 0.7 * 2.601905e-6,
    'AREPO',
  );

  const gizmo = await gasOf(gadgetTree({ header: { GIZMO_version: 2022 }, gas: { MagneticField: field(3e-6) } }));
  near(t, await inCgs(gizmo, 'magnetic_field'), [3e-6, 0, 0]);
  t.same(topics(gizmo.columns.get('magnetic_field')), ['magnetic field']);
});

t.test('compositions come from named columns, nested groups and tables of elements', async (t) => {
  const zeros = (count) => Array(count).fill(0);
  const SubgridScheme = { NamedColumns: { ElementMassFractions: ['Hydrogen', 'Helium', 'Iron'] } };
  const ElementMassFractions = vectors([0.7, 0.28, 0.02], swiftUnit({}));
  const trees = {
    'swift-hdf5': swiftTree({ SubgridScheme, gas: { ElementMassFractions } }),
    'eagle-hdf5': gadgetTree({
      header: { RunLabel: 'Eagle' },
      gas: { ElementAbundance: { Hydrogen: [0.7], Helium: [0.28] } },
    }),
    'arepo-hdf5': gadgetTree({ gas: { GFM_Metals: data([0.7, 0.28, ...zeros(8)], { width: 10 }) } }),
    'gizmo-hdf5': gadgetTree({
      header: { GIZMO_version: 2022 },
      gas: { Metallicity: data([0.02, 0.28, ...zeros(9)], { width: 11 }) },
    }),
    'magneticum-hdf5': gadgetTree({
      header: { RunLabel: 'Magneticum' },
      gas: { Masses: [2], Metallicity: data([0.56, 0.01, ...zeros(8), 0.03], { width: 11 }) },
    }),
  };
  for (const [format, tree] of Object.entries(trees)) {
    const gas = await gasOf(tree);
    t.equal(gas.origin.format, format);
    near(
      t,
      [...(await inCgs(gas, 'hydrogen_fraction')), ...(await inCgs(gas, 'helium_fraction'))],
      [0.7, 0.28],
      format,
    );
  }
  const ElectronNumberDensities = data([(1.1 * 0.7 * GADGET_MASS) / PROTON], swiftUnit({ length: -3, a: -3 }));
  const gas = await gasOf(swiftTree({ SubgridScheme, gas: { ElementMassFractions, ElectronNumberDensities } }));
  t.same(await stored(gas, 'ElementMassFractions/Iron'), [0.02]);
  near(t, await inCgs(gas, 'electron_abundance'), [1.1]);
});

t.test("Grackle's species have one name in every code", async (t) => {
  const trees = [
    swiftTree({ gas: { HI: [0.7], H2I: [0.01] } }),
    gadgetTree({ header: { Flag_Chimie: 1 }, gas: { XHI: [0.7], XH2I: [0.01] } }),
    gadgetTree({ header: { GIZMO_version: 2022 }, gas: { GrackleHI: [0.7], GrackleH2I: [0.01], HII: [1] } }),
  ];
  for (const tree of trees) {
    const gas = await gasOf(tree);
    t.same([await inCgs(gas, 'X_HI'), await inCgs(gas, 'X_H2I'), gas.columns.has('X_HII')], [[0.7], [0.01], false]);
  }
});

t.test('time steps are times, and cooling rates are losses per mass', async (t) => {
  const gas = { TimeStep: [0.01], CoolingRate: [2] };
  const comoving = await gasOf(gadgetTree({ gas }));
  near(t, await inCgs(comoving, 'time_step'), [(0.01 * 3.0856776e19) / 70 / Math.sqrt(19.9)], 'Δln a over H');
  near(t, await inCgs(comoving, 'cooling_rate'), [(2e10 * 0.7) / (KPC / 1e5)]);
  const gizmo = await gasOf(gadgetTree({ header: { GIZMO_version: 2022 }, gas }));
  near(t, await inCgs(gizmo, 'time_step'), [(0.01 * KPC) / 1e5 / 0.7]);
  const tng = await gasOf(gadgetTree({ gas: { GFM_CoolingRate: [-1e-23], GFM_Metals: vectors([0.75, 0.25, 0]) } }));
  near(t, await inCgs(tng, 'cooling_rate'), [(1e-23 * 0.75 ** 2 * 31.36 * DENSITY) / PROTON ** 2]);
});

t.test('entropies of initial conditions become energies', async (t) => {
  const gas = await gasOf(
    gadgetTree({ header: { Flag_Entropy_ICs: [1, 0] }, gas: { InternalEnergy: [2], Density: [8] } }),
  );
  near(t, await inCgs(gas, 'internal_energy'), [1.5 * 2 * 64 * 1e10], 'A (ρ/a³)^(2/3) / (2/3)');
});

t.test('AREPO cells take their support from their volume, and other types get none', async (t) => {
  const others = { Coordinates: vectors([1, 2, 3]), SubfindHsml: [9] };
  const snapshot = await open(
    gadgetTree({
      header: { ...AREPO, MassTable: [7, 0.5, 0, 1] },
      gas: { SmoothingLength: undefined, SubfindHsml: [9], Masses: [(32 * Math.PI) / 3] },
      PartType1: others,
      PartType3: { TracerID: [1], ParentID: [1] },
    }),
  );
  const [gas, dm] = [snapshot.type('gas'), snapshot.type('dm')];
  near(t, await stored(gas, 'support'), [5], 'a sphere of radius 2');
  t.same(topics(gas.columns.get('support')), ['supports']);
  t.same([snapshot.types, dm.columns.has('support'), await stored(dm, 'mass')], [['gas', 'dm'], false, [0.5]]);
});

t.test('subfindSupports takes SubfindHsml in the unit of the positions, and needs it', async (t) => {
  const tree = (SubfindHsml) => {
    return gadgetTree({
      header: { ...AREPO, MassTable: [7, 0.5] },
      PartType1: { Coordinates: vectors([1, 2, 3]), SubfindHsml },
    });
  };
  const dm = (await open(tree([9]), { subfindSupports: true })).type('dm');
  t.same([await stored(dm, 'support'), topics(dm.columns.get('support'))], [[9], ['subfind-supports']]);
  t.equal(String(dm.columns.get('support').unit), String(dm.columns.get('position').unit));
  await t.rejects(open(tree(undefined), { subfindSupports: true }), {
    name: 'InputError',
    message: /needs SubfindHsml/,
  });
  await t.rejects(open(tree([9]), { subfindSupports: true, estimateSupports: true }), { message: /only one/ });
});

t.test("GADGET-4's build options are followed", async (t) => {
  const Parameters = { attributes: { ...UNITS, ComovingIntegrationOn: 1, Hubble: 0.07, HubbleParam: 1 } };
  const Config = { attributes: { PERIODIC: 'on', WENDLAND_C4_KERNEL: 'on', LONG_Z_BITS: 2, GAMMA: 1.4 } };
  const IntCoordinates = vectors(Uint32Array.of(2 ** 31, 0, 0), scaling((1e4 * KPC) / 2 ** 32, 1, -1));
  const header = { HubbleParam: undefined };
  const gas = await gasOf(gadgetTree({ header, Parameters, Config, gas: { Coordinates: undefined, IntCoordinates } }));
  t.match(gas.simulation, {
    kernel: 'wendland4',
    periodic: true,
    box: { size: [1e4, 1e4, 2500] },
    gas: { adiabaticIndex: 1.4 },
  });
  near(t, gas.simulation.cosmology.hubble, 0.7, 'H₀ of a run without h in its units');
  near(t, await stored(gas, 'position'), [5000, 0, 0]);
  near(t, await inCgs(gas, 'position'), [1250 * KPC, 0, 0]);
});

t.test('a cut-out is periodic only if the box splits it', async (t) => {
  const periodic = async (header, xs) => {
    const PartType0 = { Coordinates: vectors(xs.flatMap((x) => [x, x, x])) };
    return (await open(gadgetTree({ header, PartType0 }))).simulation.periodic;
  };
  const around = (x) => Array.from({ length: 100 }, (_, i) => x + i - 50);
  t.equal(await periodic({ CutoutID: 9 }, [10, 20]), false);
  t.equal(await periodic({ CutoutID: 9 }, [10, 9990]), true);
  t.equal(await periodic({}, around(0)), false, 're-centred');
  t.equal(await periodic({}, around(4000)), false, 'tiny in its box');
  t.equal(await periodic({}, around(51)), true, 'its kernels may cross a face');
});

t.test('a set of files is one snapshot, and a broken set is named', async (t) => {
  const part = (stem, i, xs, header = {}, gas = {}) => {
    const PartType0 =
      xs.length > 0 ? { Coordinates: vectors(xs.flatMap((x) => [x, 0, 0])), Masses: xs, ...gas } : undefined;
    const counts = { NumFilesPerSnapshot: 3, NumPart_ThisFile: [xs.length], NumPart_Total: [3] };
    return write(gadgetTree({ header: { ...counts, ...header }, PartType0 }), `${stem}.${i}.hdf5`);
  };
  const paths = [part('set', 0, []), part('set', 1, [1, 2]), part('set', 2, [3])];
  for (const path of [...paths, join(folder, 'set')])
    t.same(await stored((await openSnapshot(path)).type('gas'), 'mass'), [1, 2, 3]);

  part('set', 2, [3], {}, { Masses: undefined });
  await t.rejects(
    stored((await openSnapshot(paths[0])).type('gas'), 'mass'),
    /set.2.hdf5 has no dataset PartType0\/Masses/,
  );
  part('set', 2, [3], { Time: 0.5 });
  await t.rejects(openSnapshot(paths[0]), /set.2.hdf5 does not belong with set.0.hdf5: its Time is 0.5/);
  copyFileSync(paths[1], paths[2]);
  await t.rejects(openSnapshot(paths[0]), /hold 4 particles in \/PartType0, but their header says 3/);
  rmSync(paths[2]);
  await t.rejects(openSnapshot(paths[0]), /set.2.hdf5 is missing/);
});

t.test('inconsistent and foreign files are refused by name', async (t) => {
  const refused = (tree, message) => t.rejects(open(tree), { name: 'InputError', message });
  await refused(
    gadgetTree({ gas: { Masses: [1, 2] } }),
    /PartType0\/Masses of snap_\d+.hdf5 has 2 rows of 1, but 1 rows/,
  );
  await refused(
    gadgetTree({ gas: { Coordinates: [1, 2, 3] } }),
    /Coordinates .* has the shape \(3\); expected \(N, 3\)/,
  );
  await refused(gadgetTree({ gas: { Coordinates: undefined } }), /PartType0 of .* has no Coordinates/);
  await refused({ image: [1, 2] }, /is an HDF5 file, but it holds no particles: it has \/image/);
  await refused({ Header: { attributes: { Time: 1 } }, Subhalo: { SubhaloMass: [1] } }, /but a halo catalogue/);
  const gas = await gasOf(gadgetTree({ header: { NumPart_ThisFile: [1e15] }, gas: { Extra: [1, 2] } }));
  t.equal(gas.count, 1, 'lengths count, not headers');
  await t.rejects(stored(gas, 'Extra'), /PartType0\/Extra .* has 2 rows/);
});

/** 5³ cells of side 20, in two files and in one. Particles drift 3 out of their cells, and a few reach across cells. */
function writeIndexed(stem, shift = 0) {
  const random = seeded(7);
  const cells = Array.from({ length: 125 }, (_, cell) => {
    const corner = [cell % 5, Math.floor(cell / 5) % 5, Math.floor(cell / 25)].map((i) => 20 * i);
    return Array.from({ length: Math.floor(6 * random()) }, (_, i) => {
      return { id: 10 * cell + i, x: corner.map((low) => low - 3 + 26 * random()), h: random() < 0.02 ? 20 : random() };
    });
  });
  const bound = (pick) => vectors(cells.flatMap((cell) => [0, 1, 2].map((k) => pick(...cell.map(({ x }) => x[k])))));
  const file = (name, fileOf, ThisFile, NumFilesPerSnapshot) => {
    const [Files, next] = [cells.map((_, i) => fileOf(i)), [0, 0]];
    const offsets = cells.map((cell, i) => (next[Files[i]] += cell.length) - cell.length);
    const index = { Files, Counts: cells.map(({ length }) => length), OffsetsInFile: offsets };
    const tables = Object.entries({ ...index, MinPositions: bound(Math.min), MaxPositions: bound(Math.max) });
    const mine = cells.filter((_, i) => Files[i] === ThisFile).flat();
    const PartType0 = {
      Coordinates: vectors(
        mine.flatMap(({ x }) => x.map((value) => (value + shift + 100) % 100)),
        { chunks: 50 },
      ),
      SmoothingLengths: mine.map(({ h }) => h),
      ParticleIDs: data(
        Uint32Array.from(mine, ({ id }) => id),
        { chunks: 32 },
      ),
    };
    const Cells = Object.fromEntries(
      tables.map(([table, values]) => [table, { PartType0: values, PartType1: values }]),
    );
    const PartType1 = { ...PartType0, SmoothingLengths: undefined };
    return write(
      swiftTree({ header: { BoxSize: [100, 100, 100], ThisFile, NumFilesPerSnapshot }, PartType0, PartType1, Cells }),
      name,
    );
  };
  const [distributed] = [0, 1].map((i) => file(`${stem}.${i}.hdf5`, (cell) => cell % 2, i, 2));
  return { particles: cells.flat(), paths: [file(`${stem}-whole.hdf5`, () => 0, 0, 1), distributed] };
}

async function idsWithin(source, within, supportScale) {
  const ids = [];
  for await (const { columns } of source.chunks(['id'], { within, supportScale })) ids.push(...columns.id);
  return ids;
}

t.test("SWIFT's cell index skips much, and loses nothing that reaches the box", async (t) => {
  const { particles, paths } = writeIndexed('indexed');
  for (const path of paths) {
    const [gas, random] = [(await openSnapshot(path)).type('gas'), seeded(1)];
    let [lost, needed, read] = [0, 0, 0];
    for (let trial = 0; trial < 40; trial++) {
      const within = { min: [0, 1, 2].map(() => 300 * random() - 100), size: [0, 1, 2].map(() => 20 * random()) };
      if (trial % 2) [within.min[2], within.size[2]] = [-Infinity, Infinity];
      const reaches = ({ x, h }) =>
        within.min.every((low, k) => {
          const images = [-200, -100, 0, 100, 200].map((shift) => x[k] + shift);
          return (
            low === -Infinity || images.some((at) => at + 1.9364 * h > low && at - 1.9364 * h < low + within.size[k])
          );
        });
      const [ids, wanted] = [await idsWithin(gas, within), particles.filter(reaches)];
      lost += wanted.filter(({ id }) => ids.filter((other) => other === id).length !== 1).length;
      [needed, read] = [needed + wanted.length, read + ids.length];
    }
    t.equal(lost, 0);
    t.ok(needed > 200 && read < 10 * particles.length, `${needed} needed, ${read} of ${40 * particles.length} read`);
  }
  const moved = (await openSnapshot(writeIndexed('moved', 50).paths[0])).type('gas');
  t.equal(
    (await idsWithin(moved, { min: [5, 5, 5], size: [1, 1, 1] })).length,
    particles.length,
    'a stale index is not used',
  );
});

/** A virtual file over a distributed snapshot. As in SWIFT's own, the cells' offsets count through all files. */
const VIRTUAL = `
import h5py, os, sys, numpy as np
os.chdir(sys.argv[1])
names = ['cells.0.hdf5', 'cells.1.hdf5']
files = [h5py.File(name) for name in names]
with h5py.File('cells.hdf5', 'w') as out:
    for name in files[0]:
        if not name.startswith('PartType'): files[0].copy(name, out)
    out['Header'].attrs.update(Virtual=1, NumFilesPerSnapshot=1)
    for group in ('PartType0', 'PartType1'):
        edges = np.cumsum([0] + [len(file[group]['Coordinates']) for file in files])
        for name, first in files[0][group].items():
            layout = h5py.VirtualLayout((edges[-1], *first.shape[1:]), first.dtype)
            for i, file in enumerate(files):
                layout[edges[i]:edges[i + 1]] = h5py.VirtualSource(names[i], first.name, file[first.name].shape)
            out.create_virtual_dataset(first.name, layout)
        out['Cells/OffsetsInFile'][group][:] += edges[out['Cells/Files'][group][:].astype(int)]
        out['Cells/Files'][group][:] = 0`;

t.test("SWIFT's cells serve every type, and virtual files", needs({ python: ['h5py'] }), async (t) => {
  const { particles, paths } = writeIndexed('cells');
  python(VIRTUAL, folder);
  const within = { min: [-15, 30, 0], size: [30, 25, 100] };
  const isInside = ({ x }) => (x[0] < 15 || x[0] > 85) && x[1] > 30 && x[1] < 55;
  const wanted = particles.filter(isInside).map(({ id }) => id);
  for (const path of [...paths, join(folder, 'cells.hdf5')]) {
    const snapshot = await openSnapshot(path);
    for (const [type, supportScale] of [
      ['dm', 0],
      ['gas', 0],
      ['gas', 1],
    ]) {
      const ids = await idsWithin(snapshot.type(type), within, supportScale);
      const isRight = wanted.length > 10 && wanted.every((id) => ids.includes(id)) && ids.length < particles.length / 2;
      t.ok(isRight, `${type}: ${ids.length} read for ${wanted.length}`);
    }
    t.equal((await idsWithin(snapshot.type('dm'), within, 1)).length, particles.length, 'no supports are stored');
  }
  const resized = (await openSnapshot(paths[0], { boxSize: 80 })).type('gas');
  t.equal((await idsWithin(resized, within, 0)).length, particles.length, 'the copies of another box lie elsewhere');
});
