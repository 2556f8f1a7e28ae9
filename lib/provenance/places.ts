// Outputs hold no folders. So that `run` and `verify` still find an input, the user's cache notes where it was last read.
import { createHash } from 'node:crypto';
import { join, resolve } from 'node:path';
import { readNote, writeNote } from '../core/cache.js';
import type { FileRecord } from '../scene/recipe-record.js';

function noteFor({ name, bytes, hash }: FileRecord): string {
  const key = createHash('sha256').update([name, bytes, hash].join()).digest('hex');
  return join('places', key.slice(0, 32));
}

export function lastPlace(record: FileRecord): string | undefined {
  return readNote(noteFor(record));
}

export function notePlace(record: FileRecord, path: string): void {
  writeNote(noteFor(record), resolve(path));
}
