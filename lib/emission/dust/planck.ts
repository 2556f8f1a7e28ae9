// Thermal radiation, in cgs.
import { BOLTZMANN, PLANCK, SPEED_OF_LIGHT } from '../../units/constants.js';

/** B_ν, in erg/s/cm²/Hz/sr. */
export function planckIntensity(kelvin: number, hertz: number): number {
  if (kelvin < 0) return NaN;
  const perCm = hertz / SPEED_OF_LIGHT;
  return (2 * PLANCK * hertz * perCm * perCm) / Math.expm1((PLANCK * hertz) / (BOLTZMANN * kelvin));
}

/** What a slab of one temperature emits at an optical depth τ, B_ν (1 − e^−τ), in erg/s/cm²/Hz/sr. */
export function slabIntensity(kelvin: number, hertz: number, opticalDepth: number): number {
  return -planckIntensity(kelvin, hertz) * Math.expm1(-opticalDepth);
}

/** The temperature in K of the black body that has this intensity. */
export function planckTemperature(ergPerSCm2HzSr: number, hertz: number): number {
  if (ergPerSCm2HzSr <= 0) return ergPerSCm2HzSr === 0 ? 0 : NaN;
  return (PLANCK * hertz) / BOLTZMANN / Math.log1p((2 * PLANCK * hertz ** 3) / (SPEED_OF_LIGHT ** 2 * ergPerSCm2HzSr));
}

/** The same by the Rayleigh–Jeans law, which is in proportion to the intensity. */
export function rayleighJeansTemperature(ergPerSCm2HzSr: number, hertz: number): number {
  return (SPEED_OF_LIGHT ** 2 * ergPerSCm2HzSr) / (2 * BOLTZMANN * hertz ** 2);
}
