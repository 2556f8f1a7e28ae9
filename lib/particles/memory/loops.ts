// The loops of the transformations. Each may write to the array that it reads. They compute in float64.
import type { Basis, Box, Vector } from '../../geometry/vector.js';

export type Floats = Float32Array | Float64Array;

export type VectorLoop = (from: Floats, to: Floats) => void;

const BLOCK = 3 * 2 ** 13;

export function rotationLoop([[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]]: Basis): VectorLoop {
  const matrix = Float64Array.of(xx, xy, xz, yx, yy, yz, zx, zy, zz);
  // A loop over one array is a third faster than over two, and a block that was just copied is still in the cache.
  return (from, to) => {
    for (let start = 0; start < from.length; start += BLOCK) {
      if (from !== to) to.set(from.subarray(start, start + BLOCK), start);
      turn(to.subarray(start, start + BLOCK), matrix);
    }
  };
}

function turn(vectors: Floats, matrix: Float64Array): void {
  // Read one by one: destructuring would leave them boxed.
  const xx = matrix[0];
  const xy = matrix[1];
  const xz = matrix[2];
  const yx = matrix[3];
  const yy = matrix[4];
  const yz = matrix[5];
  const zx = matrix[6];
  const zy = matrix[7];
  const zz = matrix[8];
  for (let i = 0, end = vectors.length; i < end; i += 3) {
    const x = vectors[i];
    const y = vectors[i + 1];
    const z = vectors[i + 2];
    vectors[i] = xx * x + xy * y + xz * z;
    vectors[i + 1] = yx * x + yy * y + yz * z;
    vectors[i + 2] = zx * x + zy * y + zz * z;
  }
}

/** Adds an offset, and then wraps into a box along its sides that are above zero. */
export function translationLoop(offset: Vector, { min, size }: Box): VectorLoop {
  return (from, to) => {
    for (let i = 0; i < from.length; i += 3) {
      for (let axis = 0; axis < 3; axis++) {
        const x = from[i + axis] + offset[axis];
        const period = size[axis];
        to[i + axis] = period > 0 ? x - period * Math.floor((x - min[axis]) / period) : x;
        // Rounding may reach the upper face, which belongs to the next box.
        if (period > 0 && to[i + axis] >= min[axis] + period) to[i + axis] = min[axis];
      }
    }
  };
}

/** The largest size of a value after an offset has been added to each vector. */
export function reachOf(vectors: Floats, offset: Vector): number {
  let reach = 0;
  for (let i = 0; i < vectors.length; i++) {
    const size = Math.abs(vectors[i] + offset[i % 3]);
    if (size > reach) reach = size;
  }
  return reach;
}

export function scaling(factor: number): VectorLoop {
  return (from, to) => {
    for (let i = 0; i < from.length; i++) to[i] = from[i] * factor;
  };
}
