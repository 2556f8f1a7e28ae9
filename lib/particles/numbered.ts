// Passes over some of a source's particles, which are known by their numbers in a whole pass.
import { UsageError } from '../core/errors.js';
import type { Outline, RowRange } from './outline.js';
import { DEFAULT_CHUNK_SIZE, type Chunk, type ChunkOptions, type Source } from './source.js';

/** The particles of the runs that are wanted; undefined if that is all of them. */
export function runRanges({ starts }: Outline, isWanted: (run: number) => boolean): RowRange[] | undefined {
  const ranges: [number, number][] = [];
  let isWhole = true;
  for (let run = 0; run + 1 < starts.length; run++) {
    if (starts[run] === starts[run + 1]) continue;
    const last = ranges.at(-1);
    if (!isWanted(run)) isWhole = false;
    else if (last?.[1] === starts[run]) last[1] = starts[run + 1];
    else ranges.push([starts[run], starts[run + 1]]);
  }
  return isWhole ? undefined : ranges;
}

function* emptyChunks(ranges: readonly RowRange[], size = DEFAULT_CHUNK_SIZE): Generator<Chunk> {
  if (!(size >= 1)) throw new UsageError(`A chunk's size must be at least 1; got ${size}.`);
  for (const [first, end] of ranges) {
    for (let start = first; start < end; start += Math.floor(size)) {
      yield { start, count: Math.min(Math.floor(size), end - start), columns: {} };
    }
  }
}

/** Gives each chunk of a pass over these ranges the number of its first particle as `start`. */
export function numbering(ranges: readonly RowRange[]): (chunk: Chunk) => Chunk {
  let range = 0;
  let next = ranges[0]?.[0];
  return (chunk) => {
    const start = next === ranges[range][1] ? ranges[++range][0] : next;
    next = start + chunk.count;
    if (next > ranges[range][1]) throw new Error(`A chunk that starts at particle ${start} runs beyond its range.`);
    return { ...chunk, start };
  };
}

/** As `source.chunks`, but each chunk's `start` is the number of its first particle. */
export async function* numberedChunks(
  source: Source,
  names: readonly string[],
  options: Pick<ChunkOptions, 'size' | 'rows' | 'room'>,
): AsyncGenerator<Chunk> {
  const { rows } = options;
  if (names.length === 0) return yield* emptyChunks(rows ?? [[0, source.count]], options.size);
  if (!rows) return yield* source.chunks(names, options);
  if (rows.length === 0) return;
  const numbered = numbering(rows);
  let missing = rows.reduce((sum, [first, end]) => sum + end - first, 0);
  for await (const chunk of source.chunks(names, options)) {
    missing -= chunk.count;
    yield numbered(chunk);
  }
  if (missing > 0) throw new Error('A pass over ranges of rows ended before the last of them.');
}
