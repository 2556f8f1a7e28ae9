// Where a kernel is integrated over the cells of a slice or cube, a cell's share is a difference of large numbers. So a
// mean whose weight is a tiny part of the peak has few right digits, or none, and may be blank under another Node.
import type { AnyMap, GridMap } from '../../maps/map.js';
import { peakOf } from './rounding.js';

/** Of the greatest weight. Node 20 and 24 differ by up to 4 × 10⁻¹⁵. */
const WEIGHT_ERROR = 1e-13;

export function isIntegrated(map: AnyMap): map is GridMap {
  const { exact, recipe } = map.provenance;
  return (map.kind === 'slice' || map.kind === 'cube') && (exact === true || recipe?.options.refine !== false);
}

function bordersOnValue({ values, axes }: GridMap, index: number): boolean {
  const strides = [1, axes[0].pixels, axes[0].pixels * axes[1].pixels];
  return strides.some((stride) => Number.isFinite(values[index - stride]) || Number.isFinite(values[index + stride]));
}

/** The stored values of a mean, with those of `again` wherever the rounding of its weights explains the difference. */
export function withoutFaintErrors(stored: ArrayLike<number>, again: GridMap, weights: Float64Array): Float64Array {
  const peak = peakOf(again.values);
  const error = WEIGHT_ERROR * peakOf(weights);
  return again.values.map((value, i) => {
    const isExplained =
      Number.isNaN(value) === Number.isNaN(stored[i])
        ? Math.abs(stored[i] - value) * Math.abs(weights[i]) <= error * peak
        : Math.abs(weights[i]) <= error && !(Math.abs(stored[i]) > peak) && bordersOnValue(again, i);
    return isExplained ? value : stored[i];
  });
}
