// Numbers with or without a unit, in the stored unit of a column.
import { blaming, UsageError } from '../core/errors.js';
import { splitItems, type List } from '../core/options/values.js';
import { DIMENSIONS, sameDimension } from '../units/dimension.js';
import { parseMeasure, type Measure } from '../units/parse.js';
import { Unit } from '../units/unit.js';
import { columnInfo } from './read.js';
import type { Source } from './source.js';

type Measured = Pick<Source, 'columns' | 'simulation' | 'origin'>;

/** The unit of a standard column, which always has one. */
export function unitOfColumn(source: Measured, name: string): Unit {
  return columnInfo(source, name).unit ?? Unit.one;
}

export function isAngle(unit: Unit | undefined): boolean {
  return sameDimension(unit?.dimension ?? {}, DIMENSIONS.angle);
}

/** A list of measures in the stored unit of a column. It may hold angles if `radian` gives the length that is one. */
export function inStoredUnits(
  source: Measured,
  column: string,
  list: List<Measure>,
  flag: string,
  least: number,
  most = least,
  radian?: () => Unit,
): number[] {
  const items = splitItems(list, flag, least, most);
  const measures = items.map((item) => parseMeasure(item, flag));
  if (measures.some(({ unit }) => unit) && measures.some(({ value, unit }) => !unit && value !== 0)) {
    throw new UsageError(
      `${flag} ${items.join(',')} mixes numbers with a unit and bare ones, which are in the file's own units. ` +
        'Give each its unit, or none.',
    );
  }
  const stored = unitOfColumn(source, column);
  return measures.map(({ value, unit: given }) => {
    const unit = radian && given && isAngle(given) ? radian().times(given.inCgs()) : given;
    return unit ? value * blaming(flag, () => unit.to(stored, source.simulation.cosmology)) : value;
  });
}
