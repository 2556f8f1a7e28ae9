import * as fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import {
  openSnapshot,
  phase,
  profile,
  project,
  series,
  writeMap,
  writePhase,
  writeTable,
} from '../../dist/lib/index.js';
import { scratch } from '../support/environment.js';
import { motion, writeGadget } from '../support/snapshots/gadget.js';
import { bytesOf, massOf } from '../support/grids.js';
import { gadgetTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close } from '../support/numbers.js';
import { line, writeDump } from '../support/snapshots/phantom.js';
import { writeTipsy } from '../support/snapshots/tipsy.js';

const VIEW = { pixels: 8, center: [0, 0, 0], width: 100, periodic: false, codeUnits: true, threads: 1, onWarning() {} };
const all = (value) => Array(6).fill(value);
const [[, POSITIONS]] = motion(6);
const COUNTS = [6, 0, 0, 0, 0, 0];

function gadget(path, mass, { format = 1, header = {} } = {}) {
  const blocks = [...motion(6), ['MASS', all(mass)], ['U', all(1)], ['RHO', all(1)], ['HSML', all(2)]];
  return writeGadget(path, { counts: COUNTS, ...header }, blocks, { format });
}

function hdf5(path, mass, { header = {}, ...more } = {}) {
  const gas = { Coordinates: vectors(POSITIONS), Velocities: vectors(POSITIONS), Masses: all(mass) };
  Object.assign(gas, { Density: all(1), SmoothingLength: all(2), InternalEnergy: all(1), ...more });
  return writeHdf5(path, gadgetTree({ header, gas }));
}

/** Each writes six particles of gas with that mass. */
const WRITERS = {
  'gadget-1': gadget,
  'gadget-2': (path, mass) => gadget(path, mass, { format: 2 }),
  hdf5,
  phantom: (path, mass) => writeDump(path, { particles: line(6), header: { massoftype: [mass] } }),
  tipsy: (path, mass) => writeTipsy(path, { gas: all().map((_, i) => ({ mass, pos: [i, 0, 0], rho: 1, hsmooth: 1 })) }),
  text: (path, mass) => fs.writeFileSync(path, `x y z mass support\n${all(`1 2 3 ${mass} 2\n`).join('')}`),
};

const gasOf = async (path) => (await openSnapshot(path)).type('gas');

t.test('a file that ends early is refused, or gives the whole map, or says what it lacks', async (t) => {
  for (const [format, write] of Object.entries(WRITERS)) {
    if (format === 'text') continue;
    const path = join(scratch(t), 'snap');
    write(path, 1);
    const { size } = fs.statSync(path);
    const whole = await project(await gasOf(path), VIEW);
    const assumesMore = ({ provenance }) => provenance.assumptions.length > whole.provenance.assumptions.length;
    const outcomes = new Set();
    // Every fourth byte meets all the ends of records.
    for (let length = size - 4; length >= 0; length -= format === 'hdf5' ? 1000 : 4) {
      fs.truncateSync(path, length);
      const found = await gasOf(path)
        .then((gas) => project(gas, VIEW))
        .catch((error) => error);
      if (found instanceof Error) outcomes.add(found.name);
      else if (!bytesOf(found).equals(bytesOf(whole)) && !assumesMore(found)) {
        outcomes.add(`another map at ${length} bytes`);
      }
    }
    t.same([...outcomes], ['InputError'], format);
  }
});

t.test('a file that changes after it was opened is refused, until it is opened again', async (t) => {
  for (const [format, write] of Object.entries(WRITERS)) {
    const path = join(scratch(t), 'snap');
    const changes = {
      grown: () => fs.appendFileSync(path, '1 2 3 1 2\n'),
      shortened: () => fs.truncateSync(path, 30),
      deleted: () => fs.rmSync(path),
      replaced: () => (write(`${path}.new`, 3), fs.renameSync(`${path}.new`, path)),
      rewritten: () => write(path, 3),
    };
    for (const [name, change] of Object.entries(changes)) {
      write(path, 1);
      fs.utimesSync(path, 1e9, 1e9);
      const gas = await gasOf(path);
      change();
      const refusal = { name: 'InputError', message: /^snap has (changed|been moved or deleted) since it was opened/ };
      await t.rejects(project(gas, VIEW), refusal, `${format}, ${name}`);
    }
    const gas = await gasOf(path);
    fs.chmodSync(path, 0o400);
    close(t, massOf(await project(gas, VIEW)), 18, { relative: 1e-6 });
  }
});

t.test('a set is refused if its last part is missing, or changes in mid-map', async (t) => {
  const totals = [12, 0, 0, 0, 0, 0];
  const sets = [
    [gadget, '', { files: 2, totals }],
    [hdf5, '.hdf5', { NumFilesPerSnapshot: 2, NumPart_ThisFile: COUNTS, NumPart_Total: totals }],
  ];
  for (const [write, extension, header] of sets) {
    const folder = scratch(t);
    const [first, last] = [0, 1].map((part) => join(folder, `snap.${part}${extension}`));
    write(first, 1, { header });
    await t.rejects(gasOf(first), { name: 'InputError', message: /snap\.1\S* is missing/ });
    write(last, 1, { header });
    const onProgress = () => fs.appendFileSync(last, 'more');
    await t.rejects(project(await gasOf(first), { ...VIEW, chunkSize: 2, onProgress }), /snap\.1\S* has changed/);
  }
});

t.test('a script cannot write a result over its snapshot', async (t) => {
  const path = hdf5(join(scratch(t), 'snap.hdf5'), 1);
  const [gas, before] = [await gasOf(path), fs.readFileSync(path)];
  const map = await project(gas, VIEW);
  const refusal = { name: 'UsageError', message: /would replace the input/ };
  await t.rejects(writeMap(path, map), refusal);
  await t.rejects(writeTable(path, await profile(gas, { center: [0, 0, 0], radius: 30, onWarning() {} })), refusal);
  await t.rejects(writePhase(path, await phase(gas, { x: 'x', y: 'y' })), refusal);
  await t.rejects(writeTable(path, await series([await openSnapshot(path)])), refusal);
  const link = join(scratch(t), 'link.h5');
  fs.symlinkSync(path, link);
  await t.rejects(writeMap(link, { ...map, provenance: { ...map.provenance } }), refusal, 'a copy, through a link');
  t.ok(fs.readFileSync(path).equals(before));
  const elsewhere = join(scratch(t), 'snap.hdf5');
  for (const time of ['once', 'again'])
    await t.resolves(writeMap(elsewhere, map), `its name in another folder, ${time}`);
});

t.test('values that make no sense are refused or said', async (t) => {
  const folder = scratch(t);
  let files = 0;
  const map = async (gas, options) =>
    project(await gasOf(hdf5(join(folder, `${files++}.hdf5`), 1, gas)), { ...VIEW, ...options });
  const fifth = (value) => [1, 1, 1, 1, value, 1];
  for (const value of [NaN, Infinity])
    await t.rejects(map({ Masses: fifth(value) }), /mass is NaN or infinite .* index 4/);
  for (const value of [NaN, -1])
    await t.rejects(map({ SmoothingLength: fifth(value) }), /support is .* negative .* index 4/);
  await t.rejects(map({ Coordinates: vectors(POSITIONS.with(13, NaN)) }), /position is NaN .* index 4/);
  close(t, massOf(await map({ SmoothingLength: fifth(0) })), 6, { relative: 1e-6 });

  const said = [];
  const hooks = { chunkSize: 3, onWarning: (message) => said.push(message) };
  await map({ Masses: fifth(-0) }, hooks);
  await map({ Masses: fifth(-2) }, { ...hooks, select: 'mass > 0' });
  t.same(said, []);
  close(t, massOf(await map({ Masses: [1, -2, 1, 1, -2, 1] }, hooks)), 0, { absolute: 1e-6 });
  t.match(said, { length: 1, 0: /mass is negative, first at index 1 \(-2\).*`select` "mass > 0"/ });
});

t.test('where a snapshot states no h, the units of a FITS file say so', async (t) => {
  const folder = scratch(t);
  for (const hubble of [0, 0.7]) {
    const header = { time: 0.5, redshift: 1, box: 100, omegaMatter: 0.3, omegaLambda: 0.7, hubble };
    const gas = await gasOf(gadget(join(folder, `snap${hubble}`), 1, { header }));
    await writeMap(join(folder, 'a.fits'), await project(gas, { pixels: 8 }));
    const cards = fs.readFileSync(join(folder, 'a.fits'), 'latin1').match(/[^]{80}/g);
    const marked = cards
      .filter((card) => card.includes('/ h: Hubble parameter'))
      .map((card) => card.slice(0, 8).trim());
    t.same(marked, hubble ? [] : ['BUNIT', 'CUNIT1', 'CUNIT2']);
  }
});
