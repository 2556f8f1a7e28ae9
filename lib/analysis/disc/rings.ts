// Sums over the particles of each ring, in stored units and along the axes of the view.
import { declarePortable, partial } from '../../../threads/portable.js';
import { eigenOf } from '../../geometry/eigen.js';
import { cross, dot, normalised, ORIGIN, scaled, vectorOf, type Basis, type Vector } from '../../geometry/vector.js';
import type { Reading, Rows } from '../../passes/reading.js';
import { addInto, startingFrom, zeros } from '../../passes/reducer.js';
import type { Scene } from '../../scene/scene.js';
import type { Bins } from '../binning/bins.js';
import type { Sector } from '../interpolation/grids.js';
import { inView } from '../interpolation/view.js';

/** Where each sum lies among those of a ring. All but the count are weighted by mass. */
const COUNT = 0;
const MASS = 1;
const MASS_SQUARED = 2;
const RADIUS_SQUARED = 3;
const SPIN_SIZE = 4;
const SPIN = 5;
const FIRST = 8;
const SECOND = 11;
const MEANS = 17;

const TURN = 2 * Math.PI;

/** A ring rotates if its angular momentum is at least this share of what its particles have, each about its own axis. */
const ORDERLY_SHARE = 0.5;
/** A plane passes through any three. */
const FEWEST_FOR_SHAPE = 6;

export interface Ring {
  readonly count: number;
  readonly mass: number;
  /** The unit normal; NaN where it cannot be told. */
  readonly pole: Vector;
  /** Whether the pole is that of its shape, since it has no orderly rotation to go by. */
  readonly byShape: boolean;
  /** The standard deviation of the heights along the pole. */
  readonly thickness: number;
  /** The root mean square of the distances from the pole. */
  readonly radius: number;
  /** Angular momentum over moment of inertia. */
  readonly omega: number;
  /** The mean of each further reading. */
  readonly means: readonly number[];
}

export interface RingRequest {
  readonly bins: Bins;
  readonly spherical: boolean;
  readonly massRadius: number;
  /** The rings take only the particles at these azimuths of the view. The totals take all. */
  readonly sector?: Sector;
}

export const isPartial = (sector?: Sector): sector is Sector => !!sector && sector[1] - sector[0] < TURN * (1 - 1e-12);

/** From 0 up to a turn. */
const withinTurn = (angle: number): number => angle - TURN * Math.floor(angle / TURN);

export interface RingSums {
  readonly rings: readonly Ring[];
  /** The mass of each ring, by cylindrical and by spherical radius. */
  readonly byCylinder: Float64Array;
  readonly bySphere: Float64Array;
  /** The masses within the first edge, within `massRadius`, and anywhere. */
  readonly inside: number;
  readonly within: number;
  readonly total: number;
  readonly count: number;
}

/** All that the threads need to place a particle among the rings. */
interface RingFrame extends RingRequest, Pick<Scene['context'], 'center' | 'periods' | 'bulkVelocity'> {
  readonly basis: Basis;
}

function ringFrame({ context, basis }: Scene, { bins, spherical, massRadius, sector }: RingRequest): RingFrame {
  const { center, periods, bulkVelocity } = context;
  return { center, periods, bulkVelocity, basis, bins, spherical, massRadius, sector };
}

/** The sums of all rings; the masses by each kind of radius, with a place before the rings and one after; the totals. */
type Tallies = Record<'sums' | 'byCylinder' | 'bySphere' | 'totals', Float64Array>;

/** Where each of the totals lies. The check is NaN if a particle is not finite. */
const [WITHIN, TOTAL, PARTICLES, CHECK] = [0, 1, 2, 3];

function ringOf(sums: Float64Array): Ring {
  const count = sums[COUNT];
  const mass = sums[MASS];
  const spin = vectorOf((axis) => sums[SPIN + axis]);
  const center = vectorOf((axis) => sums[FIRST + axis] / mass);
  // xx, yy, zz, then yz, xz, xy.
  const covariance = [0, 1, 2].map((i) => {
    return vectorOf((j) => sums[SECOND + (i === j ? i : 6 - i - j)] / mass - center[i] * center[j]);
  });
  const rotates = Math.hypot(...spin) > ORDERLY_SHARE * sums[SPIN_SIZE];
  const byShape = !rotates && mass > 0 && count >= FEWEST_FOR_SHAPE;
  const flattest = byShape ? eigenOf(covariance).axes[2] : vectorOf(() => NaN);
  const pole = rotates ? normalised(spin) : scaled(flattest, flattest[2] < 0 ? -1 : 1);
  const variance = dot(
    pole,
    vectorOf((axis) => dot(covariance[axis], pole)),
  );
  const radius = Math.sqrt(sums[RADIUS_SQUARED] / mass - variance - dot(pole, center) ** 2);
  // The mean height takes one degree of freedom, and a fitted plane two more.
  const freedom = 1 - ((byShape ? 3 : 1) * sums[MASS_SQUARED]) / mass ** 2;
  return {
    count,
    mass,
    pole,
    byShape,
    thickness: count > 1 && freedom > 0 ? Math.sqrt(Math.max(0, variance) / freedom) : NaN,
    radius,
    omega: rotates ? Math.hypot(...spin) / (mass * radius ** 2) : NaN,
    means: Array.from(sums.subarray(MEANS), (sum) => sum / mass),
  };
}

function addPlace(sums: Float64Array, at: number, m: number, x: number, y: number, z: number): void {
  sums[at + COUNT]++;
  sums[at + MASS] += m;
  sums[at + MASS_SQUARED] += m * m;
  sums[at + RADIUS_SQUARED] += m * (x * x + y * y + z * z);
  sums[at + FIRST] += m * x;
  sums[at + FIRST + 1] += m * y;
  sums[at + FIRST + 2] += m * z;
  sums[at + SECOND] += m * x * x;
  sums[at + SECOND + 1] += m * y * y;
  sums[at + SECOND + 2] += m * z * z;
  sums[at + SECOND + 3] += m * y * z;
  sums[at + SECOND + 4] += m * x * z;
  sums[at + SECOND + 5] += m * x * y;
}

function addSpin(sums: Float64Array, at: number, m: number, r: Float64Array, v: Float64Array, i: number): void {
  const x = m * (r[i + 1] * v[i + 2] - r[i + 2] * v[i + 1]);
  const y = m * (r[i + 2] * v[i] - r[i] * v[i + 2]);
  const z = m * (r[i] * v[i + 1] - r[i + 1] * v[i]);
  sums[at + SPIN] += x;
  sums[at + SPIN + 1] += y;
  sums[at + SPIN + 2] += z;
  sums[at + SPIN_SIZE] += Math.sqrt(x * x + y * y + z * z);
}

/** The columns are the position, the mass, `means` further ones, and the velocity if there is one. */
function addToRings(frame: RingFrame, means: number, tallies: Tallies, { count, columns }: Rows): void {
  const { bins, spherical, massRadius, basis, sector } = frame;
  const { sums, byCylinder, bySphere, totals } = tallies;
  const [position, mass, ...others] = columns;
  const stride = MEANS + means;
  const r = inView(position, frame.center, frame.periods, basis);
  const v = others.length > means ? inView(others[means], frame.bulkVelocity, ORIGIN, basis) : undefined;
  for (let i = 0; i < count; i++) {
    const m = mass[i], x = r[3 * i], y = r[3 * i + 1], z = r[3 * i + 2]; // prettier-ignore
    const fromAxis = Math.sqrt(x * x + y * y), fromCenter = Math.sqrt(x * x + y * y + z * z); // prettier-ignore
    const cylinder = bins.indexOf(fromAxis), sphere = bins.indexOf(fromCenter); // prettier-ignore
    totals[TOTAL] += m;
    totals[CHECK] += 0 * m * fromCenter;
    if ((spherical ? fromCenter : fromAxis) <= massRadius) totals[WITHIN] += m;
    if (sector && withinTurn(Math.atan2(y, x) - sector[0]) >= sector[1] - sector[0]) continue;
    byCylinder[cylinder + 1] += m;
    bySphere[sphere + 1] += m;
    const ring = spherical ? sphere : cylinder;
    if (ring < 0 || ring === bins.count) continue;
    addPlace(sums, stride * ring, m, x, y, z);
    if (v) addSpin(sums, stride * ring, m, r, v, 3 * i);
    for (let n = 0; n < means; n++) sums[stride * ring + MEANS + n] += m * others[n][i];
  }
  totals[PARTICLES] += count;
}

/** `averaged` are the readings whose means are wanted. The totals take a pass over all particles. */
export async function sumRings(scene: Scene, request: RingRequest, averaged: readonly Reading[]): Promise<RingSums> {
  const { sample, source } = scene;
  const { bins, spherical } = request;
  const moving = source.columns.has('velocity') ? [sample.stored('velocity')] : [];
  const readings = [sample.stored('position'), sample.stored('mass'), ...averaged, ...moving];
  const stride = MEANS + averaged.length;
  const tallies: Tallies = {
    sums: zeros(stride * bins.count),
    byCylinder: zeros(bins.count + 2),
    bySphere: zeros(bins.count + 2),
    totals: zeros(4),
  };
  await sample.reduce<Tallies>('adding up rings', readings, {
    start: startingFrom(tallies),
    add: partial(addToRings, ringFrame(scene, request), averaged.length),
    take: (part) => (Object.keys(part) as (keyof Tallies)[]).forEach((key) => addInto(tallies[key], part[key])),
    numbersPerPart: tallies.sums.length,
  });
  const { sums, byCylinder, bySphere, totals } = tallies;
  if (totals[CHECK] !== 0 || !sums.every(Number.isFinite)) await sample.refuseNotFinite(readings);
  return {
    rings: Array.from({ length: bins.count }, (_, ring) => ringOf(sums.subarray(stride * ring, stride * (ring + 1)))),
    byCylinder: byCylinder.slice(1, -1),
    bySphere: bySphere.slice(1, -1),
    inside: (spherical ? bySphere : byCylinder)[0],
    within: totals[WITHIN],
    total: totals[TOTAL],
    count: totals[PARTICLES],
  };
}

/** The view's x and y, turned into a ring's plane by the least rotation. So azimuths run as in the maps. */
export function ringPlane(pole: Vector): readonly [Vector, Vector] {
  const [x, y, z] = Number.isNaN(pole[2]) ? [0, 0, 1] : scaled(pole, pole[2] < 0 ? -1 : 1);
  const first: Vector = [1 - (x * x) / (1 + z), (-x * y) / (1 + z), -x];
  return [first, cross([x, y, z], first)];
}

/** The share of a ring with this pole that the view shows within a sector. A tilt crowds its azimuths towards the nodes. */
export function shareOfRing(sector: Sector | undefined, pole: Vector = [0, 0, 1]): number {
  if (!isPartial(sector)) return 1;
  if (Number.isNaN(pole[2])) return shareOfRing(sector);
  const [along, across] = ringPlane(pole);
  const [first, last] = sector.map((phi) => {
    const seen: Vector = [Math.cos(phi), Math.sin(phi), 0];
    const inPlane: Vector = [seen[0], seen[1], -dot(seen, pole) / pole[2]];
    return Math.atan2(dot(inPlane, across), dot(inPlane, along));
  });
  return withinTurn(last - first) / TURN;
}

/** `planes` holds the two directions of each ring. */
function addModes(frame: RingFrame, planes: Float64Array, modes: number, sums: Float64Array, rows: Rows): void {
  const { bins, spherical } = frame;
  const [position, mass] = rows.columns;
  const r = inView(position, frame.center, frame.periods, frame.basis);
  for (let i = 0; i < rows.count; i++) {
    const x = r[3 * i], y = r[3 * i + 1], z = r[3 * i + 2]; // prettier-ignore
    const ring = bins.indexOf(Math.sqrt(spherical ? x * x + y * y + z * z : x * x + y * y));
    if (ring < 0 || ring === bins.count) continue;
    const along = planes[6 * ring] * x + planes[6 * ring + 1] * y + planes[6 * ring + 2] * z;
    const across = planes[6 * ring + 3] * x + planes[6 * ring + 4] * y + planes[6 * ring + 5] * z;
    const length = Math.sqrt(along * along + across * across) || Infinity;
    let real = mass[i], imaginary = 0; // prettier-ignore
    for (let at = 2 * modes * ring, end = at + 2 * modes; at < end; at += 2) {
      const next = (real * along - imaginary * across) / length;
      sums[at + 1] += imaginary = (real * across + imaginary * along) / length;
      sums[at] += real = next;
    }
  }
}

/** Σ m cos kφ and Σ m sin kφ for k from 1 to `modes`, ring after ring, with φ in the ring's own plane. */
export async function sumFourierModes(
  scene: Scene,
  request: RingRequest,
  rings: readonly Ring[],
  modes: number,
): Promise<Float64Array> {
  if (modes === 0) return zeros(0);
  const { sample, context } = scene;
  const { bins, spherical } = request;
  const planes = Float64Array.from(rings.flatMap(({ pole }) => ringPlane(pole).flat()));
  const readings = [sample.stored('position'), sample.stored('mass')];
  const add = partial(addModes, ringFrame(scene, request), planes, modes);
  // A cylinder has no end.
  const near = sample.near(context.center, spherical ? bins.edges[bins.count] : Infinity);
  return near.sum('adding up waves', readings, 2 * modes * bins.count, add);
}

declarePortable('lib/analysis/disc/rings', { addToRings, addModes });
