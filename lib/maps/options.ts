// What a map can be asked for.
import * as option from '../core/options/kinds.js';
import type { TableOf } from '../core/options/table.js';
import type { List } from '../core/options/values.js';
import { statisticList } from '../fields/statistic.js';
import type { Measure } from '../units/parse.js';
import type { CutOptions } from './derived/cut.js';
import { MAP_STATISTICS, type MapStatistic } from './map.js';
import { OBSERVE, type ObserveOptions } from './observe/options.js';
import { SCENE, SELECT, type SceneOptions } from '../scene/options.js';

export interface MapOptions extends SceneOptions, ObserveOptions {
  /** A field, a stored column or an expression; or several, made in one pass. Default: density. */
  quantity?: string | readonly string[];
  /** In place of the integral or the usual mean; several give a map each. A quantity may have its own: "v_los:dispersion". */
  statistic?: MapStatistic | readonly MapStatistic[];
  /** The field that weights a mean, or "none" to integrate. Default: mass for intensive fields, else none. */
  weight?: string;
  /** Keeps the sum of the weights in the result. */
  keepWeights?: boolean;
  /** Leaves lengths and values as they are stored. */
  codeUnits?: boolean;
  /** Gives I, Q, U and the polarised intensity, angle and fraction, from the fields NAME, NAME_q and NAME_u. */
  stokes?: boolean;
  /** Integrates each pixel, at a cost that grows with the particles' footprints. */
  exact?: boolean;
}

/** The options of `project`, `slice` and `cube`. */
export interface GridOptions extends MapOptions {
  /** Width, height and depth; those left out follow from the pixels. Default: a frame that holds the particles. */
  width?: List<Measure>;
  /** A projection takes the particles whose centres lie within this slab. */
  depth?: Measure;
  /** Along each axis; counts that are left out keep pixels square. Default: 1024, or 256 for a cube. */
  pixels?: List<number>;
  /** A pixel's side, in place of `width` or `pixels`. */
  pixelSize?: Measure;
  /** Integrates, as `exact` does, the particles whose rims decide a pixel. Default: true. */
  refine?: boolean;
  /** The frame's edges along the map's own axes, in place of `width`. */
  xlim?: List<Measure>;
  ylim?: List<Measure>;
  zlim?: List<Measure>;
  /** For a projection in perspective: from the centre, in whose plane the frame's width holds. */
  cameraDistance?: Measure;
}

/** The observer stands at `center`. The view's normal is the north pole, and longitude 0 lies to its right. */
export interface SkyOptions extends MapOptions {
  /** A power of two from 1 to 8192; the map has 12 × nside² pixels. Default: 256. */
  nside?: number;
  /** The least and greatest distance along the rays, or the greatest alone. Default: all distances. */
  radius?: List<Measure>;
  /** Default: ring. */
  ordering?: 'ring' | 'nested';
  /** Gives the amount in each pixel, such as its mass, in place of the column. */
  perPixel?: boolean;
}

export const MOST_PIXELS_PER_AXIS = 2 ** 16;

const LARGEST_NSIDE = 8192;

export const QUANTITY = {
  quantity: {
    ...option.texts('A field, a stored column or an expression; several share one pass. Default: density'),
    alias: 'q',
  },
  statistic: statisticList(
    'mean, dispersion, min or max of the particles that reach a pixel; or for one quantity, as in -q v_los:dispersion',
    MAP_STATISTICS,
  ),
  weight: option.text(
    'mass, volume, emission, spectroscopic, band or any field, for a mean; none integrates. Default: by the quantity',
    ['mass', 'volume', 'emission', 'spectroscopic', 'band', 'none'],
  ),
  unit: OBSERVE.unit,
  codeUnits: option.toggle('Leave lengths and values as they are stored'),
  keepWeights: option.toggle('Write the sum of the weights too'),
  ...SELECT,
};

export const MAP = {
  ...SCENE,
  ...OBSERVE,
  ...QUANTITY,
  // One name gives one map, and a list gives a list, so the two are kept apart.
  quantity: {
    ...QUANTITY.quantity,
    parse: (given: unknown, flag: string) => (typeof given === 'string' ? given : QUANTITY.quantity.parse(given, flag)),
  },
  stokes: option.toggle('Write I, Q, U and the polarised intensity, angle and fraction of -q synchrotron'),
  exact: option.toggle('Integrate each pixel; slower for large particles'),
} satisfies TableOf<MapOptions>;

export const FRAME = {
  width: option.measures(
    "W[,H[,D]], bare in the file's units or as in 4Mpc, 4cMpc/h, 10arcmin. Default: all particles",
    1,
    3,
  ),
  depth: option.measure('Only the particles whose centres lie in a slab of this thickness'),
  pixels: option.numbers('N[,M[,K]]. Default: 1024, or 256 for a cube', 1, 3, {
    ...option.wholeRange(1, MOST_PIXELS_PER_AXIS),
    hint: 'Map a larger field in tiles.',
  }),
  pixelSize: option.measure("A pixel's side, in place of --width or --pixels"),
  xlim: option.measures('MIN,MAX: the left and right edge, in place of --width', 2),
  ylim: option.measures('MIN,MAX: the lower and upper edge', 2),
  zlim: option.measures('MIN,MAX: the edges along the line of sight', 2),
  refine: option.toggle('Integrate the particles whose rims decide a pixel (default), or with --no-refine do not'),
};

export const PERSPECTIVE = {
  cameraDistance: option.measure('Perspective: a camera so far from the centre, in whose plane --width then holds'),
};

export const GRID = { ...MAP, ...FRAME, ...PERSPECTIVE } satisfies TableOf<GridOptions>;

export const HEALPIX = {
  nside: {
    ...option.number(`A power of two from 1 to ${LARGEST_NSIDE}; the map has 12 × Nside² pixels`, {
      holds: (nside) => nside >= 1 && nside <= LARGEST_NSIDE && nside === 2 ** Math.round(Math.log2(nside)),
      expected: `a power of two from 1 to ${LARGEST_NSIDE}, such as 256`,
    }),
    default: 256,
  },
  radius: option.measures('MIN,MAX or MAX: the distances from the observer, as in 10kpc,2Mpc. Default: all', 1, 2),
  ordering: {
    ...option.choice('The order of the pixels: ring or nested', ['ring', 'nested']),
    default: 'ring' as const,
  },
  perPixel: option.toggle('The amount in each pixel, such as its mass, in place of the column'),
};

export const SKY = { ...MAP, ...HEALPIX } satisfies TableOf<SkyOptions>;

export const CUT = {
  intensityCut: option.measure('No angle or fraction where I is at or below this value, or percentage of its peak'),
} satisfies TableOf<CutOptions>;
