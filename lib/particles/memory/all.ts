import { InputError } from '../../core/errors.js';
import { combineSources, conversion } from '../combined.js';
import { joinColumns } from './concat.js';
import type { Particles } from './particles.js';
import { INSPECT, formatColumnNames } from '../print.js';
import { columnInfo } from '../read.js';
import type { Chunk, ChunkOptions, ColumnInfo, Piece, Origin, Simulation, Source } from '../source.js';
import type { ColumnNamed } from '../standard.js';

/** The types of a collection end to end. Nothing is copied until a column is asked for. */
export class AllParticles implements Source {
  readonly count: number;
  /** Those that every type has, which are all that a map or another job can use. */
  readonly columns: ReadonlyMap<string, ColumnInfo>;
  readonly simulation: Simulation;
  readonly origin: Origin | undefined;
  /** @internal */
  readonly members: readonly Source[];
  /** For each of the other columns, the types that lack it. */
  readonly missing: ReadonlyMap<string, readonly string[]>;
  /** For each type, its first row and the row after its last. */
  readonly ranges: ReadonlyMap<string, readonly [start: number, end: number]>;
  private readonly source: Source;
  /** Every column, as the first type that has it. */
  private readonly known: ReadonlyMap<string, ColumnInfo>;

  /** @internal */
  constructor(private readonly types: ReadonlyMap<string, Particles>) {
    const members = [...types.values()];
    this.source = combineSources(members);
    ({ count: this.count, columns: this.columns, simulation: this.simulation, origin: this.origin } = this.source);
    this.members = members;
    const infos = members.flatMap(({ columns }) => [...columns.values()]);
    this.known = new Map(infos.map(({ name }) => [name, infos.find((info) => info.name === name) as ColumnInfo]));
    const lacking = (name: string): string[] =>
      [...types].flatMap(([type, { columns }]) => (columns.has(name) ? [] : [type]));
    this.missing = new Map(
      [...this.known.keys()].map((name) => [name, lacking(name)] as const).filter(([, list]) => list.length > 0),
    );
    let end = 0;
    this.ranges = new Map([...types].map(([type, { count }]) => [type, [end, (end += count)]]));
  }

  /** @internal */
  chunks(names: readonly string[], options?: ChunkOptions): AsyncIterable<Chunk> {
    return this.source.chunks(names, options);
  }

  /** @internal */
  async pieces(names: readonly string[], options: ChunkOptions): Promise<Piece[] | undefined> {
    return this.source.pieces?.(names, options);
  }

  /** @internal */
  siblings(): ReadonlyMap<string, Source> {
    return new Map<string, Source>([...(this.source.siblings?.() ?? []), ...this.types]);
  }

  /** A new array in the unit of the first type that has the column, with NaN for the types that lack it. */
  column<Name extends string>(name: Name): ColumnNamed<Name> {
    const first = columnInfo({ columns: this.known, origin: this.origin }, name);
    const pieces = [...this.types].map(([type, particles]) => {
      if (!particles.columns.has(name)) return particles.count * first.components;
      const factor = conversion(particles.columns.get(name), first);
      if (factor !== undefined) return { values: particles.column(name), factor };
      throw new InputError(
        `The ${name} of the ${type} differs in shape or unit from the others'. Read it type by type.`,
      );
    });
    return joinColumns(name, pieces) as ColumnNamed<Name>;
  }

  /** 1 for each particle whose type has the column, else 0. */
  has(name: string): Uint8Array {
    columnInfo({ columns: this.known, origin: this.origin }, name);
    const mask = new Uint8Array(this.count).fill(1);
    for (const type of this.missing.get(name) ?? []) mask.fill(0, ...(this.ranges.get(type) ?? []));
    return mask;
  }

  /** @internal */
  [INSPECT](): string {
    const note = (name: string): string =>
      this.missing.has(name) ? ` (not ${this.missing.get(name)?.join(', ')})` : '';
    return `All particles: ${this.count} of ${[...this.types.keys()].join(', ')}\n  ${formatColumnNames({ columns: this.known }, note)}`;
  }
}
