// The options of abundances.
import * as option from '../../core/options/kinds.js';
import type { TableOf } from '../../core/options/table.js';
import { checked } from '../../units/option-kinds.js';
import { parseSolarScale, SCALE_NAMES } from './solar.js';

export interface ChemistryOptions {
  /** The solar scale: asplund09 (default), lodders09, grevesse93, anders89, gear, or mass fractions: "H=0.7,Fe=0.0013". */
  solar?: string;
  /** The least abundance of an element, in dex below the Sun's, which particles without it are given. Default: −4. */
  abundanceFloor?: number;
}

export const CHEMISTRY = {
  solar: {
    ...checked<string>(
      'asplund09 (default), lodders09, grevesse93, anders89, gear, or fractions: H=0.7,Fe=0.0013',
      parseSolarScale,
    ),
    choices: SCALE_NAMES,
  },
  abundanceFloor: option.number("The least abundance, in dex of the Sun's, which stands for none. Default: -4", {
    holds: (dex) => dex < 0 && dex >= -100,
    expected: 'in dex, from -100 to below 0, such as -5',
  }),
} satisfies TableOf<ChemistryOptions>;
