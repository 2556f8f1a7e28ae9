// The options that an assumption or a model's record stands for, which --save-recipe writes among its defaults.
import type { Options } from './options/table.js';

export interface Implying {
  /**
   * @internal The options that would have given this record too. Stored formats hold these values only in words, so
   * the member is not enumerable: it is never written, and a record that is read from a file does not have it.
   */
  readonly impliedOptions?: Options;
}

/** Sets `impliedOptions`, and returns the record. */
export function implying<const Item extends object>(record: Item, options: Options): Item {
  return Object.defineProperty(record, 'impliedOptions', { value: options, configurable: true });
}

export function impliedBy(record: Implying | undefined): Options {
  return record?.impliedOptions ?? {};
}
