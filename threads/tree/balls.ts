// Balls about the points of a tree: how large they need be, and what they hold.
import { receive, type Posted } from '../shared.js';
import { treeHandler } from './job.js';
import { squaredBound } from './metric.js';
import { NearestSearch } from './nearest.js';
import { Probe } from './probe.js';
import { nextNode, type Coordinates } from './tree.js';

export interface ShrinkInput {
  readonly k: number;
  readonly centres: Posted<Coordinates>;
  /** Each is cut to the distance of the tree's k-th nearest point, if that is less. */
  readonly radii: Posted<Float64Array>;
}

/** Works on a run of balls. */
export const shrinkBalls = treeHandler<ShrinkInput>((tree, input) => {
  const centres = receive(input.centres);
  const radii = receive(input.radii);
  const probe = new Probe(tree);
  const search = new NearestSearch(probe, input.k);
  return (start, end) => {
    for (let i = start; i < end; i++) {
      probe.moveToPoint(centres, i);
      radii[i] = search.run(radii[i]);
    }
  };
});

/** The radius of a ball that the probe meets, or −1 if it meets none. `ofNode` holds the greatest radius in each node. */
export function ballMet(probe: Probe, ofSlot: Float64Array, ofNode: Float64Array, isPoint: boolean): number {
  const { firstLeaf, spans } = probe.tree;
  probe.limitReach(squaredBound(ofNode[1]));
  let node = 1;
  do {
    if (probe.gapSquared(node) <= squaredBound(ofNode[node])) {
      if (node < firstLeaf) {
        node *= 2;
        continue;
      }
      for (let slot = spans[2 * node]; slot < spans[2 * node + 1]; slot++) {
        const squared = isPoint ? probe.distanceSquared(slot) : probe.gapSquaredToSlot(slot);
        if (squared <= squaredBound(ofSlot[slot])) return ofSlot[slot];
      }
    }
    node = nextNode(node);
  } while (node > 1);
  return -1;
}

export interface MarkInput {
  /** The radii of the balls about the tree's points. */
  readonly ofSlot: Posted<Float64Array>;
  readonly ofNode: Posted<Float64Array>;
  readonly points: Posted<Coordinates>;
  /** Receives 1 for each of `points` that lies in a ball or on it, and for some that lie near one. Else 0. */
  readonly marks: Posted<Uint8Array>;
}

/** Most files keep neighbours together, so this many points are first tested as one box. */
const GROUP = 32;

/** A box that meets a ball is marked whole if no side is longer than this many radii. */
const COMPACT = 4;

/** Works on a run of `points`. */
export const markInBalls = treeHandler<MarkInput>((tree, input) => {
  const ofSlot = receive(input.ofSlot);
  const ofNode = receive(input.ofNode);
  const points = receive(input.points);
  const marks = receive(input.marks);
  const probe = new Probe(tree);
  const { box } = probe;
  return (start, end) => {
    for (let first = start; first < end; first += GROUP) {
      const last = Math.min(end, first + GROUP);
      probe.moveToPoint(points, first);
      for (let i = first + 1; i < last; i++) probe.includePoint(points, i);
      const radius = ballMet(probe, ofSlot, ofNode, false);
      if (radius < 0 || Math.max(box[3] - box[0], box[4] - box[1], box[5] - box[2]) <= COMPACT * radius) {
        marks.fill(Number(radius >= 0), first, last);
        continue;
      }
      for (let i = first; i < last; i++) {
        probe.moveToPoint(points, i);
        marks[i] = Number(ballMet(probe, ofSlot, ofNode, true) >= 0);
      }
    }
  };
});
