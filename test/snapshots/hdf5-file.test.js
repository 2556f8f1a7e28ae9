// The HDF5 layer itself: layouts, filters, links and damage. h5py is the independent writer and reader.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Hdf5File } from '../../dist/lib/snapshots/hdf5/storage/file.js';
import { openSnapshot } from '../../dist/lib/snapshots/open.js';
import { needs, python, ROOT, scratch } from '../support/environment.js';
import { data, gadgetTree, stored, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { seeded } from '../support/numbers.js';

const folder = scratch(t);
const H5PY = needs({ python: ['h5py'] });
const h5py = (script) => python(`import h5py, json, os, sys, numpy as np\nos.chdir(sys.argv[1])\n${script}`, folder);

async function read(name, dataset, ...rows) {
  const file = await Hdf5File.open(join(folder, name));
  try {
    return Array.from(file.dataset(dataset).read(...rows), Number);
  } finally {
    file.close();
  }
}

const refused = (t, promise, message) => t.rejects(promise, { name: 'InputError', message });

/** Opens a snapshot and reads its masses in a process of its own. */
function inOwnProcess(path) {
  const script = `
    const { openSnapshot } = await import('./dist/lib/snapshots/open.js');
    const result = {};
    try {
      for await (const chunk of (await openSnapshot(process.argv[1])).type('gas').chunks(['mass'])) result.count = chunk.count;
    } catch (error) { result.error = error.name; }
    console.log(JSON.stringify(result));`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script, path], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  return { ...JSON.parse(stdout), stderr };
}

t.test('any rows read the same, contiguous or in chunks, in the oldest format or a later one', async (t) => {
  const values = Array.from({ length: 3000 }, (_, i) => i / 7);
  const many = Object.fromEntries(values.slice(0, 70).map((value, i) => [`d${i}`, [value]]));
  const attributes = { one: 0.5, list: Int32Array.of(-1, 2), wide: BigUint64Array.of(2n ** 40n), text: 'café' };
  const random = seeded(3);
  for (const [i, [oldest, chunks]] of [[true], [false], [true, 64], [false, 64]].entries()) {
    const tree = { g: { attributes, x: vectors(values, { chunks }), many } };
    const file = await Hdf5File.open(writeHdf5(join(folder, `rows${i}.h5`), tree, { oldest }));
    const dataset = file.dataset('/g/x');
    const reads = Array.from({ length: 50 }, () => [Math.floor(900 * random()), Math.floor(100 * random())]);
    t.same(
      reads.map(([start, count]) => Array.from(dataset.read(start, count))),
      reads.map(([start, count]) => values.slice(3 * start, 3 * (start + count))),
    );
    t.throws(() => dataset.read(990, 11), /\/g\/x of rows\d.h5 has 1000 rows, but 1001/);
    t.same(
      Object.keys(attributes).map((name) => file.attributes('g').values(name)),
      [[0.5], [-1, 2], [2 ** 40], ['café']],
    );
    t.same(
      [file.list('g/many').length, file.values('g/many/d7'), file.kind('g'), file.kind('g/y/z')],
      [70, [1], 'group', undefined],
    );
    file.close();
  }
});

t.test('truncated and corrupt files are named, and nothing is printed', async (t) => {
  const random = seeded(5);
  const numbers = (count) => Array.from({ length: count }, random);
  const tree = (chunks) =>
    gadgetTree({ PartType0: { Coordinates: vectors(numbers(3000)), Masses: data(numbers(1000), { chunks }) } });
  for (const oldest of [true, false]) {
    const path = writeHdf5(join(folder, `cut-${oldest}.hdf5`), tree(), { oldest });
    const { length } = readFileSync(path);
    truncateSync(path, length - 100);
    await refused(
      t,
      openSnapshot(path),
      `cut-${oldest}.hdf5 is cut short (expected ${length} bytes, found ${length - 100})`,
    );
    truncateSync(path, 20);
    await refused(t, openSnapshot(path), `cut-${oldest}.hdf5`);
  }
  const path = writeHdf5(join(folder, 'corrupt.hdf5'), tree(1000));
  const bytes = readFileSync(path);
  writeFileSync(path, bytes.fill(0x55, bytes.length - 4000, bytes.length - 3900));
  await refused(
    t,
    stored((await openSnapshot(path)).type('gas'), 'mass'),
    /Cannot read \/PartType0\/Masses in corrupt.hdf5/,
  );
  t.same(inOwnProcess(path), { error: 'InputError', stderr: '' });

  const shrinking = writeHdf5(join(folder, 'shrinking.hdf5'), tree(), { oldest: true });
  const gas = (await openSnapshot(shrinking)).type('gas');
  truncateSync(shrinking, 20000);
  await refused(t, stored(gas, 'mass'), /shrinking.hdf5 has changed since it was opened/);
});

t.test("SWIFT's lossy floats decode as h5py's do, also behind a virtual dataset", H5PY, async (t) => {
  const expected = h5py(`
from h5py import h5t, h5p, h5s, h5d
LAYOUTS = dict(FMantissa9=(4, 8, 9), FMantissa13=(4, 8, 13), BFloat16=(4, 8, 7), HalfFloat=(4, 5, 10),
               DMantissa9=(8, 11, 9), DMantissa13=(8, 11, 13), DMantissa21=(8, 11, 21), Wide=(8, 11, 40))
rng = np.random.default_rng(1)
values = np.r_[77.75, 0, -1, 3e-6, 1e-40, 1e-310, 1e200, np.inf, np.nan, rng.normal(size=200) * 10 ** rng.uniform(-9, 9, 200)]
def create(file, name, kind, dcpl):
    return h5d.create(file.id, name.encode(), kind, h5s.create_simple(values.shape), dcpl)
def decoded(dataset):
    out = np.empty(len(values))
    dataset.read(h5s.ALL, h5s.ALL, out)
    return [repr(x).replace('inf', 'Infinity') for x in out.tolist()]
result = {}
for libver in ('earliest', 'v108'):
    with h5py.File(f'lossy-{libver}.h5', 'w', libver=(libver, 'latest')) as file:
        for name, (size, exponent, mantissa) in LAYOUTS.items():
            for order, ending in ((h5t.ORDER_LE, ''), (h5t.ORDER_BE, 'BE')):
                kind = (h5t.IEEE_F32LE if size == 4 else h5t.IEEE_F64LE).copy()
                kind.set_fields(exponent + mantissa, mantissa, exponent, 0, mantissa)
                kind.set_precision(1 + exponent + mantissa)
                kind.set_size(size)
                kind.set_ebias(2 ** (exponent - 1) - 1)
                kind.set_order(order)
                packed = h5p.create(h5p.DATASET_CREATE)
                packed.set_chunk((64,))
                packed.set_filter(5)
                packed.set_shuffle()
                packed.set_deflate(4)
                packed.set_fletcher32()
                datasets = {name + ending: create(file, name + ending, kind, packed)}
                datasets[name + ending].write(h5s.ALL, h5s.ALL, values)
                for prefix, seen_as in (('virtual', kind), ('converted', h5t.IEEE_F64LE)):
                    virtual, space = h5p.create(h5p.DATASET_CREATE), h5s.create_simple(values.shape)
                    virtual.set_virtual(space, b'.', (name + ending).encode(), space)
                    datasets[prefix + name + ending] = create(file, prefix + name + ending, seen_as, virtual)
                result[libver] = {**result.get(libver, {}), **{key: decoded(d) for key, d in datasets.items()}}
print(json.dumps(result))`);
  for (const [libver, datasets] of Object.entries(expected)) {
    for (const [name, values] of Object.entries(datasets)) {
      const reading = read(`lossy-${libver}.h5`, name);
      if (libver === 'earliest' && /DMantissa(9|13)/.test(name))
        await refused(t, reading, /DMantissa9 or DMantissa13 filter/);
      else t.strictSame(await reading, values.map(Number), `${name}, ${libver}`);
    }
  }
});

t.test('byte orders, odd types and filters read as h5py reads them', H5PY, async (t) => {
  const expected = h5py(`
from h5py import h5t
x = np.random.default_rng(2).normal(size=(100, 3)) * 50
result = {}
for name, options in dict(plain={}, packed={}, latest=dict(libver='latest', track_order=True), block=dict(userblock_size=8192)).items():
    with h5py.File(name + '.h5', 'w', **options) as file:
        for code in '<f2 >f2 <f4 >f4 >f8 i1 >i2 >u4 <i8 >i8'.split():
            file[code] = (abs(x) if 'u' in code else x).astype(code)
        narrow = h5t.STD_I64LE.copy()
        narrow.set_precision(40)
        h5py.h5d.create(file.id, b'narrow', narrow, h5py.h5s.create_simple(x.shape))
        file['narrow'].id.write(h5py.h5s.ALL, h5py.h5s.ALL, (x * 1e6).astype('i8'))
        if name != 'plain':
            file['type'] = np.dtype('>f4')
            file.create_dataset('named', data=x, dtype=file['type'])
            file.create_dataset('scaled', data=x, scaleoffset=2)
            file.create_dataset('columns', data=x.astype('>f8'), chunks=(7, 1), compression='gzip', shuffle=True, fletcher32=True)
            file.create_dataset('single', data=x, chunks=x.shape, compression='gzip')
            file['flags'] = x > 0
    with h5py.File(name + '.h5') as file:
        result[name] = {key: d[()].astype(float).ravel().tolist() for key, d in file.items() if key != 'type'}
print(json.dumps(result))`);
  for (const [name, datasets] of Object.entries(expected)) {
    for (const [key, values] of Object.entries(datasets))
      t.same(await read(`${name}.h5`, key, 10, 80), values.slice(30, 270), `${key}, ${name}`);
  }
});

t.test('what the library would read as zeros is refused', H5PY, async (t) => {
  h5py(`
for i in range(2):
    with h5py.File(f'part.{i}.h5', 'w') as file:
        file.create_dataset('x', data=np.arange(12.).reshape(4, 3) + 12 * i, chunks=(3, 3), compression='gzip')
        file['column'] = np.arange(4.) + 4 * i
for libver in ('earliest', 'latest'):
  with h5py.File(f'{libver}.h5', 'w', libver=libver) as file:
    def virtual(name, shape, *mappings):
        layout = h5py.VirtualLayout(shape, 'f8')
        for where, source in mappings: layout[where] = source
        file.create_virtual_dataset(name, layout)
    a, b = [h5py.VirtualSource(f'part.{i}.h5', 'x', (4, 3)) for i in range(2)]
    virtual('joined', (6, 3), (np.s_[4:], b[1:3]), (np.s_[:4], a))
    virtual('stacked', (4, 2), *[(np.s_[:, i], h5py.VirtualSource(f'part.{i}.h5', 'column', (4,))) for i in range(2)])
    virtual('gap', (9, 3), (np.s_[:4], a), (np.s_[5:], b))
    virtual('strided', (8, 3), (np.s_[::2], a), (np.s_[1::2], b))
    virtual('short', (5, 3), (np.s_[:], h5py.VirtualSource('part.0.h5', 'x', (5, 3))))
    virtual('absent', (4, 3), (np.s_[:], h5py.VirtualSource('part.0.h5', 'y', (4, 3))))
    file['link'] = h5py.ExternalLink('part.1.h5', '/')
    file['soft'] = h5py.SoftLink('/link/column')
    file['loop'] = h5py.SoftLink('/loop')
    file.create_dataset('unwritten', (10**12, 3), 'f4')
    file.create_dataset('no chunks', (10**9, 3), 'f4', chunks=(1000, 3))
    for i, maxshape in enumerate([(6000, 1), (None, 1), (None, None)]):
        for name, rows in (('half', 3000), ('whole', 6000)):
            file.create_dataset(f'{name}{i}', (6000, 1), 'f4', maxshape=maxshape, chunks=(2, 1))[:rows] = 1`);
  const counting = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
  const files = ['earliest.h5', 'latest.h5'];
  for (const file of files) {
    t.same(await read(file, 'joined', 2, 4), [...counting(6, 12), ...counting(15, 21)]);
    t.same(await read(file, 'stacked'), [0, 4, 1, 5, 2, 6, 3, 7]);
    t.same(await read(file, 'soft'), counting(4, 8));
    await refused(t, read(file, 'gap'), /\/gap of .* leave gaps/);
    await refused(t, read(file, 'strided'), /\/strided of .* strided/);
    await refused(t, read(file, 'short'), /\/x of part.0.h5 has the shape \(4,3\)/);
    await refused(t, read(file, 'absent'), /part.0.h5 has no dataset y/);
    await refused(t, read(file, 'loop'), /form a loop/);
    await refused(t, read(file, 'unwritten'), /never written/);
    await refused(t, read(file, 'no chunks'), /never written/);
    for (const index of [0, 1, 2]) {
      await refused(t, read(file, `half${index}`), /has only 1500 of its 3000 chunks/);
      t.same(await read(file, `whole${index}`, 5999), [1]);
    }
  }
  rmSync(join(folder, 'part.1.h5'));
  for (const name of ['joined', 'soft'])
    await refused(t, read(files[0], name), /is stored in part.1.h5, which is missing/);
});

t.test("SWIFT's virtual file is the snapshot of its parts", H5PY, async (t) => {
  h5py(`
def header(file, **more): file.create_group('Header').attrs.update(Code='SWIFT', BoxSize=[9.] * 3, Time=1., NumPart_Total=[8], **more)
layouts = dict(Coordinates=h5py.VirtualLayout((8, 3), 'f8'), Masses=h5py.VirtualLayout((8,), 'f8'))
for i in range(2):
    with h5py.File(f'run_0001.{i}.hdf5', 'w') as file:
        header(file, NumFilesPerSnapshot=2, Virtual=0)
        for name, values in dict(Coordinates=np.ones((4, 3)), Masses=np.arange(4.) + 4 * i).items():
            layouts[name][4 * i:4 * i + 4] = h5py.VirtualSource(file.create_dataset('PartType0/' + name, data=values, compression='gzip'))
with h5py.File('run_0001.hdf5', 'w') as file:
    header(file, NumFilesPerSnapshot=1, Virtual=1)
    group = file.create_group('PartType0')
    for name, layout in layouts.items(): group.create_virtual_dataset(name, layout)`);
  for (const [name, files] of [
    ['run_0001.hdf5', 3],
    ['run_0001.1.hdf5', 2],
  ]) {
    const snapshot = await openSnapshot(join(folder, name));
    t.same([await stored(snapshot.type('gas'), 'mass'), snapshot.files.length], [[0, 1, 2, 3, 4, 5, 6, 7], files]);
  }
  rmSync(join(folder, 'run_0001.1.hdf5'));
  await refused(
    t,
    openSnapshot(join(folder, 'run_0001.hdf5')),
    /Coordinates of run_0001.hdf5 is stored in run_0001.1.hdf5, which is missing/,
  );
});

t.test('counts and offsets go beyond 32 bits', H5PY, async (t) => {
  h5py(`
for name, libver in (('big', 'earliest'), ('later', 'latest')):
    with h5py.File(name + '.hdf5', 'w', libver=libver) as file:
        file.create_group('Header').attrs.update(NumPart_Total=[5], NumPart_Total_HighWord=[1])
        file.create_dataset('PartType0/Coordinates', (2**32 + 5, 3), 'f4')[-1] = [1, 2, 3]`);
  for (const name of ['big.hdf5', 'later.hdf5']) {
    t.equal((await openSnapshot(join(folder, name))).type('gas').count, 2 ** 32 + 5);
    t.same(await read(name, 'PartType0/Coordinates', 2 ** 32 + 4, 1), [1, 2, 3]);
  }
});
