// Choosing rows, and taking them from columns.
import { UsageError } from '../errors.js';
import { Region } from '../geometry/regions/region.js';
import { checkOptionNames } from '../options.js';
import { wordsIn } from './permute.js';
import { asNumbers, columnInfo } from './read.js';
import type { Column } from './source.js';
import { arrayLike, type Store } from './store.js';

/** One particle's values as stored, by column. A vector is an array, and a 64-bit integer a bigint. */
export type Particle = { readonly position: readonly number[]; readonly mass: number } & Readonly<
  Record<string, number | bigint | readonly number[]>
>;

/**
 * A mask (booleans, or a Uint8Array), indices, a test of each particle, IDs, or a region in stored units. A region
 * holds positions, unless another vector is named.
 */
export type Choice =
  | ArrayLike<boolean>
  | ArrayLike<number>
  | ((particle: Particle, index: number) => boolean)
  | { ids: Iterable<number | bigint | string> }
  | Region
  | { region: Region; column?: string };

/** The rows at which a mask is not zero, or with `wanted` false, is. */
export function rowsWhere(mask: Uint8Array, wanted = true): Uint32Array {
  let count = 0;
  for (let i = 0; i < mask.length; i++) count += (mask[i] + 255) >> 8;
  const [rows, flip] = [new Uint32Array((wanted ? count : mask.length - count) + 1), wanted ? 0 : 1];
  for (let i = 0, at = 0; i < mask.length; i++) {
    rows[at] = i;
    at += ((mask[i] + 255) >> 8) ^ flip;
  }
  return rows.subarray(0, -1);
}

/** Fills `to` with some rows of a column. */
export function gather(column: Column, rows: Uint32Array, to: Column): Column {
  const [from, words] = [wordsIn(column), wordsIn(to)];
  const width = (words.length / rows.length) | 0;
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let word = rows[i] * width, end = word + width; word < end; word++) words[at++] = from[word];
  }
  return to;
}

/** Column by column, `count` rows that `move` takes. An array that the store owns serves again for the next of its size. */
export function takeRows(store: Store, count: number, move: (from: Column, to: Column) => void): void {
  let spare: Column | undefined;
  for (const info of store.held.toSorted((a, b) => b.components - a.components)) {
    const values = store.get(info.name);
    if (typeof values === 'number') continue;
    const [length, owned] = [count * info.components, store.owns(info.name)];
    const fits = spare?.buffer.byteLength === length * values.BYTES_PER_ELEMENT;
    const to: Column =
      spare && fits ? new (values.constructor as Float64ArrayConstructor)(spare.buffer) : arrayLike(values, length);
    if (count > 0) move(values, to);
    store.put(info, to);
    spare = owned ? values : undefined;
  }
  store.count = count;
}

function exactId(id: unknown): bigint {
  const exact =
    typeof id === 'bigint' || Number.isSafeInteger(id) || (typeof id === 'string' && /^-?\d{1,20}$/.test(id));
  if (exact) return BigInt(id as bigint);
  throw new UsageError(
    `An ID is a whole number, and beyond 2⁵³ a bigint or a text, which keep every digit; got ${String(id)}.`,
  );
}

export function exactIds(ids: unknown): bigint[] {
  if (typeof ids === 'object' && ids !== null && Symbol.iterator in ids)
    return Array.from(ids as Iterable<unknown>, exactId);
  throw new UsageError('ids must be a list, such as [17, 9007199254740993n].');
}

function maskOfIds(column: Column, ids: bigint[]): Uint8Array {
  const wide = column instanceof BigInt64Array || column instanceof BigUint64Array;
  const sorted = wide ? new (column.constructor as BigInt64ArrayConstructor)(ids.length) : new Float64Array(ids.length);
  let count = 0;
  for (const id of ids) {
    sorted[count] = wide ? id : Number(id);
    // An ID that this type cannot hold is nobody's, and must not wrap round to somebody's.
    if (BigInt(sorted[count]) === id) count++;
  }
  sorted.subarray(0, count).sort();
  const mask = new Uint8Array(column.length);
  for (let row = 0; row < mask.length && count > 0; row++) {
    const id = column[row];
    let low = 0;
    for (let high = count - 1; low < high;) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < id) low = middle + 1;
      else high = middle;
    }
    mask[row] = Number(sorted[low] === id);
  }
  return mask;
}

function maskOfTest(store: Store, test: (particle: Particle, index: number) => unknown): Uint8Array {
  let row = 0;
  // A name that is no column would read as undefined, and fail every comparison in silence.
  const particle = Object.create(
    new Proxy({}, { get: (_, name) => typeof name === 'string' && columnInfo(store, name) }),
  ) as Particle;
  for (const { name, components: width } of store.columns.values()) {
    let values: Column | undefined;
    const get = (): unknown => {
      values ??= store.peek(name);
      if (width === 1) return values[row];
      const vector = [];
      for (let i = row * width; i < (row + 1) * width; i++) vector.push(values[i]);
      return vector;
    };
    Object.defineProperty(particle, name, { get, enumerable: true });
  }
  const mask = new Uint8Array(store.count);
  for (; row < mask.length; row++) {
    const verdict = test(particle, row);
    if (verdict === undefined || typeof verdict === 'object') {
      throw new UsageError('The test must give true or false for each particle, as (p) => p.mass > 1 does.');
    }
    mask[row] = verdict ? 1 : 0;
  }
  return mask;
}

function maskOfRegion(store: Store, region: Region, column = 'position'): Uint8Array {
  const { components, alias } = columnInfo(store, column);
  const { box, periodic, dimensions } = store.simulation;
  const wraps = periodic && (alias?.of ?? column) === 'position' && components === 3;
  const periods = wraps ? box?.size.map((side, axis) => (axis < dimensions ? side : 0)) : undefined;
  return region.mask(asNumbers(store.peek(column)), { dimensions: components, periods });
}

function indicesOf(list: ArrayLike<number>, count: number): Uint32Array {
  return Uint32Array.from(list, (index) => {
    if (Number.isInteger(index) && index >= 0 && index < count) return index;
    throw new UsageError(
      `An index must be a whole number from 0 to ${count - 1}; got ${String(index)}. For IDs, give { ids }.`,
    );
  });
}

/** A mask, or indices as they were given. */
function resolve(store: Store, choice: Choice): Uint8Array | Uint32Array {
  if (typeof choice === 'function') return maskOfTest(store, choice);
  if (choice instanceof Region) return maskOfRegion(store, choice);
  if (typeof choice !== 'object' || choice === null) {
    const hint = typeof choice === 'string' ? ' For a condition in words, use select(particles, condition).' : '';
    throw new UsageError(`Expected a mask, indices, a function, { ids } or a region; got ${String(choice)}.${hint}`);
  }
  if (!('length' in choice)) {
    checkOptionNames(choice, 'ids' in choice ? ['ids'] : ['region', 'column', 'ids']);
    if ('ids' in choice) return maskOfIds(store.peek('id'), exactIds(choice.ids));
    if (choice.region instanceof Region) return maskOfRegion(store, choice.region, choice.column);
    throw new UsageError('Expected { ids } or { region }, with a region such as regions.sphere([0, 0, 0], 1).');
  }
  if (!(choice instanceof Uint8Array) && typeof choice[0] !== 'boolean')
    return indicesOf(choice as number[], store.count);
  if (choice.length === store.count) return choice instanceof Uint8Array ? choice : Uint8Array.from(choice as number[]);
  throw new UsageError(
    `The mask has ${choice.length} values, but there are ${store.count} particles. Give one for each.`,
  );
}

/** The rows that a choice keeps, or with `wanted` false, those that it leaves. */
export function chosenRows(store: Store, choice: Choice, wanted: boolean): Uint32Array {
  const chosen = resolve(store, choice);
  if (chosen instanceof Uint8Array) return rowsWhere(chosen, wanted);
  if (wanted) return chosen;
  const mask = new Uint8Array(store.count);
  for (const row of chosen) mask[row] = 1;
  return rowsWhere(mask, false);
}
