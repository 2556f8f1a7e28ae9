// Random views of a halo that can be made again one at a time.
import { createHash } from 'node:crypto';
import { isWhole } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import { vectorOf, type Vector } from '../geometry/vector.js';

/** Short enough to type. Rounding also hides the last bit of a sine, in which machines may differ. */
const DECIMALS = 8;

/**
 * The options `normal` and `up` of a random view, uniform on the sphere and in roll. It depends only on the three numbers,
 * so more haloes or more views leave it as it is.
 */
export function randomView(seed: number, halo: number, view: number): { normal: Vector; up: Vector } {
  if (![seed, halo, view].every(isWhole)) {
    throw new UsageError(`A view needs whole numbers for its seed, halo and view; got ${seed}, ${halo} and ${view}.`);
  }
  const hash = createHash('sha256').update(`view ${seed} ${halo} ${view}`).digest();
  const [first, second, third] = [0, 6, 12].map((at) => (hash.readUIntBE(at, 6) + 0.5) / 2 ** 48);
  const cosPolar = 2 * first - 1;
  const sinPolar = Math.sqrt(1 - cosPolar ** 2);
  const azimuth = 2 * Math.PI * second;
  const roll = 2 * Math.PI * third;
  const normal = [sinPolar * Math.cos(azimuth), sinPolar * Math.sin(azimuth), cosPolar];
  const north = [-cosPolar * Math.cos(azimuth), -cosPolar * Math.sin(azimuth), sinPolar];
  const east = [-Math.sin(azimuth), Math.cos(azimuth), 0];
  const rounded = (value: number): number => Number(value.toFixed(DECIMALS)) + 0;
  return {
    normal: vectorOf((axis) => rounded(normal[axis])),
    up: vectorOf((axis) => rounded(north[axis] * Math.cos(roll) + east[axis] * Math.sin(roll))),
  };
}
