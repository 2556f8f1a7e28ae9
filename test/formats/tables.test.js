import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readTable, writeTable } from '../../dist/lib/index.js';
import { needs, python, scratch } from '../support/environment.js';
import { writeHdf5 } from '../support/snapshots/hdf5.js';
import { PROVENANCE } from '../support/maps.js';

const TABLE = {
  kind: 'table',
  columns: [
    { name: 'r', unit: 'kpc', values: Float64Array.of(1 / 3, 2e300, 5e-324), description: 'Radius' },
    { name: '-[Fe/H]', unit: '', values: Float64Array.of(-1, NaN, Infinity) },
    { name: 'R', unit: '', values: ['=SUM(A1,"b")', 'ρ\n\\u0041', "'@x"] },
  ],
  scalars: { r_50: { value: 2, unit: 'kpc', error: 0.1 }, r_200c: { value: NaN, unit: 'kpc' } },
  provenance: JSON.parse(JSON.stringify(PROVENANCE)),
};

async function written(t, table = TABLE) {
  const folder = scratch(t);
  const paths = ['csv', 'h5', 'fits'].map((extension) => join(folder, `a.${extension}`));
  await writeTable(paths, table);
  return paths;
}

t.test('a CSV has one header row, every digit, and no cell that a spreadsheet would run', async (t) => {
  const [csv] = await written(t);
  const lines = [
    "r [kpc],'-[Fe/H] [1],R",
    `0.3333333333333333,-1,"'=SUM(A1,""b"")"`,
    '2e+300,NaN,"ρ\n\\u0041"',
    "5e-324,Infinity,''@x",
  ];
  t.equal(readFileSync(csv, 'utf8'), `${lines.join('\n')}\n`);
});

t.test('a table comes back as it was written, and is written the same each time', async (t) => {
  const [[csv, ...whole], again] = [await written(t), await written(t)];
  for (const path of whole) t.strictSame(await readTable(path), TABLE);
  t.strictSame(
    (await readTable(csv)).columns,
    TABLE.columns.map(({ name, unit, values }) => ({ name, unit, values })),
  );
  t.same(
    [csv, ...whole].map((path) => readFileSync(path)),
    again.map((path) => readFileSync(path)),
  );
  const empty = {
    ...TABLE,
    columns: TABLE.columns.map((column) => ({ ...column, values: column.values.slice(0, 0) })),
  };
  for (const path of (await written(t, empty)).slice(1)) t.strictSame(await readTable(path), empty);
});

t.test(
  'Python, h5py and astropy read them',
  needs({ python: ['h5py', 'astropy'], programs: ['fitsverify'] }),
  async (t) => {
    const paths = await written(t);
    const script = `
import csv, h5py, json, sys
from astropy.table import Table
rows, file, fits = list(csv.reader(open(sys.argv[1], encoding='utf8'))), h5py.File(sys.argv[2]), Table.read(sys.argv[3])
print(json.dumps([float(rows[1][0]), rows[2][2], file['r'][0], file['r'].attrs['unit'], file['R'].asstr()[0],
    file['scalars/r_50'][()], file['scalars/r_50'].attrs['error'], fits['r'][0], str(fits['r'].unit), fits.meta['SVAL1']]))`;
    t.same(python(script, ...paths), [1 / 3, 'ρ\n\\u0041', 1 / 3, 'kpc', '=SUM(A1,"b")', 2, 0.1, 1 / 3, 'kpc', 2]);
    t.match(execFileSync('fitsverify', ['-q', paths[2]], { encoding: 'utf8' }), /verification OK/);
  },
);

t.test('what is no table is refused, and leaves no file', async (t) => {
  const folder = scratch(t);
  const at = (name) => join(folder, name);
  const [r] = TABLE.columns;
  await t.rejects(writeTable([at('a.csv'), at('a.cvs')], TABLE), { name: 'UsageError', message: /\.csv/ });
  await t.rejects(writeTable(at('a.csv'), Promise.resolve(TABLE)), /awaited/);
  await t.rejects(writeTable(at('a.csv'), { ...TABLE, columns: [r, r] }), /two columns are named "r"/);
  await t.rejects(
    writeTable(at('a.csv'), { ...TABLE, columns: [r, { name: 's', unit: '', values: [] }] }),
    /"s" has 0/,
  );
  await t.rejects(writeTable([at('a.csv'), at('a.png')], { ...TABLE, columns: [r] }), /two columns of numbers/);
  t.same(readdirSync(folder), []);

  const [, hdf5, fits] = (await written(t)).map((path) => readFileSync(path));
  const flipped = Buffer.from(fits);
  flipped[flipped.length - 2880] ^= 1;
  for (const [content, message] of [
    ['', /no column of numbers/],
    ['r [kpc]\n1\nabc\n', /Row 2 .* "abc"/],
    ['r [kpc],m [g]\n1\n', /is not a CSV/],
    [flipped, /checksum/],
    [fits.subarray(0, -2880), /ends inside/],
    [hdf5.subarray(0, 1000), /bad/],
  ]) {
    writeFileSync(at('bad'), content);
    await t.rejects(readTable(at('bad')), { name: 'InputError', message });
  }
  await t.rejects(readTable(writeHdf5(at('new.h5'), { attributes: { sphmap_table_version: 2 } })), /version 2/);
});
