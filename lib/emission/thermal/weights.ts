// Weights per volume for means along the line of sight.
import type { Band } from '../light-options.js';
import { KELVIN_PER_KEV } from './bremsstrahlung.js';

/** ρ² √T, to which bolometric bremsstrahlung is proportional. */
export function emissionWeight(gramsPerCm3: number, kelvin: number): number {
  return gramsPerCm3 ** 2 * Math.sqrt(kelvin);
}

/** ρ² T^(−3/4), whose mean temperature is close to that of a fit to the X-ray spectrum (Mazzotta et al. 2004). */
export function spectroscopicWeight(gramsPerCm3: number, kelvin: number): number {
  return gramsPerCm3 ** 2 * kelvin ** -0.75;
}

/** The share of a spectrum e^(−E/kT) that lies in a band of the rest frame. */
export function bandFraction(kelvin: number, bandKeV: Band): number {
  const perKeV = KELVIN_PER_KEV / kelvin;
  return Math.exp(-bandKeV[0] * perKeV) - Math.exp(-bandKeV[1] * perKeV);
}
