// What a map can be asked for.
import type { List } from '../core/options/values.js';
import type { Measure } from '../units/parse.js';
import { OBSERVE_OPTIONS, type ObserveOptions } from './observe/options.js';
import { SCENE_OPTIONS, type SceneOptions } from '../scene/options.js';

export interface MapOptions extends SceneOptions, ObserveOptions {
  /** A field, a stored column or an expression; or several, made in one pass. Default: density. */
  quantity?: string | readonly string[];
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
}

export const MAP_OPTIONS = [
  ...SCENE_OPTIONS,
  ...(['quantity', 'weight', 'keepWeights', 'codeUnits', 'stokes', 'exact'] as const),
  ...OBSERVE_OPTIONS,
] satisfies (keyof MapOptions)[];

export const GRID_OPTIONS = [
  ...MAP_OPTIONS,
  ...(['width', 'depth', 'pixels', 'pixelSize', 'xlim', 'ylim', 'zlim', 'refine'] as const),
] satisfies (keyof GridOptions)[];
