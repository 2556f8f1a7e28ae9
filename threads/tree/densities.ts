import { KERNELS, type KernelName } from '../kernels.js';
import { receive, type Posted } from '../shared.js';
import { sumInAnyOrder } from './any-order.js';
import { Candidates } from './candidates.js';
import { treeHandler } from './job.js';
import { separation } from './metric.js';
import { Probe } from './probe.js';
import { coincide, type Tree } from './tree.js';

export interface DensityInput {
  readonly kernel: KernelName;
  /** About how many neighbours a support holds. */
  readonly k: number;
  /** Of the particles at one place, one has the mass of all. */
  readonly massOfSlot: Posted<Float64Array>;
  readonly massOfNode: Posted<Float64Array>;
  /** By index: 1 for the particles to solve, and their supports, which are above zero. */
  readonly wanted: Posted<Uint8Array>;
  readonly supports: Posted<Float64Array>;
  /** Receives, by index, ρᵢ = Σⱼ mⱼ W(rᵢⱼ, Hᵢ). */
  readonly densities: Posted<Float64Array>;
}

/** Works on a run of leaves. */
export const sumDensities = treeHandler<DensityInput>((tree, input) => {
  const sum = new DensitySum(tree, input);
  return (start, end) => {
    for (let leaf = start; leaf < end; leaf++) sum.solveLeaf(leaf);
  };
});

class DensitySum {
  private readonly probe: Probe;
  private readonly candidates: Candidates;
  private terms: Float64Array;
  private readonly shape: (q: number) => number;
  private readonly norm: number;
  /** A kernel with more support than this can hold two images of one particle. */
  private readonly halfPeriod: number;
  private readonly massOfSlot: Float64Array;
  private readonly massOfNode: Float64Array;
  private readonly wanted: Uint8Array;
  private readonly supports: Float64Array;
  private readonly densities: Float64Array;

  constructor(
    private readonly tree: Tree,
    input: DensityInput,
  ) {
    const kernel = KERNELS[input.kernel];
    this.probe = new Probe(tree);
    this.candidates = new Candidates(this.probe, input.k);
    this.terms = new Float64Array(this.candidates.squares.length);
    this.shape = kernel.shape;
    this.norm = tree.space.dimensions === 2 ? kernel.norm2D : kernel.norm3D;
    this.halfPeriod = Math.min(...tree.space.periods) / 2;
    this.massOfSlot = receive(input.massOfSlot);
    this.massOfNode = receive(input.massOfNode);
    this.wanted = receive(input.wanted);
    this.supports = receive(input.supports);
    this.densities = receive(input.densities);
  }

  solveLeaf(leaf: number): void {
    const { probe, wanted, supports, densities } = this;
    const { spans, indices, points, bounds } = this.tree;
    const start = spans[2 * leaf] | 0;
    const end = spans[2 * leaf + 1] | 0;
    let largest = 0;
    for (let slot = start; slot < end; slot++) {
      if (wanted[indices[slot]]) largest = Math.max(largest, supports[indices[slot]]);
    }
    if (largest === 0) return;
    for (let side = 0; side < 6; side++) probe.box[side] = bounds[6 * leaf + side];
    const shared = largest <= this.halfPeriod && this.candidates.gather(largest);
    for (let slot = start, last = -1; slot < end; slot++) {
      const index = indices[slot];
      if (!wanted[index]) continue;
      const support = supports[index];
      const repeats = last >= 0 && coincide(points, slot, last) && support === supports[indices[last]];
      if (repeats) densities[index] = densities[indices[last]];
      else densities[index] = shared ? this.amongCandidates(slot, support) : this.alone(slot, support);
      last = slot;
    }
  }

  private amongCandidates(slot: number, support: number): number {
    const { candidates, massOfSlot, shape, terms } = this;
    const { squares } = candidates;
    const kept = candidates.measureFrom(slot, support);
    for (let i = 0; i < kept; i++) terms[i] = massOfSlot[candidates.slotOf(i)] * shape(Math.sqrt(squares[i]) / support);
    return this.densityOfTerms(kept, support);
  }

  /** With a walk of its own, in which a pile counts as one particle. */
  private alone(slot: number, support: number): number {
    const { probe } = this;
    const { spans, piles } = this.tree;
    probe.moveToSlot(slot);
    let count = 0;
    for (let n = 0, found = probe.findNodes(support); n < found; n++) {
      const node = probe.nodes[n];
      const start = spans[2 * node];
      const end = piles[node] === 1 ? start + 1 : spans[2 * node + 1];
      const terms = this.roomFor(count + end - start);
      for (let other = start; other < end; other++) {
        const mass = piles[node] === 1 ? this.massOfNode[node] : this.massOfSlot[other];
        terms[count++] = mass * this.weight(other, support);
      }
    }
    return this.densityOfTerms(count, support);
  }

  private roomFor(count: number): Float64Array {
    const { terms } = this;
    if (count > terms.length) (this.terms = new Float64Array(2 * count)).set(terms);
    return this.terms;
  }

  /** The kernel's shape at a slot, summed over the slot's periodic images. */
  private weight(slot: number, support: number): number {
    const { probe, shape } = this;
    if (support <= this.halfPeriod) {
      const squared = probe.distanceSquared(slot);
      return squared < support * support ? shape(Math.sqrt(squared) / support) : 0;
    }
    const [xs, ys, zs] = [0, 1, 2].map((axis) =>
      imagesWithin(this.tree.points[3 * slot + axis] - probe.box[axis], probe.periods[axis], support),
    );
    let sum = 0;
    for (const x of xs) {
      for (const y of ys) {
        for (const z of zs) sum += shape(Math.min(1, Math.sqrt(x * x + y * y + z * z) / support));
      }
    }
    return sum;
  }

  private densityOfTerms(count: number, support: number): number {
    const sum = sumInAnyOrder(this.terms, count);
    return (this.norm * sum) / (support * support * (this.tree.space.dimensions === 2 ? 1 : support));
  }
}

/** The distances below `reach`, along one axis, of the images of something at `offset`. */
function imagesWithin(offset: number, period: number, reach: number): number[] {
  const nearest = Math.abs(separation(offset, period));
  const images = [];
  for (let distance = nearest; distance < reach; distance += period) images.push(distance);
  for (let distance = period - nearest; distance < reach; distance += period) images.push(distance);
  return images;
}
