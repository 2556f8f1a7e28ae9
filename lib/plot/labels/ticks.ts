import { scaleLinear } from 'd3-scale';
import type { ScaleName } from '../options.js';
import { plain, withMinus, type Label } from './runs.js';

/** The values along an axis or a colour bar. A log scale lies wholly above zero, or wholly below. */
export interface ScaleRange {
  readonly scale: ScaleName;
  readonly low: number;
  readonly high: number;
  /** A symlog or asinh scale is linear within this distance of zero. Default: 1. */
  readonly linearWidth?: number;
}

/** A major tick has a label. */
export interface Tick {
  readonly value: number;
  readonly label?: Label;
}

/** A tick's label is (value − offset) / 10^exponent. */
export interface Ticks {
  readonly ticks: readonly Tick[];
  readonly offset: number;
  readonly exponent: number;
}

/** Labels with more digits than this count from an offset. */
const MOST_DIGITS = 5;

export function mirrored(range: ScaleRange): ScaleRange {
  return { ...range, low: 0 - range.high, high: 0 - range.low };
}

/** Of a value in units of the linear width. On a symlog scale, that width is as long as a decade. */
const STRETCHES = {
  symlog: (x: number): number => (Math.abs(x) <= 1 ? x : Math.sign(x) * (1 + Math.log10(Math.abs(x)))),
  asinh: Math.asinh,
};

/** Where a value lies in a range: 0 at its low end and 1 at its high end. */
export function fractionIn({ scale, low, high, linearWidth = 1 }: ScaleRange): (value: number) => number {
  if (scale === 'linear') return (value) => (value - low) / (high - low);
  if (scale !== 'log') {
    const stretch = STRETCHES[scale];
    const from = stretch(low / linearWidth);
    const to = stretch(high / linearWidth);
    return (value) => (stretch(value / linearWidth) - from) / (to - from);
  }
  if (high < 0) {
    const ofSize = fractionIn(mirrored({ scale, low, high }));
    return (value) => 1 - ofSize(-value);
  }
  const start = Math.log(low);
  const span = Math.log(high) - Math.log(low);
  return (value) => (value > 0 ? (Math.log(value) - start) / span : -Infinity);
}

function decadeOf(value: number): number {
  return Math.floor(Math.log10(Math.abs(value)) + 1e-9);
}

export function powerOfTen(exponent: number): Label {
  return [{ text: '10' }, { text: withMinus(String(exponent)), script: 'super' }];
}

/** "0.25", "1200" or "3×10⁶". */
export function numberLabel(value: number, digits = 15): Label {
  const [mantissa, exponent] = value
    .toExponential(digits - 1)
    .split('e')
    .map(Number);
  if (exponent >= -3 && exponent < 5) return plain(withMinus(String(Number(value.toPrecision(digits)))));
  return [...plain(mantissa === 1 ? '' : withMinus(`${mantissa}×`)), ...powerOfTen(exponent)];
}

/** The number with the fewest digits in a range. */
function roundestIn(low: number, high: number): number {
  const middle = (low + high) / 2;
  const candidates = Array.from({ length: 17 }, (_, i) => Number(middle.toPrecision(i + 1)));
  return candidates.find((value) => value >= low && value <= high) ?? middle;
}

function linearTicks({ low, high }: ScaleRange, count: number): Ticks {
  const far = decadeOf(Math.max(-low, high)) - decadeOf((high - low) / count) >= MOST_DIGITS;
  const offset = far ? roundestIn(low, high) : 0;
  const decade = decadeOf(Math.max(offset - low, high - offset));
  const exponent = decade >= MOST_DIGITS || decade < -2 ? decade : 0;
  const factor = Number(`1e${exponent}`);
  // Rounding must not cost the tick at either end.
  const slack = 1e-9 * (high - low);
  const shown = scaleLinear().domain([(low - offset - slack) / factor, (high - offset + slack) / factor]);
  let majors = shown.ticks(count);
  for (let more = count + 1; majors.length < 2 && more < count + 5; more++) majors = shown.ticks(more);
  const step = majors.length > 1 ? majors[1] - majors[0] : (high - low) / factor;
  const decimals = Math.min(20, Math.max(0, -decadeOf(step)));
  const parts = Math.round(step * 10 ** -decadeOf(step)) === 2 ? 4 : 5;
  const ticks: Tick[] = [];
  for (let i = 1 - parts; i < parts * majors.length; i++) {
    const major = i % parts === 0 ? majors[i / parts] : undefined;
    const value = offset + factor * (major ?? majors[0] + (i * step) / parts);
    if (major !== undefined) ticks.push({ value, label: plain(withMinus((major + 0).toFixed(decimals))) });
    else if (value >= low - slack && value <= high + slack) ticks.push({ value });
  }
  return { ticks, offset, exponent };
}

function logTicks(range: ScaleRange, count: number): Ticks {
  const { low, high } = range;
  const decades = Math.log10(high) - Math.log10(low);
  if (decades < 1) return linearTicks(range, count);
  const stride = [1, 2, 5, 10, 20, 50].find((n) => decades / n <= 1.5 * count) ?? 100;
  const labelled = decades < 2 ? [1, 2, 5] : [1];
  const ticks: Tick[] = [];
  for (let decade = decadeOf(low); decade <= decadeOf(high); decade++) {
    for (let digit = 1; digit <= (stride === 1 ? 9 : 1); digit++) {
      const value = Number(`${digit}e${decade}`);
      if (value < low * (1 - 1e-9) || value > high * (1 + 1e-9)) continue;
      const major = decade % stride === 0 && labelled.includes(digit);
      const decimal = decades < 2 && low >= 1e-3 && high < 1e5;
      const scientific = [...plain(digit === 1 ? '' : `${digit}×`), ...powerOfTen(decade)];
      ticks.push({ value, label: major ? (decimal ? numberLabel(value) : scientific) : undefined });
    }
  }
  return { ticks, offset: 0, exponent: 0 };
}

/** Zero, and the decades on either side that lie beyond the linear part. */
function symmetricTicks(range: ScaleRange, count: number): Ticks {
  const { low, high, linearWidth = 1 } = range;
  const first = Math.ceil(Math.log10(linearWidth) - 0.15);
  const last = decadeOf(Math.max(-low, high));
  const stride = Math.ceil(((last - first + 1) * (low < 0 && high > 0 ? 2 : 1)) / (1.5 * count));
  const decimal = first >= -2 && last <= 3;
  const ticks: Tick[] = [{ value: 0, label: plain('0') }];
  for (let decade = first; decade <= last; decade++) {
    for (let digit = 1; digit <= (stride === 1 ? 9 : 1); digit++) {
      const value = Number(`${digit}e${decade}`);
      const major = digit === 1 && (decade - first + 1) % stride === 0;
      const label = major ? (decimal ? numberLabel(value) : powerOfTen(decade)) : undefined;
      ticks.push({ value, label });
      ticks.unshift({ value: -value, label: label && [...plain('−'), ...label] });
    }
  }
  const inside = ticks.filter(({ value }) => value >= low && value <= high);
  const enough = inside.filter(({ label }) => label).length >= Math.min(3, count);
  return enough ? { ticks: inside, offset: 0, exponent: 0 } : linearTicks(range, count);
}

/** Ticks at round values, about `count` of them labelled. */
export function ticksFor(range: ScaleRange, count: number): Ticks {
  if (range.scale === 'linear') return linearTicks(range, count);
  if (range.scale !== 'log') return symmetricTicks(range, count);
  if (range.high > 0) return logTicks(range, count);
  if (range.low > 10 * range.high) return linearTicks(range, count);
  const { ticks, ...common } = logTicks(mirrored(range), count);
  const negated = ticks.map(({ value, label }) => ({ value: -value, label: label && [...plain('−'), ...label] }));
  return { ...common, ticks: negated.reverse() };
}
