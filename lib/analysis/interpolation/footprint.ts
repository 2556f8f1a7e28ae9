// The part of space that some points cover, and the particles that reach it. All is in the axes of the particles' tree.
import type { NumberArray } from '../../../threads/shared.js';
import type { Space } from '../../../threads/tree/tree.js';
import { vectorOf, type Basis, type Vector } from '../../geometry/vector.js';
import type { Reach } from '../../particles/source.js';
import { SLACK, Zone } from '../../sph/zone.js';

/** A reader must offer a little more than is kept, or rounding could make two passes keep different particles. */
const HINT_MARGIN = 1e-3;

/** A box, and in it a ring about the z axis. */
export class Footprint {
  private readonly zone: Zone;
  private readonly inner: number;
  private readonly outer: number;

  /** A `column` runs along z. The box of a `round` grid holds its whole circles, and so serves for any azimuths. */
  constructor(
    private readonly space: Space,
    points: Float64Array,
    { column, round }: { column: boolean; round: boolean },
  ) {
    const min = [Infinity, Infinity, Infinity];
    const max = [-Infinity, -Infinity, -Infinity];
    let inner = Infinity;
    let outer = 0;
    for (let at = 0; at < points.length; at += 3) {
      for (let axis = 0; axis < 3; axis++) {
        min[axis] = Math.min(min[axis], points[at + axis]);
        max[axis] = Math.max(max[axis], points[at + axis]);
      }
      const radius = radiusOf(points, at / 3);
      inner = Math.min(inner, radius * (1 - SLACK));
      outer = Math.max(outer, radius * (1 + SLACK));
    }
    if (round) {
      min.fill(-outer, 0, 2);
      max.fill(outer, 0, 2);
    }
    if (column || space.dimensions === 2) {
      min[2] = -Infinity;
      max[2] = Infinity;
    }
    const repeats = space.periods[0] < Infinity || space.periods[1] < Infinity;
    this.zone = new Zone(space, min, max);
    this.inner = repeats ? 0 : inner;
    this.outer = repeats ? Infinity : outer;
  }

  /** Whether every particle that reaches the other one reaches this too. Rounding is within the slack of `reaching`. */
  covers({ zone, inner, outer }: Footprint): boolean {
    const atMost = (a: number, b: number): boolean => a <= b || a - b <= 1e-14 * Math.abs(b);
    const { min, max } = this.zone;
    const holdsBox = min.every((edge, axis) => atMost(edge, zone.min[axis]) && atMost(zone.max[axis], max[axis]));
    return holdsBox && atMost(this.inner, inner) && atMost(outer, this.outer);
  }

  /** The rows of the particles that may reach a point. Those with a NaN are among them, to be refused. */
  reaching(position: Float64Array, support: NumberArray | number): Uint32Array {
    const { zone, inner, outer } = this;
    const rows = new Uint32Array(position.length / 3);
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      const radius = radiusOf(position, i);
      const gap = Math.max(zone.gapOf(position, i) - SLACK * radius, inner - radius, radius - outer);
      const own = typeof support === 'number' ? support : support[i];
      if (!(gap < Infinity && own >= 0) || Zone.reaches(gap, own, 1)) rows[count++] = i;
    }
    return rows.subarray(0, count);
  }

  /** The same in the file's axes, where the tree's origin is `center` and its axes are `basis`. */
  reachIn(center: Vector, basis: Basis): Reach {
    const { min, max } = this.zone;
    const size = Math.max(...[...min, ...max, ...center, ...this.space.periods].map(Math.abs).filter(Number.isFinite));
    const end = (axis: number, side: typeof Math.min): number => {
      const steps = basis.map(
        (direction, i) => direction[axis] && side(direction[axis] * min[i], direction[axis] * max[i]),
      );
      return center[axis] + steps[0] + steps[1] + steps[2] + side(-1, 1) * 10 * SLACK * size;
    };
    const corners = vectorOf((axis) => basis.reduce((sum, direction) => sum + Math.abs(direction[axis]), 0));
    const low = vectorOf((axis) => end(axis, Math.min));
    return {
      within: { min: low, size: vectorOf((axis) => end(axis, Math.max) - low[axis]) },
      supportScale: Math.max(...corners) * (1 + HINT_MARGIN),
    };
  }
}

function radiusOf(points: Float64Array, index: number): number {
  return Math.sqrt(points[3 * index] ** 2 + points[3 * index + 1] ** 2);
}
