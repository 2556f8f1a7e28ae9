// Gamma rays from the decay of the neutral pions that cosmic-ray protons make in the gas (Pfrommer & Enßlin 2004).
import { UsageError } from '../../core/errors.js';
import { GEV, PROTON_MASS, SPEED_OF_LIGHT } from '../../units/constants.js';
import { integrate, lnGamma } from '../radio/numerics.js';

const PION_GEV = 0.1349768;
const PROTON_GEV = 0.9382721;

/** Gas with cosmic-ray protons in it. */
export interface HadronicGas {
  readonly gramsPerCm3: number;
  /** The energy density of the cosmic-ray protons. */
  readonly cosmicRayErgsPerCm3: number;
  /** α of their power law in momentum. Only between 2 and 3 is their energy finite. */
  readonly protonSlope: number;
}

type BandGeV = readonly [low: number, high: number];

/** The source function, as a function of the photon's energy in GeV. */
function spectrumOf({ gramsPerCm3, cosmicRayErgsPerCm3, protonSlope: alpha }: HadronicGas): (geV: number) => number {
  if (!(alpha > 2 && alpha < 3)) throw new UsageError(`The protons' slope must lie between 2 and 3; got ${alpha}.`);
  const beta = Math.exp(lnGamma((alpha - 2) / 2) + lnGamma((3 - alpha) / 2) - lnGamma(1 / 2));
  const restEnergies = cosmicRayErgsPerCm3 / (PROTON_MASS * SPEED_OF_LIGHT ** 2);
  const protons = (restEnergies * 2 * (alpha - 1) * PROTON_GEV ** (alpha - 1)) / beta;
  const crossSection = 32e-27 * (0.96 + Math.exp(4.4 - 2.4 * alpha));
  const collisions = crossSection * SPEED_OF_LIGHT * (gramsPerCm3 / PROTON_MASS) * protons;
  const scale = collisions * 2 ** (2 - alpha) * (4 / (3 * alpha)) * PION_GEV ** -alpha;
  const kappa = 0.14 * alpha ** -1.6 + 0.44;
  return (geV) => {
    const power = ((2 * geV) / PION_GEV) ** kappa;
    return scale * (power + 1 / power) ** (-alpha / kappa);
  };
}

/** ∫ E^moment q dE */
function overBand(gas: HadronicGas, [low, high]: BandGeV, moment: number): number {
  if (!(low > 0 && low < high && high < Infinity)) {
    throw new UsageError(`A band of gamma rays must be [low, high] with 0 < low < high < ∞; got [${low}, ${high}].`);
  }
  const source = spectrumOf(gas);
  return integrate((log) => Math.exp((moment + 1) * log) * source(Math.exp(log)), Math.log(low), Math.log(high), 1);
}

/** The source function q, in photons/s/cm³/GeV. */
export function pionSource(gas: HadronicGas, geV: number): number {
  return spectrumOf(gas)(geV);
}

/** E q, in GeV/s/cm³/GeV. */
export function pionEmissivity(gas: HadronicGas, geV: number): number {
  return geV * pionSource(gas, geV);
}

/** In photons/s/cm³, in a band of the rest frame. */
export function pionPhotonRate(gas: HadronicGas, bandGeV: BandGeV): number {
  return overBand(gas, bandGeV, 0);
}

/** In erg/s, in a band of the rest frame. */
export function pionLuminosity(gas: HadronicGas, bandGeV: BandGeV, volumeCm3: number): number {
  return volumeCm3 * overBand(gas, bandGeV, 1) * GEV;
}

/** In photons/s/cm², in an observed band. */
export function pionFlux(
  gas: HadronicGas,
  [low, high]: BandGeV,
  volumeCm3: number,
  { luminosityDistanceCm, redshift }: { luminosityDistanceCm: number; redshift: number },
): number {
  const rate = pionPhotonRate(gas, [low * (1 + redshift), high * (1 + redshift)]);
  return ((1 + redshift) * volumeCm3 * rate) / (4 * Math.PI * luminosityDistanceCm ** 2);
}
