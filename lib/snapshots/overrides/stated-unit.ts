// A unit as the user states it in --length-unit, --mass-unit, --velocity-unit or --magnetic-unit.
import { UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import { describeDimension, DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseUnit, STATES_NO_A, STATES_NO_H, type Measure } from '../../units/parse.js';

/** A base unit as someone stated it. A power is undefined where it was not mentioned. */
export interface StatedUnit {
  readonly cgs: number;
  readonly a?: number;
  readonly h?: number;
  /** Undefined for a bare number, which means what it does in a parameter file. */
  readonly text?: string;
}

export const UNIT_OPTIONS = {
  lengthUnit: { example: 'kpc', dimension: DIMENSIONS.length },
  massUnit: { example: '1e10 Msun', dimension: DIMENSIONS.mass },
  velocityUnit: { example: 'km/s', dimension: DIMENSIONS.velocity },
  magneticUnit: { example: '1e4 G', dimension: DIMENSIONS.magneticField },
};

export type UnitOptionName = keyof typeof UNIT_OPTIONS;

export function parseStatedUnit(name: UnitOptionName, measure: Measure): StatedUnit {
  const { example, dimension } = UNIT_OPTIONS[name];
  const text = String(measure).trim();
  const refuse = (): never => {
    const wanted = `a unit of ${describeDimension(dimension)} such as "${example}", or its size in cgs`;
    throw new UsageError(`--${flagName(name)} must be ${wanted}; got "${text}".`);
  };
  if (typeof measure === 'number' || !Number.isNaN(Number(text))) {
    return Number(text) > 0 && Number(text) < Infinity ? { cgs: Number(text) } : refuse();
  }
  const unit = parseUnit(text);
  if (!unit.isPhysical || !sameDimension(unit.dimension, dimension)) refuse();
  const { cgs, a, h } = unit.comovingParts();
  return {
    cgs,
    a: a || (STATES_NO_A.test(text) ? 0 : undefined),
    h: h || (STATES_NO_H.test(text) ? 0 : undefined),
    text,
  };
}
