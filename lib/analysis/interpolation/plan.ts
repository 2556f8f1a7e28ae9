// From the quantities that were asked for at points to the sums and means that give them.
import { ESTIMATORS, type Estimator } from '../../../threads/points/means.js';
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { UNKNOWN_UNIT, type Plane } from '../../maps/map.js';
import { shownLength } from '../../scene/measures.js';
import { planQuantitySums, type QuantityPlan, type DisplayUnit } from '../../maps/quantities.js';
import type { SceneBase } from '../../scene/scene.js';
import { bindQuantities } from '../../maps/vectors.js';
import { parseOptions, type Parsed, type TableOf } from '../../core/options/table.js';
import { SMOOTHINGS, type Smoothing } from '../../sph/cloud.js';
import { parseUnit } from '../../units/parse.js';
import { targetUnitFor } from '../../units/system.js';
import { refuseUnitWithCodeUnits } from '../checks.js';
import { CODE_UNITS } from '../options.js';

const DERIVATIVES = ['gradient', 'divergence', 'curl'] as const;
const MOST_QUANTITIES = 64;

export type Derivative = (typeof DERIVATIVES)[number];

/** One result. What it leaves out is as in the options. */
export interface PointQuantity {
  /** A field, a stored column, an expression, or a vector such as "velocity". */
  quantity: string;
  /** The gradient of a scalar, or the divergence or curl of a vector; "none" for the value. */
  derivative?: Derivative | 'none';
  /** "dispersion" gives the standard deviation about a mean, in place of the mean. Default: none. */
  statistic?: 'dispersion' | 'none';
  /** Of the result. */
  unit?: string;
}

/** What is wanted at each point. */
export interface PointOptions extends Omit<PointQuantity, 'quantity'> {
  /** One, or several that are made in one pass. Default: density. */
  quantity?: string | readonly (string | PointQuantity)[];
  /** The field that weights a mean, or "none" to sum. Default: mass for intensive fields, else none. */
  weight?: string;
  /** Whose support a particle's kernel has. Default: its own. */
  smoothing?: Smoothing;
  /** How derivatives come from differences. Default: linear. */
  estimator?: Estimator;
  /** Integrates along the line of sight through each point. */
  column?: boolean;
  /** Lifts each point along z by its own height, such as the column mean of `height`. */
  surface?: Plane;
  /** Leaves lengths and values as they are stored. */
  codeUnits?: boolean;
}

const POINT_QUANTITY = {
  quantity: option.text('A field, a stored column, an expression or a vector'),
  derivative: option.choice('The derivative to take', [...DERIVATIVES, 'none']),
  statistic: option.choice('The statistic to give in place of the mean', ['dispersion', 'none']),
  unit: option.text('The unit of the result'),
} satisfies TableOf<PointQuantity>;

/** A list stays a list, since it decides whether one result is returned or several. */
function parseQuantities(given: unknown, flag: string): string | (string | PointQuantity)[] {
  const { parse } = POINT_QUANTITY.quantity;
  if (!Array.isArray(given)) return parse(given, flag);
  if (given.length < 1 || given.length > MOST_QUANTITIES) {
    throw new UsageError(`One pass takes 1 to ${MOST_QUANTITIES} quantities; got ${given.length}.`);
  }
  return given.map((item) => {
    if (typeof item === 'string') return item;
    return { ...parseOptions(POINT_QUANTITY, item), quantity: parse(item.quantity, flag) };
  });
}

export const AT_POINTS = {
  ...POINT_QUANTITY,
  quantity: { ...option.custom('script', '', parseQuantities), default: 'density' },
  weight: option.text('The field that weights a mean, or none'),
  smoothing: { ...option.choice("Whose support a particle's kernel has", SMOOTHINGS), default: 'own' },
  estimator: { ...option.choice('How derivatives are estimated', ESTIMATORS), default: 'linear' },
  column: { ...option.toggle('Integrate along the line of sight'), default: false },
  surface: option.fromScript<Plane>(
    'an object with values and a unit',
    (given) => typeof given === 'object' && given !== null,
  ),
  codeUnits: { ...CODE_UNITS, default: false },
} satisfies TableOf<PointOptions>;

type ParsedAtPoints = Parsed<typeof AT_POINTS>;

export interface PlannedQuantity {
  readonly quantity: string;
  readonly derivative: Derivative | undefined;
  readonly dispersion: boolean;
  /** One for a scalar, three for a vector. Those with a weight are means. */
  readonly parts: readonly QuantityPlan[];
  /** Whether it is zero where there is no matter, rather than undefined. */
  readonly isDensity: boolean;
  readonly shown: DisplayUnit;
}

export function interpolationMethod(
  options: ParsedAtPoints,
): Pick<ParsedAtPoints, 'smoothing' | 'estimator' | 'column'> {
  const { smoothing, estimator, column, surface } = options;
  if (!column || !surface) return { smoothing, estimator, column };
  throw new UsageError('A column runs through every height, so it cannot follow a surface. Give only one of the two.');
}

function resultUnit({ source }: SceneBase, plain: DisplayUnit, ask: PointQuantity, codeUnits = false): DisplayUnit {
  const length = shownLength(source, codeUnits);
  const factor = ask.derivative ? plain.factor / length.perStored : plain.factor;
  refuseUnitWithCodeUnits(ask.unit, codeUnits);
  if (plain.unit === UNKNOWN_UNIT) {
    if (ask.unit === undefined) return plain;
    throw new UsageError(
      `The unit of "${ask.quantity}" is not known, so --unit cannot convert it. Leave the flag out.`,
    );
  }
  const { cosmology } = source.simulation;
  const unit = ask.derivative ? parseUnit(plain.unit).over(parseUnit(length.unit.toString())) : parseUnit(plain.unit);
  const target = ask.unit === undefined ? unit : targetUnitFor(unit, parseUnit(ask.unit), cosmology);
  return { unit: target.toString(), factor: factor * unit.to(target, cosmology) };
}

function checkShape({ quantity, derivative, statistic }: PointQuantity, parts: readonly QuantityPlan[]): void {
  const dispersion = statistic === 'dispersion';
  const isVector = parts.length > 1;
  if (derivative && dispersion)
    throw new UsageError(`Ask for the ${derivative} of "${quantity}" or its dispersion, not both.`);
  if (isVector && (derivative === 'gradient' || dispersion)) {
    throw new UsageError(`"${quantity}" is a vector. For a ${derivative ?? 'dispersion'}, name one component.`);
  }
  if (!isVector && derivative && derivative !== 'gradient') {
    throw new UsageError(`"${quantity}" is not a vector, so it has no ${derivative}. Give one such as velocity.`);
  }
  if (dispersion && !parts[0].weight) {
    throw new UsageError(
      `"${quantity}" is summed, so it has no dispersion. For the dispersion about its mean, give --weight mass.`,
    );
  }
}

function planQuantity(
  setting: SceneBase,
  ask: PointQuantity,
  { weight, column, codeUnits }: ParsedAtPoints,
): PlannedQuantity {
  const { dimensions } = setting.source.simulation;
  const spread = column ? 2 : dimensions;
  const options = { quantity: [ask.quantity], weight, codeUnits };
  const quantities = bindQuantities(setting, options, 3);
  const { kind, pathUnit } = quantities[0].field;
  // Differences between the particles' own densities are free of the noise of their places, which a sum's slope is not.
  const differenced = ask.derivative && kind === 'per-volume' && !pathUnit && spread === dimensions && !weight;
  const parts = planQuantitySums(setting, quantities, differenced ? { ...options, weight: 'mass' } : options, spread);
  checkShape(ask, parts);
  return {
    quantity: ask.quantity,
    derivative: ask.derivative as Derivative | undefined,
    dispersion: ask.statistic === 'dispersion',
    parts,
    isDensity: Boolean(differenced) || !parts[0].weight,
    shown: resultUnit(setting, parts[0].shown, ask, codeUnits),
  };
}

/** The components of vectors are along the setting's basis. */
export function planQuantities(setting: SceneBase, options: ParsedAtPoints): PlannedQuantity[] {
  const { quantity, derivative, statistic, unit } = options;
  return [quantity].flat().map((item) => {
    const ask = { derivative, statistic, unit, ...(typeof item === 'string' ? { quantity: item } : item) };
    return planQuantity(
      setting,
      { ...ask, derivative: ask.derivative === 'none' ? undefined : ask.derivative },
      options,
    );
  });
}
