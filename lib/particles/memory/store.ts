// The columns of particles in memory. Operations change a store, and it copies an array that anyone else may hold.
import { declarePortable, partial } from '../../../threads/portable.js';
import { sharedArray } from '../../../threads/shared.js';
import { UsageError } from '../../core/errors.js';
import { columnInfo } from '../read.js';
import {
  DEFAULT_CHUNK_SIZE,
  type Chunk,
  type ChunkOptions,
  type Column,
  type ColumnInfo,
  type Origin,
  type Piece,
  type Simulation,
  type Source,
} from '../source.js';

/** An array, or one number for all particles. */
export type ColumnOrConstant = Column | number;

/** A new shared array of the same type. */
export function arrayLike(column: Column, length: number): Column {
  return sharedArray(column.constructor as Float64ArrayConstructor, length);
}

/** Where a column's values are: they are some `values`, or one component of them. */
interface Holding {
  readonly name: string;
  readonly values: ColumnOrConstant;
  readonly width: number;
  readonly component: number | undefined;
}

/** Rows `start` … `end` − 1. Whole rows of an array are not copied. */
function rowsOf({ values, width, component }: Holding, start: number, end: number): Column {
  if (typeof values === 'number') return sharedArray(Float64Array, end - start).fill(values);
  const whole = start === 0 && end * width === values.length;
  if (component === undefined) return whole ? values : values.subarray(start * width, end * width);
  const part = arrayLike(values, end - start);
  for (let row = start; row < end; row++) part[row - start] = values[row * width + component];
  return part;
}

function* chunksOf(holdings: readonly Holding[], first: number, end: number, size: number): Generator<Chunk> {
  // For a constant, the first chunk is the longest, and serves the others.
  const constants = holdings.map((each) =>
    typeof each.values === 'number' ? rowsOf(each, first, Math.min(first + size, end)) : undefined,
  );
  for (let start = first; start < end; start += size) {
    const count = Math.min(size, end - start);
    const columns = holdings.map((each, i) => [
      each.name,
      constants[i]?.subarray(0, count) ?? rowsOf(each, start, start + count),
    ]);
    yield { start, count, columns: Object.fromEntries(columns) };
  }
}

export class Store {
  /** Replaced on every change, never edited: what was computed from the particles can tell by it that it is stale. */
  columns: ReadonlyMap<string, ColumnInfo> = new Map();
  origin: Origin | undefined;
  /** The other types of the same snapshot. */
  others: ReadonlyMap<string, Source> | undefined;
  /** Of the columns that are not aliases. */
  private values = new Map<string, ColumnOrConstant>();
  /** The arrays that nothing else holds. Only these may be overwritten. */
  private readonly own = new Set<string>();

  constructor(
    public count: number,
    public simulation: Simulation,
  ) {}

  /** Another store with the same arrays, which neither of the two owns from now on. */
  fork(): Store {
    const { columns, origin, others } = this;
    const fork = Object.assign(new Store(this.count, this.simulation), { columns, origin, others });
    fork.values = new Map(this.values);
    this.own.clear();
    return fork;
  }

  /** The columns that are not aliases. */
  get held(): ColumnInfo[] {
    return [...this.columns.values()].filter(({ alias }) => !alias);
  }

  aliasesOf(name: string): string[] {
    return [...this.columns.values()].filter(({ alias }) => alias?.of === name).map((info) => info.name);
  }

  /** Of a column that is not an alias. */
  get(name: string): ColumnOrConstant {
    return this.values.get(name) as ColumnOrConstant;
  }

  owns(name: string): boolean {
    return this.own.has(name);
  }

  /** Lists a column. An alias has no `values`. `own` says that nothing else holds the array. */
  put(info: ColumnInfo, values?: ColumnOrConstant, own = true): void {
    const constant = values === undefined ? info.constant : typeof values === 'number';
    this.columns = new Map(this.columns).set(info.name, { ...info, constant });
    if (values !== undefined) this.values.set(info.name, values);
    if (own && values !== undefined) this.own.add(info.name);
    else this.own.delete(info.name);
  }

  /** Removes columns, and their aliases. */
  discard(names: readonly string[]): void {
    const gone = ({ name, alias }: ColumnInfo): boolean => names.includes(name) || names.includes(alias?.of ?? name);
    this.columns = new Map([...this.columns].filter(([, info]) => !gone(info)));
    for (const name of names) this.values.delete(name);
  }

  /** A column's values under any of its names, for a use that ends before the next operation. */
  peek(name: string): Column {
    return rowsOf(this.holding(name, false), 0, this.count);
  }

  /** As `peek`, for a caller that may keep them. */
  lend(name: string): Column {
    return rowsOf(this.holding(name, true), 0, this.count);
  }

  private holding(name: string, lends: boolean): Holding {
    const { of = name, component } = columnInfo(this, name).alias ?? {};
    if (lends && component === undefined) this.own.delete(of);
    return { name, values: this.get(of), width: columnInfo(this, of).components, component };
  }

  async *chunks(names: readonly string[], { size = DEFAULT_CHUNK_SIZE }: ChunkOptions = {}): AsyncGenerator<Chunk> {
    if (!(size >= 1)) throw new UsageError(`A chunk's size must be at least 1; got ${size}.`);
    yield* chunksOf(
      names.map((name) => this.holding(name, true)),
      0,
      this.count,
      Math.floor(size),
    );
  }

  pieces(names: readonly string[]): Piece[] {
    const holdings = names.map((name) => this.holding(name, true));
    return Array.from({ length: Math.ceil(this.count / DEFAULT_CHUNK_SIZE) }, (_, i) => {
      const first = i * DEFAULT_CHUNK_SIZE;
      const rows = Math.min(DEFAULT_CHUNK_SIZE, this.count - first);
      return { rows, wanted: rows, read: partial(chunksOf, holdings, first, first + rows) };
    });
  }
}

declarePortable('lib/particles/memory/store', { chunksOf });
