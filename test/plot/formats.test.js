import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { mapFigure, Particles, project, readFigureProvenance, writeFigure, writeMap } from '../../dist/lib/index.js';
import { chooseColours } from '../../dist/lib/plot/colours.js';
import { settleColours } from '../../dist/lib/plot/figure.js';
import { mapAxes } from '../../dist/lib/plot/maps/map-axes.js';
import { fractionIn } from '../../dist/lib/plot/labels/ticks.js';
import { needs, python, scratch } from '../support/environment.js';
import { axis, gridMap, plane, PROVENANCE, skyMap, weighted } from '../support/maps.js';
import { close } from '../support/numbers.js';
import { decode, within } from './pictures.js';

// The published ends and middle of viridis.
const [LOW, MIDDLE, HIGH] = ['440154', '21918c', 'fde725'];
const VIRIDIS = { colormap: 'viridis', scale: 'linear', limits: [0, 1] };
const AWKWARD = '<a href="x">&amp; $x^2$ 100% (\\) ]]> \u0007\n中 Σ☉';
const PROGRAMS = ['rsvg-convert', 'pdftoppm', 'pdffonts', 'pdftotext', 'pdfinfo'];
const FORMATS = ['png', 'svg', 'pdf'];

const run = (program, ...words) => execFileSync(program, words.map(String), { encoding: 'utf8' });
const square = (value, more) => gridMap([axis('x', 2, 0, 1), axis('y', 2, 0, 1)], more, value);
const panelsOf = (...maps) => ({ panels: maps.map((map) => ({ kind: 'map', map })) });

async function drawn(t, figure, options) {
  const path = join(scratch(t), 'a.png');
  await writeFigure(path, figure, { dpi: 90, ...options });
  return decode(path);
}

t.test(
  'a known particle has its place, colour and crisp edges in all three formats',
  needs({ programs: PROGRAMS }),
  async (t) => {
    // All of its mass of 8 falls in one pixel of area 4, which is half of the upper limit.
    const [position, mass, support] = [[5, -3, 0], [8.01], [0.01]].map((values) => Float64Array.from(values));
    const map = await project(Particles.from({ position, mass, support }), { center: [0, 0, 0], width: 16, pixels: 8 });
    const path = (name) => join(folder, name);
    const folder = scratch(t);
    await writeFigure(
      FORMATS.map((format) => path(`a.${format}`)),
      await mapFigure(map, { text: '0.1,0.9,A' }),
      { ...VIRIDIS, limits: [0, 4], size: '3.5in', dpi: 200, title: AWKWARD },
    );
    run('rsvg-convert', '-d', 300, '-p', 300, path('a.svg'), '-o', path('svg.png'));
    run('pdftoppm', '-r', 300, '-png', '-singlefile', path('a.pdf'), path('pdf'));
    for (const [name, pixels] of [
      ['a.png', 700],
      ['svg.png', 1050],
      ['pdf.png', 1050],
    ]) {
      const { boxOf, width, unclipped, where } = await decode(path(name));
      t.same([width, unclipped], [pixels, true], name);
      const frame = boxOf(LOW, 30);
      // Smoothing over the map's pixels would leave none of them one colour from edge to edge.
      close(t, within(boxOf(MIDDLE, 30), frame), [6 / 8, 7 / 8, 2 / 8, 3 / 8], { absolute: 0.006 }, name);
      t.ok(where((red) => red < 60).filter(([, y]) => y < frame.top - 10).length > 500, 'the title is there');
    }
    const fonts = run('pdffonts', path('a.pdf')).trim().split('\n').slice(2);
    t.same([...new Set(fonts.map((line) => /DejaVuSans(-Oblique)? .* yes +yes +yes/.test(line)))], [true]);
    t.match(run('pdftotext', path('a.pdf'), '-'), '<a href="x">&amp; x 2 100% (\\) ]]> \ufffd Σ☉');
    t.match(run('pdfinfo', path('a.pdf')), /^(?![^]*Date)[^]*Page size: +252 x/);
    t.notMatch(readFileSync(path('a.svg'), 'utf8'), /<text|font-family|<a /);
  },
);

t.test('each format gives back its provenance, and the same bytes every time', async (t) => {
  const folder = scratch(t);
  const provenance = JSON.parse(JSON.stringify({ ...PROVENANCE, select: `${AWKWARD}</metadata>$&\\u0041` }));
  for (const name of ['a', 'b']) {
    const paths = FORMATS.map((format) => join(folder, `${name}.${format}`));
    await writeFigure(paths, { ...panelsOf(plane(), skyMap(1)), provenance }, { dpi: 60 });
  }
  for (const format of FORMATS) {
    t.same(await readFigureProvenance(join(folder, `a.${format}`)), provenance, format);
    t.ok(readFileSync(join(folder, `a.${format}`)).equals(readFileSync(join(folder, `b.${format}`))));
  }
  const svg = readFileSync(join(folder, 'a.svg'), 'utf8');
  writeFileSync(join(folder, 'newer.svg'), svg.replace('"version":1', '"version":2'));
  writeFileSync(join(folder, 'cut.png'), readFileSync(join(folder, 'a.png')).subarray(0, 150));
  await t.rejects(readFigureProvenance(join(folder, 'newer.svg')), { name: 'InputError', message: /version 2/ });
  await t.rejects(readFigureProvenance(join(folder, 'cut.png')), { name: 'InputError', message: /cut.png holds no/ });
});

t.test('a PNG has the width of its journal, its dpi and its text', needs({ python: ['PIL'] }), async (t) => {
  const path = join(scratch(t), 'a.png');
  await writeMap(path, plane(), { size: 'aa', dpi: 254 });
  const script = `import json, sys; from PIL import Image
image = Image.open(sys.argv[1]); image.load()
print(json.dumps([image.width, round(image.info['dpi'][0]), json.loads(image.text['sphmap'])['provenance']['kernel']]))`;
  t.same(python(script, path), [880, 254, 'wendland2']);
});

t.test('a bare image is exactly the pixels of its map', async (t) => {
  const map = plane({}, (i, j) => (i === 6 && j === 0 ? 0.5 : i === 0 && j === 3 ? 1 : 0));
  const { width, height, at, where } = await drawn(t, panelsOf(map), { ...VIRIDIS, bare: true });
  t.same([width, height, at(6, 3).toString(16), at(0, 0).toString(16)], [8, 4, MIDDLE, HIGH]);
  t.equal(where((red, green, blue) => red === 0x44 && green === 0x01 && blue === 0x54).length, 30);
});

t.test('panels of one quantity share a scale and their axes', async (t) => {
  const figure = panelsOf(
    square(() => 0),
    square((i) => 5 + 5 * i),
  );
  const options = { colormap: 'viridis', scale: 'linear' };
  const limits = async (more) => (await settleColours(figure, { ...options, ...more })).map((each) => each.limits);
  t.same(await limits({}), [
    [0, 10],
    [0, 10],
  ]);
  t.same((await limits({ colorbar: 'separate' }))[1], [5, 10]);
  const gapOf = async (more) => {
    const { boxOf } = await drawn(t, figure, { ...options, ...more });
    return boxOf(MIDDLE, 40).left - boxOf(LOW, 40).right;
  };
  t.ok((await gapOf({})) < (await gapOf({ shareAxes: false })) - 20, 'the inner labels are dropped');
  const { boxOf } = await drawn(t, figure, { ...options, panelsPerRow: 1 });
  t.ok(boxOf(HIGH, 40).top > boxOf(LOW, 40).bottom, 'one column');
  const mixed = await settleColours(panelsOf(plane(), weighted(plane())), {
    limits: '1,100,auto,1000',
    colormap: 'magma,greys',
  });
  t.match(mixed, [
    { colormap: 'magma', limits: [1, 100] },
    { colormap: 'greys', limits: { 1: 1000 } },
  ]);
});

t.test('a steady layout does not move with the labels, and has even sides', async (t) => {
  const frames = [
    [0, 1, 1],
    [-12345, 0.5, 3e-7],
  ].map(([min, max, time]) => {
    const provenance = { software: '', time: { value: time, unit: 'Gyr' } };
    return panelsOf(gridMap([axis('x', 3, min, max), axis('y', 3, min, max)], { provenance }, (i) => 0.5 * i));
  });
  const seen = [];
  for (const figure of frames) {
    const options = { ...VIRIDIS, steady: true, size: 401 };
    const { width, height, boxOf, unclipped } = await drawn(t, figure, options);
    seen.push([width, height % 2, boxOf(MIDDLE, 30), unclipped]);
  }
  t.same(seen[0], seen[1]);
  t.match(seen[0], { 0: 402, 1: 0, 3: true });
});

t.test('scales, bases and magnitudes give the colours that their definitions do', async (t) => {
  const at = (scale, value) => fractionIn({ scale, low: -200, high: 200, linearWidth: 2 })(value);
  close(
    t,
    [-200, -2, 0, 1, 20].map((value) => at('symlog', value)),
    [0, 2 / 6, 3 / 6, 3.5 / 6, 5 / 6],
    { absolute: 1e-12 },
  );
  close(t, at('asinh', 2), 0.5 + Math.log(1 + Math.SQRT2) / (2 * Math.log(100 + Math.sqrt(10001))), {
    absolute: 1e-12,
  });
  const colours = async (map, options) => {
    const { at: pixel } = await drawn(t, panelsOf(map), { ...options, bare: true });
    return [pixel(0, 1), pixel(1, 1), pixel(0, 0)].map((colour) => colour.toString(16).padStart(6, '0'));
  };
  const ends = square((i, j) => (j ? NaN : i));
  t.same(await colours(ends, { ...VIRIDIS, base: 'white' }), ['ffffff', HIGH, 'ffffff']);
  t.same(await colours(ends, { ...VIRIDIS, base: 'black', colormap: 'viridis_r' }), ['000000', LOW, '000000']);
  const light = square((i, j) => (j ? Infinity : 20 + 5 * i), { unit: 'mag/arcsec^2' });
  t.same(await colours(light, { colormap: 'viridis', limits: [20, 25] }), [HIGH, LOW, LOW]);
  t.ok(chooseColours(light, [light.values], {}).reversed, 'bright is at the top of the bar');
  const [zero] = await colours(
    square((i) => 9 * i, { signed: true }),
    { limits: [-1, 9] },
  );
  t.match(zero, /^f.e.e.|^f.f.f./, 'zero stays pale between uneven limits');
});

t.test('a colour image keeps the ratios of its maps, however bright', async (t) => {
  const maps = [1, 0.5, 0].map((share) =>
    square(
      (i, j) =>
        share *
        [
          [0.01, 1],
          [0, 1e3],
        ][j][i],
    ),
  );
  const { at } = await drawn(t, { panels: [{ kind: 'rgb', maps, limits: [0, 1], linearWidth: 0.01 }] }, { bare: true });
  const faint = (255 * Math.asinh(0.5)) / Math.asinh(100);
  t.same([at(0, 1), at(1, 0), at(0, 0)], [(Math.round(2 * faint) << 16) + (Math.round(faint) << 8), 0xff8000, 0]);
});

t.test('the unit of the axes suits the frame', async (t) => {
  const shown = (max, unit, options = {}) =>
    mapAxes(gridMap([axis('x', 2, 0, max, unit), axis('y', 2, 0, max, unit)]), options).x;
  t.same(
    [shown(50, 'kpc'), shown(0.004, 'kpc'), shown(1e5, 'kpc'), shown(1e9, 'code_length')].map(({ unit }) => unit),
    ['kpc', 'pc', 'Mpc', 'code_length'],
  );
  close(t, shown(1, 'pc', { axisUnit: 'au' }).range.high, 648000 / Math.PI, { relative: 1e-9 });
});

t.test('bad options get a message that names the flag, and leave no file', async (t) => {
  const folder = scratch(t);
  const cases = [
    [{ size: 'mnars' }, /`size`.*Did you mean "?mnras/],
    [{ size: 3.5 }, /`size` 3.5 is only 4 pixels/],
    [{ size: '100in', dpi: 1000 }, /Lower `size` or `dpi`/],
    [{ size: '1in', fontSize: 30 }, /no room.*`fontSize`/],
    [{ dpi: 0 }, /`dpi`/],
    [{ panelsPerRow: 1.5 }, /`panelsPerRow`/],
    [{ limits: [2, 1] }, /`limits`/],
    [{ limits: [1, 2, 3, 4] }, /`limits` is given for 2 quantities, but the figure has 1/],
    [{ scale: 'log' }, /"density" has no value above zero/],
    [{ scale: 'sqrt' }, /`scale` must be one of/],
    [{ colour: 'red' }, /no option "colour"/],
  ];
  const figure = panelsOf(plane({}, () => -1));
  for (const [options, message] of cases)
    await t.rejects(writeFigure(join(folder, 'a.pdf'), figure, options), { message });
  await t.rejects(writeFigure(join(folder, 'a.fits'), figure), { message: /A figure cannot be written as a.fits/ });
  await t.rejects(writeFigure(join(folder, 'a.png'), { panels: [] }), { message: /needs a panel/ });
  t.same(readdirSync(folder), []);
});
