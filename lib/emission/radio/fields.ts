// The synchrotron models as entries of the registry.
import { declarePortable, partial } from '../../../threads/portable.js';
import { UsageError } from '../../core/errors.js';
import { NoEmission } from '../../fields/missing.js';
import { over } from '../../fields/expressions/arithmetic.js';
import { volumeDensity } from '../../fields/catalogue/composition.js';
import type { Definition, Scope } from '../../fields/definition.js';
import type { Audit, Radiation } from '../../fields/field.js';
import { magnitude } from '../../fields/frame.js';
import { chunkNode, computeAnew, type Loop } from '../../fields/graph.js';
import { absolute, naturalLog } from '../../fields/loops.js';
import { applied, assuming, audited, scaledBy, type Term } from '../../fields/term.js';
import { implying } from '../../core/implied.js';
import { flagName } from '../../core/names.js';
import { parseUnit } from '../../units/parse.js';
import { Unit } from '../../units/unit.js';
import { modelField } from '../entry.js';
import { given } from '../choices.js';
import { observedHertz, observedHertzPair, sourceRedshift } from '../light.js';
import { conservingEmission, publishedEmission } from './cooled.js';
import { injectedEmission } from './injected.js';
import { machNumber, obliquity } from './inputs.js';
import type { Geometry } from './kernels.js';
import { magneticField, magneticVector, onSky } from './magnetic.js';
import type { ModelName } from './options.js';
import type { Emission, Setup } from './setup.js';

const UNIT = 'erg/s/Hz/cm^3';
const IN_CGS = { unit: Unit.cgs(parseUnit(UNIT).dimension), stored: false };

const MODELS: Readonly<Record<ModelName, (setup: Setup) => Emission>> = {
  spectrum: (setup) => injectedEmission(setup, true),
  longair: (setup) => injectedEmission(setup, false),
  'ginzburg-syrovatskii': (setup) => {
    if (setup.geometry === 'tangled') return injectedEmission(setup, false);
    throw new UsageError(
      'The model ginzburg-syrovatskii is for a tangled field. For an ordered one, give --synchrotron-model longair.',
    );
  },
  'hoeft-brueggen': publishedEmission,
  'hoeft-brueggen-conserving': conservingEmission,
};

function geometryOf(scope: Scope, isPolarised: boolean): Geometry {
  const chosen = given(scope, 'fieldGeometry');
  if (!isPolarised && !scope.context.stokes) return chosen ?? 'tangled';
  if (chosen !== 'tangled') return isPolarised ? 'polarised' : 'ordered';
  throw new UsageError('A tangled field gives no polarisation. Leave out --field-geometry tangled.');
}

/** The emissivity as a pure number in cgs, with what it rests on. */
function emissionAt(scope: Scope, observed: number, isPolarised = false): { emissivity: Term; radiation: Radiation } {
  volumeDensity(scope);
  const name = given(scope, 'synchrotronModel') ?? 'spectrum';
  const geometry = geometryOf(scope, isPolarised);
  const mach = scope.field('mach_number');
  const vector = geometry === 'tangled' ? undefined : magneticVector(scope);
  const field = vector ?? magneticField(scope);
  const strength = field.length === 1 ? applied(absolute, field) : magnitude(field);
  const redshift = sourceRedshift(scope);
  const setup: Setup = {
    scope,
    geometry,
    hertz: (1 + redshift) * observed,
    redshift,
    mach,
    strength,
    radiating: vector ? magnitude(onSky(scope, vector)) : strength,
    obliquity: obliquity(scope, field, given(scope, 'magneticField') !== undefined),
  };
  const { emissivity, parameters } = MODELS[name](setup);
  const all: Emission['parameters'] = [
    [`model ${name}`, 'synchrotronModel', name],
    [`${vector ? 'an ordered' : 'a tangled'} field`, 'fieldGeometry', vector ? 'ordered' : 'tangled'],
    ...parameters,
    ...(setup.obliquity ? [] : [['no dependence on obliquity', 'obliquity', 'none'] as const]),
  ];
  const message = `Synchrotron emission assumes ${all.map(([text, option]) => `${text} (--${flagName(option)})`).join(', ')}.`;
  const options = Object.fromEntries(all.map(([, option, value]) => [option, value]));
  const model = `synchrotron: ${all.map(([text]) => text).join(', ')}`;
  return {
    emissivity: assuming(emissivity, implying({ topic: 'synchrotron', message }, options)),
    radiation: { kind: 'spectral', redshift, frequencyHz: observed, model },
  };
}

function darkness(emissivity: Term, hertz: number): Audit<Term> {
  const message =
    `No particle gives synchrotron emission at ${hertz / 1e9} GHz: each lacks a field, or a shock strong enough for the ` +
    'model, or electrons that reach this frequency. Check --mach, --magnetic-field, --acceleration and --electron-energies.';
  return {
    topic: `synchrotron ${hertz}`,
    sums: [emissivity],
    verdict([total], count) {
      if (total === 0 && count > 0) throw new NoEmission(message);
      return undefined;
    },
  };
}

const atFrequency = (scope: Scope): number => observedHertz(scope, '1.4GHz');

function intensityField(name: string, description: string, hertzOf: (scope: Scope) => number): Definition {
  const way = (scope: Scope): Term => {
    const term = { ...emissionAt(scope, hertzOf(scope)).emissivity, ...IN_CGS };
    return audited(term, darkness(term, hertzOf(scope)));
  };
  return modelField({
    name,
    description,
    unit: UNIT,
    way,
    radiation: (scope) => emissionAt(scope, hertzOf(scope)).radiation,
  });
}

// The electric vector lies across the field. Its angle ψ runs from up towards left.

const timesCosine: Loop = (out, [polarised, right, up]) => {
  for (let i = 0; i < out.length; i++) {
    const r2 = right[i] * right[i];
    const u2 = up[i] * up[i];
    out[i] = polarised[i] === 0 ? 0 : (polarised[i] * (r2 - u2)) / (r2 + u2);
  }
};

const timesSine: Loop = (out, [polarised, right, up]) => {
  for (let i = 0; i < out.length; i++) {
    out[i] = polarised[i] === 0 ? 0 : (polarised[i] * 2 * right[i] * up[i]) / (right[i] * right[i] + up[i] * up[i]);
  }
};

function stokesField(letter: 'q' | 'u', loop: Loop): Definition {
  const way = (scope: Scope): Term => {
    const { emissivity } = emissionAt(scope, atFrequency(scope), true);
    const { node } = emissivity;
    // Made once for each chunk, for both Q and U.
    const shared = node
      ? { ...emissivity, node: chunkNode('polarised', [node], partial(computeAnew, node)) }
      : emissivity;
    const total = { ...shared, ...IN_CGS };
    return audited(
      applied(loop, [shared, ...onSky(scope, magneticVector(scope))], IN_CGS),
      darkness(total, atFrequency(scope)),
    );
  };
  return modelField({
    name: `synchrotron_${letter}`,
    description: `Stokes ${letter.toUpperCase()} of the synchrotron emissivity, before Faraday rotation`,
    unit: UNIT,
    signed: true,
    way,
    radiation: (scope) => emissionAt(scope, atFrequency(scope), true).radiation,
  });
}

function ownIndex(scope: Scope): Term {
  const [low, high] = observedHertzPair(scope);
  const ratio = over(scope.field('synchrotron_high'), scope.field('synchrotron_low'));
  return scaledBy(applied(naturalLog, [ratio]), 1 / Math.log(high / low));
}

export const RADIO_FIELDS: readonly Definition[] = [
  {
    name: 'mach_number',
    unit: '',
    kind: 'intensive',
    framed: true,
    ways: [machNumber],
    description: 'Mach number of the shock that a particle is in',
  },
  intensityField('synchrotron', 'Synchrotron emissivity of shocks at --frequency', atFrequency),
  stokesField('q', timesCosine),
  stokesField('u', timesSine),
  intensityField(
    'synchrotron_low',
    'Synchrotron emissivity at the lower of two frequencies',
    (s) => observedHertzPair(s)[0],
  ),
  intensityField(
    'synchrotron_high',
    'Synchrotron emissivity at the higher of two frequencies',
    (s) => observedHertzPair(s)[1],
  ),
  {
    name: 'spectral_index',
    unit: '',
    kind: 'intensive',
    signed: true,
    framed: true,
    ways: [ownIndex],
    description: 'α in j ∝ ν^α between two frequencies; a map gives that of the summed emission',
  },
];

declarePortable('lib/emission/radio/fields', { timesCosine, timesSine });
