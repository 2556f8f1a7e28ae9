import { InputError, UsageError } from '../../core/errors.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { checkLengths, NUMBER_ARRAY } from './lists.js';

export const LEAST_FIT_POINTS = 5;

/** y = intercept + slope × x. Errors are one standard deviation. */
export interface LineFit {
  readonly slope: number;
  readonly slopeError: number;
  readonly intercept: number;
  readonly interceptError: number;
  /** Of the slope and the intercept. */
  readonly covariance: number;
  /** Σ weight × residual², with `points` − 2 degrees of freedom. */
  readonly chiSquared: number;
  /** How many points were used. */
  readonly points: number;
}

/** How the points of a fit count. */
export interface FitOptions {
  /** Relative weights. The errors of the fit then follow from the scatter, as they do without weights. */
  weights?: ArrayLike<number>;
  /** The standard deviation of each y. The errors of the fit then follow from these alone. */
  errors?: ArrayLike<number>;
}

const FIT = { weights: NUMBER_ARRAY, errors: NUMBER_ARRAY } satisfies TableOf<FitOptions>;

/** The least-squares line. A point is left out if it has no weight or is not finite, as the logarithm of an empty bin is. */
export function fitLine(x: ArrayLike<number>, y: ArrayLike<number>, options: FitOptions = {}): LineFit {
  const { weights, errors } = parseOptions(FIT, options);
  if (weights && errors) throw new UsageError('A fit takes weights or errors. Give only one.');
  checkLengths({ x, y, weights, errors });
  const points = Array.from(x, (_, i) => ({ x: x[i], y: y[i], w: errors ? errors[i] ** -2 : (weights?.[i] ?? 1), i }))
    .filter((point) => Number.isFinite(point.x) && Number.isFinite(point.y))
    .filter(({ w }) => w !== 0 && !Number.isNaN(w));
  const odd = points.find(({ w, i }) => w < 0 || w === Infinity || (errors && errors[i] < 0));
  if (odd) {
    const found = (errors ?? weights)?.[odd.i];
    throw new InputError(
      `A fit needs ${errors ? 'errors' : 'finite weights'} above zero; index ${odd.i} has ${found}.`,
    );
  }
  if (points.length < LEAST_FIT_POINTS) {
    throw new InputError(
      `A fit needs at least ${LEAST_FIT_POINTS} points, but only ${points.length} of ${x.length} can be used. ` +
        'Use more bins, or a wider range.',
    );
  }
  if (points.every((point) => point.x === points[0].x)) {
    throw new InputError(`A line cannot be fitted to points that all lie at x = ${points[0].x}.`);
  }
  const sum = (term: (point: (typeof points)[number]) => number): number => {
    return points.reduce((total, point) => total + point.w * term(point), 0);
  };
  const weight = sum(() => 1);
  const meanX = sum((p) => p.x) / weight;
  const meanY = sum((p) => p.y) / weight;
  const spread = sum((p) => (p.x - meanX) ** 2);
  const slope = sum((p) => (p.x - meanX) * (p.y - meanY)) / spread;
  const chiSquared = sum((p) => (p.y - meanY - slope * (p.x - meanX)) ** 2);
  const variance = errors ? 1 : chiSquared / (points.length - 2);
  return {
    slope,
    slopeError: Math.sqrt(variance / spread),
    intercept: meanY - slope * meanX,
    interceptError: Math.sqrt(variance * (1 / weight + meanX ** 2 / spread)),
    covariance: (-variance * meanX) / spread,
    chiSquared,
    points: points.length,
  };
}
