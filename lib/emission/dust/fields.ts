// Optical depth, and the thermal emission of dust.
import { declarePortable } from '../../../threads/portable.js';
import { UsageError } from '../../core/errors.js';
import type { Definition, Scope } from '../../fields/definition.js';
import { times } from '../../fields/expressions/arithmetic.js';
import type { Radiation } from '../../fields/field.js';
import type { Loop } from '../../fields/graph.js';
import { MissingInput } from '../../fields/missing.js';
import { applied, assuming, measure, scaledBy, type Term } from '../../fields/term.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { given } from '../choices.js';
import { inCgs, modelField } from '../entry.js';
import { observedHertz, sourceRedshift } from '../light.js';
import { flagTerm } from '../radio/inputs.js';
import { givenOpacityTable, greyOpacity, isDust, opacityIn } from './opacity.js';
import { planckIntensity } from './planck.js';

/** A map that follows absorption replaces the note of this topic. */
export const ABSORPTION_TOPIC = 'absorption';

const planck: Loop = (out, [kelvin], [hertz]) => {
  for (let i = 0; i < out.length; i++) out[i] = planckIntensity(kelvin[i], hertz);
};

const emittedHertz = (scope: Scope): number => observedHertz(scope, '230GHz') * (1 + sourceRedshift(scope));

/** In cm² per gram of the particles, as a pure number. */
function opacity(scope: Scope): Term {
  const grey = greyOpacity(scope);
  const table = givenOpacityTable(scope);
  return table ? times(grey, opacityIn(scope, table, emittedHertz(scope), false)) : grey;
}

function dustKelvin(scope: Scope): Term {
  const text = given(scope, 'dustTemperature');
  const flag = '--dust-temperature';
  if (text !== undefined) {
    const range = { holds: (kelvin: number) => kelvin > 0, text: 'above 0' };
    return flagTerm(scope, text, { flag, dimension: DIMENSIONS.temperature, example: '20K', range });
  }
  try {
    const ofGas = isDust(scope) && scope.has('gas_temperature');
    const kelvin = inCgs(ofGas ? scope.column('gas_temperature') : scope.field('temperature'));
    const message = `Dust has the temperature of the gas around it; ${flag} sets it.`;
    return assuming(kelvin, { topic: 'dust-temperature', message });
  } catch (error) {
    if (!(error instanceof MissingInput)) throw error;
    throw new MissingInput('needs a temperature, which the gas does not give', `Give one, as in ${flag} 20K.`);
  }
}

/** 4π κ B_ν, in erg/s/Hz per gram of the particles. */
function emissionPerGram(scope: Scope): Term {
  const absorption = opacity(scope);
  if (givenOpacityTable(scope) && given(scope, 'extinction')) {
    throw new UsageError('Dust emits as it absorbs, so --extinction does not apply to its emission. Leave it out.');
  }
  const intensity = applied(planck, [dustKelvin(scope)], {}, [emittedHertz(scope)]);
  const message =
    "The dust's emission is taken as optically thin here. Only a map of -q dust_continuum itself absorbs it.";
  return assuming(scaledBy(times(absorption, intensity), 4 * Math.PI), { topic: ABSORPTION_TOPIC, message });
}

/** `perGram` times the mass or the density, in `unit`, which is one of cgs. */
function timesMatter(perGram: (scope: Scope) => Term, matter: string, unit: string): (scope: Scope) => Term {
  return (scope) => times(times(perGram(scope), inCgs(scope.field(matter))), measure(1, parseUnit(unit)));
}

function radiation(scope: Scope): Radiation {
  const frequencyHz = observedHertz(scope, '230GHz');
  return { kind: 'spectral', redshift: sourceRedshift(scope), frequencyHz, model: 'thermal dust, without scattering' };
}

export const DUST_EMISSION_FIELDS: readonly Definition[] = [
  modelField({
    name: 'optical_depth',
    unit: 'cm^-1',
    description: 'Optical depth per length, κρ',
    way: timesMatter(opacity, 'density', 'cm^-1'),
  }),
  {
    name: 'absorbing_area',
    unit: 'cm^2',
    kind: 'per-particle',
    framed: true,
    description: 'Opacity times mass',
    ways: [timesMatter(opacity, 'mass', 'cm^2')],
  },
  modelField({
    name: 'dust_continuum',
    unit: 'erg/s/Hz/cm^3',
    description: 'Thermal emissivity of dust, 4πκρB; a map follows its absorption',
    way: timesMatter(emissionPerGram, 'density', 'erg/s/Hz/cm^3'),
    radiation,
  }),
  {
    name: 'dust_luminosity',
    unit: 'erg/s/Hz',
    prefersUnit: true,
    kind: 'per-particle',
    framed: true,
    description: 'Thermal emission of dust before any absorption, 4πκmB',
    ways: [timesMatter(emissionPerGram, 'mass', 'erg/s/Hz')],
    radiation,
  },
];

declarePortable('lib/emission/dust/fields', { planck });
