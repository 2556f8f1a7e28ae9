// Marching cubes, one layer of a lattice at a time. The surface is manifold, and faces away from what is inside.
import { UsageError } from '../../core/errors.js';
import type { Vector } from '../vector.js';
import { CUBE_FACES, outlinesOf, type Outline } from './cases.js';
import { NumberList } from './numbers.js';
import { MOST_FACES, type Surface } from './parts.js';

export interface Lattice {
  /** The nodes' coordinates along each axis: two or more, rising. */
  readonly axes: readonly (readonly number[])[];
  /** From 0 on at a node that is inside. NaN is outside. */
  excess(i: number, j: number, k: number): number;
  /** How far the surface lies along an edge, from 0 at its inner node to 1 at its outer one. */
  crossing(inner: number, outer: number, from: Vector, to: Vector): number;
  /** Leaves the surface open where it meets the lattice's border. */
  readonly open?: boolean;
}

/** As a share of an edge. Vertices keep this far from nodes, so that a value exactly at the level merges none of them. */
const CLEARANCE = 1e-3;

/** The lattice gets a rim of NaN on every side. The surface between it and a node lies at that node: a flat lid. */
class March {
  readonly positions = new NumberList();
  readonly faces = new NumberList();
  /** Of nodes along each axis, with the rim. */
  private readonly counts: readonly number[];
  /** Below and above the present cubes: the values, and for each node its vertices along x, y, z and at itself. */
  private readonly values: Float64Array[];
  private readonly vertices: Int32Array[];
  private readonly cube = [0, 0, 0];

  constructor(private readonly lattice: Lattice) {
    this.counts = lattice.axes.map(({ length }) => length + 2);
    const nodes = this.counts[0] * this.counts[1];
    this.values = [0, 1].map(() => new Float64Array(nodes).fill(NaN));
    this.vertices = [0, 1].map(() => new Int32Array(4 * nodes).fill(-1));
  }

  run(): void {
    const [nx, ny, nz] = this.counts;
    for (let k = 0; k < nz - 1; k++) {
      this.vertices.reverse()[1].fill(-1);
      const [below, above] = this.values.reverse();
      if (k === nz - 2) above.fill(NaN);
      for (let j = 1; j < ny - 1 && k < nz - 2; j++) {
        for (let i = 1; i < nx - 1; i++) above[j * nx + i] = this.lattice.excess(i - 1, j - 1, k);
      }
      for (let j = 0; j < ny - 1; j++) {
        for (let i = 0, at = j * nx + 1, left = 0; i < nx - 1; i++, at++) {
          const right =
            +(below[at] >= 0) |
            (+(below[at + nx] >= 0) << 2) |
            (+(above[at] >= 0) << 4) |
            (+(above[at + nx] >= 0) << 6);
          const inside = left | (right << 1);
          if (inside !== 0 && inside !== 255) this.visit(i, j, k, inside);
          left = right;
        }
      }
      if (this.faces.length > 3 * MOST_FACES) {
        throw new UsageError(`The surface has more than the limit of ${MOST_FACES} triangles. Use a coarser grid.`);
      }
    }
  }

  private nodeOf(corner: number): number {
    return (this.cube[1] + ((corner >> 1) & 1)) * this.counts[0] + this.cube[0] + (corner & 1);
  }

  private valueAt(corner: number): number {
    return this.values[corner >> 2][this.nodeOf(corner)];
  }

  /** Undefined along an axis in which the corner belongs to the rim. */
  private coordinate(corner: number, axis: number): number {
    return this.lattice.axes[axis][this.cube[axis] + ((corner >> axis) & 1) - 1];
  }

  private placeOf(corner: number): Vector {
    return [this.coordinate(corner, 0), this.coordinate(corner, 1), this.coordinate(corner, 2)];
  }

  private visit(i: number, j: number, k: number, inside: number): void {
    const { cube, counts } = this;
    [cube[0], cube[1], cube[2]] = [i, j, k];
    const rims = cube.reduce((sum, index, axis) => sum + Number(index === 0 || index === counts[axis] - 2), 0);
    if (rims > (this.lattice.open ? 0 : 1)) return;
    let bridged = 0;
    CUBE_FACES.forEach(([a, b, c, d], face) => {
      const ac = (1 << a) | (1 << c);
      const bd = (1 << b) | (1 << d);
      const own = inside & (ac | bd);
      if (own !== ac && own !== bd) return;
      // The saddle of the bilinear interpolant is inside if the inner corners' product is the larger.
      const lead = this.valueAt(a) * this.valueAt(c) - this.valueAt(b) * this.valueAt(d);
      if (own === ac ? lead >= 0 : lead <= 0) bridged |= 1 << face;
    });
    for (const outline of outlinesOf(inside, bridged)) this.fill(outline);
  }

  private vertexOn(edge: number): number {
    const inner = edge >> 3;
    const outer = edge & 7;
    const axis = (inner ^ outer) >> 1;
    const isLid = this.coordinate(outer, axis) === undefined;
    const owner = isLid ? inner : inner & outer;
    const known = this.vertices[owner >> 2];
    const slot = 4 * this.nodeOf(owner) + (isLid ? 3 : axis);
    if (known[slot] >= 0) return known[slot];
    const from = this.placeOf(inner);
    const to = this.placeOf(isLid ? inner : outer);
    const found = isLid ? 0 : this.lattice.crossing(this.valueAt(inner), this.valueAt(outer), from, to);
    const share = Math.max(CLEARANCE, Math.min(found, 1 - CLEARANCE));
    for (let k = 0; k < 3; k++) this.positions.push(from[k] + share * (to[k] - from[k]));
    return (known[slot] = this.positions.length / 3 - 1);
  }

  private fill({ edges, needsHub }: Outline): void {
    const { positions, faces } = this;
    const ring = edges.map((edge) => this.vertexOn(edge));
    const hub = needsHub ? positions.length / 3 : ring[0];
    for (let axis = 0; needsHub && axis < 3; axis++) {
      // Offsets from one vertex, so that the hub of a lid lies exactly in its plane.
      const first = positions.at(3 * ring[0] + axis);
      positions.push(first + ring.reduce((sum, v) => sum + (positions.at(3 * v + axis) - first), 0) / ring.length);
    }
    for (let k = needsHub ? 0 : 1; k < ring.length - (needsHub ? 0 : 1); k++) {
      faces.push(hub);
      faces.push(ring[k]);
      faces.push(ring[(k + 1) % ring.length]);
    }
  }
}

export function levelSurface(lattice: Lattice): Surface {
  const march = new March(lattice);
  march.run();
  return { positions: march.positions.toArray(), faces: new Uint32Array(march.faces.toArray()), corners: 3 };
}
