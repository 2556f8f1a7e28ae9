import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { writeMap } from '../../dist/lib/output/maps.js';
import { checkOutputs } from '../../dist/lib/output/registry.js';
import { needs, ROOT, scratch } from '../support/environment.js';
import { axis, cube, gridMap, plane, skyMap, weighted } from '../support/maps.js';

const ONE = { kind: 'projection', count: 1 };
const checkMapOutputs = (paths, { kind, count, ...options }, inputs) =>
  checkOutputs('map', paths, { options, inputs, maps: { kind, count } });
const EXTENSIONS = ['fits', 'h5', 'vti', 'npy', 'png'];
const usage = (message) => ({ name: 'UsageError', message });
const output = (message) => ({ name: 'OutputError', message });
const large = () => gridMap([axis('x', 1024, 0, 1), axis('y', 600, 0, 1)], {}, (i, j) => Math.sin(i * j));

/** Runs a script that has `writeMap`, `fs` and the test maps, in `folder`, after a shell command. */
function run(folder, script, prelude = 'true') {
  const url = (path) => JSON.stringify(pathToFileURL(join(ROOT, path)).href);
  const source = `import fs from 'node:fs'; import { writeMap } from ${url('dist/lib/output/maps.js')};
    import { axis, cube, gridMap } from ${url('test/support/maps.js')}; ${script}`;
  const command = [`${prelude} && exec "$0" --input-type=module -e "$1"`, process.execPath, source];
  return spawnSync('sh', ['-c', ...command], { cwd: folder, encoding: 'utf8' });
}

t.test('an output that cannot be written is refused before any work', async (t) => {
  const folder = scratch(t);
  const at = (name) => join(folder, name);
  const refuses = (paths, error, plan = ONE, inputs = []) =>
    t.throws(() => checkMapOutputs(paths, plan, inputs), error);
  fs.writeFileSync(at('snap.hdf5'), 'particles');
  fs.symlinkSync('snap.hdf5', at('link.h5'));
  fs.linkSync(at('snap.hdf5'), at('hard.h5'));
  fs.symlinkSync('loop.fits', at('loop.fits'));
  fs.symlinkSync('.', at('here'));
  fs.mkdirSync(at('d.fits'));
  const before = fs.readdirSync(folder);

  refuses([at('a.fist')], usage(/unknown extension "\.fist".*\.fits.*\.png.*\.vti.*Did you mean "\.fits"/));
  refuses([at('a')], usage(/no extension/));
  for (const none of [[], '', [3]]) refuses(none, usage(/needs a file name/));
  refuses([at('a.vti')], usage(/cannot hold a sky map\. Use one of \.fits/), { kind: 'sky', count: 1 });
  refuses([at('a.npy')], usage(/at most 1 map, but there are 2/), { kind: 'cube', count: 2 });
  refuses([at('no/a.fits')], output(/folder does not exist/));
  refuses([at('snap.hdf5/a.fits')], output(/is a file, not a folder/));
  for (const path of [at('d.fits'), folder, at('new.fits/')]) refuses([path], output(/it is a folder/));
  refuses([at(`${'n'.repeat(300)}.fits`)], output(/too long/));
  refuses([at('loop.fits')], output(/loop of links/));
  refuses([at('a.fits'), at('here/a.fits')], usage(/are the same file/));
  for (const name of ['snap.hdf5', 'link.h5', 'hard.h5']) {
    refuses([at(name)], usage(/would replace the input/), ONE, [at('absent'), at('snap.hdf5')]);
  }
  refuses([at('a.png')], usage(/`colormap`.*Did you mean "viridis"/), { ...ONE, colormap: 'virdis' });
  refuses([at('a.png')], usage(/`scale` must be one of linear, log/), { ...ONE, scale: 'sqrt' });
  for (const limits of [[2, 1], [1, 1], [0, NaN], [1], '12'])
    refuses([at('a.png')], usage(/`limits`/), { ...ONE, limits });
  refuses([at('a.png')], usage(/above zero on a log scale/), { ...ONE, scale: 'log', limits: [0, 1] });

  checkMapOutputs([at('a.FITS'), at(`${'n'.repeat(250)}.png`)], { ...ONE, colormap: 'RdBu_r' }, [at('absent')]);
  t.same(fs.readdirSync(folder), before, 'checking leaves nothing behind');
});

t.test('write-protected folders and files are refused', needs({ programs: ['sh'] }), async (t) => {
  const folder = scratch(t);
  fs.chmodSync(folder, 0o777);
  fs.mkdirSync(join(folder, 'locked'), 0o555);
  fs.writeFileSync(join(folder, 'kept.fits'), '', { mode: 0o444 });
  // Root may write anywhere, so the script gives that up.
  const { stdout } = run(
    folder,
    `if (process.getuid() === 0) process.setuid(65534);
     for (const name of ['locked/a.fits', 'kept.fits']) await writeMap(name, cube()).catch((error) => console.log(String(error)));`,
  );
  t.match(stdout.split('\n'), Array(2).fill(/^OutputError: .*permission is denied/));
});

t.test('what is no map, or does not fit its format, is refused', async (t) => {
  const folder = scratch(t);
  const refuses = (name, maps, message, options) => t.rejects(writeMap(join(folder, name), maps, options), { message });
  await refuses('a.fits', [], /no map/);
  await refuses('a.fits', undefined, /"kind" is missing/);
  await refuses('a.fits', Promise.resolve(plane()), /must be awaited/);
  await refuses('a.fits', { ...plane(), values: new Float64Array(31) }, /32 pixels but 31 values/);
  await refuses('a.fits', gridMap([axis('x', 2, 1, 1), axis('y', 2, 0, 1)]), /"axes"/);
  await refuses('a.fits', skyMap(3), /"nside"/);
  await refuses('a.vti', [plane(), cube()], /different axes/);
  const float32 = { float32: true };
  await refuses(
    'a.fits',
    plane({}, () => -2e43),
    /reach 2\.00e\+43 Msun\/pc\^2.*`float32`/,
    float32,
  );
  await refuses(
    'a.npy',
    plane({}, (i) => (i ? 1 : 1e-50)),
    /reach 1\.00e-50/,
    float32,
  );
  await refuses(
    'a.h5',
    plane({}, () => 1e-43),
    /reach 1\.00e-43/,
    float32,
  );
  await refuses('a.vti', weighted(plane({}, () => 3e38)), /The weights of "temperature"/, float32);
  t.same(fs.readdirSync(folder), []);
  await t.resolves(
    writeMap(
      join(folder, 'a.npy'),
      plane({}, (i) => [0, NaN, Infinity, 1e-40][i] ?? 1),
      float32,
    ),
  );
});

t.test('the same map gives the same bytes at any time and under any name', async (t) => {
  const folder = scratch(t);
  const paths = (stem) => EXTENSIONS.map((extension) => join(folder, `${stem}.${extension}`));
  const map = weighted(plane());
  await writeMap(paths('first'), map);
  const { now } = Date;
  t.teardown(() => (Date.now = now));
  const later = (Date.now = () => now() + 1e9);
  await writeMap(paths('second'), Object.fromEntries(Object.entries(map).reverse()));
  t.equal(Date.now, later, 'the clock is left as it was');
  for (const [i, path] of paths('first').entries()) {
    t.ok(fs.readFileSync(path).equals(fs.readFileSync(paths('second')[i])), EXTENSIONS[i]);
  }
  t.strictSame(map, weighted(plane()), 'the map is untouched');
});

t.test('replacing an output keeps its permissions and the links to it', async (t) => {
  const folder = scratch(t);
  const [file, link] = [join(folder, 'file.npy'), join(folder, 'link.npy')];
  fs.writeFileSync(file, 'old', { mode: 0o600 });
  fs.symlinkSync('file.npy', link);
  await writeMap(link, plane());
  t.ok(fs.lstatSync(link).isSymbolicLink());
  t.same([fs.statSync(file).size, fs.statSync(file).mode & 0o777], [128 + 32 * 8, 0o600]);
});

t.test('if one of several outputs fails, none is touched', async (t) => {
  const folder = scratch(t);
  const paths = ['old.fits', 'new.h5', 'new.png'].map((name) => join(folder, name));
  fs.writeFileSync(paths[0], 'old');
  const negative = plane({ quantity: 'potential' }, () => -1);
  await t.rejects(writeMap(paths, negative, { scale: 'log' }), {
    name: 'InputError',
    message: /"potential" has no value above zero/,
  });
  t.same(fs.readdirSync(folder), ['old.fits']);
  t.equal(fs.readFileSync(paths[0], 'utf8'), 'old');
});

t.test('an abort in mid-file leaves the old output and nothing else', async (t) => {
  const [map, listeners] = [large(), process.listenerCount('exit')];
  for (const extension of ['fits', 'h5', 'vti', 'npy']) {
    const folder = scratch(t);
    const path = join(folder, `a.${extension}`);
    fs.writeFileSync(path, 'old');
    const controller = new AbortController();
    const written = () => Math.max(...fs.readdirSync(folder).map((name) => fs.statSync(join(folder, name)).size));
    const watch = () => (written() > 1e5 ? controller.abort(new Error(`at ${written()}`)) : setImmediate(watch));
    watch();
    const error = await writeMap(path, map, { signal: controller.signal }).catch((reason) => reason);
    t.equal(error, controller.signal.reason, extension);
    t.ok(Number(error.message.slice(3)) < map.values.byteLength, 'the event loop ran before the file was whole');
    t.same([fs.readdirSync(folder), fs.readFileSync(path, 'utf8')], [[`a.${extension}`], 'old']);
  }
  t.ok(process.listenerCount('exit') <= listeners + 1, 'exit listeners do not pile up');
});

t.test('an exit in mid-file leaves nothing', needs({ programs: ['sh'] }), async (t) => {
  const folder = scratch(t);
  const { status } = run(
    folder,
    `const watch = () => (fs.readdirSync('.').length === 2 ? process.exit(130) : setImmediate(watch));
     watch();
     await writeMap(['a.fits', 'a.vti'], gridMap([axis('x', 600, 0, 1), axis('y', 600, 0, 1)]));`,
  );
  t.same([status, fs.readdirSync(folder)], [130, []]);
});

t.test('writing needs little memory beyond the map', needs({ programs: ['sh'] }), async (t) => {
  const { stdout } = run(
    scratch(t),
    `const paths = ['a.fits', 'a.vti', 'a.npy', 'a.h5'];
     await writeMap(paths, cube());
     const axes = ['x', 'y', 'z'].map((name) => axis(name, 256, 0, 1));
     const map = { ...cube(), axes, values: new Float64Array(256 ** 3).fill(1) };
     const before = process.resourceUsage().maxRSS;
     for (const path of paths) await writeMap(path, map).then(() => fs.rmSync(path));
     console.log((process.resourceUsage().maxRSS - before) * 1024 / map.values.byteLength);`,
  );
  t.ok(parseFloat(stdout) < 0.5, `grew by ${stdout.trim()} of the map`);
});
