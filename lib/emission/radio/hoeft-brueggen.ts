// Hoeft & Brüggen (2007): the power of all the electrons that cool behind a shock, per area of it.
import {
  BOLTZMANN,
  ELECTRON_MASS,
  ELECTRON_VOLT,
  MEGAPARSEC,
  SPEED_OF_LIGHT,
  THOMSON_CROSS_SECTION,
} from '../../units/constants.js';
import type { Geometry } from './kernels.js';
import { integrate } from './numerics.js';
import { dissipatedShare, downstreamMach, electronSlope, machOfSlope } from './shock.js';
import { lnGeometryFactor, lnLongair } from './synchrotron.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';

const REST_ENERGY = ELECTRON_MASS * SPEED_OF_LIGHT ** 2;
const GREATEST_ENERGY = 1e7;
const MICROGAUSS = 1e-6;

/** Ψ is zero below this. */
export const PUBLISHED_THRESHOLD = 1.273;

/** The field whose energy density is that of the microwave background. */
export function cmbGauss(redshift: number): number {
  return 3.2392 * MICROGAUSS * (1 + redshift) ** 2;
}

/** ln(d M_d / I), where I = ∫ g^(1−s) (1 − g/10⁷)^(s−2) dg from g = 10 kT/(m_e c²) to 10⁷. */
function lnInjection(slope: number, kelvin: number): number {
  const least = (10 * BOLTZMANN * kelvin) / REST_ENERGY;
  if (least >= GREATEST_ENERGY) return -Infinity;
  const mach = machOfSlope(slope);
  const excess = slope - 2;
  const span = Math.log(GREATEST_ENERGY / least);
  // In u = ln(g/least), as far as the integrand counts.
  const end = Math.min(span, 30 / excess);
  const integral = integrate((u) => (Math.exp(-u) - Math.exp(-span)) ** excess, 0, end, end / 3);
  return Math.log((dissipatedShare(mach) * downstreamMach(mach)) / integral) + excess * Math.log(least);
}

function lnPsi(slope: number, kelvin: number): number {
  const t = Math.log(slope / 2);
  return lnInjection(slope, kelvin) + 3.7028 - t * (16.4849 + t * (4.8991 + t * 0.7888));
}

/** Ψ, which holds most of the published form's dependence on the Mach number. */
export function hoeftBrueggenPsi(mach: number, kelvin: number): number {
  return mach < PUBLISHED_THRESHOLD ? 0 : Math.exp(lnPsi(electronSlope(mach), kelvin));
}

// Either form is ξ_e × a factor of the gas × B^(1 + s/2)/(B² + B_cmb²) × the rest, whose logarithm these two give.

/** The published form for Ψ = 1. An ordered field keeps the mean over directions of the published, tangled one. */
export function lnWithoutPsi(slope: number, kelvin: number, hertz: number, geometry: Geometry): number {
  const scale = 6.4e34 / MEGAPARSEC ** 2 / 1e-4 / 0.05;
  return (
    Math.log(scale * ((BOLTZMANN * kelvin) / (7e3 * ELECTRON_VOLT)) ** 1.5) -
    (slope / 2) * Math.log(hertz / 1.4e9) +
    (1 - slope / 2) * Math.log(MICROGAUSS) +
    lnGeometryFactor(slope + 1, geometry) -
    lnGeometryFactor(slope + 1, 'tangled')
  );
}

/** The gas's factor is n_e. */
export function lnPublished(slope: number, kelvin: number, hertz: number, geometry: Geometry): number {
  return lnWithoutPsi(slope, kelvin, hertz, geometry) + lnPsi(slope, kelvin);
}

/** The gas's factor is `thermalFlux`. Cooling steepens the spectrum by one. */
export function lnConserving(slope: number, kelvin: number, hertz: number, geometry: Geometry): number {
  const lossPerGauss2 = THOMSON_CROSS_SECTION / (6 * Math.PI * ELECTRON_MASS * SPEED_OF_LIGHT);
  return (
    lnInjection(slope, kelvin) +
    (slope - 1) * Math.log(REST_ENERGY) -
    Math.log((slope - 1) * lossPerGauss2) +
    lnLongair(slope + 1, 1, hertz, geometry)
  );
}

/** ε_th times the sound speed, in erg s⁻¹ cm⁻². */
export function thermalFlux(ergsPerCm3: number, gramsPerCm3: number): number {
  return 1.5 * ergsPerCm3 * Math.sqrt((5 * ergsPerCm3) / (3 * gramsPerCm3));
}

/** The gas behind a shock. */
export interface RadioShock {
  readonly mach: number;
  readonly kelvin: number;
  /** The strength of a tangled field. */
  readonly gauss: number;
  /** ξ_e, the electrons' share of the dissipated energy. */
  readonly electronEfficiency: number;
  /** Default: 0. */
  readonly redshift?: number;
}

/** One description of a shock may serve both forms. */
const SHOCK = {
  mach: option.anyNumber,
  kelvin: option.anyNumber,
  gauss: option.anyNumber,
  electronEfficiency: option.anyNumber,
  redshift: option.anyNumber,
  electronsPerCm3: option.anyNumber,
  pressureErgsPerCm3: option.anyNumber,
  gramsPerCm3: option.anyNumber,
} satisfies TableOf<Parameters<typeof hoeftBrueggenPower>[0] & Parameters<typeof hoeftBrueggenConservingPower>[0]>;

function power(lnRest: typeof lnPublished, shock: RadioShock, hertz: number): number {
  parseOptions(SHOCK, shock);
  const { mach, kelvin, gauss, electronEfficiency, redshift = 0 } = shock;
  const slope = electronSlope(mach);
  const shape = Math.exp(lnRest(slope, kelvin, hertz, 'tangled') + (1 + slope / 2) * Math.log(gauss));
  return (electronEfficiency * shape) / (gauss ** 2 + cmbGauss(redshift) ** 2);
}

/** In erg s⁻¹ Hz⁻¹ cm⁻², at a frequency in the rest frame, as published. */
export function hoeftBrueggenPower(shock: RadioShock & { readonly electronsPerCm3: number }, hertz: number): number {
  return shock.mach < PUBLISHED_THRESHOLD ? 0 : shock.electronsPerCm3 * power(lnPublished, shock, hertz);
}

/** In erg s⁻¹ Hz⁻¹ cm⁻², at a frequency in the rest frame, for electrons that radiate only the energy they were given. */
export function hoeftBrueggenConservingPower(
  shock: RadioShock & { readonly pressureErgsPerCm3: number; readonly gramsPerCm3: number },
  hertz: number,
): number {
  if (shock.mach <= 1) return 0;
  return thermalFlux(shock.pressureErgsPerCm3, shock.gramsPerCm3) * power(lnConserving, shock, hertz);
}
