// Meshes of regions and of two further solids. Vertices lie on the true surface.
import { UsageError } from '../../core/errors.js';
import type { List } from '../../core/options/values.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { Bounds } from '../bounds.js';
import { pointOf, checkedPositive, formatValue } from '../coordinates.js';
import { PolygonInSpace } from '../plane/in-space.js';
import { MultiPolygon, Polygon } from '../plane/polygon.js';
import { Ellipsoid } from '../regions/ellipsoid.js';
import { Cuboid, Cylinder, Sphere } from '../regions/primitives.js';
import { Combination, TransformedRegion, Prism, Region } from '../regions/region.js';
import { normalised, plus, vectorOf, type Vector } from '../vector.js';
import { MeshRegion } from './mesh-region.js';
import { Mesh } from './mesh.js';
import { alongAxis, asFlat, boxSide, extruded, panels, revolved, swept } from './patches.js';
import { sampled } from './sampling.js';

/** The options of `tessellate`. */
export interface TessellateOptions {
  /**
   * For a round shape, the segments around it (default 64) and then those along it. For a box, those along each axis
   * (default 1). For a nested region, the cells along each axis of its bounds (default 128).
   */
  resolution?: List<number>;
  /** Default: triangles. Polygons and nested regions have no quads. */
  faces?: 'triangles' | 'quads';
}

export const TESSELLATE = {
  resolution: option.numbers('The segments of the mesh, around it or along each axis', 1, 3, option.wholeRange(1)),
  faces: { ...option.choice('triangles or quads', ['triangles', 'quads']), default: 'triangles' as const },
} satisfies TableOf<TessellateOptions>;

/** `base` is the centre of the base. A pyramid's is a square along x and y, with the apex above it. */
export type Solid =
  | {
      readonly kind: 'cone';
      readonly base: ArrayLike<number>;
      readonly apex: ArrayLike<number>;
      readonly radius: number;
    }
  | { readonly kind: 'pyramid'; readonly base: ArrayLike<number>; readonly width: number; readonly height: number };

type Resolution = readonly number[];

const inSpace = (point: readonly number[], otherwise = 0): Vector => vectorOf((axis) => point[axis] ?? otherwise);
const eachAxis = (given: Resolution, usual: number): Vector => inSpace(given, given[0] ?? usual);

function segmentsAround([around = 64]: Resolution): number {
  if (around >= 3) return around;
  throw new UsageError(`A round shape needs a --resolution of at least 3; got ${around}.`);
}

function boxMesh({ min, max, dimensions }: Cuboid, resolution: Resolution): Mesh {
  const side = (axis: number, isUpper: boolean): Mesh => {
    return boxSide(inSpace(min), inSpace(max), eachAxis(resolution, 1), axis, isUpper);
  };
  return dimensions === 2
    ? side(2, true)
    : Mesh.merge([0, 1, 2].flatMap((axis) => [side(axis, false), side(axis, true)]));
}

function ellipsoidMesh({ center, semiAxes, hollow, dimensions }: Ellipsoid, resolution: Resolution): Mesh {
  const around = segmentsAround(resolution);
  const placed = (mesh: Mesh): Mesh => mesh.scale(inSpace(semiAxes, 1)).translate(inSpace(center));
  if (dimensions === 2) {
    const outline = [1, hollow].map((radius) => [radius, 0] as const);
    return asFlat(placed(swept(around, resolution[1] ?? 1, outline)));
  }
  const ball = revolved(around, Math.max(2, resolution[1] ?? Math.ceil(around / 2)), (v) => {
    const radius = v === 1 ? 0 : Math.sin(Math.PI * v);
    const z = -Math.cos(Math.PI * v);
    return [radius, z, radius, z];
  });
  return placed(hollow > 0 ? Mesh.merge([ball, ball.scale(hollow).flip()]) : ball);
}

/** `radii` are those at the start and at the end. */
function frustumMesh(start: Vector, end: Vector, radii: readonly number[], resolution: Resolution): Mesh {
  const span = plus(end, start, -1);
  const height = checkedPositive(Math.hypot(...span), 'The height');
  const outline = [0, ...radii, 0].map((radius, k) => [radius, k < 2 ? 0 : height] as const);
  const upright = swept(segmentsAround(resolution), resolution[1] ?? 1, outline.slice(0, radii[1] > 0 ? 4 : 3));
  return alongAxis(upright, start, normalised(span));
}

function solidMesh(solid: Solid, resolution: Resolution): Mesh {
  const base = inSpace(pointOf(solid.base, 'The centre of the base', 3));
  if (solid.kind === 'cone') {
    const radius = checkedPositive(solid.radius, 'The radius');
    return frustumMesh(base, inSpace(pointOf(solid.apex, 'The apex', 3)), [radius, 0], resolution);
  }
  const half = checkedPositive(solid.width, 'The width') / 2;
  const apex = plus(base, [0, 0, checkedPositive(solid.height, 'The height')]);
  const corners = [0, 1, 2, 3].map((k) => plus(base, [k % 3 ? 1 : -1, k < 2 ? -1 : 1, 0], half));
  return panels([corners.toReversed(), ...corners.map((corner, k) => [corner, corners[(k + 1) % 4], apex])]);
}

function polygonMesh(polygon: Polygon | MultiPolygon): Mesh {
  const { points, triangles } = polygon.triangulate();
  const positions = Array.from({ length: points.length / 2 }, (_, i) => points.subarray(2 * i, 2 * i + 2));
  return asFlat(new Mesh({ positions, faces: triangles }));
}

function areDisjoint(regions: readonly Region[]): boolean {
  return regions.every(({ bounds }, i) => regions.slice(0, i).every((other) => bounds.intersect(other.bounds).isEmpty));
}

function regionMesh(region: Region, resolution: Resolution): Mesh {
  const { dimensions, bounds } = region;
  if (region instanceof MeshRegion) return (region as MeshRegion<Mesh>).mesh;
  if (region instanceof PolygonInSpace) return polygonMesh(region.flat).transform(region.rotation, region.offset);
  if (dimensions !== 2 && dimensions !== 3)
    throw new UsageError(`A mesh needs 2 or 3 dimensions; the region has ${dimensions}.`);
  if (bounds.volume === 0 || (region instanceof Ellipsoid && region.hollow === 1)) {
    throw new UsageError('The region is empty or has no thickness, so it has no mesh. Check its sizes.');
  }
  if (!bounds.isFinite) throw new UsageError('The region is infinite, so it has no mesh. Intersect it with a box.');
  if (region instanceof Cuboid) return boxMesh(region, resolution);
  if (region instanceof Ellipsoid) return ellipsoidMesh(region, resolution);
  if (region instanceof Sphere) {
    const semiAxes = region.center.map(() => region.radius);
    return ellipsoidMesh(new Ellipsoid(region.center, semiAxes), resolution);
  }
  if (region instanceof Cylinder)
    return frustumMesh(region.start, region.end, [region.radius, region.radius], resolution);
  if (region instanceof Polygon || region instanceof MultiPolygon) return polygonMesh(region);
  if (region instanceof Prism && dimensions === 3)
    return extruded(regionMesh(region.base, resolution), region.bottom, region.top);
  if (region instanceof TransformedRegion) {
    const matrix = [0, 1, 2].map((row) => inSpace(region.rotation[row] ?? [0, 0, 1]));
    return regionMesh(region.region, resolution).transform(matrix, inSpace(region.offset));
  }
  if (region instanceof Combination && region.operation === 'union' && areDisjoint(region.members)) {
    return Mesh.merge(region.members.map((member) => regionMesh(member, resolution)));
  }
  return sampled(region, eachAxis(resolution, 128));
}

/** The surface of a solid, or the face of a plane shape at z = 0, with normals and, except for a nested solid, UVs. */
export function tessellate(shape: Region | Bounds | Solid, options: TessellateOptions = {}): Mesh {
  const { resolution = [], faces } = parseOptions(TESSELLATE, options);
  const given = shape instanceof Bounds ? new Cuboid(shape.min, shape.max) : shape;
  if (!(given instanceof Region) && given?.kind !== 'cone' && given?.kind !== 'pyramid') {
    throw new UsageError(`Expected a region, or { kind: 'cone' } or { kind: 'pyramid' }; got ${formatValue(shape)}.`);
  }
  const mesh = given instanceof Region ? regionMesh(given, resolution) : solidMesh(given, resolution);
  if (faces === 'triangles') return mesh.triangulate();
  if (mesh.corners === 4) return mesh;
  throw new UsageError('This region is made of triangles: only boxes and round shapes have quads. Leave --faces out.');
}
