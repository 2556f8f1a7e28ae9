// Values along a scale, for the controls that set limits by dragging.
import { fractionIn, type ScaleRange } from '../lib/plot/labels/ticks.js';

/** Enough to find a value on a log scale of twenty decades. */
const BISECTIONS = 120;

export function valueAt(range: ScaleRange, fraction: number): number {
  const fractionOf = fractionIn(range);
  let { low, high } = range;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (fractionOf(middle) < fraction) low = middle;
    else high = middle;
  }
  return low;
}

/** The same with as few digits as keep it within a thousandth of the scale. */
export function roundValueAt(range: ScaleRange, fraction: number): number {
  const value = valueAt(range, fraction);
  const fractionOf = fractionIn(range);
  for (let digits = 1; digits < 17; digits++) {
    const round = Number(value.toPrecision(digits));
    if (Math.abs(fractionOf(round) - fractionOf(value)) < 1e-3) return round;
  }
  return value;
}

export function formatNumber(value: number, digits = 4): string {
  const round = Number(value.toPrecision(digits));
  const size = Math.abs(round);
  return size >= 1e5 || (size < 1e-3 && size > 0) ? round.toExponential().replace('+', '') : String(round);
}
