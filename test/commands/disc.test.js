import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import {
  analyseDisc,
  columnOf,
  discTable,
  openSnapshot,
  readDisc,
  readRecipe,
  readTable,
  runRecipe,
  verify,
  writeDisc,
} from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { DISC_MASS, discColumns, dumpArrays, sinkArrays } from '../support/snapshots/discs.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { close } from '../support/numbers.js';
import { writeDump } from '../support/snapshots/phantom.js';

const ARRAYS = dumpArrays(discColumns(1500, { tilt: () => 0.1 }));

function dump(folder, name, time, particles = ARRAYS) {
  const sinks = sinkArrays([[1], [1e-3, 50, 0, 0, 0, Math.sqrt(1.001 / 50)]]);
  return writeDump(join(folder, name), {
    particles,
    sinks,
    header: { time, nptmass: 2, massoftype: [DISC_MASS / 1500] },
  });
}

t.test('a disc is read back whole, and a file that is not one is refused', async (t) => {
  const folder = scratch(t);
  const [path, again, table] = ['a.h5', 'b.h5', 'a.csv'].map((name) => join(folder, name));
  const options = {
    bins: [6, 8, 5],
    edgeOnMaps: true,
    azimuths: 4,
    quantity: ['v_R/v_phi', 'v_R*v_phi'],
    midplane: 'height',
  };
  const disc = await analyseDisc(await openSnapshot(dump(folder, 'disc_1', 1)), options);
  await writeDisc([path, table], disc);
  const read = await readDisc(path);
  t.strictSame(read, disc);
  t.same(Object.keys(read.species.gas.maps).slice(3), [
    'midplane_height',
    'column_v_R_v_phi',
    'column_v_R_v_phi_2',
    'midplane_height_2',
  ]);
  await writeDisc(again, read);
  t.ok(readFileSync(again).equals(readFileSync(path)), 'and written again to the byte');
  t.same(columnOf(await readTable(table), 'gas_tilt'), disc.species.gas.profiles.tilt.values);

  const picture = join(folder, 'a.svg');
  const drawn = async (limits) => {
    await writeDisc(picture, disc, { panels: 'gas/sigma', limits });
    return readFileSync(picture, 'utf8');
  };
  t.ok((await drawn([1e-12, 1])) !== (await drawn([1e-10, 1])), "the user's limits count");

  writeFileSync(again, readFileSync(path).subarray(0, 20_000));
  await t.rejects(readDisc(again), { name: 'InputError' });
  await t.rejects(readDisc(table), { name: 'InputError' });
  await t.rejects(writeDisc(again, { ...disc, axes: { ...disc.axes, radius: disc.axes.azimuth } }), /axis "radius"/);
  await t.rejects(writeDisc(join(folder, 'a.vti'), disc), /Use one of .h5/);
  await t.rejects(writeDisc([join(folder, 'c.h5'), join(folder, 'c.png')], disc, { panels: 'gas/sgma' }), /gas\/sigma/);
  t.notOk(existsSync(join(folder, 'c.h5')), 'nothing is half written');
  t.end();
});

t.test('a series gives numbered outputs on one grid, which can be made again, and a table against time', async (t) => {
  const folder = scratch(t);
  const { x, y, z, h } = ARRAYS;
  dump(folder, 'run_9', 1);
  dump(folder, 'run_10', 2, { x: x.map((value) => 0.8 * value), y: y.map((value) => 0.8 * value), z, h });
  const { code, stderr } = await sphmap(
    folder,
    'disc',
    'run_10',
    'run_9',
    '--bins',
    '8,12',
    '--code-units',
    '-o',
    'd.h5',
    '-o',
    'd.svg',
  );
  t.equal(code, 0, stderr);
  t.match(stderr, /The centre is sink:1[^]*The radii run[^]*Left out: eccentricity/);
  t.same(
    readdirSync(folder)
      .filter((name) => name.startsWith('d_'))
      .sort(),
    ['d_run_10.h5', 'd_run_10.svg', 'd_run_9.h5', 'd_run_9.svg', 'd_series.csv'],
  );
  const [first, second] = [await readDisc(join(folder, 'd_run_9.h5')), await readDisc(join(folder, 'd_run_10.h5'))];
  t.same(second.axes, first.axes);
  const table = await readTable(join(folder, 'd_series.csv'));
  const found = ['time', 'gas_mass', 'sink_2_mass', 'sink_2_semi_major_axis'].flatMap((name) => [
    ...columnOf(table, name),
  ]);
  close(t, found, [1, 2, DISC_MASS, DISC_MASS, 1e-3, 1e-3, 50, 50], { relative: 1e-12 });
  for (const name of ['d_run_10.h5', 'd_run_10.svg'])
    t.match(await verify(join(folder, name)), { matches: true, sameBytes: true });

  await sphmap(folder, 'disc', 'run_9', 'run_10', '--series', 't.csv', '--save-recipe', 't.toml', '--dry-run');
  await runRecipe(await readRecipe(join(folder, 't.toml')));
  t.ok(existsSync(join(folder, 't.csv')), 'a saved recipe names the table');

  const refused = await sphmap(folder, 'disc', 'run_9', '--center', 'sink:5', '-o', 'e.h5');
  t.match(refused, { code: 1, stderr: /no sink 5 in run_9: it has sink:1, sink:2/ });
  t.end();
});

t.test('a series goes on about the sink that a merger leaves', async (t) => {
  const folder = scratch(t);
  // The binary's barycentre is at the origin. Phantom keeps a merged sink, with a negative mass.
  const stages = [
    [
      [0.4, 1.2],
      [0.6, -0.8],
    ],
    [[-0.4, 1.2], [1]],
    [[-0.4, 1.2], [1]],
  ];
  const names = stages.map((rows, time) => {
    const header = { time, nptmass: 2, massoftype: [DISC_MASS / 1500] };
    return writeDump(join(folder, `run_${time}`), { particles: ARRAYS, sinks: sinkArrays(rows), header });
  });
  const flags = ['--bins', '4,4', '--code-units', '-o', 'd.h5'];
  for (const center of [[], ['--center', 'sink:1+2']]) {
    const { code, stderr } = await sphmap(folder, 'disc', ...names, ...center, ...flags);
    t.equal(code, 0, stderr);
    t.same(stderr.match(/sink:1\+2, is gone.*/g), [
      'sink:1+2, is gone in run_1, as after a merger. The centre is now sink:2.',
    ]);
  }
  const table = await readTable(join(folder, 'd_series.csv'));
  t.same([...columnOf(table, 'sink_1_mass'), ...columnOf(table, 'sink_2_mass')], [0.4, NaN, NaN, 0.6, 1, 1]);
  t.match(await verify(join(folder, 'd_run_2.h5')), { matches: true, sameBytes: true });
  t.match(await sphmap(folder, 'disc', ...names, '--center', 'sink:1', ...flags), {
    code: 1,
    stderr: /no sink 1 in run_1/,
  });
  t.end();
});

t.test("a script's disc can be made again from its files", async (t) => {
  const folder = scratch(t);
  const dusty = { ...ARRAYS, dustfrac: ARRAYS.x.map(() => 0.01) };
  const header = { nptmass: 1, ndustsmall: 1 };
  const snapshot = await openSnapshot(
    writeDump(join(folder, 'run'), { particles: dusty, sinks: sinkArrays([[1]]), header }),
  );
  const options = { bins: [4, 6], radius: [20, 80], midplane: ['density', 'v_R'], threads: 1 };
  const paths = ['a.h5', 'a.svg'].map((name) => join(folder, name));
  for (const [input, species] of [
    [snapshot, ['gas', 'dust']],
    [snapshot.type('gas'), ['gas']],
  ]) {
    const disc = await analyseDisc(input, options);
    t.same(Object.keys(disc.species), species);
    t.match(discTable(disc).provenance.recipe, { unrepeatable: /a table of its disc/ });
    await writeDisc(paths, disc, { panels: 'gas/sigma' });
    for (const path of paths) t.match(await verify(path), { matches: true });
  }
  t.end();
});

const H5PY = `
import h5py, json, sys, numpy as np
f = h5py.File(sys.argv[1])
bare = []
f.visititems(lambda name, item: bare.append(name) if isinstance(item, h5py.Dataset) and 'unit' not in item.attrs else None)
AU, MSUN = 1.495978707e13, 1.98841e33
R, dR, dphi = f['radius'][:], np.diff(f['radius_edges']), np.diff(f['azimuth_edges'])
mass = lambda name: float((f[name + '/sigma'][:] * (R * dR)[:, None] * dphi).sum() * AU**2 / MSUN)
crest = lambda at: float(np.angle(np.exp(1j * f['azimuth'][f['gas/sigma'][np.argmin(abs(R - at))].argmax()])))
print(json.dumps(dict(
    shapes=[f[name].shape for name in ('radius', 'azimuth', 'gas/sigma', 'dust/sigma')], bare=bare,
    units=[f[name].attrs['unit'] for name in ('radius', 'azimuth', 'gas/sigma')] + [f.attrs['time_unit']],
    numbers=[R[0], R[-1], f.attrs['time'], mass('gas'), mass('dust')], wake=[crest(46), crest(64)],
    version=int(f.attrs['sphmap_disc_version']), center=f['parameters'].attrs['center'])))
`;

t.test(
  'h5py reads the disc of a planet plainly, and its maps hold the masses',
  needs({ shared: true, python: ['h5py'] }),
  async (t) => {
    const [folder, path] = [scratch(t), shared('data', 'runs', 'phantom-dustydisc-planet', 'disc_00004')];
    const { code, stderr } = await sphmap(
      folder,
      'disc',
      path,
      ...'--center sink:1 --radius 10,175 --bins 111,121 -o disc.h5 -o disc.png'.split(' '),
    );
    t.equal(code, 0, stderr);
    const { numbers, wake, ...rest } = python(H5PY, join(folder, 'disc.h5'));
    t.same(rest, {
      shapes: [[111], [121], [111, 121], [111, 121]],
      bare: [],
      units: ['au', 'rad', 'g/cm^2', 'yr'],
      version: 1,
      center: 'sink:1',
    });
    close(t, numbers, [10, 175, 203.76, 0.0097918, 9.865e-5], { relative: 1e-3 });
    t.ok(
      wake[0] > 0 && wake[0] < 1 && wake[1] < 0 && wake[1] > -1,
      'the wake leads the planet inside, and trails it outside',
    );
    t.equal(readFileSync(join(folder, 'disc.png')).toString('latin1', 1, 4), 'PNG');
    t.end();
  },
);
