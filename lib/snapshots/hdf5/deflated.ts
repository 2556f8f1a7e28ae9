// Datasets packed with gzip, with or without shuffle and Fletcher-32. Node's zlib is faster than the library's, and works
// on other threads. Whatever is unusual or damaged is left to the library, which reads or refuses it.
import { inflate, inflateSync, type ZlibOptions } from 'node:zlib';
import type { Filter } from 'h5wasm/node';
import { fresh, type Room } from '../../../threads/lender.js';
import type { Column } from '../../particles/source.js';
import type { ChunkIndex, StoredChunk } from './chunk-index.js';
import type { Handle } from './handle.js';
import { decode, plainArrayOf, rawArrayOf, type NumberType } from './number-type.js';
import type { ObjectHeader } from './object-header.js';
import { unshuffle } from './unshuffle.js';

const [DEFLATE, SHUFFLE, FLETCHER] = [1, 2, 3];

/**
 * The orders in which writers apply these filters. Fletcher's sum is not checked: zlib checks one of its own over the
 * same data.
 */
const PIPELINES = ['1', '2,1', '1,3', '2,1,3', '3,1', '3,2,1'];
const FLETCHER_BYTES = 4;

/** Deflate cannot shrink data by more than this. */
const GREATEST_RATIO = 1032;
const LARGEST_CHUNK_BYTES = 2 ** 30;
/** A smaller chunk is unpacked sooner than it is handed to a thread. */
const THREAD_BYTES = 2 ** 15;

/** A table of `rows` × `columns` numbers in chunks of `height` × `width`. A block is a row of chunks. */
interface Layout {
  readonly rows: number;
  readonly columns: number;
  readonly height: number;
  readonly width: number;
  readonly type: NumberType;
  readonly pipeline: readonly number[];
  readonly base: number;
  readonly list: NonNullable<ChunkIndex['list']>;
}

export class Deflated {
  private readonly perBlock: number;
  /** The size of an unpacked chunk. */
  private readonly bytes: number;
  private readonly options: ZlibOptions;
  /** By their number, with the last axis fastest. */
  private chunks: StoredChunk[] | undefined;
  /** The blocks that are prepared, and the last that was read in part. */
  private readonly blocks = new Map<number, { parts: (Buffer | undefined)[]; ready?: Promise<unknown> }>();

  private constructor(
    private readonly handle: Handle,
    private readonly layout: Layout,
  ) {
    const { columns, height, width, type, pipeline } = layout;
    this.perBlock = Math.ceil(columns / width);
    this.bytes = height * width * type.bytes + (pipeline[0] === FLETCHER ? FLETCHER_BYTES : 0);
    // With room to spare, zlib sees the stream's end in the same call.
    this.options = { chunkSize: this.bytes + 64, maxOutputLength: this.bytes };
  }

  /** Undefined for a dataset that needs the library. */
  static of(
    handle: Handle,
    { shape, type, littleEndian, storage }: ObjectHeader,
    chunk: readonly number[],
    filters: readonly Filter[],
  ): Deflated | undefined {
    if (storage?.kind !== 'chunked' || !storage.index.list || !type || !littleEndian) return undefined;
    const pipeline = filters.map(({ id }) => id);
    const [[rows, columns = 1], [height, width = 1]] = [shape, chunk];
    const usual =
      PIPELINES.includes(pipeline.join()) &&
      filters.every(({ id, cd_values }) => id !== SHUFFLE || cd_values[0] === type.bytes) &&
      shape.length <= 2 &&
      height * width * type.bytes <= LARGEST_CHUNK_BYTES;
    const layout = { rows, columns, height, width, type, pipeline, base: storage.base, list: storage.index.list };
    return usual ? new Deflated(handle, layout) : undefined;
  }

  async prepare(start: number, count: number): Promise<void> {
    if (this.bytes < THREAD_BYTES) return;
    const unpack = (block: number, part: number): Promise<Buffer | undefined> =>
      new Promise<Buffer | undefined>((resolve) => {
        inflate(this.packed(block, part), this.options, (_, unpacked?: Buffer) => resolve(unpacked));
      }).catch(() => undefined);
    const wanted = this.blocksOf(start, count);
    for (const block of wanted.filter((each) => !this.blocks.has(each))) {
      const parts = new Array<Buffer | undefined>(this.perBlock).fill(undefined);
      const ready = Promise.all(parts.map(async (_, part) => (parts[part] = await unpack(block, part))));
      this.blocks.set(block, { parts, ready });
    }
    await Promise.all(wanted.map((block) => this.blocks.get(block)?.ready));
  }

  /** Undefined if a chunk is not as expected. */
  read(start: number, count: number, room: Room = fresh): Column | undefined {
    const { rows, columns, height, type } = this.layout;
    const plain = plainArrayOf(type);
    const values = (plain ? room : fresh)(plain ?? rawArrayOf(type), count * columns);
    const wanted = this.blocksOf(start, count);
    for (const block of this.blocks.keys()) if (block < wanted[0]) this.blocks.delete(block);
    for (const block of wanted) {
      const parts = this.unpacked(block);
      if (!parts) return undefined;
      const top = block * height;
      const [from, to] = [Math.max(start, top), Math.min(start + count, top + height)];
      parts.forEach((bytes, part) => this.copy(bytes, part, from - top, to - from, values, from - start));
      if (to < Math.min(rows, top + height)) this.blocks.set(block, { parts });
      else this.blocks.delete(block);
    }
    return plain ? values : decode(type, values.buffer as ArrayBuffer);
  }

  private blocksOf(start: number, count: number): number[] {
    const first = Math.floor(start / this.layout.height);
    return Array.from({ length: Math.ceil((start + count) / this.layout.height) - first }, (_, i) => first + i);
  }

  private unpacked(block: number): Buffer[] | undefined {
    try {
      const parts = Array.from({ length: this.perBlock }, (_, part) => {
        return this.blocks.get(block)?.parts[part] ?? inflateSync(this.packed(block, part), this.options);
      });
      return parts.every(({ length }) => length === this.bytes) ? parts : undefined;
    } catch {
      return undefined;
    }
  }

  private packed(block: number, part: number): Buffer {
    const chunk = (this.chunks ??= this.listed())[block * this.perBlock + part];
    if (!chunk || chunk.skipped || GREATEST_RATIO * chunk.bytes < this.bytes) throw new Error('The chunk is unusual.');
    const trailer = this.layout.pipeline.at(-1) === DEFLATE ? 0 : FLETCHER_BYTES;
    return this.handle.bytes().read(this.layout.base + chunk.address, chunk.bytes - trailer, 'a chunk');
  }

  /** Empty unless each chunk is listed once, and nothing else is: a dataset that has room to grow numbers them otherwise. */
  private listed(): StoredChunk[] {
    const { rows, height, width, list } = this.layout;
    const numbered: [number, StoredChunk][] = [];
    list((chunk) => {
      const { place } = chunk;
      const number = typeof place === 'number' ? place : (place[0] / height) * this.perBlock + (place[1] ?? 0) / width;
      numbered.push([number, chunk]);
    });
    const whole = numbered.length === Math.ceil(rows / height) * this.perBlock;
    return whole && numbered.every(([number], i) => number === i) ? numbered.map(([, chunk]) => chunk) : [];
  }

  /** Copies `count` rows of a chunk, from its row `first` on, to `values` from its row `row` on. */
  private copy(bytes: Buffer, part: number, first: number, count: number, values: Column, row: number): void {
    const { columns, width, type, pipeline } = this.layout;
    const source = { bytes, size: type.bytes, shuffled: pipeline.includes(SHUFFLE) };
    if (width === columns) return unshuffle(source, [first * width, 1], values, [row * columns, 1], count * columns);
    for (let column = part * width; column < Math.min(columns, (part + 1) * width); column++) {
      unshuffle(source, [first * width + (column % width), width], values, [row * columns + column, columns], count);
    }
  }
}
