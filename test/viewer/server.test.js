// The viewer's server without a browser: its guards, its start, and its previews.
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import t from 'tap';
import { Previews } from '../../dist/lib/engine/preview.js';
import { Particles, project } from '../../dist/lib/index.js';
import { LINUX, scratch } from '../support/environment.js';
import { ask, startViewer } from './support.js';

const folder = scratch(t);
writeFileSync(join(folder, 'a.txt'), 'x y z mass support id\n0 0 0 1 1 1\n1 2 3 5 1 2\n');
writeFileSync(join(folder, 'other.txt'), 'x y z mass support\n0 0 0 7 1\n');
writeFileSync(join(folder, 'ids.txt'), '2\n');
writeFileSync(join(folder, 'secret.txt'), '1\n');
const FILES = readdirSync(folder);
const FRAME = { center: '0,0,0', width: '16', pixels: '16' };

const viewer = await startViewer(t, folder, ['a.txt', '--select', "id in 'ids.txt'", '--no-open']);
const { port, pathname } = new URL(viewer.address);
const view = (options, more) => ({ snapshot: 0, command: 'map', options: { ...FRAME, ...options }, ...more });

async function statusOf(path, headers = {}, method = 'GET', at = port) {
  const [response] = await once(request({ host: '127.0.0.1', port: at, path, headers, method }).end(), 'response');
  response.resume();
  return response.statusCode;
}

await t.test('it prints its address with a long token, and the line for a tunnel', async (t) => {
  t.match(viewer.address, /^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{36}\/$/);
  t.equal(await statusOf(pathname), 200);
  t.match(viewer.said(), `ssh -N -L ${port}:127.0.0.1:${port} `);
});

await t.test('it listens on the loopback address alone', LINUX, async (t) => {
  const listening = (table) => readFileSync(`/proc/net/${table}`, 'utf8').match(/\w+:\w{4}(?= \S+ 0A)/g) ?? [];
  const hex = Number(port).toString(16).toUpperCase().padStart(4, '0');
  const all = ['tcp', 'tcp6'].filter((table) => existsSync(`/proc/net/${table}`)).flatMap(listening);
  t.same(
    all.filter((socket) => socket.endsWith(`:${hex}`)),
    [`0100007F:${hex}`],
  );
});

await t.test('nothing is served without the token, or to another host or origin', async (t) => {
  const wrong = pathname.replace(/.(?=\/$)/, (digit) => (digit === '0' ? '1' : '0'));
  for (const path of [
    '/',
    '/session',
    '//session',
    wrong,
    `${wrong}session`,
    pathname.slice(0, 20),
    `/${'é'.repeat(18)}/`,
  ]) {
    t.equal(await statusOf(encodeURI(path)), 403, path);
  }
  t.equal(await statusOf(`${wrong}call`, {}, 'POST'), 403);
  for (const headers of [
    { host: `example.org:${port}` },
    { host: 'localhost.example.org' },
    { origin: 'http://example.org' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
  ]) {
    t.equal(await statusOf(`${pathname}call`, headers, 'POST'), 403, JSON.stringify(headers));
  }
  t.equal(await statusOf(pathname, { host: 'localhost:9000', origin: 'http://localhost:9000' }), 200, 'a tunnel');
  for (const name of ['a.txt', '../a.txt', '..%2Fpackage.json', 'main.js/x', 'main.js.LICENSE', 'call']) {
    t.equal(await statusOf(pathname + name), 404, name);
  }
});

await t.test('no request names a file to read or write, but those of the start', async (t) => {
  const { result } = await ask(viewer.address, 'picture', view({ select: "id in 'ids.txt'" }));
  const mass = result.figure.panels[0].map.values.reduce((sum, value) => sum + value);
  t.ok(Math.abs(mass - 5) < 1e-5, 'the listed particle alone');
  const unlisted = /only the files that it was started with/;
  for (const [call, asked, more, message] of [
    ['picture', view({ select: "id in 'secret.txt'" }), undefined, unlisted],
    ['preview', view({ quantity: ["density*(id in 'secret.txt')"] }), undefined, unlisted],
    ['picture', view({ parameterFile: 'secret.txt' }), undefined, unlisted],
    ['picture', view({ 'parameter-file': 'secret.txt' }), undefined, unlisted],
    ['contents', view({ halos: 'other.txt' }), undefined, unlisted],
    ['picture', view({ contours: 'secret.fits' }), undefined, unlisted],
    ['picture', view({ opacity: 'secret.txt' }), undefined, unlisted],
    ['picture', view({ opacity: ' secret.txt ' }), undefined, unlisted],
    ['picture', view({ indexFolder: 'made' }), undefined, unlisted],
    ['phase', view(), { x: "id in 'secret.txt'", y: 'mass' }, unlisted],
    ['download', view({ saveRecipe: 'made.toml' }), 'png', /unknown option/],
    ['download', view({ output: ['made.png'] }), 'png', /unknown option/],
    ['download', view({ top: 1, totals: 'made.csv' }), 'png', /unknown option/],
    ['download', view(), '/../made.png', /The format must be/],
    ['picture', view({}, { snapshot: 'other.txt' }), undefined, /snapshot's number/],
    ['picture', view({}, { snapshot: 1 }), undefined, /from 0 to 0/],
    ['picture', view({}, { command: 'extract' }), undefined, /The command must be/],
    ['run', view(), undefined, /The request must be/],
    ['picture', 'nothing', undefined, /snapshot's number/],
  ]) {
    t.match((await ask(viewer.address, call, asked, more)).error, { message }, JSON.stringify([call, asked, more]));
  }
  const ignored = await ask(viewer.address, 'picture', view({}, { inputs: ['other.txt'], outputs: ['made.png'] }));
  t.same(ignored.result.figure.provenance.origin.files, ['a.txt']);
  t.same(readdirSync(folder), FILES);
});

await t.test('a port in use, a missing snapshot and a wrong flag end the command', async (t) => {
  for (const [words, code, message] of [
    [['a.txt', '--port', port], 1, `Port ${port} is in use. Give another --port`],
    [['none.hdf5'], 1, 'none.hdf5'],
    [['a.txt', '--axis', 'w'], 2, '--axis must be'],
  ]) {
    const { ended, said } = await startViewer(t, folder, [...words, '--no-open']);
    t.equal((await ended)[0], code);
    t.match(said(), message);
  }
});

await t.test('a limit on the memory refuses a grid that would exceed it', async (t) => {
  const { address } = await startViewer(t, folder, ['a.txt', '--memory', '512M', '--no-open']);
  t.match((await ask(address, 'picture', view({ pixels: '8000' }))).error.message, /Use fewer pixels/);
});

await t.test('the browser gets a ticket that works once, and never the token', LINUX, async (t) => {
  const own = scratch(t);
  writeFileSync(join(own, 'browser'), `#!/bin/sh\necho "$1" > ${own}/new && mv ${own}/new ${own}/opened\n`);
  chmodSync(join(own, 'browser'), 0o755);
  const env = { BROWSER: join(own, 'browser'), DISPLAY: '', WAYLAND_DISPLAY: '', XDG_CURRENT_DESKTOP: 'X-Generic' };
  const { address } = await startViewer(t, folder, ['a.txt', '--open'], env);
  while (!existsSync(join(own, 'opened'))) await setTimeout(20);
  const ticket = readFileSync(join(own, 'opened'), 'utf8').trim();
  t.notMatch(ticket, new URL(address).pathname.slice(1, -1));
  t.equal((await fetch(ticket)).url, address);
  t.equal((await fetch(ticket)).status, 403);
});

await t.test('a preview has the mass of all particles, and their means', async (t) => {
  const count = 300_000;
  const position = Float32Array.from(
    { length: 3 * count },
    (_, i) => ((i * [0.7548776662, 0.569840291, 0.4142135624][i % 3]) % 1) - 0.5,
  );
  const mass = Float64Array.from({ length: count }, (_, i) => 1 + (i % 7));
  const all = Particles.from({ position, mass, support: 0.02, density: 3, temperature: 40 });
  const within = mass.filter((_, i) => Math.hypot(...position.subarray(3 * i, 3 * i + 3)) <= 0.45);
  for (const [near, masses] of [
    [undefined, mass],
    [{ center: [0, 0, 0], radius: 0.45 }, within],
  ]) {
    const sample = await new Previews().of(all, near, {});
    const [column, mean] = await project(sample, {
      quantity: ['density', 'temperature'],
      center: [0, 0, 0],
      width: 2,
      pixels: 2,
      refine: false,
    });
    const [found, expected] = [column.values, masses].map((values) => values.reduce((sum, value) => sum + value));
    t.ok(sample.count < masses.length, 'it is a sample');
    t.ok(Math.abs(found / expected - 1) < 1e-6, `${found} of ${expected}`);
    t.ok(Math.abs(mean.values[0] - 40) < 1e-9);
  }
});
