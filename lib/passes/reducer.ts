import { declarePortable, partial } from '../../threads/portable.js';
import type { Rows } from './reading.js';

/**
 * Turns the rows of a pass into a result. Each block of particles gives a part, on any thread, and the calling thread
 * takes the parts in the blocks' order. So the threads do not change a bit of the result. Nor does the size of a chunk,
 * if `add` goes through its rows one by one.
 */
export interface Reducer<Part> {
  /** Makes an empty part, which is plain data. Portable. */
  readonly start: () => Part;
  /** Returns true if this part alone makes `take` end the pass. It must copy what it keeps. Portable. */
  readonly add: (part: Part, rows: Rows) => unknown;
  /** Returns true to end the pass. */
  readonly take: (part: Part) => unknown;
  /** Set where a part is large: blocks then hold more particles, so that taking the parts stays cheap. */
  readonly numbersPerPart?: number;
}

export const zeros = (length: number): Float64Array => new Float64Array(length);

const copyOf = <T>(value: T): T => structuredClone(value);

/** A `start` whose parts are copies of `empty`, as that is now. */
export function startingFrom<Part>(empty: Part): () => Part {
  return partial(copyOf<Part>, copyOf(empty));
}

export function addInto(sums: Float64Array, part: Float64Array): void {
  for (let i = 0; i < sums.length; i++) sums[i] += part[i];
}

/** A reducer that adds its parts to `sums`. */
export function summingInto(sums: Float64Array, add: Reducer<Float64Array>['add']): Reducer<Float64Array> {
  return { start: partial(zeros, sums.length), add, take: (part) => addInto(sums, part), numbersPerPart: sums.length };
}

declarePortable('lib/passes/reducer', { zeros, copyOf });
