// Compressed datasets, read without the library. It has no LZF, and Node's zlib is faster and works on other threads.
import type { Filter } from 'h5wasm/node';
import { placeOf, type ChunkIndex, type StoredChunk } from './chunk-index.js';
import { isUsualPipeline, unpackChunk, unpackChunkAhead, type PackedChunk, type UnpackedChunk } from './filters.js';
import type { Handle } from './handle.js';
import { columnsOfBlock, product, type ObjectHeader } from './object-header.js';
import { unshuffle } from './unshuffle.js';

const LARGEST_CHUNK_BYTES = 2 ** 30;
/** A smaller chunk is unpacked sooner than it is handed to a thread. */
const THREAD_BYTES = 2 ** 15;

interface ChunkLayout {
  readonly shape: readonly number[];
  /** The shape of a chunk. */
  readonly chunk: readonly number[];
  readonly elementBytes: number;
  readonly filters: readonly number[];
  readonly base: number;
  readonly list: NonNullable<ChunkIndex['list']>;
}

/** The chunks that hold the same rows. */
interface Block {
  readonly parts: (UnpackedChunk | undefined)[];
  readonly ready?: Promise<unknown>;
}

export class PackedDataset {
  /** The number of chunks along each axis. */
  private readonly grid: readonly number[];
  private readonly partsPerBlock: number;
  /** By their number, with the last axis fastest. */
  private chunks: Map<number, StoredChunk> | undefined;
  /** The blocks that are prepared, and the last that was read in part. */
  private readonly blocks = new Map<number, Block>();

  private constructor(
    private readonly handle: Handle,
    private readonly layout: ChunkLayout,
  ) {
    this.grid = layout.shape.map((size, axis) => Math.ceil(size / layout.chunk[axis]));
    this.partsPerBlock = product(this.grid.slice(1));
  }

  /** Undefined for a dataset that needs the library. */
  static of(
    handle: Handle,
    { shape, storage }: ObjectHeader,
    chunk: readonly number[],
    elementBytes: number,
    filters: readonly Filter[],
  ): PackedDataset | undefined {
    if (storage?.kind !== 'chunked' || !storage.index.list || !isUsualPipeline(filters, elementBytes)) return undefined;
    if (product(chunk) * elementBytes > LARGEST_CHUNK_BYTES) return undefined;
    const { base, index } = storage;
    const list = index.list as ChunkLayout['list'];
    return new PackedDataset(handle, { shape, chunk, elementBytes, filters: filters.map(({ id }) => id), base, list });
  }

  /** A chunk that fails here is tried again by `read`, which reports it. */
  async prepare(start: number, count: number): Promise<void> {
    if (product(this.layout.chunk) * this.layout.elementBytes < THREAD_BYTES) return;
    const wanted = this.blocksOf(start, count);
    for (const block of wanted.filter((each) => !this.blocks.has(each))) {
      const parts = new Array<UnpackedChunk | undefined>(this.partsPerBlock).fill(undefined);
      const tasks = parts.map(async (_, part) => (parts[part] = await unpackChunkAhead(this.packed(block, part))));
      this.blocks.set(block, { parts, ready: Promise.allSettled(tasks) });
    }
    await Promise.all(wanted.map((block) => this.blocks.get(block)?.ready));
  }

  /** Fills `target` with rows, in the file's byte order. Throws if a chunk is missing or damaged. */
  read(start: number, count: number, target: ArrayBufferView): void {
    const [rows] = this.layout.shape;
    const [height] = this.layout.chunk;
    const wanted = this.blocksOf(start, count);
    for (const block of this.blocks.keys()) if (block < wanted[0]) this.blocks.delete(block);
    for (const block of wanted) {
      const parts = Array.from({ length: this.partsPerBlock }, (_, part) => {
        return this.blocks.get(block)?.parts[part] ?? unpackChunk(this.packed(block, part));
      });
      const top = block * height;
      const from = Math.max(start, top);
      const to = Math.min(start + count, top + height);
      parts.forEach((chunk, part) => this.copy(chunk, part, from - top, to - from, target, from - start));
      if (to < Math.min(rows, top + height)) this.blocks.set(block, { parts });
      else this.blocks.delete(block);
    }
  }

  dropRows(): void {
    this.blocks.clear();
  }

  private blocksOf(start: number, count: number): number[] {
    const [height] = this.layout.chunk;
    const first = Math.floor(start / height);
    return Array.from({ length: Math.ceil((start + count) / height) - first }, (_, i) => first + i);
  }

  private packed(block: number, part: number): PackedChunk {
    const { base, filters, chunk, elementBytes } = this.layout;
    const stored = (this.chunks ??= this.listed()).get(block * this.partsPerBlock + part);
    if (!stored) throw new Error('a chunk was never written');
    return {
      bytes: this.handle.bytes().read(base + stored.address, stored.bytes, 'a chunk'),
      filters: filters.filter((_, i) => !(stored.skipped & (1 << i))),
      elements: product(chunk),
      elementBytes,
    };
  }

  private listed(): Map<number, StoredChunk> {
    const chunks = new Map<number, StoredChunk>();
    this.layout.list((chunk) => {
      if (chunk.place.some((index, axis) => !(index < this.grid[axis]))) return;
      const number = chunk.place.reduce((before, index, axis) => before * this.grid[axis] + index, 0);
      if (chunks.has(number)) throw new Error('its index lists a chunk twice');
      chunks.set(number, chunk);
    });
    return chunks;
  }

  /** Copies `count` rows of a chunk, from its row `first` on, to `target` from its row `row` on. */
  // prettier-ignore
  private copy(
    { bytes, shuffled }: UnpackedChunk, part: number, first: number, count: number, target: ArrayBufferView, row: number,
  ): void {
    const { shape, chunk, elementBytes } = this.layout;
    const source = { bytes, size: elementBytes, shuffled };
    const width = product(chunk.slice(1));
    const columns = product(shape.slice(1));
    if (chunk.every((size, axis) => axis === 0 || size === shape[axis])) {
      return unshuffle(source, [first * width, 1], target, [row * columns, 1], count * columns);
    }
    // A chunk at the far edge reaches beyond the dataset.
    const corner = placeOf(part, this.grid).map((index, axis) => index * chunk[axis]);
    const size = chunk.map((side, axis) => Math.min(side, shape[axis] - corner[axis]));
    const inChunk = columnsOfBlock(chunk, corner.map(() => 0), size);
    columnsOfBlock(shape, corner, size).forEach((column, i) => {
      unshuffle(source, [first * width + inChunk[i], width], target, [row * columns + column, columns], count);
    });
  }
}
