// Sources that add to another source, or change it.
import type { Allocator } from '../../threads/buffer-pool.js';
import { declarePortable, partial } from '../../threads/portable.js';
import { countBelow } from '../core/sorted.js';
import { gather } from './memory/rows.js';
import { arrayLike } from './memory/store.js';
import { numberedChunks, numbering, runRanges } from './numbered.js';
import type { RowRange } from './outline.js';
import type { Chunk, ChunkOptions, Column, ColumnInfo, Piece, Source } from './source.js';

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
  const sameChunks = !changes.chunks && {
    takesRoom: source.takesRoom,
    pieces: source.pieces?.bind(source),
    outline: source.outline?.bind(source),
  };
  return { count, columns, simulation, origin, members, chunks, siblings, checkFiles, ...sameChunks, ...changes };
}

/** An estimated support stands for no smoothing length, so another kernel must not rescale it. */
export function withoutRatios({ simulation }: Source): Source['simulation'] {
  const rest = { ...simulation };
  delete rest.supportRatios;
  return rest;
}

/** The values of added columns for the particles from number `first` on, or for those in `rows`. */
interface Share extends AddedValues {
  readonly first: number;
  readonly widths: Readonly<Record<string, number>>;
}

/** Where the values of particle `row`, or of the next that has any, lie in the share. */
const placeOf = ({ rows, first }: Share, row: number): number => (rows ? countBelow(rows, row) : row - first);

/** The part of a share that is for the particles from `first` up to `end`. */
function partOf(share: Share, first: number, end: number): Share {
  const { rows, columns, widths } = share;
  const from = placeOf(share, first);
  const to = placeOf(share, end);
  const parts = Object.entries(widths).map(([name, width]) => [name, columns[name].subarray(from * width, to * width)]);
  return { first, widths, rows: rows?.subarray(from, to), columns: Object.fromEntries(parts) };
}

/** A numbered chunk with the added columns, less the particles that have none. */
function extended(share: Share, chunk: Chunk): Omit<Chunk, 'start'> {
  const { rows, columns } = partOf(share, chunk.start, chunk.start + chunk.count);
  const count = rows?.length ?? chunk.count;
  if (!rows || count === 0 || count === chunk.count) return { count, columns: { ...chunk.columns, ...columns } };
  const kept = new Uint32Array(count).map((_, i) => rows[i] - chunk.start);
  const others = Object.entries(chunk.columns).map(([name, values]): [string, Column] => {
    return [name, gather(values, kept, arrayLike(values, (count * values.length) / chunk.count))];
  });
  return { count, columns: { ...Object.fromEntries(others), ...columns } };
}

function* readExtended(
  read: Piece['read'],
  ranges: readonly RowRange[],
  share: Share,
  size: number,
  room: Allocator,
): Generator<Chunk> {
  const numbered = numbering(ranges);
  for (const chunk of read(size, room)) {
    const { count, columns } = extended(share, numbered(chunk));
    if (count > 0) yield { start: 0, count, columns };
  }
}

export function withColumns(source: Source, infos: readonly ColumnInfo[], load: ColumnLoader): Source {
  if (infos.length === 0) return source;
  const added = new Map(infos.map((info) => [info.name, { ...info, isAdded: true }]));
  const othersOf = (names: readonly string[]): string[] => names.filter((name) => !added.has(name));

  /** Values are matched to particles by number, so the source may leave out only what is not in `ranges`. */
  async function prepare(
    names: readonly string[],
    options: ChunkOptions,
  ): Promise<{ share: Share; ranges?: RowRange[] }> {
    const own = infos.filter(({ name }) => names.includes(name));
    const widths = Object.fromEntries(own.map(({ name, components }) => [name, components]));
    const { rows, columns } = await load(Object.keys(widths), options);
    const share = { rows, columns, first: 0, widths };
    const outline = rows && source.outline?.();
    if (!outline) return { share };
    const { starts } = outline;
    return {
      share,
      ranges: runRanges(outline, (run) => placeOf(share, starts[run]) < placeOf(share, starts[run + 1])),
    };
  }

  async function* chunks(names: readonly string[], options: ChunkOptions = {}): AsyncGenerator<Chunk> {
    if (!names.some((name) => added.has(name))) return yield* source.chunks(names, options);
    const { share, ranges } = await prepare(names, options);
    let start = 0;
    for await (const chunk of numberedChunks(source, othersOf(names), { size: options.size, rows: ranges })) {
      const { count, columns } = extended(share, chunk);
      if (count > 0) yield { start, count, columns };
      start += count;
    }
  }

  async function pieces(names: readonly string[], options: ChunkOptions): Promise<Piece[] | undefined> {
    if (!names.some((name) => added.has(name))) return source.pieces?.(names, options);
    // Only where every row is a live particle do the pieces tell the particles' numbers.
    const all = await source.pieces?.(othersOf(names), {});
    if (all?.reduce((sum, { wanted }) => sum + wanted, 0) !== source.count) return undefined;
    const { share, ranges } = await prepare(names, options);
    let end = 0;
    const needed = ranges ? await source.pieces?.(othersOf(names), { rows: ranges }) : all;
    return needed?.map((piece, i) => {
      const first = end;
      end += all[i].wanted;
      const own = (ranges ?? [[first, end]]).flatMap(([from, to]): RowRange[] => {
        return from < end && to > first ? [[Math.max(from, first), Math.min(to, end)]] : [];
      });
      const part = partOf(share, first, end);
      return {
        rows: piece.rows,
        wanted: part.rows?.length ?? piece.wanted,
        read: partial(readExtended, piece.read, own, part),
      };
    });
  }

  return altered(source, {
    columns: new Map([...source.columns, ...added]),
    simulation: added.has('support') ? withoutRatios(source) : source.simulation,
    chunks,
    pieces,
    takesRoom: source.takesRoom,
  });
}

declarePortable('lib/particles/with-columns', { readExtended });
