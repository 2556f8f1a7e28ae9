// Our files, as astropy, fitsverify, healpy, h5py, NumPy and VTK read them.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import t from 'tap';
import { writeMap } from '../../dist/lib/output/maps.js';
import { needs, python, scratch } from '../support/environment.js';
import { axis, cube, gridMap, plane, PROVENANCE, skyMap, weighted } from '../support/maps.js';
import { close } from '../support/numbers.js';

const STRICT = `import sys, json, numpy as np, warnings\n`;

/** 8 × 4 unit pixels from the origin, with mass at (6.5, 0.5). */
const corner = () => gridMap([axis('x', 8, 0, 8), axis('y', 4, 0, 4)], {}, (i, j) => Number(i === 6 && j === 0));

async function written(t, files, options) {
  const folder = scratch(t);
  for (const [name, maps] of Object.entries(files)) await writeMap(join(folder, name), maps, options);
  return Object.keys(files).map((name) => join(folder, name));
}

const withUnits = (unit, length, provenance = PROVENANCE) =>
  gridMap([axis('u', 3, -1e-7, 1e22, length), axis('v', 2, 0, 1, length)], { unit, provenance });

t.test('fitsverify finds no fault and gives no warning', needs({ programs: ['fitsverify'] }), async (t) => {
  const origin = {
    ...PROVENANCE.origin,
    files: Array.from({ length: 300 }, (_, i) => `${'long'.repeat(20)}.${i}.hdf5`),
  };
  const odd = ["'".repeat(99), `${'x'.repeat(66)}'&`, 'ρ²·☉\n🌌', '', 'a'.repeat(68), 'density', 'density'];
  const files = {
    'maps.fits': [plane(), weighted(plane({}, () => NaN)), weighted(cube())],
    'sky.fits': [skyMap(2), weighted(skyMap(2)), skyMap(1, { ordering: 'nested', unit: '' }), plane()],
    'texts.fits': odd.map((quantity) => plane({ quantity })),
    'columns.fits': odd.map((quantity) => skyMap(1, { quantity })),
    'units.fits': [withUnits('unknown', 'code_length'), withUnits('Mjup/au^2', 'Rearth'), withUnits('', '')],
    'files.fits': plane({ provenance: { ...PROVENANCE, origin } }),
    'bare.fits': plane({ provenance: { software: 'unknown' } }),
  };
  for (const path of [...(await written(t, files)), ...(await written(t, files, { float32: true }))]) {
    t.match(spawnSync('fitsverify', [path], { encoding: 'utf8' }).stdout, /found 0 warning\(s\) and 0 error\(s\)/);
  }
});

t.test(
  'astropy reads values, coordinates, units, provenance and checksums',
  needs({ python: ['astropy'] }),
  async (t) => {
    const paths = await written(t, {
      'maps.fits': [corner(), weighted(cube()), gridMap([axis('y', 64, 16, 24), axis('z', 32, 28, 32)])],
      'units.fits': [
        ...['Mjup/au^2', 'dyn/cm^2', '1e10 Msun/h', '2.5 K', 'uG', 'g^0.5', '1e3 keV', ''].map((unit) =>
          withUnits(unit, 'au'),
        ),
        withUnits('code_mass/code_length^2', 'code_length'),
        withUnits('unknown', 'ckpc/h'),
        withUnits('Msun/h', '1e3 Rsun', { software: 'sphmap' }),
      ],
    });
    const found = python(
      `${STRICT}
from astropy.io import fits
from astropy.wcs import WCS
from astropy import units as u
warnings.simplefilter('error')
with fits.open(sys.argv[1], checksum=True) as f, fits.open(sys.argv[2], checksum=True) as g:
    f.verify('exception'); g.verify('exception')
    h = f[0].header
    targets = ['g/cm2', 'Pa', 'solMass', 'K', 'G', 'g(1/2)', 'MeV', '']
    print(json.dumps(dict(
        sums=[(x.verify_checksum(), x.verify_datasum()) for x in f], names=[x.name for x in f], dtype=f[0].data.dtype.str,
        pixel=(np.argwhere(f[0].data)[0][::-1] + 1).tolist(), at=WCS(h).wcs_pix2world([[7, 1]], 1)[0].tolist(),
        cube=f['TEMPERATURE'].data.tolist(), weight=f['TEMPERATURE_WEIGHTS'].data[1, 2, 4],
        cell=WCS(f[1].header).wcs_pix2world([[4, 2, 1]], 0)[0].tolist(), cunit=str(WCS(h).wcs.cunit[0]),
        side=[f[3].header[k] for k in 'CRVAL1 CRVAL2 CRPIX1 CRPIX2 CTYPE1 CTYPE2'.split()],
        unit=u.Unit(h['BUNIT'], format='fits') == u.Msun / u.pc**2,
        cards=[h[k] for k in 'QUANTITY WEIGHT KERNEL SIMTIME REDSHIFT CENTER_Z NORMAL_X NPART SPHMAP ASSUME1'.split()],
        file=json.loads(h['MAPJSON'])[0]['provenance']['origin']['files'][0],
        sizes=[u.Unit(x.header['BUNIT']).to(target) for x, target in zip(g, targets)],
        others=[x.header.get('BUNIT') for x in g[8:]], centres=[WCS(x.header).wcs_pix2world([[2, 1]], 1)[0][0] for x in g])))`,
      ...paths,
    );
    t.same(found.sums, Array(4).fill([1, 1]));
    t.same(found.names, ['DENSITY', 'TEMPERATURE', 'TEMPERATURE_WEIGHTS', 'DENSITY_2']);
    t.same([found.dtype, found.pixel, found.at, found.cunit, found.unit], ['>f8', [7, 1], [6.5, 0.5], 'kpc', true]);
    t.same([found.cube.length, found.cube[0].length, found.cube.flat(2)], [2, 3, [...cube().values]]);
    t.same([found.weight, found.cell], [2 * 10205, [8, 4.5, 7.75]]);
    t.same(found.side, [20, 30, 32.5, 16.5, 'Y', 'Z']);
    t.same(found.cards, [
      'density',
      'none',
      'wendland2',
      5.752,
      1,
      30,
      1,
      2 ** 32 + 5,
      1,
      PROVENANCE.assumptions[0].message,
    ]);
    t.equal(found.file, PROVENANCE.origin.files[0]);
    close(t, found.sizes, [1.89812e30 / 1.495978707e13 ** 2, 0.1, 1e10 / 0.7, 2.5, 1e-6, 1, 1, 1], { relative: 1e-4 });
    t.same(found.others, ['code_mass code_length-2', 'unknown', null], 'an unknown h is never passed off as an hour');
    close(t, found.centres, Array(11).fill(5e21), { relative: 1e-15 });
  },
);

t.test('healpy reads both orderings, every column and float32', needs({ python: ['healpy'] }), async (t) => {
  const paths = [
    ...(await written(t, { 'ring.fits': [skyMap(128), weighted(skyMap(128, {}, (pixel) => -pixel))] })),
    ...(await written(t, { 'nested.fits': skyMap(4, { ordering: 'nested' }) }, { float32: true })),
  ];
  const found = python(
    `${STRICT}
import healpy as hp
from astropy.io import fits
(a, b, w), header = hp.read_map(sys.argv[1], field=None, h=True)
ring = hp.read_map(sys.argv[2])
n = np.arange(12 * 128**2)
print(json.dumps(dict(
    same=[bool(np.array_equal(*pair)) for pair in [(a, n + .5), (b, -n), (w, -2 * n), (ring, hp.ring2nest(4, np.arange(192)) + .5)]],
    cards=[dict(header)[k] for k in 'TTYPE1 TTYPE2 TTYPE3 TUNIT1 TUNIT2 WGHT2'.split()], bytes=ring.itemsize,
    sums=[x.verify_checksum() for path in sys.argv[1:] for x in fits.open(path, checksum=True)])))`,
    ...paths,
  );
  t.same(found, {
    same: [true, true, true, true],
    cards: ['DENSITY', 'TEMPERATURE', 'TEMPERATURE_WEIGHTS', 'g cm-2', 'K', 'mass'],
    bytes: 4,
    sums: [1, 1, 1, 1],
  });
});

t.test(
  'VTK finds each value in the right cell, and components as a vector',
  needs({ python: ['vtkmodules'] }),
  async (t) => {
    const part = (make, n) =>
      make({ quantity: `v${n}`, unit: 'km/s', component: { of: 'velocity', axis: n } }, (i, j) => 10 * n + i - j);
    const name = `a<b && "ρ">'c'`;
    const paths = [
      ...(await written(t, {
        'corner.vti': corner(),
        'cube.vti': [part(cube, 2), weighted(cube()), part(cube, 0), part(cube, 1), cube({ quantity: `${name}\n` })],
        'partial.vti': [part(cube, 0), part(cube, 1)],
      })),
      ...(await written(t, { 'slice.vti': [part(plane, 0), part(plane, 1)] }, { float32: true })),
    ];
    const [flat, solid, partial, slice] = python(
      `${STRICT}
from vtkmodules.vtkIOXML import vtkXMLImageDataReader
def read(path, point):
    reader = vtkXMLImageDataReader(); reader.SetFileName(path); reader.Update()
    image = reader.GetOutput(); cells = image.GetCellData(); index = [0, 0, 0]
    assert image.ComputeStructuredCoordinates(point, index, [0., 0., 0.])
    arrays = [cells.GetArray(i) for i in range(cells.GetNumberOfArrays())]
    return dict(bounds=image.GetBounds(), index=index, type=arrays[0].GetDataTypeAsString(),
        at={a.GetName(): a.GetTuple(image.ComputeCellId(index)) for a in arrays},
        unit=image.GetFieldData().GetAbstractArray('unit of ' + arrays[0].GetName()).GetValue(0),
        vectors=cells.GetVectors() and cells.GetVectors().GetName())
print(json.dumps([read(*pair) for pair in zip(sys.argv[1:], [(6.5, .5, 0), (8, 3.5, 7.75), (8, 3.5, 7.75), (22.5, 29.7, 0)])]))`,
      ...paths,
    );
    t.has(flat, {
      bounds: [0, 8, 0, 4, 0, 0],
      index: [6, 0, 0],
      at: { density: [1] },
      unit: 'Msun/pc^2',
      type: 'double',
    });
    t.has(solid, { bounds: [-1, 9, 2, 5, 7, 8], index: [4, 1, 1], vectors: 'velocity' });
    t.same(solid.at, {
      temperature: [10105],
      temperature_weights: [20210],
      velocity: [3, 13, 23],
      [`${name} `]: [10105],
    });
    t.same(partial.at, { v0: [3], v1: [13] }, 'a missing component is not made up as zeros');
    t.has(slice, { bounds: [16, 24, 29, 31, 0, 0], at: { velocity: [5, 15, 0] }, type: 'float', unit: 'km/s' });
  },
);

t.test('h5py and NumPy index the values as [z, y, x]', needs({ python: ['h5py'] }), async (t) => {
  const wide = gridMap([axis('x', 701, 0, 1), axis('y', 401, 0, 1), axis('z', 2, 0, 1)], { quantity: 'a/ρ' });
  const paths = [
    ...(await written(t, { 'a.h5': [weighted(cube()), skyMap(2), wide], 'cube.npy': cube() })),
    ...(await written(t, { 'b.hdf5': corner(), 'sky.npy': skyMap(1) }, { float32: true })),
  ];
  const found = python(
    `${STRICT}
import h5py
a, b, cube, sky = h5py.File(sys.argv[1]), h5py.File(sys.argv[3]), np.load(sys.argv[2]), np.load(sys.argv[4])
g = a['temperature']
expected = lambda *shape: np.fromfunction(lambda k, j, i: 1 + i + 100 * j + 10000 * k, shape)
print(json.dumps(dict(version=int(a.attrs['sphmap_format_version']), maps=list(a.attrs['maps']),
    same=[bool(np.array_equal(*pair)) for pair in [(g['values'], expected(2, 3, 5)), (g['weights'], 2 * expected(2, 3, 5)),
        (a['a/values'], expected(2, 401, 701)), (cube, expected(2, 3, 5)), (sky, np.arange(12) + .5), (a['density/values'], np.arange(48) + .5)]],
    axes=[list(g.attrs['axis_' + k]) for k in ['names', 'min', 'max', 'units']], quantity=a['a'].attrs['quantity'],
    about=[g['values'].attrs['unit'], g.attrs['weight'], g.attrs['redshift'], int(a['density'].attrs['nside'])],
    corner=np.argwhere(b['density/values'][:]).tolist(), types=[str(x.dtype) for x in [g['values'], cube, b['density/values'], sky]])))`,
    ...paths,
  );
  t.same(found, {
    version: 1,
    maps: ['temperature', 'density', 'a'],
    same: Array(6).fill(true),
    axes: [
      ['x', 'y', 'z'],
      [-1, 2, 7],
      [9, 5, 8],
      ['kpc', 'kpc', 'kpc'],
    ],
    quantity: 'a/ρ',
    about: ['K', 'mass', 1, 2],
    corner: [[0, 6]],
    types: ['float64', 'float64', 'float32', 'float32'],
  });
});
