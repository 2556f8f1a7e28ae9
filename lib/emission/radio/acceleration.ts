// How much energy a shock gives to cosmic rays. The fits are those of DiffusiveShockAccelerationModels.jl.
import { UsageError } from '../../core/errors.js';
import { parseChoice } from '../../core/options/values.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { dissipatedShare, thermalisedShare, thermalPerKineticFlux } from './shock.js';
import { cubicAt } from './table.js';
import { scriptOnly } from '../../units/option-kinds.js';

/** η against the Mach number, which is above 1. */
export type Efficiency = (mach: number) => number;

/** A model of acceleration of your own. */
export interface AccelerationModel {
  readonly fresh: Efficiency;
  /** η where the upstream ratio of cosmic-ray to thermal pressure is `seedRatio` or more. */
  readonly reaccelerated?: { readonly efficiency: Efficiency; readonly seedRatio: number };
  /** The greatest η. Default: 1. */
  readonly cap?: number;
  /** What η is a share of: the flux of kinetic energy (default), or the dissipated energy. */
  readonly shareOf?: 'kinetic' | 'dissipated';
}

/** Σ aₙ (M − 1)ⁿ / M⁴ */
function fit(mach: number, a0: number, a1: number, a2: number, a3: number, a4: number): number {
  const excess = mach - 1;
  const squared = mach * mach;
  return (a0 + excess * (a1 + excess * (a2 + excess * (a3 + excess * a4)))) / (squared * squared);
}

const STEPS = 64;

/** KR13's fit from Mach 2 to 5, where most shocks lie. A table is several times faster than the power. */
const KR13_WEAK = Float64Array.from({ length: 3 * STEPS + 4 }, (_, i) => {
  return -5.9505692e-4 + 1.8802583e-5 * (2 + (i - 1) / STEPS) ** 5.334076;
});

function kr13Fresh(mach: number): number {
  if (mach < 2) return 0;
  if (mach <= 5) return cubicAt(KR13_WEAK, 1 + (mach - 2) * STEPS);
  return mach <= 15 ? fit(mach, -2.8696966, 9.6675632, -8.8771383, 1.9383867, 0.18061124) : 0.21152;
}

function kr13Reaccelerated(mach: number): number {
  if (mach < 2) return 0;
  return mach <= 17.7 ? fit(mach, -0.722, 2.7307, -3.2854, 1.3428, 0.1901) : 0.2055;
}

const ryu19 = (mach: number, fitted: number): number => (mach < 2.25 ? 0 : mach > 34 ? 0.0348 : fitted);

const MODELS = {
  kang07: {
    fresh: (M) => (M <= 2 ? 1.96e-3 * (M * M - 1) : fit(M, 5.46, -9.78, 4.17, -0.334, 0.57)),
    reaccelerated: {
      efficiency: (M) => (M <= 1.5 ? 1.025 * thermalisedShare(M) : fit(M, 0.24, -1.56, 2.8, 0.512, 0.557)),
      seedRatio: 0.3,
    },
    cap: 0.57,
  },
  kr13: { fresh: kr13Fresh, reaccelerated: { efficiency: kr13Reaccelerated, seedRatio: 0.05 }, cap: 0.2055 },
  ryu19: {
    fresh: (M) => ryu19(M, fit(M, -1.5255, 2.4026, -1.2534, 0.2215, 0.0336)),
    reaccelerated: {
      efficiency: (M) => ryu19(M, fit(M, 0.3965, -0.21898, -0.2074, 0.1319, 0.0351)),
      seedRatio: 0.05,
    },
    cap: 0.0348,
  },
  cs14: {
    fresh: (M) => kr13Fresh(M) / 2,
    reaccelerated: { efficiency: (M) => kr13Reaccelerated(M) / 2, seedRatio: 0.05 },
    cap: 0.2055 / 2,
  },
  p16: { fresh: () => 0.5, shareOf: 'dissipated' },
} satisfies Record<string, AccelerationModel>;

export type AccelerationName = keyof typeof MODELS;

export const ACCELERATION_NAMES = Object.keys(MODELS) as AccelerationName[];

/** A published model by its name, or your own: whole, or as its efficiency for fresh particles alone. */
export type Acceleration = AccelerationName | AccelerationModel | Efficiency;

export type Species = 'electron' | 'proton';

function checked(efficiency: Efficiency): Efficiency {
  return (mach) => {
    const eta = efficiency(mach);
    if (typeof eta === 'number' && eta >= 0 && eta <= 1) return eta;
    throw new UsageError(`--acceleration must give an efficiency from 0 to 1; got ${eta} at Mach number ${mach}.`);
  };
}

export function accelerationModel(given: Acceleration): AccelerationModel {
  if (typeof given === 'string') return MODELS[parseChoice(given, ACCELERATION_NAMES, '--acceleration')];
  const {
    fresh,
    reaccelerated,
    cap = 1,
    shareOf = 'kinetic',
  } = typeof given === 'function' ? { fresh: given } : { ...given };
  const isSeeded = !reaccelerated || (typeof reaccelerated.efficiency === 'function' && reaccelerated.seedRatio > 0);
  if (typeof fresh !== 'function' || !isSeeded || !(cap > 0)) {
    throw new UsageError(
      'An acceleration model of your own is a function of the Mach number, or { fresh, reaccelerated?: ' +
        '{ efficiency, seedRatio }, cap?, shareOf? } with two such functions and positive numbers.',
    );
  }
  return {
    fresh: checked(fresh),
    reaccelerated: reaccelerated && { ...reaccelerated, efficiency: checked(reaccelerated.efficiency) },
    cap,
    shareOf: parseChoice(shareOf, ['kinetic', 'dissipated'] as const, 'shareOf'),
  };
}

const DEGREE = Math.PI / 180;

/** What an angle between field and shock normal leaves of η (Pais et al. 2018). Protons like it small. */
export function obliquityFactor(radians: number, species: Species, reaccelerated = false): number {
  const folded = Math.abs(radians - Math.PI * Math.round(radians / Math.PI));
  const isProton = species === 'proton';
  const critical = (reaccelerated ? (isProton ? 60 : 30) : 45) * DEGREE;
  // ½(1 + tanh y) = 1/(1 + e^(−2y))
  return 1 / (1 + Math.exp(((isProton ? 2 : -2) * (folded - critical)) / (10 * DEGREE)));
}

/** η with a seed population. `freshFactor` and `seededFactor` are what obliquity leaves of each kind of acceleration. */
export function mixedEfficiency(
  { fresh, reaccelerated, cap = 1 }: AccelerationModel,
  mach: number,
  seedRatio: number,
  freshFactor: number,
  seededFactor: number,
): number {
  if (mach <= 1) return 0;
  if (!reaccelerated || seedRatio === 0) return Math.min(Math.max(fresh(mach), 0), cap) * freshFactor;
  const weight = Math.min(seedRatio / reaccelerated.seedRatio, 1);
  const fromFresh = (1 - weight) * fresh(mach);
  const fromSeeds = weight * reaccelerated.efficiency(mach);
  const eta = fromFresh + fromSeeds;
  return eta <= 0 ? 0 : Math.min(1, cap / eta) * (fromFresh * freshFactor + fromSeeds * seededFactor);
}

/** R/η */
export function energyRatioPerEfficiency({ shareOf }: AccelerationModel, mach: number): number {
  return shareOf === 'dissipated' ? dissipatedShare(mach) : 1 / thermalPerKineticFlux(mach);
}

/** What acceleration depends on, beside the Mach number. */
export interface ShockConditions {
  /** The upstream ratio of cosmic-ray to thermal pressure. Default: 0. */
  readonly seedRatio?: number;
  /** The angle between the field and the shock's normal. Default: it plays no part. */
  readonly obliquityRadians?: number;
  /** Whose dependence on obliquity applies. Default: electron. */
  readonly species?: Species;
}

/** Like the other arguments of a formula, these may be NaN, which gives NaN. */
const ANY_NUMBER = option.fromScript<number>('a number', (given) => typeof given === 'number');

const SHOCK_CONDITIONS = scriptOnly({
  seedRatio: ANY_NUMBER,
  obliquityRadians: ANY_NUMBER,
  species: option.choice('', ['electron', 'proton']),
}) satisfies TableOf<ShockConditions>;

/** η, the share of a shock's energy that goes to cosmic rays. */
export function accelerationEfficiency(model: Acceleration, mach: number, conditions: ShockConditions = {}): number {
  const { seedRatio = 0, obliquityRadians: angle, species = 'electron' } = parseOptions(SHOCK_CONDITIONS, conditions);
  const factor = (seeded: boolean): number => (angle === undefined ? 1 : obliquityFactor(angle, species, seeded));
  return mixedEfficiency(accelerationModel(model), mach, seedRatio, factor(false), factor(true));
}

/** R, the ratio of cosmic-ray to thermal energy behind a shock, for test particles. */
export function cosmicRayEnergyRatio(model: Acceleration, mach: number, conditions: ShockConditions = {}): number {
  const eta = accelerationEfficiency(model, mach, conditions);
  return eta === 0 ? 0 : eta * energyRatioPerEfficiency(accelerationModel(model), mach);
}
