// In a periodic box a point is in a region if any of its images is.
import { UsageError } from '../../core/errors.js';
import type { Bounds } from '../bounds.js';
import { axisName, checkedLength, pointOf, zeros, type Point } from '../coordinates.js';
import { BLOCK, type Points, type Test } from './blocks.js';

/** The sides of a periodic box: one for all axes, or one for each, with 0 where nothing repeats. */
export type Periods = number | ArrayLike<number>;

const MOST_IMAGES = 4096;

/** As a share of the period: bounds are rounded, and must not cut off a point on the region's surface. */
const MARGIN = 1e-9;

export function periodsOf(given: Periods | undefined, dimensions: number): Point {
  const what = 'The sides of the periodic box';
  const sides = typeof given === 'object' ? given : zeros(dimensions).fill(given ?? 0);
  return pointOf(sides, what, dimensions).map((side) => checkedLength(side, 'A side of the periodic box'));
}

/** Writes for each point its image in the box whose lower corner is `low`. */
function wrap(points: Points, out: Float64Array, count: number, low: Float64Array, periods: Float64Array): void {
  const dimensions = periods.length;
  for (let axis = 0, end = count * dimensions; axis < dimensions; axis++) {
    const period = periods[axis];
    const from = period > 0 ? low[axis] : 0;
    const inverse = period > 0 ? 1 / period : 0;
    for (let at = axis; at < end; at += dimensions) {
      out[at] = points[at] - period * Math.floor((points[at] - from) * inverse);
    }
  }
}

/** For a convex region that is its own mirror image along each axis: no image is inside unless the nearest is. */
export function atNearestImage(test: Test, center: Point, periods: Point): Test {
  const low = Float64Array.from(center, (x, axis) => x - periods[axis] / 2);
  const sides = Float64Array.from(periods);
  const images = new Float64Array(BLOCK * periods.length);
  return (points, inside) => {
    wrap(points, images, inside.length, low, sides);
    test(images, inside);
  };
}

/** The steps from a point's lowest image within the bounds to all the others there. */
function stepsWithin({ size }: Bounds, periods: Point): Point[] {
  const counts = periods.map((period, axis) => (period > 0 ? Math.floor(size[axis] / period + 2 * MARGIN) + 1 : 1));
  const endless = counts.indexOf(Infinity);
  if (endless >= 0) {
    throw new UsageError(
      `The region has no end along ${axisName(endless)}, so it would cross the periodic box infinitely often. ` +
        'Give it ends, as extrude does to a plane shape, or leave the periodic box out (--no-periodic).',
    );
  }
  const total = counts.reduce((a, b) => a * b);
  if (total > MOST_IMAGES) {
    throw new UsageError(
      `The region spans ${total} copies of the periodic box, and at most ${MOST_IMAGES} are searched. ` +
        'Check its size, or leave the periodic box out (--no-periodic).',
    );
  }
  return counts.reduce<Point[]>(
    (steps, count, axis) => steps.flatMap((step) => zeros(count).map((_, k) => [...step, k * periods[axis]])),
    [[]],
  );
}

/** Tries each image within the bounds, for the points that are not yet known to be inside. */
export function atEveryImage(test: Test, bounds: Bounds, periods: Point): Test {
  if (bounds.isEmpty) return (_, inside) => inside.fill(0);
  const dimensions = periods.length;
  const steps = stepsWithin(bounds, periods).map((step) => Float64Array.from(step));
  const sides = Float64Array.from(periods);
  const low = Float64Array.from(bounds.min, (min, axis) => min - MARGIN * periods[axis]);
  const high = Float64Array.from(bounds.max, (max, axis) => (periods[axis] ? max + MARGIN * periods[axis] : Infinity));
  const [lowest, images] = [0, 1].map(() => new Float64Array(BLOCK * dimensions));
  const rows = new Int32Array(BLOCK);
  const found = new Uint8Array(BLOCK);
  return (points, inside) => {
    wrap(points, lowest, inside.length, low, sides);
    inside.fill(0);
    for (const step of steps) {
      let count = 0;
      for (let i = 0; i < inside.length; i++) {
        let isWanted = inside[i] ^ 1;
        for (let axis = 0; axis < dimensions; axis++) {
          const x = lowest[i * dimensions + axis] + step[axis];
          images[count * dimensions + axis] = x;
          isWanted &= +(x <= high[axis]);
        }
        rows[count] = i;
        count += isWanted;
      }
      test(images, found.subarray(0, count));
      for (let i = 0; i < count; i++) inside[rows[i]] = found[i];
    }
  };
}
