// The SZ effects as fields.
import { declarePortable, remade } from '../../../threads/portable.js';
import { powerLaw, times } from '../../fields/expressions/arithmetic.js';
import type { Definition, Scope } from '../../fields/definition.js';
import type { Radiation } from '../../fields/field.js';
import { scaledBy, type Term } from '../../fields/term.js';
import { implying } from '../../core/implied.js';
import { modelField } from '../entry.js';
import { given } from '../choices.js';
import { observedHertz, sourceRedshift } from '../light.js';
import { comptonY, kineticSz, szIntensityRatio, thermalSzSpectrum } from './sz.js';
import { ofTemperature } from './terms.js';

const PER_LENGTH = { length: -1 };
/** So that the amount in a pixel of the sky is in Mpc², as the integrated Y is. */
const UNITS = { unit: 'Mpc^-1', pathUnit: 'Mpc' };
const USUAL_FREQUENCY = '150GHz';

function asSignal(scope: Scope, temperatureChange: Term): Term {
  if (given(scope, 'szSignal') !== 'intensity') return temperatureChange;
  return scaledBy(temperatureChange, szIntensityRatio(observedHertz(scope, USUAL_FREQUENCY)));
}

function radiationOf(scope: Scope, model: string, relativistic?: boolean): Radiation {
  const szSignal = given(scope, 'szSignal') ?? 'temperature';
  const frequencyHz = given(scope, 'frequency') === undefined ? undefined : observedHertz(scope, USUAL_FREQUENCY);
  return implying(
    { kind: `sz-${szSignal}`, redshift: sourceRedshift(scope), frequencyHz, model },
    { szSignal, relativistic },
  );
}

function yPerLength(scope: Scope): Term {
  return powerLaw(comptonY, [scope.field('electron_density'), scope.field('temperature')], PER_LENGTH);
}

function thermal(scope: Scope): Term {
  const y = yPerLength(scope);
  const hertz = observedHertz(scope, USUAL_FREQUENCY);
  if (!given(scope, 'relativistic')) return asSignal(scope, scaledBy(y, thermalSzSpectrum(hertz, 'classical')(0)));
  return asSignal(
    scope,
    times(y, ofTemperature(scope, `sz ${hertz}`, remade(thermalSzSpectrum, hertz, 'relativistic'))),
  );
}

function kinetic(scope: Scope): Term {
  return asSignal(scope, powerLaw(kineticSz, [scope.field('electron_density'), scope.field('v_los')], PER_LENGTH));
}

export const SZ_FIELDS: readonly Definition[] = [
  modelField({
    name: 'compton_y',
    ...UNITS,
    description: 'Compton y per length',
    way: yPerLength,
    radiation: (s) => ({ kind: 'undimmed', redshift: sourceRedshift(s), model: 'Compton y' }),
  }),
  modelField({
    name: 'sz_thermal',
    ...UNITS,
    signed: true,
    description: 'Thermal SZ effect per length, ΔT/T or ΔI/I',
    way: thermal,
    radiation: (s) => {
      const relativistic = Boolean(given(s, 'relativistic'));
      return radiationOf(s, `thermal SZ, ${relativistic ? '' : 'non-'}relativistic`, relativistic);
    },
  }),
  modelField({
    name: 'sz_kinetic',
    ...UNITS,
    signed: true,
    description: 'Kinetic SZ effect per length, ΔT/T or ΔI/I',
    way: kinetic,
    radiation: (s) => radiationOf(s, 'kinetic SZ'),
  }),
];

declarePortable('lib/emission/thermal/sz-fields', { thermalSzSpectrum });
