// A box seen from afar, with z up.
import { UsageError } from '../../core/errors.js';
import { cross, dot, plus, vectorOf, type Basis, type Box, type Vector } from '../../geometry/vector.js';
import { parseNumbers } from '../../core/options/values.js';
import type { SolidPanel } from './spec.js';

const DEFAULT_VIEWPOINT = [-55, 25];
/** The box's shortest side, and the margin around its contents, in units of its longest. */
const LEAST_SIDE = 0.2;
const PADDING = 0.03;

/** Right, up and towards the observer. */
export function basisOf(viewpoint: SolidPanel['viewpoint']): Basis {
  const [azimuth, elevation] = parseNumbers(viewpoint ?? DEFAULT_VIEWPOINT, '--viewpoint', 2).map(
    (angle) => (angle * Math.PI) / 180,
  );
  if (Math.abs(elevation) > Math.PI / 2) {
    throw new UsageError(`--viewpoint takes an azimuth, and an elevation from -90 to 90; got ${String(viewpoint)}.`);
  }
  const right: Vector = [-Math.sin(azimuth), Math.cos(azimuth), 0];
  const toward: Vector = [right[1] * Math.cos(elevation), -right[0] * Math.cos(elevation), Math.sin(elevation)];
  return [right, cross(toward, right), toward];
}

/** The box that holds every finite point. */
export function boxAround(clouds: readonly ArrayLike<number>[]): Box {
  const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (const positions of clouds) {
    for (let i = 0; i < positions.length; i++) {
      if (!Number.isFinite(positions[i])) continue;
      low[i % 3] = Math.min(low[i % 3], positions[i]);
      high[i % 3] = Math.max(high[i % 3], positions[i]);
    }
  }
  if (low.includes(Infinity)) return { min: [-1, -1, -1], size: [2, 2, 2] };
  const longest = Math.max(...vectorOf((axis) => high[axis] - low[axis])) || Math.max(...high.map(Math.abs)) || 1;
  const size = vectorOf((axis) => Math.max(high[axis] - low[axis], LEAST_SIDE * longest) + 2 * PADDING * longest);
  return { min: vectorOf((axis) => (low[axis] + high[axis] - size[axis]) / 2), size };
}

/** How far the box reaches along each of the view's directions. */
export function projectedExtent({ size }: Box, basis: Basis): Vector {
  return vectorOf((side) => size.reduce((sum, length, axis) => sum + length * Math.abs(basis[side][axis]), 0));
}

/** The box as large as fits in so many pixels. */
export class Camera {
  private readonly middle: Vector;
  private readonly scale: number;

  constructor(
    readonly box: Box,
    readonly basis: Basis,
    readonly width: number,
    readonly height: number,
  ) {
    const [across, up] = projectedExtent(box, basis);
    this.middle = plus(box.min, box.size, 0.5);
    this.scale = Math.min(width / across, height / up);
  }

  /** In pixels: across and down from the top left, and towards the observer from the middle of the box. */
  project(point: Vector): Vector {
    const { basis, scale } = this;
    const offset = plus(point, this.middle, -1);
    return [
      this.width / 2 + scale * dot(offset, basis[0]),
      this.height / 2 - scale * dot(offset, basis[1]),
      scale * dot(offset, basis[2]),
    ];
  }
}
