// Kernel estimates at points. The points have a tree of their own, whose leaves are the groups that share candidates.
import type { KernelName } from '../kernels.js';
import { receive, type Posted } from '../shared.js';
import { treeHandler } from '../tree/job.js';
import { receiveTree, type PostedTree, type Tree } from '../tree/tree.js';
import { Gathering } from './gathering.js';
import { kernelTable, type Geometry } from './kernel-table.js';
import { PointMeans, type Estimator } from './means.js';
import { Neighbourhood } from './neighbourhood.js';

type Numbers = Posted<Float64Array>;

/** `values` are the particles', by slot. The others receive results, by the index of the point. */
interface Channel<Array> {
  readonly values: Array;
  readonly estimate?: Array;
  /** Three for each point. */
  readonly gradient?: Array;
  readonly dispersion?: Array;
}

export type PostedChannel = Channel<Numbers>;

export interface EstimateInput {
  readonly kernel: KernelName;
  readonly geometry: Geometry;
  readonly estimator: Estimator;
  readonly points: PostedTree;
  /** Set where the points are the particles themselves, whose own values then anchor the gradients. */
  readonly anchored: boolean;
  /** Those of the particles, by slot and by node; or those of the points, by index. */
  readonly supports: { readonly ofSlot: Numbers; readonly ofNode: Numbers } | { readonly ofPoint: Numbers };
  readonly sums: readonly PostedChannel[];
  readonly means: readonly PostedChannel[];
  /** The weights of the means, and their sum. */
  readonly weights: PostedChannel | undefined;
  readonly neighbours: Posted<Uint32Array>;
}

/** Works on a run of the leaves of the points. */
export const estimateAtPoints = treeHandler<EstimateInput>((tree, input) => {
  const estimates = new Estimates(tree, input);
  return (start, end) => {
    for (let leaf = start; leaf < end; leaf++) estimates.solveLeaf(leaf);
  };
});

function received({ values, estimate, gradient, dispersion }: PostedChannel): Channel<Float64Array> {
  return {
    values: receive(values),
    estimate: estimate && receive(estimate),
    gradient: gradient && receive(gradient),
    dispersion: dispersion && receive(dispersion),
  };
}

class Estimates {
  private readonly points: Tree;
  private readonly axes: 2 | 3;
  private readonly supportOfPoint: Float64Array | undefined;
  private readonly gathering: Gathering;
  private readonly near: Neighbourhood;
  private readonly weighing: PointMeans | undefined;
  private readonly totals: Float64Array | undefined;
  private readonly sums: readonly Channel<Float64Array>[];
  private readonly means: readonly Channel<Float64Array>[];
  private readonly hasGradients: boolean;
  private readonly neighbours: Uint32Array;

  constructor(
    tree: Tree,
    private readonly input: EstimateInput,
  ) {
    const { supports } = input;
    const weights = input.weights && received(input.weights);
    const reaches =
      'ofSlot' in supports ? { ofSlot: receive(supports.ofSlot), ofNode: receive(supports.ofNode) } : undefined;
    this.points = receiveTree(input.points);
    this.axes = input.geometry === 'volume' ? 3 : 2;
    this.supportOfPoint = 'ofPoint' in supports ? receive(supports.ofPoint) : undefined;
    this.gathering = new Gathering(tree, reaches, this.axes);
    this.near = new Neighbourhood(this.gathering, kernelTable(input.kernel, input.geometry), this.axes);
    this.weighing = weights && new PointMeans(this.near, weights.values, input.estimator);
    this.totals = weights?.estimate;
    this.sums = input.sums.map(received);
    this.means = input.means.map(received);
    this.hasGradients = this.means.some(({ gradient }) => gradient);
    this.neighbours = receive(input.neighbours);
  }

  solveLeaf(leaf: number): void {
    const { spans, bounds, points } = this.points;
    const { box } = this.gathering;
    const start = spans[2 * leaf];
    const end = spans[2 * leaf + 1];
    let reach = 0;
    for (let slot = start; slot < end; slot++) reach = Math.max(reach, this.supportAt(slot));
    for (let side = 0; side < 6; side++) box[side] = bounds[6 * leaf + side];
    const shared = this.gathering.gather(reach);
    for (let slot = start; slot < end; slot++) {
      if (!shared) {
        for (let axis = 0; axis < 3; axis++) box[axis] = box[axis + 3] = points[3 * slot + axis];
        this.gathering.gather(this.supportAt(slot));
      }
      this.solvePoint(slot);
    }
  }

  private supportAt(slot: number): number {
    return this.supportOfPoint ? this.supportOfPoint[this.points.indices[slot]] : 1;
  }

  private solvePoint(slot: number): void {
    const { near } = this;
    const { points, indices } = this.points;
    const index = indices[slot];
    near.findAt(
      points[3 * slot],
      points[3 * slot + 1],
      this.axes === 3 ? points[3 * slot + 2] : 0,
      this.supportAt(slot),
    );
    this.neighbours[index] = near.count;
    for (const { values, estimate, gradient } of this.sums) {
      if (estimate) estimate[index] = near.sum(values);
      if (gradient) near.sumGradient(values, gradient, 3 * index);
    }
    if (this.weighing) this.solveMeans(this.weighing, slot, index);
  }

  private solveMeans(weighing: PointMeans, slot: number, index: number): void {
    const { anchored, estimator } = this.input;
    weighing.weigh();
    if (this.totals) this.totals[index] = weighing.total;
    const fewest = estimator === 'linear' && !anchored ? this.axes + 1 : 1;
    const hasGradient = this.hasGradients && weighing.weighted >= fewest;
    if (hasGradient) weighing.prepareGradients(anchored);
    for (const { values, estimate, gradient, dispersion } of this.means) {
      const here = anchored ? values[slot] : weighing.mean(values);
      if (estimate) estimate[index] = here;
      if (dispersion) dispersion[index] = weighing.dispersion(values, here);
      if (!gradient) continue;
      if (hasGradient) weighing.gradient(values, here, gradient, 3 * index);
      else gradient.fill(anchored ? 0 : NaN, 3 * index, 3 * index + 3);
    }
  }
}
