// One case of each kind of fault that mutated input has shown.
import { readFileSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { readIds } from '../../dist/lib/fields/selection/id-file.js';
import {
  cite,
  extract,
  mapFigure,
  openSnapshot,
  project,
  readMap,
  readTable,
  verify,
  writeMap,
} from '../../dist/lib/index.js';
import { readXrayTable } from '../../dist/lib/emission/thermal/read-table.js';
import { readParameterFile } from '../../dist/lib/snapshots/gadget/parameters.js';
import { loadHdf5 } from '../../dist/lib/snapshots/hdf5/storage/file.js';
import { Settings } from '../../dist/lib/snapshots/settings.js';
import { scratch } from '../support/environment.js';
import { motion, writeGadget } from '../support/snapshots/gadget.js';
import { data, gadgetTree, swiftTree, writeHdf5 } from '../support/snapshots/hdf5.js';
import { line, writeDump } from '../support/snapshots/phantom.js';
import { refusal } from '../support/reading.js';
import { writeTipsy } from '../support/snapshots/tipsy.js';
import { make } from './targets/outputs.js';
import { ringText } from './targets/samples.js';

process.chdir(scratch(t));
const written = (name, text) => (writeFileSync(name, text), name);
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const gas = (await openSnapshot(written('gas.csv', ringText(6)))).type('gas');

t.test('a header whose units overflow, or whose cosmology is infinite, is refused until flags mend it', async (t) => {
  const dump = writeDump('dump', { particles: line(2), header: { utime: 5e-324 } });
  await t.rejects(openSnapshot(dump), refusal(/unit of velocity of Infinity cm\/s.*`velocityUnit`/));
  const endless = writeHdf5('a.hdf5', gadgetTree({ header: { Omega0: Infinity } }));
  await t.rejects(openSnapshot(endless), refusal(/omegaMatter = Infinity.*`omegaMatter`/));
  t.equal((await openSnapshot(endless, { omegaMatter: 0.3 })).simulation.cosmology.omegaMatter, 0.3);
});

t.test('a Tipsy file that was sized and not filled is refused, and gives no particles without mass', async (t) => {
  const bytes = readFileSync(writeTipsy('run', { dark: Array(3).fill({ mass: 1, pos: [1, 2, 3] }) }));
  await t.rejects(openSnapshot(written('run', bytes.fill(0, bytes.length - 50))), refusal(/not written to its end/));
});

t.test('a map whose pixels overflow its unit is refused, and is neither zero nor infinite', async (t) => {
  await t.rejects(project(gas, { width: 1e300, pixels: 2 }), { name: 'UsageError', message: /beyond float64/ });
});

t.test('a map whose sums overflow is refused', async (t) => {
  const heavy = (await openSnapshot(writeHdf5('a.hdf5', gadgetTree({ gas: { Masses: [1e300] } })))).type('gas');
  await t.rejects(project(heavy, { pixels: 2 }), refusal(/sums of mass .* beyond float64/));
});

t.test('a cut-out whose record gives an alias another shape is called damaged', async (t) => {
  await extract('cut.hdf5', await openSnapshot(writeHdf5('a.hdf5', swiftTree())));
  const file = new (await loadHdf5()).File('cut.hdf5', 'a');
  const group = file.get('Sphmap');
  const record = group.attrs.record.value.replace('"Densities","components":1', '"Densities","components":2147483648');
  group.delete_attribute('record');
  group.create_attribute('record', record);
  file.close();
  await t.rejects(openSnapshot('cut.hdf5'), refusal(/damaged \(Densities does not have the shape/));
});

t.test('a GADGET block under the label of a longer one is doubted', async (t) => {
  const blocks = [...motion(2), ['MASS', [1, 1]], ['U', [5, 5]], ['RHO', [4, 4]], ['HSML', [2, 2]]];
  const bytes = readFileSync(writeGadget('snap', { counts: [2] }, blocks, { format: 2 }));
  const doubts = async () => (await openSnapshot('snap')).type('gas').columns.get('density').assumptions ?? [];
  t.same(await doubts(), []);
  bytes.writeUInt32LE(44, bytes.indexOf('RHO ') + 4);
  written('snap', bytes);
  t.match(await doubts(), [{ message: /label of block RHO in snap announces another length/ }]);
});

t.test('pixels so oblong that their cells would fill the memory are refused, unless they are exact', async (t) => {
  const options = { width: [1e9, 8], pixels: 2, center: [0, 0, 0] };
  await t.rejects(project(gas, options), { name: 'UsageError', message: /square cells.*`exact`/ });
  t.ok((await project(gas, { ...options, exact: true })).values.every((value) => value > 0));
});

t.test('an X-ray table of absurd values, or of logarithms, is refused', async (t) => {
  for (const value of [1e300, -23]) {
    const grid = data([value, value], { width: 1 });
    writeHdf5('x.h5', { log_T: [6, 8], E: [1, 2], emissivity_primordial: grid, emissivity_metals: grid });
    await t.rejects(readXrayTable('x.h5'), refusal(/value 0 of emissivity_primordial/));
  }
});

t.test('a record with a member of the wrong type or depth is called damaged', async (t) => {
  const svg = String(await make('map', 'a.svg', { pixels: '2', width: '8', size: '2in' }));
  const changes = [
    [/"center":\[.*?\]/, '"center":7'],
    [/"particles":\d+/, '"particles":{"toString":1}'],
    [/"inputs":\[/, '"inputs":[null,'],
    [/"width":"8"/, '"center":{"toString":1}'],
    [/"version":1/, '"version":{"toString":1}'],
    [/"exact":false/, `"more":${'['.repeat(20_000)}${']'.repeat(20_000)}`],
  ];
  for (const change of changes) {
    t.not(svg.replace(...change), svg);
    written('b.svg', svg.replace(...change));
    for (const use of [cite, verify]) await t.rejects(use('b.svg'), refusal(/damaged|format version|no record/));
  }
  const map = await project(gas, { pixels: 2 });
  await writeMap('a.h5', map);
  const bytes = readFileSync('a.h5', 'latin1').replace('"kernel":"cubic"', '"kernel":["cub"]');
  await t.rejects(
    readMap(written('b.h5', Buffer.from(bytes, 'latin1'))),
    refusal(/"provenance" is missing or malformed/),
  );
});

t.test('a message quotes neither all of an endless input nor its control characters', async (t) => {
  const { message } = await project(gas, { axis: `\x1b[2J${'x'.repeat(1e5)}` }).catch((error) => error);
  t.match(message, /^`axis` must be one of x, y, z; got "\?\[2Jx+ … x+"\.$/);
  t.ok(message.length < 1000);
});

// These took minutes, which the runner's own timeout would show.
t.test('very long rows, runs of digits and open brackets are scanned once', async (t) => {
  for (const row of ['1 '.repeat(1e5), `${'9'.repeat(2e5)}x`, '['.repeat(2e5)]) {
    await t.rejects(openSnapshot(written('long.txt', `${'0 0 0 1 1\n'.repeat(9)}${row}\n`)), refusal(/Line 10 of/));
  }
  const padded = await openSnapshot(written('long.txt', `0 0 ${'0'.repeat(2e5)} 1 1\n${'\r'.repeat(5e4)}1 2 3 1 1\n`));
  t.equal(padded.type('gas').count, 2);
});

t.test("a spreadsheet's error is no comment, in a first row or in a list of IDs", async (t) => {
  const snapshot = await openSnapshot(written('a.csv', 'x,y,z,m,h\n#DIV/0!,0,0,1,1\n1,2,3,1,1\n4,5,6,1,1\n'));
  t.equal(snapshot.type('gas').count, 3);
  await t.rejects(project(snapshot.type('gas')), refusal(/Line 2 of a.csv has "#DIV\/0!" in column "x"/));
  t.throws(() => readIds(written('ids.txt', '#N/A\n3\n5\n')), refusal(/Line 1 of ids.txt has "#N\/A"/));
  t.equal(readIds(written('ids.txt', '#NOTE!\n3\n5\n')).size, 2);
});

t.test('a table reads as a spreadsheet or an editor saves it again', async (t) => {
  const columns = [
    { name: 'r', unit: 'kpc', values: Float64Array.of(0.5, -1.25) },
    { name: 'n', unit: '', values: Float64Array.of(1200, Infinity) },
  ];
  for (const text of [
    'r [kpc];n [1]\r\n0,5;1200\r\n-1,25;inf\r\n;\r\n',
    utf16('r [kpc]\tn [1]\n0.5\t1200\r\n  \r−1.25\tinf'),
    'r [kpc] , n [1],\n0.5, 1200,\n-1.25, Infinity,\n',
  ]) {
    t.strictSame((await readTable(written('t.csv', text))).columns, columns);
  }
  await t.rejects(readTable(written('t.csv', 'r [kpc];n [1]\n1.200;3\n')), refusal(/decimals or thousands/));
});

t.test('parameter files read in UTF-16 and with any line ends', async (t) => {
  for (const saved of [utf16, (text) => text.replaceAll('\n', '\r')]) {
    t.has(readParameterFile(written('p', saved('% a\nOmega0 0.3\nHubbleParam 0.7\n'))), {
      omegaMatter: 0.3,
      hubble: 0.7,
    });
    t.equal(new Settings(written('p', saved('# a\ndKpcUnit = 50\n'))).number('dKpcUnit'), 50);
  }
});

t.test('a first row with a gap is a row, and not the header', async (t) => {
  const { columns } = await readTable(written('rates.txt', 'time mass rate\n0 5 NA\n1 7 2\n2 8 1\n'));
  t.same(
    columns.map(({ name, values }) => [name, ...values].join()),
    ['time,0,1,2', 'mass,5,7,8', 'rate,NaN,2,1'],
  );
});

t.test('an object in place of a list or of a map is refused by its option', async (t) => {
  await t.rejects(project(gas, { pixels: { length: 1e9 } }), { name: 'UsageError', message: /`pixels`/ });
  const map = await project(gas, { pixels: 2, onWarning() {} });
  await t.rejects(mapFigure(map, { contours: [] }), { name: 'UsageError', message: /takes a field or a map/ });
});
