// What a reader gives. Everything that formats share (chunks, units, overrides, sets of files) is done once, outside.
import type { KernelName } from '../../threads/kernels.js';
import type { Allocator } from '../../threads/buffer-pool.js';
import type { Box } from '../geometry/vector.js';
import type { FieldKind } from '../particles/kinds.js';
import type { Outline, RowRange } from '../particles/outline.js';
import type { Alias, Assumption, Column, CosmologyParameters, GasModel, Source } from '../particles/source.js';
import type { Dimension } from '../units/dimension.js';
import type { UnitSystem } from '../units/system.js';
import type { Unit } from '../units/unit.js';
import type { ParsedOpenOptions } from './options.js';

export const TYPE_NAMES = ['gas', 'dm', 'disk', 'bulge', 'stars', 'bh', 'dust', 'sinks'] as const;

/** One of `TYPE_NAMES`, or a code's own name for a further type (SWIFT's "neutrinos", Phantom's "boundary"). */
export type TypeName = (typeof TYPE_NAMES)[number] | (string & {});

/**
 * The proper size of a stored 1: (`fixed`, or `factor` × the base units' product for `dimension`) × a^`a` × h^`h`.
 * The power of a applies only in a cosmological run, that of h only where the header has `hubble`.
 */
export type StoredUnit = ({ readonly dimension: Dimension; readonly factor?: number } | { readonly fixed: Unit }) & {
  readonly a?: number;
  readonly h?: number;
};

/** A column under the name that the file gives it. */
export interface StoredColumn {
  readonly name: string;
  readonly components: number;
  readonly unit: StoredUnit | undefined;
  readonly description?: string;
  readonly assumptions?: readonly Assumption[];
  /** Set where the user has declared it. */
  readonly kind?: FieldKind;
  /** Set where the reader takes it from another stored column. */
  readonly partOf?: Alias;
}

/** How a derived column repeats those that it needs: one whole, all side by side, or one component. */
export type Repetition = 'whole' | 'interleaved' | number;

interface Computation {
  /** Gets the needed columns of `count` live particles. It may return one of them unchanged. */
  (inputs: readonly Column[], count: number, room?: Allocator): Column;
  /** It is a member of the function, so that a copy of a column which computes something else does not inherit it. */
  repetition?: Repetition;
}

/** A column made from stored or earlier derived ones: this is how `position`, `mass` and `support` get their names. */
export interface DerivedColumn extends StoredColumn {
  readonly needs: readonly string[];
  readonly compute: Computation;
}

/** Open files, for one pass over a part. */
export interface PartReader {
  /** Rows start … start + count − 1 of a stored column, in a new array or one from `room`. Throws rather than return less. */
  read(name: string, start: number, count: number, room?: Allocator): Column;
  /** Does the slow part of a coming `read` on other threads. `read` reports any fault. */
  prepare?(name: string, start: number, count: number): Promise<void>;
  /** Where the rows mix types or hold dead particles: 1 for each row that is a live particle of this type. */
  keep?(start: number, count: number): Uint8Array;
  close(): void;
}

/** Ascending and disjoint. None of them is empty, or starts where the one before ends. */
export type RowRanges = readonly (readonly [start: number, end: number])[];

/** The rows that one file, or one block of it, holds for a type. */
export interface Part {
  readonly rows: number;
  /** Reads are cheapest at multiples of this many rows, as with compressed chunks. */
  readonly rowsPerBlock?: number;
  open(): PartReader;
  /**
   * Rows that hold every particle which lies within `supportScale` times its support of the box, or of a copy of it
   * in the header's box. With 0, only positions count. Otherwise a type without stored supports gives all its rows.
   */
  rowsWithin?(box: Box, supportScale: number): RowRanges;
}

export interface StoredType {
  /** Live particles in all parts. */
  readonly count: number;
  /** Where it takes a pass to tell the live particles: counts them. `count` is then the number of rows. */
  countLive?(): number;
  readonly parts: readonly Part[];
  /** From an index, for a type whose supports or densities must be estimated. */
  outline?(): Outline | undefined;
  /** Only once there is an outline: for each part, the rows that hold these runs of it. */
  rowsOfLive?(wanted: readonly RowRange[]): RowRanges[];
  readonly stored: readonly StoredColumn[];
  readonly derived: readonly DerivedColumn[];
  /** The type whose particles carry this one, as gas carries one-fluid dust. `info` lists it under that type. */
  readonly carriedBy?: TypeName;
  /** The type among which the file stores this one, as TNG's wind is among its stars. `info` counts it there. */
  readonly storedAs?: TypeName;
}

/** What the files state, or the code's convention implies. */
export interface Header {
  /** As stored: a time, or a scale factor. */
  readonly time: number | undefined;
  /** The unit of `time` where that is a time. */
  readonly timeUnit: StoredUnit | undefined;
  /** As stored, whether or not the run is cosmological. */
  readonly redshift: number | undefined;
  readonly cosmological: boolean;
  /** All that is known, whether or not the run is cosmological: a flag may say that it is. */
  readonly cosmology: Partial<CosmologyParameters>;
  /** Without factors of a and h; undefined where not even a convention gives them. */
  readonly units: UnitSystem | undefined;
  readonly box: Box | undefined;
  readonly periodic: boolean;
  readonly dimensions: 2 | 3;
  /** The kernel for which the `support` columns hold. */
  readonly kernel: KernelName;
  readonly supportRatios?: Readonly<Record<KernelName, number>>;
  readonly gas: GasModel;
  /** The run's own solar mass fractions, under the names that the file gives the elements. */
  readonly solarAbundances?: Readonly<Record<string, number>>;
  /** By type: the share of the run's particles that was written, where it is not all. */
  readonly sampleFractions?: Readonly<Record<string, number>>;
  /** An override removes the assumption of its topic: "units", "cosmology", "kernel" or "periodicity". */
  readonly assumptions: readonly Assumption[];
}

/** What a look for particles far outside the periodic box has found. */
export interface KnownSpread {
  /** The box and the periods that it holds for, as text. */
  readonly box: string;
  /** Undefined where nothing suggests that there are any. */
  readonly found?: { readonly count: number; readonly far: number; readonly suitsBox: boolean };
}

/** The entries of a header under the file's own names, each with its one or more values. */
export type RawHeader = Readonly<Record<string, readonly (number | string)[]>>;

export interface Contents {
  /** Such as "swift-hdf5" or "gadget-2". */
  readonly format: string;
  /** Every file read, as a path. */
  readonly files: readonly string[];
  readonly header: Header;
  /** What the header holds, before any convention or override. Of a set, it is that of one file. */
  readonly rawHeader?: () => Promise<RawHeader>;
  /** Only types with live particles. */
  readonly types: ReadonlyMap<TypeName, StoredType>;
  /** Gives another thread one of the types. It is set after the format has been read, unless reading it again is slow. */
  readonly reopen?: (type: string) => Promise<Source>;
  /** From an index. */
  readonly knownSpread?: KnownSpread;
}

/** One assumption for each topic that has a message. */
export function assumptionsFrom(messages: Readonly<Record<string, string | false | 0 | undefined>>): Assumption[] {
  return Object.entries(messages).flatMap(([topic, message]) => (message ? [{ topic, message }] : []));
}

/** A file, as far as it takes to tell its format. */
export interface Probe {
  readonly path: string;
  readonly bytes: number;
  /** @internal Its first 4096 bytes, or all of a shorter file. The published types must not need Node's. */
  readonly head: Buffer;
}

/** Options that change how the bytes are read. Overrides of units and cosmology are applied afterwards. */
export interface ReadOptions extends Pick<ParsedOpenOptions, 'blocks' | 'parameterFile' | 'kind'> {
  /**
   * What took a pass, or a look at every file, to find out. A reader fills it with plain data. Given a copy, another
   * thread opens the same snapshot without that work.
   */
  readonly findings?: Map<string, unknown>;
}

/** What `find` gives, or gave when the snapshot was first opened. */
export function remembered<T>({ findings }: ReadOptions, name: string, find: () => T): T {
  if (findings?.has(name)) return findings.get(name) as T;
  const found = find();
  findings?.set(name, found);
  return found;
}

/** The same, for a search that must be awaited. */
export async function rememberedLater<T>(options: ReadOptions, name: string, find: () => Promise<T>): Promise<T> {
  const found = options.findings?.has(name) ? undefined : await find();
  return remembered(options, name, () => found as T);
}

/** One row of the table of formats. */
export interface Format {
  /** For the message that lists what sphmap reads. */
  readonly title: string;
  /** From the first bytes alone. True for a damaged file of this format too, so that `read` can name the damage. */
  recognises(probe: Probe): boolean;
  /** Opens the whole snapshot of which `probe` is one file. Loads the reader's code on first use. */
  read(probe: Probe, options: ReadOptions): Promise<Contents>;
}
