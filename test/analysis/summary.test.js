// Looking into a file: its raw header, the ranges of its columns and the order of its fields.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { describeFields, openSnapshot, summarise } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { sample } from '../support/particles.js';
import { discColumns, dumpArrays } from '../support/snapshots/discs.js';
import { writeGadget } from '../support/snapshots/gadget.js';
import { writeDump } from '../support/snapshots/phantom.js';
import { onThreads } from '../support/threads.js';

const folder = scratch(t);
const at = (name) => join(folder, name);

writeFileSync(
  at('odd.csv'),
  '# a title\nx,y,z,mass,id,extra,empty\n1,2,3,1,9007199254740993,nan,nan\n-4,5,6,1,9007199254740995,7,nan\n0,0,9,1,-5,-inf,nan\n',
);

t.test('ranges leave out what is not finite, and keep every digit of an ID', async (t) => {
  const snapshot = await openSnapshot(at('odd.csv'));
  const { ranges } = (await summarise(snapshot, { stats: true })).types.gas;
  t.match(ranges.position, { min: [-4, 0, 3], max: [1, 5, 9], notFinite: 0 });
  t.same([ranges.id.min, ranges.id.max], [[-5], ['9007199254740995']]);
  t.match(ranges.extra, { min: [7], max: [7], notFinite: 2 });
  t.same(ranges.empty.min, [null]);
  const chosen = (await summarise(snapshot, { stats: true, select: 'z < 4' })).types.gas.ranges;
  t.same([chosen.id.min, chosen.position.max], [['9007199254740993'], [1, 2, 3]]);
  const { stdout } = await sphmap(folder, 'info', 'odd.csv', '--stats', '--header');
  t.match(stdout, /id +-5 +9007199254740995[^]*extra +7 +7 +2 NaN or infinite[^]*header\n {2}# a title\n/);
});

const POS = [1, 2, 3, 4, NaN, 6];
writeGadget(at('broken'), { counts: [0, 2], masses: [0, 2.5], time: 0.25, box: 10, hubble: 0.7 }, [
  ['POS', POS],
  ['VEL', POS.map((_, i) => -i)],
  ['ID', [7, 8]],
]);

t.test('a file with a NaN among its positions shows where it is, on any threads', async (t) => {
  const snapshot = await openSnapshot(at('broken'));
  const { dm } = (await summarise(snapshot, { stats: true })).types;
  t.match(dm.ranges.position, { min: [1, 2, 3], max: [4, 2, 6], notFinite: 1 });
  t.equal(dm.center, undefined);
  const { result, sent, refused } = await onThreads(() => summarise(snapshot, { stats: true, threads: 2 }));
  t.same([result.types.dm, sent > 0, refused], [dm, true, 0]);
});

t.test('the raw header ignores overrides', async (t) => {
  const header = await (await openSnapshot(at('broken'), { hubble: 0.5 })).header();
  t.match(header, { npart: [0, 2, 0, 0, 0, 0], mass: [0, 2.5], time: [0.25], BoxSize: [10], HubbleParam: [0.7] });
  writeDump(at('dump'), { particles: dumpArrays(discColumns(10, {})), header: { grainsize: [0.5, 2] } });
  const { stdout } = await sphmap(folder, 'info', 'dump', '--header', '--json');
  t.match(JSON.parse(stdout).header, { fileident: [/Phantom/], grainsize: [0.5, 2] });
});

t.test('the header and ranges of SWIFT agree with h5py', needs({ shared: true, python: ['h5py'] }), async (t) => {
  const script = `import json, sys, h5py, numpy
f = h5py.File(sys.argv[1])
header = {f'{g}/{k}': numpy.ravel(v).tolist() for g in ['Header', 'Cosmology', 'Units']
          for k, v in f[g].attrs.items() if numpy.asarray(v).dtype.kind in 'fiu'}
flat = {k: d[:].reshape(len(d), -1) for k, d in f['PartType0'].items()}
print(json.dumps([header, {k: [v.min(0).tolist(), v.max(0).tolist()] for k, v in flat.items()}]))`;
  const path = shared('data', 'runs', 'swift-cosmo', 'cosmo_0002.hdf5');
  const [header, columns] = await python(script, path);
  const summary = await summarise(await openSnapshot(path), { stats: true, header: true });
  t.same(Object.keys(header).map((name) => summary.header[name]), Object.values(header)); // prettier-ignore
  const ranges = Object.entries(summary.types.gas.ranges);
  for (const [column, ends] of Object.entries(columns)) {
    const [, { min, max }] = ranges.find(([name, { aliases }]) => name === column || aliases.includes(column));
    t.same([min, max], ends, column);
  }
});

t.test('a dusty disc lists its dust before X-rays, unlike a cosmological box', needs({ shared: true }), async (t) => {
  const disc = describeFields((await sample('runs/phantom-dustydisc-planet/disc_00004')).type('gas'));
  const places = ['dust_to_gas', 'temperature', 'v_phi', 'xray'].map((name) => disc.findIndex((f) => f.name === name));
  t.same(places.toSorted((a, b) => a - b), places); // prettier-ignore
  const box = describeFields((await sample('runs/swift-cosmo/cosmo_0002.hdf5')).type('gas'));
  t.equal(box.find(({ name }) => name === 'xray').group, 'derived');
});
