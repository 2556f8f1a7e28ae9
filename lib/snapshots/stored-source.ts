import { setImmediate as nextTurn } from 'node:timers/promises';
import { declarePortable, partial, remadeBy } from '../../threads/portable.js';
import type { Allocator } from '../../threads/buffer-pool.js';
import { UsageError } from '../core/errors.js';
import type { Outline } from '../particles/outline.js';
import { INSPECT, printSource } from '../particles/print.js';
import { columnInfo } from '../particles/read.js';
import {
  DEFAULT_CHUNK_SIZE,
  type Chunk,
  type ChunkOptions,
  type ColumnInfo,
  type Origin,
  type Piece,
  type Simulation,
  type Source,
} from '../particles/source.js';
import type { Unit } from '../units/unit.js';
import type { Contents, Part, PartReader, StoredType, StoredUnit } from './format.js';
import { aliasesOf, columnGraph, type ColumnNode } from './column-graph.js';
import { commonRows, readRows, readsOf, storedInputs, type Range, type Wanted } from './read-rows.js';

interface Context {
  readonly simulation: Simulation;
  readonly origin: Origin;
  readonly siblings: ReadonlyMap<string, Source>;
  /** Throws if a file has changed since it was opened. */
  readonly checkFiles: () => void;
  readonly reopen: Contents['reopen'];
}

/** Each read once its columns are prepared, while those of the next are being so. */
async function* prepared(reads: Iterable<Range>, reader: PartReader, needed: ColumnNode[]): AsyncGenerator<Range> {
  let waiting: Promise<Range> | undefined;
  for (const [first, end] of reads) {
    const columns = needed.map(({ column }) => reader.prepare?.(column.name, first, end - first));
    const next = Promise.allSettled(columns).then((): Range => [first, end]);
    if (waiting) yield await waiting;
    waiting = next;
  }
  if (waiting) yield await waiting;
}

function* readPiece(
  source: StoredSource,
  names: readonly string[],
  partNumber: number,
  ranges: readonly Range[],
  size: number,
  room: Allocator,
): Generator<Chunk> {
  const part = source.type.parts[partNumber];
  const wanted = source.wanted(names);
  const reader = part.open();
  try {
    for (const rows of readsOf(ranges, size, part.rowsPerBlock || 1)) yield* readRows(reader, wanted, rows, size, room);
  } finally {
    reader.close();
  }
}

/** One particle type of a snapshot, read from its files on every pass. */
export class StoredSource implements Source {
  readonly columns = new Map<string, ColumnInfo>();
  readonly simulation: Simulation;
  readonly origin: Origin;
  readonly takesRoom = true;
  readonly checkFiles: () => void;
  private readonly nodes: Map<string, ColumnNode>;

  constructor(
    readonly type: StoredType,
    private readonly context: Context,
    private readonly properUnit: (unit: StoredUnit) => Unit,
    /** The rows that it reads, counted through all parts. */
    private readonly rows: readonly [first: number, end: number] = [0, Infinity],
  ) {
    this.simulation = context.simulation;
    this.origin = context.origin;
    this.checkFiles = context.checkFiles;
    if (context.reopen) remadeBy<Source, [string]>(this, context.reopen, context.origin.type);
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

  outline(): Outline | undefined {
    return this.rows[1] === Infinity ? this.type.outline?.() : undefined;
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

  /** Rows first … end − 1, counted through all parts. Its own `count` is still that of all rows. */
  between(first: number, end: number): StoredSource {
    return new StoredSource(this.type, this.context, this.properUnit, [first, end]);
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
      this.checkFiles();
    }
  }

  private async *pass(names: readonly string[], options: ChunkOptions): AsyncGenerator<Chunk> {
    const { size = DEFAULT_CHUNK_SIZE, room } = options;
    if (!(size >= 1 && Math.floor(size) === size)) {
      throw new UsageError(`A chunk's size must be a whole number above zero; got ${size}.`);
    }
    const wanted = this.wanted(names);
    let start = 0;
    for (const { part, ranges } of this.rowsToRead(options)) {
      if (ranges.length === 0) continue;
      const reader = part.open();
      try {
        for await (const rows of prepared(
          readsOf(ranges, size, part.rowsPerBlock || 1),
          reader,
          storedInputs(wanted),
        )) {
          // Reads block the thread; this lets a signal or a worker's message through between them.
          await nextTurn();
          for (const chunk of readRows(reader, wanted, rows, size, room)) {
            yield { ...chunk, start };
            start += chunk.count;
          }
        }
      } finally {
        reader.close();
      }
    }
  }

  async pieces(names: readonly string[], options: ChunkOptions): Promise<Piece[]> {
    this.wanted(names);
    return this.rowsToRead(options).flatMap(({ part, ranges }, number) => {
      let passed = 0;
      return [...readsOf([[0, part.rows]], DEFAULT_CHUNK_SIZE, part.rowsPerBlock || 1)].map(([first, end]) => {
        while (ranges[passed]?.[1] <= first) passed++;
        const own = commonRows(ranges, [[first, end]], passed);
        const wanted = own.reduce((sum, [from, to]) => sum + to - from, 0);
        return { rows: end - first, wanted, read: partial(readPiece, this, names, number, own) };
      });
    });
  }

  wanted(names: readonly string[]): Wanted {
    return names.map((name) => [name, this.node(columnInfo(this, name).name)]);
  }

  /** Each part, with the rows of it that are this source's own and that the hints do not rule out. */
  private rowsToRead(options: ChunkOptions): { part: Part; ranges: Range[] }[] {
    const { within, supportScale = 1, centersWithin, rows } = options;
    const chosen = rows && this.type.rowsOfLive?.(rows);
    let passed = 0;
    return this.type.parts.map((part, number) => {
      const [first, end] = this.rows.map((row) => row - passed);
      passed += part.rows;
      const own = commonRows([[0, part.rows]], [[first, end]]);
      const hinted = [
        chosen?.[number],
        within && part.rowsWithin?.(within, supportScale),
        centersWithin && part.rowsWithin?.(centersWithin, 0),
      ];
      return {
        part,
        ranges: hinted.reduce<Range[]>((ranges, hint) => (hint ? commonRows(ranges, hint) : ranges), own),
      };
    });
  }
}

declarePortable('lib/snapshots/stored-source', { readPiece });
