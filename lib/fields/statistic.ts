// What a bin or a pixel makes of the values in it, and how every command spells that: --statistic max, or -q v_r:max.
import * as option from '../core/options/kinds.js';
import type { Option } from '../core/options/table.js';
import { parseChoice, splitList } from '../core/options/values.js';

/** Such as "p16". */
export type Percentile = `p${number}`;

export type Statistic =
  'sum' | 'density' | 'cumulative' | 'mean' | 'dispersion' | 'min' | 'max' | 'median' | Percentile;

/** In a list of choices, "p16" stands for every percentile. */
export const STATISTICS = [
  'sum',
  'density',
  'cumulative',
  'mean',
  'dispersion',
  'min',
  'max',
  'median',
  'p16',
] as const;

/** Those of a set of particles that has no size and no order. */
export const SET_STATISTICS = ['mean', 'median', 'dispersion', 'min', 'max', 'sum', 'p16'] as const;

const PERCENTILE = /^p(100|\d{1,2}(?:\.\d+)?)$/;

export function isExtreme(statistic: string | undefined): statistic is 'min' | 'max' {
  return statistic === 'min' || statistic === 'max';
}

/** Of the median or a percentile. */
export function percentOf(statistic: Statistic): number {
  return statistic === 'median' ? 50 : Number(statistic.slice(1));
}

export function parseStatistic<Name extends Statistic>(
  given: unknown,
  names: readonly Name[],
  flag = '--statistic',
): Name {
  const isPercentile = typeof given === 'string' && PERCENTILE.test(given) && names.includes('p16' as Name);
  return isPercentile ? (given as Name) : parseChoice(given, names, flag);
}

/** The row of a --statistic that takes several. */
export function statisticList<Name extends Statistic>(describe: string, names: readonly Name[]): Option<Name[]> {
  const texts = option.texts(describe);
  const parse = (given: unknown, flag: string): Name[] => {
    return texts
      .parse(given, flag)
      .flatMap(splitList)
      .map((name) => parseStatistic(name, names));
  };
  return { ...option.custom('texts', describe, parse), choices: names };
}

export interface QuantityStatistic<Name extends Statistic> {
  /** A field, a stored column or an expression. */
  readonly quantity: string;
  readonly statistic?: Name;
}

/** What one item of -q asks for: its own statistic, as in "v_r:dispersion", or else each of those in `usual`. */
export function statisticsOf<Name extends Statistic>(
  text: string,
  names: readonly Name[],
  usual: readonly Name[] = [],
): QuantityStatistic<Name>[] {
  const [, quantity, own] = /^(.+):\s*([a-z][\w.]*)\s*$/s.exec(text) ?? [];
  // A colon after a question mark belongs to the expression.
  if (own !== undefined && text.split(':').length > text.split('?').length) {
    return [{ quantity: quantity.trim(), statistic: parseStatistic(own, names, `The statistic in "${text}"`) }];
  }
  return usual.length > 0 ? usual.map((statistic) => ({ quantity: text, statistic })) : [{ quantity: text }];
}
