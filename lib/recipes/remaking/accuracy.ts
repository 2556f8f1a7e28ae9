// Whether a map of an earlier release keeps what that release promised.
import type { AnyMap } from '../../maps/map.js';
import { isMagnitude } from '../../plot/ranges.js';
import type { Accuracy } from '../../provenance/releases/table.js';
import { formatNumbers } from '../../scene/measures.js';
import { peakOf } from './rounding.js';

/** Today's drawing stands in for the true map, and has errors of its own. They widen the stated bounds by this much. */
const ALLOWANCE = 1.5;

/** Of the peak. Where values of both signs cancel, a smaller value cannot serve to measure its own error. */
const NEAR_ZERO = 1e-4;

/** Over the pixels that have a value in both maps. All are shares. */
interface Departure {
  readonly l1: number;
  readonly total: number;
  /** The worst pixel, against the map's peak and against its own value. */
  readonly worstOfPeak: number;
  readonly worstOfPixel: number;
  readonly outliers: number;
  /** Of the pixels that have a value in only one map. */
  readonly blanks: number;
}

/** Magnitudes are compared as the light that they stand for. */
function linearValues({ values, unit, provenance }: AnyMap): Float64Array {
  return isMagnitude(unit) && !provenance.derivedFrom ? values.map((value) => 10 ** (-0.4 * value) || 0) : values;
}

function departureOf(map: AnyMap, reference: AnyMap, outlierFactor: number): Departure {
  const values = linearValues(map);
  const wanted = linearValues(reference);
  const sums = { size: 0, gap: 0, signedGap: 0, outliers: 0, blanks: 0 };
  const greatest = { size: 0, gap: 0, share: 0 };
  const hasBothSigns = reference.signed || wanted.some((value) => value < 0);
  const floor = hasBothSigns ? NEAR_ZERO * peakOf(wanted) : 0;
  for (let i = 0; i < values.length; i++) {
    const gap = Math.abs(values[i] - wanted[i]);
    if (!Number.isFinite(gap)) {
      if (!Object.is(values[i], wanted[i])) sums.blanks++;
      continue;
    }
    const size = Math.abs(wanted[i]);
    sums.size += size;
    sums.gap += gap;
    sums.signedGap += values[i] - wanted[i];
    if (gap > (outlierFactor - 1) * Math.min(size, Math.abs(values[i]))) sums.outliers++;
    greatest.size = Math.max(greatest.size, size);
    greatest.gap = Math.max(greatest.gap, gap);
    if (gap > 0) greatest.share = Math.max(greatest.share, gap / Math.max(size, floor));
  }
  return {
    l1: sums.gap && sums.gap / sums.size,
    total: sums.gap && Math.abs(sums.signedGap) / sums.size,
    worstOfPeak: greatest.gap && greatest.gap / greatest.size,
    worstOfPixel: greatest.share,
    // A ratio means nothing where values pass through zero.
    outliers: hasBothSigns ? 0 : sums.outliers / values.length,
    blanks: sums.blanks / values.length,
  };
}

function loneError({ kind, provenance }: AnyMap, accuracy: Accuracy): number {
  return (provenance.exact ? accuracy.loneWithExact : accuracy.lone)[kind];
}

/** Q or U behind Faraday rotation. */
function isRotated({ kind, quantity, provenance }: AnyMap): boolean {
  const { stokes, faraday } = provenance.recipe?.options ?? {};
  return kind === 'projection' && stokes === true && faraday !== false && /_[qu]$/.test(quantity);
}

const percent = (share: number): string => `${share < 1e-12 ? 0 : formatNumbers(100 * share, 2)}%`;

/** How far today's drawing moves a map. */
export interface Movement {
  readonly sentence: string;
  /** Whether the old drawing is within the accuracy that its release stated. */
  readonly isAccurate: boolean;
}

/** Undefined where the two are equal to rounding. The rim of a mean may move: no accuracy was stated beyond it. */
export function movementOf(old: AnyMap, today: AnyMap, accuracy: Accuracy): Movement | undefined {
  const { l1, worstOfPeak, outliers, blanks } = departureOf(old, today, accuracy.outlierFactor);
  if (worstOfPeak < 1e-12 && blanks === 0) return undefined;
  const opening = `Drawn as today, ${old.quantity} moves by ${percent(l1)} (L1)`;
  if (isRotated(old)) {
    return {
      sentence: `${opening}; it was stated that λ² multiplies the error of the rotation measure.`,
      isAccurate: true,
    };
  }
  if (!old.weight && !old.provenance.derivedFrom) {
    const stated = loneError(old, accuracy);
    return {
      sentence: `${opening}, and by up to ${percent(worstOfPeak)} of its peak; ${percent(stated)} of a peak was stated.`,
      isAccurate: worstOfPeak <= ALLOWANCE * stated,
    };
  }
  const { meanL1, meanOutliers, outlierFactor } = accuracy;
  const far = outliers > 0 ? `, and in ${percent(outliers)} of its pixels by a factor of ${outlierFactor} or more` : '';
  const stated = outliers > 0 ? `${percent(meanL1)} and ${percent(meanOutliers)} were` : `${percent(meanL1)} was`;
  const rim = blanks > 0 ? ` At its rim, ${percent(blanks)} of the pixels gain or lose a value.` : '';
  return {
    sentence: `${opening}${far}; ${stated} stated.${rim}`,
    isAccurate: l1 <= ALLOWANCE * meanL1 && outliers <= ALLOWANCE * meanOutliers,
  };
}

/**
 * For a stored map that differs from the one made again with the same defaults. The drawing does not explain that, so
 * the stated bound must hold for each pixel against its own value.
 */
export function isWithinAccuracy(stored: AnyMap, again: AnyMap, accuracy: Accuracy): boolean {
  const { l1, total, worstOfPixel, blanks } = departureOf(stored, again, accuracy.outlierFactor);
  return blanks === 0 && total <= accuracy.total && l1 <= accuracy.meanL1 && worstOfPixel <= loneError(again, accuracy);
}
