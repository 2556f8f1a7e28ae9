import { createCanvas, loadImage } from '@napi-rs/canvas';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import {
  openSnapshot,
  Particles,
  readTable,
  scatter,
  scatterFigure,
  verify,
  writeFigure,
  writeScatter,
} from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, scratch, shared } from '../support/environment.js';
import { close, seeded } from '../support/numbers.js';
import { input, usage } from '../support/particles.js';

t.setTimeout(180_000);

const KPC = { position: 'kpc', mass: 'Msun', velocity: 'km/s', density: 'Msun/kpc^3', internal_energy: 'km^2/s^2' };
const alongX = (values) => Array.from(values).flatMap((value) => [value, 0, 0]);
const line = (xs, columns, units = KPC) => {
  const known = Object.entries(units).filter(
    ([name]) => name in columns || ['position', 'mass', 'velocity'].includes(name),
  );
  return Particles.from({ position: alongX(xs), mass: 1, ...columns }, { units: Object.fromEntries(known) });
};
const FIVE = line([1, 2, 3, 4, 9], { level: [2, 3, 8, NaN, 5], shade: [10, 20, 30, 40, 50] });
const LEVEL = { x: 'x', y: 'level' };
const column = ({ table }, name) => table.columns.find((each) => each.name === name).values;
const rowsOf = ({ x, y, color }) => Array.from(x, (_, i) => [x[i], y[i], color[i]]).sort(([a], [b]) => a - b);

async function pixelsOf(path) {
  const image = await loadImage(path);
  const context = createCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, image.width, image.height);
}

t.test('each particle is a dot at its true place, or is counted as left out', async (t) => {
  const plot = await scatter(FIVE, { ...LEVEL, color: 'shade', xlim: '0,5000pc' });
  const [{ groups, y }] = plot.panels;
  t.same(rowsOf(groups[0]), [[1, 2, 10], [2, 3, 20], [3, 8, 30]]); // prettier-ignore
  t.match(groups[0], { count: 3, outside: 1, unshown: 1 });
  t.match(plot.x, { unit: 'kpc', limits: [0, 5] });
  t.ok(y.limits[0] < 2 && y.limits[1] > 8);
  const close = await scatter(FIVE, { ...LEVEL, xlim: [0, 2.5] });
  t.ok(close.panels[0].y.limits[1] < 3.1, 'the range of y is that of the particles in view');
});

t.test('a crowd is thinned to a fair sample, whatever its order, and a lone particle stays', async (t) => {
  const random = seeded(3);
  const rows = Array.from({ length: 60_000 }, (_, i) => [random() / 20, random() / 20, Number(i < 15_000)]);
  rows.push([0.9, 0.9, 7]);
  async function dotsOf(ordered, chunkSize) {
    const [xs, level, shade] = [0, 1, 2].map((part) => ordered.map((row) => row[part]));
    const options = { ...LEVEL, color: 'shade', xlim: [0, 1], ylim: [0, 1], chunkSize };
    return (await scatter(line(xs, { level, shade }), options)).panels[0].groups[0];
  }
  const dots = await dotsOf(rows);
  const cells = new Set(rows.map(([x, y]) => `${Math.floor(1024 * x)} ${Math.floor(1024 * y)}`));
  t.same([dots.x.length, dots.count], [cells.size, rows.length]);
  t.same(rowsOf(dots).at(-1), [0.9, 0.9, 7]);
  close(t, dots.color.filter((shade) => shade === 1).length / cells.size, 0.25, { absolute: 0.03 });
  t.same(rowsOf(await dotsOf(rows.toReversed(), 777)), rowsOf(dots));
});

t.test('the norms are the mean, the root mean square and the greatest difference', async (t) => {
  const plot = await scatter(FIVE, { ...LEVEL, curve: '2*x', xlim: [0, 5], residuals: true, keepRows: true });
  t.same(plot.provenance.norms, [
    { y: 'level', unit: 'unknown', count: 3, l1: 1, l2: Math.sqrt(5 / 3), lInfinity: 2, peak: 6 },
  ]);
  t.same([...column(plot, 'level_residual')], [0, -1, 2, NaN, NaN]);
  t.same([...plot.panels[0].residuals.groups[0].y].sort(), [-1, 0, 2]);
  t.equal(plot.table.scalars.level_L1.value, 1);
});

t.test('a curve is converted to the units of the axes', async (t) => {
  const folder = scratch(t);
  const radii = [1, 4, 9];
  const orbits = line(radii, { velocity: radii.flatMap((r) => [0, Math.sqrt(4.300917e4 / r), 0]) });
  const axes = { x: 'R', y: 'v_phi', center: [0, 0, 0], xunit: 'pc', yunit: 'm/s' };
  const kepler = await scatter(orbits, { ...axes, curve: 'sqrt(G * 1e10 Msun / R)' });
  close(t, kepler.provenance.norms[0].lInfinity / 2e5, 0, { absolute: 1e-4 });

  const curveTable = join(folder, 'curve.txt');
  const curveOf = async (text, more) => {
    writeFileSync(curveTable, text);
    return column(await scatter(orbits, { ...axes, curveTable, keepRows: true, ...more }), 'v_phi_curve');
  };
  const converted = await curveOf('# v_phi[km/s] other R[Mpc]\n10 0 0.005\n0 0 0\n');
  close(t, converted.slice(0, 2), [2000, 8000], { relative: 1e-12 });
  t.same(converted[2], NaN, 'it ends with its last row');
  t.same([...(await curveOf('0 0\n1e4 10\n'))], [1, 4, 9]);
  await t.rejects(curveOf('0 0 0\n1e4 10 1\n'), usage(/--curve-columns|curveColumns/));
  await t.rejects(curveOf('a b\n0 0\n1 1\n', { curveColumns: ['a', 'c'] }), usage(/no column of numbers "c"/));
  await t.rejects(curveOf('0 0\n2 1\n1 1\n'), input(/only rises or only falls/));
  await t.rejects(curveOf('0 0\n1 1\n'), input(/no value at any particle/));
  await t.rejects(scatter(orbits, { ...axes, curve: 'R' }), usage(/does not suit "v_phi"/));
});

t.test("a solution gives any field of its gas, in the plot's frame and units", async (t) => {
  // Either side of the contact in Toro's first test, with a time of 1 kpc/(km/s).
  const gas = line([10.9, 11], { velocity: alongX([0, 0]), density: [1, 1], internal_energy: [1, 1] });
  const y = ['density', 'vx', 'sound_speed'];
  const tube = {
    solution: 'sod',
    adiabaticIndex: 1.4,
    solutionTime: '977.7922 Myr',
    y,
    yunit: 'Msun/pc^3,m/s,auto',
    keepRows: true,
  };
  for (const frame of [{ discontinuity: '10000 pc' }, { center: [10, 5, 0], bulkVelocity: [3, 0, 0] }]) {
    const plot = await scatter(gas, { ...tube, ...frame });
    const sound = [0.42632, 0.26557].map((density) => Math.sqrt((1.4 * 0.30313) / density));
    const expected = [0.42632e-9, 0.26557e-9, 927.45, 927.45, ...sound];
    close(
      t,
      y.flatMap((name) => [...column(plot, `${name}_curve`)]),
      expected,
      { relative: 3e-5 },
    );
  }
  const warnings = [];
  const blast = {
    solution: 'sedov',
    solutionTime: 1,
    adiabaticIndex: 1.4,
    blastEnergy: 0.851072 * 11.0001 ** 5,
    center: [0, 0, 0],
  };
  const plot = await scatter(gas, {
    ...blast,
    y: ['density', 'vx', 'mass'],
    yunit: 'Msun/kpc^3,auto,auto',
    keepRows: true,
    onWarning: (text) => warnings.push(text),
  });
  close(t, column(plot, 'density_curve')[1], 6, { relative: 1e-3 }, 'just behind the shock');
  t.match(warnings, [/"vx": that does not depend on r alone/, /"mass": it gives no mass/]);

  const star = {
    solution: 'polytrope',
    polytropicIndex: 1,
    starRadius: 22,
    center: [0, 0, 0],
    yunit: 'Msun/kpc^3',
    keepRows: true,
  };
  close(
    t,
    column(await scatter(gas, star), 'density_curve')[1],
    1 / 22 ** 3,
    { relative: 1e-6 },
    'of two solar masses',
  );
});

t.test('impossible parameters and unknown columns are named', async (t) => {
  const gas = line([1, 2], { density: [1, 2] });
  const sod = { solution: 'sod', solutionTime: 1 };
  const FAULTS = [
    [{ y: 'densty' }, /"densty".*"density"/],
    [{ color: 'shine' }, /"shine"/],
    [{ curve: 'x + r0' }, /"r0"/],
    [{ residuals: true }, /needs a curve/],
    [{ ...sod, curve: 'x' }, /only one of/],
    [{ y: ['x', 'z', 'r'], ylim: '0,1,0,1' }, /ylim has 4 values/],
    [{ solution: 'sod' }, /needs a time above zero/],
    [{ ...sod, left: [1, 0, -1] }, /left has the density 1 and the pressure -1/],
    [{ ...sod, left: [0, 0, 0], right: [0, 0, 0] }, /both a vacuum/],
    [{ ...sod, left: '1 K,0,1' }, /left: /],
    [{ ...sod, solution: 'riemann' }, /needs left/],
    [{ ...sod, x: 'density' }, /got "density"/],
    [{ ...sod, x: 'r' }, /needs discontinuity/],
    [{ ...sod, solution: 'sedov', blastEnergy: -1 }, /blastEnergy must be above zero/],
    [{ ...sod, solution: 'sedov', adiabaticIndex: 8 }, /below 7/],
    [{ solution: 'polytrope', polytropicIndex: 5 }, /polytropicIndex must be/],
    [{ solution: 'polytrope' }, /needs starRadius/],
  ];
  for (const [options, message] of FAULTS) {
    const error = await scatter(gas, options).catch((each) => each);
    t.match({ name: error.name, message: error.message?.replaceAll('`', '') }, usage(message));
  }
  await t.rejects(scatter(gas, { select: 'x > 5' }), input(/no particle/));
  const warnings = [];
  await scatter(gas, { starMass: 1, onWarning: (text) => warnings.push(text) });
  t.match(warnings, [/starMass.* has no effect/]);
});

t.test('a marker is a round dot at its place at any size, and many make a small file', async (t) => {
  const at = (name) => join(scratch(t), name);
  const plot = await scatter(line([3], { level: [7.5] }), { ...LEVEL, xlim: [0, 10], ylim: [0, 10] });
  for (const [size, fontSize] of [
    [200, 6],
    [1200, 24],
  ]) {
    const path = at('dot.png');
    await writeScatter(path, plot, { size: [size, size], dpi: 72, fontSize, markerSize: 1, bare: true });
    const { data, width, height } = await pixelsOf(path);
    const moments = [0, 0, 0, 0];
    for (let i = 0; i < width * height; i++) {
      const ink = 1 - data[4 * i] / 255;
      const [dx, dy] = [(i % width) + 0.5 - 0.3 * width, Math.floor(i / width) + 0.5 - 0.25 * height];
      if (ink > 0) [1, dx, dy, dx * dx + dy * dy].forEach((value, n) => (moments[n] += ink * value));
    }
    const [area, ...others] = moments;
    close(t, area, (Math.PI * fontSize ** 2) / 4, { relative: 0.02 });
    close(
      t,
      others.map((moment) => moment / area),
      [0, 0, fontSize ** 2 / 8],
      { absolute: 0.4 },
    );
  }
  const random = seeded(5);
  const numbers = () => Array.from({ length: 50_000 }, random);
  const paths = ['many.pdf', 'many.svg'].map(at);
  await writeFigure(paths, scatterFigure(await scatter(line(numbers(), { level: numbers() }), LEVEL)), { size: 500 });
  for (const path of paths) t.ok(statSync(path).size < 5e5);
  await t.rejects(writeScatter(at('rows.csv'), plot), usage(/keepRows/));
});

t.test('snapshots and types share axes and a table, and the outputs can be made again', async (t) => {
  const folder = scratch(t);
  const table = (...rows) => `x [kpc],y [kpc],z [kpc],mass [Msun],type\n${rows.join('\n')}\n`;
  writeFileSync(join(folder, 'a.csv'), table('1,2,0,1,gas', '2,5,0,1,stars'));
  writeFileSync(join(folder, 'b.csv'), table('3,6,0,1,gas', '8,9,0,1,stars'));
  writeFileSync(join(folder, 'curve.txt'), '0 0\n10 20\n');
  const words =
    'scatter a.csv b.csv --x x --y y --color type --combine panels --curve-table curve.txt --residuals --size 600';
  const { code, stdout } = await sphmap(folder, ...words.split(' '), '-o', 's.png', '-o', 's.fits');
  t.match(
    { code, stdout },
    { code: 0, stdout: /b.csv, stars, y \[kpc\]: L1 = 7, L2 = 7, L∞ = 7, peak = 16 \(1 particle/ },
  );
  const { columns } = await readTable(join(folder, 's.fits'));
  t.same(Object.fromEntries(columns.map(({ name, values }) => [name, [...values]])), {
    x: [1, 2, 3, 8],
    y: [2, 5, 6, 9],
    y_curve: [2, 4, 6, 16],
    y_residual: [0, 1, 0, -7],
    type: ['gas', 'stars', 'gas', 'stars'],
    snapshot: ['a.csv', 'a.csv', 'b.csv', 'b.csv'],
  });
  const plot = await scatter((await openSnapshot(join(folder, 'a.csv'))).type('gas'), {
    x: 'x',
    y: ['y', 'z'],
    keepRows: true,
  });
  await writeScatter([join(folder, 'script.h5'), join(folder, 'script.svg')], plot, { markerSize: 1 });
  for (const name of ['s.png', 's.fits', 'script.h5', 'script.svg'])
    t.equal((await verify(join(folder, name))).verdict, 'identical', name);
  t.equal((await sphmap(folder, 'run', 's.png', '-o', 'again.png')).code, 0);
  t.same(readFileSync(join(folder, 'again.png')), readFileSync(join(folder, 's.png')));
});

t.test('a type has the same colour in every panel', async (t) => {
  const folder = scratch(t);
  const sources = [];
  for (const [name, types] of [
    ['early.csv', ['gas', 'stars']],
    ['late.csv', ['gas', 'dm', 'stars']],
  ]) {
    writeFileSync(join(folder, name), `x,y,z,mass,type\n${types.map((type, i) => `${i},1,0,1,${type}\n`).join('')}`);
    sources.push((await openSnapshot(join(folder, name))).type(types.join()));
  }
  const { panels } = scatterFigure(await scatter(sources, { x: 'x', y: 'y', color: 'type' }));
  t.same(
    panels[0].dots.map(({ label }) => label),
    ['gas', 'stars', 'dm'],
  );
  t.same(
    panels.map(({ dots }) => dots.map(({ x }) => [...x])),
    [
      [[0], [1], []],
      [[0], [2], [1]],
    ],
  );
});

t.test("SWIFT's shock tube on a circle lies on its curve", needs({ shared: true }), async (t) => {
  const gas = (await openSnapshot(join(shared('data'), 'public/swift-2d-sodshock/snapshot_sodshock.hdf5'))).type('gas');
  // The states and the radius are those of SWIFT's example SodShockSpherical_2D.
  const tube = { solution: 'sod', x: 'r', right: [0.140625, 0, 0.1], discontinuity: 0.25 };
  const { norms } = (await scatter(gas, { ...tube, y: ['density', 'pressure', 'v_r'] })).provenance;
  // The particles are 0.008 to 0.02 apart, so they smear each wave over a twentieth of the radius or more.
  for (const { y, l1, peak, count } of norms) t.ok(count === 5071 && l1 < 0.06 * peak, y);
  for (const solutionTime of [0.08, 0.12]) {
    const [wrong] = (await scatter(gas, { ...tube, solutionTime })).provenance.norms;
    t.ok(wrong.l1 > 1.3 * norms[0].l1, 'another time fits worse');
  }
});
