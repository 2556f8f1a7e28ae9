// A point explosion in cold, even gas (Sedov 1959), with the exponents as Kamm & Timmes write them.
import { FLOW_POINTS, type Flow } from './flow.js';

/** Of a unit sphere, by dimensions. A planar blast runs both ways. */
const SURFACES = [0, 2, 2 * Math.PI, 4 * Math.PI];

/** From here on, a spherical blast has a vacuum at its centre, which these formulas do not cover. */
export const HOLLOW_GAMMA = 7;

/** The flow up to the shock, where that is at radius 1 at time 1 in gas of density 1. */
export function sedovShape(dimensions: number, givenGamma: number): Flow {
  // Two exponents are infinite at γ = 2, though the flow is smooth in γ there.
  const gamma = Math.abs(givenGamma - 2) < 1e-7 ? 2 + 1e-7 : givenGamma;
  const j = dimensions;
  const compression = (gamma + 1) / (gamma - 1);
  const a0 = 2 / (j + 2);
  const a2 = -(gamma - 1) / (2 * (gamma - 1) + j);
  const e = 1 + (j * (gamma - 1)) / 2;
  const a1 = ((j + 2) * gamma * ((2 * j * (2 - gamma)) / (gamma * (j + 2) ** 2) - a2)) / (2 * e);
  const a3 = j / (2 * (gamma - 1) + j);
  const a4 = ((j + 2) * a1) / (2 - gamma);
  const a5 = -2 / (2 - gamma);
  const behindShock = (2 * a0) / (gamma + 1);
  return Array.from({ length: FLOW_POINTS + 1 }, (_, i) => {
    // The radius goes nearly as x2^−a2. The points crowd towards the shock.
    const lnX2 = -Math.log(Math.sin(((Math.PI / 2) * Math.max(1e-3, i)) / FLOW_POINTS)) / a2;
    const v = (a0 * (1 + Math.exp(lnX2) / compression)) / gamma;
    const lnX1 = Math.log(v / behindShock);
    const lnX3 = Math.log((1 - e * v) / (1 - e * behindShock));
    const lnX4 = Math.log(compression * (1 - v / a0));
    const position = i === FLOW_POINTS ? 1 : Math.exp(-a0 * lnX1 - a2 * lnX2 - a1 * lnX3);
    return {
      position,
      density: compression * Math.exp(a3 * lnX2 + a4 * lnX3 + a5 * lnX4),
      velocity: v * position,
      pressure: a0 * behindShock * Math.exp(a0 * j * lnX1 + (a4 - 2 * a1) * lnX3 + (1 + a5) * lnX4),
    };
  });
}

/** The energy of such a shape: α in E = α ρ R^(dimensions + 2) / t². */
export function sedovEnergy(shape: Flow, dimensions: number, gamma: number): number {
  const perRadius = shape.map(({ position, density, velocity, pressure }) => {
    return ((density * velocity ** 2) / 2 + pressure / (gamma - 1)) * position ** (dimensions - 1);
  });
  let sum = 0;
  for (let i = 1; i < shape.length; i++) {
    sum += ((perRadius[i - 1] + perRadius[i]) / 2) * (shape[i].position - shape[i - 1].position);
  }
  return SURFACES[dimensions] * sum;
}

export interface Blast {
  /** In two dimensions it is per length, and in one per area, if the density is per volume. */
  readonly energy: number;
  readonly density: number;
  readonly dimensions: number;
  readonly gamma: number;
}

/** Against the distance from the explosion. */
export function sedovFlow({ energy, density, dimensions, gamma }: Blast, time: number): Flow {
  const shape = sedovShape(dimensions, gamma);
  const radius = ((energy * time ** 2) / (sedovEnergy(shape, dimensions, gamma) * density)) ** (1 / (dimensions + 2));
  const speed = radius / time;
  const inside = shape.map((point) => ({
    position: radius * point.position,
    density: density * point.density,
    velocity: speed * point.velocity,
    pressure: density * speed ** 2 * point.pressure,
  }));
  return [...inside, { position: radius, density, velocity: 0, pressure: 0 }];
}
