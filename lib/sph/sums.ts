// Supports and densities of the particles that a tree holds, in their original order.
import type { KernelName } from '../../threads/kernels.js';
import { post, sharedArray, type NumberArray } from '../../threads/shared.js';
import type { DensityInput } from '../../threads/tree/densities.js';
import type { SupportInput } from '../../threads/tree/supports.js';
import type { Coordinates, Tree } from '../../threads/tree/tree.js';
import { threadingFor, type WorkOptions } from '../core/work.js';
import { progressCallback, runOnTree, type TreeWork } from './tree.js';

const SECONDS_PER_PARTICLE = 1.5e-6;
const LEAVES_PER_TASK = 256;

/** Each particle's distance to its k-th nearest, itself being the first. `k` is at most their number. */
export async function supportsOf(tree: Tree, k: number, options: WorkOptions): Promise<Float64Array> {
  const supports = sharedArray(Float64Array, tree.indices.length);
  const input: SupportInput = { k, supports: post(supports) };
  const work = { file: 'supports', handler: 'findSupports', input, sharedBytes: supports.byteLength };
  await runOnLeaves(tree, work, 'estimating supports', options);
  return supports;
}

/** See `DensityInput` for the sum, and for the part that `k` plays. */
export async function densitiesOf(
  tree: Tree,
  { mass, support, kernel, k }: { mass: NumberArray; support: Coordinates; kernel: KernelName; k: number },
  options: WorkOptions,
): Promise<Float64Array> {
  const { indices, spans, firstLeaf } = tree;
  const massOfSlot = sharedArray(Float64Array, indices.length);
  const massOfNode = sharedArray(Float64Array, 2 * firstLeaf);
  for (let leaf = firstLeaf; leaf < 2 * firstLeaf; leaf++) {
    for (let slot = spans[2 * leaf]; slot < spans[2 * leaf + 1]; slot++) {
      massOfNode[leaf] += massOfSlot[slot] = mass[indices[slot]];
    }
  }
  for (let node = firstLeaf - 1; node > 0; node--) massOfNode[node] = massOfNode[2 * node] + massOfNode[2 * node + 1];

  const densities = sharedArray(Float64Array, indices.length);
  const input: DensityInput = {
    kernel,
    k,
    massOfSlot: post(massOfSlot),
    massOfNode: post(massOfNode),
    supports: post(support),
    densities: post(densities),
  };
  const work = { file: 'densities', handler: 'sumDensities', input, sharedBytes: 3 * densities.byteLength };
  await runOnLeaves(tree, work, 'estimating densities', options);
  return densities;
}

function runOnLeaves<Input>(
  tree: Tree,
  work: Omit<TreeWork<Input>, 'start' | 'end' | 'perTask'>,
  stage: string,
  options: WorkOptions,
): Promise<void> {
  const leaves = { start: tree.firstLeaf, end: 2 * tree.firstLeaf, perTask: LEAVES_PER_TASK };
  const threading = threadingFor(options, tree.indices.length * SECONDS_PER_PARTICLE);
  return runOnTree(tree, { ...work, ...leaves }, threading, progressCallback(options, stage));
}
