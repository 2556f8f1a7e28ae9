// Spheres, cylinders and ellipsoids about a centre, as one kind of thing: the radius is the length of the offset after a
// linear map.
import { declarePortable, partial } from '../../../threads/portable.js';
import type { NumberArray } from '../../../threads/shared.js';
import {
  boxAround,
  FILE_AXES,
  nearestImage,
  ORIGIN,
  scaled,
  vectorOf,
  type Basis,
  type Vector,
} from '../../geometry/vector.js';
import type { Sample } from '../../scene/sample.js';
import type { Coordinate } from '../binning/accumulate.js';

export interface Shells {
  /** The directions of the semi-axes. */
  readonly axes: Basis;
  /** Their lengths at a radius of 1: three for shells, two for rings. */
  readonly semiAxes: readonly number[];
  /** For rings: the thickness of the slab. */
  readonly depth?: number;
}

export const SPHERES: Shells = { axes: FILE_AXES, semiAxes: [1, 1, 1] };

/** `frame` holds the centre, the periods, the rows of the map, the slab's normal and half its depth. */
function fillRadii(frame: Float64Array, out: Float64Array, positions: NumberArray, start: number): void {
  const cx = frame[0], cy = frame[1], cz = frame[2], lx = frame[3], ly = frame[4], lz = frame[5]; // prettier-ignore
  const ax = frame[6], ay = frame[7], az = frame[8], bx = frame[9], by = frame[10], bz = frame[11]; // prettier-ignore
  const dx = frame[12], dy = frame[13], dz = frame[14]; // prettier-ignore
  const nx = frame[15], ny = frame[16], nz = frame[17], reach = frame[18]; // prettier-ignore
  for (let i = 0, at = 3 * start; i < out.length; i++, at += 3) {
    const x = nearestImage(positions[at] - cx, lx);
    const y = nearestImage(positions[at + 1] - cy, ly);
    const z = nearestImage(positions[at + 2] - cz, lz);
    const u = ax * x + ay * y + az * z;
    const v = bx * x + by * y + bz * z;
    const w = dx * x + dy * y + dz * z;
    const squared = u * u + v * v + w * w;
    if (!(squared < Infinity)) out[i] = NaN;
    else out[i] = Math.abs(nx * x + ny * y + nz * z) > reach ? Infinity : Math.sqrt(squared);
  }
}

/** In stored units, to each particle's nearest periodic image. */
export function shellRadius(
  { axes, semiAxes, depth = Infinity }: Shells,
  sample: Sample,
  { center, periods }: { center: Vector; periods: Vector },
): Coordinate {
  const rows = axes.flatMap((axis, i) => (i < semiAxes.length ? scaled(axis, 1 / semiAxes[i]) : ORIGIN));
  const frame = Float64Array.of(...center, ...periods, ...rows, ...axes[2], depth / 2);
  return {
    reading: sample.stored('position'),
    fill: partial(fillRadii, frame),
    boundsUpTo(max) {
      const lengths = [0, 1, 2].map((i) => (i < semiAxes.length ? max * semiAxes[i] : depth / 2));
      const along = (axis: number): number[] =>
        axes.map((direction, i) => direction[axis] && Math.abs(direction[axis]) * lengths[i]);
      // An ellipsoid, or else an ellipse that is drawn out along the third axis.
      const reach = (axis: number): number =>
        Math.hypot(...along(axis).slice(0, semiAxes.length)) + (semiAxes.length < 3 ? along(axis)[2] : 0);
      return boxAround(
        center,
        vectorOf((axis) => (1 + 1e-9) * reach(axis)),
      );
    },
  };
}

function fillInRange(
  fill: Coordinate['fill'],
  min: number,
  max: number,
  out: Float64Array,
  values: NumberArray,
  start: number,
): void {
  fill(out, values, start);
  for (let i = 0; i < out.length; i++) if (out[i] < min || out[i] > max) out[i] = Infinity;
}

/** Leaves out the particles that lie outside a range. */
export function limitToRange({ reading, fill, boundsUpTo }: Coordinate, min: number, max: number): Coordinate {
  const bounds = boundsUpTo && { boundsUpTo: (end: number) => boundsUpTo(Math.min(end, max)) };
  return { reading, fill: partial(fillInRange, fill, min, max), ...bounds };
}

/** The volumes of shells, or the areas of rings. Factored, so that a thin one keeps its digits. */
export function shellSizes({ semiAxes }: Shells, edges: Float64Array): Float64Array {
  const stretch = Math.PI * semiAxes.reduce((product, axis) => product * axis);
  return edges.subarray(1).map((b, i) => {
    const a = edges[i];
    return stretch * (b - a) * (semiAxes.length === 2 ? a + b : (4 / 3) * (a * a + a * b + b * b));
  });
}

/** The greatest radius at which a shell does not meet its own periodic copy. */
export function maxPeriodicRadius({ axes, semiAxes, depth = 0 }: Shells, periods: Vector): number {
  const rooms = periods.map((period, k) => {
    const reach = Math.hypot(...semiAxes.map((length, i) => length * axes[i][k]));
    const slab = (Math.min(depth, period) * Math.abs(axes[2][k])) / 2;
    return period > 0 && reach > 0 ? (period / 2 - slab) / reach : Infinity;
  });
  return Math.min(...rooms);
}

declarePortable('lib/analysis/profiles/shells', { fillRadii, fillInRange });
