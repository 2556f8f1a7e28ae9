import type { NumberArray } from '../../threads/shared.js';
import type { Node } from '../fields/graph.js';
import type { Chunk, Source } from '../particles/source.js';

/** Something to read for each particle: a bound field, or a column as stored. */
export interface Reading {
  readonly name: string;
  readonly columns: readonly string[];
  readonly node?: Node;
  evaluate(chunk: Chunk): NumberArray;
}

/** The readings of consecutive chosen particles. */
export interface Rows {
  readonly count: number;
  readonly columns: readonly NumberArray[];
  /** How many of the source's particles have been read, chosen or not. */
  readonly scanned: number;
  /** A row's index in the source. */
  indexOf(row: number): number;
}

/** Particles that can be read in passes, as those of a `Sample` can. */
export interface RowReader {
  readonly source: Source;
  stored(name: string): Reading;
  read(readings: readonly Reading[]): AsyncIterable<Rows>;
}
