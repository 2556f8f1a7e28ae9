// Amounts against densities, the meaning of a weight, and that every command has every field.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';
import { decideKind } from '../../dist/lib/particles/kinds.js';
import { parseUnit } from '../../dist/lib/units/parse.js';
import { scratch } from '../support/environment.js';
import {
  data,
  GADGET_MASS,
  gadgetTree,
  KPC,
  swiftTree,
  swiftUnit,
  vectors,
  writeHdf5,
} from '../support/snapshots/hdf5.js';
import { close, seeded, sum } from '../support/numbers.js';

const { columnOf, evaluate, openSnapshot, Particles, project } = sphmap;

const QUIET = { threads: 1, onWarning: () => undefined };

const finite = (values) => Array.from(values).filter(Number.isFinite);
const pixelArea = ({ axes }) => axes.reduce((area, { min, max, pixels }) => (area * (max - min)) / pixels, 1);
const kindNotes = ({ provenance }) => provenance.assumptions.filter(({ topic }) => topic.startsWith('kind'));

t.test('a column is an amount, a density or neither, by its dimension and its name', async (t) => {
  const cases = {
    'per-particle': {
      ...{ ComptonYParameters: 'cm^2', 'XrayLuminosities/ROSAT': 'erg/s', XrayPhotonLuminosities: 's^-1' },
      ...{ 'Luminosities/GAMA_r': '', 'PhotonEnergies/Group1': 'erg', TotalEnergies: 'erg', spinx: 'g cm^2/s' },
      ...{ MassesFromSNII: 'g', AccretionRates: 'g/s', Volume: 'kpc^3', L_nu: 'erg/s/Hz', photon_rate: 's^-1' },
      ...{ EnergyDissipation: null, CosmicRayEnergy: null, PhotonEnergy: null, BH_Mdot: null, dust_mass: null },
      ...{ BH_CumEgyInjection_QM: null, StarLuminosity_Solar: null, emission_measure: 'cm^-3' },
    },
    'per-volume': {
      ...{ ElectronNumberDensities: 'cm^-3', SubfindDMDensity: 'g/cm^3', heating: 'erg/s/cm^3' },
      ...{ radio_emissivity: 'erg/s/Hz/cm^3', ionisations: 's^-1 cm^-3', dust_density: null },
    },
    intensive: {
      ...{ GFM_WindHostHaloMass: 'g', BH_HostHaloMass: null, HaloMasses: 'g', MicroscopicMasses: 'g' },
      ...{ TargetMass: 'g', massenc: 'g', grainmass: 'g', kT: 'keV', VelocityDivergences: 's^-1' },
      ...{ BirthDensities: 'g/cm^3', DensitiesAtLastAGNEvent: 'g/cm^3', grain_density_2: 'g/cm^3' },
      ...{ Pressures: 'erg/cm^3', GFM_AGNRadiation: 'erg/s/cm^2', GFM_CoolingRate: 'erg cm^3/s' },
      ...{ CenterOfMass: null, MolecularMassFraction: null, log_luminosity: '', CosmicRaySpecificEnergy: null },
    },
  };
  for (const [kind, columns] of Object.entries(cases)) {
    const wrong = Object.entries(columns).filter(([name, unit]) => {
      return decideKind(name, unit === null ? undefined : parseUnit(unit).dimension, { dimensions: 3 }).kind !== kind;
    });
    t.same(wrong, [], kind);
  }
});

t.test("SWIFT's luminosities and Compton y times area are summed", async (t) => {
  const gas = {
    Coordinates: vectors([1000, 2000, 3000, 6000, 5000, 3000], swiftUnit({ length: 1, a: 1 })),
    ...{ Velocities: undefined, Masses: [1, 1], Densities: [1, 100], SmoothingLengths: [500, 500] },
    Temperatures: data([1e6, 1e7], swiftUnit({}, { 'U_T exponent': 1 })),
    ComptonYParameters: data([2, 3], swiftUnit({ length: 2 })),
    XrayLuminosities: data([1, 3], swiftUnit({ mass: 1, length: 2, time: -3 })),
  };
  const source = (await openSnapshot(writeHdf5(join(scratch(t), 'a.hdf5'), swiftTree({ gas })))).type('gas');
  const y = await project(source, { quantity: 'ComptonYParameters', pixels: 8, ...QUIET });
  t.same([y.unit, y.weight, kindNotes(y)], ['', undefined, []]);
  close(t, sum(y.values) / 64, 5 / 2500 ** 2, { relative: 1e-6 }, 'the mean y is the sum over the proper area');
  const light = await project(source, { quantity: 'XrayLuminosities', unit: 'erg/s/kpc^2', pixels: 8, ...QUIET });
  close(t, sum(light.values) * pixelArea(light), (4 * GADGET_MASS * 1e15) / KPC, { relative: 1e-6 });
  const mean = await project(source, { quantity: 'temperature', weight: 'XrayLuminosities', pixels: 1, ...QUIET });
  close(t, mean.values, [(1e6 + 3e7) / 4], { relative: 1e-6 });
});

t.test('a kind that was guessed is said, and one that is declared is kept', async (t) => {
  const folder = scratch(t);
  const path = writeHdf5(join(folder, 'a.hdf5'), gadgetTree({ gas: { Lx2: [7], Metallicity: [0.02] } }));
  const frame = { quantity: 'Lx2', center: [1000, 2000, 3000], width: 10, pixels: 4, ...QUIET };
  const gas = (await openSnapshot(path)).type('gas');
  const guessed = await project(gas, frame);
  t.equal(guessed.weight, 'mass');
  t.match(kindNotes(guessed), [{ message: /"Lx2" is taken to be intensive.*--kind "Lx2=per-particle"/ }]);
  t.same(kindNotes(await project(gas, { ...frame, quantity: 'metallicity', select: 'Lx2 > 0' })), []);

  const snapshot = await openSnapshot(path, { kind: { Lx2: 'per-particle' } });
  const declared = await project(snapshot.type('gas'), frame);
  close(t, sum(declared.values) * pixelArea(declared), 7, { relative: 1e-6 }, 'over the area that the axes show');
  t.same([kindNotes(declared), declared.provenance.recipe.options.kind], [[], ['Lx2=per-particle']]);
  await sphmap.writeMap(join(folder, 'a.fits'), declared);
  t.match(await sphmap.verify(join(folder, 'a.fits')), { verdict: 'identical' });

  await sphmap.extract(join(folder, 'cut.hdf5'), snapshot, { columns: ['Lx2', 'mass*vx/(1 g)'] });
  const listed = sphmap.describeFields((await openSnapshot(join(folder, 'cut.hdf5'))).type('gas'));
  const kinds = ['Lx2', 'mass*vx/(1 g)'].map((name) => listed.find((field) => field.name === name).kind);
  t.same(kinds, ['per-particle', 'per-particle'], 'a cut-out keeps the kinds');

  writeFileSync(join(folder, 'a.csv'), 'x,y,z,mass,support,q\n0,0,0,1,1,3\n1,0,0,1,1,4\n');
  const columns = { position: [0, 0, 0, 1, 0, 0], mass: 1, support: 1 };
  for (const source of [
    (await openSnapshot(join(folder, 'a.csv'), { kind: 'q=per-particle' })).type('gas'),
    Particles.from({ ...columns, q: [3, 4] }, { kind: { q: 'per-particle' } }),
    Particles.from(columns)
      .with({ q: [3, 4] }, { kind: { q: 'per-particle' } })
      .translate([1, 0, 0])
      .sort('q'),
  ]) {
    const map = await project(source, { quantity: 'q', width: 8, pixels: 8, ...QUIET });
    close(t, sum(map.values) * pixelArea(map), 7, { relative: 1e-6 });
  }

  await t.rejects(openSnapshot(path, { kind: 'Lx3=intensive' }), /not a stored column.*"Lx2"/);
  await t.rejects(openSnapshot(path, { kind: 'Lx2=summed' }), /one of per-particle, per-volume, intensive/);
  await t.rejects(openSnapshot(path, { kind: 'Lx2' }), /a column and its kind/);
  await t.rejects(openSnapshot(path, { kind: 'mass=intensive' }), /fixed meaning/);
  t.throws(() => Particles.from(columns, { kind: { q: 'intensive' } }), /not among the columns/);
});

/** A snapshot without cosmology, from a gas particle's position, velocity and other datasets. */
function writeGas(folder, particles) {
  const all = (name) => particles.flatMap((particle) => particle[name]);
  const gas = { Density: undefined, SmoothingLength: undefined };
  for (const name of Object.keys(particles[0])) {
    gas[name] = Array.isArray(particles[0][name]) ? vectors(all(name)) : all(name);
  }
  const header = { Time: 1, Redshift: 0, BoxSize: 0, Omega0: 0, OmegaLambda: 0, HubbleParam: 1 };
  return writeHdf5(join(folder, 'gas.hdf5'), gadgetTree({ header, gas }));
}

const CENTRED = { center: [0, 0, 0], ...QUIET };
const FRAME = { width: 6, pixels: 6, ...CENTRED };

/** The values of one quantity, as each command gives them. */
const COMMANDS = {
  map: async (gas, options) => (await project(gas, { ...FRAME, ...options })).values,
  slice: async (gas, options) => (await sphmap.slice(gas, { ...FRAME, ...options })).values,
  cube: async (gas, options) => (await sphmap.cube(gas, { ...FRAME, ...options })).values,
  sky: async (gas, options) => (await sphmap.sky(gas, { nside: 2, ...CENTRED, ...options })).values,
  ppv: async (gas, options) => {
    const { values } = await sphmap.ppv(gas, { ...FRAME, channels: 1, velocityRange: [-500, 500], ...options });
    return values.map((value) => value * 1000);
  },
  profile: async (gas, options) => {
    return columnOf(await sphmap.profile(gas, { bins: 1, radius: [0, 4], ...CENTRED, ...options }), options.quantity);
  },
  phase: async (gas, options) => (await sphmap.phase(gas, { x: 'x', y: 'y', bins: 2, ...CENTRED, ...options })).values,
  series: async (_, options, snapshot) => {
    return columnOf(await sphmap.series([snapshot], { ...CENTRED, ...options }), options.quantity);
  },
  disc: async (gas, options) => {
    const choices = { radius: [1, 2], bins: [2, 4], midplane: 'none', axis: 'z', ...CENTRED };
    const { maps } = (await sphmap.analyseDisc(gas, { ...choices, ...options })).species.gas;
    return Object.entries(maps).find(([name]) => name.startsWith('column_'))[1].values;
  },
  interpolate: async (gas, options) => (await sphmap.interpolate(gas, [1, 0, 0], { ...CENTRED, ...options })).values,
  mesh: async (gas, { quantity, ...options }) => {
    const mesh = await sphmap.isosurface(gas, { ...FRAME, quantity: 'x', levels: 0.1, colorBy: quantity, ...options });
    return mesh.vertexData[quantity].values;
  },
};

t.test('a weight means the same in every command', async (t) => {
  // Three particles share each place and support, so that every mean is theirs.
  const trio = [
    { Masses: 1, Density: 8, Temperature: 100, InternalEnergy: 5, Light: 3, Glow: 2 },
    { Masses: 2, Density: 1, Temperature: 300, InternalEnergy: 1, Light: 1, Glow: 7 },
    { Masses: 4, Density: 4, Temperature: 900, InternalEnergy: 2, Light: 9, Glow: 1 },
  ];
  const particles = Array.from({ length: 12 }, (_, i) => [Math.cos(i + 0.1), Math.sin(i + 0.1)]).flatMap(([c, s]) => {
    const place = { Coordinates: [1.5 * c, 1.5 * s, 0], Velocities: [-s, c, 0], SmoothingLength: 1.4 };
    return trio.map((particle) => ({ ...place, ...particle }));
  });
  const kind = { Light: 'per-particle', Glow: 'per-volume' };
  const snapshot = await openSnapshot(writeGas(scratch(t), particles), { kind });
  const weights = {
    density: (p) => p.Masses,
    volume: (p) => p.Masses / p.Density,
    Light: (p) => p.Light,
    Glow: (p) => (p.Glow * p.Masses) / p.Density,
    internal_energy: (p) => (p.InternalEnergy * p.Masses) / p.Density,
  };
  for (const [weight, of] of Object.entries(weights)) {
    const mean = sum(trio.map((p) => of(p) * p.Temperature)) / sum(trio.map(of));
    for (const [name, run] of Object.entries(COMMANDS)) {
      const values = finite(await run(snapshot.type('gas'), { quantity: 'temperature', weight }, snapshot));
      close(
        t,
        values,
        values.map(() => mean),
        { relative: 1e-5 },
        `${name} by ${weight}`,
      );
    }
    const cells = await sphmap.phase(snapshot.type('gas'), { weight, codeUnits: true, ...QUIET });
    close(t, cells.total.weight, 12 * sum(trio.map(of)), { relative: 1e-12 }, `phase adds up ${weight}`);
  }
});

t.test('every family of fields is there in every command, and in its selection', async (t) => {
  const folder = scratch(t);
  const random = seeded(3);
  // Solid rotation, with a vorticity of 2 km/s/kpc. Neither supports nor densities are stored.
  const particles = Array.from({ length: 300 }, () => {
    const [x, y, z] = [0, 1, 2].map(() => 4 * random() - 2);
    const state = { Masses: 1e-4, InternalEnergy: 1e5, MagneticField: [1e-6, 0, 1e-6 * x], Metallicity: 0.02 };
    return { Coordinates: [x, y, z], Velocities: [-y, x, 0], ...state };
  });
  const snapshot = await openSnapshot(writeGas(folder, particles));
  const gas = snapshot.type('gas');
  const families = ['vorticity', 'magnetic_curl', 'support', 'electron_density', 'xray', 'v_tangential', '[Z/H]'];
  for (const field of families) {
    const select = `abs(${field}) >= 0`;
    for (const [name, run] of Object.entries(COMMANDS)) {
      const values = await run(gas, { quantity: field, select }, snapshot);
      t.ok(
        finite(values).some((value) => value !== 0),
        `${field} in ${name}`,
      );
    }
    t.equal((await sphmap.select(gas, select, CENTRED)).count, 300);
    t.equal((await sphmap.summarise(snapshot, { select, ...CENTRED })).types.gas.count, 300);
    const path = join(folder, 'cut.hdf5');
    await sphmap.extract(path, snapshot, { columns: field, select, ...CENTRED });
    const written = await evaluate((await openSnapshot(path)).type('gas'), `'${field}'`, { unit: undefined });
    const { values, unit } = await evaluate(gas, field, CENTRED);
    const factor = parseUnit(written.unit).to(parseUnit(unit));
    close(
      t,
      written.values.map((value) => value * factor),
      values,
      { relative: 1e-12 },
      `${field} in extract`,
    );
  }
  await sphmap.extract(join(folder, 'cut.csv'), snapshot, { columns: 'vorticity,angular_momentum', ...CENTRED });
  const [headings, row] = readFileSync(join(folder, 'cut.csv'), 'utf8')
    .split('\n')
    .map((line) => line.split(','));
  t.same(
    headings.map((heading) => heading.split(' ')[0]),
    ['x', 'y', 'z', 'vorticity', 'Lx', 'Ly', 'Lz', 'type'],
  );
  close(t, Number(row[3]), 2e5 / KPC, { relative: 1e-6 });
  for (const [center, wanted] of [
    [undefined, 'x,y,z,mass,type'],
    [[1, 0, 0], 'x,y,z,mass,relative_x,type'],
  ]) {
    await sphmap.extract(join(folder, 'cut.csv'), snapshot, { columns: 'x,y,mass', center });
    t.equal(
      readFileSync(join(folder, 'cut.csv'), 'utf8')
        .split('\n')[0]
        .replace(/ \[.*?\]/g, ''),
      wanted,
    );
  }
});

t.test("a ring's oxygen is its own, without the abundance floor", async (t) => {
  // One particle in a hundred has any oxygen, and that at a thousandth of the Sun's.
  const [oxygen, hydrogen] = [6e-6, 0.75];
  const position = Array.from({ length: 200 }, (_, i) => [Math.cos(i), Math.sin(i), 0]).flat();
  const columns = {
    ...{ position, mass: 1, support: 1 },
    'ElementMassFractions/Oxygen': Array.from({ length: 200 }, (_, i) => (i % 100 === 0 ? oxygen : 0)),
    'ElementMassFractions/Hydrogen': hydrogen,
  };
  const gas = Particles.from(columns, { units: { position: 'kpc', mass: 'Msun' } });
  const found = await sphmap.galaxy.locate({ gas }, { radius: 2, axis: 'z', ...CENTRED });
  const table = await sphmap.galaxy.rings(found, { bins: 1 });
  const wanted = 12 + Math.log10(oxygen / 100 / hydrogen);
  close(t, columnOf(table, 'oxygen_abundance_by_mass'), [wanted], { absolute: 1e-9 });
});
