import { join } from 'node:path';
import t from 'tap';
import { MapStack } from '../../dist/lib/analysis/stacks/maps.js';
import * as sphmap from '../../dist/lib/index.js';
import { tableFigure } from '../../dist/lib/plot/table-figure.js';
import { needs, python, scratch } from '../support/environment.js';
import { close, seeded } from '../support/numbers.js';

const { columnOf, randomView, readMaps, readTable, stackMaps, stackProfiles, writeMap, writeTable } = sphmap;
const SCALED = { scaleBy: 'R500c' };

function provenanceOf(number) {
  const center = [1e5 + 7 * number, 0.1, 3e4];
  return {
    software: 'sphmap 0.2.0',
    view: { center, right: [1, 0, 0], up: [0, 1, 0], normal: [0, 0, 1], periodic: false, unit: 'kpc' },
    halo: { kind: 'halo', number, center, radii: { R500c: 300.7 + 31 * number }, masses: {} },
  };
}

/** One row of pixels, 4 R500c wide unless a width in kpc is given. */
function mapOf(number, values, width) {
  const provenance = provenanceOf(number);
  const half = (width ?? 4 * provenance.halo.radii.R500c) / 2;
  const axes = ['x', 'y'].map((name, i) => {
    const middle = provenance.view.center[i];
    return { name, pixels: [values.length, 1][i], min: middle - half, max: middle + half, unit: 'kpc' };
  });
  const about = { kind: 'projection', quantity: 'temperature', unit: 'K', weight: 'mass', signed: false };
  return { ...about, axes, values: Float64Array.from(values), provenance };
}

function profileOf(number, columns, edges = [0, 1, 2], unit = 'R500c') {
  const inner = edges.slice(0, -1);
  const all = { r_min: inner, r_max: edges.slice(1), r: inner.map((r, i) => (r + edges[i + 1]) / 2), ...columns };
  const list = Object.entries({ ...all, count: inner.map(() => 5) }).map(([name, values], i) => {
    return { name, unit: i < 3 ? unit : name === 'count' ? '' : 'K', values: Float64Array.from(values) };
  });
  return { kind: 'table', columns: list, provenance: provenanceOf(number) };
}

const valuesOf = (maps) => Object.fromEntries(maps.map(({ quantity, values }) => [quantity, [...values]]));

t.test('a stack leaves blank pixels out, and counts the haloes that remain', async (t) => {
  const rows = [
    [1, NaN, NaN, 0],
    [2, 10, NaN, Infinity],
    [6, NaN, NaN, 4],
  ];
  const maps = rows.map((row, number) => mapOf(number, row));
  t.same(valuesOf(await stackMaps(maps, SCALED)), {
    temperature: [3, 10, NaN, 2],
    temperature_std: [Math.sqrt(7), NaN, NaN, Math.sqrt(8)],
    temperature_halos: [3, 1, 0, 2],
  });
  t.same(valuesOf(await stackMaps(maps, { ...SCALED, stack: 'median' })), {
    temperature: [2, 10, NaN, 2],
    temperature_p16: [1, 10, NaN, 0],
    temperature_p84: [6, 10, NaN, 4],
    temperature_halos: [3, 1, 0, 2],
  });
  t.same([...maps[0].values], rows[0], 'the maps are as they were');
});

t.test("means and percentiles are NumPy's, even far from zero", needs({ python: ['numpy'] }), async (t) => {
  const random = seeded(3);
  const rows = Array.from({ length: 23 }, () =>
    Array.from({ length: 9 }, () => (random() < 0.2 ? NaN : 1e6 + random())),
  );
  const expected = python(
    `import json, sys, numpy as np
a = np.array(json.loads(sys.argv[1]), float)
p = np.nanpercentile(a, [50, 16, 84], axis=0, method='hazen')
print(json.dumps([x.tolist() for x in (np.nanmean(a, 0), np.nanstd(a, 0, ddof=1), *p)]))`,
    JSON.stringify(rows),
  );
  async function* maps() {
    for (const [number, row] of rows.entries()) yield mapOf(number, row);
  }
  const mean = await stackMaps(maps(), SCALED);
  const median = await stackMaps(maps(), { ...SCALED, stack: 'median' });
  [...mean.slice(0, 2), ...median.slice(0, 3)].forEach(({ quantity, values }, i) => {
    close(t, Math.max(...values.map((value, k) => Math.abs(value - expected[i][k]))), 0, { absolute: 1e-9 }, quantity);
  });
});

t.test('axes count from the centre, in the radius or in proper lengths, and files keep the haloes', async (t) => {
  const scaled = await stackMaps([mapOf(4, [1, 2]), mapOf(9, [3, 4])], SCALED);
  t.same(scaled[0].axes[0], { name: 'x', pixels: 2, min: -2, max: 2, unit: 'R500c' });
  t.match(scaled[0].provenance, { view: undefined, halo: undefined, stack: { count: 2, halos: [4, 9], ...SCALED } });
  const [proper] = await stackMaps([mapOf(4, [1, 2], 700), mapOf(9, [3, 4], 700)]);
  t.same(proper.axes[1], { name: 'y', pixels: 1, min: -350, max: 350, unit: 'kpc' });

  const paths = ['s.fits', 's.h5'].map((name) => join(scratch(t), name));
  await writeMap(paths, scaled);
  for (const path of paths) t.same(await readMaps(path), scaled, path.slice(-4));
});

t.test('what cannot be aligned or averaged is refused', async (t) => {
  const [a, b] = [mapOf(0, [1, 2]), mapOf(1, [1, 2])];
  const noisy = (map) => ({ ...map, provenance: { ...map.provenance, observation: { noise: { rms: 1, seed: 0 } } } });
  const angle = { ...a, unit: 'deg', provenance: { ...a.provenance, derivedFrom: 'Q and U' } };
  const cases = [
    [[a, b], {}, /Cannot stack halo 1, which has 2 × 1 pixels over -663.4 to 663.4 kpc, on halo 0/],
    [[a, mapOf(1, [1, 2, 3])], SCALED, /3 × 1 pixels/],
    [[a, { ...b, unit: 'keV' }], SCALED, /temperature in keV.* on halo 0.*temperature in K/],
    [[a, [b, b]], SCALED, /Map the same in each/],
    [[a], { scaleBy: 'R200c' }, /units of R200c, which halo 0 does not have/],
    [[a, b].map(noisy), SCALED, /the same noise/],
    [[angle], {}, /is an angle/],
    [[], {}, /nothing to stack/],
    [a, {}, /needs a list of maps/],
    [[a], { stack: 'sum' }, /mean.*median/],
  ];
  for (const [maps, options, message] of cases) await t.rejects(stackMaps(maps, options), message);
  const shifted = [profileOf(0, { T: [1, 2] }), profileOf(1, { T: [1, 2] }, [0, 1.01, 2])];
  await t.rejects(stackProfiles(shifted), /Cannot stack halo 1, which has 2 bins .* ends at 1.01/);
});

t.test('a median that would not fit in memory is refused at its first map', async (t) => {
  const add = (stack) => () => new MapStack({ stack }, 2 ** 45).add([mapOf(0, [1, 2])]);
  t.throws(add('median'), { name: 'ResourceError', message: /A median keeps all \d+ maps, which need 524000 GiB/ });
  t.doesNotThrow(add('mean'));
});

t.test('profiles are stacked in the radius of each halo, and their scatter is a band', async (t) => {
  const inKpc = (number, columns) => {
    const { R500c } = provenanceOf(number).halo.radii;
    return profileOf(number, columns, [0, R500c, 2 * R500c], 'kpc');
  };
  const profiles = [inKpc(0, { T: [1, NaN], T_error: [9, 9] }), inKpc(1, { T: [3, 8], T_error: [9, 9] })];
  const mean = await stackProfiles(profiles, SCALED);
  t.same(
    mean.columns.map(({ name, unit, values }) => [name, unit, ...values]),
    [
      ['r_min', 'R500c', 0, 1],
      ['r_max', 'R500c', 1, 2],
      ['r', 'R500c', 0.5, 1.5],
      ['T', 'K', 2, 8],
      ['T_std', 'K', Math.SQRT2, NaN],
      ['T_halos', '', 2, 1],
      ['count', '', 10, 10],
    ],
  );
  const bandOf = (table) => Object.values(tableFigure(table).panels[0].series[0].band).map(([first]) => first);
  t.same(bandOf(mean), [2 - Math.SQRT2, 2 + Math.SQRT2]);
  const path = join(scratch(t), 'p.fits');
  await writeTable(path, await stackProfiles(profiles, { ...SCALED, stack: 'median' }));
  t.same(bandOf(await readTable(path)), [1, 3]);

  const own = await stackProfiles([profileOf(0, { T: [5, 6], T_p16: [1, 2] })], { stack: 'median' });
  t.same(
    [columnOf(own, 'T_p16')[0], columnOf(own, 'T_stack_p16')[0]],
    [1, 5],
    "the particles' percentile keeps its name",
  );
});

t.test('random views are uniform on the sphere and in roll, and depend on their three numbers', async (t) => {
  const count = 4000;
  const views = Array.from({ length: count }, (_, i) => randomView(7, i >> 2, i & 3));
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const isSquare = ({ normal, up }) => Math.hypot(dot(normal, up), dot(up, up) - 1, dot(normal, normal) - 1) < 1e-7;
  t.ok(views.every(isSquare), 'up is across the normal');
  // Under a uniform rotation, the projection of each axis on any direction is uniform from −1 to 1.
  for (const direction of [
    [1, 0, 0],
    [0, 0, 1],
    [0, 0.6, 0.8],
  ]) {
    for (const name of ['normal', 'up']) {
      const sorted = Float64Array.from(views, (view) => (dot(view[name], direction) + 1) / 2).sort();
      const gap = Math.max(...sorted.map((share, i) => Math.abs(share - (i + 0.5) / count)));
      t.ok(gap < 1.95 / Math.sqrt(count), `${name} along ${direction} passes Kolmogorov's test at 0.1%`);
    }
  }
  t.same(randomView(7, 5, 2), views[22]);
  t.notSame(randomView(8, 5, 2), views[22]);
  t.equal(new Set(views.map(({ normal }) => `${normal}`)).size, count);
  t.throws(() => randomView(0.5, 1, 1), /whole numbers/);
});
