// Σ m/r at the particles of a source, from those of another. Values are as stored, and G is left to the field.
import { setImmediate } from 'node:timers/promises';
import type { Threading } from '../../threads/pool.js';
import { post, sharedArray, type Posted } from '../../threads/shared.js';
import { groupClusters, type Clusters } from '../../threads/tree/clusters.js';
import { mostPeriods, planEwald, type Ewald } from '../../threads/tree/ewald.js';
import type { PotentialJob } from '../../threads/tree/potential.js';
import type { Coordinates, Space, Tree } from '../../threads/tree/tree.js';
import { InputError } from '../core/errors.js';
import { memoryBytes, threadingFor, type WorkOptions } from '../core/work.js';
import { boxPeriods, nearestImage, ORIGIN } from '../geometry/vector.js';
import { firstNegative } from '../particles/finite.js';
import { unitOfColumn } from '../particles/measures.js';
import { describeSource } from '../particles/read.js';
import type { Source } from '../particles/source.js';
import { finiteColumn } from './particle-estimates.js';
import { buildTree, countPoints, progressCallback, runOnTree, spaceOf } from './tree.js';

export interface PotentialOptions extends WorkOptions {
  readonly periodic?: boolean;
}

/** For the columns as they are read, and the tree. */
const BYTES_PER_PARTICLE = 90;
const SECONDS_PER_PARTICLE = 5e-6;

/** The default softening rests on about this many of the particles. */
const SAMPLED = 2 ** 16;

/** The sums of the waves are made in this many parts, whatever the threads. */
const WAVE_TASKS = 64;
const MOST_WAVES = 1e5;

/** A twentieth of the widest interquartile range over ∛N, to two digits: in a uniform box, 1/40 of the mean spacing. */
export async function usualSoftening(massive: Source, { periodic, signal }: PotentialOptions): Promise<number> {
  const { box } = massive.simulation;
  const periods = periodic && box ? boxPeriods(box, 3) : ORIGIN;
  // An odd step does not keep to one column of a lattice of 2ⁿ.
  const step = Math.floor(massive.count / SAMPLED) | 1;
  const sampled: number[][] = [[], [], []];
  for await (const { start, count, columns } of massive.chunks(['position'])) {
    signal?.throwIfAborted();
    for (let row = (step - (start % step)) % step; row < count; row += step) {
      sampled.forEach((list, axis) => list.push(Number(columns.position[3 * row + axis])));
    }
  }
  const ranges = sampled.map((list, axis) => {
    const sorted = Float64Array.from(list, (x) => nearestImage(x - list[0], periods[axis])).sort();
    return sorted[Math.floor(0.75 * list.length)] - sorted[Math.floor(0.25 * list.length)];
  });
  return Number((Math.max(...ranges) / 20 / Math.cbrt(massive.count)).toPrecision(2)) || 0;
}

async function ewaldOf(tree: Tree, particles: Posted<Float64Array>, threading: Threading): Promise<Ewald> {
  const { periods } = tree.space;
  if (!(mostPeriods(periods).reduce((waves, most) => waves * most, 2) <= MOST_WAVES)) {
    throw new InputError(
      `A periodic potential needs a box that repeats along all axes and is not very thin; its periods are ${periods.join(', ')}. ` +
        'Give --no-periodic for that of one box.',
    );
  }
  const ewald = planEwald(periods);
  const { length } = ewald.amplitudes;
  const sums = sharedArray(Float64Array, WAVE_TASKS * length);
  const count = particles.length / 4;
  const perTask = Math.ceil(count / WAVE_TASKS);
  const input = { ewald, particles, perTask, sums: post(sums) };
  await runOnTree(tree, { file: 'ewald', handler: 'addWaves', input, start: 0, end: count, perTask }, threading);
  for (let at = length; at < sums.length; at++) sums[at % length] += sums[at];
  return { ...ewald, amplitudes: ewald.amplitudes.map((amplitude, i) => amplitude * sums[i]) };
}

async function clustersOf(massive: Source, space: Space, options: WorkOptions): Promise<Clusters> {
  const position = (await finiteColumn(massive, 'position', options)) as Coordinates;
  const mass = await finiteColumn(massive, 'mass', options);
  const where = describeSource(massive);
  countPoints(position, space, where);
  const negative = firstNegative(mass);
  if (negative >= 0)
    throw new InputError(
      `In ${where}, the mass at index ${negative} is negative, so there is no potential. Correct it.`,
    );
  const grouping = groupClusters(position, mass, space);
  for (let step = grouping.next(); ; step = grouping.next()) {
    if (step.done) return step.value;
    await setImmediate();
    options.signal?.throwIfAborted();
  }
}

/** In the units of `massive`, as `softening` is. */
export async function massOverDistance(
  target: Source,
  massive: Source,
  softening: number,
  options: PotentialOptions,
): Promise<Float64Array> {
  const sums = sharedArray(Float64Array, target.count);
  if (target.count === 0) return sums;
  if ((massive.count + target.count) * BYTES_PER_PARTICLE > memoryBytes()) {
    throw new InputError(
      `A potential needs all ${massive.count} particles of ${describeSource(massive)} in memory, and they do not fit. ` +
        'Cut the object out with "sphmap extract" first; for a centre, use --center shrink.',
    );
  }
  const space = spaceOf(3, massive.simulation.box, options.periodic ?? false);
  const clusters = await clustersOf(massive, space, options);
  const [particles, nodes] = [clusters.particles, clusters.nodes].map(post);
  const position = (await finiteColumn(target, 'position', options)) as Coordinates;
  const factor = unitOfColumn(target, 'position').to(unitOfColumn(massive, 'position'));
  const converted = Math.abs(factor - 1) < 1e-14 ? position : Float64Array.from(position, (x) => x * factor);
  // In a tree's order, one walk finds in the cache what the last one left there.
  const tree = await buildTree(converted, space, describeSource(target), options);
  const threading = threadingFor(options, target.count * SECONDS_PER_PARTICLE);
  const ewald = options.periodic ? await ewaldOf(tree, particles, threading) : undefined;
  const input: PotentialJob = { particles, nodes, softening, ewald, sums: post(sums) };
  const sharedBytes = BYTES_PER_PARTICLE * massive.count;
  const walks = {
    file: 'potential',
    handler: 'sumPotentials',
    input,
    start: 0,
    end: target.count,
    perTask: 1024,
    sharedBytes,
  };
  await runOnTree(tree, walks, threading, progressCallback(options, 'finding the potential'));
  return sums;
}
