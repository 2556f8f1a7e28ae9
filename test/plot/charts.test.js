import { createCanvas, loadImage } from '@napi-rs/canvas';
import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Mesh, SphmapError, writeFigure } from '../../dist/lib/index.js';
import { needs, scratch } from '../support/environment.js';

t.setTimeout(180_000);

const folder = scratch(t);
const BARE = { bare: true, size: [200, 200] };
const [BLUE, RED, WHITE] = [[0, 114, 178], [255, 0, 0], [255, 255, 255]]; // prettier-ignore
/** The ends of viridis. */
const [LOW, HIGH] = [[68, 1, 84], [253, 231, 37]]; // prettier-ignore
const VIRIDIS = { colormap: 'viridis', scale: 'linear', limits: [0, 1] };
const unit = (more) => ({ label: 'r', limits: [0, 10], ...more });
const lines = (series, more) => ({ kind: 'lines', x: unit(), y: unit(), series, ...more });
const range = (count, value) => Float64Array.from({ length: count }, (_, i) => value(i));

async function decode(path) {
  const image = await loadImage(readFileSync(path));
  const { width, height } = image;
  const context = createCanvas(width, height).getContext('2d');
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  /** x and y are shares of the picture, from the bottom left. */
  const at = (x, y) => [
    ...data.subarray(4 * (Math.floor((1 - y) * height) * width + Math.floor(x * width))).subarray(0, 3),
  ];
  const is = (x, y, colour) => at(x, y).every((level, i) => Math.abs(level - colour[i]) <= 6);
  const count = (colour) =>
    range(width * height, (i) => colour.every((level, c) => data[4 * i + c] === level)).reduce((a, b) => a + b);
  return { width, height, data, at, is, count };
}

async function draw(panel, options = { ...BARE, fontSize: 8 }) {
  await writeFigure(join(folder, 'a.png'), { panels: [panel] }, options);
  return decode(join(folder, 'a.png'));
}

t.test('a point lies where its values say, on linear, log and reversed axes', async (t) => {
  const series = [{ x: [2], y: [10], style: 'points' }];
  const log = { label: 'T', scale: 'log', limits: [1, 1e4] };
  t.ok((await draw(lines(series, { y: log }))).is(0.2, 0.25, BLUE));
  t.ok(
    (await draw(lines(series, { x: unit({ limits: [10, 0] }), y: { ...log, reversed: true } }))).is(0.8, 0.75, BLUE),
  );
});

t.test('NaN breaks a line, a lone value is a dot, and a far point does not bend what is seen', async (t) => {
  const gaps = await draw(lines([{ x: [0, 3, 4, 5, 6, 7, 10], y: [5, 5, NaN, 5, NaN, 5, 5] }]));
  t.same(
    [0.15, 0.4, 0.5, 0.6, 0.85].map((x) => gaps.is(x, 0.5, BLUE)),
    [true, false, true, false, true],
  );
  const far = await draw(lines([{ x: [0, 2e30], y: [0, 1e30] }]));
  t.ok(far.is(0.8, 0.4, BLUE) && far.is(0.8, 0.8, WHITE));
});

t.test('steps, error bars, bands and markers cover their ranges and no more', async (t) => {
  const steps = await draw(lines([{ x: [0, 2, 10], y: [8, 3], style: 'steps', band: { low: [7, 1], high: [9, 4] } }]));
  t.ok(steps.is(0.1, 0.8, BLUE) && steps.is(0.2, 0.6, BLUE) && steps.is(0.9, 0.3, BLUE));
  t.same(
    [0.05, 0.15, 0.35, 0.45].map((y) => steps.is(0.6, y, WHITE)),
    [true, false, false, true],
  );
  const bars = await draw(
    lines([{ x: [5], y: [5], xError: [1], yError: [3], style: 'points' }], { markers: [{ x: 9 }] }),
  );
  t.same([[0.5, 0.78], [0.5, 0.83], [0.42, 0.5], [0.37, 0.5]].map(([x, y]) => bars.is(x, y, WHITE)), [false, true, false, true]); // prettier-ignore
  t.notOk(bars.is(0.9, 0.98, WHITE), 'the marker');
});

t.test('a legend hides no data, inside the frame or beside it', async (t) => {
  const options = { size: [500, 400], fontSize: 4 };
  const x = range(200, (i) => i / 20);
  for (const y of [x, x.map((value) => 10 - value), x.map((value) => 5 + 5 * Math.sin(3 * value))]) {
    const named = { x: [], y: [], label: 'a name', color: '#00ff00' };
    const { data, width, height } = await draw(lines([{ x, y, color: '#ff0000' }, named]), options);
    const pixels = Array.from({ length: width * height }, (_, i) => i);
    const sample = pixels.find((i) => data[4 * i] < 99 && data[4 * i + 1] === 255);
    const [left, row] = [sample % width, Math.floor(sample / width)];
    const under = pixels.filter(
      (i) => Math.abs(Math.floor(i / width) - row) < 10 && i % width >= left && i % width < left + 90,
    );
    t.notOk(
      under.some((i) => data[4 * i] > 200 && data[4 * i + 1] < 100),
      `legend at ${left}, ${row}`,
    );
  }
});

t.test('a log axis says what it leaves out, and refuses data with nothing to show', async (t) => {
  const log = (y) => lines([{ x: [1, 2, 3], y }], { y: { label: 'pressure', scale: 'log' } });
  const [gap, negative] = [await draw(log([1, 10, NaN]), { size: 400 }), await draw(log([1, 10, -1]), { size: 400 })];
  t.ok(negative.count(WHITE) < gap.count(WHITE) - 100, 'a remark is printed');
  t.equal(negative.count(BLUE), gap.count(BLUE));
  await t.rejects(draw(log([0, -1, -2])), /"pressure" has no value above zero/);
});

t.test('constant data lie in the middle, and no data give empty axes', async (t) => {
  for (const [value, scale] of [[0], [-3e20], [7, 'log']]) {
    t.ok((await draw(lines([{ x: [0, 10], y: [value, value] }], { y: { label: 'y', scale } }))).is(0.5, 0.5, BLUE));
  }
  const free = { x: { label: 'x' }, y: { label: 'y', scale: 'log' } };
  for (const series of [[], [{ x: [], y: [] }], [{ x: [1], y: [NaN] }]]) {
    t.equal((await draw(lines(series, free), { size: 300 })).count(BLUE), 0);
  }
});

t.test('cells lie between their edges, on a log axis too, and NaN is empty', async (t) => {
  const axes = { x: { label: 'x', scale: 'log', edges: [1, 10, 1e4] }, y: { label: 'y', edges: [0, 3, 4] } };
  const { is } = await draw({ kind: 'cells', ...axes, values: [0, 1, NaN, 0], label: 'mass', unit: 'g', ...VIRIDIS });
  t.ok(is(0.24, 0.74, LOW) && is(0.26, 0.74, HIGH) && is(0.24, 0.76, WHITE) && is(0.26, 0.76, LOW));
  const fine = { x: { label: 'x', edges: range(2001, (i) => i) }, y: { label: 'y', edges: [0, 1] } };
  const lone = await draw({
    kind: 'cells',
    ...fine,
    values: range(2000, (i) => (i === 1001 ? 1 : NaN)),
    label: 'n',
    unit: '',
    ...VIRIDIS,
  });
  t.ok(lone.is(0.502, 0.5, HIGH), 'a cell narrower than a pixel is seen');
});

t.test('a polar map is a disc with a hole, and its azimuth runs anticlockwise from the right', async (t) => {
  const axes = {
    x: { label: 'R', edges: [2, 6, 10] },
    y: { label: 'phi', edges: [-Math.PI, 0, Math.PI / 2, Math.PI] },
  };
  const { is, count, width } = await draw(
    { kind: 'polar', ...axes, values: [0, 0, 0, 1, 0, 0], label: 'n', unit: '', ...VIRIDIS },
    BARE,
  );
  const seen = (radius, degrees, colour) =>
    is(...[Math.cos, Math.sin].map((part) => 0.5 + (radius / 20) * part((degrees * Math.PI) / 180)), colour);
  t.ok(seen(8, 5, HIGH) && seen(8, 85, HIGH) && seen(8, 95, LOW) && seen(8, -5, LOW) && seen(5.5, 45, LOW));
  t.ok(seen(1.5, 45, WHITE) && seen(11, 45, WHITE));
  t.ok(Math.abs(1 - count(WHITE) / width ** 2 - (Math.PI / 4) * (1 - 0.2 ** 2)) < 0.02, 'the area of the annulus');
});

t.test('the nearer surface hides the farther, from either side and where they cross', async (t) => {
  const positions = [-1, 1].flatMap((slope) => [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([x, y]) => [x, y, slope * x])); // prettier-ignore
  const mesh = new Mesh({ positions, faces: [[0, 1, 2, 3], [4, 5, 6, 7]], faceData: { level: [0, 1] } }); // prettier-ignore
  const isYellow = ([red, , blue]) => red > blue;
  for (const [elevation, expected] of [
    [90, [false, true]],
    [-90, [true, false]],
  ]) {
    // prettier-ignore
    const { at } = await draw({ kind: '3d', mesh, viewpoint: [-90, elevation], ...VIRIDIS });
    t.same(
      [0.3, 0.7].map((x) => isYellow(at(x, 0.5))),
      expected,
    );
  }
  const points = {
    positions: [0, -1, 0, 0, 1, 0, 1, 0, 1, -1, 0, -1],
    color: { values: [1, 0, 1, 0], label: 'n', unit: '' },
  };
  const front = await draw({ kind: '3d', points, viewpoint: [-90, 0], ...VIRIDIS });
  t.ok(front.is(0.5, 0.5, HIGH) && front.is(0.97, 0.97, HIGH) && front.is(0.03, 0.03, LOW));
  t.ok((await draw({ kind: '3d', points, viewpoint: [90, 0], ...VIRIDIS })).is(0.5, 0.5, LOW));
});

t.test('no label of any kind of panel reaches the edge of the picture', async (t) => {
  const cells = {
    x: { label: 'R', unit: 'au', edges: [0, 1e7] },
    y: { label: 'phi', edges: [0, 6] },
    values: [1],
    label: 'n',
    unit: 'g',
  };
  const points = { positions: [-12345, 0, 0, 20000, 30000, 9000], unit: 'kpc' };
  const panels = [
    { kind: 'polar', ...cells },
    { kind: 'cells', ...cells, title: '<b>&' },
    ...[[-55, 25], [0, 0], [200, -40], [-90, 90]].map((viewpoint) => ({ kind: '3d', points, viewpoint })), // prettier-ignore
  ];
  for (const panel of panels) {
    const { data, width, height } = await draw(panel, { size: 400 });
    const onRim = (i) => i < width || i >= width * (height - 1) || i % width === 0 || i % width === width - 1;
    t.notOk(
      data.some((level, i) => level < 255 && onRim(i >> 2)),
      `${panel.kind} ${panel.viewpoint ?? ''}`,
    );
  }
});

t.test(
  'very many points make small files that others can draw',
  needs({ programs: ['pdftoppm', 'rsvg-convert'] }),
  async (t) => {
    const [x, y] = [0.6180339887, 0.7548776662].map((step) => range(200_000, (i) => 10 * ((i * step) % 1)));
    const positions = range(600_000, (i) => (i * 0.5698402909) % 1);
    const panels = [lines([{ x, y, style: 'points', color: '#ff0000' }]), { kind: '3d', points: { positions } }];
    const [svg, pdf] = ['svg', 'pdf'].map((extension) => join(folder, `many.${extension}`));
    await writeFigure([svg, pdf], { panels }, { size: 700 });
    for (const path of [svg, pdf]) t.ok(statSync(path).size < 5e5, `${statSync(path).size} bytes`);
    execFileSync('rsvg-convert', ['-o', join(folder, 'svg.png'), svg]);
    execFileSync('pdftoppm', ['-png', '-singlefile', pdf, join(folder, 'pdf')]);
    for (const name of ['svg.png', 'pdf.png']) t.ok((await decode(join(folder, name))).is(0.3, 0.6, RED), name);
  },
);

t.test('a faulty panel is refused with what is wrong', async (t) => {
  const cells = {
    kind: 'cells',
    x: { label: 'x', edges: [0, 1] },
    y: { label: 'y', edges: [0, 7] },
    values: [1],
    label: 'n',
    unit: '',
  };
  const cases = [
    [lines([{ x: [1, 2], y: [1], label: 'gas' }]), /x of the series "gas" has 2 values, but needs 1/],
    [lines([{ x: ['1'], y: [1] }]), /array of numbers/],
    [lines([{ x: [1], y: [1], style: 'dashes' }]), /dashed/],
    [lines([], { x: unit({ scale: 'log' }) }), /above zero on a log axis/],
    [{ ...cells, values: [1, 2] }, /has 2 values, but needs 1/],
    [{ ...cells, x: { label: 'x', edges: [1, 1] } }, /each above the last/],
    [{ ...cells, kind: 'polar' }, /more than a turn/],
    [{ kind: '3d' }, /needs a mesh, or points/],
    [{ kind: '3d', points: { positions: [0, 0, 0] }, viewpoint: [0, 100] }, /`viewpoint`/],
    [{ kind: 'pie' }, /no kind of panel "pie"/],
    [lines([{ x: [1], y: [1], colour: 1 }]), /no option "colour".*"color"/],
    [lines([{ x: [1], y: [1], color: 'red' }]), /`color` must be a whole number/],
    [lines([], { x: unit({ reversed: 'false' }) }), /`reversed` must be true or false/],
    [lines([], { markers: { x: 1 } }), /`markers` must be a list/],
    [{ kind: '3d', points: { positions: [0, 0, 0], size: 9 } }, /`size` must be above 0/],
  ];
  for (const [panel, message] of cases) {
    const error = await draw(panel).catch((thrown) => thrown);
    t.ok(error instanceof SphmapError && message.test(error.message), error.message);
  }
});
