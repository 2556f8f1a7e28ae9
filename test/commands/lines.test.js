// Tables and logs as lines: `plot`, `readTable`, `tableFigure`, and the profiles of several snapshots.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { columnOf, readFigureProvenance, readTable, tableFigure, verify, writeTable } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { close } from '../support/numbers.js';
import { discColumns, dumpArrays } from '../support/snapshots/discs.js';
import { evFile } from '../support/snapshots/logs.js';
import { writeDump } from '../support/snapshots/phantom.js';

const folder = scratch(t);
const at = (name) => join(folder, name);
const run = (line) => sphmap(folder, ...line.split(' '));

function written(name, text) {
  writeFileSync(at(name), text);
  return at(name);
}

const rowsOf = ({ columns }) => columns.map(({ name, unit, values }) => [name, unit, ...values]);
const linesOf = ({ panels }) => panels.map(({ series }) => series.map(({ label, x, y }) => [label, [...x], [...y]]));

function table(columns, provenance = {}) {
  const listed = columns.map(([name, unit, ...values]) => ({ name, unit, values: Float64Array.from(values) }));
  return { kind: 'table', columns: listed, provenance: { software: 'test', ...provenance } };
}

t.test('a CSV column without a unit is drawn, and a dollar sign in a name starts no formula', async (t) => {
  const { panels } = tableFigure(await readTable(written('mixed.csv', 'a$b$c,d$e$f [kpc]\n1,3\n2,4\n')));
  t.same(linesOf({ panels }), [[[undefined, [1, 2], [3, 4]]]]);
  t.same([panels[0].x.label, panels[0].y.label], ['a\\$b\\$c', 'd\\$e\\$f']);
});

t.test('plain text gives its names and units wherever they stand', async (t) => {
  const named = [
    ['r', 'kpc', 1, 3],
    ['v', 'km/s', 2, 4],
  ];
  for (const text of [
    '# A rotation curve\n# r[kpc] v[km/s]\n1 2\n3 4\n',
    'Model 3\n2\nr [kpc]  v [km/s]\n1 2\n3 4',
    'r,v\nkpc,km/s\n1,2\n3,4\n',
    '# 1 r [kpc]\n# 2 v [km/s]\n1 2\n3 4\n',
    'name;r (kpc);v (km/s)\na;1,0;2\nb;3;4\n',
  ]) {
    t.same(rowsOf(await readTable(written('plain.txt', text))), named, text);
  }
  t.same(rowsOf(await readTable(written('plain.txt', '# no names in here\n1 2\n3 NA\n'))), [
    ['col1', '', 1, 3],
    ['col2', '', 2, NaN],
  ]);
  await t.rejects(readTable(written('plain.txt', '1 2\n3\n4 5\n')), /Line 2 of plain.txt has 1 cells/);
  await t.rejects(readTable(written('plain.txt', '1 2\n3 x\n4 5\n')), /Line 2 of plain.txt has "x"/);
});

t.test('a restart replaces the rows that it goes back over, and may add columns', async (t) => {
  const first = written('run01.ev', evFile(['time', 'ekin'], [[0, 10], [1, 11], [2, 12], [3, 13]])); // prettier-ignore
  const second = written('run02.ev', `${evFile(['time', 'rho max', 'ekin'], [[1.5, 7, 21], [4, 8, 22]])}  5.0 9.0 2`); // prettier-ignore
  const log = await readTable([first, second]);
  t.same([...columnOf(log, 'time')], [0, 1, 1.5, 4]);
  t.same([...columnOf(log, 'ekin')], [10, 11, 21, 22]);
  t.same([...columnOf(log, 'rho max')], [NaN, NaN, 7, 8]);
  const { code, stderr } = await run('plot run02.ev run01.ev --y ekin --label both --size 200 -o e.png');
  t.equal(code, 0, 'the two files are one line');
  t.match(stderr, /last line of run02.ev[^]*replaces \(2\)/);
  t.equal((await verify(at('e.png'))).verdict, 'identical');
  await t.rejects(readTable([first, written('plain.txt', '1 2\n')]), /Only the logs of one run/);
});

t.test('a file of all sinks gives a line for each', async (t) => {
  const rows = [[0, 1, 1], [0, 0.1, 2], [1, 1.5, 1], [1, 0.2, 2]]; // prettier-ignore
  const sinks = await readTable(written('s01.ev', `To extract one file\n${evFile(['time', 'mass', 'sink ID'], rows)}`));
  t.same(linesOf(tableFigure(sinks)), [[['sink ID 1', [0, 1], [1, 1.5]], ['sink ID 2', [0, 1], [0.1, 0.2]]]]); // prettier-ignore
});

t.test("GADGET's energies are named only if the totals are the sums over the types", async (t) => {
  const log = await readTable(written('energy.txt', '0.5 1 -7 9 1 -3 4 0 -4 5 20 30\n'));
  t.same(['time', 'epot', 'ekin_1', 'etherm_0', 'mass_1'].map((name) => columnOf(log, name)[0]), [0.5, -7, 5, 1, 30]); // prettier-ignore
  t.equal((await readTable(written('energy.txt', '0.5 1 -7 8 1 -3 4 0 -4 5 20 30\n'))).columns[0].name, 'col1');
});

t.test("SWIFT's statistics are converted by the factors in their header", async (t) => {
  const header = [
    'Global statistics file',
    ...['(0)  Step', 'Unit = dimensionless', '(1)  Time', 'Unit = 3.155760e+18 s', 'Unit = 1.0e+11 yr'],
    ...['(2)  Scale factor', 'Unit = dimensionless', '(3)  Comoving centre', 'Unit = 3.085678e+24 cm'],
    ...['(4)  Entropy', 'Unit = 5.0e+00 gram**(0.333) * cm**(4.000) * s**(-2.000)'],
    '    Step    Time    a    CoM x    Gas Entropy',
  ];
  const log = await readTable(written('statistics.txt', `# ${header.join('\n# ')}\n 3 0.02 0.5 7 9\n`));
  t.same(log.columns.map(({ unit }) => unit), ['', 'Gyr', '', 'cMpc', 'unknown']); // prettier-ignore
  close(t, log.columns.map(({ values }) => values[0]), [3, 2, 0.5, 7, 9], { relative: 2e-7 }); // prettier-ignore
});

t.test('real logs and tables agree with NumPy', needs({ shared: true, python: ['numpy'] }), async (t) => {
  for (const [name, skipped, width, column] of [
    ['dustseparate01.ev', 0, 21, 'rho dust X'],
    ['swift_evrard_mhd_statistics.txt', 0, 40, 'Cross Helicity'],
    ['kext_albedo_WD_MW_3.1_60_D03.dat', 80, 6, 'K_abs'],
  ]) {
    const path = shared('data', 'tables', name);
    const script = `import json, sys, numpy
print(json.dumps(numpy.loadtxt(sys.argv[1], skiprows=${skipped}, usecols=range(${width})).T.tolist()))`;
    const read = await readTable(path);
    t.same(read.columns.map(({ values }) => [...values]), await python(script, path), name); // prettier-ignore
    t.ok(columnOf(read, column));
  }
});

t.test('columns of one unit share a panel, and several tables one axis in one unit', async (t) => {
  const early = table([['r', 'kpc', 1, 2], ['a', 'K', 3, 4], ['b', 'K', 5, 6], ['c', 'g', 7, 8]], { time: { value: 1.00001, unit: 'Gyr' } }); // prettier-ignore
  const late = table([['r', 'pc', 500, 4000], ['c', 'kg', 1, 2]], { time: { value: 1.00002, unit: 'Gyr' } }); // prettier-ignore
  t.same(linesOf(tableFigure(early, { y: ['a', 'c', 'B'] })), [
    [['a', [1, 2], [3, 4]], ['b', [1, 2], [5, 6]]],
    [[undefined, [1, 2], [7, 8]]],
  ]); // prettier-ignore
  const { x, series } = tableFigure([early, late], { y: 'c', xlim: '100pc,5', xscale: 'log' }).panels[0];
  t.same(series.map(({ label }) => label), ['t = 1.00001 Gyr', 't = 1.00002 Gyr']); // prettier-ignore
  close(t, [...series[1].x, ...series[1].y, ...x.limits], [0.5, 4, 1000, 2000, 0.1, 5], { relative: 1e-14 });
  const bare = table([['r', '', 1, 2], ['c', 'g', 1, 2]]); // prettier-ignore
  t.throws(() => tableFigure([early, bare], { y: 'c' }), /In table 2, r has no unit/);
  t.throws(() => tableFigure([early, late], { y: 'c', label: 'one' }), /given 1 times, but there are 2 lines/);
});

t.test('what a profile encloses is drawn at the outer edges, also from CSV', async (t) => {
  const columns = [['r_min', 'kpc', 0, 2], ['r_max', 'kpc', 2, 4], ['r', 'kpc', 1, 3], ['v_phi', 'km/s', 5, 6], ['circular_velocity', 'km/s', 7, 8]]; // prettier-ignore
  await writeTable(at('p.csv'), table(columns));
  const figure = tableFigure(await readTable(at('p.csv')), { x: 'r', y: ['v_phi', 'circular_velocity'] });
  t.same(linesOf(figure), [[[undefined, [1, 3], [5, 6]]], [[undefined, [2, 4], [7, 8]]]]);
});

t.test('plot names an unknown column, and refuses the flags of maps', async (t) => {
  written('a01.ev', evFile(['time', 'ekin', 'rho max'], [[0, 1, 2]]));
  t.match((await run('plot a01.ev --y ekn -o x.png')).stderr, /a01.ev .*"ekn".* It has time, ekin, rho max\./);
  t.match((await run('plot a01.ev --limits 1,2 -o x.png')).stderr, /--limits is for maps/);
  t.match((await run('plot a01.ev --figure-style 0.1.0 -o x.png')).stderr, /--figure-style is for maps/);
  t.match((await run('plot a01.ev --yunit erg -o x.png')).stderr, /ekin is in code_/);
});

t.test('the profiles of several snapshots share a figure, which --each leaves out', async (t) => {
  const particles = dumpArrays(discColumns(200, {}));
  for (const time of [1, 2]) writeDump(at(`disc_${time}`), { particles, header: { time } });
  const made = async (flags, stem) => {
    t.equal((await run(`profile disc_1 disc_2 --bins 3 --size 200 -o ${stem}.png -o ${stem}.h5${flags}`)).code, 0);
    return readdirSync(folder).filter((name) => name.startsWith(stem) && name.endsWith('png'));
  };
  t.same(await made('', 'both'), ['both.png', 'both_disc_1.png', 'both_disc_2.png']);
  t.same(await made(' --each', 'each'), ['each_disc_1.png', 'each_disc_2.png']);
  t.same(await made(' --no-each', 'one'), ['one.png']);
  t.equal((await verify(at('one.png'))).verdict, 'identical');
  t.equal((await run('plot one_disc_1.h5 one_disc_2.h5 --size 200 -o again.png')).code, 0);
  t.equal((await readFigureProvenance(at('again.png'))).recipe.inputs[1].madeBy.command, 'profile');
});
