import { post, receive, sharedArray, type Posted } from '../shared.js';

/** Leaves hold between half this many points and this many. */
const LEAF_SIZE = 24;

/** Three coordinates of each must be addressable with a 31-bit number. */
export const MAX_POINTS = 2 ** 29;

export type Coordinates = Float32Array | Float64Array;

/** The space in which distances are measured. */
export interface Space {
  /** In 2D, z is ignored. */
  readonly dimensions: 2 | 3;
  /** Infinity along an axis that does not repeat. */
  readonly periods: readonly number[];
  /** The middle of the periodic box. */
  readonly middle: readonly number[];
}

/**
 * A balanced k-d tree in shared memory. The root is node 1 and the children of n are 2n and 2n + 1. The points are
 * stored in "slots", so ordered that every node holds a run of them.
 */
export interface Tree {
  readonly space: Space;
  /** The leaves are the nodes from this to twice this. */
  readonly firstLeaf: number;
  /** By slot: x, y, z. */
  readonly points: Float64Array;
  /** By slot: the index of the point in the caller's array. */
  readonly indices: Uint32Array;
  /** By node: its first slot and the one after its last. */
  readonly spans: Uint32Array;
  /** By node: the least x, y, z of its points, then the greatest. */
  readonly bounds: Float64Array;
  /** By node: its lowest index, which lets a search skip points that would lose a tie. */
  readonly lowest: Uint32Array;
  /** By node: 1 for a pile, whose points all coincide. */
  readonly piles: Uint8Array;
}

export type PostedTree = {
  readonly [Key in keyof Tree]: Tree[Key] extends Float64Array | Uint32Array | Uint8Array
    ? Posted<Tree[Key]>
    : Tree[Key];
};

/** A tree whose root spans `count` slots, with nothing in them yet. */
export function allocateTree(count: number, space: Space): Tree {
  let firstLeaf = 1;
  while (firstLeaf * LEAF_SIZE < count) firstLeaf *= 2;
  const nodes = 2 * firstLeaf;
  const spans = sharedArray(Uint32Array, 2 * nodes);
  spans[3] = count;
  return {
    space,
    firstLeaf,
    points: sharedArray(Float64Array, 3 * count),
    indices: sharedArray(Uint32Array, count),
    spans,
    bounds: sharedArray(Float64Array, 6 * nodes),
    lowest: sharedArray(Uint32Array, nodes),
    piles: sharedArray(Uint8Array, nodes),
  };
}

export function postTree({ space, firstLeaf, points, indices, spans, bounds, lowest, piles }: Tree): PostedTree {
  return {
    space,
    firstLeaf,
    points: post(points),
    indices: post(indices),
    spans: post(spans),
    bounds: post(bounds),
    lowest: post(lowest),
    piles: post(piles),
  };
}

export function receiveTree({ space, firstLeaf, points, indices, spans, bounds, lowest, piles }: PostedTree): Tree {
  return {
    space,
    firstLeaf,
    points: receive(points),
    indices: receive(indices),
    spans: receive(spans),
    bounds: receive(bounds),
    lowest: receive(lowest),
    piles: receive(piles),
  };
}

/**
 * A coordinate as the tree uses it. One within a fifth of a period of the box is kept to the bit, and any other is
 * moved into the box. So no two differ by as much as 1.5 periods, and one subtraction finds the nearest image.
 */
export function placed({ dimensions, periods, middle }: Space, axis: number, coordinate: number): number {
  if (axis >= dimensions) return 0;
  const period = periods[axis];
  if (Math.abs(coordinate - middle[axis]) <= 0.7 * period) return coordinate;
  const near = coordinate % period;
  return near - period * Math.round((near - middle[axis]) / period);
}

/** Where a walk goes on that is done with a node: up past every second child, then across. It ends at the root. */
export function nextNode(node: number): number {
  const after = node + 1;
  return after >> (31 - Math.clz32(after & -after));
}

/** For each node, the values of its slots combined, such as by `Math.max`. An empty node has 0. */
export function combineByNode(
  { firstLeaf, spans }: Tree,
  ofSlot: Float64Array,
  combine: (a: number, b: number) => number,
): Float64Array {
  const ofNode = sharedArray(Float64Array, 2 * firstLeaf);
  for (let leaf = firstLeaf; leaf < 2 * firstLeaf; leaf++) {
    let value = 0;
    for (let slot = spans[2 * leaf]; slot < spans[2 * leaf + 1]; slot++) value = combine(value, ofSlot[slot]);
    ofNode[leaf] = value;
  }
  for (let node = firstLeaf - 1; node > 0; node--) ofNode[node] = combine(ofNode[2 * node], ofNode[2 * node + 1]);
  return ofNode;
}

export function coincide(points: Float64Array, slot: number, other: number): boolean {
  return (
    points[3 * slot] === points[3 * other] &&
    points[3 * slot + 1] === points[3 * other + 1] &&
    points[3 * slot + 2] === points[3 * other + 2]
  );
}
