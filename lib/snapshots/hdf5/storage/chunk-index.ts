// Which chunks of a dataset were written, from each kind of index that HDF5 has.

type Read = (address: number, length: number) => Buffer;

export const wide = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));
export const isUndefined = (address: number): boolean => address >= 2 ** 63;

function structure(read: Read, address: number, length: number, signature: string): Buffer {
  const bytes = read(address, length);
  if (bytes.toString('latin1', 0, 4) !== signature) throw new Error('its index of chunks is broken');
  return bytes;
}

/** A chunk that has passed through filters. */
export interface StoredChunk {
  /** Along each axis, counted in chunks. */
  readonly place: readonly number[];
  readonly address: number;
  readonly bytes: number;
  /** A bit for each filter that was left out. */
  readonly skipped: number;
}

export type ChunkVisitor = (chunk: StoredChunk) => void;

export interface ChunkIndex {
  /** Left out where the index's presence means that all chunks are there. */
  readonly count?: () => number;
  /** For a dataset with filters. Left out where only the library can find the chunks. */
  readonly list?: (visit: ChunkVisitor) => void;
}

/** What an index needs to know of its dataset. */
interface Chunking {
  readonly read: Read;
  /** The shape of a chunk. */
  readonly chunk: readonly number[];
  /** The most chunks that each axis may come to have; Infinity where there is no limit. */
  readonly grid: readonly number[];
}

/** Visits the chunks that were written, and counts them. */
type Walk = (chunking: Chunking, address: number, visit?: ChunkVisitor) => number;

/** From a chunk's number in an array. An axis without limit is the slowest, and the others follow in their order. */
export function placeOf(number: number, grid: readonly number[]): number[] {
  const slowest = Math.max(0, grid.indexOf(Infinity));
  const place = grid.map(() => 0);
  for (let axis = grid.length - 1; axis >= 0; axis--) {
    if (axis === slowest) continue;
    place[axis] = number % grid[axis];
    number = Math.floor(number / grid[axis]);
  }
  place[slowest] = number;
  return place;
}

/** An entry of the later indices: an address, a size of any width, and a mask. */
function chunkIn(entry: Buffer, place: readonly number[]): StoredChunk {
  const bytes = entry.readUIntLE(8, Math.min(6, entry.length - 12));
  return { place, address: wide(entry, 0), bytes, skipped: entry.readUInt32LE(entry.length - 4) };
}

/** Entries of an array, of which the first is that of chunk number `first`. */
function walkEntries(
  { grid }: Chunking,
  list: Buffer,
  entryBytes: number,
  first: number,
  visit?: ChunkVisitor,
): number {
  if (entryBytes < 8) throw new Error('its index of chunks is broken');
  let count = 0;
  for (let at = 0; at < list.length; at += entryBytes) {
    if (isUndefined(wide(list, at))) continue;
    count++;
    visit?.(chunkIn(list.subarray(at, at + entryBytes), placeOf(first + at / entryBytes, grid)));
  }
  return count;
}

const hasBit = (bitmap: Buffer, bit: number): boolean => Boolean(bitmap[bit >> 3] & (0x80 >> (bit & 7)));

/** A version-1 B-tree. A key is a chunk's size, its filter mask and its corner. */
function walkBTree(chunking: Chunking, address: number, visit?: ChunkVisitor, above = Infinity): number {
  const { read, chunk } = chunking;
  const head = structure(read, address, 24, 'TREE');
  const level = head[5];
  const entries = head.readUInt16LE(6);
  if (level >= above) throw new Error('its index of chunks has a loop');
  if (level === 0 && !visit) return entries;
  const entryBytes = 8 + 8 * (chunk.length + 1) + 8;
  const node = read(address + 24, entries * entryBytes);
  let count = 0;
  for (let at = 0; at < node.length; at += entryBytes) {
    const child = wide(node, at + entryBytes - 8);
    count += level > 0 ? walkBTree(chunking, child, visit, level) : 1;
    if (level > 0) continue;
    const place = chunk.map((size, axis) => wide(node, at + 8 + 8 * axis) / size);
    visit?.({ place, address: child, bytes: node.readUInt32LE(at), skipped: node.readUInt32LE(at + 4) });
  }
  return count;
}

/** For a dataset with a limit on each axis. A long array is in pages, and a bitmap tells which of them exist. */
const walkFixedArray: Walk = (chunking, address, visit) => {
  const { read } = chunking;
  const head = structure(read, address, 24, 'FAHD');
  const entryBytes = head[6];
  const perPage = 2 ** head[7];
  const entries = wide(head, 8);
  const block = wide(head, 16);
  if (isUndefined(block)) return 0;
  const pages = Math.ceil(entries / perPage);
  const bitmap = structure(read, block, 14 + (pages > 1 ? Math.ceil(pages / 8) : 0), 'FADB').subarray(14);
  const first = block + 14 + (pages > 1 ? bitmap.length + 4 : 0);
  let count = 0;
  for (let page = 0; page < pages; page++) {
    if (pages > 1 && !hasBit(bitmap, page)) continue;
    const length = Math.min(perPage, entries - page * perPage) * entryBytes;
    const list = read(first + page * (perPage * entryBytes + 4), length);
    count += walkEntries(chunking, list, entryBytes, page * perPage, visit);
  }
  return count;
};

/**
 * For a dataset that may grow along one axis. Its root holds the first entries. The others are in levels of data blocks,
 * and each level doubles either their size or their number. The root points to the data blocks of the first levels, and
 * to a list of them for each later one. Large data blocks are in pages.
 */
const walkExtensibleArray: Walk = (chunking, address, visit) => {
  const { read } = chunking;
  const head = structure(read, address, 68, 'EAHD');
  const [entryBytes, indexBits, inRoot, leastEntries, leastBlocks, pageBits] = head.subarray(6, 12);
  const end = wide(head, 44);
  if (isUndefined(wide(head, 60))) return 0;
  const perPage = 2 ** pageBits;
  const prefixBytes = 14 + Math.ceil(indexBits / 8);
  let next = wide(head, 60) + 14;
  const fromRoot = (length: number): Buffer => read((next += length) - length, length);

  let count = walkEntries(chunking, fromRoot(inRoot * entryBytes), entryBytes, 0, visit);
  for (let level = 0, first = inRoot; first < end && level <= indexBits; level++) {
    const blocks = 2 ** Math.floor(level / 2);
    const entries = leastEntries * 2 ** Math.ceil(level / 2);
    const pages = Math.ceil(entries / perPage);
    const bitmapBytes = pages > 1 ? blocks * Math.ceil(pages / 8) : 0;
    let list = fromRoot(blocks < leastBlocks ? 8 * blocks : 8);
    if (blocks >= leastBlocks) {
      const length = prefixBytes + bitmapBytes + 8 * blocks;
      list = isUndefined(wide(list, 0))
        ? Buffer.of()
        : structure(read, wide(list, 0), length, 'EASB').subarray(prefixBytes);
    }
    for (let block = 0; bitmapBytes + 8 * block < list.length; block++) {
      const start = wide(list, bitmapBytes + 8 * block);
      for (let page = 0; page < pages && !isUndefined(start); page++) {
        if (pages > 1 && !hasBit(list, block * pages + page)) continue;
        const offset = prefixBytes + (pages > 1 ? 4 + page * (perPage * entryBytes + 4) : 0);
        const bytes = read(start + offset, Math.min(entries, perPage) * entryBytes);
        count += walkEntries(chunking, bytes, entryBytes, first + block * entries + page * perPage, visit);
      }
    }
    first += blocks * entries;
  }
  return count;
};

/**
 * For a dataset that may grow along several axes. A record is an entry and the chunk's place. A pointer to a child has
 * its address and its number of records, and higher up the number of all records below it, each as wide as it must be.
 */
const walkBTree2: Walk = ({ read, chunk }, address, visit) => {
  const head = structure(read, address, 34, 'BTHD');
  if (!visit) return wide(head, 26);
  const room = head.readUInt32LE(6) - 10;
  const recordBytes = head.readUInt16LE(10);
  const entryBytes = recordBytes - 8 * chunk.length;
  const widthOf = (number: number): number => Math.floor(Math.log2(number) / 8) + 1;
  let mostBelow = Math.floor(room / recordBytes);
  const countBytes = widthOf(mostBelow);
  const pointerBytes = [0];
  for (let depth = 1; depth <= head.readUInt16LE(12); depth++) {
    pointerBytes[depth] = 8 + countBytes + (depth > 1 ? widthOf(mostBelow) : 0);
    const most = Math.floor((room - pointerBytes[depth]) / (recordBytes + pointerBytes[depth]));
    mostBelow = (most + 1) * mostBelow + most;
  }

  function walkNode(start: number, records: number, depth: number): void {
    const pointers = 6 + records * recordBytes;
    const node = structure(read, start, pointers + (records + 1) * pointerBytes[depth], depth > 0 ? 'BTIN' : 'BTLF');
    for (let at = 6; at < pointers; at += recordBytes) {
      const place = chunk.map((_, axis) => wide(node, at + entryBytes + 8 * axis));
      visit?.(chunkIn(node.subarray(at, at + entryBytes), place));
    }
    for (let at = pointers; at < node.length; at += pointerBytes[depth]) {
      walkNode(wide(node, at), node.readUIntLE(at + 8, countBytes), depth - 1);
    }
  }
  walkNode(wide(head, 16), head.readUInt16LE(24), pointerBytes.length - 1);
  return wide(head, 26);
};

function indexOf(walk: Walk, chunking: Chunking, address: number): ChunkIndex {
  return { count: () => walk(chunking, address), list: (visit) => walk(chunking, address, visit) };
}

const SINGLE_CHUNK = 1;
/** Flags of the layout message. */
const EDGES_UNFILTERED = 1;
const SINGLE_CHUNK_FILTERED = 2;

/** The later indices by their number, each with the bytes of its parameters in the layout message. 2 is implicit. */
const KINDS: Readonly<Record<number, readonly [parameterBytes: number, walk?: Walk] | undefined>> = {
  [SINGLE_CHUNK]: [0],
  2: [0],
  3: [1, walkFixedArray],
  4: [5, walkExtensibleArray],
  5: [6, walkBTree2],
};

/** The index that the layout message of a chunked dataset points to, or undefined if no chunk was ever written. */
export function chunkIndexOf(read: Read, layout: Buffer, maxShape: readonly number[]): ChunkIndex | undefined {
  const isOld = layout[0] === 3;
  const chunk = maxShape.map((_, axis) =>
    isOld ? layout.readUInt32LE(11 + 4 * axis) : layout.readUIntLE(5 + axis * layout[4], Math.min(6, layout[4])),
  );
  const chunking = { read, chunk, grid: maxShape.map((size, axis) => Math.ceil(size / chunk[axis])) };
  if (isOld) return isUndefined(wide(layout, 3)) ? undefined : indexOf(walkBTree, chunking, wide(layout, 3));

  const flags = layout[2];
  const kindAt = 5 + layout[3] * layout[4];
  const [parameterBytes, walk] = KINDS[layout[kindAt]] ?? [];
  if (parameterBytes === undefined) return {};
  const isSingle = layout[kindAt] === SINGLE_CHUNK && Boolean(flags & SINGLE_CHUNK_FILTERED);
  const address = wide(layout, kindAt + 1 + (isSingle ? 12 : parameterBytes));
  if (isUndefined(address)) return undefined;
  const index = walk ? indexOf(walk, chunking, address) : {};
  if (flags & EDGES_UNFILTERED) return { count: index.count };
  if (!isSingle) return index;
  const place = chunk.map(() => 0);
  const only = { place, address, bytes: wide(layout, kindAt + 1), skipped: layout.readUInt32LE(kindAt + 9) };
  return { list: (visit) => visit(only) };
}
