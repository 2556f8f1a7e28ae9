// Channel maps and spectra of velocity cubes, and the panels of gas and dust.
import { join } from 'node:path';
import t from 'tap';
import * as library from '../../dist/lib/index.js';
import { methodLabel } from '../../dist/lib/plot/labels/titles.js';
import { sphmap } from '../support/command.js';
import { needs, scratch } from '../support/environment.js';
import { massOf } from '../support/grids.js';
import { close, sum } from '../support/numbers.js';
import { sample, UNITS } from '../support/particles.js';
import { discColumns, dumpArrays } from '../support/snapshots/discs.js';
import { writeDump } from '../support/snapshots/phantom.js';

const { channelMaps, openSnapshot, Particles, ppv, projectSpecies, readMaps, readTable, spectrumOf, verify } = library;
const folder = scratch(t);
const at = (name) => join(folder, name);
const run = (line) => sphmap(folder, ...line.split(' '));
const titleOf = (map) => methodLabel(map).reduce((all, { text }) => all + text, '');

// Masses of 2 and 6 Msun that recede at −2.5 and 1.5 km/s.
const PAIR = Particles.from(
  {
    position: [-1, 0, 0, 1, 0, 0],
    velocity: [0, 0, 2.5, 0, 0, -1.5],
    mass: [2, 6],
    support: [0.5, 0.5],
    density: [1, 1],
  },
  { units: UNITS },
);
const VIEW = { center: [0, 0, 0], width: 8, pixels: 32, channels: 20, velocityRange: [-10, 10], onWarning() {} };
const inChannels = (scale) => Array.from({ length: 20 }, (_, i) => ({ 7: 2, 11: 6 })[i] * scale || 0);

t.test('a spectrum holds the mass in each channel', async (t) => {
  const [velocity, mass] = spectrumOf(await ppv(PAIR, VIEW)).columns;
  t.same([velocity.values[7], velocity.unit, mass.name, mass.unit], [-2.5, 'km/s', 'mass', 'Msun*s/km']);
  close(t, mass.values, inChannels(1), { absolute: 1e-5 });
  const mean = await ppv(PAIR, { ...VIEW, quantity: 'x' });
  t.throws(() => spectrumOf(mean), /is a mean/);
});

t.test('the spectrum of emission is its luminosity, or in any observed unit its flux', async (t) => {
  // 1e-10 erg/s/Hz from each gram, seen from 1 Mpc.
  const light = { ...VIEW, quantity: 'density * (1e-10 erg/s/Hz/g)', radiation: 'spectral' };
  const perSun = 1e-10 * 1.98841e33;
  const jansky = (1e23 * perSun) / (4 * Math.PI * 3.0856776e24 ** 2);
  for (const [options, unit, scale] of [
    [{}, 'W*s/Hz/km', 1e-7 * perSun],
    [{ unit: 'W/Hz' }, 'W*s/Hz/km', 1e-7 * perSun],
    [{ distance: '1Mpc', unit: 'Jy/pixel' }, 'Jy*s/km', jansky],
    [{ distance: '1Mpc', unit: 'Jy/arcsec^2' }, 'Jy*s/km', jansky],
    [{ distance: '1Mpc', unit: 'mJy/beam', beam: '0.8kpc' }, 'mJy*s/km', 1e3 * jansky],
  ]) {
    const [, line] = spectrumOf(await ppv(PAIR, { ...light, ...options })).columns;
    t.equal(line.unit, unit);
    close(t, line.values, inChannels(scale), { absolute: 1e-4 * scale }, options.unit);
  }
});

t.test('channel maps cover the line, as single channels or as means of neighbours', async (t) => {
  const cube = await ppv(PAIR, VIEW);
  const five = channelMaps(cube, { count: 5 });
  t.same(five.map(({ provenance }) => provenance.channel.velocity), [-2.5, -1.5, -0.5, 0.5, 1.5]); // prettier-ignore
  t.match(titleOf(five[0]), /^−2.5 km s/);
  close(t, five.map(massOf), [2, 0, 0, 0, 6], { absolute: 1e-5 });
  const two = channelMaps(cube, { count: 2 });
  t.same(two.map(({ provenance }) => provenance.channel.width), [3, 3]); // prettier-ignore
  close(t, two.map(massOf), [2 / 3, 2], { absolute: 1e-5 });
  t.equal(channelMaps(cube, { count: 50 }).length, 20);
});

const COUNT = 300;
const each = (value) => new Float64Array(COUNT).fill(value);
const DISC = dumpArrays(discColumns(COUNT, {}));
// Lengths are in cm and masses in g.
const CGS = { udist: 1, umass: 1, utime: 1, graindens: [3, 3] };

t.test('ppv and plot draw channels and spectra that can be made again', async (t) => {
  writeDump(at('disc'), { particles: DISC, header: { ...CGS, massoftype: [1] } });
  const cube = 'ppv disc --axis x --pixels 16 --channels 8 --size 200';
  for (const [line, output] of [
    [`${cube} --channel-maps 2 -o cube.fits -o`, 'channels.png'],
    [`${cube} --spectrum -o`, 'direct.fits'],
    ['plot cube.fits --spectrum --size 200 -o line.png -o', 'stored.fits'],
  ]) {
    t.equal((await run(`${line} ${output}`)).code, 0);
    t.equal((await verify(at(output))).verdict, 'identical');
  }
  const { columns } = await readTable(at('direct.fits'));
  t.same((await readTable(at('stored.fits'))).columns, columns);
  close(t, sum(columns[1].values) * (columns[0].values[1] - columns[0].values[0]), COUNT, { relative: 1e-5 });
  t.match((await run(`${cube} --spectrum --moments -o a.csv`)).stderr, /--moments is for the cube/);
  t.match((await run(`${cube} --spectrum --figure-style 0.1.0 -o a.png`)).stderr, /--figure-style is for the cube/);
  await run('map disc --pixels 4 -o flat.fits');
  t.match((await run('plot flat.fits --channel-maps 2 -o a.png')).stderr, /needs a velocity cube/);
});

t.test('one fluid gives a named map of each size of grain, with its share of the mass', async (t) => {
  const particles = { ...DISC, dustfrac: each(0.1), dustfrac_2: each(0.3) };
  const header = { ...CGS, massoftype: [1], ndustsmall: 2, grainsize: [1e-4, 0.25] };
  writeDump(at('mixed'), { particles, header, identifier: 'FT:Phantom:2025.0.0: (hydro+1dust): x' });
  const maps = await projectSpecies(await openSnapshot(at('mixed')), { pixels: 32 });
  t.same(maps.map(titleOf), ['gas', 'dust (1.88 mm)', 'dust 1 (1 µm)', 'dust 2 (2.5 mm)']);
  close(t, maps.map(massOf), [180, 120, 30, 90], { relative: 1e-5 });
  await library.writeMap(at('script.fits'), maps);
  t.equal((await verify(at('script.fits'))).verdict, 'identical');
});

t.test('two fluids give a map of each kind of dust particle, within a selection', async (t) => {
  const itype = Int8Array.from({ length: COUNT }, (_, i) => [1, 7, 8][i % 3]);
  const header = { ...CGS, massoftype: [1, 0, 0, 0, 0, 0, 0.1, 0.01], ndustlarge: 2, grainsize: [0.1, 1] };
  writeDump(at('apart'), { particles: { ...DISC, itype }, header });
  const line = 'map apart --species all --select x>0 --width 2000 --pixels 16 --size 300 -o apart.h5 -o apart.png';
  t.equal((await run(`${line} --save-recipe apart.toml`)).code, 0);
  const maps = await readMaps(at('apart.h5'));
  t.same(maps.map(titleOf), ['gas', 'dust (0.1–1 cm)', 'dust 1 (1 mm)', 'dust 2 (1 cm)']);
  const [gas, small, large] = [1, 7, 8].map((type) => itype.filter((own, i) => own === type && DISC.x[i] > 0).length);
  close(t, maps.map(massOf), [gas, 0.1 * small + 0.01 * large, 0.1 * small, 0.01 * large], { relative: 1e-5 });
  t.match(await run('run apart.toml'), { code: 0 });
  t.match((await run('map apart --species gas,dust_3 -o a.png')).stderr, /no species dust_3/);
  t.match((await run('map apart --species all --type gas -o a.png')).stderr, /--type is for/);
  t.match((await run('map disc --species all -o a.png')).stderr, /has no dust/);
});

t.test('the species of a real dump share one frame', needs({ shared: true }), async (t) => {
  const snapshot = await sample('runs/phantom-dustydisc-planet/disc_00004');
  const [gas, dust] = await projectSpecies(snapshot, { pixels: 32, faceOn: true, unit: 'Msun/au^2' });
  t.same(dust.axes, gas.axes);
  close(t, dust.provenance.view.normal, gas.provenance.view.normal, { absolute: 1e-12 });
  const { massoftype, npartoftype, umass } = await snapshot.header();
  t.equal(titleOf(dust), 'dust (1 cm)');
  close(t, massOf(dust), (5919 * massoftype[6] * umass[0]) / 1.98841e33, { relative: 1e-4 });
  t.ok(npartoftype[6] >= 5919);
});

t.test("a script's figure has neither sinks nor a closer view, and its recipe says so", async (t) => {
  const x = DISC.x.map((value, i) => (i === 0 ? 1e5 : value));
  const sinks = { x: [0], y: [0], z: [0], m: [1], h: [1] };
  writeDump(at('far'), { particles: { ...DISC, x }, sinks, header: { ...CGS, massoftype: [1] } });
  const map = await library.project((await openSnapshot(at('far'))).type('gas'), { pixels: 16, onWarning() {} });
  t.ok(map.provenance.view.closeUp);
  await library.writeMap(at('far.png'), map, { size: 200 });
  t.equal((await verify(at('far.png'))).verdict, 'identical');
});

t.test("a figure of only some of a job's maps does not claim to be that job's", async (t) => {
  const gas = (await openSnapshot(at('disc'))).type('gas');
  const [first] = await library.project(gas, { quantity: ['density', 'vx'], pixels: 8 });
  await library.writeMap(at('some.png'), first, { size: 200 });
  t.match((await run('verify some.png')).stderr, /only some of its maps/);
});

t.test('the methods of a figure of maxima speak of no integral', async (t) => {
  await run('map disc -q density:max --pixels 8 --size 200 -o max.png');
  t.notMatch((await library.cite(at('max.png'))).methods, /integral/);
});
