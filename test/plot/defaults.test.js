// What a figure of a map chooses when nothing is asked for.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import {
  mapFigure,
  openSnapshot,
  Particles,
  project,
  readFigureProvenance,
  readMap,
  sky,
} from '../../dist/lib/index.js';
import { channelsOf, chooseColours } from '../../dist/lib/plot/colours.js';
import { fractionIn } from '../../dist/lib/plot/labels/ticks.js';
import { withoutEmptyMargins } from '../../dist/lib/plot/maps/trim.js';
import { colourChoices } from '../../dist/lib/plot/options.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { massOf } from '../support/grids.js';
import { axis, gridMap, PROVENANCE } from '../support/maps.js';
import { close, sum } from '../support/numbers.js';
import { decode } from './pictures.js';

const AXES = [axis('x', 100, -50, 50), axis('y', 100, -50, 50)];

/** `value` takes the coordinates of a pixel's middle. */
const mapOf = (value, more = {}) => gridMap(AXES, more, (i, j) => value(i - 49.5, j - 49.5));
const coloursOf = (map, choice = {}) => chooseColours(map, [map.values], choice);

/** Falls by a decade in a pixel beyond R = 30, and ends at 36. */
const fringe = (radius) => (radius < 30 ? 1 : radius < 36 ? 10 ** (30 - radius) : 0);

t.test('the fringe of a disc does not take its colour bar', async (t) => {
  const tapered = (radius) => Math.exp(-((radius / 30) ** 6)) * (radius < 48);
  const withWake = mapOf((x, y) => tapered(Math.hypot(x, y)) * (Math.hypot(x - 10, y) < 3 ? 3.5 : 1));
  t.match(coloursOf(withWake), { scale: 'linear', low: 0 });
  t.equal(coloursOf(withWake, { asChart: true }).scale, 'log', 'as in 0.1.0');

  const steep = coloursOf(mapOf((x, y) => fringe(Math.hypot(x, y)) / Math.hypot(x, y)));
  t.equal(steep.scale, 'log');
  t.ok(fractionIn(steep)(1 / 30) < 0.35, 'the edge of the disc lies low on the bar');
  t.ok(steep.low < 1 / 60, 'and is not cut');
});

t.test('a few clumps do not leave the gas around them black', async (t) => {
  const clumps = (x, y) => 1e4 * Math.exp(-((((x + 50) % 25) - 12.5) ** 2) - (y - 0.5) ** 2);
  const colours = coloursOf(mapOf((x, y) => 1 + 0.01 * Math.abs(x) + clumps(x, y)));
  t.match(colours, { scale: 'log', over: true });
  t.ok(fractionIn(colours)(1.25) > 0.19, 'the median pixel');

  const web = coloursOf(mapOf((x, y) => 1 + 20 * Math.exp(-Math.hypot(x, y) / 8)));
  t.equal(web.scale, 'log', 'a factor of 20 with a dark linear picture');
});

t.test('the values decide whether a map is two-sided', async (t) => {
  const mean = { weight: 'mass', unit: 'km/s' };
  const signed = { ...mean, signed: true };
  const noisy = { unit: 'Jy/beam', provenance: { ...PROVENANCE, observation: { noise: {} } } };
  for (const [name, value, more, choice, colormap] of [
    ['a stored divergence', (x) => x + 20, mean, {}, 'rdbu_r'],
    ['with limits of one sign', (x) => x + 20, mean, { low: 0, high: 70 }, 'inferno'],
    ['a logarithm', (x) => x + 20, { ...mean, unit: '' }, {}, 'inferno'],
    ['noise', (x) => x + 20, noisy, {}, 'inferno'],
    ['a rounding error', (x) => (x < 0 ? -1e-12 : x), mean, {}, 'inferno'],
    ['a temperature with a limit below zero', (x) => x + 60, mean, { low: -50, high: 100 }, 'inferno'],
    ['a rotation', (x) => x + 60, signed, {}, 'inferno'],
    ['a retrograde one', (x) => x - 60, signed, {}, 'blues_r'],
    ['with limits about zero', (x) => x + 60, signed, { low: -1, high: 100 }, 'rdbu_r'],
    ['at rest', () => 0, signed, {}, 'rdbu_r'],
    ['as in 0.1.0', (x) => x + 60, signed, { asChart: true }, 'rdbu_r'],
  ]) {
    t.equal(coloursOf(mapOf(value, more), choice).colormap, colormap, name);
  }
  t.match(coloursOf(mapOf((x) => x + 20, mean)), { low: -69.5, high: 69.5 });
  t.match(coloursOf(mapOf((x) => x + 60, signed)), { scale: 'linear', low: 10.5, high: 109.5 });
  t.match(
    coloursOf(
      mapOf((x) => x + 60, signed),
      { colormap: 'puor' },
    ),
    { low: -109.5, high: 109.5 },
  );
});

t.test('the colours of a negative map can be given again, as a movie does', async (t) => {
  const map = mapOf((x) => -(10 ** (x / 25)), { signed: true });
  const { colormap, scale, low, high } = coloursOf(map);
  t.same([colormap, scale], ['blues_r', 'log']);
  const [choice] = colourChoices({ colormap, scale, limits: [low, high] });
  t.same(coloursOf(map, choice), coloursOf(map));
});

t.test('empty margins are cut, and each pixel keeps its place', async (t) => {
  const patch = (x, y) => (x > 0 && x < 40 && Math.abs(y) < 10 ? 1000 + x + y / 100 : 0);
  function shown(options, panel = {}, value = patch) {
    const map = mapOf(value, { provenance: { ...PROVENANCE, view: undefined, recipe: { command: 'map', options } } });
    const figure = { panels: [{ kind: 'map', map, ...panel }] };
    return withoutEmptyMargins(figure, [{ colours: coloursOf(map), members: [0] }])?.panels[0].map;
  }
  const edgesOf = ({ axes }) => axes.flatMap(({ min, max }) => [min, max]);
  const { axes, values } = shown({});
  close(t, edgesOf({ axes }), [-2, 42, -22, 22], { absolute: 2 });
  const [across] = axes.map(({ pixels }) => pixels);
  const wanted = values.map((_, at) =>
    patch(axes[0].min + (at % across) + 0.5, axes[1].min + Math.floor(at / across) + 0.5),
  );
  t.same(values, wanted);

  close(t, edgesOf(shown({ center: '0,0,0' })), [-44, 44, -44, 44], { absolute: 2 }, 'about a given centre');
  t.ok(shown({}, { overlays: [{ kind: 'points', x: [-30], y: [0] }] }).axes[0].min < -30, 'with a far sink');
  t.equal(shown({ width: 100 }), undefined, 'a given frame');
  t.equal(
    shown({}, {}, () => 0),
    undefined,
    'an empty map',
  );
});

t.test('ejecta get a panel only if they have weight, and the data keep them', async (t) => {
  const folder = scratch(t);
  writeFileSync(join(folder, 'a.txt'), 'x y z mass support\n-1 0 0 500 1\n1 0 0 500 1\n900 0 0 1 1\n');
  async function draw(...flags) {
    const { stderr } = await sphmap(folder, 'map', 'a.txt', '--pixels', 32, '--dpi', 60, '-o', 'a.png', ...flags);
    const { width, height } = await decode(join(folder, 'a.png'));
    return { stderr, panels: width > 1.8 * height ? 2 : 1 };
  }
  t.match(await draw('-o', 'a.fits'), { panels: 1, stderr: /only the central .* leaves out 0\.1% of the mass/ });
  t.ok((await readMap(join(folder, 'a.fits'))).axes[0].max > 900);
  t.match(await sphmap(folder, 'verify', 'a.png'), { code: 0 });
  t.match(await draw('--figure-style', '0.1.0'), { panels: 2 });
  t.match(await readFigureProvenance(join(folder, 'a.png')), { recipe: { options: { figureStyle: '0.1.0' } } });
});

t.test('an overlay selects the particles that its map does, whatever made the map', async (t) => {
  const folder = scratch(t);
  writeFileSync(join(folder, 'a.txt'), 'x y z mass support\n10 0 0 1 1\n12 0 0 2 1\n14 0 0 4 1\n');
  const file = (await openSnapshot(join(folder, 'a.txt'))).type('gas');
  const position = Float64Array.of(10, 0, 0, 12, 0, 0, 14, 0, 0);
  const arrays = Particles.from({ position, mass: [1, 2, 4], support: 1 });
  const frame = { pixels: 32, width: 12 };
  const fromOrigin = { ...frame, select: 'x > 11' };
  const fromCenter = { ...frame, select: 'x > 1', center: [12, 0, 0] };
  const check = async (name, map, source, mapOptions, mass) => {
    const [{ overlays }] = (await mapFigure(map, { source, mapOptions, contours: 'density' })).panels;
    const sumOf = (each) => (each.kind === 'sky' ? sum(each.values) : massOf(each));
    close(t, sumOf(overlays[0].map), mass, { relative: 1e-6 }, name);
  };
  for (const [name, source] of Object.entries({ file, arrays })) {
    await check(name, await project(source, fromOrigin), source, fromOrigin, 6);
    await check(`${name} with a centre`, await project(source, fromCenter), source, fromCenter, 4);
  }
  const around = { nside: 4, select: 'x > 11', onWarning() {} };
  const whole = await sky(file, around);
  await check('a sky', whole, file, around, sum(whole.values));

  const { provenance, ...map } = await project(file, fromOrigin);
  const recipe = { command: 'convert', inputs: [{ madeBy: { ...provenance.recipe, release: undefined } }] };
  const old = {
    ...map,
    provenance: { ...provenance, recipe, view: { ...provenance.view, centerIsDefault: undefined } },
  };
  await check('a converted map of 0.1.0', old, file, fromOrigin, 6);
});

t.test('sinks are marked, but not on a bare image or a mock observation', needs({ shared: true }), async (t) => {
  const folder = scratch(t);
  const disc = shared('data/public/phantom-hdf5-dust-sinks/dustseparate_00000.h5');
  async function pixels(...flags) {
    await sphmap(folder, 'map', disc, '--pixels', 16, '--dpi', 60, '-o', 'a.png', ...flags);
    return (await decode(join(folder, 'a.png'))).bytes;
  }
  const usual = await pixels();
  t.ok(usual.equals(await pixels('--sinks')));
  t.notOk(usual.equals(await pixels('--no-sinks')));
  for (const flags of [['--bare'], ['--distance', '100pc']]) {
    t.ok((await pixels(...flags)).equals(await pixels(...flags, '--no-sinks')), flags[0]);
  }
});

t.test('colour maps are those of matplotlib', needs({ python: ['matplotlib'] }), async (t) => {
  const names = ['hot', 'jet', 'brg', 'gist_heat'].flatMap((name) => [name, `${name}_r`]);
  const wanted = await python(
    `import json, sys, matplotlib
print(json.dumps([(255 * matplotlib.colormaps[name](range(256))[:, :3]).ravel().tolist() for name in sys.argv[1:]]))`,
    ...names,
  );
  for (const [i, colormap] of names.entries()) {
    const { palette } = chooseColours({ quantity: 'a', unit: '' }, [[0, 1]], { colormap });
    close(t, [...palette].flatMap(channelsOf), wanted[i], { absolute: 0.5 + 1e-9 }, colormap);
  }
});
