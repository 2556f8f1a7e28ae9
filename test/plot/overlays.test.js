import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import {
  mapFigure,
  openSnapshot,
  Particles,
  project,
  readFigureProvenance,
  sky,
  slice,
  writeFigure,
} from '../../dist/lib/index.js';
import { contourLayer } from '../../dist/lib/plot/overlays/contours.js';
import { isolines } from '../../dist/lib/plot/overlays/isolines.js';
import { streamlines } from '../../dist/lib/plot/overlays/streamlines.js';
import { sphmap } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { centroidOf } from '../support/grids.js';
import { axis, gridMap, PROVENANCE, skyMap } from '../support/maps.js';
import { close } from '../support/numbers.js';
import { line, writeDump } from '../support/snapshots/phantom.js';
import { decode } from './pictures.js';

/** 400 pixels from −10 to 10 kpc; `value` takes coordinates. */
const field = (value, more) =>
  gridMap([axis('x', 400, -10, 10), axis('y', 400, -10, 10)], more, (i, j) =>
    value((i - 199.5) / 20, (j - 199.5) / 20),
  );
const GROUND = field(() => 0);
const extent = (values) => [Math.min(...values), Math.max(...values)];
const particles = (columns, options) =>
  Particles.from(
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, Float64Array.from(values)])),
    options,
  );

/** The coordinates of the pixels that an overlay covers on a bare image. */
async function covered(t, overlay) {
  const path = join(scratch(t), 'a.png');
  const panel = { kind: 'map', map: GROUND, overlays: [{ color: '#00ff00', ...overlay }] };
  await writeFigure(path, { panels: [panel] }, { bare: true, fontSize: 6 });
  return (await decode(path)).where((_, green) => green > 128).map(([x, y]) => [x / 20 - 10, 10 - y / 20]);
}

t.test('contours lie at their level, from a map with another frame and unit', async (t) => {
  const axes = [axis('x', 100, -4000, 9000, 'pc'), axis('y', 80, -8000, 8000, 'pc')];
  const map = gridMap(axes, {}, (i, j) => Math.hypot(-4 + 0.13 * (i + 0.5) - 3, -8 + 0.2 * (j + 0.5) + 1));
  const points = await covered(t, { kind: 'contours', map, levels: [4] });
  close(t, extent(points.map(([x, y]) => Math.hypot(x - 3, y + 1))), [4, 4], { absolute: 0.07 });
  close(t, extent(points.map(([x]) => x)), [-1, 7], { absolute: 0.07 });
  const turned = { ...map, provenance: { ...PROVENANCE, view: { ...PROVENANCE.view, right: [1, 0, 0] } } };
  await t.rejects(covered(t, { kind: 'contours', map: turned }), { message: /seen from different sides/ });
});

t.test('a contour ends at the frame and at NaN, and a saddle joins what its mean says', async (t) => {
  const ramp = { width: 2, height: 5, values: Float64Array.of(0, 4, 0, 4, 0, NaN, 0, 4, 0, 4) };
  t.same(
    isolines(ramp, 1).map((each) => each.toSorted()),
    [
      [
        [0.25, 0],
        [0.25, 1],
      ],
      [
        [0.25, 3],
        [0.25, 4],
      ],
    ],
  );
  const saddle = { width: 2, height: 2, values: Float64Array.of(4, 0, 0, 4) };
  t.same(isolines(saddle, 1)[0].toSorted(), [
    [0.75, 0],
    [1, 0.25],
  ]);
  t.same(isolines(saddle, 3)[0].toSorted(), [
    [0, 0.25],
    [0.25, 0],
  ]);
});

t.test('an arrow points with its vector, and is as long as the key says', async (t) => {
  const maps = [3, 4].map((part) => field((x, y) => (x > 0 && y > 0 ? part : NaN)));
  const points = await covered(t, { kind: 'arrows', maps, count: 2, key: 10 });
  const along = points.map(([x, y]) => 0.6 * (x - 5) + 0.8 * (y - 5));
  // Arrows are 10 kpc apart, so a vector of half the key is 5 kpc long.
  close(t, extent(along), [-2.5, 2.5], { absolute: 0.12 });
  t.ok(along.filter((at) => at > 1.5).length > 1.3 * along.filter((at) => at < -1.5).length, 'its head is in front');
});

t.test('the streamlines of a rotation are circles, run its way and fill the frame', async (t) => {
  const lines = streamlines((x, y) => [0.5 - y, x - 0.5], [1, 1], 0.05);
  const radii = lines.map((each) => extent(each.map(([x, y]) => Math.hypot(x - 0.5, y - 0.5))));
  t.ok(radii.every(([least, most]) => most - least < 1e-3));
  t.ok(lines.every(([[x, y], [u, v]]) => (x - 0.5) * (v - y) - (y - 0.5) * (u - x) > 0));
  const sorted = radii.map(([radius]) => radius).sort();
  t.ok(sorted.length > 8 && sorted.slice(1).every((radius, i) => radius - sorted[i] < 0.1));
});

t.test('points, a scale bar and text are where they are said to be', async (t) => {
  const dot = await covered(t, { kind: 'points', x: [4, NaN], y: [-7, 0], marker: 'circle' });
  close(
    t,
    [0, 1].map((i) => dot.reduce((sum, point) => sum + point[i], 0) / dot.length),
    [4, -7],
    { absolute: 0.02 },
  );
  const bar = await covered(t, { kind: 'scale-bar', length: '6000 pc' });
  const [left, right] = extent(bar.map(([x]) => x));
  close(t, right - left, 6, { absolute: 0.06 });
  const text = await covered(t, { kind: 'text', text: 'Run A', x: 0.9, y: 0.25 });
  close(t, [extent(text.map(([x]) => x))[1], extent(text.map(([, y]) => y)).reduce((a, b) => a + b) / 2], [8, -5], {
    absolute: 0.15,
  });
  await t.rejects(covered(t, { kind: 'scale-bar', length: '1 Mpc' }), { message: /`scaleBar` 1 Mpc must .* fit/ });
});

t.test("further maps and points keep the map's own view", async (t) => {
  const source = particles(
    { position: [1, 2, 3], velocity: [3, 0, 4], mass: [1], support: [0.8] },
    { units: { position: 'kpc', mass: 'Msun', velocity: 'km/s' } },
  );
  for (const view of [{ euler: [20, 50, 110] }, { axis: 'y' }, { normal: [1, 2, 2], codeUnits: true }]) {
    const mapOptions = { center: [0.5, 0, 1], width: [10, 8], pixels: 100, ...view };
    const map = await project(source, mapOptions);
    const { panels } = await mapFigure(map, {
      source,
      mapOptions,
      points: 'gas',
      contours: 'density',
      arrows: 'velocity',
    });
    const [points, contours, arrows] = panels[0].overlays;
    close(t, [points.x[0], points.y[0]], centroidOf(map), { absolute: 0.01 });
    close(t, contours.map.values, map.values, { absolute: 1e-6 * Math.max(...map.values) });
    const { right, up } = map.provenance.view;
    close(
      t,
      arrows.maps.map(({ values }) => values.find(Number.isFinite)),
      [right, up].map(([x, , z]) => 3 * x + 4 * z),
      { absolute: 1e-4 },
    );
  }
});

t.test('points wrap round a periodic box, keep to the slab, and are thinned to the cap', async (t) => {
  const source = particles({ position: [9.5, 1, 1, 3, 1, 4], mass: [1, 2], support: [0.5, 0.5] }, { box: 10 });
  const placed = async (mapOptions, options, from = source) => {
    const map = await project(from, { pixels: 8, ...mapOptions });
    const figure = await mapFigure(map, { source: from, mapOptions, points: 'gas', ...options });
    return { xs: [...figure.panels[0].overlays[0].x].sort((a, b) => a - b), figure };
  };
  const view = { center: [0, 0, 0], width: [24, 8] };
  close(t, (await placed(view)).xs, [-10.5, -7, -0.5, 3, 9.5], { absolute: 1e-9 });
  close(t, (await placed({ ...view, depth: 4 })).xs, [-10.5, -0.5, 9.5], { absolute: 1e-9 });
  close(t, (await placed(view, { pointSelect: 'mass > 1.5' })).xs, [-7, 3], { absolute: 1e-9 });
  const position = Array.from({ length: 5000 }, (_, i) => [i / 5000, 0, 0]).flat();
  const row = particles({ position, mass: Array(5000).fill(1), support: Array(5000).fill(0.1) });
  const { xs, figure } = await placed({ center: [0, 0, 0], width: 3 }, { maxPoints: 400 }, row);
  t.equal(xs.length, 400);
  // The median of 400 even draws scatters by 0.025.
  close(t, xs[200], 0.5, { absolute: 0.075 });
  t.match(figure.provenance.assumptions.at(-1).message, /Of 5000 points.*400 are drawn.*--max-points/);
});

t.test('a region shows its outline on a projection, and its section on a slice', async (t) => {
  const source = particles(
    { position: [0, 0, 0], mass: [1], support: [9] },
    { units: { position: 'kpc', mass: 'Msun' } },
  );
  const edge = async (make, outline, view) => {
    const map = await make(source, { center: [1, 1, 0], width: 20, pixels: 8, ...view });
    return (await mapFigure(map, { outline })).panels[0].overlays[0].lines.flat();
  };
  const radii = (points) => extent(points.map(([x, y]) => Math.hypot(x - 3, y - 1)));
  close(t, radii(await edge(project, 'sphere(2, 0, 3, 5)')), [5, 5], { absolute: 0.01 });
  close(t, radii(await edge(slice, 'sphere(2, 0, 3, 5)')), [4, 4], { absolute: 0.01 });
  const hexagon = await edge(project, 'cube(6000 pc)', { normal: [1, 1, 1] });
  close(t, extent(hexagon.map(([u, v]) => Math.hypot(u, v))), [3 * Math.SQRT2, 2 * Math.sqrt(6)], { absolute: 0.1 });
});

t.test('an outline beside contours has another colour, and powers of ten are listed alike', async (t) => {
  const path = join(scratch(t), 'a.png');
  const contours = { kind: 'contours', map: field((x) => 10 ** x), levels: [1e3, 1e5] };
  const outline = {
    kind: 'outline',
    lines: [
      [
        [-5, -9],
        [-5, 9],
      ],
    ],
  };
  await writeFigure(
    path,
    { panels: [{ kind: 'map', map: GROUND, overlays: [contours, outline] }] },
    { bare: true, fontSize: 12 },
  );
  const { at } = await decode(path);
  t.equal(at(300, 200), 0xffffff);
  t.notOk([0xffffff, at(50, 200)].includes(at(100, 200)));
  const { key } = await contourLayer(contours, GROUND);
  t.same(
    key.label
      .filter(({ script }) => script === 'super')
      .slice(0, 2)
      .map(({ text }) => text),
    ['3', '5'],
  );
});

t.test('points and contours on a sky lie on their particle, in a turned and periodic view', async (t) => {
  const source = particles(
    { position: [9.5, 2, 2, 4, 5, 1], mass: [1, 1], support: [0.3, 0.3] },
    { box: 10, units: { position: 'kpc', mass: 'Msun' } },
  );
  // The first lies at (−1.5, 1, 1) from the observer, and the second beyond the shell. Along x, y is right and z is up.
  const mapOptions = { center: [1, 1, 1], axis: 'x', radius: 3, nside: 64 };
  const map = await sky(source, mapOptions);
  const [panel] = (await mapFigure(map, { source, points: 'gas', contours: 'density', mapOptions })).panels;
  const [points, contours] = panel.overlays;
  const latitude = (-Math.atan(1.5 / Math.SQRT2) * 180) / Math.PI;
  close(t, [...points.x, ...points.y], [45, latitude], { absolute: 1e-9 });
  close(t, contours.map.values, map.values, { absolute: 1e-9 * Math.max(...map.values) });

  const path = join(scratch(t), 'a.png');
  async function middleOf(overlays, meets) {
    await writeFigure(path, { panels: [{ ...panel, overlays }] }, { bare: true, size: 600, colormap: 'reds' });
    const found = (await decode(path)).where(meets);
    return [0, 1].map((i) => extent(found.map((point) => point[i])).reduce((a, b) => a + b) / 2);
  }
  const peak = await middleOf([], (red, green) => red < 150 && green < 30);
  const levels = [0.3 * Math.max(...map.values)];
  for (const overlay of [points, { ...contours, levels }]) {
    const found = await middleOf([{ ...overlay, color: '#0000ff' }], (red, _, blue) => blue > red + 60);
    close(t, found, peak, { absolute: 1.5 }, overlay.kind);
  }
});

t.test('levels may have a unit, as those of an isosurface may', async (t) => {
  const map = { ...field((x) => x), unit: 'g/cm^2' };
  const levelsOf = async (levels) => (await mapFigure(map, { contours: map, levels })).panels[0].overlays[0].levels;
  close(t, await levelsOf('10 kg/m^2, 30 kg/m^2'), [1, 3], { relative: 1e-12 });
  t.same(await levelsOf([10, 30]), [10, 30]);
  await t.rejects(levelsOf('1 K'), { name: 'UsageError', message: /`levels`: Cannot convert/ });
  await t.rejects(levelsOf('1, 30 kg/m^2'), { name: 'UsageError', message: /mixes numbers/ });
});

t.test('overlays that cannot be drawn are refused by name', async (t) => {
  const source = particles({ position: [0, 0, 0], mass: [1], support: [1] });
  const map = await project(source, { pixels: 8 });
  const cases = [
    [map, { sinks: true }, /`sinks` needs the particles/],
    [map, { source, arrows: 'density' }, /`arrows` needs a vector/],
    [map, { levels: [1] }, /`levels` needs `contours`/],
    [map, { text: '2,0.5,A' }, /`text` takes X,Y,WORDS/],
    [map, { overlayColor: 'url(#a)' }, /`overlayColor`/],
    [map, { rgb: true }, /`rgb` needs three/],
    [skyMap(1), { scaleBar: 'auto' }, /sky takes .* but no `scaleBar`/],
  ];
  for (const [maps, options, message] of cases)
    await t.rejects(mapFigure(maps, options), { name: 'UsageError', message });
});

t.test('several snapshots fill one figure, and plot draws the same again from their maps', async (t) => {
  const folder = scratch(t);
  const sinks = { x: [3], y: [-2], z: [0], m: [1], h: [0.1] };
  for (const time of [1, 2])
    writeDump(join(folder, `dump_${time}`), { particles: line(time), sinks, header: { time } });
  const view = ['--center', '0,0,0', '--width', 10, '--pixels', 200];
  const look = ['--bare', '--overlay-color', 'lime', '--dpi', 200];
  t.match(await sphmap(folder, 'map', 'dump_1', 'dump_2', ...view, ...look, '--sinks', '-o', 'a.png', '-o', 'a.fits'), {
    code: 0,
  });
  t.same(
    readdirSync(folder).filter((name) => name.startsWith('a')),
    ['a.png', 'a_dump_1.fits', 'a_dump_1.png', 'a_dump_2.fits', 'a_dump_2.png'],
  );
  const grid = await decode(join(folder, 'a.png'));
  t.same([grid.width, grid.height, grid.at(160, 140), grid.at(360, 140)], [400, 200, 0x00ff00, 0x00ff00]);
  t.match(
    await sphmap(
      folder,
      'plot',
      'a_dump_1.fits',
      'a_dump_2.fits',
      ...look,
      '--sinks',
      '--snapshot',
      'dump_1',
      '-o',
      'b.png',
    ),
    { code: 0 },
  );
  t.ok((await decode(join(folder, 'b.png'))).bytes.equals(grid.bytes));
  t.same((await readFigureProvenance(join(folder, 'b.png'))).origin.files, ['dump_1']);

  const gas = (await openSnapshot(join(folder, 'dump_1'))).type('gas');
  await t.rejects(mapFigure(await project(gas, { pixels: 8 }), { source: gas, points: 'stars' }), {
    message: /`points` must be one of gas, sinks/,
  });
});

t.test('overlays do not warn of a centre that the user did not give', async (t) => {
  const source = particles({ position: [0, 0, 0, 3, 3, 0], mass: [1, 1], support: [1, 1] });
  const warnings = [];
  const mapOptions = { xlim: [2, 4], ylim: [2, 4], pixels: 8, onWarning: (message) => warnings.push(message) };
  const map = await project(source, mapOptions);
  await mapFigure(map, { source, mapOptions, contours: 'density', points: 'gas' });
  t.same(
    warnings.filter((message) => /centre is outside/.test(message)),
    [],
  );
});
