// The rows of a virtual dataset. The library reads zeros for a source that is missing or short, and where there is none.
import { allocateFresh } from '../../../../threads/buffer-pool.js';
import type { Column } from '../../../particles/source.js';
import type { ColumnType } from '../../binary-file.js';
import type { DatasetAccess, Reader, Segment } from './dataset-access.js';
import { decodeNumbers, type NumberType } from './number-type.js';
import { columnsOfBlock, product } from './object-header.js';
import { parseMappings } from './virtual.js';

interface Block {
  readonly start: readonly number[];
  readonly size: readonly number[];
}

/** A block of a source, and the block of the virtual dataset that it fills. */
interface Piece {
  readonly source: DatasetAccess;
  readonly block: Block;
  readonly target: Block;
  readonly rowsPerBlock: number;
}

/** A piece whose source has not been opened. Without a block, it takes all of the source. */
interface Mapping {
  readonly file: string;
  readonly path: string;
  readonly block: Block | undefined;
  readonly target: Block;
}

const OPEN_SOURCES = 'Open the source files themselves.';

const wholeOf = ({ shape }: DatasetAccess): Block => ({ start: shape.map(() => 0), size: shape });

function overlaps(pieces: readonly Mapping[]): boolean {
  return pieces.some(({ target: a }, i) => {
    for (let j = i + 1; j < pieces.length && pieces[j].target.start[0] < a.start[0] + a.size[0]; j++) {
      const b = pieces[j].target;
      if (a.start.every((from, k) => from < b.start[k] + b.size[k] && b.start[k] < from + a.size[k])) return true;
    }
    return false;
  });
}

/** In the order of their first rows. Throws unless they fill the dataset exactly. */
function mappingsOf(dataset: DatasetAccess): Mapping[] {
  const storage = dataset.header?.storage;
  const mappings = storage?.kind === 'virtual' ? parseMappings(storage.mappings()) : undefined;
  const names = dataset.metadata?.virtual_sources ?? [];
  if (mappings?.length !== names.length) {
    return dataset.fail(`is a virtual dataset with strided or open-ended sources. ${OPEN_SOURCES}`);
  }
  const pieces = mappings.map(({ source, target = wholeOf(dataset) }, i): Mapping => {
    return { file: names[i].file_name, path: names[i].dset_name, block: source, target };
  });
  pieces.sort((a, b) => a.target.start[0] - b.target.start[0]);
  const covered = pieces.reduce((sum, { target }) => sum + product(target.size), 0);
  if (overlaps(pieces) || covered !== product(dataset.shape)) {
    dataset.fail(`is a virtual dataset whose sources leave gaps or overlap. ${OPEN_SOURCES}`);
  }
  return pieces;
}

/** Throws unless the source is there, and has the block. */
function openPiece(dataset: DatasetAccess, mapping: Mapping): Piece {
  const source = dataset.others.dataset(mapping.file, mapping.path);
  const { block = wholeOf(source), target } = mapping;
  const inside = block.size.every((size, axis) => block.start[axis] + size <= source.shape[axis]);
  if (!inside || product(block.size) !== product(target.size)) {
    source.fail(`has the shape (${source.shape}), which is not what ${dataset.handle.name} expects. Copy both again.`);
  }
  const segments = source.check();
  source.handle.close();
  return { source, block, target, rowsPerBlock: segments[0].rowsPerBlock };
}

/** Copies whole rows of a source to their columns of `values`, from its row `row` on. */
function place(
  rows: Column,
  { source, block, target }: Piece,
  dataset: DatasetAccess,
  values: Column,
  row: number,
): void {
  const width = dataset.components;
  const isSameArray = rows.constructor === values.constructor;
  if (isSameArray && source.components === width && product(target.size.slice(1)) === width) {
    return values.set(rows as never, row * width);
  }
  const from = columnsOfBlock(source.shape, block.start, block.size);
  columnsOfBlock(dataset.shape, target.start, target.size).forEach((column, k) => {
    for (let i = from[k], to = row * width + column; i < rows.length; i += source.components, to += width) {
      values[to] = isSameArray ? rows[i] : Number(rows[i]);
    }
  });
}

/**
 * Reads the sources themselves, which keeps to their chunks, and opens only those that it reads. Reshaping, and
 * conversion to integers, is the library's.
 */
export class VirtualRows {
  private readonly mappings: readonly Mapping[];
  private readonly pieces = new Map<Mapping, Piece>();
  private last: DatasetAccess | undefined;

  constructor(
    private readonly dataset: DatasetAccess,
    private readonly type: NumberType,
    private readonly byLibrary: Reader,
  ) {
    this.mappings = mappingsOf(dataset);
  }

  /** Opens every source. Gives their rows where they are chunked, and follow one another. */
  checkSources(): Segment[] | undefined {
    const { dataset } = this;
    const pieces = this.mappings.map((mapping) => this.pieceOf(mapping));
    dataset.defeatsLibrary = pieces.some(({ source }) => source.defeatsLibrary);
    if (!pieces.every((piece) => this.isPlain(piece))) {
      if (!dataset.defeatsLibrary) return undefined;
      dataset.fail(`is a virtual dataset that reshapes or converts sources with LZF or raw files. ${OPEN_SOURCES}`);
    }
    const areStacked = pieces.every(({ target }) => product(target.size.slice(1)) === dataset.components);
    if (!areStacked || pieces.every(({ rowsPerBlock }) => rowsPerBlock === 1)) return undefined;
    return pieces
      .map(({ target, rowsPerBlock }) => ({ first: target.start[0], rows: target.size[0], rowsPerBlock }))
      .filter(({ rows }) => rows > 0);
  }

  read(start: number, count: number, room = allocateFresh): Column {
    const { dataset } = this;
    const end = start + count;
    const pieces = this.mappings
      .filter(({ target }) => !(target.start[0] >= end || target.start[0] + target.size[0] <= start))
      .map((mapping) => this.pieceOf(mapping));
    if (!pieces.every((piece) => this.isPlain(piece))) {
      dataset.check();
      return this.byLibrary(start, count);
    }
    const array = decodeNumbers(this.type, new ArrayBuffer(0)).constructor as ColumnType;
    const values = room(array, count * dataset.components);
    for (const piece of pieces) {
      const { source, block, target } = piece;
      const from = Math.max(start, target.start[0]);
      const to = Math.min(end, target.start[0] + target.size[0]);
      if (from >= to) continue;
      if (this.last !== source) this.last?.release();
      this.last = source;
      place(source.read(block.start[0] + from - target.start[0], to - from), piece, dataset, values, from - start);
    }
    return values;
  }

  private pieceOf(mapping: Mapping): Piece {
    const piece = this.pieces.get(mapping) ?? openPiece(this.dataset, mapping);
    this.pieces.set(mapping, piece);
    return piece;
  }

  private isPlain({ source, block, target }: Piece): boolean {
    const fits = this.type.kind === 'float' || JSON.stringify(source.header?.type) === JSON.stringify(this.type);
    return fits && target.size.length > 0 && block.size[0] === target.size[0];
  }
}
