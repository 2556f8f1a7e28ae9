import { join } from 'node:path';
import t from 'tap';
import {
  cube,
  emission,
  InputError,
  observe,
  openSnapshot,
  project,
  readMap,
  sky,
  slice,
  UsageError,
} from '../../../dist/lib/index.js';
import { sphmap } from '../../support/command.js';
import { scratch, referenceValues } from '../../support/environment.js';
import { writeGadget } from '../../support/snapshots/gadget.js';
import { bytesOf, massOf } from '../../support/grids.js';
import { GADGET_MASS, gadgetTree, KPC as GADGET_KPC, writeHdf5 } from '../../support/snapshots/hdf5.js';
import { close, seeded, sum } from '../../support/numbers.js';
import { electronsOf, gas, GEV, KPC, luminosityOf, pressureOf, PROTON_MASS, SHOCK, valuesOf, X, Y } from './radio.js';

t.test('the fields give the reference values of whole shocks', async (t) => {
  const names = {
    synchrotron_shock: 'spectrum',
    hoeft_brueggen_published: 'hoeft-brueggen',
    hoeft_brueggen_energy_conserving: 'hoeft-brueggen-conserving',
  };
  const rows = referenceValues().filter(({ model }) => model in names);
  t.equal(rows.length, 13);
  for (const { model, inputs: v, expected, rtol } of rows) {
    const source = gas({ density: v.rho_g_cm3, temperature: v.T_K, hydrogen_fraction: v.X, Machnumber: v.mach });
    const options = {
      ...{ synchrotronModel: names[model], magneticField: `${v.B_G} G`, acceleration: v.dsa, electronRatio: v.K_ep },
      ...{ frequency: `${v.nu_rest_Hz / (1 + (v.z ?? 0))} Hz`, redshift: v.z, electronEfficiency: v.xi_e },
      obliquity: v.theta_rad ? `${v.theta_rad} rad` : undefined,
      electronEnergies: v.Emin_erg && [v.Emin_erg, v.Emax_erg].filter(Boolean).map((erg) => `${erg} erg`),
      shockThickness: v.layer_width_cm && `${v.layer_width_cm} cm`,
    };
    close(
      t,
      await valuesOf(source, 'synchrotron', options),
      expected,
      { relative: rtol },
      `${model} at Mach ${v.mach}`,
    );
  }
});

t.test('the tables follow the formulas, from weak shocks and fields to strong ones', async (t) => {
  const [random, count] = [seeded(5), 150];
  const column = (least, most) => Array.from({ length: count }, () => least * (most / least) ** random());
  const [mach, gauss, temperature] = [column(0.04, 1e3).map((m) => 1 + m), column(1e-7, 1e-3), column(1e4, 1e9)];
  gauss[0] = 1e13;
  const source = gas({ position: new Array(3 * count).fill(0), temperature, mach, gauss });
  const pressure = temperature.map((kelvin) => pressureOf(1e-28, kelvin));
  const electrons = (i, more) => electronsOf(mach[i], pressure[i], { model: 'kang07', ...more });
  const range = { minErg: 0.01 * GEV, maxErg: 20 * GEV };
  const shock = (i) => ({
    ...{ mach: mach[i], kelvin: temperature[i], gauss: gauss[i], electronEfficiency: 0.05 },
    ...{ electronsPerCm3: 0.88e-28 / PROTON_MASS, pressureErgsPerCm3: pressure[i], gramsPerCm3: 1e-28 },
  });
  const cases = [
    [{}, (i) => emission.synchrotronEmissivity(electrons(i), gauss[i], 1.4e9)],
    [
      { reacceleration: 0.1, obliquity: '40 deg' },
      (i) =>
        emission.synchrotronEmissivity(
          electrons(i, { seedRatio: 0.1, obliquityRadians: Math.PI / 4.5 }),
          gauss[i],
          1.4e9,
        ),
    ],
    [
      { acceleration: 'p16', electronEnergies: '10MeV,20GeV' },
      (i) => emission.synchrotronEmissivity(electrons(i, { model: 'p16', range }), gauss[i], 1.4e9),
    ],
    [{ synchrotronModel: 'longair' }, (i) => emission.longairEmissivity(electrons(i), gauss[i], 1.4e9)],
    [
      { synchrotronModel: 'ginzburg-syrovatskii' },
      (i) => 4 * Math.PI * emission.ginzburgSyrovatskiiPerSteradian(electrons(i), gauss[i], 1.4e9),
    ],
    [
      { synchrotronModel: 'hoeft-brueggen', acceleration: undefined },
      (i) => emission.hoeftBrueggenPower(shock(i), 1.4e9) / (10 * KPC),
    ],
    [
      { synchrotronModel: 'hoeft-brueggen-conserving', acceleration: undefined },
      (i) => emission.hoeftBrueggenConservingPower(shock(i), 1.4e9) / (10 * KPC),
    ],
  ];
  for (const [options, exact] of cases) {
    const all = { frequency: '1.4GHz', acceleration: 'kang07', magneticField: 'gauss*(1 G)', ...options };
    const wanted = mach.map((_, i) => exact(i));
    close(
      t,
      await valuesOf(source, 'synchrotron', all),
      wanted,
      { relative: 2e-5, absolute: 1e-280 },
      JSON.stringify(options),
    );
  }
});

t.test("a spectrum and an efficiency of one's own, as functions and as expressions", async (t) => {
  const source = gas({ position: new Array(9).fill(0), MACH: [0, 2.5, 7] });
  const common = { frequency: '1.4GHz', magneticField: '5uG', electronEnergies: '10MeV,500GeV' };
  const [minErg, maxErg, steps] = [0.01 * GEV, 500 * GEV, 20000];
  const shape = (geV, slope) => geV ** -slope * Math.exp(-geV / 5);
  const wanted = [2.5, 7].map((mach) => {
    const density = (erg) => shape(erg / GEV, emission.electronSlope(mach));
    const step = Math.log(maxErg / minErg) / steps;
    const energies = Array.from({ length: steps }, (_, i) => minErg * Math.exp((i + 0.5) * step));
    const held = sum(energies.map((erg) => density(erg) * erg * erg * step));
    const ratio = ((mach / 100) * emission.dissipatedShare(mach)) / emission.thermalisedShare(mach);
    const scale = (0.01 * ratio * 1.5 * pressureOf(1e-28, 1e8)) / held;
    return emission.synchrotronEmissivity({ minErg, maxErg, perCm3PerErg: (erg) => scale * density(erg) }, 5e-6, 1.4e9);
  });
  const functions = { acceleration: (mach) => mach / 100, electronSpectrum: shape };
  const texts = { acceleration: 'mach_number/100', electronSpectrum: 'energy^-slope*exp(-energy/5)' };
  for (const own of [functions, texts]) {
    close(t, await valuesOf(source, 'synchrotron', { ...common, ...own }), [0, ...wanted], { relative: 2e-5 });
  }
});

t.test("a cosmological AREPO file's own Mach numbers give the particles' luminosity, at the shell", async (t) => {
  const folder = scratch(t);
  writeHdf5(
    join(folder, 'snap.hdf5'),
    gadgetTree({ gas: { Machnumber: [3], Density: [1e-8], InternalEnergy: [1e6] } }),
  );
  const flags = [
    '--frequency',
    '350MHz',
    '--magnetic-field',
    '5uG',
    '--center',
    '1000,2000,3000',
    '--width',
    10,
    '--pixels',
    32,
  ];
  const { code, stderr } = await sphmap(folder, 'map', 'snap.hdf5', '-q', 'synchrotron', ...flags, '-o', 'radio.fits');
  t.equal(code, 0, stderr);
  t.match(stderr, /acceleration kr13 \(--acceleration\)/);
  const map = await readMap(join(folder, 'radio.fits'));
  t.match(map.provenance.radiation, { kind: 'spectral', redshift: 3, frequencyHz: 3.5e8 });
  const density = (1e-8 * GADGET_MASS * 0.7 ** 2) / (0.25 * GADGET_KPC) ** 3;
  const emissivity = emission.synchrotronEmissivity(electronsOf(3, (2 / 3) * density * 1e16), 5e-6, 1.4e9);
  close(t, luminosityOf(map), (emissivity * GADGET_MASS) / 0.7 / density, { relative: 1e-6 });
});

t.test("OpenGadget3's blocks give the Mach number, the field and the obliquity", async (t) => {
  const blocks = [
    ['POS', [0, 0, 0, 1, 0, 0]],
    ['VEL', new Array(6).fill(0)],
    ['ID', [1, 2]],
    ['U', [1e6, 1e6]],
    ['RHO', [1e-7, 1e-7]],
    ['HSML', [5, 5]],
    ['BFLD', [3e-6, 4e-6, 0, 3e-6, 4e-6, 0]],
    ['MACH', [3, 0]],
    ['SHNR', [-2, 0, 0, 0, 0, 0]],
  ];
  const open = async (name, more) => {
    const path = writeGadget(join(scratch(t), name), { counts: [2], masses: [1] }, [...blocks, ...more], { format: 2 });
    return (await openSnapshot(path)).type('gas');
  };
  const [withAngle, withNormal] = [await open('a', [['SHOB', [0.7, NaN]]]), await open('b', [])];
  const pressure = ((2 / 3) * 1e-7 * GADGET_MASS * 1e16) / GADGET_KPC ** 3;
  const cases = [
    [withAngle, {}, 0.7],
    [withNormal, {}, Math.acos(0.6)],
    [withAngle, { magneticField: '4uG,0,3uG' }, Math.acos(0.8)],
    [withAngle, { obliquity: 'none' }, undefined],
    [withAngle, { obliquity: '2*SHOB' }, 1.4],
  ];
  for (const [source, options, obliquityRadians] of cases) {
    const wanted = emission.synchrotronEmissivity(electronsOf(3, pressure, { obliquityRadians }), 5e-6, 1.4e9);
    close(t, await valuesOf(source, 'synchrotron', { frequency: '1.4GHz', ...options }), [wanted, 0], {
      relative: 1e-5,
    });
  }
});

t.test('projections, cubes and slices hold the same emission, whatever the chunks', async (t) => {
  const source = gas({ position: [0, 0, 0, 5 * KPC, 0, 0], mach: [3, 5] });
  const options = { ...SHOCK, mach: undefined, center: [0, 0, 0], unit: undefined };
  const total = sum(await valuesOf(source, 'synchrotron', options)) * 1e66;
  const [flat, solid, plane] = await Promise.all([project, cube, slice].map((make) => make(source, options)));
  t.same([flat.unit, solid.unit, plane.unit], ['erg/s/Hz/cm^2', 'erg/s/Hz/cm^3', 'erg/s/Hz/cm^3']);
  const cm = (map) => massOf(map) * { cm: 1, kpc: KPC }[map.axes[0].unit] ** map.axes.length;
  close(t, [cm(flat), cm(solid)], [total, total], { relative: 1e-6 });
  t.same(bytesOf(await project(source, { ...options, chunkSize: 1 })), bytesOf(flat));
});

t.test('the electric vector lies across the projected field, at an angle from up towards left', async (t) => {
  const quantity = ['synchrotron', 'synchrotron_q', 'synchrotron_u'];
  const fractions = async (make, source, options) => {
    const [I, Q, U] = (
      await make(source, { ...SHOCK, synchrotronModel: 'longair', fieldGeometry: 'ordered', quantity, ...options })
    ).map(({ values }) => sum(values));
    return [Q / I, U / I];
  };
  const p = 3.5 / (2.5 + 7 / 3);
  const cases = [
    [{ magneticField: '5uG,0,9uG' }, [p, 0]],
    [{ magneticField: '0,5uG,0' }, [-p, 0]],
    // The field points up and right, so the electric vector points up and left: ψ = +45°.
    [{ magneticField: '5uG,5uG,0' }, [0, p]],
    [{ magneticField: '5uG,5uG,0', normal: [0, 0, -1], up: Y }, [0, -p]],
    [{ magneticField: '0,5uG,5uG', axis: 'x' }, [0, p]],
    [{ magneticField: '5uG,0,0', up: X }, [-p, 0]],
  ];
  for (const [options, wanted] of cases)
    close(t, await fractions(project, gas(), options), wanted, { absolute: 1e-6 }, JSON.stringify(options));

  // From within, looking along +x with north up, east is +y and lies to the left.
  const fromWithin = { width: undefined, pixels: undefined, nside: 4, center: [0, 0, 0] };
  const skies = [
    [[100 * KPC, 0, 0], '9uG,-5uG,5uG', [0, p]],
    [[0, 100 * KPC, 100 * KPC], '0,0,5uG', [-p, 0]],
    [[0, 0, 100 * KPC], '0,5uG,0', [p, 0]],
  ];
  for (const [position, magneticField, wanted] of skies) {
    close(
      t,
      await fractions(sky, gas({ position }), { ...fromWithin, magneticField }),
      wanted,
      { absolute: 1e-6 },
      `sky ${magneticField}`,
    );
  }
});

t.test('an ordered field, averaged over directions, gives what a tangled one does', async (t) => {
  const count = 400;
  const field = Array.from({ length: count }, (_, i) => (i + 0.5) / count).flatMap((cosine) => [
    5e-6 * Math.sqrt(1 - cosine ** 2),
    0,
    5e-6 * cosine,
  ]);
  const source = gas({ position: new Array(3 * count).fill(0), magnetic_field: field });
  for (const synchrotronModel of ['spectrum', 'longair', 'hoeft-brueggen', 'hoeft-brueggen-conserving']) {
    const options = { synchrotronModel, frequency: '100MHz', mach: 3 };
    const [tangled] = await valuesOf(source, 'synchrotron', options);
    close(
      t,
      sum(await valuesOf(source, 'synchrotron', { ...options, fieldGeometry: 'ordered' })) / count,
      tangled,
      { relative: 1e-4 },
      synchrotronModel,
    );
  }
});

t.test('a spectral index is that of the summed emission', async (t) => {
  const source = gas({
    position: new Array(6).fill(0),
    mach: [2.2, 6],
    density: [1e-28, 1e-28],
    temperature: [1e9, 1e7],
  });
  const options = { ...SHOCK, mach: undefined, synchrotronModel: 'longair', frequency: '1.4GHz,144MHz' };
  const flux = (hertz) =>
    [
      [2.2, 1e9],
      [6, 1e7],
    ].map(([mach, kelvin]) => emission.longairEmissivity(electronsOf(mach, pressureOf(1e-28, kelvin)), 5e-6, hertz));
  const wanted = Math.log(sum(flux(1.4e9)) / sum(flux(1.44e8))) / Math.log(1400 / 144);
  const [heat, index, low] = await project(source, {
    ...options,
    quantity: ['temperature', 'spectral_index', 'synchrotron_low'],
  });
  t.same(
    [heat, index, low].map(({ quantity, unit }) => [quantity, unit]),
    [
      ['temperature', 'K'],
      ['spectral_index', ''],
      ['synchrotron_low', 'erg/s/Hz/cm^2'],
    ],
  );
  close(t, index.values[8 * 16 + 8], wanted, { absolute: 1e-6 });
  t.same(index.values[0], NaN, 'and has no value where there is none');
  const own = [2.2, 6].map((mach) => (1 - emission.electronSlope(mach)) / 2);
  close(t, await valuesOf(source, 'spectral_index', options), own, { absolute: 1e-6 }, "a particle's own is (1 − s)/2");

  const apart = gas({ position: [-20 * KPC, 0, 0, 20 * KPC, 0, 0], mach: [2.2, 6], temperature: [1e9, 1e7] });
  const blurred = await project(apart, {
    ...options,
    quantity: 'spectral_index',
    pixels: 33,
    beam: '30 kpc',
    width: '200 kpc',
  });
  close(t, blurred.values[16 * 33 + 16], wanted, { absolute: 1e-5 }, 'a beam mixes the emission, not the indices');
  const wide = await project(gas(), { ...options, mach: 3, quantity: 'spectral_index', pixels: 64, beam: '5 kpc' });
  const known = wide.values.filter(Number.isFinite);
  close(
    t,
    known,
    known.map(() => -0.75),
    { absolute: 1e-3 },
    "the beam's rounding errors give no index",
  );
  const cooled = await project(gas(), {
    ...options,
    mach: 3,
    quantity: 'spectral_index',
    synchrotronModel: 'hoeft-brueggen',
  });
  close(t, cooled.values[8 * 16 + 8], -2.5 / 2, { absolute: 1e-6 }, 'cooling steepens it to −s/2');
});

t.test('a missing or senseless input names its flag', async (t) => {
  const cases = [
    [{ mach: undefined }, InputError, /mach_number, which is not stored.*`mach`/],
    [{ magneticField: undefined }, InputError, /needs a magnetic field.*`magneticField` 5uG/],
    [{ frequency: undefined }, InputError, /needs `frequency`/],
    [{ frequency: '1GHz,2GHz' }, InputError, /needs one `frequency`/],
    [{ quantity: 'spectral_index' }, InputError, /two different frequencies.*`frequency` 144MHz,1.4GHz/],
    [{ quantity: 'spectral_index', unit: 'K' }, UsageError, /`unit` does not apply/],
    [{ stokes: true }, InputError, /only a strength.*three components/],
    [{ quantity: 'synchrotron_q' }, InputError, /only a strength.*three components/],
    [{ quantity: 'synchrotron_u', fieldGeometry: 'tangled' }, UsageError, /gives no polarisation/],
    [{ magneticField: 5 }, UsageError, /`magneticField` needs a unit of magnetic field/],
    [{ magneticField: '1uG,2uG' }, UsageError, /`magneticField` takes a strength/],
    [{ mach: 0.5 }, UsageError, /`mach` must be above 1/],
    [{ mach: 'temperature' }, UsageError, /`mach` needs a pure number/],
    [{ obliquity: 45 }, UsageError, /`obliquity` needs a unit of angle/],
    [{ acceleration: 'kr31' }, UsageError, /`acceleration` takes a value such as kang07, kr13/],
    [{ acceleration: 'p16', reacceleration: 0.1 }, UsageError, /has no re-acceleration/],
    [{ reacceleration: -1 }, UsageError, /`reacceleration` must be 0 or more/],
    [{ electronEnergies: '5GeV,1GeV' }, UsageError, /`electronEnergies` takes LOW/],
    [{ electronSpectrum: () => 1 }, UsageError, /both ends.*`electronEnergies`/],
    [{ electronSpectrum: '1 - energy', electronEnergies: '1GeV,9GeV' }, UsageError, /finite and not negative/],
    [{ electronSpectrum: 'density', electronEnergies: '1GeV,9GeV' }, UsageError, /knows only energy/],
    [{ synchrotronModel: 'hoeft-brueggen', shockThickness: '-1kpc' }, UsageError, /`shockThickness` must be above 0/],
    [
      { synchrotronModel: 'ginzburg-syrovatskii', fieldGeometry: 'ordered', magneticField: '1uG,0,0' },
      UsageError,
      /longair/,
    ],
  ];
  for (const [options, type, message] of cases) {
    const error = await project(gas(), { ...SHOCK, ...options }).catch((thrown) => thrown);
    t.ok(error instanceof type && message.test(error.message), JSON.stringify(options), { found: error.message });
  }
  await t.rejects(project(gas({ mach: NaN }), { ...SHOCK, mach: undefined }), InputError, 'a Mach number that is none');
});

t.test('a blank map is refused, and an idle flag remarked on', async (t) => {
  const warningsOf = async (options) => {
    const warnings = [];
    await project(gas(), { ...SHOCK, ...options, onWarning: (message) => warnings.push(message) });
    return warnings.join('\n');
  };
  t.equal(await warningsOf({}), '');
  await t.rejects(warningsOf({ mach: 1.8 }), /No particle gives synchrotron emission.*`acceleration`/);
  await t.rejects(warningsOf({ quantity: 'synchrotron_q', magneticField: '0,0,5uG' }), /No particle gives/);
  t.equal(await warningsOf({ quantity: 'synchrotron_u', magneticField: '0,5uG,0' }), '', 'U alone may vanish');
  t.match(
    await warningsOf({ synchrotronModel: 'hoeft-brueggen', electronRatio: 0.1 }),
    /`electronRatio` has no effect/,
  );
  t.match(await warningsOf({ electronEfficiency: 0.1 }), /`electronEfficiency` has no effect/);
});

t.test('what rests on a model is not smoothed, made noisy or moved as if it were a flux', async (t) => {
  const options = { ...SHOCK, quantity: 'spectral_index', frequency: '144MHz,1.4GHz' };
  const index = await project(gas(), options);
  await t.rejects(observe(index, { beam: '1 kpc' }), /follows from the emission at two frequencies/);
  await t.rejects(project(gas(), { ...options, noise: 0.01 }), /takes no `noise`/);
  const doubled = await project(gas(), { ...SHOCK, quantity: '2*synchrotron', redshift: 1 });
  for (const map of [index, doubled]) await t.rejects(observe(map, { redshift: 0.1 }), /rests on an emission model/);
  await t.resolves(observe(doubled, { redshift: 1 }));
});
