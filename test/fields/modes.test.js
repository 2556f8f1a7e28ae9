// What numbers and labels mean with --code-units, without h, and without any units.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';
import { mapAxes } from '../../dist/lib/plot/maps/map-axes.js';
import { quantityLabel, unitLabel } from '../../dist/lib/plot/labels/titles.js';
import { parseUnit } from '../../dist/lib/units/parse.js';
import { needs, scratch } from '../support/environment.js';
import { gadgetTree, KPC, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close, seeded, sum } from '../support/numbers.js';
import { writeTipsy } from '../support/snapshots/tipsy.js';

const { columnOf, evaluate, openSnapshot, Particles, project } = sphmap;

const QUIET = { threads: 1, onWarning: () => undefined };
const CENTRED = { center: [5000, 5000, 5000], ...QUIET };
const CODE = { codeUnits: true, ...CENTRED };
const COUNT = 40;

const words = (label) => label.map(({ text }) => text).join('');

/** GADGET at a = 0.25, whose velocities, energies, magnetic field and star-formation rate are of no one system. */
function writeRun(folder, header) {
  const random = seeded(5);
  const some = (least, most, width = 1) =>
    Array.from({ length: COUNT * width }, () => least + (most - least) * random());
  const gas = {
    ...{ Coordinates: vectors(some(4000, 6000, 3)), Velocities: vectors(some(-300, 300, 3)), Masses: some(1, 2) },
    ...{ Density: some(1e-7, 1e-6), SmoothingLength: some(900, 1000), InternalEnergy: some(1e4, 1e5) },
    ...{ Potential: some(1e3, 1e5), StarFormationRate: some(1, 9), MagneticField: vectors(some(0, 1e-6, 3)) },
  };
  return writeHdf5(join(folder, 'run.hdf5'), gadgetTree({ header, gas }));
}

/** Products of powers of fields, in groups of one dimension. */
const ALIKE = [
  [{ kinetic_energy: 1 }, { thermal_energy: 1 }, { potential_energy: 1 }, { pressure: 1, volume: 1 }],
  [{ pressure: 1 }, { magnetic_strength: 2 }, { density: 1, sound_speed: 2 }],
  [{ star_formation_rate: 1 }, { mass: 1, free_fall_time: -1 }, { mass: 1, speed: 1, support: -1 }],
  [{ speed: 1 }, { sound_speed: 1 }, { potential: 0.5 }, { magnetic_strength: 1, density: -0.5 }],
  [{ electron_density: 1 }, { volume: -1 }, { r: -3 }],
];

/** Each as a text and as arithmetic. */
const JOINS = [
  ['A + 2*B', (a, b) => a + 2 * b],
  ['A/B', (a, b) => a / b],
  ['A*(1/B)', (a, b) => a / b],
  ['log10(3*A/B)', (a, b) => Math.log10((3 * a) / b)],
  ['max(A, B)', Math.max],
  ['atan2(A, B)', Math.atan2],
  ['1 + (A > 2*B)', (a, b) => 1 + (a > 2 * b)],
];

t.test('with code units, an expression is the arithmetic on its fields', async (t) => {
  const folder = scratch(t);
  const snapshot = await openSnapshot(writeRun(folder));
  const gas = snapshot.type('gas');
  const fields = {};
  for (const name of new Set(ALIKE.flat().flatMap(Object.keys))) {
    fields[name] = (await evaluate(gas, name, CODE)).values;
  }
  const random = seeded(11);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const productIn = (group) => {
    const powers = Object.entries(pick(group));
    const text = `(${powers.map(([name, power]) => `${name}^(${power})`).join('*')})`;
    return { text, at: (i) => powers.reduce((all, [name, power]) => all * fields[name][i] ** power, 1) };
  };
  const joinedIn = (group) => {
    const [a, b, [text, join]] = [productIn(group), productIn(group), pick(JOINS)];
    return { text: text.replace('A', a.text).replace('B', b.text), at: (i) => join(a.at(i), b.at(i)) };
  };
  for (let trial = 0; trial < 60; trial++) {
    const [a, b] = [joinedIn(pick(ALIKE)), joinedIn(pick(ALIKE))];
    const text = `(${a.text})*(${b.text})`;
    const wanted = Array.from({ length: COUNT }, (_, i) => a.at(i) * b.at(i));
    close(t, (await evaluate(gas, text, CODE)).values, wanted, { relative: 1e-11 }, text);
  }

  const quantity = 'kinetic_energy/thermal_energy';
  const select = 'kinetic_energy > thermal_energy';
  const values = fields.kinetic_energy.map((energy, i) => energy / fields.thermal_energy[i]);
  const chosen = values.map((ratio) => Number(ratio > 1));
  const masses = fields.mass.map((mass, i) => mass * chosen[i]);
  const mean = sum(masses.map((mass, i) => mass * values[i])) / sum(masses);
  const options = { quantity, select, ...CODE };
  const map = await project(gas, { ...options, pixels: 1 });
  t.match(map.provenance.assumptions.find(({ topic }) => topic === 'code-units').message, /factor of 4\./);
  const whole = { bins: 1, radius: [0, 4000] };
  const found = {
    map: map.values,
    profile: columnOf(await sphmap.profile(gas, { ...options, ...whole }), quantity),
    series: columnOf(await sphmap.series([snapshot], options), quantity),
    phase: (await sphmap.phase(gas, { ...options, bins: 1 })).values,
  };
  for (const [name, result] of Object.entries(found)) close(t, result, [mean], { relative: 1e-5 }, name);

  const withRatio = (await Particles.load(gas)).with({ ratio: values, chosen }, { units: { ratio: '', chosen: '' } });
  const same = { ...options, quantity: 'ratio', select: 'chosen > 0' };
  const disc = { radius: [100, 1500], bins: [4, 4], midplane: 'none', axis: 'z', bulkVelocity: [0, 0, 0] };
  const results = {
    interpolate: async (given) => (await sphmap.interpolate(withRatio, [0, 0, 0], given)).values,
    disc: async (given) => {
      const { maps } = (await sphmap.analyseDisc(withRatio, { ...given, ...disc })).species.gas;
      return Object.entries(maps)
        .find(([name]) => name.startsWith('column_'))[1]
        .values.filter(Number.isFinite);
    },
  };
  for (const [name, run] of Object.entries(results)) {
    close(t, await run(options), await run(same), { relative: 1e-9 }, name);
  }

  const path = join(folder, 'cut.csv');
  await sphmap.extract(path, snapshot, { columns: [quantity, 'electron_density'], select, ...CODE });
  const rows = readFileSync(path, 'utf8').trim().split('\n').slice(1);
  const kept = (list) => Array.from(list).filter((_, i) => chosen[i]);
  close(
    t,
    rows.map((row) => Number(row.split(',')[3])),
    kept(values),
    { relative: 1e-12 },
  );
  close(
    t,
    rows.map((row) => Number(row.split(',')[4])),
    kept(fields.electron_density),
    { relative: 1e-12 },
  );
});

t.test('with code units, a number with a unit keeps its meaning beside a field', async (t) => {
  const gas = (await openSnapshot(writeRun(scratch(t)))).type('gas');
  const rates = (await evaluate(gas, 'star_formation_rate', { unit: 'Msun/yr' })).values;
  close(t, (await evaluate(gas, 'star_formation_rate/(1 Msun/yr)', CODE)).values, rates, { relative: 1e-12 });
  for (const select of [
    'star_formation_rate > 5 Msun/yr',
    'thermal_energy > 1.5e58 erg',
    'r < 0.3 Mpc and sphere(1 Mpc)',
  ]) {
    const [plain, code] = [
      await evaluate(gas, 'mass', { select, ...CENTRED }),
      await evaluate(gas, 'mass', { select, ...CODE }),
    ];
    t.ok(plain.values.length > 0 && plain.values.length < COUNT && code.values.length === plain.values.length, select);
  }
});

t.test('an h that is not known stays in every label, with the power that the values have', async (t) => {
  const folder = scratch(t);
  const path = writeRun(folder, { HubbleParam: undefined });
  const snapshot = await openSnapshot(path);
  const [gas, known] = [snapshot.type('gas'), (await openSnapshot(path, { hubble: 0.5 })).type('gas')];
  const names = ['r', 'mass', 'density', 'speed', 'temperature', 'electron_density', 'entropy', 'free_fall_time'];
  for (const name of [...names, 'vorticity', 'L', 'xray', 'compton_y', 'G*mass/r', 'r/(1 kpc)']) {
    const found = await evaluate(gas, name, CENTRED);
    const wanted = await evaluate(known, name, CENTRED);
    const factor = parseUnit(found.unit).to(parseUnit(wanted.unit), { scaleFactor: 0.25, hubble: 0.5 });
    close(
      t,
      found.values.map((value) => value * factor),
      wanted.values,
      { relative: 1e-9 },
      `${name} in ${found.unit}`,
    );
  }

  const map = await project(gas, { width: '2000 kpc/h', pixels: 4, ...CENTRED });
  t.same([map.axes[0].unit, map.unit], ['kpc/h', 'Msun*h/kpc^2']);
  close(t, map.axes[0].max - map.axes[0].min, 2000, { relative: 1e-12 });
  t.equal((await project(gas, { unit: 'Msun/pc^2', pixels: 1, ...QUIET })).unit, 'Msun*h/pc^2');
  t.equal(mapAxes(map, { axisUnit: 'Mpc' }).x.unit, 'Mpc/h');
  await sphmap.writeMap(join(folder, 'a.fits'), map);
  const header = readFileSync(join(folder, 'a.fits'), 'latin1');
  t.match(header, /BUNIT {3}= 'solMass kpc-2 h'.*CUNIT1 {2}= 'kpc\/h /);
  t.match(await sphmap.readMap(join(folder, 'a.fits')), { unit: map.unit, axes: map.axes });

  const xray = { quantity: 'xray', band: '1keV,2keV', pixels: 1, ...CENTRED };
  const [perH, whole] = [await project(gas, xray), await project(known, xray)].map(sphmap.totalLuminosity);
  t.same([perH.unit, whole.unit], ['erg*h/s', 'erg/s']);
  close(t, 0.5 * perH.value, whole.value, { relative: 1e-6 }, 'the total luminosity');

  const table = await sphmap.profile(gas, { quantity: 'mass', bins: 2, ...CENTRED });
  const unitsOf = ({ columns }) => ['r', 'mass'].map((name) => columns.find((each) => each.name === name).unit);
  t.same(unitsOf(table), ['kpc/h', 'Msun/h']);
  for (const name of ['t.fits', 't.csv', 't.h5']) {
    await sphmap.writeTable(join(folder, name), table);
    t.same(unitsOf(await sphmap.readTable(join(folder, name))), unitsOf(table), name);
  }
  for (const name of ['cut.csv', 'cut.hdf5']) {
    await sphmap.extract(join(folder, name), snapshot, { columns: 'mass,thermal_energy' });
    const cut = (await openSnapshot(join(folder, name), { hubble: 0.5 })).type('gas');
    for (const field of ['x', 'mass', 'thermal_energy']) {
      const { values, unit } = await evaluate(known, field);
      close(t, (await evaluate(cut, field, { unit })).values, values, { relative: 1e-9 }, `${field} in ${name}`);
    }
  }
  t.match(readFileSync(join(folder, 'cut.csv'), 'utf8'), /^x \[kpc\/h\].*mass \[Msun\/h\]/);
});

function writeWithoutUnits(folder) {
  const dark = [-0.25, 0.25].map((x) => ({ mass: 0.15, pos: [x, 0, 0], eps: 0.01 }));
  writeFileSync(join(folder, 'a.param'), 'achInFile = a.std\nbComove = 1\nbPeriodic = 1\ndPeriod = 1\ndOmega0 = 0.3\n');
  return writeTipsy(join(folder, 'a.std'), { time: 0.05, dark });
}

t.test('without units, values are as stored and the labels show the scale factor', async (t) => {
  const folder = scratch(t);
  const dm = (await openSnapshot(writeWithoutUnits(folder))).type('dm');
  const map = await project(dm, { pixels: 4, neighbours: 2, ...QUIET });
  t.match(map, { unit: 'code_mass/code_length^2/a^2', axes: [{ min: -0.5, max: 0.5, unit: 'code_length*a' }] });
  close(t, sum(map.values) / 16, 0.3, { relative: 1e-6 });
  t.equal(words(unitLabel(map.axes[0].unit)), 'code length × a');
  const point = { points: [0.25, 0, 0], unit: map.axes[0].unit };
  const { values } = await sphmap.interpolate(dm, point, { quantity: 'mass', weight: 'mass', neighbours: 2, ...QUIET });
  close(t, values, [0.15], { relative: 1e-6 }, 'the label is read back');
  const code = await project(dm, { pixels: 4, neighbours: 2, codeUnits: true, ...QUIET });
  t.match(code, { unit: 'code_mass/code_length^2', axes: [{ max: 0.5, unit: 'code_length' }], values: map.values });
});

t.test('files with such labels pass fitsverify', needs({ programs: ['fitsverify'] }), async (t) => {
  const folder = scratch(t);
  for (const [path, type] of [
    [writeRun(folder, { HubbleParam: undefined }), 'gas'],
    [writeWithoutUnits(folder), 'dm'],
  ]) {
    const source = (await openSnapshot(path)).type(type);
    const options = { neighbours: 2, ...QUIET };
    await sphmap.writeMap(join(folder, 'a.fits'), await project(source, { pixels: 4, ...options }));
    await sphmap.writeTable(join(folder, 'b.fits'), await sphmap.profile(source, { bins: 2, ...options }));
    for (const name of ['a.fits', 'b.fits']) {
      const { stdout } = spawnSync('fitsverify', [join(folder, name)], { encoding: 'utf8' });
      t.match(stdout, /found 0 warning\(s\) and 0 error\(s\)/);
    }
  }
});

t.test('a squared speed is no energy, and an integrated density is a column', async (t) => {
  const gas = (await openSnapshot(writeRun(scratch(t)))).type('gas');
  const speeds = (await evaluate(gas, 'v_los')).values;
  const squares = await evaluate(gas, 'v_los^2');
  close(
    t,
    squares.values,
    speeds.map((speed) => speed ** 2),
    { relative: 1e-12 },
  );
  const units = { 'v_los^2': 'km^2/s^2', 'vx*vy - sound_speed^2': 'km^2/s^2', 'speed^2/2 + internal_energy': 'erg/g' };
  for (const [text, unit] of Object.entries(units)) t.equal((await evaluate(gas, text)).unit, unit);

  const quantity = ['electron_density', 'Density', 'electron_density^2'];
  const labels = async (make) => (await make(gas, { quantity, pixels: 1, ...CENTRED })).map(quantityLabel).map(words);
  t.same(await labels(project), ['electron column density', 'column density', 'column of electron_density^2']);
  t.same(await labels(sphmap.slice), ['electron density', 'Density', 'electron_density^2']);
});

t.test('toProper() refuses arrays that never said that they are comoving', async (t) => {
  const from = (position) => {
    return Particles.from(
      { position: [2, 0, 0], mass: 1 },
      { redshift: 1, units: position && { position, mass: 'g' } },
    );
  };
  t.throws(() => from('kpc').toProper(), /count as proper.*ckpc/);
  t.throws(() => from(undefined).toProper(), /count as proper/);
  const xs = [from('ckpc').toProper().toProper(), from('pkpc').toProper(), from('kpc').toComoving().toProper()];
  t.same(
    xs.map((particles) => particles.column('position')[0]),
    [1, 2, 2],
  );
  close(t, (await evaluate(xs[0], 'x', { unit: 'cm' })).values, [KPC], { relative: 1e-6 });
});

t.test('a cut-out takes the bulk velocity off a vx that the file stores under that name', async (t) => {
  const folder = scratch(t);
  writeFileSync(join(folder, 'a.csv'), 'x,y,z,vx,vy,vz,mass\n1,2,3,10,0,0,1\n');
  const snapshot = await openSnapshot(join(folder, 'a.csv'));
  await sphmap.extract(join(folder, 'cut.csv'), snapshot, { columns: 'vx', bulkVelocity: [4, 0, 0] });
  t.match(readFileSync(join(folder, 'cut.csv'), 'utf8'), /,vx [^,]*,type\n1,2,3,6,/);
});
