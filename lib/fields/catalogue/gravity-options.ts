// The options of the potential that sphmap computes.
import { UsageError } from '../../core/errors.js';
import type { TableOf } from '../../core/options/table.js';
import { checked } from '../../units/option-kinds.js';
import { parseMeasure, type Measure } from '../../units/parse.js';

export interface GravityOptions {
  /** The Plummer softening of a computed potential, or "auto". Giving it also sets a stored potential aside. */
  softening?: Measure;
}

function checkSoftening(given: Measure, flag: string): void {
  if (given === 'auto' || parseMeasure(given, flag).value >= 0) return;
  throw new UsageError(`${flag} takes a length from 0 on, or auto; got ${given}.`);
}

export const GRAVITY = {
  softening: {
    ...checked<Measure>(
      'A Plummer length, or auto: compute the potential with it, even where one is stored',
      checkSoftening,
    ),
    choices: ['auto'],
  },
} satisfies TableOf<GravityOptions>;
