import { InputError } from './errors.js';

const NUMERIC = ['number', 'bigint', 'boolean'];

/** Refuses text, null and objects in a plain array, which a typed array would turn into NaN or 0. `what` starts the message. */
export function requireNumbers<List>(list: List, what: string): List {
  const at = Array.isArray(list) ? list.findIndex((item) => !NUMERIC.includes(typeof item)) : -1;
  if (at < 0) return list;
  const item: unknown = (list as unknown[])[at];
  const found = typeof item === 'string' ? `the text "${item}"` : item instanceof Object ? 'an object' : String(item);
  throw new InputError(
    `${what} must be numbers, but item ${at} is ${found}. Convert it, or give NaN for a missing one.`,
  );
}

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** From 0 to 1. For n = 0, 1, 2, … these spread evenly, and never fall in step with a period of the data. */
export function goldenFraction(n: number): number {
  return (n * GOLDEN) % 1;
}

/** To two significant digits, in the direction of `round`, such as `Math.ceil`. */
export function toTwoDigits(value: number, round: (steps: number) => number): number {
  const step = 10 ** (Math.floor(Math.log10(Math.abs(value))) - 1);
  return value && Number((round(value / step) * step).toPrecision(2));
}
