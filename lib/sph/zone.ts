// A box with its periodic copies, and how far other things are from it.
import { placed, type Coordinates, type Space } from '../../threads/tree/tree.js';
import { nearestImage, type Box } from '../geometry/vector.js';

/** Far more than the rounding of a wrapped coordinate, in periods, or of a distance, in itself. */
export const SLACK = 1e-9;

/** The deposit culls particles in float32, so one that just misses its frame may still be drawn. */
const FRAME_SLACK = 1e-5;

/** Gaps are the largest along any one axis. They are negative inside, where they give the depth. */
export class Zone {
  /** Those along which some places lie outside. */
  private readonly axes: number[];

  constructor(
    private readonly space: Space,
    readonly min: readonly number[],
    readonly max: readonly number[],
  ) {
    const axes = space.dimensions === 2 ? [0, 1] : [0, 1, 2];
    const isOpen = (axis: number): boolean => min[axis] === -Infinity && max[axis] === Infinity;
    const isFull = (axis: number): boolean => max[axis] - min[axis] >= space.periods[axis];
    this.axes = axes.filter((axis) => !(space.periods[axis] < Infinity ? isFull(axis) : isOpen(axis)));
  }

  /** A little more than the box. */
  static around(space: Space, { min, size }: Box): Zone {
    const margins = size.map((side) => FRAME_SLACK * side);
    const low = min.map((edge, axis) => edge - margins[axis]);
    const high = min.map((edge, axis) => (size[axis] < Infinity ? edge + size[axis] + margins[axis] : Infinity));
    return new Zone(space, low, high);
  }

  get isEverywhere(): boolean {
    return this.axes.length === 0;
  }

  /** Never more than the true gap of point `index`; inside, the depth may be too great by `SLACK` periods. */
  gapOf(points: Coordinates, index: number): number {
    let gap = -Infinity;
    for (const axis of this.axes) {
      const coordinate = points[3 * index + axis];
      gap = Math.max(gap, this.gapAlong(axis, coordinate, coordinate));
    }
    return gap;
  }

  /** No point within the bounds (the least x, y, z, then the greatest) has a smaller gap. */
  gapOfBounds(bounds: ArrayLike<number>): number {
    let gap = -Infinity;
    for (const axis of this.axes) gap = Math.max(gap, this.gapAlong(axis, bounds[axis], bounds[axis + 3]));
    return gap;
  }

  /** Whether all that lies within `radius` of point `index` is inside. */
  surrounds(points: Coordinates, index: number, radius: number): boolean {
    for (const axis of this.axes) {
      const coordinate = points[3 * index + axis];
      const period = this.space.periods[axis];
      const depth = -this.gapAlong(axis, coordinate, coordinate) - (period < Infinity ? 2 * SLACK * period : 0);
      if (!(radius * (1 + SLACK) <= depth)) return false;
    }
    return true;
  }

  /** Whether a support, times `scale`, reaches the zone from that gap. */
  static reaches(gap: number, support: number, scale: number): boolean {
    return gap <= 0 || gap <= scale * support * (1 + FRAME_SLACK);
  }

  private gapAlong(axis: number, from: number, to: number): number {
    const min = this.min[axis];
    const max = this.max[axis];
    const period = this.space.periods[axis];
    if (period === Infinity) return Math.max(min - to, from - max);
    const offset = nearestImage(placed(this.space, axis, (from + to) / 2) - (min + max) / 2, period);
    // The middle of an interval far from the box is rounded.
    const rounding = from < to ? SLACK * Math.abs(from) : 0;
    return Math.abs(offset) - (max - min + (to - from)) / 2 - SLACK * period - rounding;
  }
}
