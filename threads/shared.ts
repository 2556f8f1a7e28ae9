import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { isMainThread } from 'node:worker_threads';

export type NumberArray =
  Float32Array | Float64Array | Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array;

export type TypedArray = NumberArray | BigInt64Array | BigUint64Array;

interface ArrayType<T extends TypedArray> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A worker's own heap is small, so a collection costs it little. */
const COLLECT_AFTER_BYTES = (isMainThread ? 128 : 32) * 2 ** 20;

let bytesSinceCollection = 0;
let collect: (() => void) | undefined = globalThis.gc;

/** Frees what this thread no longer holds, at once. */
export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('globalThis.gc') as (() => void) | undefined;
  }
  collect?.();
  bytesSinceCollection = 0;
}

/**
 * Counts shared memory that this thread has allocated or received. V8 leaves shared buffers out of its measure of
 * memory pressure, so a thread that makes little other garbage would hold every one that it ever saw.
 */
export function noteSharedBytes(bytes: number): void {
  if (bytesSinceCollection > COLLECT_AFTER_BYTES) collectGarbage();
  bytesSinceCollection += bytes;
}

/** A zeroed array that threads can share. */
export function sharedArray<T extends TypedArray>(type: ArrayType<T>, length: number): T {
  noteSharedBytes(length * type.BYTES_PER_ELEMENT);
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

/** Zeroed planes that threads can share. Each run of `together` lies in one buffer, and so can be seen as a cube. */
export function sharedPlanes(count: number, length: number, together = 1): Float64Array[] {
  const planes: Float64Array[] = [];
  while (planes.length < count) {
    const run = sharedArray(Float64Array, length * Math.min(together, count - planes.length));
    for (let at = 0; at < run.length; at += length) planes.push(run.subarray(at, at + length));
  }
  return planes;
}

const VALUES_PER_PAGE = 512;
const PAGES_PER_TURN = 32;

/**
 * Touches the pages of zeroed arrays in this thread's idle time, until the returned function is called. The kernel
 * serves first touches largely one at a time, so they are best made while other threads have other work.
 */
export function touchWhenIdle(arrays: readonly Float64Array[]): () => void {
  let [array, at] = [0, 0];
  const turn = (): void => {
    const values = arrays[array];
    for (let page = 0; page < PAGES_PER_TURN && at < values.length; page++, at += VALUES_PER_PAGE) values[at] = 0;
    if (at >= values.length) [array, at] = [array + 1, 0];
    if (array < arrays.length) next = setImmediate(turn);
  };
  let next = setImmediate(turn);
  return () => clearImmediate(next);
}

/** The array itself if threads can already share it, else a copy that they can. */
export function toShared<T extends TypedArray>(array: T): T {
  if (array.buffer instanceof SharedArrayBuffer) return array;
  const copy = sharedArray(array.constructor as ArrayType<T>, array.length);
  copy.set(array as never);
  return copy;
}

/** A shared array on its way to another thread. A posted view is cut to 32 bits of offset and length; this is not. */
export interface Posted<T extends NumberArray = NumberArray> {
  readonly buffer: SharedArrayBuffer;
  readonly type: T[typeof Symbol.toStringTag];
  readonly byteOffset: number;
  readonly length: number;
}

export function post<T extends NumberArray>(array: T): Posted<T> {
  const { buffer, byteOffset, length } = toShared(array);
  return { buffer: buffer as SharedArrayBuffer, type: array[Symbol.toStringTag], byteOffset, length };
}

/** The buffers that have been sent to threads. A caller's own arrays, and lent ones, serve many jobs. */
const sent = new WeakSet<SharedArrayBuffer>();

/** The size of the buffers that no thread has seen yet, for their `noteSharedBytes`. They then count as seen. */
export function unseenBytes(arrays: readonly Posted[]): number {
  let bytes = 0;
  for (const { buffer } of arrays) {
    if (!sent.has(buffer)) bytes += buffer.byteLength;
    sent.add(buffer);
  }
  return bytes;
}

export function receive<T extends NumberArray>({ buffer, type, byteOffset, length }: Posted<T>): T {
  const View = globalThis[type] as new (buffer: SharedArrayBuffer, byteOffset: number, length: number) => NumberArray;
  return new View(buffer, byteOffset, length) as T;
}
