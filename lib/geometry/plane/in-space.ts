// Flat polygons that lie anywhere in three dimensions.
import { UsageError } from '../../core/errors.js';
import { Bounds } from '../bounds.js';
import { checkedPositive, formatValue, shifted, type Point } from '../coordinates.js';
import { Prism, TransformedRegion, type Region } from '../regions/region.js';
import { transposed, turned, type Matrix } from '../rotation.js';
import { cross, normalised, ORIGIN, plus, type Vector } from '../vector.js';
import { Polygon, type Triangulation } from './polygon.js';
import { pointsOf, type PointList } from './ring.js';

/** How far a point may lie off the plane, as a share of the polygon's size. It admits corners that were float32. */
const FLATNESS = 1e-6;

/** As a region it has no thickness: it holds the points of its plane that its outline encloses. */
export class PolygonInSpace extends TransformedRegion {
  /** The same shape in the axes of its own plane, with the first corner at the origin. */
  get flat(): Polygon {
    return (this.region as Prism).base as Polygon;
  }

  /** Of unit length. The outline runs anticlockwise as seen from its tip. */
  get normal(): Point {
    return transposed(this.rotation)[2];
  }

  get area(): number {
    return this.flat.area;
  }

  override get volume(): number {
    return 0;
  }

  /** With the edges of the holes. */
  get perimeter(): number {
    return this.flat.perimeter;
  }

  get centroid(): Point {
    return this.placed(this.flat.centroid);
  }

  /** The points are x, y, z, x, … */
  triangulate(): Triangulation {
    const points = Float64Array.from(this.flat.rings.flat().flatMap((corner) => this.placed(corner)));
    return { points, triangles: this.flat.triangulate().triangles };
  }

  /** The solid that reaches half of `thickness` from the polygon on each side. */
  thicken(thickness: number): Region {
    const half = checkedPositive(thickness, 'The thickness') / 2;
    return this.flat.extrude(-half, half).moved(this.rotation, this.offset);
  }

  private placed([x, y]: Point): number[] {
    return shifted(turned(this.rotation, [x, y, 0]), this.offset);
  }

  /** @internal */
  override moved(rotation: Matrix, offset: Point): Region {
    const result = super.moved(rotation, offset) as TransformedRegion;
    return rotation.length === 3 ? new PolygonInSpace(this.region, result.rotation, result.offset) : result;
  }
}

/** A flat polygon whose corners are points in three dimensions, less any holes in its plane. */
export function polygonInSpace(outline: PointList, holes: readonly PointList[] = []): PolygonInSpace {
  if (!Array.isArray(holes)) throw new UsageError(`The holes must be a list of outlines; got ${formatValue(holes)}.`);
  const rings = [outline, ...holes].map((ring: PointList) => pointsOf(ring, 3) as Vector[]);
  const [origin] = rings[0];
  const spokes = rings[0].map((corner) => plus(corner, origin, -1));
  const twiceArea = spokes.reduce((sum, spoke, i) => plus(sum, cross(spoke, spokes[i + 1] ?? ORIGIN)), ORIGIN);
  const size = Math.hypot(...Bounds.around(rings[0].flat(), 3).size);
  if (!(Math.hypot(...twiceArea) > 1e-12 * size ** 2)) {
    throw new UsageError('The outline encloses no area. Give three or more corners that are not in a line, in order.');
  }
  const normal = normalised(twiceArea);
  const longest = spokes.reduce((a, b) => (Math.hypot(...b) > Math.hypot(...a) ? b : a));
  const second = normalised(cross(normal, longest));
  const axes = [cross(second, normal), second, normal];
  const [flat, ...flatHoles] = rings.map((ring) =>
    ring.map((corner) => {
      const [x, y, height] = turned(axes, plus(corner, origin, -1));
      if (Math.abs(height) <= FLATNESS * size) return [x, y];
      throw new UsageError(
        `The polygon is not flat: ${formatValue(corner)} lies ${Number(Math.abs(height).toPrecision(2))} off its plane. ` +
          'A Mesh takes faces that are not flat.',
      );
    }),
  );
  const sheet = new Prism(new Polygon(flat, flatHoles), -FLATNESS * size, FLATNESS * size);
  return new PolygonInSpace(sheet, transposed(axes), origin);
}
