// The cosmic rays' share of each particle's shock, by the acceleration model that the options choose.
import { declarePortable, remade } from '../../../threads/portable.js';
import { UsageError } from '../../core/errors.js';
import type { Loop } from '../../fields/graph.js';
import { applied, pureNumber, type Term } from '../../fields/term.js';
import { DIMENSIONS } from '../../units/dimension.js';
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
import { identityOf, type Emission, type Setup } from './setup.js';
import { dissipatedShare } from './shock.js';
import { WEAKEST_MACH } from './table.js';

export const DEFAULT_ELECTRON_RATIO = 0.01;

/** What turns η into a share of the thermal energy behind the shock, of the dissipated energy, or leaves it as it is. */
const PER_EFFICIENCY = {
  thermal: energyRatioPerEfficiency,
  dissipated: (model: AccelerationModel, mach: number) => energyRatioPerEfficiency(model, mach) / dissipatedShare(mach),
  own: () => 1,
};

type Whole = keyof typeof PER_EFFICIENCY;

/** Stands in where an expression gives η. */
const UNIT_EFFICIENCY: AccelerationModel = { fresh: () => 1 };

/** NaN for inputs that have no meaning. Without an obliquity, `angle` is absent. */
function shareLoop(chosen: Acceleration | string, whole: Whole): Loop {
  const perEfficiency = PER_EFFICIENCY[whole];
  const { model = UNIT_EFFICIENCY } = accelerationOf(chosen);
  return function accelerated(out, [mach, share, seeds, angle]) {
    for (let i = 0; i < out.length; i++) {
      const M = mach[i];
      if (M < WEAKEST_MACH) out[i] = 0;
      else if (!(M < Infinity && seeds[i] >= 0 && share[i] >= 0 && share[i] <= 1)) out[i] = NaN;
      else {
        const fresh = angle ? obliquityFactor(angle[i], 'electron', false) : 1;
        const seeded = angle && seeds[i] > 0 ? obliquityFactor(angle[i], 'electron', true) : 1;
        const eta = share[i] * mixedEfficiency(model, M, seeds[i], fresh, seeded);
        out[i] = eta === 0 ? 0 : eta * perEfficiency(model, M);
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

/** As a share of the thermal energy, it is R = ε_cr/ε_th. */
export function acceleratedShare(
  { scope, mach, obliquity }: Setup,
  whole: Whole,
): { share: Term; parameters: Emission['parameters'] } {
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
    share: applied(remade(shareLoop, chosen, whole), inputs, {}, [
      identityOf(typeof chosen === 'string' ? model : chosen),
      identityOf(PER_EFFICIENCY[whole]),
    ]),
    parameters: [[`acceleration ${label}`, 'acceleration', label], ...(model.reaccelerated ? [seeding] : [])],
  };
}

declarePortable('lib/emission/radio/accelerated-share', { shareLoop });
