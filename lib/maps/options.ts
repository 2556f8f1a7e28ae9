// What a map can be asked for. Each option is the flag of the same name: `faceOn` is --face-on.
import type { KernelName } from '../../threads/kernels.js';
import { MODEL_OPTION_NAMES, type ModelOptions } from '../emission/models.js';
import type { List } from '../core/options/values.js';
import type { Measure } from '../units/parse.js';
import type { WorkOptions } from '../core/work.js';
import { OBSERVE_OPTIONS, type ObserveOptions } from './observe/options.js';

/** Which particles, and from where they are seen. A bare number is in the source's own units. */
export interface SceneOptions extends WorkOptions, ModelOptions {
  /** x, y, z; or "com", "shrink", "densest", "potential", "sink:1" or "id:N". Default: the middle of a periodic box, else the centre of mass. */
  center?: List<Measure>;
  /** The line of sight: one of `axis` (default z), `normal`, `euler`, `faceOn` and `edgeOn`. */
  axis?: 'x' | 'y' | 'z';
  /** Points at the observer. */
  normal?: List<number>;
  /** Turns the particles by Rx(a) Ry(b) Rz(c), in degrees, and looks along z. */
  euler?: List<number>;
  /** Along, or across, the angular momentum. */
  faceOn?: boolean;
  edgeOn?: boolean;
  /** The direction that points up in the picture. */
  up?: List<number>;
  /** The pole of spherical and cylindrical fields. */
  pole?: List<number>;
  /** Taken off every velocity: vx, vy, vz, or "com". Default: that of the sink at the centre, if there is one. */
  bulkVelocity?: List<Measure>;
  /** The mass that orbits are about. Default: that of the sinks at the centre. */
  centralMass?: Measure;
  /** Default: as the simulation is. */
  periodic?: boolean;
  kernel?: KernelName;
  /** How many neighbours an estimated support holds. */
  neighbours?: number;
  /** A condition, such as "temperature > 1e6 K and r < 500 kpc". */
  select?: string;
  hydrogenFraction?: number;
  mu?: number;
  adiabaticIndex?: number;
  /** The most particles read at a time. It does not change the result. */
  chunkSize?: number;
  /** Told of a result that is probably not what was wanted, such as an empty frame. Default: `process.emitWarning`. */
  onWarning?: (message: string) => void;
}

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

export const SCENE_OPTIONS = [
  ...(['center', 'axis', 'normal', 'euler', 'faceOn', 'edgeOn', 'up', 'pole', 'bulkVelocity', 'periodic'] as const),
  ...(['kernel', 'neighbours', 'select', 'hydrogenFraction', 'mu', 'adiabaticIndex', 'chunkSize'] as const),
  ...(['centralMass', 'threads', 'signal', 'onProgress'] as const),
  ...MODEL_OPTION_NAMES,
] satisfies (keyof SceneOptions)[];

export const MAP_OPTIONS = [
  ...SCENE_OPTIONS,
  ...(['quantity', 'weight', 'keepWeights', 'codeUnits', 'stokes', 'exact'] as const),
  ...OBSERVE_OPTIONS,
] satisfies (keyof MapOptions)[];

export const GRID_OPTIONS = [
  ...MAP_OPTIONS,
  ...(['width', 'depth', 'pixels', 'pixelSize', 'xlim', 'ylim', 'zlim', 'refine'] as const),
] satisfies (keyof GridOptions)[];
