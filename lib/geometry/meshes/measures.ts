// Areas, volumes and normals. A quad is two triangles, cut from its first corner unless that cut would leave it.
import type { Surface } from './parts.js';

/** Calls `visit` with the vertices of each triangle, except those that repeat a vertex. */
export function eachTriangle(
  { positions, faces, corners }: Surface,
  visit: (a: number, b: number, c: number, face: number) => void,
): void {
  const m = new Float64Array(3);
  const n = new Float64Array(3);
  for (let at = 0, face = 0; at < faces.length; at += corners, face++) {
    let first = 0;
    if (corners === 4) {
      vectorArea(positions, faces[at], faces[at + 1], faces[at + 2], m);
      vectorArea(positions, faces[at], faces[at + 2], faces[at + 3], n);
      first = Number(m[0] * n[0] + m[1] * n[1] + m[2] * n[2] < 0);
    }
    for (let k = 2; k < corners; k++) {
      const a = faces[at + first];
      const b = faces[at + first + k - 1];
      const c = faces[at + ((first + k) % corners)];
      if (a !== b && b !== c && c !== a) visit(a, b, c, face);
    }
  }
}

/** The vertices of one face, of which a quad may have only three. */
export function verticesOf({ faces, corners }: Surface, face: number): Uint32Array {
  const all = faces.subarray(face * corners, (face + 1) * corners);
  const repeated = corners === 4 ? all.findIndex((vertex, k) => vertex === all[(k + 1) % 4]) : -1;
  return repeated < 0 ? all : all.filter((_, k) => k !== Math.min(repeated + 1, 3));
}

/** Half of (b − a) × (c − a): the triangle's normal times its area. */
function vectorArea(p: Float64Array, a: number, b: number, c: number, out: Float64Array): void {
  for (let axis = 0; axis < 3; axis++) {
    const u = (axis + 1) % 3;
    const v = (axis + 2) % 3;
    const au = p[3 * a + u];
    const av = p[3 * a + v];
    out[axis] = ((p[3 * b + u] - au) * (p[3 * c + v] - av) - (p[3 * b + v] - av) * (p[3 * c + u] - au)) / 2;
  }
}

export function faceAreas(surface: Surface): Float64Array {
  const areas = new Float64Array(surface.faces.length / surface.corners);
  const n = new Float64Array(3);
  eachTriangle(surface, (a, b, c, face) => {
    vectorArea(surface.positions, a, b, c, n);
    areas[face] += Math.sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
  });
  return areas;
}

/** The sum of the tetrahedra from a vertex of the mesh itself, which loses no digits far from the origin. */
export function signedVolume(surface: Surface): number {
  const { positions, faces } = surface;
  const n = new Float64Array(3);
  let sum = 0;
  eachTriangle(surface, (a, b, c) => {
    vectorArea(positions, a, b, c, n);
    for (let axis = 0; axis < 3; axis++) sum += n[axis] * (positions[3 * a + axis] - positions[3 * faces[0] + axis]);
  });
  return sum / 3;
}

/** Scales each x, y, z to length 1, in place. Zero stays zero. */
export function toUnitVectors(vectors: Float64Array): Float64Array {
  for (let i = 0; i < vectors.length; i += 3) {
    const size = Math.hypot(vectors[i], vectors[i + 1], vectors[i + 2]) || 1;
    for (let axis = 0; axis < 3; axis++) vectors[i + axis] = vectors[i + axis] / size + 0;
  }
  return vectors;
}

export function faceNormals(surface: Surface): Float64Array {
  const normals = new Float64Array((3 * surface.faces.length) / surface.corners);
  const n = new Float64Array(3);
  eachTriangle(surface, (a, b, c, face) => {
    vectorArea(surface.positions, a, b, c, n);
    for (let axis = 0; axis < 3; axis++) normals[3 * face + axis] += n[axis];
  });
  return toUnitVectors(normals);
}

/** At each vertex, the mean of its faces' values, weighted by their areas. NaN at a vertex of no face. */
export function meanAtVertices(surface: Surface, values: Float64Array, components: number): Float64Array {
  const { positions, faces, corners } = surface;
  const areas = faceAreas(surface);
  const weights = new Float64Array(positions.length / 3);
  const sums = new Float64Array(weights.length * components);
  for (let at = 0; at < faces.length; at++) {
    const face = Math.floor(at / corners);
    if (areas[face] === 0 || faces.indexOf(faces[at], face * corners) < at) continue;
    weights[faces[at]] += areas[face];
    for (let k = 0; k < components; k++)
      sums[faces[at] * components + k] += areas[face] * values[face * components + k];
  }
  return sums.map((sum, i) => sum / weights[Math.floor(i / components)]);
}

export function vertexNormals(surface: Surface): Float64Array {
  return toUnitVectors(meanAtVertices(surface, faceNormals(surface), 3).map((value) => value || 0));
}
