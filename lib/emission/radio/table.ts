// Interpolation, which spares each particle the gamma functions and integrals of the models.
import { declarePortable } from '../../../threads/portable.js';

/** The cubic through four evenly spaced values, at the share `t` of the way from the second to the third. */
function cubic(a: number, b: number, c: number, d: number, t: number): number {
  const bend = 0.5 * (a + c) - b;
  const twist = (d - a) * (1 / 6) + 0.5 * (b - c);
  return b + t * (c - b + (t - 1) * (bend + (t + 1) * twist));
}

/** `values` at a fractional index from 1 to below its length less 2. */
export function cubicAt(values: Float64Array, index: number): number {
  const i = index | 0;
  return cubic(values[i - 1], values[i], values[i + 1], values[i + 2], index - i);
}

/** Weaker shocks than this have slopes above 200, and count as none. */
export const WEAKEST_MACH = 1.01;

/** Rows are even in √(s − 2), in which ln j bends about equally for weak and strong shocks. */
const ROWS_PER_UNIT = 32;
const ROWS = Math.ceil((2 / Math.sqrt(WEAKEST_MACH ** 2 - 1)) * ROWS_PER_UNIT) + 5;

const COLUMNS_PER_E_FOLD = 16;
const COLUMNS = 80 * COLUMNS_PER_E_FOLD;

/** A smooth logarithm against the electrons' slope and another logarithm. Each node is computed when first needed. */
export class SlopeTable {
  private readonly nodes = new Float64Array(ROWS * COLUMNS).fill(NaN);

  /** `exact` gives −∞ where there is nothing. The table reaches 40 to each side of `middle`. */
  constructor(
    private readonly exact: (slope: number, lnX: number) => number,
    private readonly middle: number,
  ) {}

  /** `excess` is s − 2. */
  at(excess: number, lnX: number): number {
    const column = (lnX - this.middle) * COLUMNS_PER_E_FOLD + COLUMNS / 2;
    if (!(column >= 1 && column < COLUMNS - 2)) return this.exact(2 + excess, lnX);
    // Rows lie half a step off s = 2, where formulas are 0/0, and the first two mirror the next.
    const row = Math.sqrt(excess) * ROWS_PER_UNIT + 1.5;
    const value = this.interpolated(row, column);
    return value - value === 0 ? value : this.afterFilling(row, column);
  }

  private interpolated(row: number, column: number): number {
    const { nodes } = this;
    const i = row | 0;
    const j = column | 0;
    const t = column - j;
    const wa = t * (t - 1) * (2 - t) * (1 / 6);
    const wb = (t * t - 1) * (t - 2) * 0.5;
    const wd = t * (t * t - 1) * (1 / 6);
    const wc = 1 - wa - wb - wd;
    let k = (i - 1) * COLUMNS + j - 1;
    const a = wa * nodes[k] + wb * nodes[k + 1] + wc * nodes[k + 2] + wd * nodes[k + 3];
    k += COLUMNS;
    const b = wa * nodes[k] + wb * nodes[k + 1] + wc * nodes[k + 2] + wd * nodes[k + 3];
    k += COLUMNS;
    const c = wa * nodes[k] + wb * nodes[k + 1] + wc * nodes[k + 2] + wd * nodes[k + 3];
    k += COLUMNS;
    const d = wa * nodes[k] + wb * nodes[k + 1] + wc * nodes[k + 2] + wd * nodes[k + 3];
    return cubic(a, b, c, d, row - i);
  }

  private afterFilling(row: number, column: number): number {
    const { nodes } = this;
    for (let i = (row | 0) - 1; i <= (row | 0) + 2; i++) {
      for (let j = (column | 0) - 1; j <= (column | 0) + 2; j++) {
        if (Number.isNaN(nodes[i * COLUMNS + j])) {
          const lnX = this.middle + (j - COLUMNS / 2) / COLUMNS_PER_E_FOLD;
          nodes[i * COLUMNS + j] = this.exact(2 + ((i - 1.5) / ROWS_PER_UNIT) ** 2, lnX);
        }
        // Beside a node that has underflowed, nothing is left that could count.
        if (nodes[i * COLUMNS + j] === -Infinity) return -Infinity;
      }
    }
    return this.interpolated(row, column);
  }
}

declarePortable('lib/emission/radio/table', { SlopeTable });
