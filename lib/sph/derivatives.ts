// Divergence and curl, from the gradients of a vector's components.
import { sharedArray } from '../../threads/shared.js';

/** The gradients of the x, y and z components, each with three numbers for a point. */
type Gradients = readonly Float64Array[];

export function divergenceOf([x, y, z]: Gradients): Float64Array {
  const divergence = sharedArray(Float64Array, x.length / 3);
  for (let i = 0; i < divergence.length; i++) divergence[i] = x[3 * i] + y[3 * i + 1] + z[3 * i + 2];
  return divergence;
}

export function curlOf([x, y, z]: Gradients): Float64Array {
  const curl = sharedArray(Float64Array, x.length);
  for (let at = 0; at < curl.length; at += 3) {
    curl[at] = z[at + 1] - y[at + 2];
    curl[at + 1] = x[at + 2] - z[at];
    curl[at + 2] = y[at] - x[at + 1];
  }
  return curl;
}
