import { UsageError } from '../../core/errors.js';
import type { List } from '../../core/options/values.js';
import { only, parseOptions, type TableOf } from '../../core/options/table.js';
import { WORK } from '../../core/work.js';
import type { Measure } from '../../units/parse.js';
import {
  PARTICLE_OPTIONS,
  putArrays,
  storeOfArrays,
  type ColumnInput,
  type ParticleColumns,
  type ParticleOptions,
} from './arrays.js';
import { concat } from './concat.js';
import type { Rotation } from './frames.js';
import type { DeclaredKinds } from '../kinds.js';
import { checkSource, loadStore, namesOf } from './load.js';
import * as operations from './operations.js';
import type { CenterOptions, ChangeOptions, Operation, RotateOptions } from './operations.js';
import type { SortOptions, TranslateOptions, WrapOptions } from './operations.js';
import { INSPECT, printSource } from '../print.js';
import type { Choice } from './choice.js';
import type { Chunk, ChunkOptions, Column, ColumnInfo, Piece, Origin, Simulation, Source } from '../source.js';
import type { Store } from './store.js';
import { checked } from '../../units/option-kinds.js';
import type { ColumnNamed } from '../standard.js';

/** The options of `Particles.load`. */
export interface LoadOptions {
  /** Stored columns; positions always come too. Default: all. */
  columns?: string | readonly string[];
  signal?: AbortSignal;
}

/** The options of `with`. */
export interface WithOptions extends ChangeOptions {
  /** By column. Default: that of the column which it replaces. */
  units?: Readonly<Record<string, string>>;
  /** As for `Particles.from`. Default: that of the column which it replaces. */
  kind?: DeclaredKinds;
}

const LOAD = { columns: checked('', namesOf), signal: WORK.signal } satisfies TableOf<LoadOptions>;
const WITH = { ...operations.CHANGE, ...only(PARTICLE_OPTIONS, 'units', 'kind') } satisfies TableOf<WithOptions>;

/**
 * Particles in memory that threads share. An operation gives new particles, which share the columns that it leaves
 * alone. Bare numbers are in stored units.
 */
export class Particles implements Source {
  readonly count: number;
  readonly columns: ReadonlyMap<string, ColumnInfo>;
  readonly simulation: Simulation;
  readonly origin: Origin | undefined;
  /** @internal */
  readonly inMemory = true;

  private constructor(private readonly store: Store) {
    ({ count: this.count, columns: this.columns, simulation: this.simulation, origin: this.origin } = store);
  }

  /** Arrays in a SharedArrayBuffer are used directly; others are copied. None is ever changed. */
  static from(columns: ParticleColumns, options: ParticleOptions = {}): Particles {
    return new Particles(storeOfArrays(columns, options));
  }

  /** Reads a source, such as one type of a snapshot, as it is stored. */
  static async load(source: Source, options: LoadOptions = {}): Promise<Particles> {
    checkSource(source);
    const { columns, signal } = parseOptions(LOAD, options);
    return new Particles(await loadStore(source, columns, signal));
  }

  /** @internal The snapshot's types, in the frame of these particles, which stand for their own type. */
  siblings(): ReadonlyMap<string, Source> {
    const { origin, others = [] } = this.store;
    return new Map<string, Source>([...(origin ? [[origin.type, this] as const] : []), ...others]);
  }

  /** @internal */
  chunks(names: readonly string[], options?: ChunkOptions): AsyncIterable<Chunk> {
    return this.store.chunks(names, options);
  }

  /** @internal */
  async pieces(names: readonly string[]): Promise<Piece[]> {
    return this.store.pieces(names);
  }

  /** The values as stored, with components interleaved. Other particles may share the array, so do not change it. */
  column<Name extends string>(name: Name): ColumnNamed<Name> {
    return this.store.lend(name) as ColumnNamed<Name>;
  }

  /** Turns every vector about the origin. */
  rotate(rotation: Rotation, options: RotateOptions = {}): Particles {
    return this.apply(operations.rotation(rotation, options), options);
  }

  /** Adds to the positions, whose box moves with them, or to another vector. */
  translate(offset: List<Measure>, options: TranslateOptions = {}): Particles {
    return this.apply(operations.translation(offset, options), options);
  }

  /** Takes each particle to its periodic image in the box, or nearest to a point. */
  wrap(options: WrapOptions = {}): Particles {
    return this.apply(operations.wrapping(options), options);
  }

  /** Moves a point to the origin, and in a periodic box each particle to its image nearest to that. */
  center(point: List<Measure>, options: CenterOptions = {}): Particles {
    return this.apply(operations.centering(point, options), options);
  }

  /** Takes the powers of the scale factor out of the units and into the values. */
  toProper(options: ChangeOptions = {}): Particles {
    return this.apply(operations.conversionTo('proper', options), options);
  }

  /** The reverse of `toProper`. */
  toComoving(options: ChangeOptions = {}): Particles {
    return this.apply(operations.conversionTo('comoving', options), options);
  }

  /** By a column, or by a key for each particle. Equal keys keep their order, and NaN comes last. */
  sort(by: string | Column | readonly number[], options: SortOptions = {}): Particles {
    return this.apply(operations.sorting(by, options), options);
  }

  /** Indices are taken in the order given; any other choice keeps the particles' own. */
  filter(choice: Choice, options: ChangeOptions = {}): Particles {
    return this.apply(operations.rowSelection('filter', choice, options), options);
  }

  /** All but the chosen particles. */
  remove(choice: Choice, options: ChangeOptions = {}): Particles {
    return this.apply(operations.rowSelection('remove', choice, options), options);
  }

  /** Only these columns and the positions, each under all its names. */
  keep(columns: string | readonly string[], options: ChangeOptions = {}): Particles {
    return this.apply(operations.columnSelection('keep', columns, options), options);
  }

  /** All but these columns. */
  drop(columns: string | readonly string[], options: ChangeOptions = {}): Particles {
    return this.apply(operations.columnSelection('drop', columns, options), options);
  }

  /** Adds or replaces columns, given as to `Particles.from`. */
  with(columns: Readonly<Record<string, ColumnInput | undefined>>, options: WithOptions = {}): Particles {
    const { units = {}, kind } = parseOptions(WITH, options);
    return this.apply({ name: 'with', plan: () => (target) => putArrays(target, columns, units, kind) }, options);
  }

  /** These particles followed by others with the same columns, converted to the units of these. */
  concat(...others: Particles[]): Particles {
    if (!others.every((other) => other instanceof Particles)) {
      throw new UsageError('concat takes particles in memory. Read a source with Particles.load first.');
    }
    return new Particles(concat([this, ...others].map(({ store }) => store)));
  }

  /** A copy. An `inPlace` change to one does not affect the other. No array is copied. */
  copy(): Particles {
    return new Particles(this.store.fork());
  }

  /** @internal Checks an operation, and gives what carries it out. A collection checks all its types first. */
  prepare(operation: Operation, { inPlace }: ChangeOptions): () => Particles {
    const change = operations.planOperation(operation, this.store);
    return () => {
      const store = inPlace ? this.store : this.store.fork();
      change(store);
      return inPlace ? Object.assign(this, new Particles(store)) : new Particles(store);
    };
  }

  private apply(operation: Operation, options: ChangeOptions): Particles {
    return this.prepare(operation, options)();
  }

  /** @internal */
  [INSPECT](): string {
    return printSource('Particles', this);
  }
}
