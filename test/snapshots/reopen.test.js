// A thread opens a snapshot again from the findings of the first opening, and reads its parts with no help.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import t from 'tap';
import { formatOf, probeFile } from '../../dist/lib/snapshots/probe.js';
import { needs, python, scratch } from '../support/environment.js';
import { line, writeDump } from '../support/snapshots/phantom.js';

const folder = scratch(t);
const H5PY = needs({ python: ['h5py'] });

async function open(name, findings = new Map()) {
  const probe = probeFile(join(folder, name));
  return { findings, gas: (await formatOf(probe).read(probe, { findings })).types.get('gas') };
}

const READER = `
const { parentPort, workerData: { module, path, findings, columns, parts } } = require('node:worker_threads');
import(module).then(async ({ formatOf, probeFile }) => {
  const probe = probeFile(path);
  const gas = (await formatOf(probe).read(probe, { findings })).types.get('gas');
  const read = (part, name) => Array.from(part.open().read(name, 0, part.rows));
  parentPort.postMessage(columns.map((name) => parts.flatMap((i) => read(gas.parts[i], name))));
});`;

async function readOnThread(name, findings, columns, parts) {
  const module = new URL('../../dist/lib/snapshots/probe.js', import.meta.url).href;
  const workerData = { module, path: join(folder, name), findings, columns, parts };
  return (await once(new Worker(READER, { eval: true, execArgv: [], workerData }), 'message'))[0];
}

const numbers = (first, end) => Array.from({ length: end - first }, (_, i) => first + i);

t.test('packed and virtual datasets are read from only the files that hold the rows', H5PY, async (t) => {
  python(
    `
import h5py, os, sys, numpy as np
os.chdir(sys.argv[1])
filters = dict(Gzip=dict(compression='gzip', shuffle=True), Lzf=dict(compression='lzf'), Scaled=dict(scaleoffset=1))
def header(file, count):
    file.create_group('Header').attrs.update(Time=0., BoxSize=0., NumFilesPerSnapshot=count, MassTable=[1.] * 6)
for i in range(3):
    with h5py.File(f'set.{i}.hdf5', 'w') as file:
        header(file, 3)
        file.create_dataset('PartType0/Coordinates', data=np.ones((50, 3)), chunks=(16 + i, 3), compression='gzip')
        for name, options in filters.items():
            file.create_dataset('PartType0/' + name, data=np.arange(50.) + 50 * i, chunks=(16,), **options)
with h5py.File('virtual.hdf5', 'w') as file:
    header(file, 1)
    for name, more in dict(Coordinates=(3,), Gzip=(), Lzf=(), Scaled=()).items():
        layout = h5py.VirtualLayout((150, *more), 'f8')
        for i in range(3):
            layout[50 * i:50 * i + 50] = h5py.VirtualSource(f'set.{i}.hdf5', 'PartType0/' + name, (50, *more))
        file.create_virtual_dataset('PartType0/' + name, layout)`,
    folder,
  );
  const names = ['set.0.hdf5', 'virtual.hdf5'];
  const opened = [await open(names[0]), await open(names[1])];
  writeFileSync(join(folder, 'set.1.hdf5'), 'no longer HDF5');
  const expected = [...numbers(0, 50), ...numbers(100, 150)];
  for (const [i, { gas, findings }] of opened.entries()) {
    const blocks = gas.parts.map(({ rows, rowsPerBlock }) => `${rows} in ${rowsPerBlock}`);
    t.same(blocks, ['50 in 16', '50 in 17', '50 in 18'], 'parts follow the chunks of each file');
    const columns = await readOnThread(names[i], findings, ['Gzip', 'Lzf', 'Scaled'], [0, 2]);
    t.same(columns, [expected, expected, expected], names[i]);
  }
});

t.test("a dump's live particles are counted only once", async (t) => {
  const write = (h) => writeDump(join(folder, 'dump'), { particles: line(4, { h }) });
  write([1, 1, 0, 1]);
  const { gas, findings } = await open('dump');
  write([1, 1, 1, 1]);
  t.equal(gas.count, 3);
  t.equal((await open('dump', structuredClone(findings))).gas.count, 3);
  t.equal((await open('dump')).gas.count, 4);
});
