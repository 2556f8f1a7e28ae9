// Options that keep the user's own words, since what they stand for would not be valid input again.
import { UsageError } from '../core/errors.js';
import { custom } from '../core/options/kinds.js';
import type { Option } from '../core/options/table.js';

/** A value that `read` accepts, left as it was given. The code that needs its meaning calls `read` again. */
export function checked<Value>(describe: string, read: (given: Value, flag: string) => unknown): Option<Value> {
  return custom('text', describe, (given, flag) => {
    read(given as Value, flag);
    return given as Value;
  });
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
