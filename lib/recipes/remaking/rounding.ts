// How far two runs of one job may differ because another Node or system rounds exp, pow or sin in another way.
import type { AnyMap } from '../../maps/map.js';

/** A last digit of a float64 grows in steep functions and in differences, but stays far below this. */
const FLOAT64_SHARE = 1e-9;
/** One step of a float32. */
const FLOAT32_SHARE = 2 ** -23;
/** Where terms cancel, the error is a share of the terms, for which the largest value stands. */
const SHARE_OF_PEAK = 1e-12;
/** A beam's FFT rounds at 10⁻¹⁶ of the peak, and ratios of maps are formed down to 10⁻⁹ of it. */
const SHARE_IN_RATIOS = 1e-6;
/** Figures print six digits of lengths in pixels. */
const PRINTED = { share: 2e-5, pixels: 2e-4 };
/** A value on the border of two colours may get either. No step of a colour map is longer in one channel. */
const COLOUR = { step: 8, shareOfPixels: 0.01 };

/** `sums` may be small differences of large terms, even where none is negative; `ratios` are those of such sums. */
export type Precision = 'sums' | 'ratios' | 'printed' | 'colours';

export function peakOf(values: ArrayLike<number>): number {
  let peak = 0;
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) peak = Math.max(peak, Math.abs(values[i]));
  return peak;
}

/** Numbers under a name: a map, its weights, a column or a picture. */
export interface Numbers {
  readonly name: string;
  readonly values: ArrayLike<number>;
  /** Of a grid, with the fastest axis first. */
  readonly shape?: readonly number[];
  /** What must be the same to the letter, such as the unit. */
  readonly text?: string;
  readonly precision?: Precision;
  /** Set where these are the values of a map, or its weights as one. */
  readonly map?: AnyMap;
  /** Of a mean, where the file holds them. */
  readonly weights?: Float64Array;
}

function allowanceFor(
  values: ArrayLike<number>,
  precision: Precision | undefined,
  leastShare: number,
): { share: number; floor: number } {
  if (precision === 'colours') return { share: 0, floor: COLOUR.step };
  if (precision === 'printed') return { share: PRINTED.share, floor: PRINTED.pixels };
  if (precision === 'ratios') return { share: 0, floor: SHARE_IN_RATIOS * peakOf(values) };
  if (ArrayBuffer.isView(values) && !(values instanceof Float64Array || values instanceof Float32Array)) {
    return { share: 0, floor: 0 };
  }
  let cancels = precision === 'sums';
  let fitsFloat32 = true;
  let areCounts = true;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value)) continue;
    if (value < 0) cancels = true;
    if (Math.fround(value) !== value) fitsFloat32 = false;
    if (!Number.isSafeInteger(value)) areCounts = false;
  }
  // Whole numbers that all fit are float32 by chance, unless they are so large that every float32 is whole.
  const peak = peakOf(values);
  const isFloat32 = fitsFloat32 && (!areCounts || peak > 2 ** 24);
  const share = Math.max(isFloat32 ? FLOAT32_SHARE : FLOAT64_SHARE, areCounts ? 0 : leastShare);
  return { share, floor: cancels ? SHARE_OF_PEAK * peak : 0 };
}

/** `again` has the same length, and was just made. Floats may also differ by `leastShare` of their value. */
export function areEqualToRounding(
  stored: ArrayLike<number>,
  again: ArrayLike<number>,
  precision?: Precision,
  leastShare = 0,
): boolean {
  const { share, floor } = allowanceFor(again, precision, leastShare);
  let changed = 0;
  for (let i = 0; i < stored.length; i++) {
    if (stored[i] === again[i] || Object.is(stored[i], again[i])) continue;
    const gap = Math.abs(stored[i] - again[i]);
    if (!Number.isFinite(gap) || gap > share * Math.abs(again[i]) + floor) return false;
    changed++;
  }
  return precision !== 'colours' || changed <= COLOUR.shareOfPixels * stored.length;
}

/** A colour such as #1e5000, PDF's letters such as <0013>, or a number. Only the last is captured. */
const NUMBER = /#[\da-f]+|<[\da-f]+>|(-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)/gi;

/** The numbers of a text, and the text without them. */
export function splitNumbers(text: string): { values: number[]; text: string } {
  const values: number[] = [];
  const rest = text.replace(NUMBER, (all, number: string | undefined) => {
    if (number === undefined) return all;
    values.push(Number(number));
    return '0';
  });
  return { values, text: rest };
}

export function areTextsEqualToRounding(stored: string, again: string): boolean {
  const [one, other] = [stored, again].map(splitNumbers);
  return one.text === other.text && areEqualToRounding(one.values, other.values, 'sums');
}
