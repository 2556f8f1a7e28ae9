// Reads single values and lists, which come from scripts without types and from the shell as text.
import { UsageError } from '../errors.js';
import { didYouMean } from '../suggest.js';

/** As `String`, for a message. An object has no useful text, and may have none at all. */
export function spell(value: unknown): string {
  if (Array.isArray(value)) return value.map(spell).join();
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null && !ArrayBuffer.isView(value) ? 'an object' : String(value);
}

export function parseChoice<T extends string>(value: unknown, choices: readonly T[], flag: string): T {
  const typed = spell(value);
  const choice = choices.find((name) => name === value) ?? choices.find((name) => name === typed.toLowerCase());
  if (choice !== undefined) return choice;
  throw new UsageError(`${flag} must be one of ${choices.join(', ')}; got "${typed}".${didYouMean(typed, choices)}`);
}

/** One value, an array of them, or a text with commas between them. */
export type List<T> = T | string | ArrayLike<T>;

/** An object that only claims a length has none. */
function itemsIn<T>(list: ArrayLike<T>): T[] {
  return 0 in Object(list) || Symbol.iterator in Object(list) ? Array.from(list) : [];
}

/** The items of a list, of which there must be `least` to `most`. */
export function splitItems(
  list: List<number | string>,
  flag: string,
  least: number,
  most = least,
): (number | string)[] {
  const items = typeof list === 'string' ? list.split(',') : typeof list === 'number' ? [list] : itemsIn(list);
  if (items.length < least || items.length > most) {
    const wanted =
      most === 1 ? 'one value' : `${least === most ? most : `${least} to ${most}`} values with commas between`;
    throw new UsageError(`${flag} takes ${wanted}; got "${spell(items)}".`);
  }
  return items;
}

/** Splits at the commas that no bracket or quote encloses: "a,min(b,c)" has two items. */
export function splitList(text: string): string[] {
  const items = [''];
  let depth = 0;
  let quote = '';
  for (const character of text) {
    if (character === quote) quote = '';
    else if (!quote && '\'"'.includes(character)) quote = character;
    else if (!quote) depth += Number('(['.includes(character)) - Number(')]'.includes(character));
    if (character === ',' && depth <= 0 && !quote) items.push('');
    else items[items.length - 1] += character;
  }
  return items.map((item) => item.trim());
}

/** A list of plain, finite numbers. */
export function parseNumbers(list: List<number>, flag: string, least: number, most = least): number[] {
  return splitItems(list, flag, least, most).map((item) => {
    const value = typeof item === 'string' && item.trim() ? Number(item) : item;
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    throw new UsageError(`${flag} takes finite numbers without a unit; got "${spell(item)}".`);
  });
}
