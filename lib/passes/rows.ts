// What a pass does with each chunk, on whichever thread: it selects the particles and evaluates the readings.
import type { Allocator } from '../../threads/buffer-pool.js';
import type { NumberArray } from '../../threads/shared.js';
import { computeTogether } from '../fields/graph.js';
import type { Vector } from '../geometry/vector.js';
import { isFarFromBox } from '../particles/far-from-box.js';
import type { Chunk } from '../particles/source.js';
import type { IndexedRows, Reading } from './reading.js';

/** The portable part of a pass. */
export interface RowPlan {
  readonly readings: readonly Pick<Reading, 'node' | 'evaluate'>[];
  /** 1 for each particle that is chosen. */
  readonly select?: (chunk: Chunk) => Uint8Array;
  /** Set where particles far outside this periodic box are to be noticed. */
  readonly box?: { readonly min: Vector; readonly periods: Vector };
  /** The most particles in a chunk. */
  readonly chunkSize?: number;
}

/** Only one row in so many is checked, so that the check adds no measurable time to a pass. */
const ROWS_PER_CHECK = 127;

/** Finds them in arrays in memory, and in the rows of a file that were not checked when it was opened. */
export function hasFarParticles({ box }: RowPlan, { count, columns }: Chunk): boolean {
  if (!box || !columns.position) return false;
  for (let row = 0; row < count; row += ROWS_PER_CHECK) {
    if (isFarFromBox(columns.position as NumberArray, row, box.min, box.periods)) return true;
  }
  return false;
}

/** The values of some rows. */
export function gather(values: NumberArray, components: number, rows: Int32Array, room: Allocator): NumberArray {
  const gathered = room(values.constructor as Float64ArrayConstructor, rows.length * components);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let part = 0; part < components; part++) gathered[at++] = values[rows[i] * components + part];
  }
  return gathered;
}

function chosenRows(mask: Uint8Array, room: Allocator): Int32Array {
  const rows = room(Int32Array, mask.length + 1);
  let count = 0;
  for (let i = 0; i < mask.length; i++) {
    rows[count] = i;
    count += mask[i];
  }
  return rows.subarray(0, count);
}

/** Undefined if no particle is chosen. */
export function rowsOf({ readings, select }: RowPlan, read: Chunk, room: Allocator): IndexedRows | undefined {
  // Values are remembered by chunk, and lent ones must not outlive this pass.
  const chunk = { ...read };
  const rows = select && chosenRows(select(chunk), room);
  const count = rows?.length ?? chunk.count;
  if (count === 0) return undefined;
  computeTogether(
    readings.flatMap(({ node }) => node ?? []),
    chunk,
    room,
  );
  const columns = readings.map(({ evaluate }) => {
    const values = evaluate(chunk);
    return rows && count < chunk.count ? gather(values, values.length / chunk.count, rows, room) : values;
  });
  return { count, columns, indexOf: (row) => chunk.start + (rows?.[row] ?? row) };
}
