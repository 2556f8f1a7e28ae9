// The Friedmann equation with matter, curvature and dark energy, and with radiation and neutrinos where a run has them.
import { UsageError } from '../core/errors.js';
import * as option from '../core/options/kinds.js';
import { parseOptions, type TableOf } from '../core/options/table.js';
import {
  BACKGROUND,
  beyondLambdaCdm,
  neutrinoEnergy,
  omegaNeutrinoOf,
  type Background,
  type Neutrino,
} from './background.js';
import { scriptOnly, checkedLater } from './option-kinds.js';
import { GIGAYEAR, GRAVITATIONAL_CONSTANT, MEGAPARSEC, SPEED_OF_LIGHT } from './constants.js';
import type { Expansion } from './unit.js';

const ARCSECOND = Math.PI / 648000;

/** 100 km/s/Mpc, in s⁻¹. */
export const HUBBLE_UNIT = 1e7 / MEGAPARSEC;

/** The parameters of a universe. */
export interface CosmologyOptions extends Background {
  readonly hubble: number;
  readonly omegaMatter: number;
}

const PARAMETERS = scriptOnly({
  ...BACKGROUND,
  omegaRadiation: option.number('', { holds: (omega) => omega >= 0, expected: 'zero or more' }),
  neutrinos: option.fromScript<readonly Neutrino[]>(
    'a list of { omega, massOverTemperature }, each zero or more',
    (given) => Array.isArray(given) && given.every(isNeutrino),
  ),
}) satisfies TableOf<CosmologyOptions>;

/** What a snapshot states. Unusable values give no cosmology and no error, and the constructor checks the rest. */
const STATED = {
  hubble: checkedLater<number>(),
  omegaMatter: checkedLater<number>(),
  omegaLambda: checkedLater<number>(),
  omegaBaryon: checkedLater<number>(),
  omegaRadiation: checkedLater<number>(),
  neutrinos: checkedLater<readonly Neutrino[]>(),
  w0: checkedLater<number>(),
  wa: checkedLater<number>(),
  scaleFactor: checkedLater<number>(),
  keepsHubble: checkedLater<boolean>(),
} satisfies TableOf<CosmologyOptions & Expansion & { omegaBaryon: number }>;

/** Stands for the big bang, where the density of radiation has no value. */
const EARLIEST_SCALE_FACTOR = 1e-30;

/** ∫ f from 0 to `end` by adaptive Simpson's rule, to about 1e-11, for an f that does not change sign. */
function integrate(f: (x: number) => number, end: number): number {
  const refine = (a: number, b: number, fa: number, fm: number, fb: number, depth: number): number => {
    const m = (a + b) / 2;
    const left = f((a + m) / 2);
    const right = f((m + b) / 2);
    const coarse = ((b - a) / 6) * (fa + 4 * fm + fb);
    const fine = ((b - a) / 12) * (fa + 4 * left + 2 * fm + 4 * right + fb);
    if (depth > 24 || (depth > 2 && !(Math.abs(fine - coarse) > 1e-10 * Math.abs(fine)))) {
      return fine + (fine - coarse) / 15;
    }
    return refine(a, m, fa, left, fm, depth + 1) + refine(m, b, fm, right, fb, depth + 1);
  };
  return refine(0, end, f(0), f(end / 2), f(end), 0);
}

function check(holds: boolean, what: string, found: unknown): void {
  if (!holds) throw new UsageError(`${what}; got ${String(found)}.`);
}

function isNeutrino(species: Neutrino | undefined): boolean {
  return [species?.omega, species?.massOverTemperature].every((value) => Number.isFinite(value) && Number(value) >= 0);
}

/** A flat or curved universe. Its methods take a redshift z unless their names say otherwise. */
export class Cosmology {
  readonly hubble: number;
  readonly omegaMatter: number;
  readonly omegaLambda: number;
  readonly w0: number;
  readonly wa: number;
  readonly omegaRadiation: number;
  readonly neutrinos: readonly Neutrino[];
  /** 1 minus all the other densities. */
  readonly omegaCurvature: number;

  constructor(options: CosmologyOptions) {
    const parsed = parseOptions(PARAMETERS, options);
    const { hubble, omegaMatter, w0 = -1, wa = 0, omegaRadiation = 0, neutrinos = [] } = parsed;
    if (hubble === undefined || omegaMatter === undefined) {
      throw new UsageError('A cosmology needs hubble and omegaMatter, as in { hubble: 0.7, omegaMatter: 0.3 }.');
    }
    const omegaLight = omegaRadiation + omegaNeutrinoOf(parsed);
    const { omegaLambda = 1 - omegaMatter - omegaLight } = parsed;
    this.hubble = hubble;
    this.omegaMatter = omegaMatter;
    this.omegaLambda = omegaLambda;
    this.w0 = w0;
    this.wa = wa;
    this.omegaRadiation = omegaRadiation;
    this.neutrinos = neutrinos;
    this.omegaCurvature = 1 - omegaMatter - omegaLambda - omegaLight;
  }

  /** @internal For the record in an output. */
  get parameters(): CosmologyOptions & { readonly omegaLambda: number } {
    const { hubble, omegaMatter, omegaLambda } = this;
    return { ...beyondLambdaCdm(this), hubble, omegaMatter, omegaLambda };
  }

  /** @internal */
  get hasCosmologicalConstant(): boolean {
    return this.omegaLambda === 0 || (this.w0 === -1 && this.wa === 0);
  }

  /** The background of a snapshot, or undefined where it states too little. */
  static from(parameters: Partial<CosmologyOptions> | undefined): Cosmology | undefined {
    const stated = parseOptions(STATED, parameters ?? {});
    const { hubble = 0, omegaMatter = 0, omegaLambda } = stated;
    const usable = hubble > 0 && hubble < 10 && omegaMatter > 0 && Number.isFinite(omegaMatter + (omegaLambda ?? 0));
    return usable ? new Cosmology({ ...beyondLambdaCdm(stated), hubble, omegaMatter, omegaLambda }) : undefined;
  }

  /** a = 1/(1 + z) */
  static scaleFactorAt(z: number): number {
    check(z > -1 && z < Infinity, 'A redshift must be finite and above -1', z);
    return 1 / (1 + z);
  }

  /** z = 1/a − 1 */
  static redshiftAtScaleFactor(a: number): number {
    check(a > 0 && a < Infinity, 'A scale factor must be finite and above zero', a);
    return 1 / a - 1;
  }

  /** a³ (H/H₀)² */
  private friedmann(scaleFactor: number): number {
    const a = Math.max(scaleFactor, EARLIEST_SCALE_FACTOR);
    const { omegaLambda, w0, wa } = this;
    const darkEnergy = this.hasCosmologicalConstant ? a ** 3 : a ** (-3 * (w0 + wa)) * Math.exp(3 * wa * (a - 1));
    let radiation = this.omegaRadiation;
    for (const { omega, massOverTemperature } of this.neutrinos) {
      radiation += (omega * neutrinoEnergy(a * massOverTemperature)) / neutrinoEnergy(massOverTemperature);
    }
    return this.omegaMatter + this.omegaCurvature * a + omegaLambda * darkEnergy + radiation / a;
  }

  /** @internal Whether the universe expands all the way from a big bang to this scale factor. */
  reachesScaleFactor(a: number): boolean {
    const epochs = this.hasCosmologicalConstant
      ? [Math.sqrt(-this.omegaCurvature / (3 * this.omegaLambda))]
      : Array.from({ length: 256 }, (_, i) => a * (i / 256) ** 2);
    // With a cosmological constant, the one epoch is that of the slowest expansion, if there is any.
    return this.friedmann(a) > 0 && epochs.every((epoch) => !(epoch < a) || this.friedmann(epoch) > 0);
  }

  private checkedScaleFactor(z: number): number {
    const a = Cosmology.scaleFactorAt(z);
    if (this.reachesScaleFactor(a)) return a;
    throw new UsageError(
      `A universe with Ωm = ${this.omegaMatter} and ΩΛ = ${this.omegaLambda} does not expand from a big bang to ` +
        `z = ${z}. Check --omega-matter and --omega-lambda.`,
    );
  }

  /** H(z) */
  hubbleKmPerSecondPerMpc(z: number): number {
    const a = this.checkedScaleFactor(z);
    return 100 * this.hubble * Math.sqrt(this.friedmann(a) / a ** 3);
  }

  /** @internal */
  hubblePerSecond(z: number): number {
    return (this.hubbleKmPerSecondPerMpc(z) / 100) * HUBBLE_UNIT;
  }

  /** 3H²/(8πG), proper. */
  criticalDensityGramsPerCm3(z: number): number {
    return (3 * this.hubblePerSecond(z) ** 2) / (8 * Math.PI * GRAVITATIONAL_CONSTANT);
  }

  /** @internal t = ∫ da / (a H), in the variable u = √a, in which the integrand is smooth at the big bang. */
  ageSecondsAtScaleFactor(a: number): number {
    this.checkedScaleFactor(Cosmology.redshiftAtScaleFactor(a));
    const hubbleTimes = integrate((u) => (2 * u * u) / Math.sqrt(this.friedmann(u * u)), Math.sqrt(a));
    return hubbleTimes / (this.hubble * HUBBLE_UNIT);
  }

  /** The time since the big bang. */
  ageGyr(z: number): number {
    return this.ageSecondsAtScaleFactor(Cosmology.scaleFactorAt(z)) / GIGAYEAR;
  }

  /** The time from then until z = 0. */
  lookbackTimeGyr(z: number): number {
    return this.ageGyr(0) - this.ageGyr(z);
  }

  /** The scale factor at a time since the big bang. */
  scaleFactorAtAgeGyr(age: number): number {
    check(age > 0 && age < Infinity, 'An age must be finite and above zero', age);
    const ageAt = (a: number): number =>
      this.reachesScaleFactor(a) ? this.ageSecondsAtScaleFactor(a) / GIGAYEAR : Infinity;
    let low = 1e-15;
    let high = 1e15;
    while (high / low > 1 + 1e-14) {
      const middle = Math.sqrt(low * high);
      if (ageAt(middle) < age) low = middle;
      else high = middle;
    }
    check(Math.abs(ageAt(low) / age - 1) < 1e-6, 'An age in Gyr must fall within the expansion of this universe', age);
    return low;
  }

  /** The inverse of `ageGyr`. */
  redshiftAtAgeGyr(age: number): number {
    return Cosmology.redshiftAtScaleFactor(this.scaleFactorAtAgeGyr(age));
  }

  private get hubbleDistanceMpc(): number {
    return SPEED_OF_LIGHT / (this.hubble * HUBBLE_UNIT) / MEGAPARSEC;
  }

  /** Along the line of sight: c ∫ da / (a² H), in the variable 1 − √a. */
  comovingDistanceMpc(z: number): number {
    this.checkedScaleFactor(Math.min(z, 0));
    this.checkedScaleFactor(z);
    const end = -Math.expm1(-Math.log1p(z) / 2);
    return this.hubbleDistanceMpc * integrate((x) => 2 / Math.sqrt(this.friedmann((1 - x) ** 2)), end);
  }

  /** The comoving length across the line of sight that subtends one radian. */
  transverseComovingDistanceMpc(z: number): number {
    return this.acrossComovingMpc(this.comovingDistanceMpc(z));
  }

  /** @internal The same for a comoving distance along the line of sight, between any two points. */
  acrossComovingMpc(distance: number): number {
    const angle = (Math.sqrt(Math.abs(this.omegaCurvature)) * distance) / this.hubbleDistanceMpc;
    if (angle === 0) return distance;
    return (distance * (this.omegaCurvature > 0 ? Math.sinh(angle) : Math.sin(angle))) / angle;
  }

  /** The proper length that subtends one radian. */
  angularDiameterDistanceMpc(z: number): number {
    return this.transverseComovingDistanceMpc(z) / (1 + z);
  }

  /** The D in flux = L/(4πD²). */
  luminosityDistanceMpc(z: number): number {
    return this.transverseComovingDistanceMpc(z) * (1 + z);
  }

  /** The proper length that subtends one arcsecond. */
  kpcPerArcsec(z: number): number {
    return 1000 * this.angularDiameterDistanceMpc(z) * ARCSECOND;
  }
}
