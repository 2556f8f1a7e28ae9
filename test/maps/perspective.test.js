import { createCanvas, loadImage } from '@napi-rs/canvas';
import { join } from 'node:path';
import t from 'tap';
import {
  cube,
  mapFigure,
  observe,
  Particles,
  project,
  readMap,
  slice,
  totalLuminosity,
  writeMovie,
} from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { bytesOf, centroidOf, clumps, l1Error, lattice, lone, massOf, peakOf } from '../support/grids.js';
import { close } from '../support/numbers.js';
import { writeGadget } from '../support/snapshots/gadget.js';

const center = [0, 0, 0];
const quiet = { onWarning() {} };

/** What `value` gives for the middle of each pixel. */
function atPixels({ axes: [x, y] }, value) {
  const middle = ({ min, max, pixels }, i) => min + ((i + 0.5) * (max - min)) / pixels;
  return Float64Array.from({ length: x.pixels * y.pixels }, (_, i) =>
    value(middle(x, i % x.pixels), middle(y, Math.floor(i / x.pixels))),
  );
}

t.test('a particle lies on its ray, keeps its column, and fills the sky by the inverse square law', async (t) => {
  const view = { center, width: 24, pixels: 240, cameraDistance: 10 };
  for (const [x, y, z] of [
    [0, 0, 5],
    [0, 0, -10],
    [3, -2, 5],
    [-12, 16, -10],
  ]) {
    for (const exact of [false, true]) {
      const map = await project(lone([x, y, z], 0.4), { ...view, exact });
      close(
        t,
        centroidOf(map),
        [x, y].map((offset) => (offset * 10) / (10 - z)),
        { absolute: 2e-3 },
      );
      // ∫ column dΩ = m/r²
      const steradians = atPixels(map, (u, v) => (0.1 ** 2 * 10) / Math.hypot(u, v, 10) ** 3);
      const flux = map.values.reduce((sum, value, i) => sum + value * steradians[i], 0);
      close(t, flux, 1 / Math.hypot(x, y, 10 - z) ** 2, { relative: 5e-3 });
    }
  }
  const near = await project(lone([3, -2, 5], 1), view);
  close(t, peakOf(near.values), 6 / Math.PI, { relative: 0.015 }, "the cubic spline's central column");
});

/** Of radius 1 and density 1. */
function ball(step = 1 / 16) {
  const range = Array.from({ length: 2 / step }, (_, i) => (i + 0.5) * step - 1);
  const position = range.flatMap((x) =>
    range.flatMap((y) => range.flatMap((z) => (Math.hypot(x, y, z) < 1 ? [x, y, z] : []))),
  );
  return Particles.from({ position, mass: step ** 3, support: 2.4 * step });
}

t.test("a uniform sphere's columns are its chords, from outside and from within", async (t) => {
  const sphere = ball();
  for (const distance of [2, 0.5, 0.03]) {
    const view = { center, width: distance, pixels: 24, cameraDistance: distance, normal: [1, 2, 4] };
    const map = await project(sphere, view);
    const chords = atPixels(map, (u, v) => {
      const toMiddle = distance ** 2 / Math.hypot(u, v, distance);
      const half = Math.sqrt(1 - distance ** 2 + toMiddle ** 2);
      return half > 0.6 ? half + Math.min(half, toMiddle) : 0;
    });
    const found = map.values.filter((_, i) => chords[i]);
    // The manual's accuracy: a path of 0.4 supports.
    close(t, found, chords.filter(Boolean), { absolute: 0.4 * (2.4 / 16) }, `from ${distance}`);
  }
});

t.test('a particle fades as it passes the camera, and then counts no more', async (t) => {
  const columns = [];
  for (let z = 8.5; z < 11; z += 0.1) {
    const { values } = await project(lone([0, 0, z], 1), { center, width: 1, pixels: 5, cameraDistance: 10, ...quiet });
    columns.push(values[12] / (6 / Math.PI));
  }
  close(t, [columns[0], columns[15], columns.at(-1)], [1, 0.5, 0], { absolute: 0.005 });
  t.ok(columns.slice(1).every((column, i) => column < columns[i] + 0.005 && column > columns[i] - 0.13));
});

t.test('a far camera gives the parallel map, and any threads the same bytes', async (t) => {
  const source = Particles.from(clumps(3000, 4, [0.02, 0.2]));
  const view = { center, width: 2, pixels: 48, quantity: ['density', 'heat'], euler: [20, 30, 0], depth: 1 };
  const parallel = await project(source, view);
  const far = await project(source, { ...view, cameraDistance: 1e7 });
  t.ok(l1Error(far[0].values, parallel[0].values) < 1e-5);
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => project(source, { ...view, cameraDistance: 0.4, threads })),
  );
  t.same(one.map(bytesOf), three.map(bytesOf));
});

t.test('a slab of a periodic box is filled with copies as far as the rays spread', async (t) => {
  const box = lattice(8, { velocity: new Float64Array(3 * 8 ** 3) });
  const view = { center: [1, 1, 1], width: 3, pixels: 12, depth: 6, cameraDistance: 4 };
  const map = await project(box, view);
  close(
    t,
    map.values,
    atPixels(map, (x, y) => (6 * Math.hypot(x - 1, y - 1, 4)) / 4),
    { relative: 0.02 },
  );
  await t.rejects(project(box, { ...view, quantity: 'v_los' }), /cannot be mapped on copies of the periodic box/);
});

t.test('means and extremes keep their values, and the line of sight is the ray', async (t) => {
  const particle = lone([3, 0, 6], 0.5, { velocity: [10, 0, 0], heat: 7 });
  const quantity = ['heat', 'heat:max', 'v_los'];
  const maps = await project(particle, { center, width: 20, pixels: 40, cameraDistance: 10, quantity });
  close(
    t,
    maps.map(({ values }) => values[20 * 40 + 35]),
    [7, 7, 6],
    { relative: 1e-9 },
  );
});

t.test('points and outlines lie where the camera sees them', async (t) => {
  const source = Particles.from({ position: [3, 1, 5, 15, 0, -10, 0, 0, 12], mass: 1, support: 0.5 });
  const mapOptions = { center, width: 20, pixels: 16, cameraDistance: 10 };
  const asked = { source, mapOptions, points: 'gas', outline: 'sphere(6)' };
  const [points, outline] = (await mapFigure(await project(source, mapOptions), asked)).panels[0].overlays;
  close(t, [...points.x, ...points.y], [6, 7.5, 2, 0], { absolute: 1e-12 });
  const radii = outline.lines[0].map((point) => Math.hypot(...point));
  close(
    t,
    [Math.min(...radii), Math.max(...radii)],
    [7.5, 7.5],
    { relative: 2e-3 },
    'the cone that touches the sphere',
  );
});

t.test('an index and shards leave the map as it is, with particles far beside the frame', async (t) => {
  const folder = scratch(t);
  const count = 4000;
  // They lie along a ray, so most are seen although they are outside the frame's own box.
  const position = Array.from({ length: count }, (_, i) => [0.4 * (10 + i / 10), 0, -i / 10]).flat();
  const all = (value) => Array(count).fill(value);
  const blocks = {
    POS: position,
    VEL: position,
    ID: all(0).map((_, i) => i + 1),
    MASS: all(1),
    U: all(1),
    RHO: all(1),
    HSML: all(1),
  };
  writeGadget(join(folder, 'snap'), { counts: [count] }, Object.entries(blocks), { format: 2 });
  const words = 'snap --center 0,0,0 --width 12 --pixels 24 --depth 900 --camera-distance 10 --code-units'.split(' ');
  t.match((await sphmap(folder, 'index', 'snap')).stderr, /wrote .*index/);
  await sphmap(folder, 'map', ...words, '-o', 'whole.fits');
  for (const part of [1, 2]) await sphmap(folder, 'map', ...words, '--shard', `${part}/2`, '-o', `${part}.fits`);
  await sphmap(folder, 'merge', '1.fits', '2.fits', '-o', 'merged.fits');
  const [whole, merged] = await Promise.all(['whole', 'merged'].map((name) => readMap(join(folder, `${name}.fits`))));
  const expected = all(0).reduce((sum, _, i) => sum + Math.hypot(1, 0.4) * (10 / (10 + i / 10)) ** 2, 0);
  close(t, massOf(whole), expected, { relative: 1e-5 });
  t.ok(l1Error(merged.values, whole.values) < 1e-9);
  t.match((await sphmap(folder, 'verify', 'whole.fits')).stdout, /identical/);
});

t.test('a flight keeps its field of view, and moves its centre in a straight line', async (t) => {
  const folder = scratch(t);
  const source = lone([8, 0, -10], 3);
  const bare = { center, width: 64, pixels: 64, bare: true, scale: 'linear', colormap: 'greys_r', frames: 3 };
  async function placesIn(flight) {
    await writeMovie(join(folder, 'f%d.png'), source, { ...bare, cameraDistance: 90, ...flight });
    const images = await Promise.all([0, 1, 2].map((i) => loadImage(join(folder, `f${i}.png`))));
    return images.map((image) => {
      const context = createCanvas(64, 64).getContext('2d');
      context.drawImage(image, 0, 0);
      const values = context.getImageData(0, 0, 64, 64).data.filter((_, i) => i % 4 === 0);
      const axis = { min: -32, max: 32, pixels: 64 };
      return centroidOf({ values: Float64Array.from(values, (value) => value - values[0]), axes: [axis, axis] })[0];
    });
  }
  // The focal length is 90 pixels.
  close(
    t,
    await placesIn({ finalDistance: 22.5 }),
    [100, 55, 32.5].map((depth) => (8 * 90) / depth),
    { absolute: 0.1 },
  );
  close(t, await placesIn({ finalCenter: [16, 0, -50] }), [7.2, 0, -14.4], { absolute: 0.1 });
  await t.rejects(
    writeMovie(join(folder, 'm.gif'), source, { finalDistance: 3 }),
    /Give `cameraDistance` for its start/,
  );
});

t.test('what has no meaning in perspective is refused', async (t) => {
  const units = { position: 'kpc', mass: 'Msun', temperature: 'K' };
  const gas = lone(center, 1, { density: 1e6, temperature: 1e7 }, { units });
  const view = { center, width: 4, pixels: 8, cameraDistance: 10 };
  await t.rejects(slice(gas, view), /does not apply to a slice/);
  await t.rejects(cube(gas, view), /does not apply to a cube/);
  await t.rejects(project(gas, { ...view, cameraDistance: 0 }), /must be above zero/);
  await t.rejects(project(gas, { ...view, width: '1arcmin', distance: '1Mpc' }), /and no angles/);
  const map = await project(gas, { ...view, quantity: 'xray', ...quiet });
  t.equal(totalLuminosity(map), undefined);
  for (const options of [{ distance: '1Mpc' }, { unit: 'erg/s' }, { unit: 'erg/s/cm^2/pixel' }, { beam: 1 }])
    await t.rejects(observe(map, options), /does not apply to a map in perspective/);
  const { values } = await observe(map, { unit: 'erg/s/cm^2/sr' });
  close(
    t,
    peakOf(values),
    peakOf(map.values) / (4 * Math.PI),
    { relative: 1e-12 },
    'a surface brightness needs no distance',
  );
});
