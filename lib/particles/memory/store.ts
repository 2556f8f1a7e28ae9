// The columns of particles in memory. Operations change a store, and it copies an array that anyone else may hold.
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
  type Simulation,
  type Source,
} from '../source.js';

/** An array, or one number for all particles. */
export type ColumnOrConstant = Column | number;

/** A new shared array of the same type. */
export function arrayLike(column: Column, length: number): Column {
  return sharedArray(column.constructor as Float64ArrayConstructor, length);
}

/** Rows `start` … `end` − 1 of some values, or of one component of them. Whole rows of an array are not copied. */
function rowsOf(
  values: ColumnOrConstant,
  width: number,
  component: number | undefined,
  start: number,
  end: number,
): Column {
  if (typeof values === 'number') return sharedArray(Float64Array, end - start).fill(values);
  const whole = start === 0 && end * width === values.length;
  if (component === undefined) return whole ? values : values.subarray(start * width, end * width);
  const part = arrayLike(values, end - start);
  for (let row = start; row < end; row++) part[row - start] = values[row * width + component];
  return part;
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
    return this.reader(name)(0, this.count);
  }

  /** As `peek`, for a caller that may keep them. */
  lend(name: string): Column {
    return this.reader(name, true)(0, this.count);
  }

  private reader(name: string, lends = false): (start: number, end: number) => Column {
    const { of = name, component } = columnInfo(this, name).alias ?? {};
    const values = this.get(of);
    const { components } = columnInfo(this, of);
    if (lends && component === undefined) this.own.delete(of);
    if (typeof values !== 'number') return (start, end) => rowsOf(values, components, component, start, end);
    // The first chunk is the longest, and serves the others.
    let filled: Column | undefined;
    return (start, end) => (filled ??= rowsOf(values, 1, undefined, start, end)).subarray(0, end - start);
  }

  async *chunks(names: readonly string[], { size = DEFAULT_CHUNK_SIZE }: ChunkOptions = {}): AsyncGenerator<Chunk> {
    if (!(size >= 1)) throw new UsageError(`A chunk's size must be at least 1; got ${size}.`);
    const readers = names.map((name) => this.reader(name, true));
    const total = this.count;
    for (let start = 0; start < total; start += Math.floor(size)) {
      const end = Math.min(start + Math.floor(size), total);
      const columns = Object.fromEntries(names.map((name, i) => [name, readers[i](start, end)]));
      yield { start, count: end - start, columns };
    }
  }
}
