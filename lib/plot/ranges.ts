// Which values the ends of a colour bar get.
import { InputError } from '../core/errors.js';
import type { Provenance } from '../scene/provenance.js';
import type { ColourChoice } from './options.js';
import { mirrored, type ScaleRange } from './labels/ticks.js';

/** What is known of some values. A map is one. */
export interface ShownQuantity {
  /** For messages. */
  readonly quantity: string;
  readonly unit: string;
  /** Whether they take both signs by nature. */
  readonly signed?: boolean;
  /** Set for a mean, whose low values matter as much as its high ones. */
  readonly weight?: string;
  readonly provenance?: Provenance;
}

export interface ChosenRange extends ScaleRange {
  /** `magnitudes` and an SZ `decrement` are strongest at the low end; `diverging` values are weakest at zero. */
  readonly nature: 'rising' | 'diverging' | 'decrement' | 'magnitudes';
  /** Whether any value lies beyond that end. */
  readonly under: boolean;
  readonly over: boolean;
}

/** A range wider than this ratio is shown on a log scale. */
const WIDE = 30;
const MOST_DECADES = 6;
/** Quantiles come from at most this many pixels. */
const SAMPLE = 2 ** 16;

/** In rising order: an even sample of the values, with their true least and greatest at its ends. */
function sortedSample(values: Float64Array): Float64Array {
  if (values.length <= SAMPLE) return values.toSorted();
  // Steps of the golden ratio never fall in step with the rows of an image.
  const sample = new Float64Array(SAMPLE).map(
    (_, i) => values[Math.floor(((i * 0.6180339887498949) % 1) * values.length)],
  );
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
function logLimits(positive: Float64Array, isMean: boolean): [number, number] {
  const bulk = Math.max(quantile(positive, 0.999), isMean ? 0 : faintLevel(positive, 0.5));
  const high = Math.min(quantile(positive, 1), WIDE * bulk);
  // A mean has no tails, and its low values matter as much as its high ones.
  const tails = isMean ? 0 : Math.min(faintLevel(positive, 1e-3), quantile(positive, 0.8), high / 100);
  return [Math.max(quantile(positive, 0.005), tails, high / 10 ** (isMean ? 2 * MOST_DECADES : MOST_DECADES)), high];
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
function stretchedRange(
  { signed, weight }: ShownQuantity,
  sorted: Float64Array,
  scale: ScaleRange['scale'],
): ScaleRange {
  const sizes = sizesOf(sorted);
  const [faint, high] = sizes.length > 0 ? logLimits(sizes, weight !== undefined) : [0.1, 1];
  const small = signed && sizes.length > 0 ? Math.max(faint, quantile(sizes, 0.1)) : faint;
  const linearWidth = 10 ** Math.min(Math.ceil(Math.log10(small)), Math.floor(Math.log10(high / 3)));
  if (signed) return { scale, low: -high, high, linearWidth };
  const low = Math.max(-high, Math.min(0, sorted[0] ?? 0));
  const top = quantile(sorted, 1) <= 0 && sorted[0] < 0 ? 0 : high;
  return { scale, low, high: top, linearWidth };
}

/** A body that is nearly even, but for the kernels at its edge, would be washed out on a log scale. */
function isEven({ weight }: ShownQuantity, positive: Float64Array, high: number): boolean {
  if (weight !== undefined) return quantile(positive, 0.15) > high / 6;
  return Math.min(faintLevel(positive, 0.03), quantile(positive, 0.75)) > high / 6;
}

function automaticRange(shown: ShownQuantity, sorted: Float64Array, scale: ColourChoice['scale']): ScaleRange {
  if (scale === 'symlog' || scale === 'asinh') return stretchedRange(shown, sorted, scale);
  const positive = sorted.subarray(sorted.findLastIndex((value) => value <= 0) + 1);
  const logarithmic = positive.length > 0 ? logLimits(positive, shown.weight !== undefined) : undefined;
  // A frame that is wide for the sake of far ejecta should show them, however little they weigh.
  if (logarithmic && shown.provenance?.view?.core !== undefined) {
    const ejecta = Math.max(quantile(positive, 0.5), logarithmic[1] / 10 ** (2 * MOST_DECADES));
    logarithmic[0] = Math.min(logarithmic[0], ejecta);
  }
  if (scale === 'log') return separateLimits('log', logarithmic ?? [1, 1]);
  if (shown.signed) return separateLimits('linear', symmetricLimits(sorted));
  // Negative values that are too small to show are rounding errors.
  const wide = logarithmic && logarithmic[1] > WIDE * logarithmic[0] && sorted[0] > -logarithmic[0];
  if (wide && scale === undefined && !isEven(shown, positive, logarithmic[1]))
    return separateLimits('log', logarithmic);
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

/** An SZ map that is all increment or all decrement, but for rounding, would leave half of a diverging scale unused. */
function natureOf({ unit, signed, provenance }: ShownQuantity, sorted: Float64Array): ChosenRange['nature'] {
  if (isMagnitude(unit)) return 'magnitudes';
  if (provenance?.radiation?.kind.startsWith('sz')) {
    const least = quantile(sorted, 0);
    const greatest = quantile(sorted, 1);
    if (greatest > 0 && least > -1e-6 * greatest) return 'rising';
    if (least < 0 && greatest < -1e-6 * least) return 'decrement';
  }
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
  const nature = natureOf(given, sorted);
  const shown = { ...given, signed: nature === 'diverging' };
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
