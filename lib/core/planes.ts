// Large arrays of numbers, as files hold them.
import { InputError } from './errors.js';

/** Values handled between two turns of the event loop. A piece stays in the processor's cache. */
export const PIECE_LENGTH = 2 ** 17;

export function pixelCount(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}

/** Room for a plane of the file `name`, whose size the caller has checked. */
export function allocatePlane(length: number, name: string): Float64Array {
  try {
    return new Float64Array(length);
  } catch (cause) {
    const size = `${((8 * length) / 2 ** 30).toFixed(1)} GiB`;
    throw new InputError(`${name} holds a map of ${size}, which does not fit in memory. Use a larger machine.`, {
      cause,
    });
  }
}
