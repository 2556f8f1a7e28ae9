import { UsageError } from '../core/errors.js';
import { pointCount, pointOf, formatValue, zeros, type Point } from './coordinates.js';
import { matrixOf, type MatrixLike } from './rotation.js';

/** A rectangle along the axes, in any number of dimensions. It holds its faces, and a side may be infinite. */
export class Bounds {
  readonly min: Point;
  readonly max: Point;

  /** Empty where `max` is below `min` along any axis. */
  constructor(min: ArrayLike<number>, max: ArrayLike<number>) {
    this.min = pointOf(min, 'The lower corner', undefined, true);
    this.max = pointOf(max, 'The upper corner', this.min.length, true);
    Object.freeze(this);
  }

  /** The smallest bounds that hold the points, whose coordinates are interleaved. */
  static around(points: ArrayLike<number>, dimensions: number): Bounds {
    const count = pointCount(points, dimensions);
    const min = zeros(dimensions).fill(Infinity);
    const max = zeros(dimensions).fill(-Infinity);
    for (let i = 0, at = 0; i < count; i++) {
      for (let axis = 0; axis < dimensions; axis++, at++) {
        if (points[at] < min[axis]) min[axis] = points[at];
        if (points[at] > max[axis]) max[axis] = points[at];
      }
    }
    return new Bounds(min, max);
  }

  /** @internal Reaches `reach` to either side of `center`. */
  static about(center: Point, reach: number | Point): Bounds {
    const [min, max] = [-1, 1].map((sign) =>
      center.map((x, axis) => x + sign * (typeof reach === 'number' ? reach : reach[axis])),
    );
    return new Bounds(min, max);
  }

  get dimensions(): number {
    return this.min.length;
  }

  get size(): Point {
    return this.max.map((max, axis) => max - this.min[axis]);
  }

  get center(): Point {
    return this.max.map((max, axis) => (max + this.min[axis]) / 2);
  }

  get isEmpty(): boolean {
    return this.max.some((max, axis) => max < this.min[axis]);
  }

  get isFinite(): boolean {
    return this.size.every(Number.isFinite);
  }

  /** In two dimensions, the area. */
  get volume(): number {
    return this.isEmpty || this.size.includes(0) ? 0 : this.size.reduce((volume, side) => volume * side);
  }

  /** The first axis changes fastest. */
  corners(): Point[] {
    const corner = (bits: number): Point => this.min.map((min, axis) => ((bits >> axis) & 1 ? this.max[axis] : min));
    return Array.from({ length: this.isEmpty ? 0 : 2 ** this.dimensions }, (_, bits) => corner(bits));
  }

  /** Of a point, or of all of another rectangle. */
  contains(other: Bounds | ArrayLike<number>): boolean {
    const { min, max, isEmpty } = this.checkDimensions(other instanceof Bounds ? other : new Bounds(other, other));
    return isEmpty || this.min.every((low, axis) => low <= min[axis] && max[axis] <= this.max[axis]);
  }

  /** Also where the two only touch. */
  overlaps(other: Bounds): boolean {
    return !this.intersect(other).isEmpty;
  }

  /** The smallest rectangle that holds both. */
  union(other: Bounds): Bounds {
    if (this.checkDimensions(other).isEmpty) return this;
    return this.isEmpty ? other : this.paired(other, Math.min, Math.max);
  }

  /** The common part, which may be empty. */
  intersect(other: Bounds): Bounds {
    return this.paired(this.checkDimensions(other), Math.max, Math.min);
  }

  /** What is left, as at most two rectangles for each axis, which share only faces. */
  subtract(other: Bounds): Bounds[] {
    const common = this.intersect(other);
    if (common.isEmpty) return this.isEmpty ? [] : [this];
    const pieces: Bounds[] = [];
    let rest = new Bounds(this.min, this.max);
    for (let axis = 0; axis < this.dimensions; axis++) {
      const [below, upper] = rest.split(axis, common.min[axis]);
      const [middle, above] = upper.split(axis, common.max[axis]);
      pieces.push(...[below, above].filter(({ size }) => size[axis] > 0));
      rest = middle;
    }
    return pieces;
  }

  /** The parts below and above a coordinate. One is empty if the cut misses. */
  split(axis: number, at: number): [below: Bounds, above: Bounds] {
    const { min, max, dimensions } = this;
    if (!Number.isInteger(axis) || axis < 0 || axis >= dimensions) {
      throw new UsageError(`The axis must be a whole number from 0 to ${dimensions - 1}; got ${formatValue(axis)}.`);
    }
    return [
      new Bounds(min, max.with(axis, Math.min(at, max[axis]))),
      new Bounds(min.with(axis, Math.max(at, min[axis])), max),
    ];
  }

  translate(offset: ArrayLike<number>): Bounds {
    const by = pointOf(offset, 'The offset', this.dimensions);
    const [min, max] = [this.min, this.max].map((corner) => corner.map((x, axis) => x + by[axis]));
    return new Bounds(min, max);
  }

  /** The smallest rectangle that holds this one's image under any square matrix. */
  transform(matrix: MatrixLike): Bounds {
    const rows = matrixOf(matrix, this.dimensions);
    if (this.isEmpty) return this;
    const [min, max] = [Math.min, Math.max].map((pick) =>
      rows.map((row) => row.reduce((sum, m, axis) => sum + (m && pick(m * this.min[axis], m * this.max[axis])), 0)),
    );
    return new Bounds(min, max);
  }

  private checkDimensions(other: Bounds): Bounds {
    if (other instanceof Bounds && other.dimensions === this.dimensions) return other;
    const found = other instanceof Bounds ? other.dimensions : formatValue(other);
    throw new UsageError(`Expected ${this.dimensions} dimensions, as these bounds have; got ${found}.`);
  }

  private paired(other: Bounds, lower: typeof Math.min, upper: typeof Math.max): Bounds {
    return new Bounds(
      this.min.map((x, axis) => lower(x, other.min[axis])),
      this.max.map((x, axis) => upper(x, other.max[axis])),
    );
  }
}
