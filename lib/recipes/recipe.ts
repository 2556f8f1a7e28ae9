import type { Options } from '../core/options/table.js';

/** A command with its inputs, outputs and flags, as plain data. */
export interface Recipe {
  /** Such as "map". */
  readonly command: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** By the flags' names in camel case. */
  readonly options: Options;
}
