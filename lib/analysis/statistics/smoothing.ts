import { InputError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions } from '../../core/options/table.js';
import { Bins, checkBinCount } from '../binning/bins.js';
import { checkLengths } from './lists.js';

/** One entry for each window. Both means are NaN where `count` is 0. */
export interface Smoothed {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly count: Float64Array;
}

const SMOOTHING = { log: option.toggle('Use windows of equal ratio') };

/**
 * Divides the range of x into windows of equal width, or with `log` of equal ratio, and gives the means of x and y in
 * each. Points that are not finite are left out, and with `log` so are those whose x is not above zero.
 */
export function smoothInWindows(
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  windows: number,
  options: { log?: boolean } = {},
): Smoothed {
  const { log } = parseOptions(SMOOTHING, options);
  checkLengths({ x, y });
  checkBinCount(windows, 'The number of windows');
  const hasPlace = (value: number): boolean => Number.isFinite(value) && (value > 0 || !log);
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < x.length; i++) if (hasPlace(x[i])) [min, max] = [Math.min(min, x[i]), Math.max(max, x[i])];
  if (!(min < max)) {
    throw new InputError(`Smoothing needs two different finite values of x${log ? ' above zero' : ''}.`);
  }
  const bins = Bins.spaced(min, max, windows, log ? 'log' : 'linear', 'The range of x');
  const [sumX, sumY, count] = [0, 1, 2].map(() => new Float64Array(windows));
  for (let i = 0; i < x.length; i++) {
    if (!hasPlace(x[i]) || !Number.isFinite(y[i])) continue;
    const window = bins.indexOf(x[i]);
    sumX[window] += x[i];
    sumY[window] += y[i];
    count[window]++;
  }
  return { x: sumX.map((sum, i) => sum / count[i]), y: sumY.map((sum, i) => sum / count[i]), count };
}
