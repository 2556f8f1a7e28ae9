// The rows of a virtual dataset. The library reads zeros for a source that is missing or short, and where there is none.
import { allocateFresh } from '../../../../threads/buffer-pool.js';
import type { Column } from '../../../particles/source.js';
import type { ColumnType } from '../../binary-file.js';
import type { DatasetAccess, Reader } from './dataset-access.js';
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
}

const OPEN_SOURCES = 'Open the source files themselves.';

const wholeOf = ({ shape }: DatasetAccess): Block => ({ start: shape.map(() => 0), size: shape });

function overlaps(pieces: readonly Piece[]): boolean {
  return pieces.some(({ target: a }, i) => {
    for (let j = i + 1; j < pieces.length && pieces[j].target.start[0] < a.start[0] + a.size[0]; j++) {
      const b = pieces[j].target;
      if (a.start.every((from, k) => from < b.start[k] + b.size[k] && b.start[k] < from + a.size[k])) return true;
    }
    return false;
  });
}

/** In the order of their first rows. Throws unless they fill the dataset exactly. */
function piecesOf(dataset: DatasetAccess): Piece[] {
  const storage = dataset.header?.storage;
  const mappings = storage?.kind === 'virtual' ? parseMappings(storage.mappings()) : undefined;
  const names = dataset.metadata?.virtual_sources ?? [];
  if (mappings?.length !== names.length) {
    return dataset.fail(`is a virtual dataset with strided or open-ended sources. ${OPEN_SOURCES}`);
  }
  const pieces = mappings.map((mapping, i): Piece => {
    const source = dataset.others.dataset(names[i].file_name, names[i].dset_name);
    const block = mapping.source ?? wholeOf(source);
    const target = mapping.target ?? wholeOf(dataset);
    const inside = block.size.every((size, axis) => block.start[axis] + size <= source.shape[axis]);
    if (!inside || product(block.size) !== product(target.size)) {
      source.fail(
        `has the shape (${source.shape}), which is not what ${dataset.handle.name} expects. Copy both again.`,
      );
    }
    source.check();
    source.handle.close();
    return { source, block, target };
  });
  pieces.sort((a, b) => a.target.start[0] - b.target.start[0]);
  const covered = pieces.reduce((sum, { target }) => sum + product(target.size), 0);
  if (overlaps(pieces) || covered !== product(dataset.shape)) {
    dataset.fail(`is a virtual dataset whose sources leave gaps or overlap. ${OPEN_SOURCES}`);
  }
  return pieces;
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

/** Reads the sources themselves, which keeps to their chunks. Reshaping, and conversion to integers, is the library's. */
export function virtualReader(dataset: DatasetAccess, type: NumberType, byLibrary: Reader): Reader {
  const pieces = piecesOf(dataset);
  const array = decodeNumbers(type, new ArrayBuffer(0)).constructor as ColumnType;
  dataset.defeatsLibrary = pieces.some(({ source }) => source.defeatsLibrary);
  const isPlain = pieces.every(({ source, block, target }) => {
    const fits = type.kind === 'float' || JSON.stringify(source.header?.type) === JSON.stringify(type);
    return fits && target.size.length > 0 && block.size[0] === target.size[0];
  });
  if (!isPlain) {
    if (!dataset.defeatsLibrary) return byLibrary;
    dataset.fail(`is a virtual dataset that reshapes or converts sources with LZF or raw files. ${OPEN_SOURCES}`);
  }
  let last: DatasetAccess | undefined;
  return (start, count, room = allocateFresh) => {
    const values = room(array, count * dataset.components);
    for (const piece of pieces) {
      const { source, block, target } = piece;
      const from = Math.max(start, target.start[0]);
      const to = Math.min(start + count, target.start[0] + target.size[0]);
      if (from >= to) continue;
      if (last !== source) last?.release();
      last = source;
      place(source.read(block.start[0] + from - target.start[0], to - from), piece, dataset, values, from - start);
    }
    return values;
  };
}
