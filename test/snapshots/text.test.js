import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readPopulationTable } from '../../dist/lib/emission/stellar/read-table.js';
import { readIds } from '../../dist/lib/fields/selection/id-file.js';
import { extract } from '../../dist/lib/output/extract.js';
import { openSnapshot } from '../../dist/lib/snapshots/open.js';
import { needs, python, scratch } from '../support/environment.js';
import { close, seeded } from '../support/numbers.js';
import { line, writeDump } from '../support/snapshots/phantom.js';
import { assumed, cgsOf, refusal, valuesOf } from '../support/reading.js';

const folder = scratch(t);
let written = 0;
function open(content, options) {
  const path = join(folder, `table${written++}.txt`);
  writeFileSync(path, content);
  return openSnapshot(path, options);
}
const gasOf = async (content, options) => (await open(content, options)).type('gas');
const column = async (content, name) => valuesOf(await gasOf(content), name);

const KILOPARSEC = 3.0856775814913673e21;
const SUN = 1.988409870698051e33;
const ROWS = '0.5,-1.25,3,1500.5,0.75\n1.234,2,-4.5,2500,1.5\n';
const CLEAN = `x [kpc],y [kpc],z [kpc],mass [Msun],support [kpc]\n${ROWS}`;
const SPACED = ROWS.replaceAll(',', '  ');
const CONTINENTAL = CLEAN.replaceAll(',', ';').replaceAll('.', ',');
const utf16 = (text) => Buffer.from(text, 'utf16le');

const VARIANTS = {
  commas: CLEAN,
  'commas and spaces': CLEAN.replaceAll(',', ', '),
  semicolons: CLEAN.replaceAll(',', ';'),
  tabs: CLEAN.replaceAll(',', '\t'),
  'aligning tabs': CLEAN.replaceAll(',', '\t\t'),
  spaces: CLEAN.replaceAll(',', ' '),
  'decimal commas': CONTINENTAL,
  'decimal commas between spaces': CONTINENTAL.replaceAll(';', ' '),
  'decimal commas in quotes': CONTINENTAL.replace(/[^;\n]+/g, '"$&"').replaceAll(';', ','),
  'grouped thousands': CONTINENTAL.replace('1500', '1.500').replace('2500', '2.500'),
  'spaced thousands': CONTINENTAL.replace('1500', '1\u00a0500'),
  'Fortran exponents': CLEAN.replace('1500.5', '1.5005D+03').replace('0.75', '7.5d-1').replace('2500', '2.5+003'),
  'typeset minus': CLEAN.replaceAll('-', '−'),
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16': utf16(`\ufeff${CLEAN}`),
  'UTF-16, big-endian': utf16(`\ufeff${CLEAN}`).swap16(),
  'UTF-16 without a mark': utf16(CLEAN),
  'a code page': Buffer.from(`Données\n${CLEAN}`, 'latin1'),
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  CR: CLEAN.replaceAll('\n', '\r'),
  'no last line end': CLEAN.trim(),
  'trailing delimiters': CLEAN.replaceAll('\n', ',\n'),
  comments: `# made today\n% by me\n${CLEAN.replace('0.75\n', '0.75 # odd\n! more\n')}# end`,
  'a long preamble': '# a remark on x and y\n'.repeat(400) + CLEAN,
  'a commented header': `# x [kpc] y [kpc] z [kpc] mass [Msun] support [kpc]\n# -----\n${ROWS}`,
  'a title': `Run 7: x, y and z of 2 particles\n2 0.5\n\n${CLEAN}`,
  'empty rows': CLEAN.replaceAll('\n', '\n,,,,\n\n'),
  'a repeated header': CLEAN.replace('0.75\n', `0.75\n${CLEAN.split('\n')[0]}\n`),
  'upper case': CLEAN.toUpperCase(),
  'round brackets': CLEAN.replaceAll('[', '(').replaceAll(']', ')'),
  'units after the names': `x_kpc,y/kpc,z in kpc,M [$M_\\odot$],support_radius\n${ROWS}`,
  'a row of units': `PosX,PosY,PosZ,m,support\nkpc,kpc,kpc,Msun,kpc\n${ROWS}`,
  'a commented row of units': `# x y z m support\n# [kpc] [kpc] [kpc] [Msun] -\n${SPACED}`,
  'a line that names the delimiter': `sep=;\n${CONTINENTAL}`,
  "R's row names": `${CLEAN.split('\n')[0].replace(/[^,]+/g, '"$&"').replaceAll(',', ' ')}\n${SPACED.replace(/^(?=.)/gm, '"a" ')}`,
  'numbered comments': `# 1 x [kpc]\n# Column 2: y (kpc)\n# (3) z in kpc\n# 4 particle mass [Msun]\n# 5 support\n${SPACED}`,
  "SExtractor's vectors": `#   1 POS   Position in the box [kpc]\n#   4 MASS  Mass of it [solMass]\n#   5 SUPPORT\n${SPACED}`,
  'numbers before the names': `# 1 x [kpc] 2 y [kpc] 3 z [kpc] 4 mass [Msun] 5 support\n${SPACED}`,
  'a name like a comment': `name,${CLEAN.replace(/\n(?=.)/g, '\n"#1",')}`,
  'an index and names': `,name,${CLEAN.replace(/\n(?=.)/g, '\n7,"a, b",')}`,
};

t.test('a table gives the same particles however it was saved', async (t) => {
  for (const [name, content] of Object.entries(VARIANTS)) {
    const gas = await gasOf(content);
    const found = [];
    for (const each of ['position', 'mass', 'support']) found.push(...(await valuesOf(gas, each)), cgsOf(gas, each));
    const expected = [0.5, -1.25, 3, 1.234, 2, -4.5, KILOPARSEC, 1500.5, 2500, SUN, 0.75, 1.5, KILOPARSEC];
    close(t, found, expected, { relative: 1e-14 }, name);
  }
});

t.test('what is ambiguous or damaged is refused with its line and value', async (t) => {
  const cases = [
    ['x;y;z;m\n1;2;3;1,234\n', /"1,234" on line 2 .* may mean 1.234 or 1234/],
    ['x;y;z;m\n1;2;3;1.234\n', /"1.234" on line 2 .* may mean/],
    ['x y z m\n0.5 2 3 1\n1 2 3 1,234\n', /"1,234" on line 3 .* may mean/],
    ['x;y;z;m\n0,5;2;3;1\n1;2;3;2.5\n', /point on line 3 \("2.5"\) and a decimal comma on line 2 \("0,5"\)/],
    ['x,y,z,m\n1,2,3,4\n\n1,2,3\n', /Line 4 .* has 3 cells \("1,2,3"\); expected 4/],
    ['x,y,z,m\n1,2,3,4,5\n', /Line 2 .* has 5 cells.*Decimal commas/],
    ['x,y,z,m\n1,2,3,4\n1,2,3,heavy\n', /Line 3 .* "heavy" in column "m"/],
    ['x,y,z,m\n1,2,3,0x10\n', /"0x10" in column "m"/],
    ['x,y,z,m\n1,2,3,\n', /Line 2 .* an empty cell in column "m"/],
    ['m,x,y,z\n1,2,3,4\n#N/A,2,3,4\n', /Line 3 .* "#N\/A"/],
    ['x,y,z,m\n?,?,3,?\n1,2,3,4\n', /Line 2 .* neither a row of numbers/],
    ['x,y,z,m,Mass\n1,2,3,4,5\n', /"m" and "Mass" .* both stand for mass/],
    ['x [furlong],y,z\n1,2,3\n', /"x" .* has the unit "furlong"/],
    ['x,y,z,m [kpc]\n1,2,3,4\n', /expected a known unit of mass/],
    ['x,y [pc],z\n1,2,3\n', /"y" is in pc, which cannot be converted/],
    ['x,y,z,mass_code\n1,2,3,4\n', /no column of masses, unless it is "mass_code"/],
    ['x [kpc],y [kpc],z [kpc]\n', /no rows/],
    ['r,theta,phi\n1,2,3\n', /nor a header with x and y/],
    ['1 2 3 4 5 6\n', /6 columns and no header/],
    ['  1.000-2.000   3.000 1.0 2.0\n2 3 4 1 2\n', /Line 1 .* is not a row of 5 numbers/],
    ['1.0 ****** 1.0\n2 3 4 1 2\n', /Line 1 .* is not a row of 5 numbers/],
    ['0.5 1.5\n2 3 4\n', /Line 1 .* is not a row of 3 numbers/],
    ['1,2,3,0\n0.5,1.0,2.0,3.0\n', /Line 1 .* may be a particle/],
    ['# The columns are the mass and position\n1 2 3 4\n', /nor a header with x and y/],
    ['0,1,2\n3,4,5\n', /Line 1 .* may be a particle, or the numbers that pandas/],
    ['0,0.5,1.0,2.0\n1,0.7,1.0,2.0\n', /first column .* counts the rows/],
    ['id x y z\n1 0.5 1 1 1\n2 0.5 1 1 1\n', /Line 2 .* has 5 cells/],
    ['# wavelength[um] absorption scattering\n0.1 2 3\n', /Line 1 .* nor a header with x and y/],
    ['# mass, position, support\n1 2 3 4 5\n', /Line 1 .* nor a header with x and y/],
    ['# 1 mass\n# 2-4 place x\n1 2 3 4\n', /nor a header with x and y/],
    ['# x y z m\n1 2 3 4\n# m x y z\n4 1 2 3\n', /Line 3 .* names other columns/],
    ['1,2,3\nx,y,z\n4,5,6\n', /Line 1 .* above the header/],
    ['x,y,z,type\n1,2,3,0.5\n', /Line 2 .* "0.5" in column "type"/],
  ];
  for (const [content, message] of cases) await t.rejects(column(content, 'mass'), refusal(message), content);
});

t.test('prose and binary data are not taken for tables', async (t) => {
  const random = seeded(5);
  const foreign = [
    'Dear reader,\nlet x and y be two axes.\nIn 1977 we had 2 papers on this, and 3 more came later.\n',
    '3\n1\n2\n3\n',
    Buffer.from(Array.from({ length: 5000 }, () => 256 * random())),
    Buffer.alloc(5000),
  ];
  for (const content of foreign) await t.rejects(open(content), refusal(/is not a snapshot that sphmap reads/));
});

t.test('a length is read as a support or a smoothing length, and said to be', async (t) => {
  const cases = [
    ['support', 1, /^$/],
    ['h', 2, /"h" as a smoothing length/],
    ['HSML', 1, /"HSML" as the radius/],
    ['smoothing_length', 1, /as the radius/],
  ];
  for (const [name, support, note] of cases) {
    const gas = await gasOf(`x y z m ${name}\n0 0 0 1 1\n`);
    t.same(
      [await valuesOf(gas, 'support'), gas.simulation.supportRatios?.quintic],
      [[support], name === 'h' ? 3 : undefined],
    );
    t.match(assumed(gas.columns.get('support'), 'support'), note);
  }
  t.same(await column('x y z m h rho\n0 0 0 1 1 12\n', 'support'), [1], '50 particles within h make it the support');
  t.same(await column('x y z m hsml rho\n0 0 0 1 1 1.728\n', 'support'), [2], '7 do not');
});

t.test('columns keep their own units, and lengths take that of x', async (t) => {
  const gas = await gasOf(
    'x [kpc],y [pc],z,Z,m [1e10 Msun],support [pc],vx [m/s],vy,vz,rho [g cm-3],u,T,t [Myr],id,L [Lsun]\n' +
      '1,500,2,0.02,1,250,1,2,3,1e-24,9,1e4,5,9007199254740993,7\n',
  );
  close(t, await valuesOf(gas, 'position'), [1, 0.5, 2], { relative: 1e-15 });
  close(t, await valuesOf(gas, 'support'), [0.25], { relative: 1e-15 });
  t.same([await valuesOf(gas, 'id'), await valuesOf(gas, 'temperature')], [[9007199254740993n], [1e4]]);
  const sizes = ['mass', 'velocity', 'density', 'internal_energy', 'L'].map((name) => cgsOf(gas, name));
  close(t, sizes, [1e10 * SUN, 100, 1, 1e4, 3.828e33], { relative: 1e-14 });
  t.match(assumed(gas.columns.get('internal_energy'), 'internal_energy-unit'), /"u" has no unit/);
  t.same(await column('x y z u v w\n0 0 0 1 2 3\n', 'velocity'), [1, 2, 3]);
});

t.test('comoving units wait for a scale factor and h', async (t) => {
  const table = 'x [ckpc/h],y,z,m [Msun/h]\n1,2,3,4\n';
  t.match(assumed((await open(table)).simulation, 'cosmology'), /--scale-factor and --hubble/);
  const gas = await gasOf(table, { scaleFactor: 0.25, hubble: 0.5 });
  close(t, [cgsOf(gas, 'position'), cgsOf(gas, 'mass')], [KILOPARSEC / 2, 2 * SUN], { relative: 1e-14 });
});

t.test('what a table leaves out is said', async (t) => {
  const bare = await gasOf('# two particles\n1 2 3 4 5\n6 7 8 9 10\n');
  t.same(
    [await valuesOf(bare, 'mass'), await valuesOf(bare, 'h'), bare.simulation.units],
    [[4, 9], [5, 10], undefined],
  );
  t.match([assumed(bare.simulation, 'columns'), assumed(bare.simulation, 'units')], [/x y z mass h/, /--length-unit/]);
  t.match(assumed((await open('name,x,y\n#7,1,2\nb,3,4\n')).simulation, 'rows'), /Skipped line 2/);
  const flat = await gasOf('x,y\n1,2\n');
  t.same(
    [await valuesOf(flat, 'position'), await valuesOf(flat, 'mass'), flat.simulation.dimensions],
    [[1, 2, 0], [1], 2],
  );
  t.match(
    [assumed(flat.simulation, 'dimensions'), assumed(flat.columns.get('mass'), 'mass')],
    [/no column z/, /mass 1/],
  );
});

t.test('a line that only numbers the columns is no particle', async (t) => {
  const rows = ['0.6,-0.7,3.2,2.5', '0.5,-2.7,1.8,3.5'];
  for (const lines of [
    ['0,1,2,3', ...rows],
    [',0,1,2,3', ...rows.map((row, i) => `${7 * i},${row}`)],
    ['"V1","V2","V3","V4"', ...rows.map((row, i) => `"${i + 1}",${row}`)],
    ['col0,col1,col2,col3', ...rows],
  ]) {
    const gas = await gasOf(lines.join('\n'));
    t.same([await valuesOf(gas, 'x'), await valuesOf(gas, 'mass')].flat(), [0.6, 0.5, 2.5, 3.5], lines[0]);
    t.match(assumed(gas.simulation, 'columns'), /Line 1 only numbers the columns/);
  }
});

t.test('the tables of pandas and astropy serve every use', needs({ python: ['pandas', 'astropy'] }), async (t) => {
  const files = python(
    `import astropy.table, json, os, sys
os.chdir(sys.argv[1])
table = astropy.table.Table(dict(name=['a b', 'c', 'd', 'e'], id=[7, 12, 1234, 2**53 + 1], x=[.5, 1, 2, 3], y=[0., 500, 0, 0],
    z=[0., 0, 0, -1], mass=[1., 2, 3, 4], LOG_AGE=[7., 10, 7, 10], Metallicity=[.001, .001, .01, .01], Vmag=[1., 2, 3, 4]))
for name, unit in dict(x='kpc', y='pc', z='kpc', mass='1e10 solMass').items():
    table[name].unit = unit
forms = 'ecsv ipac mrt basic commented_header csv tab rdb fixed_width fixed_width_two_line rst'.split()
for form in forms:
    table.write(form, format='ascii.' + form)
options = dict(comma={}, space=dict(sep=' '), european=dict(sep=';', decimal=','), unlabelled=dict(index_label=False))
for name, given in options.items():
    table.to_pandas().to_csv(name, **given)
print(json.dumps(forms + list(options)))`,
    folder,
  );
  for (const [i, name] of files.entries()) {
    const path = join(folder, name);
    const gas = (await openSnapshot(path)).type('gas');
    const hasUnits = i < 3;
    const found = [...(await valuesOf(gas, 'position')), ...(await valuesOf(gas, 'mass'))];
    close(t, found, [0.5, 0, 0, 1, hasUnits ? 0.5 : 500, 0, 2, 0, 0, 3, 0, -1, 1, 2, 3, 4], { relative: 1e-14 }, name);
    if (hasUnits) close(t, cgsOf(gas, 'mass'), 1e10 * SUN, { relative: 1e-14 }, name);
    const ids = readIds(path);
    t.same(
      [ids.size, Math.min(...ids.slotsOf(BigInt64Array.of(7n, 12n, 1234n, 2n ** 53n + 1n))) >= 0],
      [4, true],
      name,
    );
    const { logAges, bands } = readPopulationTable(path);
    t.same([...logAges, ...bands.get('V').magnitudes], [7, 10, 1, 2, 3, 4], name);
  }
});

t.test('a cut-out of a table has each column once', async (t) => {
  const path = join(folder, 'cut.csv');
  await extract(path, await open('x [kpc],y [pc],z,vx,vy,vz,m,rho,support\n1,500,3,4,5,6,7,8,9\n'));
  const names = readFileSync(path, 'utf8')
    .split('\n')[0]
    .replace(/ \[.*?\]/g, '');
  t.equal(names, 'x,y,z,vx,vy,vz,mass,density,support,type');
});

t.test('a column of types splits the rows', async (t) => {
  for (const types of [
    ['Gas', 'dark matter', 'star', 'gas'],
    [0, 1, 4, '0.0'],
  ]) {
    const snapshot = await open(`x,y,z,m,type\n${types.map((type, i) => `0,0,0,${i + 1},${type}\n`).join('')}`);
    t.same(snapshot.types, ['gas', 'dm', 'stars']);
    t.same(await valuesOf(snapshot.type('gas', 'stars'), 'mass'), [1, 4, 3]);
  }
});

t.test('a long table reads the same in any chunks, and names a late bad line', async (t) => {
  const x = Array.from({ length: 12000 }, (_, i) => i / 7);
  const text = `x\ty\tz\tq\r\n${x.map((value, i) => `${value}\t${i}\t0\t${i === 11000 ? 'bad' : 1}\r\n`).join('')}`;
  for (const content of [text, utf16(`\ufeff${text}`).swap16(), text.replaceAll('\n', '')]) {
    const gas = await gasOf(content);
    for (const size of [997, undefined]) t.equal((await valuesOf(gas, 'x', size)).join(), x.join());
    await t.rejects(valuesOf(gas, 'q'), refusal(/Line 11002 .* "bad"/));
  }
});

t.test("SPLASH's conversion of a dump opens with its types and units", needs({ programs: ['splash'] }), async (t) => {
  const header = { udist: 1.496e13, umass: 1.9891e33, utime: 5022728.79, massoftype: [0.5], nptmass: 1, ntypes: 1 };
  const sinks = { x: [3], y: [0], z: [0], m: [2], h: [0.5] };
  writeDump(join(folder, 'disc_00001'), { particles: line(3), sinks, header, identifier: 'ST:Phantom:2025', real: 4 });
  spawnSync('splash', ['to', 'ascii', '-f', 'phantom', 'disc_00001'], { cwd: folder, input: '' });
  const snapshot = await openSnapshot(join(folder, 'disc_00001.ascii'));
  const gas = snapshot.type('gas');
  const inCgs = async (name) => (await valuesOf(gas, name)).map((value) => value * cgsOf(gas, name));
  t.same([snapshot.types, gas.count], [['gas', 'sinks'], 3]);
  // SPLASH's own au, sun and year differ from the IAU's in the fourth digit.
  close(t, await inCgs('support'), Array(3).fill(2 * header.udist), { relative: 1e-3 });
  close(t, await inCgs('mass'), Array(3).fill(0.5 * header.umass), { relative: 1e-3 });
  close(t, snapshot.simulation.seconds, 2 * header.utime, { relative: 1e-3 });
});
