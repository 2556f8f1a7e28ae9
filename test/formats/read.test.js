import fc from 'fast-check';
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import t from 'tap';
import { readMap, readMaps } from '../../dist/lib/formats/read.js';
import { writeMap } from '../../dist/lib/output/maps.js';
import { loadHdf5 } from '../../dist/lib/snapshots/hdf5/storage/file.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { axis, cube, gridMap, plane, PROVENANCE, skyMap, weighted } from '../support/maps.js';
import { close, sum } from '../support/numbers.js';

const refused = (t, path, message) => t.rejects(readMaps(path), { name: 'InputError', message });

function saved(folder, name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

function replaced(bytes, from, to) {
  assert.ok(bytes.includes(from) && from.length === to.length);
  return Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');
}

for (const extension of ['fits', 'h5']) {
  t.test(`${extension}: every kind of map comes back identical`, async (t) => {
    const path = join(scratch(t), `a.${extension}`);
    const extremes = [NaN, -0, Infinity, -Infinity, 5e-324, Number.MAX_VALUE, 0.1, -1 / 3];
    const view = { ...PROVENANCE.view, radius: [0.1, undefined] };
    const maps = [
      weighted(skyMap(128, { provenance: { ...PROVENANCE, view } })),
      skyMap(128, { quantity: 'ρ·T', unit: 'unknown' }),
      skyMap(1, { ordering: 'nested', unit: '' }),
      plane({ kind: 'slice', signed: true, component: { of: 'velocity', axis: 1 } }, (i) => extremes[i]),
      weighted(cube({ provenance: { software: 'sphmap' } })),
      gridMap([axis('u', 701, -0.1, 0.7, 'ckpc/h'), axis('v', 401, 1 / 3, 1e30, 'code_length')], { unit: 'Mjup' }),
      gridMap([axis('x', 1, 0, 1), axis('y', 1, 0, 1), axis('z', 1, 0, 1)]),
    ];
    await writeMap(path, maps);
    const found = await readMaps(path);
    t.doesNotThrow(() => assert.deepEqual(found, maps));
    t.equal((await readMap(path)).quantity, 'temperature');

    await writeMap(path, [weighted(cube({}, (i) => i / 3)), skyMap(1)], { float32: true });
    t.strictSame(await readMaps(path), [weighted(cube({}, (i) => Math.fround(i / 3))), skyMap(1)]);
  });

  t.test(`${extension}: any text survives`, async (t) => {
    const path = join(scratch(t), `a.${extension}`);
    const text = fc.string({ maxLength: 200, size: 'max', unit: fc.constantFrom(...`'"& /\\=aé☉🌌\n\0`, '\ud800') });
    const survives = fc.asyncProperty(text, text, async (quantity, select) => {
      const map = plane({ quantity, provenance: { ...PROVENANCE, select } });
      await writeMap(path, map);
      assert.deepEqual(await readMap(path), map);
    });
    await t.resolves(fc.assert(survives, { seed: 4, numRuns: 40 }));
  });

  t.test(`${extension}: a file that is cut short or has a changed value is refused`, async (t) => {
    const folder = scratch(t);
    await writeMap(join(folder, `a.${extension}`), [weighted(plane()), cube()]);
    const bytes = readFileSync(join(folder, `a.${extension}`));
    for (let length = 1440; length < bytes.length - 2880; length += 1440) {
      await refused(t, saved(folder, 'cut', bytes.subarray(0, length)), /ends inside|cut short|of its 2 extensions/);
    }
    const value = Buffer.from(Float64Array.of(10205).buffer);
    bytes[bytes.indexOf(extension === 'fits' ? value.swap64() : value) + 4] ^= 1;
    await refused(t, saved(folder, 'changed', bytes), extension === 'fits' ? /checksum/ : /values.*damaged/);
  });
}

t.test('a newer format version is refused by name', async (t) => {
  const folder = scratch(t);
  const [fits, h5] = [join(folder, 'a.fits'), join(folder, 'a.h5')];
  await writeMap([fits, h5], plane());
  writeFileSync(fits, replaced(readFileSync(fits), '1 / version', '7 / version'));
  const file = new (await loadHdf5()).File(h5, 'a');
  file.delete_attribute('sphmap_format_version');
  file.create_attribute('sphmap_format_version', 7);
  file.close();
  for (const path of [fits, h5]) await refused(t, path, /format version 7.*up to version 2\. Update sphmap/);
});

t.test('what is no map, or has a damaged header, is named', async (t) => {
  const folder = scratch(t);
  await writeMap(join(folder, 'a.fits'), plane());
  const bytes = readFileSync(join(folder, 'a.fits'));
  await refused(t, join(folder, 'absent'), /no such file/);
  await refused(t, folder, /is a folder/);
  new (await loadHdf5()).File(join(folder, 'snap.h5'), 'w').close();
  await refused(t, join(folder, 'snap.h5'), /not one of sphmap's maps/);
  const cases = [
    ['', /is empty/],
    ['x,y,z\n1,2,3\n', /not a map that sphmap reads/],
    [gzipSync(bytes), /gunzip/],
    [replaced(bytes, 'NAXIS1  =                    8', 'NAXIS1  =        8000000000000'), /ends inside the data/],
    [replaced(bytes, 'NAXIS1  =                    8', 'NAXIS1  =                   -8'), /NAXIS1 = -8/],
    [replaced(bytes, '  -64', '  -63'), /BITPIX = -63/],
    [replaced(bytes, 'NAXIS2 ', 'NAXIS7 '), /lacks the card NAXIS2/],
    [replaced(bytes, 'END     ', '        '), /without an END card/],
    [replaced(bytes, '\'[{"', '\'{{"'), /is not JSON/],
    [replaced(bytes, '"axes"', '"axis"'), /"axes" is missing/],
    [replaced(bytes, '5.752', '5.753'), /header that does not match its checksum/],
  ];
  for (const [content, message] of cases) await refused(t, saved(folder, 'bad', content), message);
});

t.test('images and skies from astropy and healpy are read', needs({ python: ['astropy', 'healpy'] }), async (t) => {
  const folder = scratch(t);
  const at = (name) => join(folder, `${name}.fits`);
  await writeMap(at('ours'), plane());
  python(
    `import os, sys, numpy as np, healpy as hp
from astropy.io import fits
os.chdir(sys.argv[1])
def write(name, data, **cards):
    hdu = fits.PrimaryHDU(data); hdu.header.update(cards); hdu.writeto(name + '.fits', checksum=True)
a = np.arange(6).reshape(2, 3)
write('scaled', np.array([[1, 2, -9]], 'i2'), BSCALE=0.1, BZERO=1e9, BLANK=-9, BUNIT='solMass pc-2')
write('falling', np.arange(12.).reshape(1, 2, 2, 3), CRPIX1=1, CRVAL1=10, CDELT1=2, CUNIT1='AU', CRVAL2=5, CDELT2=-1, BUNIT='ADU')
write('celestial', a.astype('f4'), CTYPE1='RA---TAN', CTYPE2='DEC--TAN', CRPIX1=2, CRPIX2=1.5, CRVAL1=80, CD1_1=-.3, CD2_1=.4, CD1_2=.4, CD2_2=.3)
fits.HDUList([fits.PrimaryHDU(), fits.ImageHDU(a.astype('u2'), name='A'), fits.BinTableHDU.from_columns([fits.Column('n', 'J', array=[1])]),
    fits.ImageHDU(a.astype('i8')), fits.ImageHDU(a.astype('u1'))]).writeto('several.fits', checksum=True)
write('spectrum', np.arange(4.)); write('four', np.ones((2, 2, 2, 2)))
fits.CompImageHDU(a.astype('i4')).writeto('packed.fits')
sky = np.arange(3072.); sky[7] = hp.UNSEEN
hp.write_map('sky.fits', [sky, np.arange(3072)], nest=True, dtype=['f4', 'i4'], column_names=['T', 'HITS'], column_units=['uK', ''])
hp.write_map('partial.fits', sky, partial=True)
data, header = fits.getdata('ours.fits', header=True)
header['BUNIT'] = 'g cm-2'; fits.writeto('converted.fits', data * 2, header, checksum=True)
cards = dict(CENTER_X=1., CENTER_Y=2., CENTER_Z=3., XMIN=-1., NPIXELS=8, PIX_SIZE=.5, UNITS='[i.u.]')
planes = [np.fromfunction(lambda y, z: 1 + x + 100 * y + 10000 * z, (8, 8)) for x in range(8)]
for p in planes: fits.append('julia.fits', p, fits.Header(cards))`,
    folder,
  );
  const scaled = await readMap(at('scaled'));
  t.strictSame(
    [[...scaled.values], scaled.unit, scaled.axes[0]],
    [[1e9 + 0.1, 1e9 + 0.2, NaN], 'Msun/pc^2', axis('x', 3, 0.5, 3.5, '')],
  );

  const falling = await readMap(at('falling'));
  t.same([falling.kind, [...falling.values]], ['cube', [3, 4, 5, 0, 1, 2, 9, 10, 11, 6, 7, 8]]);
  t.same(falling.axes.slice(0, 2), [axis('x', 3, 9, 15, 'au'), axis('y', 2, 2.5, 4.5, 'unknown')]);
  t.match(falling, { unit: 'unknown', provenance: { assumptions: [{ topic: 'units', message: /"ADU"/ }] } });

  const celestial = await readMap(at('celestial'));
  t.same(
    [celestial.axes, [...celestial.values]],
    [
      [axis('u', 3, -0.75, 0.75, 'deg'), axis('v', 2, -0.5, 0.5, 'deg')],
      [0, 1, 2, 3, 4, 5],
    ],
  );
  t.same(
    (await readMaps(at('several'))).map(({ values }) => [...values]),
    Array(3).fill([0, 1, 2, 3, 4, 5]),
  );

  const [sky, hits] = await readMaps(at('sky'));
  t.has(sky, { kind: 'sky', nside: 16, ordering: 'nested', quantity: 'T', unit: 'uK' });
  t.strictSame([sky.values[7], sky.values[3000], hits.values[7], hits.values[3071]], [NaN, 3000, 7, 3071]);

  const converted = await readMap(at('converted'));
  t.same(
    [converted.unit, converted.axes, converted.values[0]],
    ['g/cm^2', plane().axes, 2],
    'edited cards win over the record',
  );
  t.match(converted.provenance.assumptions, [{ topic: 'provenance' }]);

  const grid = gridMap([-1, 0, 1].map((min, i) => axis('xyz'[i], 8, min, min + 4, 'code_length')));
  t.has(await readMap(at('julia')), { kind: 'cube', axes: grid.axes, values: grid.values });

  await refused(t, at('spectrum'), /holds no image/);
  await refused(t, at('four'), /has 4 axes/);
  await refused(t, at('packed'), /funpack/);
  await refused(t, at('partial'), /only some pixels/);
});

t.test('Smac images are read in both byte orders, with or without a header', async (t) => {
  const folder = scratch(t);
  for (const swap of [false, true]) {
    const words = (Type, ...values) =>
      swap ? Buffer.from(Type.from(values).buffer).swap32() : Buffer.from(Type.from(values).buffer);
    const record = (bytes) => Buffer.concat([words(Int32Array, bytes.length), bytes, words(Int32Array, bytes.length)]);
    const image = record(words(Float32Array, 1, 2, 3, 4, 5, 6, 7, 8, 9));
    const reals = (...values) => values.map((value) => words(Float32Array, value));
    const header = (pixels) =>
      [
        words(Int32Array, 140),
        ...reals(3, 0, 0, 10, 20, 30, 5, 6),
        words(Int32Array, pixels),
        ...reals(2),
        Buffer.from('keV  '),
      ].map(record);
    const whole = Buffer.concat([image, ...header(3)]);
    const map = await readMap(saved(folder, 'a', whole));
    t.has(map, {
      unit: 'keV',
      axes: [axis('x', 3, 7, 13), axis('y', 3, 17, 23)],
      provenance: { cosmology: { scaleFactor: 0.25 } },
    });
    t.same([...map.values], [1, 2, 3, 4, 5, 6, 7, 8, 9]);
    t.has(await readMap(saved(folder, 'a', image)), { unit: 'unknown', axes: [axis('x', 3, 0, 3, '')] });
    await refused(t, saved(folder, 'a', image.subarray(0, 30)), /ends inside the image/);
    await refused(t, saved(folder, 'a', whole.subarray(0, 100)), /ends inside the header item "x"/);
    await refused(t, saved(folder, 'a', Buffer.concat([image, ...header(4)])), /gives 4 pixels/);
  }
});

t.test(
  'the real Smac and SPHtoGrid.jl maps agree with NumPy and astropy',
  needs({ shared: true, python: ['astropy'] }),
  async (t) => {
    const paths = [shared('data/maps/Smac1.pix'), shared('data/maps/sedov_rho_reference.fits')];
    const expected = python(
      `import sys, json, numpy as np
from astropy.io import fits
images = [np.fromfile(sys.argv[1], '<f4', 128**2, offset=4).reshape(128, 128).astype(float), fits.getdata(sys.argv[2])]
print(json.dumps([[a.sum(), a[60, 100]] for a in images]))`,
      ...paths,
    );
    const [smac, sedov] = [await readMap(paths[0]), await readMap(paths[1])];
    close(
      t,
      [sum(smac.values), smac.values[60 * 128 + 100], sum(sedov.values), sedov.values[60 * 256 + 100]],
      expected.flat(),
      { relative: 1e-12 },
    );
    t.has(smac, {
      unit: 'g/cm^2',
      axes: [axis('x', 128, -10, 10), axis('y', 128, -10, 10)],
      provenance: { software: 'Smac' },
    });
    t.has(sedov, { unit: 'g/cm^2', provenance: { software: 'SPHtoGrid.jl' } });
    close(
      t,
      sedov.axes.flatMap(({ min, max }) => [min, max]),
      [0.3, 5.7, 0.3, 5.7],
      { relative: 1e-14 },
    );
  },
);
