import t from 'tap';
import '../../dist/lib/emission/models.js';
import { InputError, UsageError } from '../../dist/lib/core/errors.js';
import { bindVector } from '../../dist/lib/fields/bind.js';
import { listFields } from '../../dist/lib/fields/list.js';
import { cross, dot, normalised } from '../../dist/lib/geometry/vector.js';
import { parseUnit } from '../../dist/lib/units/parse.js';
import { needs, python } from '../support/environment.js';
import { bind, contextWith, sourceOf, topicsOf, valuesOf } from '../support/fields.js';
import { close, seeded } from '../support/numbers.js';

const K_OVER_MP = 1.380649e-16 / 1.67262192369e-24;
const PROTON = 1.67262192369e-24;
const IONISED_MU = 4 / (3 + 5 * 0.76);

/** Each row is a field, its unit and its values. */
function expect(t, source, rows, choices) {
  for (const [name, unit, ...wanted] of rows) {
    close(t, valuesOf(source, name, unit, choices), wanted, { relative: 1e-12, absolute: 1e-300 }, name);
  }
}

function refuses(t, source, name, message, type = InputError) {
  t.throws(() => bind(source, name), type, name);
  t.throws(() => bind(source, name), { message }, name);
}

t.test('a stored column passes through untouched, with its unit', async (t) => {
  const values = Float32Array.of(1, 2);
  const source = sourceOf({ density: { values, unit: '1e10 Msun/kpc^3' }, 'Gas/flow rate-1': [3, 4] });
  const field = bind(source, 'density');
  t.equal(field.evaluate(source.chunkOf(['density'])), values);
  t.match(field, { kind: 'per-volume', asStored: true, columns: ['density'], usesCenter: false });
  t.equal(field.unit, source.columns.get('density').unit);
  t.same(valuesOf(source, 'Gas/flow rate-1'), [3, 4]);
  t.same(valuesOf(source, '2 * "Gas/flow rate-1"'), [6, 8]);
  t.equal(bind(source, 'Gas/flow rate-1').unit, undefined);
});

t.test('a component is picked by its index', async (t) => {
  const source = sourceOf({ 'Metal fractions': [[1, 2]], velocity: [[1, 2, 3]] });
  t.same(valuesOf(source, 'Metal fractions[1]'), [2]);
  t.same(valuesOf(source, 'velocity[2] / velocity[1]'), [1.5]);
  refuses(t, source, 'Metal fractions', /has 2 components.*Metal fractions\[0\]/, UsageError);
  refuses(t, source, 'Metal fractions[2]', /has 2 components/, UsageError);
  refuses(t, source, 'velocity', /3 components.*vx, vy, vz/, UsageError);
});

t.test("a stored column's kind follows from its dimension", async (t) => {
  const kinds = {
    'per-particle': ['Msun', 'Msun/yr'],
    'per-volume': ['g/cm^3', 'cm^-3', 'erg/s/cm^3'],
    intensive: ['erg/cm^3', 'K', 'km/s', ''],
  };
  for (const [kind, units] of Object.entries(kinds)) {
    for (const unit of units) t.equal(bind(sourceOf({ q: { values: [1], unit } }), 'q').kind, kind, unit);
  }
});

t.test('coordinates and velocities are about the centre and the bulk velocity', async (t) => {
  // The offset is (3, 4, 12) and the relative velocity (1, 2, 2).
  const source = sourceOf({ position: [[13, 24, 42]], velocity: [[11, 12, 12]], mass: [2] });
  const frame = { center: [10, 20, 30], centerGiven: true, bulkVelocity: [10, 10, 10] };
  const rows = [
    ['x', 'cm', 3],
    ['height', 'cm', 12],
    ['r', 'cm', 13],
    ['R', 'cm', 5],
    ['theta', 'rad', Math.acos(12 / 13)],
    ['phi', 'rad', Math.asin(4 / 5)],
    ['vy', 'cm/s', 2],
    ['speed', 'cm/s', 3],
    ['v_r', 'cm/s', 35 / 13],
    ['v_R', 'cm/s', 11 / 5],
    ['v_phi', 'cm/s', 2 / 5],
    ['v_theta', 'cm/s', (12 / 13) * (11 / 5) - (5 / 13) * 2],
    ['v_tangential', 'cm/s', Math.sqrt(9 - (35 / 13) ** 2)],
    ['v_los', 'cm/s', -2],
    ['jx', 'cm^2/s', -16],
    ['jy', 'cm^2/s', 6],
    ['Lz', 'g cm^2/s', 4],
    ['L', 'g cm^2/s', 2 * Math.sqrt(296)],
    ['kinetic_energy', 'erg', 9],
  ];
  expect(t, source, rows, frame);
  expect(t, source, [['x', 'cm', 13]], { ...frame, centerGiven: false });
  expect(t, source, [['v_los', 'cm/s', 35 / 13]], { ...frame, toObserver: undefined });
  expect(t, source, [['v_los', 'cm/s', -2.2]], { ...frame, toObserver: [0.6, 0.8, 0] });

  const uses = (name, choices) => ['usesCenter', 'usesPole'].filter((key) => bind(source, name, choices)[key]).join();
  t.same(
    ['x', 'vx', 'v_los', 'r', 'v_r', 'v_pole', 'mass*v_phi'].map((name) => uses(name)),
    ['', '', '', 'usesCenter', 'usesCenter', 'usesPole', 'usesCenter,usesPole'],
  );
  t.equal(uses('x', frame), 'usesCenter');
  t.equal(uses('v_los', { toObserver: undefined }), 'usesCenter');
  t.match(bind(source, 'v_los'), { signed: true, asStored: true, kind: 'intensive' });
});

t.test('offsets take the nearest periodic image, and the centre itself gives no NaN', async (t) => {
  const position = [
    [1, 50, 99],
    [98, 50, 3],
  ];
  const source = sourceOf({ position, velocity: position });
  const frame = { center: [98, 50, 3], centerGiven: true, periods: [100, 100, 100] };
  t.same(valuesOf(source, 'x', 'cm', frame), [3, 0]);
  t.same(valuesOf(source, 'r', 'cm', frame), [5, 0]);
  t.same(valuesOf(source, 'z', 'cm', { ...frame, periods: [100, 100, 0] }), [96, 0]);
  for (const name of ['v_r', 'v_R', 'v_phi', 'v_theta', 'v_tangential', 'theta', 'phi']) {
    t.equal(valuesOf(source, name, undefined, frame)[1], 0, name);
  }
});

t.test('components in any frame rebuild the vector that they came from', async (t) => {
  const random = seeded(7);
  const vector = () => [0, 1, 2].map(() => 2 * random() - 1);
  for (let trial = 0; trial < 5; trial++) {
    const pole = normalised(vector());
    const first = normalised(cross(pole, vector()));
    const polarAxes = [first, cross(pole, first), pole];
    const frame = { center: vector(), centerGiven: true, bulkVelocity: vector(), polarAxes };
    // More than two blocks, the last of them short.
    const [position, velocity] = [0, 1].map(() => Array.from({ length: 2100 }, vector));
    const source = sourceOf({ position, velocity });
    const same = (text, wanted) =>
      close(t, valuesOf(source, text, undefined, frame), wanted, { absolute: 1e-12 }, text);
    const along = (list, origin, axis) => list.map((item) => dot(item, axis) - dot(origin, axis));
    same('r*sin(theta)*cos(phi)', along(position, frame.center, first));
    same('R*sin(phi)', along(position, frame.center, polarAxes[1]));
    same('r*cos(theta)', along(position, frame.center, pole));
    same('v_R*cos(phi) - v_phi*sin(phi)', along(velocity, frame.bulkVelocity, first));
    same('v_r*cos(theta) - v_theta*sin(theta)', along(velocity, frame.bulkVelocity, pole));
    same('sqrt(v_r^2 + v_theta^2 + v_phi^2)', valuesOf(source, 'speed', undefined, frame));
    same('R*v_phi', valuesOf(source, 'j_pole', undefined, frame));
  }
});

t.test('vectors come as their three components', async (t) => {
  const columns = { position: [[1, 0, 0]], velocity: [[0, 3, 0]], mass: [2], magnetic_field: [[1, 2, 2]] };
  const source = sourceOf({ ...columns, spin: [[7, 8, 9]] });
  const components = (name) =>
    bindVector(source, name, contextWith({ bulkVelocity: [0, 1, 0] }))?.map(
      (field) => field.evaluate(source.chunkOf(field.columns))[0] + 0,
    );
  t.same(components('velocity'), [0, 2, 0]);
  t.same(components('angular_momentum'), [0, 0, 4]);
  t.same(components('magnetic_field'), [1, 2, 2]);
  t.same(components('spin'), [7, 8, 9]);
  t.equal(components('mass'), undefined);
  t.equal(components('vx*2'), undefined);
  expect(t, source, [
    ['magnetic_strength', 'uG', 3e6],
    ['B_los', 'G', 2],
  ]);
  t.throws(() => bindVector(sourceOf({ mass: [1] }), 'magnetic_field', contextWith()), /magnetic_field.*not stored/);
});

t.test('a stored column never stands silently for a field of the frame', async (t) => {
  const source = sourceOf({ position: [[0, 1, 0]], velocity: [[5, 0, 0]], vx: [5], phi: [-7], entropy: [3] });
  t.same(valuesOf(source, 'vx', 'cm/s', { bulkVelocity: [1, 0, 0] }), [4]);
  t.same(topicsOf(source, 'vx'), []);
  t.same(valuesOf(source, 'phi'), [Math.PI / 2]);
  t.match(bind(source, 'phi').assumptions, [{ message: /'phi' in quotes/ }]);
  t.same(valuesOf(source, "'phi'"), [-7]);
  t.same(valuesOf(source, 'entropy'), [3]);
  t.equal(bind(source, 'entropy').preferredUnit, undefined);
});

t.test('gas with only energy and density is taken as fully ionised, and said to be', async (t) => {
  const source = sourceOf({
    mass: [6],
    density: { values: [2], unit: '1e-24 g/cm^3' },
    internal_energy: { values: Float32Array.of(300), unit: 'km^2/s^2' },
    potential: [-4],
  });
  expect(t, source, [
    ['temperature', 'K', (2e12 * IONISED_MU) / K_OVER_MP],
    ['mean_molecular_weight', '', IONISED_MU],
    ['pressure', 'erg/cm^3', 4e-12],
    ['sound_speed', 'km/s', Math.sqrt(1000 / 3)],
    ['electron_density', 'cm^-3', (0.88 * 2e-24) / PROTON],
    ['hydrogen_density', 'cm^-3', (0.76 * 2e-24) / PROTON],
    ['electron_abundance', '', 0.88 / 0.76],
    ['entropic_function', 'erg/cm^3 / (g/cm^3)^(5/3)', 4e-12 / 2e-24 ** (5 / 3)],
    ['helium_mass', 'g', 1.44],
    ['volume', 'cm^3', 3e24],
    ['thermal_energy', 'erg', 1.8e13],
    ['potential_energy', 'erg', -24],
  ]);
  t.same(topicsOf(source, 'temperature'), ['adiabatic-index', 'composition', 'ionisation']);
  t.same(topicsOf(source, 'pressure'), ['adiabatic-index']);
  t.type(bind(source, 'temperature').evaluate(source.chunkOf(['internal_energy'])), Float64Array);
  t.equal(String(bind(source, 'entropy').preferredUnit), String(parseUnit('keV cm^2')));

  expect(t, source, [['temperature', 'K', 1e12 / K_OVER_MP]], { hydrogenFraction: 1 });
  expect(t, source, [['temperature', 'K', 2.4e12 / K_OVER_MP]], { mu: 2, adiabaticIndex: 1.4 });
  t.same(topicsOf(source, 'temperature', { mu: 2, adiabaticIndex: 1.4 }), []);
  for (const choices of [{ mu: 0 }, { mu: NaN }, { hydrogenFraction: 76 }, { adiabaticIndex: 1 }]) {
    t.throws(() => bind(source, 'mass', choices), { name: 'UsageError', message: /^`\w+` must be/ });
  }
});

t.test('a stored electron abundance sets the mean molecular weight', async (t) => {
  const columns = { density: [PROTON, PROTON], internal_energy: [1.5e12, 1.5e12], electron_abundance: [0, 1] };
  const source = sourceOf(columns, { gas: { adiabaticIndex: Math.fround(5 / 3), hydrogenFraction: 0.75 } });
  expect(t, source, [
    ['temperature', 'K', (1e12 * 16) / 13 / K_OVER_MP, (1e12 * 16) / 25 / K_OVER_MP],
    ['electron_density', 'cm^-3', 0, 0.75],
  ]);
  t.same(topicsOf(source, 'temperature'), []);
});

t.test("Grackle's species set the composition", async (t) => {
  const species = { X_HI: [0.3], X_HII: [0.2], X_H2I: [0.2], X_H2II: [0.04], X_HM: [0.01] };
  const columns = { ...species, X_HeI: [0.1], X_HeII: [0.08], X_HeIII: [0.06], density: [PROTON], mass: [10] };
  const electrons = 0.2 + 0.02 - 0.01 + 0.02 + 0.03;
  const source = sourceOf(columns);
  expect(t, source, [
    ['hydrogen_fraction', '', 0.75],
    ['helium_fraction', '', 0.24],
    ['H2_mass', 'g', 2.4],
    ['X_e', '', electrons],
    ['electron_density', 'cm^-3', electrons],
    ['mean_molecular_weight', '', 1 / (0.51 + 0.12 + 0.06 + electrons)],
  ]);
  t.same(topicsOf(source, 'mean_molecular_weight'), []);
  expect(t, sourceOf({ ...columns, X_e: [0.5] }), [['electron_abundance', '', 0.5 / 0.75]]);
  expect(t, source, [['electron_density', 'cm^-3', (electrons * 0.5) / 0.75]], { hydrogenFraction: 0.5 });
});

t.test('a stored temperature is used, and gives energy and pressure', async (t) => {
  const source = sourceOf({ temperature: [1e4], density: [2] });
  expect(t, source, [
    ['internal_energy', 'erg/g', (1.5e4 * K_OVER_MP) / IONISED_MU],
    ['pressure', 'erg/cm^3', (2e4 * K_OVER_MP) / IONISED_MU],
  ]);
  t.same(valuesOf(source, 'temperature', 'K', { mu: 2 }), [1e4]);
  t.same(topicsOf(source, 'temperature'), []);
  t.match(bind(source, 'temperature', { mu: 2 }).assumptions, [{ message: /not changed by --mu/ }]);
});

t.test('gas without a stored energy follows its equation of state', async (t) => {
  const units = { centimetres: 10, grams: 1000, centimetresPerSecond: 100 };
  const gasWith = (equationOfState, adiabaticIndex) =>
    sourceOf(
      { position: [[3, 4, 12]], density: [8] },
      { units, gas: { equationOfState, adiabaticIndex, meanMolecularWeight: 2 } },
    );
  expect(t, gasWith({ kind: 'polytropic', constant: 9 }, 1), [
    ['sound_speed', 'cm/s', 300],
    ['temperature', 'K', 18e4 / K_OVER_MP],
    ['internal_energy', 'erg/g', 13.5e4],
  ]);
  expect(t, gasWith({ kind: 'polytropic', constant: 3 }, 5 / 3), [
    ['pressure', 'erg/cm^3', 3 * 32e4],
    ['internal_energy', 'erg/g', 18e4],
    ['sound_speed', 'cm/s', 100 * Math.sqrt(20)],
  ]);
  const disc = { kind: 'locally-isothermal', constant: 4, q: 0.25, centres: [{ position: [0, 0, 0], share: 1 }] };
  const speedIn = (law) => valuesOf(gasWith({ ...disc, ...law }, 5 / 3), 'sound_speed', 'cm/s', { center: [1, 1, 1] });
  close(t, speedIn({ distance: 'spherical' }), 200 / 13 ** 0.25, { relative: 1e-13 });
  close(t, speedIn({ distance: 'cylindrical' }), 200 / 5 ** 0.25, { relative: 1e-13 });
  const centres = [
    { position: [0, 0, 0], share: 0.75 },
    { position: [3, 4, 10], share: 0.25 },
  ];
  close(t, speedIn({ distance: 'spherical', centres }), 200 * (0.75 / 13 + 0.25 / 2) ** 0.25, { relative: 1e-13 });
  refuses(t, gasWith({ kind: 'unsupported', name: 'MESA' }), 'temperature', /equation of state \(MESA\)/);
});

t.test('formulas agree with astropy', needs({ python: ['astropy'] }), async (t) => {
  const wanted = python(`
import json, math
from astropy import constants as c, units as u
rho, T, H, mu = 3e7 * u.Msun / u.kpc**3, 2e6 * u.K, 0.4 * u.kpc, 4 / 6.8
pressure = 4 / math.pi * 10**(2/3) * c.G * rho**2 * H**2 / (5/3)
print(json.dumps([
  (c.k_B * T / (0.88 * rho / c.m_p).cgs**(2/3)).to_value('keV cm2'),
  ((3 * math.pi / (32 * c.G * rho))**0.5).to_value('Myr'),
  (pressure / rho * mu * c.m_p / c.k_B).to_value('K')]))`);
  const source = sourceOf({
    density: { values: [3e-3], unit: '1e10 Msun/kpc^3' },
    temperature: [2e6],
    support: { values: [0.4], unit: 'kpc' },
  });
  const units = { entropy: 'keV cm^2', free_fall_time: 'Myr', jeans_temperature: 'K' };
  const found = Object.entries(units).flatMap(([name, unit]) => valuesOf(source, name, unit));
  close(t, found, wanted, { relative: 1e-8 });
});

t.test('time steps and cooling rates give levels and powers', async (t) => {
  const source = sourceOf({ time_step: [0.125, 0.2, 4 * (1 - 1e-8)], cooling_rate: [1, 2, 3], mass: [2, 2, 2] });
  t.same(valuesOf(source, 'time_step_level'), [-3, -3, 2]);
  t.same(valuesOf(source, 'cooling_power', 'erg/s'), [2, 4, 6]);
});

t.test('without units, only fields that need a constant are refused', async (t) => {
  const source = sourceOf({ density: [2], internal_energy: [3], mass: [4] }, { units: undefined });
  expect(t, source, [
    ['pressure', 'code_mass/code_length/code_time^2', 4],
    ['volume', 'code_length^3', 2],
    ['density / (4 code_mass/code_length^3)', '', 0.5],
  ]);
  for (const text of ['temperature', 'entropy', 'free_fall_time', 'density/(1 g/cm^3)', 'mass + 1 g', 'G*density']) {
    refuses(t, source, text, /needs physical units.*`lengthUnit`/);
  }
});

t.test('a 2D run refuses what needs a density per volume', async (t) => {
  const source = sourceOf({ density: [2], internal_energy: [3], mass: [4], support: [1] }, { dimensions: 2 });
  expect(t, source, [
    ['pressure', 'erg/cm^2', 4],
    ['volume', 'cm^2', 2],
  ]);
  t.equal(bind(source, 'density^2').kind, 'per-volume');
  for (const name of ['electron_density', 'hydrogen_density', 'entropy', 'free_fall_time', 'jeans_temperature']) {
    refuses(t, source, name, new RegExp(`"${name}".* 2D run`));
  }
});

t.test('a field that cannot be made names the missing input', async (t) => {
  const source = sourceOf({ temperature: [1], mass: [1] });
  refuses(t, source, 'entropy', /"entropy" needs electron_density, which needs density, which is not stored/);
  t.throws(() => bind(source, 'mass*speed'), { column: 'velocity', message: /needs speed, which needs velocity/ });
  refuses(t, source, 'temprature', /Did you mean "temperature"/, UsageError);
  refuses(t, sourceOf({ mass: [1] }), 'temperature', /needs a stored internal_energy/);
  refuses(t, sourceOf({ density: { values: [1], unit: 'cm^-3' } }), 'free_fall_time', /instead of mass\/length\^3/);
  const darkMatter = sourceOf({ density: [1] }, { origin: { type: 'dm', files: ['snap'] } });
  refuses(t, darkMatter, 'electron_density', /the dm of snap.*`type` gas/);
});

t.test('the listing tells what a source can give', async (t) => {
  const units = { centimetres: parseUnit('kpc').inCgs(), grams: 1e43, centimetresPerSecond: 1e5 };
  const source = sourceOf({ position: [[1, 2, 3]], density: [1], internal_energy: [1], odd: [1] }, { units });
  const list = listFields(source, contextWith());
  const row = (name) => list.find((entry) => entry.name === name);
  t.match(row('r'), { unit: 'kpc', kind: 'intensive', available: true });
  t.match(row('entropy'), { unit: 'keV*cm^2', available: true });
  t.match(row('speed'), { unit: 'km/s', available: false, missing: 'needs velocity, which is not stored' });
  t.match(row('odd'), { unit: 'unknown', available: true });
  t.match(row('position'), { components: 3 });
  t.equal(new Set(list.map(({ name }) => name)).size, list.length);
});
