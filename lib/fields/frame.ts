// Vectors about the context's centre, bulk velocity and pole.
import { declarePortable } from '../../threads/portable.js';
import { nearestImage, scaled, type Vector } from '../geometry/vector.js';
import { times } from './expressions/arithmetic.js';
import type { Scope } from './definition.js';
import type { Loop } from './graph.js';
import { applied, assuming, scaledBy, type Term } from './term.js';

/** Three components in one unit. */
export type Terms = readonly [Term, Term, Term];

function termsOf(component: (axis: number) => Term): Terms {
  return [component(0), component(1), component(2)];
}

const offsetFrom: Loop = (out, [a], [origin, period]) => {
  for (let i = 0; i < out.length; i++) out[i] = nearestImage(a[i] - origin, period);
};

export const dot3: Loop = (out, [x, y, z], [kx, ky, kz]) => {
  for (let i = 0; i < out.length; i++) out[i] = kx * x[i] + ky * y[i] + kz * z[i];
};

const determinant: Loop = (out, [a, b, c, d]) => {
  for (let i = 0; i < out.length; i++) out[i] = a[i] * d[i] - b[i] * c[i];
};

/** A component of v − Ω × r. */
const lessRotation: Loop = (out, [v, a, b], [perA, perB]) => {
  for (let i = 0; i < out.length; i++) out[i] = v[i] - (perA * a[i] - perB * b[i]);
};

const norm2: Loop = (out, [x, y]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.sqrt(x[i] * x[i] + y[i] * y[i]);
};

const norm3: Loop = (out, [x, y, z]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]);
};

// Where a direction is not defined (at the centre, on the pole), the component along it is 0.

const sphericalRadial: Loop = (out, [x, y, z, vx, vy, vz]) => {
  for (let i = 0; i < out.length; i++) {
    const r = Math.sqrt(x[i] * x[i] + y[i] * y[i] + z[i] * z[i]);
    out[i] = r === 0 ? 0 : (x[i] * vx[i] + y[i] * vy[i] + z[i] * vz[i]) / r;
  }
};

/** |r × v|/r, which unlike √(v² − v_r²) does not cancel on a nearly radial path. */
const tangential: Loop = (out, [x, y, z, jx, jy, jz]) => {
  for (let i = 0; i < out.length; i++) {
    const r2 = x[i] * x[i] + y[i] * y[i] + z[i] * z[i];
    out[i] = r2 === 0 ? 0 : Math.sqrt((jx[i] * jx[i] + jy[i] * jy[i] + jz[i] * jz[i]) / r2);
  }
};

const cylindricalRadial: Loop = (out, [x, y, vx, vy]) => {
  for (let i = 0; i < out.length; i++) {
    const R = Math.sqrt(x[i] * x[i] + y[i] * y[i]);
    out[i] = R === 0 ? 0 : (x[i] * vx[i] + y[i] * vy[i]) / R;
  }
};

const azimuthal: Loop = (out, [x, y, vx, vy]) => {
  for (let i = 0; i < out.length; i++) {
    const R = Math.sqrt(x[i] * x[i] + y[i] * y[i]);
    out[i] = R === 0 ? 0 : (x[i] * vy[i] - y[i] * vx[i]) / R;
  }
};

const polar: Loop = (out, [x, y, z, vx, vy, vz]) => {
  for (let i = 0; i < out.length; i++) {
    const R2 = x[i] * x[i] + y[i] * y[i];
    const outwards = x[i] * vx[i] + y[i] * vy[i];
    out[i] = R2 === 0 ? 0 : (z[i] * outwards - R2 * vz[i]) / Math.sqrt(R2 * (R2 + z[i] * z[i]));
  }
};

function unitOf({ unit, stored, scaling }: Term): Partial<Term> {
  return { unit, stored, scaling };
}

/** A stored vector less `origin`, which is in stored units. */
export function relativeTo(scope: Scope, column: string, origin: Vector, periods?: Vector): Terms {
  return termsOf((axis) => {
    const stored = scope.column(column, axis);
    const period = periods?.[axis] ?? 0;
    if (origin[axis] === 0 && period === 0) return stored;
    return applied(offsetFrom, [stored], { ...unitOf(stored), signed: true }, [origin[axis], period]);
  });
}

export function offsets(scope: Scope): Terms {
  const terms = relativeTo(scope, 'position', scope.context.center, scope.context.periods);
  return termsOf((axis) => ({ ...terms[axis], usesCenter: true }));
}

/** Without the turning of the frame, as an orbit needs them. */
export function inertialVelocities(scope: Scope): Terms {
  return relativeTo(scope, 'velocity', scope.context.bulkVelocity);
}

/** Like all `Terms` here, these are along the file's axes; `alongOwnAxes` gives those that the user sees. */
export function velocities(scope: Scope): Terms {
  const inertial = inertialVelocities(scope);
  const { angularVelocity: omega } = scope.context;
  if (!omega) return inertial;
  const offset = offsets(scope);
  return termsOf((axis) => {
    const j = (axis + 1) % 3;
    const k = (axis + 2) % 3;
    const own = { ...unitOf(inertial[axis]), signed: true };
    return applied(lessRotation, [inertial[axis], offset[k], offset[j]], own, [omega[j], omega[k]]);
  });
}

/** The components along x, y and z: those of a turning frame, if there is one. They are not known before the centre is. */
export function alongOwnAxes({ context: { axes } }: Scope, vector: Terms): Terms {
  return axes ? termsOf((axis) => ({ ...along(vector, axes[axis]), usesCenter: true })) : vector;
}

/** The length of a vector of two or three components. */
export function magnitude(components: readonly Term[]): Term {
  return applied(components.length === 2 ? norm2 : norm3, components, unitOf(components[0]));
}

export function along(vector: Terms, direction: Vector): Term {
  const axes = [0, 1, 2].filter((axis) => direction[axis] !== 0);
  if (axes.length === 1) return scaledBy(vector[axes[0]], direction[axes[0]]);
  return applied(dot3, vector, unitOf(vector[0]), [...direction]);
}

export function crossProduct(a: Terms, b: Terms): Terms {
  const unit = unitOf(times(a[0], b[0]));
  return termsOf((axis) => {
    const j = (axis + 1) % 3;
    const k = (axis + 2) % 3;
    return applied(determinant, [a[j], a[k], b[j], b[k]], unit);
  });
}

/** The components along the context's polar axes. */
export function aboutPole(scope: Scope, vector: Terms): Terms {
  return termsOf((axis) => ({ ...along(vector, scope.context.polarAxes[axis]), usesPole: true }));
}

export function radialComponent(scope: Scope, vector: Terms): Term {
  return applied(sphericalRadial, [...offsets(scope), ...vector], unitOf(vector[0]));
}

/** The length of the part at right angles to the radius. */
export function tangentialPart(scope: Scope, vector: Terms): Term {
  const offset = offsets(scope);
  return applied(tangential, [...offset, ...crossProduct(offset, vector)], unitOf(vector[0]));
}

/** Towards growing θ, away from the pole. */
export function polarComponent(scope: Scope, vector: Terms): Term {
  return applied(polar, [...aboutPole(scope, offsets(scope)), ...aboutPole(scope, vector)], unitOf(vector[0]));
}

function inPlane(loop: Loop, scope: Scope, vector: Terms): Term {
  const inputs = [offsets(scope), vector].flatMap((terms) => aboutPole(scope, terms).slice(0, 2));
  return applied(loop, inputs, unitOf(vector[0]));
}

export function cylindricalComponent(scope: Scope, vector: Terms): Term {
  return inPlane(cylindricalRadial, scope, vector);
}

export function azimuthalComponent(scope: Scope, vector: Terms): Term {
  return inPlane(azimuthal, scope, vector);
}

export const ALONG_RAYS = {
  topic: 'camera-rays',
  message: "Each particle's line of sight is the ray to it from the camera.",
};

/** The offsets from an observer at the centre, or from a camera. */
export function fromObserver(scope: Scope): Terms {
  const { toObserver, cameraDistance } = scope.context;
  const offset = offsets(scope);
  if (!toObserver || cameraDistance === undefined) return offset;
  return termsOf((axis) => {
    const own = { ...unitOf(offset[axis]), signed: true };
    return assuming(applied(offsetFrom, [offset[axis]], own, [cameraDistance * toObserver[axis], 0]), ALONG_RAYS);
  });
}

/** Away from the observer, who may be at the centre or at a camera. */
export function recedingComponent(scope: Scope, vector: Terms): Term {
  const { toObserver, cameraDistance } = scope.context;
  if (toObserver && cameraDistance === undefined) return along(vector, scaled(toObserver, -1));
  return applied(sphericalRadial, [...fromObserver(scope), ...vector], unitOf(vector[0]));
}

/** r × v, about the centre and in the frame of the bulk velocity. */
export function specificMomentum(scope: Scope): Terms {
  return crossProduct(offsets(scope), velocities(scope));
}

declarePortable('lib/fields/frame', {
  offsetFrom,
  dot3,
  determinant,
  lessRotation,
  norm2,
  norm3,
  sphericalRadial,
  tangential,
  cylindricalRadial,
  azimuthal,
  polar,
});
