// Mass-weighted sums over a sample, as stored: where it is, how it moves and how it turns.
import type { NumberArray } from '../../threads/shared.js';
import { cross, nearestImage, ORIGIN, plus, scaled, vectorOf, type Vector } from '../geometry/vector.js';
import type { Sample } from './sample.js';
import type { Reading } from './reading.js';

export interface MassBounds {
  readonly count: number;
  readonly mass: number;
  /** The centre of mass; where there is no mass, the middle of the bounds. */
  readonly center: Vector;
  /** The bounds of the positions. In a periodic box they may reach beyond it. */
  readonly min: Vector;
  readonly max: Vector;
}

interface BoundsOptions {
  /** Each particle is taken at its periodic image nearest to this point. Default: the first particle. */
  readonly about?: Vector;
  /** May end the pass early, given the extent so far. */
  readonly enough?: (extent: Vector) => boolean;
  readonly mass?: Reading;
}

/** `place` is the point that offsets count from, and the periods. `sums` are the least and greatest offsets, Σ m r and Σ m. */
function addToBounds(
  count: number,
  position: NumberArray,
  masses: NumberArray,
  place: Float64Array,
  sums: Float64Array,
): void {
  for (let i = 0; i < count; i++) {
    const mass = masses[i];
    for (let axis = 0; axis < 3; axis++) {
      const offset = nearestImage(position[3 * i + axis] - place[axis], place[3 + axis]);
      if (offset < sums[axis]) sums[axis] = offset;
      if (offset > sums[3 + axis]) sums[3 + axis] = offset;
      sums[6 + axis] += mass * offset;
    }
    sums[9] += mass;
  }
}

export async function massBounds(sample: Sample, periods: Vector, search: BoundsOptions = {}): Promise<MassBounds> {
  const { enough } = search;
  let { about } = search;
  const readings = [sample.stored('position'), search.mass ?? sample.mass];
  const sums = new Float64Array(10).fill(Infinity, 0, 3).fill(-Infinity, 3, 6);
  const [min, max, moment] = [0, 3, 6].map((first) => sums.subarray(first, first + 3));
  let count = 0;
  await sample.survey('finding the particles', readings, ({ count: rows, columns: [position, masses] }) => {
    about ??= vectorOf((axis) => (periods[axis] > 0 ? position[axis] : 0));
    addToBounds(rows, position, masses, Float64Array.of(...about, ...periods), sums);
    count += rows;
    return enough?.(vectorOf((axis) => max[axis] - min[axis]));
  });
  if (!moment.every(Number.isFinite)) await sample.refuseNotFinite(readings);
  const mass = sums[9];
  if (!about) return { count, mass, center: ORIGIN, min: ORIGIN, max: ORIGIN };
  const origin = about;
  const place = (offset: (axis: number) => number): Vector => plus(origin, vectorOf(offset));
  return {
    count,
    mass,
    center: place((axis) => (mass > 0 ? moment[axis] / mass : (min[axis] + max[axis]) / 2)),
    min: place((axis) => min[axis]),
    max: place((axis) => max[axis]),
  };
}

/** In a periodic box: the mean of the images nearest to the circular mean, which does not depend on where the edge is. */
export async function centerOfMass(sample: Sample, periods: Vector): Promise<Vector> {
  if (periods.every((period) => period === 0)) return (await massBounds(sample, periods)).center;
  const cosines = new Float64Array(3);
  const sines = new Float64Array(3);
  await sample.survey('finding the centre', [sample.stored('position'), sample.mass], ({ count, columns }) => {
    const [position, mass] = columns;
    for (let axis = 0; axis < 3; axis++) {
      const turn = (2 * Math.PI) / periods[axis];
      for (let i = 0; i < count && periods[axis] > 0; i++) {
        cosines[axis] += mass[i] * Math.cos(turn * position[3 * i + axis]);
        sines[axis] += mass[i] * Math.sin(turn * position[3 * i + axis]);
      }
    }
    return false;
  });
  const rough = vectorOf((axis) => (periods[axis] * Math.atan2(sines[axis], cosines[axis])) / (2 * Math.PI));
  return (await massBounds(sample, periods, { about: rough })).center;
}

export interface Motion {
  readonly mass: number;
  /** Of the centre of mass. */
  readonly velocity: Vector;
  /** About the given centre, in the frame that moves with the centre of mass. */
  readonly angularMomentum: Vector;
  /** Σ m |r| |v|: the size that the angular momentum could at most have, roughly. */
  readonly scale: number;
}

/** The motion of the particles within `radius` of `center`. */
export async function measureMotion(sample: Sample, center: Vector, periods: Vector, radius: number): Promise<Motion> {
  const readings = [sample.stored('position'), sample.stored('velocity'), sample.mass];
  // Mass, m r, m v, m r × v and the scale.
  const sums = new Float64Array(11);
  await sample.survey('finding the motion', readings, ({ count, columns: [position, velocity, mass] }) => {
    for (let i = 0; i < count; i++) {
      const x = nearestImage(position[3 * i] - center[0], periods[0]);
      const y = nearestImage(position[3 * i + 1] - center[1], periods[1]);
      const z = nearestImage(position[3 * i + 2] - center[2], periods[2]);
      const squared = x * x + y * y + z * z;
      if (squared > radius * radius) continue;
      const m = mass[i];
      const px = m * velocity[3 * i];
      const py = m * velocity[3 * i + 1];
      const pz = m * velocity[3 * i + 2];
      sums[0] += m;
      sums[1] += m * x;
      sums[2] += m * y;
      sums[3] += m * z;
      sums[4] += px;
      sums[5] += py;
      sums[6] += pz;
      sums[7] += y * pz - z * py;
      sums[8] += z * px - x * pz;
      sums[9] += x * py - y * px;
      sums[10] += Math.sqrt(squared * (px * px + py * py + pz * pz));
    }
    return false;
  });
  if (!sums.every(Number.isFinite)) await sample.refuseNotFinite(readings);
  const [moment, momentum, spin] = [1, 4, 7].map((first) => vectorOf((axis) => sums[first + axis]));
  const velocity = scaled(momentum, sums[0] > 0 ? 1 / sums[0] : 0);
  return { mass: sums[0], velocity, angularMomentum: plus(spin, cross(moment, velocity), -1), scale: sums[10] };
}
