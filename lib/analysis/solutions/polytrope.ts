// A sphere at rest under its own gravity, with P = K ρ^(1 + 1/n) (Chandrasekhar 1939).
import { FLOW_POINTS, VACUUM, type Flow } from './flow.js';

/** At this index the radius is infinite. */
export const ENDLESS_INDEX = 5;

export interface LaneEmdenPoint {
  readonly xi: number;
  readonly theta: number;
  /** dθ/dξ */
  readonly slope: number;
}

/** θ″ + 2θ′/ξ = −θⁿ, from the centre to the first zero, in steps of Runge and Kutta. */
export function laneEmden(index: number): LaneEmdenPoint[] {
  const curvature = (xi: number, theta: number, slope: number): number =>
    xi === 0 ? -1 / 3 : -(Math.max(0, theta) ** index) - (2 * slope) / xi;
  const points = [{ xi: 0, theta: 1, slope: 0 }];
  for (let { xi, theta, slope } = points[0]; theta * xi > 1e-12 || xi < 1; points.push({ xi, theta, slope })) {
    // The steps shrink towards the surface, so that none crosses it.
    const step = Math.min((2 * Math.max(1, xi)) / FLOW_POINTS, theta / Math.abs(slope) / 20);
    const k1 = curvature(xi, theta, slope);
    const k2 = curvature(xi + step / 2, theta + (step * slope) / 2, slope + (step * k1) / 2);
    const k3 = curvature(xi + step / 2, theta + (step * (slope + (step * k1) / 2)) / 2, slope + (step * k2) / 2);
    const k4 = curvature(xi + step, theta + step * (slope + (step * k2) / 2), slope + step * k3);
    theta += step * (slope + (step * (k1 + k2 + k3)) / 6);
    slope += (step * (k1 + 2 * k2 + 2 * k3 + k4)) / 6;
    xi += step;
  }
  return points;
}

export interface Star {
  readonly index: number;
  readonly mass: number;
  readonly radius: number;
  /** The constant of gravitation. */
  readonly gravity: number;
}

export function polytropeFlow({ index, mass, radius, gravity }: Star): Flow {
  const points = laneEmden(index);
  const surface = points[points.length - 1];
  const scale = radius / surface.xi;
  const centralDensity = mass / (4 * Math.PI * scale * radius ** 2 * -surface.slope);
  const centralPressure = (4 * Math.PI * gravity * (scale * centralDensity) ** 2) / (index + 1);
  const inside = points.map(({ xi, theta }) => ({
    position: scale * xi,
    density: centralDensity * theta ** index,
    velocity: 0,
    pressure: centralPressure * theta ** (index + 1),
  }));
  return [...inside, { ...VACUUM, position: scale * surface.xi }];
}

/** The radius at which the star has this K. For n = 3 every radius has the same. */
export function polytropeRadius(star: Omit<Star, 'radius'>, constant: number): number {
  const [{ density, pressure }] = polytropeFlow({ ...star, radius: 1 });
  return ((constant * density ** (1 + 1 / star.index)) / pressure) ** (star.index / (3 - star.index));
}
