// What a reader of catalogues gives. Units, choosing and checking are done once, outside.
import type { Column, Source } from '../particles/source.js';
import type { Probe, StoredUnit } from '../snapshots/format.js';
import type { UnitSystem } from '../units/system.js';
import type { Halo } from './halo.js';

/** A column under the name that the file gives it. */
export interface HaloColumn {
  readonly name: string;
  readonly components: number;
  /** Undefined where it is not known. */
  readonly unit: StoredUnit | undefined;
}

/** The rows that one file, or one block of it, holds. */
export interface HaloPart {
  readonly rows: number;
  /** Rows first … end − 1 of each of these columns. */
  read(names: readonly string[], first: number, end: number): Column[];
}

/** A column, or one component of it. */
export type ColumnReference = string | readonly [name: string, component: number];

/** The haloes of a catalogue, or its subhaloes. */
export interface StoredList {
  readonly columns: readonly HaloColumn[];
  readonly parts: readonly HaloPart[];
  /**
   * By standard name: "x", "vx", "M200c" and so on. Columns that the file lacks are passed over. Without "number",
   * rows count from 0.
   */
  readonly standard: Readonly<Record<string, ColumnReference | undefined>>;
}

/** What a catalogue says of its run. Each member is undefined where it does not say. */
export interface StatedRun {
  readonly scaleFactor?: number;
  /** By how much the redshift may be off, where the file rounds it. */
  readonly redshiftError?: number;
  /** Only in a run that is not cosmological, as the snapshot stores it. */
  readonly time?: number;
  readonly hubble?: number;
  readonly box?: { readonly side: number; readonly unit: StoredUnit };
  readonly units?: UnitSystem;
  /** Set where positions count from the corner of the box, wherever the snapshot has that. */
  readonly fromCorner?: boolean;
}

/** The particles of one type that belong to a halo. */
export type Members =
  /** Rows first … end − 1 as the files store them: counted through all files, with wind among the stars. */
  | { readonly kind: 'rows'; readonly first: number; readonly end: number }
  /** The same IDs for every type. */
  | { readonly kind: 'ids'; readonly ids: BigInt64Array | BigUint64Array };

export interface CatalogueContents {
  readonly format: string;
  readonly files: readonly string[];
  readonly run: StatedRun;
  readonly halos: StoredList;
  /** Undefined where one list holds both. */
  readonly subhalos?: StoredList;
  /** Where the catalogue needs h from its snapshot: the path that this would have. */
  readonly snapshot?: string;
  readonly warning?: string;
  /** Undefined where the catalogue does not tell them. */
  members?(halo: Halo, row: number, source: Source): Members | Promise<Members>;
}

export interface CatalogueFormat {
  readonly title: string;
  /** The names of its files, by which it is found in a folder. */
  readonly fileName?: RegExp;
  /** Undefined if the file is of another format. */
  read(probe: Probe): CatalogueContents | undefined | Promise<CatalogueContents | undefined>;
}

/** The standard names of a vector's components. `prefix` is "" for the position and "v" for the velocity. */
export function components(prefix: '' | 'v', name: string): StoredList['standard'] {
  return { [`${prefix}x`]: [name, 0], [`${prefix}y`]: [name, 1], [`${prefix}z`]: [name, 2] };
}
