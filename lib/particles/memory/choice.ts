// The rows that a mask, indices, a test, IDs or a region choose.
import { UsageError } from '../../core/errors.js';
import { boxPeriods } from '../../geometry/vector.js';
import { testInBlocks } from '../../geometry/regions/blocks.js';
import { Region } from '../../geometry/regions/region.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { scriptOnly } from '../../units/option-kinds.js';
import { IdSet, isId } from '../id-set.js';
import { asNumbers, columnInfo } from '../read.js';
import { listRows, rowsWhere } from './rows.js';
import type { Column } from '../source.js';
import type { Store } from './store.js';

/** One particle's values as stored, by column. A vector is an array, and a 64-bit integer a bigint. */
export type Particle = { readonly position: readonly number[]; readonly mass: number } & Readonly<
  Record<string, number | bigint | readonly number[]>
>;

/**
 * A mask (booleans, a Uint8Array, or floats that are 0 or 1), indices, a test of each particle, IDs, or a region in stored units. A region
 * holds positions, unless another vector is named.
 */
export type Choice =
  | ArrayLike<boolean>
  | ArrayLike<number>
  | ((particle: Particle, index: number) => boolean)
  | { ids: Iterable<number | bigint | string> }
  | Region
  | { region: Region; column?: string };

function exactId(id: unknown): bigint {
  const exact =
    typeof id === 'bigint' || Number.isSafeInteger(id) || (typeof id === 'string' && /^-?\d{1,20}$/.test(id));
  if (exact) return BigInt(id as bigint);
  throw new UsageError(
    `An ID is a whole number. Above 2⁵³, give it as a bigint or a text to keep every digit; got ${String(id)}.`,
  );
}

export function exactIds(ids: unknown): bigint[] {
  if (typeof ids === 'object' && ids !== null && Symbol.iterator in ids)
    return Array.from(ids as Iterable<unknown>, exactId);
  throw new UsageError('ids must be a list, such as [17, 9007199254740993n].');
}

const CHOICE = scriptOnly({
  ids: option.custom('script', '', exactIds),
  region: option.fromScript<Region>(
    'a region such as regions.sphere([0, 0, 0], 1)',
    (given) => given instanceof Region,
  ),
  column: option.text(''),
}) satisfies TableOf<Extract<Choice, { ids: unknown }> & Extract<Choice, { region: Region }>>;

function maskOfIds(column: Column, ids: bigint[]): Uint8Array {
  const set = new IdSet();
  for (const id of ids) if (isId(id)) set.add(id);
  const slots = set.slotsOf(column);
  const mask = new Uint8Array(column.length);
  for (let row = 0; row < mask.length; row++) mask[row] = +(slots[row] >= 0);
  return mask;
}

function maskOfTest(store: Store, test: (particle: Particle, index: number) => unknown): Uint8Array {
  let row = 0;
  // An unknown column would read as undefined, and silently fail every comparison.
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
    const answer = test(particle, row);
    if (answer === undefined || typeof answer === 'object') {
      throw new UsageError('The test must give true or false for each particle, as (p) => p.mass > 1 does.');
    }
    mask[row] = answer ? 1 : 0;
  }
  return mask;
}

function rowsInRegion(store: Store, given: Region, wanted: boolean, column = 'position'): Uint32Array {
  const { components, alias } = columnInfo(store, column);
  const { box, periodic, dimensions } = store.simulation;
  const isPosition = (alias?.of ?? column) === 'position' && components === 3;
  const periods = isPosition && periodic && box ? boxPeriods(box, dimensions) : undefined;
  const region = (isPosition && given.inUnitsOf?.(store)) || given;
  const rows = new Uint32Array(store.count);
  let length = 0;
  testInBlocks(region.testerFor(components, periods), asNumbers(store.peek(column)), components, (inside, start) => {
    length = listRows(inside, start, wanted, rows, length);
  });
  return rows.subarray(0, length);
}

function indicesOf(list: ArrayLike<number>, count: number): Uint32Array {
  return Uint32Array.from(list, (index) => {
    if (Number.isInteger(index) && index >= 0 && index < count) return index;
    throw new UsageError(
      `An index must be a whole number from 0 to ${count - 1}; got ${String(index)}. For IDs, give { ids }.`,
    );
  });
}

/** Conditions give 0 and 1 as floats, in `evaluate` or a column's `map`. Those must never be taken as indices. */
function isMask(list: ArrayLike<boolean> | ArrayLike<number>, count: number): boolean {
  if (list instanceof Uint8Array || typeof list[0] === 'boolean') return true;
  if (list.length !== count || Array.prototype.some.call(list, (value) => value !== 0 && value !== 1)) return false;
  if (list instanceof Float32Array || list instanceof Float64Array) return true;
  if (count <= 2) return false;
  throw new UsageError(
    `These ${count} zeros and ones could be a mask or indices. For a mask, give booleans or a Uint8Array.`,
  );
}

function rowsInList(list: ArrayLike<boolean> | ArrayLike<number>, count: number, wanted: boolean): Uint32Array {
  if (!isMask(list, count)) {
    const indices = indicesOf(list as number[], count);
    if (wanted) return indices;
    const mask = new Uint8Array(count);
    for (const row of indices) mask[row] = 1;
    return rowsWhere(mask, false);
  }
  if (list.length === count)
    return rowsWhere(list instanceof Uint8Array ? list : new Uint8Array(list as number[]), wanted);
  throw new UsageError(`The mask has ${list.length} values, but there are ${count} particles. Give one for each.`);
}

/** The rows that a choice keeps, or with `wanted` false, those that it leaves. */
export function chosenRows(store: Store, choice: Choice, wanted: boolean): Uint32Array {
  if (typeof choice === 'function') return rowsWhere(maskOfTest(store, choice), wanted);
  if (choice instanceof Region) return rowsInRegion(store, choice, wanted);
  if (typeof choice !== 'object' || choice === null) {
    const hint = typeof choice === 'string' ? ' For a condition in words, use select(particles, condition).' : '';
    throw new UsageError(`Expected a mask, indices, a function, { ids } or a region; got ${String(choice)}.${hint}`);
  }
  if ('length' in choice) return rowsInList(choice, store.count, wanted);
  const { ids, region, column } = parseOptions(CHOICE, choice);
  if (ids && (region || column)) throw new UsageError('Give { ids } or { region, column }, but not both.');
  if (ids) return rowsWhere(maskOfIds(store.peek('id'), ids), wanted);
  if (region) return rowsInRegion(store, region, wanted, column);
  throw new UsageError('Expected { ids } or { region }, with a region such as regions.sphere([0, 0, 0], 1).');
}
