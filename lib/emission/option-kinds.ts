// The usual kinds of model option.
import { UsageError } from '../core/errors.js';
import type { ModelOption } from '../fields/field.js';
import { choiceOf, numbersOf } from '../core/options/values.js';

export function switchOption(name: string): ModelOption<boolean> {
  const parse = (value: unknown, flag: string): boolean => {
    if (typeof value === 'boolean') return value;
    throw new UsageError(`${flag} must be true or false; got "${String(value)}".`);
  };
  return { name, parse };
}

export function choiceOption<Choice extends string>(name: string, choices: readonly Choice[]): ModelOption<Choice> {
  return { name, parse: (value, flag) => choiceOf(value, choices, flag) };
}

/** A number between two limits, which are themselves refused. */
export function rangeOption(name: string, above: number, below: number): ModelOption<number> {
  const parse = (value: unknown, flag: string): number => {
    const [number] = numbersOf(value as number, flag, 1);
    if (number > above && number < below) return number;
    throw new UsageError(`${flag} must lie above ${above} and below ${below}; got ${number}.`);
  };
  return { name, parse };
}

export function inputText(given: unknown, flag: string): string {
  if (Number.isFinite(given) || (typeof given === 'string' && given.trim())) return String(given).trim();
  throw new UsageError(`${flag} takes a constant or an expression; got "${String(given)}".`);
}

/** A constant or an expression, as text. */
export function inputOption(name: string): ModelOption<string> {
  return { name, parse: inputText };
}
