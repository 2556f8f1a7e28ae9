import { UsageError } from '../../core/errors.js';

/** Throws unless the lists that are given have one length. */
export function checkLengths(lists: Readonly<Record<string, ArrayLike<number> | undefined>>): void {
  const given = Object.entries(lists).filter(([, list], i) => i === 0 || list !== undefined);
  const lengths = given.map(([name, list]) => {
    if (typeof list !== 'object' || typeof list?.length !== 'number') {
      throw new UsageError(`${name} must be an array of numbers; got ${String(list)}.`);
    }
    return list.length;
  });
  if (lengths.every((length) => length === lengths[0])) return;
  const found = given.map(([name], i) => `${name} has ${lengths[i]}`).join(', ');
  throw new UsageError(`The lists must be of one length, but ${found}.`);
}
