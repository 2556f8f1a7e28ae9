import { UsageError } from '../core/errors.js';
import { flagName } from '../core/names.js';
import { eulerRotation, product } from '../geometry/rotation.js';
import {
  cross,
  dot,
  FILE_AXES,
  inAxes,
  normalised,
  plus,
  scaled,
  vectorOf,
  type Basis,
  type Vector,
} from '../geometry/vector.js';
import { parseNumbers, type List } from '../core/options/values.js';
import { parseDegrees } from '../units/option-kinds.js';
import type { SceneOptions } from './options.js';

const [X, Y, Z] = FILE_AXES;

/** Along y the observer stands at −y, so that x runs right and z up in a right-handed frame. */
const AXIS_NORMALS = { x: X, y: scaled(Y, -1), z: Z };

/** Of each group, a job takes only one. */
export const RIVAL_VIEWS = [
  ['axis', 'normal', 'euler', 'faceOn', 'edgeOn'],
  ['axis', 'normal', 'euler', 'edgeOn', 'inclination'],
  ['axis', 'normal', 'euler', 'edgeOn', 'positionAngle'],
  ['up', 'positionAngle'],
] as const;

/** Spread over some options, to replace their rules for the view with a `normal` and an `up`. */
export const NO_VIEW_RULES = {
  axis: undefined,
  euler: undefined,
  faceOn: undefined,
  edgeOn: undefined,
  inclination: undefined,
  positionAngle: undefined,
} as const;

/** West, which is to the right: the plane is then tilted about its own x axis. */
const USUAL_POSITION_ANGLE = 270;

export interface Orientation {
  /** Right, up and towards the observer. */
  readonly basis: Basis;
  /** For spherical and cylindrical fields: azimuth 0, azimuth 90° and the pole. */
  readonly polarAxes: Basis;
}

/** Rounding errors are removed, so that a direction that is meant to lie along an axis does. */
export function cleanDirection(direction: Vector): Vector {
  const unit = normalised(direction);
  return normalised(vectorOf((axis) => (Math.abs(unit[axis]) < 1e-14 ? 0 : unit[axis])));
}

function parseDirection(list: List<number>, flag: string): Vector {
  const [x, y, z] = parseNumbers(list, flag, 3);
  if (x === 0 && y === 0 && z === 0) throw new UsageError(`${flag} 0,0,0 has no direction. Give one such as 0,0,1.`);
  return cleanDirection([x, y, z]);
}

/** The part of `direction` across `axis`; undefined if the two are parallel. */
export function perpendicularPart(direction: Vector, axis: Vector): Vector | undefined {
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

export function isInclined({ inclination, positionAngle }: SceneOptions): boolean {
  return (inclination ?? positionAngle) !== undefined;
}

/**
 * Tilts a plane that is seen from its pole, so that its lower side comes near. What turns anticlockwise about the pole
 * then recedes on the right, and that side is turned to the position angle, which grows anticlockwise.
 */
function inclinedBasis(faceOn: Basis, { inclination = 0, positionAngle = USUAL_POSITION_ANGLE }: SceneOptions): Basis {
  const tilt = parseDegrees(inclination, '--inclination');
  if (!(tilt >= 0 && tilt <= 180)) {
    throw new UsageError(
      `--inclination must be from 0 to 180 degrees; got ${tilt}. Above 90, the disc turns clockwise on the sky.`,
    );
  }
  const roll = parseDegrees(positionAngle, '--position-angle') - USUAL_POSITION_ANGLE;
  const [, up, normal] = [eulerRotation([0, 0, roll]), eulerRotation([-tilt, 0, 0]), faceOn].reduce(
    (a, b) => product(a, b) as Basis,
  );
  return viewBasis(cleanDirection(normal), cleanDirection(up));
}

function checkRivals(options: SceneOptions): void {
  for (const group of RIVAL_VIEWS) {
    const given = group.filter((name) => (options[name] ?? false) !== false);
    if (given.length < 2) continue;
    const what = given.includes('up') ? 'what points up' : 'the line of sight';
    throw new UsageError(
      `${given.map((name) => `--${flagName(name)}`).join(' and ')} each set ${what}. Give only one.`,
    );
  }
}

/**
 * `spin` is the direction of the angular momentum, which only `faceOn` and `edgeOn` use. It and the result are along the
 * file's axes. The options are along `axes`, where the frame turns.
 */
export function orient(options: SceneOptions, spin: Vector, axes?: Basis): Orientation {
  if (axes) {
    const { basis, polarAxes } = orient(options, inAxes(spin, axes));
    const inFile = (directions: Basis): Basis =>
      (product(directions, axes) as Vector[]).map(cleanDirection) as Vector[] & Basis;
    return { basis: inFile(basis), polarAxes: inFile(polarAxes) };
  }
  checkRivals(options);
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
  if (isInclined(options)) basis = inclinedBasis(basis, options);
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
