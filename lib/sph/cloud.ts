// Particles in a tree, ready for kernel estimates at any points. Numbers only: units and frames are the caller's.
import type { KernelName } from '../../threads/kernels.js';
import type { ClosestInput } from '../../threads/points/closest.js';
import type { EstimateInput, PostedChannel } from '../../threads/points/estimates.js';
import type { Estimator } from '../../threads/points/means.js';
import { post, receive, sharedArray, toShared, type NumberArray } from '../../threads/shared.js';
import type { Reordering } from '../../threads/tree/build.js';
import { combineByNode, postTree, type Coordinates, type Space, type Tree } from '../../threads/tree/tree.js';
import { threadingFor, type WorkOptions } from '../core/work.js';
import { buildTree, refuseManyImages, progressCallback, runOnTree } from './tree.js';

const SECONDS_PER_POINT = 3e-6;
const SECONDS_PER_VALUE = 2e-8;
const VALUES_PER_TASK = 2 ** 17;
const LEAVES_PER_TASK = 16;
const POINTS_PER_TASK = 1024;

/** The support of a pair: the particle's own, the mean of all particles', or that of the one closest to the point. */
export const SMOOTHINGS = ['own', 'mean', 'closest'] as const;

export type Smoothing = (typeof SMOOTHINGS)[number];

/** One number for each particle, as `Cloud.sorted` gives them, and what is wanted of them. */
export interface Channel {
  readonly values: Float64Array;
  readonly estimate?: boolean;
  readonly gradient?: boolean;
  /** Of a mean. */
  readonly dispersion?: boolean;
}

export interface CloudRequest {
  /** Σ aⱼ Wⱼ */
  readonly sums?: readonly Channel[];
  /** Σ wⱼ Aⱼ Wⱼ / Σ wⱼ Wⱼ, with gradients from differences. They need `weights`. */
  readonly means?: readonly Channel[];
  readonly weights?: Float64Array;
  readonly smoothing?: Smoothing;
  /** For the smoothing 'mean', where the cloud holds only some of the particles. */
  readonly meanSupport?: number;
  readonly estimator?: Estimator;
  /** Integrates along z. */
  readonly column?: boolean;
}

/** By point, with three components for a gradient. What was not asked for is empty. */
export type Estimate = Readonly<Record<'estimate' | 'gradient' | 'dispersion', Float64Array>>;

export interface Estimates {
  readonly sums: readonly Estimate[];
  readonly means: readonly Estimate[];
  /** Σ wⱼ Wⱼ */
  readonly weights: Float64Array;
  readonly neighbours: Uint32Array;
}

function allocate(channel: Channel, count: number): Estimate {
  return {
    estimate: sharedArray(Float64Array, channel.estimate ? count : 0),
    gradient: sharedArray(Float64Array, channel.gradient ? 3 * count : 0),
    dispersion: sharedArray(Float64Array, channel.dispersion ? count : 0),
  };
}

function posted({ values }: Channel, results: Estimate): PostedChannel {
  const wanted = Object.entries(results).filter(([, array]) => array.length > 0);
  return { values: post(values), ...Object.fromEntries(wanted.map(([name, array]) => [name, post(array)])) };
}

async function inSlotOrder(tree: Tree, columns: readonly NumberArray[], options: WorkOptions): Promise<Float64Array[]> {
  const count = tree.indices.length;
  const input: Reordering[] = columns.flatMap((column) => {
    const from = post(column);
    const components = count > 0 ? column.length / count : 1;
    return Array.from({ length: components }, (_, component) => {
      return { from, components, component, to: post(sharedArray(Float64Array, count)) };
    });
  });
  const work = { file: 'build', handler: 'reorder', input, sharedBytes: 16 * count * input.length };
  const threading = threadingFor(options, count * input.length * SECONDS_PER_VALUE);
  await runOnTree(tree, { ...work, start: 0, end: count, perTask: VALUES_PER_TASK }, threading);
  return input.map(({ to }) => receive(to));
}

export class Cloud {
  private readonly supportOfNode: Float64Array;

  private constructor(
    private readonly tree: Tree,
    private readonly supports: Float64Array,
    private readonly supportOfSlot: Float64Array,
    private readonly kernel: KernelName,
  ) {
    this.supportOfNode = combineByNode(tree, supportOfSlot, Math.max);
  }

  /** Supports must be finite, and none negative. `what` names the particles in errors. */
  static async build(
    particles: { position: Coordinates; support: NumberArray; kernel: KernelName; space: Space; what: string },
    options: WorkOptions,
  ): Promise<Cloud> {
    const { position, support, kernel, space, what } = particles;
    refuseManyImages(support, space, `interpolate ${what}`);
    const supports = toShared(support instanceof Float64Array ? support : Float64Array.from(support));
    const tree = await buildTree(position, space, what, options);
    const [supportOfSlot] = await inSlotOrder(tree, [supports], options);
    return new Cloud(tree, supports, supportOfSlot, kernel);
  }

  /** Puts columns in the order of the tree. A vector gives an array for each component. */
  sorted(columns: readonly NumberArray[], options: WorkOptions): Promise<Float64Array[]> {
    return inSlotOrder(this.tree, columns, options);
  }

  async at(points: Coordinates, request: CloudRequest, options: WorkOptions): Promise<Estimates> {
    const { space } = this.tree;
    const quietly = { threads: options.threads, signal: options.signal };
    const pointSpace = request.column ? ({ ...space, dimensions: 2 } as const) : space;
    const groups = await buildTree(points, pointSpace, 'the points', quietly);
    const supports =
      (request.smoothing ?? 'own') === 'own'
        ? { ofSlot: post(this.supportOfSlot), ofNode: post(this.supportOfNode) }
        : { ofPoint: post(await this.supportsAt(points, request, quietly)) };
    return this.run(groups, supports, request, options);
  }

  /** At each particle, within its own support. A mean is the particle's own value, and differences are from that. */
  atParticles(request: Pick<CloudRequest, 'sums' | 'means' | 'weights'>, options: WorkOptions): Promise<Estimates> {
    return this.run(this.tree, { ofPoint: post(this.supports) }, request, options);
  }

  private async supportsAt(points: Coordinates, request: CloudRequest, options: WorkOptions): Promise<Float64Array> {
    const { supports } = this;
    const count = points.length / 3;
    const ofPoint = sharedArray(Float64Array, count);
    if (supports.length === 0) return ofPoint;
    if (request.smoothing === 'mean') {
      return ofPoint.fill(request.meanSupport ?? supports.reduce((sum, each) => sum + each) / supports.length);
    }
    const closest = sharedArray(Uint32Array, count);
    const input: ClosestInput = { points: post(points), lines: Boolean(request.column), closest: post(closest) };
    const work = { file: '../points/closest', handler: 'findClosest', input, sharedBytes: 28 * count };
    const threading = threadingFor(options, count * SECONDS_PER_POINT);
    await runOnTree(this.tree, { ...work, start: 0, end: count, perTask: POINTS_PER_TASK }, threading);
    for (let i = 0; i < count; i++) ofPoint[i] = supports[closest[i]];
    return ofPoint;
  }

  private async run(
    points: Tree,
    supports: EstimateInput['supports'],
    { sums = [], means = [], weights, estimator = 'linear', column }: CloudRequest,
    options: WorkOptions,
  ): Promise<Estimates> {
    const count = points.indices.length;
    const weighing = weights && { values: weights, estimate: true };
    const [summed, averaged] = [sums, means].map((channels) => channels.map((channel) => allocate(channel, count)));
    const totals = weighing && allocate(weighing, count);
    const neighbours = sharedArray(Uint32Array, count);
    const input: EstimateInput = {
      kernel: this.kernel,
      geometry: this.tree.space.dimensions === 2 ? 'flat' : column ? 'column' : 'volume',
      estimator,
      points: postTree(points),
      anchored: points === this.tree,
      supports,
      sums: sums.map((channel, i) => posted(channel, summed[i])),
      means: means.map((channel, i) => posted(channel, averaged[i])),
      weights: weighing && totals && posted(weighing, totals),
      neighbours: post(neighbours),
    };
    const sharedBytes = (sums.length + means.length + 2) * (8 * this.supports.length + 32 * count);
    const work = { file: '../points/estimates', handler: 'estimateAtPoints', input, sharedBytes };
    const leaves = { start: points.firstLeaf, end: count > 0 ? 2 * points.firstLeaf : 0, perTask: LEAVES_PER_TASK };
    const threading = threadingFor(options, count * SECONDS_PER_POINT);
    await runOnTree(this.tree, { ...work, ...leaves }, threading, progressCallback(options, 'interpolating'));
    return { sums: summed, means: averaged, weights: totals?.estimate ?? new Float64Array(0), neighbours };
  }
}
