import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { columnOf, galaxy, openSnapshot, Particles, profile } from '../../dist/lib/index.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { REFERENCE } from './galaxy-reference.js';
import { discRadius, FADING_TABLE, MODEL, writeGalaxy } from '../support/snapshots/galaxy.js';
import { close, seeded, sum } from '../support/numbers.js';

const folder = scratch(t);
const sspTable = join(folder, 'ssp.txt');
writeFileSync(sspTable, FADING_TABLE);
const COUNT = 30_000;
const snapshot = await openSnapshot(writeGalaxy(join(folder, 'model.hdf5'), COUNT));
const quiet = { periodic: true, onWarning() {} };
const model = await galaxy.locate(snapshot, { ...quiet, sspTable, radius: '60 kpc' });
const inner = await galaxy.locate(snapshot, { ...quiet, sspTable, radius: '10 kpc', stellarAge: '1 Gyr' });

const notesOf = ({ provenance }) => provenance.assumptions.map(({ message }) => message).join('\n');
const namesOf = ({ columns }) => columns.map(({ name }) => name);
const STAR_SCALE = MODEL.gasScale / MODEL.slope;
const RATE = MODEL.formedMass / (1e9 * MODEL.now);
const enclosed = (radius, scale) => 1 - (1 + radius / scale) * Math.exp(-radius / scale);
/** Of an exponential disc in rings of 1 kpc, per pc². */
const ringsOf = (mass, scale) =>
  Array.from(
    { length: 10 },
    (_, i) => (mass * (enclosed(i + 1, scale) - enclosed(i, scale))) / (Math.PI * (2 * i + 1) * 1e6),
  );

async function small(name, changes, options) {
  return galaxy.locate(await openSnapshot(writeGalaxy(join(folder, name), 400, changes)), { ...quiet, ...options });
}

t.test('a tilted, moving galaxy across a corner of its box is found, and its radius holds it', async (t) => {
  const found = await galaxy.locate(snapshot, quiet);
  close(t, found.options.center, MODEL.center, { absolute: 0.02 });
  close(t, found.options.normal, MODEL.normal, { absolute: 1e-3 });
  close(t, found.options.bulkVelocity, MODEL.velocity, { absolute: 0.5 });
  t.equal(Math.round(found.radius), Math.ceil(5 * STAR_SCALE * discRadius(0.5 * 0.998)));
  t.match(notesOf(found), /The radius is 18 kpc, 5 half-mass radii, which holds 99.8% of the mass of the stars/);
  const byGas = await galaxy.locate(snapshot, { ...quiet, orientBy: 'gas' });
  t.match(notesOf(byGas), /angular momentum of the cold gas/);
  const given = await galaxy.locate(snapshot, {
    ...quiet,
    center: [0, 0, 0],
    axis: 'x',
    bulkVelocity: [1, 2, 3],
    radius: 30,
  });
  t.match(given.options, { center: [0, 0, 0], normal: [1, 0, 0], bulkVelocity: [1, 2, 3] });
  t.match(
    notesOf(await galaxy.locate(snapshot, { ...quiet, center: [11, 399, 2], radius: 14 })),
    /not one settled galaxy/,
  );
});

t.test('an axis that chance could give draws a warning', async (t) => {
  const [random, warnings] = [seeded(4), []];
  const [position, velocity] = [0, 1].map(() => Float64Array.from({ length: 3000 }, random));
  const onWarning = (message) => warnings.push(message);
  await galaxy.locate({ stars: Particles.from({ position, velocity, mass: 1 }) }, { center: 'com', onWarning });
  t.match(warnings, [/no more than chance/]);
  t.notMatch(notesOf(model), /chance/);
});

t.test('a slope of 1.4 and a constant star-formation rate both come back', async (t) => {
  const { scalars } = await galaxy.kennicuttSchmidt(inner, { bins: 10, youngAge: '500 Myr' });
  close(t, scalars.slope.value, 1.4, { absolute: 0.01 });
  t.ok(scalars.slope.error > 0 && scalars.slope.error < 0.01);
  // At the centre, where half of the gas is cold.
  const [gas, rate] = [MODEL.gasMass / 2e6 / MODEL.gasScale ** 2, RATE / STAR_SCALE ** 2].map((x) => x / (2 * Math.PI));
  close(t, scalars.intercept.value, Math.log10(rate / gas ** 1.4), { absolute: 0.02 });
  const history = await galaxy.history(model, { timeBins: 10 });
  close(t, columnOf(history, 'sfr'), Array(10).fill(RATE), { relative: 0.003 });
  const formed = columnOf(history, 't_max').map((time) => 1e9 * time * RATE);
  close(t, columnOf(history, 'mass_formed'), formed, { relative: 0.003 });
  close(
    t,
    columnOf(history, 'mass_surviving'),
    formed.map((mass) => 0.7 * mass),
    { relative: 0.003 },
  );
  t.equal(sum(columnOf(history, 'count')), COUNT);
  const late = await galaxy.history(model, { timeBins: 2, timeRange: '500Myr,5Gyr' });
  close(t, columnOf(late, 'sfr'), [RATE, RATE], { relative: 0.003 });
  close(t, columnOf(late, 'mass_formed')[1], MODEL.formedMass, { relative: 1e-8 }, 'earlier stars count in the mass');
});

t.test('a fit with under five points is refused', async (t) => {
  await t.rejects(galaxy.kennicuttSchmidt(inner, { bins: 4 }), { name: 'InputError', message: /at least 5 .* 4 of 4/ });
  const coarse = await galaxy.metallicityDistribution(model, { abundanceBins: 6 });
  t.same(Object.keys(coarse.scalars), ['mean', 'mode']);
  t.match(notesOf(coarse), /Left out: the fit of the simple model. It needs at least 5/);
});

t.test('the rings hold the surface densities of the model, and their ratios', async (t) => {
  const table = await galaxy.rings(inner, { bins: 10, youngAge: '5 Gyr', molecularFraction: '0.2' });
  const [gas, stars] = [ringsOf(MODEL.gasMass, MODEL.gasScale), ringsOf(0.7 * MODEL.formedMass, STAR_SCALE)];
  const rate = ringsOf(RATE, STAR_SCALE);
  const wanted = {
    surface_density_gas: gas,
    surface_density_cold_gas: gas.map((x) => x / 2),
    surface_density_molecular_gas: gas.map((x) => x / 5),
    surface_density_stars: stars,
    sfr_density: rate.map((x) => 1e6 * x),
    specific_sfr: rate.map((x, i) => x / stars[i]),
    star_formation_efficiency: rate.map((x, i) => x / gas[i]),
    sfr_per_molecular_gas: rate.map((x, i) => (5 * x) / gas[i]),
    pressure_proxy: gas.map((x, i) => x * (x + stars[i])),
  };
  for (const [name, values] of Object.entries(wanted))
    close(t, columnOf(table, name), values, { relative: 0.01 }, name);
  t.match(notesOf(table), /last 977.8 Myr, the whole run/);
  const plain = await galaxy.rings(inner, { bins: 2 });
  t.notOk(namesOf(plain).some((name) => /molecular|oxygen/.test(name)));
  t.match(notesOf(plain), /Left out: surface_density_molecular_gas/);
  await t.rejects(galaxy.rings(inner, { molecularFraction: '2' }), /not a fraction/);
});

t.test('the masses add up, and give the rotation curve and the summary', async (t) => {
  const total = MODEL.gasMass + 0.7 * MODEL.formedMass + MODEL.darkMass;
  const shells = await galaxy.profiles(model, { bins: 3 });
  const volumes = [1, 7, 19].map((n) => (4 / 3) * Math.PI * 20 ** 3 * n);
  close(t, sum(columnOf(shells, 'density_total').map((x, i) => x * volumes[i])), total, { relative: 1e-8 });
  const curve = await galaxy.rotationCurve(model, { bins: 3 });
  const speed = (mass, radius) => Math.sqrt((4.30091727e-6 * mass) / radius);
  close(t, columnOf(curve, 'circular_velocity_dm'), [0, speed(MODEL.darkMass, 40), speed(MODEL.darkMass, 60)], {
    relative: 1e-6,
  });
  close(t, columnOf(curve, 'circular_velocity_total')[2], speed(total, 60), { relative: 1e-6 });
  close(
    t,
    ['v_phi_stars', 'v_phi_cold_gas'].map((name) => columnOf(curve, name)[0]),
    [200, 200],
    { relative: 1e-3 },
  );
  const fit = { scalars: { slope: { value: -69.42069, error: 0.018796, unit: '' } }, provenance: {} };
  const summary = await galaxy.summary(model, { hubble: 0.7, include: { fit } });
  const critical = (3 * 0.07 ** 2) / (8 * Math.PI * 4.30091727e-6);
  const wanted = {
    mass_stars: 0.7 * MODEL.formedMass,
    mass_cold_gas: MODEL.gasMass / 2,
    half_mass_radius_stars: STAR_SCALE * discRadius(0.5),
    b_over_a_stars: 1,
    sfr: RATE,
    metallicity_solar_stars: MODEL.yield / 0.0134,
    r_200c: Math.cbrt(total / ((800 / 3) * Math.PI * critical)),
  };
  for (const [name, value] of Object.entries(wanted))
    close(t, summary.scalars[name].value, value, { relative: 0.01 }, name);
  t.equal(summary.columns[1].values.at(-1), '−69.421 ± 0.019');
});

t.test('a closed box returns its yield as the mode within the error, whether or not gas is left', async (t) => {
  const mode = Math.log10(MODEL.yield / 0.0134);
  const table = await galaxy.metallicityDistribution(model);
  const { fitted_mode: fitted, mode: peak, mean } = table.scalars;
  t.ok(Math.abs(fitted.value - mode) < fitted.error && fitted.error < 0.01, `${fitted.value} ± ${fitted.error}`);
  close(t, peak.value, mode, { absolute: 0.05 + 1e-9 });
  close(t, mean.value, mode - 0.5772157 / Math.LN10, { absolute: 0.002 });
  const cumulative = columnOf(table, '[Z/H]_max').map((x) => 1 - Math.exp(-(10 ** (x - mode))));
  close(t, columnOf(table, 'cumulative'), cumulative, { absolute: 1e-3 });
  const linear = await galaxy.metallicityDistribution(model, {
    abundance: 'metallicity',
    abundanceRange: [0, 0.012],
    abundanceBins: 2,
  });
  close(t, columnOf(linear, 'cumulative'), [1 - Math.exp(-1), 1 - Math.exp(-2)], { absolute: 1e-3 });
  const scaled = { abundance: 'metallicity', abundanceRange: [0, 0.012], abundanceBins: 2, normaliseAbundance: true };
  // The mean of an exponential over one scale length lies 1 − 1/(e − 1) into it.
  const into = 1 - 1 / (Math.E - 1);
  const normalised = columnOf(await galaxy.metallicityDistribution(model, scaled), 'normalised_mean');
  close(t, normalised, [into / 2, (1 + into) / 2], { absolute: 1e-3 });
  await t.rejects(galaxy.metallicityDistribution(model, { normaliseAbundance: true }), /no logarithm/);

  const random = seeded(9);
  const position = Float64Array.from({ length: 3 * 2000 }, random);
  for (const gasLeft of [0, 0.1]) {
    const pulls = [];
    for (let trial = 0; trial < 30; trial++) {
      const metallicity = Float64Array.from({ length: 2000 }, (_, i) =>
        i < 200 ? 0 : -MODEL.yield * Math.log(1 - random() * (1 - gasLeft)),
      );
      const stars = Particles.from({ position, mass: 1, metallicity });
      const { scalars } = await galaxy.metallicityDistribution(
        await galaxy.locate({ stars }, { center: 'com', radius: 2, onWarning() {} }),
      );
      pulls.push((scalars.fitted_mode.value - mode) / scalars.fitted_mode.error);
    }
    close(t, sum(pulls) / 30, 0, { absolute: 0.55 }, 'no bias, though a tenth of the stars have no metals');
    close(t, Math.sqrt(sum(pulls.map((x) => x * x)) / 30), 1, { absolute: 0.35 }, 'the error is the scatter');
  }
});

t.test('surface brightness, colours and magnitudes are those of the table', async (t) => {
  const table = await galaxy.light(inner, { bins: 10 });
  const brightness = ringsOf(MODEL.formedMass, STAR_SCALE).map((x) => 4.5 + 21.5721 - 2.5 * Math.log10(x));
  close(t, columnOf(table, 'surface_brightness_V'), brightness, { absolute: 0.01 });
  close(t, columnOf(table, 'colour_V-I'), Array(10).fill(0.5), { absolute: 1e-9 });
  const [share, { magnitude_V, half_light_radius_V }] = [enclosed(10, STAR_SCALE), table.scalars];
  close(t, magnitude_V.value, 4.5 - 2.5 * Math.log10(MODEL.formedMass * share), { absolute: 1e-3 });
  close(t, half_light_radius_V.value, STAR_SCALE * discRadius(share / 2), { relative: 1e-3 });

  const [stars, frame] = [snapshot.type('stars'), { ...inner.options, radius: '10 kpc', bins: 10 }];
  const own = await profile(stars, { ...frame, quantity: 'luminosity_V', unit: 'mag/arcsec^2', errors: true });
  close(t, own.columns[3].values, brightness, { absolute: 0.01 }, 'a profile in mag/arcsec² takes rings');
  close(
    t,
    own.columns[4].values,
    columnOf(own, 'count').map((n) => 1.085736 / Math.sqrt(n)),
    { relative: 1e-5 },
  );
  const growth = await profile(stars, { ...frame, quantity: 'luminosity_V:cumulative', unit: 'mag' });
  close(t, growth.columns[3].values.at(-1), magnitude_V.value, { absolute: 1e-9 });
  await t.rejects(profile(stars, { ...frame, quantity: 'mass', unit: 'mag/arcsec^2' }), /A luminosity in rings can/);
  await t.rejects(
    profile(stars, { ...frame, quantity: 'luminosity_V', unit: 'mag/arcsec^2', geometry: 'shells' }),
    /in rings/,
  );
});

t.test(
  'the light and metals against time are those of the stars that had formed; initial stars are no burst',
  async (t) => {
    const byThirds = (...values) => Array.from({ length: 400 }, (_, i) => values[i < 100 ? 0 : i < 150 ? 1 : 2]);
    const stars = {
      StellarFormationTime: byThirds(0, 0.25, 0.75),
      Metallicity: byThirds(-1.95, -0.95, 0.05).map((x) => 0.0134 * 10 ** x),
    };
    const bursts = await small('bursts.hdf5', { stars }, { sspTable, radius: 60 });
    const table = await galaxy.evolution(bursts, { timeBins: 2, bands: 'V' });
    close(t, columnOf(table, '[Z/H]_mean'), [(-195 - 47.5) / 150, (-195 - 47.5 + 12.5) / 400], { absolute: 1e-9 });
    close(t, columnOf(table, '[Z/H]_mode'), [-1.95, 0.05], { absolute: 1e-9 });
    close(t, columnOf(table, '[Z/H]_newborn'), [-0.95, 0.05], { absolute: 1e-9 });
    const light = [100 / 0.5 + 50 / 0.25, 100 + 50 / 0.75 + 250 / 0.25].map(
      (x) => (x * MODEL.formedMass) / 400 / MODEL.now,
    );
    close(
      t,
      columnOf(table, 'magnitude_V'),
      light.map((x) => 4.5 - 2.5 * Math.log10(x)),
      { absolute: 1e-6 },
    );
    const history = await galaxy.history(bursts, { timeBins: 2 });
    close(t, columnOf(history, 'sfr'), [RATE / 4, (5 * RATE) / 4], { relative: 1e-8 });
    t.match(notesOf(history), /100 stars were there before/);
    close(t, (await galaxy.summary(bursts, { youngAge: '9 Gyr' })).scalars.sfr.value, 0.75 * RATE, { relative: 1e-8 });
  },
);

t.test('a stored rate that the young stars belie draws a warning', async (t) => {
  for (const factor of [1, 80]) {
    const gas = { StarFormationRate: Array(400).fill((factor * RATE) / 400) };
    const found = await small(`rate${factor}.hdf5`, { gas }, { radius: 60 });
    const summary = await galaxy.summary(found, { sfrFrom: 'gas' });
    close(t, summary.scalars.sfr.value, factor * RATE, { relative: 1e-3 });
    t.equal(/but the young stars give/.test(notesOf(summary)), factor > 1);
  }
});

t.test('a selection applies to the types that have its fields, and says so', async (t) => {
  const found = await small('chosen.hdf5', {}, { radius: 60, select: 'temperature > 1e5 K' });
  const { scalars } = await galaxy.summary(found);
  t.same([scalars.count_gas.value, scalars.count_stars.value], [200, 400]);
  t.match(notesOf(found), /All of the stars of chosen.hdf5 are taken/);
});

t.test('bad requests are refused by name', async (t) => {
  const cases = [
    [() => galaxy.locate(snapshot.type('stars')), /particles by their type/],
    [() => galaxy.history(snapshot), /galaxy.locate/],
    [() => galaxy.locate(snapshot, { radius: -1 }), /`radius` must be above zero/],
    [() => galaxy.locate(snapshot, { center: [200, 200, 200], radius: 1, ...quiet }), /no mass .* Check `center`/],
    [() => galaxy.locate(snapshot, { orientBy: 'gas', axis: 'z' }), /Give only one/],
    [() => galaxy.locate(snapshot, { starType: 'disk' }), /`starType` must be one of/],
    [() => galaxy.locate(snapshot, { coldGas: 'X_HI > 0.5' }), /`coldGas`/],
    [() => galaxy.rings(model, { youngAge: 100 }), /`youngAge` takes a time with its unit/],
    [() => galaxy.rings(model, { bin: 3 }), /no option "bin"/],
    [() => galaxy.history(model, { timeRange: '2Gyr,1Gyr' }), /must increase/],
    [() => galaxy.metallicityDistribution(model, { abundance: 'age' }), /pure number/],
    [() => galaxy.light(model, { bands: 'Q' }), /"Q"|band Q/],
  ];
  for (const [call, message] of cases) await t.rejects(call(), message);
});

const FOLDERS = [
  ...['eagle-cutout', 'magneticum-hdf5-cutout', 'tng-cutout-gas-stars', 'swift-colibre-cutout'],
  ...['arepo-hdf5-merger', 'gadget2-info-last-metals-galaxy', 'tipsy-std-cosmo'],
];
const parsec = shared('data/stellar/parsec-ubvrijhk.txt');

async function resultsOf(found, expected) {
  const [bins, results] = [{ bins: 8 }, {}];
  const tables = [
    galaxy.summary(found),
    ...['profiles', 'rotationCurve', 'rings'].map((name) => galaxy[name](found, bins)),
  ];
  if (expected.sfr) {
    const linear = { abundance: 'metallicity_solar', abundanceRange: [0, 2], abundanceBins: 8 };
    tables.push(
      galaxy.history(found, { timeBins: 8 }),
      galaxy.light(found, bins),
      galaxy.metallicityDistribution(found, linear),
    );
  }
  for (const table of await Promise.all(tables)) {
    for (const [name, { value }] of Object.entries(table.scalars ?? {})) results[name] ??= [value];
    for (const { name } of table.columns.filter((column) => column.name in expected))
      results[name] = columnOf(table, name);
  }
  if (expected.fit) {
    const { slope, intercept } = (await galaxy.kennicuttSchmidt(found, bins)).scalars;
    results.fit = [slope.value, intercept.value, slope.error, intercept.error];
  }
  return results;
}

t.test('the public galaxies agree with NumPy', needs({ shared: true, python: ['h5py', 'astropy'] }), async (t) => {
  const located = {};
  for (const folder of FOLDERS) {
    located[folder] = await galaxy.locate(await openSnapshot(shared('data/public', folder)), {
      sspTable: parsec,
      onWarning() {},
    });
  }
  const frames = Object.entries(located).map(([folder, { options, radius }]) => {
    return [folder, [options.center, radius, options.normal, options.bulkVelocity]];
  });
  const references = python(REFERENCE, shared('data/public'), parsec, JSON.stringify(Object.fromEntries(frames)));
  for (const [folder, { alignment, ...expected }] of Object.entries(references)) {
    t.ok(alignment[0] > 0.999, `${folder} is face-on: ${alignment}`);
    const results = await resultsOf(located[folder], expected);
    for (const [name, values] of Object.entries(expected)) {
      const tolerance = /^(magn|surface_b|colour|oxygen)/.test(name) ? { absolute: 1e-3 } : { relative: 1e-3 };
      close(
        t,
        results[name].map((value) => (Number.isNaN(value) ? -99 : value)),
        values,
        tolerance,
        `${folder} ${name}`,
      );
    }
  }
});
