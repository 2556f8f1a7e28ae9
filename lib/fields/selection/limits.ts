// A box around the particles that a condition can select, so that a reader may leave out the others.
import { Bounds } from '../../geometry/bounds.js';
import { ORIGIN, vectorOf, type Box, type Vector } from '../../geometry/vector.js';
import type { Scope } from '../definition.js';
import type { FieldContext } from '../field.js';
import * as frame from '../frame.js';
import { loopNode } from '../graph.js';
import { absolute } from '../loops.js';
import { nodeOf, type Limits, type Term } from '../term.js';

/** Bounds along some axes, and none along the others. */
function boundsOf(interval: (axis: number) => readonly [number, number] | undefined): Bounds {
  const intervals = [0, 1, 2].map((axis) => interval(axis) ?? [-Infinity, Infinity]);
  return new Bounds(
    intervals.map(([min]) => min),
    intervals.map(([, max]) => max),
  );
}

const EVERYWHERE = boundsOf(() => undefined);
const NO_LIMITS: Limits = { coordinates: EVERYWHERE, images: EVERYWHERE };

export function limitsOfRegion({ min, max }: Bounds): Limits {
  return { ...NO_LIMITS, images: boundsOf((axis) => (axis < min.length ? [min[axis], max[axis]] : undefined)) };
}

/** For `term` between two numbers, where it is x, y or z, the size of one of those, r or R. */
function limitsOfField(scope: Scope, term: Term, low: number, high: number): Limits | undefined {
  const { center, centerGiven, polarAxes } = scope.context;
  const isField = (field: Term): boolean => nodeOf(field).key === term.node?.key;
  const offsets = frame.offsets(scope);
  const origin = centerGiven ? center : ORIGIN;
  const coordinates = centerGiven ? offsets : frame.relativeTo(scope, 'position', ORIGIN);
  for (const [axis, field] of coordinates.entries()) {
    const isSize = loopNode(absolute, [nodeOf(field)]).key === term.node?.key;
    if (!isSize && !isField(field)) continue;
    const interval = [origin[axis] + (isSize ? -high : low), origin[axis] + high] as const;
    return { ...NO_LIMITS, coordinates: boundsOf((each) => (each === axis ? interval : undefined)) };
  }
  const isSpherical = isField(frame.magnitude(offsets));
  if (!isSpherical && !isField(frame.magnitude(frame.aboutPole(scope, offsets).slice(0, 2)))) return undefined;
  const isBounded = (axis: number): boolean => isSpherical || polarAxes[2][axis] === 0;
  const images = boundsOf((axis) => (isBounded(axis) ? [center[axis] - high, center[axis] + high] : undefined));
  return { ...NO_LIMITS, images };
}

/** For `lesser` < `greater`, which are in one unit. */
export function limitsOfComparison(scope: Scope, lesser: Term, greater: Term): Limits | undefined {
  const [field, number] = lesser.node ? [lesser, greater] : [greater, lesser];
  const edge = number.factor / field.factor;
  if (number.node || String(field.node?.columns) !== 'position' || !Number.isFinite(edge)) return undefined;
  if (scope.source.columns.get('position')?.components !== 3) return undefined;
  const isUpper = (field === lesser) === field.factor > 0;
  return limitsOfField(scope, field, isUpper ? -Infinity : edge, isUpper ? edge : Infinity);
}

/** Along a periodic axis two bounds may hold different images of a particle, so only the narrower can be kept. */
function commonImages(a: Bounds, b: Bounds, periods: Vector): Bounds {
  const common = a.intersect(b);
  return boundsOf((axis) => {
    const narrower = a.size[axis] < b.size[axis] ? a : b;
    const { min, max } = periods[axis] > 0 ? narrower : common;
    return [min[axis], max[axis]];
  });
}

const allImages = ({ coordinates, images }: Limits, periods: Vector): Bounds =>
  commonImages(coordinates, images, periods);

export function limitsOfBoth({ periods }: FieldContext, a = NO_LIMITS, b = NO_LIMITS): Limits {
  return { coordinates: a.coordinates.intersect(b.coordinates), images: commonImages(a.images, b.images, periods) };
}

export function limitsOfEither({ periods }: FieldContext, a = NO_LIMITS, b = NO_LIMITS): Limits {
  return {
    coordinates: a.coordinates.union(b.coordinates),
    images: allImages(a, periods).union(allImages(b, periods)),
  };
}

/** As `BoundSelection.within`. */
export function boxWithin({ periods }: FieldContext, limits = NO_LIMITS): Box | undefined {
  const { min, size, isEmpty } = allImages(limits, periods);
  if (isEmpty) return { min: ORIGIN, size: ORIGIN };
  if (!size.some(Number.isFinite)) return undefined;
  return {
    min: vectorOf((axis) => (Number.isFinite(size[axis]) ? min[axis] : -Infinity)),
    size: vectorOf((axis) => size[axis]),
  };
}
