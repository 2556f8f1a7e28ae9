// Free-free emission of ionised hydrogen and helium, for which Σ Z² n_ion = ρ/m_p.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions } from '../../core/options/table.js';
import { BOLTZMANN, KEV, PROTON_MASS } from '../../units/constants.js';
import type { Band } from '../light-options.js';
import { OctaveTable } from './octaves.js';
import type { Passband } from './passband.js';
import { checked, scriptOnly } from '../../units/option-kinds.js';

export const KELVIN_PER_KEV = KEV / BOLTZMANN;

/** (32π e⁶/3h mₑc³) √(2π keV/3mₑ), in erg cm³/s. */
const COOLING_AT_1_KEV = 4.856217e-24;

const CONSTANT_GAUNT = 1.2;

/**
 * For g = (√3/π) e^(u/2) K₀(u/2) the integral has a closed form, (√3/π) u e^(u/2) [K₁(u/2) − K₀(u/2)]. The difference is
 * ∫ (cosh t − 1) e^(−(u/2) cosh t) dt, on which the trapezoid rule converges exponentially.
 */
function bornTail(u: number): number {
  const front = Math.sqrt(3) / Math.PI;
  if (u < 1e-30) return 2 * front;
  if (u === Infinity) return 0;
  const step = Math.min(0.25, 0.7 / Math.sqrt(u));
  let total = 0;
  for (let t = step, exponent = 0; exponent < 45; t += step) {
    exponent = u * Math.sinh(t / 2) ** 2;
    total += 2 * exponent * Math.exp(-exponent);
  }
  return front * total * step;
}

/** e^u ∫ g(u′) e^(−u′) du′ from u = E/kT on, for each Gaunt factor g. */
const TAILS = { born: bornTail, constant: (): number => CONSTANT_GAUNT };

export type Gaunt = keyof typeof TAILS;

const GAUNT_NAMES = Object.keys(TAILS) as Gaunt[];

export function checkBand([low, high]: Band): void {
  if (low >= 0 && low < high) return;
  throw new UsageError(`A band must be [low, high] with 0 ≤ low < high; got [${low}, ${high}].`);
}

/** The emissivity of gas at 1 keV if its integral over the Gaunt factor were 1, in erg/s/cm³. */
export function freeFreeScale(electronsPerCm3: number, gramsPerCm3: number): number {
  return (COOLING_AT_1_KEV * electronsPerCm3 * gramsPerCm3) / PROTON_MASS;
}

/** What temperature adds to `freeFreeScale`, but for the factor e^(−low/kT). This part is smooth. */
export function freeFreeShape(kelvin: number, [low, high]: Band, gaunt: Gaunt): number {
  if (kelvin === 0) return 0;
  const keV = kelvin / KELVIN_PER_KEV;
  const tail = TAILS[gaunt];
  return Math.sqrt(keV) * (tail(low / keV) - Math.exp((low - high) / keV) * tail(high / keV));
}

const tabulatedBornTail = new OctaveTable(bornTail);

/** As `freeFreeShape`, with each bin of a passband weighted. */
export function freeFreeShapeThrough({ edgesKeV, weights, photons }: Passband, gaunt: Gaunt, kelvin: number): number {
  if (kelvin === 0) return 0;
  const keV = kelvin / KELVIN_PER_KEV;
  const beyond = (edge: number): number =>
    Math.exp((edgesKeV[0] - edge) / keV) * (gaunt === 'born' ? tabulatedBornTail.at(edge / keV) : CONSTANT_GAUNT);
  let sum = 0;
  let lower = beyond(edgesKeV[0]);
  for (let i = 0; i < weights.length && lower > 0; i++) {
    const upper = beyond(edgesKeV[i + 1]);
    sum += (weights[i] * (lower - upper)) / (photons ? (KEV * (edgesKeV[i] + edgesKeV[i + 1])) / 2 : 1);
    lower = upper;
  }
  return Math.sqrt(keV) * sum;
}

const BREMSSTRAHLUNG = scriptOnly({ bandKeV: checked<Band>('', checkBand), gaunt: option.choice('', GAUNT_NAMES) });

/** The emissivity into all directions, in erg/s/cm³. The band is in the rest frame; without one it is bolometric. */
export function bremsstrahlung(
  electronsPerCm3: number,
  gramsPerCm3: number,
  kelvin: number,
  options: { bandKeV?: Band; gaunt?: Gaunt } = {},
): number {
  const { bandKeV = [0, Infinity], gaunt = 'born' } = parseOptions(BREMSSTRAHLUNG, options);
  const shape = freeFreeShape(kelvin, bandKeV, gaunt);
  return (
    shape && freeFreeScale(electronsPerCm3, gramsPerCm3) * shape * Math.exp((-bandKeV[0] * KELVIN_PER_KEV) / kelvin)
  );
}
