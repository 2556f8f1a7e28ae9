// What h5wasm does not tell about a dataset: the bit layout of its numbers, and where and whether they were written.
// The tests check these structures against files that h5py writes.
import type { BinaryFile } from '../../binary-file.js';
import { chunkIndexOf, isUndefined, wide, type ChunkIndex } from './chunk-index.js';
import type { NumberType } from './number-type.js';

const SIGNATURE = Buffer.from('\x89HDF\r\n\x1a\n', 'latin1');
export const MESSAGE = {
  dataspace: 0x01,
  datatype: 0x03,
  externalStorage: 0x07,
  layout: 0x08,
  attribute: 0x0c,
  continuation: 0x10,
  symbolTable: 0x11,
} as const;
const WHAT = 'the description of a dataset';

/** A stretch of a raw file that holds a dataset's bytes, or some of them. */
export interface RawFileSegment {
  readonly name: string;
  readonly offset: number;
  readonly bytes: number;
}

export type Storage =
  | { readonly kind: 'unwritten' }
  | { readonly kind: 'contiguous'; readonly offset: number; readonly bytes: number }
  | { readonly kind: 'chunked'; readonly base: number; readonly index: ChunkIndex }
  | { readonly kind: 'external'; readonly segments: readonly RawFileSegment[] }
  | { readonly kind: 'virtual'; readonly mappings: () => Buffer };

export interface ObjectHeader {
  readonly shape: readonly number[];
  /** Undefined for anything but integers and floats with an implied leading 1, in big- or little-endian order. */
  readonly type: NumberType | undefined;
  readonly littleEndian: boolean;
  /** Undefined for the kinds of storage that only the library follows. */
  readonly storage: Storage | undefined;
}

interface Message {
  readonly id: number;
  readonly body: Buffer;
  /** Whether the body only says where the message is. */
  readonly shared: boolean;
}

/** Where the superblock lies: at the start, or after a user block of 512 bytes times a power of two. */
export function findSuperblock(file: BinaryFile): number | undefined {
  for (let at = 0; at + SIGNATURE.length <= file.bytes; at = Math.max(512, 2 * at)) {
    if (file.read(at, SIGNATURE.length, 'its signature').equals(SIGNATURE)) return at;
  }
  return undefined;
}

export const product = (sizes: readonly number[]): number => sizes.reduce((all, size) => all * size, 1);

/** Where a block's elements lie within a row of an array of this shape. The first axis, that of rows, is ignored. */
export function columnsOfBlock(shape: readonly number[], start: readonly number[], size: readonly number[]): number[] {
  let columns = [0];
  for (let axis = 1; axis < shape.length; axis++) {
    const along = Array.from({ length: size[axis] }, (_, i) => start[axis] + i);
    columns = columns.flatMap((column) => along.map((index) => column * shape[axis] + index));
  }
  return columns;
}

/** A file's structures, at addresses that count from its superblock. */
export class Structures {
  private constructor(
    /** The file may have been closed since the last read, and is then opened again. */
    private readonly open: () => BinaryFile,
    readonly base: number,
  ) {}

  /** Undefined unless addresses and lengths take 8 bytes, as they do by default. */
  static of(open: () => BinaryFile): Structures | undefined {
    const file = open();
    const base = findSuperblock(file);
    if (base === undefined) return undefined;
    const superblock = file.read(base, 16, 'its superblock');
    const at = superblock[8] < 2 ? 13 : 9;
    return superblock[at] === 8 && superblock[at + 1] === 8 ? new Structures(open, base) : undefined;
  }

  readonly read = (address: number, length: number): Buffer => this.open().read(this.base + address, length, WHAT);

  /** Undefined where the header has a form that is not known here. */
  dataset(address: number): ObjectHeader | undefined {
    const messages = this.messages(address);
    const [space, type, layout] = [MESSAGE.dataspace, MESSAGE.datatype, MESSAGE.layout].map((id) =>
      this.find(messages, id),
    );
    if (!space || !type || !layout) return undefined;
    const external = this.find(messages, MESSAGE.externalStorage);
    return {
      shape: parseShape(space),
      ...parseType(type),
      storage: external ? this.externalStorage(external) : this.storage(layout, space),
    };
  }

  /** Follows a shared message to a named datatype, but not into the file's table of shared messages. */
  private find(messages: readonly Message[], wanted: number): Buffer | undefined {
    const { body, shared } = messages.find(({ id }) => id === wanted) ?? {};
    if (!body || !shared) return body;
    const named = body[0] === 2 || (body[0] === 3 && body[1] === 2);
    return named ? this.messages(wide(body, 2)).find((other) => other.id === wanted && !other.shared)?.body : undefined;
  }

  messages(address: number): Message[] {
    const prefix = this.read(address, 16);
    const modern = prefix.toString('latin1', 0, 4) === 'OHDR';
    const found: Message[] = [];
    if (modern ? prefix[4] !== 2 : prefix[0] !== 1) return found;

    const flags = modern ? prefix[5] : 0;
    const sizeAt = address + (modern ? 6 + (flags & 0x20 ? 16 : 0) + (flags & 0x10 ? 4 : 0) : 8);
    const sizeBytes = modern ? 1 << (flags & 3) : 4;
    const size = this.read(sizeAt, sizeBytes).readUIntLE(0, Math.min(sizeBytes, 6));
    const blocks = new Map([[modern ? sizeAt + sizeBytes : address + 16, size]]);
    const lead = modern ? 4 + (flags & 4 ? 2 : 0) : 8;

    for (const [start, length] of blocks) {
      const block = this.read(start, length);
      for (let at = 0; at + lead <= length;) {
        const id = modern ? block[at] : block.readUInt16LE(at);
        const body = block.subarray(at + lead, at + lead + block.readUInt16LE(at + (modern ? 1 : 2)));
        const shared = Boolean(block[at + (modern ? 3 : 4)] & 2);
        at += lead + body.length;
        if (id === MESSAGE.continuation) {
          // A modern block has a signature before its messages and a checksum after them.
          blocks.set(wide(body, 0) + (modern ? 4 : 0), wide(body, 8) - (modern ? 8 : 0));
        } else {
          found.push({ id, body, shared });
        }
      }
    }
    return found;
  }

  /** The names that a local heap holds, each ended by a zero. */
  localHeap(address: number): Buffer {
    const heap = this.read(address, 32);
    if (heap.toString('latin1', 0, 4) !== 'HEAP' || wide(heap, 8) > 2 ** 24)
      throw new Error('a list of names is broken');
    return this.read(wide(heap, 24), wide(heap, 8));
  }

  private externalStorage(message: Buffer): Storage {
    const names = this.localHeap(wide(message, 8));
    const segments = Array.from({ length: message.readUInt16LE(6) }, (_, i): RawFileSegment => {
      const [name, offset, bytes] = [16, 24, 32].map((at) => wide(message, at + 24 * i));
      return { name: names.toString('utf8', name, names.indexOf(0, name)), offset, bytes };
    });
    return { kind: 'external', segments };
  }

  private storage(layout: Buffer, dataspace: Buffer): Storage | undefined {
    const [version, kind] = layout;
    if (version < 3 || version > 5) return undefined;
    if (kind === 1) {
      const address = wide(layout, 2);
      if (isUndefined(address)) return { kind: 'unwritten' };
      return { kind: 'contiguous', offset: this.base + address, bytes: wide(layout, 10) };
    }
    if (kind === 2) {
      const index = chunkIndexOf(this.read, layout, parseMaxShape(dataspace));
      return index ? { kind: 'chunked', base: this.base, index } : { kind: 'unwritten' };
    }
    if (kind !== 3) return undefined;
    if (isUndefined(wide(layout, 2))) return { kind: 'unwritten' };
    return { kind: 'virtual', mappings: () => this.heapObject(wide(layout, 2), layout.readUInt32LE(10)) };
  }

  heapObject(address: number, index: number): Buffer {
    const heap = this.read(address, wide(this.read(address, 16), 8));
    for (let at = 16; at + 16 <= heap.length; at += 16 + 8 * Math.ceil(wide(heap, at + 8) / 8)) {
      if (heap.readUInt16LE(at) === index) return heap.subarray(at + 16, at + 16 + wide(heap, at + 8));
    }
    throw new Error('an object is missing from its global heap');
  }
}

export function parseShape(dataspace: Buffer): number[] {
  return Array.from({ length: dataspace[1] }, (_, axis) => wide(dataspace, (dataspace[0] === 1 ? 8 : 4) + 8 * axis));
}

/** The shape to which a dataset may grow, with Infinity for no limit. */
function parseMaxShape(dataspace: Buffer): number[] {
  const shape = parseShape(dataspace);
  if (!(dataspace[2] & 1)) return shape;
  const first = (dataspace[0] === 1 ? 8 : 4) + 8 * shape.length;
  return shape.map((_, axis) => wide(dataspace, first + 8 * axis)).map((size) => (isUndefined(size) ? Infinity : size));
}

export function parseType(message: Buffer): Pick<ObjectHeader, 'type' | 'littleEndian'> {
  const typeClass = message[0] & 0x0f;
  const flags = message[1];
  const bytes = message.readUInt32LE(4);
  const littleEndian = !(flags & 1);
  // An enumeration, such as h5py's booleans, is followed by the integer type that stores it.
  if (typeClass === 8) return parseType(message.subarray(8));
  if (typeClass === 0) {
    const value = { position: message.readUInt16LE(8), length: message.readUInt16LE(10) };
    return { type: { kind: 'integer', bytes, signed: Boolean(flags & 8), value }, littleEndian };
  }
  const impliedOneAndNotVax = (flags & 0x70) === 0x20;
  if (typeClass !== 1 || !impliedOneAndNotVax) return { type: undefined, littleEndian };
  const [exponent, mantissa] = [12, 14].map((at) => ({ position: message[at], length: message[at + 1] }));
  const bias = message.readUInt32LE(16);
  return { type: { kind: 'float', bytes, sign: message[2], exponent, mantissa, bias }, littleEndian };
}
