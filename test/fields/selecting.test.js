import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { bindSelection } from '../../dist/lib/fields/bind.js';
import { withPaths } from '../../dist/lib/fields/selection/named-files.js';
import { Particles, project, regionOf, regions } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { contextWith, maskOf, sourceOf } from '../support/fields.js';
import { close, seeded, sum } from '../support/numbers.js';
import { randomPoints, randomTree } from '../support/regions.js';

const points = randomPoints(seeded(1), 2000, -4, 4);
const placed = (values, unit) => {
  const position = { values: Array.from({ length: values.length / 3 }, (_, i) => [...values.slice(3 * i, 3 * i + 3)]) };
  return sourceOf({ position: { ...position, unit } }, { cosmology: { scaleFactor: 0.35, hubble: 0.7 } });
};
/** A stored 1 is 1 ckpc/h. */
const gas = placed(points, '0.5 kpc');
const notesOf = (text, choices) => bindSelection(gas, text, contextWith(choices)).assumptions.map(({ topic }) => topic);

function fileIn(folder, name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

t.test('a region chooses what its formula in x, y and z chooses', async (t) => {
  const twins = {
    'sphere(1 kpc)': 'x^2 + y^2 + z^2 <= (1 kpc)^2',
    'sphere(2 ckpc/h)': 'sqrt(x^2 + y^2 + z^2) <= 2',
    'sphere(2, 0, 0, 1000 pc)': '(x - 1 kpc)^2 + y^2 + z^2 <= (1 kpc)^2',
    'sphere(2, center=[1, 0, -0.5] kpc)': '(x - 1 kpc)^2 + y^2 + (z + 0.5 kpc)^2 <= (1 kpc)^2',
    'shell(1, 3) and not z > 0': '1 <= sqrt(x^2 + y^2 + z^2) <= 3 and z <= 0',
    'box(-1, 0, -2, 2, 3, 1) or cube(1)': '-1<=x<=2 and 0<=y<=3 and -2<=z<=1 or max(abs(x), abs(y), abs(z)) <= 0.5',
    'box(2, 4, 6)': 'abs(x) <= 1 and abs(y) <= 2 and abs(z) <= 3',
    'box(2, 4, 6, euler=[0, 0, 90])': 'abs(x) <= 2 and abs(y) <= 1 and abs(z) <= 3',
    'box(0, 0, 0, 3, 1, 2, angle=90 deg)': '1 <= x <= 2 and -1 <= y <= 2 and 0 <= z <= 2',
    'rotate(box(0, 0, 0, 3, 1, 2), angle=90 deg)': '-1 <= x <= 0 and 0 <= y <= 3 and 0 <= z <= 2',
    'cylinder(2, 3)': 'sqrt(x^2 + y^2) <= 2 and abs(z) <= 1.5',
    'cylinder(2, 3, normal=[-2, 0, 0])': 'sqrt(z^2 + y^2) <= 2 and abs(x) <= 1.5',
    'cylinder([0, -1, 0], (0, 3, 0), 2)': 'sqrt(x^2 + z^2) <= 2 and -1 <= y <= 3',
    'ellipsoid(3, q=0.5, s=0.25)': 'sqrt(x^2 + 4*y^2 + 16*z^2) <= 3',
    'ellipsoid(1.5, q=0.5, s=0.25, constant_volume=true)': 'sqrt(x^2 + 4*y^2 + 16*z^2) <= 3',
    'ellipsoid(3, 1.5, 1, axis=[1, 0, 0], angle=90 deg)': 'sqrt(x^2 + 9*y^2 + 4*z^2) <= 3',
    'homoeoid(2, 3, q=0.5)': '2 <= sqrt(x^2 + 4*y^2 + 4*z^2) <= 3',
    'ellipse(3, 1, angle=45 deg)': 'sqrt((x + y)^2/2 + 9*(x - y)^2/2) <= 3',
    'annulus(1, 2)': '1 <= sqrt(x^2 + y^2) <= 2',
    'rectangle(0, 1, 2, 3)': '0 <= x <= 2 and 1 <= y <= 3',
    'extrude(polygon([0, 0], [3, 0], [0, 3]), -1, 2)': 'x >= 0 and y >= 0 and x + y <= 3 and -1 <= z <= 2',
    'translate(square(2) and not circle(1), 1 kpc, 0)': '1 <= x <= 3 and abs(y) <= 1 and sqrt((x - 1 kpc)^2 + y^2) > 1',
  };
  for (const choices of [{}, { center: [3.5, -3, 1], centerGiven: true, periods: [8, 8, 8] }]) {
    for (const [text, formula] of Object.entries(twins)) {
      const expected = maskOf(gas, formula, choices);
      t.ok(sum(expected) > 5 && String(maskOf(gas, text, choices)) === String(expected), text);
    }
  }
});

t.test('a region wraps, and is said to lie where its writer may not expect it', async (t) => {
  const corner = placed([7.5, 7.5, 0.5, 4, 4, 4], 'kpc');
  t.same(maskOf(corner, 'sphere(1)', { center: [4, 4, 4], periods: [8, 8, 8] }), [1, 0]);
  t.same(maskOf(corner, 'sphere(1)'), [0, 0]);
  const centred = { center: [1, 1, 1], centerGiven: true };
  t.same([notesOf('sphere(1 kpc)'), notesOf('sphere(1 kpc)', centred)], [['region-origin'], []]);
  t.same(
    [notesOf('sphere(1, 1, 1, 1)'), notesOf('cube([1, 1, 1, 1] kpc)', centred)],
    [['region-unit'], ['region-origin']],
  );
});

t.test('any region survives the way through its text', async (t) => {
  const random = seeded(2);
  for (let trial = 0; trial < 15; trial++) {
    const region = randomTree(random, 1).subtract(regions.circle([0, 0], 0.5).rotate(regions.planeRotation(9)));
    t.same(regionOf(regions.expressionOf(region), gas).mask(points), region.mask(points));
  }
  t.match(regionOf('sphere(1 kpc)', gas, { center: [1, 2, 3] }), { center: [1, 2, 3] });
  close(t, regionOf('sphere(1 kpc)', gas).radius, 2, { relative: 1e-14 });
  t.throws(() => regionOf('sphere(1) and x > 0', gas), /Expected a region.*\n.*\n {16}\^{5}$/);
});

t.test('a faulty expression is shown with a mark at the fault', async (t) => {
  // The part between ‹ and › must be marked.
  const faults = {
    'x > 0 and ‹sphere(-1)›': /radius must be .* not negative/,
    '‹sphere(1, 2)›': /sphere takes \(radius\) or \(x, y, z, radius\); got 2/,
    '‹spere›(1)': /Did you mean "?sphere/,
    'sphere(‹5 K›)': /Expected a length/,
    'sphere(‹x›, 0, 0, 1)': /differs between particles/,
    'box(‹1›, 2, 3 kpc)': /unlike its neighbours/,
    'sphere(1, ‹centre›=[0, 0, 0])': /Did you mean "?center/,
    'sphere(‹r›=1)': /no argument "r"/,
    'cube(1, angle=‹30›)': /such as 30 deg/,
    'cube(1, euler=‹[1, 2]›)': /takes 3 numbers/,
    'cube(1, euler=[1, 2, 3], ‹normal›=[1, 0, 0])': /Give only one/,
    'cube(1, ‹matrix=[2,0,0, 0,1,0, 0,0,1]›)': /not a rotation/,
    'cube(1, ‹normal=[0, 0, 0]›)': /no direction/,
    '‹ellipsoid(3, 2, 1, q=0.5)›': /got both/,
    '‹polygon(0,0, 2,2, 2,0, 0,2)›': /crosses or touches itself/,
    '‹rotate(cube(1), 30)›': /Write rotate/,
    'mesh(‹halo.ply›)': /in quotes/,
    'sphere([1, 2, 3‹)›': /Expected "\]"/,
    'x in ‹i›ds.txt': /file in quotes/,
    '‹x› in [1]': /column of whole numbers/,
    'x/y in [1, ‹1e17›]': /all its digits/,
    'x > ‹[1, 2]›': /A list belongs/,
  };
  for (const [marked, message] of Object.entries(faults)) {
    const [before, fault, after] = marked.split(/[‹›]/);
    const ending = `\n  ${before}${fault}${after}\n  ${' '.repeat(before.length)}${'^'.repeat(fault.length)}`;
    const error = t.throws(() => maskOf(gas, before + fault + after), { name: 'UsageError', message });
    t.equal(error.message.slice(-ending.length), ending);
  }
  t.throws(() => maskOf(gas, `${'region('.repeat(70)}cube(1)${')'.repeat(70)}`), /at most 64 deep/);
  t.throws(() => maskOf(gas, `sphere(${'['.repeat(900)}`), /at most 64 deep/);
});

const BIG = 2n ** 53n;
const labelled = sourceOf({ id: BigUint64Array.of(7n, 1234n, BIG, BIG + 1n, 2n ** 64n - 1n) });

t.test('IDs are exact to 64 bits, in any type of column', async (t) => {
  t.same(maskOf(labelled, 'id == 9007199254740993'), [0, 0, 0, 1, 0]);
  t.same(maskOf(labelled, 'id in [7, 9007199254740993, -1]'), [1, 0, 0, 1, 0]);
  t.same(maskOf(labelled, 'id not in (18446744073709551615, 7) and not ids(1234)'), [0, 0, 1, 1, 0]);
  for (const id of [BigInt64Array.of(-1n, 5n, 1n), Int32Array.of(-1, 5, 1), Float64Array.of(-1, 5, 5.5)]) {
    t.same(maskOf(sourceOf({ id }), 'id in [-1, 5, 4294967297]'), [1, 1, 0]);
    t.same(maskOf(sourceOf({ id }), 'id in [18446744073709551615, 4294967295]'), [0, 0, 0]);
  }
});

t.test('files of IDs are read as people save them', async (t) => {
  const folder = scratch(t);
  const lines = '1234\r\n9007199254740993\r\n';
  const files = [
    `\ufeff${lines}`,
    Buffer.from(`\ufeff${lines}`, 'utf16le'),
    Buffer.from(lines, 'utf16le').swap16(),
    '# two halo IDs\n1234 9007199254740993 # the second\n\n',
    '1234, 99,\n9007199254740993, 98,\n',
    '[1234 99\n 9007199254740993 98]',
    '["1234", "9007199254740993"]',
    '1, 2, 1234\n9007199254740993, 1234\n',
    'Halo IDs\n1234.0\n9007199254740993',
    '1.234000000000000000e+03\r9007199254740993',
    ',x,ParticleIDs\n7,0.5,"1,234"\n8,1e3,9007199254740993\n',
    'Mass [kg];Particle ID\n7;1234\n0,5;9007199254740993\n;\n',
    'Members of halo 7\nfrom the run of 2024\n\n1234\n9007199254740993\n',
    'sep=;\nid;x\n1234;7\n9007199254740993;7\n',
    ',0\n0,1234\n1,9007199254740993\n',
    '"x"\n"7" 1234\n"8" 9007199254740993\n',
    '# id  group\n1234 7\n9007199254740993 7\n',
  ];
  for (const [i, content] of files.entries()) {
    t.same(
      maskOf(labelled, `id in "${fileIn(folder, `${i}.txt`, content)}"`),
      [0, 1, 0, 1, 0],
      JSON.stringify(`${content}`),
    );
  }
  t.same(maskOf(labelled, `ids('${fileIn(folder, '0.txt', '7')}')`), [1, 0, 0, 0, 0], 'a changed file is read again');
});

t.test('a file that has lost digits, or could be read in two ways, is refused', async (t) => {
  const folder = scratch(t);
  const refused = [
    ['id\n7\n1.2E+17\n', /Line 3 of ids.csv has "1.2E\+17": this ID was rounded/],
    ['id;x\n1,23457E+11;5\n', /rounded/],
    ['1,23457E+11\n', /rounded/],
    ['9.007199254740992000e+15', /rounded/],
    ['123456789012345000\n123456789012346000\n', /a spreadsheet has rounded them/],
    ['1,7\n2,1234\n', /could be a table/],
    [',0\n5,7\n9,12\n', /could be a table/],
    ['ids = [1, 2,\n3]\n', /has "ids" where an ID should be/],
    ['NA\n3\n', /has "NA" where an ID should be/],
    ['7\n1,234\n', /marks between their thousands/],
    ['x,y\n1,2\n', /none of them "id"/],
    ['id,x\n1,2\n3\n', /Line 3 .* has 1 cells .*; expected 2/],
    ['7\n1.5\n', /not plainly a whole number/],
    ['[1 2 ... 9]', /has "..." where an ID should be/],
    ['18446744073709551616', /does not fit in 64 bits/],
    ['# nothing\n', /lists no IDs/],
    ['', /lists no IDs/],
    [Buffer.from('PK\x03\x04\0\0 a workbook'), /neither text nor/],
  ];
  for (const [content, message] of refused) {
    t.throws(() => maskOf(labelled, `ids("${fileIn(folder, 'ids.csv', content)}")`), { name: 'InputError', message });
  }
  t.throws(() => maskOf(labelled, `ids("${folder}/none.txt")`), /no such file/);
  t.throws(() => maskOf(labelled, `ids("${folder}")`), /not a plain file/);
  t.throws(() => maskOf(gas, 'ids(1)'), /needs id, which is not stored/);
});

t.test('the files of NumPy and pandas are read', needs({ python: ['numpy', 'pandas'] }), async (t) => {
  const folder = scratch(t);
  python(
    `import numpy as np, pandas as pd, os, sys
os.chdir(sys.argv[1]); ids = np.array([1234, 2**53 + 1])
np.save('a.npy', ids); np.save('b.npy', ids.astype('>u8')[:, None]); np.savetxt('c.txt', ids, fmt='%d', header='id')
pd.DataFrame({'m': [7., 7.], 'id': ids}).to_csv('d.csv')
np.save('float.npy', ids * 1.); np.savetxt('float.txt', ids); np.save('mask.npy', ids > 0); np.save('table.npy', [ids, ids])
open('cut.npy', 'wb').write(open('a.npy', 'rb').read()[:-3])`,
    folder,
  );
  const read = (name) => maskOf(labelled, `id in '${join(folder, name)}'`);
  for (const name of ['a.npy', 'b.npy', 'c.txt', 'd.csv']) t.same(read(name), [0, 1, 0, 1, 0], name);
  const refused = { 'float.npy': /exact/, 'float.txt': /rounded/, 'mask.npy': /mask/, 'table.npy': /2 × 2/ };
  for (const [name, message] of Object.entries({ ...refused, 'cut.npy': /ends inside/ }))
    t.throws(() => read(name), message);
});

t.test('a closed mesh selects, and an open one is refused', async (t) => {
  const folder = scratch(t);
  const corners = 'v 0 0 0\nv 2 0 0\nv 0 2 0\nv 0 0 2\nf 1 3 2\nf 1 2 4\nf 1 4 3\n';
  const path = fileIn(folder, 'tip.obj', `${corners}f 2 3 4\n`);
  const choices = { center: [3, 3, 3], centerGiven: true, periods: [8, 8, 8] };
  for (const [text, reach] of [
    [`mesh("${path}")`, '2'],
    [`mesh("${path}", unit="kpc")`, '2 kpc'],
  ]) {
    const formula = `min(x, y, z) >= 0 and x + y + z <= ${reach}`;
    t.same(maskOf(gas, text, choices), maskOf(gas, formula, choices));
  }
  t.throws(() => maskOf(gas, `mesh("${fileIn(folder, 'open.obj', corners)}")`), /open.obj: The mesh is not closed/);
});

t.test('the files of an expression can be renamed', async (t) => {
  const text = `id not in "a−1.txt" and "flow rate" > 0 or rotate(mesh('d/b.ply'), angle=1 deg) and ids("a−1.txt")`;
  t.equal(
    withPaths(text, (path) => `it's/${path}`),
    `id not in "it's/a−1.txt" and "flow rate" > 0 or rotate(mesh("it's/d/b.ply"), angle=1 deg) and ids("it's/a−1.txt")`,
  );
  t.equal(
    withPaths('Gas "flow" [', () => 'other'),
    'Gas "flow" [',
  );
});

t.test('a map of a selection streams, counts the IDs that it found, and says when it is empty', async (t) => {
  const count = 50_000;
  const position = randomPoints(seeded(3), count, -1, 1);
  const id = BigUint64Array.from({ length: count }, (_, i) => (BigInt(i) << 32n) + 2n ** 60n + 1n);
  const [mass, support] = [1, 0.01].map((value) => new Float64Array(count).fill(value));
  const particles = Particles.from({ position, mass, support, id });
  const path = fileIn(scratch(t), 'even.txt', [...id.filter((_, i) => i % 2 === 0), 5].join('\n'));
  const frame = { center: [0, 0, 0], width: 4, pixels: 4, threads: 1 };
  const map = await project(particles, { ...frame, select: `ids("${path}") and sphere(0.9)`, chunkSize: 999 });
  const chosen = id.filter((_, i) => i % 2 === 0 && Math.hypot(...position.subarray(3 * i, 3 * i + 3)) <= 0.9);
  close(t, sum(map.values), chosen.length, { relative: 1e-9 });
  t.match(map.provenance.assumptions.at(-1).message, 'Found 25000 of the 25001 IDs of even.txt');
  const headed = await project(particles, { ...frame, select: `ids("${fileIn(scratch(t), 'a.csv', `0\n${id[0]}`)}")` });
  t.match(headed.provenance.assumptions.at(-1).message, /Took the 0 on line 1 as an ID.*header=False/);
  const warnings = [];
  await project(particles, { ...frame, select: 'sphere(5, 5, 5, 1)', onWarning: (text) => warnings.push(text) });
  t.match(warnings, [/empty.* no particle with "sphere\(5, 5, 5, 1\)"/]);
});

t.test('info counts what h5py and NumPy count', needs({ shared: true, python: ['h5py'] }), async (t) => {
  const path = shared('data', 'runs', 'gadget4-cosmo', 'fmt3_001.hdf5');
  const expected = python(
    `import h5py, json, numpy as np, sys
f = h5py.File(sys.argv[1]); side = f['Header'].attrs['BoxSize']
offsets = [(f[f'PartType{k}/Coordinates'][:].astype(float) - [1, 13, 0] + side / 2) % side - side / 2 for k in (0, 1)]
print(json.dumps([int((np.linalg.norm(d, axis=1) <= 4).sum()) for d in offsets]))`,
    path,
  );
  const info = (select) => sphmap('.', 'info', path, '--json', '--center', '1,13,0', '--select', select);
  const [ball, none] = await Promise.all([info('sphere(4 cMpc/h)'), info('temperature > 1e20 K')]);
  t.match(JSON.parse(ball.stdout).types, { gas: { count: expected[0], total: 4096 }, dm: { count: expected[1] } });
  t.same(Object.keys(JSON.parse(none.stdout).types), ['gas']);
  t.match(none, { code: 0, stderr: /The selection is empty[^]*dm is left out/ });
});
