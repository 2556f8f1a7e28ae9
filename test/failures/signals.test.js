import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { observe, openSnapshot, project, readMap, writeMap } from '../../dist/lib/index.js';
import { MAIN, sphmapProcess } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { bytesOf } from '../support/grids.js';
import { plane } from '../support/maps.js';
import { writeClumps } from '../support/snapshots/text.js';

const CLOUD = writeClumps(join(scratch(t), 'a.txt'), 20);
const draftsIn = (folder) => fs.readdirSync(folder).filter((name) => name.endsWith('.tmp'));

/** A command that has filled one draft and made the next, and then never finishes that. */
async function stalled(t, folder) {
  const stall = `import fs from 'node:fs';
    const { open } = fs.promises; let drafts = 0;
    fs.promises.open = (path, ...rest) => path.endsWith('.tmp') && ++drafts === 2 ? new Promise(() => setInterval(() => {}, 1e3)) : open(path, ...rest);`;
  const words = ['map', CLOUD, '--pixels', '8', '--threads', '1', '-o', 'a.fits', '-o', 'a.npy'];
  const preload = `data:text/javascript,${encodeURIComponent(stall)}`;
  const child = spawn(process.execPath, ['--import', preload, MAIN, ...words], { cwd: folder, stdio: 'ignore' });
  t.teardown(() => child.kill('SIGKILL'));
  const exit = once(child, 'exit');
  while (draftsIn(folder).length < 2 && child.exitCode === null) await sleep(10);
  return (signal) => (child.kill(signal), exit);
}

t.test('a signal in mid-file ends the command with its code, and leaves only the old output', async (t) => {
  for (const [signal, code] of Object.entries({ SIGINT: 130, SIGTERM: 143, SIGHUP: 129 })) {
    const folder = scratch(t);
    fs.writeFileSync(join(folder, 'a.fits'), 'old');
    const end = await stalled(t, folder);
    t.same(await end(signal), [code, null], signal);
    t.same([fs.readdirSync(folder), fs.readFileSync(join(folder, 'a.fits'), 'utf8')], [['a.fits'], 'old']);
  }
});

t.test('drafts stay while their process lives, and go with the next run after it is killed', async (t) => {
  const folder = scratch(t);
  const end = await stalled(t, folder);
  const drafts = draftsIn(folder);
  await writeMap(join(folder, 'a.fits'), plane());
  t.same(draftsIn(folder), drafts, 'a second writer of the same output leaves them');
  t.same(await end('SIGKILL'), [null, 'SIGKILL']);
  t.same((await readMap(join(folder, 'a.fits'))).values, plane().values, 'the output survives');

  const foreign = drafts[0].replace(/-[0-9a-f]{12}/, '-0123456789ab');
  fs.writeFileSync(join(folder, foreign), '');
  t.equal((await sphmapProcess(folder, 'map', CLOUD, '--pixels', 8, '-o', 'a.fits')).code, 0);
  t.same(draftsIn(folder), [foreign], "another machine's stays");
});

t.test('of several writers of one output, one wins wholly', async (t) => {
  const folder = scratch(t);
  const maps = [1, 2, 3].map((n) => plane({}, () => n));
  const paths = ['a.fits', 'a.h5'].map((name) => join(folder, name));
  await Promise.all(maps.map((map) => writeMap(paths, map)));
  const [fits, hdf5] = await Promise.all(paths.map(async (path) => bytesOf(await readMap(path))));
  t.ok(fits.equals(hdf5) && maps.some((map) => bytesOf(map).equals(fits)));
  t.same(draftsIn(folder), []);
});

t.test('the library leaves the signals to the script', async (t) => {
  const handlers = () => ['SIGINT', 'SIGTERM', 'SIGHUP'].map((signal) => process.listenerCount(signal));
  const before = handlers();
  const map = await project((await openSnapshot(CLOUD)).type('gas'), { pixels: 32 });
  await writeMap(
    ['a.h5', 'a.fits'].map((name) => join(scratch(t), name)),
    map,
  );
  t.same(handlers(), before);
});

t.test('a beam heeds an abort within its transforms', async (t) => {
  const map = await project((await openSnapshot(CLOUD)).type('gas'), { pixels: 64, width: 4, threads: 1 });
  // A clock that races makes every line seem long.
  let [now, asked] = [0, 0];
  t.capture(performance, 'now', () => (now += 1000));
  const { signal } = new AbortController();
  signal.throwIfAborted = () => void asked++;
  await observe(map, { beam: 0.5, signal, onWarning() {} });
  // A tile has at most six layers, each with three passes over 64 lines or more.
  t.ok(asked > 20, `asked ${asked} times`);
});
