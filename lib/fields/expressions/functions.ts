// The functions and named constants of expressions.
import { UsageError } from '../../core/errors.js';
import * as constants from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { customaryUnit } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import { aligned, describeUnit, toPower, traitsOfPair } from './arithmetic.js';
import type { Scope } from '../definition.js';
import type { Loop } from '../graph.js';
import * as loops from '../loops.js';
import { applied, hasDimension, inBaseUnits, measure, pureNumber, RADIAN, type Term } from '../term.js';
import { adiabaticIndex } from '../catalogue/thermal.js';

/** `written` is the text of the first operand, for a remedy. */
type Apply = (operands: readonly Term[], name: string, written: string) => Term;

interface Signature {
  readonly least: number;
  readonly most: number;
  readonly apply: Apply;
}

/** The term as plain numbers; a column of unknown dimension counts as stored. `shown` puts the remedy in its place. */
export function asPureNumber(term: Term, what: string, written: string, shown = (text: string) => text): Term {
  if (!term.unit || hasDimension(term, DIMENSIONS.none)) return inBaseUnits(term);
  const unit = term.unit.isPhysical ? customaryUnit(term.unit.dimension, parseUnit('mm')) : inBaseUnits(term).unit;
  const operand = /^[\w[\]]+$/.test(written) ? written : `(${written})`;
  const remedy = shown(`${operand} / (1 ${unit})`);
  throw new UsageError(`${what} must be a pure number, and this is ${describeUnit(term)}. Write ${remedy}.`);
}

function unary(apply: Apply): Signature {
  return { least: 1, most: 1, apply };
}

function ofPureNumber(loop: Loop, own: Partial<Term> = {}): Signature {
  return unary(([term], name, written) => {
    return applied(loop, [asPureNumber(term, `The argument of ${name}`, written, (text) => `${name}(${text})`)], own);
  });
}

function ofAngle(loop: Loop): Signature {
  return unary(([term], name, written) => {
    const isAngle = hasDimension(term, DIMENSIONS.angle);
    const radians = isAngle
      ? inBaseUnits(term)
      : asPureNumber(term, `Unless an angle, the argument of ${name}`, written);
    return applied(loop, [radians], { signed: true });
  });
}

function extreme(loop: Loop): Signature {
  const ofPair = (a: Term, b: Term): Term => {
    const pair = aligned(a, b, 'compare');
    return applied(loop, pair, traitsOfPair(...pair));
  };
  return { least: 2, most: Infinity, apply: (operands) => operands.reduce(ofPair) };
}

const ANGLE = { unit: RADIAN, signed: true };

export const FUNCTIONS: ReadonlyMap<string, Signature> = new Map(
  Object.entries<Signature>({
    sqrt: unary(([term]) => toPower(term, 1 / 2)),
    abs: unary(([term]) => applied(loops.absolute, [term], { ...traitsOfPair(term, term), signed: false })),
    log10: ofPureNumber(loops.decimalLog),
    ln: ofPureNumber(loops.naturalLog),
    exp: ofPureNumber(loops.exponential),
    min: extreme(loops.lesser),
    max: extreme(loops.greater),
    sin: ofAngle(loops.sine),
    cos: ofAngle(loops.cosine),
    tan: ofAngle(loops.tangent),
    tanh: ofPureNumber(loops.hyperbolicTangent, { signed: true }),
    asin: ofPureNumber(loops.arcSine, ANGLE),
    acos: ofPureNumber(loops.arcCosine, { unit: RADIAN }),
    atan: ofPureNumber(loops.arcTangent, ANGLE),
    atan2: { least: 2, most: 2, apply: ([y, x]) => applied(loops.arcTangent2, aligned(y, x, 'relate'), ANGLE) },
  }),
);

function physical(cgs: number, unit: string): () => Term {
  return () => measure(cgs, Unit.cgs(parseUnit(unit).dimension));
}

export const CONSTANTS: ReadonlyMap<string, (scope: Scope) => Term> = new Map(
  Object.entries({
    pi: () => pureNumber(Math.PI),
    gamma: adiabaticIndex,
    G: physical(constants.GRAVITATIONAL_CONSTANT, 'cm^3/g/s^2'),
    c: physical(constants.SPEED_OF_LIGHT, 'cm/s'),
    k_B: physical(constants.BOLTZMANN, 'erg/K'),
    m_p: physical(constants.PROTON_MASS, 'g'),
    m_e: physical(constants.ELECTRON_MASS, 'g'),
    Msun: physical(constants.SOLAR_MASS, 'g'),
  }),
);
