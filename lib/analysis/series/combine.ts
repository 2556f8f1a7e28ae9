// From the values of each type to one for all types together.
import { isExtreme, percentOf, type Statistic } from '../../fields/statistic.js';
import { magnitudeOf } from '../../units/magnitudes.js';
import { parseUnit } from '../../units/parse.js';
import type { PlannedColumn } from '../binning/planned-column.js';
import { Moments, type Kept } from '../binning/tallies.js';
import { percentiles } from '../statistics/percentiles.js';

export interface Cell {
  readonly value: number;
  readonly unit: string;
  readonly description?: string;
  /** Without particles it has no value, where a sum has 0. */
  readonly emptyIsNaN?: boolean;
  /** The types that went into a total, and those that could not, each with the reason. */
  readonly of?: readonly string[];
  readonly without?: ReadonlyMap<string, string>;
}

/** One type's part in a total. */
export interface Part extends Cell {
  readonly type: string;
  readonly planned: PlannedColumn;
  /** What a weight of 1 is in cgs, since types may store a weight in different units. */
  readonly weightSize: number;
}

/** What takes a part's values to `unit`. */
function factorTo(unit: string, part: Part): number {
  return part.unit === unit ? 1 : parseUnit(part.unit).to(parseUnit(unit));
}

function jointMoment(parts: readonly Part[], unit: string, statistic: Statistic): number {
  const types = parts.flatMap((part) => {
    const { tally, shown } = part.planned;
    if (!(tally instanceof Moments && tally.weights()[0] > 0)) return [];
    const [mean, dispersion] = [tally.means(), tally.dispersions()].map(
      ([x]) => x * shown.factor * factorTo(unit, part),
    );
    return { mean, dispersion, weight: tally.weights()[0] * part.weightSize };
  });
  const meanOf = (value: (type: (typeof types)[number]) => number): number =>
    types.reduce((sum, type) => sum + type.weight * value(type), 0) /
    types.reduce((sum, { weight }) => sum + weight, 0);
  const mean = meanOf((type) => type.mean);
  return statistic === 'mean' ? mean : Math.sqrt(meanOf((type) => type.dispersion ** 2 + (type.mean - mean) ** 2));
}

function jointPercentile(parts: readonly Part[], unit: string, percent: number): number {
  const lists = parts.map(({ planned }) => (planned.tally as Kept).contents(1));
  const count = lists.reduce((sum, [own]) => sum + own.length, 0);
  const values = new Float64Array(count);
  const weights = new Float64Array(count);
  let at = 0;
  for (const [i, [own, ownWeights]] of lists.entries()) {
    const factor = parts[i].planned.shown.factor * factorTo(unit, parts[i]);
    values.set(
      own.map((value) => value * factor),
      at,
    );
    weights.set(
      ownWeights.map((weight) => weight * parts[i].weightSize),
      at,
    );
    at += own.length;
  }
  return percentiles(values, [percent], weights)[0];
}

/** The statistic of all types together. */
export function combineTypes(parts: readonly Part[], share = 1): Cell {
  const [{ unit, description, planned }] = parts;
  const { statistic } = planned;
  if (unit === 'mag' && statistic === 'sum') {
    // Light adds up, and magnitudes do not. A type without light is NaN.
    const light = parts.reduce((sum, { value }) => sum + (10 ** (-0.4 * value) || 0), 0);
    return { value: light > 0 ? magnitudeOf(light) : NaN, unit, description, emptyIsNaN: true };
  }
  const values = parts.map((part) => part.value * factorTo(unit, part));
  if (statistic === 'sum') {
    const value = share * values.reduce((sum, each) => sum + each, 0);
    return { value, unit, description: share === 1 ? description : `${description}, times ${share}` };
  }
  const found = values.filter(Number.isFinite);
  let value = found[0] ?? NaN;
  if (planned.tally instanceof Moments) value = jointMoment(parts, unit, statistic);
  else if (found.length > 1)
    value = isExtreme(statistic) ? Math[statistic](...found) : jointPercentile(parts, unit, percentOf(statistic));
  return { value, unit, description, emptyIsNaN: true };
}
