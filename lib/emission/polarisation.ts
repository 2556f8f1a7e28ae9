// Linear polarisation. Angles count anticlockwise as the observer sees them.
import { crossSlab } from '../../threads/transfer/faraday.js';
import { SPEED_OF_LIGHT } from '../units/constants.js';

/** RM λ² in radians, not wrapped. The frequency is as observed, so the rotation measure must hold its (1+z)⁻². */
export function faradayAngle(radiansPerSquareMetre: number, hertz: number): number {
  return radiansPerSquareMetre * (SPEED_OF_LIGHT / 100 / hertz) ** 2;
}

/** Q and U behind a screen that turns the angle of polarisation by `radians`. */
export function faradayRotate(q: number, u: number, radians: number): { q: number; u: number } {
  const light = [Float64Array.of(q), Float64Array.of(u)];
  crossSlab(light[0], light[1], 0, radians, 0, 0);
  return { q: light[0][0], u: light[1][0] };
}

/** The angle of the electric vector, from −90° to 90°. */
export function polarisationDegrees(q: number, u: number): number {
  return (90 / Math.PI) * Math.atan2(u, q);
}

/** √(Q² + U²) / I, or 0 where I is at or below `cut`. */
export function polarisedFraction(i: number, q: number, u: number, cut = 0): number {
  return i > cut ? Math.sqrt((q / i) ** 2 + (u / i) ** 2) : 0;
}
