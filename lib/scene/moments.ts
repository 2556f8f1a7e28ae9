// Mass-weighted sums over a sample, as stored: where it is, how it moves and how it turns.
import { declarePortable, partial } from '../../threads/portable.js';
import { cross, nearestImage, ORIGIN, plus, scaled, vectorOf, type Vector } from '../geometry/vector.js';
import type { Sample } from './sample.js';
import type { Reading, Rows } from '../passes/reading.js';
import { addInto, startingFrom, summingInto, type Reducer } from '../passes/reducer.js';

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
  /** Ends the pass once the particles so far fill the periodic box. The result then tells only that. */
  readonly untilBoxIsFilled?: boolean;
  readonly mass?: Reading;
  /** Stands in for a pass over the positions and masses of the sample. */
  readonly pass?: MassPass;
}

type MassPass = <Part>(reducer: Reducer<Part>) => Promise<void>;

/** Where each number of `massBounds` lies: the least and greatest offsets, Σ m r, Σ m and the count. */
const [MIN, MAX, MOMENT, MASS, COUNT] = [0, 3, 6, 9, 10];

const extentOf = (sums: Float64Array): Vector => vectorOf((axis) => sums[MAX + axis] - sums[MIN + axis]);

/** Whether particles with this extent count as filling their periodic box. */
export function fillsBox(extent: Vector, periods: Vector): boolean {
  return periods.some((period, axis) => period > 0 && extent[axis] >= period / 4);
}

/** `place` is the point that offsets count from, and the periods. Ends the pass if they fill a box of `enough`. */
function addToBounds(place: Float64Array, enough: Vector, sums: Float64Array, { count, columns }: Rows): boolean {
  const [position, masses] = columns;
  for (let i = 0; i < count; i++) {
    const mass = masses[i];
    for (let axis = 0; axis < 3; axis++) {
      const offset = nearestImage(position[3 * i + axis] - place[axis], place[3 + axis]);
      if (offset < sums[MIN + axis]) sums[MIN + axis] = offset;
      if (offset > sums[MAX + axis]) sums[MAX + axis] = offset;
      sums[MOMENT + axis] += mass * offset;
    }
    sums[MASS] += mass;
  }
  sums[COUNT] += count;
  return fillsBox(extentOf(sums), enough);
}

function noteFirst(first: number[], { columns: [position] }: Rows): boolean {
  first.push(position[0], position[1], position[2]);
  return true;
}

/** The position of the first particle, along the axes that wrap. */
async function firstPosition(sample: Sample, periods: Vector): Promise<Vector> {
  let first: number[] = [];
  if (periods.some(Boolean)) {
    const take = (part: number[]): boolean => (first = part).length > 0;
    await sample.reduce('finding the particles', [sample.stored('position')], {
      start: startingFrom<number[]>([]),
      add: noteFirst,
      take,
    });
  }
  return vectorOf((axis) => (periods[axis] > 0 ? (first[axis] ?? 0) : 0));
}

export async function massBounds(sample: Sample, periods: Vector, search: BoundsOptions = {}): Promise<MassBounds> {
  const readings = [sample.stored('position'), search.mass ?? sample.mass];
  const { about = await firstPosition(sample, periods) } = search;
  const pass: MassPass = search.pass ?? ((reducer) => sample.reduce('finding the particles', readings, reducer));
  const enough = search.untilBoxIsFilled ? periods : ORIGIN;
  const sums = new Float64Array(11).fill(Infinity, MIN, MAX).fill(-Infinity, MAX, MOMENT);
  await pass({
    start: startingFrom<Float64Array>(sums),
    add: partial(addToBounds, Float64Array.of(...about, ...periods), enough),
    take(part) {
      for (let at = MIN; at < MAX; at++) sums[at] = Math.min(sums[at], part[at]);
      for (let at = MAX; at < MOMENT; at++) sums[at] = Math.max(sums[at], part[at]);
      addInto(sums.subarray(MOMENT), part.subarray(MOMENT));
      return fillsBox(extentOf(sums), enough);
    },
  });
  if (!sums.subarray(MOMENT, MASS).every(Number.isFinite)) await sample.refuseNotFinite(readings);
  const [mass, count] = sums.subarray(MASS);
  if (count === 0 && !search.about) return { count, mass, center: ORIGIN, min: ORIGIN, max: ORIGIN };
  const place = (offset: (axis: number) => number): Vector => plus(about, vectorOf(offset));
  return {
    count,
    mass,
    center: place((axis) => (mass > 0 ? sums[MOMENT + axis] / mass : (sums[MIN + axis] + sums[MAX + axis]) / 2)),
    min: place((axis) => sums[MIN + axis]),
    max: place((axis) => sums[MAX + axis]),
  };
}

/** Σ m cos θ for each axis, then Σ m sin θ, where θ goes once round in a period. */
function addTurns(periods: Vector, sums: Float64Array, { count, columns: [position, mass] }: Rows): void {
  for (let axis = 0; axis < 3; axis++) {
    const turn = (2 * Math.PI) / periods[axis];
    for (let i = 0; i < count && periods[axis] > 0; i++) {
      sums[axis] += mass[i] * Math.cos(turn * position[3 * i + axis]);
      sums[3 + axis] += mass[i] * Math.sin(turn * position[3 * i + axis]);
    }
  }
}

/** In a periodic box: the mean of the images nearest to the circular mean, which does not depend on where the edge is. */
export async function centerOfMass(
  sample: Sample,
  periods: Vector,
  pass: MassPass = (reducer) => sample.reduce('finding the centre', [sample.stored('position'), sample.mass], reducer),
): Promise<Vector> {
  if (!periods.some(Boolean)) return (await massBounds(sample, periods, { pass })).center;
  const sums = new Float64Array(6);
  await pass(summingInto(sums, partial(addTurns, periods)));
  const rough = vectorOf((axis) => (periods[axis] * Math.atan2(sums[3 + axis], sums[axis])) / (2 * Math.PI));
  return (await massBounds(sample, periods, { about: rough, pass })).center;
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

/** Adds up mass, m r, m v, m r × v and the scale. */
function addMotion(
  center: Vector,
  periods: Vector,
  radius: number,
  sums: Float64Array,
  { count, columns }: Rows,
): void {
  const [position, velocity, mass] = columns;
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
}

/** The motion of the particles within `radius` of `center`. */
export async function measureMotion(sample: Sample, center: Vector, periods: Vector, radius: number): Promise<Motion> {
  const readings = [sample.stored('position'), sample.stored('velocity'), sample.mass];
  const add = partial(addMotion, center, periods, radius);
  const sums = await sample.near(center, radius).sum('finding the motion', readings, 11, add);
  if (!sums.every(Number.isFinite)) await sample.refuseNotFinite(readings);
  const [moment, momentum, spin] = [1, 4, 7].map((first) => vectorOf((axis) => sums[first + axis]));
  const velocity = scaled(momentum, sums[0] > 0 ? 1 / sums[0] : 0);
  return { mass: sums[0], velocity, angularMomentum: plus(spin, cross(moment, velocity), -1), scale: sums[10] };
}

declarePortable('lib/scene/moments', { addToBounds, noteFirst, addTurns, addMotion });
