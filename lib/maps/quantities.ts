// From the quantities that were asked for to the sums that a deposit must make.
import { UsageError } from '../core/errors.js';
import { bindField } from '../fields/bind.js';
import type { BoundField } from '../fields/field.js';
import { isExtreme } from '../fields/statistic.js';
import type { Source } from '../particles/source.js';
import { BOLTZMANN } from '../units/constants.js';
import { DIMENSIONS, sameDimension } from '../units/dimension.js';
import { parseUnit } from '../units/parse.js';
import { shownUnit, unitInSystem } from '../units/system.js';
import { Unit } from '../units/unit.js';
import { UNKNOWN_UNIT, type GridMap } from './map.js';
import { shownLength, unitOfColumn } from '../scene/measures.js';
import { needsObserving } from './observe/brightness.js';
import type { MapOptions } from './options.js';
import type { SceneBase } from '../scene/scene.js';

const MOST_QUANTITIES = 64;

/** A field to be mapped, and the vector of which it is a component, if any. */
export interface Quantity {
  readonly field: BoundField;
  readonly component?: GridMap['component'];
  readonly statistic?: GridMap['statistic'];
  /** Its place among the quantities that were asked for. */
  readonly asked: number;
}

/** How to show a product of fields: its unit's text, and the factor that takes the values there. */
export interface DisplayUnit {
  readonly unit: string;
  readonly factor: number;
}

/** One result: the sum of Π `amount` over the kernels, divided by that of Π `weight.amount` for a mean. See statistics/. */
export interface QuantityPlan extends Quantity {
  readonly amount: readonly BoundField[];
  readonly shown: DisplayUnit;
  readonly weight?: { readonly name: string; readonly amount: readonly BoundField[]; readonly shown: DisplayUnit };
}

export function quantityNames({ quantity = 'density' }: MapOptions): string[] {
  const names = [quantity].flat();
  if (names.length >= 1 && names.length <= MOST_QUANTITIES) return names;
  throw new UsageError(
    `A map takes 1 to ${MOST_QUANTITIES} quantities; got ${names.length}. For more, make several runs.`,
  );
}

/** What a particle holds of these is known without its density, which dark matter and stars do not store. */
const AMOUNT_OF = new Map(
  Object.entries({
    density: 'mass',
    convergence: 'einstein_area',
    optical_depth: 'absorbing_area',
    dust_continuum: 'dust_luminosity',
  }),
);

type Binder = (name: string) => BoundField;

/** The factors of what each particle holds of a field: an intensive or per-volume one counts with the particle's volume. */
export function amountFactors(field: BoundField, bind: Binder): BoundField[] {
  const amount = AMOUNT_OF.get(field.name.trim());
  if (amount) return [bind(amount)];
  return field.kind === 'per-particle' ? [field] : [field, bind('volume')];
}

/** What --weight means, in every command: the factors of each particle's weight in a mean. */
export function weightFactors(name: string, bind: Binder): BoundField[] {
  const field = bind(name);
  if (!field.signed) return amountFactors(field, bind);
  throw new UsageError(`--weight ${name} takes both signs, so a mean has no meaning. Try abs(${name}).`);
}

/** A kernel spreads an amount over a length to the power `spread`: 2 on a projection, 3 in a slice or cube. */
export function planQuantitySums(
  { source, context }: SceneBase,
  quantities: readonly Quantity[],
  options: MapOptions,
  spread: number,
): QuantityPlan[] {
  const bound = new Map<string, BoundField>();
  const named = (name: string): BoundField => {
    const field = bound.get(name) ?? bindField(source, name, context);
    bound.set(name, field);
    return field;
  };

  const names = quantityNames(options);
  const units = [options.unit ?? []].flat();
  if (units.length > 1 && units.length !== names.length) {
    throw new UsageError(
      `There are ${names.length} quantities and ${units.length} units. Give one --unit, or one each.`,
    );
  }
  if (units.length > 0 && options.codeUnits)
    throw new UsageError('--unit and --code-units cannot be combined. Give only one.');

  const isUnweighted = ({ field, statistic }: Quantity): boolean => Boolean(field.pathUnit) || isExtreme(statistic);
  if ((options.weight ?? 'none') !== 'none' && quantities.every(isUnweighted)) {
    const [{ field, statistic }] = quantities;
    const name = field.name.trim();
    if (statistic) throw new UsageError(`The ${statistic} of ${name} has no weights. Leave out --weight.`);
    throw new UsageError(
      `${name} is integrated, not averaged, so --weight does not apply. Leave it out, or for a mean ask for "1*${name}".`,
    );
  }

  return quantities.map((quantity): QuantityPlan => {
    const { field, asked, statistic } = quantity;
    const wanted = units[units.length > 1 ? asked : 0];
    const asItself = (): DisplayUnit => chooseDisplayUnit(source, [field], 0, options, wanted, field.preferredUnit);
    if (isExtreme(statistic)) return { ...quantity, amount: [field], shown: asItself() };
    const isMean = statistic !== undefined || field.kind === 'intensive';
    const weightName = field.pathUnit ? 'none' : (options.weight ?? (isMean ? 'mass' : 'none'));
    if (weightName === 'none') {
      const amount = amountFactors(field, named);
      // Per volume, a density or a plain interpolant has the field's own dimension.
      const own = spread === source.simulation.dimensions && field.kind !== 'per-particle';
      const { preferredUnit, pathUnit } = field;
      const isStarlight = field.kind === 'per-particle' && field.unit?.dimension.light;
      const starlight = isStarlight ? preferredUnit?.over(parseUnit('pc').pow(spread)) : undefined;
      const preferred = pathUnit ? preferredUnit?.times(pathUnit.pow(3 - spread)) : own ? preferredUnit : starlight;
      return { ...quantity, amount, shown: chooseDisplayUnit(source, amount, spread, options, wanted, preferred) };
    }
    const amount = weightFactors(weightName, named);
    const weight = { name: weightName, amount, shown: chooseDisplayUnit(source, amount, spread, options) };
    return { ...quantity, amount: [field, ...amount], shown: asItself(), weight };
  });
}

/** How to show the product of `fields` over a stored length to the power `spread`. */
export function chooseDisplayUnit(
  source: Source,
  fields: readonly BoundField[],
  spread: number,
  { codeUnits, radiation }: Pick<MapOptions, 'codeUnits' | 'radiation'>,
  wanted?: string,
  preferred?: Unit,
): DisplayUnit {
  const length = unitOfColumn(source, 'position');
  const stranger = fields.find(({ unit }) => !unit);
  if (stranger) {
    // An amount is spread over the area that the axes show, so that it still adds up to its stored total.
    const isAmount = fields.length === 1 && stranger.kind === 'per-particle';
    const factor = isAmount ? shownLength(source, codeUnits).perStored ** -spread : 1;
    if (wanted === undefined) return { unit: UNKNOWN_UNIT, factor };
    throw new UsageError(
      `The unit of "${stranger.name}" is not known, so --unit cannot convert it. Leave the flag out.`,
    );
  }
  const unit = fields.reduce((product, field) => product.times(field.unit ?? 1), length.pow(-spread));
  const target = wanted === undefined ? undefined : parseUnit(wanted);
  if (target && sameDimension(unit.dimension, DIMENSIONS.temperature)) {
    const asEnergy = Unit.cgs(DIMENSIONS.energy).times(BOLTZMANN * unit.inCgs());
    if (sameDimension(target.dimension, DIMENSIONS.energy))
      return { unit: target.keeping(unit).toString(), factor: asEnergy.to(target) };
  }
  // An observed unit is applied to the finished map.
  if (target && !needsObserving(unit, target, Boolean(radiation ?? fields[0].radiation))) {
    return { unit: target.keeping(unit).toString(), factor: unit.to(target, source.simulation.cosmology) };
  }
  if (!length.isPhysical || !unit.isPhysical) {
    return { unit: (codeUnits ? unit.without('a') : unit).toString(), factor: 1 };
  }
  if (codeUnits) {
    const inCode = ({ asStored, unit = Unit.one }: BoundField): number => {
      return asStored ? 1 : unit.to(unitInSystem(source.simulation.units, unit.dimension));
    };
    const factor = fields.reduce((product, field) => product * inCode(field), 1);
    return { unit: Unit.code(unit.dimension).toString(), factor };
  }
  const usual = preferred?.keeping(unit) ?? shownUnit(unit, length);
  return { unit: usual.toString(), factor: unit.to(usual) };
}

/** Whether `show` could give the unit that was wanted, but for a factor of h that is not known. */
export function isShownIn({ unit }: DisplayUnit, wanted: string | undefined): boolean {
  return wanted === undefined || String(parseUnit(unit).without('h')) === String(parseUnit(wanted).without('h'));
}

/** Each field that the quantity plans evaluate, once. */
export function usedFields(quantityPlans: readonly Pick<QuantityPlan, 'amount'>[]): BoundField[] {
  return [...new Set(quantityPlans.flatMap(({ amount }) => amount))];
}

/** The planes of sums that the quantity plans need: one each, and one for the weight that all means of a job share. */
export function planeCount(quantityPlans: readonly QuantityPlan[]): number {
  return quantityPlans.length + Number(quantityPlans.some(({ weight }) => weight));
}
