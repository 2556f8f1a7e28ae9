import t from 'tap';
import { InputError, Mesh, regions, tessellate, UsageError } from '../../dist/lib/index.js';
import { close, seeded } from '../support/numbers.js';

const { PI, SQRT2 } = Math;
const exact = { relative: 1e-12, absolute: 1e-12 };
const box = (min, max, options) => tessellate(regions.box(min, max), options);
const unitBox = (options) => box([0, 0, 0], [1, 1, 1], options);
const grid = (values) => values.flatMap((x) => values.flatMap((y) => values.map((z) => [x, y, z])));
const vertices = (mesh) =>
  Array.from({ length: mesh.vertexCount }, (_, v) => [...mesh.positions.subarray(3 * v, 3 * v + 3)]);

/** |x| + |y| + |z| ≤ 2 */
const OCTAHEDRON = new Mesh({
  positions: [2, 0, 0, -2, 0, 0, 0, 2, 0, 0, -2, 0, 0, 0, 2, 0, 0, -2],
  faces: [0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5],
});

t.test('an octahedron has the measures that geometry gives it, far from the origin too', async (t) => {
  for (const mesh of [OCTAHEDRON, OCTAHEDRON.translate([1e9, -1e9, 1e9])]) {
    close(t, [mesh.area, mesh.volume, mesh.flip().volume], [16 * Math.sqrt(3), 32 / 3, -32 / 3], exact);
  }
  t.equal(OCTAHEDRON.edges().length, 2 * 12);
  t.same(OCTAHEDRON.bounds, new regions.Bounds([-2, -2, -2], [2, 2, 2]));
  close(t, OCTAHEDRON.vertexNormals(), OCTAHEDRON.scale(0.5).positions, exact);
  close(t, OCTAHEDRON.faceNormals().subarray(0, 3), Array(3).fill(3 ** -0.5), exact);
  t.ok(Number.isNaN(OCTAHEDRON.filterFaces((face) => face > 0).volume), 'an open mesh has no volume');
  const dart = new Mesh({
    positions: [
      [0, 0],
      [2, 1],
      [4, 0],
      [2, 3],
    ],
    faces: [[0, 1, 2, 3]],
  });
  close(t, [dart.area, dart.triangulate().area], [4, 4], exact, 'a concave quad is cut inside itself');
});

t.test('edits keep data with their vertices and faces', async (t) => {
  const cube = unitBox({ faces: 'quads' }).withFaceData({ side: { values: [0, 1, 2, 3, 4, 5], unit: 'K' } });
  t.same([cube.vertexCount, cube.weld().vertexCount, cube.weld().edges().length / 2], [24, 8, 12]);
  t.same([...cube.triangulate().faceData.side.values], [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5]);
  const moved = cube.weld().faceDataToVertices();
  const means = vertices(moved).map(([x, y, z]) => (x + 2 + y + 4 + z) / 3);
  close(t, moved.vertexData.side.values, means, exact);
  t.same(Object.keys(cube.without('uv').vertexData), ['normal']);

  const both = Mesh.merge([cube.with({ unit: 'kpc' }), box([5000, 0, 0], [7000, 2000, 2000]).with({ unit: 'pc' })]);
  close(
    t,
    both.split().map((part) => part.volume),
    [1, 8],
    exact,
    'a merge converts units, and a split undoes it',
  );
  t.ok(both.split()[1].faceData.side.values.every(Number.isNaN));
  t.throws(() => Mesh.merge([cube, both]), UsageError);

  const random = seeded(1);
  const cracked = cube.with({ positions: cube.positions.map((x) => x + 1e-6 * (random() - 0.5)) });
  t.same([cracked.isClosed, cracked.weld(1e-5).isClosed, cracked.weld(1e-5).vertexCount], [false, true, 8]);
  const sheared = cube.transform([
    [-2, 1, 0],
    [0, 1, 0],
    [0, 0, 3],
  ]);
  close(t, sheared.volume, 6, exact, 'a mirror image keeps its outside out');
  close(t, sheared.vertexNormals(), sheared.without('normal').vertexNormals(), exact);
  close(t, cube.rotate(regions.rotationAbout([0, 0, 1], 90), [1, 0, 0]).bounds.min, [0, -1, 0], exact);
});

t.test('what is no mesh is refused', async (t) => {
  const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0];
  t.throws(() => new Mesh({ positions, faces: [0, 1, 3] }), /names vertex 3, but there are 3/);
  t.throws(() => new Mesh({ positions, faces: [0, 1, 2], anchored: 'false' }), /anchored must be true or false/);
  t.throws(() => new Mesh({ positions, faces: [0, 1, -1] }), InputError);
  t.throws(() => new Mesh({ positions: positions.with(4, NaN), faces: [0, 1, 2] }), /Vertex 1 .* y = NaN/);
  t.throws(() => new Mesh({ positions, faces: [0, 1, 2], vertexData: { a: [1, 2] } }), /2 values.*3 vertices/);
  t.throws(() => new Mesh({ positions, faces: [0, 1, 2], unit: 'K' }), /must be a length/);
  t.throws(() => OCTAHEDRON.rotate([2, 0, 0, 0, 1, 0, 0, 0, 1]), /not a rotation/);
  t.throws(() => tessellate({ kind: 'cone', base: [0, 0, 0], apex: [0, 0, 1], radius: -1 }), /radius/);
  t.throws(() => tessellate(regions.sphere([0, 0, 0], 1), { resolution: 1e6 }), /limit/);
  t.throws(() => box([0, 0, 0], [1, 1, Infinity]), /is infinite/);
  t.throws(
    () => tessellate(regions.sphere([0, 0, 0], 1).subtract(regions.cube([0, 0, 0], 3)), { resolution: 8 }),
    /empty/,
  );
});

const FRAME = regions.polygon(
  [
    [0, 0],
    [4, 0],
    [4, 3],
    [0, 3],
  ],
  [
    [
      [1, 1],
      [2, 1],
      [2, 2],
      [1, 2],
    ],
  ],
);
const TILT = regions.eulerRotation([20, 30, 40]);
const SPHEROID_AREA = 2 * PI * (1 + (2 / Math.sqrt(0.75)) * Math.asin(Math.sqrt(0.75)));

t.test('solids are closed and face outwards, and converge as the square of the resolution', async (t) => {
  const solids = {
    sphere: [regions.sphere([1, 2, 3], 2), 16 * PI, (32 * PI) / 3],
    spheroid: [regions.ellipsoid([1, 2, 3], [2, 1, 1]).rotate(TILT), SPHEROID_AREA, (8 * PI) / 3],
    homoeoid: [regions.homoeoid([0, 0, 0], 1, 2), 20 * PI, (28 * PI) / 3],
    cylinder: [regions.cylinder([1, 1, 1], [2, 3, 3], 0.5), 3.5 * PI, 0.75 * PI],
    cone: [{ kind: 'cone', base: [1, 1, 1], apex: [1, -3, 1], radius: 3 }, 24 * PI, 12 * PI],
    tube: [regions.homoeoid([0, 0], 1, 2).extrude(0, 1), 12 * PI, 3 * PI],
    box: [regions.box([0, 0, 0], [1, 2, 3]).rotate(TILT), 22, 6],
    pyramid: [{ kind: 'pyramid', base: [1, 2, 3], width: 2, height: 1 }, 4 + 4 * SQRT2, 4 / 3],
    frame: [FRAME.extrude(-1, 1), 58, 22],
  };
  for (const [name, [shape, area, volume]] of Object.entries(solids)) {
    for (const [resolution, faces] of [
      [16, name === 'frame' ? 'triangles' : 'quads'],
      [48, 'triangles'],
    ]) {
      const mesh = tessellate(shape, { resolution, faces });
      t.ok(mesh.isClosed && mesh.isOriented && mesh.isManifold && mesh.faceAreas().every((each) => each > 0), name);
      const relative = ['box', 'pyramid', 'frame'].includes(name) ? 1e-12 : 17 / resolution ** 2;
      close(t, [mesh.area, mesh.volume], [area, volume], { relative }, name);
      close(
        t,
        mesh.vertexData.normal.values,
        mesh.without('normal').vertexNormals(),
        { absolute: 8 / resolution },
        name,
      );
      t.ok(mesh.vertexData.uv.values.every((u) => u >= 0 && u <= 1));
    }
  }
  t.equal(unitBox({ resolution: [2, 3, 4], faces: 'quads' }).faceCount, 2 * (6 + 8 + 12));
});

t.test('plane shapes lie at z = 0 and face up', async (t) => {
  const lens = regions.circle([0, 0], 1).intersect(regions.circle([1, 0], 1));
  const shapes = [
    [regions.box([1, 1], [3, 4]), 6, 1e-12],
    [FRAME.rotate(regions.planeRotation(30)), 11, 1e-12],
    [regions.ellipse([1, 1], [3, 2]), 96 * Math.sin(PI / 16), 1e-12],
    [lens, (2 * PI) / 3 - Math.sqrt(3) / 2, 0.005],
  ];
  for (const [shape, area, relative] of shapes) {
    const mesh = tessellate(shape, { resolution: 32 });
    close(t, mesh.area, area, { relative });
    t.ok(
      mesh.bounds.size[2] === 0 && mesh.bounds.min[2] === 0 && mesh.faceNormals().every((x, i) => x === +(i % 3 === 2)),
    );
  }
});

t.test('a nested region is meshed on its true surface', async (t) => {
  const ring = regions.sphere([0, 0, 0], 5).subtract(regions.cylinder([0, 0, -9], [0, 0, 9], 3));
  const mesh = tessellate(ring, { resolution: 40 });
  t.ok(mesh.isClosed && mesh.isManifold);
  close(t, mesh.volume, (PI * 8 ** 3) / 6, { relative: 0.005 }, 'the napkin ring');
  t.equal(mesh.vertexCount - mesh.edges().length / 2 + mesh.faceCount, 0, 'it is a torus');
});

t.test('rays through edges and vertices count rightly, and the surface is inside', async (t) => {
  const lattice = grid(Array.from({ length: 21 }, (_, i) => i / 4 - 2.5));
  const wrong = (mesh, isInside, options) => {
    const mask = mesh.region(options).mask(lattice.flat());
    return lattice.filter((point, i) => mask[i] !== +isInside(point.map(Math.abs)));
  };
  const cube = (half, resolution) => box([-half, -half, -half], [half, half, half], { resolution });
  const inShell = (p) => Math.max(...p) <= 2 && Math.max(...p) >= 1;
  t.same(
    wrong(OCTAHEDRON, ([x, y, z]) => x + y + z <= 2),
    [],
  );
  t.same(
    wrong(cube(2, 8), (p) => Math.max(...p) <= 2),
    [],
  );
  t.same(
    wrong(cube(2, 3).flip(), (p) => Math.max(...p) <= 2),
    [],
    'inside out',
  );
  t.same(wrong(Mesh.merge([cube(2, 4), cube(1, 2).flip()]), inShell), [], 'a cavity');
  t.same(
    wrong(Mesh.merge([cube(2, 4), cube(1, 2)]), (p) => Math.max(...p) <= 2),
    [],
    'overlapping parts',
  );
  t.same(wrong(Mesh.merge([cube(2, 4), cube(1, 2)]), inShell, { rule: 'evenodd' }), []);
  const muddled = OCTAHEDRON.with({ faces: OCTAHEDRON.faces.with(0, 2).with(1, 0) });
  t.notOk(muddled.isOriented);
  t.same(
    wrong(muddled, ([x, y, z]) => x + y + z <= 2),
    [],
    'a face the wrong way round',
  );

  const [random, ball] = [seeded(2), tessellate(regions.sphere([0.1, 0.2, 0.3], 1), { resolution: 24 }).rotate(TILT)];
  const [center, region] = [TILT.map(([a, b, c]) => 0.1 * a + 0.2 * b + 0.3 * c), ball.region()];
  const below = vertices(ball).flatMap(([x, y]) => [0, 1, 2, 3].map(() => [x, y, center[2] + 2.2 * (random() - 0.5)]));
  const radius = (point) => Math.hypot(...point.map((x, axis) => x - center[axis]));
  t.same(
    below.filter((point) => (region.contains(point) ? radius(point) > 1 : radius(point) < 0.98)),
    [],
  );
});

t.test("a mesh's region moves, combines and wraps as others do", async (t) => {
  const random = seeded(3);
  const points = Float64Array.from({ length: 30000 }, () => 4 * random());
  const shape = (region) =>
    region
      .rotate(TILT)
      .translate([3.5, 0, 1])
      .subtract(regions.sphere([3.5, 0, 1], 1));
  const [found, expected] = [box([-1, -1, 0], [1, 2, 2]).region(), regions.box([-1, -1, 0], [1, 2, 2])].map(
    (region) => {
      return shape(region).mask(points, { periods: 4 });
    },
  );
  t.ok(expected.includes(1) && found.every((inside, i) => inside === expected[i]));
});

t.test('a mesh that is not closed has no inside, and says where it is open', async (t) => {
  const open = OCTAHEDRON.filterFaces((face) => face > 0);
  t.throws(() => open.region(), InputError);
  t.throws(() => open.region(), /not closed.* 3 of its edges are open, the first from \(2, 0, 0\) to \(0, 2, 0\)/);
});
