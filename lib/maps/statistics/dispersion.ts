// A dispersion is √(⟨q²⟩ − ⟨q⟩²). That difference loses the digits which the mean has in common with the values, so the
// moments are taken about an offset where the whole map has a large mean.
import type { AnyMap } from '../map.js';

/** A variance below this share of ⟨q²⟩ is rounding, as where a lone particle fills a pixel. */
const ROUNDING = 1e-14;

/** An offset that is not this many times the spread about it would gain too few digits to be worth a pass. */
const LEAST_GAIN = 100;

/** Turns ⟨q²⟩ into the dispersion, in place. */
export function toDispersions(squares: Float64Array, means: Float64Array): void {
  for (let i = 0; i < squares.length; i++) {
    const variance = squares[i] - means[i] ** 2;
    squares[i] = variance <= ROUNDING * squares[i] ? 0 : Math.sqrt(variance);
  }
}

/** The mean that is nearest to zero if all are large and alike, else 0. So it takes digits from no pixel. */
export function offsetOf(means: Float64Array, dispersions: Float64Array): number {
  let least = Infinity;
  let most = -Infinity;
  let widest = 0;
  for (let i = 0; i < means.length; i++) {
    if (means[i] < least) least = means[i];
    if (means[i] > most) most = means[i];
    if (dispersions[i] > widest) widest = dispersions[i];
  }
  const offset = least > 0 ? least : Math.min(most, 0);
  return least <= most && Math.abs(offset) > LEAST_GAIN * (most - least + widest) ? offset : 0;
}

/** Has `smooth` apply a beam to the two moments of each dispersion, which is what a telescope's beam does. */
export async function smoothingMoments(
  maps: readonly AnyMap[],
  smooth: (maps: AnyMap[]) => Promise<AnyMap[]>,
): Promise<AnyMap[]> {
  const places = maps.flatMap(({ statistic }, i) => (statistic === 'dispersion' ? i : []));
  const moments = [...maps];
  for (const i of places) {
    const offset = offsetOf(maps[i - 1].values, maps[i].values);
    const means = maps[i - 1].values.map((mean) => mean - offset);
    moments[i - 1] = { ...maps[i - 1], values: means };
    moments[i] = { ...maps[i], statistic: 'mean', values: maps[i].values.map((own, at) => own ** 2 + means[at] ** 2) };
  }
  const smoothed = await smooth(moments);
  for (const i of places) {
    toDispersions(smoothed[i].values, smoothed[i - 1].values);
    smoothed[i] = { ...smoothed[i], statistic: 'dispersion' };
  }
  return smoothed;
}
