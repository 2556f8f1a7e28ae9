import type { NumberArray } from '../../threads/shared.js';
import { declarePortable, partial } from '../../threads/portable.js';
import { valuesOf, type Node } from '../fields/graph.js';
import { asNumbers, columnInfo } from '../particles/read.js';
import type { Chunk, Source } from '../particles/source.js';

/** Something to read for each particle: a bound field, or a column as stored. */
export interface Reading {
  readonly name: string;
  readonly columns: readonly string[];
  /** The values for each particle. Default: 1. */
  readonly components?: number;
  readonly node?: Node;
  /** If it is not portable, the pass stays on the calling thread. */
  readonly evaluate: (chunk: Chunk) => NumberArray;
}

/** The readings of consecutive chosen particles. */
export interface Rows {
  readonly count: number;
  readonly columns: readonly NumberArray[];
}

export interface IndexedRows extends Rows {
  /** A row's index in the source. */
  indexOf(row: number): number;
}

const storedValues = (name: string, chunk: Chunk): NumberArray => asNumbers(chunk.columns[name]);

const ones = ({ count }: Chunk): NumberArray => new Float32Array(count).fill(1);

export function storedReading(source: Source, name: string): Reading {
  return {
    name,
    columns: [name],
    components: columnInfo(source, name).components,
    evaluate: partial(storedValues, name),
  };
}

export function nodeReading(name: string, node: Node): Reading & { readonly node: Node } {
  return { name, columns: node.columns, node, evaluate: partial(valuesOf, node) };
}

/** 1 for each particle. */
export const ONES: Reading = { name: 'count', columns: [], evaluate: ones };

declarePortable('lib/passes/reading', { storedValues, ones });
