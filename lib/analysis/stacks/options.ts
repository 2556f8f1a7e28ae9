// What a stack of haloes, and a table of their totals, can be asked for.
import * as option from '../../core/options/kinds.js';
import { without, type TableOf } from '../../core/options/table.js';
import type { List } from '../../core/options/values.js';
import { HALO_CHOICE, type HaloChoice } from '../../halos/options.js';
import { SCENE, type SceneOptions } from '../../scene/options.js';
import type { Measure } from '../../units/parse.js';

export type StackStatistic = 'mean' | 'median';

/** The options of `stackMaps` and `stackProfiles`. */
export interface StackOptions {
  /** A mean comes with the standard deviation, and a median with the 16th and 84th percentiles. Default: mean. */
  stack?: StackStatistic;
  /**
   * The haloes' radius that lengths are divided by, such as "R500c", or "none" for proper lengths. Default: the radius
   * in which the size of the first map or profile was given, if any.
   */
  scaleBy?: string;
}

export const STACK = {
  stack: option.choice(
    'mean or median: one result for all haloes, with their scatter, in place of one each. Sizes such as 4R500c scale it',
    ['mean', 'median'],
  ),
};

export const STACK_OPTIONS = {
  ...STACK,
  scaleBy: option.text('The radius that lengths are divided by, such as R500c, or none'),
} satisfies TableOf<StackOptions>;

/** The options of `haloTotals`. */
export interface HaloTotalsOptions extends Omit<SceneOptions, 'center'>, HaloChoice {
  /** The outer radius; or the inner and the outer, as in "0.15 R500c, R500c". Default: R500c. */
  aperture?: List<Measure>;
  /** A cylinder lies along the line of sight. Default: sphere. */
  apertureShape?: 'sphere' | 'cylinder';
  /** The length of a cylinder. Default: all particles. */
  depth?: Measure;
}

export const APERTURE = {
  aperture: option.measures('[MIN,]MAX: the radii of the totals, as in 0.15R500c,R500c. Default: R500c', 1, 2),
  apertureShape: option.choice('sphere (default), or a cylinder along the line of sight, of length --depth', [
    'sphere',
    'cylinder',
  ]),
};

export const APERTURE_TOTALS = {
  ...SCENE,
  ...APERTURE,
  depth: option.measure('The length of a cylinder. Default: all particles'),
};

export const HALO_TOTALS = {
  ...without(APERTURE_TOTALS, 'center'),
  ...HALO_CHOICE,
} satisfies TableOf<HaloTotalsOptions>;
