// Reads some of a source's particles into memory.
import { BufferPool } from '../../threads/buffer-pool.js';
import { sharedArray, type NumberArray } from '../../threads/shared.js';
import type { Coordinates } from '../../threads/tree/tree.js';
import { FaultCount } from '../particles/finite.js';
import { rowsWhere } from '../particles/memory/rows.js';
import { numberedChunks, runRanges } from '../particles/numbered.js';
import { Sampler, type Outline, type RowRange } from '../particles/outline.js';
import { asNumbers, describeSource } from '../particles/read.js';
import type { Source } from '../particles/source.js';

type Columns = Readonly<Record<string, NumberArray>>;

/** Some of the particles. */
export interface Choice {
  /** False only if none within these bounds (the least x, y, z, then the greatest) is chosen. */
  mayHold(bounds: Float64Array): boolean;
  /** Sets 1 for those that are chosen, and 0 for the others. */
  mark(position: Coordinates, marks: Uint8Array, support: NumberArray | undefined): Promise<void> | void;
}

/** A list of rows of numbers that grows, in shared memory. */
export class GrowingRows {
  private room: Float64Array;
  private length = 0;

  /** Room that is never written takes no memory. */
  constructor(
    private readonly width: number,
    expectedRows = 0,
  ) {
    this.room = sharedArray(Float64Array, width * Math.ceil(expectedRows));
  }

  get values(): Float64Array {
    return this.room.subarray(0, this.length);
  }

  /** Appends some rows of `from`. */
  add(from: ArrayLike<number>, rows: ArrayLike<number>): void {
    const { width } = this;
    const added = this.extend(rows.length);
    for (let i = 0, at = 0; i < rows.length; i++) {
      for (let part = 0; part < width; part++) added[at++] = from[width * rows[i] + part];
    }
  }

  /** Appends rows for the caller to fill. */
  extend(rows: number): Float64Array {
    const end = this.length + this.width * rows;
    if (end > this.room.length) {
      const { values } = this;
      this.room = sharedArray(Float64Array, 2 * end);
      this.room.set(values);
    }
    const added = this.room.subarray(this.length, end);
    this.length = end;
    return added;
  }
}

/** Shows `visit` the particles in the ranges, or else all. Its arrays hold until it is done. */
async function scan(
  source: Source,
  names: readonly string[],
  ranges: readonly RowRange[] | undefined,
  signal: AbortSignal | undefined,
  visit: (columns: Columns, count: number, firstRow: number, pool: BufferPool) => Promise<void> | void,
): Promise<void> {
  const pool = new BufferPool();
  const room = source.takesRoom ? pool.lend : undefined;
  for await (const chunk of numberedChunks(source, names, { rows: ranges, room })) {
    signal?.throwIfAborted();
    const columns = Object.fromEntries(names.map((name) => [name, asNumbers(chunk.columns[name])]));
    await visit(columns, chunk.count, chunk.start, pool);
    pool.recall();
  }
}

export function refuseFaults(source: Source, faults: FaultCount): void {
  const remedy =
    faults.name === 'support' && source.origin
      ? 'Give --estimate-supports to find every support from the neighbours instead.'
      : 'Correct the input, or remove those particles.';
  faults.refuse(describeSource(source), remedy);
}

/** The outline from the source's index, or else one of a single run, from a pass. */
export async function outlineOf(source: Source, signal: AbortSignal | undefined): Promise<Outline> {
  const stored = source.outline?.();
  if (stored && stored.sample.length > 0 && stored.bounds.every(Number.isFinite)) return stored;
  const sampler = new Sampler(source.count);
  const bounds = Float64Array.of(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);
  const faults = new FaultCount('position');
  await scan(source, ['position'], undefined, signal, ({ position }, _, firstRow) => {
    sampler.add(position);
    faults.add(position, 3, (row) => firstRow + row);
    for (let axis = 0; axis < 3; axis++) {
      for (let at = axis; at < position.length; at += 3) {
        if (position[at] < bounds[axis]) bounds[axis] = position[at];
        if (position[at] > bounds[axis + 3]) bounds[axis + 3] = position[at];
      }
    }
  });
  refuseFaults(source, faults);
  return { starts: Float64Array.of(0, source.count), bounds, sample: sampler.sample };
}

/** Particles in file order. */
export interface Batch {
  /** The number of each in the source. */
  readonly rows: Float64Array;
  readonly columns: Readonly<Record<string, Float64Array>>;
}

/** `names` include the position. */
export async function readBatch(
  source: Source,
  names: readonly string[],
  { choice, outline, expected }: { choice: Choice; outline: Outline | undefined; expected: number },
  signal: AbortSignal | undefined,
): Promise<Batch> {
  const room = Math.min(source.count, 1.5 * expected);
  const rows = new GrowingRows(1, room);
  const lists = names.map((name) => new GrowingRows(name === 'position' ? 3 : 1, room));
  const ranges =
    outline &&
    source.outline &&
    runRanges(outline, (run) => choice.mayHold(outline.bounds.subarray(6 * run, 6 * run + 6)));
  await scan(source, names, ranges, signal, async (columns, count, firstRow, pool) => {
    const marks = pool.lend(Uint8Array, count);
    await choice.mark(columns.position as Coordinates, marks, columns.support);
    const chosen = rowsWhere(marks);
    names.forEach((name, i) => lists[i].add(columns[name], chosen));
    const added = rows.extend(chosen.length);
    for (let i = 0; i < chosen.length; i++) added[i] = firstRow + chosen[i];
  });
  const batch = { rows: rows.values, columns: Object.fromEntries(names.map((name, i) => [name, lists[i].values])) };
  for (const name of names.filter((each) => each !== 'position')) {
    refuseFaults(
      source,
      new FaultCount(name).add(batch.columns[name], 1, (row) => batch.rows[row]),
    );
  }
  return batch;
}
