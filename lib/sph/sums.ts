// Supports and densities of the particles that a tree holds, in their original order. Each is found only where `wanted`
// is 1, and has the same bits in any tree that holds the particle's neighbours.
import type { KernelName } from '../../threads/kernels.js';
import { post, sharedArray, type NumberArray } from '../../threads/shared.js';
import { sumInAnyOrder } from '../../threads/tree/any-order.js';
import type { DensityInput } from '../../threads/tree/densities.js';
import type { PileInput, SupportInput } from '../../threads/tree/supports.js';
import { coincide, combineByNode, type Tree } from '../../threads/tree/tree.js';
import { threadingFor, type WorkOptions } from '../core/work.js';
import { progressCallback, runOnTree, type TreeWork } from './tree.js';

const SECONDS_PER_PARTICLE = 1.5e-6;
const LEAVES_PER_TASK = 256;
const SLOTS_PER_TASK = 4096;

/** Each particle's distance to its k-th nearest, itself being the first. Infinite where the tree has fewer than k. */
export async function supportsOf(
  tree: Tree,
  k: number,
  options: WorkOptions,
  wanted: Uint8Array = sharedArray(Uint8Array, tree.indices.length).fill(1),
): Promise<Float64Array> {
  const supports = sharedArray(Float64Array, wanted.length);
  if (wanted.length < k) return supports.fill(Infinity);
  const input: SupportInput = { k, wanted: post(wanted), supports: post(supports) };
  const work = { file: 'supports', handler: 'findSupports', input, sharedBytes: supports.byteLength };
  await runOnLeaves(tree, work, 'estimating supports', options);
  return supports;
}

/** The radii of the density sums. They are the supports, except for those of zero; see `widenPiles`. */
export async function sumRadii(
  tree: Tree,
  { support, wanted, k, isWhole }: { support: Float64Array; wanted: Uint8Array; k: number; isWhole: boolean },
  options: WorkOptions,
): Promise<Float64Array> {
  if (!support.some((radius, i) => radius === 0 && wanted[i])) return support;
  const radii = sharedArray(Float64Array, support.length);
  radii.set(support);
  const input: PileInput = { k, isWhole, wanted: post(wanted), supports: post(radii) };
  const work = { file: 'supports', handler: 'widenPiles', input, start: 0, end: radii.length, perTask: SLOTS_PER_TASK };
  await runOnTree(tree, work, threadingFor(options, radii.length * SECONDS_PER_PARTICLE));
  return radii;
}

/**
 * The masses by slot. Of the particles at one place, one gets the mass of all: a sum can then take a node full of them
 * as one term, and still not depend on where the tree divides them.
 */
function massesByPlace({ indices, points }: Tree, mass: NumberArray): Float64Array {
  const masses = sharedArray(Float64Array, indices.length);
  const bits = Math.ceil(Math.log2(2 * indices.length + 2));
  // A hash table of the places met so far, as their slot + 1.
  const table = new Uint32Array(2 ** bits);
  const place = new Float64Array(3);
  const words = new Int32Array(place.buffer);
  const piles = new Map<number, number[]>();
  for (let slot = 0; slot < indices.length; slot++) {
    // Adding 0 turns −0 into 0.
    for (let axis = 0; axis < 3; axis++) place[axis] = points[3 * slot + axis] + 0;
    let hash = 0;
    for (let word = 0; word < 6; word++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[word], 0x9e3779b1);
    let at = hash >>> (32 - bits);
    while (table[at] > 0 && !coincide(points, slot, table[at] - 1)) at = (at + 1) & (table.length - 1);
    const first = table[at] - 1;
    if (first < 0) {
      table[at] = slot + 1;
      masses[slot] = mass[indices[slot]];
    } else if (!piles.get(first)?.push(mass[indices[slot]])) piles.set(first, [masses[first], mass[indices[slot]]]);
  }
  for (const [slot, pile] of piles) masses[slot] = sumInAnyOrder(Float64Array.from(pile), pile.length);
  return masses;
}

/** See `DensityInput` for the sum. */
export async function densitiesOf(
  tree: Tree,
  particles: { mass: NumberArray; radii: Float64Array; wanted: Uint8Array; kernel: KernelName; k: number },
  options: WorkOptions,
): Promise<Float64Array> {
  const { mass, radii, wanted, kernel, k } = particles;
  const massOfSlot = massesByPlace(tree, mass);
  const densities = sharedArray(Float64Array, mass.length);
  const input: DensityInput = {
    kernel,
    k,
    massOfSlot: post(massOfSlot),
    massOfNode: post(combineByNode(tree, massOfSlot, (a, b) => a + b)),
    wanted: post(wanted),
    supports: post(radii),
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
