import { createCanvas, loadImage } from '@napi-rs/canvas';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Particles, phase, readTable, SphmapError, writePhase } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch, shared } from '../support/environment.js';

t.setTimeout(180_000);

const units = { position: 'kpc', mass: 'Msun', velocity: 'km/s', density: 'Msun/kpc^3', temperature: 'K' };
const gas = (columns) => {
  const position = new Float64Array(3 * columns.temperature.length);
  return Particles.from({ position, mass: 1, density: 1, ...columns }, { units });
};
const SIX = gas({
  density: [1, 1, 10, 100, 1e4, 5],
  temperature: [2e3, 5e3, 2e3, 1e5, 2e3, 0],
  mass: [1, 3, 5, 7, 11, 13],
  level: [-2, 6, 1, 2, 3, 4],
});
const FRAME = { xlim: [1, 100], xunit: 'Msun/kpc^3', ylim: [1e3, 1e5], bins: 2 };
const sum = (values) => values.reduce((a, b) => a + b);

t.test('each particle is in one cell, or is counted as outside or as not to be shown', async (t) => {
  const diagram = await phase(SIX, FRAME);
  t.same([...diagram.x.edges, ...diagram.y.edges], [1, 10, 100, 1e3, 1e4, 1e5]);
  t.same([[...diagram.values], [...diagram.counts], diagram.unit], [[4, 5, 0, 7], [2, 1, 0, 1], 'Msun']);
  t.match(diagram, {
    outside: { count: 1, weight: 11 },
    unshown: { count: 1, weight: 13 },
    total: { count: 6, weight: 40 },
  });
  const said = diagram.provenance.assumptions.map(({ message }) => message).join();
  t.match(said, /1 of 6 particles, with 27.5% of the mass, .* beyond --xlim.*32.5% of the mass.*log axis/);
});

t.test('cells hold a weighted mean, another statistic, another weight or counts', async (t) => {
  const values = async (more) => [...(await phase(SIX, { ...FRAME, ...more })).values];
  t.strictSame(await values({ quantity: 'level' }), [4, 1, NaN, 2]);
  t.strictSame(await values({ quantity: 'level', weight: 'none' }), [2, 1, NaN, 2]);
  t.ok(Math.abs((await values({ quantity: 'level', statistic: 'dispersion' }))[0] - Math.sqrt(12)) < 1e-12);
  t.same(await values({ weight: 'none' }), [2, 1, 0, 1]);
  const volumes = await values({ weight: 'volume', unit: 'kpc^3' });
  t.ok([4, 0.5, 0, 0.07].every((expected, i) => Math.abs(volumes[i] - expected) < 1e-12));
  t.same(await values({ select: 'mass > 2' }), [3, 5, 0, 7]);
});

t.test('automatic axes hold every particle, and no chunk size changes a bit', async (t) => {
  const spread = (step, value) => Float64Array.from({ length: 5000 }, (_, i) => value((i * step) % 1));
  const mass = spread(0.31831, (u) => 1 + u);
  const many = gas({ mass, density: spread(0.618034, (u) => 1e8 ** u), temperature: spread(0.754878, (u) => 100 + u) });
  const diagram = await phase(many, { bins: [30, 20] });
  t.match(diagram, { x: { scale: 'log', unit: 'g/cm^3' }, y: { scale: 'linear' }, values: { length: 600 } });
  t.same([sum(diagram.counts), diagram.outside.count, diagram.unshown.count], [5000, 0, 0]);
  t.ok(Math.abs(sum(diagram.values) / sum(mass) - 1) < 1e-13);
  t.strictSame(await phase(many, { bins: [30, 20], chunkSize: 77 }), diagram);
});

t.test('a constant lies in one cell, and values that are not finite are counted', async (t) => {
  const { counts, unshown } = await phase(gas({ temperature: [10, 10 + 1e-9, 10 - 1e-9, NaN, Infinity] }));
  t.same([Math.max(...counts), unshown.count], [3, 2]);
});

t.test("bare limits are in the file's units, and the result says so", async (t) => {
  const { x, provenance } = await phase(SIX, { xlim: [1, 100] });
  // M☉/kpc³ in g/cm³.
  t.ok(Math.abs(x.edges[0] / (1.98841e33 / 3.0856776e21 ** 3) - 1) < 1e-3);
  t.match(provenance.assumptions.find(({ topic }) => topic === 'xlim').message, /file's own units/);
  t.equal((await phase(SIX, { xlim: '1e-32 g/cm^3,1e-28 g/cm^3' })).x.edges.at(-1), 1e-28);
});

t.test('the figure and the table show the cells', async (t) => {
  const [png, csv, fits] = ['a.png', 'a.csv', 'a.fits'].map((name) => join(scratch(t), name));
  await writePhase([png, csv, fits], await phase(SIX, FRAME), {
    bare: true,
    size: [40, 40],
    limits: [4, 7],
    scale: 'linear',
  });
  const context = createCanvas(40, 40).getContext('2d');
  context.drawImage(await loadImage(readFileSync(png)), 0, 0);
  const at = (x, y) => [...context.getImageData(x, y, 1, 1).data.subarray(0, 3)];
  t.same([at(10, 30), at(30, 10), at(10, 10)], [[68, 1, 84], [253, 231, 37], [255, 255, 255]]); // prettier-ignore
  const table = await readTable(csv);
  const column = (name) => [...table.columns.find((each) => each.name === name).values];
  t.same(['x_low', 'y_high', 'weight'].map(column), [[1, 10, 1, 10], [1e4, 1e4, 1e5, 1e5], [4, 5, 0, 7]]); // prettier-ignore
  t.match((await readTable(fits)).scalars, { outside_weight: { value: 11, unit: 'Msun' } });
});

t.test('mistakes get a message that names the flag or the field', async (t) => {
  const cases = [
    [{ y: '-temperature', yscale: 'log' }, /"-temperature" has no value above zero.*`yscale` linear/],
    [{ xlim: [0, 1], xscale: 'log' }, /`xlim` must begin above zero/],
    [{ ylim: [2, 1] }, /`ylim` must be finite and increase/],
    [{ ylim: '1 kpc,2 kpc' }, /`ylim`/],
    [{ bins: 0 }, /`bins`/],
    [{ bins: 5000 }, /`bins` gives 5000 × 5000/],
    [{ statistic: 'median' }, /`statistic` needs `quantity`/],
    [{ select: 'mass < 0' }, /no particle .* `select`/],
    [{ x: 'densty' }, /density/],
  ];
  for (const [options, message] of cases) {
    const error = await phase(SIX, options).catch((thrown) => thrown);
    t.ok(error instanceof SphmapError && message.test(error.message), error.message);
  }
});

t.test("the command's cells are NumPy's", needs({ shared: true, python: ['h5py', 'astropy'] }), async (t) => {
  const [folder, snapshot] = [scratch(t), shared('data', 'runs', 'gadget4-cosmo', 'fmt3_001.hdf5')];
  const flags = ['--y', 'internal_energy', '--code-units', '--bins', '20,10'];
  t.match(await sphmap(folder, 'phase', snapshot, ...flags, '-o', 'a.txt'), { code: 2 });
  t.match(await sphmap(folder, 'phase', snapshot, ...flags, '-o', 'a.fits', '-o', 'a.pdf'), { code: 0 });
  t.same(readdirSync(folder), ['a.fits', 'a.pdf']);
  const script = `
import sys, json, h5py, numpy as np
from astropy.io import fits
cells, file = fits.getdata(sys.argv[1]), h5py.File(sys.argv[2])
gas = file['PartType0']
mass = gas['Masses'][:] if 'Masses' in gas else np.full(len(gas['Density']), file['Header'].attrs['MassTable'][0])
edges = [np.unique(np.r_[cells[side + '_low'], cells[side + '_high']]) for side in 'yx']
expected = np.histogram2d(gas['InternalEnergy'][:], gas['Density'][:], edges, weights=mass.astype(float))[0].ravel()
print(json.dumps([abs(cells['weight'] - expected).max() / expected.max(), int(cells['count'].sum()) - len(mass)]))`;
  const [error, lost] = python(script, join(folder, 'a.fits'), snapshot);
  t.ok(error < 1e-12 && lost === 0, `${error}, ${lost}`);
});
