// Changes of the frame. Each also changes what depends on the frame: the box and the centres of the equation of state.
import { sharedArray } from '../../../threads/shared.js';
import { touchAlongside } from '../../../threads/touch.js';
import { UsageError } from '../../core/errors.js';
import { isList } from '../../geometry/coordinates.js';
import { checkRotation, eulerRotation, rotationAbout, turned, type MatrixLike } from '../../geometry/rotation.js';
import {
  boxPeriods,
  FILE_AXES,
  nearestImage,
  ORIGIN,
  plus,
  scaled,
  vectorOf,
  type Basis,
  type Box,
  type Vector,
} from '../../geometry/vector.js';
import type { List } from '../../core/options/values.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { checkedLater, scriptOnly } from '../../units/option-kinds.js';
import { reachOf, translationLoop, rotationLoop, type Floats, type VectorLoop } from './loops.js';
import { asNumbers, columnInfo } from '../read.js';
import type { EquationOfState, Simulation } from '../source.js';
import { arrayLike, type Store } from './store.js';
import { linkedVectors, tensorsAmong, vectorsAmong, type VectorColumns } from '../vectors.js';

/** A matrix M, which turns p into M p, and about z if it is 2 × 2; degrees about an axis; or Rx(a) Ry(b) Rz(c) in degrees, as --euler. */
export type Rotation =
  MatrixLike | { axis: 'x' | 'y' | 'z' | ArrayLike<number>; degrees: number } | { euler: List<number> };

const EULER_ROTATION = scriptOnly({ euler: option.numbers('', 3) }) satisfies TableOf<
  Extract<Rotation, { euler: unknown }>
>;
const AXIS_ROTATION = scriptOnly({
  axis: checkedLater<'x' | 'y' | 'z' | ArrayLike<number>>(),
  degrees: option.number(''),
}) satisfies TableOf<Extract<Rotation, { axis: unknown }>>;

const NO_BOX: Box = { min: ORIGIN, size: ORIGIN };

export function matrixFor(rotation: Rotation): Basis {
  if (isList(rotation) && [2, 4].includes(rotation.length)) {
    const [[xx, xy], [yx, yy]] = checkRotation(rotation as MatrixLike, 2);
    return [[xx, xy, 0], [yx, yy, 0], FILE_AXES[2]];
  }
  if (typeof rotation !== 'object' || rotation === null || 'length' in rotation) return checkRotation(rotation, 3);
  if ('euler' in rotation) return eulerRotation(parseOptions(EULER_ROTATION, rotation).euler ?? []);
  const { axis, degrees = NaN } = parseOptions(AXIS_ROTATION, rotation);
  const named = typeof axis === 'string' && vectorOf((i) => Number(axis === 'xyz'[i]));
  return rotationAbout(named && named.includes(1) ? named : (axis as ArrayLike<number>), degrees);
}

function floatsOf(store: Store, name: string): Floats {
  const values = asNumbers(store.peek(name));
  return values instanceof Float32Array || values instanceof Float64Array ? values : Float64Array.from(values);
}

/** Runs a loop over a column. `needsDoubles` may tell that float32 will not hold the result. */
export function rewrite(store: Store, name: string, loop: VectorLoop, needsDoubles?: (from: Floats) => boolean): void {
  const from = floatsOf(store, name);
  const widens = from instanceof Float32Array && needsDoubles?.(from);
  const reused = store.owns(name) && from === store.get(name);
  const to = widens ? sharedArray(Float64Array, from.length) : reused ? from : (arrayLike(from, from.length) as Floats);
  if (to !== from) touchAlongside([to]);
  loop(from, to);
  store.put(columnInfo(store, name), to);
}

function rewriteVector(
  store: Store,
  parts: VectorColumns,
  loop: VectorLoop,
  needsDoubles?: (from: Floats) => boolean,
): void {
  if (parts.length === 1) return rewrite(store, parts[0], loop, needsDoubles);
  const vectors = new Float64Array(3 * store.count);
  parts.forEach((name, axis) => floatsOf(store, name).forEach((value, i) => (vectors[3 * i + axis] = value)));
  loop(vectors, vectors);
  parts.forEach((name, axis) => {
    const pick: VectorLoop = (_, to) => to.forEach((__, i) => (to[i] = vectors[3 * i + axis]));
    rewrite(store, name, pick, needsDoubles && (() => true));
  });
}

export function withEquationOfState(simulation: Simulation, equationOfState: EquationOfState): Simulation {
  return { ...simulation, gas: { ...simulation.gas, equationOfState } };
}

export function withCentresMoved(simulation: Simulation, move: (position: Vector) => Vector): Simulation {
  const law = simulation.gas.equationOfState;
  if (law.kind !== 'locally-isothermal') return simulation;
  const centres = law.centres.map(({ position, share }) => ({ position: move(position), share }));
  return withEquationOfState(simulation, { ...law, centres });
}

/** `reason` completes "The particles are no longer periodic, since". */
export function withoutBox(simulation: Simulation, reason: string): Simulation {
  const assumptions = simulation.assumptions.filter(({ topic }) => topic !== 'periodicity');
  const message = `The particles are no longer periodic, since ${reason}.`;
  if (simulation.periodic) assumptions.push({ topic: 'periodicity', message });
  return { ...simulation, box: undefined, periodic: false, assumptions };
}

/** Whether a rotation turns the z axis off its line. */
export function tilts([, , [zx, zy]]: Basis): boolean {
  return Math.hypot(zx, zy) > 1e-12;
}

function turnedSimulation(given: Simulation, matrix: Basis): Simulation {
  const turn = (vector: Vector): Vector => vectorOf((axis) => turned(matrix, vector)[axis]);
  const simulation = withCentresMoved(given, turn);
  const law = given.gas.equationOfState;
  const rotated =
    tilts(matrix) && law.kind === 'locally-isothermal' && law.distance === 'cylindrical'
      ? withEquationOfState(simulation, {
          kind: 'unsupported',
          name: 'locally isothermal, about an axis that rotate() has tilted',
        })
      : simulation;
  if (!given.box) return rotated;
  if (matrix.flat().some((entry) => Math.abs(entry - Math.round(entry)) > 1e-14)) {
    return withoutBox(rotated, 'they were rotated out of the axes of their box');
  }
  const corner = turn(given.box.min);
  const sides = turn(given.box.size);
  const min = vectorOf((axis) => corner[axis] + Math.min(0, sides[axis]));
  const box = { min, size: vectorOf((axis) => Math.abs(sides[axis])) };
  const { walls } = given.box;
  if (!walls) return { ...rotated, box };
  const [x, y, z] = turn(vectorOf((axis) => Number(walls[axis]))).map((wall) => Math.abs(wall) > 0.5);
  return { ...rotated, box: { ...box, walls: [x, y, z] } };
}

export function checkVectors(store: Store, names: readonly string[]): void {
  const other = names.map((name) => columnInfo(store, name)).find(({ components }) => components !== 3);
  if (other)
    throw new UsageError(`"${other.name}" is not a vector: it has ${other.components} values per particle, not 3.`);
}

/** `vectors` says, for the columns that it names, whether they are rotated. */
export function rotate(store: Store, matrix: Basis, vectors: Readonly<Record<string, boolean>>): void {
  store.simulation = turnedSimulation(store.simulation, matrix);
  const stated = Object.keys(vectors).filter((name) => store.columns.has(name));
  const holder = (name: string): string => columnInfo(store, name).alias?.of ?? name;
  const usual = vectorsAmong(store).filter((parts) => !stated.some((name) => parts.includes(holder(name))));
  const added = [...new Set(stated.filter((name) => vectors[name]).map(holder))].map((name) => [name]);
  for (const parts of [...usual, ...added]) rewriteVector(store, parts, rotationLoop(matrix));
  store.discard(tensorsAmong(store).filter((name) => !stated.includes(name)));
}

/** Far from the origin, float32 would round off what it resolved near it. */
function losesDigits(offset: Vector, { min, size }: Box): (from: Floats) => boolean {
  const reach = Math.max(...plus(min, size).map(Math.abs), ...min.map(Math.abs));
  return (from) => (size.some(Boolean) ? reach : reachOf(from, offset)) > 4 * reachOf(from, ORIGIN);
}

function shift(store: Store, column: string, offset: Vector, box: Box): void {
  for (const [parts, factor] of linkedVectors(store, column)) {
    const by = scaled(offset, factor);
    const within = { min: scaled(box.min, factor), size: scaled(box.size, factor) };
    rewriteVector(store, parts, translationLoop(by, within), losesDigits(by, within));
  }
}

/** `offset` is in the column's own unit. */
export function translate(store: Store, offset: Vector, column: string): void {
  shift(store, column, offset, NO_BOX);
  if ((columnInfo(store, column).alias?.of ?? column) !== 'position') return;
  const { box } = store.simulation;
  const moved = withCentresMoved(store.simulation, (position) => plus(position, offset));
  store.simulation = { ...moved, box: box && { ...box, min: plus(box.min, offset) } };
}

/** Adds `offset` to the positions, and takes each to its image in `box`, which becomes their periodic box. */
export function wrap(store: Store, box: Box, offset = ORIGIN): void {
  const { simulation } = store;
  const periods = boxPeriods(box, simulation.dimensions);
  shift(store, 'position', offset, { min: box.min, size: periods });
  const middle = plus(box.min, box.size, 0.5);
  const image = (point: Vector): Vector =>
    vectorOf((axis) => middle[axis] + nearestImage(point[axis] + offset[axis] - middle[axis], periods[axis]));
  const assumptions = simulation.assumptions.filter(({ topic }) => simulation.periodic || topic !== 'periodicity');
  store.simulation = { ...withCentresMoved(simulation, image), box, periodic: true, assumptions };
}
