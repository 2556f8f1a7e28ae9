import * as option from '../../core/options/kinds.js';
import type { TableOf } from '../../core/options/table.js';
import type { CutOptions } from '../derived/cut.js';
import { CUT } from '../options.js';

/** These go with `stokes`. */
export interface StokesOptions extends CutOptions {
  /** Whether a projection follows Faraday rotation. Default: true. */
  faraday?: boolean;
  /** The most layers that the line of sight is cut into. Default: 16 to 64, by the largest rotation. */
  layers?: number;
}

const MOST_LAYERS = 4096;

export const POLARISATION = {
  faraday: option.toggle('Follow Faraday rotation along the line of sight, as a map does unless --no-faraday'),
  layers: option.whole(
    'The most layers in depth. Default: up to 128 for absorption, and 16 to 64 for Faraday rotation',
    1,
    MOST_LAYERS,
  ),
  ...CUT,
} satisfies TableOf<StokesOptions>;
