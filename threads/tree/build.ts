import { receive, type Posted } from '../shared.js';
import { treeHandler } from './job.js';
import { placed, type Coordinates, type Tree } from './tree.js';

/** Copies points into the slots, in their given order. */
export const loadPoints = treeHandler<Posted<Coordinates>>(({ space, points, indices }, posted) => {
  const position = receive(posted);
  return (start, end) => {
    for (let i = start; i < end; i++) {
      indices[i] = i;
      for (let axis = 0; axis < 3; axis++) points[3 * i + axis] = placed(space, axis, position[3 * i + axis]);
    }
  };
});

/** One component of a column in the caller's order, and what receives it by slot. */
export interface Reordering {
  readonly from: Posted;
  readonly components: number;
  readonly component: number;
  readonly to: Posted<Float64Array>;
}

export const reorder = treeHandler<readonly Reordering[]>(({ indices }, columns) => (start, end) => {
  for (const { components, component, ...arrays } of columns) {
    const [from, to] = [receive(arrays.from), receive(arrays.to)];
    for (let slot = start; slot < end; slot++) to[slot] = from[indices[slot] * components + component];
  }
});

/** Divides nodes of one level between their children; with `toLeaves`, those in turn and so on. */
export const divideNodes = treeHandler<{ toLeaves: boolean }>((tree, { toLeaves }) => (start, end) => {
  for (let node = start; node < end; node++) divide(tree, node, toLeaves);
});

function divide(tree: Tree, node: number, toLeaves: boolean): void {
  const { spans, bounds } = tree;
  const start = spans[2 * node] | 0;
  const end = spans[2 * node + 1] | 0;
  measure(tree, node, start, end);
  const side = (axis: number): number => bounds[6 * node + 3 + axis] - bounds[6 * node + axis];
  let widest = side(1) > side(0) ? 1 : 0;
  if (side(2) > side(widest)) widest = 2;
  const isPile = side(widest) === 0;
  tree.piles[node] = Number(isPile);
  // With a pile in order of index, the winners of its ties lie together.
  if (isPile && !tree.piles[node >> 1]) tree.indices.subarray(start, end).sort();
  if (node >= tree.firstLeaf) return;

  const middle = (start + end) >> 1;
  if (!isPile) selectSlot(tree, widest, start, end - 1, middle);
  spans[4 * node] = start;
  spans[4 * node + 1] = spans[4 * node + 2] = middle;
  spans[4 * node + 3] = end;
  if (!toLeaves) return;
  divide(tree, 2 * node, true);
  divide(tree, 2 * node + 1, true);
}

function measure({ points, indices, bounds, lowest }: Tree, node: number, start: number, end: number): void {
  let minX = Infinity;
  let minY = Infinity;
  let minZ = Infinity;
  let maxX = -Infinity;
  let maxY = -Infinity;
  let maxZ = -Infinity;
  let least = 0x7fffffff;
  for (let slot = start; slot < end; slot++) {
    const x = points[3 * slot];
    const y = points[3 * slot + 1];
    const z = points[3 * slot + 2];
    if (x < minX) minX = x;
    if (x > maxX) maxX = x;
    if (y < minY) minY = y;
    if (y > maxY) maxY = y;
    if (z < minZ) minZ = z;
    if (z > maxZ) maxZ = z;
    if (indices[slot] < least) least = indices[slot];
  }
  bounds[6 * node] = minX;
  bounds[6 * node + 1] = minY;
  bounds[6 * node + 2] = minZ;
  bounds[6 * node + 3] = maxX;
  bounds[6 * node + 4] = maxY;
  bounds[6 * node + 5] = maxZ;
  lowest[node] = least;
}

/**
 * Hoare's selection: reorders the slots `first` to `last` so that none before `target` lies beyond it along `axis`,
 * and none after it short of it. Both scans stop at equal coordinates, which keeps lattices and piles linear. The pivot
 * is the median of three scattered slots, against sorted input; they depend on the range alone, not on the thread.
 */
function selectSlot({ points, indices }: Tree, axis: number, first: number, last: number, target: number): void {
  while (first < last) {
    const hash = Math.imul(first ^ Math.imul(last, 0x85ebca6b), 0x9e3779b1);
    const third = (last - first + 1) / 3;
    const a = points[3 * (first + ((third * ((hash >>> 22) / 1024)) | 0)) + axis];
    const b = points[3 * (first + ((third * (1 + ((hash >>> 12) & 1023) / 1024)) | 0)) + axis];
    const c = points[3 * (first + ((third * (2 + ((hash >>> 2) & 1023) / 1024)) | 0)) + axis];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    let i = first;
    let j = last;
    while (i <= j) {
      while (points[3 * i + axis] < pivot) i++;
      while (points[3 * j + axis] > pivot) j--;
      if (i <= j) swapSlots(points, indices, i++, j--);
    }
    if (target <= j) last = j;
    else if (target >= i) first = i;
    else return;
  }
}

function swapSlots(points: Float64Array, indices: Uint32Array, i: number, j: number): void {
  const x = points[3 * i];
  const y = points[3 * i + 1];
  const z = points[3 * i + 2];
  const index = indices[i];
  points[3 * i] = points[3 * j];
  points[3 * i + 1] = points[3 * j + 1];
  points[3 * i + 2] = points[3 * j + 2];
  indices[i] = indices[j];
  points[3 * j] = x;
  points[3 * j + 1] = y;
  points[3 * j + 2] = z;
  indices[j] = index;
}
