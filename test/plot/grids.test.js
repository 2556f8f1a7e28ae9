import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { runRecipe, verify, writeFigure } from '../../dist/lib/index.js';
import { titlesOfPart } from '../../dist/lib/figures/map-grid.js';
import { measureAxis } from '../../dist/lib/plot/labels/axis.js';
import { mapAxes } from '../../dist/lib/plot/maps/map-axes.js';
import { newCanvas, styleOf } from '../../dist/lib/plot/surface.js';
import { scratch } from '../support/environment.js';
import { axis, gridMap } from '../support/maps.js';
import { close } from '../support/numbers.js';
import { decode, within } from './pictures.js';

// The published ends of viridis.
const [LOW, HIGH] = ['440154', 'fde725'];

/** Runs commands in a folder of text tables, and keeps what they say. */
function workshop(t, tables) {
  const folder = scratch(t);
  const at = (name) => join(folder, name);
  for (const [name, rows] of Object.entries(tables))
    writeFileSync(at(name), `x y z mass support\n${rows.join('\n')}\n`);
  const said = [];
  const hooks = { onNote: (message) => said.push(message), onWarning: (message) => said.push(message) };
  const run = (command, inputs, output, options) =>
    runRecipe({ command, inputs: inputs.map(at), outputs: [at(output)], options }, hooks);
  return { at, run, said, made: (start) => readdirSync(folder).filter((name) => name.startsWith(start)) };
}

const PAIR = { 'a.txt': ['0 0 0 1 1'], 'b.txt': ['0.2 0.1 0 5 1'] };

t.test('several snapshots give a figure each and their grid, or with --each and --no-each one of those', async (t) => {
  const { at, run, made } = workshop(t, PAIR);
  const options = { pixels: 16, dpi: 60, contours: 'density' };
  await run('map', ['a.txt', 'b.txt'], 'both.png', { ...options, panelTitle: ['One', 'Two'] });
  await run('map', ['a.txt', 'b.txt'], 'each.png', { ...options, each: true });
  await run('map', ['a.txt', 'b.txt'], 'grid.png', { ...options, each: false });
  t.same(['both', 'each', 'grid'].map(made), [
    ['both.png', 'both_a.png', 'both_b.png'],
    ['each_a.png', 'each_b.png'],
    ['grid.png'],
  ]);
  await run('map', ['b.txt'], 'lone.png', { ...options, panelTitle: ['Two'] });
  t.ok(readFileSync(at('lone.png')).equals(readFileSync(at('both_b.png'))), 'each is the figure of its snapshot alone');
  t.match(await verify(at('both.png')), { matches: true, sameBytes: true });
  t.same(
    titlesOfPart(['a', 'b', 'c', 'd'], 1, 2, 2),
    ['b', 'd'],
    'snapshots that stand abreast take a column of titles',
  );
});

t.test('a grid of too many panels is left out with a note, or refused if it is all that is asked for', async (t) => {
  const { run, made, said } = workshop(t, PAIR);
  const options = { quantity: Array.from({ length: 51 }, (_, i) => `${i + 1}*density`), pixels: 2, bare: true };
  await run('map', ['a.txt', 'b.txt'], 'many.png', options);
  t.same(made('many'), ['many_a.png', 'many_b.png']);
  t.match(said.join('\n'), /at most 100 panels, but there are 102, so .*many.png is left out/);
  await t.rejects(run('map', ['a.txt', 'b.txt'], 'none.png', { ...options, each: false }), {
    message: /`each: false`/,
  });
});

t.test('snapshots on their default frames share one, in which each keeps its place', async (t) => {
  const { at, run } = workshop(t, PAIR);
  const look = {
    pixels: 200,
    size: 600,
    colormap: 'viridis',
    scale: 'linear',
    limits: [0, 1e-9],
    colorbar: 'none',
    each: false,
  };
  // Each default frame reaches 1.02 supports from its particle; the other frames are 3 wide about it.
  for (const [options, left, right] of [
    [{}, -1.02, 1.22],
    [{ width: 3 }, -1.3, 1.5],
  ]) {
    await run('map', ['a.txt', 'b.txt'], 'grid.png', { ...look, ...options, panelsPerRow: 1, exact: true });
    const { where, height } = await decode(at('grid.png'));
    const xsOf = (red, half) => {
      const found = where((r, g, b) => r === red && b < 90 && g !== r).filter(
        ([, y]) => Math.floor((2 * y) / height) === half,
      );
      return [Math.min, Math.max].map((end) => found.reduce((best, [x]) => end(best, x), found[0][0]));
    };
    for (const [half, center] of [0, 0.2].entries()) {
      const [[from, to], disc] = [xsOf(0x44, half), xsOf(0xfd, half)];
      close(
        t,
        disc.map((x) => left + ((right - left) * (x - from)) / (to - from)),
        [center - 1, center + 1],
        { absolute: 0.03 },
      );
    }
  }
});

t.test('a panel shows the part of its map that xlim and ylim name', async (t) => {
  const path = join(scratch(t), 'a.png');
  const map = gridMap([axis('x', 4, 0, 4), axis('y', 4, 0, 4)], {}, (i, j) => Number(i === 3 && j === 1));
  const panel = { kind: 'map', map, xlim: [2, 10], ylim: [0, 2] };
  await writeFigure(path, { panels: [panel] }, { colormap: 'viridis', limits: [0, 1], colorbar: 'none' });
  const { boxOf } = await decode(path);
  t.same(within(boxOf(HIGH), boxOf(LOW)), [1 / 8, 2 / 8, 0.5, 1]);
  await t.rejects(writeFigure(path, { panels: [{ ...panel, xlim: [3, 1] }] }), { message: /xlim takes/ });
});

t.test('RGB panels share a stretch, and heed the limits of the figure', async (t) => {
  const path = join(scratch(t), 'a.png');
  const grey = (value) => {
    const map = gridMap([axis('x', 2, 0, 1), axis('y', 2, 0, 1)], {}, (i) => (i === 0 ? 1 : value));
    return { kind: 'rgb', maps: [map, map, map] };
  };
  async function levels(options) {
    await writeFigure(path, { panels: [grey(2), grey(20)] }, { bare: true, ...options });
    const { at } = await decode(path);
    return [0, 2].map((x) => at(x, 0) & 255);
  }
  const [shared, separate] = [await levels({}), await levels({ colorbar: 'separate' })];
  t.ok(shared[0] === shared[1] && separate[0] > separate[1]);
  const expected = Math.round((255 * Math.asinh(1 / 4)) / Math.asinh(100 / 4));
  t.same(await levels({ limits: [0, 100], linearWidth: 4 }), [expected, expected]);
});

t.test('plot opens the snapshot and cuts its slab as the file of the map records', async (t) => {
  const { at, run, said } = workshop(t, {
    'a.txt': ['1 1 0 1 1', '-2 1 5 1 1', '0 -2 -5 1 1'],
    'b.txt': ['0 0 0 1 1'],
  });
  const view = { center: '0,0,0', width: 8, zlim: '4,6', pixels: 80, lengthUnit: 'pc', massUnit: 'Msun' };
  const look = { bare: true, points: 'gas', contours: 'density', overlayColor: 'lime' };
  await run('map', ['a.txt'], 'map.fits', view);
  await run('map', ['a.txt'], 'direct.png', { ...view, ...look });
  await run('plot', ['map.fits'], 'again.png', { ...look, snapshot: at('a.txt') });
  const again = await decode(at('again.png'));
  t.ok(again.bytes.equals((await decode(at('direct.png'))).bytes));
  const marked = again.where((red, green) => green > red + 100);
  t.ok(marked.length > 0 && marked.every(([x, y]) => Math.hypot(x - 20, y - 30) < 11), 'only the slab is marked');
  await run('plot', ['map.fits'], 'other.png', { ...look, snapshot: at('b.txt') });
  t.match(said.join('\n'), /map.fits was made from a.txt, but its overlays come from b.txt/);
});

t.test('the axes of a cosmological map may be comoving', async (t) => {
  const provenance = { software: '', cosmology: { scaleFactor: 0.25, hubble: 0.7 } };
  const map = gridMap([axis('x', 2, 0, 500), axis('y', 2, 0, 500)], { provenance }, () => 0);
  close(t, mapAxes(map, { axisUnit: 'cMpc/h' }).x.range.high, (0.5 / 0.25) * 0.7, { relative: 1e-12 });
});

t.test('a short axis or bar has two labels where they fit, and never none', async (t) => {
  const labelsOf = (range, side, length) => {
    const context = newCanvas(1, 1).getContext('2d');
    let count = 0;
    context.translate = () => count++;
    measureAxis({ range, name: [], unit: '', side, length }, styleOf(10)).draw(context, {
      x: 0,
      y: 0,
      width: 1,
      height: 1,
    });
    // One of them is the title.
    return count - 1;
  };
  const ranges = [
    { scale: 'linear', low: -190, high: 190 },
    ...[
      [3e1, 9e4],
      [2e5, 3e9],
      [0.21, 0.29],
      [1.1e-9, 9e-3],
      [3, 80],
    ].map(([low, high]) => ({ scale: 'log', low, high })),
  ];
  for (const range of ranges) {
    t.ok(labelsOf(range, 'right', 40) >= 2 && labelsOf(range, 'bottom', 70) >= 2, JSON.stringify(range));
    t.equal(labelsOf(range, 'right', 8), 1);
  }
});

t.test('letters on paper shrink to leave room for panels that each have a bar', async (t) => {
  const path = join(scratch(t), 'a.png');
  const panels = ['a', 'b', 'c', 'd'].map((quantity, i) => ({
    kind: 'map',
    map: gridMap([axis('x', 2, -30, 30), axis('y', 2, -30, 30)], { quantity }, () => 0),
    ...{ colormap: i === 0 ? 'viridis' : 'greys', limits: [1e6, 1e10] },
  }));
  await writeFigure(path, { panels }, { size: 'column' });
  const { boxOf, width, unclipped } = await decode(path);
  const { left, right } = boxOf(LOW, 60);
  t.ok(unclipped && 2 * (right - left) > width / 2, 'the maps have over half of the width');
});
