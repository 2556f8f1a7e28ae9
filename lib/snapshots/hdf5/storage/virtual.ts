// The mappings of a virtual dataset, as its global heap block stores them.

/** A block of elements; undefined stands for a whole dataset. */
type Block = { readonly start: readonly number[]; readonly size: readonly number[] } | undefined;

export interface Mapping {
  readonly source: Block;
  readonly target: Block;
}

const SELECTION = { hyperslab: 2, all: 3 } as const;

class Cursor {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  number(width: number): number {
    const at = this.skip(width);
    return width === 8 ? Number(this.bytes.readBigUInt64LE(at)) : this.bytes.readUIntLE(at, width);
  }

  numbers(count: number, width: number): number[] {
    return Array.from({ length: count }, () => this.number(width));
  }

  skip(width: number): number {
    return (this.at += width) - width;
  }

  skipText(): void {
    this.at = this.bytes.indexOf(0, this.at) + 1;
  }
}

/** False for a selection that is more than one block. */
function readBlock(cursor: Cursor): Block | false {
  const [kind, version] = cursor.numbers(2, 4);
  if (kind === SELECTION.all) {
    cursor.skip(8);
    return undefined;
  }
  if (kind !== SELECTION.hyperslab || version > 3) return false;
  const regular = version > 1 && cursor.number(1) & 1;
  const width = version === 3 ? cursor.number(1) : 4 * version;
  cursor.skip([8, 4, 0][version - 1]);
  const rank = cursor.number(4);
  if (regular) {
    const axes = Array.from({ length: rank }, () => cursor.numbers(4, width));
    if (axes.some(([, stride, count, block]) => count > 1 && stride !== block)) return false;
    return { start: axes.map(([start]) => start), size: axes.map(([, , count, block]) => count * block) };
  }
  if (cursor.number(width) !== 1) return false;
  const start = cursor.numbers(rank, width);
  return { start, size: cursor.numbers(rank, width).map((last, axis) => last + 1 - start[axis]) };
}

/** In the order of the library's list of sources; undefined unless each maps one block to one block. */
export function parseMappings(bytes: Buffer): Mapping[] | undefined {
  const cursor = new Cursor(bytes);
  const version = cursor.number(1);
  if (version > 1) return undefined;
  const mappings: Mapping[] = [];
  for (let left = cursor.number(8); left > 0; left--) {
    // Version 1 may replace the file's name by "this file" (4), and either name by an earlier mapping's index (1, 2).
    const flags = version === 1 ? cursor.number(1) : 0;
    if (flags & 1) cursor.skip(8);
    else if (!(flags & 4)) cursor.skipText();
    if (flags & 2) cursor.skip(8);
    else cursor.skipText();
    const source = readBlock(cursor);
    const target = source === false ? false : readBlock(cursor);
    if (source === false || target === false) return undefined;
    mappings.push({ source, target });
  }
  return mappings;
}
