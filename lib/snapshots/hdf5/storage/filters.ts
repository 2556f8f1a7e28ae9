// The filters of HDF5 that sphmap undoes without the library: gzip, h5py's LZF, shuffle and Fletcher-32.
import { inflate, inflateSync, type ZlibOptions } from 'node:zlib';
import type { Filter } from 'h5wasm/node';

const GZIP = 1;
const SHUFFLE = 2;
const FLETCHER = 3;
export const LZF = 32000;

const CHECKSUM_BYTES = 4;
/** Neither gzip nor LZF can shrink data by more than this. */
const GREATEST_RATIO = 1032;

/** The orders in which writers apply them. A checksum comes first or last. */
const USUAL_ORDER = new RegExp(`^(${FLETCHER},)?(${SHUFFLE},)?((${GZIP}|${LZF}),)?(${FLETCHER},)?$`);

export function isUsualPipeline(filters: readonly Filter[], elementBytes: number): boolean {
  return (
    USUAL_ORDER.test(filters.map(({ id }) => `${id},`).join('')) &&
    filters.every(({ id, cd_values }) => id !== SHUFFLE || cd_values[0] === elementBytes)
  );
}

export interface PackedChunk {
  readonly bytes: Buffer;
  /** The filters that it has passed, in order. A writer leaves out one that would make the chunk larger. */
  readonly filters: readonly number[];
  readonly elements: number;
  readonly elementBytes: number;
}

/** The shuffle is undone later, as the numbers are copied to their places. */
export interface UnpackedChunk {
  readonly bytes: Buffer;
  readonly shuffled: boolean;
}

const wrongSize = (): Error => new Error('a chunk does not unpack to its size');

/** A control byte below 32 starts a run of literal bytes. Any other repeats bytes that were unpacked before. */
function unpackLzf(packed: Buffer, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  let from = 0;
  let to = 0;
  while (from < packed.length) {
    const control = packed[from++];
    if (control < 32) {
      for (const end = to + control + 1; to < end;) bytes[to++] = packed[from++];
      continue;
    }
    let length = (control >> 5) + 2;
    if (length === 9) length += packed[from++];
    let earlier = to - ((control & 31) << 8) - packed[from++] - 1;
    if (!(earlier >= 0 && to + length <= size)) throw wrongSize();
    for (const end = to + length; to < end;) bytes[to++] = bytes[earlier++];
  }
  if (from !== packed.length || to !== size) throw wrongSize();
  return bytes;
}

/** Fletcher's two sums, over big-endian 16-bit words, follow the data. */
function requireChecksum(bytes: Buffer): void {
  const end = bytes.length - CHECKSUM_BYTES;
  let first = 0;
  let second = 0;
  for (let at = 0; at < end;) {
    // So few words cannot overflow the sums.
    for (const pause = Math.min(end, at + 256); at < pause; at += 2) {
      first += (bytes[at] << 8) | (at + 1 < end ? bytes[at + 1] : 0);
      second += first;
    }
    first %= 0xffff;
    second %= 0xffff;
  }
  if (first !== bytes.readUInt16LE(end) % 0xffff || second !== bytes.readUInt16LE(end + 2) % 0xffff) {
    throw new Error('a chunk fails its Fletcher-32 checksum');
  }
}

/** Bytes beyond the last whole element were not shuffled. */
function inOrder(shuffled: Buffer, elementBytes: number): Buffer {
  const bytes = Buffer.from(shuffled);
  const count = Math.floor(bytes.length / elementBytes);
  for (let byte = 0; byte < elementBytes; byte++) {
    for (let i = 0; i < count; i++) bytes[i * elementBytes + byte] = shuffled[byte * count + i];
  }
  return bytes;
}

interface Plan {
  /** Whether a checksum was added before the other filters, or after them. */
  readonly sumFirst: boolean;
  readonly sumLast: boolean;
  /** The bytes to unpack, and the size that they must come to. */
  readonly body: Buffer;
  readonly size: number;
  readonly zlibOptions: ZlibOptions;
}

function planOf({ bytes, filters, elements, elementBytes }: PackedChunk): Plan {
  const sumLast = filters.at(-1) === FLETCHER;
  const sumFirst = filters.length > 1 && filters[0] === FLETCHER;
  const size = elements * elementBytes + (sumFirst ? CHECKSUM_BYTES : 0);
  if (GREATEST_RATIO * bytes.length < size) throw wrongSize();
  const body = sumLast ? bytes.subarray(0, -CHECKSUM_BYTES) : bytes;
  // With room to spare, zlib sees the stream's end in the same call.
  return { sumFirst, sumLast, size, body, zlibOptions: { chunkSize: size + 64, maxOutputLength: size } };
}

/** Throws if the chunk is damaged. `inflated` is what zlib has already made of it. */
export function unpackChunk(chunk: PackedChunk, inflated?: Buffer): UnpackedChunk {
  const { sumFirst, sumLast, size, body, zlibOptions } = planOf(chunk);
  const { filters } = chunk;
  const shuffled = filters.includes(SHUFFLE);
  if (filters.includes(GZIP)) {
    // Fletcher's sum is not needed: zlib checks one of its own over the same data.
    const bytes = inflated ?? inflateSync(body, zlibOptions);
    if (bytes.length !== size) throw wrongSize();
    return { bytes, shuffled };
  }
  if (sumLast) requireChecksum(chunk.bytes);
  const bytes = filters.includes(LZF) ? unpackLzf(body, size) : body;
  if (bytes.length !== size) throw wrongSize();
  if (!sumFirst) return { bytes, shuffled };
  const ordered = shuffled ? inOrder(bytes, chunk.elementBytes) : bytes;
  requireChecksum(ordered);
  return { bytes: ordered, shuffled: false };
}

/** The same, with gzip undone on another thread. */
export async function unpackChunkAhead(chunk: PackedChunk): Promise<UnpackedChunk> {
  if (!chunk.filters.includes(GZIP)) return unpackChunk(chunk);
  const { body, zlibOptions } = planOf(chunk);
  const inflated = await new Promise<Buffer>((resolve, reject) => {
    inflate(body, zlibOptions, (error, bytes) => (error ? reject(error) : resolve(bytes)));
  });
  return unpackChunk(chunk, inflated);
}
