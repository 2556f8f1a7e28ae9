import { openGap, ramp } from '../tree/metric.js';
import { nextNode, type Tree } from '../tree/tree.js';

/** Numbers kept for each candidate: x, y, z, and the inverse of its support. */
export const STRIDE = 4;

/** So many candidates that are small beside the box cost its points more than walks of their own would. */
const MOST_SMALL = 768;
const SMALL_SHARE = 1 / 6;

const MOST_DIGIT_BITS = 11;

/** The supports of a tree's particles. */
export interface Reaches {
  readonly ofSlot: Float64Array;
  /** The greatest in each node. */
  readonly ofNode: Float64Array;
}

/**
 * The particles whose kernels may reach a box of points, each periodic image on its own, packed together for those
 * points to share. They come by image and then by index, so a point meets its neighbours in one order in any box, and
 * whatever else the tree holds.
 */
export class Gathering {
  /** The least x, y, z of the points, then the greatest. */
  readonly box = new Float64Array(6);
  count = 0;
  packed = new Float64Array(STRIDE * 1024);
  slots = new Int32Array(1024);
  private small = 0;
  // Room for `sortByIndex`.
  private keys = new Int32Array(0);
  private order = new Int32Array(0);
  private next = new Int32Array(0);
  private copy = new Float64Array(0);
  private readonly tally = new Int32Array(2 ** MOST_DIGIT_BITS + 1);

  /** Without `reaches`, the points have the supports. Distances count along the first `axes` axes. */
  constructor(
    private readonly tree: Tree,
    private readonly reaches: Reaches | undefined,
    private readonly axes: 2 | 3,
  ) {}

  /** `reach` is the greatest support of the points, or 0. False if the box is too wide for its points to share. */
  gather(reach: number): boolean {
    const { box, axes } = this;
    const { bounds, space, indices } = this.tree;
    this.count = this.small = 0;
    if (indices.length === 0) return true;
    const furthest = this.reaches?.ofNode[1] ?? reach;
    const periods = space.periods.map((period, axis) => (axis < axes && period < Infinity ? period : 0));
    const [first, last] = [
      [0, 0, 0],
      [0, 0, 0],
    ];
    for (let axis = 0; axis < axes; axis++) {
      if (periods[axis] === 0) continue;
      first[axis] = Math.ceil((box[axis] - furthest - bounds[9 + axis]) / periods[axis]);
      last[axis] = Math.floor((box[axis + 3] + furthest - bounds[6 + axis]) / periods[axis]);
    }
    for (let i = first[0]; i <= last[0]; i++) {
      for (let j = first[1]; j <= last[1]; j++) {
        for (let k = first[2]; k <= last[2]; k++) {
          const from = this.count;
          if (!this.walk(i * periods[0], j * periods[1], k * periods[2], reach)) return false;
          this.sortByIndex(from);
        }
      }
    }
    return true;
  }

  private walk(shiftX: number, shiftY: number, shiftZ: number, reach: number): boolean {
    const { box } = this;
    const { bounds, firstLeaf } = this.tree;
    const ofNode = this.reaches?.ofNode;
    const depth = this.axes - 2;
    let node = 1;
    do {
      const at = 6 * node;
      const x = openGap(box[0], box[3], bounds[at] + shiftX, bounds[at + 3] + shiftX);
      const y = openGap(box[1], box[4], bounds[at + 1] + shiftY, bounds[at + 4] + shiftY);
      const z = depth * openGap(box[2], box[5], bounds[at + 2] + shiftZ, bounds[at + 5] + shiftZ);
      const support = ofNode ? ofNode[node] : reach;
      if (x * x + y * y + z * z < support * support) {
        if (node < firstLeaf) {
          node *= 2;
          continue;
        }
        this.takeLeaf(node, shiftX, shiftY, shiftZ, reach);
        if (this.small > MOST_SMALL) return false;
      }
      node = nextNode(node);
    } while (node > 1);
    return true;
  }

  private takeLeaf(leaf: number, shiftX: number, shiftY: number, shiftZ: number, reach: number): void {
    const { points, spans } = this.tree;
    const start = spans[2 * leaf] | 0;
    const end = spans[2 * leaf + 1] | 0;
    if (this.count + end - start > this.slots.length) this.grow();
    const { box, packed, slots } = this;
    const ofSlot = this.reaches?.ofSlot;
    const depth = this.axes - 2;
    const smallBelow = SMALL_SHARE * Math.max(box[3] - box[0], box[4] - box[1], depth * (box[5] - box[2]));
    let { count, small } = this;
    for (let slot = start; slot < end; slot++) {
      const to = STRIDE * count;
      const x = (packed[to] = points[3 * slot] + shiftX);
      const y = (packed[to + 1] = points[3 * slot + 1] + shiftY);
      const z = (packed[to + 2] = depth * (points[3 * slot + 2] + shiftZ));
      const support = ofSlot ? ofSlot[slot] : reach;
      packed[to + 3] = ofSlot ? 1 / support : 1;
      slots[count] = slot;
      const gapX = ramp(box[0] - x) + ramp(x - box[3]);
      const gapY = ramp(box[1] - y) + ramp(y - box[4]);
      const gapZ = depth * (ramp(box[2] - z) + ramp(z - box[5]));
      const reached = Number(gapX * gapX + gapY * gapY + gapZ * gapZ < support * support);
      count = (count + reached) | 0;
      small = (small + (reached & Number(support < smallBelow))) | 0;
    }
    this.count = count;
    this.small = small;
  }

  /** Sorts the candidates from `from` on, by a radix sort whose digits have about as many values as there are candidates. */
  private sortByIndex(from: number): void {
    const { packed, slots, count } = this;
    const { indices } = this.tree;
    const size = count - from;
    if (size < 2) return;
    if (this.order.length < size) this.growScratch();
    const { keys, tally, copy } = this;
    let { order, next } = this;
    for (let i = 0; i < size; i++) keys[(order[i] = i)] = indices[slots[from + i]];
    const keyBits = 32 - Math.clz32(indices.length);
    const passes = Math.ceil(keyBits / Math.min(MOST_DIGIT_BITS, Math.max(4, 32 - Math.clz32(size))));
    const digitBits = Math.ceil(keyBits / passes);
    const mask = (1 << digitBits) - 1;
    for (let shift = 0; shift < keyBits; shift += digitBits) {
      tally.fill(0, 0, mask + 2);
      for (let i = 0; i < size; i++) tally[((keys[i] >> shift) & mask) + 1]++;
      for (let digit = 0; digit < mask; digit++) tally[digit + 1] += tally[digit];
      for (let i = 0; i < size; i++) next[tally[(keys[order[i]] >> shift) & mask]++] = order[i];
      [order, next] = [next, order];
    }
    copy.set(packed.subarray(STRIDE * from, STRIDE * count));
    keys.set(slots.subarray(from, count));
    for (let i = 0; i < size; i++) {
      slots[from + i] = keys[order[i]];
      for (let part = 0; part < STRIDE; part++) packed[STRIDE * (from + i) + part] = copy[STRIDE * order[i] + part];
    }
  }

  private growScratch(): void {
    const { length } = this.slots;
    this.keys = new Int32Array(length);
    this.order = new Int32Array(length);
    this.next = new Int32Array(length);
    this.copy = new Float64Array(STRIDE * length);
  }

  private grow(): void {
    const { packed, slots } = this;
    (this.packed = new Float64Array(2 * packed.length)).set(packed);
    (this.slots = new Int32Array(2 * slots.length)).set(slots);
  }
}
