// From the estimates at points to the numbers of a result: in its axes, averaged over its rings, and in its unit.
import { ORIGIN, type Basis } from '../../geometry/vector.js';
import type { Estimate } from '../../sph/cloud.js';
import { turnToCylindrical } from '../../sph/cylindrical.js';
import { curlOf, divergenceOf } from '../../sph/derivatives.js';
import type { Places } from './places.js';
import type { PlannedQuantity } from './plan.js';
import { inView } from './view.js';

/** A new array, with one or three numbers for each point. */
function combined({ derivative, dispersion }: PlannedQuantity, parts: readonly Estimate[]): Float64Array {
  const gradients = parts.map(({ gradient }) => gradient);
  if (derivative === 'divergence') return divergenceOf(gradients);
  if (derivative === 'curl') return curlOf(gradients);
  if (derivative === 'gradient') return gradients[0].slice();
  if (dispersion) return parts[0].dispersion.slice();
  const values = new Float64Array(parts.length * parts[0].estimate.length);
  parts.forEach(({ estimate }, axis) => estimate.forEach((value, i) => (values[parts.length * i + axis] = value)));
  return values;
}

/** The mean of each run of `ring` points, without those that are NaN. */
function ringMeans(values: Float64Array, components: number, ring: number, weights?: Float64Array): Float64Array {
  return new Float64Array(values.length / ring).map((_, at) => {
    const first = ring * Math.floor(at / components);
    let sum = 0;
    let total = 0;
    for (let point = first; point < first + ring; point++) {
      const value = values[components * point + (at % components)];
      if (Number.isNaN(value)) continue;
      sum += (weights?.[point] ?? 1) * value;
      total += weights?.[point] ?? 1;
    }
    return sum / total;
  });
}

/** That of all the matter on a ring: within each point's kernel, and between the points. */
function ringDispersions({ estimate, dispersion }: Estimate, ring: number, weights: Float64Array): Float64Array {
  const means = ringMeans(estimate, 1, ring, weights);
  const squares = dispersion.map((within, i) => within ** 2 + (estimate[i] - means[Math.floor(i / ring)]) ** 2);
  return ringMeans(squares, 1, ring, weights).map(Math.sqrt);
}

export function componentCount({ derivative, parts }: PlannedQuantity): 1 | 3 {
  return derivative === 'divergence' || (!derivative && parts.length === 1) ? 1 : 3;
}

/** `toScene` is set where the estimates are along the file's axes and the scene's are others. */
export function finishValues(
  planned: PlannedQuantity,
  parts: readonly Estimate[],
  weights: Float64Array,
  { cylindrical, ring, absent }: Places,
  toScene: Basis | undefined,
): Float64Array {
  const components = componentCount(planned);
  let values = combined(planned, parts);
  const blank = (point: number): unknown =>
    values.fill(planned.isDensity ? 0 : NaN, components * point, components * (point + 1));
  if (planned.isDensity && planned.parts[0].weight) weights.forEach((weight, point) => weight === 0 && blank(point));
  absent.forEach(blank);
  if (components === 3 && toScene) values = inView(values, ORIGIN, ORIGIN, toScene);
  if (components === 3 && cylindrical) turnToCylindrical(values, cylindrical);
  if (ring > 1 && planned.dispersion) values = ringDispersions(parts[0], ring, weights);
  else if (ring > 1) values = ringMeans(values, components, ring, planned.isDensity ? undefined : weights);
  for (let i = 0; i < values.length; i++) values[i] *= planned.shown.factor;
  return values;
}

/** For a ring, the most that any of its points has. */
export function neighbourCounts(neighbours: Uint32Array, { ring, absent }: Places): Uint32Array {
  for (const point of absent) neighbours[point] = 0;
  const counts = new Uint32Array(neighbours.length / ring);
  neighbours.forEach((count, point) => {
    const at = Math.floor(point / ring);
    counts[at] = Math.max(counts[at], count);
  });
  return counts;
}
