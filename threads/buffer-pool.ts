// Shared arrays that a pass uses again and again, since the first touch of fresh memory costs more than most fields.
import { sharedArray, type TypedArray } from './shared.js';

interface ArrayType<T extends TypedArray> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Gives an array to be filled, whose content is arbitrary. It may be a view of a larger buffer. */
export type Allocator = <T extends TypedArray>(type: ArrayType<T>, length: number) => T;

export const allocateFresh: Allocator = (type, length) =>
  new type(new ArrayBuffer(length * type.BYTES_PER_ELEMENT), 0, length);

/** Buffers that nobody holds are kept this long for the next pass. */
const SPARE_MILLISECONDS = 10_000;

/** This thread's free buffers. */
const spares: ArrayBufferLike[] = [];
let expiry: NodeJS.Timeout | undefined;

/** Sizes are powers of two, so that chunks of many sizes cannot pile buffers up. */
function bufferFor(bytes: number): ArrayBufferLike {
  const size = 2 ** Math.ceil(Math.log2(Math.max(bytes, 4096)));
  const spare = spares.findLastIndex(({ byteLength }) => byteLength === size);
  return spare >= 0 ? spares.splice(spare, 1)[0] : sharedArray(Uint8Array, size).buffer;
}

/** Lends shared arrays, and takes them all back at once. Those that are never recalled are left to the collector. */
export class BufferPool {
  private readonly lent: ArrayBufferLike[] = [];

  readonly lend: Allocator = (type, length) => {
    const buffer = bufferFor(length * type.BYTES_PER_ELEMENT);
    this.lent.push(buffer);
    return new type(buffer as ArrayBuffer, 0, length);
  };

  /** Call it once no thread reads any of the arrays. */
  readonly recall = (): void => {
    spares.push(...this.lent.splice(0));
    expiry ??= setTimeout(() => spares.splice(0), SPARE_MILLISECONDS).unref();
    expiry.refresh();
  };
}
