// Further kinds of option, for units, expressions and the calls that only scripts make.
import { isRecord } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import { custom, fromScript } from '../core/options/kinds.js';
import type { Option, OptionTable } from '../core/options/table.js';
import { DIMENSIONS, sameDimension } from './dimension.js';
import { parseMeasure, parseUnit, type Measure } from './parse.js';

/** A value that `read` accepts, left as it was given. The code that needs its meaning calls `read` again. */
export function checked<Value>(describe: string, read: (given: Value, flag: string) => unknown): Option<Value> {
  return custom('text', describe, (given, flag) => {
    read(given as Value, flag);
    return given as Value;
  });
}

/** A bare number is in degrees. */
export function parseDegrees(measure: Measure, flag: string): number {
  const { value, unit } = parseMeasure(measure, flag);
  if (unit && !sameDimension(unit.dimension, DIMENSIONS.angle)) {
    throw new UsageError(`${flag} needs an angle, such as 30deg; got "${measure}".`);
  }
  return unit ? value * unit.to(parseUnit('deg')) : value;
}

/** An angle, which parses to its degrees. */
export function degrees(describe: string): Option<number> {
  return custom('text', describe, (given, flag) => parseDegrees(given as Measure, flag));
}

export function parseExpressionText(given: unknown, flag: string): string {
  if (Number.isFinite(given) || (typeof given === 'string' && given.trim())) return String(given).trim();
  throw new UsageError(`${flag} takes a constant or an expression; got "${String(given)}".`);
}

/** A constant or an expression, as text. It is compiled when a field needs it. */
export function expression(describe: string): Option<string> {
  return custom('text', describe, parseExpressionText);
}

/** A file that the job reads. Unlike `option.path`, it refuses a path that no file can have. */
export function inputFile(describe: string): Option<string> {
  return custom('path', describe, (given, flag) => {
    if (typeof given === 'string' && given !== '' && !given.includes('\0')) return given;
    throw new UsageError(`${flag} takes the path of a file; got ${JSON.stringify(given)}.`);
  });
}

/** For a call that has no flags: errors name the option itself, and a number may not be given as text. */
export function scriptOnly<Table extends OptionTable>(table: Table): Table {
  const rows = Object.entries(table).map(([name, row]) => {
    const parse = (given: unknown): unknown => {
      if (row.form !== 'number' || typeof given !== 'string') return row.parse(given, name);
      throw new UsageError(`${name} must be a number; got the text "${given}".`);
    };
    return [name, { ...row, parse }];
  });
  return Object.fromEntries(rows) as Table;
}

/** An object whose members are all of one type. */
export function byName<Value>(
  type: 'string' | 'boolean' | 'number',
  example: string,
): Option<Readonly<Record<string, Value>>> {
  return fromScript(`an object such as ${example}`, (given) => {
    return isRecord(given) && Object.values(given).every((value) => value === undefined || typeof value === type);
  });
}

/** A number, or an array of any kind. Its values are checked where their count is known. */
export function numberOrArray<Value extends number | ArrayLike<number>>(): Option<Value> {
  return fromScript('a number or an array', (given) => {
    return typeof given === 'number' || (typeof given === 'object' && given !== null && 'length' in given);
  });
}

export const DIMENSION_COUNT = fromScript<2 | 3>('2 or 3', (given) => given === 2 || given === 3);

/** Any value. The code that uses it checks it, because the check needs more than the value. */
export function checkedLater<Value>(): Option<Value> {
  return fromScript('', () => true);
}
