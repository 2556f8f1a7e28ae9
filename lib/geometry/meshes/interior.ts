// Whether points lie within a closed surface, by the triangles that a ray along +z meets.
//
// A ray that grazes an edge or a vertex is counted correctly. The surface is cut by the plane of the point's y, and each
// edge gives the same cut, to the bit, for both of its triangles. So the cuts join into closed outlines however they
// were rounded, and the ray is counted against those by comparisons alone.
import { Bounds } from '../bounds.js';
import { cross, dot, plus, vectorOf, ORIGIN, type Vector } from '../vector.js';
import { eachTriangle } from './measures.js';
import { NumberList } from './numbers.js';
import type { Surface } from './parts.js';

/** `nonzero` counts the faces' sides, so that parts may overlap; `evenodd` only counts faces. */
export type FillRule = 'nonzero' | 'evenodd';

const MOST_COLUMNS_PER_SIDE = 512;
const LAYERS = 64;
/** In the columns' lists together. Long triangles that would exceed it get fewer, wider columns. */
const MOST_ENTRIES = 2 ** 25;

/** A voxel that no triangle comes near has one winding number, which it holds once a point has needed it. */
const NEAR_SURFACE = -128;
const UNKNOWN = -127;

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
  const low = value - slack;
  const high = value + slack;
  return (
    (t[at] <= high || t[at + 3] <= high || t[at + 6] <= high) && (t[at] >= low || t[at + 3] >= low || t[at + 6] >= low)
  );
}

/** Whether the point lies within `slack` of the plane of the triangle at `at`, which must have an area. */
function nearPlane(t: Float64Array, at: number, x: number, y: number, z: number, slack: number): boolean {
  let height = 0;
  let squares = 0;
  for (let axis = 0; axis < 3; axis++) {
    const u = at + ((axis + 1) % 3);
    const v = at + ((axis + 2) % 3);
    const normal = (t[u + 3] - t[u]) * (t[v + 6] - t[v]) - (t[v + 3] - t[v]) * (t[u + 6] - t[u]);
    height += normal * ((axis === 0 ? x : axis === 1 ? y : z) - t[at + axis]);
    squares += normal * normal;
  }
  return Math.abs(height) < slack * Math.sqrt(squares);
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

function touches(t: Float64Array, at: number, x: number, y: number, z: number, slack: number): boolean {
  const inBounds = spans(t, at + 2, z, slack) && spans(t, at, x, slack) && spans(t, at + 1, y, slack);
  return inBounds && nearPlane(t, at, x, y, z, slack) && withinEdges(t, at, [x, y, z], slack);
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
  /** Each is LAYERS × the number of a triangle + the highest layer that it reaches. */
  private readonly entries: Uint32Array;
  private readonly voxels: Int8Array;

  constructor(
    surface: Surface,
    private readonly rule: FillRule,
  ) {
    const list = new NumberList();
    eachTriangle(surface, (a, b, c) => {
      for (const v of [a, b, c]) for (let axis = 0; axis < 3; axis++) list.push(surface.positions[3 * v + axis]);
    });
    this.triangles = list.toArray();
    const bounds = Bounds.around(this.triangles.length > 0 ? this.triangles : ORIGIN, 3);
    const [min, max] = [bounds.min, bounds.max] as Vector[];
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
    this.voxels = new Int8Array(this.side ** 2 * LAYERS).fill(UNKNOWN);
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
        entries[next[column]++] = (at / 9) * LAYERS + top;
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
        let left = Infinity;
        let right = -Infinity;
        for (let k = 0; k < 3; k++) {
          const a = at + 3 * k;
          const b = at + 3 * ((k + 1) % 3);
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
    const layer = this.cellOf(z, 2);
    let clear = layer;
    while (clear < LAYERS && voxels[column * LAYERS + clear] === NEAR_SURFACE) clear++;
    let winding = clear < LAYERS ? voxels[column * LAYERS + clear] : 0;
    if (winding === UNKNOWN) winding = this.computeWinding(column, clear, x, y);
    // Only the triangles between the point and the first clear voxel above it can change that.
    for (let i = this.starts[column]; clear > layer && i < this.starts[column + 1]; i++) {
      const top = this.entries[i] & (LAYERS - 1);
      if (top < layer || top >= clear) continue;
      const at = (9 * (this.entries[i] - top)) / LAYERS;
      if (touches(this.triangles, at, x, y, z, this.slack)) return true;
      winding += crossing(this.triangles, at, x, y, z);
    }
    return this.rule === 'nonzero' ? winding !== 0 : (winding & 1) === 1;
  }

  /** The winding number of a clear voxel, and so of those that it adjoins in its column. */
  private computeWinding(column: number, layer: number, x: number, y: number): number {
    let winding = 0;
    for (let i = this.starts[column]; i < this.starts[column + 1]; i++) {
      const top = this.entries[i] & (LAYERS - 1);
      if (top > layer) winding += crossing(this.triangles, (9 * (this.entries[i] - top)) / LAYERS, x, y, -Infinity);
    }
    if (Math.abs(winding) >= -UNKNOWN) return winding;
    const voxels = this.voxels;
    const first = column * LAYERS;
    for (let k = layer; k < LAYERS && voxels[first + k] === UNKNOWN; k++) voxels[first + k] = winding;
    for (let k = layer - 1; k >= 0 && voxels[first + k] === UNKNOWN; k--) voxels[first + k] = winding;
    return winding;
  }
}
