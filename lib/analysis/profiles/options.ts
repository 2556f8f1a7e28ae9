// What a profile can be asked for. Each option is the flag of the same name.
import { SCENE_OPTIONS, type SceneOptions } from '../../scene/options.js';
import type { List } from '../../core/options/values.js';
import type { Measure } from '../../units/parse.js';
import { BACKGROUND_OPTIONS, type BackgroundOptions } from '../../units/background.js';

/** Where the particles are counted. A bare number is in the source's own units. */
export interface RadialOptions extends SceneOptions {
  /** Rings lie about `pole`, or else the line of sight. Default: shells, or ellipsoids if there are `axisRatios`. */
  geometry?: 'shells' | 'rings' | 'ellipsoids';
  /** b/a and c/a, with a, b and c along the view's right, up and normal. For rings: b/a. Default: measured. */
  axisRatios?: List<number>;
  /** Rings take the particles in a slab of this thickness. */
  depth?: Measure;
  /** The least and greatest radius, or only the greatest. Default: all particles, up to half of a periodic box. */
  radius?: List<Measure>;
  /** The unit of the radii in the result. Default: that of `radius`, else one that suits. */
  radiusUnit?: string;
  /** Leaves lengths and values as they are stored. */
  codeUnits?: boolean;
}

/** The options of `radii`. */
export interface RadiiOptions extends BackgroundOptions, RadialOptions {
  /** Finds the radii that hold these shares of what lies within the greatest `radius`: 0.5 is the half-mass radius. */
  fraction?: List<number>;
  /** The field of which they hold a share. Default: mass. */
  fractionOf?: string;
  /** Finds the radii of these mean densities: "200c", "500c", "200m", "vir" and the like. */
  overdensity?: List<string>;
  /**
   * The types whose mass gives overdensities and circular velocities: "all", or as in "dm,stars". Default: all for the
   * first, and the source for the second.
   */
  gravity?: string;
}

/** The options of `profile`. */
export interface ProfileOptions extends RadiiOptions {
  /**
   * Fields or expressions, each with a statistic if it is not to have the usual one, as in "v_r:dispersion"; or
   * enclosed_mass, surface_density and circular_velocity. Default: density.
   */
  quantity?: string | readonly string[];
  /** For the quantities that name none: sum, density, cumulative, mean, dispersion, median, or a percentile as in "p16". */
  statistic?: string | readonly string[];
  /** The field that weights means, dispersions and percentiles, or "none" for equal weights. Default: mass. */
  weight?: string;
  /** One for all quantities, or one each. */
  unit?: string | readonly string[];
  /** Default: 50. */
  bins?: number;
  /** Default: linear. */
  spacing?: 'linear' | 'log' | 'equal-count';
  /** In place of `radius`, `bins` and `spacing`. */
  edges?: List<Measure>;
  /** Adds the column NAME_error to each sum, density, mean and dispersion. */
  errors?: boolean;
}

export const RADII_OPTIONS = [
  ...SCENE_OPTIONS,
  ...(['geometry', 'axisRatios', 'depth', 'radius', 'radiusUnit', 'codeUnits'] as const),
  ...(['onWarning', 'fraction', 'fractionOf', 'overdensity', 'gravity', ...BACKGROUND_OPTIONS] as const),
] satisfies (keyof RadiiOptions)[];

export const PROFILE_OPTIONS = [
  ...RADII_OPTIONS,
  ...(['quantity', 'statistic', 'weight', 'unit', 'bins', 'spacing', 'edges', 'errors'] as const),
] satisfies (keyof ProfileOptions)[];
