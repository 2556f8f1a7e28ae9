// Outputs hold no folders. So that `run` and `verify` still find an input, the user's cache notes where it was last read.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { FileRecord } from '../scene/recipe-record.js';

function noteFor({ name, bytes, hash }: FileRecord): string {
  const key = createHash('sha256').update([name, bytes, hash].join()).digest('hex');
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'sphmap', 'places', key.slice(0, 32));
}

export function lastPlace(record: FileRecord): string | undefined {
  try {
    return readFileSync(noteFor(record), 'utf8');
  } catch {
    return undefined;
  }
}

export function notePlace(record: FileRecord, path: string): void {
  if (lastPlace(record) === resolve(path)) return;
  try {
    mkdirSync(dirname(noteFor(record)), { recursive: true });
    writeFileSync(noteFor(record), resolve(path));
  } catch {
    // Without a cache, --snapshot says where the input lies.
  }
}
