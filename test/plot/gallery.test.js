import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { node } from '../support/command.js';
import { ROOT, scratch } from '../support/environment.js';
import { decode } from './pictures.js';

const page = readFileSync(join(ROOT, 'docs', 'gallery.md'), 'utf8');
const shown = [...page.matchAll(/\(gallery\/(.*\.png)\)/g)].map(([, name]) => name).sort();

t.test('the page shows every kept picture, and the pictures are small', async (t) => {
  const folder = join(ROOT, 'docs', 'gallery');
  t.same(readdirSync(folder).sort(), shown);
  t.ok(shown.reduce((bytes, name) => bytes + statSync(join(folder, name)).size, 0) < 2.5e6);
});

t.test('the script makes every picture, with nothing clipped', async (t) => {
  const folder = scratch(t);
  t.match(await node([join(ROOT, 'examples', 'gallery.js'), folder, '--draft']), { code: 0 });
  t.same(
    readdirSync(folder)
      .filter((name) => name.endsWith('.png'))
      .sort(),
    shown,
  );
  for (const name of shown) t.equal((await decode(join(folder, name))).unclipped, name !== 'galaxy.png', name);
});
