// Checks that several analyses share, and that no single row of a table can make.
import { UsageError } from '../core/errors.js';
import { inStoredUnits } from '../scene/measures.js';
import type { Source } from '../particles/source.js';
import type { Measure } from '../units/parse.js';

/** A length that must be above zero, in stored units. */
export function positiveLength(source: Source, length: Measure, flag: string): number {
  const [stored] = inStoredUnits(source, 'position', length, flag, 1);
  if (stored > 0) return stored;
  throw new UsageError(`${flag} must be above zero; got ${length}.`);
}

export function refuseUnitWithCodeUnits(
  unit: string | undefined,
  codeUnits: boolean | undefined,
  flag = '--unit',
): void {
  if (unit !== undefined && codeUnits) throw new UsageError(`${flag} and --code-units disagree. Give only one.`);
}
