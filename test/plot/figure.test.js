import { join } from 'node:path';
import t from 'tap';
import { writeMap } from '../../dist/lib/output/maps.js';
import { chooseColours } from '../../dist/lib/plot/colours.js';
import { skyRaster } from '../../dist/lib/plot/maps/mollweide.js';
import { gridRaster } from '../../dist/lib/plot/maps/raster.js';
import { ticksFor } from '../../dist/lib/plot/labels/ticks.js';
import { axisTitle, epochLabel, quantityLabel } from '../../dist/lib/plot/labels/titles.js';
import { needs, python, scratch } from '../support/environment.js';
import { axis, cube, gridMap, plane, skyMap, weighted } from '../support/maps.js';
import { close } from '../support/numbers.js';
import { decode, within } from './pictures.js';

// The published ends and middle of viridis.
const [LOW, MIDDLE, HIGH] = ['440154', '21918c', 'fde725'];
const VIRIDIS = { colormap: 'viridis', scale: 'linear', limits: [0, 1] };

async function picture(t, maps, options) {
  const path = join(scratch(t), 'a.png');
  await writeMap(path, maps, options);
  return decode(path);
}

const words = (label) =>
  label.map(({ text, script }) => ({ super: '^', sub: '_' })[script]?.concat(text) ?? text).join('');

t.test('a known pixel has its place, its colour and crisp edges, in a frame of the true shape', async (t) => {
  const map = gridMap([axis('x', 8, 0, 8), axis('y', 4, 0, 6)], {}, (i, j) => (i === 6 && j === 0 ? 0.5 : 0));
  const { boxOf, unclipped } = await picture(t, map, VIRIDIS);
  const frame = boxOf(LOW);
  t.equal((frame.bottom - frame.top) / (frame.right - frame.left), 6 / 8);
  t.same(within(boxOf(MIDDLE), frame), [6 / 8, 7 / 8, 0, 1 / 4]);
  t.ok(unclipped);
});

t.test('a log scale, NaN, a mean through a cube and a second panel get their colours', async (t) => {
  const square = (value) => gridMap([axis('x', 2, 0, 1), axis('y', 2, 0, 1)], {}, value);
  const deep = gridMap([axis('x', 2, 0, 1), axis('y', 2, 0, 1), axis('z', 2, 0, 1)], {}, (i, j, k) => (k ? 150 : 50));
  const maps = [
    square(
      (i, j) =>
        [
          [0, 10.01],
          [NaN, 0],
        ][j][i],
    ),
    deep,
  ];
  const { boxOf } = await picture(t, maps, { colormap: 'viridis', limits: [1, 100], colorbar: 'separate' });
  const frame = boxOf(LOW, 60);
  t.same(within(boxOf(MIDDLE), frame), [0.5, 1, 0, 0.5]);
  t.same(within(boxOf('c8c8c8', 60), frame), [0, 0.5, 0.5, 1]);
  const [left, right, ...rows] = within(boxOf(HIGH, 60), frame);
  t.same([left > 1, right - left, rows], [true, 1, [0, 1]]);
});

t.test('a signed map is blue where negative and red where positive', async (t) => {
  const { boxOf, at } = await picture(
    t,
    plane({ signed: true }, (i) => (i < 4 ? -3 : i < 6 ? NaN : 3)),
  );
  const { left, right, top } = boxOf('c8c8c8', 60);
  const redder = (colour) => colour >> 16 > (colour & 0xff);
  t.same([redder(at(left - 5, top + 5)), redder(at(right + 5, top + 5))], [false, true]);
});

t.test('awkward maps are drawn with nothing clipped', async (t) => {
  const maps = [
    plane({ quantity: `<b>$x^2$\n${'long'.repeat(300)}`, unit: 'unknown' }, () => NaN),
    gridMap([axis('x', 1, 1e15, 1e15 + 1), axis('y', 3000, -1e-30, 1e4)], {}, () => 0),
    gridMap(
      [axis('x', 3000, 0, 1e-20, 'code_length'), axis('y', 1, 0, 1e-25, 'code_length')],
      {},
      (i) => 10 ** (i / 5 - 300),
    ),
    cube({ unit: '' }, (i) => [Infinity, -Infinity][i] ?? -7),
    skyMap(1, { provenance: { software: 'other' } }),
  ];
  for (const map of maps) t.ok((await picture(t, map)).unclipped);
});

t.test('big maps are averaged down, leaving out NaN', async (t) => {
  const map = gridMap([axis('x', 6, 0, 1), axis('y', 4, 0, 1)], {}, (i, j) =>
    i === 5 || (i === 4 && j > 1) ? NaN : i + 10 * j,
  );
  t.strictSame([...(await gridRaster(map, 3, 2)).values], [5.5, 7.5, 9, 25.5, 27.5, NaN]);
});

t.test('longitude grows leftwards and north is up', async (t) => {
  // Pixel 5 of Nside 1 is centred on the equator at longitude 90°, and pixel 3 in the north at 315°.
  const { boxOf } = await picture(
    t,
    skyMap(1, {}, (pixel) => ({ 5: 0.5, 3: 1 })[pixel] ?? 0),
    VIRIDIS,
  );
  const sky = boxOf(LOW, 40);
  const [left, right, bottom, top] = within(boxOf(MIDDLE, 40), sky);
  close(t, [(left + right) / 2, (bottom + top) / 2], [0.25, 0.5], { absolute: 0.02 });
  const [north, , base] = within(boxOf(HIGH, 40), sky);
  t.ok(north > 0.49 && base > 0.49);
});

t.test('the Mollweide view shows the same pixels as healpy', needs({ python: ['healpy'] }), async (t) => {
  const expected = python(`import json, numpy as np, healpy as hp
view = hp.projector.MollweideProj(xsize=200)
x, y = np.meshgrid(np.arange(200) / 50 - 1.99, np.arange(100) / 50 - 0.99)
inside = x**2 / 4 + y**2 < 0.99
vector = view.xy2vec(x[inside], y[inside])
print(json.dumps(dict(at=np.flatnonzero(inside).tolist(), vector=np.transpose(vector).tolist(),
    ring=hp.vec2pix(4, *vector).tolist(), nested=hp.vec2pix(4, *vector, nest=True).tolist(),
    fine={order: (hp.pix2vec(64, np.arange(49152), nest=order == 'nested') * np.array([[1], [2], [3]])).sum(0).tolist() for order in ['ring', 'nested']})))`);
  for (const ordering of ['ring', 'nested']) {
    const { values } = await skyRaster(skyMap(4, { ordering }, Number), 200, 100);
    t.same(
      expected.at.filter((pixel, i) => values[pixel] !== expected[ordering][i]),
      [],
      ordering,
    );
    const fine = await skyRaster(
      skyMap(64, { ordering }, (pixel) => expected.fine[ordering][pixel]),
      200,
      100,
    );
    const errors = expected.vector.map(([x, y, z], i) => Math.abs(fine.values[expected.at[i]] - (x + 2 * y + 3 * z)));
    // A dipole of amplitude √14 changes by this over half a picture pixel, which is about 0.014 rad.
    t.ok(errors.reduce((a, b) => a + b) / errors.length < Math.sqrt(14) * 0.014, 'a finer sky is averaged in place');
  }
});

t.test('a point source on a fine sky is not lost between the pixels of the picture', async (t) => {
  for (const map of [skyMap(128, {}, (pixel) => Number(pixel === 77777)), skyMap(1, { ordering: 'nested' })]) {
    const sky =
      map.nside > 1 ? map : { ...map, nside: 1024, values: new Float64Array(12 * 1024 ** 2).fill(1, 5e6, 5e6 + 1) };
    t.equal((await skyRaster(sky, 100, 50)).values.filter((value) => value > 0).length, 1);
  }
});

t.test('default scales suit the values', async (t) => {
  const range = (value, more, options = {}) => {
    const values = Float64Array.from({ length: 2e5 }, (_, i) => value(i / 2e5, i));
    const { scale, low, high } = chooseColours({ ...plane(), ...more }, [values], options);
    return { scale, limits: [low, high] };
  };
  const cases = [
    ['a narrow range', range((x) => 5 + x), 'linear', [5, 6]],
    // Of values spread evenly in log from 1 to 1000, those below 2 hold 0.1% of the total.
    ['three decades', range((x) => 10 ** (3 * x)), 'log', [2, 1000]],
    // Beside empty space the faint half is taken for a fringe, which gets a quarter of the bar.
    ['among empty pixels', range((x) => (x < 0.5 ? NaN : x < 0.99 ? 0 : 10 ** (300 * (x - 0.99)))), 'log', [10, 1000]],
    ['with faint tails', range((x) => (x < 0.5 ? 10 ** (-60 * x) / 1e3 : 10 ** (6 * x - 3))), 'log', [2, 1000]],
    ['with a rounding error', range((x, i) => (i ? 10 ** (3 * x) : -1e-14)), 'log', [10, 1000]],
    ['a compact body in thin ejecta', range((x) => (x < 1e-4 ? 1e9 : 1 + x)), 'log', [1e3, 1e9]],
    ['cold gas in a mean', range((x) => 10 ** (1 + 7 * x), { weight: 'mass' }), 'log', [10, 1e8]],
    ['signed, with an outlier', range((x, i) => (i ? 3 * x - 1 : 1e9), { signed: true }), 'linear', [-2, 2]],
    ['an even body with a soft edge', range((x) => (x < 0.2 ? 10 ** (20 * x - 4) : 1 + x)), 'linear', [1e-4, 2]],
    ['negative', range((x) => -1 - 100 * x), 'linear', [-101, -1]],
    ['constant but for rounding', range((x) => 7 + 1e-14 * x), 'linear', [6.3, 7.7]],
    ['empty', range(() => 0), 'linear', [0, 1]],
    ['linear on request', range((x) => 1 + 999 * x, {}, { scale: 'linear' }), 'linear', [1, 1000]],
  ];
  for (const [name, found, scale, limits] of cases) {
    t.equal(found.scale, scale, name);
    close(t, found.limits, limits, { relative: 0.2 }, name);
  }
});

t.test('ticks are round, and each label with its title gives its value', async (t) => {
  const cases = [
    ['linear', -2000, 2000, 'kpc', 'x [kpc]', '−2000 −1000 0 1000 2000'],
    ['linear', 0.1, 0.3, '', 'x', '0.10 0.15 0.20 0.25 0.30'],
    ['linear', 49999.85, 50000.25, 'Mpc', 'x − 50000 [Mpc]', '−0.1 0.0 0.1 0.2'],
    ['linear', 0, 4e17, 'cm', 'x [10^17 cm]', '0 1 2 3 4'],
    ['log', 3e-5, 2e-2, 'Msun/pc^2', 'x [M_☉ pc^−2]', '10^−4 10^−3 10^−2'],
    ['linear', 0, 4, 'code_mass/code_length^2', 'x [code units]', '0 1 2 3 4'],
    ['symlog', -150, 150, '', 'x', '−100 −10 −1 0 1 10 100'],
    ['log', 1.5, 60, '1e10 Msun', 'x [10^10 M_☉]', '2 5 10 20 50'],
  ];
  for (const [scale, low, high, unit, title, labels] of cases) {
    const found = ticksFor({ scale, low, high }, 4);
    const majors = found.ticks.filter(({ label }) => label);
    const texts = majors.map(({ label }) => words(label));
    t.same([words(axisTitle([{ text: 'x' }], unit, found)), texts.join(' ')], [title, labels]);
    const read = texts.map(
      (text) => found.offset + 10 ** found.exponent * Number(text.replace('−', '-').replace('10^', '1e')),
    );
    close(
      t,
      majors.map(({ value }) => value),
      read,
      { relative: 1e-14 },
    );
  }
});

t.test('labels say what was mapped and when', async (t) => {
  const timed = plane({ provenance: { software: '', time: { value: 0.136891, unit: 'Gyr' } } });
  t.same([plane(), cube(), weighted(plane())].map(quantityLabel).map(words), [
    'column density',
    'density',
    'mass-weighted temperature',
  ]);
  t.same([skyMap(1), plane(), timed].map(epochLabel).map(words), ['z = 1', 'redshift 1', 't = 0.1369 Gyr']);
});
