import * as option from './options/kinds.js';
import type { TableOf } from './options/table.js';

export interface WarningOptions {
  /** Told of a result that is probably not what was wanted, such as an empty frame. Default: `process.emitWarning`. */
  onWarning?: (message: string) => void;
}

export const WARNINGS = {
  onWarning: option.callback<(message: string) => void>(),
} satisfies TableOf<WarningOptions>;

export function warn({ onWarning }: WarningOptions, message: string): void {
  if (onWarning) onWarning(message);
  else process.emitWarning(message, 'SphmapWarning');
}

/** Returns a function that gives each different warning only once. */
export function warnOnceWith(options: WarningOptions): (message: string) => void {
  const given = new Set<string>();
  return (message) => {
    if (given.has(message)) return;
    given.add(message);
    warn(options, message);
  };
}
