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

/** Buffers that no pass holds are kept this long for the next. */
const SPARE_MILLISECONDS = 10_000;

let spares: ArrayBufferLike[] = [];
let expiry: NodeJS.Timeout | undefined;

/** An array that is lent in one turn holds through the next, and is then lent again. */
export class BufferPool {
  private current: ArrayBufferLike[] = [];
  private previous: ArrayBufferLike[] = [];
  private free = spares.splice(0);

  readonly lend: Allocator = (type, length) => {
    const bytes = length * type.BYTES_PER_ELEMENT;
    this.free.sort((a, b) => a.byteLength - b.byteLength);
    const fitting = this.free.findIndex(({ byteLength }) => byteLength >= bytes);
    const buffer = fitting < 0 ? this.newBuffer(bytes) : this.free.splice(fitting, 1)[0];
    this.current.push(buffer);
    return new type(buffer as ArrayBuffer, 0, length);
  };

  turn(): void {
    this.free.push(...this.previous);
    [this.previous, this.current] = [this.current, []];
  }

  /** Takes back at once what was lent in this turn. */
  recall(): void {
    this.free.push(...this.current.splice(0));
  }

  /** Call it once no thread reads any of the arrays. */
  close(): void {
    spares = [...this.free.splice(0), ...this.previous.splice(0), ...this.current.splice(0)];
    clearTimeout(expiry);
    expiry = setTimeout(() => spares.splice(0), SPARE_MILLISECONDS).unref();
  }

  /** So that chunks of many sizes cannot pile buffers up, sizes are powers of two and the smallest of many goes. */
  private newBuffer(bytes: number): ArrayBufferLike {
    if (this.free.length > 16) this.free.shift();
    return sharedArray(Uint8Array, 2 ** Math.ceil(Math.log2(Math.max(bytes, 8)))).buffer;
  }
}
