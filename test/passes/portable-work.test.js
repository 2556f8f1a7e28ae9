// Every binary format, and every built-in field, gives on a thread what it gives on the calling one.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ModelChoices } from '../../dist/lib/emission/choices.js';
import { bindField } from '../../dist/lib/fields/bind.js';
import { listFields } from '../../dist/lib/fields/list.js';
import { openSnapshot } from '../../dist/lib/index.js';
import { mapChunks } from '../../dist/lib/passes/chunks.js';
import { gas as shockedGas } from '../emission/radio/radio.js';
import { needs, scratch, shared } from '../support/environment.js';
import { contextWith } from '../support/fields.js';
import { writeTable } from '../support/thermal.js';
import { onThreads, unchanged } from '../support/threads.js';

const SHARED = needs({ shared: true });
const manifest = (folder) => JSON.parse(readFileSync(shared('data', folder, 'manifest.json'), 'utf8'));

function snapshotPaths() {
  const ofRuns = manifest('runs').simulations.flatMap(({ files }) => files.map(({ path }) => path));
  return [
    ...manifest('public').snapshots.map(({ folder, files }) => shared('data/public', folder, files[0].name)),
    ...ofRuns.filter((path) => !/\.csv$|\.1(\.hdf5)?$/.test(path)).map((path) => shared('data/runs', path)),
  ];
}

/** The bytes of the arrays that `arraysOf` finds in each result of a pass. */
async function bytesOfPass(source, names, work, arraysOf, threads) {
  const lists = [];
  for await (const result of mapChunks(source, names, work, { threads })) {
    arraysOf(result).forEach(({ buffer, byteOffset, byteLength }, i) =>
      (lists[i] ??= []).push(Buffer.from(buffer, byteOffset, byteLength)),
    );
  }
  return Buffer.concat(lists.flat());
}

async function agrees(...pass) {
  const { result, sent, refused } = await onThreads(() => bytesOfPass(...pass, 2));
  return sent > 0 && refused === 0 && result.equals(await bytesOfPass(...pass, 1));
}

const fieldAgrees = (source, { columns, evaluate }) => agrees(source, columns, evaluate, (values) => [values]);

t.test('the threads read every column of every real snapshot', SHARED, async (t) => {
  for (const path of snapshotPaths()) {
    const snapshot = await openSnapshot(path);
    for (const type of [...snapshot.types, ...snapshot.carriedTypes.keys()]) {
      const source = snapshot.type(type);
      t.ok(
        await agrees(source, [...source.columns.keys()], unchanged, ({ columns }) => Object.values(columns)),
        `${type} of ${path}`,
      );
    }
  }
});

t.test('the threads evaluate every field that those snapshots have', SHARED, async (t) => {
  const models = new ModelChoices({ frequency: '1.4GHz', mach: 3, magneticField: '1uG' });
  const context = contextWith({ models, centralMass: 1 });
  const tried = new Set();
  for (const path of snapshotPaths()) {
    const snapshot = await openSnapshot(path);
    for (const source of snapshot.types.map((type) => snapshot.type(type))) {
      for (const { name, available } of listFields(source, context)) {
        if (!available || tried.has(name) || source.columns.has(name)) continue;
        tried.add(name);
        t.ok(await fieldAgrees(source, bindField(source, name, context)), name);
      }
    }
  }
  t.ok(tried.size > 90);
});

t.test('the threads evaluate the models that work from tables', async (t) => {
  const xrayTable = join(scratch(t), 'table.h5');
  await writeTable(xrayTable);
  const shock = { frequency: '1.4GHz', mach: 3, magneticField: '1uG' };
  const cases = [
    ['xray', { band: '0.5keV,2keV' }],
    ['xray', { xrayTable, band: '0.5keV,2keV', xrayAbundance: '0.3' }],
    ['sz_thermal', { frequency: '150GHz', relativistic: true }],
    ['synchrotron_q', { ...shock, magneticField: undefined }],
    ['synchrotron', { ...shock, synchrotronModel: 'longair', acceleration: 'p16' }],
    ['synchrotron', { ...shock, synchrotronModel: 'hoeft-brueggen' }],
  ];
  const source = shockedGas({ magnetic_field: [1e-6, 2e-6, 0] });
  for (const [name, options] of cases) {
    const models = new ModelChoices(options);
    const context = contextWith({ models });
    bindField(source, name, context);
    await models.load();
    t.ok(await fieldAgrees(source, bindField(source, name, context)), `${name} with ${Object.keys(options)}`);
  }
});
