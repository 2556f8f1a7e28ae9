// The unit of a pass, and what a thread does with it.
import { BufferPool } from '../../threads/buffer-pool.js';
import { declarePortable } from '../../threads/portable.js';
import type { NumberArray } from '../../threads/shared.js';
import { DEFAULT_CHUNK_SIZE, type Piece } from '../particles/source.js';
import type { Rows } from './reading.js';
import type { Reducer } from './reducer.js';
import { hasFarParticles, rowsOf, type RowPlan } from './rows.js';

/** Small enough for a thread's arrays to stay in the processor's cache. */
const CHUNK_SIZE = 2 ** 16;

/** Consecutive pieces of a source. */
export interface Block {
  readonly reads: readonly Piece['read'][];
  /** The most particles that they give. */
  readonly wanted: number;
  /** Room for the rows to be kept: for each of the first readings, a float64 for each of its values. */
  readonly room?: readonly Float64Array[];
}

export interface BlockResult<Part> {
  readonly part: Part;
  readonly hasFarParticles: boolean;
  /** In the block's `room`. */
  readonly kept: Rows;
}

/**
 * Joins pieces for as long as they stay within `most` rows. The hints do not count, so an index cannot move a particle
 * to another block; it only leaves blocks out.
 */
export function blocksOf(pieces: readonly Piece[], most = DEFAULT_CHUNK_SIZE): Block[] {
  const blocks: { reads: Piece['read'][]; wanted: number; rows: number }[] = [];
  for (const { rows, wanted, read } of pieces) {
    if ((blocks.at(-1)?.rows ?? Infinity) + rows > most) blocks.push({ reads: [], wanted: 0, rows: 0 });
    const block = blocks[blocks.length - 1];
    block.rows += rows;
    block.wanted += wanted;
    if (wanted > 0) block.reads.push(read);
  }
  return blocks.filter(({ wanted }) => wanted > 0);
}

function append(kept: NumberArray | undefined, values: NumberArray, { buffer }: Float64Array): NumberArray {
  const type = (kept ?? values).constructor === Float32Array ? Float32Array : Float64Array;
  const longer = new type(buffer as ArrayBuffer, 0, (kept?.length ?? 0) + values.length);
  longer.set(values, kept?.length);
  return longer;
}

/** Reads a block, reduces its rows, and keeps them if it has room for that. */
export function runBlock<Part>(
  plan: RowPlan,
  { start, add }: Pick<Reducer<Part>, 'start' | 'add'>,
  { reads, room = [] }: Block,
): BlockResult<Part> {
  const result = { part: start(), hasFarParticles: false, kept: { count: 0, columns: [] as NumberArray[] } };
  const { part, kept } = result;
  const { lend, recall } = new BufferPool();
  for (const read of reads) {
    for (const chunk of read(plan.chunkSize ?? CHUNK_SIZE, lend)) {
      result.hasFarParticles ||= hasFarParticles(plan, chunk);
      const rows = rowsOf(plan, chunk, lend);
      if (rows) {
        if (add(part, rows) === true) return result;
        kept.columns = room.map((space, i) => append(kept.columns[i], rows.columns[i], space));
        kept.count += rows.count;
      }
      recall();
    }
  }
  return result;
}

declarePortable('lib/passes/blocks', { runBlock });
