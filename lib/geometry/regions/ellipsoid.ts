// Ellipses and ellipsoids along the axes, and homoeoids: the shells between two similar ones.
import { UsageError } from '../../core/errors.js';
import { Bounds } from '../bounds.js';
import { pointOf, checkedPositive, shifted, formatValue, type Point } from '../coordinates.js';
import type { Matrix } from '../rotation.js';
import type { Test } from './blocks.js';
import { atNearestImage } from './periodic.js';
import { ballVolume, isUnturned } from './primitives.js';
import { Region } from './region.js';

function ratioOf(given: number, name: string, most = 1): number {
  if (typeof given === 'number' && given >= 0 && given <= most) return given;
  throw new UsageError(
    `The axis ratio ${name} must be from 0 to ${name === 's' ? 'q' : 1}; got ${formatValue(given)}.`,
  );
}

/** (1 − q²)/(1 − s²) for q = b/a and s = c/a: 0 is oblate and 1 prolate. A sphere has none, and gives NaN. */
export function triaxiality(q: number, s: number): number {
  return (1 - ratioOf(q, 'q') ** 2) / (1 - ratioOf(s, 's', q) ** 2);
}

/** 1 − q */
export function ellipticity(q: number): number {
  return 1 - ratioOf(q, 'q');
}

/** √(1 − q²) */
export function eccentricity(q: number): number {
  return Math.sqrt(1 - ratioOf(q, 'q') ** 2);
}

/** Σ ((x − centre)/semi-axis)² for the point that starts at `at`. */
export function squaredNorm(points: ArrayLike<number>, at: number, center: Float64Array, axes: Float64Array): number {
  let sum = 0;
  for (let axis = 0; axis < axes.length; axis++) {
    const x = (points[at + axis] - center[axis]) / axes[axis];
    sum += x * x;
  }
  return sum;
}

/** An ellipse, ellipsoid or homoeoid along the axes. */
export class Ellipsoid extends Region {
  readonly bounds: Bounds;
  readonly center: Point;
  /** Of the outer surface, along x, y and z. */
  readonly semiAxes: Point;
  /** The size of a homoeoid's inner surface as a share of the outer; 0 for a solid. */
  readonly hollow: number;

  constructor(center: ArrayLike<number>, semiAxes: ArrayLike<number>, hollow = 0) {
    super();
    this.semiAxes = pointOf(semiAxes, 'The semi-axes');
    for (const axis of this.semiAxes) checkedPositive(axis, 'A semi-axis');
    this.center = pointOf(center, 'The centre', this.semiAxes.length);
    if (!(hollow >= 0 && hollow <= 1)) {
      throw new UsageError('The inner surface of a shell must lie within the outer. Give the smaller size first.');
    }
    this.hollow = hollow;
    this.bounds = Bounds.about(this.center, this.semiAxes);
    Object.freeze(this);
  }

  /** b/a, with the semi-axes in order of size. */
  get q(): number {
    const [a, b = a] = this.semiAxes.toSorted((x, y) => y - x);
    return b / a;
  }

  /** c/a; for an ellipse, the same as q. */
  get s(): number {
    return Math.min(...this.semiAxes) / Math.max(...this.semiAxes);
  }

  get triaxiality(): number {
    return triaxiality(this.q, this.s);
  }

  /** Of the section through the longest and the shortest axis, as is `eccentricity`. */
  get ellipticity(): number {
    return ellipticity(this.s);
  }

  get eccentricity(): number {
    return eccentricity(this.s);
  }

  override get volume(): number {
    const { dimensions, semiAxes, hollow } = this;
    return semiAxes.reduce((volume, axis) => volume * axis, ballVolume(dimensions)) * (1 - hollow ** dimensions);
  }

  override signedDistance(point: ArrayLike<number>): number {
    const { center, semiAxes, hollow } = this;
    const norm = Math.sqrt(semiAxes.reduce((sum, axis, i) => sum + ((point[i] - center[i]) / axis) ** 2, 0));
    return Math.min(...semiAxes) * Math.max(norm - 1, hollow > 0 ? hollow - norm : -1);
  }

  /** @internal */
  tester(): Test {
    const [center, axes] = [this.center, this.semiAxes].map((numbers) => Float64Array.from(numbers));
    const least = this.hollow ** 2;
    return (points, inside) => {
      for (let i = 0; i < inside.length; i++) {
        const norm = squaredNorm(points, i * axes.length, center, axes);
        inside[i] = +(norm <= 1) & +(norm >= least);
      }
    };
  }

  /** @internal */
  override periodicTester(periods: Point): Test {
    return this.hollow > 0 ? super.periodicTester(periods) : atNearestImage(this.tester(), this.center, periods);
  }

  /** @internal */
  override moved(rotation: Matrix, offset: Point): Region {
    if (!isUnturned(rotation)) return super.moved(rotation, offset);
    return new Ellipsoid(shifted(this.center, offset), this.semiAxes, this.hollow);
  }
}
