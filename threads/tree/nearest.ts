import { squaredBound } from './metric.js';
import type { Probe } from './probe.js';
import { ranksBefore, sink, type Ranking } from './ranking.js';

/** The k points nearest to a probe, whatever their arrangement: a depth-first search, nearer child first. */
export class NearestSearch implements Ranking {
  /** A heap of what `run` found. Entries that it could not fill are at its limit. */
  readonly distances: Float64Array;
  readonly indices: Uint32Array;

  /** With `apartOnly`, points at the probe's own position do not count. */
  constructor(
    private readonly probe: Probe,
    private readonly k: number,
    private readonly apartOnly = false,
  ) {
    this.distances = new Float64Array(k);
    this.indices = new Uint32Array(k);
  }

  /** Returns the distance of the k-th, or `limit` if that is less. */
  run(limit = Infinity): number {
    this.distances.fill(limit);
    this.probe.limitReach(squaredBound(limit));
    this.visit(1);
    return this.distances[0];
  }

  private visit(node: number): void {
    const { probe, distances, indices } = this;
    const { firstLeaf, lowest, piles } = probe.tree;
    if (this.apartOnly && piles[node] === 1 && probe.gapSquared(node) === 0) return;
    if (node >= firstLeaf) return this.scan(node);
    const left = Math.sqrt(probe.gapSquared(2 * node));
    const right = Math.sqrt(probe.gapSquared(2 * node + 1));
    const leftFirst = ranksBefore(left, lowest[2 * node], right, lowest[2 * node + 1]);
    const first = leftFirst ? 2 * node : 2 * node + 1;
    if (ranksBefore(leftFirst ? left : right, lowest[first], distances[0], indices[0])) this.visit(first);
    if (ranksBefore(leftFirst ? right : left, lowest[first ^ 1], distances[0], indices[0])) this.visit(first ^ 1);
  }

  private scan(leaf: number): void {
    const { probe, distances, indices } = this;
    const { spans, indices: indexOfSlot } = probe.tree;
    const bound = squaredBound(distances[0]);
    for (let slot = spans[2 * leaf], end = spans[2 * leaf + 1]; slot < end; slot++) {
      const squared = probe.distanceSquared(slot);
      if (squared > bound || (this.apartOnly && squared === 0)) continue;
      const distance = Math.sqrt(squared);
      const index = indexOfSlot[slot];
      if (ranksBefore(distance, index, distances[0], indices[0])) sink(this, 0, this.k, 0, distance, index);
    }
  }
}
