// Points and lengths in any number of dimensions, as a script without types may give them.
import { UsageError } from '../core/errors.js';
import { spell } from '../core/options/values.js';
import { requireNumbers } from '../core/numbers.js';

/** One coordinate for each dimension. */
export type Point = readonly number[];

export const MOST_DIMENSIONS = 16;

export function axisName(axis: number): string {
  return 'xyz'[axis] ?? `axis ${axis}`;
}

/** For a message. */
export function formatValue(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`;
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return spell(value);
  const items = Array.prototype.slice.call(value, 0, 10) as unknown[];
  return `[${items.slice(0, 9).map(formatValue).join(', ')}${items.length > 9 ? ', …' : ''}]`;
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** A frozen copy. `what` starts the message of the error. */
export function pointOf(given: ArrayLike<number>, what: string, dimensions?: number, mayBeInfinite = false): Point {
  const count = isList(given) ? given.length : 0;
  const fits = dimensions === undefined ? count >= 1 && count <= MOST_DIMENSIONS : count === dimensions;
  const point = fits ? Array.from(given) : [];
  if (fits && point.every((x) => Number.isFinite(x) || (mayBeInfinite && (x === Infinity || x === -Infinity)))) {
    return Object.freeze(point);
  }
  const wanted = `${dimensions ?? `1 to ${MOST_DIMENSIONS}`} ${mayBeInfinite ? '' : 'finite '}numbers`;
  throw new UsageError(`${what} must be ${wanted}; got ${formatValue(given)}.`);
}

export function checkedLength(given: number, what: string): number {
  if (Number.isFinite(given) && given >= 0) return given;
  throw new UsageError(`${what} must be a finite number that is not negative; got ${formatValue(given)}.`);
}

export function checkedPositive(given: number, what: string): number {
  if (Number.isFinite(given) && given > 0) return given;
  throw new UsageError(`${what} must be a finite number above 0; got ${formatValue(given)}.`);
}

export function zeros(dimensions: number): number[] {
  return new Array<number>(dimensions).fill(0);
}

/** a + factor × b, in the dimensions of `b`. */
export function shifted(a: ArrayLike<number>, b: Point, factor = 1): number[] {
  return b.map((x, axis) => a[axis] + factor * x);
}

/** The number of points in interleaved coordinates. */
export function pointCount(points: ArrayLike<number>, dimensions: number): number {
  const isNumbers = isList(points) && (points.length === 0 || typeof points[0] === 'number');
  if (isNumbers && points.length % dimensions === 0)
    return requireNumbers(points, 'The coordinates').length / dimensions;
  const found = isNumbers ? `${points.length} numbers` : formatValue(points);
  throw new UsageError(`Expected the coordinates of points one after another, ${dimensions} for each; got ${found}.`);
}
