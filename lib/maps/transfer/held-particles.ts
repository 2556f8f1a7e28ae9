// The particles that emit, absorb or turn light in a frame, held in memory, and their parts between two depths.
import type { Batch } from '../../../threads/deposit/batches.js';
import * as record from '../../../threads/deposit/slot.js';
import { KERNELS, type KernelName } from '../../../threads/kernels.js';
import { integrate, lookUp, marginal } from '../../../threads/profiles.js';
import { UsageError } from '../../core/errors.js';
import { countUpTo } from '../../core/sorted.js';
import { memoryBytes } from '../../core/work.js';
import { formatNumbers } from '../../scene/measures.js';

/** A particle's numbers: x, y and z in the view, its support in the picture and in depth, which perspective sets apart, and its amounts. */
export const DEPTH = 2;
export const SUPPORT = 3;
export const DEPTH_SUPPORT = 4;
export const AMOUNTS = 5;

const PARTICLES_PER_BLOCK = 2 ** 17;
const MEMORY_SHARE = 0.6;
const STEPS = 512;

/** The share of an even function's integral that lies between 0 and each of `STEPS` depths, as a table for `lookUp`. */
function fractionsOf(atDepth: (depth: number) => number): Float64Array {
  const table = new Float64Array(STEPS + 2);
  for (let i = 0; i < STEPS; i++) table[i + 1] = table[i] + atDepth((i + 0.5) / STEPS);
  return table.map((share) => share / table[STEPS] / 2);
}

/** The integral of the kernel times x² + y² over a plane at `depth` from its centre, with any normalisation. */
function planeSpread(kernel: KernelName, depth: number): number {
  return integrate((q) => q * (q * q - depth * depth) * KERNELS[kernel].shape(q), depth, 1, 12);
}

/** The share that lies behind `offset` from a kernel's centre. */
function behind(fractions: Float64Array, offset: number, support: number): number {
  if (offset <= -support) return 0;
  if (offset >= support) return 1;
  return 0.5 + Math.sign(offset) * lookUp(fractions, Math.abs(offset) / support);
}

/** Lists the particles whose first and last layer enclose `layer`. A branch would be mispredicted for most of them. */
function pick(range: Uint16Array, layer: number, picks: Int32Array): number {
  let count = 0;
  for (let i = 0; i < range.length; i += 2) {
    picks[count] = i >> 1;
    count += 1 + (((layer - range[i]) | (range[i + 1] - layer)) >> 31);
  }
  return count;
}

/** What is drawn of a particle in each layer. */
export interface Slicing {
  readonly planes: number;
  /** Writes an amount for each plane, for the particle at `at`. */
  amounts(block: Float64Array, at: number, values: Float64Array): void;
  /** Whether a footprint is as wide as the kernel is in the layer, and so narrows towards the kernel's ends. */
  readonly narrows: boolean;
}

export interface Slices {
  readonly layers: number;
  /** The particles' parts in all layers together. */
  readonly count: number;
  /** Each particle that reaches into a layer, with the part of its amounts that lies there. A batch holds until the next. */
  inLayer(layer: number): AsyncGenerator<Batch>;
}

export class HeldParticles {
  /** In the order in which they came. */
  readonly blocks: Float64Array[] = [];
  readonly stride: number;
  count = 0;

  /** `process` is what holds them, and `remedy` ends the message for too many. */
  constructor(
    readonly kernel: KernelName,
    amounts: number,
    private readonly purpose: { readonly process: string; readonly remedy: string },
  ) {
    this.stride = AMOUNTS + amounts;
  }

  /**
   * Takes records as `scanFrame` shows them, unless all their `count` amounts are 0. Those become the amounts from `first`
   * on. A value that is carried after them is the support in depth.
   */
  add(records: Float64Array, stride: number, first: number, count: number): void {
    const depthSupport = stride > record.AMOUNTS + count ? stride - 1 : record.SUPPORT;
    for (let from = 0; from < records.length; from += stride) {
      let isEmpty = true;
      for (let k = 0; k < count && isEmpty; k++) isEmpty = !records[from + record.AMOUNTS + k];
      if (isEmpty) continue;
      const at = this.stride * (this.count++ % PARTICLES_PER_BLOCK);
      if (at === 0) this.addBlock();
      const block = this.blocks[this.blocks.length - 1];
      for (let k = 0; k <= SUPPORT; k++) block[at + k] = records[from + k];
      block[at + DEPTH_SUPPORT] = records[from + depthSupport];
      for (let k = 0; k < count; k++) block[at + AMOUNTS + first + k] = records[from + record.AMOUNTS + k];
    }
  }

  private addBlock(): void {
    const limit = MEMORY_SHARE * memoryBytes();
    if (8 * this.stride * (this.count + PARTICLES_PER_BLOCK) > limit) {
      const { process, remedy } = this.purpose;
      throw new UsageError(
        `${process} holds the frame's particles in memory, and they need more than ${formatNumbers(limit / 2 ** 30, 3)} GiB. ` +
          `Take fewer with --width, --depth or --select${remedy}.`,
      );
    }
    this.blocks.push(new Float64Array(this.stride * PARTICLES_PER_BLOCK));
  }

  /** Ends the adding. */
  close(): void {
    const last = this.blocks.pop();
    if (last) this.blocks.push(last.subarray(0, this.stride * (this.count - PARTICLES_PER_BLOCK * this.blocks.length)));
  }

  /** `edges` ascend from far to near, and the outer ones are infinite. */
  slice(edges: readonly number[], { planes, amounts, narrows }: Slicing): Slices {
    const { blocks, stride, kernel } = this;
    const shares = fractionsOf((depth) => marginal(kernel, depth));
    const spreads = fractionsOf((depth) => planeSpread(kernel, depth));
    const room = Math.min(this.count, PARTICLES_PER_BLOCK);
    const [position, supports, ...drawn] = [3, 1, ...Array<number>(planes).fill(1)].map((width) => {
      return new Float64Array(width * room);
    });
    const values = new Float64Array(planes);

    // For each particle, its first layer and its last.
    let count = 0;
    const depths = Float64Array.from(edges);
    const ranges = blocks.map((block) => {
      const range = new Uint16Array((2 * block.length) / stride);
      for (let i = 0, at = 0; at < block.length; i += 2, at += stride) {
        let layer = (range[i] = countUpTo(depths, block[at + DEPTH] - block[at + DEPTH_SUPPORT]) - 1);
        while (depths[layer + 1] <= block[at + DEPTH] + block[at + DEPTH_SUPPORT]) layer++;
        range[i + 1] = layer;
        count += 1 + layer - range[i];
      }
      return range;
    });

    const picks = new Int32Array(room + 1);
    function fill(block: Float64Array, range: Uint16Array, layer: number): number {
      const count = pick(range, layer, picks);
      for (let filled = 0; filled < count; filled++) {
        const at = picks[filled] * stride;
        const support = block[at + DEPTH_SUPPORT];
        const far = depths[layer] - block[at + DEPTH];
        const near = depths[layer + 1] - block[at + DEPTH];
        const share = behind(shares, near, support) - behind(shares, far, support);
        const spread =
          narrows && share > 0 ? (behind(spreads, near, support) - behind(spreads, far, support)) / share : 1;
        amounts(block, at, values);
        position[3 * filled] = block[at];
        position[3 * filled + 1] = block[at + 1];
        supports[filled] = block[at + SUPPORT] * Math.sqrt(spread);
        for (let plane = 0; plane < planes; plane++) drawn[plane][filled] = share * values[plane];
      }
      return count;
    }

    async function* inLayer(layer: number): AsyncGenerator<Batch> {
      for (const [i, block] of blocks.entries()) {
        const count = fill(block, ranges[i], layer);
        const columns = [position, supports, ...drawn].map((column, k) => column.subarray(0, k ? count : 3 * count));
        if (count > 0) yield { count, columns };
      }
    }
    return { layers: edges.length - 1, count, inLayer };
  }
}
