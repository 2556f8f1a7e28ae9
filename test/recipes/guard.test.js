// A recipe inside an output reads only the files that it lists.
import * as fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { withPaths } from '../../dist/lib/fields/selection/named-files.js';
import { readingOnly } from '../../dist/lib/core/file-guard.js';
import { cite, openSnapshot, project, readMap, readMaps, runRecipe, verify, writeMap } from '../../dist/lib/index.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { scratch } from '../support/environment.js';

const folder = scratch(t);
const at = (name) => join(folder, name);
const SNAPSHOT = writeCloud(at('cloud.hdf5'), { count: 80 });
const UNLISTED = at('private.txt');
fs.writeFileSync(UNLISTED, '1\nswordfish\n');
fs.writeFileSync(at('ids.txt'), '1\n2\n3\n4\n5\n');

const QUIET = { onWarning() {} };
const REFUSED = { name: 'InputError', message: /^(?!.*swordfish).*not one of its inputs/s };

function run(command, inputs, output, options = {}) {
  return runRecipe({ command, inputs, outputs: [at(output)], options: { threads: 1, ...options } }, QUIET);
}

/** A copy of the maps in `name`, whose provenance is changed. */
async function forged(name, change, copy = 'forged.fits') {
  const maps = await readMaps(at(name));
  await writeMap(
    at(copy),
    maps.map((map) => ({ ...map, provenance: { ...map.provenance, ...change(map.provenance) } })),
  );
  return at(copy);
}

const withOptions =
  (options) =>
  ({ recipe }) => ({ recipe: { ...recipe, options: { ...recipe.options, ...options } } });

await run('map', [SNAPSHOT], 'a.fits', { pixels: 4 });

t.test('a path is found at any depth, and nothing else is taken for one', async (t) => {
  for (const text of [
    "id in [ids('F')]",
    "r < 10^ids('F') Mpc",
    "sphere(1, center=(ids(('F')), 0, 0))",
    'id NOT IN `F` or id+1in"F"',
    "mesh(unit='pc', 'F') and 'a column' > max('other', 1)",
    "density, 2*ids(+'F'), 'ids(x)'",
    "id in ('column', 2)",
  ]) {
    t.equal(
      withPaths(text, (path) => `dir/${path}`),
      text.replaceAll('F', 'dir/F'),
    );
  }
});

t.test('run and verify refuse an unlisted file in any option', async (t) => {
  for (const options of [
    { select: `id in [ids('${UNLISTED}')]` },
    { select: `r < 10^ids('${UNLISTED}') Mpc` },
    { quantity: [`density*2^ids('${UNLISTED}')`] },
    { outline: [`sphere(1, center=(mesh('${UNLISTED}'), 0, 0))`] },
  ]) {
    const path = await forged('a.fits', withOptions(options));
    await t.rejects(verify(path), REFUSED);
    await t.rejects(runRecipe(path, { outputs: at('b.png') }), REFUSED);
    t.notMatch((await cite(path)).methods, 'swordfish');
  }
  const behind = await forged('a.fits', (provenance) => {
    const { recipe: madeBy } = withOptions({ select: `id in [ids('${UNLISTED}')]` })(provenance);
    const inputs = [{ files: [{ name: 'gone.fits', bytes: 1 }], madeBy }];
    return { recipe: { version: 1, command: 'convert', inputs, options: {} } };
  });
  await t.rejects(verify(behind), REFUSED, 'also in the recipe of an input');
});

t.test('so do plot and merge', async (t) => {
  const select = `id in '${UNLISTED}'`;
  for (const change of [withOptions({ select }), withOptions({ parameterFile: UNLISTED })]) {
    const path = await forged('a.fits', change);
    await t.rejects(run('plot', [path], 'b.png', { snapshot: SNAPSHOT, contours: 'temperature' }), REFUSED);
  }
  const bare = await forged('a.fits', () => ({ recipe: undefined, select }));
  await t.rejects(run('plot', [bare], 'b.png', { snapshot: SNAPSHOT, contours: 'temperature' }), REFUSED);

  await run('map', [SNAPSHOT], 'part.fits', { pixels: 4, shard: '1/1' });
  const part = await forged('part.fits', withOptions({ quantity: ['F1-F2'], sspTable: UNLISTED }));
  await t.rejects(run('merge', [part], 'b.fits'), REFUSED);
});

t.test('the check lies where a file is opened, and follows one job only', async (t) => {
  const gas = (await openSnapshot(SNAPSHOT)).type('gas');
  const map = () => project(gas, { pixels: 4, threads: 1, select: `id in '${at('ids.txt')}'` });
  const results = await Promise.allSettled([map(), readingOnly([], 'x.fits', map), map()]);
  t.match(results, [{ status: 'fulfilled' }, { reason: REFUSED }, { status: 'fulfilled' }]);
});

t.test("an honest job lists every file, and the user's own flags may name more", async (t) => {
  const select = `r < 10^(1 + ids('${at('ids.txt')}')) Mpc`;
  await run('map', [SNAPSHOT], 'c.fits', { pixels: 4, select });
  t.same(Object.keys((await readMap(at('c.fits'))).provenance.recipe.named), ['ids.txt']);
  t.match(await verify(at('c.fits')), { verdict: 'identical' });
  await runRecipe(at('a.fits'), { outputs: at('d.fits'), options: { select }, ...QUIET });
  const overlays = { snapshot: SNAPSHOT, contours: 'temperature', points: 'gas', pointSelect: select, size: '300px' };
  for (const name of ['a.fits', 'c.fits']) await t.resolves(run('plot', [at(name)], 'c.png', overlays));
  t.match(await verify(at('c.png')), { verdict: 'identical' });
});
