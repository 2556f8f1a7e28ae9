// A body's axis ratios and axes, from the shape tensor Σ m w rᵢ rⱼ of the particles in an ellipsoid that it reshapes.
import { declarePortable, partial } from '../../../threads/portable.js';
import { InputError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { eigenOf } from '../../geometry/eigen.js';
import { FILE_AXES, nearestImage, scaled, type Basis, type Vector } from '../../geometry/vector.js';
import type { Provenance } from '../../scene/provenance.js';
import { shownLength } from '../../scene/measures.js';
import type { Rows } from '../../passes/reading.js';
import { summingInto } from '../../passes/reducer.js';
import { Vicinity } from '../../scene/vicinity.js';
import { warn } from '../../core/warnings.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { describeSource } from '../../particles/read.js';
import type { Source } from '../../particles/source.js';
import { atHalo } from '../halo-frame.js';
import { BODY, prepareBody, emptyBodyError, type BodyOptions } from './body.js';

/** The options of `shapeOf`. */
export interface ShapeOptions extends BodyOptions {
  /** Weights each particle by 1/r² of its ellipsoidal radius, so that the outskirts do not dominate. */
  reduced?: boolean;
  /** What stays as the sphere of `radius` becomes an ellipsoid. Default: volume. */
  keep?: 'volume' | 'major-axis';
  /** The relative change of both axis ratios at which the search ends. Default: 1e-3. */
  tolerance?: number;
  /** The most that are made. Default: 100. */
  iterations?: number;
}

const SHAPE = {
  ...BODY,
  reduced: { ...option.toggle('Weight each particle by 1/r²'), default: false },
  keep: { ...option.choice('What the ellipsoid keeps of the sphere', ['volume', 'major-axis']), default: 'volume' },
  tolerance: {
    ...option.number('The change at which the search ends', {
      holds: (x) => x > 0 && x < 1,
      expected: 'between 0 and 1',
    }),
    default: 1e-3,
  },
  iterations: { ...option.whole('The maximum number of iterations', 1), default: 100 },
} satisfies TableOf<ShapeOptions>;

/** What `shapeOf` gives. */
export interface BodyShape {
  /** b/a and c/a, for the semi-axes a ≥ b ≥ c. A flat body has c = 0. */
  readonly axisRatios: readonly [q: number, s: number];
  /** (1 − q²)/(1 − s²): 0 if oblate, 1 if prolate, NaN for a sphere. */
  readonly triaxiality: number;
  /** Major, intermediate and minor. As a matrix for `rotate`, they turn the body onto x, y and z. */
  readonly axes: Basis;
  /** Of the last ellipsoid, in `unit`; undefined without a `radius`. */
  readonly semiAxes: Vector | undefined;
  readonly unit: string;
  /** The particles in it. */
  readonly count: number;
  readonly converged: boolean;
  readonly iterations: number;
  readonly provenance: Provenance;
}

/** Fewer tell nothing of a shape. */
const FEWEST = 10;
/** An axis ratio below this is the rounding of a zero. */
const FLAT = 1e-6;

interface Ellipsoid {
  readonly axes: Basis;
  readonly ratios: Vector;
  readonly major: number;
}

/** Adds to `sums`: xx, xy, xz, yy, yz, zz and the count. `metric` takes an offset to its ellipsoidal coordinates. */
function addTensor(
  [center, periods]: Vector[],
  metric: Float64Array,
  major: number,
  reduced: boolean,
  sums: Float64Array,
  { count, columns: [position, mass] }: Rows,
): void {
  for (let i = 0; i < count; i++) {
    const x = nearestImage(position[3 * i] - center[0], periods[0]);
    const y = nearestImage(position[3 * i + 1] - center[1], periods[1]);
    const z = nearestImage(position[3 * i + 2] - center[2], periods[2]);
    const u = metric[0] * x + metric[1] * y + metric[2] * z;
    const v = metric[3] * x + metric[4] * y + metric[5] * z;
    const w = metric[6] * x + metric[7] * y + metric[8] * z;
    const squared = u * u + v * v + w * w;
    if (squared > major * major) continue;
    sums[6]++;
    if (squared === 0) continue;
    const weight = reduced ? mass[i] / squared : mass[i];
    sums[0] += weight * x * x;
    sums[1] += weight * x * y;
    sums[2] += weight * x * z;
    sums[3] += weight * y * y;
    sums[4] += weight * y * z;
    sums[5] += weight * z * z;
  }
}

/** The ellipsoid of a tensor. A flat one keeps its area where a solid one keeps its volume. */
function ellipsoidOf([xx, xy, xz, yy, yz, zz]: Float64Array, radius: number, keepsVolume: boolean): Ellipsoid {
  const { values, axes } = eigenOf([
    [xx, xy, xz],
    [xy, yy, yz],
    [xz, yz, zz],
  ]);
  const [, q, s] = values.map((value) => (value > FLAT ** 2 * values[0] ? Math.sqrt(value / values[0]) : 0));
  const spanned = [1, q, s].filter(Boolean);
  const major = keepsVolume ? radius / spanned.reduce((a, b) => a * b) ** (1 / spanned.length) : radius;
  return { axes, ratios: [1, q, s], major };
}

/** A body's axis ratios and axes, from the iterated shape tensor. */
export async function shapeOf(particles: Source, given: ShapeOptions = {}): Promise<BodyShape> {
  const [source, options] = await atHalo(particles, parseOptions(SHAPE, given));
  const { reduced, tolerance, iterations: most } = options;
  const keepsVolume = options.keep === 'volume';
  const [{ sample, context }, radius, record] = await prepareBody(source, options, []);
  const { center, periods } = context;
  const vicinity = new Vicinity(sample, periods, 'finding the shape');

  let ellipsoid: Ellipsoid = { axes: FILE_AXES, ratios: [1, 1, 1], major: radius };
  let count = 0;
  let iterations = 0;
  let change = Infinity;
  while (iterations < most && change > tolerance) {
    const { axes, ratios, major } = ellipsoid;
    const sums = new Float64Array(7);
    const metric = Float64Array.from(axes.flatMap((axis, i) => scaled(axis, 1 / (ratios[i] || FLAT ** 0.5))));
    await vicinity.reduce(
      center,
      major,
      summingInto(sums, partial(addTensor, [center, periods], metric, major, reduced)),
    );
    if (!sums.every(Number.isFinite)) await sample.refuseNotFinite(vicinity.readings);
    if (sums[6] < FEWEST || !(sums[0] + sums[3] + sums[5] > 0)) {
      if (iterations > 0) break;
      if (sums[6] === 0) throw emptyBodyError(source, options, radius);
      throw new InputError(
        `A shape needs ${FEWEST} particles with mass apart from the centre, and ${describeSource(source)} has ` +
          `${sums[6]} here. Give a larger --radius, or check --center.`,
      );
    }
    ellipsoid = ellipsoidOf(sums, radius, keepsVolume);
    change = Math.max(
      ...ellipsoid.ratios.map((ratio, i) => (ratio === ratios[i] ? 0 : Math.abs(ratio / ratios[i] - 1))),
    );
    [count, iterations] = [sums[6], iterations + 1];
  }

  const converged = change <= tolerance;
  const why = iterations < most ? `its ellipsoid kept fewer than ${FEWEST} particles` : 'its axis ratios still change';
  const message = `The shape did not converge: after ${iterations} iterations ${why}. Try another --radius.`;
  if (!converged) warn(options, message);
  const { axes, ratios, major } = ellipsoid;
  const [, q, s] = ratios;
  const { unit, perStored } = shownLength(source, options.codeUnits);
  return {
    axisRatios: [q, s],
    triaxiality: (1 - q * q) / (1 - s * s),
    axes,
    count,
    converged,
    iterations,
    semiAxes: radius < Infinity ? scaled(ratios, major * perStored) : undefined,
    unit: unit.toString(),
    provenance: converged
      ? record
      : { ...record, assumptions: [...(record.assumptions ?? []), { topic: 'shape', message }] },
  };
}

declarePortable('lib/analysis/bodies/shape', { addTensor });
