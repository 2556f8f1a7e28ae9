import { receive, type Posted } from '../shared.js';
import { treeHandler } from '../tree/job.js';
import { separation } from '../tree/metric.js';
import { NearestSearch } from '../tree/nearest.js';
import { Probe } from '../tree/probe.js';
import type { Coordinates } from '../tree/tree.js';

export interface ClosestInput {
  readonly points: Posted<Coordinates>;
  /** Whether the points stand for lines along z. */
  readonly lines: boolean;
  /** Receives the index of the particle that is closest to each point. */
  readonly closest: Posted<Uint32Array>;
}

/** A line along z, through all of the tree. */
class LineProbe extends Probe {
  override moveToPoint(position: Coordinates, index: number): void {
    super.moveToPoint(position, index);
    [this.box[2], this.box[5]] = [this.tree.bounds[8], this.tree.bounds[11]];
  }

  override distanceSquared(slot: number): number {
    const { box, periods, tree } = this;
    const x = separation(tree.points[3 * slot] - box[0], periods[0]);
    const y = separation(tree.points[3 * slot + 1] - box[1], periods[1]);
    return x * x + y * y;
  }
}

export const findClosest = treeHandler<ClosestInput>((tree, input) => {
  const [points, closest] = [receive(input.points), receive(input.closest)];
  const probe = input.lines ? new LineProbe(tree) : new Probe(tree);
  const search = new NearestSearch(probe, 1);
  return (start, end) => {
    for (let i = start; i < end; i++) {
      probe.moveToPoint(points, i);
      search.run();
      closest[i] = search.indices[0];
    }
  };
});
