// The particles that lie within given distances of some places.
import { post, sharedArray } from '../../threads/shared.js';
import { ballMet, type MarkInput, type ShrinkInput } from '../../threads/tree/balls.js';
import { Probe } from '../../threads/tree/probe.js';
import { combineByNode, type Space, type Tree } from '../../threads/tree/tree.js';
import { threadingFor, type WorkOptions } from '../core/work.js';
import type { Choice } from './batch.js';
import { buildTree, runOnTree } from './tree.js';
import { SLACK } from './zone.js';

const SECONDS_PER_BALL = 1e-6;
const SECONDS_PER_POINT = 1e-7;
const PER_TASK = 2048;

/** Cuts each radius to the distance of the k-th nearest point of the tree, where that is less. */
export function shrinkBalls(
  tree: Tree,
  k: number,
  { centres, radii }: { centres: Float64Array; radii: Float64Array },
  options: WorkOptions,
): Promise<void> {
  const input: ShrinkInput = { k, centres: post(centres), radii: post(radii) };
  const work = { file: 'balls', handler: 'shrinkBalls', input, start: 0, end: radii.length, perTask: PER_TASK };
  return runOnTree(tree, work, threadingFor(options, radii.length * SECONDS_PER_BALL));
}

export async function inBalls(
  space: Space,
  { centres, radii }: { centres: Float64Array; radii: Float64Array },
  options: WorkOptions,
): Promise<Choice> {
  const tree = await buildTree(centres, space, 'the particles', options);
  const ofSlot = sharedArray(Float64Array, radii.length);
  tree.indices.forEach((index, slot) => (ofSlot[slot] = radii[index]));
  const ofNode = combineByNode(tree, ofSlot, Math.max);
  const probe = new Probe(tree);
  return {
    mayHold(bounds) {
      const middle = bounds.slice(0, 3).map((min, axis) => (min + bounds[axis + 3]) / 2);
      probe.moveToPoint(middle, 0);
      for (let axis = 0; axis < space.dimensions; axis++) {
        const half = bounds[axis + 3] - middle[axis];
        const widened = half + SLACK * (half + Math.abs(middle[axis]) + Math.abs(probe.box[axis]));
        probe.box[axis] -= widened;
        probe.box[axis + 3] += widened;
      }
      return ballMet(probe, ofSlot, ofNode, false) >= 0;
    },
    mark(position, marks) {
      const input: MarkInput = {
        ofSlot: post(ofSlot),
        ofNode: post(ofNode),
        points: post(position),
        marks: post(marks),
      };
      const work = { file: 'balls', handler: 'markInBalls', input, start: 0, end: marks.length, perTask: PER_TASK };
      const sharedBytes = position.buffer instanceof SharedArrayBuffer ? 0 : position.byteLength;
      return runOnTree(tree, { ...work, sharedBytes }, threadingFor(options, marks.length * SECONDS_PER_POINT));
    },
  };
}
