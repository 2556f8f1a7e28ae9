// The units that catalogues use.
import type { StoredUnit } from '../../snapshots/format.js';
import { parseUnit } from '../../units/parse.js';
import { Unit } from '../../units/unit.js';
import type { HaloColumn } from '../format.js';

/** A unit such as "ckpc/h", with its powers of a and h set apart. */
export function storedUnit(text: string): StoredUnit {
  const unit = parseUnit(text);
  const { cgs, a, h } = unit.comovingParts();
  return { fixed: Unit.cgs(unit.dimension).times(cgs), a, h };
}

/** The first rule whose pattern fits a column's name gives its unit. */
export type UnitRules = readonly (readonly [name: RegExp, unit: StoredUnit | string])[];

export function columnBy(rules: UnitRules, name: string, components = 1): HaloColumn {
  const unit = rules.find(([pattern]) => pattern.test(name))?.[1];
  return { name, components, unit: typeof unit === 'string' ? storedUnit(unit) : unit };
}
