// The options of the synchrotron models. Those that may be expressions are only read when a field is made.
import { UsageError } from '../../core/errors.js';
import type { ModelOption } from '../../fields/field.js';
import { itemsOf, numbersOf, splitList, type List } from '../../core/options/values.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseMeasure } from '../../units/parse.js';
import { choiceOption, inputOption, inputText } from '../option-kinds.js';
import { ACCELERATION_NAMES, accelerationModel, type Acceleration, type AccelerationModel } from './acceleration.js';
import type { EnergyRange } from './synchrotron.js';

const MODEL_NAMES = [
  'spectrum',
  'longair',
  'ginzburg-syrovatskii',
  'hoeft-brueggen',
  'hoeft-brueggen-conserving',
] as const;

export type ModelName = (typeof MODEL_NAMES)[number];

/** N(E) in any normalisation, against the energy in GeV and the shock's test-particle slope. */
export type SpectrumShape = (geV: number, slope: number) => number;

/** A constant, with its unit if it has one, or an expression. */
type Input = number | string;

export interface RadioOptions {
  /** Default: spectrum. */
  synchrotronModel?: ModelName;
  /** The shock's Mach number. Default: the snapshot's. */
  mach?: Input;
  /** The field's strength, such as "5 uG", or its three components along the file's axes. Default: the snapshot's. */
  magneticField?: string | readonly Input[];
  /** The angle between field and shock normal, such as "60 deg", or "none". Default: the snapshot's, else none. */
  obliquity?: Input;
  /** Default: tangled, or ordered with `stokes`. */
  fieldGeometry?: 'tangled' | 'ordered';
  /** A model, or an expression for the cosmic rays' share of the flux of kinetic energy. Default: kr13. */
  acceleration?: Acceleration | (string & {});
  /** The upstream ratio of cosmic-ray to thermal pressure. Default: 0. */
  reacceleration?: Input;
  /** K_ep, the energy of electrons against that of protons. Default: 0.01. */
  electronRatio?: number;
  /** The electrons' least energy, and their greatest if they have one. Default: "1 GeV". */
  electronEnergies?: List<string>;
  /** In place of the power law: a function, or an expression in `energy` (in GeV) and `slope`. */
  electronSpectrum?: SpectrumShape | string;
  /** For Hoeft–Brüggen: ξ_e, the electrons' share of the dissipated energy. Default: 0.05. */
  electronEfficiency?: number;
  /** For Hoeft–Brüggen: the thickness of the layer of shocked particles. Default: each one's support. */
  shockThickness?: Input;
}

function share(name: string): ModelOption<number> {
  const parse = (given: unknown, flag: string): number => {
    const [value] = numbersOf(given as number, flag, 1);
    if (value > 0 && value <= 1) return value;
    throw new UsageError(`${flag} must be above 0 and at most 1; got ${value}.`);
  };
  return { name, parse };
}

export const MODEL = choiceOption('synchrotronModel', MODEL_NAMES);
export const GEOMETRY = choiceOption('fieldGeometry', ['tangled', 'ordered']);
export const MACH = inputOption('mach');
export const OBLIQUITY = inputOption('obliquity');
export const REACCELERATION = inputOption('reacceleration');
export const THICKNESS = inputOption('shockThickness');
export const ELECTRON_RATIO = share('electronRatio');
export const ELECTRON_EFFICIENCY = share('electronEfficiency');

export const MAGNETIC_FIELD: ModelOption<readonly string[]> = {
  name: 'magneticField',
  parse(given, flag) {
    const items = (typeof given === 'string' ? splitList(given) : [given].flat()).map((item) => inputText(item, flag));
    if (items.length === 1 || items.length === 3) return items;
    throw new UsageError(
      `${flag} takes a strength, as in 5uG, or three components, as in 0,5uG,0; got "${items.join(',')}".`,
    );
  },
};

/** `label` is for people. Without a model, it is an expression for the efficiency. */
export const ACCELERATION: ModelOption<{ readonly label: string; readonly model?: AccelerationModel }> = {
  name: 'acceleration',
  parse(given, flag) {
    if (typeof given === 'function' || typeof given === 'object') {
      return { label: "the user's function", model: accelerationModel(given as Acceleration) };
    }
    const text = inputText(given, flag);
    const name = ACCELERATION_NAMES.find((known) => known === text.toLowerCase());
    return name ? { label: name, model: accelerationModel(name) } : { label: text };
  },
};

export const ELECTRON_ENERGIES: ModelOption<EnergyRange> = {
  name: 'electronEnergies',
  parse(given, flag) {
    const items = itemsOf(given as List<string>, flag, 1, 2);
    const [minErg, maxErg = Infinity] = items.map((item) => {
      const { value, unit } = parseMeasure(item, flag);
      return unit?.isPhysical && sameDimension(unit.dimension, DIMENSIONS.energy) ? value * unit.inCgs() : NaN;
    });
    if (minErg > 0 && minErg < maxErg) return { minErg, maxErg };
    throw new UsageError(
      `${flag} takes LOW[,HIGH], two energies with 0 < LOW < HIGH, as in 10MeV,5TeV; got "${items.join(',')}".`,
    );
  },
};

export const ELECTRON_SPECTRUM: ModelOption<SpectrumShape | string> = {
  name: 'electronSpectrum',
  parse: (given, flag) => (typeof given === 'function' ? (given as SpectrumShape) : inputText(given, flag)),
};

export const RADIO_OPTIONS = [
  ...[MODEL, GEOMETRY, MACH, OBLIQUITY, REACCELERATION, THICKNESS, ELECTRON_RATIO, ELECTRON_EFFICIENCY],
  ...[MAGNETIC_FIELD, ACCELERATION, ELECTRON_ENERGIES, ELECTRON_SPECTRUM],
];
