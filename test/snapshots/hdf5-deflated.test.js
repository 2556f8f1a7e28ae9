// Datasets that are unpacked without the HDF5 library. h5py is the independent writer and reader.
import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import t from 'tap';
import { Hdf5File } from '../../dist/lib/snapshots/hdf5/storage/file.js';
import { LibraryHandle } from '../../dist/lib/snapshots/hdf5/storage/library-handle.js';
import { openSnapshot } from '../../dist/lib/snapshots/open.js';
import { needs, python, scratch } from '../support/environment.js';
import { data, gadgetTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { refusal, valuesOf } from '../support/reading.js';

const folder = scratch(t);
const H5PY = needs({ python: ['h5py'] });
const h5py = (script) => python(`import h5py, json, os, sys, numpy as np\nos.chdir(sys.argv[1])\n${script}`, folder);

let byLibrary = 0;
const { rows } = LibraryHandle.prototype;
LibraryHandle.prototype.rows = function (...given) {
  byLibrary++;
  return rows.apply(this, given);
};

/** Reads a dataset in uneven pieces, every other one prepared. Says whether the library had to help. */
async function readInPieces(name, path) {
  const [file, before] = [await Hdf5File.open(join(folder, name)), byLibrary];
  try {
    const dataset = file.dataset(path);
    const cuts = [0, 0.001, 0.3, 0.31, 0.9, 1].map((share) => Math.ceil(share * dataset.rows));
    let values = [];
    for (let i = 1; i < cuts.length; i++) {
      const piece = [cuts[i - 1], cuts[i] - cuts[i - 1]];
      if (i % 2 === 0) await dataset.prepare(...piece);
      values = values.concat(Array.from(dataset.read(...piece), Number));
    }
    return { values, helped: byLibrary > before };
  } finally {
    file.close();
  }
}

const firstDifference = (a, b) => (a.length === b.length ? a.findIndex((value, i) => value !== b[i]) : 'length');

t.test('every order of filters, type, shape of chunk and kind of index reads as h5py reads it', H5PY, async (t) => {
  const expected = h5py(`
x = np.random.default_rng(4).uniform(1, 120, size=(9000, 3))
x[:4000] = x[:4000].round() # LZF shrinks these rows, and leaves chunks of the others as they are.
endless = h5py.h5s.UNLIMITED
def add(file, name, values, chunks, order='SDF', maxshape=None):
    plan = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    plan.set_chunk(chunks)
    for step in order:
        dict(S=plan.set_shuffle, D=lambda: plan.set_deflate(4), F=plan.set_fletcher32,
             L=lambda: plan.set_filter(h5py.h5z.FILTER_LZF, h5py.h5z.FLAG_OPTIONAL))[step]()
    space = h5py.h5s.create_simple(values.shape, maxshape)
    h5py.Dataset(h5py.h5d.create(file.id, name.encode(), h5py.h5t.py_create(values.dtype), space, plan))[...] = values
result = {}
for name, options in dict(old={}, new=dict(libver='latest', userblock_size=512)).items():
    with h5py.File(name + '.h5', 'w', **options) as file:
        for order in 'D SD DF SDF FD FSD SF L SL LF SLF FL FSL'.split():
            for code in ('f4', 'f8', 'u2'):
                add(file, f'{order} {code}', x.astype(code), (4000, 3), order)
        for code in ('f2', 'i1', 'i4', 'u8'):
            add(file, code, x[:, 0].astype(code), (4200,))
        for chunks in ((5000, 1), (5000, 2), (9000, 3), (7, 2)):
            add(file, f'shuffled {chunks}', x, chunks)
            add(file, f'in order {chunks}', x.astype('f4'), chunks, 'D')
        add(file, 'skipped', x, (4500, 3), 'D')
        file['skipped'].id.write_direct_chunk((4500, 0), (2 * x[4500:]).tobytes(), 1)
        add(file, 'library: shuffled last', x, (4000, 3), 'DS')
        for order in ('SDF', 'SLF'):
            add(file, f'big-endian {order}', x.astype('>f4'), (4000, 3), order)
            add(file, f'one chunk {order}', x, (9000, 3), order)
            add(file, f'three axes {order}', x.reshape(900, 6, 5), (100, 4, 3), order)
            add(file, f'room to grow {order}', x, (4000, 2), order, (20000, 6))
            add(file, f'endless {order}', x, (11, 2), order, (endless, 5))
            add(file, f'endless rows {order}', x, (110, 2), order, (9500, endless))
            add(file, f'endless both ways {order}', x, (2, 2), order, (endless, endless))
    with h5py.File(name + '.h5') as file:
        result[name] = {key: d[()].astype(float).ravel().tolist() for key, d in file.items()}
print(json.dumps(result))`);
  for (const [name, datasets] of Object.entries(expected)) {
    for (const [key, values] of Object.entries(datasets)) {
      const found = await readInPieces(`${name}.h5`, key);
      t.equal(firstDifference(found.values, values), -1, `${key}, ${name}`);
      t.equal(found.helped, key.startsWith('library'), `who unpacks ${key}, ${name}`);
    }
  }
});

t.test('a damaged chunk is refused, also where a thread met it first', H5PY, async (t) => {
  const offset = h5py(`
with h5py.File('damaged.h5', 'w') as file:
    x = file.create_dataset('x', data=np.random.default_rng(5).random(20000), chunks=(5000,), shuffle=True, compression='gzip')
    file.flush()
    print(x.id.get_chunk_info(2).byte_offset)`);
  const bytes = readFileSync(join(folder, 'damaged.h5'));
  bytes[offset + 1000] ^= 1;
  writeFileSync(join(folder, 'damaged.h5'), bytes);
  await t.rejects(readInPieces('damaged.h5', 'x'), { name: 'InputError', message: /Cannot read \/x in damaged.h5/ });
});

t.test('LZF is read in text and through virtual datasets; damage and other filters are named', H5PY, async (t) => {
  const offsets = h5py(`
x = np.arange(3000.).reshape(1000, 3)
with h5py.File('lzf.h5', 'w') as file:
    file.create_dataset('x', data=x, compression='lzf', shuffle=True)
    file.create_dataset('single', data=x[:, 0].astype('f4'), compression='lzf')
    file.create_dataset('names', data=np.array([b'Hydrogen', b'Iron'] * 20), compression='lzf', shuffle=True)
    file.create_dataset('scaled', data=np.arange(1000), compression='lzf', scaleoffset=0)
    file.create_dataset('zstd', (9,), 'f8', compression=32015, allow_unknown_filter=True).id.write_direct_chunk((0,), b'?')
    file.create_dataset('summed', data=x, chunks=x.shape, compression='lzf', fletcher32=True)
    file.flush()
    print(json.dumps([file[name].id.get_chunk_info(0).byte_offset for name in ('x', 'summed')]))
layout = h5py.VirtualLayout((1000, 3), 'f8')
layout[:, :2] = h5py.VirtualSource('lzf.h5', 'x', x.shape)[:, 1:]
layout[:, 2] = h5py.VirtualSource('lzf.h5', 'single', (1000,))
with h5py.File('virtual.h5', 'w') as file:
    file.create_virtual_dataset('x', layout)`);
  const rotated = Array.from({ length: 3000 }, (_, i) => i - (i % 3) + ((i + 1) % 3));
  t.equal(firstDifference((await readInPieces('virtual.h5', 'x')).values, rotated), -1);
  const file = await Hdf5File.open(join(folder, 'lzf.h5'));
  t.same(file.values('names'), Array(20).fill(['Hydrogen', 'Iron']).flat());
  file.close();
  await t.rejects(readInPieces('lzf.h5', 'scaled'), /scaleoffset, lzf; sphmap reads LZF only with/);
  await t.rejects(readInPieces('lzf.h5', 'zstd'), /the filter "zstd"/);

  const bytes = readFileSync(join(folder, 'lzf.h5'));
  bytes[offsets[0]] = 0xff;
  bytes[offsets[1] + 1] ^= 1;
  writeFileSync(join(folder, 'lzf.h5'), bytes);
  await t.rejects(readInPieces('lzf.h5', 'x'), { name: 'InputError', message: /\/x in lzf.h5: a chunk does not/ });
  await t.rejects(readInPieces('lzf.h5', 'summed'), { name: 'InputError', message: /Fletcher-32/ });
});

t.test('data in other files are found from any folder, are listed, and must be whole', H5PY, async (t) => {
  h5py(`
os.mkdir('run'); os.chdir('run')
for i in range(2):
    with h5py.File(f'density{i}.h5', 'w') as file:
        file['rho'] = [5., 6., 7.]
    with h5py.File(f'snap.{i}.hdf5', 'w', libver=('earliest', 'latest')[i]) as file:
        file.create_group('Header').attrs.update(Time=0., BoxSize=0., NumFilesPerSnapshot=2, NumPart_Total=[6])
        file['PartType0/Coordinates'] = np.ones((3, 3))
        file['PartType0/Density'] = h5py.ExternalLink(f'density{i}.h5', 'rho')
        raw = [(f'a{i}.raw', 16, 12), (f'b{i}.raw', 0, h5py.h5f.UNLIMITED)]
        file.create_dataset('PartType0/Masses', data=(np.arange(1., 4) + 3 * i).astype('>f8'), external=raw)
print(0)`);
  const run = join(folder, 'run');
  const snapshot = await openSnapshot(join(run, 'snap.0.hdf5'));
  t.same(await valuesOf(snapshot.type('gas'), 'mass', 2), [1, 2, 3, 4, 5, 6]);
  t.same(await valuesOf(snapshot.type('gas'), 'density'), [5, 6, 7, 5, 6, 7]);
  t.same(snapshot.files.map((path) => basename(path)).sort(), readdirSync(run).sort());
  const masses = async () => valuesOf((await openSnapshot(join(run, 'snap.0.hdf5'))).type('gas'), 'mass');
  truncateSync(join(run, 'b1.raw'), 11);
  await t.rejects(masses(), refusal(/b1.raw ends inside dataset .*Masses of snap.1.hdf5/));
  rmSync(join(run, 'b1.raw'));
  await t.rejects(masses(), refusal(/is stored in b1.raw, which is missing/));
});

t.test('a pass gives the same particles for any size of chunk, and may be left early', async (t) => {
  const count = 30_000;
  const masses = Float64Array.from({ length: count }, (_, i) => i + 1);
  const gas = {
    Coordinates: vectors(
      Float32Array.from({ length: 3 * count }, (_, i) => i),
      { chunks: 7000 },
    ),
    Masses: data(masses, { chunks: 4100 }),
    ...{ Velocities: undefined, Density: undefined, SmoothingLength: undefined, InternalEnergy: undefined },
  };
  const source = (await openSnapshot(writeHdf5(join(folder, 'snap.hdf5'), gadgetTree({ gas })))).type('gas');
  for (const size of [1000, 7000, 16_000, count]) {
    let seen = 0;
    for await (const { start, columns } of source.chunks(['position', 'mass'], { size })) {
      const right = (mass, i) => mass === start + i + 1 && columns.position[3 * i + 2] === 3 * (start + i) + 2;
      seen += columns.mass.filter(right).length;
    }
    t.equal(seen, count, `chunks of ${size}`);
  }
  for await (const { columns } of source.chunks(['mass'], { size: 7000 })) {
    t.equal(columns.mass[0], 1);
    break;
  }
});
