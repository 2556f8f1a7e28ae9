// The range of a chart's axis, from its data.
import { InputError } from '../../core/errors.js';
import { fractionIn, type ScaleRange } from '../labels/ticks.js';
import type { ChartAxis, Curves, Series } from './spec.js';

export interface AxisRange extends ScaleRange {
  readonly reversed: boolean;
}

/** Of the data's span, at either end. */
const PADDING = 0.04;
/** On a log axis, error bars and bands widen the range by at most this share of the data's own decades. */
const MOST_WIDENING = 0.5;

/** The least and the greatest of the values that a scale can show. */
class Span {
  low = Infinity;
  high = -Infinity;

  constructor(private readonly floor: number) {}

  add(values: ArrayLike<number> = [], errors?: ArrayLike<number>, sign = 0): void {
    for (let i = 0; i < values.length; i++) {
      const value = errors ? values[i] + sign * errors[i] : values[i];
      if (value > this.floor && value < Infinity)
        [this.low, this.high] = [Math.min(this.low, value), Math.max(this.high, value)];
    }
  }
}

/** A range that is `share` of its own span longer below, and above. */
export function widened<Given extends ScaleRange>(range: Given, below: number, above: number): Given {
  const { scale, low, high } = range;
  if (scale !== 'log') return { ...range, low: low - below * (high - low), high: high + above * (high - low) };
  const span = Math.log(high) - Math.log(low);
  const least = low * Math.exp(-below * span);
  const greatest = high * Math.exp(above * span);
  return { ...range, low: least || low, high: greatest < Infinity ? greatest : high };
}

export function givenRange(
  { scale = 'linear', limits, reversed = false }: ChartAxis,
  [low, high]: readonly number[],
): AxisRange {
  const [from, to] = limits ?? [low, high];
  return { scale, low: Math.min(from, to), high: Math.max(from, to), reversed: reversed || from > to };
}

function boundsOf(series: Series, side: 'x' | 'y', span: Span): void {
  const errors = side === 'x' ? series.xError : series.yError;
  for (const sign of errors ? [-1, 1] : []) span.add(series[side], errors, sign);
  for (const edge of side === 'y' ? [series.band?.low, series.band?.high] : []) span.add(edge);
}

/** The values of y where x lies in `within`: a closer view along x is a closer one along y too. */
function visiblePart(series: Series, within: ScaleRange): Series {
  const { x, y, yError, band } = series;
  const next = x.length - y.length;
  const seen = (values: ArrayLike<number>): Float64Array =>
    Float64Array.from(values, (value, i) => {
      return Math.max(x[i], x[i + next]) >= within.low && Math.min(x[i], x[i + next]) <= within.high ? value : NaN;
    });
  const part = { x, y: seen(y), yError, band: band && { low: seen(band.low), high: seen(band.high) } };
  return part.y.some(Number.isFinite) ? part : series;
}

/** Holds the series, their errors and the markers. For y, `within` is the range of x. */
export function rangeOf(
  axis: ChartAxis,
  side: 'x' | 'y',
  { series = [], markers = [] }: Curves,
  within?: ScaleRange,
): AxisRange {
  const log = axis.scale === 'log';
  const seen = within ? series.map((each) => visiblePart(each, within)) : series;
  const span = new Span(log ? 0 : -Infinity);
  for (const each of seen) span.add(each[side]);
  const hasValue = (test: (value: number) => boolean): boolean =>
    series.some((each) => Array.from(each[side]).some(test));
  if (log && span.low === Infinity && !hasValue((value) => value > 0) && hasValue(Number.isFinite)) {
    throw new InputError(`"${axis.label}" has no value above zero for a log axis. Use a linear one.`);
  }
  if (axis.limits) return givenRange(axis, []);
  const data = { scale: 'log', low: span.low / 2, high: span.high * 2 } as const;
  for (const each of seen) boundsOf(each, side, span);
  if (log && data.low < data.high) span.low = Math.max(span.low, widened(data, MOST_WIDENING, 0).low);
  span.add(markers.map((marker) => (side in marker ? Reflect.get(marker, side) : NaN) as number));

  const { low, high } = span;
  if (low === Infinity) return givenRange(axis, log ? [1, 10] : [0, 1]);
  if (high - low <= 1e-12 * Math.abs(high)) {
    const half = Math.abs(high) / 10 || 1;
    return givenRange(axis, log ? [high / 4, high * 4] : [high - half, high + half]);
  }
  // A quantity that starts from zero, or nearly, has its axis start there.
  const fromZero = !log && low >= 0 && low <= PADDING * high && (side === 'x' || low > 0);
  return widened(givenRange(axis, [fromZero ? 0 : low, high]), fromZero ? 0 : PADDING, PADDING);
}

/** From a value to its distance along an axis of this length. What a log axis cannot show lies infinitely far before it. */
export function axisTransform(range: AxisRange, length: number, flipped = false): (value: number) => number {
  const fraction = fractionIn(range);
  const backwards = range.reversed !== flipped;
  return (value) => (Number.isNaN(value) ? NaN : length * (backwards ? 1 - fraction(value) : fraction(value)));
}

/** How many of a series' points a log axis has no place for. */
export function countHidden({ x, y, style }: Series, logX: boolean, logY: boolean): number {
  const next = x.length - y.length;
  let count = 0;
  for (let i = 0; i < y.length; i++) {
    // Steps show an empty bin, by dropping to the foot of the axis.
    const belowAxis = y[i] < 0 || (y[i] === 0 && style !== 'steps');
    if (Number.isFinite(x[i]) && Number.isFinite(y[i]) && ((logX && x[i + next] <= 0) || (logY && belowAxis))) count++;
  }
  return count;
}
