import { post, sharedArray, type NumberArray, type Posted } from '../shared.js';

export type Floats = Float32Array | Float64Array;

/** Consecutive particles: their position, their support, then the factors of their amounts. */
export interface Batch {
  readonly count: number;
  readonly columns: readonly NumberArray[];
}

export interface SharedBatch {
  readonly count: number;
  readonly columns: readonly Posted<Floats>[];
  /** The size of the shared buffers that first appear in this batch. */
  readonly freshBytes: number;
}

/** The buffers that have been sent to threads. A caller's own arrays, and lent ones, serve many jobs. */
const seen = new WeakSet<SharedArrayBuffer>();

/**
 * The batches as floats that threads can read. What is not shared already is copied to buffers that every second batch
 * uses again, so a batch holds only until the one after the next is asked for.
 */
export async function* shareBatches(batches: AsyncIterable<Batch>): AsyncGenerator<SharedBatch, undefined> {
  const rings: Floats[][] = [[], []];
  for await (const batch of batches) {
    const [ring] = rings.reverse();
    let freshBytes = 0;
    const columns = batch.columns.map((column, i) => {
      const floats = column instanceof Float32Array || column instanceof Float64Array;
      if (floats && column.buffer instanceof SharedArrayBuffer) return post<Floats>(column);
      const type = column instanceof Float32Array ? Float32Array : Float64Array;
      if (!(ring[i] instanceof type) || ring[i].length < column.length)
        ring[i] = sharedArray<Floats>(type, column.length);
      ring[i].set(column);
      return post(ring[i]);
    });
    for (const { buffer } of columns) {
      if (!seen.has(buffer)) freshBytes += buffer.byteLength;
      seen.add(buffer);
    }
    yield { count: batch.count, columns, freshBytes };
  }
}
