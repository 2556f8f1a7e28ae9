// What a profile can be asked for. Each option is the flag of the same name.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import type { Parsed, TableOf, Option } from '../../core/options/table.js';
import type { SceneOptions } from '../../scene/options.js';
import type { List } from '../../core/options/values.js';
import { TYPE_NAMES } from '../../snapshots/format.js';
import type { Measure } from '../../units/parse.js';
import { BACKGROUND, type BackgroundOptions } from '../../units/background.js';
import { statisticList, STATISTICS } from '../../fields/statistic.js';
import { binCount, MEAN_WEIGHTS, POINT_SCENE, wordList } from '../options.js';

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

export const SHELLS = {
  radius: option.measures("[MIN,]MAX, in the file's units or as in 0,30kpc. Default: all particles", 1, 2),
  geometry: option.choice('shells (default), rings about --pole or the line of sight, or ellipsoids', [
    'shells',
    'rings',
    'ellipsoids',
  ]),
  depth: option.measure('Rings take the particles in a slab of this thickness'),
  axisRatios: option.numbers(
    "B/A,C/A of ellipsoids along the view's right, up and normal; B/A of rings. Default: measured",
    1,
    2,
    { holds: (ratio) => ratio >= 1e-6 && ratio <= 1e6, expected: 'from 1e-6 to 1e6' },
  ),
  radiusUnit: option.text(
    'The unit of the radii in the result. Default: that of --radius, else one that suits their size',
  ),
};

export const CHARACTERISTIC_RADII = {
  fraction: {
    ...option.numbers('Print the radii that enclose these fractions: 0.5 is the half-mass radius', 1, 100, {
      holds: (fraction) => fraction > 0 && fraction <= 1,
      expected: 'above 0 and at most 1, such as 0.5',
    }),
    joiner: ',',
  },
  fractionOf: option.text('The field of which they enclose a fraction, such as a luminosity. Default: mass'),
  overdensity: overdensityList('Print the radii and masses of these mean densities: 200c, 500c, 200m, vir, …'),
  gravity: {
    ...option.text(
      'The types whose mass gives overdensities and circular_velocity. Default: all, or for the latter any --type',
      TYPE_NAMES,
    ),
    joiner: ',',
  },
};

export const PROFILE_COLUMNS = {
  quantity: {
    ...option.texts(
      'Fields or expressions, with a statistic as in v_r:dispersion; enclosed_mass, surface_density or ' +
        'circular_velocity. Default: density',
    ),
    alias: 'q',
  },
  statistic: statisticList(
    'sum, density, cumulative, mean, dispersion, min, max, median, p16, … Default: depends on the quantity',
    STATISTICS,
  ),
  weight: option.text(
    'The field that weights means, dispersions and percentiles, or none. Default: mass',
    MEAN_WEIGHTS,
  ),
  errors: option.toggle('Add a column of errors to each sum, density, mean and dispersion'),
  unit: option.texts('The unit, such as Msun/pc^3; for several quantities, one each'),
};

/** These have no defaults of their own, since --edges rules out the other two. */
export const PROFILE_BINS = {
  bins: binCount('The number of bins. Default: 50'),
  spacing: option.choice('linear (default), log or equal-count', ['linear', 'log', 'equal-count']),
  edges: option.measures('R0,R1,…: the edges, in place of --radius, --bins and --spacing', 0, Infinity),
};

export const RADII = {
  ...POINT_SCENE,
  ...SHELLS,
  ...CHARACTERISTIC_RADII,
  ...BACKGROUND,
} satisfies TableOf<RadiiOptions>;

export const PROFILE = { ...RADII, ...PROFILE_COLUMNS, ...PROFILE_BINS } satisfies TableOf<ProfileOptions>;

export type ParsedRadii = Parsed<typeof RADII>;
export type ParsedProfile = Parsed<typeof PROFILE>;

export function overdensityList(describe: string): Option<string[]> {
  const words = wordList(describe, 16);
  const parse = (given: unknown, flag: string): string[] => {
    const names = words.parse(given, flag);
    const invalid = names.find((name) => name !== 'vir' && !(/^\d+(\.\d+)?[cm]$/.test(name) && parseFloat(name) > 0));
    if (invalid === undefined) return names;
    throw new UsageError(`${flag} takes 200c (of the critical density), 200m (of the mean) or vir; got "${invalid}".`);
  };
  return { ...words, parse };
}
