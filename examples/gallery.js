// Makes the pictures of docs/gallery.md by running the commands on that page, on models that it generates.
//   node examples/gallery.js [FOLDER] [--draft]
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { extract } from 'sphmap';
import { dustyDisc } from './models/disc.js';
import { barredSpiral } from './models/galaxy.js';
import { cosmicWeb } from './models/web.js';

const ROOT = join(import.meta.dirname, '..');
const { values, positionals } = parseArgs({ options: { draft: { type: 'boolean' } }, allowPositionals: true });
const folder = resolve(positionals[0] ?? 'output');
const sizes = values.draft ? { galaxy: 4000, disc: 4000, web: 16 } : { galaxy: 1e6, disc: 3e5, web: 64 };

mkdirSync(folder, { recursive: true });
await extract(join(folder, 'galaxy.hdf5'), barredSpiral(sizes.galaxy));
await extract(join(folder, 'disc.hdf5'), dustyDisc(sizes.disc));
const webAt = cosmicWeb(sizes.web);
for (const redshift of [3, 1, 0]) await extract(join(folder, `web_z${redshift}.hdf5`), await webAt(redshift));

const coarse = (command) =>
  command
    .replace(/ --(pixels|nside) \d+/, '')
    .replace(/^(map|mesh)/, '$1 --pixels 24')
    .replace(/^sky/, 'sky --nside 8');
const node = (...words) =>
  execFileSync(process.execPath, [...process.execArgv, ...words], { cwd: folder, stdio: 'inherit' });
const { bin } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const page = readFileSync(join(ROOT, 'docs', 'gallery.md'), 'utf8').replaceAll('\\\n', '');
for (const [, command] of page.matchAll(/^sphmap (.*)$/gm)) {
  const line = values.draft ? coarse(command) : command;
  const words = line.match(/"[^"]*"|\S+/g).map((word) => word.replace(/["']/g, ''));
  node(join(ROOT, bin.sphmap), ...words, '--quiet');
}
node(join(ROOT, 'examples', 'panels.js'));
console.log(`The snapshots and pictures are in ${folder}.`);
