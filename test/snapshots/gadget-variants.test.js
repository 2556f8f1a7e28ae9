// Branches and builds of GIZMO, AREPO and GADGET-4, and trimmed headers. Expected values are worked by hand.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { evaluate, extract, openSnapshot, Particles, project, select } from '../../dist/lib/index.js';
import { scratch } from '../support/environment.js';
import { writeGadget } from '../support/snapshots/gadget.js';
import { data, GADGET_MASS, gadgetTree, inCgs, KPC, stored, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close, seeded, sum } from '../support/numbers.js';

const folder = scratch(t);
let written = 0;
const pathFor = (extension) => join(folder, `file_${written++}.${extension}`);
const open = (tree, options) => openSnapshot(writeHdf5(pathFor('hdf5'), tree), options);
const gasOf = async (tree, options) => (await open(tree, options)).type('gas');
const near = (t, found, expected, message) => close(t, found, expected, { relative: 2e-6 }, message);
const notes = ({ assumptions = [] }) => assumptions.map((note) => note.message ?? note).join('\n');
const valuesOf = async (source, name, options) => (await evaluate(source, name, options)).values;

function textFile(text) {
  const path = pathFor('txt');
  writeFileSync(path, text);
  return path;
}

const GYR = 3.15576e16;
const GIZMO = { GIZMO_version: 2022 };
const STATIC = { Time: 1, Redshift: 0, BoxSize: 1, Omega0: 0, OmegaLambda: 0, HubbleParam: 1 };
const UNITS = { UnitLength_in_cm: KPC, UnitMass_in_g: GADGET_MASS, UnitVelocity_in_cm_per_s: 1e5 };
const metals = (...first) => data([...first, ...Array(11 - first.length).fill(1e-3)], { width: 11 });

/** The internal energy in km²/s² of a monatomic gas. */
const energyAt = (kelvin, mu) => (1.5 * 1.380649e-16 * kelvin) / (mu * 1.67262192e-24) / 1e10;

t.test("SIMBA's table of metals is read once the file shows its code", async (t) => {
  for (const mark of ['ID_Generations', 'NWindLaunches']) {
    const gas = await gasOf(gadgetTree({ gas: { [mark]: [0], Metallicity: metals(0.02, 0.28) } }));
    near(t, await valuesOf(gas, 'metallicity'), [0.02], mark);
    near(t, await valuesOf(gas, 'hydrogen_fraction'), [0.7]);
  }
  const unknown = await gasOf(gadgetTree({ gas: { Metallicity: metals(0.02, 0.28) } }));
  await t.rejects(evaluate(unknown, 'metallicity'), /11 numbers of Metallicity.*Metallicity\[0\]/);
});

t.test("GIZMO's header can say that the columns after the first are tracers", async (t) => {
  const header = { ...GIZMO, Metals_Atomic_Number_Or_Key: [0, ...Array(10).fill(-2)] };
  const gas = await gasOf(gadgetTree({ header, gas: { Metallicity: metals(0.02, 0.5) } }));
  near(t, await valuesOf(gas, 'metallicity'), [0.02]);
  near(t, await valuesOf(gas, 'hydrogen_fraction'), [0.76]);
  await t.rejects(evaluate(gas, '[O/H]'));
});

t.test("SIMBA's two normalisations of its species give the same gas", async (t) => {
  // Hydrogen is 90% ionised, and helium half singly and half doubly.
  const electrons = 0.9 + (1.5 * 0.24) / 4 / 0.76;
  const energy = energyAt(1e5, 1 / (0.76 + 0.06 + 0.76 * electrons));
  for (const [hydrogen, helium] of [
    [0.76, 0.24],
    [1, 0.24 / 4 / 0.76],
  ]) {
    const whole = {
      ...{ NWindLaunches: [0], InternalEnergy: [energy], ElectronAbundance: [electrons * hydrogen] },
      ...{ GrackleHI: [0.1 * hydrogen], GrackleHII: [0.9 * hydrogen], Metallicity: metals(0, 0.24) },
      ...{ GrackleHeI: [0], GrackleHeII: [helium / 2], GrackleHeIII: [helium / 2] },
    };
    for (const trimmed of [{}, { Metallicity: undefined }, { GrackleHeI: undefined }]) {
      const gas = await gasOf(gadgetTree({ gas: { ...whole, ...trimmed } }));
      near(t, await valuesOf(gas, 'temperature'), [1e5], `hydrogen adds up to ${hydrogen}`);
      near(t, await valuesOf(gas, 'X_HI'), [0.076]);
    }
  }
  const bare = await gasOf(gadgetTree({ gas: { NWindLaunches: [0], ElectronAbundance: [0.88] } }));
  t.match(notes(bare.columns.get('electron_abundance')), /24% lower/);
});

t.test("GIZMO's molecules count in the mean molecular weight", async (t) => {
  const gasWith = (molecular, neutral) => {
    const chemistry = { MolecularMassFraction: [molecular], NeutralHydrogenAbundance: [neutral] };
    const gas = { ...chemistry, ElectronAbundance: [1 - neutral], Metallicity: metals(0.0134, 0.26) };
    return gasOf(gadgetTree({ header: GIZMO, gas }));
  };
  close(t, await valuesOf(await gasWith(1, 1), 'mean_molecular_weight'), [2.33], { absolute: 0.005 });
  const mixed = await gasWith(0.5, 0.8);
  near(t, await valuesOf(mixed, 'H2_fraction'), [0.4 * 0.7266]);
  near(t, await valuesOf(mixed, 'mean_molecular_weight'), [1 / (0.7266 * (1 - 0.2 + 0.2) + 0.065)]);
  near(t, await valuesOf(mixed, 'H2_fraction', { hydrogenFraction: 0.5 }), [0.2]);
});

t.test('the unit of the magnetic field comes from the flag, the parameter file or the default', async (t) => {
  const tree = (header) => gadgetTree({ header: { ...GIZMO, ...header }, gas: { MagneticField: vectors([0, 0, 2]) } });
  const check = async (options, gauss, said, header) => {
    const gas = await gasOf(tree(header), options);
    near(t, [(await inCgs(gas, 'magnetic_field'))[2], (await inCgs(gas, 'MagneticField'))[2]], [2 * gauss, 2 * gauss]);
    t.match(notes(gas.columns.get('magnetic_field')), said ?? /^$/);
  };
  await check({}, 1, /--magnetic-unit/);
  for (const name of ['UnitMagneticField_in_gauss', 'UnitMagneticField_in_Gauss_for_ICSnapshotIO']) {
    await check({ parameterFile: textFile(`${name} 1e4 % tesla`) }, 1e4);
  }
  await check({ parameterFile: textFile('UnitMagneticField_in_gauss 1e4'), magneticUnit: 'uG' }, 1e-6);
  await check({ magneticUnit: 'G/a^2' }, 16);
  await check({ parameterFile: textFile('Hubble_Param_Little_h 0.7') }, 3.5449077, /default/);
  const cgs = { ...STATIC, UnitLength_In_CGS: 1, UnitMass_In_CGS: 1, UnitVelocity_In_CGS: 1 };
  await check({}, 3.5449077, /default/, cgs);
  const { provenance } = await extract(pathFor('csv'), await open(tree()), { columns: 'magnetic_field' });
  t.match(notes(provenance), /--magnetic-unit/, 'extract keeps the note');
  await t.rejects(open(tree(), { magneticUnit: 'kpc' }), /`magneticUnit` must be a unit of/);
  t.match(notes((await open(gadgetTree(), { magneticUnit: 1 })).simulation), /no effect/);

  const blocks = Object.entries({ POS: [1, 2, 3], VEL: [0, 0, 0], ID: [1], U: [1], BFLD: [0, 0, 2] });
  const binary = pathFor('dat');
  writeGadget(binary, { counts: [1], masses: [1] }, blocks, { format: 2 });
  const gas = (await openSnapshot(binary, { magneticUnit: '1e4 G' })).type('gas');
  near(t, await inCgs(gas, 'magnetic_field'), [0, 0, 2e4], 'in a binary file too');
});

t.test('a stored pressure that holds more than the gas is not called thermal', async (t) => {
  const rays = await gasOf(gadgetTree({ header: GIZMO, gas: { Pressure: [90], CosmicRayEnergy: [170] } }));
  near(t, await valuesOf(rays, 'pressure/Pressure'), [((2 / 3) * 50) / 90]);
  const unsure = await gasOf(gadgetTree({ header: GIZMO, gas: { Pressure: [90] } }));
  t.same(await stored(unsure, 'pressure'), [90]);
  t.match(notes(unsure.columns.get('pressure')), /may include cosmic rays/);
});

t.test('other equations of state are followed or refused', async (t) => {
  for (const [dataset, name] of [
    ['CompositionType', /Tillotson/],
    ['Abar', /Helmholtz/],
  ]) {
    await t.rejects(evaluate(await gasOf(gadgetTree({ header: GIZMO, gas: { [dataset]: [1] } })), 'temperature'), name);
  }
  const isothermal = { Config: { attributes: { ISOTHERM_EQS: '' } }, Parameters: { attributes: { IsoSoundSpeed: 3 } } };
  const gas = await gasOf(gadgetTree({ header: STATIC, ...isothermal }));
  near(t, await valuesOf(gas, 'sound_speed', { codeUnits: true }), [3]);
});

t.test('what a file states and sphmap does not follow is said', async (t) => {
  const plane = { Coordinates: vectors(Array.from({ length: 192 }, (_, i) => (i % 3 < 2 ? i / 192 : 0))) };
  const cases = [
    [{ Config: { attributes: { AXISYMMETRY: '', TWODIMS: '' } } }, /AXISYMMETRY/],
    [{ header: UNITS, Parameters: { attributes: { GravityConstantInternal: 1 } } }, /gravitational constant is 1,/],
    [{ header: { ...GIZMO, Kernel_Function_ID: 2 } }, /Kernel_Function_ID 2/],
    [{ header: { ...GIZMO, ...STATIC }, PartType0: plane }, /plane z = 0/],
    [{ gas: { Ascale: [0.3] } }, /light cone/],
    [{ header: { NumFilesPerSnapshot: undefined, NumPart_Total: [9] } }, /counts 9 particles/],
  ];
  for (const [changes, said] of cases) t.match(notes((await open(gadgetTree(changes))).simulation), said);
  const usual = await open(gadgetTree({ header: { ...UNITS, Gravitational_Constant_In_Code_Inits: 43007 } }));
  t.notMatch(notes(usual.simulation), /gravitational/);
  const header = { ...GIZMO, DarkEnergyConstantW: -0.7, Omega_Radiation: 1e-4 };
  t.match((await open(gadgetTree({ header }))).simulation.cosmology, { w0: -0.7, omegaRadiation: 1e-4 });
});

/** 12³ cells in a unit box, 100 times denser in the lower half along `axis`. */
function arepoBox(walls, { axis = 0, gravity = 1, ...groups } = {}) {
  const cells = Array.from({ length: 12 ** 3 }, (_, i) =>
    [144, 12, 1].map((n) => ((Math.floor(i / n) % 12) + 0.5) / 12),
  );
  const density = cells.map((cell) => (cell[axis] < 0.5 ? 100 : 1));
  return {
    Header: { attributes: { ...STATIC, Composition_vector_length: 0 } },
    Config: { attributes: Object.fromEntries([...walls].map((name) => [`REFLECTIVE_${name}`, 1])) },
    Parameters: { attributes: { PeriodicBoundariesOn: gravity, ComovingIntegrationOn: 0 } },
    PartType0: { Coordinates: vectors(cells.flat()), Density: density, Masses: density.map((rho) => rho / 12 ** 3) },
    ...groups,
  };
}

t.test("AREPO's mesh repeats only along the axes without walls", async (t) => {
  const frame = { xlim: [0, 1], ylim: [0, 1], pixels: 12, codeUnits: true };
  for (const walls of ['', 'X', 'Y', 'XZ', 'YZ', 'XYZ']) {
    for (const [axis, thinEdge] of [6 * 12 + 11, 11 * 12 + 6].entries()) {
      const { values } = await project(await gasOf(arepoBox(walls, { axis, gravity: axis })), frame);
      const [least, most] = walls.includes('XY'[axis]) ? [0.8, 1] : [10, 16];
      t.ok(values[thinEdge] > least && values[thinEdge] < most, `walls "${walls}", edge along ${'xy'[axis]}`);
    }
  }
  const parameterFile = textFile('PeriodicBoundariesOn 1');
  t.equal((await open(arepoBox('XYZ'), { parameterFile })).simulation.periodic, false);
  const { values } = await project(await gasOf(arepoBox('XYZ')), { ...frame, periodic: true });
  close(t, sum(values) / 144, 50.5, { relative: 1e-6 }, '--periodic wraps a closed box');

  const galaxy = await open(arepoBox('', { gravity: 0, PartType1: { Coordinates: vectors([3, 3, 3]) } }));
  t.equal(galaxy.simulation.periodic, false);
  t.match(notes(galaxy.simulation), /mesh of this run is periodic/);
  const tall = {
    Config: { attributes: { PERIODIC: '', GRAVITY_TALLBOX: 2 } },
    Parameters: { attributes: { Hubble: 0.1 } },
  };
  t.same((await open(gadgetTree(tall))).simulation.box.walls, [false, false, true]);
});

t.test('walls hold for frames, regions, neighbours, cut-outs and particles in memory', async (t) => {
  const channel = await gasOf(arepoBox('X'));
  const { axes } = await project(channel, { pixels: 8, codeUnits: true });
  close(t, [axes[1].min, axes[1].max, (axes[0].min + axes[0].max) / 2], [0, 1, 0.5], { absolute: 1e-9 });
  t.ok(axes[0].min <= 0, 'the frame reaches the walls');

  // A corner of the box touches eight cells, of which a wall hides four.
  const atCorner = async (source) => (await select(source, 'r < 0.1', { center: [0, 0, 0] })).count;
  t.equal(await atCorner(channel), 4);
  const cut = pathFor('hdf5');
  await extract(cut, channel);
  t.equal(await atCorner((await openSnapshot(cut)).type('gas')), 4);

  // Beside a wall, the seventh nearest cell is a diagonal one.
  const supports = await valuesOf(await gasOf(arepoBox('X'), { estimateSupports: true }), 'support', {
    neighbours: 7,
    codeUnits: true,
  });
  near(t, [supports[0], supports[5 * 144]], [Math.SQRT2 / 12, 1 / 12]);

  const centred = (await Particles.load(channel)).center([0, 0, 0]);
  const position = await stored(centred, 'position');
  near(t, position.slice(-3), [23 / 24, -1 / 24, -1 / 24]);
  t.same(centred.simulation.box.min, [0, -0.5, -0.5]);
  t.same(centred.rotate({ axis: 'z', degrees: 90 }).simulation.box.walls, [false, true, false]);
});

t.test('supports can be estimated in place of stored ones', async (t) => {
  const random = seeded(1);
  const tree = {
    Header: { attributes: { ...STATIC, BoxSize: 10, Composition_vector_length: 0 } },
    PartType0: {
      Coordinates: vectors(Array.from({ length: 450 }, () => 4 + 2 * random())),
      Masses: Array(150).fill(1),
      Density: Array.from({ length: 150 }, (_, i) => [NaN, 0, 1e-42, 12.5, 12.5][i % 5]),
    },
  };
  await t.rejects(project(await gasOf(tree), { pixels: 32 }), /`estimateSupports`/);
  const { values, axes } = await project(await gasOf(tree, { estimateSupports: true }), {
    pixels: 32,
    codeUnits: true,
  });
  close(t, sum(values) * ((axes[0].max - axes[0].min) / 32) ** 2, 150, { relative: 1e-6 });

  const table = textFile('x y z mass support\n0 0 0 1 9\n1 0 0 1 9\n3 0 0 1 9\n');
  const cut = pathFor('hdf5');
  await extract(cut, await openSnapshot(table));
  for (const path of [table, cut]) {
    const gas = (await openSnapshot(path, { estimateSupports: true })).type('gas');
    near(t, await valuesOf(gas, 'support', { neighbours: 2, codeUnits: true }), [1, 1, 2]);
  }
});

t.test('h in a run that is not comoving can be read both ways', async (t) => {
  const plain = (to_cgs) => ({ attributes: { to_cgs, a_scaling: 0, h_scaling: 0 } });
  const header = { ...STATIC, ...UNITS, HubbleParam: 0.5 };
  const gas = { Coordinates: vectors([1, 1, 1], plain(KPC)), Density: data([1], plain(GADGET_MASS / KPC ** 3)) };
  const check = async (tree, options, factor, isSaid) => {
    const type = await gasOf(tree, options);
    const [[length], [mass], [density]] = await Promise.all(['position', 'mass', 'density'].map((n) => inCgs(type, n)));
    const found = [length / KPC, mass / GADGET_MASS, (density * KPC ** 3) / GADGET_MASS];
    near(t, [...found, type.simulation.seconds / (KPC / 1e5)], [factor, factor, factor ** -2, factor]);
    t.equal(/--units-per-h/.test(notes(type.simulation)), isSaid);
  };
  await check(gadgetTree({ header, gas }), {}, 1, true);
  await check(gadgetTree({ header, gas }), { unitsPerH: false }, 1, false);
  await check(gadgetTree({ header, gas }), { unitsPerH: true }, 2, false);
  await check(gadgetTree({ header, gas }), { unitsPerH: true, lengthUnit: `${KPC} cm/h` }, 2, false);
  await check(gadgetTree({ header, gas: { Coordinates: vectors([1, 1, 1]) } }), { unitsPerH: false }, 1, false);
});

t.test('a trimmed header is read from what remains, with a note', async (t) => {
  const whole = { Time: 0.5, Redshift: 1, BoxSize: 25000, Omega0: 0.3, OmegaLambda: 0.7, HubbleParam: 0.6711 };
  const without = (...names) => ({
    Header: { attributes: Object.fromEntries(Object.entries(whole).filter(([name]) => !names.includes(name))) },
    PartType4: { Coordinates: vectors([1, 2, 3]), Masses: [1], GFM_StellarFormationTime: [0.25] },
  });
  const ageAt = (a) => (2 / 3 / Math.sqrt(0.7) / 0.6711) * 9.777922 * Math.asinh(Math.sqrt((0.7 / 0.3) * a ** 3));
  for (const [missing, said] of [
    [['Redshift', 'OmegaLambda', 'BoxSize'], /no redshift.*z = 1.*\n.*flat.*\n.*--box-size/],
    [['Redshift', 'Omega0'], /no Ωm/],
    [['Time'], /no time.*a = 0.5/],
  ]) {
    const snapshot = await open(without(...missing));
    const { values, unit } = await evaluate(snapshot.type('stars'), 'age');
    t.equal(String(unit), 'Gyr');
    close(t, [values[0], snapshot.simulation.seconds / GYR], [ageAt(0.5) - ageAt(0.25), ageAt(0.5)], {
      relative: 1e-4,
    });
    t.match(notes(snapshot.simulation), said);
  }
  for (const missing of [
    ['Time', 'Redshift'],
    ['Redshift', 'Omega0', 'OmegaLambda'],
  ]) {
    const { simulation } = await open(without(...missing));
    t.equal(simulation.cosmology, undefined);
    t.match(notes(simulation), /not to be cosmological; --cosmological/);
  }
  const flags = { cosmological: true, omegaLambda: 0.7, boxSize: 25000 };
  const { simulation } = await open(without('Redshift', 'OmegaLambda', 'BoxSize'), flags);
  t.notMatch(notes(simulation), /header states/);
  t.match(simulation, { periodic: true, box: { size: [25000, 25000, 25000] } });
  await t.rejects(open(without(), { boxSize: [1, 2] }), /one side above zero, or three/);
});
