// Faces may have any number of corners; a mesh holds them as triangles or quads.
import earcut from 'earcut';
import { NumberList } from './numbers.js';

export interface Polygons {
  /** The vertices of all of them, in one run. */
  readonly vertices: Float64Array;
  /** Where each ends in that run. */
  readonly ends: Float64Array;
}

/** Clipping ears can take a time that grows as the square of this, or worse. */
const MOST_EARS = 2000;

/** Twice the area of the outline's shadow on the plane of axes u and v, positive if it runs anticlockwise there. */
function shadow(p: Float64Array, ring: ArrayLike<number>, u: number, v: number): number {
  let sum = 0;
  for (let k = 2; k < ring.length; k++) {
    const [a, b, c] = [3 * ring[0], 3 * ring[k - 1], 3 * ring[k]];
    sum += (p[b + u] - p[a + u]) * (p[c + v] - p[a + v]) - (p[b + v] - p[a + v]) * (p[c + u] - p[a + u]);
  }
  return sum;
}

/** Triangles that keep every edge of the outline: its ears if they do so, and else a fan. */
function trianglesOf(positions: Float64Array, outline: Float64Array): number[][] {
  const ring = Array.from(outline);
  const areas = [0, 1, 2].map((u) => shadow(positions, ring, u, (u + 1) % 3));
  const u = areas.findIndex((area) => Math.abs(area) === Math.max(...areas.map(Math.abs)));
  const flat = ring.flatMap((vertex) => [positions[3 * vertex + u], positions[3 * vertex + ((u + 1) % 3)]]);
  const ears = ring.length <= MOST_EARS && flat.every(Number.isFinite) ? earcut(flat) : [];
  return ring.slice(2).map((_, k) => {
    // Corners in their order along the outline turn as it does.
    const corners =
      ears.length === 3 * (ring.length - 2) ? ears.slice(3 * k, 3 * k + 3).sort((a, b) => a - b) : [0, k + 1, k + 2];
    return corners.map((corner) => ring[corner]);
  });
}

/** Larger polygons become triangles, and `owners` has the polygon of each face. Among quads, a triangle repeats its last vertex. */
export function cutPolygons(
  positions: Float64Array,
  { vertices, ends }: Polygons,
  corners: 3 | 4,
): { faces: Float64Array; owners: Float64Array } {
  const faces = new NumberList();
  const owners = new NumberList();
  ends.forEach((end, polygon) => {
    const outline = vertices.subarray(ends[polygon - 1] ?? 0, end);
    for (const face of outline.length > corners ? trianglesOf(positions, outline) : [outline]) {
      for (let k = 0; k < corners; k++) faces.push(face[Math.min(k, face.length - 1)]);
      owners.push(polygon);
    }
  });
  return { faces: faces.toArray(), owners: owners.toArray() };
}
