// Kernel estimates at the particles of a source, from their own type or from another. Values are as stored.
import type { NumberArray } from '../../threads/shared.js';
import type { Coordinates } from '../../threads/tree/tree.js';
import { FaultCount } from '../particles/finite.js';
import { asNumbers, columnInfo, describeSource, readColumns } from '../particles/read.js';
import type { Source } from '../particles/source.js';
import type { WorkOptions } from '../core/work.js';
import { refuseFaults } from './batch.js';
import { Cloud } from './cloud.js';
import { curlOf, divergenceOf } from './derivatives.js';
import { completeSource, type EstimateOptions } from './estimate.js';
import { spaceOf } from './tree.js';

export type NeighbourOptions = EstimateOptions & WorkOptions;

export async function finiteColumn(source: Source, name: string, { signal }: WorkOptions): Promise<NumberArray> {
  const values = asNumbers((await readColumns(source, [name], signal))[name]);
  refuseFaults(source, new FaultCount(name).add(values, columnInfo(source, name).components));
  return values;
}

async function cloudOf(given: Source, options: NeighbourOptions): Promise<Cloud> {
  const source = await completeSource(given, { ...options, support: true, density: false });
  const { dimensions, box, periodic, kernel } = source.simulation;
  const position = (await finiteColumn(source, 'position', options)) as Coordinates;
  const support = await finiteColumn(source, 'support', options);
  const space = spaceOf(dimensions, box, options.periodic ?? periodic);
  return Cloud.build({ position, support, kernel, space, what: describeSource(source) }, options);
}

/** Of a vector column, at each particle from those within its support. */
export async function derivativesOf(
  source: Source,
  name: string,
  options: NeighbourOptions,
): Promise<{ divergence: Float64Array; curl: Float64Array; undetermined: number }> {
  const vector = await finiteColumn(source, name, options);
  const cloud = await cloudOf(source, options);
  const massName = ['mixture_mass', 'mass'].find((column) => source.columns.has(column));
  const mass = massName ? await finiteColumn(source, massName, options) : new Float32Array(source.count).fill(1);
  const [weights, ...sorted] = await cloud.sorted([mass, vector], options);
  const components = sorted.map((values) => ({ values, gradient: true }));
  const { means, neighbours } = await cloud.atParticles({ means: components, weights }, options);
  const gradients = means.map(({ gradient }) => gradient);
  const undetermined = neighbours.reduce((sum, count) => sum + Number(count <= source.simulation.dimensions), 0);
  return { divergence: divergenceOf(gradients), curl: curlOf(gradients), undetermined };
}

/** At the particles of `target`: the density of `other`, or the mass-weighted mean of `values` that it has. */
export async function sampledAt(
  target: Source,
  other: Source,
  values: NumberArray | undefined,
  options: NeighbourOptions,
): Promise<Float64Array> {
  const points = (await finiteColumn(target, 'position', options)) as Coordinates;
  const cloud = await cloudOf(other, options);
  const mass = await finiteColumn(other, 'mass', options);
  const [weights, ...sorted] = await cloud.sorted(values ? [mass, values] : [mass], options);
  const means = sorted.map((each) => ({ values: each, estimate: true }));
  const found = await cloud.at(points, { weights, means }, options);
  return found.means[0]?.estimate ?? found.weights;
}
