import t from 'tap';
import { interpolate, openSnapshot, Particles, project, sinkFrame } from '../../dist/lib/index.js';
import { bindField } from '../../dist/lib/fields/bind.js';
import { draftScene } from '../../dist/lib/scene/scene.js';
import { parseUnit } from '../../dist/lib/units/parse.js';
import { needs, shared } from '../support/environment.js';
import { close, sum } from '../support/numbers.js';

const withRuns = needs({ shared: true });
const run = (path) => openSnapshot(shared('data', 'runs', path));

/** Each field for every particle, in cgs or in `unit`. */
async function fieldsOf(source, names, options = {}, unit = undefined) {
  const scene = await draftScene(source, options).settle(['density'], Infinity);
  const fields = names.map((name) => bindField(scene.source, name, scene.context));
  const columns = names.map(() => []);
  for await (const rows of scene.sample.read(fields)) {
    fields.forEach((field, i) => {
      const factor = unit ? field.unit.to(parseUnit(unit)) : field.unit.inCgs();
      for (const value of rows.columns[i]) columns[i].push(value * factor);
    });
  }
  return columns;
}

const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
const correlation = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Points of an orbit with its pericentre along x, tilted about x, around a centre at (5, 6, 7) that moves at (1, 2, 3). */
function orbit({ GM, a, e, tilt }) {
  const p = a * (1 - e * e);
  const turned = (u, v, origin) => [u, v * Math.cos(tilt), v * Math.sin(tilt)].map((x, axis) => x + origin[axis]);
  const anomalies = [0, 1, -1.5];
  const radii = anomalies.map((f) => p / (1 + e * Math.cos(f)));
  const speed = Math.sqrt(GM / p);
  const position = anomalies.flatMap((f, i) => turned(radii[i] * Math.cos(f), radii[i] * Math.sin(f), [5, 6, 7]));
  const velocity = anomalies.flatMap((f) => turned(-speed * Math.sin(f), speed * (e + Math.cos(f)), [1, 2, 3]));
  return { radii, columns: { position, velocity, mass: 1e-9, support: 1, density: 1 } };
}

const FRAME = { center: [5, 6, 7], bulkVelocity: [1, 2, 3] };

t.test('an orbit gives back its elements at every anomaly, bound or not', async (t) => {
  // The IAU's GM of the Sun, in au (km/s)².
  const GM = (2 * 1.3271244e11) / 1.495978707e8;
  for (const elements of [
    { a: 30, e: 0.3, tilt: 0.4 },
    { a: -30, e: 1.5, tilt: 2.5 },
  ]) {
    const { radii, columns } = orbit({ GM, ...elements });
    const particles = Particles.from(columns, { units: { position: 'au', mass: 'Mjup', velocity: 'km/s' } });
    const options = { ...FRAME, centralMass: '2 Msun' };
    const pure = await fieldsOf(
      particles,
      ['eccentricity', 'eccentricity_x', 'eccentricity_y', 'inclination'],
      options,
    );
    close(
      t,
      pure.flat(),
      [elements.e, elements.e, 0, elements.tilt].flatMap((x) => [x, x, x]),
      { absolute: 1e-12 },
    );
    close(
      t,
      (await fieldsOf(particles, ['semi_major_axis'], options, 'au'))[0],
      radii.map(() => elements.a),
      { relative: 1e-12 },
    );
    const pole = [0, -Math.sin(elements.tilt), Math.cos(elements.tilt)];
    const [circular, deviation] = await fieldsOf(
      particles,
      ['keplerian_speed', 'keplerian_deviation'],
      { ...options, pole },
      'km/s',
    );
    const j = Math.sqrt(GM * elements.a * (1 - elements.e ** 2));
    close(
      t,
      circular,
      radii.map((r) => Math.sqrt(GM / r)),
      { relative: 1e-12 },
    );
    close(
      t,
      deviation,
      radii.map((r) => j / r - Math.sqrt(GM / r)),
      { absolute: 1e-11 },
    );
  }
});

t.test('without units G is 1, and said to be; without a central mass the flags are named', async (t) => {
  const particles = Particles.from(orbit({ GM: 4, a: 3, e: 0.2, tilt: 0 }).columns);
  const at = (options) => interpolate(particles, [2.4, 0, 0], { ...FRAME, quantity: 'eccentricity', ...options });
  const { values, provenance } = await at({ centralMass: 4 });
  close(t, values, [0.2], { relative: 1e-12 });
  t.match(provenance.assumptions, [{ topic: 'gravity', message: /G is taken as 1/ }]);
  t.match(provenance.frame, { velocity: { value: [1, 2, 3] }, centralMass: { value: 4 } });
  await t.rejects(at({}), { name: 'InputError', message: /needs a central mass.*`center` sink:1.*`centralMass`/ });
  await t.rejects(at({ centralMass: -1 }), { name: 'UsageError', message: /`centralMass` must be above zero/ });
  await t.rejects(at({ centralMass: '1 Msun' }), { name: 'UsageError', message: /`centralMass`.*not known/ });
});

t.test("a binary's barycentre is a frame in position and velocity, with a way back", withRuns, async (t) => {
  const snapshot = await run('phantom-warped-binary/disc_00006');
  const [gas, sinks] = [snapshot.type('gas'), await Particles.load(snapshot.type('sinks'))];
  const frame = await sinkFrame(gas, 'sink:1+2');
  const [inFrame, mass] = [frame.enter(sinks), sinks.column('mass')];
  t.equal(frame.mass, mass[0] + mass[1]);
  for (const name of ['position', 'velocity']) {
    const values = inFrame.column(name);
    close(
      t,
      [0, 1, 2].map((axis) => mass[0] * values[axis] + mass[1] * values[3 + axis]),
      [0, 0, 0],
      { absolute: 1e-14 },
    );
    close(t, frame.leave(inFrame).column(name), sinks.column(name), { absolute: 1e-14 });
  }

  const star = await sinkFrame(gas, 2);
  const mapOf = (options) =>
    project(gas, { quantity: 'vx', center: 'sink:2', width: 60, pixels: 2, codeUnits: true, ...options });
  const [moving, resting] = [await mapOf({}), await mapOf({ bulkVelocity: [0, 0, 0] })];
  close(
    t,
    moving.values,
    resting.values.map((vx) => vx - sinks.column('velocity')[3]),
    { absolute: 1e-12 },
  );
  t.match(moving.provenance.frame, { sinks: [2], velocity: { value: star.velocity }, centralMass: { value: mass[1] } });
  await t.rejects(mapOf({ center: 'sink:1+3' }), { name: 'InputError', message: /no sink 3 .* it has sink:1, sink:2/ });
  await t.rejects(mapOf({ center: 'sink:1+1' }), { name: 'UsageError', message: /different ones/ });

  // Phantom's G is 1.
  const [[speed], [r]] = await fieldsOf(gas, ['keplerian_speed', 'r'], { center: 'sink:1+2' });
  const { centimetres, centimetresPerSecond } = snapshot.simulation.units;
  close(t, (speed / centimetresPerSecond) ** 2 * (r / centimetres), frame.mass, { relative: 1e-12 });
});

t.test('a small dump has a frame without a velocity, and the fields that need none', withRuns, async (t) => {
  const gas = (await run('phantom-warped-binary/disc_00005')).type('gas');
  t.equal((await sinkFrame(gas, [1, 2])).velocity, undefined);
  const [stokes] = await fieldsOf(gas, ['stokes_number'], { center: 'sink:1+2' });
  const [later] = await fieldsOf((await run('phantom-warped-binary/disc_00006')).type('gas'), ['stokes_number'], {
    center: 'sink:1+2',
  });
  close(t, median(stokes), median(later), { relative: 0.1 }, 'as one output later, where stopping times are stored');
  await t.rejects(fieldsOf(gas, ['eccentricity'], { center: 'sink:1' }), { message: /needs velocity/ });
});

t.test(
  "Epstein's law gives Phantom's stopping times, and dust particles get theirs from the gas",
  withRuns,
  async (t) => {
    const mixture = (await run('phantom-warped-binary/disc_00006')).type('gas');
    const law = '(pi/8)^0.5*grain_size*grain_density/mixture_density/sound_speed';
    close(t, ...(await fieldsOf(mixture, [law, 'stopping_time'])), { relative: 1e-3 });

    const snapshot = await run('phantom-dustydisc-planet/disc_00004');
    const dust = await Particles.load(snapshot.type('dust'));
    const points = dust.column('position').slice(0, 30);
    const quantity = [
      { quantity: 'density', unit: 'g/cm^3' },
      { quantity: 'sound_speed', unit: 'cm/s' },
    ];
    const [gas, speed] = (await interpolate(snapshot.type('gas'), points, { quantity })).map(({ values }) => values);
    const found = await fieldsOf(snapshot.type('dust'), ['density', 'dust_to_gas', 'stopping_time']);
    const [density, ratio, time] = found.map((values) => values.slice(0, 10));
    close(
      t,
      ratio,
      density.map((value, i) => value / gas[i]),
      { relative: 1e-10 },
    );
    // The run's grains are of 1 cm and 3 g/cm³.
    close(
      t,
      time,
      density.map((value, i) => (3 * Math.sqrt(Math.PI / 8)) / ((value + gas[i]) * speed[i])),
      { relative: 1e-6 },
    );
    t.ok(correlation(...(await fieldsOf(snapshot.type('gas'), ['dust_density/density', 'dust_to_gas']))) > 0.98);
  },
);

t.test("divergence and curl follow Phantom's own in a periodic box", withRuns, async (t) => {
  const gas = (await run('phantom-orszag-tang/ot_00004')).type('gas');
  const [divergence, divv, curl, curlB] = await fieldsOf(gas, [
    'velocity_divergence',
    'divv',
    'magnetic_curl_z',
    'curlBz',
  ]);
  for (const [ours, stored] of [
    [divergence, divv],
    [curl, curlB],
  ]) {
    t.ok(correlation(ours, stored) > 0.995);
    close(t, dot(ours, stored) / dot(stored, stored), 1, { relative: 0.03 });
  }
});

t.test('in a comoving run, a divergence is per proper length', withRuns, async (t) => {
  const gas = await Particles.load((await run('gadget4-cosmo/fmt3_001.hdf5')).type('gas'));
  const expanding = gas.with({ velocity: gas.column('position').slice() });
  const [x, vx, divergence] = await fieldsOf(expanding, ['x', 'vx', 'velocity_divergence'], {
    periodic: false,
    onWarning() {},
  });
  close(t, median(divergence), (3 * vx[0]) / x[0], { relative: 1e-6 });
});
