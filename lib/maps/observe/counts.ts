// The counts of an exposure, drawn from Poisson's distribution.
import { UsageError } from '../../core/errors.js';
import type { Radiation } from '../../fields/field.js';
import type { Exposure } from '../../scene/observation.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseMeasure } from '../../units/parse.js';
import type { AnyMap } from '../map.js';
import type { MapDescription } from './map-description.js';
import { uniformDeviates } from './noise.js';
import type { ObserveOptions } from './options.js';

export const COUNTS = 'count/pixel';

/** From this mean on, a normal deviate with Poisson's skew stands in. Their distributions differ by under 10⁻⁵. */
const NEARLY_NORMAL = 1e4;

/** Undefined unless there is an exposure, and this map is one of a count rate. */
export function parseExposure(
  { exposure, poisson, seed = 0 }: ObserveOptions,
  { kind, weight }: MapDescription,
  radiation: Radiation | undefined,
): Exposure | undefined {
  if (exposure === undefined) return undefined;
  const { value, unit } = parseMeasure(exposure, '--exposure');
  if (!(value > 0) || !unit?.isPhysical || !sameDimension(unit.dimension, DIMENSIONS.time)) {
    throw new UsageError(`--exposure must be a time above zero with its unit, such as 100ks; got "${exposure}".`);
  }
  if (radiation?.kind !== 'counts' || weight !== undefined) return undefined;
  if (kind !== 'projection' && kind !== 'sky') {
    throw new UsageError(
      `--exposure gives the counts of an image, not of a ${kind}. Use "sphmap map" or "sphmap sky".`,
    );
  }
  return { seconds: value * unit.inCgs(), ...(poisson !== false && { seed }) };
}

/** Inverts the distribution, taking the counts in the order of their distance from the mode. */
function countAt(uniform: number, mean: number, logFactorials: Float64Array): number {
  // Most pixels end here, since e^(−mean) is above 1 − mean.
  if (uniform < 1 - mean) return 0;
  const mode = Math.floor(mean);
  let above = Math.exp(mode * Math.log(mean) - mean - logFactorials[mode]);
  let below = above;
  let left = uniform - above;
  for (let step = 1; left > 0 && above > 0; step++) {
    above *= mean / (mode + step);
    left -= above;
    if (left <= 0) return mode + step;
    below *= Math.max(0, mode - step + 1) / mean;
    left -= below;
    if (left <= 0) return mode - step;
  }
  return mode;
}

/**
 * Counts whose means are the map's values. Every pixel takes two deviates whatever its mean, so the rounding of a merged
 * map cannot shift those of later pixels. The view is part of the key, so haloes and snapshots have independent counts.
 */
export function drawCounts({ values, quantity, provenance: { view, time } }: AnyMap, seed: number): Float64Array {
  const scene = [...(view?.center ?? []), ...(view?.normal ?? []), time?.value ?? 0];
  const uniform = uniformDeviates(`${seed} ${quantity} ${scene.map((value) => value.toPrecision(6)).join()}`);
  const logFactorials = new Float64Array(NEARLY_NORMAL);
  for (let n = 2; n < NEARLY_NORMAL; n++) logFactorials[n] = logFactorials[n - 1] + Math.log(n);
  const counts = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const mean = values[i];
    const first = uniform();
    const second = uniform();
    if (mean < NEARLY_NORMAL) {
      counts[i] = countAt(first + (second - 0.5) / 2 ** 32, mean, logFactorials);
    } else {
      const normal = Math.sqrt(-2 * Math.log(first)) * Math.cos(2 * Math.PI * second);
      counts[i] = Math.round(mean + Math.sqrt(mean) * normal + (normal * normal - 1) / 6);
    }
  }
  return counts;
}
