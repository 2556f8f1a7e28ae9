import { BufferPool } from '../buffer-pool.js';
import { post, unseenBytes, type NumberArray, type Posted } from '../shared.js';

export type Floats = Float32Array | Float64Array;

/** Consecutive particles: their position, their support, then the factors of their amounts. */
export interface Batch {
  readonly count: number;
  /** Those in shared memory must stay as they are until `release` is called. */
  readonly columns: readonly NumberArray[];
  readonly release?: () => void;
  /** Whether the pool's threads make the batches. The calling thread then stays free to hand out their work. */
  readonly readByThreads?: boolean;
}

interface SharedBatch {
  /** The particles before `from` are staged already. */
  from: number;
  readonly to: number;
  readonly columns: readonly Posted<Floats>[];
  readonly release: () => void;
}

/** The particles that wait to be staged, as floats that threads can read. */
export class BatchQueue {
  readonly batches: SharedBatch[] = [];
  count = 0;
  readByThreads = false;
  /** The size of the shared buffers that the threads have not seen yet. */
  freshBytes = 0;

  constructor(private readonly coming: AsyncIterator<Batch>) {}

  /** Reads on until this many particles or batches wait, or there are no more. */
  async fill(particles: number, batches: number): Promise<void> {
    while (this.count < particles && this.batches.length < batches) {
      const { done, value } = await this.coming.next();
      if (done) return;
      if (value.count > 0) this.add(value);
    }
  }

  /** Forgets the first particles. */
  drop(particles: number): void {
    this.count -= particles;
    for (let left = particles; this.batches.length > 0;) {
      const [batch] = this.batches;
      const taken = Math.min(left, batch.to - batch.from);
      batch.from += taken;
      left -= taken;
      if (batch.from < batch.to) return;
      this.batches.shift()?.release();
    }
  }

  private add(batch: Batch): void {
    const { lend, recall } = new BufferPool();
    const columns = batch.columns.map((column) => {
      const floats = column instanceof Float32Array || column instanceof Float64Array;
      if (floats && column.buffer instanceof SharedArrayBuffer) return post<Floats>(column);
      const copy = lend<Floats>(column instanceof Float32Array ? Float32Array : Float64Array, column.length);
      copy.set(column);
      return post(copy);
    });
    // Rows from the threads lie in lent buffers that are used again, though each arrives as a new object.
    if (!batch.readByThreads) this.freshBytes += unseenBytes(columns);
    const release = (): void => {
      recall();
      batch.release?.();
    };
    this.batches.push({ from: 0, to: batch.count, columns, release });
    this.count += batch.count;
    this.readByThreads = Boolean(batch.readByThreads);
  }
}
