// The particles of one type that meet a condition, as a source of their own.
import { declarePortable, isPortable, partial } from '../../../threads/portable.js';
import type { WorkOptions } from '../../core/work.js';
import { bindSelection, type BoundSelection } from '../../fields/bind.js';
import type { BoundField, FieldContext } from '../../fields/field.js';
import { withNeighbourColumns } from '../../scene/neighbour-columns.js';
import type { SceneOptions } from '../../scene/options.js';
import { changedPiece } from '../../particles/pieces.js';
import { INSPECT, printSource } from '../../particles/print.js';
import { recordChange, columnInfo } from '../../particles/read.js';
import { gather, rowsWhere } from '../../particles/memory/rows.js';
import type { Chunk, ChunkOptions, Column, ColumnInfo, Reach, Simulation, Source } from '../../particles/source.js';
import { arrayLike } from '../../particles/memory/store.js';
import { altered } from '../../particles/with-columns.js';
import { mapChunks } from '../../passes/chunks.js';
import { completeSource, withPendingEstimates, type EstimateOptions } from '../../sph/estimate.js';

/** What --kernel, --neighbours and --periodic ask of estimates. */
function estimatesFor({ kernel, neighbours }: SceneOptions, { periods }: FieldContext): EstimateOptions {
  return { kernel, neighbours, periodic: periods.some(Boolean) };
}

/** One type, with all that a scene adds to it: estimates and derivatives, made from all of it when they are first read. */
export function withEstimates(type: Source, context: FieldContext, options: SceneOptions): Source {
  const estimates = estimatesFor(options, context);
  const { columns, simulation } = withPendingEstimates(type, estimates);
  const { threads, signal, onProgress, onWarning } = options;
  const work = { threads, signal, onProgress, onWarning };
  const completedFor = (names: readonly string[]): Promise<Source> => {
    const needs = { support: names.includes('support'), density: names.includes('density') };
    return completeSource(type, { ...estimates, ...needs, ...work });
  };
  async function* chunks(names: readonly string[], hints?: ChunkOptions): AsyncGenerator<Chunk> {
    yield* (await completedFor(names)).chunks(names, hints);
  }
  const pieces: Source['pieces'] = async (names, hints) => (await completedFor(names)).pieces?.(names, hints);
  const settled: Simulation =
    options.periodic === undefined
      ? simulation
      : {
          ...simulation,
          periodic: options.periodic,
          assumptions: simulation.assumptions.filter(({ topic }) => topic !== 'periodicity'),
        };
  const estimated = altered(type, { columns, simulation: settled, chunks, pieces, members: undefined });
  return withNeighbourColumns(estimated, type, context, { ...estimates, ...work });
}

/** The particles of a source that a condition has selected. */
export interface SelectionMask {
  readonly count: number;
  /** What a pass needs for `rowsIn`. */
  readonly columns: readonly string[];
  readonly hints: Reach;
  readonly rowsIn: (chunk: Chunk) => Uint32Array;
}

/** From a bit for each particle of a whole pass. */
function markedRows(bits: Uint8Array, { start, count }: Chunk): Uint32Array {
  const mask = new Uint8Array(count);
  const bytes = bits.subarray(Math.floor(start / 8));
  const shift = start % 8;
  for (let i = 0; i < count; i++) mask[i] = (bytes[(i + shift) >>> 3] >> ((i + shift) & 7)) & 1;
  return rowsWhere(mask);
}

const chosenRows = (evaluate: BoundSelection['evaluate'], chunk: Chunk): Uint32Array => rowsWhere(evaluate(chunk));

const countChosen = (rowsIn: SelectionMask['rowsIn'], chunk: Chunk): number => rowsIn(chunk).length;

/**
 * The condition is tested again in each pass, on the threads, and a region in it lets the pass leave out particles. But a
 * script's own function is asked only once, since it may be slow or give other answers the next time.
 */
export async function evaluateMask(
  source: Source,
  condition: string,
  context: FieldContext,
  options: SceneOptions,
): Promise<SelectionMask> {
  const { columns, within, evaluate } = bindSelection(source, condition, context);
  const rowsIn = partial(chosenRows, evaluate);
  const pass = { ...options, size: options.chunkSize, stage: 'selecting' };
  let count = 0;
  if (isPortable(rowsIn)) {
    const hints = { within, supportScale: 0 };
    for await (const chosen of mapChunks(source, columns, partial(countChosen, rowsIn), { ...pass, ...hints }))
      count += chosen;
    return { count, columns, hints, rowsIn };
  }
  const bits = new Uint8Array(Math.ceil(source.count / 8));
  const numbersIn = (chunk: Chunk): number[] => Array.from(rowsIn(chunk), (row) => chunk.start + row);
  for await (const numbers of mapChunks(source, columns, numbersIn, pass)) {
    for (const index of numbers) bits[Math.floor(index / 8)] |= 1 << (index % 8);
    count += numbers.length;
  }
  return { count, columns: [], hints: {}, rowsIn: (chunk) => markedRows(bits, chunk) };
}

/** A column of a subset: the source's own, unless it is evaluated. */
interface Output {
  readonly name: string;
  readonly evaluate?: BoundField['evaluate'];
}

function takeRows(outputs: readonly Output[], rowsIn: SelectionMask['rowsIn'] | undefined, chunk: Chunk): Chunk {
  const rows = rowsIn?.(chunk);
  const count = rows?.length ?? chunk.count;
  if (count === 0) return { ...chunk, count, columns: {} };
  const entries = outputs.map(({ name, evaluate }): [string, Column] => {
    const values = evaluate ? Float64Array.from(evaluate(chunk)) : chunk.columns[name];
    if (!rows || count === chunk.count) return [name, values];
    return [name, gather(values, rows, arrayLike(values, (count * values.length) / chunk.count))];
  });
  return { ...chunk, count, columns: Object.fromEntries(entries) };
}

/** `columns` are those to list: the source's own, and `fields`, which are computed from them. Without `marks`, all rows. */
export function subset(
  source: Source,
  marks: SelectionMask | undefined,
  { threads }: WorkOptions,
  columns: readonly ColumnInfo[],
  fields: readonly BoundField[] = [],
): Source {
  const listed = new Map(columns.map((info) => [info.name, info]));
  function plan(names: readonly string[]): [needed: string[], take: (chunk: Chunk) => Chunk] {
    for (const name of names) columnInfo(result, name);
    const made = names.map((name) => fields.find((field) => field.name === name));
    const needed = new Set([...names.flatMap((name, i) => made[i]?.columns ?? [name]), ...(marks?.columns ?? [])]);
    const outputs = names.map((name, i) => ({ name, evaluate: made[i]?.evaluate }));
    return [[...needed], partial(takeRows, outputs, marks?.rowsIn)];
  }
  // Rows may be matched by their place in the pass, so only the mask's own hints are passed on.
  async function* chunks(names: readonly string[], { size }: ChunkOptions = {}): AsyncGenerator<Chunk> {
    const [needed, take] = plan(names);
    if (marks?.count === 0) return;
    let start = 0;
    for await (const chunk of mapChunks(source, needed, take, { ...marks?.hints, size, threads })) {
      if (chunk.count > 0) yield { ...chunk, start };
      start += chunk.count;
      if (start === marks?.count) return;
    }
  }
  const pieces: Source['pieces'] = async (names, { within, supportScale }) => {
    const [needed, take] = plan(names);
    if (!isPortable(marks?.rowsIn)) return undefined;
    const found = await source.pieces?.(needed, { within, supportScale, centersWithin: marks?.hints.within });
    return found?.map((piece) => changedPiece(piece, take));
  };
  const { simulation, origin } = source;
  const result: Source = {
    count: marks?.count ?? source.count,
    columns: listed,
    simulation,
    chunks,
    pieces,
    checkFiles: source.checkFiles?.bind(source),
    origin: marks ? recordChange(origin, 'select') : origin,
    siblings: source.siblings?.bind(source),
  };
  return Object.defineProperty(result, INSPECT, { value: () => printSource('Selected particles', result) });
}

declarePortable('lib/analysis/subsets/subset', { chosenRows, countChosen, takeRows });
