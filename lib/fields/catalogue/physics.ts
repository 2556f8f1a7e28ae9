// Plain functions of numbers, in cgs. Every nucleon has the proton's mass, and metals are neglected.
import { BOLTZMANN, GRAVITATIONAL_CONSTANT, PROTON_MASS } from '../../units/constants.js';

/** The Jeans factor N_J of the pressure floor, as pNbody sets it. */
const JEANS_FACTOR = 10;

/** The temperature of an ideal gas, from P/ρ. */
export function idealGasKelvin(ergsPerGram: number, mu: number): number {
  return (ergsPerGram * mu * PROTON_MASS) / BOLTZMANN;
}

/** P/ρ of an ideal gas. */
export function idealGasErgsPerGram(kelvin: number, mu: number): number {
  return (BOLTZMANN * kelvin) / (mu * PROTON_MASS);
}

/** μ, from the mass fractions of hydrogen (in all its forms), H₂ and helium, and the free electrons per nucleon. */
export function meanMolecularWeight(hydrogen: number, molecular: number, helium: number, electrons: number): number {
  return 1 / (hydrogen - molecular / 2 + helium / 4 + electrons);
}

/** The number density of something of which there are `perNucleon` for each nucleon. */
export function numberPerCm3(gramsPerCm3: number, perNucleon: number): number {
  return (perNucleon * gramsPerCm3) / PROTON_MASS;
}

/** kT/n_e^(2/3), the entropy of X-ray astronomy. */
export function entropyErgCm2(kelvin: number, electronsPerCm3: number): number {
  return (BOLTZMANN * kelvin) / electronsPerCm3 ** (2 / 3);
}

/** The time in which a uniform sphere without pressure collapses. */
export function freeFallSeconds(gramsPerCm3: number): number {
  return Math.sqrt((3 * Math.PI) / (32 * GRAVITATIONAL_CONSTANT * gramsPerCm3));
}

/** The temperature at which the gas's own pressure meets the Jeans floor, P = (4/π) N_J^(2/3) G ρ² H²/γ. */
export function jeansKelvin(gramsPerCm3: number, supportCm: number, mu: number, gamma: number): number {
  const floor = (4 / Math.PI) * JEANS_FACTOR ** (2 / 3) * GRAVITATIONAL_CONSTANT * gramsPerCm3 * supportCm ** 2;
  return idealGasKelvin(floor / gamma, mu);
}
