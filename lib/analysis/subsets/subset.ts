// The particles of one type that meet a condition, as a source of their own.
import { bindSelection } from '../../fields/bind.js';
import type { BoundField, FieldContext } from '../../fields/field.js';
import { withNeighbourColumns } from '../../scene/neighbour-columns.js';
import type { SceneOptions } from '../../scene/options.js';
import { INSPECT, printSource } from '../../particles/print.js';
import { recordChange, columnInfo } from '../../particles/read.js';
import { gather, rowsWhere } from '../../particles/memory/rows.js';
import type { Chunk, ChunkOptions, Column, ColumnInfo, Reach, Simulation, Source } from '../../particles/source.js';
import { arrayLike } from '../../particles/memory/store.js';
import { completeSource, withPendingEstimates, type EstimateOptions } from '../../sph/estimate.js';

/** What --kernel, --neighbours and --periodic ask of estimates. */
function estimatesFor({ kernel, neighbours }: SceneOptions, { periods }: FieldContext): EstimateOptions {
  return { kernel, neighbours, periodic: periods.some(Boolean) };
}

/** One type, with all that a scene adds to it: estimates and derivatives, made from all of it when they are first read. */
export function withEstimates(type: Source, context: FieldContext, options: SceneOptions): Source {
  const estimates = estimatesFor(options, context);
  const { count, columns, simulation, origin } = withPendingEstimates(type, estimates);
  const { threads, signal, onProgress, onWarning } = options;
  const work = { threads, signal, onProgress, onWarning };
  async function* chunks(names: readonly string[], hints?: ChunkOptions): AsyncGenerator<Chunk> {
    const needs = { support: names.includes('support'), density: names.includes('density') };
    yield* (await completeSource(type, { ...estimates, ...needs, ...work })).chunks(names, hints);
  }
  const settled: Simulation =
    options.periodic === undefined
      ? simulation
      : {
          ...simulation,
          periodic: options.periodic,
          assumptions: simulation.assumptions.filter(({ topic }) => topic !== 'periodicity'),
        };
  const estimated = { count, columns, simulation: settled, origin, chunks, siblings: type.siblings?.bind(type) };
  return withNeighbourColumns(estimated, type, context, { ...estimates, ...work });
}

/** The particles of a source that a condition has selected. */
export interface SelectionMask {
  readonly count: number;
  /** What a pass needs for `rowsIn`. */
  readonly columns: readonly string[];
  readonly hints: Reach;
  rowsIn(chunk: Chunk): Uint32Array;
}

/** From a bit for each particle of a whole pass. */
function markedRows(bits: Uint8Array, { start, count }: Chunk): Uint32Array {
  const mask = new Uint8Array(count);
  const bytes = bits.subarray(Math.floor(start / 8));
  const shift = start % 8;
  for (let i = 0; i < count; i++) mask[i] = (bytes[(i + shift) >>> 3] >> ((i + shift) & 7)) & 1;
  return rowsWhere(mask);
}

/** A condition with a region is tested again in each pass, which can then leave out the particles far from it. */
export async function evaluateMask(
  source: Source,
  condition: string,
  context: FieldContext,
  options: SceneOptions,
): Promise<SelectionMask> {
  const { columns, within, evaluate } = bindSelection(source, condition, context);
  const hints = { within, supportScale: 0 };
  const rowsIn = (chunk: Chunk): Uint32Array => rowsWhere(evaluate(chunk));
  const bits = within ? undefined : new Uint8Array(Math.ceil(source.count / 8));
  let count = 0;
  for await (const chunk of source.chunks(columns, { ...hints, size: options.chunkSize })) {
    options.signal?.throwIfAborted();
    const rows = rowsIn(chunk);
    for (let i = 0; bits && i < rows.length; i++) {
      const index = chunk.start + rows[i];
      bits[Math.floor(index / 8)] |= 1 << (index % 8);
    }
    count += rows.length;
    options.onProgress?.({ stage: 'selecting', fraction: (chunk.start + chunk.count) / source.count });
    await new Promise(setImmediate);
  }
  if (!bits) return { count, columns, hints, rowsIn };
  return { count, columns: [], hints: {}, rowsIn: (chunk) => markedRows(bits, chunk) };
}

/** `columns` are those to list: the source's own, and `fields`, which are computed from them. Without `marks`, all rows. */
export function subset(
  source: Source,
  marks: SelectionMask | undefined,
  columns: readonly ColumnInfo[],
  fields: readonly BoundField[] = [],
): Source {
  const listed = new Map(columns.map((info) => [info.name, info]));
  // Rows may be matched by their place in the pass, so only the mask's own hints are passed on.
  async function* chunks(names: readonly string[], { size }: ChunkOptions = {}): AsyncGenerator<Chunk> {
    const infos = names.map((name) => columnInfo(result, name));
    const made = names.map((name) => fields.find((field) => field.name === name));
    const needed = new Set([...names.flatMap((name, i) => made[i]?.columns ?? [name]), ...(marks?.columns ?? [])]);
    let start = 0;
    for await (const chunk of marks?.count === 0 ? [] : source.chunks([...needed], { ...marks?.hints, size })) {
      const rows = marks?.rowsIn(chunk);
      const count = rows?.length ?? chunk.count;
      if (count === 0) continue;
      const entries = infos.map(({ name, components }, i): [string, Column] => {
        const values = made[i] ? Float64Array.from(made[i].evaluate(chunk)) : chunk.columns[name];
        return [
          name,
          rows && count < chunk.count ? gather(values, rows, arrayLike(values, count * components)) : values,
        ];
      });
      yield { start, count, columns: Object.fromEntries(entries) };
      start += count;
      if (start === marks?.count) return;
    }
  }
  const { simulation, origin } = source;
  const result: Source = {
    count: marks?.count ?? source.count,
    columns: listed,
    simulation,
    chunks,
    origin: marks ? recordChange(origin, 'select') : origin,
    siblings: source.siblings?.bind(source),
  };
  return Object.defineProperty(result, INSPECT, { value: () => printSource('Selected particles', result) });
}
