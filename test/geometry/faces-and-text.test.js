// Faces of any corner count, polygons in space, text as data, and the rotations that a region has had.
import { join } from 'node:path';
import t from 'tap';
import {
  interpolate,
  Mesh,
  NeighbourTree,
  Particles,
  readMesh,
  regions,
  statistics,
  tessellate,
  writeMesh,
} from '../../dist/lib/index.js';
import { scratch } from '../support/environment.js';
import { close } from '../support/numbers.js';

const EXACT = { relative: 1e-12, absolute: 1e-12 };
const textOf = ({ values, labels }) => Array.from(values, (value) => labels[value]);

/** An L of area 3, which starts at a corner from which a fan would leave it. */
const L = [[2, 0], [2, 1], [1, 1], [1, 2], [0, 2], [0, 0]]; // prettier-ignore

t.test('a prism with concave hexagons for ends has their area and volume, and each piece its face data', async (t) => {
  const ring = [0, 1, 2, 3, 4, 5];
  const sides = ring.map((k) => [k, (k + 1) % 6, ((k + 1) % 6) + 6, k + 6]);
  const input = {
    positions: [0, 5].flatMap((z) => L.map((corner) => [...corner, z])),
    faces: [ring.toReversed(), ring.map((k) => k + 6), ...sides],
    faceData: { part: ['floor', 'roof', ...sides.map(() => 'wall')] },
  };
  for (const prism of [new Mesh(input), new Mesh({ ...input, corners: 3 })]) {
    close(t, [prism.area, prism.volume], [2 * 3 + 8 * 5, 15], EXACT);
    const parts = textOf(prism.faceData.part);
    const roof = prism.filterFaces((face) => parts[face] === 'roof');
    close(t, [roof.area, roof.bounds.min[2]], [3, 5], EXACT);
  }
  t.throws(() => new Mesh({ ...input, faces: [ring, [0, 1, 2, 3, 12]] }), /Face 1 .* vertex 12/);
  t.throws(() => new Mesh({ ...input, faces: [ring, [0, 1]] }), /Row 1 .* three or more/);
});

t.test('tetrahedra that share a face have the sum of their volumes', async (t) => {
  const facesOf = ([a, b, c, d]) => [[a, c, b], [a, b, d], [b, c, d], [a, d, c]]; // prettier-ignore
  const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -2];
  const cells = [[0, 1, 2, 3], [0, 2, 1, 4]]; // prettier-ignore
  close(t, new Mesh({ positions, faces: cells.flatMap(facesOf) }).volume, 1 / 6 + 2 / 6, EXACT);
});

t.test('text stays text through merging and in files', async (t) => {
  const named = (name) => new Mesh({ positions: L.slice(0, 3), faces: [0, 1, 2], vertexData: name && { name } });
  const first = named(['Zürich', '1.5', 'a "b" | c']).withFaceData({ kind: ['roof'] });
  const merged = Mesh.merge([first, named(['x', 'Zürich', 'x']), named()]);
  const names = ['Zürich', '1.5', 'a "b" | c', 'x', 'Zürich', 'x', undefined, undefined, undefined];
  const paths = ['a.vtp', 'a.ply'].map((name) => join(scratch(t), name));
  await writeMesh(paths, merged);
  for (const mesh of [merged, ...paths.map((path) => readMesh(path))]) {
    t.same(textOf(mesh.vertexData.name), names);
    t.same(textOf(mesh.faceData.kind), ['roof', undefined, undefined]);
  }
  t.throws(() => Mesh.merge([first, named([1, 2, 3])]), /text in some and numbers in others/);
  t.throws(() => first.faceDataToVertices(), /"kind" are text/);
  t.throws(() => first.withFaceData({ color: ['r', 'g', 'b'] }), /must be numbers/);
  t.throws(() => named({ values: [0, 1, 2], labels: ['a', 'b'] }), /one for each of its values/);
});

t.test('text, null and objects among numbers are refused, and never become NaN or 0', async (t) => {
  const gas = Particles.from({ position: [0, 0, 0, 1, 1, 1, 2, 0, 1], mass: 1, support: 2, density: 1 });
  const tree = await NeighbourTree.build(gas.column('position'));
  for (const odd of ['a', null, {}]) {
    const list = [1, odd, 3];
    const calls = [
      () => new Mesh({ positions: [...list, 0, 0, 0, 1, 1, 1], faces: [0, 1, 2] }),
      () => new Mesh({ positions: L.slice(0, 3), faces: [0, 1, 2], vertexData: { list } }),
      () => regions.sphere([0, 0, 0], 1).mask(list),
      () => regions.ellipticalRadii(list, [0, 0, 0], { q: 1 }),
      () => regions.Bounds.around(list, 3),
      () => gas.sort(list),
      () => statistics.percentiles(list, [50]),
      () => statistics.fitLine([1, 2, 3, 4, 5, 6], [...list, 4, 5, 6]),
      () => statistics.smoothInWindows([1, 2, 3], list, 1),
      () => interpolate(gas, list),
      () => interpolate(gas, [0, 0, 0], { surface: { values: [odd], unit: 'code_length' } }),
      () => interpolate(gas, { kind: 'polar', axes: ['phi', 'R'].map((name) => ({ name, values: list })) }),
      () => tree.within(Float64Array.of(0, 0, 0), [odd]),
    ];
    for (const call of calls) await t.rejects(async () => call(), /must be numbers, but item \d is/, String(call));
    await t.rejects(async () => tree.within(list, 1), /Expected a Float32Array/);
  }
});

t.test('a polygon in space has the measures of the plane one that was turned to make it', async (t) => {
  // The plane's x is along (1, 2, 2)/3 and its y along (2, 1, −2)/3, so its normal is (−2, 2, −1)/3.
  const place = ([x, y, h = 0]) => [7 + (x + 2 * y - 2 * h) / 3, (2 * x + y + 2 * h) / 3, (2 * x - 2 * y - h) / 3];
  const hole = [[0.25, 0.25], [0.75, 0.25], [0.75, 0.75], [0.25, 0.75]]; // prettier-ignore
  const shape = regions.polygonInSpace(L.map(place), [hole.map(place)]);
  const middle = (2.5 - 0.25 * 0.5) / 2.75;
  close(t, [shape.area, shape.perimeter, shape.volume], [2.75, 10, 0], EXACT);
  close(t, [...shape.normal, ...shape.centroid], [-2 / 3, 2 / 3, -1 / 3, ...place([middle, middle])], EXACT);
  const points = [[1.5, 0.5], [1.5, 1.5], [0.5, 0.5], [1.5, 0.5, 0.09], [1.5, 0.5, -0.11]].flatMap(place); // prettier-ignore
  t.same([...shape.mask(points)], [1, 0, 0, 0, 0]);
  t.same([...shape.thicken(0.2).mask(points)], [1, 0, 0, 1, 0]);
  close(t, tessellate(shape.thicken(0.2)).volume, 0.55, EXACT);
  const { points: positions, triangles: faces } = shape.triangulate();
  for (const mesh of [tessellate(shape), new Mesh({ positions, faces })]) {
    close(t, [mesh.area, ...mesh.faceNormals().slice(0, 3)], [2.75, ...shape.normal], EXACT);
  }
  close(t, shape.rotate(regions.rotationAbout([0, 0, 1], 90)).normal, [-2 / 3, -2 / 3, -1 / 3], EXACT);
  t.throws(() => regions.polygonInSpace([[2, 0, 0.01], ...L.slice(1)].map(place)), /not flat/);
  t.throws(() => regions.polygonInSpace([0, 0, 0, 1, 1, 1, 2, 2, 2]), /no area/);
  t.throws(() => regions.polygon(L.map(place)), /polygonInSpace/);
});

t.test('every region knows how it has been turned', async (t) => {
  const cylinder = regions.standingCylinder([1, 2, 3], 1, 2);
  const shapes = [cylinder, regions.circle([0, 0], 1), cylinder.union(regions.cube([0, 0, 0], 1))];
  for (const shape of shapes) {
    const turned = shape.rotate(regions.rotationAbout([0, 0, 1], 90)).translate([1, 1, 1]);
    const twice = turned.rotate(regions.rotationAbout([1, 0, 0], 90));
    // x goes to y and then to z, y to −x, and z to −y.
    close(t, twice.rotationMatrix.flat(), [0, -1, 0, 0, 0, -1, 1, 0, 0], EXACT);
    close(t, twice.rotate(twice.inverseRotationMatrix).rotationMatrix.flat(), [1, 0, 0, 0, 1, 0, 0, 0, 1], EXACT);
  }
  t.same(cylinder.rotationMatrix.flat(), [1, 0, 0, 0, 1, 0, 0, 0, 1]);
});

t.test('particles in a plane take x and y, and a rotation of two rows', async (t) => {
  const flat = Particles.from({ position: [1, 0, 2, 3, 0, 5], velocity: [0, 1, 0, 2, 0, 3] }, { components: 2 });
  t.same([flat.count, flat.simulation.dimensions], [3, 2]);
  const turned = flat.rotate(regions.planeRotation(90)).translate([10, 0]);
  close(t, turned.column('position'), [10, 1, 0, 7, 2, 0, 5, 0, 0], EXACT);
  close(t, turned.column('velocity'), [-1, 0, 0, -2, 0, 0, -3, 0, 0], EXACT);
  t.same([...flat.with({ velocity: [1, 2, 3, 4, 5, 6] }).column('velocity')], [1, 2, 0, 3, 4, 0, 5, 6, 0]);
  t.equal(flat.filter(regions.circle([2, 2], 1.5)).count, 1);
  t.throws(() => Particles.from({ position: [1, 2, 3, 4] }), /components: 2/);
  t.throws(() => Particles.from({ position: [1, 2] }, { components: 2, dimensions: 3 }), /2D run/);
  t.throws(() => flat.rotate([0, 1, 1, 0]), /mirrors/);
});
