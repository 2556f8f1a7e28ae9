import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Allocator } from '../../threads/buffer-pool.js';
import { UsageError } from '../core/errors.js';
import { INSPECT, printSource } from '../particles/print.js';
import { columnInfo } from '../particles/read.js';
import {
  DEFAULT_CHUNK_SIZE,
  type Chunk,
  type ChunkOptions,
  type Column,
  type ColumnInfo,
  type Origin,
  type Simulation,
  type Source,
} from '../particles/source.js';
import type { Unit } from '../units/unit.js';
import type { PartReader, StoredType, StoredUnit } from './format.js';
import { aliasesOf, columnGraph, type ColumnNode } from './column-graph.js';

interface Context {
  readonly simulation: Simulation;
  readonly origin: Origin;
  readonly siblings: ReadonlyMap<string, Source>;
  /** Throws if a file has changed since it was opened. */
  readonly checkFiles: () => void;
}

function storedInputs(node: ColumnNode): ColumnNode[] {
  return node.inputs ? node.inputs.flatMap(storedInputs) : [node];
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
function readLive(
  reader: PartReader,
  needed: ColumnNode[],
  first: number,
  rows: number,
  room: Allocator | undefined,
): [number, Column[]] {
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

function evaluate(
  node: ColumnNode,
  known: Map<ColumnNode, Column>,
  count: number,
  room: Allocator | undefined,
): Column {
  if (node.inputs && !known.has(node)) {
    const inputs = node.inputs.map((input) => evaluate(input, known, count, room));
    known.set(node, node.column.compute(inputs, count, room));
  }
  return known.get(node) as Column;
}

/** Reads that end on a block's edge, each of at most `size` rows or else one block. */
function* readsOf(ranges: readonly (readonly [number, number])[], size: number, block: number): Generator<number[]> {
  for (const [start, end] of ranges) {
    for (let first = start, next; first < end; first = next) {
      next = Math.min(end, Math.floor((first + Math.max(size, block)) / block) * block);
      yield [first, next - first];
    }
  }
}

/** Each read once its columns are prepared, while those of the next are being so. */
async function* prepared(
  reads: Iterable<number[]>,
  reader: PartReader,
  needed: ColumnNode[],
): AsyncGenerator<number[]> {
  let waiting: Promise<number[]> | undefined;
  for (const [first, rows] of reads) {
    const columns = needed.map(({ column }) => reader.prepare?.(column.name, first, rows));
    const next = Promise.allSettled(columns).then(() => [first, rows]);
    if (waiting) yield await waiting;
    waiting = next;
  }
  if (waiting) yield await waiting;
}

/** One particle type of a snapshot, read from its files on every pass. */
export class StoredSource implements Source {
  readonly columns = new Map<string, ColumnInfo>();
  readonly simulation: Simulation;
  readonly origin: Origin;
  readonly takesRoom = true;
  private readonly nodes: Map<string, ColumnNode>;

  constructor(
    private readonly type: StoredType,
    private readonly context: Context,
    private readonly properUnit: (unit: StoredUnit) => Unit,
    /** The rows that it reads, counted through all parts. */
    private readonly rows: readonly [first: number, end: number] = [0, Infinity],
  ) {
    this.simulation = context.simulation;
    this.origin = context.origin;
    this.nodes = columnGraph(type);
    const names = [...new Set([...type.derived, ...type.stored].map(({ name }) => name))];
    const aliases = aliasesOf(names.map((name) => this.node(name)));
    const { cosmology } = this.simulation;
    for (const name of names) {
      const { column, inputs } = this.node(name);
      const { components, unit, description, assumptions } = column;
      const [a = 0, h = 0] = cosmology ? [unit?.a, unit?.h] : [];
      this.columns.set(name, {
        name,
        components,
        unit: unit && properUnit(unit),
        description,
        assumptions,
        alias: aliases.get(name),
        kind: column.kind,
        constant: inputs?.length === 0 && components === 1,
        scaling: unit && { a, h, comoving: a, fixed: 'fixed' in unit },
      });
    }
  }

  get count(): number {
    return this.type.countLive?.() ?? this.type.count;
  }

  private node(name: string): ColumnNode {
    return this.nodes.get(name) as ColumnNode;
  }

  siblings(): ReadonlyMap<string, Source> {
    return this.context.siblings;
  }

  /** Share `index`, from 1, of `count` runs of consecutive rows. Its own `count` is only about right. */
  share(index: number, count: number): StoredSource {
    const total = this.type.parts.reduce((sum, { rows }) => sum + rows, 0);
    const edge = (share: number): number => Number((BigInt(total) * BigInt(share)) / BigInt(count));
    const type = { ...this.type, count: Math.ceil(this.count / count) };
    return new StoredSource(type, this.context, this.properUnit, [edge(index - 1), edge(index)]);
  }

  /** @internal */
  [INSPECT](): string {
    return printSource('Particles on disk', this);
  }

  async *chunks(names: readonly string[], options: ChunkOptions = {}): AsyncGenerator<Chunk> {
    try {
      yield* this.pass(names, options);
    } finally {
      // A change spoils what was read, and is the true cause of whatever else went wrong.
      this.context.checkFiles();
    }
  }

  private async *pass(names: readonly string[], options: ChunkOptions): AsyncGenerator<Chunk> {
    const { size = DEFAULT_CHUNK_SIZE, within, supportScale = 1, room } = options;
    if (!(size >= 1 && Math.floor(size) === size)) {
      throw new UsageError(`A chunk's size must be a whole number above zero; got ${size}.`);
    }
    const wanted = names.map((name) => this.node(columnInfo(this, name).name));
    const needed = [...new Set(wanted.flatMap(storedInputs))];
    let start = 0;
    let passed = 0;
    for (const part of this.type.parts) {
      const [least, most] = this.rows.map((row) => row - passed);
      passed += part.rows;
      if (least >= part.rows || most <= 0) continue;
      const reaching = (within && part.rowsWithin?.(within, supportScale)) ?? [[0, part.rows]];
      const ranges = reaching.map(([first, end]) => [Math.max(first, least), Math.min(end, most)] as const);
      if (ranges.every(([first, end]) => first >= end)) continue;
      const reader = part.open();
      try {
        for await (const [first, rows] of prepared(readsOf(ranges, size, part.rowsPerBlock || 1), reader, needed)) {
          // Reads block the thread; this lets a signal or a worker's message through between them.
          await nextTurn();
          // A block that gives several chunks must outlast them all.
          const [live, stored] = readLive(reader, needed, first, rows, rows <= size ? room : undefined);
          for (let done = 0; done < live; done += size) {
            const count = Math.min(size, live - done);
            const known = new Map<ColumnNode, Column>();
            needed.forEach((node, i) => {
              const width = node.column.components;
              known.set(node, count === live ? stored[i] : stored[i].subarray(done * width, (done + count) * width));
            });
            const columns = Object.fromEntries(names.map((name, i) => [name, evaluate(wanted[i], known, count, room)]));
            yield { start, count, columns };
            start += count;
          }
        }
      } finally {
        reader.close();
      }
    }
  }
}
