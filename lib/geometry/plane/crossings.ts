// Where segments in the plane cross or touch.
import type { Point } from '../coordinates.js';
import { ringSegments, isSamePoint, orientation, ringOf, segmentLength, signedArea } from './ring.js';
import type { PointList, Ring, Segment } from './ring.js';

/** Where two segments meet. */
export interface Crossing {
  readonly point: Point;
  /** The two segments, counted from 0, the earlier first. */
  readonly segments: readonly [number, number];
}

function spans([from, to]: Segment, point: Point): boolean {
  return point.every((x, axis) => Math.min(from[axis], to[axis]) <= x && x <= Math.max(from[axis], to[axis]));
}

/** The point at which they cross, or the ends of either that lie on the other. */
function commonPoints(a: Segment, b: Segment): Point[] {
  const sidesOfA = a.map((end) => orientation(b, end));
  const sidesOfB = b.map((end) => orientation(a, end));
  if ([sidesOfA, sidesOfB].every(([from, to]) => Math.sign(from) * Math.sign(to) < 0)) {
    const share = sidesOfA[0] / (sidesOfA[0] - sidesOfA[1]);
    // Along an axis along which a segment does not move, its own coordinate is exact.
    return [a[0].map((x, axis) => (b[0][axis] === b[1][axis] ? b[0][axis] : x + share * (a[1][axis] - x)))];
  }
  const ends = a.filter((end, i) => sidesOfA[i] === 0 && spans(b, end));
  const isNew = (end: Point): boolean => !ends.some((other) => isSamePoint(other, end));
  return [...ends, ...b.filter((end, i) => sidesOfB[i] === 0 && spans(a, end) && isNew(end))];
}

/** Every point that two segments share, by a sweep along x. */
export function* segmentIntersections(segments: readonly Segment[]): Generator<Crossing> {
  const [left, right, low, high] = [0, 1].flatMap((axis) =>
    [Math.min, Math.max].map((pick) => Float64Array.from(segments, ([from, to]) => pick(from[axis], to[axis]))),
  );
  const order = segments.map((_, i) => i).sort((i, j) => left[i] - left[j]);
  for (const [at, i] of order.entries()) {
    for (let next = at + 1; next < order.length && left[order[next]] <= right[i]; next++) {
      const j = order[next];
      if (low[j] > high[i] || low[i] > high[j]) continue;
      const pair = [Math.min(i, j), Math.max(i, j)] as const;
      for (const point of commonPoints(segments[pair[0]], segments[pair[1]])) yield { point, segments: pair };
    }
  }
}

/** As `segmentIntersections`, without the joints between a path's consecutive segments. */
export function* crossingsOf(path: readonly Segment[]): Generator<Crossing> {
  for (const meeting of segmentIntersections(path)) {
    const [i, j] = meeting.segments;
    const joins = (before: number, after: number): boolean =>
      (before + 1) % path.length === after &&
      [path[before][1], path[after][0]].every((end) => isSamePoint(end, meeting.point));
    if (!joins(i, j) && !joins(j, i)) yield meeting;
  }
}

/** In the order of the path, and each point once. */
export function distinctCrossings(path: readonly Segment[]): Crossing[] {
  const all = [...crossingsOf(path)].sort(({ segments: a }, { segments: b }) => a[0] - b[0] || a[1] - b[1]);
  const seen = new Set<string>();
  return all.filter(({ point }) => seen.size < seen.add(String(point)).size);
}

/** Where a closed outline crosses or touches itself. Segment i runs from corner i to the next. */
export function selfIntersections(outline: PointList): Crossing[] {
  return distinctCrossings(ringSegments(ringOf(outline)));
}

/** The corners, with every crossing put in on both of its edges. */
function withCrossings(ring: Ring): Point[] {
  const edges = ringSegments(ring);
  const stops = ring.map((corner) => [corner]);
  // Where three edges meet, rounding would give three points.
  const tolerance = 1e-13 * ring.reduce((most, [x, y]) => Math.max(most, Math.abs(x), Math.abs(y)), 0);
  for (const { point, segments } of crossingsOf(edges)) {
    const known = segments.flatMap((i) => [edges[i][1], ...stops[i]]);
    const stop = known.find((other) => segmentLength([other, point]) <= tolerance) ?? point;
    for (const i of segments) stops[i].push(stop);
  }
  return stops.flatMap((points, i) => points.sort((a, b) => segmentLength([ring[i], a]) - segmentLength([ring[i], b])));
}

/**
 * Cuts a closed outline at all its self-intersections, into outlines that have none. Each keeps its sense of turning,
 * so their signed areas add up to that of the whole. Parts without area are left out.
 */
export function splitAtIntersections(outline: PointList): Point[][] {
  const corners = withCrossings(ringOf(outline));
  const loops = [] as Point[][];
  const path = [] as Point[];
  const places = new Map<string, number>();
  for (const point of [...corners, corners[0]]) {
    const earlier = places.get(String(point));
    if (earlier !== undefined) {
      const loop = path.splice(earlier);
      for (const passed of loop) places.delete(String(passed));
      if (signedArea(loop) !== 0) loops.push(loop);
    }
    places.set(String(point), path.push(point) - 1);
  }
  return loops;
}
