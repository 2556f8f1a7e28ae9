// The pieces that primitives are made of: grids of quads, with normals and UVs. Where two pieces meet, each has its
// own vertices, at exactly the same places.
import { UsageError } from '../../core/errors.js';
import { cross, FILE_AXES, normalised, plus, vectorOf, type Vector } from '../vector.js';
import { Mesh } from './mesh.js';
import { NumberList } from './numbers.js';
import { edgesOf, joinCoincidentVertices } from './topology.js';

const MOST_QUADS = 4e6;

type Node = readonly [position: Vector, normal: Vector];

function checkSize(quads: number): void {
  if (quads <= MOST_QUADS) return;
  throw new UsageError(`This --resolution gives ${quads} quads; the limit is ${MOST_QUADS}. Use a lower one.`);
}

/** Seen from outside, u runs to the right and v up. A row of nodes at one place is a pole, and gets triangles. */
function patch(columns: number, rows: number, nodeAt: (u: number, v: number) => Node): Mesh {
  checkSize(columns * rows);
  const [positions, normal, uv, faces] = [0, 1, 2, 3].map(() => new NumberList());
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns; i++) {
      const node = nodeAt(i / columns, j / rows);
      for (const x of node[0]) positions.push(x);
      for (const x of node[1]) normal.push(x);
      for (const x of [i / columns, j / rows]) uv.push(x);
    }
  }
  const after = (v: number): number => {
    return [0, 1, 2].every((axis) => positions.at(3 * v + axis) === positions.at(3 * v + 3 + axis)) ? v : v + 1;
  };
  for (let j = 0; j < rows; j++) {
    for (let i = 0, low = j * (columns + 1); i < columns; i++, low++) {
      const corners = [...new Set([low, after(low), after(low + columns + 1), low + columns + 1])];
      for (let k = 0; k < 4; k++) faces.push(corners[Math.min(k, corners.length - 1)]);
    }
  }
  const vertexData = { normal: normal.toArray(), uv: uv.toArray() };
  const mesh = new Mesh({ positions: positions.toArray(), faces: faces.toArray(), corners: 4, vertexData });
  return mesh.filterFaces(() => true);
}

/** Exact at both ends. */
function between(from: number, to: number, share: number): number {
  return share === 1 ? to : from + share * (to - from);
}

/** Turns a profile about z. For each v it gives the radius and the height, and the same two parts of the normal. */
export function revolved(around: number, rows: number, profile: (v: number) => readonly number[]): Mesh {
  return patch(around, rows, (u, v) => {
    const [radius, z, outwards, upwards] = profile(v);
    const x = Math.cos(2 * Math.PI * (u % 1));
    const y = Math.sin(2 * Math.PI * (u % 1));
    return [
      [radius * x, radius * y, z],
      [outwards * x, outwards * y, upwards],
    ];
  });
}

/** The surfaces that an outline of radii and heights sweeps out, with the solid on its left. */
export function swept(around: number, rows: number, outline: readonly (readonly [radius: number, z: number])[]): Mesh {
  const pieces = outline.slice(1).map(([radius, z], k) => {
    const [r0, z0] = outline[k];
    const [outwards, upwards] = normalised([z - z0, r0 - radius, 0]);
    return revolved(around, rows, (v) => [between(r0, radius, v), between(z0, z, v), outwards, upwards]);
  });
  return Mesh.merge(pieces);
}

/** Moves the z axis of a mesh onto the line from `start` along the unit vector `axis`. */
export function alongAxis(mesh: Mesh, start: Vector, axis: Vector): Mesh {
  const first = normalised(cross(FILE_AXES[Math.abs(axis[1]) < 0.9 ? 1 : 0], axis));
  const second = cross(axis, first);
  const matrix = [0, 1, 2].map((i) => [first[i], second[i], axis[i]]);
  return mesh.transform(matrix, start);
}

/** One side of a box: the upper or the lower along `axis`. */
export function boxSide(min: Vector, max: Vector, counts: readonly number[], axis: number, isUpper: boolean): Mesh {
  const a = (axis + (isUpper ? 1 : 2)) % 3;
  const b = (axis + (isUpper ? 2 : 1)) % 3;
  return patch(counts[a], counts[b], (u, v) => [
    vectorOf((i) => between(min[i], max[i], i === a ? u : i === b ? v : Number(isUpper))),
    vectorOf((i) => (i !== axis ? 0 : isUpper ? 1 : -1)),
  ]);
}

/** A mesh in the plane z = 0, with normals along z and UVs that span its bounds. */
export function asFlat(mesh: Mesh): Mesh {
  const { min, size } = mesh.bounds;
  const uv = new Float64Array(2 * mesh.vertexCount).map((_, i) => {
    return (mesh.positions[3 * (i >> 1) + (i & 1)] - min[i & 1]) / size[i & 1];
  });
  return mesh.withVertexData({ normal: mesh.positions.map((_, i) => Number(i % 3 === 2)), uv });
}

/** Flat quads or triangles from their corners, anticlockwise. Each has the whole square of UVs. */
export function panels(list: readonly (readonly Vector[])[]): Mesh {
  const quads = list.map((corners) => [0, 1, 2, 3].map((k) => Math.min(k, corners.length - 1)));
  const normals = list.map(([a, b, c]) => normalised(cross(plus(b, a, -1), plus(c, a, -1))));
  let first = 0;
  return new Mesh({
    positions: list.flat(),
    faces: quads.map((quad, i) => ((first += list[i - 1]?.length ?? 0), quad.map((k) => first + k))),
    vertexData: {
      normal: list.flatMap((corners, i) => corners.map(() => normals[i])),
      uv: list.flatMap(({ length }) => (length === 3 ? [0, 0, 1, 0, 0.5, 1] : [0, 0, 1, 0, 1, 1, 0, 1])),
    },
  });
}

/** The solid between two copies of a flat mesh. */
export function extruded(flat: Mesh, bottom: number, top: number): Mesh {
  const { ends, balance } = edgesOf(joinCoincidentVertices(flat));
  const at = (vertex: number, z: number): Vector => [flat.positions[3 * vertex], flat.positions[3 * vertex + 1], z];
  const walls = Array.from(balance).flatMap((sense, edge) => {
    const from = ends[2 * edge + Number(sense < 0)];
    const to = ends[2 * edge + Number(sense > 0)];
    return sense === 0 ? [] : [[at(from, bottom), at(to, bottom), at(to, top), at(from, top)]];
  });
  return Mesh.merge([flat.flip().translate([0, 0, bottom]), panels(walls), flat.translate([0, 0, top])]);
}
