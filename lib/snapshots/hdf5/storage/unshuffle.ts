// HDF5's shuffle stores the first bytes of all numbers, then their second bytes, and so on.

interface Numbers {
  readonly bytes: Uint8Array;
  /** The bytes in a number. */
  readonly size: number;
  readonly shuffled: boolean;
}

/** The first of some numbers in an array, and the distance between them. */
type Run = readonly [first: number, step: number];

// prettier-ignore
function gatherWords(
  bytes: Uint8Array, from: number, stride: number, apart: number,
  words: Int32Array, to: number, step: number, count: number,
): void {
  for (let i = 0; i < count; i++, from += stride, to += step) {
    words[to] = bytes[from] | (bytes[from + apart] << 8) | (bytes[from + 2 * apart] << 16) | (bytes[from + 3 * apart] << 24);
  }
}

/** Copies `count` numbers to an array whose elements have their size. */
export function unshuffle(
  { bytes, size, shuffled }: Numbers,
  from: Run,
  values: ArrayBufferView,
  to: Run,
  count: number,
): void {
  const target = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  if (!shuffled && from[1] === 1 && to[1] === 1) {
    return target.set(bytes.subarray(size * from[0], size * (from[0] + count)), size * to[0]);
  }
  const [perNumber, apart] = shuffled ? [1, Math.floor(bytes.length / size)] : [size, 1];
  const first = perNumber * from[0];
  const stride = perNumber * from[1];
  if (size % 4 === 0) {
    const words = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
    const each = size / 4;
    for (let word = 0; word < each; word++) {
      gatherWords(bytes, first + 4 * word * apart, stride, apart, words, each * to[0] + word, each * to[1], count);
    }
    return;
  }
  for (let byte = 0; byte < size; byte++) {
    for (let i = 0; i < count; i++)
      target[size * (to[0] + i * to[1]) + byte] = bytes[first + byte * apart + i * stride];
  }
}
