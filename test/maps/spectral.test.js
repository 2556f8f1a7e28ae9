import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import t from 'tap';
import { openSnapshot, Particles, ppv, project, readMaps, velocityMoments } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch } from '../support/environment.js';
import { bytesOf, clumps, massOf, peakOf } from '../support/grids.js';
import { gadgetTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close, seeded, sum } from '../support/numbers.js';

const units = { position: 'kpc', mass: 'Msun', velocity: 'km/s' };
const VIEW = { center: [0, 0, 0], width: 4, pixels: 24 };

/** One particle that recedes from an observer on +z. */
const cloud = (speed, more = {}) =>
  Particles.from({ position: [0, 0, 0], velocity: [0, 0, -speed], mass: 1, support: 1, ...more }, { units });

function swarm(count, options = {}) {
  const random = seeded(5);
  const velocity = Float64Array.from({ length: 3 * count }, () => 200 * random() - 100);
  const { heat, ...columns } = clumps(count, 3);
  const temperature = heat.map((value) => 1e3 * value);
  return Particles.from({ ...columns, velocity, temperature }, { units, ...options });
}

/** The mass in each channel. */
function spectrumOf(cube) {
  const size = cube.axes[0].pixels * cube.axes[1].pixels;
  return Array.from({ length: cube.axes[2].pixels }, (_, channel) =>
    massOf({ ...cube, values: cube.values.subarray(channel * size, (channel + 1) * size) }),
  );
}

t.test('a cube times the channel width sums to the map', async (t) => {
  const cases = {
    'a column': [swarm(500), {}],
    'without the pyramid': [swarm(100), { exact: true }],
    'two quantities, one a mean': [swarm(500), { quantity: ['temperature', 'density'] }],
    'an exact mean': [swarm(100), { quantity: ['temperature', 'density'], exact: true }],
    'oblong pixels at an angle': [swarm(500), { normal: [1, 2, 3], width: [1, 2], pixels: [30, 11] }],
    'a slab of periodic copies': [swarm(500, { box: 1.5 }), { normal: [1, 1, 0], depth: 2 }],
  };
  for (const [name, [particles, more]] of Object.entries(cases)) {
    const options = { ...VIEW, quantity: ['density'], ...more };
    const maps = await project(particles, options);
    const cubes = await ppv(particles, { ...options, channels: 21, broadening: 1, dispersion: 3 });
    maps.forEach((map, i) => {
      const [integral] = velocityMoments(cubes[i]);
      const [found, wanted] = [integral, map].map(({ values }) => values.map((x) => (Number.isNaN(x) ? -1 : x)));
      close(t, found, wanted, { relative: 1e-12 }, name);
      t.equal(integral.unit, map.unit);
    });
  }
});

t.test('channels hold the integrals of a thermal Gaussian', async (t) => {
  // √(kT / 28 m_p) for 1e4 K, in km/s; and Φ at 0, 1, 2 and 3.
  const thermal = Math.sqrt((1.380649e-23 * 1e4) / (28 * 1.67262192369e-27)) / 1e3;
  const below = [0.5, 0.841344746069, 0.977249868052, 0.998650101968];
  const wing = below.slice(1).map((value, i) => value - below[i]);
  for (const exact of [false, true]) {
    for (const [dispersion, sigma] of [
      [undefined, thermal],
      [2, Math.hypot(thermal, 2)],
      ['2000 m/s', Math.hypot(thermal, 2)],
      ['speed / 10', Math.hypot(thermal, 3)],
    ]) {
      const velocityRange = [30 - 3 * sigma, 30 + 3 * sigma];
      const options = { ...VIEW, exact, channels: 6, velocityRange, broadening: 28, dispersion };
      const cube = await ppv(cloud(30, { temperature: 1e4 }), options);
      close(t, spectrumOf(cube), [...wing.toReversed(), ...wing], { relative: 1e-6 }, `dispersion ${dispersion}`);
      t.equal(cube.unit, 'Msun*s/kpc^2/km');
    }
  }
});

t.test('a receding particle without a width fills one channel, at a positive velocity', async (t) => {
  const cube = await ppv(cloud(25), { ...VIEW, channels: 4, velocityRange: ['-40 km/s', '40 km/s'] });
  close(t, spectrumOf(cube), [0, 0, 0, 1], { relative: 1e-6 });
  close(t, sum(spectrumOf(await ppv(cloud(25), VIEW))), 1, { relative: 1e-6 }, 'and the default range holds it');
});

t.test('the default range is that of what emits in the frame', async (t) => {
  const particles = Particles.from(
    {
      position: [0, 0, 0, 50, 0, 0, 0, 0, 0],
      velocity: [0, 0, -10, 0, 0, 900, 0, 0, -900],
      ...{ mass: [1, 1, 0], support: 1 },
    },
    { units },
  );
  const { min, max } = (await ppv(particles, { ...VIEW, dispersion: 2 })).axes[2];
  close(t, [min, max], [0, 20], { absolute: 0.01 });
});

t.test("moments give a line's centre and width, with Sheppard's term for the channels", async (t) => {
  const options = { ...VIEW, dispersion: 4, channels: 20, velocityRange: [-17, 43], moments: true, intensityCut: '1%' };
  const [, integral, velocity, dispersion] = await ppv(cloud(12), options);
  const bright = (value) => integral.values.map((each) => (each > 0.01 * peakOf(integral.values) ? value : -1));
  const shown = ({ values }) => values.map((value) => (Number.isNaN(value) ? -1 : value));
  close(t, shown(velocity), bright(12), { relative: 1e-5 });
  close(t, shown(dispersion), bright(Math.sqrt(4 ** 2 + 3 ** 2 / 12)), { relative: 1e-5 });
  t.same([velocity.unit, dispersion.unit], ['km/s', 'km/s']);
});

t.test('the bytes do not depend on the threads or the chunks', async (t) => {
  const particles = swarm(3000);
  for (const exact of [false, true]) {
    const options = { ...VIEW, width: 1.5, pixels: 40, broadening: 1, channels: 16, exact };
    const one = await ppv(particles, { ...options, threads: 1 });
    const three = await ppv(particles, { ...options, threads: 3, chunkSize: 701 });
    t.ok(bytesOf(one).equals(bytesOf(three)));
    t.same(one.axes, three.axes);
  }
});

t.test('the Hubble flow adds H(z) times the proper distance behind the centre', async (t) => {
  const path = writeHdf5(join(scratch(t), 's.hdf5'), gadgetTree({ gas: { Velocities: vectors([0, 0, -100]) } }));
  const gas = (await openSnapshot(path)).type('gas');
  const options = { center: [1000, 2000, 4000], width: 8, pixels: 1, channels: 400, dispersion: '5 km/s' };
  const mean = async (more) => velocityMoments(await ppv(gas, { ...options, ...more }))[1].values[0];
  // At a = 0.25 a stored 100 is 50 km/s, and 1000 ckpc/h are 0.25 / 0.7 Mpc.
  close(t, await mean({}), 50, { relative: 1e-6 });
  close(t, await mean({ hubbleFlow: true }), 50 + (70 * Math.sqrt(0.3 * 64 + 0.7) * 0.25) / 0.7, { relative: 1e-6 });
});

t.test('bad options name their flag', async (t) => {
  const refused = [
    [{ channels: 0 }, /`channels`/],
    [{ channels: 2.5 }, /`channels`/],
    [{ velocityRange: [5, -5] }, /`velocityRange`/],
    [{ velocityRange: '1kpc,2kpc' }, /`velocityRange`/],
    [{ broadening: -1 }, /`broadening`/],
    [{ broadening: 28 }, /temperature/],
    [{ dispersion: 'mass' }, /`dispersion`/],
    [{ dispersion: -3 }, /`dispersion`/],
    [{ hubbleFlow: true }, /`hubbleFlow`/],
    [{ restFrequency: 230 }, /`restFrequency`/],
    [{ intensityCut: '1%' }, /`moments`/],
    [{ intensityCut: '200%', moments: true }, /`intensityCut`/],
    [{ pixels: 4096, channels: 1000 }, /GiB/],
    [{ chanels: 3 }, /channels/],
  ];
  for (const [options, message] of refused) await t.rejects(ppv(cloud(1), { ...VIEW, ...options }), message);
  await t.rejects(ppv(Particles.from({ position: [0, 0, 0], mass: 1, support: 1 }), VIEW), /velocit/);
  await t.rejects(ppv(cloud(NaN), VIEW), /v_los/);
  const map = await project(cloud(1), VIEW);
  t.throws(() => velocityMoments(map), /velocity cube/);
  const warnings = [];
  await ppv(cloud(100), { ...VIEW, velocityRange: [0, 10], onWarning: (message) => warnings.push(message) });
  t.match(warnings, [/100 km\/s.*`velocityRange`/]);
});

t.test('the command writes a spectral axis', needs({ python: ['astropy'], programs: ['fitsverify'] }), async (t) => {
  const folder = scratch(t);
  const snapshot = writeHdf5(join(folder, 's.hdf5'), gadgetTree({ gas: { Velocities: vectors([0, 0, -100]) } }));
  const path = join(folder, 'cube.fits');
  const flags = '--pixels 8 --channels 10 --velocity-range -25km/s,75km/s --rest-frequency 1420.4MHz --moments';
  const { code, stderr } = await sphmap(folder, 'ppv', snapshot, ...flags.split(' '), '-o', path, '-o', 'cube.png');
  t.equal(code, 0, stderr);
  t.match(spawnSync('fitsverify', ['-q', path], { encoding: 'utf8' }).stdout, /verification OK/);
  const script = `
import json, sys
from astropy import units, wcs
from astropy.io import fits
hdu = fits.open(sys.argv[1])[0]
axis = wcs.WCS(hdu.header).spectral
peak = axis.pixel_to_world(hdu.data.sum((1, 2)).argmax())
print(json.dumps([peak.to_value('km/s'), peak.to_value('MHz'), units.Unit(hdu.header['BUNIT']).to('solMass kpc-2 km-1 s')]))`;
  close(t, python(script, path), [50, 1420.4 * (1 - 50 / 299792.458), 1], { relative: 1e-9 });
  const [cube, , velocity] = await readMaps(path);
  t.same(velocityMoments(cube)[1].values, velocity.values, 'and the cube reads back as one');
});
