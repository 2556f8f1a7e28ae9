// The tree of gravity. The balanced one would not do: it cuts at medians, so its nodes reach from a dense centre far into
// the outskirts, and every walk has to open them. This one halves each node's widest side.
import { sharedArray } from '../shared.js';
import { placed, type Coordinates, type Space } from './tree.js';

const LEAF_SIZE = 16;

/** `groupClusters` pauses after handling about so many particles. */
const PER_PAUSE = 2 ** 21;

/**
 * A node's numbers: x, y, z of its centre of mass; its squared radius about that; its mass; Σ m xx, yy, zz, xy, xz, yz;
 * the node that follows its last descendant; and its first and last particle. Its first child is the next node.
 */
export const NODE = { radiusSquared: 3, mass: 4, moments: 5, after: 11, first: 12, last: 13, size: 14 } as const;

export interface Clusters {
  /** x, y, z and the mass of each, so ordered that every node holds a run of them. */
  readonly particles: Float64Array;
  readonly nodes: Float64Array;
}

/** Writes the mass and its centre. Returns the widest axis and its middle, unless all particles coincide. */
function locate(
  node: Float64Array,
  particles: Float64Array,
  first: number,
  last: number,
): [number, number] | undefined {
  let widest: [number, number] | undefined;
  let width = 0;
  for (let axis = 0; axis < 3; axis++) {
    let min = Infinity;
    let max = -Infinity;
    let mass = 0;
    let moment = 0;
    for (let at = 4 * first; at <= 4 * last; at += 4) {
      const x = particles[at + axis];
      if (x < min) min = x;
      if (x > max) max = x;
      mass += particles[at + 3];
      moment += particles[at + 3] * x;
    }
    node[NODE.mass] = mass;
    node[axis] = mass > 0 && min < max ? moment / mass : min;
    // The middle of two neighbouring floats may round to the greater, and would then divide nothing.
    const middle = (min + max) / 2;
    if (max - min > width) [width, widest] = [max - min, [axis, middle < max ? middle : min]];
  }
  return widest;
}

function measure(node: Float64Array, particles: Float64Array, first: number, last: number): void {
  let most = 0, xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0; // prettier-ignore
  for (let at = 4 * first; at <= 4 * last; at += 4) {
    const x = particles[at] - node[0];
    const y = particles[at + 1] - node[1];
    const z = particles[at + 2] - node[2];
    const mass = particles[at + 3];
    most = Math.max(most, x * x + y * y + z * z);
    xx += mass * x * x;
    yy += mass * y * y;
    zz += mass * z * z;
    xy += mass * x * y;
    xz += mass * x * z;
    yz += mass * y * z;
  }
  node[NODE.radiusSquared] = most;
  node.set([xx, yy, zz, xy, xz, yz, 0, first, last], NODE.moments);
}

/** Moves the particles beyond `middle` to the end, and returns the first of them. */
function divide(particles: Float64Array, first: number, last: number, axis: number, middle: number): number {
  for (;;) {
    while (particles[4 * first + axis] <= middle) first++;
    while (particles[4 * last + axis] > middle) last--;
    if (first > last) return first;
    for (let i = 0; i < 4; i++) {
      const value = particles[4 * first + i];
      particles[4 * first + i] = particles[4 * last + i];
      particles[4 * last + i] = value;
    }
  }
}

/** For at least one particle. It yields now and then, so that its caller can be aborted. */
export function* groupClusters(
  position: Coordinates,
  mass: ArrayLike<number>,
  space: Space,
): Generator<void, Clusters> {
  const particles = sharedArray(Float64Array, 4 * mass.length);
  for (let i = 0; i < mass.length; i++) {
    for (let axis = 0; axis < 3; axis++) particles[4 * i + axis] = placed(space, axis, position[3 * i + axis]);
    particles[4 * i + 3] = mass[i];
  }
  let nodes = sharedArray(Float64Array, NODE.size * Math.ceil(mass.length / 4));
  let count = 0;
  let handled = 0;
  const waiting = [[0, mass.length - 1]];
  for (let run = waiting.pop(); run; run = waiting.pop()) {
    if (NODE.size * count === nodes.length) {
      const longer = sharedArray(Float64Array, 2 * nodes.length);
      longer.set(nodes);
      nodes = longer;
    }
    const [first, last] = run;
    const node = nodes.subarray(NODE.size * count++);
    const cut = locate(node, particles, first, last);
    measure(node, particles, first, last);
    if (cut && last - first >= LEAF_SIZE) {
      const second = divide(particles, first, last, ...cut);
      waiting.push([second, last], [first, second - 1]);
    } else node[NODE.after] = count;
    if ((handled += last - first) < PER_PAUSE) continue;
    handled = 0;
    yield;
  }
  // A node ends where its second child does, which starts where the first ends.
  const after = (node: number): number => nodes[NODE.size * node + NODE.after];
  for (let node = count - 1; node >= 0; node--) nodes[NODE.size * node + NODE.after] ||= after(after(node + 1));
  return { particles, nodes: nodes.subarray(0, NODE.size * count) };
}
