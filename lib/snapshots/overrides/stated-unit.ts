// A unit as the user states it in --length-unit, --mass-unit, --velocity-unit or --magnetic-unit.
import { UsageError } from '../../core/errors.js';
import { flagName } from '../../core/options/table.js';
import { describeDimension, DIMENSIONS, sameDimension, tidyExponent } from '../../units/dimension.js';
import { parseUnit, type Measure } from '../../units/parse.js';

/** A base unit as someone stated it. A power is undefined where the statement is silent on it. */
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

/** Ways to say that a power is zero, which leave no trace in the parsed unit. */
const NO_A = /\bp[kMG]pc\b|\ba(\^|\*\*)?0(?![.\d])/;
const NO_H = /\bh(\^|\*\*)?0(?![.\d])/;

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
  const size = (scaleFactor: number, hubble: number): number => unit.inCgs({ scaleFactor, hubble });
  const cgs = size(1, 1);
  const a = size(2, 1);
  const h = size(1, 2);
  const power = (doubled: number, zero: RegExp): number | undefined =>
    tidyExponent(Math.log2(doubled / cgs)) || (zero.test(text) ? 0 : undefined);
  return { cgs, a: power(a, NO_A), h: power(h, NO_H), text };
}
