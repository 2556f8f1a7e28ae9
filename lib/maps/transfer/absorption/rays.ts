// A few rays, traced through the kernels in three dimensions. They tell where the layers must lie, and check the pixels.
import type { Frame } from '../../../../threads/deposit/frame.js';
import { KERNELS, type KernelName } from '../../../../threads/kernels.js';
import { column, lookUp, tabulate } from '../../../../threads/profiles.js';
import { goldenFraction } from '../../../core/numbers.js';
import { countUpTo } from '../../../core/sorted.js';
import { AMOUNTS, DEPTH, DEPTH_SUPPORT, SUPPORT, type HeldParticles } from '../held-particles.js';

/** A held particle's amounts: what it absorbs, and then what it emits in each channel. */
export const ABSORBING = AMOUNTS;

const STEPS = 32;
const RUN = 256;
const CELLS = 48;

/** A hit's numbers: the depth of its middle, half its length, its distance from the centre in supports, and its columns. */
const [MIDDLE, REACH, MISS, COLUMNS] = [0, 1, 2, 3];

export interface Ray {
  readonly x: number;
  readonly y: number;
  /** Whether it is one of those that are a fair sample of the absorbers. */
  readonly followsAbsorbers: boolean;
  /** The kernels that it passes through. */
  readonly hits: number[];
  /** The absorbers' amount per area along it, and the same sum with each term times the absorber's support. */
  column: number;
  supports: number;
}

/** The distance from a kernel's centre, in supports, within which `share` of its column lies. */
function radiusHolding(columns: Float64Array, share: number): number {
  let radius = 0;
  for (let held = 0; held < share && radius < 0.9; radius += 0.01)
    held += 0.02 * Math.PI * radius * lookUp(columns, radius);
  return radius;
}

/** What the particle at `at` counts for, when rays are aimed. */
type Importance = (block: Float64Array, at: number) => number;

/** A third of the rays follow the absorbers, a third the light, and a third cover the emitters' picture evenly. */
function importances({ blocks, stride }: HeldParticles, { min, max }: Frame): Importance[] {
  const light: Importance = (block, at) => {
    let amount = 0;
    for (let k = ABSORBING + 1; k < stride && amount === 0; k++) amount = Math.abs(block[at + k]);
    return amount;
  };
  const [perX, perY] = [0, 1].map((axis) => CELLS / (max[axis] - min[axis]));
  const along = (place: number): number => (place < 0 ? 0 : place < CELLS ? place | 0 : CELLS - 1);
  const cellOf: Importance = (block, at) =>
    along((block[at] - min[0]) * perX) + CELLS * along((block[at + 1] - min[1]) * perY);
  const counts = new Float64Array(CELLS * CELLS);
  for (const block of blocks) {
    for (let at = 0; at < block.length; at += stride) if (light(block, at) > 0) counts[cellOf(block, at)]++;
  }
  return [
    (block, at) => block[at + ABSORBING],
    light,
    (block, at) => light(block, at) && 1 / counts[cellOf(block, at)],
  ];
}

/** The importance of each run of particles. The rays are then aimed without looking at most of them. */
function runTotals(block: Float64Array, stride: number, importance: Importance): Float64Array {
  const totals = new Float64Array(Math.ceil(block.length / stride / RUN));
  for (let i = 0, at = 0; at < block.length; i++, at += stride) totals[(i / RUN) | 0] += importance(block, at);
  return totals;
}

/** `count` rays of each kind, through particles at even steps of importance. */
function aimRays(particles: HeldParticles, frame: Frame, columns: Float64Array, count: number): Ray[] {
  const { blocks, stride } = particles;
  const { min, max } = frame;
  const rays: Ray[] = [];
  for (const [kind, importance] of importances(particles, frame).entries()) {
    const runs = blocks.map((block) => runTotals(block, stride, importance));
    const step = runs.reduce((sum, totals) => totals.reduce((a, b) => a + b, sum), 0) / count;
    let due = 0.5;
    for (const [b, block] of step > 0 ? blocks.entries() : []) {
      runs[b].forEach((total, run) => {
        if (due + total / step < 1) return void (due += total / step);
        for (let at = run * RUN * stride; at < Math.min(block.length, (run + 1) * RUN * stride); at += stride) {
          for (due += importance(block, at) / step; due >= 1; due--) {
            const radius = block[at + SUPPORT] * radiusHolding(columns, goldenFraction(rays.length));
            const [x, y] = [Math.cos(rays.length), Math.sin(rays.length)].map((along, axis) => {
              return Math.min(Math.max(block[at + axis] + radius * along, min[axis]), max[axis]);
            });
            rays.push({ x, y, followsAbsorbers: kind === 0, hits: [], column: 0, supports: 0 });
          }
        }
      });
    }
  }
  return rays.sort((a, b) => a.x - b.x);
}

/** For each distance from the centre: the share of the kernel's column between its middle and each point of its chord. */
function chordFractions(kernel: KernelName): Float64Array[] {
  return Array.from({ length: STEPS }, (_, row) => {
    const miss = (row + 0.5) / STEPS;
    const table = new Float64Array(STEPS + 2);
    for (let i = 0; i < STEPS; i++) {
      table[i + 1] =
        table[i] + KERNELS[kernel].shape(Math.hypot(miss, (Math.sqrt(1 - miss * miss) * (i + 0.5)) / STEPS));
    }
    return table.map((share) => share / table[STEPS] / 2);
  });
}

function addShares(sums: Float64Array, shares: Float64Array, from: number, to: number, amount: number): void {
  for (let bin = from; bin < to; bin++) sums[bin] += shares[bin] * amount;
}

export class Rays {
  readonly rays: readonly Ray[];
  private readonly amounts: number;
  private readonly fractions: readonly Float64Array[];

  /** About `count` rays. */
  constructor(particles: HeldParticles, frame: Frame, count: number) {
    const { blocks, stride, kernel } = particles;
    const columns = tabulate((radius) => column(kernel, radius, 4), 4 * STEPS);
    const rays = (this.rays = aimRays(particles, frame, columns, count / 3));
    this.amounts = stride - AMOUNTS;
    this.fractions = chordFractions(kernel);
    const xs = Float64Array.from(rays, ({ x }) => x);
    const ys = Float64Array.from(rays, ({ y }) => y);
    for (const block of blocks) {
      for (let at = 0; at < block.length; at += stride) {
        const support = block[at + SUPPORT];
        for (let i = countUpTo(xs, block[at] - support); i < xs.length && xs[i] < block[at] + support; i++) {
          const dx = xs[i] - block[at];
          const dy = ys[i] - block[at + 1];
          if (dx * dx + dy * dy >= support * support) continue;
          const miss = Math.sqrt(dx * dx + dy * dy) / support;
          const perArea = lookUp(columns, miss) / (support * support);
          const ray = rays[i];
          ray.hits.push(block[at + DEPTH], block[at + DEPTH_SUPPORT] * Math.sqrt(1 - miss * miss), miss);
          for (let k = AMOUNTS; k < stride; k++) ray.hits.push(block[at + k] * perArea);
          ray.column += block[at + ABSORBING] * perArea;
          ray.supports += block[at + ABSORBING] * perArea * support;
        }
      }
    }
  }

  /** Ascending depths that cut the kernels on the rays into about `count` even shares, with the two ends. */
  quantiles(count: number): number[] {
    const depths: number[] = [];
    let [far, near] = [Infinity, -Infinity];
    const stride = COLUMNS + this.amounts;
    for (const { hits } of this.rays) {
      const step = stride * Math.ceil(hits.length / stride / count);
      for (let at = 0; at < hits.length; at += stride) {
        far = Math.min(far, hits[at + MIDDLE] - hits[at + REACH]);
        near = Math.max(near, hits[at + MIDDLE] + hits[at + REACH]);
        if (at % step === 0)
          depths.push(hits[at + MIDDLE] + hits[at + REACH] * (2 * goldenFraction(depths.length) - 1));
      }
    }
    const sorted = Float64Array.from(depths).sort();
    const inner = Array.from({ length: count }, (_, i) => sorted[Math.floor(((i + 0.5) * sorted.length) / count)]);
    return sorted.length === 0 ? [] : [...new Set([far, ...inner, near])];
  }

  /** For each of the particles' amounts, a ray's column of it between each two of the ascending `edges`. */
  columnsOf({ hits }: Ray, edges: Float64Array): Float64Array[] {
    const bins = edges.length - 1;
    const shares = new Float64Array(bins);
    const columns = Array.from({ length: this.amounts }, () => new Float64Array(bins));
    for (let at = 0; at < hits.length; at += COLUMNS + this.amounts) {
      const fractions = this.fractions[Math.min(STEPS - 1, Math.floor(hits[at + MISS] * STEPS))];
      const middle = hits[at + MIDDLE];
      const perReach = 1 / hits[at + REACH];
      const first = Math.max(0, countUpTo(edges, middle - hits[at + REACH]) - 1);
      let end = first;
      for (let behind = 0; behind < 1 && end < bins; end++) {
        const offset = (edges[end + 1] - middle) * perReach;
        const next =
          offset >= 1
            ? 1
            : offset > 0
              ? 0.5 + lookUp(fractions, offset)
              : 0.5 - lookUp(fractions, Math.min(1, -offset));
        shares[end] = next - behind;
        behind = next;
      }
      columns.forEach((sums, k) => addShares(sums, shares, first, end, hits[at + COLUMNS + k]));
    }
    return columns;
  }
}
