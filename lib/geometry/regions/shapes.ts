// The ways to ask for a shape. Each takes its centre first.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { Bounds } from '../bounds.js';
import { checkedLength, pointCount, pointOf, checkedPositive, formatValue, zeros } from '../coordinates.js';
import { Ellipsoid, squaredNorm } from './ellipsoid.js';
import { Cuboid, Cylinder, Sphere } from './primitives.js';
import { scriptOnly } from '../../units/option-kinds.js';

type Coordinates = ArrayLike<number>;

/** The shape of an ellipse that is given by one size. */
export interface EllipseOptions {
  /** b/a, along y. Default: 1. */
  q?: number;
  /** Takes the size as the radius of the circle of the same area, not as the semi-major axis. */
  constantArea?: boolean;
}

/** The shape of an ellipsoid that is given by one size. */
export interface EllipsoidOptions {
  /** b/a, along y. Default: 1. */
  q?: number;
  /** c/a, along z. Default: q. */
  s?: number;
  /** Takes the size as the radius of the sphere of the same volume, not as the semi-major axis. */
  constantVolume?: boolean;
}

const ELLIPSE = scriptOnly({ q: option.number(''), constantArea: option.toggle('') }) satisfies TableOf<EllipseOptions>;
const ELLIPSOID = scriptOnly({
  q: option.number(''),
  s: option.number(''),
  constantVolume: option.toggle(''),
}) satisfies TableOf<EllipsoidOptions>;

/** Between two corners, in any dimension. */
export function box(min: Coordinates, max: Coordinates): Cuboid {
  return new Cuboid(min, max);
}

/** A box about a centre, with one whole side for all axes or one for each. */
export function cube(center: Coordinates, side: number | Coordinates): Cuboid {
  const middle = pointOf(center, 'The centre');
  const sides = typeof side === 'object' ? pointOf(side, 'The sides', middle.length) : middle.map(() => side);
  const reach = sides.map((length) => checkedLength(length, 'A side') / 2);
  const { min, max } = Bounds.about(middle, reach);
  return new Cuboid(min, max);
}

/** In as many dimensions as the centre has. */
export function sphere(center: Coordinates, radius: number): Sphere {
  return new Sphere(center, radius);
}

/** A sphere in two dimensions. */
export function circle(center: Coordinates, radius: number): Sphere {
  return new Sphere(pointOf(center, 'The centre of a circle', 2), radius);
}

/** Between the centres of its ends. */
export function cylinder(start: Coordinates, end: Coordinates, radius: number): Cylinder {
  return new Cylinder(start, end, radius);
}

/** Along z. `height` is the whole height. */
export function standingCylinder(center: Coordinates, radius: number, height: number): Cylinder {
  const [x, y, z] = pointOf(center, 'The centre of a cylinder', 3);
  const half = checkedPositive(height, 'The height') / 2;
  return new Cylinder([x, y, z - half], [x, y, z + half], radius);
}

/** The semi-axes for a size of 1. */
function proportions(dimensions: number, options: EllipseOptions & EllipsoidOptions): number[] {
  if (dimensions !== 2 && dimensions !== 3) {
    throw new UsageError(`Axis ratios are for 2 or 3 dimensions; the centre has ${dimensions}.`);
  }
  const parsed: EllipseOptions & EllipsoidOptions = parseOptions(dimensions === 2 ? ELLIPSE : ELLIPSOID, options);
  const { q = 1, s = q, constantArea, constantVolume } = parsed;
  if (!(s > 0 && s <= q && q <= 1)) {
    const [rule, found] = dimensions === 2 ? ['', ''] : ['s ≤ ', ` and s = ${formatValue(s)}`];
    throw new UsageError(`Axis ratios must have 0 < ${rule}q ≤ 1; got q = ${formatValue(q)}${found}.`);
  }
  const ratios = [1, q, s].slice(0, dimensions);
  const size = constantArea ? Math.sqrt(q) : constantVolume ? Math.cbrt(q * s) : 1;
  return ratios.map((ratio) => ratio / size);
}

function semiAxesOf(center: Coordinates, size: number | Coordinates, options: object): readonly number[] {
  const { length } = pointOf(center, 'The centre');
  if (typeof size === 'object') {
    if (Object.values(options).every((value) => value === undefined)) return pointOf(size, 'The semi-axes', length);
    throw new UsageError('Give either all semi-axes, or one size with axis ratios; got both.');
  }
  return proportions(length, options).map((ratio) => ratio * checkedPositive(size, 'The size'));
}

/** `size` is the semi-major axis, which lies along x; or the semi-axes along x and y. */
export function ellipse(center: Coordinates, size: number | Coordinates, options: EllipseOptions = {}): Ellipsoid {
  return new Ellipsoid(center, semiAxesOf(pointOf(center, 'The centre of an ellipse', 2), size, options));
}

/** `size` is the semi-major axis, which lies along x; or the semi-axes along x, y and z. */
export function ellipsoid(center: Coordinates, size: number | Coordinates, options: EllipsoidOptions = {}): Ellipsoid {
  return new Ellipsoid(center, semiAxesOf(center, size, options));
}

/**
 * The shell between two similar ellipses or ellipsoids; without ratios, between two spheres. One of the two sizes may
 * be a list of semi-axes, and the other is then a semi-major axis.
 */
export function homoeoid(
  center: Coordinates,
  inner: number | Coordinates,
  outer: number | Coordinates,
  options: EllipseOptions | EllipsoidOptions = {},
): Ellipsoid {
  const [shape, other] = typeof inner === 'object' ? [inner, outer] : [outer, inner];
  const axes = semiAxesOf(center, shape, options);
  const size = typeof shape === 'object' ? Math.max(...axes) : shape;
  const ratio = checkedLength(other as number, 'The size of the other surface') / size;
  if (typeof inner !== 'object') return new Ellipsoid(center, axes, ratio);
  const outerAxes = axes.map((axis) => axis * ratio);
  return new Ellipsoid(center, outerAxes, 1 / ratio);
}

/**
 * For each point the size of the similar ellipsoid through it: √(x² + y²/q² + z²/s²), and with `constantVolume` the
 * radius of the sphere of that one's volume. The points have as many coordinates as the centre.
 */
export function ellipticalRadii(
  points: Coordinates,
  center: Coordinates,
  options: EllipseOptions | EllipsoidOptions = {},
): Float64Array {
  const [middle, axes] = [center, semiAxesOf(center, 1, options)].map((numbers) => Float64Array.from(numbers));
  const radii = new Float64Array(pointCount(points, axes.length));
  for (let i = 0; i < radii.length; i++) radii[i] = Math.sqrt(squaredNorm(points, i * axes.length, middle, axes));
  return radii;
}

/** All of space, from which to subtract. */
export function everywhere(dimensions: number): Cuboid {
  return new Cuboid(zeros(dimensions).fill(-Infinity), zeros(dimensions).fill(Infinity));
}
