import { openGap, periodicGap, separation, squaredBound } from './metric.js';
import { nextNode, placed, type Coordinates, type Tree } from './tree.js';

/** A point or a box from which one thread measures its way through a tree. Every search is built on one. */
export class Probe {
  /** Laid out as the bounds of a node. A point has both corners equal. */
  readonly box = new Float64Array(6);
  readonly periods: Float64Array;
  /** What `findNodes` found, in the order of their slots. */
  readonly nodes: Int32Array;
  /** False only where no periodic image can be within reach, so that plain differences will do. */
  wraps = false;

  constructor(readonly tree: Tree) {
    this.periods = Float64Array.from(tree.space.periods);
    this.nodes = new Int32Array(tree.firstLeaf);
  }

  /** Moves to one of a caller's points. */
  moveToPoint(position: Coordinates, index: number): void {
    for (let axis = 0; axis < 3; axis++) {
      this.box[axis] = this.box[axis + 3] = placed(this.tree.space, axis, position[3 * index + axis]);
    }
  }

  moveToSlot(slot: number): void {
    for (let axis = 0; axis < 3; axis++) this.box[axis] = this.box[axis + 3] = this.tree.points[3 * slot + axis];
  }

  /** Grows the box to hold a point: one of a caller's, or a slot of the tree's own `points`. */
  includePoint(position: Coordinates, index: number): void {
    const { box } = this;
    for (let axis = 0; axis < 3; axis++) {
      const coordinate = placed(this.tree.space, axis, position[3 * index + axis]);
      if (coordinate < box[axis]) box[axis] = coordinate;
      if (coordinate > box[axis + 3]) box[axis + 3] = coordinate;
    }
  }

  /** Until the next move, squares above `reachSquared` may come out too large. */
  limitReach(reachSquared: number): void {
    const { box, periods } = this;
    const { bounds } = this.tree;
    this.wraps = false;
    for (let axis = 0; axis < 3; axis++) {
      const clearance = periods[axis] - Math.max(bounds[9 + axis] - box[axis], box[axis + 3] - bounds[6 + axis]);
      if (clearance < Infinity && (clearance <= 0 || clearance * clearance <= reachSquared)) this.wraps = true;
    }
  }

  /** From a probe that is a point to a slot. */
  distanceSquared(slot: number): number {
    const { box, periods } = this;
    const { points } = this.tree;
    let x = points[3 * slot] - box[0];
    let y = points[3 * slot + 1] - box[1];
    let z = points[3 * slot + 2] - box[2];
    if (this.wraps) {
      x = separation(x, periods[0]);
      y = separation(y, periods[1]);
      z = separation(z, periods[2]);
    }
    return x * x + y * y + z * z;
  }

  /** No point of the node is nearer than this. For a pile and a probe that is a point, it is their distance. */
  gapSquared(node: number): number {
    const { box } = this;
    const { bounds } = this.tree;
    if (this.wraps) return this.periodicGapSquared(bounds, 6 * node, 6 * node + 3);
    const x = openGap(box[0], box[3], bounds[6 * node], bounds[6 * node + 3]);
    const y = openGap(box[1], box[4], bounds[6 * node + 1], bounds[6 * node + 4]);
    const z = openGap(box[2], box[5], bounds[6 * node + 2], bounds[6 * node + 5]);
    return x * x + y * y + z * z;
  }

  /** From a probe that is a box to a slot. */
  gapSquaredToSlot(slot: number): number {
    return this.periodicGapSquared(this.tree.points, 3 * slot, 3 * slot);
  }

  /** To the box whose least and greatest corners start at those places of `corners`. */
  private periodicGapSquared(corners: Float64Array, least: number, greatest: number): number {
    const { box, periods } = this;
    let sum = 0;
    for (let axis = 0; axis < 3; axis++) {
      const gap = periodicGap(box[axis], box[axis + 3], corners[least + axis], corners[greatest + axis], periods[axis]);
      sum += gap * gap;
    }
    return sum;
  }

  /**
   * Lists in `nodes` the leaves and whole piles that may hold a point within `reach`, and returns how many; or −1 as
   * soon as they are more than `most`.
   */
  findNodes(reach: number, most = this.nodes.length): number {
    const reachSquared = squaredBound(reach);
    this.limitReach(reachSquared);
    const { nodes } = this;
    const { firstLeaf, piles } = this.tree;
    let count = 0;
    let node = 1;
    do {
      if (this.gapSquared(node) <= reachSquared) {
        if (node < firstLeaf && piles[node] === 0) {
          node *= 2;
          continue;
        }
        if (count === most) return -1;
        nodes[count++] = node;
      }
      node = nextNode(node);
    } while (node > 1);
    return count;
  }
}
