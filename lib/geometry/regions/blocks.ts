// Loops over a block of points: interleaved, and few enough to stay in the cache.
import type { Point } from '../coordinates.js';
import type { Matrix } from '../rotation.js';

export const BLOCK = 1024;

/** Either way, a test computes in float64. */
export type Points = Float32Array | Float64Array;

/** Sets `inside[i]` to 1 or 0 for each of `inside.length` points, at most `BLOCK`. It leaves the points as they are. */
export type Test = (points: Points, inside: Uint8Array) => void;

/** `test`, for points that have `stride` coordinates, of which it knows the first `dimensions`. */
export function onFirstAxes(test: Test, dimensions: number, stride: number): Test {
  if (stride === dimensions) return test;
  const kept = new Float64Array(BLOCK * dimensions);
  return (points, inside) => {
    for (let axis = 0; axis < dimensions; axis++) {
      for (let i = 0; i < inside.length; i++) kept[i * dimensions + axis] = points[i * stride + axis];
    }
    test(kept, inside);
  };
}

/** `test`, of M (p − origin). */
export function inFrame(test: Test, matrix: Matrix, origin: Point): Test {
  const dimensions = origin.length;
  const moved = new Float64Array(BLOCK * dimensions);
  const terms = matrix.flatMap((row, to) => row.map((entry, from) => ({ entry, from, to }))).filter((t) => t.entry);
  return (points, inside) => {
    const end = inside.length * dimensions;
    moved.fill(0, 0, end);
    for (const { entry, from, to } of terms) {
      const zero = origin[from];
      for (let at = 0; at < end; at += dimensions) moved[at + to] += entry * (points[at + from] - zero);
    }
    test(moved, inside);
  };
}

/** Clears the points whose coordinate along `axis` is not between `min` and `max`. */
export function keepBetween(
  points: Points,
  inside: Uint8Array,
  [axis, dimensions]: readonly [number, number],
  [min, max]: readonly [number, number],
): void {
  for (let i = 0, at = axis; i < inside.length; i++, at += dimensions) {
    inside[i] &= +(points[at] >= min) & +(points[at] <= max);
  }
}

export type SetOperation = 'union' | 'intersection' | 'difference';

const MERGES: Readonly<Record<SetOperation, (inside: Uint8Array, other: Uint8Array) => void>> = {
  union: (inside, other) => {
    for (let i = 0; i < inside.length; i++) inside[i] |= other[i];
  },
  intersection: (inside, other) => {
    for (let i = 0; i < inside.length; i++) inside[i] &= other[i];
  },
  difference: (inside, other) => {
    for (let i = 0; i < inside.length; i++) inside[i] &= other[i] ^ 1;
  },
};

export function combineTests(operation: SetOperation, [first, ...others]: readonly Test[]): Test {
  const scratch = new Uint8Array(BLOCK);
  const undecided = operation === 'union' ? 0 : 1;
  return (points, inside) => {
    const other = scratch.subarray(0, inside.length);
    first(points, inside);
    for (const test of others) {
      if (!inside.includes(undecided)) return;
      test(points, other);
      MERGES[operation](inside, other);
    }
  };
}

/** Runs a test over any number of points of any type, and shows `visit` what it found in each block. */
export function testInBlocks(
  test: Test,
  points: ArrayLike<number>,
  dimensions: number,
  visit: (inside: Uint8Array, start: number) => void,
): void {
  const numbers = points instanceof Float32Array || points instanceof Float64Array ? points : Float64Array.from(points);
  const count = numbers.length / dimensions;
  const found = new Uint8Array(Math.min(BLOCK, count));
  for (let start = 0; start < count; start += BLOCK) {
    const inside = count - start < found.length ? found.subarray(0, count - start) : found;
    test(numbers.subarray(start * dimensions, (start + BLOCK) * dimensions), inside);
    visit(inside, start);
  }
}

export function maskOf(test: Test, points: ArrayLike<number>, dimensions: number): Uint8Array {
  const mask = new Uint8Array(points.length / dimensions);
  testInBlocks(test, points, dimensions, (inside, start) => mask.set(inside, start));
  return mask;
}
