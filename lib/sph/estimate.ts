// Gives supports and densities to particles that lack them.
import type { KernelName } from '../../threads/kernels.js';
import { combineSources } from '../particles/combined.js';
import { describeSource } from '../particles/read.js';
import type { ColumnInfo, Source } from '../particles/source.js';
import { altered, withColumns, withoutRatios } from '../particles/with-columns.js';
import { filterWarnings, type WarningOptions } from '../core/warnings.js';
import { densityColumn, methodFor, pileWarning, supportColumn } from './estimated-columns.js';
import { Estimator, type EstimatorOptions } from './estimated-values.js';
import { withKernel, withoutKernelAssumptions } from './rescale.js';

export interface EstimateOptions {
  /** How many particles an estimated support holds, its own included. The default suits the kernel. */
  neighbours?: number;
  /** Default: the simulation's. */
  kernel?: KernelName;
  /** Whether neighbours are sought across the edges of the box. Default: as the simulation is. */
  periodic?: boolean;
}

export interface CompleteOptions extends EstimateOptions, EstimatorOptions, WarningOptions {
  /** Whether the result must have a `support` column. */
  support: boolean;
  /** Whether the result must have a `density` column. */
  density: boolean;
}

/** A column that is held whole, and made when a pass first reads it. */
export interface LazyColumn {
  readonly info: ColumnInfo;
  load(): Promise<Float64Array>;
}

/** `result`, which was made from `input`, with a note of the source that has no pending estimates. */
function notingOriginal(result: Source, input: Source, beforeEstimates: Source | undefined): Source {
  return result === input || !beforeEstimates ? result : altered(result, { beforeEstimates });
}

/**
 * A source that has the columns asked for, and whose supports and `simulation.kernel` are those of `kernel`: the source
 * itself if it is so already. Estimates are made when a pass first reads them, for the particles that its `within` asks for.
 */
export async function completeSource(source: Source, options: CompleteOptions): Promise<Source> {
  options.signal?.throwIfAborted();
  const original = source.beforeEstimates ?? source;
  const { kernel = original.simulation.kernel } = options;
  const members = (original.members ?? [original]).map((member) => completeMember(member, kernel, options));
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
    const added: ColumnInfo[] = [];
    if (has('position') && !has('support')) added.push(supportColumn(rescaled, method));
    if (has('position') && has('mass') && !has('density')) added.push(densityColumn(rescaled, method));
    const listed = withColumns(rescaled, added, (names) => {
      throw new Error(`The ${names[0]} of ${describeSource(member)} is not estimated yet; call completeSource first.`);
    });
    return notingOriginal(listed, member, member.beforeEstimates ?? member);
  });
  return notingOriginal(rejoined(original, members), original, original);
}

/** The source with further columns for each of its types. A column that the type has already is kept. */
export function withLazyColumns(source: Source, columnsOf: (member: Source, index: number) => LazyColumn[]): Source {
  const members = (source.members ?? [source]).map((member, index) => {
    const added = columnsOf(member, index).filter(({ info }) => !member.columns.has(info.name));
    const infos = added.map(({ info }) => info);
    const extended = withColumns(member, infos, async (names) => {
      const columns: Record<string, Float64Array> = {};
      for (const { info, load } of added) if (names.includes(info.name)) columns[info.name] = await load();
      return { columns };
    });
    return notingOriginal(extended, member, member.beforeEstimates);
  });
  return notingOriginal(rejoined(source, members), source, source.beforeEstimates);
}

function underKernel(source: Source, kernel: KernelName, options: EstimateOptions): Source {
  return withKernel(options.kernel ? withoutKernelAssumptions(source) : source, kernel);
}

function completeMember(member: Source, kernel: KernelName, options: CompleteOptions): Source {
  const source = member.beforeEstimates ?? member;
  const rescaled = underKernel(source, kernel, options);
  const method = methodFor(rescaled, options);
  const added: ColumnInfo[] = [];
  if (options.support && !source.columns.has('support')) added.push(supportColumn(rescaled, method));
  if (options.density && !source.columns.has('density')) added.push(densityColumn(rescaled, method));
  if (added.length === 0) return rescaled;

  const estimator = new Estimator(source, rescaled, method, options);
  const warnOnce = filterWarnings(options);
  return withColumns(rescaled, added, async (names, hints) => {
    const density = names.includes('density');
    const estimates = await estimator.estimate(density, hints);
    if (density && estimates.someSupportIsZero) warnOnce(pileWarning(source, method));
    return estimates;
  });
}

/** `members` in place of those of `source`, or of the source itself if it has none. */
function rejoined(source: Source, members: readonly Source[]): Source {
  if (!source.members) return members[0];
  if (source.members.every((member, i) => member === members[i])) return source;
  const joined = combineSources(members);
  if (members.every(({ simulation }) => simulation.supportRatios)) return joined;
  return altered(joined, { simulation: withoutRatios(joined) });
}
