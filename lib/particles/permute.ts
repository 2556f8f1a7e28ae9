// Puts all rows of a column into another order. Taking each from where it lies would miss the processor's caches every
// time, so rows are first dealt into the blocks that they belong to, and then put in order within each.
import type { Column } from './source.js';

/** Rows. Were it a power of two, all blocks would compete for the same lines of the cache. */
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

/** Gives what fills row i of `to` with row `order[i]` of `from`. It uses up `order`, and `slots` of the same length. */
export function permuting(order: Uint32Array, slots: Uint32Array): (from: Column, to: Column) => void {
  for (let i = 0; i < order.length; i++) slots[order[i]] = i;
  const next = Uint32Array.from({ length: Math.ceil(order.length / BLOCK) }, (_, block) => block * BLOCK);
  const inBlock = order;
  for (let row = 0; row < slots.length; row++) {
    const place = slots[row];
    const slot = next[(place / BLOCK) | 0]++;
    slots[row] = slot;
    inBlock[slot] = place % BLOCK;
  }
  return (from, to) => {
    const [words, width] = [wordsIn(to), (wordsIn(to).length / slots.length) | 0];
    scatter(wordsIn(from), words, width, slots);
    const spare = words.slice(0, BLOCK * width);
    for (let start = 0; start < slots.length; start += BLOCK) {
      const block = words.subarray(start * width, (start + BLOCK) * width);
      spare.set(block);
      scatter(spare, block, width, inBlock.subarray(start, start + BLOCK));
    }
  };
}
