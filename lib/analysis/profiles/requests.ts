// The quantities of a profile, as they are typed.
import { UsageError } from '../../core/errors.js';
import { splitList } from '../../core/options/values.js';
import { statisticNamed, unitsFor, type Request } from '../binning/columns.js';
import { CIRCULAR_VELOCITY } from './gravity.js';
import type { ProfileOptions } from './options.js';

const MOST_QUANTITIES = 64;

export const SURFACE_DENSITY = 'surface_density';

const NAMED = new Map<string, Request>([
  ['enclosed_mass', { quantity: 'mass', statistic: 'cumulative' }],
  [SURFACE_DENSITY, { quantity: 'mass', statistic: 'density' }],
  [CIRCULAR_VELOCITY, { quantity: 'mass', statistic: 'cumulative' }],
]);

export function quantitiesOf({ quantity = 'density' }: Pick<ProfileOptions, 'quantity'>): string[] {
  const texts = [quantity].flat();
  if (texts.length >= 1 && texts.length <= MOST_QUANTITIES && texts.every((text) => typeof text === 'string')) {
    return texts.map((text) => text.trim());
  }
  throw new UsageError(`-q takes 1 to ${MOST_QUANTITIES} names or expressions; got ${texts.length} values.`);
}

export function requestsOf(options: ProfileOptions): Request[] {
  const texts = quantitiesOf(options);
  const units = unitsFor(texts.length, options);
  const statistics = [options.statistic ?? []].flat().flatMap((list) => splitList(String(list)).map(statisticNamed));
  return texts.flatMap((text, i): Request[] => {
    const unit = units[i];
    const named = NAMED.get(text);
    if (named) return [{ ...named, name: text, unit }];
    // A colon after a question mark belongs to the expression.
    const [, quantity, own] = /^(.+):\s*([a-z][\w.]*)$/s.exec(text) ?? [];
    const isSuffix = own !== undefined && text.split(':').length > text.split('?').length;
    if (isSuffix) return [{ quantity: quantity.trim(), statistic: statisticNamed(own), unit }];
    if (statistics.length === 0) return [{ quantity: text, unit }];
    return statistics.map((statistic) => ({ quantity: text, statistic, unit }));
  });
}
