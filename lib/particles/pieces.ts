// For sources that change another's chunks, so that any thread can make the change.
import type { Allocator } from '../../threads/buffer-pool.js';
import { declarePortable, partial } from '../../threads/portable.js';
import type { Chunk, Piece } from './source.js';

type Change = (chunk: Chunk, room: Allocator) => Chunk;

function* readChanged(read: Piece['read'], change: Change, size: number, room: Allocator): Generator<Chunk> {
  for (const chunk of read(size, room)) {
    const changed = change(chunk, room);
    if (changed.count > 0) yield changed;
  }
}

export function changedPiece(piece: Piece, change: Change): Piece {
  return { ...piece, read: partial(readChanged, piece.read, change) };
}

declarePortable('lib/particles/pieces', { readChanged });
