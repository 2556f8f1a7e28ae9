// Closed outlines in the plane, as lists of corners. The last corner is joined to the first.
import { UsageError } from '../../core/errors.js';
import { isList, pointCount, pointOf, formatValue, type Point } from '../coordinates.js';

export type Ring = readonly Point[];

export type Segment = readonly [from: Point, to: Point];

/** A list of points, or the coordinates of points in the plane one after another. */
export type PointList = ArrayLike<ArrayLike<number>> | ArrayLike<number>;

export function pointsOf(given: PointList, dimensions?: number): Point[] {
  if (!isList(given))
    throw new UsageError(`Expected a list of points, such as [[0, 0], [1, 0]]; got ${formatValue(given)}.`);
  const first = given[0];
  if (isList(first)) return Array.from(given as Point[], (p) => pointOf(p, 'Each point', dimensions ?? first.length));
  const numbers = given as ArrayLike<number>;
  const width = dimensions ?? 2;
  const pointAt = (i: number): number[] => Array.from({ length: width }, (_, axis) => numbers[width * i + axis]);
  return Array.from({ length: pointCount(numbers, width) }, (_, i) => pointOf(pointAt(i), 'Each point'));
}

export function isSamePoint(a: Point, b: Point): boolean {
  return a.every((x, axis) => x === b[axis]);
}

/** Without the corners that repeat the next, such as a last one that closes the outline. */
export function ringOf(given: PointList): Ring {
  if (isList(given) && isList(given[0]) && given[0].length === 3) {
    throw new UsageError(
      'Each point must be 2 finite numbers here. regions.polygonInSpace takes corners in three dimensions.',
    );
  }
  const ring = pointsOf(given, 2).filter((point, i, all) => !isSamePoint(point, all[(i + 1) % all.length]));
  if (ring.length >= 3) return Object.freeze(ring);
  throw new UsageError(`An outline needs at least 3 different corners; got ${ring.length}.`);
}

export function ringSegments(ring: Ring): Segment[] {
  return ring.map((point, i) => [point, ring[(i + 1) % ring.length]]);
}

export function segmentLength([from, to]: Segment): number {
  return Math.hypot(...from.map((x, axis) => to[axis] - x));
}

/** Twice the area of the triangle: positive if `point` lies to the left of the segment. */
export function orientation([from, to]: Segment, point: Point): number {
  return (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0]);
}

export function distanceTo([from, to]: Segment, point: ArrayLike<number>): number {
  const [dx, dy, x, y] = [to[0] - from[0], to[1] - from[1], point[0] - from[0], point[1] - from[1]];
  const share = Math.max(0, Math.min(1, (x * dx + y * dy) / (dx * dx + dy * dy)));
  return Math.hypot(x - share * dx, y - share * dy);
}

/**
 * The area within an outline, negative if it runs clockwise. A flat outline in three dimensions has no sense of
 * turning, and its area is positive.
 */
export function signedArea(outline: PointList): number {
  const ring = pointsOf(outline);
  const dimensions = ring[0]?.length ?? 2;
  // A fan about the first corner keeps its digits far from the origin.
  const inPlane = (points: Ring): number =>
    ringSegments(points).reduce((sum, edge) => sum + orientation(edge, points[0]), 0) / 2;
  if (dimensions === 2) return inPlane(ring);
  if (dimensions !== 3) throw new UsageError(`An outline has 2 or 3 dimensions; got ${dimensions}.`);
  return Math.hypot(...[0, 1, 2].map((axis) => inPlane(ring.map((point) => point.toSpliced(axis, 1)))));
}
