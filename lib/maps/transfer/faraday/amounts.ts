// What is held of a particle for Faraday rotation: its I, Q, U and rotation measure.
import { AMOUNTS } from '../held-particles.js';

export const I = AMOUNTS;
export const Q = AMOUNTS + 1;
export const U = AMOUNTS + 2;
export const ROTATION = AMOUNTS + 3;

export function polarisedAmount(block: Float64Array, at: number): number {
  return Math.abs(block[at + Q]) + Math.abs(block[at + U]);
}

export function turningAmount(block: Float64Array, at: number): number {
  return Math.abs(block[at + ROTATION]);
}
