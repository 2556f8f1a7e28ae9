import t from 'tap';
import { angularMomentum, evaluate, findCenter, Particles, project, select, shapeOf } from '../../dist/lib/index.js';
import { close, seeded } from '../support/numbers.js';
import { cloud, differenceOf, input, UNITS, usage } from '../support/particles.js';

/** A Plummer sphere of scale 1, stretched along the axes. */
function plummer(count, seed, stretch = [1, 1, 1]) {
  const random = seeded(seed);
  const position = Array.from({ length: count }, () => {
    const [r, cosine, phi] = [((0.99 * random()) ** (-2 / 3) - 1) ** -0.5, 2 * random() - 1, 2 * Math.PI * random()];
    const sine = Math.sqrt(1 - cosine ** 2);
    return [sine * Math.cos(phi), sine * Math.sin(phi), cosine].map((x, axis) => r * x * stretch[axis]);
  });
  return Particles.from({ position: position.flat(), mass: 1 }, { units: UNITS });
}

t.test('the shrinking sphere finds the larger of two bodies, also across the edge of a box', async (t) => {
  const pair = plummer(6000, 1).concat(plummer(2000, 2).translate([40, 0, 0]));
  close(t, (await findCenter(pair)).stored, [10, 0, 0], { absolute: 0.1 });
  const found = await findCenter(pair, 'shrink');
  close(t, found.position, [0, 0, 0], { absolute: 0.2 });
  t.equal(found.unit, 'kpc');
  t.same((await findCenter(pair, 'shrink', { chunkSize: 777 })).stored, found.stored);
  const split = pair.translate([199.5, 0.5, 100]).wrap({ box: 200 });
  close(t, (await findCenter(split, 'shrink')).stored, [199.5, 0.5, 100], { absolute: 0.2 });
  const map = await project(pair.with({ support: 1 }), { center: 'shrink', width: 4, pixels: 4 });
  t.same(map.provenance.view.center, found.position);
  const pile = Particles.from({ position: Array(30).fill(2) });
  t.same((await findCenter(pile, 'shrink')).stored, [2, 2, 2]);
});

t.test('the densest particle and the lowest potential are found among those selected', async (t) => {
  const columns = {
    position: [1, 0, 0, 2, 0, 0, 3, 0, 0],
    mass: [1, 1, 2],
    density: [5, 1, 3],
    potential: [-1, -9, -3],
  };
  const three = Particles.from(columns);
  const x = async (...args) => (await findCenter(three, ...args)).stored[0];
  t.same([await x('densest'), await x('potential'), await x('potential', { select: 'mass > 1' })], [1, 2, 3]);
  await t.rejects(findCenter(three, 'shrink', { select: 'mass > 5' }), input(/selection is empty/));
  await t.rejects(findCenter(three, 'shrink', { select: 'r < 5' }), usage(/depends on the centre/));
  await t.rejects(findCenter(three, 'shrunk'), usage(/Did you mean.*shrink/));
});

t.test('a moving ring has the angular momentum m r v', async (t) => {
  const angles = Array.from({ length: 12 }, (_, i) => (i * Math.PI) / 6);
  const position = angles.flatMap((phi) => [2 * Math.cos(phi), 2 * Math.sin(phi), 0]);
  const velocity = angles.flatMap((phi) => [-3 * Math.sin(phi), 3 * Math.cos(phi), 0]);
  const ring = Particles.from({ position, velocity, mass: 5 }, { units: UNITS })
    .rotate({ axis: 'y', degrees: 90 })
    .translate([7, 7, 7])
    .translate([0, 50, 0], { column: 'velocity' });
  const found = await angularMomentum(ring.concat(ring.translate([0, 0, 99])), {
    center: [7, 7, 7],
    radius: '3000 pc',
  });
  close(t, [...found.vector, ...found.direction, ...found.velocity.vector], [360, 0, 0, 1, 0, 0, 0, 50, 0], {
    absolute: 1e-10,
  });
  t.same([found.unit, found.mass.unit], ['Msun*kpc*km/s', 'Msun']);
  t.equal((await angularMomentum(ring.with({ velocity: Array(36).fill(1) }))).direction, undefined);
  await t.rejects(angularMomentum(ring, { radius: -1 }), usage(/above zero/));
  await t.rejects(angularMomentum(ring, { radius: 1 }), input(/selection is empty/));
});

t.test('the shape tensor returns the axes of a triaxial body', async (t) => {
  const body = plummer(30_000, 3, [1, 0.7, 0.4])
    .rotate({ axis: 'z', degrees: 30 })
    .translate([99, 1, 50])
    .wrap({ box: 100 });
  const about = { center: [99, 1, 50], radius: 1.5 };
  for (const options of [{}, { reduced: true }, { keep: 'major-axis' }]) {
    const { axisRatios, axes, semiAxes, converged } = await shapeOf(body, { ...about, ...options });
    // About three standard errors.
    close(t, axisRatios, [0.7, 0.4], { relative: 0.04 }, JSON.stringify(options));
    close(t, axes.flat(), [Math.sqrt(0.75), 0.5, 0, -0.5, Math.sqrt(0.75), 0, 0, 0, 1], { absolute: 0.04 });
    close(t, options.keep ? semiAxes[0] : Math.cbrt(semiAxes.reduce((a, b) => a * b)), 1.5, { relative: 1e-12 });
    t.ok(converged);
  }
  const warnings = [];
  const early = await shapeOf(body, { ...about, iterations: 2, onWarning: (message) => warnings.push(message) });
  t.match([early.converged, warnings], [false, [/did not converge/]]);
  const flat = await shapeOf(plummer(10_000, 4, [1, 0.5, 0]), { radius: 1 });
  close(t, flat.axisRatios, [0.5, 0], { relative: 0.06 });
  await t.rejects(shapeOf(plummer(5, 1)), input(/needs 10 particles/));
});

t.test('a selection streams, and has the supports of the whole', async (t) => {
  const particles = cloud(1500, 7, { units: UNITS, box: 10 });
  const [condition, center] = ['r < 3 kpc and vx > 0', [0, 5, 5]];
  const chosen = await select(particles, condition, { center, chunkSize: 101 });
  const expected = particles.filter(
    ({ position: [x, y, z], velocity }) => Math.hypot(Math.min(x, 10 - x), y - 5, z - 5) < 3 && velocity[0] > 0,
  );
  const view = { center, width: 8, pixels: 16, chunkSize: 333 };
  const map = await project(particles, { ...view, select: condition });
  particles.filter([0], { inPlace: true });
  t.same((await Particles.load(chosen, { columns: 'id' })).column('id'), expected.column('id'));
  t.equal(differenceOf(await project(chosen, view), map), 0);
  const warnings = [];
  const none = await select(particles, 'mass > 9', { onWarning: (message) => warnings.push(message) });
  t.match([none.count, (await Particles.load(none)).count, warnings], [0, 0, [/selection is empty/]]);
});

t.test('a field is evaluated in its unit', async (t) => {
  const two = Particles.from(
    { position: [3, 4, 0, 0, 0, 1], velocity: [1, 2, 3, 4, 5, 6], mass: [1, 2] },
    { units: UNITS },
  );
  const radii = await evaluate(two, 'r', { center: [0, 0, 0], unit: 'pc' });
  close(t, radii.values, [5000, 1000], { relative: 1e-14 });
  const velocities = await evaluate(two, 'velocity', { select: 'mass > 1', bulkVelocity: [1, 1, 1] });
  close(t, velocities.values, [3, 4, 5], { relative: 1e-14 });
  t.same([radii.unit, velocities.unit, velocities.components], ['pc', 'km/s', 3]);
  await t.rejects(evaluate(two, 'mass', { unit: 'km' }), usage(/onvert/));
});
