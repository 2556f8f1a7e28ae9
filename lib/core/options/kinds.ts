// The kinds of option that tables are made of. Import them as `option`, and write `option.toggle('…')`. To add an alias
// or a default, spread the row: `{ ...option.whole('…', 1, 8192), default: 256 }`.
import { UsageError } from '../errors.js';
import type { Form, Option } from './table.js';
import { parseChoice, splitItems, parseNumbers, spell, splitList, type List } from './values.js';

function refuse(flag: string, expected: string, given: unknown, hint?: string): never {
  const shown = typeof given === 'string' ? `"${given}"` : spell(given);
  throw new UsageError(`${flag} must be ${expected}; got ${shown}.${hint ? ` ${hint}` : ''}`);
}

function parseText(given: unknown, flag: string): string {
  return typeof given === 'string' || Number.isFinite(given) ? String(given) : refuse(flag, 'a text', given);
}

/** Any other kind. */
export function custom<Value>(form: Form, describe: string, parse: Option<Value>['parse']): Option<Value> {
  return { form, describe, parse };
}

/** Names with commas between them. A script may give an array. */
export function names(describe: string, choices: readonly string[]): Option<string> {
  const parse = (given: unknown, flag: string): string => {
    const items: unknown[] = Array.isArray(given) && given.length > 0 ? given : [given];
    return items.map((item) => parseText(item, flag)).join(',');
  };
  return { ...text(describe, choices), parse, joiner: ',' };
}

/** --name, or --no-name. */
export function toggle(describe: string): Option<boolean> {
  return custom('switch', describe, (given, flag) => {
    return typeof given === 'boolean' ? given : refuse(flag, 'true or false', given);
  });
}

/** A condition on a number, and the words that complete "must be". */
export interface Range {
  readonly holds: (value: number) => boolean;
  readonly expected: string;
  /** A sentence that says what to do instead. */
  readonly hint?: string;
}

function inRange(value: number, range: Range | undefined, flag: string): number {
  return !range || range.holds(value) ? value : refuse(flag, range.expected, value, range.hint);
}

export const ABOVE_ZERO: Range = { holds: (value) => value > 0, expected: 'above zero' };

export function wholeRange(least: number, most = Infinity): Range {
  return {
    holds: (value) => Number.isInteger(value) && value >= least && value <= most,
    expected: `a whole number from ${least} ${most < Infinity ? `to ${most}` : 'on'}`,
  };
}

/** A finite number without a unit. */
export function number(describe: string, range?: Range): Option<number> {
  return custom('number', describe, (given, flag) => {
    const [value] = parseNumbers(given as number, flag, 1);
    return inRange(value, range, flag);
  });
}

export function whole(describe: string, least: number, most?: number): Option<number> {
  return number(describe, wholeRange(least, most));
}

/** From `least` to `most` numbers without a unit. A recipe holds them as one text. */
export function numbers(describe: string, least: number, most = least, range?: Range): Option<number[]> {
  return custom('text', describe, (given, flag) => {
    const values = parseNumbers(given as List<number>, flag, least, most);
    return values.map((value) => inRange(value, range, flag));
  });
}

/** From `least` to `most` numbers, each with or without a unit. The size of a unit depends on the particles. */
export function measures(describe: string, least: number, most = least): Option<(number | string)[]> {
  return custom('text', describe, (given, flag) => {
    const items = splitItems(given as List<number | string>, flag, least, most);
    return items.map((item) => (typeof item === 'number' ? item : parseText(item, flag)));
  });
}

/** One number, with or without a unit. */
export function measure(describe: string): Option<number | string> {
  const { parse } = measures(describe, 1);
  return custom('text', describe, (given, flag) => parse(given, flag)[0]);
}

/** One of a few words, in any letter case. */
export function choice<const Choice extends string>(describe: string, choices: readonly Choice[]): Option<Choice> {
  return { ...custom('text', describe, (given, flag) => parseChoice(given, choices, flag)), choices };
}

/** Any text, such as a field or an expression. The shell offers `choices`. */
export function text(describe: string, choices?: readonly string[]): Option<string> {
  return { ...custom('text', describe, parseText), choices };
}

/** A condition. Particles must meet each that the command line gives. */
export function condition(describe: string): Option<string> {
  return { ...text(describe), joiner: ' and ' };
}

/** One text or several. On the command line, commas separate them too. */
export function texts(describe: string, choices?: readonly string[]): Option<string[]> {
  const parse = (given: unknown, flag: string): string[] => [given].flat().map((item) => parseText(item, flag));
  return { ...custom('texts', describe, parse), choices };
}

/** As `texts`, but a comma is part of its text. */
export function list(describe: string): Option<string[]> {
  return { ...texts(describe), form: 'list' };
}

/** A file that the job reads. */
export function path(describe: string): Option<string> {
  return custom('path', describe, (given, flag) => (typeof given === 'string' ? given : refuse(flag, 'a path', given)));
}

/** A file that the job writes. */
export function destination(describe: string): Option<string> {
  return { ...path(describe), form: 'destination' };
}

/** A value that only a script can give, and that passes `test`. */
export function fromScript<Value>(expected: string, test: (given: unknown) => boolean): Option<Value> {
  return custom('script', '', (given, flag) => (test(given) ? (given as Value) : refuse(flag, expected, given)));
}

/** An argument of a formula. Infinity and NaN pass, as they do in arithmetic. */
export const anyNumber = fromScript<number>('a number', (given) => typeof given === 'number');

export function callback<Callback extends (...args: never[]) => unknown>(): Option<Callback> {
  return fromScript('a function', (given) => typeof given === 'function');
}

/** An option in the one form that a recipe holds, whether it came as words, from TOML or from a script. */
export function recordedValue({ form }: Option, value: unknown, flag: string): unknown {
  if (form === 'switch') return Boolean(value);
  const items = (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : [value].flat()).map(String);
  if (form === 'list') return items;
  if (form === 'texts') return typeof value === 'string' ? splitList(value) : items;
  if (form === 'numbers') return parseNumbers(items.join(), flag, 1, 3);
  return form === 'number' ? parseNumbers(items.join(), flag, 1)[0] : items.join();
}
