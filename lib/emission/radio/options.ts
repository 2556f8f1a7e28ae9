// The options of the synchrotron models. Those that may be expressions are only read when a field is made.
import { UsageError } from '../../core/errors.js';
import { checked, expression, parseExpressionText } from '../../units/option-kinds.js';
import * as option from '../../core/options/kinds.js';
import type { TableOf } from '../../core/options/table.js';
import { splitItems, splitList, type List } from '../../core/options/values.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseMeasure } from '../../units/parse.js';
import type { Acceleration, AccelerationName } from './acceleration.js';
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
  /** A model, or an expression for the cosmic rays' share of the flux of kinetic energy. Default: kr13, or none for Hoeft–Brüggen. */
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

const SHARE: option.Range = { holds: (share) => share > 0 && share <= 1, expected: 'above 0 and at most 1' };

/** A strength, or three components. */
export function parseMagneticField(given: string | readonly Input[], flag: string): string[] {
  const items = typeof given === 'string' ? splitList(given) : [given].flat();
  const texts = items.map((item) => parseExpressionText(item, flag));
  if (texts.length === 1 || texts.length === 3) return texts;
  throw new UsageError(
    `${flag} takes a strength, as in 5uG, or three components, as in 0,5uG,0; got "${texts.join(',')}".`,
  );
}

export function parseEnergyRange(given: List<string>, flag: string): EnergyRange {
  const items = splitItems(given, flag, 1, 2);
  const [minErg, maxErg = Infinity] = items.map((item) => {
    const { value, unit } = parseMeasure(item, flag);
    return unit?.isPhysical && sameDimension(unit.dimension, DIMENSIONS.energy) ? value * unit.inCgs() : NaN;
  });
  if (minErg > 0 && minErg < maxErg) return { minErg, maxErg };
  throw new UsageError(
    `${flag} takes LOW[,HIGH], two energies with 0 < LOW < HIGH, as in 10MeV,5TeV; got "${items.join(',')}".`,
  );
}

/** The members of a script's own model are checked where it is used. */
function parseAcceleration(given: unknown, flag: string): Acceleration | string {
  const isOwnModel = typeof given === 'function' || (typeof given === 'object' && given !== null);
  return isOwnModel ? (given as Acceleration) : parseExpressionText(given, flag);
}

export const SYNCHROTRON = {
  synchrotronModel: option.choice(
    'spectrum (default), longair, ginzburg-syrovatskii, hoeft-brueggen or hoeft-brueggen-conserving',
    MODEL_NAMES,
  ),
  mach: expression("The shock's Mach number: a constant, a column or an expression. Default: the snapshot's"),
  magneticField: checked(
    "A strength such as 5uG, or Bx,By,Bz; constants or expressions. Default: the snapshot's",
    parseMagneticField,
  ),
  obliquity: expression(
    "Between field and shock normal: 60deg, an expression or none. Default: the snapshot's, else none",
  ),
  fieldGeometry: option.choice('tangled (default) or ordered', ['tangled', 'ordered']),
  acceleration: {
    ...option.custom(
      'text',
      'kang07, kr13 (default), ryu19, cs14, p16, or an expression for the efficiency',
      parseAcceleration,
    ),
    choices: ['kang07', 'kr13', 'ryu19', 'cs14', 'p16'] satisfies AccelerationName[],
  },
  reacceleration: expression('The upstream ratio of cosmic-ray to thermal pressure. Default: 0'),
  electronRatio: option.number('The energy of electrons against that of protons. Default: 0.01', SHARE),
  electronEnergies: checked('LOW[,HIGH], as in 10MeV,5TeV. Default: from 1GeV up', parseEnergyRange),
  electronSpectrum: option.custom(
    'text',
    'The shape of N(E), in energy (GeV) and slope, as in "energy^-slope*exp(-energy/20)"',
    (given, flag) => (typeof given === 'function' ? (given as SpectrumShape) : parseExpressionText(given, flag)),
  ),
  electronEfficiency: option.number(
    "Hoeft–Brüggen: the electrons' share of the dissipated energy. Default: 0.05",
    SHARE,
  ),
  shockThickness: expression('Hoeft–Brüggen: that of the layer of shocked particles. Default: their support'),
} satisfies TableOf<RadioOptions>;
