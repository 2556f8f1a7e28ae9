import t from 'tap';
import { Region, regions, UsageError } from '../../dist/lib/index.js';
import { close, seeded, sum } from '../support/numbers.js';
import { randomPoints, randomRotation, randomShape, randomTree } from '../support/regions.js';

const { box, circle, cube, cylinder, ellipse, ellipsoid, homoeoid, sphere, standingCylinder } = regions;
const ORIGIN = [0, 0, 0];
const EXACT = { relative: 1e-13, absolute: 1e-13 };
const maskOf = (region, points, periods) => Array.from(region.mask(points, { dimensions: 3, periods }));
const eachPoint = (points) => Array.from({ length: points.length / 3 }, (_, i) => points.subarray(3 * i, 3 * i + 3));
const turn = (matrix, point) => matrix.map((row) => sum(row.map((entry, axis) => entry * point[axis])));
const differences = (a, b) => a.filter((value, i) => Number(value) !== Number(b[i])).length;

t.test('each shape holds the points of its formula', async (t) => {
  const points = randomPoints(seeded(1), 3000, -3, 3);
  const norm = (x, y, z) => Math.hypot(x, y / 0.6, z / 0.3);
  const cases = [
    [sphere([1, 0, -1], 1.5), (x, y, z) => Math.hypot(x - 1, y, z + 1) <= 1.5],
    [box([-1, 0, -Infinity], [2, 1, 0.5]), (x, y, z) => x >= -1 && x <= 2 && y >= 0 && y <= 1 && z <= 0.5],
    [cube([1, 1, 1], [2, 4, 1]), (x, y, z) => Math.max(Math.abs(x - 1), Math.abs(y - 1) / 2, Math.abs(z - 1) * 2) <= 1],
    [standingCylinder([1, 0, 1], 2, 1), (x, y, z) => Math.hypot(x - 1, y) <= 2 && Math.abs(z - 1) <= 0.5],
    [cylinder(ORIGIN, [2, 2, 0], 1), (x, y, z) => x + y >= 0 && x + y <= 4 && (x - y) ** 2 / 2 + z * z <= 1],
    [ellipsoid(ORIGIN, 3, { q: 0.6, s: 0.3 }), (...p) => norm(...p) <= 3],
    [homoeoid(ORIGIN, 2, 3, { q: 0.6, s: 0.3 }), (...p) => norm(...p) >= 2 && norm(...p) <= 3],
    [homoeoid(ORIGIN, [2, 1.2, 0.6], 3), (...p) => norm(...p) >= 2 && norm(...p) <= 3],
    [circle([1, 1], 1), (x, y) => Math.hypot(x - 1, y - 1) <= 1],
    [ellipse([0, 0], [1, 2]).extrude(0, 1), (x, y, z) => Math.hypot(x, y / 2) <= 1 && z >= 0 && z <= 1],
    [circle([0, 0], 1).rotate(regions.rotationAbout([1, 0, 0], 90)), (x, y, z) => Math.hypot(x, z) <= 1],
  ];
  for (const [i, [region, formula]] of cases.entries()) {
    const expected = eachPoint(points).map((point) => formula(...point));
    t.ok(sum(expected) > 20 && differences(maskOf(region, points), expected) === 0, `shape ${i}`);
  }
});

t.test('a surface belongs to its region, and NaN to none', async (t) => {
  for (const region of [sphere(ORIGIN, 5), cube(ORIGIN, 10), ellipsoid(ORIGIN, [5, 2, 1]), homoeoid(ORIGIN, 5, 9)]) {
    for (const periods of [undefined, 100]) {
      t.same(maskOf(region, Float32Array.of(5, 0, 0, -5, 0, 0, NaN, 0, 0, Infinity, 0, 0), periods), [1, 1, 0, 0]);
    }
  }
  t.ok(cylinder([0.1, 0.2, 0.3], [1.7, 2.9, -3.3], 1).contains([1.7, 2.9, -3.3]));
});

t.test('set algebra agrees with that of masks, and distances and bounds agree with both', async (t) => {
  const random = seeded(2);
  const points = randomPoints(random, 1500, -3, 3);
  let faults = 0;
  for (let trial = 0; trial < 40; trial++) {
    const [a, b, c] = [0, 1, 2].map(() => randomTree(random, 2));
    const [inA, inB, inC] = [a, b, c].map((region) => maskOf(region, points));
    const laws = [
      [a.union(b, c), (i) => inA[i] | inB[i] | inC[i]],
      [a.intersect(b).intersect(c), (i) => inA[i] & inB[i] & inC[i]],
      [a.subtract(b).subtract(c), (i) => inA[i] & !inB[i] & !inC[i]],
      [a.subtract(b.subtract(c)), (i) => inA[i] & !(inB[i] & !inC[i])],
    ];
    for (const [region, law] of laws) faults += maskOf(region, points).filter((found, i) => found !== law(i)).length;
    eachPoint(points).forEach((point, i) => {
      if (a.signedDistance(point) < 0 !== Boolean(inA[i]) || (inA[i] && !a.bounds.contains(point))) faults++;
    });
  }
  t.equal(faults, 0);
});

t.test('a moved region holds the moved points, and moved back is what it was', async (t) => {
  const random = seeded(3);
  const points = randomPoints(random, 1000, -3, 3);
  let faults = 0;
  for (let trial = 0; trial < 40; trial++) {
    const [region, matrix, by] = [randomTree(random, 2), randomRotation(random), [...randomPoints(random, 1, -5, 5)]];
    const moved = region.rotate(matrix).translate(by);
    const images = eachPoint(points).flatMap((point) => turn(matrix, point).map((x, axis) => x + by[axis]));
    const inverse = matrix.map((_, i) => matrix.map((row) => row[i]));
    const back = moved.translate(by.map((x) => -x)).rotate(inverse);
    const before = maskOf(region, points);
    faults += differences(maskOf(moved, images), before) + differences(maskOf(back, points), before);
  }
  t.equal(faults, 0);
  t.ok(box([2, 0], [3, 1]).rotate(regions.planeRotation(90), [2, 0]).contains([1.5, 0.5]));
});

t.test('volumes agree with Monte Carlo within four standard deviations', async (t) => {
  const random = seeded(4);
  const shapes = Array.from({ length: 21 }, (_, i) => randomShape(random, i).rotate(randomRotation(random)));
  const others = [sphere([0], 2), sphere([0, 0, 0, 0, 0], 2), homoeoid([0, 0], 1, 2, { q: 0.5 })];
  for (const region of [...shapes, ...others, sphere(ORIGIN, 1).union(cube([3, 0, 0], 2))]) {
    const { min, size, volume, dimensions } = region.bounds;
    const at = (_, i) => min[i % dimensions] + size[i % dimensions] * random();
    const share = sum(region.mask(Float64Array.from({ length: 4e4 * dimensions }, at))) / 4e4;
    close(t, region.volume / volume, share, { absolute: 4 * Math.sqrt((share * (1 - share)) / 4e4) });
  }
  t.equal(sphere(ORIGIN, 1).union(cube(ORIGIN, 1)).volume, undefined, 'an overlap has no formula');
});

t.test('in a periodic box a point is inside if any of its images is', async (t) => {
  const random = seeded(5);
  const points = randomPoints(random, 300, 0, 4);
  let [faults, inside] = [0, 0];
  for (let trial = 0; trial < 60; trial++) {
    // Shapes are up to 4 across, so they straddle the corner at the origin, and most exceed half the box.
    const region = trial < 14 ? randomShape(random, trial) : randomTree(random, 2);
    const periods = [4, 3, trial % 3 ? 5 : 0];
    const expected = new Array(300).fill(0);
    for (let k = 0; k < 7 ** 3; k++) {
      const shift = periods.map((period, axis) => period * ((Math.floor(k / 7 ** axis) % 7) - 3));
      const images = points.map((x, i) => x + shift[i % 3]);
      region.mask(images).forEach((found, i) => (expected[i] |= found));
    }
    faults += differences(maskOf(region, points, periods), expected);
    inside += sum(expected);
  }
  t.equal(faults, 0);
  t.ok(inside > 2000 && inside < 16000, `${inside} of 18000 are inside`);
  t.ok(homoeoid(ORIGIN, 2, 9.5).contains([1, 0, 0], 10), 'an image of a point in the hole lies in the shell');
  const pierced = circle([0, 0], 2)
    .subtract(circle([0, 0], 1))
    .translate([0, 0, 3]);
  t.same(maskOf(pierced, [8.5, 0, 77, 9.5, 0, 77], 10), [1, 0], 'a prism needs no images along its axis');
});

t.test('ellipsoids have the sizes and measures of their definitions', async (t) => {
  const ratios = { q: 0.8, s: 0.4 };
  close(t, ellipsoid(ORIGIN, 2, { ...ratios, constantVolume: true }).volume, (4 / 3) * Math.PI * 8, EXACT);
  close(t, homoeoid(ORIGIN, 1, 2, { ...ratios, constantVolume: true }).volume, (4 / 3) * Math.PI * 7, EXACT);
  close(t, ellipse([0, 0], 2, { q: 0.25, constantArea: true }).semiAxes, [4, 1], EXACT);
  close(t, homoeoid([0, 0], 1, 2, { q: 0.3, constantArea: true }).volume, 3 * Math.PI, EXACT);
  close(t, regions.ellipticalRadii([3, 0, 0, 1, 1.6, 0.8], ORIGIN, ratios), [3, 3], EXACT);
  close(t, regions.ellipticalRadii([4, 3], [1, 1], { q: 0.5 }), [5], EXACT);
  close(t, ellipsoid(ORIGIN, [2, 5, 4]).triaxiality, 0.36 / 0.84, EXACT);
  t.same([regions.triaxiality(1, 0.5), regions.triaxiality(0.5, 0.5), regions.triaxiality(1, 1)], [0, 1, NaN]);
  const { ellipticity, eccentricity } = ellipse([0, 0], [5, 3]);
  close(t, [ellipticity, eccentricity], [0.4, 0.8], EXACT);
});

t.test('rotations turn anticlockwise, and Euler angles turn about z first', async (t) => {
  t.same(turn(regions.rotationAbout([0, 0, 2], 90), [1, 0, 0]), [0, 1, 0]);
  close(t, turn(regions.rotationAbout([1, 1, 1], 120), [1, 2, 3]), [3, 1, 2], EXACT);
  t.same(turn(regions.eulerRotation([90, 0, 90]), [1, 0, 0]), [0, 0, 1]);
  t.ok(cube(ORIGIN, 1).rotate(Float32Array.from(regions.eulerRotation([10, 20, 30]).flat())) instanceof Region);
});

t.test('bad input is refused by name', async (t) => {
  const ball = sphere(ORIGIN, 1);
  const cases = [
    [() => sphere(ORIGIN, -1), /radius must be a finite number that is not negative; got -1/],
    [() => cylinder(ORIGIN, [0, 0, 1], -1), /radius/],
    [() => sphere(ORIGIN, '1'), /got "1"/],
    [() => sphere(5), /centre must be/],
    [() => sphere([0, NaN], 1), /finite numbers; got \[0, NaN\]/],
    [() => box([0, 2], [1, 1]), /along y this one runs from 2 to 1/],
    [() => cylinder(ORIGIN, ORIGIN, 1), /two different ends/],
    [() => ellipsoid(ORIGIN, 1, { q: 0.5, s: 0.7 }), /0 < s ≤ q ≤ 1/],
    [() => ellipse([0, 0], 1, { constantVolume: true }), /no option "constantVolume"/],
    [() => homoeoid(ORIGIN, 2, 1), /smaller size first/],
    [() => ball.rotate([2, 0, 0, 0, 1, 0, 0, 0, 1]), /not a rotation: its rows differ from orthonormal ones by 3/],
    [() => ball.rotate([0, 1, 0, 1, 0, 0, 0, 0, 1]), /not a rotation: its determinant is −1/],
    [() => ball.rotate([1, 2, 3]), /as many rows as columns/],
    [() => ball.rotate(regions.planeRotation(10)), /3 dimensions, and the rotation only 2/],
    [() => ball.union([ball]), /Expected regions/],
    [() => ball.mask([1, 2, 3, 4]), /3 for each; got 4 numbers/],
    [() => ball.mask([[1, 2, 3], ORIGIN, ORIGIN]), /one after another/],
    [() => ball.contains([0, 0]), /at least as many coordinates/],
    [() => ball.contains(ORIGIN, -1), /periodic box/],
    [() => homoeoid(ORIGIN, 1, 1e9).contains(ORIGIN, 1), /at most 4096/],
    [
      () =>
        circle([0, 0], 1)
          .rotate(regions.eulerRotation([30, 0, 0]))
          .contains(ORIGIN, 9),
      /no end along y/,
    ],
  ];
  for (const [make, message] of cases) t.throws(make, { name: UsageError.name, message });
  t.throws(() => (ball.radius = 2), TypeError, 'a region never changes');
});
