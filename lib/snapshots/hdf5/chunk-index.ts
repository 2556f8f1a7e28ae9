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
  /** Its first element along each axis, or its number with the last axis fastest. */
  readonly place: readonly number[] | number;
  readonly address: number;
  readonly bytes: number;
  /** A bit for each filter that was left out. */
  readonly skipped: number;
}

export type Visit = (chunk: StoredChunk) => void;

export interface ChunkIndex {
  /** Left out where the index's presence means that all chunks are there. */
  readonly count?: () => number;
  /** For a dataset with filters. Left out where only the library can find the chunks. */
  readonly list?: (visit: Visit) => void;
}

/** Counts the leaves of a version-1 B-tree. A key is a chunk's size, its filter mask and its corner. */
function walkBTree(read: Read, address: number, keyAxes: number, visit?: Visit, above = Infinity): number {
  const head = structure(read, address, 24, 'TREE');
  const [level, entries] = [head[5], head.readUInt16LE(6)];
  if (level >= above) throw new Error('its index of chunks has a loop');
  if (level === 0 && !visit) return entries;
  const entryBytes = 8 + 8 * keyAxes + 8;
  const node = read(address + 24, entries * entryBytes);
  let count = 0;
  for (let at = 0; at < node.length; at += entryBytes) {
    const child = wide(node, at + entryBytes - 8);
    count += level > 0 ? walkBTree(read, child, keyAxes, visit, level) : 1;
    if (level > 0) continue;
    const place = Array.from({ length: keyAxes - 1 }, (_, axis) => wide(node, at + 8 + 8 * axis));
    visit?.({ place, address: child, bytes: node.readUInt32LE(at), skipped: node.readUInt32LE(at + 4) });
  }
  return count;
}

/**
 * Counts the chunks of a fixed array. An entry is an address and, with filters, a size and a mask. A long array is in
 * pages, and a bitmap tells which of them exist.
 */
function walkFixedArray(read: Read, address: number, visit?: Visit): number {
  const head = structure(read, address, 24, 'FAHD');
  const [entryBytes, perPage, entries, block] = [head[6], 2 ** head[7], wide(head, 8), wide(head, 16)];
  if (isUndefined(block)) return 0;
  const pages = Math.ceil(entries / perPage);
  const bitmap = structure(read, block, 14 + (pages > 1 ? Math.ceil(pages / 8) : 0), 'FADB').subarray(14);
  const first = block + 14 + (pages > 1 ? bitmap.length + 4 : 0);
  let count = 0;
  for (let page = 0; page < pages; page++) {
    if (pages > 1 && !(bitmap[page >> 3] & (0x80 >> (page & 7)))) continue;
    const length = Math.min(perPage, entries - page * perPage) * entryBytes;
    const list = read(first + page * (perPage * entryBytes + 4), length);
    for (let at = 0; at < length; at += entryBytes) {
      if (isUndefined(wide(list, at))) continue;
      count++;
      visit?.({
        ...{ place: page * perPage + at / entryBytes, address: wide(list, at) },
        bytes: list.readUIntLE(at + 8, Math.min(6, entryBytes - 12)),
        skipped: list.readUInt32LE(at + entryBytes - 4),
      });
    }
  }
  return count;
}

const walked = (walk: (visit?: Visit) => number): ChunkIndex => ({ count: () => walk(), list: walk });

interface Kind {
  /** In the layout message, between the kind of index and its address. */
  readonly parameterBytes: (flags: number) => number;
  readonly open: (read: Read, address: number, parameters: Buffer) => ChunkIndex;
}

/** The later indices, by their number: single chunk, implicit, fixed array, extensible array, version-2 B-tree. */
const KINDS: Readonly<Record<number, Kind | undefined>> = {
  1: {
    parameterBytes: (flags) => (flags & 2 ? 12 : 0),
    open: (_, address, given) => ({
      list: (visit) => visit({ place: 0, address, bytes: wide(given, 0), skipped: given.readUInt32LE(8) }),
    }),
  },
  2: { parameterBytes: () => 0, open: () => ({}) },
  3: { parameterBytes: () => 1, open: (read, address) => walked((visit) => walkFixedArray(read, address, visit)) },
  // This counts up to the last chunk written, which tells of a writer that stopped but not of a gap.
  4: { parameterBytes: () => 5, open: (read, at) => ({ count: () => wide(structure(read, at, 52, 'EAHD'), 44) }) },
  5: { parameterBytes: () => 6, open: (read, at) => ({ count: () => wide(structure(read, at, 34, 'BTHD'), 26) }) },
};

/** The index that the layout message of a chunked dataset points to, or undefined if no chunk was ever written. */
export function chunkIndexOf(read: Read, layout: Buffer): ChunkIndex | undefined {
  if (layout[0] === 3) {
    const root = wide(layout, 3);
    return isUndefined(root) ? undefined : walked((visit) => walkBTree(read, root, layout[2], visit));
  }
  const kindAt = 5 + layout[3] * layout[4];
  const kind = KINDS[layout[kindAt]];
  if (!kind) return {};
  const addressAt = kindAt + 1 + kind.parameterBytes(layout[2]);
  const address = wide(layout, addressAt);
  return isUndefined(address) ? undefined : kind.open(read, address, layout.subarray(kindAt + 1, addressAt));
}
