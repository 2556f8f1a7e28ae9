// Where the index of a snapshot is kept.
import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { cacheFolder, readNote, writeNote } from '../../core/cache.js';
import { isFile } from '../settings.js';

const LONGEST_NAME = 50;

/** Snapshots of different runs share their names, so the name also stands for the full path of the first file. */
function nameFor(firstFile: string): string {
  const path = realpathSync(firstFile);
  const key = createHash('sha256').update(path).digest('hex');
  return `${basename(path).slice(0, LONGEST_NAME)}-${key.slice(0, 16)}.index`;
}

/** Where a new index goes. `folder` is the one that the user names. */
export function indexPath(firstFile: string, folder: string | undefined): string {
  return resolve(folder || process.env.SPHMAP_INDEX_FOLDER || join(cacheFolder(), 'indexes'), nameFor(firstFile));
}

/** Lets later jobs find an index without being told its folder. */
export function noteIndexPath(path: string): void {
  writeNote(join('index-places', basename(path)), path);
}

/** The index where a new one would go, or else the one that was made last. */
export function findIndex(firstFile: string, folder: string | undefined): string | undefined {
  try {
    const path = indexPath(firstFile, folder);
    return [path, readNote(join('index-places', basename(path))) ?? ''].find(isFile);
  } catch {
    // A user without a home folder has no cache.
    return undefined;
  }
}
