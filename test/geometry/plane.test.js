import t from 'tap';
import { regions } from '../../dist/lib/index.js';
import { close, seeded, sum } from '../support/numbers.js';
import { randomPoints, randomStar } from '../support/regions.js';

const { Bounds, lineString, multiPolygon, polygon, selfIntersections, signedArea, splitAtIntersections } = regions;
const EXACT = { relative: 1e-12, absolute: 1e-12 };
const square = (x, y, side) => [x, y, x + side, y, x + side, y + side, x, y + side];
const BOW_TIE = [0, 0, 2, 2, 2, 0, 0, 2];

function trianglesOf({ points, triangles }) {
  const corner = (index) => [points[2 * index], points[2 * index + 1]];
  return Array.from({ length: triangles.length / 3 }, (_, i) => Array.from(triangles.slice(3 * i, 3 * i + 3), corner));
}

t.test('rectangles join, meet, split and turn', async (t) => {
  const [a, b] = [new Bounds([0, 0], [4, 2]), new Bounds([3, 1], [5, 5])];
  t.same(a.union(b), new Bounds([0, 0], [5, 5]));
  t.same(a.intersect(b), new Bounds([3, 1], [4, 2]));
  t.same(a.split(0, 1), [new Bounds([0, 0], [1, 2]), new Bounds([1, 0], [4, 2])]);
  t.same(a.transform(regions.planeRotation(90)), new Bounds([-2, 0], [0, 4]));
  t.same(Bounds.around([4, 0, 0, 2, 1, 1], 2), a);
  t.same([a.size, a.center, a.volume, a.corners()[1]], [[4, 2], [2, 1], 8, [4, 0]]);
  t.same([a.contains([4, 2]), a.contains(a), a.contains(b), a.overlaps(b)], [true, true, false, true]);
  const nothing = a.intersect(a.translate([9, 0]));
  t.same([nothing.isEmpty, nothing.volume, b.union(nothing)], [true, 0, b]);
});

t.test('the pieces of a difference of rectangles tile what is left', async (t) => {
  const random = seeded(1);
  const some = () => Bounds.around(randomPoints(random, 3, 0, 1), 3);
  for (let trial = 0; trial < 20; trial++) {
    const [a, b] = [some(), some()];
    const pieces = a.subtract(b);
    close(t, sum(pieces.map(({ volume }) => volume)), a.volume - a.intersect(b).volume, EXACT);
    t.ok(pieces.every((piece) => a.contains(piece) && piece.intersect(b).volume === 0));
  }
});

t.test('a line string joins its points, in pairs or by index', async (t) => {
  const points = [0, 0, 3, 4, 3, 0, 0, 4];
  t.same([lineString(points).length, lineString(points, { skip: 2 }).length], [14, 10]);
  t.same(lineString(points).at(7), [3, 2]);
  t.same(lineString(points).selfIntersections(), [{ point: [1.5, 2], segments: [0, 2] }]);
  const triangle = lineString(points, { indices: [0, 1, 1, 2, 0] });
  t.same([triangle.length, triangle.isClosed, triangle.selfIntersections()], [12, true, []]);
  t.equal(
    lineString([
      [0, 0, 0],
      [1, 2, 2],
    ]).length,
    3,
  );
  t.throws(() => lineString(points, { indices: [0, 4] }), /from 0 to 3; got 4/);
});

t.test('a polygon with a hole has its area, centroid, perimeter and edges', async (t) => {
  const frame = polygon([...square(0, 0, 4), 0, 0], [square(1, 1, 1)]);
  close(t, [frame.area, frame.perimeter, ...frame.centroid], [15, 20, 30.5 / 15, 30.5 / 15], EXACT);
  t.same(frame.mask([3, 3, 1.5, 1.5, 1, 1.5, 4, 4, 2, 4, 0.5, 1, 5, 4, -1, 0]), Uint8Array.of(1, 0, 1, 1, 1, 1, 0, 0));
  t.same([frame.signedDistance([1.5, 1.5]), frame.signedDistance([3.5, 3])], [0.5, -0.5]);
  t.same([signedArea(square(1e9, 1e9, 1)), signedArea([0, 0, 0, 1, 1, 0])], [1, -0.5]);
  close(
    t,
    signedArea([
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ]),
    Math.sqrt(3) / 2,
    EXACT,
  );
});

t.test('the triangles of a polygon have its area and hold its points', async (t) => {
  const random = seeded(2);
  for (let trial = 0; trial < 15; trial++) {
    const outline = randomStar(random, 8 + 3 * trial, 1, 3);
    const shape = polygon(trial % 2 ? outline : outline.toReversed(), [randomStar(random, 5, 0.2, 0.7)]);
    const triangles = trianglesOf(shape.triangulate());
    close(t, sum(triangles.map(signedArea)), shape.area, EXACT);
    const holds = (point) => (corners) => corners.every((a, i) => signedArea([a, corners[(i + 1) % 3], point]) >= 0);
    const points = Array.from({ length: 40 }, () => [6 * random() - 3, 6 * random() - 3]);
    t.same(
      [...shape.mask(points.flat())],
      points.map((point) => Number(triangles.some(holds(point)))),
    );
  }
});

t.test('a set of polygons counts an overlap once', async (t) => {
  const apart = multiPolygon([square(0, 0, 1), square(1, 0, 2)]);
  t.same([apart.area, sum(trianglesOf(apart.triangulate()).map(signedArea))], [5, 5]);
  t.same([apart.contains([2, 1.5]), apart.contains([0.5, 1.5])], [true, false]);
  const diamond = [2, 1, 3, 2, 2, 3, 1, 2];
  close(t, multiPolygon([square(0, 0, 2), diamond, diamond]).area, 4 + 2 - 0.5, EXACT);
  close(t, multiPolygon([polygon(square(0, 0, 4), [square(1, 1, 2)]), square(0.5, 0.5, 1)]).area, 12.25, EXACT);
});

t.test('an outline is split at all its crossings', async (t) => {
  t.same(selfIntersections(BOW_TIE), [{ point: [1, 1], segments: [0, 2] }]);
  t.same(splitAtIntersections(BOW_TIE).map(signedArea), [-1, 1]);
  t.same(splitAtIntersections([0, 0, 1, 1, 2, 2, 2, 0, 0, 2]).map(signedArea), [-1, 1], 'through a corner');
  t.same(splitAtIntersections([0, 0, 2, 0, 3, 0, 2, 0, 0, 2]).map(signedArea), [2], 'a spike has no area');
  const pentagram = [0, 2, 4, 1, 3].map((k) => [Math.cos(0.4 * Math.PI * k), Math.sin(0.4 * Math.PI * k)]);
  t.equal(selfIntersections(pentagram).length, 5);
  const random = seeded(3);
  for (let trial = 0; trial < 40; trial++) {
    // On a lattice, edges overlap and meet several at a point.
    const scribble = Array.from({ length: 20 }, () => (trial % 2 ? random() : Math.floor(5 * random())));
    const parts = splitAtIntersections(scribble);
    close(t, sum(parts.map((part) => Math.sign(signedArea(part)) * polygon(part).area)), signedArea(scribble), EXACT);
  }
});

t.test('a polygon whose area would be wrong is refused', async (t) => {
  t.throws(() => polygon(BOW_TIE), /the outline crosses or touches itself at \[1, 1\]/);
  t.throws(() => polygon([0, 0, 1, 1, 2, 2]), /touches itself/);
  t.throws(() => polygon([0, 0, 1, 1, 0, 0]), /at least 3 different corners; got 2/);
  t.throws(() => polygon(square(0, 0, 4), [square(3, 3, 2)]), /hole 1 meets the outline/);
  t.throws(() => polygon(square(0, 0, 4), [square(5, 5, 1)]), /hole 1 lies outside the outline/);
  t.throws(() => polygon(square(0, 0, 9), [square(1, 1, 5), square(2, 2, 1)]), /hole 2 lies in hole 1/);
});
