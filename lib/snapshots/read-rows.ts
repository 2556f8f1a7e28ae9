// Chunks of named columns from the rows of one part. It runs on any thread.
import type { Allocator } from '../../threads/buffer-pool.js';
import type { Chunk, Column } from '../particles/source.js';
import type { ColumnNode } from './column-graph.js';
import type { PartReader, RowRanges } from './format.js';

export type Range = RowRanges[number];

/** The columns to give, by name. */
export type Wanted = readonly (readonly [name: string, node: ColumnNode])[];

/** The stored columns from which those are made. */
export function storedInputs(wanted: Wanted): ColumnNode[] {
  const inputsOf = (node: ColumnNode): ColumnNode[] => node.inputs?.flatMap(inputsOf) ?? [node];
  return [...new Set(wanted.flatMap(([, node]) => inputsOf(node)))];
}

/** Moves the kept rows to the front of a column that nobody else has seen yet. */
function compact(column: Column, components: number, keep: Uint8Array): Column {
  let filled = 0;
  for (let row = 0; row < keep.length; row++) {
    if (!keep[row]) continue;
    for (let i = row * components; i < (row + 1) * components; i++) column[filled++] = column[i];
  }
  return column.subarray(0, filled);
}

/** The live particles among some rows. */
function readLive(reader: PartReader, needed: ColumnNode[], [first, end]: Range, room?: Allocator): [number, Column[]] {
  const rows = end - first;
  const keep = reader.keep?.(first, rows);
  let live = rows;
  if (keep) for (let row = 0; row < rows; row++) if (!keep[row]) live--;
  if (live === 0) return [0, []];
  const columns = needed.map(({ column: { name, components } }) => {
    const values = reader.read(name, first, rows, room);
    if (values.length !== rows * components) {
      throw new Error(`Reading "${name}" gave ${values.length} values for ${rows} rows of ${components}.`);
    }
    return keep && live < rows ? compact(values, components, keep) : values;
  });
  return [live, columns];
}

function evaluate(node: ColumnNode, known: Map<ColumnNode, Column>, count: number, room?: Allocator): Column {
  if (node.inputs && !known.has(node)) {
    const inputs = node.inputs.map((input) => evaluate(input, known, count, room));
    known.set(node, node.column.compute(inputs, count, room));
  }
  return known.get(node) as Column;
}

/** The rows that lie in both lists. Each ascends, and its ranges do not overlap. The first `skipped` of `these` are left out. */
export function commonRows(these: RowRanges, those: RowRanges, skipped = 0): Range[] {
  const common: Range[] = [];
  for (let i = skipped, j = 0; i < these.length && j < those.length; these[i][1] < those[j][1] ? i++ : j++) {
    const first = Math.max(these[i][0], those[j][0]);
    const end = Math.min(these[i][1], those[j][1]);
    if (first < end) common.push([first, end]);
  }
  return common;
}

/** Cuts ranges at the edges of the file's blocks, into reads of at most `size` rows or else one block. */
export function* readsOf(ranges: RowRanges, size: number, block: number): Generator<Range> {
  for (const [start, end] of ranges) {
    for (let first = start, next; first < end; first = next) {
      next = Math.min(end, Math.floor((first + Math.max(size, block)) / block) * block);
      yield [first, next];
    }
  }
}

/** The live particles of one read, in chunks of at most `size`. Their `start` counts from the first of them. */
export function* readRows(
  reader: PartReader,
  wanted: Wanted,
  rows: Range,
  size: number,
  room?: Allocator,
): Generator<Chunk> {
  const needed = storedInputs(wanted);
  // A read that gives several chunks must outlast them all.
  const [live, stored] = readLive(reader, needed, rows, rows[1] - rows[0] <= size ? room : undefined);
  for (let start = 0; start < live; start += size) {
    const count = Math.min(size, live - start);
    const known = new Map<ColumnNode, Column>();
    needed.forEach((node, i) => {
      const width = node.column.components;
      known.set(node, count === live ? stored[i] : stored[i].subarray(start * width, (start + count) * width));
    });
    const columns = Object.fromEntries(wanted.map(([name, node]) => [name, evaluate(node, known, count, room)]));
    yield { start, count, columns };
  }
}
