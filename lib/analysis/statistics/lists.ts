import { UsageError } from '../../core/errors.js';
import { requireNumbers } from '../../core/numbers.js';
import * as option from '../../core/options/kinds.js';

export const NUMBER_ARRAY = option.fromScript<ArrayLike<number>>('an array of numbers', (given) => {
  return typeof given === 'object' && given !== null && 'length' in given && typeof given.length === 'number';
});

/** Throws unless the lists that are given have one length. */
export function checkLengths(lists: Readonly<Record<string, ArrayLike<number> | undefined>>): void {
  const given = Object.entries(lists).filter(([, list], i) => i === 0 || list !== undefined);
  const lengths = given.map(([name, list]) => requireNumbers(NUMBER_ARRAY.parse(list, name), name).length);
  if (lengths.every((length) => length === lengths[0])) return;
  const found = given.map(([name], i) => `${name} has ${lengths[i]}`).join(', ');
  throw new UsageError(`The lists must have the same length, but ${found}.`);
}
