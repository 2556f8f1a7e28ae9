// What a bin makes of the values in it.
import { parseChoice } from '../../core/options/values.js';

export const STATISTICS = ['sum', 'density', 'cumulative', 'mean', 'dispersion', 'median'] as const;
const PERCENTILE = /^p(100|\d{1,2}(?:\.\d+)?)$/;

/** Such as "p16". */
export type Percentile = `p${number}`;

export type Statistic = (typeof STATISTICS)[number] | Percentile;

/** One of `names`, or any percentile. */
export function parseStatistic<Name extends Statistic>(given: unknown, names: readonly Name[]): Name | Percentile {
  if (typeof given === 'string' && PERCENTILE.test(given)) return given as Percentile;
  return parseChoice<Name | Percentile>(given, [...names, 'p16'], '--statistic');
}
