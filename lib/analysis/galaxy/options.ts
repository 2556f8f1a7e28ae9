// The options of each measurement of a galaxy.
import * as option from '../../core/options/kinds.js';
import { without, type TableOf } from '../../core/options/table.js';
import type { List } from '../../core/options/values.js';
import { OBSERVER_ANGLES, SCENE, type SceneOptions } from '../../scene/options.js';
import { TYPE_NAMES } from '../../snapshots/format.js';
import { BACKGROUND, type BackgroundOptions } from '../../units/background.js';
import type { Measure } from '../../units/parse.js';
import { binCount, wordList } from '../options.js';
import { overdensityList } from '../profiles/options.js';
import type { Table } from '../table.js';

/** `center` is "shrink" by default, and `bulkVelocity` that of the inner part. */
export interface LocateOptions extends Omit<
  SceneOptions,
  'faceOn' | 'edgeOn' | 'pole' | 'centralMass' | 'corotate' | 'corotation' | 'inclination' | 'positionAngle'
> {
  /** Of the sphere that is measured. Default: five half-mass radii. */
  radius?: Measure;
  /** Whose angular momentum gives the axis: the stars' or the cold gas's. Default: the first of those that turns. */
  orientBy?: 'stars' | 'gas';
  /** Default: stars, and disk and bulge unless the run is cosmological. */
  starType?: List<string>;
  /** A condition. Default: "temperature < 3e4 K or star_formation_rate > 0". */
  coldGas?: string;
}

export const LOCATE = {
  ...without(SCENE, 'faceOn', 'edgeOn', 'pole', 'centralMass', 'corotate', 'corotation', ...OBSERVER_ANGLES),
  radius: option.measure(
    "The radius of the sphere to measure, in the file's units or as in 30kpc. Default: 5 half-mass radii",
  ),
  orientBy: option.choice('stars (default) or gas: whose inner angular momentum points at the observer', [
    'stars',
    'gas',
  ]),
  starType: {
    ...wordList('The types that are stars. Default: stars, and disk and bulge unless the run is cosmological', 100),
    choices: TYPE_NAMES,
  },
  coldGas: option.condition('The condition for cold gas. Default: "temperature < 3e4 K or star_formation_rate > 0"'),
} satisfies TableOf<LocateOptions>;

/** The bins of the radius. */
export interface ShellOptions {
  /** Default: 50. */
  bins?: number;
  /** Default: linear. Logarithmic bins begin at a hundredth of the radius. */
  spacing?: 'linear' | 'log';
}

export const SHELL_BINS = {
  bins: { ...binCount('The number of shells and rings'), default: 50 },
  spacing: { ...option.choice('linear, or log from a hundredth of the radius', ['linear', 'log']), default: 'linear' },
} satisfies TableOf<ShellOptions>;

/** Rings in a slab about the mid-plane. */
export interface SlabOptions extends ShellOptions {
  /** The thickness of the slab that rings take. Default: the galaxy's diameter. */
  depth?: Measure;
}

export const SLAB = {
  ...SHELL_BINS,
  depth: option.measure('The thickness of the slab that rings take. Default: twice the radius'),
} satisfies TableOf<SlabOptions>;

export interface RateOptions {
  /** The rate is the mass of the young stars over `youngAge`, or the gas's own. Default: stars, if they have ages. */
  sfrFrom?: 'stars' | 'gas';
  /** With its unit. Default: 100 Myr. */
  youngAge?: Measure;
}

export const RATE = {
  sfrFrom: option.choice('stars (default, if they have ages) or gas: what gives the present star-formation rate', [
    'stars',
    'gas',
  ]),
  youngAge: option.measure('Stars younger than this give that rate. Default: 100Myr'),
} satisfies TableOf<RateOptions>;

/** The options of `kennicuttSchmidt`. */
export interface KennicuttSchmidtOptions extends SlabOptions, RateOptions {}

export const KENNICUTT_SCHMIDT = { ...SLAB, ...RATE } satisfies TableOf<KennicuttSchmidtOptions>;

/** The options of `rings`. */
export interface RingsOptions extends KennicuttSchmidtOptions {
  /** A field or expression for the molecular share of the gas's mass. Default: `H2_fraction`. */
  molecularFraction?: string;
}

export const RINGS = {
  ...KENNICUTT_SCHMIDT,
  molecularFraction: option.text('The molecular fraction of the gas mass. Default: H2_fraction'),
} satisfies TableOf<RingsOptions>;

/** The bins of time. */
export interface HistoryOptions {
  /** Default: 50. */
  timeBins?: number;
  /** The first and last time, with units. Default: from the start of the run, or the big bang, to the snapshot. */
  timeRange?: List<Measure>;
}

export const HISTORY = {
  timeBins: { ...binCount('The number of time bins'), default: 50 },
  timeRange: option.measures('FIRST,LAST, as in 2Gyr,10Gyr. Default: from 0 to the snapshot', 2),
} satisfies TableOf<HistoryOptions>;

/** The abundance of a distribution, and its bins. */
export interface AbundanceOptions {
  /** Such as "[O/H]" or "metallicity_solar". Default: [Fe/H], else [Z/H]. */
  abundance?: string;
  /** MIN,MAX. Default: all stars above the floor. */
  abundanceRange?: List<number>;
  /** Default: as many as are 0.1 dex wide, or 50 for an abundance that is no logarithm. */
  abundanceBins?: number;
}

export const ABUNDANCE = {
  abundance: option.text(
    'The abundance of the distribution, such as [O/H] or metallicity_solar. Default: [Fe/H], else [Z/H]',
  ),
  abundanceRange: option.numbers('MIN,MAX. Default: all stars above the floor', 2),
  abundanceBins: binCount('The number of abundance bins. Default: bins of 0.1 dex'),
} satisfies TableOf<AbundanceOptions>;

/** The options of `metallicityDistribution`. */
export interface DistributionOptions extends AbundanceOptions {
  /** Adds the column `normalised_mean`: each bin's mean abundance over the upper end of the range. */
  normaliseAbundance?: boolean;
}

export const DISTRIBUTION = {
  ...ABUNDANCE,
  normaliseAbundance: option.toggle('Give the cumulative distribution against the abundance over the end of its range'),
} satisfies TableOf<DistributionOptions>;

export interface BandOptions {
  /** From blue to red. Default: B, V and I, or g, r and i, or else the table's first three. */
  bands?: List<string>;
}

export const BANDS = {
  bands: wordList('From blue to red. Default: B,V,I or g,r,i', 32),
} satisfies TableOf<BandOptions>;

/** The options of `light`. */
export interface LightOptions extends SlabOptions, BandOptions {}

export const LIGHT = { ...SLAB, ...BANDS } satisfies TableOf<LightOptions>;

/** The options of `evolution`. */
export interface EvolutionOptions extends HistoryOptions, AbundanceOptions, BandOptions {}

export const EVOLUTION = { ...HISTORY, ...ABUNDANCE, ...BANDS } satisfies TableOf<EvolutionOptions>;

/** The options of `summary`. */
export interface SummaryOptions extends RateOptions, BackgroundOptions {
  /** Such as "200c,500c". Default: 200c, where there is dark matter and a Hubble parameter. */
  overdensity?: string | readonly string[];
  /** Tables whose scalars are listed too, each by the prefix for its names: `{ ks: await kennicuttSchmidt(galaxy) }`. */
  include?: Readonly<Record<string, Table>>;
}

export const SUMMARY = {
  ...RATE,
  ...BACKGROUND,
  overdensity: overdensityList('The halo radii of the summary, as in 200c,500c. Default: 200c'),
  include: option.fromScript<Readonly<Record<string, Table>>>(
    'an object of tables',
    (given) => typeof given === 'object' && given !== null,
  ),
} satisfies TableOf<SummaryOptions>;
