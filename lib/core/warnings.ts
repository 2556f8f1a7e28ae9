import { withOptionNames } from './errors.js';
import * as option from './options/kinds.js';
import type { TableOf } from './options/table.js';

export interface WarningOptions {
  /** Told of a result that is probably not what was wanted, such as an empty frame. Default: `process.emitWarning`. */
  onWarning?: (message: string) => void;
}

export const WARNINGS = { onWarning: option.callback<(message: string) => void>() } satisfies TableOf<WarningOptions>;

export interface Warning {
  /** Written with flags, as an error's is. */
  readonly message: string;
  /** For the warnings that a larger job may have to drop. */
  readonly code?: 'unused-flag' | 'no-figure' | 'center-outside' | 'no-particles';
  /** The flag that has no effect, with its dashes. */
  readonly flag?: string;
}

type OnWarning = ((message: string) => void) & { readonly handle?: (warning: Warning) => void };

/** A script is told the names of options. A function from `handleWarnings` gets the warning as it is. */
export function warn({ onWarning }: { onWarning?: OnWarning }, given: string | Warning): void {
  const warning = typeof given === 'string' ? { message: given } : given;
  if (onWarning?.handle) onWarning.handle(warning);
  else if (onWarning) onWarning(withOptionNames(warning.message));
  else process.emitWarning(withOptionNames(warning.message), 'SphmapWarning');
}

/** An `onWarning` for sphmap's own use, which stores warnings or passes them on. */
export function handleWarnings(handle: (warning: Warning) => void): (message: string) => void {
  return Object.assign((message: string) => handle({ message }), { handle });
}

/** An `onWarning` that passes each different warning on once, unless `isDropped`. */
export function filterWarnings(options: WarningOptions, isDropped?: (warning: Warning) => boolean): OnWarning {
  const given = new Set<string>();
  return handleWarnings((warning) => {
    if (given.has(warning.message) || isDropped?.(warning)) return;
    given.add(warning.message);
    warn(options, warning);
  });
}

export function unusedFlag(flag: string, reason = "none of this job's fields uses it"): Warning {
  return { code: 'unused-flag', flag, message: `${flag} has no effect: ${reason}.` };
}
