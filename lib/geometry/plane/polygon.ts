// Polygons with holes, and sets of them, as regions of the plane.
import earcut from 'earcut';
import { declarePortable, remadeBy } from '../../../threads/portable.js';
import { UsageError } from '../../core/errors.js';
import { Bounds } from '../bounds.js';
import { formatValue, type Point } from '../coordinates.js';
import type { Test } from '../regions/blocks.js';
import { Region, combine } from '../regions/region.js';
import { Bands } from './bands.js';
import { crossingsOf, segmentIntersections } from './crossings.js';
import { distanceTo, ringSegments, orientation, ringOf, segmentLength, signedArea } from './ring.js';
import type { PointList, Ring, Segment } from './ring.js';

/** Triangles that tile a polygon. */
export interface Triangulation {
  /** x, y, x, …: the outline's corners, and then those of each hole. */
  readonly points: Float64Array;
  /** Three corners for each triangle, anticlockwise. */
  readonly triangles: Uint32Array;
}

function bandsOf(rings: readonly Ring[]): Bands {
  const { min, max } = Bounds.around(rings.flat(2), 2);
  return new Bands(rings.flatMap(ringSegments), [min[1], max[1]]);
}

/** The first ring is the outline. Rings that cross would make the area and the triangles wrong. */
function checkRings(rings: readonly Ring[]): void {
  const nameOf = (ring: number): string => (ring === 0 ? 'the outline' : `hole ${ring}`);
  rings.forEach((ring, i) => {
    const [crossing] = crossingsOf(ringSegments(ring));
    if (!crossing) return;
    throw new UsageError(
      `In this polygon, ${nameOf(i)} crosses or touches itself at ${formatValue(crossing.point)}. ` +
        'Give the corners in order round the edge, or cut it up with regions.splitAtIntersections.',
    );
  });
  if (rings.length === 1) return;
  const remedy = 'Holes must lie apart and within the outline; subtract() takes any shapes.';
  const owners = rings.flatMap((ring, i) => ring.map(() => i));
  for (const { point, segments } of segmentIntersections(rings.flatMap(ringSegments))) {
    const [a, b] = segments.map((edge) => nameOf(owners[edge]));
    if (a !== b) throw new UsageError(`In this polygon, ${b} meets ${a} at ${formatValue(point)}. ${remedy}`);
  }
  rings.forEach((ring, i) => {
    const bands = bandsOf([ring]);
    const stray = rings.findIndex(([[x, y]], j) => j > 0 && j !== i && bands.encloses(x, y) !== Number(i === 0));
    if (stray < 0) return;
    throw new UsageError(`In this polygon, hole ${stray} lies ${i === 0 ? 'outside' : 'in'} ${nameOf(i)}. ${remedy}`);
  });
}

/** Its corners may run either way round. Its edges, those of the holes too, belong to it. */
export class Polygon extends Region {
  readonly bounds: Bounds;
  readonly outline: Ring;
  readonly holes: readonly Ring[];
  readonly #edges: readonly Segment[];
  readonly #bands: Bands;

  constructor(outline: PointList, holes: readonly PointList[] = []) {
    super();
    if (!Array.isArray(holes)) throw new UsageError(`The holes must be a list of outlines; got ${formatValue(holes)}.`);
    this.outline = ringOf(outline);
    this.holes = Object.freeze(holes.map(ringOf));
    checkRings(this.rings);
    this.bounds = Bounds.around(this.outline.flat(), 2);
    this.#edges = this.rings.flatMap(ringSegments);
    this.#bands = bandsOf(this.rings);
    remadeBy<Polygon, [Ring, readonly Ring[]]>(this, polygon, this.outline, this.holes);
    Object.freeze(this);
  }

  /** The outline, and then the holes. */
  get rings(): readonly Ring[] {
    return [this.outline, ...this.holes];
  }

  get area(): number {
    return this.rings.map((ring) => Math.abs(signedArea(ring))).reduce((area, hole) => area - hole);
  }

  override get volume(): number {
    return this.area;
  }

  /** With the edges of the holes. */
  get perimeter(): number {
    return this.#edges.reduce((sum, edge) => sum + segmentLength(edge), 0);
  }

  get centroid(): Point {
    const apex = this.outline[0];
    const moments = [0, 0];
    this.rings.forEach((ring, i) => {
      const sense = Math.sign(signedArea(ring)) * (i === 0 ? 1 : -1);
      for (const [from, to] of ringSegments(ring)) {
        const area = (sense * orientation([from, to], apex)) / 2;
        for (const axis of [0, 1]) moments[axis] += (area * (from[axis] - apex[axis] + (to[axis] - apex[axis]))) / 3;
      }
    });
    return moments.map((moment, axis) => apex[axis] + moment / this.area);
  }

  triangulate(): Triangulation {
    const corners = this.rings.flat();
    let start = 0;
    const holeStarts = this.rings.slice(0, -1).map((ring) => (start += ring.length));
    const points = Float64Array.from(corners.flat());
    const triangles = Uint32Array.from(earcut(points, holeStarts));
    for (let at = 0; at < triangles.length; at += 3) {
      const [a, b, c] = triangles.subarray(at, at + 3);
      if (orientation([corners[a], corners[b]], corners[c]) < 0) triangles.set([c, b], at + 1);
    }
    return { points, triangles };
  }

  override signedDistance(point: ArrayLike<number>): number {
    const distance = this.#edges.reduce((least, edge) => Math.min(least, distanceTo(edge, point)), Infinity);
    return this.#bands.encloses(point[0], point[1]) ? -distance : distance;
  }

  /** @internal */
  tester(): Test {
    const bands = this.#bands;
    return (points, inside) => {
      for (let i = 0; i < inside.length; i++) inside[i] = bands.encloses(points[2 * i], points[2 * i + 1]);
    };
  }
}

/** The length that any of the stretches covers. */
function covered(stretches: [from: number, to: number][]): number {
  let length = 0;
  let reached = -Infinity;
  for (const [from, to] of stretches.sort((a, b) => a[0] - b[0])) {
    length += Math.max(0, to - Math.max(from, reached));
    reached = Math.max(reached, to);
  }
  return length;
}

/** The union of polygons, which may touch or overlap. */
export class MultiPolygon extends Region {
  readonly bounds: Bounds;
  readonly polygons: readonly Polygon[];
  readonly #union: Region;

  constructor(polygons: readonly (Polygon | PointList)[]) {
    super();
    if (!Array.isArray(polygons) || polygons.length === 0) {
      throw new UsageError(`Expected a list of polygons; got ${formatValue(polygons)}.`);
    }
    this.polygons = Object.freeze(polygons.map((each) => (each instanceof Polygon ? each : new Polygon(each))));
    this.#union = combine('union', this.polygons);
    this.bounds = this.#union.bounds;
    Object.freeze(this);
  }

  /** Overlaps count once. Between the heights at which edges meet, the width is linear in y. */
  get area(): number {
    const edges = this.polygons.flatMap(({ rings }) => rings.flatMap(ringSegments));
    const heights = Float64Array.from(new Set(Array.from(segmentIntersections(edges), ({ point }) => point[1]))).sort();
    const parts = this.polygons.map(({ rings }) => bandsOf(rings));
    return heights.subarray(1).reduce((area, top, i) => {
      const width = covered(parts.flatMap((bands) => bands.stretches((heights[i] + top) / 2)));
      return area + width * (top - heights[i]);
    }, 0);
  }

  override get volume(): number {
    return this.area;
  }

  /** Of one polygon after another, so an overlap is covered twice. */
  triangulate(): Triangulation {
    const parts = this.polygons.map((each) => each.triangulate());
    let end = 0;
    const triangles = parts.flatMap(({ points, triangles: own }) => {
      const first = end;
      end += points.length / 2;
      return Array.from(own, (corner) => first + corner);
    });
    const points = Float64Array.from(parts.flatMap((part) => [...part.points]));
    return { points, triangles: Uint32Array.from(triangles) };
  }

  override signedDistance(point: ArrayLike<number>): number {
    return this.#union.signedDistance(point);
  }

  /** @internal */
  tester(): Test {
    return this.#union.tester();
  }
}

/** The part of the plane within an outline, less any holes. */
export function polygon(outline: PointList, holes?: readonly PointList[]): Polygon {
  return new Polygon(outline, holes);
}

/** The union of polygons, which may touch or overlap. */
export function multiPolygon(polygons: readonly (Polygon | PointList)[]): MultiPolygon {
  return new MultiPolygon(polygons);
}

declarePortable('lib/geometry/plane/polygon', { polygon });
