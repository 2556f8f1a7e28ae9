// Temperature, pressure and what follows from them. All go through P/ρ, which the equation of state gives.
import { implying } from '../../core/implied.js';
import type { Assumption, EquationOfState } from '../../particles/source.js';
import { PROTON_MASS } from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { unitInSystem } from '../../units/system.js';
import { over, plus, powerLaw, times, toPower } from '../expressions/arithmetic.js';
import { readersAssumptions, requireGas, volumeDensity } from './composition.js';
import type { Definition, Scope } from '../definition.js';
import { magnitude, relativeTo } from '../frame.js';
import { MissingInput } from '../missing.js';
import { entropyErgCm2, idealGasErgsPerGram, idealGasKelvin, jeansKelvin } from './physics.js';
import { assuming, pureNumber, scaledBy, withoutUnit, type Term } from '../term.js';

const MONATOMIC: Assumption = implying(
  {
    topic: 'adiabatic-index',
    message: 'The adiabatic index is taken as 5/3; --adiabatic-index sets it.',
  },
  { adiabaticIndex: 5 / 3 },
);

const FIXED_INDEX: Assumption = {
  topic: 'adiabatic-index',
  message:
    "The run's equation of state, or its stored entropy, fixes the adiabatic index, so --adiabatic-index has no effect.",
};

const ISOTHERMAL_ENERGY: Assumption = {
  topic: 'internal-energy',
  message: 'The gas is isothermal and stores no internal energy, which is taken as 3/2 P/ρ; no flag changes this.',
};

/** A file holds 5/3 or 7/5 to single precision at best, which would leave units with powers such as 1.6666666. */
function restoredFraction(gamma: number): number {
  const nearest = Math.round(gamma * 15) / 15;
  return Math.abs(gamma - nearest) < 1e-6 ? nearest : gamma;
}

/** γ, as a constant. */
export function adiabaticIndex({ source, context }: Scope): Term {
  const { equationOfState, adiabaticIndex: stated } = source.simulation.gas;
  // A reader that had to turn entropy into energy has already used 5/3.
  const fromEntropy = source.columns.get('internal_energy')?.assumptions?.some(({ topic }) => topic === 'entropy');
  const own = equationOfState.kind === 'locally-isothermal' ? 1 : fromEntropy ? 5 / 3 : stated;
  const isFixed = own !== undefined && (equationOfState.kind !== 'ideal' || fromEntropy);
  const gamma = isFixed ? own : (context.adiabaticIndex ?? own);
  if (gamma === undefined) return assuming(pureNumber(5 / 3), MONATOMIC);
  const term = pureNumber(restoredFraction(gamma));
  return isFixed && context.adiabaticIndex !== undefined ? assuming(term, FIXED_INDEX) : term;
}

/** γ − 1 */
function indexLessOne(scope: Scope): Term {
  const gamma = adiabaticIndex(scope);
  if (gamma.factor > 1) return plus(gamma, pureNumber(-1));
  const reason = `needs an adiabatic index above 1, and the input states ${gamma.factor}`;
  throw new MissingInput(reason, 'Give one with --adiabatic-index.');
}

/** μ in proton masses, as the code itself relates temperature to energy. */
function thermalWeight(scope: Scope): Term {
  const { weightUnitGrams = PROTON_MASS } = scope.source.simulation.gas;
  return scaledBy(scope.field('mean_molecular_weight'), weightUnitGrams / PROTON_MASS);
}

/** Refuses a field that rests on an equation of state which sphmap cannot evaluate. */
function knownLaw({ source }: Scope): Exclude<EquationOfState, { kind: 'unsupported' }> {
  const law = source.simulation.gas.equationOfState;
  if (law.kind !== 'unsupported') return law;
  throw new MissingInput(`depends on the run's equation of state (${law.name}), which sphmap cannot evaluate`);
}

function idealGas(scope: Scope): Term {
  if (scope.has('internal_energy')) return times(indexLessOne(scope), scope.column('internal_energy'));
  if (scope.has('pressure', 'density')) return over(scope.column('pressure'), scope.column('density'));
  if (scope.has('temperature')) {
    const inputs = [scope.column('temperature'), thermalWeight(scope)];
    return powerLaw(idealGasErgsPerGram, inputs, DIMENSIONS.specificEnergy);
  }
  const reason = 'needs a stored internal_energy, temperature, or pressure and density, and there is none';
  throw new MissingInput(reason, '', 'internal_energy');
}

function locallyIsothermal(scope: Scope, law: EquationOfState & { kind: 'locally-isothermal' }): Term {
  const nearness = law.centres.map(({ position, share }) => {
    const offset = relativeTo(scope, 'position', position);
    const distance = magnitude(law.distance === 'cylindrical' ? offset.slice(0, 2) : offset);
    return over(pureNumber(share), withoutUnit(distance));
  });
  return toPower(nearness.reduce(plus), 2 * law.q);
}

function followingLaw(scope: Scope): Term {
  const law = knownLaw(scope);
  if (law.kind === 'ideal') return idealGas(scope);
  const unit = unitInSystem(scope.source.simulation.units, DIMENSIONS.specificEnergy);
  if (law.kind === 'locally-isothermal') return { ...scaledBy(locallyIsothermal(scope, law), law.constant), unit };
  const gamma = adiabaticIndex(scope);
  const shape = gamma.factor === 1 ? pureNumber(1) : toPower(withoutUnit(scope.field('density')), gamma.factor - 1);
  return assuming({ ...scaledBy(shape, law.constant), unit }, ...gamma.assumptions);
}

/** P/ρ, the square of the isothermal sound speed. */
function pressurePerDensity(scope: Scope): Term {
  requireGas(scope);
  const ratio = followingLaw(scope);
  return assuming(ratio, ...readersAssumptions(scope, 'state'));
}

function internalEnergy(scope: Scope): Term {
  const ratio = pressurePerDensity(scope);
  if (adiabaticIndex(scope).factor === 1) return assuming(scaledBy(ratio, 3 / 2), ISOTHERMAL_ENERGY);
  return over(ratio, indexLessOne(scope));
}

function temperature(scope: Scope): Term {
  const inputs = [pressurePerDensity(scope), thermalWeight(scope)];
  return powerLaw(idealGasKelvin, inputs, DIMENSIONS.temperature);
}

function filesOwnTemperature({ context }: Scope, column: Term): Term {
  const { mu, hydrogenFraction, adiabaticIndex: gamma } = context;
  const flags = Object.entries({ '--mu': mu, '--hydrogen-fraction': hydrogenFraction, '--adiabatic-index': gamma });
  const moot = flags.filter(([, value]) => value !== undefined).map(([flag]) => flag);
  if (moot.length === 0) return column;
  const message = `The input's own temperature is used, and is not changed by ${moot.join(' or ')}.`;
  return assuming(column, { topic: 'temperature', message });
}

function entropicFunction(scope: Scope): Term {
  knownLaw(scope);
  const gamma = adiabaticIndex(scope);
  const ratio = scope.has('pressure')
    ? over(scope.column('pressure'), scope.field('density'))
    : pressurePerDensity(scope);
  return assuming(over(ratio, toPower(scope.field('density'), gamma.factor - 1)), ...gamma.assumptions);
}

/** At the resolution `length`. */
export function jeansTemperatureAt(scope: Scope, length: Term): Term {
  knownLaw(scope);
  const inputs = [volumeDensity(scope), length, thermalWeight(scope), adiabaticIndex(scope)];
  return powerLaw(jeansKelvin, inputs, DIMENSIONS.temperature);
}

function jeansTemperature(scope: Scope): Term {
  // The floor is that of the run, whose kernels were narrower than those of a sub-sampled snapshot.
  const { simulation, origin } = scope.source;
  const support = scaledBy(scope.field('support'), Math.cbrt(simulation.sampleFractions?.[origin?.type ?? 'gas'] ?? 1));
  return jeansTemperatureAt(scope, support);
}

export const THERMAL_FIELDS: readonly Definition[] = [
  {
    name: 'temperature',
    unit: 'K',
    kind: 'intensive',
    description: 'Temperature',
    whenStored: filesOwnTemperature,
    ways: [temperature],
  },
  {
    name: 'internal_energy',
    unit: 'erg/g',
    kind: 'intensive',
    description: 'Thermal energy per mass',
    ways: [internalEnergy],
  },
  {
    name: 'pressure',
    unit: 'erg/cm^3',
    kind: 'intensive',
    description: 'Thermal pressure',
    ways: [(s) => times(pressurePerDensity(s), s.field('density'))],
  },
  {
    name: 'sound_speed',
    unit: 'cm/s',
    kind: 'intensive',
    description: 'Sound speed, √(γP/ρ)',
    ways: [(s) => toPower(times(adiabaticIndex(s), pressurePerDensity(s)), 1 / 2)],
  },
  {
    name: 'entropy',
    unit: 'keV cm^2',
    prefersUnit: true,
    kind: 'intensive',
    description: 'Entropy, kT/n_e^(2/3)',
    ways: [
      (s) =>
        powerLaw(entropyErgCm2, [s.field('temperature'), s.field('electron_density')], {
          mass: 1,
          length: 4,
          time: -2,
        }),
    ],
  },
  {
    name: 'entropic_function',
    unit: 'g^(-2/3) cm^4 s^-2',
    kind: 'intensive',
    description: 'Entropic function, P/ρ^γ',
    ways: [entropicFunction],
  },
  {
    name: 'jeans_temperature',
    unit: 'K',
    kind: 'intensive',
    description: "Temperature of the Jeans pressure floor at the particle's resolution",
    ways: [jeansTemperature],
  },
];
