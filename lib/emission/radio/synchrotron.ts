// Synchrotron emissivities in erg s⁻¹ Hz⁻¹ cm⁻³, into all directions and in the rest frame. The field is the whole one
// if it is tangled, and else its part across the line of sight. Steep spectra leave float64, hence the logarithms.
import { UsageError } from '../../core/errors.js';
import { ELECTRON_MASS, ELEMENTARY_CHARGE, SPEED_OF_LIGHT } from '../../units/constants.js';
import { GREATEST_X, lnKernel, type Geometry } from './kernels.js';
import { integrate, lnGamma } from './numerics.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';

/** A = √3 e³/(m_e c²) */
const POWER_PER_GAUSS = (Math.sqrt(3) * ELEMENTARY_CHARGE ** 3) / (ELECTRON_MASS * SPEED_OF_LIGHT ** 2);

/** C_c in ν_c = C_c B E² */
const CRITICAL = (3 * ELEMENTARY_CHARGE) / (4 * Math.PI * ELECTRON_MASS ** 3 * SPEED_OF_LIGHT ** 5);

/** The least and the greatest energy of electrons. */
export interface EnergyRange {
  readonly minErg: number;
  /** May be infinite for a power law. */
  readonly maxErg: number;
}

/** N(E) = K E⁻ˢ in cm⁻³ erg⁻¹, with E in erg. */
export interface PowerLaw {
  readonly normalisation: number;
  readonly slope: number;
}

/** A power law with its cuts, by default none; or any N(E) in cm⁻³ erg⁻¹ on a finite range. */
export type Electrons = (PowerLaw & Partial<EnergyRange>) | (EnergyRange & { perCm3PerErg(erg: number): number });

const ELECTRONS = {
  normalisation: option.anyNumber,
  slope: option.anyNumber,
  minErg: option.anyNumber,
  maxErg: option.anyNumber,
  perCm3PerErg: option.callback<(erg: number) => number>(),
} satisfies TableOf<PowerLaw & Exclude<Electrons, PowerLaw>>;

/** ln of what a geometry gives, against an ordered field of the same strength, for an uncut power law. */
export function lnGeometryFactor(slope: number, geometry: Geometry): number {
  if (geometry === 'ordered') return 0;
  if (geometry === 'polarised') return Math.log((slope + 1) / (slope + 7 / 3));
  return Math.log(Math.sqrt(Math.PI) / 2) + lnGamma((slope + 5) / 4) - lnGamma((slope + 7) / 4);
}

/** ln(j/K) of an uncut power law. */
export function lnLongair(slope: number, gauss: number, hertz: number, geometry: Geometry): number {
  return (
    Math.log((POWER_PER_GAUSS * gauss) / (slope + 1)) +
    lnGamma(slope / 4 + 19 / 12) +
    lnGamma(slope / 4 - 1 / 12) +
    ((slope - 1) / 2) * Math.log((2 * CRITICAL * gauss) / hertz) +
    lnGeometryFactor(slope, geometry)
  );
}

/** ln of the energy whose critical frequency is `hertz`. */
const lnCriticalErg = (gauss: number, hertz: number): number => Math.log(hertz / (CRITICAL * gauss)) / 2;

/** In ln E, for a spectrum of unknown shape. A feature narrower than about a tenth of this could be missed. */
export const FINE_PANEL = 1 / 4;

/** ln j of the electrons from e^`from` to e^`to` erg, whose ln N is given against ln E. */
export function lnIntegrated(
  lnDensity: (lnErg: number) => number,
  [from, to]: readonly [number, number],
  gauss: number,
  hertz: number,
  geometry: Geometry,
  panel: number,
): number {
  const critical = lnCriticalErg(gauss, hertz);
  const kernel = lnKernel(geometry);
  const start = Math.max(from, critical - Math.log(GREATEST_X) / 2);
  if (!(start < to)) return -Infinity;
  const lnIntegrand = (lnErg: number): number => kernel(2 * (critical - lnErg)) + lnDensity(lnErg) + lnErg;
  const peak = Math.max(...[start, Math.min(Math.max(critical, start), to), to].map(lnIntegrand));
  const lnScale = Number.isFinite(peak) ? peak : 0;
  const integral = integrate((lnErg) => Math.exp(lnIntegrand(lnErg) - lnScale), start, to, panel);
  return Math.log(POWER_PER_GAUSS * gauss) + lnScale + Math.log(integral);
}

/** What is left out of an integral is below e to minus this. */
const NEGLIGIBLE = 21;

/** ln(j/K) of a power law with cuts. */
export function lnCutPowerLaw(
  slope: number,
  { minErg, maxErg }: EnergyRange,
  gauss: number,
  hertz: number,
  geometry: Geometry,
): number {
  const critical = lnCriticalErg(gauss, hertz);
  const from = Math.log(minErg);
  const to = Math.log(maxErg);
  // Below the critical energy the kernel falls as e⁻ˣ, and above it the integrand as E^(1/3 − s).
  const first = critical - Math.log(NEGLIGIBLE + 2 * slope) / 2;
  const last = Math.max(critical, from) + 2 + NEGLIGIBLE / (slope - 1 / 3);
  if (from < first && to > last) return lnLongair(slope, gauss, hertz, geometry);
  return lnIntegrated((lnErg) => -slope * lnErg, [from, Math.min(to, last)], gauss, hertz, geometry, 1.5);
}

/** ln(K/ε) of a power law that holds the energy ε per volume. */
export function lnNormalisation(slope: number, { minErg, maxErg }: EnergyRange): number {
  const excess = slope - 2;
  const eFolds = Math.log(maxErg / minErg);
  const inverse = excess === 0 ? 1 / eFolds : excess / -Math.expm1(-excess * eFolds);
  return Math.log(inverse) + excess * Math.log(minErg);
}

const LEAST_NORMAL = 2 ** -1022;

/** The power law of this slope that holds `ergsPerCm3` within the range. */
export function powerLawElectrons(ergsPerCm3: number, slope: number, range: EnergyRange): PowerLaw & EnergyRange {
  const normalisation = ergsPerCm3 * Math.exp(lnNormalisation(slope, range));
  if (ergsPerCm3 === 0 || normalisation > LEAST_NORMAL) return { normalisation, slope, ...range };
  throw new UsageError(
    `No K in cgs gives ${ergsPerCm3} erg/cm³ with a slope of ${slope} from ${range.minErg} to ${range.maxErg} erg. ` +
      'A slope of 2 or less needs a finite maxErg, and a very steep one leaves the range of float64.',
  );
}

function checkSlope(slope: number): void {
  if (!(slope > 1 / 3)) throw new UsageError(`A power law of electrons needs a slope above 1/3; got ${slope}.`);
}

/** The closed form for an uncut power law (Longair). */
export function longairEmissivity(
  { normalisation, slope }: PowerLaw,
  gauss: number,
  hertz: number,
  geometry: Geometry = 'tangled',
): number {
  checkSlope(slope);
  return gauss === 0 ? 0 : Math.exp(Math.log(normalisation) + lnLongair(slope, gauss, hertz, geometry));
}

/** Ginzburg and Syrovatskii's form: that of Longair for a tangled field, but per steradian. */
export function ginzburgSyrovatskiiPerSteradian(electrons: PowerLaw, gauss: number, hertz: number): number {
  return longairEmissivity(electrons, gauss, hertz, 'tangled') / (4 * Math.PI);
}

/** The integral of one electron's spectrum over all electrons. */
export function synchrotronEmissivity(
  electrons: Electrons,
  gauss: number,
  hertz: number,
  geometry: Geometry = 'tangled',
): number {
  parseOptions(ELECTRONS, electrons);
  const { minErg = 0, maxErg = Infinity } = electrons;
  if (!(minErg >= 0 && minErg < maxErg) || (!('slope' in electrons) && maxErg === Infinity)) {
    throw new UsageError(
      `Electrons need 0 ≤ minErg < maxErg, finite unless they are a power law; got ${minErg} and ${maxErg}.`,
    );
  }
  if (gauss === 0) return 0;
  if (!(gauss > 0 && hertz > 0)) return NaN;
  if ('slope' in electrons) {
    checkSlope(electrons.slope);
    const lnShape = lnCutPowerLaw(electrons.slope, { minErg, maxErg }, gauss, hertz, geometry);
    return Math.exp(Math.log(electrons.normalisation) + lnShape);
  }
  const lnDensity = (lnErg: number): number => Math.log(electrons.perCm3PerErg(Math.exp(lnErg)));
  return Math.exp(lnIntegrated(lnDensity, [Math.log(minErg), Math.log(maxErg)], gauss, hertz, geometry, FINE_PANEL));
}
