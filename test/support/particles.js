import { join } from 'node:path';
import { openSnapshot, Particles } from '../../dist/lib/index.js';
import { shared } from './environment.js';
import { seeded } from './numbers.js';

export const usage = (message) => ({ name: 'UsageError', message });
export const input = (message) => ({ name: 'InputError', message });

export const sample = (path) => openSnapshot(join(shared('data'), path));

export const UNITS = { position: 'kpc', mass: 'Msun', velocity: 'km/s' };

/** Particles spread through a cube of side 10, with IDs beyond 2⁵³. */
export function cloud(count, seed, options, more = {}) {
  const random = seeded(seed);
  const numbers = (length, low, high) => Float64Array.from({ length }, () => low + (high - low) * random());
  const id = BigUint64Array.from({ length: count }, (_, i) => 2n ** 60n + BigInt((i * 7919) % count));
  const [position, velocity] = [numbers(3 * count, 0, 10), numbers(3 * count, -1, 1)];
  return Particles.from({ position, velocity, mass: numbers(count, 1, 2), id, ...more }, options);
}

/** The largest relative difference between two maps, which must be blank in the same pixels. */
export function differenceOf(a, b) {
  if (a.unit !== b.unit || a.values.length !== b.values.length) return Infinity;
  const peak = a.values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  const gap = (value, i) => (Object.is(value, b.values[i]) ? 0 : Math.abs(value - b.values[i]));
  return a.values.reduce((most, value, i) => Math.max(most, gap(value, i)), 0) / peak;
}
