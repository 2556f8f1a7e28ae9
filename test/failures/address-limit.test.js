// The command on a login node, where "ulimit -v" allows 4 GB of addresses.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { openSnapshot, project, readMap } from '../../dist/lib/index.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { inShell, MAIN } from '../support/command.js';
import { LINUX, scratch } from '../support/environment.js';

const LIMITED = 'ulimit -v 4000000 && exec "$@"';
const CLOUD = writeCloud(join(scratch(t), 'a.hdf5'), { chunks: 100 });

t.test('the command maps a compressed file with no advice, and keeps its exit codes', LINUX, async (t) => {
  const folder = scratch(t);
  const outputs = ['-o', 'a.png', '-o', 'a.h5', '-o', 'a.pdf'];
  const { status, stderr } = inShell(LIMITED, [MAIN, 'map', CLOUD, '--pixels', 2048, '--quiet', ...outputs], folder);
  t.same([status, stderr, fs.readdirSync(folder)], [0, '', ['a.h5', 'a.pdf', 'a.png']]);
  const free = await project((await openSnapshot(CLOUD)).type('gas'), { pixels: 2048 });
  const { values } = await readMap(join(folder, 'a.h5'));
  t.ok(values.every((value, i) => value === free.values[i]));
  t.equal(inShell(LIMITED, [MAIN, 'mapp']).status, 2);
});

t.test('a signal ends the job and removes its drafts, even one that kills the first process', LINUX, async (t) => {
  const stall = `import fs from 'node:fs';
    const { open } = fs.promises;
    fs.promises.open = (path, ...rest) => path.endsWith('.tmp') ? new Promise(() => setInterval(() => {}, 1e3)) : open(path, ...rest);`;
  const words = ['--import', `data:text/javascript,${encodeURIComponent(stall)}`, MAIN, 'map', CLOUD, '--pixels', '8'];
  for (const [signal, ending] of Object.entries({ SIGTERM: [143, null], SIGKILL: [null, 'SIGKILL'] })) {
    const cwd = scratch(t);
    const child = spawn('sh', ['-c', LIMITED, 'sh', process.execPath, ...words, '-o', 'a.fits'], { cwd });
    t.teardown(() => child.kill('SIGKILL'));
    child.stderr.resume();
    // The pipes close only when the second process has ended too.
    const closed = once(child, 'close');
    while (fs.readdirSync(cwd).length === 0 && child.exitCode === null) await sleep(10);
    child.kill(signal);
    t.same([await closed, fs.readdirSync(cwd)], [ending, []], signal);
  }
});
