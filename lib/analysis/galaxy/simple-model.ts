// The simple model of chemical evolution: a well-mixed box whose stars have dM/dZ ∝ exp(−Z/p). Per dex that peaks at the
// yield p. An outflow in proportion to the star formation only lowers p, and gas that is left only cuts off the end.
import { brief } from '../../maps/measures.js';
import { LEAST_FIT_POINTS } from '../statistics/fit.js';
import { Unavailable } from './galaxy.js';

export interface SimpleModel {
  /** log₁₀ p, and one standard deviation. */
  readonly mode: number;
  readonly error: number;
  /** The model's mass in each bin. */
  readonly masses: Float64Array;
}

const TRIALS = 200;
const ZOOMS = 6;

/** How far beyond the data the yield is looked for, in dex. */
const REACH = 1;

/** The model's share of the mass between two abundances in dex, and its derivative by the mode. */
function shareBetween(low: number, high: number, mode: number): [share: number, slope: number] {
  const [a, b] = [10 ** (low - mode), 10 ** (high - mode)];
  return [-Math.exp(-a) * Math.expm1(a - b), Math.LN10 * (a * Math.exp(-a) - b * Math.exp(-b))];
}

/** Where `cost` is least, by ever finer grids: it may have several dips. */
function leastOf(cost: (x: number) => number, from: number, to: number): number {
  let [best, low, high] = [from, from, to];
  for (let zoom = 0; zoom < ZOOMS; zoom++) {
    const step = (high - low) / TRIALS;
    const costs = Array.from({ length: TRIALS + 1 }, (_, i) => cost(low + i * step));
    best = low + costs.indexOf(Math.min(...costs)) * step;
    [low, high] = [best - step, best + step];
  }
  return best;
}

/**
 * Least squares of the yield and the height against a histogram in dex, whose bins have the shot noise `errors`. The
 * first and last bin with stars take no part, since the stars may fill only a part of them.
 */
export function fitSimpleModel(edges: Float64Array, masses: Float64Array, errors: Float64Array): SimpleModel {
  const [first, last] = [masses.findIndex((mass) => mass > 0), masses.findLastIndex((mass) => mass > 0)];
  const used = [...masses.keys()].filter((bin) => bin > first && bin < last);
  const filled = used.filter((bin) => masses[bin] > 0).length;
  if (filled < LEAST_FIT_POINTS) {
    throw new Unavailable(
      `It needs at least ${LEAST_FIT_POINTS} bins with stars between the first and the last, and has ${filled}.`,
    );
  }
  const dot = (a: number[], b: number[]): number => a.reduce((sum, each, i) => sum + each * b[i], 0);
  const data = used.map((bin) => masses[bin]);
  const modelAt = (mode: number, part: 0 | 1 = 0): number[] => {
    return used.map((bin) => shareBetween(edges[bin], edges[bin + 1], mode)[part]);
  };
  const misfit = (shares: number[]): number => -(dot(shares, data) ** 2 / dot(shares, shares) || 0);
  const [low, high] = [edges[first], edges[last + 1]];
  const mode = leastOf((trial) => misfit(modelAt(trial)), low - REACH, high + REACH);
  if (!(mode > low && mode < high)) {
    throw new Unavailable(`The distribution has no peak of the model's kind from ${brief(low)} to ${brief(high)}.`);
  }

  const [shares, slopes] = [modelAt(mode), modelAt(mode, 1)];
  const height = dot(shares, data) / dot(shares, shares);
  // The part of the derivative that no change of the height can mimic gives each bin's pull on the mode.
  const overlap = dot(slopes, shares) / dot(shares, shares);
  const own = slopes.map((slope, i) => height * (slope - overlap * shares[i]));
  const noise = used.map((bin) => errors[bin]);
  const pulls = own.map((each, i) => each * noise[i]);
  const residuals = data.map((mass, i) => mass - height * shares[i]);
  // Where the model misses the data by more than their noise, the error grows in proportion.
  const excess = Math.max(1, dot(residuals, residuals) / dot(noise, noise));
  return {
    mode,
    error: Math.sqrt(excess * dot(pulls, pulls)) / dot(own, own),
    masses: masses.map((_, bin) => height * shareBetween(edges[bin], edges[bin + 1], mode)[0]),
  };
}
