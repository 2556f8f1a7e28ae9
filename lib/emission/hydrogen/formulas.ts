// How much hydrogen is neutral, how much of that is molecular, and how brightly the atoms shine at 21 cm.
import { UsageError } from '../../core/errors.js';
import { parseChoice } from '../../core/options/values.js';
import { BOLTZMANN, PLANCK, PROTON_MASS } from '../../units/constants.js';

export const HI_HERTZ = 1420.405752e6;
const EINSTEIN_A = 2.8689e-15;

/** The density from which IllustrisTNG's gas forms stars. */
export const STAR_FORMING_PER_CM3 = 0.13;

type Shielding = readonly [logN0: number, alpha1: number, alpha2: number, beta: number, f: number, perSecond: number];

/** Table A1 of Rahmati et al. (2013) for z = 0 to 5, each with the ionisation rate of Haardt & Madau (2001). */
const TABLE_A1: readonly Shielding[] = [
  [-2.94, -3.98, -1.09, 1.29, 0.01, 8.34e-14],
  [-2.29, -2.94, -0.9, 1.21, 0.03, 7.39e-13],
  [-2.06, -2.22, -1.09, 1.75, 0.03, 1.5e-12],
  [-2.13, -1.99, -0.88, 1.72, 0.04, 1.16e-12],
  [-2.23, -2.05, -0.75, 1.93, 0.02, 7.92e-13],
  [-2.35, -2.63, -0.57, 1.77, 0.01, 5.43e-13],
];

/** Their Table A2 replaces z = 0 for large volumes. */
const FITS = {
  rahmati: TABLE_A1.with(0, [-2.56, -1.86, -0.51, 2.83, 0.01, 8.34e-14]),
  'rahmati-a1': TABLE_A1,
};

export type NeutralFit = keyof typeof FITS;

export const LAST_FITTED_REDSHIFT = TABLE_A1.length - 1;

/** Gives Γ/n_H in cm³/s, for the rate Γ at which the shielded background ionises an atom. */
export function photoionisation(redshift: number, fit: NeutralFit): (hydrogenPerCm3: number) => number {
  const below = Math.min(Math.floor(redshift), LAST_FITTED_REDSHIFT - 1);
  const [early, late] = [FITS[fit][below + 1], FITS[fit][below]];
  const [logN0, alpha1, alpha2, beta, f, perSecond] = late.map(
    (each, i) => each + (redshift - below) * (early[i] - each),
  );
  return (hydrogenPerCm3) => {
    const x = hydrogenPerCm3 / 10 ** logN0;
    return (perSecond * ((1 - f) * (1 + x ** beta) ** alpha1 + f * (1 + x) ** alpha2)) / hydrogenPerCm3;
  };
}

/** Case A, in cm³/s. Some codes store a temperature of 0, at which the fit has no value. */
export function recombination(kelvin: number): number {
  const lambda = 315614 / Math.max(kelvin, 1e-9);
  return (1.269e-13 * lambda ** 1.503) / (1 + (lambda / 0.522) ** 0.47) ** 1.923;
}

/** In cm³/s. */
export function collisionalIonisation(kelvin: number): number {
  return (1.17e-10 * Math.sqrt(kelvin) * Math.exp(-157809 / kelvin)) / (1 + Math.sqrt(kelvin / 1e5));
}

/** The neutral share at which the three rates balance, in a form that keeps its digits at both ends. */
export function balancedShare(recombining: number, colliding: number, photoionising: number): number {
  const ionising = colliding + photoionising;
  return (2 * recombining) / (2 * recombining + ionising + Math.sqrt(ionising ** 2 + 4 * recombining * photoionising));
}

/** The share of hydrogen that is neutral, by the fit of Rahmati et al. (2013), for a redshift from 0 to 5. */
export function neutralFraction(
  hydrogenPerCm3: number,
  kelvin: number,
  redshift: number,
  fit: NeutralFit = 'rahmati',
): number {
  if (!(redshift >= 0 && redshift <= LAST_FITTED_REDSHIFT)) {
    throw new UsageError(`Rahmati's fit holds from redshift 0 to ${LAST_FITTED_REDSHIFT}; got ${redshift}.`);
  }
  const light = photoionisation(redshift, parseChoice(fit, Object.keys(FITS) as NeutralFit[], 'The fit'));
  return balancedShare(recombination(kelvin), collisionalIonisation(kelvin), light(hydrogenPerCm3));
}

/** The share of star-forming gas in the cold, neutral phase of Springel & Hernquist (2003), with IllustrisTNG's parameters. */
export function coldPhaseFraction(hydrogenPerCm3: number, ergsPerGram: number, hydrogenFraction: number): number {
  const perKelvin = (1.5 * BOLTZMANN) / (4 * PROTON_MASS);
  const hotKelvin = 1e3 + 5.73e7 / (1 + 573 * Math.max(1, hydrogenPerCm3 / STAR_FORMING_PER_CM3) ** -0.8);
  const hot = perKelvin * (3 + 5 * hydrogenFraction) * hotKelvin;
  const cold = perKelvin * (1 + 3 * hydrogenFraction) * 1e3;
  return Math.max(0, Math.min(1, (hot - ergsPerGram) / (hot - cold)));
}

/** H₂/HI = (P/P₀)^exponent, with P₀/k in K/cm³. */
export const PRESSURE_LAWS = {
  'blitz-rosolowsky': { kelvinPerCm3: 4.3e4, exponent: 0.92 },
  leroy: { kelvinPerCm3: 1.7e4, exponent: 0.8 },
};

export type PressureLaw = keyof typeof PRESSURE_LAWS;

/** The mass of H₂ over that of HI, at a pressure of the neutral gas. */
export function molecularRatio(ergsPerCm3: number, law: PressureLaw = 'leroy'): number {
  const { kelvinPerCm3, exponent } =
    PRESSURE_LAWS[parseChoice(law, Object.keys(PRESSURE_LAWS) as PressureLaw[], 'The law')];
  return (ergsPerCm3 / (BOLTZMANN * kelvinPerCm3)) ** exponent;
}

/** The power of the 21 cm line into all directions, in erg/s/cm³. Three atoms in four are in its upper state. */
export function hiEmissivity(atomsPerCm3: number): number {
  return 0.75 * PLANCK * HI_HERTZ * EINSTEIN_A * atomsPerCm3;
}
