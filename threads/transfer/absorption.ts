// Light on its way through one layer that absorbs and emits, towards the observer.
import { receive, type Posted } from '../shared.js';
import type { TaskHandler } from '../tasks.js';

export const PIXELS_PER_TASK = 2 ** 14;

/** The share of its own light that leaves an evenly mixed slab of optical depth τ: (1 − e^−τ) / τ. */
export function escaping(tau: number): number {
  // The series is right to 2e-10, and spares most pixels an exponential.
  if (tau < 0.1) return 1 - tau * (1 / 2 - tau * (1 / 6 - tau * (1 / 24 - tau * (1 / 120 - tau * (1 / 720)))));
  return tau > 40 ? 1 / tau : (1 - Math.exp(-tau)) / tau;
}

export interface Absorbing {
  /** For each channel, the light from behind. */
  readonly light: readonly Posted<Float64Array>[];
  /** The layer's depth, and then its emission in each channel. They are left as zeros, ready for the next layer. */
  readonly layer: readonly Posted<Float64Array>[];
  /** The depth of the layers so far. */
  readonly total: Posted<Float64Array>;
  /** Each channel's optical depth, where the depth is 1. */
  readonly opacities: readonly number[];
}

/**
 * I → I e^−τ + E (1 − e^−τ) / τ, which holds for any τ, and is B (1 − e^−τ) where E = τB. The last channel gets `total`,
 * and moves the depths there.
 */
function cross(
  light: Float64Array,
  own: Float64Array,
  depths: Float64Array,
  opacity: number,
  total?: Float64Array,
): void {
  for (let i = 0; i < light.length; i++) {
    const depth = depths[i];
    if (depth === 0 && own[i] === 0) continue;
    const tau = opacity * depth;
    const share = escaping(tau);
    light[i] = light[i] * (tau < 5 ? 1 - tau * share : Math.exp(-tau)) + own[i] * share;
    own[i] = 0;
    if (total === undefined) continue;
    total[i] += depth;
    depths[i] = 0;
  }
}

export const absorb: TaskHandler<Absorbing> = ({ light, layer, total, opacities }) => {
  const planes = [total, ...layer, ...light].map(receive);
  const channels = opacities.length;
  return (task) => {
    const [sums, depths, ...others] = planes.map((plane) => {
      return plane.subarray(task * PIXELS_PER_TASK, (task + 1) * PIXELS_PER_TASK);
    });
    for (let k = 0; k < channels; k++) {
      cross(others[channels + k], others[k], depths, opacities[k], k === channels - 1 ? sums : undefined);
    }
  };
};
