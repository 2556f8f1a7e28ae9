import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { analyseDisc, discSeries, InputError, openSnapshot, Particles, UsageError } from '../../dist/lib/index.js';
import { DISC_MASS, discColumns, discParticles, dumpArrays, sigmaAt, sinkArrays } from '../support/snapshots/discs.js';
import { needs, scratch, shared } from '../support/environment.js';
import { close, sum } from '../support/numbers.js';
import { writeDump } from '../support/snapshots/phantom.js';

const COUNT = 40_000;
const ABOUT_STAR = { center: [0, 0, 0], centralMass: 1, bulkVelocity: [0, 0, 0], threads: 1 };
/** Six rings of about 4400 particles, clear of the disc's edges. */
const RINGS = { ...ABOUT_STAR, radius: [20, 80], rings: 6, maps: false };
const PER_RING = COUNT / 9;
const RADII = [25, 35, 45, 55, 65, 75];
/** Tolerances are so many standard deviations of the sampling noise. */
const SIGMAS = 4;

const all = (value) => RADII.map(() => value);
const valuesOf = (arrays) => Object.fromEntries(Object.entries(arrays).map(([name, { values }]) => [name, values]));
const profilesOf = async (particles, more) =>
  valuesOf((await analyseDisc(particles, { ...RINGS, ...more })).species.gas.profiles);
const said = (disc) => disc.provenance.assumptions.map(({ message }) => message).join('\n');

/** The mean of `term(value, R, φ)` over the points of a map. */
function meanOver({ axes }, values, term) {
  const [radii, azimuths] = [axes.radius.values, axes.azimuth.values];
  const terms = values.map((value, at) =>
    term(value, radii[Math.floor(at / azimuths.length)], azimuths[at % azimuths.length]),
  );
  return sum(terms) / terms.length;
}

function massOfMap({ axes, species }, name) {
  const [R, edges, around] = [axes.radius.values, axes.radius_edges.values, axes.azimuth.values.length];
  const cell = (i) => (R[i] * (edges[i + 1] - edges[i]) * 2 * Math.PI) / around;
  return sum(species[name].maps.sigma.values.map((sigma, at) => sigma * cell(Math.floor(at / around))));
}

t.test('a flat Keplerian disc gives back its Σ ∝ 1/R, its scale height and its rotation', async (t) => {
  const particles = discParticles(COUNT);
  const found = await profilesOf(particles, { geometry: 'rings' });
  close(t, found.sigma, RADII.map(sigmaAt), { relative: SIGMAS / Math.sqrt(PER_RING) }, 'Σ');
  const rms = RADII.map((R) => 0.05 * Math.sqrt(R * R + 100 / 12));
  close(t, found.scale_height, rms, { relative: SIGMAS / Math.sqrt(2 * PER_RING) }, 'H');
  close(
    t,
    found.aspect_ratio,
    rms.map((H, i) => H / RADII[i]),
    { relative: SIGMAS / Math.sqrt(2 * PER_RING) },
    'H/R',
  );
  close(
    t,
    found.enclosed_mass,
    RADII.map((R) => (DISC_MASS * (R - 5)) / 90),
    { absolute: (2 * DISC_MASS) / Math.sqrt(COUNT) },
    'mass',
  );
  close(t, found.tilt, all(0), { absolute: (SIGMAS * 0.05) / Math.sqrt(PER_RING) }, 'no tilt');
  for (const m of [1, 2, 3, 4])
    close(t, found[`amplitude_${m}`], all(0), { absolute: SIGMAS / Math.sqrt(PER_RING) }, `no m = ${m}`);

  const thin = await analyseDisc(particles, { ...RINGS, rings: 60, geometry: 'rings' });
  const keplerian = thin.axes.ring_radius.values.map((R) => R ** -1.5);
  close(t, thin.species.gas.profiles.omega.values, keplerian, { relative: 0.005 }, 'Ω');
  close(t, thin.species.gas.profiles.kappa.values.slice(3, -3), keplerian.slice(3, -3), { relative: 0.03 }, 'κ = Ω');
  t.end();
});

t.test('the maps hold the mass, and have the slope and the mid-plane density of the disc', async (t) => {
  const particles = discParticles(COUNT / 2, { aspect: 0.15 });
  for (const spacing of ['linear', 'log']) {
    const whole = await analyseDisc(particles, {
      ...ABOUT_STAR,
      radius: [5, 120],
      bins: [116, 64],
      spacing,
      midplane: 'none',
    });
    close(t, massOfMap(whole, 'gas'), DISC_MASS, { relative: 2e-3 }, `∑ Σ R ΔR Δφ, ${spacing}`);
  }
  const disc = await analyseDisc(particles, {
    ...ABOUT_STAR,
    radius: [20, 80],
    bins: [31, 48, 41],
    edgeOnMaps: true,
    azimuths: 12,
    zlim: 60,
  });
  const maps = valuesOf(disc.species.gas.maps);
  t.same([disc.axes.radius.values[1], disc.axes.azimuth.values[12]], [22, Math.PI / 2]);
  close(
    t,
    meanOver(disc, maps.sigma, (sigma, R) => sigma / sigmaAt(R)),
    1,
    { relative: 0.02 },
    'Σ',
  );
  close(
    t,
    meanOver(disc, maps.sigma_gradient_R, (slope, R) => (slope * R) / sigmaAt(R)),
    -1,
    { relative: 0.15 },
    '∂Σ/∂R',
  );
  // The kernel adds a variance of 0.075 support² to H².
  const peak = (R) => sigmaAt(R) / (Math.sqrt(2 * Math.PI * 1.075) * 0.15 * R);
  close(
    t,
    meanOver(disc, maps.midplane_density, (density, R) => density / peak(R)),
    1,
    { relative: 0.04 },
    'ρ',
  );
  close(
    t,
    meanOver(disc, maps.midplane_v_phi, (v, R) => v * Math.sqrt(R)),
    1,
    { relative: 0.005 },
    'v_φ',
  );

  const { density } = valuesOf(disc.species.gas.edgeOn);
  const columns = Array.from(
    disc.axes.radius.values,
    (R, i) => (3 * sum(density.subarray(41 * i, 41 * (i + 1)))) / sigmaAt(R),
  );
  close(t, sum(columns) / 31, 1, { relative: 0.03 }, 'the edge-on density, by radius and then z, adds up to Σ');
  t.end();
});

t.test('a warp gives back its tilt, twist and amplitude, with or without velocities', async (t) => {
  const tilt = (a) => 0.008 * a;
  const { velocity, ...still } = discColumns(COUNT, { tilt, twist: 2 });
  for (const columns of [{ ...still, velocity }, still]) {
    const found = await profilesOf(Particles.from(columns), {
      bulkVelocity: undefined,
      ...(columns.velocity && ABOUT_STAR),
    });
    close(t, found.tilt, RADII.map(tilt), { absolute: 0.008 }, 'tilt');
    close(t, found.twist, all(2), { absolute: 0.025 }, 'twist');
    close(t, found.warp, RADII.map(tilt), { relative: 0.08 }, 'ψ = R dβ/dR');
    // Across a ring of width 10, the tilt adds (0.008 × 10)²/24 to (H/R)².
    close(
      t,
      found.aspect_ratio,
      all(Math.hypot(0.05, 0.08 / Math.sqrt(24))),
      { relative: 0.05 },
      'H about the tilted plane',
    );
    close(
      t,
      found.sigma_spherical,
      RADII.map(sigmaAt),
      { relative: SIGMAS / Math.sqrt(PER_RING) },
      'Σ of tilted rings',
    );
    close(t, found.amplitude_2, all(0), { absolute: SIGMAS / Math.sqrt(PER_RING) }, 'a tilt is no m = 2');
  }
  t.end();
});

t.test('the mid-plane of a tilted disc is its plane, and --face-on turns that flat', async (t) => {
  const particles = discParticles(COUNT / 2, { tilt: () => 0.5, twist: 1, aspect: 0.03 });
  const options = { ...ABOUT_STAR, radius: [20, 70], bins: [11, 24], midplane: 'speed', quantity: 'inclination' };
  const disc = await analyseDisc(particles, options);
  const maps = valuesOf(disc.species.gas.maps);
  const plane = (R, phi) => -R * Math.tan(0.5) * Math.cos(phi - 1);
  t.ok(meanOver(disc, maps.midplane_height, (z, R, phi) => Math.abs(z - plane(R, phi)) / R) < 0.01, 'its height');
  t.ok(
    meanOver(disc, maps.midplane_speed, (v, R, phi) => Math.abs(v * Math.hypot(R, plane(R, phi)) ** 0.5 - 1)) < 0.01,
    'a field there',
  );
  close(
    t,
    maps.column_inclination,
    maps.sigma.map(() => 0.5),
    { absolute: 0.03 },
    'a mean of the column',
  );
  t.match(said(disc), /leans by 29° from z.*--face-on/);
  const flat = await profilesOf(particles, { faceOn: true });
  close(t, flat.tilt, all(0), { absolute: 0.004 });
  const aside = await profilesOf(discParticles(2000), { axis: 'x' });
  close(t, aside.tilt, all(Math.PI / 2), { absolute: 0.02 }, 'the axis is the line of sight');
  t.end();
});

t.test('eccentric orbits give back their eccentricity and periapsis, in any plane and sense', async (t) => {
  for (const tilt of [0, 0.7]) {
    const found = await profilesOf(
      discParticles(4000, { e: 0.2, periapsis: -1, aspect: 0, tilt: () => tilt, twist: 2 }),
    );
    close(t, [...found.eccentricity, ...found.mean_eccentricity], [...all(0.2), ...all(0.2)], { absolute: 1e-9 });
    close(t, found.periapsis, all(-1), { absolute: 1e-9 });
  }
  const columns = discColumns(4000, { e: 0.2, periapsis: -1, aspect: 0 });
  const backwards = await profilesOf(Particles.from({ ...columns, velocity: columns.velocity.map((v) => -v) }));
  close(t, [...backwards.tilt, ...backwards.periapsis], [...all(Math.PI), ...all(-1)], { absolute: 1e-9 });
  t.end();
});

t.test('an m = 2 spiral gives back its amplitude, its phase and its azimuthal gradient', async (t) => {
  const crest = (a) => 0.015 * a;
  const disc = await analyseDisc(discParticles(COUNT, { wave: 0.4, crest }), {
    ...RINGS,
    maps: true,
    bins: [31, 160],
    midplane: 'none',
  });
  const [found, maps] = [disc.species.gas.profiles, disc.species.gas.maps].map(valuesOf);
  const noise = SIGMAS / Math.sqrt(2 * PER_RING);
  close(t, found.amplitude_2, all(0.2), { absolute: noise }, 'half the relative amplitude');
  close(t, found.phase_2, RADII.map(crest), { absolute: noise / 0.4 });
  for (const m of [1, 3, 4]) close(t, found[`amplitude_${m}`], all(0), { absolute: 1.5 * noise });
  const inPhase = (slope, R, phi) => (-slope * R * Math.sin(2 * (phi - crest(R)))) / sigmaAt(R);
  close(t, meanOver(disc, maps.sigma_gradient_phi, inPhase), 0.4, { relative: 0.08 });
  t.end();
});

t.test('a point without neighbours is 0 for a density and NaN for a mean, and so is an empty ring', async (t) => {
  const warnings = [];
  const options = { ...ABOUT_STAR, radius: [200, 300], bins: [3, 4], onWarning: (message) => warnings.push(message) };
  const { gas } = (await analyseDisc(discParticles(500), options)).species;
  const { maps, profiles } = gas;
  for (const { values } of [maps.sigma, maps.sigma_gradient_R, maps.midplane_density, profiles.sigma])
    t.ok(values.every((value) => value === 0));
  for (const { values } of [maps.midplane_height, maps.column_eccentricity, maps.midplane_v_R])
    t.ok(values.every(Number.isNaN));
  for (const key of ['scale_height', 'tilt', 'warp', 'eccentricity', 'amplitude_1', 'phase_1'])
    t.ok(profiles[key].values.every(Number.isNaN), key);
  t.match(warnings.join(), /No particle of the gas lies within `radius`/);
  t.end();
});

t.test('the result has the same bits for any threads and chunks', async (t) => {
  const [particles, options] = [discParticles(3000, { tilt: () => 0.2 }), { ...ABOUT_STAR, bins: [12, 16] }];
  t.strictSame(
    await analyseDisc(particles, { ...options, threads: 2, chunkSize: 700 }),
    await analyseDisc(particles, options),
  );
  t.end();
});

const SMALL = dumpArrays(discColumns(3000));
const each = (value) => SMALL.x.map(() => value);
const STAR = [[1]];
const IN_CODE = { codeUnits: true, bins: [8, 8], threads: 1 };

function dump(t, { sinks = STAR, header, ...options }) {
  const whole = { massoftype: [DISC_MASS / 3000], RK2: 1.5 * 0.02 ** 2, nptmass: sinks.length, ...header };
  return openSnapshot(
    writeDump(join(scratch(t), 'disc_00001'), {
      particles: SMALL,
      sinks: sinkArrays(sinks),
      header: whole,
      ...options,
    }),
  );
}

t.test("Toomre's Q is c Ω/(π Σ), from the star's mass or else from the rotation", async (t) => {
  const options = { ...RINGS, ...IN_CODE, centralMass: undefined, geometry: 'rings', rings: 12 };
  for (const [center, relative] of [
    ['sink:1', 0.025],
    [[0, 0, 0], 0.1],
  ]) {
    const { axes, species } = await analyseDisc(await dump(t, {}), { ...options, center });
    const { toomre_q: found, sigma } = valuesOf(species.gas.profiles);
    close(
      t,
      found,
      axes.ring_radius.values.map((R, i) => (0.02 * R ** -1.5) / (Math.PI * sigma[i])),
      { relative },
    );
    const physical = await analyseDisc(await dump(t, {}), { ...options, center, codeUnits: false });
    close(t, physical.species.gas.profiles.toomre_q.values, found, { relative: 1e-12 }, 'in any units');
  }
  t.end();
});

t.test('each grain size of one fluid has its own mass, velocity and stopping time', async (t) => {
  const drift = (suffix, z) => ({
    [`deltavx${suffix}`]: each(0),
    [`deltavy${suffix}`]: each(0),
    [`deltavz${suffix}`]: each(z),
  });
  const dust = {
    dustfrac: each(0.1),
    dustfrac_2: each(0.3),
    tstop: each(2),
    tstop_2: each(5),
    ...drift('', 0.01),
    ...drift('_2', 0.02),
  };
  const header = { ndustsmall: 2, grainsize: [0.25, 4], graindens: [3, 3] };
  const snapshot = await dump(t, {
    particles: { ...SMALL, ...dust },
    header,
    identifier: 'FT:Phantom:2025.0.0: (hydro+1dust): x',
  });
  const { species } = await analyseDisc(snapshot, {
    ...IN_CODE,
    radius: [30, 60],
    massRadius: 500,
    quantity: 'stopping_time,vz,dust_to_gas',
  });
  t.same(Object.keys(species), ['gas', 'dust', 'dust_1', 'dust_2']);
  const list = Object.values(species);
  const first = (key) => list.map(({ maps }) => maps[key].values[0]);
  const shares = [0.6, 0.4, 0.1, 0.3];
  close(
    t,
    list.map(({ scalars }) => scalars.mass.value / DISC_MASS),
    shares,
    { relative: 1e-12 },
  );
  close(
    t,
    first('sigma'),
    shares.map((share) => (share * first('sigma')[0]) / 0.6),
    { relative: 1e-12 },
  );
  close(t, first('column_vz'), [-0.007, 0.0105, 0.003, 0.013], { absolute: 1e-12 });
  close(t, first('column_stopping_time').slice(1), [4.25, 2, 5], { relative: 1e-12 });
  close(t, first('column_dust_to_gas').slice(1), [4 / 6, 1 / 6, 3 / 6], { relative: 1e-12 });
  close(
    t,
    list.slice(2).map(({ scalars }) => scalars.grain_size.value),
    [0.25, 4],
    { relative: 1e-12 },
  );
  t.same(Object.keys((await analyseDisc(snapshot, { ...IN_CODE, type: 'dust_2' })).species), ['dust_2']);
  await t.rejects(
    analyseDisc(snapshot, { type: 'dust_3' }),
    /no species dust_3: the disc has gas, dust, dust_1, dust_2/,
  );
  t.end();
});

t.test(
  'each type of dust particle is a species, and a field that only the dust has is left out for the gas',
  async (t) => {
    const header = {
      npartoftype: [1000, 0, 0, 0, 0, 0, 1000, 1000],
      massoftype: [1, 0, 0, 0, 0, 0, 2, 3],
      ndustlarge: 2,
      grainsize: [1, 2],
      graindens: [3, 3],
    };
    const snapshot = await dump(t, { particles: { ...SMALL, itype: SMALL.x.map((_, i) => [1, 7, 8][i % 3]) }, header });
    const disc = await analyseDisc(snapshot, { ...IN_CODE, quantity: 'grain_size', select: 'x > 0 or x <= 0' });
    const masses = Object.entries(disc.species).map(([name, { scalars }]) => [name, scalars.mass.value]);
    t.same(masses, Object.entries({ gas: 1000, dust: 5000, dust_1: 2000, dust_2: 3000 }));
    t.equal(disc.species.dust_2.maps.column_grain_size.values[20], 2);
    t.match(said(disc), /Left out for gas: grain_size/);
    t.end();
  },
);

t.test(
  'the centre is the heaviest sink or a binary within the disc, and sinks have their two-body orbits',
  async (t) => {
    // At the periapsis of a = 4 and e = 0.25, inclined by 0.3.
    const speed = Math.sqrt((1.5 * 1.25) / 3);
    const velocity = (share) => [0, share * speed * Math.cos(0.3), share * speed * Math.sin(0.3)];
    const planet = [1e-3, 0, 50, 0, -Math.sqrt(1.501 / 50), 0, 0];
    const options = { ...IN_CODE, maps: false };
    const binary = await analyseDisc(
      await dump(t, { sinks: [[1, -1, 0, 0, ...velocity(-1 / 3)], [0.5, 2, 0, 0, ...velocity(2 / 3)], planet] }),
      options,
    );
    t.match(
      said(binary),
      /The centre is sink:1\+2, the barycentre.*--center[^]*The radii run from 9.\d to 1\d0.*--radius/,
    );
    const orbits = valuesOf(binary.sinks);
    close(
      t,
      [...orbits.semi_major_axis, ...orbits.eccentricity, ...orbits.inclination],
      [4, 4, 50, 0.25, 0.25, 0, 0.3, 0.3, 0],
      { absolute: 1e-9 },
    );
    const wide = await analyseDisc(await dump(t, { sinks: [[0.5, 300], [1]], header: { time: 3 } }), options);
    t.equal(wide.parameters.center, 'sink:2');
    t.same(wide.sinks.distance.values, Float64Array.of(300, NaN));

    const table = valuesOf(
      Object.fromEntries(discSeries([binary, wide]).columns.map((column) => [column.name, column])),
    );
    t.same(
      [table.time, table.sink_1_mass, table.sink_3_mass].map((values) => [...values]),
      [
        [2, 3],
        [1, 0.5],
        [1e-3, NaN],
      ],
    );
    close(t, table.gas_mass, [DISC_MASS, DISC_MASS], { relative: 1e-12 });
    t.end();
  },
);

t.test('a disc about the lighter star of a wide binary has that as its centre', async (t) => {
  const disc = await analyseDisc(await dump(t, { sinks: [[2, 500], [1]] }), { ...IN_CODE, maps: false });
  t.match(said(disc), /The centre is sink:2, the star that most of the disc lies about/);
  close(t, [disc.species.gas.scalars.mass.value], [DISC_MASS], { relative: 1e-12 });
  t.end();
});

t.test('a disc that turns clockwise says so, unless it is seen from its other side', async (t) => {
  const particles = discParticles(500, { tilt: () => Math.PI });
  t.match(said(await analyseDisc(particles, RINGS)), /turns clockwise.*keplerian_deviation.*--face-on/);
  t.notMatch(said(await analyseDisc(particles, { ...RINGS, faceOn: true })), /clockwise/);
  t.end();
});

t.test('a dump without velocities gives what it can, and says what it left out', async (t) => {
  const { x, y, z, h } = SMALL;
  const disc = await analyseDisc(await dump(t, { particles: { x, y, z, h } }), {
    ...IN_CODE,
    quantity: 'v_phi,sound_speed',
  });
  const { maps, profiles } = disc.species.gas;
  t.same(Object.keys(maps).slice(3), ['midplane_height', 'column_sound_speed', 'midplane_density']);
  t.ok(profiles.scale_height && profiles.toomre_q && !profiles.eccentricity);
  t.match(said(disc), /Left out: v_phi, v_R, v_pole, keplerian_deviation, eccentricity, omega.*No velocities/);
  t.end();
});

t.test('bad input is refused, with the remedy', async (t) => {
  const snapshot = await dump(t, { sinks: [[1], [1e-3, 50]] });
  const cases = [
    [{ center: 'sink:3' }, InputError, /no sink 3 .* it has sink:1, sink:2/],
    [{ radius: '175,10' }, UsageError, /`radius` must increase/],
    [{ radius: '-1,10' }, UsageError, /`radius` must increase/],
    [{ radius: 100, spacing: 'log' }, UsageError, /`radius` must begin above zero/],
    [{ bins: '1,10' }, UsageError, /at least 2 radii/],
    [{ bins: '10,0' }, UsageError, /`bins` must be a whole number/],
    [{ bins: '1000000,1000000' }, UsageError, /too many.*`bins`/],
    [{ modes: 1.5 }, UsageError, /`modes`/],
    [{ zlim: 5 }, UsageError, /Add `edgeOnMaps`/],
    [{ massRadius: 0 }, UsageError, /`massRadius`/],
    [{ quantity: 'eccentricty' }, UsageError, /eccentricity/],
    [{ midplane: 'velocity' }, UsageError, /vx, vy, vz/],
    [{ midplane: 'B_phi' }, InputError, /magnetic_field/],
    [{ type: 'dust' }, InputError, /has no "dust"/],
    [{ select: 'r < 0' }, InputError, /no mass.*`select`/],
    [{ radii: 3 }, UsageError, /no option "radii"/],
  ];
  for (const [options, type, message] of cases) {
    const error = await analyseDisc(snapshot, options).catch((thrown) => thrown);
    t.ok(error instanceof type && message.test(error.message), JSON.stringify(options), { message: error.message });
  }
  await t.rejects(analyseDisc('disc_00001'), /open snapshot/);
  const broken = discColumns(100);
  broken.position[7] = NaN;
  await t.rejects(async () => analyseDisc(Particles.from(broken), RINGS), InputError);
  t.end();
});

t.test('the Phantom runs agree with their manifest and their tables of Σ', needs({ shared: true }), async (t) => {
  const { simulations } = JSON.parse(readFileSync(shared('data', 'runs', 'manifest.json'), 'utf8'));
  const dumps = simulations
    .filter(({ name }) => name.startsWith('phantom'))
    .flatMap(({ name, expected }) => {
      return Object.entries(expected).map(([file, facts]) => ({ path: shared('data', 'runs', name, file), ...facts }));
    });
  t.equal(dumps.length, 6);
  for (const { path, time, types, sinks, surface_density: sigma } of dumps) {
    const snapshot = await openSnapshot(path);
    const options = { codeUnits: true, maps: false, threads: 1 };
    const disc = await analyseDisc(snapshot, options);
    const { gas_only_mass: gas = types.gas.total_mass, dust_mass_per_species: sizes = [] } = types.gas;
    const masses = [gas, ...(types.dust ? [types.dust.total_mass] : sizes.length > 0 ? [sum(sizes), ...sizes] : [])];
    const found = Object.values(disc.species).map(({ scalars }) => scalars[sigma ? 'mass' : 'total_mass'].value);
    close(
      t,
      [disc.time.value, ...found, ...(disc.sinks.mass?.values ?? [])],
      [time, ...masses, ...sinks.map(({ mass }) => mass)],
      { relative: 1e-7 },
      path,
    );
    if (!sigma) continue;
    const [head, ...rows] = readFileSync(`${path}.sigma.csv`, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    for (const column of sigma.columns) {
      const [, type, geometry, origin] = column.split('_');
      const frame = {
        center: origin === 'star' ? 'sink:1' : [0, 0, 0],
        radius: [rows[0][0], rows.at(-1)[1]],
        bins: rows.length,
      };
      const { species } = await analyseDisc(snapshot, { ...options, ...frame, modes: 0, type: 'gas,dust' });
      const of = (name) => species[name].profiles[geometry === 'cyl' ? 'sigma' : 'sigma_spherical'].values;
      const values = type === 'total' ? of('gas').map((value, i) => value + of('dust')[i]) : of(type);
      close(
        t,
        values,
        rows.map((row) => Number(row[head.indexOf(column)])),
        { relative: 1e-6 },
        column,
      );
    }
  }
  t.end();
});

t.test('the warped run has the tilt, twist and binary that it was set up with', needs({ shared: true }), async (t) => {
  const snapshot = await openSnapshot(shared('data', 'runs', 'phantom-warped-binary', 'disc_00006'));
  const { species, sinks } = await analyseDisc(snapshot, { radius: '120au,150au', rings: 2, maps: false, type: 'gas' });
  const degrees = ['tilt', 'twist'].flatMap((key) =>
    [...species.gas.profiles[key].values].map((angle) => (180 * angle) / Math.PI),
  );
  close(t, degrees, [35, 35, 40, 40], { absolute: 0.5 });
  close(t, [sinks.semi_major_axis.values[1], sinks.eccentricity.values[1]], [12, 0.3], { relative: 0.005 });
  t.end();
});
