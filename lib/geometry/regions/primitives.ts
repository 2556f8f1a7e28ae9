// Boxes and spheres in any dimension, and cylinders.
import { UsageError } from '../../core/errors.js';
import { Bounds } from '../bounds.js';
import { axisName, checkedLength, pointOf, shifted, formatValue, type Point } from '../coordinates.js';
import { turned, type Matrix } from '../rotation.js';
import { cross, dot, normalised, plus, vectorOf, type Vector } from '../vector.js';
import { keepBetween, type Points, type Test } from './blocks.js';
import { atNearestImage } from './periodic.js';
import { Region } from './region.js';

/** From how far a point lies beyond each of several pairs of faces that meet at right angles. */
function distanceBeyond(excesses: readonly number[]): number {
  const most = Math.max(...excesses);
  return most > 0 ? Math.hypot(...excesses.filter((excess) => excess > 0)) : most;
}

/** Of radius 1: 2, π, 4π/3, … */
export function ballVolume(dimensions: number): number {
  return dimensions < 2 ? dimensions + 1 : ((2 * Math.PI) / dimensions) * ballVolume(dimensions - 2);
}

export function isUnturned(rotation: Matrix): boolean {
  return rotation.every((row, i) => row.every((entry, j) => entry === Number(i === j)));
}

/** Along the axes. A side may be infinite. */
export class Cuboid extends Region {
  readonly bounds: Bounds;
  readonly min: Point;
  readonly max: Point;

  constructor(min: ArrayLike<number>, max: ArrayLike<number>) {
    super();
    this.bounds = new Bounds(min, max);
    ({ min: this.min, max: this.max } = this.bounds);
    const axis = this.bounds.size.findIndex((side) => !(side >= 0));
    if (axis >= 0) {
      throw new UsageError(
        `A box runs from its lower corner to its upper, but along ${axisName(axis)} this one runs from ` +
          `${this.min[axis]} to ${this.max[axis]}. Give all lower coordinates first, and then all upper ones.`,
      );
    }
    Object.freeze(this);
  }

  override get volume(): number {
    return this.bounds.volume;
  }

  override signedDistance(point: ArrayLike<number>): number {
    return distanceBeyond(this.min.map((min, axis) => Math.max(min - point[axis], point[axis] - this.max[axis])));
  }

  /** @internal */
  tester(): Test {
    const { min, max, dimensions } = this;
    return (points, inside) => {
      inside.fill(1);
      min.forEach((low, axis) => keepBetween(points, inside, [axis, dimensions], [low, max[axis]]));
    };
  }

  /** @internal */
  override periodicTester(periods: Point): Test {
    if (!this.bounds.isFinite) return super.periodicTester(periods);
    return atNearestImage(this.tester(), this.bounds.center, periods);
  }

  /** @internal */
  override isUniformAlong(axis: number): boolean {
    return this.min[axis] === -Infinity && this.max[axis] === Infinity;
  }

  /** @internal */
  override moved(rotation: Matrix, offset: Point): Region {
    if (!isUnturned(rotation)) return super.moved(rotation, offset);
    return new Cuboid(shifted(this.min, offset), shifted(this.max, offset));
  }
}

/** A ball in any number of dimensions. */
export class Sphere extends Region {
  readonly bounds: Bounds;
  readonly center: Point;
  readonly radius: number;

  constructor(center: ArrayLike<number>, radius: number) {
    super();
    this.center = pointOf(center, 'The centre');
    this.radius = checkedLength(radius, 'The radius');
    this.bounds = Bounds.about(this.center, radius);
    Object.freeze(this);
  }

  override get volume(): number {
    return ballVolume(this.dimensions) * this.radius ** this.dimensions;
  }

  override signedDistance(point: ArrayLike<number>): number {
    return Math.sqrt(this.center.reduce((sum, x, axis) => sum + (point[axis] - x) ** 2, 0)) - this.radius;
  }

  /** @internal */
  tester(): Test {
    const center = Float64Array.from(this.center);
    const limit = this.radius ** 2;
    const loop = center.length === 3 ? withinSphere : withinHypersphere;
    return (points, inside) => loop(points, inside, center, limit);
  }

  /** @internal */
  override periodicTester(periods: Point): Test {
    return atNearestImage(this.tester(), this.center, periods);
  }

  /** @internal */
  override moved(rotation: Matrix, offset: Point): Region {
    return new Sphere(shifted(turned(rotation, this.center), offset), this.radius);
  }
}

function withinSphere(points: Points, inside: Uint8Array, center: Float64Array, limit: number): void {
  // Read one by one: destructuring would leave them boxed.
  const cx = center[0];
  const cy = center[1];
  const cz = center[2];
  for (let i = 0, at = 0; i < inside.length; i++, at += 3) {
    const x = points[at] - cx;
    const y = points[at + 1] - cy;
    const z = points[at + 2] - cz;
    inside[i] = +(x * x + y * y + z * z <= limit);
  }
}

function withinHypersphere(points: Points, inside: Uint8Array, center: Float64Array, limit: number): void {
  for (let i = 0, at = 0; i < inside.length; i++) {
    let sum = 0;
    for (let axis = 0; axis < center.length; axis++) {
      const x = points[at++] - center[axis];
      sum += x * x;
    }
    inside[i] = +(sum <= limit);
  }
}

/** Between the centres of its two flat ends, in three dimensions. */
export class Cylinder extends Region {
  readonly bounds: Bounds;
  readonly start: Vector;
  readonly end: Vector;
  readonly radius: number;
  readonly height: number;
  /** The unit vector from `start` to `end`. */
  readonly axis: Vector;

  constructor(start: ArrayLike<number>, end: ArrayLike<number>, radius: number) {
    super();
    [this.start, this.end] = [start, end].map((point) => pointOf(point, 'Each end of a cylinder', 3) as Vector);
    this.radius = checkedLength(radius, 'The radius');
    const span = plus(this.end, this.start, -1);
    this.height = Math.hypot(...span);
    if (this.height === 0) throw new UsageError(`A cylinder needs two different ends; both are ${formatValue(start)}.`);
    const axis = (this.axis = Object.freeze(normalised(span)));
    const reach = vectorOf((i) => radius * Math.hypot(axis[(i + 1) % 3], axis[(i + 2) % 3]));
    this.bounds = Bounds.about(this.start, reach).union(Bounds.about(this.end, reach));
    Object.freeze(this);
  }

  get center(): Vector {
    return vectorOf((axis) => (this.start[axis] + this.end[axis]) / 2);
  }

  override get volume(): number {
    return Math.PI * this.radius ** 2 * this.height;
  }

  override signedDistance(point: ArrayLike<number>): number {
    const offset = vectorOf((axis) => point[axis] - this.start[axis]);
    const along = dot(offset, this.axis);
    return distanceBeyond([Math.hypot(...cross(offset, this.axis)) - this.radius, -along, along - this.height]);
  }

  /** @internal */
  tester(): Test {
    // Measured as the points are, so that the centre of the far end is inside.
    const height = dot(plus(this.end, this.start, -1), this.axis);
    const numbers = Float64Array.of(...this.start, ...this.axis, height, this.radius ** 2);
    return (points, inside) => withinCylinder(points, inside, numbers);
  }

  /** @internal */
  override periodicTester(periods: Point): Test {
    if (this.axis.filter(Boolean).length > 1) return super.periodicTester(periods);
    return atNearestImage(this.tester(), this.center, periods);
  }

  /** @internal */
  override moved(rotation: Matrix, offset: Point): Region {
    const [start, end] = [this.start, this.end].map((point) => shifted(turned(rotation, point), offset));
    return new Cylinder(start, end, this.radius);
  }
}

function withinCylinder(points: Points, inside: Uint8Array, numbers: Float64Array): void {
  const [x0, y0, z0, ax, ay, az, height, limit] = numbers;
  for (let i = 0, at = 0; i < inside.length; i++, at += 3) {
    const x = points[at] - x0;
    const y = points[at + 1] - y0;
    const z = points[at + 2] - z0;
    const along = x * ax + y * ay + z * az;
    const across = (x - along * ax) ** 2 + (y - along * ay) ** 2 + (z - along * az) ** 2;
    inside[i] = +(along >= 0) & +(along <= height) & +(across <= limit);
  }
}
