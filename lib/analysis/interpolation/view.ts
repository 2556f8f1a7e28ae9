// Vectors along other axes than the file's.
import { allocateFresh } from '../../../threads/buffer-pool.js';
import type { NumberArray } from '../../../threads/shared.js';
import { nearestImage, type Vector } from '../../geometry/vector.js';

/** The offsets of interleaved vectors from the nearest image of `origin`, along three directions. */
export function inView(
  vectors: NumberArray,
  origin: Vector,
  periods: Vector,
  [a, b, c]: readonly Vector[],
  room = allocateFresh,
): Float64Array {
  const offsets = room(Float64Array, vectors.length);
  for (let at = 0; at < vectors.length; at += 3) {
    const x = nearestImage(vectors[at] - origin[0], periods[0]);
    const y = nearestImage(vectors[at + 1] - origin[1], periods[1]);
    const z = nearestImage(vectors[at + 2] - origin[2], periods[2]);
    offsets[at] = a[0] * x + a[1] * y + a[2] * z;
    offsets[at + 1] = b[0] * x + b[1] * y + b[2] * z;
    offsets[at + 2] = c[0] * x + c[1] * y + c[2] * z;
  }
  return offsets;
}
