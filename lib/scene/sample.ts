import { InputError } from '../core/errors.js';
import { filterWarnings } from '../core/warnings.js';
import { threadingFor } from '../core/work.js';
import type { BoundSelection } from '../fields/bind.js';
import { boxAround, boxPeriods, type Box, type Vector } from '../geometry/vector.js';
import { FaultCount } from '../particles/finite.js';
import { describeSource } from '../particles/read.js';
import type { Source } from '../particles/source.js';
import { readRows, reduceRows, scanRows, type LentRows, type Pass } from '../passes/pass.js';
import { ONES, storedReading, type IndexedRows, type Reading, type Rows } from '../passes/reading.js';
import { summingInto, type Reducer } from '../passes/reducer.js';
import type { SceneOptions } from './options.js';
import { remedyForNotFinite } from './zero-inputs.js';

const FAR_PARTICLES =
  'Some particles lie far outside the periodic box, and are folded into it. --no-periodic leaves them where they are.';

/** The particles of a source that a selection chooses, to be read in passes. */
export class Sample {
  constructor(
    readonly source: Source,
    private readonly selection: BoundSelection | undefined,
    readonly options: SceneOptions,
    /** The samples of one scene share it. */
    private readonly warnOnce = filterWarnings(options),
    private readonly hints: Pass['hints'] = {},
  ) {}

  stored(name: string): Reading {
    return storedReading(this.source, name);
  }

  /** Masses, or ones where the source has none. */
  get mass(): Reading {
    return this.source.columns.has('mass') ? this.stored('mass') : { ...ONES, name: 'mass' };
  }

  /** The same choice among other particles with the same columns. */
  over(source: Source): Sample {
    return new Sample(source, this.selection, this.options, this.warnOnce, this.hints);
  }

  /**
   * For passes in which only those particles count that lie within `supportScale` supports of a box, or of its periodic
   * copies. Others may be left out, so that an index can save reading them.
   */
  within(box: Box | undefined, supportScale = 0): Sample {
    return new Sample(this.source, this.selection, this.options, this.warnOnce, { within: box, supportScale });
  }

  /** The same, where only particles within `radius` of a point count. */
  near(center: Vector, radius: number): Sample {
    return this.within(radius < Infinity ? boxAround(center, [radius, radius, radius]) : undefined);
  }

  /** The columns that a pass over these readings takes from the source. */
  columnsFor(readings: readonly Reading[]): string[] {
    return [...new Set([...readings.flatMap(({ columns }) => columns), ...(this.selection?.columns ?? [])])];
  }

  private pass(readings: readonly Reading[]): Pass {
    const { source, selection, options } = this;
    const { box, periodic, dimensions, assumptions } = source.simulation;
    const isUnreported =
      options.periodic === undefined && !assumptions.some(({ message }) => message.includes('far outside'));
    return {
      source,
      columns: this.columnsFor(readings),
      readings,
      select: selection?.evaluate,
      chunkSize: options.chunkSize,
      hints: { ...this.hints, centersWithin: selection?.within },
      threading: threadingFor(options, Infinity),
      box: box && periodic && isUnreported ? { min: box.min, periods: boxPeriods(box, dimensions) } : undefined,
      onFarParticles: () => this.warnOnce(FAR_PARTICLES),
    };
  }

  /** A pass that the threads do whole. `stage` names it in reports of progress. */
  reduce<Part>(stage: string, readings: readonly Reading[], reducer: Reducer<Part>): Promise<void> {
    return reduceRows(this.pass(readings), reducer, (fraction) => this.options.onProgress?.({ stage, fraction }));
  }

  /** The same, for a row of plain sums. */
  async sum(
    stage: string,
    readings: readonly Reading[],
    length: number,
    add: Reducer<Float64Array>['add'],
  ): Promise<Float64Array> {
    const sums = new Float64Array(length);
    await this.reduce(stage, readings, summingInto(sums, add));
    return sums;
  }

  /** A pass whose rows the threads make, for the caller to use; see `readRows`. */
  read<Part>(readings: readonly Reading[], kept?: number, reducer?: Reducer<Part>): AsyncGenerator<LentRows> {
    return readRows(this.pass(readings), kept, reducer);
  }

  /** The same, with reports of progress. `visit` must copy what it keeps, and returns true to end the pass early. */
  async survey(stage: string, readings: readonly Reading[], visit: (rows: Rows) => unknown): Promise<void> {
    for await (const rows of this.read(readings)) {
      if (visit(rows) === true) break;
      rows.release();
      this.options.onProgress?.({ stage, fraction: rows.progress });
      await new Promise(setImmediate);
    }
  }

  /** A pass over the whole source on the calling thread, which can tell where each row came from. Rows hold until the next. */
  async *scan(readings: readonly Reading[]): AsyncGenerator<IndexedRows> {
    for await (const rows of scanRows({ ...this.pass(readings), hints: {} })) {
      yield rows;
      rows.release();
    }
  }

  /** For when a pass met a product of readings that is negative: reads again to find the first. */
  async findNegative(readings: readonly Reading[]): Promise<{ index: number; value: number }> {
    for await (const { count, columns, indexOf } of this.scan(readings)) {
      for (let row = 0; row < count; row++) {
        const value = columns.reduce((product, values) => product * values[row], 1);
        if (value < 0) return { index: indexOf(row), value };
      }
    }
    throw new InputError(
      `${readings[0].name} changed while it was read. A field's function must give the same values each time.`,
    );
  }

  /** For when a pass met a value that is not finite: reads again to say which, how many and where. */
  async refuseNotFinite(readings: readonly Reading[]): Promise<never> {
    const faults = readings.map(({ name }) => new FaultCount(name));
    for await (const { count, columns, indexOf } of this.scan(readings)) {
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
