// The Sunyaev–Zel'dovich effects, per unit path length. Frequencies are as observed: x = hν/kT₀ has no redshift.
import { UsageError } from '../../core/errors.js';
import { parseChoice } from '../../core/options/values.js';
import * as constants from '../../units/constants.js';
import { OctaveTable } from './octaves.js';
import { gaussRule } from './quadrature.js';

const { BOLTZMANN, CMB_TEMPERATURE, ELECTRON_MASS, PLANCK, SPEED_OF_LIGHT, THOMSON_CROSS_SECTION } = constants;

const THETA_PER_KELVIN = BOLTZMANN / (ELECTRON_MASS * SPEED_OF_LIGHT ** 2);

/** Here the background has fallen to 3e-11 of its peak, and ratios to it lose their use. */
const HIGHEST_HERTZ = 2e12;

/** Yₙ = Σ a Cⁱ Dʲ, by n, j and i, with C = x coth(x/2) and D = [x/sinh(x/2)]² (the form of Itoh et al. 1998). */
// prettier-ignore
const SERIES = [
  [[-4, 1]],
  [[-10, 47 / 2, -42 / 5, 7 / 10], [-21 / 5, 7 / 5]],
  [
    [-15 / 2, 1023 / 8, -868 / 5, 329 / 5, -44 / 5, 11 / 30],
    [-434 / 5, 658 / 5, -242 / 5, 143 / 30],
    [-44 / 5, 187 / 60],
  ],
  [
    [15 / 2, 2505 / 8, -7098 / 5, 14253 / 10, -18594 / 35, 12059 / 140, -128 / 21, 16 / 105],
    [-3549 / 5, 14253 / 5, -102267 / 35, 156767 / 140, -1216 / 7, 64 / 7],
    [-18594 / 35, 205003 / 280, -1920 / 7, 1024 / 35],
    [-544 / 21, 992 / 105],
  ],
  [
    [-135 / 32, 30375 / 128, -62391 / 10, 614727 / 40, -124389 / 10, 355703 / 80, -16568 / 21, 7516 / 105, -22 / 7, 11 / 210],
    [-62391 / 20, 614727 / 20, -1368279 / 20, 4624139 / 80, -157396 / 7, 30064 / 7, -2717 / 7, 2761 / 210],
    [-124389 / 10, 6046951 / 160, -248520 / 7, 481024 / 35, -15972 / 7, 18689 / 140],
    [-70414 / 21, 465992 / 105, -11792 / 7, 19778 / 105],
    [-682 / 7, 7601 / 210],
  ],
];

const METHODS = ['classical', 'series', 'relativistic'] as const;

/** `series` is of fourth order in kT/mₑc², and fails above 20 keV; `relativistic` holds at any temperature. */
export type SzMethod = (typeof METHODS)[number];

function reducedFrequency(hertz: number): number {
  if (hertz > 0 && hertz <= HIGHEST_HERTZ) return (PLANCK * hertz) / (BOLTZMANN * CMB_TEMPERATURE);
  throw new UsageError(
    `The SZ effects need a frequency of the microwave background, above 0 and up to ${HIGHEST_HERTZ / 1e12} THz; ` +
      `got ${hertz} Hz. Change --frequency.`,
  );
}

function polynomial(coefficients: readonly number[], x: number): number {
  return coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0);
}

/** Y₀ to Y₄. */
function seriesTerms(x: number): number[] {
  const c = x / Math.tanh(x / 2);
  const d = (x / Math.sinh(x / 2)) ** 2;
  const inC = (row: number[]): number => polynomial(row, c);
  return SERIES.map((rows) => polynomial(rows.map(inC), d));
}

/**
 * ΔT/T per optical depth from electrons of momentum p mₑc, by the Thomson kernel in their rest frame. The cosines μ and
 * μ′ are integrated in the logarithms of their Doppler factors, in which beaming makes no narrow peak.
 */
function scatteredAt(p: number, x: number): number {
  const gamma = Math.hypot(1, p);
  const rapidity = Math.asinh(p);
  const { points, weights } = gaussRule(8 + 4 * Math.ceil(rapidity * (2 + Math.sqrt(x))));
  const doppler = points.map((point) => Math.exp(rapidity * point));
  const cosines = doppler.map((factor) => ((factor - gamma) / p) ** 2);
  const unscattered = 1 / Math.expm1(x);
  let total = 0;
  for (let i = 0; i < points.length; i++) {
    for (let j = 0; j < points.length; j++) {
      const phase = 1 + cosines[i] * cosines[j] + ((1 - cosines[i]) * (1 - cosines[j])) / 2;
      const shift = doppler[i] / doppler[j];
      const change = (shift * shift * shift) / Math.expm1(x * shift) - unscattered;
      total += (weights[i] * weights[j] * phase * change) / (shift * doppler[i]);
    }
  }
  return (((total * 3) / (16 * gamma)) * (rapidity / p) ** 2 * 4 * Math.sinh(x / 2) ** 2) / x;
}

/** The mean over a Maxwell–Jüttner distribution, by the trapezoid rule in s = √[(γ − 1)/θ]. */
function thermalMean(ofMomentum: OctaveTable, theta: number, x: number): number {
  const step = theta < 1 ? 0.2 : 0.05;
  let total = 0;
  let norm = 0;
  for (let s = step; s * s < 30 + x; s += step) {
    const gamma = 1 + theta * s * s;
    const p = s * Math.sqrt(theta * (gamma + 1));
    const weight = gamma * p * s * Math.exp(-s * s);
    total += weight * ofMomentum.at(p);
    norm += weight;
  }
  return total / norm;
}

/** ΔT/T per unit of y at one frequency, as a function of the temperature in K. */
export function thermalSzSpectrum(hertz: number, method: SzMethod): (kelvin: number) => number {
  const x = reducedFrequency(hertz);
  const terms = seriesTerms(x);
  const chosen = parseChoice(method, METHODS, 'The method');
  if (chosen === 'classical') return () => terms[0];
  // Below this θ the series is good to 1e-7, and the integral would lose digits.
  const limit = chosen === 'series' ? Infinity : Math.min(2e-3, 0.1 / x ** 2);
  const ofMomentum = new OctaveTable((p) => scatteredAt(p, x));
  return (kelvin) => {
    const theta = kelvin * THETA_PER_KELVIN;
    return theta > limit && theta < Infinity ? thermalMean(ofMomentum, theta, x) / theta : polynomial(terms, theta);
  };
}

/** Compton y per cm. */
export function comptonY(electronsPerCm3: number, kelvin: number): number {
  return THOMSON_CROSS_SECTION * electronsPerCm3 * kelvin * THETA_PER_KELVIN;
}

/** The thermal effect's ΔT/T per cm. */
export function thermalSz(
  electronsPerCm3: number,
  kelvin: number,
  hertz: number,
  method: SzMethod = 'classical',
): number {
  return comptonY(electronsPerCm3, kelvin) * thermalSzSpectrum(hertz, method)(kelvin);
}

/** The kinetic effect's ΔT/T per cm, at any frequency. */
export function kineticSz(electronsPerCm3: number, recedingCmPerSecond: number): number {
  return (-THOMSON_CROSS_SECTION * electronsPerCm3 * recedingCmPerSecond) / SPEED_OF_LIGHT;
}

/** ΔI/I over ΔT/T. */
export function szIntensityRatio(hertz: number): number {
  const x = reducedFrequency(hertz);
  return -x / Math.expm1(-x);
}
