// What 0.2.0 added to the stored formats, as it wrote them. The files are never made again. All come from ring.csv: 1, 2, 3 and
// 4 Msun at 1, 2, 3 and 4 × 10⁷ K, 2 pc from the origin along +x, +y, −x and −y. Haloes 7 and 9 lie on the first and the third.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';
import { ROOT, scratch } from '../support/environment.js';
import { massOf } from '../support/grids.js';
import { close, sum } from '../support/numbers.js';

const folder = scratch(t);
cpSync(join(ROOT, 'test', 'stored', '0.2.0'), folder, { recursive: true });
const at = (name) => join(folder, name);
const QUIET = { onWarning() {} };
const NEAR = { relative: 1e-6 };

const rangeOf = ({ values }) => [Math.min, Math.max].map((end) => end(...values.filter(Number.isFinite)));

async function columnsOf(name, ...names) {
  const { columns } = await sphmap.readTable(at(name));
  return names.flatMap((wanted) => [...columns.find((column) => column.name === wanted).values]);
}

t.test('lists, totals, maps and stacks of haloes open whole', async (t) => {
  close(t, await columnsOf('list.fits', 'number', 'x', 'M200c'), [7, 9, 0.002, -0.002, 7, 3], NEAR);
  t.match((await sphmap.openHalos(at('list.fits'))).halo(9), { masses: { M200c: 3 } });
  close(t, await columnsOf('totals.fits', 'halo', 'M_gas', 'count'), [7, 9, 1 + 2 + 4, 3, 3, 1], NEAR);
  const halo = await sphmap.readMap(at('halo.fits'));
  t.match(halo, { axes: [{ unit: 'pc' }], provenance: { halo: { kind: 'halo', number: 7, masses: { M200c: 7 } } } });
  const [mean, deviation, count] = await sphmap.readMaps(at('stack.h5'));
  close(t, [massOf(halo), massOf(mean), ...rangeOf(count)], [10, 10, 2, 2], NEAR);
  t.match(deviation.provenance.stack, { statistic: 'mean', part: 'std', count: 2, halos: [7, 9] });
});

t.test('maps with a statistic open whole, and their parts merge', async (t) => {
  await sphmap.runRecipe({ command: 'merge', inputs: [at('part1.fits'), at('part2.fits')], outputs: [at('sum.fits')] });
  // Particles 3 and 4 each put a quarter of their mass in pixel 5.
  const pair = (Math.sqrt(3 * 4) / (3 + 4)) * 1e7;
  for (const name of ['statistics.fits', 'sum.fits']) {
    const [greatest, dispersion] = await sphmap.readMaps(at(name));
    t.same([greatest.statistic, dispersion.statistic, dispersion.weight], ['max', 'dispersion', 'mass'], name);
    close(t, [...rangeOf(greatest), dispersion.values[5]], [1e7, 4e7, pair], NEAR, name);
  }
});

t.test('counts, opaque maps and a map in perspective open whole', async (t) => {
  const counts = await sphmap.readMap(at('counts.fits'));
  t.match(counts, { unit: 'count/pixel', provenance: { observation: { exposure: { seconds: 1000 } } } });
  t.ok(counts.values.every(Number.isInteger) && sum(counts.values) > 0);
  const [depth, continuum] = await sphmap.readMaps(at('opaque.fits'));
  close(t, massOf(depth), (1000 * 10 * 1.98840987e33) / 3.08567758149e18 ** 2, NEAR, '1000 cm²/g of 10 Msun');
  t.match(continuum.provenance.radiation, { frequencyHz: 230e9 });
  const surface = await sphmap.readMap(at('surface.fits'));
  t.equal(surface.weight, 'exp(-tau) dtau');
  close(t, rangeOf(surface), [1e7, 4e7], NEAR);
  const near = await sphmap.readMap(at('perspective.fits'));
  close(t, [near.provenance.view.cameraDistance, massOf(near)], [100, 10], { relative: 1e-3 });
});

t.test('a scatter plot and a cut-out in other units open whole', async (t) => {
  close(t, await columnsOf('scatter.fits', 'mass', 'temperature_residual'), [1, 2, 3, 4, ...Array(4).fill(-1e6)], NEAR);
  close(t, (await sphmap.readTable(at('scatter.fits'))).provenance.norms[0].l2, 1e6, NEAR);
  const cut = (await sphmap.openSnapshot(at('cut.hdf5'))).type('gas');
  close(t, (await sphmap.evaluate(cut, 'mass', { unit: 'Msun' })).values, [1, 2, 3, 4], NEAR);
  close(t, (await sphmap.evaluate(cut, 'x', { unit: 'pc' })).values, [2, 0, -2, 0], NEAR);
});

t.test('every recipe still gives its file', async (t) => {
  const fits = ['totals', 'halo', 'statistics', 'part1', 'counts', 'opaque', 'surface', 'perspective', 'scatter'];
  for (const name of [...fits.map((each) => `${each}.fits`), 'stack.h5', 'cut.hdf5']) {
    t.match(await sphmap.verify(at(name), QUIET), { matches: true }, name);
  }
});

t.test('only the maps that 0.1.0 would misread are written as version 2', async (t) => {
  for (const [name, version] of Object.entries({ halo: 1, opaque: 1, statistics: 2, counts: 2, perspective: 2 })) {
    await sphmap.writeMap(at('again.fits'), await sphmap.readMaps(at(`${name}.fits`)));
    t.match(readFileSync(at('again.fits'), 'latin1'), new RegExp(`SPHMAP += +${version} `), name);
  }
});
