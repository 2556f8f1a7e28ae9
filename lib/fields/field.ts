import type { NumberArray } from '../../threads/shared.js';
import type { Implying } from '../core/implied.js';
import type { Basis, Vector } from '../geometry/vector.js';
import type { FieldKind } from '../particles/kinds.js';
import type { Assumption, Chunk } from '../particles/source.js';
import type { HaloRadii } from '../units/halo-radii.js';
import type { Unit } from '../units/unit.js';
import type { ChemistryOptions } from './catalogue/chemistry-options.js';
import type { GravityOptions } from './catalogue/gravity-options.js';
import type { Node } from './graph.js';

/** What a model's field radiates, which decides how an observer sees it. Plain data. */
export interface Radiation extends Implying {
  /**
   * Brightness dims as (1+z)⁻⁴ for `energy` and a `line`, as (1+z)⁻³ for `spectral` (per frequency) and `photons`, else not:
   * `counts` are dimmed already.
   */
  readonly kind:
    'energy' | 'line' | 'spectral' | 'photons' | 'counts' | 'sz-temperature' | 'sz-intensity' | 'lensing' | 'undimmed';
  readonly redshift: number;
  /** As observed. */
  readonly frequencyHz?: number;
  readonly bandKeV?: readonly [low: number, high: number];
  /** Set where the band was asked for in the source's frame, in which it is 1 + z times `bandKeV`. */
  readonly bandFrame?: 'source';
  /** The column of hydrogen in the Galaxy, whose absorption the values include. */
  readonly nhPerCm2?: number;
  /** For people: the model's name and main parameters. */
  readonly model: string;
}

type FieldOptions = ChemistryOptions & GravityOptions;

/** A job's model options. It notes which are asked for, so that an unused one can be reported. */
export interface ModelSettings {
  /** Undefined where it was not given. */
  get<Name extends keyof FieldOptions>(name: Name): FieldOptions[Name];
}

/** What can be told of a field only after a pass: sums over the particles in view, and what they mean. */
export interface Audit<Summand> {
  /** A job hears each topic once. */
  readonly topic: string;
  readonly sums: readonly Summand[];
  /** Gets the totals in cgs and the number of particles. Gives a warning that names a flag, or nothing; or throws a typed error. */
  verdict(totals: readonly number[], count: number): string | undefined;
}

/** The user's choices that fields depend on. Positions and velocities are in stored units. */
export interface FieldContext {
  /** Radii, angles and angular momenta are about this point. */
  readonly center: Vector;
  /** Whether the user chose the centre: only then do `x`, `y` and `z` count from it. */
  readonly centerGiven: boolean;
  /** Taken off every velocity. */
  readonly bulkVelocity: Vector;
  /** Where the frame turns: its x, y and z, along which the fields give positions and the components of vectors. */
  readonly axes?: Basis;
  /** With which it turns about the centre, in stored velocities per stored length. */
  readonly angularVelocity?: Vector;
  /** What orbits are about, in the simulation's unit of mass. */
  readonly centralMass?: number;
  /** Those of the halo at the centre, which expressions use as units. */
  readonly radii?: HaloRadii;
  /** Spherical and cylindrical coordinates have their pole along the third, and azimuth 0 along the first. */
  readonly polarAxes: Basis;
  /** The unit vector that points at the observer; undefined for an observer at the centre, as in a sky map. */
  readonly toObserver: Vector | undefined;
  /** In perspective: how far from the centre the observer stands. Lines of sight then meet there. */
  readonly cameraDistance?: number;
  /** The picture's right and up, and their normal; in a sky map, longitude 0, longitude 90° and north. */
  readonly view?: Basis;
  /** Whether the job makes Stokes maps, whose intensity must come from the ordered field as Q and U do. */
  readonly stokes?: boolean;
  /** The box's sides where offsets wrap; 0 where they do not. */
  readonly periods: Vector;
  readonly hydrogenFraction?: number;
  readonly mu?: number;
  readonly adiabaticIndex?: number;
  /** That of a computed potential without --softening, where the scene has found it. */
  readonly usualSoftening?: number;
  readonly models?: ModelSettings;
  /** Whether expressions work on the values that --code-units shows. */
  readonly codeUnits?: boolean;
}

/** A scalar field made ready for one source. */
export interface BoundField {
  readonly name: string;
  readonly kind: FieldKind;
  /** The proper size of a 1 in what `evaluate` returns; undefined for a stored column of unknown dimension. */
  readonly unit: Unit | undefined;
  /** Whether the values are the stored numbers, or sums of them such as `v_los`. `--code-units` leaves those alone. */
  readonly asStored: boolean;
  /** The unit to show it in, where the one customary for its dimension would be odd (keV cm² for entropy). */
  readonly preferredUnit?: Unit;
  /** Set on a model, which a map always integrates: times this length, `preferredUnit` is that of the line integral. */
  readonly pathUnit?: Unit;
  /** Set on an emission model that was asked for by its bare name. */
  readonly radiation?: Radiation;
  /** For an expression that holds emission models: the redshift at which they are evaluated. */
  readonly modelRedshift?: number;
  readonly audits?: readonly Audit<BoundField>[];
  /** Whether it takes both signs by nature, as a velocity component does. */
  readonly signed: boolean;
  /** The source's columns that `evaluate` needs in its chunk. */
  readonly columns: readonly string[];
  readonly assumptions: readonly Assumption[];
  /** Whether the values depend on the context's centre, and on its pole. */
  readonly usesCenter: boolean;
  readonly usesPole: boolean;
  /** What `evaluate` computes, for a pass that makes several fields in one sweep. */
  readonly node: Node;
  /** One value per particle. It may be one of the chunk's own arrays, so it must not be changed. */
  readonly evaluate: (chunk: Chunk) => NumberArray;
}
