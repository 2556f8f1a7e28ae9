// Puts all rows of a column into another order. Taking each from where it lies would miss the processor's caches every
// time, so rows are first dealt into the blocks that they belong to, and then put in order within each.
import type { Column } from '../source.js';

/** Rows. With a power of two, all blocks would compete for the same lines of the cache. */
const BLOCK = 30_011;

type Words = Int32Array | Int16Array | Int8Array;

/** The same memory in words of up to 32 bits, so that one loop serves all wider types. */
export function wordsIn({ buffer, byteOffset, byteLength, BYTES_PER_ELEMENT: bytes }: Column): Words {
  const Type = (bytes >= 4 ? Int32Array : bytes === 2 ? Int16Array : Int8Array) as Int32ArrayConstructor;
  return new Type(buffer, byteOffset, byteLength / Type.BYTES_PER_ELEMENT);
}

/** Row i goes to row `places[i]`. */
function scatter(from: Words, to: Words, width: number, places: Uint32Array): void {
  for (let i = 0, word = 0; i < places.length; i++, word += width) {
    const at = places[i] * width;
    to[at] = from[word];
    if (width > 1) to[at + 1] = from[word + 1];
    if (width > 2) to[at + 2] = from[word + 2];
    for (let part = 3; part < width; part++) to[at + part] = from[word + part];
  }
}

/** Replaces each row's final place by its slot, the next of its block, and notes the place for that slot. */
function assignSlots(slots: Uint32Array, places: Uint32Array, next: Uint32Array): void {
  const lacking = next.length * BLOCK - slots.length;
  for (let row = 0; row < slots.length; row++) {
    const place = slots[row];
    const slot = next[((place + lacking) / BLOCK) | 0]++;
    slots[row] = slot;
    places[slot] = place;
  }
}

/**
 * Gives what fills row i of `to` with row `order[i]` of `from`. It uses up `order`, and `slots` of the same length.
 * The first block is the short one, and each is dealt to where the next belongs, so that only the last is copied aside.
 */
export function permuting(order: Uint32Array, slots: Uint32Array): (from: Column, to: Column) => void {
  const count = order.length;
  const blocks = Math.ceil(count / BLOCK);
  const startOf = (block: number): number => Math.max(0, count - (blocks - block) * BLOCK);
  const last = count - startOf(blocks - 1);
  const dealtAt = (block: number): number => (block === blocks - 1 ? 0 : startOf(block) + last);
  for (let i = 0; i < count; i++) slots[order[i]] = i;
  const firstSlots = Uint32Array.from({ length: blocks }, (_, block) => dealtAt(block));
  assignSlots(slots, order, firstSlots);
  return (from, to) => {
    const words = wordsIn(to);
    const width = (wordsIn(to).length / count) | 0;
    scatter(wordsIn(from), words, width, slots);
    const aside = words.slice(0, last * width);
    for (let block = 0; block < blocks; block++) {
      const at = dealtAt(block);
      const rows = startOf(block + 1) - startOf(block);
      scatter(block === blocks - 1 ? aside : words.subarray(at * width), words, width, order.subarray(at, at + rows));
    }
  };
}
