import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { Bounds } from '../bounds.js';
import { formatValue, type Point } from '../coordinates.js';
import { distinctCrossings, type Crossing } from './crossings.js';
import { isSamePoint, pointsOf, segmentLength, type PointList, type Segment } from './ring.js';
import { scriptOnly } from '../../units/option-kinds.js';

/** Which points a line string joins. */
export interface LineStringOptions {
  /** The points to visit, counted from 0. Default: all, in order. */
  indices?: ArrayLike<number>;
  /** From the start of one segment to that of the next: 1 (default) joins all points, and 2 takes them in pairs. */
  skip?: number;
}

const LINE_OPTIONS = scriptOnly({
  indices: option.fromScript<ArrayLike<number>>(
    'an array',
    (given) => Array.isArray(given) || ArrayBuffer.isView(given),
  ),
  skip: { ...option.whole('', 1), default: 1 },
}) satisfies TableOf<LineStringOptions>;

/** Straight segments through points of any dimension. */
export class LineString {
  readonly points: readonly Point[];
  readonly segments: readonly Segment[];
  readonly bounds: Bounds;

  /** @internal */
  constructor(points: PointList, options: LineStringOptions = {}) {
    const { indices, skip } = parseOptions(LINE_OPTIONS, options);
    const all = pointsOf(points);
    const pointAt = (index: number): Point => {
      if (Number.isInteger(index) && index >= 0 && index < all.length) return all[index];
      throw new UsageError(`An index must be a whole number from 0 to ${all.length - 1}; got ${formatValue(index)}.`);
    };
    const path = indices ? Array.from(indices, pointAt) : all;
    if (path.length < 2) throw new UsageError(`A line string needs at least 2 points; got ${path.length}.`);
    this.points = Object.freeze(path);
    this.segments = Object.freeze(path.slice(1).flatMap((to, i): Segment[] => (i % skip === 0 ? [[path[i], to]] : [])));
    this.bounds = Bounds.around(this.segments.flat(2), path[0].length);
    Object.freeze(this);
  }

  get length(): number {
    return this.segments.reduce((sum, segment) => sum + segmentLength(segment), 0);
  }

  get isClosed(): boolean {
    return this.segments.every(([, to], i, all) => isSamePoint(to, all[(i + 1) % all.length][0]));
  }

  /** The point at a distance along the segments. */
  at(distance: number): Point {
    let start = 0;
    for (const [from, to] of this.segments) {
      const length = segmentLength([from, to]);
      if (distance >= start && distance <= start + length) {
        return from.map((x, axis) => x + (length && (distance - start) / length) * (to[axis] - x));
      }
      start += length;
    }
    throw new UsageError(`The distance must be from 0 to the line's length, ${start}; got ${formatValue(distance)}.`);
  }

  /** Where a line in the plane crosses or touches itself. */
  selfIntersections(): Crossing[] {
    const { dimensions } = this.bounds;
    if (dimensions !== 2) throw new UsageError(`Only lines in 2 dimensions are searched; this has ${dimensions}.`);
    const kept = [...this.segments.keys()].filter((i) => segmentLength(this.segments[i]) > 0);
    const crossings = distinctCrossings(kept.map((i) => this.segments[i]));
    return crossings.map(({ point, segments: [i, j] }) => ({ point, segments: [kept[i], kept[j]] }));
  }
}

/** Straight segments through points of any dimension. */
export function lineString(points: PointList, options?: LineStringOptions): LineString {
  return new LineString(points, options);
}
