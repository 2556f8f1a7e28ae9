// Gives supports and densities to particles that lack them.
import type { KernelName } from '../../threads/kernels.js';
import { UsageError } from '../core/errors.js';
import { combineSources } from '../particles/combined.js';
import { describeSource } from '../particles/read.js';
import {
  DEFAULT_CHUNK_SIZE,
  type Chunk,
  type ChunkOptions,
  type ColumnInfo,
  type Source,
} from '../particles/source.js';
import type { WorkOptions } from '../core/work.js';
import { densityColumn, methodFor, pileAssumption, supportColumn } from './estimated-columns.js';
import { Estimator } from './estimated-values.js';
import { altered, withKernel, withoutKernelAssumptions } from './rescale.js';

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

/** A column that is held whole, and made when a pass first reads it. */
export interface LazyColumn {
  readonly info: ColumnInfo;
  load(): Promise<Float64Array>;
}

interface AddedColumn extends Partial<LazyColumn> {
  readonly info: ColumnInfo;
  /** With neither this nor `load`, the column is only listed. */
  readonly values?: Float64Array;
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

/** An estimated support stands for no smoothing length, so another kernel must not rescale it. */
function withoutRatios({ simulation }: Source): Source['simulation'] {
  const rest = { ...simulation };
  delete rest.supportRatios;
  return rest;
}

function withColumns(source: Source, added: readonly AddedColumn[]): Source {
  if (added.length === 0) return source;
  const addedByName = new Map(added.map((column) => [column.info.name, column]));

  async function valuesOf({ info, values, load }: AddedColumn): Promise<Float64Array> {
    const found = values ?? (await load?.());
    if (found) return found;
    throw new Error(`The ${info.name} of ${describeSource(source)} is not estimated yet; call completeSource first.`);
  }

  async function* chunks(names: readonly string[], options: ChunkOptions = {}): AsyncGenerator<Chunk> {
    const own: [ColumnInfo, Float64Array][] = [];
    for (const column of added) if (names.includes(column.info.name)) own.push([column.info, await valuesOf(column)]);
    if (own.length === 0) return yield* source.chunks(names, options);
    // Rows are matched by their place in the pass, so none may be left out: `within` is not passed on.
    const { size } = options;
    const others = names.filter((name) => !addedByName.has(name));
    const parts = others.length > 0 ? source.chunks(others, { size }) : emptyChunks(source.count, size);
    for await (const { start, count, columns } of parts) {
      const slices = own.map(([{ name, components }, values]) => {
        return [name, values.subarray(start * components, (start + count) * components)] as const;
      });
      yield { start, count, columns: { ...columns, ...Object.fromEntries(slices) } };
    }
  }

  return altered(source, {
    columns: new Map([...source.columns, ...added.map(({ info }) => [info.name, info] as const)]),
    simulation: addedByName.has('support') ? withoutRatios(source) : source.simulation,
    chunks,
    takesRoom: source.takesRoom,
  });
}

function* emptyChunks(total: number, size = DEFAULT_CHUNK_SIZE): Generator<Chunk> {
  if (!(size >= 1)) throw new UsageError(`A chunk's size must be at least 1; got ${size}.`);
  for (let start = 0; start < total; start += Math.floor(size)) {
    yield { start, count: Math.min(Math.floor(size), total - start), columns: {} };
  }
}
