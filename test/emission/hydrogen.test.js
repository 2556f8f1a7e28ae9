import { join } from 'node:path';
import t from 'tap';
import {
  cite,
  emission,
  evaluate,
  openSnapshot,
  ppv,
  project,
  velocityMoments,
  writeMap,
} from '../../dist/lib/index.js';
import { ModelChoices } from '../../dist/lib/emission/choices.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { sourceOf, valuesOf } from '../support/fields.js';
import { close, sum } from '../support/numbers.js';
import { KPC } from '../support/snapshots/hdf5.js';
import { BLOB, BOLTZMANN, PROTON, totalOf, VIEW, writeGas } from '../support/thermal.js';

const SOLAR_MASS = 1.988409870698051e33;
const folder = scratch(t);
const at = (name) => join(folder, name);
const pure = (...values) => ({ values, unit: '' });
const fieldOf = (source, name, unit, options = {}) =>
  valuesOf(source, name, unit, { models: new ModelChoices(options) });

/** One particle of 1 g with `nH` hydrogen nuclei per cm³. */
function particle(nH, columns = {}, redshift = 0) {
  const cosmology = { scaleFactor: 1 / (1 + redshift), hubble: 0.7, omegaMatter: 0.3 };
  const gas = { mass: [1], density: [(nH * PROTON) / 0.75], hydrogen_fraction: [0.75], temperature: [1e4] };
  return sourceOf({ ...gas, ...columns }, { cosmology });
}

t.test("Rahmati's fit and the pressure laws have their reference values, as functions and as fields", async (t) => {
  const rows = [
    [1e-3, 0, 'rahmati-a1', 0.0499445],
    [1e-3, 1, 'rahmati', 8.43337e-4],
    [1e-2, 3, 'rahmati', 0.0228872],
  ];
  for (const [nH, z, neutralFraction, expected] of rows) {
    const field = fieldOf(particle(nH, {}, z), 'HI_density', 'cm^-3', {
      neutralFraction,
      molecules: 'none',
      redshift: 0.3,
    });
    close(t, [emission.neutralFraction(nH, 1e4, z, neutralFraction), field[0] / nH], [expected, expected], {
      relative: 1e-5,
    });
  }
  // The neutral half of this gas has P/k = 10⁴ K/cm³.
  const half = particle(2, { NeutralHydrogenAbundance: [0.5], pressure: [2e4 * BOLTZMANN] });
  for (const [molecules, share] of Object.entries({ 'blitz-rosolowsky': 0.207194, leroy: 0.39544 })) {
    const ratio = emission.molecularRatio(1e4 * BOLTZMANN, molecules);
    const found = ['HI_density', 'H2_density'].flatMap((name) => fieldOf(half, name, 'cm^-3', { molecules }));
    close(t, [ratio / (1 + ratio), ...found], [share, 1 - share, share / 2], { relative: 1e-5 }, molecules);
  }
  close(t, fieldOf(particle(1, { temperature: [0] }), 'neutral_fraction'), [1], { relative: 1e-3 }, 'at 0 K');
  t.throws(() => fieldOf(particle(1, {}, 7), 'HI_density'), /ends at redshift 5/);
});

t.test("each code's columns give the same atoms and molecules", async (t) => {
  // Of the hydrogen, 30% is atomic and 40% molecular.
  const codes = {
    'SWIFT, masses': {
      AtomicHydrogenMasses: { values: [0.225], unit: 'g' },
      MolecularHydrogenMasses: { values: [0.3], unit: 'g' },
    },
    'SWIFT, species': { 'SpeciesFractions/HI': pure(0.3), 'SpeciesFractions/H2': pure(0.2) },
    Grackle: { X_HI: [0.225], X_H2I: [0.3] },
    GIZMO: { NeutralHydrogenAbundance: pure(0.7), H2_per_hydrogen: [0.4] },
    SIMBA: { X_HI: [0.225], NeutralHydrogenAbundance: pure(0.225), FractionH2: [0.4] },
    GADGET: { NH: pure(0.7), FMOL: [0.3] },
    Tipsy: { HI: pure(0.225), H2: pure(0.15) },
  };
  const masses = (source, options) => ['HI_mass', 'H2_mass'].flatMap((name) => fieldOf(source, name, 'g', options));
  for (const [code, columns] of Object.entries(codes)) {
    const source = particle(10, { ...columns, star_formation_rate: [1] });
    close(t, masses(source), [0.225, 0.3], { relative: 1e-12 }, code);
    close(t, fieldOf(source, 'H2_fraction'), [0.3], { relative: 1e-12 }, `${code}, as "galaxy" takes it`);
    close(t, masses(source, { molecules: 'none' }), [0.525, 0], { relative: 1e-12 }, `${code}, without molecules`);
  }
  close(t, masses(particle(10, { X_HI: [0.7], FractionH2: [0.4] })), [0.45, 0.3], { relative: 1e-12 }, 'at most all');
  close(t, masses(particle(10, { NH: pure(0.7), FMOL: [-1] })), [0.525, 0], { relative: 1e-12 }, 'FMOL unset');
  close(t, fieldOf(particle(1, { NH: pure(0.3) }), 'neutral_fraction'), [0.3], { relative: 1e-12 }, 'GADGET');
  t.throws(() => fieldOf(particle(1, { NH: [0.3] }), 'HI_mass', 'g', { neutralFraction: 'stored' }), /there is none/);
});

t.test('star-forming gas is warm, or has two phases, whatever its effective temperature', async (t) => {
  const hot = (1.5 * BOLTZMANN * (1e3 + 5.73e7 / (1 + 573 * 10 ** -0.8)) * 6.75) / (4 * PROTON);
  const cold = (1.5 * BOLTZMANN * 1e3 * 3.25) / (4 * PROTON);
  const columns = { NeutralHydrogenAbundance: [1e-5], temperature: [2e5], internal_energy: [0.9 * cold + 0.1 * hot] };
  const neutral = (rate, starFormingGas) =>
    fieldOf(particle(1.3, { ...columns, star_formation_rate: [rate] }), 'neutral_fraction', '', { starFormingGas })[0];
  close(t, neutral(1), emission.neutralFraction(1.3, 1e4, 0), { relative: 1e-6 });
  close(t, [neutral(1, 'two-phase'), neutral(1, 'unchanged'), neutral(0)], [0.9, 1e-5, 1e-5], { relative: 1e-9 });
});

t.test("AREPO's neutral hydrogen is read as h5py reads it", needs({ shared: true, python: ['h5py'] }), async (t) => {
  const path = shared('data/public/arepo-hdf5-merger/galaxy_interaction.hdf5');
  const script = `import h5py, sys
gas = h5py.File(sys.argv[1])['PartType0']
print((gas['Masses'][:].astype(float) * gas['NeutralHydrogenAbundance']).sum() / gas['Masses'][:].astype(float).sum())`;
  const gas = (await openSnapshot(path)).type('gas');
  const total = async (name, options) => sum((await evaluate(gas, name, { unit: 'Msun', ...options })).values);
  const atoms = await total('HI_mass', { molecules: 'none', starFormingGas: 'unchanged' });
  close(t, atoms / (await total('mass')), 0.76 * python(script, path), { relative: 1e-6 });
});

/** 10⁹ M☉ of HI in two clouds at ±60 km/s, one of which forms stars, in a hot and barely neutral halo. */
const density = (0.5e9 * SOLAR_MASS) / (0.76 * BLOB.volume * KPC ** 3);
const clouds = [
  { ...BLOB, density, at: [-30, 0, 0], velocity: [0, 0, 60], kelvin: 8000 },
  { ...BLOB, density, at: [30, 0, 0], velocity: [0, 0, -60], kelvin: 3e5 },
  { ...BLOB, density: 1e-7 * density, velocity: [0, 0, 900] },
];
const more = { NeutralHydrogenAbundance: [1, 1, 1], StarFormationRate: [0, 1, 0] };
const galaxy = (await openSnapshot(writeGas(at('galaxy.hdf5'), clouds, { more }))).type('gas');
const HI = { ...VIEW, width: 200, pixels: 48, quantity: 'hi_21cm', molecules: 'none', starFormingGas: 'unchanged' };

t.test('a 21 cm map has the reference fluxes and temperature', async (t) => {
  const flux = async (options) => sum((await project(galaxy, { ...HI, ...options })).values);
  const fluxes = [
    { distance: '10 Mpc', unit: 'Jy' },
    { redshift: 0.1, unit: 'Jy Hz' },
    { redshift: 0.1, unit: 'Jy km/s' },
  ];
  // The references take the mass of an atom, which is 0.05% above the proton's.
  close(t, await Promise.all(fluxes.map(flux)), [42.445, 94.914, 0.022036], { relative: 7e-4 });
  const column = await project(galaxy, { ...HI, quantity: 'HI_density', unit: 'cm^-2' });
  close(t, totalOf(column), (1e9 * SOLAR_MASS) / PROTON, { relative: 1e-4 });
  close(t, sum(column.values) / (await flux({ unit: 'K' })), 1.822e18, { relative: 5e-4 });
});

t.test('a 21 cm cube has thermal lines, and a range that a trace of hot gas does not set', async (t) => {
  const cube = await ppv(galaxy, { ...HI, channels: 256 });
  const widths = [8000, 1e4].map((kelvin) => Math.sqrt((BOLTZMANN * kelvin) / PROTON) / 1e5);
  close(t, [cube.axes[2].min, cube.axes[2].max], [-60 - 5 * widths[0], 60 + 5 * widths[1]], { relative: 1e-3 });
  const { values } = velocityMoments(cube)[2];
  close(t, [values[24 * 48 + 16], values[24 * 48 + 31]], widths, { relative: 1e-3 });
  await t.rejects(ppv(galaxy, { ...HI, restFrequency: '115GHz' }), /own rest frequency/);
  await t.rejects(ppv(galaxy, { ...HI, unit: 'Jy' }), /needs a distance/);
  t.match(
    (await cite(await project(galaxy, { ...VIEW, quantity: 'HI_density' }))).methods,
    /Rahmati et al.*Leroy et al/,
  );
});

t.test('spectral-cube finds the HI mass in a cube, near and far', needs({ python: ['spectral_cube'] }), async (t) => {
  const near = { distance: '10 Mpc', beam: '250 arcsec' };
  const far = { redshift: 0.1, beam: '7 arcsec' };
  const jobs = [
    { ...near, unit: 'Jy/beam' },
    { ...far, unit: 'Jy/beam' },
    { ...far, unit: 'K' },
    { ...far, unit: 'Jy' },
  ];
  const paths = jobs.map((_, i) => at(`cube${i}.fits`));
  for (const [i, job] of jobs.entries()) await writeMap(paths[i], await ppv(galaxy, { ...HI, channels: 16, ...job }));
  const script = `import json, sys
from astropy import units as u
from spectral_cube import SpectralCube
def mass(path, distance):
    cube = SpectralCube.read(path).with_spectral_unit(u.Hz)
    total = cube.sum() if cube.unit == u.Jy / u.pix else cube.to(u.Jy / u.beam).sum() / cube.pixels_per_beam
    axis = cube.spectral_axis.value
    return [49.726 * distance**2 * float(total.value) * abs(axis[1] - axis[0]), axis.mean()]
print(json.dumps([mass(path, distance) for path, distance in zip(sys.argv[1:], [10, 460.3, 460.3, 460.3])]))`;
  const found = python(script, ...paths);
  close(
    t,
    found.map(([mass]) => mass),
    [1e9, 1e9, 1e9, 1e9],
    { relative: 1e-3 },
  );
  close(
    t,
    found.map(([, hertz]) => hertz),
    [1, 1.1, 1.1, 1.1].map((shift) => 1420.405752e6 / shift),
    { relative: 2e-5 },
  );
});
