import * as option from '../../core/options/kinds.js';
import type { TableOf } from '../../core/options/table.js';

export interface LensingOptions {
  /** Of the light that is lensed. The lens itself is at `redshift`. */
  sourceRedshift?: number;
}

export const LENSING = {
  sourceRedshift: option.number(
    'Of the light that is lensed. The particles are the lens, at --redshift',
    option.ABOVE_ZERO,
  ),
} satisfies TableOf<LensingOptions>;
