import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions } from '../../core/options/table.js';

/** A value and its error, rounded together. */
export interface Rounded {
  readonly value: number;
  readonly error: number;
  /** Such as "69.420 ± 0.010" or "(1.23 ± 0.04)e10", with the zeros that count. */
  readonly text: string;
}

const ROUNDING = { keepSmall: option.toggle('Keep a value that is smaller than its error') };

/** value × 10^power, without the rounding error of a product. */
function shiftDecimal(value: number, power: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Number(`${digits}e${Number(exponent) + power}`);
}

function decimalExponent(value: number): number {
  return Number(value.toExponential().split('e')[1]);
}

/** To the nearest multiple of 10^place; a half goes away from zero. */
function roundAtPlace(value: number, place: number): number {
  const units = Math.round(shiftDecimal(Math.abs(value), -place));
  return units > Number.MAX_SAFE_INTEGER ? value : Math.sign(value) * shiftDecimal(units, place) + 0;
}

/**
 * The error keeps one digit, or two if its first is a 1, and the value ends at the same place. As in GADGETPlotting's
 * examples, a value that is smaller than its error becomes 0, unless `keepSmall` is set.
 */
export function roundWithError(value: number, error: number, options: { keepSmall?: boolean } = {}): Rounded {
  const { keepSmall } = parseOptions(ROUNDING, options);
  if (typeof value !== 'number' || typeof error !== 'number' || error < 0) {
    throw new UsageError(`Expected a number and an error of zero or more; got ${value} and ${error}.`);
  }
  if (error === 0 || !Number.isFinite(value + error)) return { value, error, text: `${value} ± ${error}` };
  const place = decimalExponent(error) - Number(error.toExponential().startsWith('1'));
  const vanishes = Math.abs(value) < error && !keepSmall;
  const rounded = { value: vanishes ? 0 : roundAtPlace(value, place), error: roundAtPlace(error, place) };
  const size = decimalExponent(Math.max(Math.abs(rounded.value), rounded.error));
  const power = size > 5 || size < -3 ? size : 0;
  const decimals = Math.min(100, Math.max(0, power - place));
  const pair = [rounded.value, rounded.error].map((each) => shiftDecimal(each, -power).toFixed(decimals)).join(' ± ');
  return { ...rounded, text: power === 0 ? pair : `(${pair})e${power}` };
}
