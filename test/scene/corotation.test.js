import { createCanvas, loadImage } from '@napi-rs/canvas';
import { join } from 'node:path';
import t from 'tap';
import { evaluate, mapFigure, openSnapshot, Particles, project, select, writeMovie } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { centroidOf } from '../support/grids.js';
import { close } from '../support/numbers.js';
import { writeDump } from '../support/snapshots/phantom.js';

const corotate = 'sink:1,sink:2';
const quiet = { onWarning() {} };
const OMEGA = 0.25;
/** The barycentre of masses 3 and 1, which are 4 apart: their circular orbit has Ω² = 4/4³. */
const [PLACE, DRIFT] = [
  [100, -50, 7],
  [0.5, 0.25, -2],
];

/** Position and velocity in the turning frame. The first two are the sinks; the third rests at L4. */
const BODIES = [
  [-1, 0, 0, 0, 0, 0],
  [3, 0, 0, 0, 0, 0],
  [1, 2 * Math.sqrt(3), 0, 0, 0, 0],
  [-4, -2, 1, 0.1, 0.2, 0.3],
];

/** A dump in which the orbit has turned by `phase`, and is tilted about x. */
function dump(path, { phase = 1, tilt = 0.7, bodies = BODIES, masses = [3, 1], small = false } = {}) {
  const toFile = ([x, y, z]) => {
    const forward = x * Math.sin(phase) + y * Math.cos(phase);
    const [cos, sin] = [Math.cos(tilt), Math.sin(tilt)];
    return [x * Math.cos(phase) - y * Math.sin(phase), forward * cos - z * sin, forward * sin + z * cos];
  };
  const columns = (rows) => {
    const places = rows.map((row) => toFile(row).map((x, i) => x + PLACE[i]));
    const speeds = rows.map(([x, y, , vx, vy, vz]) =>
      toFile([vx - OMEGA * y, vy + OMEGA * x, vz]).map((v, i) => v + DRIFT[i]),
    );
    const entries = [...'xyz'].flatMap((name, i) => [
      [name, places.map((place) => place[i])],
      ...(small ? [] : [[`v${name}`, speeds.map((speed) => speed[i])]]),
    ]);
    return { ...Object.fromEntries(entries), h: rows.map(() => 0.5) };
  };
  writeDump(path, { particles: columns(bodies.slice(2)), sinks: { ...columns(bodies.slice(0, 2)), m: masses } });
  return path;
}

const gasOf = async (path) => (await openSnapshot(path, quiet)).type('gas');

async function valuesOf(source, names, options) {
  const all = [];
  for (const name of names) all.push((await evaluate(source, name, { codeUnits: true, ...options })).values);
  return Array.from(all[0], (_, row) => all.map((values) => values[row]));
}

const PHASE_SPACE = ['x', 'y', 'z', 'vx', 'vy', 'vz'];

t.test('positions and velocities are those of the turning frame, for any orbit', async (t) => {
  const path = join(scratch(t), 'dump');
  const eccentric = [[-1, 0, 0, -0.1, 0, 0], [3, 0, 0, 0.3, 0, 0], ...BODIES.slice(2)];
  for (const orbit of [{ tilt: 0 }, { phase: 4 }, { tilt: Math.PI / 2 }, { tilt: 3 }, { bodies: eccentric }]) {
    const found = await valuesOf(
      await gasOf(dump(path + JSON.stringify(orbit).length + (orbit.tilt ?? ''), orbit)),
      PHASE_SPACE,
      { corotate },
    );
    close(t, found.flat(), BODIES.slice(2).flat(), { absolute: 1e-12 }, JSON.stringify(orbit));
  }
});

t.test('directions, regions and overlays follow the turning axes, and orbits stay inertial', async (t) => {
  const source = await gasOf(dump(join(scratch(t), 'dump')));
  const [, second] = await valuesOf(source, ['v_los', 'phi'], { corotate, axis: 'x' });
  close(t, second, [-0.1, Math.atan2(-2, -4)], { absolute: 1e-12 });
  const elements = ['eccentricity', 'semi_major_axis'];
  const inertial = await valuesOf(source, elements, { center: 'sink:1+2' });
  close(t, (await valuesOf(source, elements, { corotate })).flat(), inertial.flat(), { relative: 1e-12 });
  t.equal((await select(source, 'sphere(0.1, center=[-4, -2, 1])', { corotate })).count, 1);

  const mapOptions = { corotate, width: 16, pixels: 64, codeUnits: true, select: 'x < 0' };
  const map = await project(source, mapOptions);
  t.same(
    map.axes.map(({ name }) => name),
    ['x_rot', 'y_rot'],
  );
  close(t, centroidOf(map), [-4, -2], { absolute: 1e-3 });
  const asked = { source, mapOptions, sinks: true, arrows: 'velocity', outline: 'sphere(1, center=[-4, -2, 1])' };
  const [arrows, outline, sinks] = (await mapFigure(map, asked)).panels[0].overlays;
  close(
    t,
    arrows.maps.map(({ values }) => values[24 * 64 + 16]),
    [0.1, 0.2],
    { absolute: 1e-9 },
  );
  close(t, [...sinks.x, ...sinks.y], [-1, 3, 0, 0], { absolute: 1e-9 });
  t.ok(outline.lines[0].every(([x, y]) => Math.abs(Math.hypot(x + 4, y + 2) - 1) < 0.01));
});

t.test('a pattern speed turns the axes by Ωt, and takes Ω × r off the velocities', async (t) => {
  // The dump's time is 2, in units of 4 s.
  const source = await gasOf(dump(join(scratch(t), 'dump'), { phase: 2 * OMEGA, tilt: 0 }));
  for (const speed of [OMEGA, '0.0625 s^-1', `${(0.0625 * 180) / Math.PI}deg/s`, '6.25cm/s/m']) {
    const found = await valuesOf(source, PHASE_SPACE, { corotate: speed, center: 'sink:1+2' });
    close(t, found.flat(), BODIES.slice(2).flat(), { absolute: 1e-12 }, String(speed));
  }
});

t.test('a solid body has no vorticity in the frame that turns with it', async (t) => {
  const position = Float64Array.from({ length: 3 * 216 }, (_, i) => Math.floor(Math.floor(i / 3) / 6 ** (i % 3)) % 6);
  const velocity = position.map((_, i) => [-3 * position[i + 1], 3 * position[i - 1], 0][i % 3]);
  const body = Particles.from({ position, velocity, mass: 1, density: 1, support: 2.4 });
  const found = await valuesOf(body, ['vorticity_z', 'speed'], { corotate: 3, center: [0, 0, 0] });
  close(t, found[86], [0, 0], { absolute: 1e-9 });
});

t.test('a planet and its gas stay fixed through a movie, in small dumps too', async (t) => {
  const folder = scratch(t);
  const dumps = [0.3, 2, 4.5].map((phase, i) => dump(join(folder, `dump_${i}`), { phase, tilt: 0, small: i === 1 }));
  const pixelsOf = async (options) => {
    await writeMovie(join(folder, 'f%d.png'), dumps, {
      ...options,
      ...quiet,
      width: 15,
      pixels: 48,
      size: 200,
      bare: true,
      sinks: true,
    });
    const images = await Promise.all(dumps.map((_, i) => loadImage(join(folder, `f${i}.png`))));
    const [first, ...later] = images.map((image) => {
      const context = createCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      return context.getImageData(0, 0, image.width, image.height).data;
    });
    return later.map((data) => data.filter((value, i) => Math.abs(value - first[i]) > 8).length);
  };
  t.same(await pixelsOf({ corotate }), [0, 0]);
  t.ok(
    (await pixelsOf({ center: 'sink:1+2' })).every((changed) => changed > 100),
    'and move without the flag',
  );
});

t.test('an output records the frame, and can be verified and cited', async (t) => {
  const folder = scratch(t);
  dump(join(folder, 'dump'));
  const words = ['--corotate', corotate, '-q', 'vx', '--pixels', 16, '-o', 'm.fits'];
  t.equal((await sphmap(folder, 'map', 'dump', ...words)).code, 0);
  t.match((await sphmap(folder, 'verify', 'm.fits')).stdout, /identical/);
  t.match(
    (await sphmap(folder, 'cite', 'm.fits')).stdout.replace(/\s+/g, ' '),
    /from sink 1 to sink 2, which is its x axis, at 0.0625/,
  );
});

t.test('a sink that is gone, and a value that is no frame, are named', async (t) => {
  const folder = scratch(t);
  const merged = await gasOf(dump(join(folder, 'merged'), { masses: [-3, 4] }));
  await t.rejects(project(merged, { corotate }), /no sink 1 in .*merged: it has sink:2. Sink 1 has merged/);
  await t.rejects(project(merged, { corotate: 'sink:2,sink:7', center: 'com' }), /no sink 7/);
  for (const value of ['sink:1', 'sink:2,sink:2', '3kpc', 'planet'])
    await t.rejects(project(merged, { corotate: value }), /takes two different sinks/, value);
  await t.rejects(writeMovie(join(folder, 'm.gif'), merged, { corotate, orbit: 90 }), /both turn the view/);
});
