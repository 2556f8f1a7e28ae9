// Taking rows from columns.
import { touchAlongside } from '../../../threads/touch.js';
import { wordsIn } from './permute.js';
import type { Column, ColumnInfo } from '../source.js';
import { arrayLike, type Store } from './store.js';

/** Lists the rows from `start` on at which a mask is not zero, or with `wanted` false, is. Gives the list's new length. */
export function listRows(mask: Uint8Array, start: number, wanted: boolean, rows: Uint32Array, length: number): number {
  const flip = wanted ? 0 : 1;
  let at = length;
  for (let i = 0; i < mask.length; i++) {
    rows[at] = start + i;
    at += ((mask[i] + 255) >> 8) ^ flip;
  }
  return at;
}

/** Room for all rows costs less than counting them first, since pages that are never touched take no memory. */
export function rowsWhere(mask: Uint8Array, wanted = true): Uint32Array {
  const rows = new Uint32Array(mask.length);
  return rows.subarray(0, listRows(mask, 0, wanted, rows, 0));
}

/** Fills `to` with some rows of a column. */
export function gather(column: Column, rows: Uint32Array, to: Column): Column {
  const from = wordsIn(column);
  const words = wordsIn(to);
  const width = (words.length / rows.length) | 0;
  for (let i = 0, at = 0; i < rows.length; i++, at += width) {
    const word = rows[i] * width;
    words[at] = from[word];
    if (width > 1) words[at + 1] = from[word + 1];
    if (width > 2) words[at + 2] = from[word + 2];
    for (let part = 3; part < width; part++) words[at + part] = from[word + part];
  }
  return to;
}

export type Move = (from: Column, to: Column) => void;

/** The columns that are not one number for all, the widest first. */
function arraysAmong(store: Store): ColumnInfo[] {
  const held = store.held.filter(({ name }) => typeof store.get(name) !== 'number');
  return held.sort((a, b) => b.components - a.components);
}

/** Replaces every column by `count` rows. All arrays are made before `prepare` runs, which gives time to touch them. */
export function takeRows(store: Store, count: number, prepare: () => Move): void {
  const infos = arraysAmong(store);
  const arrays = infos.map(({ name, components }) => arrayLike(store.get(name) as Column, count * components));
  touchAlongside(arrays);
  const move = prepare();
  infos.forEach((info, i) => {
    if (count > 0) move(store.get(info.name) as Column, arrays[i]);
    store.put(info, arrays[i]);
  });
  store.count = count;
}

/** As `takeRows`, one column at a time. An array that the store owns serves again for the next of its size. */
export function takeRowsInPlace(store: Store, count: number, prepare: () => Move): void {
  const move = prepare();
  let spare: Column | undefined;
  for (const info of arraysAmong(store)) {
    const values = store.get(info.name) as Column;
    const length = count * info.components;
    const owned = store.owns(info.name);
    const fits = spare?.buffer.byteLength === length * values.BYTES_PER_ELEMENT;
    const to: Column =
      spare && fits ? new (values.constructor as Float64ArrayConstructor)(spare.buffer) : arrayLike(values, length);
    if (count > 0) move(values, to);
    store.put(info, to);
    spare = owned ? values : undefined;
  }
  store.count = count;
}
