// Bins along one coordinate. Each holds its lower edge and not its upper one, except that the last holds both.
import { declarePortable } from '../../../threads/portable.js';
import { UsageError } from '../../core/errors.js';

export const MOST_BINS = 1_000_000;

export type Spacing = 'linear' | 'log';

export function checkBinCount(count: unknown, flag = '--bins'): asserts count is number {
  if (Number.isInteger(count) && Number(count) >= 1 && Number(count) <= MOST_BINS) return;
  throw new UsageError(`${flag} must be a whole number from 1 to ${MOST_BINS}; got ${String(count)}.`);
}

export class Bins {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  private readonly logarithmic: boolean;
  /** The scale from the coordinate, or its logarithm, to cells of equal width; and the bin in which each cell begins. */
  private readonly origin: number;
  private readonly cellsPerUnit: number;
  private readonly firstBins: Int32Array;

  private constructor(
    readonly edges: Float64Array,
    readonly spacing: Spacing | 'given',
  ) {
    this.count = edges.length - 1;
    this.min = edges[0];
    this.max = edges[this.count];
    // A logarithm costs as much as a few steps of the search, so it is taken only where the cells would be crowded.
    const cells = Math.max(this.count, spacing === 'linear' ? 1 : 4096);
    this.logarithmic = spacing === 'log' && (this.max - this.min) / cells > 8 * (edges[1] - edges[0]);
    const scale = this.logarithmic ? Math.log : Number;
    this.origin = scale(this.min);
    this.cellsPerUnit = cells / (scale(this.max) - this.origin);
    this.firstBins = new Int32Array(cells + 2);
    for (let cell = 0, bin = 0; cell <= cells + 1; cell++) {
      while (bin < this.count - 1 && (scale(edges[bin + 1]) - this.origin) * this.cellsPerUnit <= cell + 1e-6) bin++;
      this.firstBins[cell] = bin;
    }
  }

  /** `count` bins of equal width, or of equal ratio. `flag` names the range in errors. */
  static spaced(min: number, max: number, count: number, spacing: Spacing = 'linear', flag = 'The range'): Bins {
    checkBinCount(count);
    if (!(min < max && Number.isFinite(max - min))) {
      throw new UsageError(`${flag} must be finite and increase; got ${min},${max}.`);
    }
    if (spacing === 'log' && !(min > 0)) {
      throw new UsageError(`${flag} must begin above zero for logarithmic bins; got ${min},${max}.`);
    }
    const edges = Float64Array.from({ length: count + 1 }, (_, i) => {
      if (i === 0 || i === count) return i === 0 ? min : max;
      if (spacing === 'linear') return min + ((max - min) * i) / count;
      return 10 ** (Math.log10(min) + ((Math.log10(max) - Math.log10(min)) * i) / count);
    });
    if (!isIncreasing(edges)) throw new UsageError(`${flag} ${min},${max} is too narrow for ${count} bins. Use fewer.`);
    return new Bins(edges, spacing);
  }

  static fromEdges(given: ArrayLike<number>, flag = '--edges'): Bins {
    const edges = Float64Array.from(given);
    if (edges.length < 2 || edges.length > MOST_BINS + 1 || !isIncreasing(edges)) {
      const shown = `${edges.subarray(0, 8).join()}${edges.length > 8 ? ',…' : ''}`;
      throw new UsageError(`${flag} takes 2 to ${MOST_BINS + 1} finite numbers, each above the last; got "${shown}".`);
    }
    return new Bins(edges, 'given');
  }

  /** The bin that the edges give this value, exactly: −1 below the first edge, `count` above the last, and −1 for NaN. */
  indexOf(value: number): number {
    if (!(value >= this.min)) return -1;
    if (value >= this.max) return value === this.max ? this.count - 1 : this.count;
    const { edges } = this;
    const cell = (((this.logarithmic ? Math.log(value) : value) - this.origin) * this.cellsPerUnit) | 0;
    let bin = this.firstBins[cell];
    // Given edges may crowd into one cell.
    for (let last = this.firstBins[cell + 1]; last - bin > 4;) {
      const middle = (bin + last) >>> 1;
      if (value < edges[middle]) last = middle;
      else bin = middle;
    }
    while (value >= edges[bin + 1]) bin++;
    while (value < edges[bin]) bin--;
    return bin;
  }

  /** The middle of each bin: geometric for logarithmic bins. */
  centers(): Float64Array {
    const { edges, spacing } = this;
    return edges.subarray(1).map((high, i) => {
      return spacing === 'log' ? Math.sqrt(edges[i]) * Math.sqrt(high) : (edges[i] + high) / 2;
    });
  }
}

function isIncreasing(edges: Float64Array): boolean {
  return (
    Number.isFinite(edges[edges.length - 1] - edges[0]) && edges.every((edge, i) => i === 0 || edge > edges[i - 1])
  );
}

declarePortable('lib/analysis/binning/bins', { Bins });
