// How a result was made, as plain data. Every map, table and mesh carries this record.
import type { KernelName } from '../../threads/kernels.js';
import { givenOptions } from '../core/options/table.js';
import type { Radiation } from '../fields/field.js';
import type { Basis, Vector } from '../geometry/vector.js';
import type { Halo } from '../halos/halo.js';
import type { Assumption, CosmologyParameters, Origin } from '../particles/source.js';
import type { Observation } from './observation.js';
import type { RecipeRecord } from './recipe-record.js';

/** Where the observer stands. Lengths are in `unit`; directions are unit vectors in the file's axes. */
export interface ViewRecord {
  readonly center: Vector;
  /** No centre was given, so x, y, z and regions count from the file's origin. 0.1.0 did not record it. */
  readonly centerIsDefault?: true;
  readonly right: Vector;
  readonly up: Vector;
  /** Points at the observer. For a sky map: the north pole, with longitude 0 along `right`. */
  readonly normal: Vector;
  /** That of spherical and cylindrical fields, where the other directions do not give it. */
  readonly pole?: Vector;
  /** For a projection in perspective: from the centre, along `normal`. */
  readonly cameraDistance?: number;
  /** The thickness of a projection's slab, if it has one. */
  readonly depth?: number;
  /** Where far particles made the frame much wider than the bulk: the side that holds nine tenths of the mass. */
  readonly core?: number;
  /** With `core`: the side of a closer view, and the share of the mass that lies outside it. */
  readonly closeUp?: { readonly side: number; readonly outside: number };
  /** The least and greatest distance of a sky map's shell; no greatest if it has no end. */
  readonly radius?: readonly [min: number, max?: number];
  readonly periodic: boolean;
  /** Where the frame spans exactly one period: whether it does so along each of its axes. */
  readonly wraps?: readonly boolean[];
  readonly unit: string;
}

/** A frame that turns about the centre. Its vectors are along the file's axes. */
export interface CorotationRecord {
  /** The two sinks that it turns with, unless it has a pattern speed. */
  readonly sinks?: readonly number[];
  /** Its x, y and z. */
  readonly axes: Basis;
  /** In radians per unit of time. A dump without velocities has none. */
  readonly angularVelocity?: { readonly value: Vector; readonly unit: string };
}

/** What velocities and orbits are measured from. */
export interface FrameRecord {
  /** The sinks whose barycentre is the centre. */
  readonly sinks?: readonly number[];
  /** Taken off every velocity, along the file's axes. */
  readonly velocity?: { readonly value: Vector; readonly unit: string };
  readonly centralMass?: { readonly value: number; readonly unit: string };
  readonly corotation?: CorotationRecord;
}

/** The halo at the centre, in kpc, Msun and km/s. It has no kind or number unless it is from a catalogue. */
export interface HaloRecord extends Omit<Halo, 'kind' | 'number'>, Partial<Pick<Halo, 'kind' | 'number'>> {
  /** The radii that were measured from the particles, each with its mass. */
  readonly measured?: readonly string[];
  /** Only its own particles were taken. */
  readonly members?: boolean;
}

/** The haloes of a stack. */
export interface StackRecord {
  readonly statistic: 'mean' | 'median';
  /** How many maps or profiles went into it. */
  readonly count: number;
  /** The catalogue's number for each of them, so a halo appears once for each of its views. */
  readonly halos: readonly number[];
  readonly kind?: 'halo' | 'subhalo';
  /** The radius that lengths were divided by, such as "R500c". */
  readonly scaleBy?: string;
  /** For a map: what it shows, and of which quantity. */
  readonly part?: 'mean' | 'median' | 'std' | 'p16' | 'p84' | 'halos';
  readonly of?: string;
}

/** How far particles lie from a curve: the norms of y less the curve, in the unit of y. Each particle counts once. */
export interface Norms {
  readonly y: string;
  readonly unit: string;
  /** The snapshot and the type, where a plot has several. */
  readonly of?: string;
  /** The particles within the limits of x for which y and the curve are finite. */
  readonly count: number;
  /** The mean size, the root mean square and the greatest size. */
  readonly l1: number;
  readonly l2: number;
  readonly lInfinity: number;
  /** The greatest size of the curve at those particles. SPLASH divides its norms by this. */
  readonly peak: number;
}

/** What the file of another program says of its map, with the numbers and units that it has there. */
export interface ImportedRecord {
  /** The number of the snapshot. */
  readonly snapshot?: number;
  readonly center?: Vector;
  /** The thickness of the slab. */
  readonly depth?: number;
  readonly virialMass?: number;
  readonly virialRadius?: number;
}

/** How a map was made. JSON keeps all of it. A map from another program has `software`, and what its file states. */
export interface Provenance {
  /** Such as "sphmap 0.1.0". */
  readonly software: string;
  readonly origin?: Origin;
  readonly imported?: ImportedRecord;
  readonly particles?: number;
  /** The time of the run, or the age of the universe. */
  readonly time?: { readonly value: number; readonly unit: string };
  readonly cosmology?: CosmologyParameters;
  readonly view?: ViewRecord;
  readonly frame?: FrameRecord;
  readonly halo?: HaloRecord;
  readonly kernel?: KernelName;
  readonly exact?: boolean;
  readonly select?: string;
  /** Set on the map of an emission model. */
  readonly radiation?: Radiation;
  /** Set once the map has a distance, a beam or noise. */
  readonly observation?: Observation;
  /** Set on a moment or a polarised fraction, say, which cannot be smoothed: what it was computed from. */
  readonly derivedFrom?: string;
  /** For a map that is computed from an emission model's: the redshift at which the model was evaluated. */
  readonly modelRedshift?: number;
  /** Set on a channel map: the middle of the velocities that it holds, and the width of their range. */
  readonly channel?: { readonly velocity: number; readonly width: number; readonly unit: string };
  /** Set on the map of one species among several, with the least and greatest radius of its grains. */
  readonly species?: { readonly name: string; readonly grainSizeCm?: readonly [min: number, max: number] };
  /** Set on the mean or median of many haloes, which has no `view`. */
  readonly stack?: StackRecord;
  /** Set on a scatter plot with a curve. */
  readonly norms?: readonly Norms[];
  readonly assumptions?: readonly Assumption[];
  /** How to make it again. */
  readonly recipe?: RecipeRecord;
  /** @internal Set on the map of one share of the particles, which `sphmap merge` adds to the others. */
  readonly part?: PartRecord;
}

/** Share `index`, from 1, of `count`. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** What a grid's pyramid was built for, besides its pixels: the frame's sides, and which of them span one period. */
export interface Lattice {
  readonly sides: readonly number[];
  readonly wraps: readonly boolean[];
}

export interface PartRecord extends Shard {
  readonly version: number;
  /** Whether any of its particles reached the frame. */
  readonly drawn: boolean;
  readonly warnings: readonly string[];
  /** Why the map would be refused if no other part gave it any emission. */
  readonly blank?: string;
  readonly lattice?: Lattice;
}

/** Whether it is the scatter or the count that comes with a stack's mean or median. */
export function isStackScatter({ stack }: Provenance): boolean {
  return stack?.part !== undefined && stack.part !== stack.statistic;
}

/** The provenance with further options in its recipe, if it has one. An undefined value removes its option. */
export function withRecipeOptions(provenance: Provenance, more: object): Provenance {
  const { recipe } = provenance;
  const options = { ...recipe?.options, ...more };
  return recipe ? { ...provenance, recipe: { ...recipe, options: givenOptions(options, options) } } : provenance;
}

/** The provenance of a result that its recipe no longer gives. An earlier reason stays. */
export function asUnrepeatable(provenance: Provenance, reason: string | undefined): Provenance {
  const { recipe } = provenance;
  if (!recipe || !reason) return provenance;
  return { ...provenance, recipe: { ...recipe, unrepeatable: recipe.unrepeatable ?? reason } };
}

/** Whether the recipe of a grid is known to have left all of these options to their defaults. */
export function usedDefaults({ recipe }: Provenance, names: readonly string[]): boolean {
  const isOwn = recipe && ['map', 'slice', 'cube'].includes(recipe.command);
  return Boolean(isOwn) && names.every((name) => recipe?.options?.[name] === undefined);
}

export function hasDefaultSize(provenance: Provenance): boolean {
  return usedDefaults(provenance, ['width', 'pixelSize', 'xlim', 'ylim']);
}
