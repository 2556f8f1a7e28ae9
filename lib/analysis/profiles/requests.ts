// The quantities of a profile, as they are typed.
import { UsageError } from '../../core/errors.js';
import { unitsFor } from '../binning/columns.js';
import type { ColumnRequest } from '../binning/planned-column.js';
import { statisticsOf, STATISTICS } from '../../fields/statistic.js';
import { CIRCULAR_VELOCITY } from './gravity.js';
import type { ParsedProfile } from './options.js';

const MOST_QUANTITIES = 64;

export const SURFACE_DENSITY = 'surface_density';

const NAMED = new Map<string, ColumnRequest>([
  ['enclosed_mass', { quantity: 'mass', statistic: 'cumulative' }],
  [SURFACE_DENSITY, { quantity: 'mass', statistic: 'density' }],
  [CIRCULAR_VELOCITY, { quantity: 'mass', statistic: 'cumulative' }],
]);

export function quantityNames({ quantity = ['density'] }: Pick<ParsedProfile, 'quantity'>): string[] {
  if (quantity.length >= 1 && quantity.length <= MOST_QUANTITIES) return quantity.map((text) => text.trim());
  throw new UsageError(`-q takes 1 to ${MOST_QUANTITIES} names or expressions; got ${quantity.length} values.`);
}

export function columnRequests(options: ParsedProfile): ColumnRequest[] {
  const texts = quantityNames(options);
  const units = unitsFor(texts.length, options);
  return texts.flatMap((text, i): ColumnRequest[] => {
    const unit = units[i];
    const named = NAMED.get(text);
    if (named) return [{ ...named, name: text, unit }];
    return statisticsOf(text, STATISTICS, options.statistic).map((request) => ({ ...request, unit }));
  });
}
