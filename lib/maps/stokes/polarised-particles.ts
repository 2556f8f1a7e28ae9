// The particles that emit or turn polarised light in a frame, held in memory, and their parts between two depths.
import type { Batch } from '../../../threads/deposit/batches.js';
import { AMOUNTS } from '../../../threads/deposit/slot.js';
import type { KernelName } from '../../../threads/kernels.js';
import { lookUp, marginal } from '../../../threads/profiles.js';
import { UsageError } from '../../core/errors.js';
import { memoryBytes } from '../../core/work.js';
import { formatNumbers } from '../../scene/measures.js';

/** A particle's numbers: x, y and z in the view, its support, then its amounts of I, Q, U and rotation measure. */
export const STRIDE = 8;
export const DEPTH = 2;
export const SUPPORT = 3;
export const I = 4;
export const Q = 5;
export const U = 6;
export const ROTATION = 7;

const PARTICLES_PER_BLOCK = 2 ** 17;
const MEMORY_SHARE = 0.6;
const STEPS = 512;

/** The share of a kernel that lies between its centre and each of `STEPS` depths, as a table for `lookUp`. */
function kernelFractions(kernel: KernelName): Float64Array {
  const table = new Float64Array(STEPS + 2);
  for (let i = 0; i < STEPS; i++) table[i + 1] = table[i] + marginal(kernel, (i + 0.5) / STEPS);
  return table.map((share) => share / table[STEPS] / 2);
}

export class PolarisedParticles {
  /** In the order of the file. */
  readonly blocks: Float64Array[] = [];
  count = 0;
  private readonly shares: Float64Array;

  constructor(readonly kernel: KernelName) {
    this.shares = kernelFractions(kernel);
  }

  /** Takes records as `scanFrame` shows them, and leaves out those that neither emit nor turn. */
  add(records: Float64Array, stride: number): void {
    for (let from = 0; from < records.length; from += stride) {
      const amounts = from + AMOUNTS;
      if (!(records[amounts] || records[amounts + 1] || records[amounts + 2] || records[amounts + 3])) continue;
      const at = STRIDE * (this.count++ % PARTICLES_PER_BLOCK);
      if (at === 0) this.addBlock();
      const block = this.blocks[this.blocks.length - 1];
      for (let k = 0; k < 4; k++) {
        block[at + k] = records[from + k];
        block[at + I + k] = records[amounts + k];
      }
    }
  }

  private addBlock(): void {
    const limit = MEMORY_SHARE * memoryBytes();
    if (8 * STRIDE * (this.count + PARTICLES_PER_BLOCK) > limit) {
      throw new UsageError(
        `Faraday rotation holds the frame's particles in memory, and they need more than ${formatNumbers(limit / 2 ** 30, 3)} GiB. ` +
          'Take fewer with --width, --depth or --select, or give --no-faraday.',
      );
    }
    this.blocks.push(new Float64Array(STRIDE * PARTICLES_PER_BLOCK));
  }

  /** Ends the adding. */
  close(): void {
    const last = this.blocks.pop();
    if (last) this.blocks.push(last.subarray(0, STRIDE * (this.count - PARTICLES_PER_BLOCK * this.blocks.length)));
  }

  /** The share of a kernel that lies behind `offset` from its centre. */
  private behind(offset: number, support: number): number {
    if (offset <= -support) return 0;
    if (offset >= support) return 1;
    return 0.5 + Math.sign(offset) * lookUp(this.shares, Math.abs(offset) / support);
  }

  /**
   * Each particle that reaches between two depths, with the part of its `amounts` that its kernel has there. `amounts`
   * writes three for the particle at `at`. A batch holds until the next is asked for.
   */
  async *between(far: number, near: number, amounts: Amounts): AsyncGenerator<Batch> {
    for (const block of this.blocks) {
      const count = this.fill(block, far, near, amounts);
      if (count > 0)
        yield { count, columns: this.columns.map((column, i) => column.subarray(0, i ? count : 3 * count)) };
    }
  }

  private readonly columns = [3, 1, 1, 1, 1].map((width) => new Float64Array(width * PARTICLES_PER_BLOCK));

  private fill(block: Float64Array, far: number, near: number, amounts: Amounts): number {
    const [position, supports, first, second, third] = this.columns;
    const values = new Float64Array(3);
    let count = 0;
    for (let at = 0; at < block.length; at += STRIDE) {
      const depth = block[at + DEPTH];
      const support = block[at + SUPPORT];
      if (depth + support < far || depth - support >= near) continue;
      const share = this.behind(near - depth, support) - this.behind(far - depth, support);
      amounts(block, at, values);
      position[3 * count] = block[at];
      position[3 * count + 1] = block[at + 1];
      supports[count] = support;
      first[count] = share * values[0];
      second[count] = share * values[1];
      third[count++] = share * values[2];
    }
    return count;
  }
}

export type Amounts = (block: Float64Array, at: number, values: Float64Array) => void;

export function polarisedAmount(block: Float64Array, at: number): number {
  return Math.abs(block[at + Q]) + Math.abs(block[at + U]);
}

export function turningAmount(block: Float64Array, at: number): number {
  return Math.abs(block[at + ROTATION]);
}
