import { splitItems, type List } from '../core/options/values.js';
import { inStoredUnits, isAngle, unitOfColumn } from '../particles/measures.js';
import type { Source } from '../particles/source.js';
import { parseMeasure, type Measure } from '../units/parse.js';
import { shownUnit } from '../units/system.js';
import { Unit } from '../units/unit.js';

export { inStoredUnits, isAngle, unitOfColumn };

export function hasAngle(list: List<Measure> | undefined, flag: string): boolean {
  return (
    list !== undefined && splitItems(list, flag, 0, Infinity).some((item) => isAngle(parseMeasure(item, flag).unit))
  );
}

/** Whether limits are angles, or in a halo's radii. */
export function countsFromCenter(list: List<Measure> | undefined, flag: string): boolean {
  const items = list === undefined ? [] : splitItems(list, flag, 0, Infinity);
  return hasAngle(list, flag) || items.some((item) => parseMeasure(item, flag).unit?.haloRadius);
}

/** The unit in which results give lengths, and how many of it make a stored length. */
export function shownLength(source: Source, codeUnits = false): { unit: Unit; perStored: number } {
  const stored = unitOfColumn(source, 'position');
  if (codeUnits) return { unit: Unit.code(stored.dimension), perStored: 1 };
  const unit = shownUnit(stored, stored);
  return { unit, perStored: stored.to(unit) };
}

/** For messages. */
export function formatNumbers(values: number | readonly number[], digits = 4): string {
  const texts = [values].flat().map((value) => {
    const rounded = Number(value.toPrecision(digits));
    return Math.abs(rounded) >= 1e7 ? rounded.toExponential().replace('e+', 'e') : String(rounded);
  });
  return texts.join(',');
}
