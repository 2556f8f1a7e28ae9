// A stable radix sort. Keys are taken as words of 32 bits whose order is that of the values, so 64-bit IDs stay exact.
import type { Column } from '../source.js';

const SIGN = 0x80000000;
/** The first pass deals the rows into this many buckets. Each is then sorted within the processor's cache. */
const BUCKET_BITS = 11;
const DIGIT_BITS = 8;
const FEW = 48;

/** Row i has the word `raw[i × stride + offset] xor flip`. */
interface Words {
  readonly raw: Uint32Array;
  readonly stride: number;
  readonly offset: number;
  readonly flip: number;
}

/** IEEE numbers order as integers once negative ones are inverted. −0 counts as 0, and NaN comes last either way. */
function floatWords(values: Float32Array | Float64Array, descending: boolean): Uint32Array {
  const copy = new (values.constructor as Float64ArrayConstructor)(values.length);
  const raw = new Uint32Array(copy.buffer);
  const stride = copy.BYTES_PER_ELEMENT / 4;
  for (let i = 0; i < values.length; i++) {
    const value = (descending ? -values[i] : values[i]) + 0;
    copy[i] = value;
    const top = (i + 1) * stride - 1;
    if (value >= 0) raw[top] ^= SIGN;
    else for (let at = i * stride; at <= top; at++) raw[at] = value < 0 ? ~raw[at] : ~0;
  }
  return raw;
}

/** The least significant first. */
function wordsOf(given: Column, descending: boolean): Words[] {
  const keys = given.BYTES_PER_ELEMENT < 4 ? Int32Array.from(given as Int16Array) : given;
  const stride = keys.BYTES_PER_ELEMENT / 4;
  const floats = keys instanceof Float32Array || keys instanceof Float64Array;
  const signed = keys instanceof Int32Array || keys instanceof BigInt64Array;
  const raw = floats
    ? floatWords(keys, descending)
    : new Uint32Array(keys.buffer, keys.byteOffset, keys.length * stride);
  return Array.from({ length: stride }, (_, offset) => {
    const flip = (signed && offset === stride - 1 ? SIGN : 0) ^ (descending && !floats ? ~0 : 0);
    return { raw, stride, offset, flip };
  });
}

/** Turns counts into the places where each group starts. */
function accumulate(counts: Uint32Array): void {
  for (let i = 0, sum = 0; i < counts.length; i++) {
    const count = counts[i];
    counts[i] = sum;
    sum += count;
  }
}

function insertionSort(keys: Uint32Array, rows: Uint32Array): void {
  for (let i = 1; i < keys.length; i++) {
    const key = keys[i];
    const row = rows[i];
    let at = i;
    for (; at > 0 && keys[at - 1] > key; at--) {
      keys[at] = keys[at - 1];
      rows[at] = rows[at - 1];
    }
    keys[at] = key;
    rows[at] = row;
  }
}

const places = new Uint32Array(2 ** DIGIT_BITS);

function dealByDigit(
  keys: Uint32Array,
  rows: Uint32Array,
  toKeys: Uint32Array,
  toRows: Uint32Array,
  shift: number,
): void {
  const mask = places.length - 1;
  places.fill(0);
  for (let i = 0; i < keys.length; i++) places[(keys[i] >>> shift) & mask]++;
  accumulate(places);
  for (let i = 0; i < keys.length; i++) {
    const at = places[(keys[i] >>> shift) & mask]++;
    toKeys[at] = keys[i];
    toRows[at] = rows[i];
  }
}

/** Sorts `rows` by the low `bits` of `keys`. */
function sortBucket(keys: Uint32Array, rows: Uint32Array, bits: number, spare: readonly Uint32Array[]): void {
  if (keys.length <= FEW) return insertionSort(keys, rows);
  let from = [keys, rows];
  let to = spare.map((array) => array.subarray(0, keys.length));
  for (let shift = 0; shift < bits; shift += DIGIT_BITS) {
    dealByDigit(from[0], from[1], to[0], to[1], shift);
    [from, to] = [to, from];
  }
  if (from[1] !== rows) rows.set(from[1]);
}

function rangeOf({ raw, stride, offset, flip }: Words): [least: number, most: number] {
  let least = 0xffffffff;
  let most = 0;
  for (let at = offset; at < raw.length; at += stride) {
    const word = (raw[at] ^ flip) >>> 0;
    if (word < least) least = word;
    if (word > most) most = word;
  }
  return [least, most];
}

/** Deals the rows into buckets by the bits of their words from `shift` up. Gives where each bucket ends. */
function dealIntoBuckets(
  words: Words,
  least: number,
  shift: number,
  order: Uint32Array | undefined,
  [keys, rows]: Uint32Array[],
): Uint32Array {
  const { raw, stride, offset, flip } = words;
  const ends = new Uint32Array(2 ** BUCKET_BITS);
  for (let at = offset; at < raw.length; at += stride) ends[((raw[at] ^ flip) - least) >>> shift]++;
  accumulate(ends);
  for (let i = 0; i < rows.length; i++) {
    const row = order ? order[i] : i;
    const key = (raw[row * stride + offset] ^ flip) - least;
    const at = ends[key >>> shift]++;
    keys[at] = key;
    rows[at] = row;
  }
  return ends;
}

/** The rows, in the order of their keys. Rows with equal keys keep their order. `keys` is scratch space. */
export function orderOf(column: Column, descending: boolean, keys: Uint32Array): Uint32Array {
  let order: Uint32Array | undefined;
  for (const words of wordsOf(column, descending)) {
    const [least, most] = rangeOf(words);
    if (least >= most) continue;
    const shift = Math.max(0, 32 - Math.clz32(most - least) - BUCKET_BITS);
    const rows = new Uint32Array(column.length);
    const ends = dealIntoBuckets(words, least | 0, shift, order, [keys, rows]);
    const longest = ends.reduce((size, end, i) => Math.max(size, end - (ends[i - 1] ?? 0)), 0);
    const spare = [new Uint32Array(longest), new Uint32Array(longest)];
    for (let i = 0, start = 0; i < ends.length && shift > 0; start = ends[i++]) {
      if (ends[i] > start + 1) sortBucket(keys.subarray(start, ends[i]), rows.subarray(start, ends[i]), shift, spare);
    }
    order = rows;
  }
  return order ?? keys.map((_, row) => row);
}
