// One pass over a source. It runs on the threads if the source has pieces and all its functions are portable.
import { setImmediate } from 'node:timers/promises';
import { BufferPool, type Allocator } from '../../threads/buffer-pool.js';
import { mapInOrder } from '../../threads/in-order.js';
import type { Threading } from '../../threads/pool.js';
import { declarePortable, isPortable, partial } from '../../threads/portable.js';
import { rethrowShortage } from '../core/resources.js';
import { DEFAULT_CHUNK_SIZE, type Reach, type Source } from '../particles/source.js';
import { blocksOf, runBlock, type Block, type BlockResult } from './blocks.js';
import type { IndexedRows, Reading, Rows } from './reading.js';
import type { Reducer } from './reducer.js';
import { hasFarParticles, rowsOf, type RowPlan } from './rows.js';

/** A block has at least this many rows for each number of its part. */
const ROWS_PER_NUMBER = 4;

export interface Pass extends Omit<RowPlan, 'readings'> {
  readonly source: Source;
  /** The source's columns that the readings and the selection need. */
  readonly columns: readonly string[];
  readonly readings: readonly Reading[];
  readonly hints: Reach;
  readonly threading: Threading;
  readonly onFarParticles: () => void;
}

/** Rows in lent arrays. */
export interface LentRows extends Rows {
  /** The share of the pass that is done with these. */
  readonly progress: number;
  /** Whether the threads are reading, and so keep the calling thread free. */
  readonly readByThreads?: boolean;
  /** Lets later rows use the arrays. Rows that are never released stay as they are. */
  readonly release: () => void;
}

const nothing = (): undefined => undefined;
const NO_REDUCER: Reducer<undefined> = { start: nothing, add: nothing, take: nothing };

function planOf({ readings, select, box, chunkSize }: Pass): RowPlan {
  return { readings: readings.map(({ node, evaluate }) => ({ node, evaluate })), select, box, chunkSize };
}

/** The rows of each chunk, made on the calling thread. */
export async function* scanRows(pass: Pass): AsyncGenerator<LentRows & IndexedRows> {
  const { source, columns, hints, chunkSize, threading } = pass;
  let pool = new BufferPool();
  const room: Allocator = (type, length) => pool.lend(type, length);
  for await (const chunk of source.chunks(columns, {
    ...hints,
    size: chunkSize,
    room: source.takesRoom ? room : undefined,
  })) {
    threading.signal?.throwIfAborted();
    if (hasFarParticles(pass, chunk)) pass.onFarParticles();
    const rows = rowsOf(pass, chunk, room);
    const release = pool.recall;
    pool = new BufferPool();
    if (rows) yield { ...rows, progress: (chunk.start + chunk.count) / source.count, release };
    else release();
  }
}

async function* runBlocks<Part>(
  pass: Pass,
  { start, add }: Reducer<Part>,
  blocks: Iterable<Block>,
  length: number,
): AsyncGenerator<BlockResult<Part>> {
  const work = partial(runBlock<Part>, planOf(pass), { start, add });
  try {
    for await (const result of mapInOrder(work, blocks, length, pass.threading)) {
      if (result.hasFarParticles) pass.onFarParticles();
      yield result;
    }
  } catch (error) {
    rethrowShortage(error);
  } finally {
    // A change spoils what was read, and is the true cause of whatever else went wrong.
    pass.source.checkFiles?.();
  }
}

/** A source without pieces is one block. */
export async function reduceRows<Part>(
  pass: Pass,
  reducer: Reducer<Part>,
  onProgress: (done: number) => void,
): Promise<void> {
  const pieces = await pass.source.pieces?.(pass.columns, pass.hints);
  if (!pieces) {
    const part = reducer.start();
    for await (const rows of scanRows(pass)) {
      if (reducer.add(part, rows) === true) break;
      rows.release();
      onProgress(rows.progress);
      await setImmediate();
    }
    return void reducer.take(part);
  }
  const blocks = blocksOf(pieces, Math.max(DEFAULT_CHUNK_SIZE, ROWS_PER_NUMBER * (reducer.numbersPerPart ?? 0)));
  let done = 0;
  for await (const { part } of runBlocks(pass, reducer, blocks, blocks.length)) {
    if (reducer.take(part) === true) break;
    onProgress(++done / blocks.length);
  }
}

/**
 * The rows of the first `kept` readings, in file order. The reducer sees all readings; its parts follow the chunks, so it
 * suits only checks that the last bits of a sum cannot change.
 */
export async function* readRows<Part>(
  pass: Pass,
  kept = pass.readings.length,
  reducer = NO_REDUCER as unknown as Reducer<Part>,
): AsyncGenerator<LentRows> {
  const { source, columns, hints, readings, threading } = pass;
  // Beside one other thread, the calling thread reads fast enough, and saves that thread's start and a copy.
  const suitsThreads = threading.threads > 2 && isPortable([planOf(pass), reducer.start, reducer.add]);
  const pieces = suitsThreads ? await source.pieces?.(columns, hints) : undefined;
  if (!pieces) {
    for await (const rows of scanRows(pass)) {
      const part = reducer.start();
      reducer.add(part, rows);
      reducer.take(part);
      yield { ...rows, columns: rows.columns.slice(0, kept) };
    }
    return;
  }

  // One piece to a block, since the types of the arrays may differ between files.
  const blocks = blocksOf(pieces, 0);
  const pools: BufferPool[] = [];
  function* withRoom(): Generator<Block> {
    for (const block of blocks) {
      const pool = new BufferPool();
      pools.push(pool);
      const room = readings
        .slice(0, kept)
        .map(({ components = 1 }) => pool.lend(Float64Array, components * block.wanted));
      yield { ...block, room };
    }
  }
  let done = 0;
  for await (const { part, kept: rows } of runBlocks(pass, reducer, withRoom(), blocks.length)) {
    const release = (pools.shift() as BufferPool).recall;
    reducer.take(part);
    done++;
    if (rows.count > 0) yield { ...rows, progress: done / blocks.length, readByThreads: blocks.length > 2, release };
    else release();
  }
}

declarePortable('lib/passes/pass', { nothing });
