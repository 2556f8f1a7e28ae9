// Results, as plain data. Writers and figures need nothing else. Units are texts that `parseUnit` reads.
import type { Provenance } from '../scene/provenance.js';

/** One axis of a grid. Pixel i covers min + i × step … min + (i + 1) × step, with step = (max − min) / pixels. */
export interface Axis {
  /** "x", "y" or "z" along an axis of the file; else "x_rot" and the like in a turning frame, or "u", "v" and "w", which count from the centre of the view. */
  readonly name: string;
  readonly pixels: number;
  readonly min: number;
  readonly max: number;
  readonly unit: string;
  /** Set on the third axis of a velocity cube, "v_los", which is positive when receding. */
  readonly spectral?: { readonly restFrequencyHz?: number };
}

/** Values of one unit, one for each pixel. */
export interface Plane {
  readonly values: Float64Array;
  /** '' for a pure number; "unknown" for a stored column whose dimension is not known. */
  readonly unit: string;
}

export const UNKNOWN_UNIT = 'unknown';

/** The `weight` of a map of the τ = 1 surface. It is no field. */
export const SURFACE_WEIGHT = 'exp(-tau) dtau';

export const MAP_STATISTICS = ['mean', 'dispersion', 'min', 'max'] as const;

/** What a pixel makes of the particles that reach it. */
export type MapStatistic = (typeof MAP_STATISTICS)[number];

interface MapBase extends Plane {
  /** The field or expression that was mapped, and then any statistic, as in "v_los:dispersion". */
  readonly quantity: string;
  /** Set where one was asked for. Such a map is NaN where no particle reaches. */
  readonly statistic?: MapStatistic;
  /** The field that weights a mean or a dispersion; undefined for an integral, a plain interpolant or an extreme. */
  readonly weight: string | undefined;
  /** The sum of the weights, where it was asked for. A mean is NaN where this is zero. */
  readonly weights?: Plane;
  /** Whether the quantity takes both signs by nature. */
  readonly signed: boolean;
  /** Set on each of the maps that together are the components of a vector, along the grid's axes. */
  readonly component?: { readonly of: string; readonly axis: 0 | 1 | 2 };
  readonly provenance: Provenance;
}

/** A projection, slice or cube. The first axis runs fastest, and row 0 is at the bottom, as in FITS. */
export interface GridMap extends MapBase {
  readonly kind: 'projection' | 'slice' | 'cube';
  /** Right, up and, for a cube, towards the observer or along the velocity. */
  readonly axes: readonly Axis[];
}

/** A HEALPix map of 12 × nside² pixels. */
export interface SkyMap extends MapBase {
  readonly kind: 'sky';
  readonly nside: number;
  readonly ordering: 'ring' | 'nested';
}

/** A map of either kind of grid; `kind` tells which. */
export type AnyMap = GridMap | SkyMap;
