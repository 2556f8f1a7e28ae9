// Points and vectors in cylindrical coordinates about the z axis.
import { sharedArray } from '../../threads/shared.js';
import { InputError } from '../core/errors.js';

export const COORDINATE_SYSTEMS = ['cartesian', 'cylindrical'] as const;

export type CoordinateSystem = (typeof COORDINATE_SYSTEMS)[number];

/** From R, φ in radians, and z, interleaved. */
export function fromCylindrical(points: ArrayLike<number>): Float64Array {
  const cartesian = sharedArray(Float64Array, points.length);
  for (let at = 0; at < points.length; at += 3) {
    if (points[at] < 0) {
      throw new InputError(
        `Cylindrical points are R, φ and z in turn, but R is ${points[at]} at index ${at / 3}. Give radii from 0 on.`,
      );
    }
    cartesian[at] = points[at] * Math.cos(points[at + 1]);
    cartesian[at + 1] = points[at] * Math.sin(points[at + 1]);
    cartesian[at + 2] = points[at + 2];
  }
  return cartesian;
}

/** Turns the x and y components of a vector at each of these cylindrical points into those along R and φ, in place. */
export function turnToCylindrical(vectors: Float64Array, points: Float64Array): void {
  for (let at = 0; at < vectors.length; at += 3) {
    const cos = Math.cos(points[at + 1]);
    const sin = Math.sin(points[at + 1]);
    const x = vectors[at];
    vectors[at] = cos * x + sin * vectors[at + 1];
    vectors[at + 1] = cos * vectors[at + 1] - sin * x;
  }
}
