// A map seen through a beam, plane by plane.
import type { Beam } from '../../scene/observation.js';
import type { GridMap } from '../map.js';
import { mapSpans, beamStencil } from './beam.js';
import { Convolver } from './convolve.js';
import type { Stencil } from './gaussian.js';
import { convolveDirectly, suitsDirectSums } from './separable.js';

export interface Smoothed extends Pick<GridMap, 'values' | 'weights'> {
  /** The share of the flux that left the frame. */
  readonly lost: number;
}

/** The smoothed values, and their smoothed products with the factors. */
type Sums = Record<'sums' | 'products', Float64Array>;

async function smoothPlanes(
  map: GridMap,
  convolver: Convolver,
  values: Float64Array,
  factors?: Float64Array,
): Promise<Sums> {
  const length = map.axes[0].pixels * map.axes[1].pixels;
  const sums = new Float64Array(values.length);
  const products = new Float64Array(factors?.length ?? 0);
  for (let start = 0; start < values.length; start += length) {
    const plane = (all: Float64Array): Float64Array => all.subarray(start, start + length);
    const alongside = factors && { factors: plane(factors), products: plane(products) };
    await convolver.add({ values: plane(values), sums: plane(sums), ...alongside });
  }
  return { sums, products };
}

/** A pixel without a value stays so, and gives nothing to its neighbours. */
async function smoothSum(map: GridMap, convolver: Convolver): Promise<Smoothed> {
  const { values } = map;
  const { sums } = await smoothPlanes(map, convolver, values);
  let lost = 0;
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) sums[i] = values[i];
    else {
      lost += values[i] - sums[i];
      total += Math.abs(values[i]);
    }
  }
  return { values: sums, lost: total && Math.abs(lost) / total };
}

/** The smoothed weights, and their products with the values. */
async function directSums(
  map: GridMap,
  weights: Float64Array,
  stencil: Stencil,
  signal: AbortSignal | undefined,
): Promise<Sums> {
  const smoothed = (values: Float64Array): Promise<Float64Array> => {
    signal?.throwIfAborted();
    return convolveDirectly(values, stencil, mapSpans(map));
  };
  const sums = await smoothed(weights);
  const products = await smoothed(weights.map((weight, i) => weight && weight * map.values[i]));
  if (weights.includes(0)) {
    // The stencil is a rectangle. Its corners would give a lone source that outline, so they count for nothing.
    const rim = Math.min(stencil.weight(stencil.reach[0], 0), stencil.weight(0, stencil.reach[1]));
    (await smoothed(weights.map(Math.sign))).forEach((near, i) => near < rim && (sums[i] = 0));
  }
  return { sums, products };
}

/** The smoothed numerator over the smoothed weights: the mean that a telescope would measure. */
async function smoothMean(
  map: GridMap,
  weights: Float64Array,
  stencil: Stencil,
  signal: AbortSignal | undefined,
): Promise<Float64Array[]> {
  const usable = weights.map((weight, i) => (Number.isFinite(map.values[i]) ? weight : 0));
  const { sums, products } = suitsDirectSums(stencil, mapSpans(map))
    ? await directSums(map, usable, stencil, signal)
    : await smoothPlanes(map, new Convolver(stencil, mapSpans(map), signal), usable, map.values);
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < usable.length; i++) {
    if (!(usable[i] > 0)) continue;
    least = Math.min(least, map.values[i]);
    greatest = Math.max(greatest, map.values[i]);
  }
  // Only rounding errors could take a mean beyond the values that it is a mean of.
  for (let i = 0; i < sums.length; i++) {
    products[i] = sums[i] > 0 ? Math.max(least, Math.min(greatest, products[i] / sums[i])) : NaN;
  }
  return [products, sums];
}

export async function smooth(map: GridMap, beam: Beam, signal: AbortSignal | undefined): Promise<Smoothed> {
  const stencil = beamStencil(beam, map.axes);
  if (!map.weights) return smoothSum(map, new Convolver(stencil, mapSpans(map), signal));
  const [values, weights] = await smoothMean(map, map.weights.values, stencil, signal);
  return { values, weights: { ...map.weights, values: weights }, lost: 0 };
}
