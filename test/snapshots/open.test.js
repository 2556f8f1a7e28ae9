import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { readColumns } from '../../dist/lib/particles/read.js';
import { multiplied, renamed } from '../../dist/lib/snapshots/derived.js';
import { gadgetHeader } from '../../dist/lib/snapshots/gadget/conventions.js';
import { openSnapshot } from '../../dist/lib/snapshots/open.js';
import { applyOverrides } from '../../dist/lib/snapshots/overrides/overrides.js';
import { Snapshot } from '../../dist/lib/snapshots/snapshot.js';
import { parseUnit } from '../../dist/lib/units/parse.js';
import { scratch } from '../support/environment.js';
import { motion, pack, writeGadget } from '../support/snapshots/gadget.js';
import { writeHdf5 } from '../support/snapshots/hdf5.js';
import { close } from '../support/numbers.js';

const folder = scratch(t);
let written = 0;
const BLOCKS = [...motion(1), ['U', [2]], ['RHO', [1]], ['HSML', [2]]];
const write = (header, path = join(folder, `snap_${written++}`)) =>
  writeGadget(path, { counts: [1], masses: [1], ...header }, BLOCKS);
const save = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));
const refused = (message) => ({ name: 'InputError', message });
const misuse = (message) => ({ name: 'UsageError', message });
const topics = ({ simulation }) => simulation.assumptions.map(({ topic }) => topic);
const assumed = ({ simulation }, wanted) => simulation.assumptions.find(({ topic }) => topic === wanted)?.message;
const unitOf = (snapshot, name) => snapshot.type('gas').columns.get(name).unit;
const unitIn = (snapshot, name, unit) => unitOf(snapshot, name).to(parseUnit(unit));
const GYR = parseUnit('Gyr').inCgs();
/** GADGET's parsec has seven digits. */
const rounded = { relative: 1e-6 };
const COSMIC = { time: 0.25, redshift: 3, box: 1e4, omegaMatter: 0.3, omegaLambda: 0.7, hubble: 0.7 };

const record = (bytes) => Buffer.concat([pack('u4', [bytes.length]), bytes, pack('u4', [bytes.length])]);
const block = (name, bytes) => [Buffer.concat([Buffer.from(name), pack('u4', [bytes.length + 8])]), bytes].map(record);
const SUBFIND = Buffer.concat([...block('HEAD', Buffer.alloc(256)), ...block('GLEN', pack('u4', [60, 40]))]);

t.test('what is no snapshot gets one clear message', async (t) => {
  const cases = [
    [join(folder, 'none', 'snap'), /no such file/],
    [save('empty', ''), /is empty/],
    [save('packed', gzipSync('x')), /gzip/],
    [save('map', 'SIMPLE  =                    T'), /FITS/],
    [save('pointer', 'version https://git-lfs.github.com/spec/v1\n'), /git lfs pull/],
    [save('noise', Buffer.from([1, 0, 255, 0, 3, 200, 0, 0, 9])), /not a snapshot that sphmap reads.*GADGET binary/],
    [save('lost.hdf5', Buffer.alloc(600)), /lacks the signature of HDF5/],
    [save('sub', SUBFIND), /but a halo catalogue of Subfind/],
    [save('subhalo_tab_007.0', Buffer.alloc(64)), /but a halo catalogue of Subfind/],
    [save('halos.bin', Buffer.from('d0d0c0c0cedadefa0d00', 'hex')), /but a halo catalogue of Rockstar/],
    [save('out.list', '#ID DescID Mvir X Y Z\n1 -1 1e12 1 2 3\n'), /but a halo catalogue of Rockstar/],
    [save('haloes', '#ID(1)\thostHalo(2)\tXc(3)\n1\t-1\t3\n'), /but a halo catalogue of AHF/],
    [save('run.z0.000.AHF_particles', '1\n2 0\n7 1\n8 1\n'), /a halo catalogue of AHF/],
    [writeHdf5(join(folder, 'soap.hdf5'), { InputHalos: { IsCentral: [1] } }), /but a halo catalogue of SOAP/],
    [save('sink.ev', '# [01 time] [02 x] [03 y] [04 z]\n0 1 2 3\n'), /but a log of Phantom/],
    [save('run.param', 'dKpcUnit = 50000\nbComove = 1\n'), /parameter file of Gasoline.*`parameterFile`/],
    [save('job.toml', 'command = "map"\n'), /a recipe of sphmap/],
    [join(folder, 'pointr'), /Did you mean "pointer"/],
  ];
  for (const [path, message] of cases) await t.rejects(openSnapshot(path), refused(message));
  await t.rejects(openSnapshot(undefined), misuse(/path of a snapshot/));
});

t.test('any file, the base name or the folder opens a whole set', async (t) => {
  const run = scratch(t);
  const snapdir = join(run, 'snapdir_010');
  mkdirSync(snapdir);
  await t.rejects(openSnapshot(snapdir), refused(/holds no snapshot/));
  const files = [0, 1].map((i) => write({ files: 2, totals: [2] }, join(snapdir, `snap_010.${i}`)));
  writeFileSync(join(snapdir, 'energy.txt'), 'x y z mass\n1 2 3 4\n');
  for (const path of [files[1], join(snapdir, 'snap_010'), snapdir, join(run, 'snap_010')]) {
    t.same((await openSnapshot(path)).files, files, path.slice(run.length));
  }
  writeHdf5(join(snapdir, 'fof_subhalo_tab_010.hdf5'), { Group: { GroupLen: [1] } });
  t.same((await openSnapshot(snapdir)).files, files, 'a catalogue beside it does not count');
  const stray = write({ files: 2 }, join(snapdir, 'snap_011'));
  await t.rejects(openSnapshot(snapdir), refused(/2 snapshots: snap_010.0, snap_011/));
  await t.rejects(openSnapshot(stray), refused(/one of 2 files/));
});

t.test('comoving factors go the right way', async (t) => {
  const snapshot = await openSnapshot(write(COSMIC));
  const flat = await openSnapshot(write({}));
  close(t, 1000 * unitIn(snapshot, 'position', 'kpc'), 2500 / 7, rounded);
  close(t, 100 * unitIn(snapshot, 'velocity', 'km/s'), 50, rounded);
  close(t, unitOf(snapshot, 'density').to(unitOf(flat, 'density')), 31.36, rounded);
  const column = (source) => unitOf(source, 'mass').over(unitOf(source, 'support').pow(2));
  close(t, column(snapshot).to(column(flat)), 11.2, rounded);
  close(t, Object.values(snapshot.simulation.units), [3.085678e21 / 2.8, 1.989e43 / 0.7, 5e4], rounded);
});

t.test('a time is not taken for a scale factor, nor the reverse', async (t) => {
  const { simulation: galaxy } = await openSnapshot(write({ time: 0.14 }));
  t.same([galaxy.cosmology, galaxy.periodic], [undefined, false]);
  close(t, galaxy.seconds / GYR, 0.13689, { absolute: 5e-6 });
  const { simulation: universe } = await openSnapshot(write({ ...COSMIC, time: 0.5, redshift: 1 }));
  t.same([universe.cosmology.scaleFactor, universe.periodic], [0.5, true]);
  close(t, universe.seconds / GYR, 5.752, { absolute: 5e-4 });
  t.equal((await openSnapshot(write({ time: 1, box: 10 }))).simulation.cosmology, undefined);
  const unsure = await openSnapshot(write({ ...COSMIC, time: 0.5, redshift: 0 }));
  t.match(assumed(unsure, 'cosmology'), /not to be cosmological.*--cosmological/);
});

t.test('assumed units are reported, and follow the masses where those rule out the usual ones', async (t) => {
  t.match(assumed(await openSnapshot(write(COSMIC)), 'units'), /kpc\/h.*--length-unit/);
  const inKpc = await openSnapshot(write({ ...COSMIC, masses: [8325] }));
  const inMpc = await openSnapshot(write({ ...COSMIC, masses: [8325], box: 10 }));
  t.match(assumed(inMpc, 'units'), /Mpc\/h/);
  close(t, unitOf(inMpc, 'position').to(unitOf(inKpc, 'position')), 1000, rounded);
  const planet = await openSnapshot(write({ masses: [6e27] }));
  t.same([unitIn(planet, 'mass', 'g'), /cm, g and cm\/s/.test(assumed(planet, 'units'))], [1, true]);
});

t.test('a and h in a stated unit are never applied twice', async (t) => {
  const path = write(COSMIC);
  const usual = 0.25 / 0.7;
  const lengths = [
    ...['Mpc', 'Mpc/h', 'cMpc', 'cMpc/h', '3.085678e24', 3.085678e24].map((text) => [text, usual]),
    ['pMpc/h', 1 / 0.7],
    ['cMpc h^0', 0.25],
    ['pMpc h^0', 1],
  ];
  for (const [lengthUnit, megaparsecs] of lengths) {
    const snapshot = await openSnapshot(path, { lengthUnit, massUnit: 'Msun/h' });
    const found = [unitIn(snapshot, 'position', 'Mpc'), unitIn(snapshot, 'density', 'Msun/Mpc^3')];
    close(t, found, [megaparsecs, 1 / 0.7 / megaparsecs ** 3], rounded, String(lengthUnit));
  }
  t.match(assumed(await openSnapshot(path, { lengthUnit: 'Mpc' }), 'hubble-scaling'), /as "Mpc\/h"/);
});

t.test('each override removes the assumption that it answers', async (t) => {
  const path = write({ gadget4: true, time: 0.25, redshift: 3, box: 1e4 });
  t.same(topics(await openSnapshot(path)), ['units', 'hubble', 'periodicity', 'kernel']);
  const partly = await openSnapshot(path, { hubble: 0.7, lengthUnit: 'Mpc/h' });
  t.match(assumed(partly, 'units'), /^(?!.*--length-unit).*--mass-unit.*--velocity-unit/);
  const units = { lengthUnit: 'Mpc/h', massUnit: '1e10 Msun/h', velocityUnit: 'm/s' };
  const wholly = await openSnapshot(path, { ...units, hubble: 0.7, omegaMatter: 0.3, scaleFactor: 0.5 });
  t.same([topics(wholly), wholly.time], [['periodicity', 'kernel'], 0.25]);
  close(t, wholly.simulation.seconds / GYR, 5.752, { absolute: 5e-4 });
  close(t, unitIn(wholly, 'internal_energy', 'J/kg'), 1, rounded);
  const denied = await openSnapshot(path, { cosmological: false });
  t.same([denied.simulation.cosmology, topics(denied).includes('hubble')], [undefined, false]);
  close(t, unitIn(await openSnapshot(write({ time: 0.5 }), { cosmological: true }), 'position', 'kpc'), 0.5, rounded);
});

t.test('a run that is made cosmological says so if it has no h', async (t) => {
  t.match(assumed(await openSnapshot(write({}), { scaleFactor: 0.5 }), 'hubble'), /--hubble/);
});

t.test('a and h are answered one by one', async (t) => {
  const table = save('table.csv', 'x [ckpc/h],y [ckpc/h],z [ckpc/h],mass [Msun]\n1,2,3,4\n');
  t.match(assumed(await openSnapshot(table, { hubble: 0.5 }), 'cosmology'), /--scale-factor/);
  t.match(assumed(await openSnapshot(table, { scaleFactor: 0.25 }), 'hubble'), /--hubble/);
  const both = await openSnapshot(table, { hubble: 0.5, scaleFactor: 0.25 });
  t.same([assumed(both, 'cosmology'), assumed(both, 'hubble')], [undefined, undefined]);
  close(t, unitIn(both, 'position', 'kpc'), 0.5, rounded);
});

t.test('a header of zeros does not make the universe open', async (t) => {
  const { simulation } = await openSnapshot(write({ time: 0.5, redshift: 1 }), { hubble: 0.7, omegaMatter: 0.3 });
  close(t, simulation.seconds / GYR, 5.752, { absolute: 5e-4 });
});

t.test('a parameter file overrides the snapshot, and flags override both', async (t) => {
  const path = write({ time: 0.5, box: 10 });
  const lines = (hubble) =>
    `% Units\r\nUnitLength_in_cm 3.085678e24 ; Mpc\nUnitMass_in_g\t1.989e43\nUnitVelocity_in_cm_per_s 1e5%km/s\n${hubble}\n` +
    'Omega0 0.3\nOmegaLambda 0.7\n#Omega0 1\nComovingIntegrationOn 1\nPeriodicBoundariesOn 1\n';
  const parameterFile = save('run.param', lines('HubbleParam 0.7'));
  const snapshot = await openSnapshot(path, { parameterFile });
  t.same([topics(snapshot), snapshot.simulation.periodic], [['kernel'], true]);
  close(t, unitIn(snapshot, 'position', 'Mpc'), 0.5 / 0.7, rounded);
  close(
    t,
    unitIn(await openSnapshot(path, { parameterFile, hubble: 0.5, lengthUnit: 'kpc/h' }), 'position', 'kpc'),
    1,
    rounded,
  );

  const withoutH = await openSnapshot(path, { parameterFile: save('g4.param', lines('HubbleParam 1\nHubble 70')) });
  close(t, unitIn(withoutH, 'position', 'Mpc'), 0.5, rounded);
  close(t, withoutH.simulation.seconds / GYR, 5.752, { absolute: 5e-4 });

  const faulty = (text) => openSnapshot(path, { parameterFile: save('bad.param', text) });
  await t.rejects(faulty('\nUnitMass_in_g heavy'), refused(/line 2: UnitMass_in_g must be a number above zero/));
  await t.rejects(faulty('Omega0 1\nOmega0 0.3'), refused(/given again/));
  await t.rejects(faulty('dKpcUnit = 1'), refused(/not a GADGET or AREPO parameter file/));
  await t.rejects(openSnapshot(path, { parameterFile: folder }), refused(/not a file/));
});

t.test('impossible overrides are refused', async (t) => {
  const path = write({});
  const cases = [
    [{ lengthUnit: 'Msun' }, /`lengthUnit` must be a unit of length/],
    [{ massUnit: -1 }, /`massUnit` must be/],
    [{ velocityUnit: '' }, /`velocityUnit` must be/],
    [{ hubble: 70 }, /such as 0.7/],
    [{ scaleFactor: NaN }, /`scaleFactor` takes finite numbers/],
    [{ scaleFactor: 0.5, cosmological: false }, /Give only one of them/],
    [{ cosmological: true }, /Add `scaleFactor`/],
    [{ lengthUnit: 'ckpc' }, /not cosmological/],
    [{ lengthUnit: 'kpc/h' }, /Add `hubble`/],
  ];
  for (const [options, message] of cases) await t.rejects(openSnapshot(path, options), misuse(message));
});

/** A type whose column `x` is the row's number, with a log of what is done to its file. */
function counting({ rows, live = () => true, array = Float64Array, unit, ...part }) {
  const log = [];
  const numbers = (start, count) => Array.from({ length: count }, (_, i) => start + i);
  const reader = {
    read: (name, start, count) => {
      log.push(`${name} ${start}+${count}`);
      return array.from(numbers(start, count), array === BigUint64Array ? BigInt : Number);
    },
    keep: (start, count) => Uint8Array.from(numbers(start, count), live),
    close: () => log.push('close'),
  };
  const [x, y] = ['x', 'y'].map((name) => ({ name, components: 1, unit }));
  const derived = [renamed('mass', x), multiplied('y', y, 10), multiplied('z', y, 2)];
  const count = numbers(0, rows).filter(live).length;
  return { log, count, stored: [x, y], derived, parts: [{ rows, open: () => reader, ...part }] };
}

function snapshotOf(types, header, options = {}) {
  const contents = {
    format: 'test',
    files: ['made'],
    header: { ...gadgetHeader({}), ...header },
    types: new Map(Object.entries(types)),
  };
  return new Snapshot(applyOverrides(contents, options));
}

async function chunksOf(source, names, options) {
  const chunks = [];
  for await (const { start, columns } of source.chunks(names, options)) chunks.push([start, ...columns[names[0]]]);
  return chunks;
}

t.test('chunks follow blocks, masks and the index, and read each needed column once', async (t) => {
  const blocked = counting({
    rows: 10,
    rowsPerBlock: 4,
    live: (row) => row < 3 || row > 7,
    rowsWithin: () => [[1, 9]],
  });
  const gas = snapshotOf({ gas: blocked }).type('gas');
  t.same(await chunksOf(gas, ['mass', 'x'], { size: 5 }), [
    [0, 0, 1, 2],
    [3, 8, 9],
  ]);
  t.same(blocked.log.splice(0), ['x 0+4', 'x 8+2', 'close']);
  t.same(await chunksOf(gas, ['x'], { size: 2 }), [
    [0, 0, 1],
    [2, 2],
    [3, 8, 9],
  ]);
  t.same(blocked.log.splice(0), ['x 0+4', 'x 8+2', 'close'], 'a block larger than a chunk is read once');
  t.same(
    await chunksOf(gas, ['z'], { size: Infinity, within: {} }),
    [[0, 20, 40, 160]],
    'z is made from the derived y',
  );
  blocked.log.length = 0;
  for await (const { count } of gas.chunks(['y'], { size: 4 })) if (count > 0) break;
  t.same(blocked.log, ['y 0+4', 'close']);
  await t.rejects(chunksOf(gas, ['mas']), refused(/Did you mean "mass"/));
  await t.rejects(chunksOf(gas, ['x'], { size: 0 }), misuse(/whole number/));
});

t.test('types answer to their synonyms, and combine in one unit and array type', async (t) => {
  const [grams, kilograms] = ['g', 'kg'].map((unit) => ({ fixed: parseUnit(unit) }));
  const snapshot = snapshotOf({
    gas: counting({ rows: 2, unit: grams, array: Uint32Array }),
    dm: counting({ rows: 2, unit: grams, array: BigUint64Array }),
    stars: counting({ rows: 3, unit: kilograms, array: Float32Array }),
    dust: { ...counting({ rows: 2 }), carriedBy: 'gas' },
  });
  t.same([snapshot.types, [...snapshot.carriedTypes]], [['gas', 'dm', 'stars'], [['dust', 'gas']]]);
  for (const name of ['halo', 'Dark matter', 'PartType1', 'dm,dark']) t.equal(snapshot.type(name), snapshot.type('dm'));
  t.equal(snapshot.type('gas').siblings().get('dust'), snapshot.type('dust'));
  t.throws(() => snapshot.type('sink'), refused(/no "sink" particles. It has gas \(2\), dm \(2\), stars \(3\), dust/));

  const both = snapshot.type('gas, star');
  t.same([both.origin.type, both.members.length], ['gas+stars', 2]);
  t.same(await chunksOf(both, ['mass']), [
    [0, 0, 1],
    [2, 0, 1000, 2000],
  ]);
  t.strictSame([...(await readColumns(snapshot.type('gas', 'dm'), ['x'])).x], [0n, 1n, 0n, 1n]);
  await t.rejects(chunksOf(snapshot.type('gas', 'dust'), ['x']), misuse(/cannot be combined/));
});

t.test('stated units reach formats without units, and columns with their own', async (t) => {
  const unitless = { units: undefined, timeUnit: undefined };
  const gas = counting({ rows: 1, unit: { dimension: { mass: 1 } } });
  t.throws(() => snapshotOf({ gas }, unitless, { lengthUnit: 'pc' }), misuse(/needs `massUnit` too/));
  t.equal(unitIn(snapshotOf({ gas }, unitless, { massUnit: 'kg' }), 'mass', 'g'), 1000);
  const perH = snapshotOf({ gas }, { cosmology: { hubble: 0.5 } }, { massUnit: 'kg/h' });
  t.equal(unitIn(perH, 'mass', 'g'), 2000);
  for (const unit of [{ fixed: parseUnit('Msun') }, { dimension: { mass: 1 }, factor: 4 }]) {
    t.equal(unitIn(snapshotOf({ gas: counting({ rows: 1, unit }) }, {}, { massUnit: 'kg' }), 'mass', 'g'), 1000);
  }
});
