import type { KernelName } from '../../threads/kernels.js';
import type { Allocator } from '../../threads/buffer-pool.js';
import type { TypedArray } from '../../threads/shared.js';
import type { Implying } from '../core/implied.js';
import type { Box, Vector } from '../geometry/vector.js';
import type { Background } from '../units/background.js';
import type { UnitSystem } from '../units/system.js';
import type { Expansion, Unit } from '../units/unit.js';
import type { FieldKind } from './kinds.js';
import type { Outline, RowRange } from './outline.js';

/** One value per particle, or several interleaved (x, y, z, x, …). */
export type Column = TypedArray;

/** Something that the input did not state and sphmap had to choose. */
export interface Assumption extends Implying {
  /** One word, such as "units" or "kernel". A result lists each topic once. */
  readonly topic: string;
  /** A full sentence: what was assumed, and the flag that changes it. */
  readonly message: string;
}

/** Each message once. */
export function distinct(assumptions: readonly Assumption[]): Assumption[] {
  return [...new Map(assumptions.map((assumption) => [assumption.message, assumption])).values()];
}

/**
 * A column of a source. These names have a fixed meaning, and are float32 or float64 except for `id`:
 *
 * - `position` (3), `velocity` (3, peculiar), `mass`, `id`
 * - `support`: the radius at which the kernel reaches zero, in the unit of `position`
 * - `density`, `internal_energy` (per mass), `temperature`, `pressure`, `potential` (per mass), `magnetic_field` (3)
 * - `electron_abundance` (n_e/n_H), `hydrogen_fraction` and `helium_fraction` (by mass), `mean_molecular_weight`
 * - `X_HI`, `X_HII`, `X_HM`, `X_HeI`, `X_HeII`, `X_HeIII`, `X_H2I`, `X_H2II`, `X_DI`, `X_DII`, `X_HDI`, `X_e`:
 *   Grackle's mass fractions
 * - `star_formation_rate`, `time_step`, `cooling_rate` (energy lost per mass and time)
 * - `initial_mass` of a star particle, and `birth_density`: the proper density of the gas from which it formed
 * - `mixture_mass`: gas and dust together, where one particle carries both and `mass` is only one of them
 *
 * A file's columns are also listed under the file's own names.
 */
export interface ColumnInfo {
  readonly name: string;
  readonly components: number;
  /** The proper size of a stored 1, with a and h folded in. Undefined where the dimension is not known. */
  readonly unit: Unit | undefined;
  readonly description?: string;
  /** Set where it was declared. Otherwise the name and the unit decide. */
  readonly kind?: FieldKind;
  /** What a result that uses this column rests on. */
  readonly assumptions?: readonly Assumption[];
  /** @internal Set where this is another name for a column, or for one of its components. That column is no alias itself. */
  readonly alias?: Alias;
  /** @internal Set where one value stands for all particles, as from a mass table. */
  readonly constant?: boolean;
  /** @internal Set where the values are float64 that take work to make, such as estimates. */
  readonly isAdded?: boolean;
  /** @internal */
  readonly scaling?: UnitScaling;
}

export interface Alias {
  readonly of: string;
  readonly component?: number;
}

/** What has been folded into a column's unit. */
export interface UnitScaling {
  /** The powers of the scale factor and of the Hubble parameter. */
  readonly a: number;
  readonly h: number;
  /** The power of a that the column has when it is comoving. */
  readonly comoving: number;
  /** Set where the unit is not made of the simulation's base units, as Msun/yr is not. */
  readonly fixed?: boolean;
  /** Set on a caller's positions whose unit does not say whether they are comoving. */
  readonly unstated?: boolean;
}

/** Consecutive particles of a source. Its arrays are never changed, by the source or by whoever receives them. */
export interface Chunk {
  /** How many particles the same pass has yielded before this chunk. */
  readonly start: number;
  readonly count: number;
  readonly columns: Readonly<Record<string, Column>>;
}

export interface ChunkOptions {
  /** The most particles in a chunk. */
  readonly size?: number;
  /**
   * A hint: the source may leave out particles whose kernels cannot reach this box. A side may be infinite (min −∞,
   * size ∞). In a periodic simulation, so that nothing is lost, the box's periodic copies count too.
   */
  readonly within?: Box;
  /** A particle reaches the box if along every axis it is at most this many supports from it. Default: 1. */
  readonly supportScale?: number;
  /** A second hint: the source may also leave out particles whose positions lie outside this box and its copies. */
  readonly centersWithin?: Box;
  /**
   * Only for a source that gave an `outline`: exactly these particles. The ranges ascend and hold whole runs, and no
   * chunk spans two of them.
   */
  readonly rows?: readonly RowRange[];
  /** Only for a source that `takesRoom`: where a chunk's arrays may go. They then hold only until the next is asked for. */
  readonly room?: Allocator;
}

/** Which particles a pass needs. */
export type Reach = Pick<ChunkOptions, 'within' | 'supportScale' | 'centersWithin'>;

export const DEFAULT_CHUNK_SIZE = 2 ** 18;

/** Consecutive rows of a source that a thread can read by itself. The files alone decide where pieces end. */
export interface Piece {
  /** With those that are dead, or left out. */
  readonly rows: number;
  /** How many of them the hints leave to be read. */
  readonly wanted: number;
  /** Gives chunks of at most `size` particles, whose `start` has no meaning. It is portable if the source is. */
  readonly read: (size: number, room: Allocator) => Iterable<Chunk>;
}

/** The universe of a run, as far as the snapshot states it. */
export interface CosmologyParameters extends Expansion, Omit<Background, 'hubble'> {
  readonly omegaBaryon?: number;
}

/** How the pressure of the gas follows from its state. Sound speeds are isothermal ones, in stored units. */
export type EquationOfState =
  /** P = (γ − 1) ρ u */
  | { readonly kind: 'ideal' }
  /** P = constant × ρ^γ, in stored units; γ = 1 is isothermal. */
  | { readonly kind: 'polytropic'; readonly constant: number }
  /** P = ρ c², with c² = constant × (Σ share / distance)^(2q) over `centres`. */
  | {
      readonly kind: 'locally-isothermal';
      readonly constant: number;
      readonly q: number;
      readonly distance: 'spherical' | 'cylindrical';
      readonly centres: readonly { readonly position: Vector; readonly share: number }[];
    }
  /** One that sphmap cannot evaluate; `name` says which. */
  | { readonly kind: 'unsupported'; readonly name: string };

export interface GasModel {
  readonly equationOfState: EquationOfState;
  /** Each is undefined where the input does not state it. */
  readonly adiabaticIndex?: number;
  readonly hydrogenFraction?: number;
  /** Set where the code uses one value for all gas, as Phantom does. */
  readonly meanMolecularWeight?: number;
  /** The mass in g that the code's mean molecular weight counts, where that is not the proton's. */
  readonly weightUnitGrams?: number;
  /** What temperatures and pressures rest on. */
  readonly assumptions?: readonly Assumption[];
}

/** What all particles of a snapshot have in common. */
export interface Simulation {
  /** The proper size of a stored length, mass and velocity; undefined where the units are not known. */
  readonly units: UnitSystem | undefined;
  /** Undefined unless the run is cosmological. */
  readonly cosmology: CosmologyParameters | undefined;
  /** The time of the run, or the age of the universe; undefined where it cannot be told. */
  readonly seconds: number | undefined;
  /** In stored units. */
  readonly box: Box | undefined;
  readonly periodic: boolean;
  readonly dimensions: 2 | 3;
  readonly kernel: KernelName;
  /** @internal For codes that store a smoothing length: the support in units of it, by kernel. Another kernel rescales supports. */
  readonly supportRatios?: Readonly<Record<KernelName, number>>;
  /** @internal */
  readonly gas: GasModel;
  /** @internal The run's own solar mass fractions, under the names that its file gives the elements. */
  readonly solarAbundances?: Readonly<Record<string, number>>;
  /** @internal By type: the share of the run's particles that is present. Amounts are already divided by it. */
  readonly sampleFractions?: Readonly<Record<string, number>>;
  /** By topic: "units", "cosmology", "kernel", "periodicity" and others. */
  readonly assumptions: readonly Assumption[];
}

/** Where a source's particles come from, for the record in an output. */
export interface Origin {
  readonly format: string;
  /** File names without their folders. */
  readonly files: readonly string[];
  /** @internal The files with their folders. It is not enumerable, since outputs must not depend on where files lie. */
  readonly paths?: readonly string[];
  readonly type: string;
  /** As the file stores it: a time, or a scale factor. */
  readonly time?: number;
  /** What a script has done since, such as "rotate". If this is set, the files no longer give these particles. */
  readonly changes?: readonly string[];
}

/** How a snapshot or its particles were opened, which is all that it takes to open them again. */
export interface Opening {
  readonly files: readonly string[];
  readonly options: object;
  /** Undefined for the whole snapshot. */
  readonly type?: string;
}

/** Particles that can be read in chunks: one type of a snapshot, or arrays in memory. */
export interface Source {
  /** The number of live particles. */
  readonly count: number;
  readonly columns: ReadonlyMap<string, ColumnInfo>;
  readonly simulation: Simulation;
  readonly origin?: Origin;
  /** @internal Set where a chunk of any size costs no memory. */
  readonly inMemory?: boolean;
  /** @internal One pass over the named columns, as stored and in file order. No chunk is empty. */
  chunks(names: readonly string[], options?: ChunkOptions): AsyncIterable<Chunk>;
  /** @internal The same pass, for several threads. Undefined where only `chunks` can give these columns. */
  pieces?(names: readonly string[], options: ChunkOptions): Promise<Piece[] | undefined>;
  /** @internal Throws if a file has changed since it was opened. `chunks` ends with this, and so must a pass over pieces. */
  checkFiles?(): void;
  /** @internal Undefined unless the source has an index. */
  outline?(): Outline | undefined;
  /** @internal */
  readonly takesRoom?: boolean;
  /** @internal Where this source joins several types: those, in order. It has the columns that all of them have. */
  readonly members?: readonly Source[];
  /** @internal Set only on a snapshot's own particles, unchanged. */
  readonly opening?: Opening;
  /** @internal Where this source lists columns that are still to be estimated: the source without them. */
  readonly beforeEstimates?: Source;
  /** @internal The particle types of the same snapshot, this one included. */
  siblings?(): ReadonlyMap<string, Source>;
}
