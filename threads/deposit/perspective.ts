// A camera at a finite distance. A record becomes a smaller or larger particle in the plane of the centre, with the
// same column through it, so a scheme draws it as any other.
import { AMOUNTS, SUPPORT } from './slot.js';

/**
 * In supports. A particle counts by the share of its kernel that is in front of the camera. That share is taken as a
 * cubic step over this distance to either side, which has the variance of the cubic spline.
 */
const FADE = 0.6;

/** In supports: the depth of the front half of a kernel that lies about the camera. No particle is drawn as nearer. */
const NEAREST = 0.25;

/** The camera's distance from the centre, and the frame's edges in the plane of the centre. */
export interface Lens {
  readonly camera: number;
  readonly min: readonly number[];
  readonly max: readonly number[];
}

/** `origin` and `scale` are the scheme's. The first `amounts` planes hold what adds up along a ray. */
export interface Perspective extends Lens {
  readonly origin: readonly number[];
  readonly scale: number;
  readonly amounts: number;
}

/** How many supports from the pyramid of rays a particle may lie, and still be drawn. */
export function supportsBesideRays({ camera, min, max }: Lens): number {
  const slope = Math.hypot(Math.max(-min[0], max[0]), Math.max(-min[1], max[1])) / camera;
  return Math.sqrt(Math.hypot(1, slope)) + NEAREST * slope;
}

/**
 * Rewrites records that lie in the view's own coordinates, and returns how many reach the frame. They keep their order
 * and their depth. At an angle θ from the axis a sphere's image is an ellipse, for which a circle of its area stands.
 */
export function projectRecords(view: Perspective, records: Float64Array, stride: number): number {
  const { camera, origin, scale, amounts } = view;
  const [left, bottom] = view.min;
  const [right, top] = view.max;
  let to = 0;
  for (let from = 0; from < records.length; from += stride) {
    const z = records[from + 2];
    const support = records[from + SUPPORT];
    const ahead = camera - z;
    if (ahead <= -FADE * support) continue;
    const magnification = camera / Math.max(ahead, NEAREST * support);
    const x = magnification * records[from];
    const y = magnification * records[from + 1];
    // The angle is that of the nearest ray in the frame: a particle beside the camera must not be stretched across it.
    const u = Math.max(left, Math.min(x, right)) / camera;
    const v = Math.max(bottom, Math.min(y, top)) / camera;
    const stretch = magnification * Math.sqrt(Math.sqrt(1 + u * u + v * v));
    const radius = stretch * support;
    if (x + radius < left || x - radius > right || y + radius < bottom || y - radius > top) continue;

    const step = Math.min(1, ahead / (FADE * support));
    const factor = stretch * stretch * (0.5 + 0.25 * step * (3 - step * step));
    records[to] = (x - origin[0]) * scale;
    records[to + 1] = (y - origin[1]) * scale;
    records[to + 2] = (z - origin[2]) * scale;
    records[to + SUPPORT] = radius * scale;
    for (let at = AMOUNTS; at < stride; at++)
      records[to + at] = records[from + at] * (at < AMOUNTS + amounts ? factor : 1);
    to += stride;
  }
  return to / stride;
}
