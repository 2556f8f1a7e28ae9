import { mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { openSnapshot } from '../../dist/lib/snapshots/open.js';
import { Cosmology } from '../../dist/lib/units/cosmology.js';
import { needs, scratch, shared } from '../support/environment.js';
import { close, sum } from '../support/numbers.js';
import { assumed, centreOf, cgsOf, extremes, refusal, valuesOf } from '../support/reading.js';
import { writeAuxiliary, writeTipsy } from '../support/snapshots/tipsy.js';

const PARTICLES = {
  gas: [
    { mass: 1, pos: [1, 2, 3], vel: [4, 5, 6], rho: 2, temp: 1e4, hsmooth: 0.01, phi: -1 },
    { mass: 2, pos: [7, 8, 9], vel: [-1, -2, -3], rho: 4, temp: 1e6, hsmooth: 0.01, phi: -2 },
  ],
  dark: [{ mass: 8, pos: [0.5, 0.25, 0.125], eps: 3 }],
  star: [
    { mass: 3, tform: 0.5 },
    { mass: 5, tform: -0.25 },
  ],
};
const KILOPARSEC = 3.0856775814913673e21;

/** A snapshot in a folder of its own, with files beside it. */
function run(t, options = {}, files = {}) {
  const folder = join(scratch(t), 'run');
  mkdirSync(folder);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return writeTipsy(join(folder, 'sim.00010'), { ...PARTICLES, ...options });
}

t.test('standard and native files of every precision give the same particles', async (t) => {
  for (const form of [{}, { littleEndian: true }, { littleEndian: true, padded: false }]) {
    for (const doubles of [[], ['pos'], ['pos', 'vel'], ['vel']]) {
      const files = doubles.join() === 'vel' ? { 'sim.param': 'bDoubleVel = 1' } : {};
      const snapshot = await openSnapshot(run(t, { ...form, doubles }, files));
      const found = [];
      for (const name of ['position', 'velocity', 'temperature'])
        found.push(await valuesOf(snapshot.type('gas'), name, 1));
      found.push(
        await valuesOf(snapshot.type('gas', 'dm', 'stars'), 'mass'),
        await valuesOf(snapshot.type('dm'), 'eps'),
      );
      t.same(found, [[1, 2, 3, 7, 8, 9], [4, 5, 6, -1, -2, -3], [1e4, 1e6], [1, 2, 8, 3, 5], [3]]);
      t.equal(assumed(snapshot.simulation, 'precision') !== '', doubles.join() === 'pos');
    }
  }
});

t.test('without a .param the units are unknown, and said to be', async (t) => {
  const { simulation } = await openSnapshot(run(t, { time: 0.5 }));
  t.has(simulation, { units: undefined, cosmology: undefined, periodic: false });
  t.match(assumed(simulation, 'units'), /--parameter-file/);
});

t.test('a .param gives units with G = 1, the box and the cosmology', async (t) => {
  // For 1 kpc and 1e10 suns the velocity unit is 207.386 km/s, so H₀ = 70 km/s/Mpc is 0.07 / 207.386.
  const units = 'dKpcUnit = 1\ndMsolUnit = 1e10 # comment\n#dKpcUnit = 5\n';
  const plain = await openSnapshot(run(t, { time: 0.25 }, { 'sim.param': units }));
  close(t, plain.simulation.seconds, (0.25 * KILOPARSEC) / 207.386e5, { relative: 1e-5 });
  const cosmos = `${units}bComove = 1\nbPeriodic = 1\ndPeriod = 40\ndzPeriod = 20\ndOmega0 = .3\ndLambda = .7\ndHubble0 = 3.37535e-4`;
  const snapshot = await openSnapshot(run(t, { time: 0.25 }, { 'sim.param': cosmos }));
  t.equal(snapshot.redshift, 3);
  t.has(snapshot.simulation, { periodic: true, box: { min: [-20, -20, -10], size: [40, 40, 20] } });
  t.has(snapshot.simulation.cosmology, { scaleFactor: 0.25, omegaMatter: 0.3, omegaLambda: 0.7 });
  close(t, snapshot.simulation.cosmology.hubble, 0.7, { relative: 1e-5 });
  const names = ['position', 'velocity', 'mass', 'density', 'potential', 'temperature'];
  const factors = names.map((name) => cgsOf(snapshot.type('gas'), name) / cgsOf(plain.type('gas'), name));
  close(t, factors, [0.25, 0.25, 1, 64, 4, 1], { relative: 1e-12 });
});

t.test('the .param that names the snapshot is chosen, and a doubt is reported', async (t) => {
  const param = (kiloparsecs, more = '') => `dKpcUnit = ${kiloparsecs}\ndMsolUnit = 1\n${more}`;
  const found = async (files, options) => {
    const path = run(t, {}, files);
    const { simulation } = await openSnapshot(path, options?.(path));
    return [
      simulation.units && Math.round(simulation.units.centimetres / KILOPARSEC),
      assumed(simulation, 'parameters'),
    ];
  };
  const two = { 'a.param': param(2), 'b.param': param(3) };
  t.same(await found({ ...two, 'c.param': param(4, 'achOutName = out/sim') }), [4, '']);
  t.same(await found({ '../sim.param': param(5) }), [5, '']);
  t.match(await found({ 'a.param': param(2) }), [2, /Took a.param/]);
  t.match(await found(two), [undefined, /a.param, b.param/]);
  t.same(await found(two, (path) => ({ parameterFile: join(path, '../b.param') })), [3, '']);
  await t.rejects(found({ 'sim.param': param(-1) }), refusal(/dKpcUnit to -1/));
  await t.rejects(found({ 'sim.param': 'bComove = 1' }), refusal(/scale factor is 0/));
});

t.test('auxiliary arrays are read as ASCII or binary, scalar or vector', async (t) => {
  const vectors = [1, 2, 3, 4, 5].map((i) => [i, 10 * i, 100 * i]);
  const byAxis = [0, 1, 2].flatMap((axis) => vectors.map((vector) => vector[axis]));
  for (const [real, integer, littleEndian] of [
    ['ascii', 'ascii'],
    ['Float32', 'Int32'],
    ['Float64', 'BigInt64', true],
  ]) {
    for (const packed of [0, 1]) {
      const path = run(t, {}, { 'sim.param': `bPackedVector = ${packed}`, 'sim.00010.notes': '12 halos\n' });
      const ids = [10, 11, 12, 13, 14].map(integer === 'BigInt64' ? BigInt : Number);
      writeAuxiliary(`${path}.iord`, 5, ids, integer, littleEndian);
      writeAuxiliary(`${path}.HI`, 2, [0.5, 0.25], real, littleEndian);
      writeAuxiliary(`${path}.accg`, 5, packed ? vectors.flat() : byAxis, real, littleEndian);
      const snapshot = await openSnapshot(path);
      const [gas, stars] = [snapshot.type('gas'), snapshot.type('stars')];
      t.same((await valuesOf(stars, 'id')).map(Number), [13, 14]);
      t.same(await valuesOf(stars, 'accg', 1), vectors.slice(3).flat());
      t.same(
        [await valuesOf(gas, 'HI'), stars.columns.has('HI'), gas.columns.has('notes')],
        [[0.5, 0.25], false, false],
      );
    }
  }
});

t.test('a long ASCII array is read across its blocks', async (t) => {
  const count = 30000;
  const path = run(t, { gas: [], star: [], dark: Array(count).fill({ mass: 1 }) });
  const values = Array.from({ length: count }, (_, i) => (i < 10000 ? 0 : i / 7));
  writeAuxiliary(`${path}.den`, count, values, 'ascii');
  t.equal((await valuesOf((await openSnapshot(path)).type('dm'), 'den', 7001)).join(), values.join());
});

t.test('a damaged auxiliary array is named when it is used', async (t) => {
  const path = run(t);
  writeAuxiliary(`${path}.HI`, 5, [1, 2, 3], 'ascii');
  writeAuxiliary(`${path}.HeI`, 5, [1, 2, 3], 'Float32');
  writeAuxiliary(`${path}.HeII`, 5, [1, 'oops', 3, 4, 5], 'ascii');
  writeAuxiliary(`${path}.iord`, 4, [1, 2, 3, 4], 'Int32');
  const gas = (await openSnapshot(path)).type('gas');
  t.same(await valuesOf(gas, 'mass'), [1, 2]);
  await t.rejects(valuesOf(gas, 'HI'), refusal(/sim.00010.HI holds 3 values; expected 5/));
  await t.rejects(valuesOf(gas, 'HeI'), refusal(/HeI has 16 bytes; expected 24/));
  await t.rejects(valuesOf(gas, 'HeII'), refusal(/Value 2 of .* "oops"/));
  await t.rejects(valuesOf(gas, 'id'), refusal(/iord does not start with the snapshot's 5 particles/));
});

t.test('hsmooth gives supports only where it is a smoothing length', async (t) => {
  const gasOf = async (path) => (await openSnapshot(path)).type('gas');
  // 33.5 particles of mass 1 lie within 2h at a density of 1/h³.
  const lengths = [0.25, 0.5, 1, 2, 4];
  const smoothed = await gasOf(run(t, { gas: lengths.map((h) => ({ mass: 1, hsmooth: h, rho: h ** -3 })) }));
  t.same(await valuesOf(smoothed, 'support'), [0.5, 1, 2, 4, 8]);
  t.match(assumed(smoothed.columns.get('support'), 'support'), /about 34 particles/);
  const softened = run(t, { gas: lengths.map((h) => ({ mass: 1, hsmooth: 1, rho: h ** -3 })) });
  t.notOk((await gasOf(softened)).columns.has('support'));
  writeAuxiliary(`${softened}.smoothlength`, 8, [...lengths, 0, 0, 0], 'Float32');
  t.same(await valuesOf(await gasOf(softened), 'support'), [0.5, 1, 2, 4, 8]);
  const initial = await gasOf(run(t, { gas: [{ mass: 1 }] }));
  t.same(
    ['density', 'potential', 'support'].filter((name) => initial.columns.has(name)),
    [],
    'zeros are no data',
  );
});

t.test('stars formed at negative times are black holes in a run that has them', async (t) => {
  const snapshot = await openSnapshot(run(t, {}, { 'sim.param': 'achOutName = sim\nbBHSink = 1' }));
  t.same([await valuesOf(snapshot.type('stars'), 'mass'), await valuesOf(snapshot.type('bh'), 'mass')], [[3], [5]]);
  t.equal((await openSnapshot(run(t))).type('stars').count, 2);
});

t.test('a truncated or inconsistent file is refused', async (t) => {
  const whole = 32 + 2 * 48 + 36 + 2 * 44;
  const cases = [
    [100, /ends inside its 2 gas particles \(expected 96 bytes, found 68\)/],
    [whole - 4, /ends inside its 2 stars particles/],
    [whole + 8, /has 260 bytes, but .* take 252/],
  ];
  for (const littleEndian of [false, true]) {
    for (const [length, message] of cases) {
      const path = run(t, { littleEndian });
      truncateSync(path, length);
      await t.rejects(openSnapshot(path), refusal(message));
    }
  }
  await t.rejects(openSnapshot(run(t, { total: 6 })), refusal(/counts 6 particles, but 2 \+ 1 \+ 2/));
});

t.test('the public files agree with their manifest', needs({ shared: true }), async (t) => {
  const { snapshots } = JSON.parse(readFileSync(shared('data', 'public', 'manifest.json')));
  const entries = snapshots.filter(({ format }) => format.startsWith('TIPSY'));
  t.equal(entries.length, 2);
  for (const { folder, files, expected } of entries) {
    const snapshot = await openSnapshot(shared('data', 'public', folder, files[0].name));
    const { cosmology, box } = snapshot.simulation;
    t.same(
      [snapshot.time, snapshot.redshift ?? null, cosmology !== undefined, box?.size[0] ?? null, snapshot.types.length],
      [expected.time, expected.redshift, expected.cosmological, expected.box_size, Object.keys(expected.counts).length],
    );
    for (const [type, count] of Object.entries(expected.counts)) {
      t.equal(snapshot.type(type).count, count);
      close(t, sum(await valuesOf(snapshot.type(type), 'mass')), expected.total_mass[type], { relative: 1e-12 });
    }
    const gas = snapshot.type('gas');
    const centre = centreOf(await valuesOf(gas, 'position'), await valuesOf(gas, 'mass'));
    close(t, centre, expected.centre.mass_weighted, { absolute: 1e-10 });
    t.same(extremes(await valuesOf(gas, 'density')), expected.gas_density);
    t.same(extremes(await valuesOf(gas, 'temperature')), expected.gas_temperature);
    t.same(extremes(await valuesOf(gas, 'hsmooth')), expected.gas_smoothing_length);
    t.notOk(gas.columns.has('support'), 'hsmooth is a softening or a placeholder');
    t.equal(
      gas.columns.has('id'),
      files.some(({ name }) => name.endsWith('.iord')),
    );
  }
});

t.test("the gas follows the code's defaults and its older names", async (t) => {
  const gasOf = async (text, files) => (await openSnapshot(run(t, {}, { 'sim.param': text, ...files }))).simulation.gas;
  const plain = await gasOf('bComove = 0');
  t.equal(plain.meanMolecularWeight, 1);
  t.match(assumed(plain, 'mu'), /--mu/);
  t.equal((await gasOf('bComove = 0', { 'sim.00010.HI': '2\n0.1\n0.2\n' })).meanMolecularWeight, undefined);
  t.equal((await gasOf('bComove = 0\niGasModel = 1')).adiabaticIndex, 1);
  t.has(await gasOf('bComove = 0\nbGasIsothermal = 1\nbGasCooling = 1\ndConstGamma = 1.4'), { adiabaticIndex: 1.4 });
});

t.test('radiation and quintessence enter the expansion as in csmExp2Hub', async (t) => {
  const start = 'dKpcUnit = 1\ndMsolUnit = 1e10\nbComove = 1\ndHubble0 = 3e-4\ndOmega0 = 0.3\ndOmegaRad = 0.01\n';
  const rateOf = async (more, a) => {
    const { simulation } = await openSnapshot(run(t, { time: a }, { 'sim.param': start + more }));
    const universe = Cosmology.from(simulation.cosmology);
    return [universe.hubbleKmPerSecondPerMpc(1 / a - 1) / (100 * universe.hubble), assumed(simulation, 'dark energy')];
  };
  const [rate, note] = await rateOf('dQuintess = 0.6', 0.25);
  close(t, rate, Math.sqrt(0.3 * 64 + 0.01 * 256 + 0.09 * 16 + 0.6 * 8), { relative: 1e-12 });
  t.equal(note, '');
  const [mixed, warning] = await rateOf('dQuintess = 0.3\ndLambda = 0.39', 0.8);
  close(t, mixed, Math.sqrt(0.3 / 0.8 ** 3 + 0.01 / 0.8 ** 4 + 0.3 / 0.8 ** 1.5 + 0.39), { relative: 1e-3 });
  t.match(warning, /both dLambda and dQuintess/);
});
