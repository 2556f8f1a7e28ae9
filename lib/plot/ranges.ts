// Which values the ends of a colour bar get.
import { InputError } from '../core/errors.js';
import { goldenFraction } from '../core/numbers.js';
import type { Provenance } from '../scene/provenance.js';
import { colormapNamed, type ColourChoice } from './options.js';
import { mirrored, type ScaleRange } from './labels/ticks.js';

/** What is known of some values. A map is one. */
export interface ShownQuantity {
  /** For messages. */
  readonly quantity: string;
  readonly unit: string;
  /** Set for a map. */
  readonly kind?: string;
  /** Whether they take both signs by nature. */
  readonly signed?: boolean;
  /** Set for a mean, whose low values matter as much as its high ones. */
  readonly weight?: string;
  /** Set for a maximum or the like, which is shown as a mean is. */
  readonly statistic?: string;
  readonly provenance?: Provenance;
}

export interface ChosenRange extends ScaleRange {
  /** `magnitudes` and a `decrement` are strongest at the low end; `diverging` values are weakest at zero. */
  readonly nature: 'rising' | 'diverging' | 'decrement' | 'magnitudes';
  /** Whether any value lies beyond that end. */
  readonly under: boolean;
  readonly over: boolean;
}

/** A range wider than this ratio is shown on a log scale. */
const WIDE = 30;
const MOST_DECADES = 6;
/** Values of the rarer sign that would take less than this part of a bar do not make it two-sided. */
const OTHER_SIGN = 0.03;
/** Quantiles come from at most this many pixels. */
const SAMPLE = 2 ** 16;

/** It is no sum: it has no fringe, and is blank where there is nothing. */
export function isMean({ weight, statistic }: Pick<ShownQuantity, 'weight' | 'statistic'>): boolean {
  return (weight ?? statistic) !== undefined;
}

/** In rising order: an even sample of the values, with their true least and greatest at its ends. */
function sortedSample(values: Float64Array): Float64Array {
  if (values.length <= SAMPLE) return values.toSorted();
  const sample = new Float64Array(SAMPLE).map((_, i) => values[Math.floor(goldenFraction(i) * values.length)]);
  for (let i = 0; i < values.length; i++) {
    if (values[i] < sample[0]) sample[0] = values[i];
    if (values[i] > sample[1]) sample[1] = values[i];
  }
  return sample.sort();
}

function quantile(sorted: Float64Array, fraction: number): number {
  return sorted[Math.round(fraction * (sorted.length - 1))];
}

/** The value below which pixels hold this fraction of the total. */
function faintLevel(sorted: Float64Array, fraction: number): number {
  let rest = fraction * sorted.reduce((sum, value) => sum + value, 0);
  return sorted.find((value) => (rest -= value) < 0) ?? sorted[0];
}

/** The far tails of kernels do not set the low end, nor a few hot pixels the high one, unless they hold most of the total. */
function logLimits(positive: Float64Array, ofMean: boolean): [number, number] {
  const bulk = Math.max(quantile(positive, 0.999), ofMean ? 0 : faintLevel(positive, 0.5));
  const high = Math.min(quantile(positive, 1), WIDE * bulk);
  // A mean has no tails, and its low values matter as much as its high ones.
  const tails = ofMean ? 0 : Math.min(faintLevel(positive, 1e-3), quantile(positive, 0.8), high / 100);
  return [Math.max(quantile(positive, 0.005), tails, high / 10 ** (ofMean ? 2 * MOST_DECADES : MOST_DECADES)), high];
}

/** The whole range, unless outliers would take much of it. */
function linearLimits(sorted: Float64Array): [number, number] {
  const [least, low, high, greatest] = [0, 0.002, 0.998, 1].map((fraction) => quantile(sorted, fraction));
  const reach = (high - low) / 2 || Infinity;
  return [low - least > reach ? low : least, greatest - high > reach ? high : greatest];
}

/** In rising order, without the zeros. */
function sizesOf(sorted: Float64Array): Float64Array {
  const sizes = sorted.map(Math.abs).sort();
  return sizes.subarray(sizes.lastIndexOf(0) + 1);
}

function symmetricLimits(sorted: Float64Array): [number, number] {
  const nonZero = sizesOf(sorted);
  const high = nonZero.length > 0 ? linearLimits(nonZero)[1] : 1;
  return [-high, high];
}

/** Limits that rounding errors cannot tell apart are moved apart. */
function separateLimits(scale: ScaleRange['scale'], [low, high]: readonly [number, number]): ScaleRange {
  if (high - low > 1e-12 * Math.abs(high)) return { scale, low, high };
  if (scale === 'log') return { scale, low: high / 10, high: high * 10 };
  return high === 0
    ? { scale, low: 0, high: 1 }
    : { scale, low: high - Math.abs(high) / 10, high: high + Math.abs(high) / 10 };
}

/** Reaches as high as a log scale of the sizes would, and turns linear a little above where that would begin. */
function stretchedRange(shown: ShownQuantity, sorted: Float64Array, scale: ScaleRange['scale']): ScaleRange {
  const { signed } = shown;
  const sizes = sizesOf(sorted);
  const [faint, high] = sizes.length > 0 ? logLimits(sizes, isMean(shown)) : [0.1, 1];
  const small = signed && sizes.length > 0 ? Math.max(faint, quantile(sizes, 0.1)) : faint;
  const linearWidth = 10 ** Math.min(Math.ceil(Math.log10(small)), Math.floor(Math.log10(high / 3)));
  if (signed) return { scale, low: -high, high, linearWidth };
  const low = Math.max(-high, Math.min(0, sorted[0] ?? 0));
  const top = quantile(sorted, 1) <= 0 && sorted[0] < 0 ? 0 : high;
  return { scale, low, high: top, linearWidth };
}

/** A body that is nearly even, but for the kernels at its edge, would be washed out on a log scale. */
function isEven(shown: ShownQuantity, positive: Float64Array, high: number): boolean {
  if (isMean(shown)) return quantile(positive, 0.15) > high / 6;
  return Math.min(faintLevel(positive, 0.03), quantile(positive, 0.75)) > high / 6;
}

/** On a log scale that ends at `end`, the other end if `value` is to lie this share of the bar away from it. */
function otherEnd(end: number, value: number, share: number): number {
  return value * (value / end) ** (share / (1 - share));
}

/** Fits the log scale of a sum to the body of its picture. `least` is the lowest value, which may be zero. */
function bodyLimits(positive: Float64Array, least: number, [low, high]: readonly [number, number]): [number, number] {
  const [floor, median] = [0.005, 0.5].map((fraction) => quantile(positive, fraction));
  const isFilled = least > 0 && median < WIDE * floor && median > low / 100;
  // The kernels' fringe, taken as the faintest twentieth of the total, gets at most a quarter of the bar.
  const edge = Math.min(faintLevel(positive, 0.05), median, high / 10);
  const hasFringe = !isFilled && least < low / 1000;
  const bottom = isFilled ? Math.min(low, floor) : Math.max(low, hasFringe ? otherEnd(high, edge, 1 / 4) : 0);
  // The brightest hundredth of the pixels gets at most a third.
  const bright = quantile(positive.subarray(positive.findIndex((value) => value >= bottom)), 0.99);
  const top = Math.min(high, Math.max(otherEnd(bottom, bright, 1 / 3), high / WIDE, 100 * bottom));
  // Gas that fills the frame is not left black, however little it weighs.
  const lit = isFilled ? Math.min(bottom, otherEnd(top, median, 1 / 5)) : bottom;
  return [Math.max(lit, top / 10 ** MOST_DECADES), top];
}

/** Not for a body that has most of its total near the peak, as a disc or a planet does; sooner if it would else be dark. */
function sumSuitsLog(positive: Float64Array, low: number, high: number): boolean {
  const bright = quantile(positive, 0.75);
  const [edge, body] = [0.1, 0.5].map((fraction) => faintLevel(positive, fraction));
  if (body > high / 4 && edge > body / 4 && bright > high / 20) return false;
  return high > (bright - low < (high - low) / 6 ? 10 : WIDE) * low;
}

function automaticRange(shown: ShownQuantity, sorted: Float64Array, scale: ColourChoice['scale']): ScaleRange {
  if (scale === 'symlog' || scale === 'asinh') return stretchedRange(shown, sorted, scale);
  const positive = sorted.subarray(sorted.findLastIndex((value) => value <= 0) + 1);
  const logarithmic = positive.length > 0 ? logLimits(positive, isMean(shown)) : undefined;
  // A frame that is wide for the sake of far ejecta should show them, however little they weigh.
  const hasEjecta = shown.provenance?.view?.core !== undefined;
  if (logarithmic && hasEjecta) {
    const ejecta = Math.max(quantile(positive, 0.5), logarithmic[1] / 10 ** (2 * MOST_DECADES));
    logarithmic[0] = Math.min(logarithmic[0], ejecta);
  }
  const isSum = shown.kind !== undefined && !isMean(shown) && !hasEjecta;
  const logRange = (limits: [number, number]): ScaleRange =>
    separateLimits('log', isSum ? bodyLimits(positive, sorted[0], limits) : limits);
  if (scale === 'log') return logarithmic ? logRange(logarithmic) : separateLimits('log', [1, 1]);
  if (shown.signed) return separateLimits('linear', symmetricLimits(sorted));
  // Negative values that are too small to show are rounding errors.
  if (scale === undefined && logarithmic && sorted[0] > -logarithmic[0]) {
    const [low, high] = logarithmic;
    const suitsLog = isSum ? sumSuitsLog(positive, low, high) : high > WIDE * low;
    if (suitsLog && !isEven(shown, positive, high)) return logRange(logarithmic);
  }
  return separateLimits('linear', sorted.length > 0 ? linearLimits(sorted) : [0, 0]);
}

export function isMagnitude(unit: string): boolean {
  return /^(AB)?mag\b/.test(unit);
}

/** The range that a log scale would give their flux. */
function magnitudeRange(sorted: Float64Array): ScaleRange {
  if (sorted.length === 0) return separateLimits('linear', [0, 0]);
  const [faint, bright] = logLimits(sorted.map((value) => 10 ** (0.4 * (sorted[0] - value))).reverse(), false);
  return separateLimits('linear', [sorted[0] - 2.5 * Math.log10(bright), sorted[0] - 2.5 * Math.log10(faint)]);
}

/** A map is two-sided if its values are, whatever its field could be. Limits or a colour map that are given decide first. */
function natureOfMap(map: ShownQuantity, sorted: Float64Array, choice: ColourChoice): ChosenRange['nature'] {
  const [least, greatest] = linearLimits(sorted);
  const { low = least, high = greatest, colormap } = choice;
  const hasBothSigns = (from: number, to: number): boolean => Math.min(-from, to) > OTHER_SIGN * (to - from);
  if (map.signed) {
    const isAskedFor = (colormap && colormapNamed(colormap).diverging) || (choice.low ?? 0) * (choice.high ?? 0) < 0;
    if (isAskedFor || hasBothSigns(low, high) || !(low || high)) return 'diverging';
    return high > -low ? 'rising' : 'decrement';
  }
  // The zero of a pure number, which may be a logarithm, need not mean anything. Nor do the negative values of noise.
  const mayBeSigned = !['', 'dex'].includes(map.unit) && !map.provenance?.observation?.noise;
  return mayBeSigned && hasBothSigns(least, greatest) && hasBothSigns(low, high) ? 'diverging' : 'rising';
}

/** An SZ map that is all increment or all decrement, but for rounding, would leave half of a diverging scale unused. */
function natureOf(shown: ShownQuantity, sorted: Float64Array, choice: ColourChoice): ChosenRange['nature'] {
  const { kind, unit, signed, provenance } = shown;
  if (isMagnitude(unit)) return 'magnitudes';
  if (choice.scale === 'log' && (choice.high ?? 0) < 0) return 'decrement';
  if (provenance?.radiation?.kind.startsWith('sz')) {
    const least = quantile(sorted, 0);
    const greatest = quantile(sorted, 1);
    if (greatest > 0 && least > -1e-6 * greatest) return 'rising';
    if (least < 0 && greatest < -1e-6 * least) return 'decrement';
  }
  if (kind !== undefined && sorted.length > 0) return natureOfMap(shown, sorted, choice);
  return signed ? 'diverging' : 'rising';
}

/** The range with the limits that were given in place of its own. */
function withGivenLimits(range: ScaleRange, { quantity, signed }: ShownQuantity, choice: ColourChoice): ScaleRange {
  const { low = range.low, high = range.high } = choice;
  const linearWidth = choice.linearWidth ?? range.linearWidth;
  if (choice.low === undefined && choice.high === undefined) return { ...range, linearWidth };
  if (!(low < high)) {
    throw new InputError(
      `--limits leaves "${quantity}" no range: it would run from ${low} to ${high}. Give both ends.`,
    );
  }
  const scale = choice.scale ?? (!signed && low > 0 && high > WIDE * low ? 'log' : 'linear');
  return { scale, low, high, linearWidth };
}

function finiteSample(planes: readonly ArrayLike<number>[]): Float64Array {
  const finite = new Float64Array(planes.reduce((sum, { length }) => sum + length, 0));
  let count = 0;
  let zeros = 0;
  for (const values of planes) {
    for (let i = 0; i < values.length; i++) {
      // Empty pixels count once, or a small source in a wide frame would be taken for an outlier.
      if (Number.isFinite(values[i]) && (values[i] !== 0 || zeros++ === 0)) finite[count++] = values[i];
    }
  }
  return sortedSample(finite.subarray(0, count));
}

/** One range for the values of all the planes. */
export function chooseRange(
  given: ShownQuantity,
  planes: readonly ArrayLike<number>[],
  choice: ColourChoice,
): ChosenRange {
  const sorted = finiteSample(planes);
  const kind = choice.asChart ? undefined : given.kind;
  const nature = natureOf({ ...given, kind }, sorted, choice);
  const shown = { ...given, kind, signed: nature === 'diverging' };
  const scale = choice.scale ?? (choice.linearWidth === undefined ? undefined : 'symlog');
  if (scale === 'log' && nature !== 'decrement' && !(quantile(sorted, 1) > 0)) {
    throw new InputError(`The map of "${given.quantity}" has no value above zero for a log scale. Use --scale linear.`);
  }
  let found: ScaleRange;
  if (nature === 'decrement') found = mirrored(automaticRange(shown, sorted.map((x) => -x).reverse(), scale));
  else found = nature === 'magnitudes' ? magnitudeRange(sorted) : automaticRange(shown, sorted, scale);
  const range = withGivenLimits(found, shown, { ...choice, scale });
  return { ...range, nature, under: quantile(sorted, 0) < range.low, over: quantile(sorted, 1) > range.high };
}
