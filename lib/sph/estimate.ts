// Gives supports and densities to particles that lack them.
import type { KernelName } from '../../threads/kernels.js';
import { combineSources } from '../particles/combined.js';
import type { Source } from '../particles/source.js';
import { altered, withColumns, withoutRatios, type AddedColumn, type LazyColumn } from '../particles/with-columns.js';
import type { WorkOptions } from '../core/work.js';
import { densityColumn, methodFor, pileAssumption, supportColumn } from './estimated-columns.js';
import { Estimator } from './estimated-values.js';
import { withKernel, withoutKernelAssumptions } from './rescale.js';

export interface EstimateOptions {
  /** How many particles an estimated support holds, its own included. The default suits the kernel. */
  neighbours?: number;
  /** Default: the simulation's. */
  kernel?: KernelName;
  /** Whether neighbours are sought across the edges of the box. Default: as the simulation is. */
  periodic?: boolean;
}

export interface CompleteOptions extends EstimateOptions, WorkOptions {
  /** Whether the result must have a `support` column. */
  support: boolean;
  /** Whether the result must have a `density` column. */
  density: boolean;
}

/** `result`, which was made from `input`, with a note of the source that has no pending estimates. */
function notingOriginal(result: Source, input: Source, beforeEstimates: Source | undefined): Source {
  return result === input || !beforeEstimates ? result : altered(result, { beforeEstimates });
}

/**
 * A source that has the columns asked for, and whose supports and `simulation.kernel` are those of `kernel`: the source
 * itself if it is so already. Estimates are made once for each source and method.
 */
export async function completeSource(source: Source, options: CompleteOptions): Promise<Source> {
  options.signal?.throwIfAborted();
  const original = source.beforeEstimates ?? source;
  const { kernel = original.simulation.kernel } = options;
  const members: Source[] = [];
  for (const member of original.members ?? [original]) members.push(await completeMember(member, kernel, options));
  return rejoined(original, members);
}

/**
 * The source with the columns that `completeSource` could add, listed but not readable. With the same options, their
 * units and assumptions are those that it will give.
 */
export function withPendingEstimates(source: Source, options: EstimateOptions = {}): Source {
  const original = source.beforeEstimates ?? source;
  const { kernel = original.simulation.kernel } = options;
  const members = (original.members ?? [original]).map((member) => {
    const rescaled = underKernel(member, kernel, options);
    const method = methodFor(rescaled, options);
    const has = (name: string): boolean => rescaled.columns.has(name);
    const added: AddedColumn[] = [];
    if (has('position') && !has('support')) added.push({ info: supportColumn(rescaled, method) });
    if (has('position') && has('mass') && !has('density')) added.push({ info: densityColumn(rescaled, method) });
    return notingOriginal(withColumns(rescaled, added), member, member.beforeEstimates ?? member);
  });
  return notingOriginal(rejoined(original, members), original, original);
}

/** The source with further columns for each of its types. A column that the type has already is kept. */
export function withLazyColumns(source: Source, columnsOf: (member: Source, index: number) => LazyColumn[]): Source {
  const members = (source.members ?? [source]).map((member, index) => {
    const added = columnsOf(member, index).filter(({ info }) => !member.columns.has(info.name));
    return notingOriginal(withColumns(member, added), member, member.beforeEstimates);
  });
  return notingOriginal(rejoined(source, members), source, source.beforeEstimates);
}

function underKernel(source: Source, kernel: KernelName, options: EstimateOptions): Source {
  return withKernel(options.kernel ? withoutKernelAssumptions(source) : source, kernel);
}

async function completeMember(member: Source, kernel: KernelName, options: CompleteOptions): Promise<Source> {
  const source = member.beforeEstimates ?? member;
  const rescaled = underKernel(source, kernel, options);
  const method = methodFor(rescaled, options);
  const support = options.support && !source.columns.has('support') && supportColumn(rescaled, method);
  const density = options.density && !source.columns.has('density') && densityColumn(rescaled, method);
  if (!support && !density) return rescaled;

  const estimator = new Estimator(source, method, options);
  const added: AddedColumn[] = [];
  if (support) added.push({ info: support, values: await estimator.supports() });
  if (density) {
    const { values, someSupportIsZero } = await estimator.densities(rescaled);
    const assumptions = [...(density.assumptions ?? []), ...(someSupportIsZero ? [pileAssumption(method)] : [])];
    added.push({ info: { ...density, assumptions }, values });
  }
  return withColumns(rescaled, added);
}

/** `members` in place of those of `source`, or of the source itself if it has none. */
function rejoined(source: Source, members: readonly Source[]): Source {
  if (!source.members) return members[0];
  if (source.members.every((member, i) => member === members[i])) return source;
  const joined = combineSources(members);
  if (members.every(({ simulation }) => simulation.supportRatios)) return joined;
  return altered(joined, { simulation: withoutRatios(joined) });
}
