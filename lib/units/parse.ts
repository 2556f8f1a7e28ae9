import { undefinedIfInvalid, UsageError } from '../core/errors.js';
import { didYouMean } from '../core/suggest.js';
import { DIMENSIONS, sameDimension } from './dimension.js';
import { RADIUS_NAME, radiusSymbol } from './halo-radii.js';
import { SYMBOLS } from './symbols.js';
import { Unit } from './unit.js';

const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/.source;
const SIGNED_NUMBER = new RegExp(`^\\s*([+-]?${NUMBER})(.*)$`, 's');
/** The rest of a mistyped number, as in "1.2.3" or "1 500"; a power of ten, as in "2 1e10 Msun", is not one. */
const SPLIT_NUMBER = /^(?!\s+(?:1[eE][+-]?\d|10(?:\^|\*\*)))\s*\.?\d/;
/** "R200c" is one of that radius. */
const LONE_RADIUS = new RegExp(`^\\s*([+-]?)(?=${RADIUS_NAME})`, 'u');
const LONGEST = 200;

/** A cursor over a unit's text. */
class UnitReader {
  private rest: string;

  constructor(private readonly text: string) {
    this.rest = text.replace(/[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+/g, (raised) => `^${raised.normalize('NFKC')}`).replace(/−/g, '-');
  }

  private take(pattern: string): RegExpExecArray | null {
    const found = new RegExp(`^(?:${pattern})`, 'u').exec(this.rest);
    if (found) this.rest = this.rest.slice(found[0].length);
    return found;
  }

  private fail(reason: string): never {
    throw new UsageError(`Cannot read the unit "${this.text}": ${reason}`);
  }

  whole(): Unit {
    const unit = this.product();
    if (this.rest.trim()) this.fail('a closing bracket has no opening bracket.');
    if (!(unit.multiplier > 0 && unit.multiplier < Infinity)) this.fail('its size must be above zero and finite.');
    return unit;
  }

  private product(): Unit {
    let unit = Unit.one;
    let divided = false;
    while (!/^\s*(\)|$)/.test(this.rest)) {
      if (this.take('\\s*/')) {
        [unit, divided] = [unit.over(this.factor()), true];
      } else if (!this.take('\\s*(?:[*·×]|\\.(?!\\d))') && divided) {
        this.fail('a product after "/" is ambiguous. Use brackets, or one "/" for each unit.');
      } else {
        unit = unit.times(this.factor());
      }
    }
    return unit;
  }

  private factor(): Unit {
    this.take('\\s*');
    const radius = this.take(`(${RADIUS_NAME})(?:\\[(${NUMBER}) kpc\\])?`);
    if (radius) {
      const symbol = radiusSymbol(radius[1], radius[2] === undefined ? undefined : Number(radius[2]));
      return Unit.of(symbol).pow(this.exponent('(?:\\^|\\*\\*)?'));
    }
    const name = this.take('[\\p{L}_☉⊕]+')?.[0];
    if (name === 'R' && /^\d/.test(this.rest)) this.fail("a halo's radius ends in c or m, as R200c and R200m do.");
    if (name) {
      const symbol = SYMBOLS.get(name) ?? this.fail(`"${name}" is not known.${didYouMean(name, SYMBOLS.keys())}`);
      return Unit.of(symbol).pow(this.exponent('(?:\\^|\\*\\*)?'));
    }
    const number = this.take(NUMBER)?.[0];
    if (number && SPLIT_NUMBER.test(this.rest)) this.fail('two numbers follow each other. Write them as one.');
    if (number) return Unit.one.times(Number(number) ** this.exponent('(?:\\^|\\*\\*)'));
    if (!this.take('\\(')) this.fail('expected a form such as "Msun/pc^2" or "g cm-2".');
    const inner = this.product();
    if (!this.take('\\s*\\)')) this.fail('a bracket is not closed.');
    return inner.pow(this.exponent('(?:\\^|\\*\\*)?'));
  }

  private exponent(sign: string): number {
    const number = '[+-]?\\d+(?:\\.\\d+)?';
    const found = this.take(`${sign}(?:(${number})|[({](${number})(?:/([1-9]\\d*))?[)}])`);
    return found ? Number(found[1] ?? found[2]) / Number(found[3] ?? 1) : 1;
  }
}

/** Planning one map reads the same few dozen units hundreds of times. */
const parsed = new Map<string, Unit>();
const MOST_REMEMBERED = 1000;

/** Reads "Msun/pc^2", "g cm-2", "1e10 Msun/h", "erg/(s cm^2)" and the like. '' is a pure number. */
export function parseUnit(text: string): Unit {
  if (text.length > LONGEST) throw new UsageError(`A unit has at most ${LONGEST} characters; got ${text.length}.`);
  const unit = parsed.get(text) ?? new UnitReader(text).whole();
  if (parsed.size < MOST_REMEMBERED) parsed.set(text, unit);
  return unit;
}

/** Undefined for "unknown" and any other text that is not a unit. */
export function knownUnit(text: string): Unit | undefined {
  return undefinedIfInvalid(() => parseUnit(text));
}

export function isLengthUnit(text: string): boolean {
  return sameDimension(knownUnit(text)?.dimension ?? {}, DIMENSIONS.length);
}

/** A number, bare or with a unit: 4, "4", "4Mpc", "150 au". */
export type Measure = number | string;

/** Splits a measure. `what` names it in an error, as in "--width". */
export function parseMeasure(measure: Measure, what: string): { value: number; unit: Unit | undefined } {
  const text =
    typeof measure === 'string' ? measure.replace(/−/g, '-').replace(LONE_RADIUS, (_, sign) => `${sign}1 `) : undefined;
  const found = text === undefined ? null : SIGNED_NUMBER.exec(text);
  const value = typeof measure === 'number' ? measure : Number(found?.[1]);
  if (!Number.isFinite(value) || SPLIT_NUMBER.test(found?.[2] ?? '')) {
    throw new UsageError(`${what} must be a finite number, bare or with a unit (4 or 4Mpc); got "${String(measure)}".`);
  }
  return { value, unit: found?.[2].trim() ? parseUnit(found[2].trim()) : undefined };
}

/** Ways to write that the power of a, or of h, is zero. They leave no trace in the parsed unit. */
export const STATES_NO_A = /\bp[kMG]pc\b|\ba(\^|\*\*)?0(?![.\d])/;
export const STATES_NO_H = /\bh(\^|\*\*)?0(?![.\d])/;
