// The releases of sphmap, as far as `run`, `verify` and `merge` must know them.
import type { Options } from '../../core/options/table.js';
import type { Correction } from './correction.js';
import { CORRECTIONS_OF_0_2_0 } from './corrections.js';

/** What a release's manual promised for its maps. All are shares, not percentages. */
export interface Accuracy {
  /** Of the total of a map. It also bounds each value of a table, disc or mesh, which is such a total or rests on them. */
  readonly total: number;
  /** Of the peak of a lone particle, with the worst kernel; on the sky, its L1 error. */
  readonly lone: Readonly<Record<'projection' | 'slice' | 'cube' | 'sky', number>>;
  readonly loneWithExact: Readonly<Record<'projection' | 'slice' | 'cube' | 'sky', number>>;
  /** Of a mean against --exact: the L1 difference, and the pixels that are off by `outlierFactor` or more. */
  readonly meanL1: number;
  readonly meanOutliers: number;
  readonly outlierFactor: number;
}

export interface Release {
  readonly version: string;
  /** Needed once there is a later release. */
  readonly accuracy?: Accuracy;
  /** Its defaults that later releases changed. One is left out where the option `unless` is on. */
  readonly defaults: readonly { readonly option: string; readonly value: unknown; readonly unless?: string }[];
  /** The same for its figures. These change no number, so they hold even where its maps were wrong. */
  readonly figureDefaults?: Options;
  /** What it corrected in all releases before it. */
  readonly corrections: readonly Correction[];
}

/** The oldest comes first. */
export const RELEASES: readonly Release[] = [
  {
    version: '0.1.0',
    accuracy: {
      total: 1e-6,
      lone: { projection: 0.021, slice: 0.03, cube: 0.03, sky: 0.003 },
      loneWithExact: { projection: 0.002, slice: 0.002, cube: 0.002, sky: 0.0005 },
      meanL1: 0.007,
      meanOutliers: 0.003,
      outlierFactor: 1.5,
    },
    defaults: [{ option: 'refine', value: false, unless: 'exact' }],
    figureDefaults: { figureStyle: '0.1.0' },
    corrections: [],
  },
  { version: '0.2.0', defaults: [], corrections: CORRECTIONS_OF_0_2_0 },
];
