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
