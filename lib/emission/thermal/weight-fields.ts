// The weights of X-ray astronomy as fields.
import { declarePortable } from '../../../threads/portable.js';
import { powerLaw, times } from '../../fields/expressions/arithmetic.js';
import { volumeDensity } from '../../fields/catalogue/composition.js';
import type { Definition, Scope, Derivation } from '../../fields/definition.js';
import type { Loop } from '../../fields/graph.js';
import { applied, type Term } from '../../fields/term.js';
import { parseUnit } from '../../units/parse.js';
import { observedBand } from '../light.js';
import type { Band } from '../light-options.js';
import { COOL_KEV, handleStarFormingGas, isCool, kelvins, requireEmission, restBand, warnAboutShare } from './terms.js';
import { bandFraction, emissionWeight, spectroscopicWeight } from './weights.js';

const EMISSION_UNIT = 'g^2 cm^-6 K^(1/2)';
const SPECTROSCOPIC_UNIT = 'g^2 cm^-6 K^(-3/4)';

const fractionInBand: Loop = (out, [kelvin], [low, high]) => {
  const band: Band = [low, high];
  for (let i = 0; i < out.length; i++) out[i] = bandFraction(kelvin[i], band);
};

function weightBy(scope: Scope, formula: typeof emissionWeight, unit: string): Term {
  return powerLaw(formula, [volumeDensity(scope), scope.field('temperature')], parseUnit(unit).dimension);
}

function emission(scope: Scope): Term {
  return handleStarFormingGas(scope, weightBy(scope, emissionWeight, EMISSION_UNIT), 'the emission weight');
}

function spectroscopic(scope: Scope): Term {
  const name = 'the spectroscopic weight';
  const weight = handleStarFormingGas(scope, weightBy(scope, spectroscopicWeight, SPECTROSCOPIC_UNIT), name);
  return warnAboutShare(scope, weight, 'cool weight', isCool(scope), (share) => {
    return (
      `${share} of ${name} comes from gas below ${COOL_KEV} keV, for which it was not made. ` +
      'Leave cold gas out, as with --select "temperature > 5.8e6 K" (0.5 keV).'
    );
  });
}

function inBand(scope: Scope): Term {
  const band = restBand(scope, observedBand(scope, '0.5keV,2keV'));
  const fraction = applied(fractionInBand, [kelvins(scope)], {}, [...band]);
  const weight = times(weightBy(scope, emissionWeight, EMISSION_UNIT), fraction);
  return requireEmission(handleStarFormingGas(scope, weight, 'the band weight'), 'in the band');
}

const ROWS: readonly (readonly [name: string, unit: string, description: string, way: Derivation])[] = [
  ['emission', EMISSION_UNIT, 'Emission weight, ρ²√T', emission],
  ['spectroscopic', SPECTROSCOPIC_UNIT, 'Spectroscopic-like weight, ρ²T^(−3/4)', spectroscopic],
  ['band', EMISSION_UNIT, 'Emission weight times the share of the spectrum in --band', inBand],
];

export const WEIGHT_FIELDS: readonly Definition[] = ROWS.map(([name, unit, description, way]) => {
  return { name, unit, kind: 'per-volume', description, framed: true, ways: [way] };
});

declarePortable('lib/emission/thermal/weight-fields', { fractionInBand });
