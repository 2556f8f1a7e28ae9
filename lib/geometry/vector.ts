/** x, y and z. */
export type Vector = readonly [x: number, y: number, z: number];

/** An axis-aligned box. */
export interface Box {
  readonly min: Vector;
  readonly size: Vector;
  /** For a periodic box: whether it ends along x, y and z, at a wall or an open face, instead of repeating. */
  readonly walls?: readonly [x: boolean, y: boolean, z: boolean];
}

/** Three orthonormal, right-handed directions. */
export type Basis = readonly [first: Vector, second: Vector, third: Vector];

export const ORIGIN: Vector = [0, 0, 0];

export const FILE_AXES: Basis = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function vectorOf(component: (axis: number) => number): Vector {
  return [component(0), component(1), component(2)];
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function scaled(a: Vector, factor: number): Vector {
  return vectorOf((axis) => a[axis] * factor + 0);
}

/** a + factor × b */
export function plus(a: Vector, b: Vector, factor = 1): Vector {
  return vectorOf((axis) => a[axis] + factor * b[axis]);
}

export function normalised(a: Vector): Vector {
  const length = Math.hypot(...a);
  return vectorOf((axis) => a[axis] / length + 0);
}

/** The components along `axes` of a vector that is given along the file's. Without axes, the vector itself. */
export function inAxes(vector: Vector, axes: Basis | undefined): Vector {
  return axes ? vectorOf((axis) => dot(axes[axis], vector)) : vector;
}

/** The periods of a periodic box: its sides, and 0 along an axis that has walls or that a 2D run lacks. */
export function boxPeriods({ size, walls }: Box, dimensions: number): Vector {
  return vectorOf((axis) => (axis < dimensions && !walls?.[axis] ? size[axis] : 0));
}

/** The shortest equivalent of an offset along an axis that repeats with `period`; 0 means no repetition. */
export function nearestImage(offset: number, period: number): number {
  return period > 0 ? offset - period * Math.floor(offset / period + 0.5) : offset;
}

/** The box that reaches so far from a point along each axis. A side may be infinite. */
export function boxAround(center: Vector, reach: Vector): Box {
  return { min: plus(center, reach, -1), size: scaled(reach, 2) };
}
