// Each folder holds files as the release with that format version wrote them. They are never made again: a new version
// gets a new folder. All come from ring.csv: 1, 2, 3 and 4 Msun at 100 K, 2 pc from the origin along +x, +y, −x and −y.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';
import { ROOT, scratch } from '../support/environment.js';
import { centroidOf, massOf } from '../support/grids.js';
import { close, sum } from '../support/numbers.js';

const folder = scratch(t);
cpSync(join(ROOT, 'test', 'stored', 'v1'), folder, { recursive: true });
const at = (name) => join(folder, name);

async function holdsTheRing(t, name, count = 2) {
  const maps = await sphmap.readMaps(at(name));
  const [density, temperature] = maps;
  t.equal(maps.length, count, name);
  close(t, massOf(density), 10, { relative: 1e-6 }, `${name}: mass`);
  close(t, centroidOf(density), [-0.4, -0.4], { absolute: 1e-3 }, `${name}: centre of mass`);
  t.match(density, { axes: [{ min: -4, max: 4, unit: 'pc' }], provenance: { particles: 4, kernel: 'cubic' } });
  if (!temperature) return;
  const known = temperature.values.filter(Number.isFinite);
  close(t, [Math.min(...known), Math.max(...known)], [100, 100], { relative: 1e-9 }, `${name}: temperature`);
  t.same([temperature.unit, temperature.weight, temperature.values[0]].map(String), ['K', 'mass', 'NaN']);
}

t.test('maps of version 1 open whole', async (t) => {
  for (const name of ['map.fits', 'map.h5']) await holdsTheRing(t, name);
  const sky = await sphmap.readMap(at('sky.fits'));
  t.match(sky, { kind: 'sky', nside: 2, ordering: 'ring', unit: 'Msun' });
  close(t, sum(sky.values), 10, { relative: 1e-6 });
});

t.test('recipes of version 1 run, from TOML and from outputs', async (t) => {
  for (const [recipe, count] of Object.entries({ 'map.toml': 2, 'map.fits': 2, 'map.h5': 2, 'figure.png': 1 })) {
    await sphmap.runRecipe(at(recipe), { outputs: at(`${recipe}.fits`), onWarning() {} });
    await holdsTheRing(t, `${recipe}.fits`, count);
  }
});

t.test('parts of version 1 merge', async (t) => {
  await sphmap.runRecipe({ command: 'merge', inputs: [at('part1.fits'), at('part2.fits')], outputs: [at('sum.fits')] });
  await holdsTheRing(t, 'sum.fits');
});

t.test('tables, discs, cut-outs and meshes of version 1 open whole', async (t) => {
  for (const name of ['table.fits', 'table.h5']) {
    const table = await sphmap.readTable(at(name));
    const columns = table.columns.map(({ name, unit, values }) => [name, unit, ...values].join());
    t.same(columns, ['r_min,pc,0,1.5', 'r_max,pc,1.5,3', 'r,pc,0.75,2.25', 'mass,Msun,0,10', 'count,,0,4'], name);
  }
  const { axes, species } = await sphmap.readDisc(at('disc.h5'));
  t.same(
    [[...axes.radius.values], axes.azimuth.values.length, species.gas.maps.sigma.values.length],
    [[1, 2, 3], 4, 12],
  );
  close(t, species.gas.scalars.mass.value, 10, { relative: 1e-9 });

  const cut = (await sphmap.openSnapshot(at('cut.hdf5'))).type('gas');
  close(t, (await sphmap.evaluate(cut, 'mass', { unit: 'Msun' })).values, [1, 2], { relative: 1e-9 });
  close(t, (await sphmap.evaluate(cut, 'x', { unit: 'pc' })).values, [2, 0], { relative: 1e-9 });
  for (const name of ['mesh.ply', 'mesh.vtp']) t.match(sphmap.readMesh(at(name)), { volume: 8, area: 24 }, name);
});
