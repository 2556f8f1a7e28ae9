// What the files of Smac, P-Smac2, SPHtoGrid.jl and PhantomRevealer.jl say beside their pixels.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readMap, readMaps } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { close } from '../support/numbers.js';

const edgesOf = ({ axes }) => axes.flatMap(({ min, max }) => [min, max]);

/** A FITS image of 2 × 2 pixels in each layer, which count from 1. `cards` are a keyword, a value and a comment. */
function fitsImage(folder, cards, layers = 1) {
  const shape = [['NAXIS', layers > 1 ? 3 : 2], ['NAXIS1', 2], ['NAXIS2', 2], ['NAXIS3', layers]]; // prettier-ignore
  const lines = [['SIMPLE', 'T'], ['BITPIX', 8], ...shape, ...cards].map(([keyword, value, comment = '']) => {
    return `${keyword.padEnd(8)}= ${value} / ${comment}`.padEnd(80);
  });
  const data = Buffer.alloc(2880).map((_, i) => (i < 4 * layers ? i + 1 : 0));
  writeFileSync(join(folder, 'a.fits'), Buffer.concat([Buffer.from(`${lines.join('')}END`.padEnd(2880)), data]));
  return join(folder, 'a.fits');
}

t.test(
  'the snapshot, centre and depth of real files are kept, through FITS too',
  needs({ shared: true }),
  async (t) => {
    const folder = scratch(t);
    const sedov = await readMap(join(shared('data'), 'maps', 'sedov_rho_reference.fits'));
    t.match(sedov.provenance.imported, { snapshot: 50, center: [3, 3, 3] });
    close(t, sedov.provenance.imported.depth, 5.4, { relative: 1e-12 });

    const bytes = readFileSync(join(shared('data'), 'maps', 'Smac1.pix'));
    const item = (n) => 4 * 128 ** 2 + 12 + 12 * n;
    bytes.writeFloatLE(2 ** 40, item(2));
    bytes.writeFloatLE(250, item(3));
    writeFileSync(join(folder, 'halo.pix'), bytes);
    await sphmap(folder, 'convert', 'halo.pix', '-o', 'halo.fits');
    const { imported } = (await readMap(join(folder, 'halo.fits'))).provenance;
    t.same(imported, { snapshot: 140, center: [0, 0, 0], depth: 20, virialMass: 2 ** 40, virialRadius: 250 });
    t.match(readFileSync(join(folder, 'halo.fits'), 'latin1'), /SNAPNUM = +140 /);
  },
);

t.test("P-Smac2's parameters give the frame, although its checksum is that of no data", async (t) => {
  const parameters = (angle) =>
    Object.entries({
      ...{ Redshift: 1, Center_X: 1, Center_Y: 2, Center_Z: 3, XYSize: 4, ZDepth: 5 },
      ...{ Euler_Angle_0: 0, Euler_Angle_1: angle, Euler_Angle_2: 0, UnitLength_in_cm: 3.0856775814913673e21 * 1000 },
    }).map(([name, value]) => ['DOUBLE', value, name]);
  const head = [['STRING', "'P-Smac II'"], ['STRING', "'Unit    '", '[g/cm^2]'], ['DATASUM', "'         0'"]]; // prettier-ignore
  const map = await readMap(fitsImage(scratch(t), [...head, ...parameters(0)]));
  close(t, edgesOf(map), [-1000, 3000, 0, 4000], { absolute: 1e-9 });
  t.match(map, {
    unit: 'g/cm^2',
    provenance: { cosmology: { scaleFactor: 0.5 }, imported: { center: [1, 2, 3], depth: 5 } },
  });
  const turned = await readMap(fitsImage(scratch(t), [...head, ...parameters(90)]));
  close(t, edgesOf(turned), [-2000, 2000, -2000, 2000], { absolute: 1e-9 });
  const old = [['PARAM', 7, '[kpc] Center of image - x component'], ['PARAM', 10, '[kpc] Comoving FoV']]; // prettier-ignore
  t.match((await readMap(fitsImage(scratch(t), [head[0], ...old]))).axes[0], { max: 5, unit: 'code_length' });
  await t.rejects(readMap(fitsImage(scratch(t), head)), /does not give the width/);
});

t.test("Smac's FITS images give a map for each layer, in its frame", async (t) => {
  const places = { 18: ['PSIZEKPC', 50], 26: ['A', 1], 27: ['B', 2], 28: ['C', 3], 29: ['D', 400], 31: ['N', 2] };
  const cards = Array.from({ length: 25 }, (_, i) => places[i + 7] ?? ['OTHER', 0]);
  const maps = await readMaps(fitsImage(scratch(t), cards, 2));
  t.same(maps.map(({ values }) => [...values]), [[1, 2, 3, 4], [5, 6, 7, 8]]); // prettier-ignore
  t.same([edgesOf(maps[1]), maps[1].provenance.imported], [[-50, 50, -50, 50], { center: [1, 2, 3], depth: 400 }]);
  const named = [['BOX_KPC', 30], ['XC_CODE', 4], ['YC_CODE', 5], ['ZC_CODE', 6]]; // prettier-ignore
  t.match(await readMap(fitsImage(scratch(t), named)), {
    axes: [{ max: 15 }],
    provenance: { imported: { center: [4, 5, 6] } },
  });
});

/** As HDF5.jl stores it: shapes reversed, and texts of a fixed length in UTF-8. */
const WRITE_RESULT = `
import h5py, numpy as np, sys
axes = [np.array([10.0, 20, 30]), np.array([0, 1.5])] + ([np.array([-1.0, 0, 1, 2])] if sys.argv[2] == '3' else [])
radius = np.meshgrid(*axes, indexing='ij')[0].T
with h5py.File(sys.argv[1], 'w') as file:
    def text(path, words):
        file[path] = np.array(words.encode(), dtype=h5py.string_dtype('utf-8', len(words.encode())))
    file['time'] = 2.0
    for name, value in dict(udist=1.495978707e13, umass=1e33, utime=3.15576e7).items():
        file['params/' + name] = value
    for n, axis in enumerate(axes):
        file[f'axes/{n + 1}'] = axis
    text('column_names/1', '[01        midz]')
    for n, name in {2: 'Sigma_g', 3: '∇Sigmaϕ_g', 4: '∇Sigmas_g', 5: 'vϕ-vϕ_km_d', 6: 'rhom_g', 7: 'e_g', 10: 'own'}.items():
        text(f'column_names/{n}', f'[{n:02}   {name}]')
        file[f'data_dict/{n}'] = radius
print(0)
`;

t.test("PhantomRevealer's results are maps of R and φ, in physical units", needs({ python: ['h5py'] }), async (t) => {
  const folder = scratch(t);
  const path = join(folder, 'Faceon_00100.h5');
  await python(WRITE_RESULT, path, '2');
  const maps = await readMaps(path);
  const au = 1.495978707e13;
  const expected = [
    ['Sigma_g', 'g/cm^2', 1e33 / au ** 2],
    ['grad_Sigmaphi_g', 'g/cm^3', 1e33 / au ** 3],
    ['grad_Sigmas_g', 'g/cm^3', 1e33 / au ** 3],
    ['vphi_minus_vphi_km_d', 'km/s', au / 3.15576e12],
    ['rhom_g', 'g/cm^3', 1e33 / au ** 3],
    ['e_g', '', 1],
    ['own', 'unknown', 1],
  ];
  t.equal(maps.length, expected.length);
  expected.forEach(([quantity, unit, factor], i) => {
    t.same([maps[i].quantity, maps[i].unit], [quantity, unit]);
    close(t, maps[i].values, [10, 20, 30, 10, 20, 30].map((value) => value * factor), { relative: 1e-12 }); // prettier-ignore
  });
  close(t, [...edgesOf(maps[0]), maps[0].provenance.time.value], [5, 35, -0.75, 2.25, 2], { relative: 1e-12 });
  t.match(await sphmap(folder, 'plot', path, '-q', 'Sigma_g', '--size', '2in', '-o', 'a.svg'), { code: 0 });
  t.match(await sphmap(folder, 'convert', path, '--beam', '5au', '-o', 'a.fits'), { code: 2 });
  t.match(await sphmap(folder, 'map', path, '-o', 'a.fits'), { stderr: /a result of PhantomRevealer.jl/ });
  await python(WRITE_RESULT, path, '3');
  t.match(await readMap(path), { kind: 'cube', axes: [{ name: 'R' }, { name: 'phi' }, { name: 'z', pixels: 4 }] });
});
