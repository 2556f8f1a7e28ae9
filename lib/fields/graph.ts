// Array arithmetic as a graph of loops. It runs block by block, so that intermediate values stay in the cache.
import { createHash } from 'node:crypto';
import { endianness } from 'node:os';
import { declarePortable, partial } from '../../threads/portable.js';
import type { Allocator } from '../../threads/buffer-pool.js';
import type { NumberArray } from '../../threads/shared.js';
import { isWide } from '../particles/read.js';
import type { Chunk, Column } from '../particles/source.js';

const BLOCK = 1024;
const LOW_HALF = endianness() === 'LE' ? 0 : 1;

/** Fills `out` from inputs of the same length. A loop sees only float64 arrays, so it stays monomorphic. */
export type Loop = (out: Float64Array, inputs: readonly Float64Array[], constants: Float64Array) => void;

type Fill = (out: Float64Array, inputs: readonly Float64Array[], chunk: Chunk, start: number) => void;

/** One value per particle. Any thread can compute it, if its loops are portable. */
export interface Node {
  /** The same for nodes that do the same work, however they were made. */
  readonly key: string;
  readonly inputs: readonly Node[];
  readonly columns: readonly string[];
  /** Set where the values are those of a stored column, or of one of its components. */
  readonly place?: Place;
  /** Fills `out` with the values of the particles from `start` on. */
  readonly fill: Fill;
}

export interface Place {
  readonly column: string;
  readonly components: number;
  readonly component: number;
}

const remembered = new WeakMap<Chunk, Map<string, NumberArray>>();

function keyOf(label: string, inputs: readonly Node[]): string {
  return createHash('sha256')
    .update(JSON.stringify([label, ...inputs.map(({ key }) => key)]))
    .digest('base64');
}

function columnsOf(inputs: readonly Node[]): string[] {
  return [...new Set(inputs.flatMap(({ columns }) => columns))];
}

function runLoop(loop: Loop, constants: Float64Array, ...[out, inputs]: Parameters<Fill>): void {
  loop(out, inputs, constants);
}

/** A loop's name stands for its work, so no two loops may share one. */
export function loopNode(loop: Loop, inputs: readonly Node[], constants: readonly number[] = []): Node {
  return {
    key: keyOf(`${loop.name} ${constants.join()}`, inputs),
    inputs,
    columns: columnsOf(inputs),
    fill: partial(runLoop, loop, Float64Array.from(constants)),
  };
}

function once(key: string, chunk: Chunk, compute: () => NumberArray): NumberArray {
  const known = remembered.get(chunk) ?? new Map<string, NumberArray>();
  remembered.set(chunk, known);
  const values = known.get(key) ?? compute();
  known.set(key, values);
  return values;
}

function copyComputed(
  key: string,
  compute: (chunk: Chunk) => NumberArray,
  ...[out, , chunk, start]: Parameters<Fill>
): void {
  out.set(once(`${key} made`, chunk, () => compute(chunk)).subarray(start, start + out.length));
}

/** Values that `compute` makes for a whole chunk from `reads`, once for all the fields that ask. */
export function chunkNode(label: string, reads: readonly Node[], compute: (chunk: Chunk) => NumberArray): Node {
  const key = keyOf(label, reads);
  return { key, inputs: [], columns: columnsOf(reads), fill: partial(copyComputed, key, compute) };
}

export function columnAt(chunk: Chunk, { column, components }: Place): Column {
  const values = Object.hasOwn(chunk.columns, column) ? chunk.columns[column] : undefined;
  if (values?.length !== chunk.count * components) {
    throw new RangeError(`A field needs ${chunk.count * components} values of "${column}" in its chunk.`);
  }
  return values;
}

function gather(out: Float64Array, values: Float32Array | Float64Array, first: number, stride: number): void {
  for (let i = 0, at = first; i < out.length; i++, at += stride) out[i] = values[at];
}

/** Rounds 64-bit integers by way of their halves, since making a bigint of each is many times slower. */
function gatherWide(out: Float64Array, values: BigInt64Array | BigUint64Array, first: number, stride: number): void {
  const halves = new Uint32Array(values.buffer, values.byteOffset, 2 * values.length);
  const isSigned = values instanceof BigInt64Array;
  for (let i = 0, at = 2 * first; i < out.length; i++, at += 2 * stride) {
    const high = halves[at + 1 - LOW_HALF];
    out[i] = (isSigned ? high | 0 : high) * 2 ** 32 + halves[at + LOW_HALF];
  }
}

function copyColumn(place: Place, ...[out, , chunk, start]: Parameters<Fill>): void {
  const { components, component } = place;
  const block = columnAt(chunk, place).subarray(start * components, (start + out.length) * components);
  if (isWide(block)) gatherWide(out, block, component, components);
  // V8 converts shared floats one by one, and slowly.
  else if (components === 1 && !(block instanceof Float32Array)) out.set(block);
  else if (block instanceof Float32Array || block instanceof Float64Array) gather(out, block, component, components);
  else gather(out, new Float64Array(block), component, components);
}

export function columnNode(place: Place): Node {
  const { column, component } = place;
  const fill = partial(copyColumn, place);
  return { key: keyOf(`column ${component} ${column}`, []), inputs: [], columns: [column], place, fill };
}

interface Step {
  readonly fill: Node['fill'];
  readonly out: Float64Array;
  readonly inputs: readonly Float64Array[];
}

/** Each distinct node once, after its inputs. What the chunk already has is only copied. */
function plan(roots: readonly Node[], chunk: Chunk, length: number): { steps: Step[]; results: Float64Array[] } {
  const steps = new Map<string, Step>();
  const stepOf = ({ key, inputs, fill }: Node): Step => {
    const known = remembered.get(chunk)?.get(key);
    const out = new Float64Array(length);
    if (!known) return { fill, out, inputs: inputs.map(visit) };
    return { fill: (_out, _inputs, _chunk, start) => out.set(known.subarray(start, start + length)), out, inputs: [] };
  };
  const visit = (node: Node): Float64Array => {
    const step = steps.get(node.key) ?? stepOf(node);
    steps.set(node.key, step);
    return step.out;
  };
  const results = roots.map(visit);
  return { steps: [...steps.values()], results };
}

function sweep(roots: readonly Node[], chunk: Chunk, take: (blocks: Float64Array[], start: number) => void): void {
  let planned: ReturnType<typeof plan> | undefined;
  for (let start = 0; start < chunk.count; start += BLOCK) {
    const length = Math.min(BLOCK, chunk.count - start);
    if (planned?.results[0].length !== length) planned = plan(roots, chunk, length);
    for (const { fill, out, inputs } of planned.steps) fill(out, inputs, chunk, start);
    take(planned.results, start);
  }
}

/** The 1 or 0 of a condition, for each particle. */
export function maskOf(condition: Node, chunk: Chunk): Uint8Array {
  const mask = new Uint8Array(chunk.count);
  sweep([condition], chunk, ([block], start) => mask.set(block, start));
  return mask;
}

function ownColumn({ place }: Node, chunk: Chunk): NumberArray | undefined {
  const column = place?.components === 1 ? columnAt(chunk, place) : undefined;
  return column && !isWide(column) ? column : undefined;
}

/** Makes the values that `valuesOf` will give, in one sweep, so that what the nodes have in common is done once. */
export function computeTogether(nodes: readonly Node[], chunk: Chunk, room: Allocator): void {
  const wanted = nodes.filter((node) => !ownColumn(node, chunk) && !remembered.get(chunk)?.has(node.key));
  const roots = [...new Map(wanted.map((node) => [node.key, node])).values()];
  if (roots.length === 0) return;
  const results = roots.map(() => room(Float64Array, chunk.count));
  sweep(roots, chunk, (blocks, start) => blocks.forEach((block, i) => results[i].set(block, start)));
  roots.forEach(({ key }, i) => once(key, chunk, () => results[i]));
}

/** A node's values in an array that nothing else holds. */
export function computeAnew(node: Node, chunk: Chunk): Float64Array {
  const values = new Float64Array(chunk.count);
  sweep([node], chunk, ([block], start) => values.set(block, start));
  return values;
}

/**
 * A node's values: the chunk's own array, or one that other fields of this chunk then draw on. Intermediate values are
 * not kept, because touching a fresh array of a chunk's length costs more than a few loops within the cache.
 */
export function valuesOf(node: Node, chunk: Chunk): NumberArray {
  return ownColumn(node, chunk) ?? once(node.key, chunk, () => computeAnew(node, chunk));
}

declarePortable('lib/fields/graph', { runLoop, copyComputed, copyColumn, maskOf, computeAnew, valuesOf });
