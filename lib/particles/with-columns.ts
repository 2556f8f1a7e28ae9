// Sources that add to another source, or change it.
import { gather } from './memory/rows.js';
import { arrayLike } from './memory/store.js';
import { countBelow, numberedChunks, runRanges } from './numbered.js';
import type { Chunk, ChunkOptions, Column, ColumnInfo, Source } from './source.js';

/** The values of added columns, in shared memory. */
export interface AddedValues {
  /** The numbers of the particles that they are for, ascending. Unset where they are for all. */
  readonly rows?: Float64Array;
  readonly columns: Readonly<Record<string, Float64Array>>;
}

/** Makes the named columns when a pass reads them: for all particles, or at least for those that `within` asks for. */
export type ColumnLoader = (names: readonly string[], hints: ChunkOptions) => Promise<AddedValues>;

/** A source with some members replaced. It may be an instance of a class, which a spread would not copy. */
export function altered(source: Source, changes: Partial<Source>): Source {
  const { count, columns, simulation, origin, members } = source;
  const chunks = source.chunks.bind(source);
  const siblings = source.siblings?.bind(source);
  const checkFiles = source.checkFiles?.bind(source);
  const sameChunks = !changes.chunks && { takesRoom: source.takesRoom, pieces: source.pieces?.bind(source), outline: source.outline?.bind(source) };
  return { count, columns, simulation, origin, members, chunks, siblings, checkFiles, ...sameChunks, ...changes };
}

/** An estimated support stands for no smoothing length, so another kernel must not rescale it. */
export function withoutRatios({ simulation }: Source): Source['simulation'] {
  const rest = { ...simulation };
  delete rest.supportRatios;
  return rest;
}

/** The particles of a chunk that are among `rows`, with their place in that list as `start`. */
function narrowed(chunk: Chunk, rows: Float64Array): Chunk {
  const start = countBelow(rows, chunk.start);
  const count = countBelow(rows, chunk.start + chunk.count) - start;
  if (count === 0 || count === chunk.count) return { ...chunk, start, count };
  const kept = new Uint32Array(count);
  for (let i = 0; i < count; i++) kept[i] = rows[start + i] - chunk.start;
  const columns = Object.entries(chunk.columns).map(([name, values]): [string, Column] => {
    return [name, gather(values, kept, arrayLike(values, (count * values.length) / chunk.count))];
  });
  return { start, count, columns: Object.fromEntries(columns) };
}

export function withColumns(source: Source, infos: readonly ColumnInfo[], load: ColumnLoader): Source {
  if (infos.length === 0) return source;
  const added = new Map(infos.map((info) => [info.name, { ...info, isAdded: true }]));

  async function* chunks(names: readonly string[], options: ChunkOptions = {}): AsyncGenerator<Chunk> {
    const own = infos.filter(({ name }) => names.includes(name));
    if (own.length === 0) return yield* source.chunks(names, options);
    const { rows, columns } = await load(
      own.map(({ name }) => name),
      options,
    );
    // Values are matched to particles by number, so the source must not leave any out by itself.
    const outline = rows && source.outline?.();
    const hasRows = (run: number): boolean => {
      return !rows || !outline || rows[countBelow(rows, outline.starts[run])] < outline.starts[run + 1];
    };
    const others = names.filter((name) => !added.has(name));
    const hints = { size: options.size, rows: outline && runRanges(outline, hasRows) };
    for await (const read of numberedChunks(source, others, hints)) {
      const chunk = rows ? narrowed(read, rows) : read;
      const { start, count } = chunk;
      if (count === 0) continue;
      const slices = own.map(({ name, components }) => {
        return [name, columns[name].subarray(start * components, (start + count) * components)] as const;
      });
      yield { start, count, columns: { ...chunk.columns, ...Object.fromEntries(slices) } };
    }
  }

  return altered(source, {
    columns: new Map([...source.columns, ...added]),
    simulation: added.has('support') ? withoutRatios(source) : source.simulation,
    chunks,
    takesRoom: source.takesRoom,
    pieces: async (names, options) =>
      names.some((name) => added.has(name)) ? undefined : source.pieces?.(names, options),
  });
}
