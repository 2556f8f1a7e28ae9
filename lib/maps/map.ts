// Results, as plain data. Writers and figures need nothing else. Units are texts that `parseUnit` reads.
import type { KernelName } from '../../threads/kernels.js';
import type { Radiation } from '../fields/field.js';
import type { Vector } from '../geometry/vector.js';
import type { Assumption, CosmologyParameters, Origin } from '../particles/source.js';
import type { Making } from '../scene/recipe-record.js';
import type { Observation } from './observe/record.js';
import type { PartRecord } from './parts/part.js';

/** One axis of a grid. Pixel i covers min + i × step … min + (i + 1) × step, with step = (max − min) / pixels. */
export interface Axis {
  /** "x", "y" or "z" along an axis of the file; else "u", "v" and "w", which count from the centre of the view. */
  readonly name: string;
  readonly pixels: number;
  readonly min: number;
  readonly max: number;
  readonly unit: string;
  /** Set on the third axis of a velocity cube, "v_los", which is positive when receding. */
  readonly spectral?: { readonly restFrequencyHz?: number };
}

/** Where the observer stands. Lengths are in `unit`; directions are unit vectors in the file's axes. */
export interface ViewRecord {
  readonly center: Vector;
  readonly right: Vector;
  readonly up: Vector;
  /** Points at the observer. For a sky map: the north pole, with longitude 0 along `right`. */
  readonly normal: Vector;
  /** The thickness of a projection's slab, if it has one. */
  readonly depth?: number;
  /** Where far particles made the frame much wider than the bulk: the side that holds nine tenths of the mass. */
  readonly core?: number;
  /** The least and greatest distance of a sky map's shell; no greatest if it has no end. */
  readonly radius?: readonly [min: number, max?: number];
  readonly periodic: boolean;
  /** Where the frame spans exactly one period: whether it does so along each of its axes. */
  readonly wraps?: readonly boolean[];
  readonly unit: string;
}

/** What velocities and orbits are measured from. */
export interface FrameRecord {
  /** The sinks whose barycentre is the centre. */
  readonly sinks?: readonly number[];
  /** Taken off every velocity, along the file's axes. */
  readonly velocity?: { readonly value: Vector; readonly unit: string };
  readonly centralMass?: { readonly value: number; readonly unit: string };
}

/** How a map was made. JSON keeps all of it. A map from another program has only `software`. */
export interface Provenance {
  /** Such as "sphmap 0.1.0". */
  readonly software: string;
  readonly origin?: Origin;
  readonly particles?: number;
  /** The time of the run, or the age of the universe. */
  readonly time?: { readonly value: number; readonly unit: string };
  readonly cosmology?: CosmologyParameters;
  readonly view?: ViewRecord;
  readonly frame?: FrameRecord;
  readonly kernel?: KernelName;
  readonly exact?: boolean;
  readonly select?: string;
  /** Set on the map of an emission model. */
  readonly radiation?: Radiation;
  /** Set once the map has a distance, a beam or noise. */
  readonly observation?: Observation;
  /** Set on a moment or a polarised fraction, say, which cannot be smoothed: what it was computed from. */
  readonly derivedFrom?: string;
  /** For a map that is no model's own but rests on one: the redshift at which that was evaluated. */
  readonly modelRedshift?: number;
  readonly assumptions?: readonly Assumption[];
  /** How to make it again. */
  readonly recipe?: Making;
  /** @internal Set on the map of one share of the particles, which `sphmap merge` adds to the others. */
  readonly part?: PartRecord;
}

/** Values of one unit, one for each pixel. */
export interface Plane {
  readonly values: Float64Array;
  /** '' for a pure number; "unknown" for a stored column whose dimension is not known. */
  readonly unit: string;
}

export const UNKNOWN_UNIT = 'unknown';

interface MapBase extends Plane {
  /** The field or expression that was mapped. */
  readonly quantity: string;
  /** The field that weights a mean; undefined for an integral or a plain interpolant. */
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
