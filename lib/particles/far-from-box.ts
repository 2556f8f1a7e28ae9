import type { Vector } from '../geometry/vector.js';

/** In sides of the box, from its middle. Coordinates that count from the middle, and not from a corner, reach 1. */
const FAR = 1.25;

/** Whether a row of `position` lies far outside the box with this corner, along an axis that has a period. */
export function isFarFromBox(position: ArrayLike<number>, row: number, corner: Vector, periods: Vector): boolean {
  for (let axis = 0; axis < 3; axis++) {
    const boxes = Math.abs((position[3 * row + axis] - corner[axis]) / periods[axis] - 0.5);
    if (boxes > FAR && boxes < Infinity) return true;
  }
  return false;
}
