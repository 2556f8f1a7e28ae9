import { allocateFresh, BufferPool, type Allocator } from '../../threads/buffer-pool.js';
import type { NumberArray } from '../../threads/shared.js';
import { InputError } from '../core/errors.js';
import type { BoundSelection } from '../fields/bind.js';
import { computeTogether } from '../fields/graph.js';
import { boxPeriods } from '../geometry/vector.js';
import { isFarFromBox } from '../particles/far-from-box.js';
import { FaultCount } from '../particles/finite.js';
import { asNumbers, columnInfo, describeSource } from '../particles/read.js';
import type { Chunk, Reach, Source } from '../particles/source.js';
import type { SceneOptions } from './options.js';
import type { Reading, Rows } from './reading.js';
import { warnOnceWith } from '../core/warnings.js';
import { remedyForNotFinite } from './zero-inputs.js';

function gather(values: NumberArray, components: number, rows: Int32Array, room: Allocator): NumberArray {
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

/** Only one row in so many is checked, so that the check adds no measurable time to a pass. */
const ROWS_PER_CHECK = 127;

const FAR_PARTICLES =
  'Some particles lie far outside the periodic box, and are folded into it. --no-periodic leaves them where they are.';

/** Finds them in arrays in memory, and in the rows of a file that were not checked when it was opened. */
function hasUnreportedFarParticles({ simulation }: Source, { count, columns }: Chunk): boolean {
  const { box, periodic, dimensions, assumptions } = simulation;
  if (!box || !periodic || !columns.position) return false;
  if (assumptions.some(({ message }) => message.includes('far outside'))) return false;
  const periods = boxPeriods(box, dimensions);
  for (let row = 0; row < count; row += ROWS_PER_CHECK) {
    if (isFarFromBox(columns.position as NumberArray, row, box.min, periods)) return true;
  }
  return false;
}

/** The particles of a source that a selection chooses, to be read in passes. */
export class Sample {
  constructor(
    readonly source: Source,
    private readonly selection: BoundSelection | undefined,
    private readonly options: SceneOptions,
    /** The samples of one scene share it. */
    private readonly warnOnce = warnOnceWith(options),
  ) {}

  stored(name: string): Reading {
    columnInfo(this.source, name);
    return { name, columns: [name], evaluate: (chunk) => asNumbers(chunk.columns[name]) };
  }

  /** The same choice among other particles with the same columns. */
  over(source: Source): Sample {
    return new Sample(source, this.selection, this.options, this.warnOnce);
  }

  /** The columns that a pass over these readings takes from the source. */
  columnsFor(readings: readonly Reading[]): string[] {
    return [...new Set([...readings.flatMap(({ columns }) => columns), ...(this.selection?.columns ?? [])])];
  }

  /** Masses, or ones where the source has none. */
  get mass(): Reading {
    if (this.source.columns.has('mass')) return this.stored('mass');
    return { name: 'mass', columns: [], evaluate: ({ count }) => new Float32Array(count).fill(1) };
  }

  /**
   * One pass. `reach` is a hint, as in `ChunkOptions`. With a `bufferPool` it is faster, but rows hold only until those
   * after the next are asked for.
   */
  async *read(readings: readonly Reading[], reach?: Reach, bufferPool?: BufferPool): AsyncGenerator<Rows> {
    const { source, selection, options } = this;
    const nodes = readings.flatMap(({ node }) => node ?? []);
    const room = bufferPool?.lend ?? allocateFresh;
    const hints = { size: options.chunkSize, ...reach, room: source.takesRoom ? bufferPool?.lend : undefined };
    for await (const read of source.chunks(this.columnsFor(readings), hints)) {
      // Values are remembered by chunk, and lent ones must not outlive this pass.
      const chunk = { ...read };
      options.signal?.throwIfAborted();
      if (options.periodic === undefined && hasUnreportedFarParticles(source, chunk)) this.warnOnce(FAR_PARTICLES);
      const rows = selection && chosenRows(selection.evaluate(chunk), room);
      const count = rows?.length ?? chunk.count;
      if (count === 0) {
        bufferPool?.recall();
        continue;
      }
      computeTogether(nodes, chunk, room);
      const columns = readings.map((reading) => {
        const values = reading.evaluate(chunk);
        return rows && count < chunk.count ? gather(values, values.length / chunk.count, rows, room) : values;
      });
      yield {
        count,
        columns,
        scanned: chunk.start + chunk.count,
        indexOf: (row) => chunk.start + (rows?.[row] ?? row),
      };
      bufferPool?.turn();
    }
  }

  /**
   * A pass that reports its progress, and lets an abort in between chunks. `visit` must copy what it keeps, and returns
   * true to end the pass early.
   */
  async survey(stage: string, readings: readonly Reading[], visit: (rows: Rows) => boolean | undefined): Promise<void> {
    const bufferPool = new BufferPool();
    try {
      for await (const rows of this.read(readings, undefined, bufferPool)) {
        if (visit(rows)) break;
        bufferPool.recall();
        this.options.onProgress?.({ stage, fraction: rows.scanned / this.source.count });
        await new Promise(setImmediate);
      }
    } finally {
      bufferPool.close();
    }
  }

  /** For when a pass met a value that is not finite: reads again to say which, how many and where. */
  async refuseNotFinite(readings: readonly Reading[]): Promise<never> {
    const faults = readings.map(({ name }) => new FaultCount(name));
    for await (const { count, columns, indexOf } of this.read(readings)) {
      columns.forEach((values, i) => faults[i].add(values, values.length / count, indexOf));
    }
    const where = describeSource(this.source);
    const forSupports = this.source.origin
      ? 'Give --estimate-supports to find every support from the neighbours instead.'
      : 'Correct them, or leave the column out to have it estimated.';
    for (const [i, fault] of faults.entries()) {
      if (fault.count === 0) continue;
      fault.refuse(where, readings[i].name === 'support' ? forSupports : await remedyForNotFinite(this, readings[i]));
    }
    throw new InputError(`In ${where}, sums overflow: the values are too large for float64. Check the input's units.`);
  }
}
