// What the readers of virtual and external storage need of a dataset.
import type { Allocator } from '../../../../threads/buffer-pool.js';
import type { Column } from '../../../particles/source.js';
import type { Description, Handle } from './handle.js';
import type { ObjectHeader } from './object-header.js';

export type Reader = (start: number, count: number, room?: Allocator) => Column;

/** Rows whose chunks start at `first`. */
export interface Segment {
  readonly first: number;
  readonly rows: number;
  readonly rowsPerBlock: number;
}

/** Finds what a dataset keeps in other files, by the names that it stores. */
export interface OtherFiles {
  /** A source of a virtual dataset. */
  dataset(file: string, path: string): DatasetAccess;
  /** The path of a file of raw bytes. */
  raw(name: string): string;
}

export interface DatasetAccess {
  readonly handle: Handle;
  readonly path: string;
  readonly others: OtherFiles;
  readonly header: ObjectHeader | undefined;
  readonly metadata: Description | undefined;
  readonly shape: readonly number[];
  readonly rows: number;
  readonly components: number;
  defeatsLibrary: boolean;
  readonly read: Reader;
  check(): readonly Segment[];
  release(): void;
  fail(problem: string): never;
}
