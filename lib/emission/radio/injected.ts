// The emission of electrons as the shock injects them, with an energy that an acceleration model gives.
import { declarePortable, partial, remade } from '../../../threads/portable.js';
import { exponentialsOf, logsOf } from '../../../threads/elementary.js';
import { UsageError } from '../../core/errors.js';
import { times } from '../../fields/expressions/arithmetic.js';
import type { Loop } from '../../fields/graph.js';
import { applied, pureNumber, scaledBy, type Term } from '../../fields/term.js';
import { GEV } from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { inCgs } from '../entry.js';
import { given } from '../choices.js';
import {
  ACCELERATION_NAMES,
  accelerationModel,
  energyRatioPerEfficiency,
  mixedEfficiency,
  obliquityFactor,
  type Acceleration,
  type AccelerationModel,
} from './acceleration.js';
import { flagTerm } from './inputs.js';
import { parseEnergyRange } from './options.js';
import { identityOf, tableFor, type Emission, type Setup } from './setup.js';
import { lnOwnSpectrum, shapeOfExpression } from './spectrum.js';
import { lnCutPowerLaw, lnLongair, lnNormalisation, type EnergyRange } from './synchrotron.js';
import { WEAKEST_MACH, type SlopeTable } from './table.js';

const DEFAULT_ELECTRON_RATIO = 0.01;
const DEFAULT_ENERGIES: EnergyRange = { minErg: GEV, maxErg: Infinity };
const LN_MICROGAUSS = Math.log(1e-6);

/** Stands in where an expression gives η. */
const UNIT_EFFICIENCY: AccelerationModel = { fresh: () => 1 };

/** R, and NaN for inputs that have no meaning. Without an obliquity, `angle` is absent. */
function energyRatioLoop(chosen: Acceleration | string): Loop {
  const { model = UNIT_EFFICIENCY } = accelerationOf(chosen);
  return function energyRatio(out, [mach, share, seeds, angle]) {
    for (let i = 0; i < out.length; i++) {
      const M = mach[i];
      if (M < WEAKEST_MACH) out[i] = 0;
      else if (!(M < Infinity && seeds[i] >= 0 && share[i] >= 0 && share[i] <= 1)) out[i] = NaN;
      else {
        const fresh = angle ? obliquityFactor(angle[i], 'electron', false) : 1;
        const seeded = angle && seeds[i] > 0 ? obliquityFactor(angle[i], 'electron', true) : 1;
        const eta = share[i] * mixedEfficiency(model, M, seeds[i], fresh, seeded);
        out[i] = eta === 0 ? 0 : eta * energyRatioPerEfficiency(model, M);
      }
    }
  };
}

/** `label` is for people. Without a model, it is an expression for the efficiency. */
function accelerationOf(chosen: Acceleration | string): { label: string; model?: AccelerationModel } {
  if (typeof chosen !== 'string') return { label: "the user's function", model: accelerationModel(chosen) };
  const name = ACCELERATION_NAMES.find((known) => known === chosen.toLowerCase());
  return name ? { label: name, model: accelerationModel(name) } : { label: chosen };
}

/** R = ε_cr/ε_th */
function energyRatio({ scope, mach, obliquity }: Setup): { ratio: Term; parameters: Emission['parameters'] } {
  const chosen = given(scope, 'acceleration') ?? 'kr13';
  const { label, model: named } = accelerationOf(chosen);
  const model = named ?? UNIT_EFFICIENCY;
  const share = named
    ? pureNumber(1)
    : flagTerm(scope, label, {
        flag: '--acceleration',
        dimension: DIMENSIONS.none,
        example: `${ACCELERATION_NAMES.join(', ')} or "0.1*(mach_number > 2)"`,
        range: { holds: (eta) => eta > 0 && eta <= 1, text: 'above 0 and at most 1' },
      });
  const seedText = given(scope, 'reacceleration');
  if (seedText !== undefined && !model.reaccelerated) {
    throw new UsageError(
      `The acceleration model (${label}) has no re-acceleration. Leave --reacceleration out, or give --acceleration kr13.`,
    );
  }
  const range = { holds: (ratio: number) => ratio >= 0, text: '0 or more' };
  const seeds = flagTerm(scope, seedText ?? '0', {
    flag: '--reacceleration',
    dimension: DIMENSIONS.none,
    example: '0.05',
    range,
  });
  const inputs = [mach, share, seeds, ...(obliquity ? [obliquity] : [])];
  const seeding = [`seed pressure ratio ${seedText ?? 0}`, 'reacceleration', seedText ?? 0] as const;
  return {
    ratio: applied(remade(energyRatioLoop, chosen), inputs, {}, [
      identityOf(typeof chosen === 'string' ? model : chosen),
    ]),
    parameters: [[`acceleration ${label}`, 'acceleration', label], ...(model.reaccelerated ? [seeding] : [])],
  };
}

/** Without a greatest energy j vanishes as s − 2, which no table of logarithms follows: that factor is kept outside. */
function emissivityLoop(table: SlopeTable, isUnbounded: boolean): Loop {
  return function injectedEmissivity(out, [mach, energy, gauss]) {
    logsOf(out, gauss);
    for (let i = 0; i < out.length; i++) {
      if (energy[i] === 0 || out[i] === -Infinity) out[i] = -Infinity;
      else out[i] = energy[i] > 0 && out[i] < Infinity ? table.at(4 / (mach[i] * mach[i] - 1), out[i]) : NaN;
    }
    exponentialsOf(out, out);
    for (let i = 0; i < out.length; i++) {
      if (out[i] !== 0) out[i] *= energy[i] * (isUnbounded ? 4 / (mach[i] * mach[i] - 1) : 1);
    }
  };
}

function lnPowerLaw(
  range: EnergyRange,
  isCut: boolean,
  hertz: number,
  geometry: Setup['geometry'],
  slope: number,
  lnGauss: number,
): number {
  const gauss = Math.exp(lnGauss);
  const lnShape = isCut
    ? lnCutPowerLaw(slope, range, gauss, hertz, geometry)
    : lnLongair(slope, gauss, hertz, geometry);
  return lnShape + (range.maxErg < Infinity ? lnNormalisation(slope, range) : (slope - 2) * Math.log(range.minErg));
}

function powerLawTable({ hertz, geometry }: Setup, range: EnergyRange, isCut: boolean): SlopeTable {
  const lnEmissivity = partial(lnPowerLaw, range, isCut, hertz, geometry);
  return tableFor([isCut ? 'cut' : 'uncut', range.minErg, range.maxErg, hertz, geometry], lnEmissivity, LN_MICROGAUSS);
}

function ownTable({ scope, hertz, geometry }: Setup, range: EnergyRange): SlopeTable | undefined {
  const own = given(scope, 'electronSpectrum');
  if (own === undefined) return undefined;
  if (range.maxErg === Infinity) {
    throw new UsageError('--electron-spectrum needs both ends of its range, as in --electron-energies 10MeV,5TeV.');
  }
  const shape = typeof own === 'string' ? shapeOfExpression(scope, own, range) : own;
  const lnEmissivity = lnOwnSpectrum(shape, range, hertz, geometry);
  // A function may answer otherwise in the next job.
  const job = identityOf(scope.context.models ?? scope);
  return tableFor(
    ['own', job, hertz, geometry],
    (slope, lnGauss) => lnEmissivity(slope, Math.exp(lnGauss)),
    LN_MICROGAUSS,
  );
}

/** `isCut` integrates over the electrons' range; else that range only fixes the power law's height. */
export function injectedEmission(setup: Setup, isCut: boolean): Emission {
  const { scope, mach, radiating } = setup;
  const { ratio, parameters } = energyRatio(setup);
  const electronRatio = given(scope, 'electronRatio') ?? DEFAULT_ELECTRON_RATIO;
  const chosenEnergies = given(scope, 'electronEnergies');
  const range = chosenEnergies ? parseEnergyRange(chosenEnergies, '--electron-energies') : DEFAULT_ENERGIES;
  const own = isCut ? ownTable(setup, range) : undefined;
  const table = own ?? powerLawTable(setup, range, isCut);
  const energy = times(ratio, scaledBy(inCgs(scope.field('pressure')), 1.5 * electronRatio));
  const loop = remade(emissivityLoop, table, range.maxErg === Infinity);
  const [low, high] = [range.minErg, range.maxErg].map((erg) => `${Number((erg / GEV).toPrecision(6))} GeV`);
  const energies = range.maxErg < Infinity ? `from ${low} to ${high}` : `from ${low} up`;
  return {
    emissivity: applied(loop, [mach, energy, radiating], {}, [identityOf(table)]),
    parameters: [
      ...parameters,
      [`electron-to-proton ratio ${electronRatio}`, 'electronRatio', electronRatio],
      [`${own ? "the user's spectrum" : 'a power law'} ${energies}`, 'electronEnergies'],
    ],
  };
}

declarePortable('lib/emission/radio/injected', { energyRatioLoop, emissivityLoop, lnPowerLaw });
