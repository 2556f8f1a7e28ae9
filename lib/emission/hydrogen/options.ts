// The options of atomic and molecular hydrogen.
import * as option from '../../core/options/kinds.js';
import type { TableOf } from '../../core/options/table.js';

export interface HydrogenOptions {
  /** Where the neutral share of hydrogen comes from. Default: the snapshot if it stores one, and else "rahmati". */
  neutralFraction?: 'stored' | 'rahmati' | 'rahmati-a1';
  /** How much of the gas that forms stars is neutral. Default: "warm", unless the snapshot stores its species. */
  starFormingGas?: 'warm' | 'two-phase' | 'unchanged';
  /** How neutral hydrogen is split into HI and H₂. Default: as stored, and else "leroy". */
  molecules?: 'none' | 'blitz-rosolowsky' | 'leroy';
}

export const HYDROGEN = {
  neutralFraction: option.choice('stored (default, if there is one), or the fit: rahmati or rahmati-a1', [
    'stored',
    'rahmati',
    'rahmati-a1',
  ]),
  starFormingGas: option.choice("warm (10⁴ K; default, unless species are stored), two-phase (TNG's) or unchanged", [
    'warm',
    'two-phase',
    'unchanged',
  ]),
  molecules: option.choice('H₂ from the pressure: none, blitz-rosolowsky or leroy. Default: as stored, else leroy', [
    'none',
    'blitz-rosolowsky',
    'leroy',
  ]),
} satisfies TableOf<HydrogenOptions>;
