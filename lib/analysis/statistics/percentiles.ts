import { InputError, UsageError } from '../../core/errors.js';
import { countBelow } from '../../core/sorted.js';
import { checkLengths } from './lists.js';

/** Values in rising order, each with its weight. Equal values keep their order. */
export function sortWithWeights(values: Float64Array, weights: Float64Array): [Float64Array, Float64Array] {
  // The engine's own sort of plain numbers, and a search for each, beat a sort with a comparison function.
  const sorted = values.toSorted();
  if (weights.every((weight) => weight === weights[0])) return [sorted, weights];
  const placed = new Float64Array(values.length);
  const taken = new Uint32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const first = countBelow(sorted, values[i]);
    placed[first + taken[first]++] = weights[i];
  }
  return [sorted, placed];
}

/** Linear between the values, each of which stands at its own place, and constant beyond the first and the last. */
export function valueAtPlace(sorted: Float64Array, places: Float64Array, place: number): number {
  const next = countBelow(places, place);
  if (next === 0 || next === sorted.length) return sorted[Math.min(next, sorted.length - 1)];
  const back = (places[next] - place) / (places[next] - places[next - 1]);
  return sorted[next] - back * (sorted[next] - sorted[next - 1]);
}

/**
 * The values below which these percentages of the weight lie. Each value stands at the middle of its own weight, and
 * between two values the result is linear. With equal weights that is Hazen's rule, and 50 gives the usual median.
 * NaN where there is no weight.
 */
export function percentiles(
  values: ArrayLike<number>,
  percents: ArrayLike<number>,
  weights?: ArrayLike<number>,
): number[] {
  checkLengths({ values, weights });
  checkLengths({ percents });
  const kept = new Float64Array(values.length);
  const shares = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    const weight = weights ? weights[i] : 1;
    if (weight === 0) continue;
    if (!(Number.isFinite(values[i]) && weight > 0 && weight < Infinity)) {
      throw new InputError(
        `Percentiles need finite values and weights of zero or more; index ${i} has ${values[i]} with the weight ${weight}.`,
      );
    }
    kept[count] = values[i];
    shares[count++] = weight;
  }
  const [sorted, places] = sortWithWeights(kept.subarray(0, count), shares.subarray(0, count));
  let total = 0;
  for (let i = 0; i < count; i++) {
    const weight = places[i];
    places[i] = total + weight / 2;
    total += weight;
  }
  return Array.from(percents, (percent) => {
    if (!(percent >= 0 && percent <= 100)) throw new UsageError(`A percentile must be from 0 to 100; got ${percent}.`);
    return count === 0 ? NaN : valueAtPlace(sorted, places, (total * percent) / 100);
  });
}
