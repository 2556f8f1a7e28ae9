import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../../dist/lib/index.js';
import { chooseColours } from '../../../dist/lib/plot/colours.js';
import { ticksFor } from '../../../dist/lib/plot/labels/ticks.js';
import { quantityLabel } from '../../../dist/lib/plot/labels/titles.js';
import { scratch } from '../../support/environment.js';
import { sourceOf, valuesOf } from '../../support/fields.js';
import { massOf } from '../../support/grids.js';
import { KPC } from '../../support/snapshots/hdf5.js';
import { close, sum } from '../../support/numbers.js';
import * as thermal from '../../support/thermal.js';

const { cube, describeFields, emission, openSnapshot, Particles, project, sky, slice } = sphmap;
const { BLOB, cloud, particleSum, totalOf, TRUE_KPC, VIEW, warningsOf } = thermal;
const { BOLTZMANN, electronsOf, KELVIN_PER_KEV, PROTON, tableParts, writeGas, writeTable } = thermal;

const THOMSON = 6.6524587321e-25;
const folder = scratch(t);
let files = 0;
const path = () => join(folder, `${files++}.hdf5`);
const gasOf = async (particles, extras) => (await openSnapshot(writeGas(path(), particles, extras))).type('gas');

const cloudGas = await gasOf(cloud);

t.test('an isothermal β-model has the analytic profiles of y and X-rays', async (t) => {
  // β = 2/3, cut off at |z| = depth. Cells grow outwards, along z faster, and each particle's support is fixed.
  const [core, central, kelvin, step, depth] = [200, 1e-26, 8e7, 12.5, 2000];
  const particles = [];
  const edges = Array.from({ length: 41 }, (_, k) => core * Math.sinh((k / 20 - 1) * Math.asinh(depth / core)));
  for (let x = -50; x <= 650; x += step) {
    for (let y = -50; y <= 50; y += step) {
      edges.slice(1).forEach((top, k) => {
        const z = core * Math.sinh(((k + 0.5) / 20 - 1) * Math.asinh(depth / core));
        const density = central / (1 + (x * x + y * y + z * z) / core ** 2);
        particles.push({ at: [x, y, z], support: 2 * step, volume: step ** 2 * (top - edges[k]), density, kelvin });
      });
    }
  }
  const frame = { center: [0, 0, 0], xlim: [0, 600], ylim: [-5, 5], pixels: [60, 1] };
  const [y, xray] = await project(await gasOf(particles), { ...frame, quantity: ['compton_y', 'xray'] });
  const scales = Array.from({ length: 60 }, (_, i) => Math.hypot(core, 10 * i + 5));
  const once = scales.map((a) => ((2 * core ** 2) / a) * Math.atan(depth / a) * KPC);
  const twice = scales.map(
    (a) => (core ** 4 / a ** 3) * (Math.atan(depth / a) + (a * depth) / (a * a + depth ** 2)) * KPC,
  );
  const keV = kelvin / KELVIN_PER_KEV;
  const centralY = (THOMSON * electronsOf(central) * keV) / 510.99895;
  const centralX =
    (4.856217e-24 * Math.sqrt(keV) * electronsOf(central) * (central / PROTON) * 2 * Math.sqrt(3)) / Math.PI;
  close(
    t,
    y.values,
    once.map((length) => centralY * length),
    { relative: 0.01 },
    'y',
  );
  close(
    t,
    xray.values,
    twice.map((length) => centralX * length),
    { relative: 0.01 },
    'X-rays',
  );
  t.same([y.unit, xray.unit, y.weight, xray.weight], ['', 'erg/s/cm^2', undefined, undefined]);
});

t.test("each map's total is the particles' sum, in the rest frame", async (t) => {
  const z = 0.5;
  const ne = ({ density }) => electronsOf(density);
  const freeFree = (options) => (p) => emission.bremsstrahlung(ne(p), p.density, p.kelvin, options);
  const protons = ({ density, kelvin }) => ({
    gramsPerCm3: density,
    cosmicRayErgsPerCm3: (0.05 * 1.5 * 6.8 * density * BOLTZMANN * kelvin) / (4 * PROTON),
    protonSlope: 2.6,
  });
  const gamma = { cosmicRayRatio: 0.05, protonSlope: 2.6 };
  const rows = [
    ['xray', {}, 'erg/s/cm^2', freeFree()],
    ['xray', { band: '0.5keV,2keV' }, 'erg/s/cm^2', freeFree({ bandKeV: [0.75, 3] })],
    [
      'xray',
      { band: ['2 keV', '10 keV'], gaunt: 'constant' },
      'erg/s/cm^2',
      freeFree({ bandKeV: [3, 15], gaunt: 'constant' }),
    ],
    ['sz_thermal', { frequency: '150GHz' }, '', (p) => emission.thermalSz(ne(p), p.kelvin, 150e9)],
    [
      'sz_thermal',
      { frequency: '353GHz', szSignal: 'intensity' },
      '',
      (p) => emission.thermalSz(ne(p), p.kelvin, 353e9) * emission.szIntensityRatio(353e9),
    ],
    [
      'gamma_ray',
      { ...gamma, band: '1GeV,10GeV' },
      's^-1*cm^-2',
      (p) => emission.pionPhotonRate(protons(p), [1.5, 15]),
    ],
    ['gamma_ray_energy', gamma, 'erg/s/cm^2', (p) => emission.pionLuminosity(protons(p), [0.15, 300], 1)],
    [
      'gamma_ray_source',
      { ...gamma, frequency: '2GeV' },
      's^-1*GeV^-1*cm^-2',
      (p) => emission.pionSource(protons(p), 3),
    ],
    [
      'gamma_ray_emissivity',
      { ...gamma, frequency: '2GeV' },
      'erg/s/Hz/cm^2',
      (p) => 6.62607015e-27 * emission.pionEmissivity(protons(p), 3),
    ],
    [
      'rotation_measure',
      { magneticField: '0,1uG,2uG' },
      'rad/m^2',
      (p) => (2.631192476e-13 * ne(p) * 2e-6) / (1 + z) ** 2,
    ],
  ];
  for (const [quantity, options, unit, perVolume] of rows) {
    const map = await project(cloudGas, { ...VIEW, quantity, redshift: z, ...options });
    t.equal(map.unit, unit);
    close(t, totalOf(map), particleSum(cloud, perVolume), { relative: 1e-6 }, `${quantity} ${JSON.stringify(options)}`);
  }
});

t.test('relativistic SZ holds from cool gas to far beyond the series', async (t) => {
  for (const kelvin of [1e4, 5.8e7, 5.8e8, 1e10]) {
    const options = { ...VIEW, quantity: 'sz_thermal', frequency: '353GHz', relativistic: true };
    const found = totalOf(await project(await gasOf([{ ...BLOB, kelvin }]), options));
    const exact = emission.thermalSz(electronsOf(BLOB.density), kelvin, 353e9, 'relativistic');
    close(
      t,
      found,
      particleSum([BLOB], () => exact),
      { relative: 1e-6 },
      `${kelvin} K`,
    );
  }
});

t.test('a receding cloud is a kinetic decrement, from any side', async (t) => {
  const gas = await gasOf([{ ...BLOB, velocity: [0, 0, -300] }]);
  const expected = particleSum([BLOB], (p) => (-THOMSON * electronsOf(p.density) * 300) / 299792.458);
  const seen = (options) => project(gas, { ...VIEW, quantity: 'sz_kinetic', ...options });
  close(t, totalOf(await seen({})), expected, { relative: 1e-6 });
  close(t, totalOf(await seen({ normal: [0, 0, -1] })), -expected, { relative: 1e-6 });
  const inside = await sky(gas, { quantity: 'sz_kinetic', center: [0, 0, 100], nside: 8, perPixel: true });
  t.equal(inside.unit, 'Mpc^2');
  close(t, sum(inside.values) * (1e3 * TRUE_KPC) ** 2, expected, { relative: 1e-6 });
});

t.test('a stored field towards the observer gives the textbook rotation measure', async (t) => {
  const source = sourceOf({ density: [electronsOf(1) ** -1], magnetic_field: [[0, 5, 1e-6]] });
  close(t, valuesOf(source, 'rotation_measure', 'rad/m^2/pc'), [0.8119011637], { relative: 1e-6 });
  close(t, valuesOf(source, 'rotation_measure', 'rad/m^2/pc', { toObserver: [0, 0, -1] }), [-0.8119011637], {
    relative: 1e-6,
  });
});

t.test('slices and cubes give a model per volume', async (t) => {
  const options = { ...VIEW, pixels: 16, quantity: ['xray', 'compton_y'] };
  t.same(
    (await slice(cloudGas, options)).map(({ unit }) => unit),
    ['erg/s/cm^3', 'Mpc^-1'],
  );
  const [xray] = await cube(cloudGas, options);
  const luminosity = particleSum(cloud, (p) => emission.bremsstrahlung(electronsOf(p.density), p.density, p.kelvin));
  close(t, massOf(xray) * TRUE_KPC ** 3, luminosity, { relative: 1e-6 });
});

t.test("the redshift is the snapshot's unless it is given, and is recorded", async (t) => {
  const header = { Time: 0.5, Redshift: 1, Omega0: 0.3, OmegaLambda: 0.7, HubbleParam: 0.7, BoxSize: 1e4 };
  const gas = await gasOf([BLOB], { header });
  const options = { ...VIEW, quantity: 'xray', band: '1keV,2keV' };
  const own = await project(gas, options);
  const model = 'bremsstrahlung, born Gaunt factor';
  t.same(own.provenance.radiation, { kind: 'energy', redshift: 1, bandKeV: [1, 2], model });
  close(t, (await project(gas, { ...options, band: '2keV,4keV', redshift: 0 })).values, own.values, {
    relative: 1e-12,
  });
  t.notOk((await project(gas, { ...options, quantity: '2*xray' })).provenance.radiation);
});

t.test('weights give their means, and leave a model integrated', async (t) => {
  const pair = [
    { ...BLOB, kelvin: 2e7 },
    { ...BLOB, volume: 5000, density: 2e-27, kelvin: 1e8 },
  ];
  const gas = await gasOf(pair);
  const inBand = ({ kelvin }) => Math.exp((-0.5 * KELVIN_PER_KEV) / kelvin) - Math.exp((-2 * KELVIN_PER_KEV) / kelvin);
  const weights = {
    volume: () => 1,
    mass: (p) => p.density,
    emission: (p) => p.density ** 2 * p.kelvin ** 0.5,
    spectroscopic: (p) => p.density ** 2 * p.kelvin ** -0.75,
    band: (p) => p.density ** 2 * p.kelvin ** 0.5 * inBand(p),
  };
  for (const [weight, formula] of Object.entries(weights)) {
    const [mean, y] = await project(gas, {
      ...VIEW,
      quantity: ['temperature', 'compton_y'],
      weight,
      band: '0.5keV,2keV',
    });
    const expected = particleSum(pair, (p) => formula(p) * p.kelvin) / particleSum(pair, formula);
    close(t, mean.values[32 * 65], expected, { relative: 1e-6 }, weight);
    t.equal(y.weight, undefined);
  }
});

t.test('cool gas in view is reported alike for any chunk size', async (t) => {
  const cool = { ...BLOB, at: [100, 0, 0], kelvin: BLOB.kelvin / 4, volume: 2 * BLOB.volume };
  const gas = await gasOf([BLOB, cool, BLOB, cool]);
  const [whole, single] = [
    await warningsOf(gas, { quantity: 'xray' }),
    await warningsOf(gas, { quantity: 'xray', chunkSize: 1 }),
  ];
  t.match(whole, [/^50% of the X-ray emission .* below 2 keV.*`xrayTable`/]);
  t.same(single, whole);
  t.same(await warningsOf(gas, { quantity: 'xray*2' }), whole, 'within an expression too');
  t.same(await warningsOf(gas, { quantity: 'xray', width: 100 }), [], 'gas beside the frame does not count');
  t.same(await warningsOf(gas, { quantity: 'xray', select: 'temperature > 3e7 K' }), []);
  t.match(await warningsOf(gas, { quantity: 'temperature', weight: 'spectroscopic' }), [
    /spectroscopic weight.*`select`/,
  ]);
});

t.test('star-forming gas is reported, or left out', async (t) => {
  const gas = await gasOf([BLOB, { ...BLOB, volume: 3000 }], { more: { StarFormationRate: [0, 0.1] } });
  t.match(await warningsOf(gas, { quantity: 'xray' }), [/^75% .*`excludeStarForming`/]);
  const [all, rest] = await Promise.all(
    [false, true].map((excludeStarForming) => project(gas, { ...VIEW, quantity: 'xray', excludeStarForming })),
  );
  close(t, totalOf(rest), totalOf(all) / 4, { relative: 1e-6 });
});

t.test('tables in both layouts give their emissivity', async (t) => {
  const fractions = cloud.map((_, i) => 1e-4 * (i % 50));
  const dilute = cloud.map((p) => ({ ...p, density: p.density / 10 }));
  const gas = await gasOf(dilute, { more: { Metallicity: fractions } });
  for (const cloudy of [false, true]) {
    const options = {
      ...VIEW,
      quantity: 'xray',
      band: '0.2keV,2.5keV',
      redshift: 1,
      xrayTable: await writeTable(path(), { cloudy }),
    };
    const expected = (solar) =>
      particleSum(dilute, ({ density, kelvin }, i) => {
        const hydrogen = (0.76 * density) / PROTON;
        const { primordial, metals } = tableParts(kelvin, cloudy ? hydrogen : 1);
        return hydrogen * (cloudy ? hydrogen : electronsOf(density)) * 4.6 * (primordial + solar(i) * metals);
      });
    const cases = [
      [{}, (i) => fractions[i] / 0.01295],
      [{ xraySolarMetallicity: 0.02 }, (i) => fractions[i] / 0.02],
      [{ xrayAbundance: 0.3 }, () => 0.3],
      [{ xrayAbundance: 'Metallicity * 10' }, (i) => 10 * fractions[i]],
    ];
    for (const [metals, solar] of cases) {
      close(
        t,
        totalOf(await project(gas, { ...options, ...metals })),
        expected(solar),
        { relative: 1e-6 },
        JSON.stringify(metals),
      );
    }
  }
});

t.test('what lies outside a table, or is wrong with it, is said', async (t) => {
  const options = {
    ...VIEW,
    quantity: 'xray',
    band: '0.5keV,2keV',
    xrayAbundance: 1,
    xrayTable: await writeTable(path()),
  };
  const at = (...kelvins) => gasOf(kelvins.map((kelvin) => ({ ...BLOB, kelvin })));
  const [hot, mixed] = [await at(5e7), await at(5e7, 1e4)];
  t.match(await warningsOf(mixed, options), [/^1 of the 2 particles .* too cold.*`xrayTable`/]);
  close(t, totalOf(await project(mixed, options)), totalOf(await project(hot, options)), { relative: 1e-12 });
  await t.rejects(project(await at(5e7, 2e9), options), { name: 'InputError', message: /too hot.*`select`/ });
  await t.rejects(project(await at(1e4), options), { name: 'InputError', message: /too cold.*`xrayTable`/ });
  const dense = await gasOf([{ ...BLOB, density: 1e-24 }]);
  t.match(await warningsOf(dense, { ...options, xrayTable: await writeTable(path(), { cloudy: true }) }), [
    /^100% .* densities/,
  ]);
  const text = path();
  writeFileSync(text, 'T, emissivity\n');
  const faults = [
    [{ redshift: 5 }, /3 to 12 keV in the source's frame.*`band`/],
    [{ band: undefined }, /needs `band`/],
    [{ xrayAbundance: undefined }, /needs metallicity.*`xrayAbundance` 0.3/],
    [{ xrayAbundance: -1 }, /`xrayAbundance` must be/],
    [{ xrayTable: path() }, /no file.*`xrayTable`/],
    [{ xrayTable: text }, /cannot be read as HDF5/],
    [{ xrayTable: await writeTable(path(), { emissivity_metals: undefined }) }, /no dataset .* emissivity_metals/],
    [{ xrayTable: await writeTable(path(), { log_T: [6, 7, 8] }) }, /shape 4 × 3; expected 3 × 3/],
    [{ xrayTable: await writeTable(path(), { log_T: [6, 8, 7, 9] }) }, /log_T must be .* rising/],
  ];
  for (const [change, message] of faults) await t.rejects(project(hot, { ...options, ...change }), { message });
});

t.test("each code's metallicity is found", async (t) => {
  const masses = (first, count) => [...first, ...Array(count - first.length).fill(0)];
  const rows = [
    ...['MetalMassFractions', 'GFM_Metallicity', 'SmoothedMetallicity', 'metals', 'Z'].map((name) => [
      'any',
      name,
      0.02,
    ]),
    ['gizmo-hdf5', 'Metallicity', masses([0.02, 0.25, 0.004], 11)],
    ['magneticum-hdf5', 'Metallicity', masses([0.5, 0.01, 0.03], 11)],
    ['gadget-2', 'Zs', masses([0.5, 0.01, 0.03], 11)],
    ['gadget-2', 'Z', masses([0.5, 0.01, 0, 0, 0, 0, 1.46, 0.03], 12)],
  ];
  const source = (format, name, value) =>
    sourceOf({ mass: [2], [name]: [value] }, { origin: { format, files: ['f'], type: 'gas' } });
  for (const row of rows)
    close(t, valuesOf(source(...row), 'metallicity'), [0.02], { relative: 1e-12 }, `${row[0]} ${row[1]}`);
  t.throws(
    () => valuesOf(source('gadget-2', 'Z', [1, 2, 3, 4]), 'metallicity'),
    /does not show which code/,
    'an unknown table is not guessed at',
  );
});

t.test('bad or missing options name their flag', async (t) => {
  const faults = [
    [{ quantity: 'sz_thermal' }, /needs `frequency`/],
    [{ quantity: 'sz_kinetic', szSignal: 'intensity' }, /needs `frequency`/],
    [{ quantity: 'sz_thermal', frequency: 150 }, /`frequency` needs a unit/],
    [{ quantity: 'sz_thermal', frequency: '-1GHz' }, /`frequency` must be above zero/],
    [{ quantity: 'sz_thermal', frequency: '1keV' }, /up to 2 THz.*`frequency`/],
    [{ quantity: 'xray', band: '2keV,0.5keV' }, /`band` takes LOW,HIGH/],
    [{ quantity: 'xray', band: '1keV' }, /`band` takes 2 values/],
    [{ quantity: 'xray', band: '1TeV,2TeV' }, /None of the 300 particles.*`band`/],
    [{ quantity: 'xray', redshift: -1 }, /`redshift` must be/],
    [{ quantity: 'xray', weight: 'mass' }, /integrated, not averaged/],
    [{ quantity: 'xray', excludeStarForming: true }, /star_formation_rate.*`select`/],
    [{ quantity: 'temperature', weight: 'band' }, /needs `band`/],
    [{ quantity: 'temperature', weight: 'band', band: '1TeV,2TeV' }, /None of the 300/],
    [{ quantity: 'gamma_ray', band: '0.5keV,2keV' }, /`band` lies below 1 MeV/],
    [{ quantity: 'gamma_ray', protonSlope: 3 }, /`protonSlope` must be above 2 and below 3/],
    [{ quantity: 'rotation_measure' }, /needs a magnetic field.*`magneticField`/],
  ];
  for (const [options, message] of faults) await t.rejects(project(cloudGas, { ...VIEW, ...options }), { message });
  const bare = Particles.from({ position: [0, 0, 0], mass: 1, support: 1, density: 1, temperature: 1e8 });
  await t.rejects(project(bare, { quantity: 'xray' }), { message: /`lengthUnit`/ });
  t.match(await warningsOf(cloudGas, { quantity: 'compton_y', band: '1keV,2keV' }), [/^`band` has no effect/]);
  const listed = (options) => describeFields(cloudGas, options).find(({ name }) => name === 'sz_thermal');
  t.match([listed(), listed({ frequency: '2mm' })], [{ missing: 'needs --frequency' }, { available: true }]);
});

t.test('light may be named by wavelength', async (t) => {
  const seen = async (options) => (await project(cloudGas, { ...VIEW, ...options })).provenance.radiation;
  close(t, (await seen({ quantity: 'sz_thermal', frequency: '2mm' })).frequencyHz, 149.896229e9, { relative: 1e-12 });
  close(t, (await seen({ quantity: 'xray', band: '1nm,2nm' })).bandKeV, [0.619920992, 1.239841984], { relative: 1e-8 });
});

t.test('a figure names the model, and shows a decrement by its depth', async (t) => {
  const options = { ...VIEW, quantity: ['sz_thermal', 'xray'], frequency: '150GHz', band: '500eV,2keV' };
  const [decrement, xray] = await project(cloudGas, options);
  const textOf = (label) => label.map(({ text }) => text).join('');
  t.same([decrement, xray].map(quantityLabel).map(textOf), ['thermal SZ ΔT/T, 150 GHz', 'X-rays, 0.5–2 keV']);
  const depths = decrement.values.map((value) => -value);
  const [below, above] = [decrement.values, depths].map((values) => chooseColours(decrement, [values], {}));
  t.same([below.scale, below.low, below.high], ['log', -above.high, -above.low]);
  const labels = ticksFor({ scale: 'log', low: -1e-4, high: -1e-6 }, 5).ticks.filter(({ label }) => label);
  t.same(
    labels.map(({ value, label }) => [value, textOf(label)]),
    [
      [-1e-4, '−10−4'],
      [-1e-5, '−10−5'],
      [-1e-6, '−10−6'],
    ],
  );
});
