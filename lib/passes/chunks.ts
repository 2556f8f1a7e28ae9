// A pass over columns as they are stored, for work that needs their own types, such as 64-bit IDs.
import { setImmediate } from 'node:timers/promises';
import { allocateFresh } from '../../threads/buffer-pool.js';
import { mapInOrder } from '../../threads/in-order.js';
import { declarePortable, isPortable, partial } from '../../threads/portable.js';
import { rethrowShortage } from '../core/resources.js';
import { threadingFor, type WorkOptions } from '../core/work.js';
import { DEFAULT_CHUNK_SIZE, type Chunk, type ChunkOptions, type Piece, type Source } from '../particles/source.js';

const SMALL_CHUNK = 2 ** 12;

function mapPiece<Result>(work: (chunk: Chunk) => Result, size: number, read: Piece['read']): Result[] {
  return Array.from(read(size, allocateFresh), (chunk) => work(chunk));
}

/**
 * Yields `work` of each chunk, in file order. The threads do it if it is portable, and a chunk's `start` then has no
 * meaning. Progress is reported only if `options` names a stage.
 */
export async function* mapChunks<Result>(
  source: Source,
  names: readonly string[],
  work: (chunk: Chunk) => Result,
  options: Pick<ChunkOptions, 'size' | 'within' | 'supportScale'> & WorkOptions & { stage?: string },
): AsyncGenerator<Result> {
  const { size = DEFAULT_CHUNK_SIZE, within, supportScale, stage, signal, onProgress } = options;
  const hints = { size, within, supportScale };
  const report = (fraction: number): unknown => stage && onProgress?.({ stage, fraction });
  const threading = threadingFor(options, Infinity);
  // A thread returns all chunks of a piece at once, which does not suit a caller who wants small ones.
  const suitsThreads = threading.threads > 1 && size >= SMALL_CHUNK && isPortable(work);
  const pieces = suitsThreads ? await source.pieces?.(names, hints) : undefined;
  if (!pieces) {
    for await (const chunk of source.chunks(names, hints)) {
      signal?.throwIfAborted();
      yield work(chunk);
      report((chunk.start + chunk.count) / source.count);
      await setImmediate();
    }
    return;
  }
  const reads = pieces.filter(({ wanted }) => wanted > 0).map(({ read }) => read);
  let done = 0;
  try {
    for await (const results of mapInOrder(partial(mapPiece<Result>, work, size), reads, reads.length, threading)) {
      yield* results;
      report(++done / reads.length);
    }
  } catch (error) {
    rethrowShortage(error);
  } finally {
    source.checkFiles?.();
  }
}

declarePortable('lib/passes/chunks', { mapPiece });
