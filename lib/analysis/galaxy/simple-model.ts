// The simple model of chemical evolution: a well-mixed box whose stars have dM/dZ ∝ exp(−Z/p). Per dex that peaks at the
// yield p. An outflow in proportion to the star formation only lowers p, and gas that is left only cuts off the end.
import { formatNumbers } from '../../scene/measures.js';
import { LEAST_FIT_POINTS } from '../statistics/fit.js';
import { Unavailable } from './galaxy.js';

export interface SimpleModel {
  /** log₁₀ p, and one standard deviation. */
  readonly mode: number;
  readonly error: number;
  /** The model's mass in each bin. */
  readonly masses: Float64Array;
}

/** The steps of each grid. The first must find the right dip; the others only narrow it. */
const GRIDS = [200, ...Array<number>(7).fill(20)];

/** How far beyond the data the yield is looked for, in dex. */
const REACH = 1;
const MOST_EMPTY = 1000;

/** An excess from this on is no chance: the residuals are twice the noise. */
const MISSES = 4;

/** The model's share of the mass between two abundances in dex, and its derivative by the mode. */
function fractionBetween(low: number, high: number, mode: number): [share: number, slope: number] {
  const a = 10 ** (low - mode);
  const b = 10 ** (high - mode);
  return [-Math.exp(-a) * Math.expm1(a - b), Math.LN10 * (a * Math.exp(-a) - b * Math.exp(-b))];
}

/** Where `cost` is least, by ever finer grids: it may have several dips. */
function minimise(cost: (x: number) => number, from: number, to: number): number {
  let best = from;
  let low = from;
  let high = to;
  for (const steps of GRIDS) {
    const step = (high - low) / steps;
    const costs = Array.from({ length: steps + 1 }, (_, i) => cost(low + i * step));
    best = low + costs.indexOf(Math.min(...costs)) * step;
    [low, high] = [best - step, best + step];
  }
  return best;
}

interface Cell {
  readonly low: number;
  readonly high: number;
  readonly mass: number;
  readonly noise: number;
}

const dot = (a: number[], b: number[]): number => a.reduce((sum, each, i) => sum + each * b[i], 0);

/** Least squares of the mode and the height. `excess` is the square of the misfit over that of the noise. */
function fitCells(cells: readonly Cell[]): { mode: number; error: number; height: number; excess: number } {
  const data = cells.map(({ mass }) => mass);
  const noise = cells.map((cell) => cell.noise);
  const modelAt = (mode: number, part: 0 | 1 = 0): number[] => {
    return cells.map(({ low, high }) => fractionBetween(low, high, mode)[part]);
  };
  const misfit = (shares: number[]): number => -(dot(shares, data) ** 2 / dot(shares, shares) || 0);
  const mode = minimise((trial) => misfit(modelAt(trial)), cells[0].low - REACH, cells[cells.length - 1].high + REACH);
  const shares = modelAt(mode);
  const slopes = modelAt(mode, 1);
  const height = dot(shares, data) / dot(shares, shares);
  // The part of the derivative that no change of the height can mimic gives each bin's pull on the mode.
  const overlap = dot(slopes, shares) / dot(shares, shares);
  const own = slopes.map((slope, i) => height * (slope - overlap * shares[i]));
  const pulls = own.map((each, i) => each * noise[i]);
  const residuals = data.map((mass, i) => mass - height * shares[i]);
  const excess = dot(residuals, residuals) / dot(noise, noise);
  // Where the model misses the data by more than their noise, the error grows in proportion.
  return { mode, height, excess, error: Math.sqrt(Math.max(1, excess) * dot(pulls, pulls)) / dot(own, own) };
}

/**
 * Fits a histogram in dex, whose even bins have the shot noise `errors`. A box that is cut off is tried first, on the
 * bins between the first and the last with stars. Where that misses the data, the model must fit the fall beyond the
 * peak too: down to nothing, unless the histogram `endsEarly`, with stars beyond it.
 */
export function fitSimpleModel(
  edges: Float64Array,
  masses: Float64Array,
  errors: Float64Array,
  endsEarly: boolean,
): SimpleModel {
  const first = masses.findIndex((mass) => mass > 0);
  const last = masses.findLastIndex((mass) => mass > 0);
  const cells = Array.from(masses, (mass, i) => ({ low: edges[i], high: edges[i + 1], mass, noise: errors[i] }));
  const inner = cells.slice(first + 1, last);
  const filled = inner.filter(({ mass }) => mass > 0).length;
  if (filled < LEAST_FIT_POINTS) {
    throw new Unavailable(
      `It needs at least ${LEAST_FIT_POINTS} bins with stars between the first and the last, and has ${filled}.`,
    );
  }
  const low = edges[first];
  const high = edges[last + 1];
  const width = edges[last + 1] - edges[last];
  const beyond = Array.from({ length: endsEarly ? 0 : Math.min(MOST_EMPTY, Math.ceil(REACH / width)) }, (_, i) => {
    return { low: high + i * width, high: high + (i + 1) * width, mass: 0, noise: 0 };
  });
  const cutOff = fitCells(inner);
  const { mode, error, height } = cutOff.excess < MISSES ? cutOff : fitCells([...inner, cells[last], ...beyond]);
  if (!(mode > low && mode < high)) {
    throw new Unavailable(
      `The distribution has no peak of the model's kind from ${formatNumbers(low)} to ${formatNumbers(high)}.`,
    );
  }
  return { mode, error, masses: masses.map((_, i) => height * fractionBetween(edges[i], edges[i + 1], mode)[0]) };
}
