// Sources that add to another source, or change it.
import { UsageError } from '../core/errors.js';
import { describeSource } from './read.js';
import { DEFAULT_CHUNK_SIZE, type Chunk, type ChunkOptions, type ColumnInfo, type Source } from './source.js';

/** A column that is held whole, and made when a pass first reads it. */
export interface LazyColumn {
  readonly info: ColumnInfo;
  load(): Promise<Float64Array>;
}

export interface AddedColumn extends Partial<LazyColumn> {
  readonly info: ColumnInfo;
  /** With neither this nor `load`, the column is only listed. */
  readonly values?: Float64Array;
}

/** A source with some members replaced. It may be an instance of a class, which a spread would not copy. */
export function altered(source: Source, changes: Partial<Source>): Source {
  const { count, columns, simulation, origin, members } = source;
  const chunks = source.chunks.bind(source);
  const siblings = source.siblings?.bind(source);
  const takesRoom = source.takesRoom && !changes.chunks;
  return { count, columns, simulation, origin, members, chunks, takesRoom, siblings, ...changes };
}

/** An estimated support stands for no smoothing length, so another kernel must not rescale it. */
export function withoutRatios({ simulation }: Source): Source['simulation'] {
  const rest = { ...simulation };
  delete rest.supportRatios;
  return rest;
}

export function withColumns(source: Source, added: readonly AddedColumn[]): Source {
  if (added.length === 0) return source;
  const addedByName = new Map(added.map((column) => [column.info.name, column]));

  async function valuesOf({ info, values, load }: AddedColumn): Promise<Float64Array> {
    const found = values ?? (await load?.());
    if (found) return found;
    throw new Error(`The ${info.name} of ${describeSource(source)} is not estimated yet; call completeSource first.`);
  }

  async function* chunks(names: readonly string[], options: ChunkOptions = {}): AsyncGenerator<Chunk> {
    const own: [ColumnInfo, Float64Array][] = [];
    for (const column of added) if (names.includes(column.info.name)) own.push([column.info, await valuesOf(column)]);
    if (own.length === 0) return yield* source.chunks(names, options);
    // Rows are matched by their place in the pass, so none may be left out: `within` is not passed on.
    const { size } = options;
    const others = names.filter((name) => !addedByName.has(name));
    const parts = others.length > 0 ? source.chunks(others, { size }) : emptyChunks(source.count, size);
    for await (const { start, count, columns } of parts) {
      const slices = own.map(([{ name, components }, values]) => {
        return [name, values.subarray(start * components, (start + count) * components)] as const;
      });
      yield { start, count, columns: { ...columns, ...Object.fromEntries(slices) } };
    }
  }

  return altered(source, {
    columns: new Map([...source.columns, ...added.map(({ info }) => [info.name, info] as const)]),
    simulation: addedByName.has('support') ? withoutRatios(source) : source.simulation,
    chunks,
    takesRoom: source.takesRoom,
  });
}

function* emptyChunks(total: number, size = DEFAULT_CHUNK_SIZE): Generator<Chunk> {
  if (!(size >= 1)) throw new UsageError(`A chunk's size must be at least 1; got ${size}.`);
  for (let start = 0; start < total; start += Math.floor(size)) {
    yield { start, count: Math.min(Math.floor(size), total - start), columns: {} };
  }
}
