// What every job on particles can be asked for. Each option is the flag of the same name: `faceOn` is --face-on.
import type { KernelName } from '../../threads/kernels.js';
import { MODEL_OPTION_NAMES, type ModelOptions } from '../emission/models.js';
import type { List } from '../core/options/values.js';
import type { Measure } from '../units/parse.js';
import type { WorkOptions } from '../core/work.js';
import type { WarningOptions } from '../core/warnings.js';

/** Which particles, and from where they are seen. A bare number is in the source's own units. */
export interface SceneOptions extends WorkOptions, WarningOptions, ModelOptions {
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
}

export const SCENE_OPTIONS = [
  ...(['center', 'axis', 'normal', 'euler', 'faceOn', 'edgeOn', 'up', 'pole', 'bulkVelocity', 'periodic'] as const),
  ...(['kernel', 'neighbours', 'select', 'hydrogenFraction', 'mu', 'adiabaticIndex', 'chunkSize'] as const),
  ...(['centralMass', 'threads', 'signal', 'onProgress'] as const),
  ...MODEL_OPTION_NAMES,
] satisfies (keyof SceneOptions)[];
