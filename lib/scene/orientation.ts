import { UsageError } from '../core/errors.js';
import { eulerRotation } from '../geometry/rotation.js';
import {
  cross,
  dot,
  FILE_AXES,
  normalised,
  plus,
  scaled,
  vectorOf,
  type Basis,
  type Vector,
} from '../geometry/vector.js';
import { parseNumbers, type List } from '../core/options/values.js';
import type { SceneOptions } from './options.js';

const [X, Y, Z] = FILE_AXES;

/** Along y the observer stands at −y, so that x runs right and z up in a right-handed frame. */
const AXIS_NORMALS = { x: X, y: scaled(Y, -1), z: Z };

const SIGHT_FLAGS = { axis: '--axis', normal: '--normal', euler: '--euler', faceOn: '--face-on', edgeOn: '--edge-on' };

export interface Orientation {
  /** Right, up and towards the observer. */
  readonly basis: Basis;
  /** For spherical and cylindrical fields: azimuth 0, azimuth 90° and the pole. */
  readonly polarAxes: Basis;
}

/** Rounding errors are removed, so that a direction that is meant to lie along an axis does. */
function cleanDirection(direction: Vector): Vector {
  const unit = normalised(direction);
  return normalised(vectorOf((axis) => (Math.abs(unit[axis]) < 1e-14 ? 0 : unit[axis])));
}

function parseDirection(list: List<number>, flag: string): Vector {
  const [x, y, z] = parseNumbers(list, flag, 3);
  if (x === 0 && y === 0 && z === 0) throw new UsageError(`${flag} 0,0,0 has no direction. Give one such as 0,0,1.`);
  return cleanDirection([x, y, z]);
}

/** The part of `direction` across `axis`; undefined if the two are parallel. */
function perpendicularPart(direction: Vector, axis: Vector): Vector | undefined {
  const rest = plus(direction, axis, -dot(direction, axis));
  return Math.hypot(...rest) > 1e-8 ? cleanDirection(rest) : undefined;
}

function viewBasis(normal: Vector, up: Vector = perpendicularPart(Z, normal) ?? Y): Basis {
  const upright = perpendicularPart(up, normal);
  if (!upright) {
    throw new UsageError(
      '--up lies along the line of sight, so it cannot point up in the picture. Give one across it.',
    );
  }
  const right = cleanDirection(cross(upright, normal));
  return [right, cleanDirection(cross(normal, right)), normal];
}

function eulerBasis(list: List<number>): Basis {
  const [, up, normal] = eulerRotation(parseNumbers(list, '--euler', 3));
  return viewBasis(cleanDirection(normal), cleanDirection(up));
}

/** `spin` is the direction of the angular momentum, which only `faceOn` and `edgeOn` use. */
export function orient(options: SceneOptions, spin: Vector): Orientation {
  const given = Object.entries(SIGHT_FLAGS).filter(
    ([name]) => (options[name as keyof SceneOptions] ?? false) !== false,
  );
  if (given.length > 1) {
    throw new UsageError(`${given.map(([, flag]) => flag).join(' and ')} each set the line of sight. Give only one.`);
  }
  const up = options.up === undefined ? undefined : parseDirection(options.up, '--up');
  const disc = cleanDirection(spin);
  // Face-on, the picture turns as little as it can from the view along z; edge-on, it keeps the same right.
  const faceOn = viewBasis(disc, perpendicularPart(Y, disc) ?? Z);

  let basis = viewBasis(AXIS_NORMALS[options.axis ?? 'z']);
  let pole = Z;
  if (options.faceOn) [basis, pole] = [faceOn, disc];
  if (options.edgeOn) [basis, pole] = [viewBasis(scaled(faceOn[1], -1), disc), disc];
  if (options.normal !== undefined) {
    pole = parseDirection(options.normal, '--normal');
    basis = viewBasis(pole);
  }
  if (options.euler !== undefined) {
    basis = eulerBasis(options.euler);
    pole = basis[2];
  }
  if (up) basis = viewBasis(basis[2], up);
  if (options.pole !== undefined) pole = parseDirection(options.pole, '--pole');

  const alongView = Math.abs(dot(pole, basis[2])) > 1 - 1e-12 || options.edgeOn;
  const zero =
    perpendicularPart(alongView && pole !== Z ? basis[0] : X, pole) ?? (perpendicularPart(Y, pole) as Vector);
  return { basis, polarAxes: [zero, cleanDirection(cross(pole, zero)), pole] };
}

/** The axis of the file along which a direction lies, either way; −1 if it is oblique. */
export function axisAlong(direction: Vector): number {
  return direction.filter((component) => component !== 0).length === 1 ? direction.findIndex(Boolean) : -1;
}
