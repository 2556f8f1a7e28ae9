// Whether points lie within a closed surface, by the triangles that a ray along +z meets.
//
// A ray that grazes an edge or a vertex needs no luck here. The surface is cut by the plane of the point's y, and each
// edge gives the same cut, to the bit, for both of its triangles. So the cuts join into closed outlines however they
// were rounded, and the ray is counted against those by comparisons alone.
import { cross, dot, plus, vectorOf, type Vector } from '../vector.js';
import { eachTriangle, limitsOf } from './measures.js';
import { NumberList } from './numbers.js';
import type { Surface } from './parts.js';

/** `nonzero` counts the faces' sides, so that parts may overlap; `evenodd` only counts faces. */
export type FillRule = 'nonzero' | 'evenodd';

const MOST_COLUMNS_PER_SIDE = 512;
const LAYERS = 64;
/** In the columns' lists together. Long triangles that would exceed it get fewer, wider columns. */
const MOST_ENTRIES = 2 ** 25;

/** What is known of a voxel. One that no triangle comes near is wholly inside or outside, as its first point tells. */
const [UNKNOWN, OUTSIDE, INSIDE, NEAR_SURFACE] = [0, 1, 2, 3];

/** The coordinate at offset `axis` where the edge from `low` up to `high` reaches y. */
function cut(t: Float64Array, low: number, high: number, y: number, axis: number): number {
  return t[low + axis] + ((y - t[low + 1]) / (t[high + 1] - t[low + 1])) * (t[high + axis] - t[low + axis]);
}

/** 1 or −1, by the side of the triangle at `at` that the ray meets; 0 if it misses. */
function crossing(t: Float64Array, at: number, x: number, y: number, z: number): number {
  const above = Number(t[at + 1] > y) | (Number(t[at + 4] > y) << 1) | (Number(t[at + 7] > y) << 2);
  if (above === 0 || above === 7) return 0;
  // One vertex is alone on its side of the plane, and the two edges from it are cut.
  const loneIsAbove = (above & (above - 1)) === 0;
  const k = (loneIsAbove ? above : 7 - above) >> 1;
  const lone = at + 3 * k;
  const next = at + 3 * ((k + 1) % 3);
  const last = at + 3 * ((k + 2) % 3);
  const x1 = loneIsAbove ? cut(t, next, lone, y, 0) : cut(t, lone, next, y, 0);
  const x2 = loneIsAbove ? cut(t, last, lone, y, 0) : cut(t, lone, last, y, 0);
  if (x1 > x === x2 > x) return 0;
  const z1 = loneIsAbove ? cut(t, next, lone, y, 2) : cut(t, lone, next, y, 2);
  const z2 = loneIsAbove ? cut(t, last, lone, y, 2) : cut(t, lone, last, y, 2);
  if (!(z1 + ((x - x1) / (x2 - x1)) * (z2 - z1) > z)) return 0;
  return x1 > x === loneIsAbove ? -1 : 1;
}

function spans(t: Float64Array, at: number, value: number, slack: number): boolean {
  const [low, high] = [value - slack, value + slack];
  return (
    (t[at] <= high || t[at + 3] <= high || t[at + 6] <= high) && (t[at] >= low || t[at + 3] >= low || t[at + 6] >= low)
  );
}

/** Whether the point lies within `slack` of the plane of the triangle at `at`, which must have an area. */
function nearPlane(t: Float64Array, at: number, x: number, y: number, z: number, slack: number): boolean {
  const [ux, uy, uz] = [t[at + 3] - t[at], t[at + 4] - t[at + 1], t[at + 5] - t[at + 2]];
  const [vx, vy, vz] = [t[at + 6] - t[at], t[at + 7] - t[at + 1], t[at + 8] - t[at + 2]];
  const [nx, ny, nz] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
  const height = nx * (x - t[at]) + ny * (y - t[at + 1]) + nz * (z - t[at + 2]);
  return Math.abs(height) < slack * Math.sqrt(nx * nx + ny * ny + nz * nz);
}

/** Whether a point of its plane lies within `slack` of the triangle at `at`. */
function withinEdges(t: Float64Array, at: number, point: Vector, slack: number): boolean {
  const corners = [0, 3, 6].map((k) => vectorOf((axis) => t[at + k + axis]));
  const sides = corners.map((corner, k) => plus(corners[(k + 1) % 3], corner, -1));
  const normal = cross(sides[0], sides[1]);
  return sides.every((side, k) => {
    const inwards = cross(normal, side);
    return dot(inwards, plus(point, corners[k], -1)) >= -slack * Math.hypot(...inwards);
  });
}

/** A grid of columns along z, each with the triangles that reach it, and divided into voxels. */
export class Interior {
  /** Nine coordinates for each. */
  private readonly triangles: Float64Array;
  private readonly min: Vector;
  private readonly max: Vector;
  /** What rounding can do to a coordinate. A point this near to the surface is on it, and so inside. */
  private readonly slack: number;
  private side: number;
  private cellsPerLength: Vector = [0, 0, 0];
  private readonly starts: Uint32Array;
  private readonly entries: Uint32Array;
  private readonly voxels: Uint8Array;

  constructor(
    surface: Surface,
    private readonly rule: FillRule,
  ) {
    const list = new NumberList();
    eachTriangle(surface, (a, b, c) => {
      for (const v of [a, b, c]) for (let axis = 0; axis < 3; axis++) list.push(surface.positions[3 * v + axis]);
    });
    this.triangles = list.toArray();
    const { min, max } = limitsOf(this.triangles);
    this.slack = 4 * Number.EPSILON * Math.max(...[...min, ...max].map(Math.abs));
    [this.min, this.max] = [plus(min, [1, 1, 1], -this.slack), plus(max, [1, 1, 1], this.slack)];
    this.side = Math.min(MOST_COLUMNS_PER_SIDE, Math.max(32, Math.ceil(Math.sqrt(list.length / 9))));
    while (this.countEntries() > MOST_ENTRIES && this.side > 1) this.side >>= 1;

    const starts = (this.starts = new Uint32Array(this.side ** 2 + 1));
    this.eachRun((_, first, last) => {
      for (let column = first; column <= last; column++) starts[column + 1]++;
    });
    for (let column = 1; column < starts.length; column++) starts[column] += starts[column - 1];
    this.entries = new Uint32Array(starts[starts.length - 1]);
    this.voxels = new Uint8Array(this.side ** 2 * LAYERS);
    this.fillColumns();
  }

  private countEntries(): number {
    const { min, max, side } = this;
    this.cellsPerLength = vectorOf((axis) => (axis < 2 ? side : LAYERS) / (max[axis] - min[axis] || 1));
    let count = 0;
    this.eachRun((_, first, last) => (count += last - first + 1));
    return count;
  }

  private fillColumns(): void {
    const { triangles: t, entries, voxels, slack } = this;
    const next = this.starts.slice();
    this.eachRun((at, first, last) => {
      const bottom = this.cellOf(Math.min(t[at + 2], t[at + 5], t[at + 8]) - 4 * slack, 2);
      const top = this.cellOf(Math.max(t[at + 2], t[at + 5], t[at + 8]) + 4 * slack, 2);
      for (let column = first; column <= last; column++) {
        entries[next[column]++] = at;
        for (let layer = bottom; layer <= top; layer++) voxels[column * LAYERS + layer] = NEAR_SURFACE;
      }
    });
  }

  private cellOf(value: number, axis: number): number {
    const cell = Math.floor((value - this.min[axis]) * this.cellsPerLength[axis]);
    return Math.max(0, Math.min(cell, (axis < 2 ? this.side : LAYERS) - 1)) | 0;
  }

  /** For each triangle and each row of columns, the first and last column that it may reach. */
  private eachRun(visit: (at: number, first: number, last: number) => void): void {
    const { triangles: t, side } = this;
    const margin = 4 * this.slack;
    for (let at = 0; at < t.length; at += 9) {
      const lastRow = this.cellOf(Math.max(t[at + 1], t[at + 4], t[at + 7]) + margin, 1);
      for (let row = this.cellOf(Math.min(t[at + 1], t[at + 4], t[at + 7]) - margin, 1); row <= lastRow; row++) {
        const bottom = this.min[1] + row / this.cellsPerLength[1] - 2 * margin;
        const top = this.min[1] + (row + 1) / this.cellsPerLength[1] + 2 * margin;
        let [left, right] = [Infinity, -Infinity];
        for (let k = 0; k < 3; k++) {
          const [a, b] = [at + 3 * k, at + 3 * ((k + 1) % 3)];
          const [low, high] = t[a + 1] < t[b + 1] ? [a, b] : [b, a];
          if (t[high + 1] < bottom || t[low + 1] > top) continue;
          const from = t[low + 1] < bottom ? cut(t, low, high, bottom, 0) : t[low];
          const to = t[high + 1] > top ? cut(t, low, high, top, 0) : t[high];
          [left, right] = [Math.min(left, from, to), Math.max(right, from, to)];
        }
        if (left > right) continue;
        visit(at, row * side + this.cellOf(left - margin, 0), row * side + this.cellOf(right + margin, 0));
      }
    }
  }

  contains(x: number, y: number, z: number): boolean {
    const { min, max, voxels } = this;
    if (!(x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1] && z >= min[2] && z <= max[2])) return false;
    const column = this.cellOf(y, 1) * this.side + this.cellOf(x, 0);
    const voxel = column * LAYERS + this.cellOf(z, 2);
    if (voxels[voxel] === NEAR_SURFACE) return this.cast(column, x, y, z);
    if (voxels[voxel] === UNKNOWN) voxels[voxel] = this.cast(column, x, y, z) ? INSIDE : OUTSIDE;
    return voxels[voxel] === INSIDE;
  }

  private cast(column: number, x: number, y: number, z: number): boolean {
    const { triangles: t, entries, slack } = this;
    let winding = 0;
    for (let i = this.starts[column], end = this.starts[column + 1]; i < end; i++) {
      const at = entries[i];
      winding += crossing(t, at, x, y, z);
      const inBounds = spans(t, at + 2, z, slack) && spans(t, at, x, slack) && spans(t, at + 1, y, slack);
      if (inBounds && nearPlane(t, at, x, y, z, slack) && withinEdges(t, at, [x, y, z], slack)) return true;
    }
    return this.rule === 'nonzero' ? winding !== 0 : winding % 2 !== 0;
  }
}
