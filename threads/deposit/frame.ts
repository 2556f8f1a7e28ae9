import { supportsBesideRays } from './perspective.js';

type Triple = readonly [number, number, number];

/** The part of space that a job looks at, in stored units. */
export interface Frame {
  readonly center: Triple;
  /** Right, up and towards the observer, in the file's axes. */
  readonly basis: readonly [Triple, Triple, Triple];
  /** From the centre, along those directions. May be infinite. */
  readonly min: Triple;
  readonly max: Triple;
  /** Whether the third bounds choose particles by their centres, min ≤ z < max, rather than by their supports. */
  readonly depthByCenter: boolean;
  /** The box's side along each axis of the file that wraps, else 0. Copies are made where the frame has an end. */
  readonly periods: Triple;
  /** Along each direction: whether the frame is exactly one box. Copies that only their blur brings in then count. */
  readonly wraps: readonly [boolean, boolean, boolean];
  /** For a projection in perspective: the camera's distance from the centre, in whose plane the first two bounds hold. */
  readonly camera?: number;
}

/** The blur of the pyramid ends within this many supports. */
const BLUR_REACH = 2.5;

/** The frame itself; in perspective, the box about the pyramid of its rays. */
export function enclosingBox(frame: Frame): Frame {
  const { camera, min, max } = frame;
  if (camera === undefined) return frame;
  const spread = Math.max(0, 1 - min[2] / camera);
  const farEdge = (edge: number, side: 1 | -1): number =>
    side * (spread < Infinity ? Math.max(0, side * edge * spread) : Infinity);
  return {
    ...frame,
    camera: undefined,
    min: [farEdge(min[0], -1), farEdge(min[1], -1), min[2]],
    max: [farEdge(max[0], 1), farEdge(max[1], 1), max[2]],
  };
}

/** How far the frame reaches from the centre along an axis of the file. */
export function reachAlong(frame: Frame, axis: number): number {
  const { basis, min, max } = enclosingBox(frame);
  let reach = 0;
  for (let i = 0; i < 3; i++) {
    if (basis[i][axis] !== 0) reach += Math.abs(basis[i][axis]) * Math.max(-min[i], max[i]);
  }
  return reach;
}

/** Along each direction: how many supports from the frame a particle may lie, and still be drawn. */
function padsOf({ wraps, depthByCenter, camera, min, max }: Frame): number[] {
  const pad = camera === undefined ? 1 : supportsBesideRays({ camera, min, max });
  return wraps.map((wrapping, i) => (i === 2 && depthByCenter ? 0 : wrapping ? BLUR_REACH : pad));
}

/** The same along the file's axes, for the axis on which it is most. An axis that the frame spans whole does not count. */
export function supportsBeyond(frame: Frame): number {
  const pads = padsOf(frame);
  const bounded = [0, 1, 2].filter((axis) => reachAlong(frame, axis) < (frame.periods[axis] / 2 || Infinity));
  return Math.max(
    1,
    ...bounded.map((axis) => frame.basis.reduce((sum, side, i) => sum + Math.abs(side[axis]) * pads[i], 0)),
  );
}

/** The `View` of simd/place.ts. Records will be at (position in the view − `origin`) × `scale`; `flat` ones need no z. */
export function packView(frame: Frame, origin: Triple, scale: number, flat: boolean): Float64Array {
  const { center, basis, min, max, periods } = enclosingBox(frame);
  const [right, up, normal] = basis;
  const pads = padsOf(frame);
  const clear = periods.map((period, axis) => {
    const reach = reachAlong(frame, axis);
    return period > 0 && reach < Infinity ? period - reach : Infinity;
  });
  const perPeriod = periods.map((period) => (period > 0 ? 1 / period : 0));
  return Float64Array.of(
    ...[center, periods, perPeriod, clear].flatMap(([x, y, z]) => [x, y, z, z]),
    ...[0, 1, 2].flatMap((axis) => [right[axis], up[axis], normal[axis], 0]),
    ...[...min, -Infinity, ...max, Infinity, ...pads, 0, ...origin, 0],
    ...[scale, scale, Math.max(1, ...pads), Number(periods.some(Boolean))],
    Number(!flat || min[2] > -Infinity || max[2] < Infinity),
  );
}
