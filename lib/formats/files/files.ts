// Files that appear whole or not at all.
import * as fs from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { OutputError, UsageError } from '../../core/errors.js';
import { shortageOr } from '../../core/resources.js';
import { createDraft, discardDraft } from './drafts.js';

const REASONS: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full. Free some space, or write elsewhere',
  EDQUOT: 'your disk quota is used up. Free some space, or write elsewhere',
  EFBIG: 'the file is larger than this file system or account allows. Write elsewhere',
  EROFS: 'the file system is read-only. Write elsewhere',
  EACCES: 'permission is denied. Change the permissions, or write elsewhere',
  EPERM: 'permission is denied. Change the permissions, or write elsewhere',
  ENOENT: 'its folder does not exist. Create the folder first',
  ENOTDIR: 'a part of its path is a file, not a folder. Check the path',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
  ELOOP: 'it is a loop of links. Choose another name',
};

/** A failure of the operating system as an `OutputError` or a `ResourceError`; any other error as it is. */
function asOutputError(error: unknown, path: string): unknown {
  const found = shortageOr(error);
  const { code, syscall } = Object(found) as NodeJS.ErrnoException;
  if (!code || !syscall) return found;
  const reason = REASONS[code] ?? `the system reports ${code}. Check the disk, or write elsewhere`;
  return new OutputError(`Cannot write ${path}: ${reason}.`, { cause: error });
}

export function withOutputErrors<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw asOutputError(error, path);
  }
}

export function listOfPaths(paths: string | readonly string[], example = 'map.fits'): readonly string[] {
  const list = [paths].flat();
  if (list.length === 0) throw new UsageError(`There is no output: the result needs a file name, as in -o ${example}.`);
  if (list.some((path) => typeof path !== 'string' || path === '' || path.includes('\0'))) {
    throw new UsageError(`An output needs a file name, such as -o ${example}.`);
  }
  return list;
}

/** Throws if the path names a folder, whether or not that exists. */
export function refuseFolder(path: string): void {
  const found = withOutputErrors(path, () => fs.statSync(path, { throwIfNoEntry: false }));
  if (found?.isDirectory() || path.endsWith('/') || path.endsWith(sep)) {
    throw new OutputError(
      `Cannot write ${path}: it is a folder. Give -o a file name, such as ${join(path, 'map.fits')}.`,
    );
  }
  if (found && !found.isFile()) {
    throw new OutputError(`Cannot write ${path}: it is a device, pipe or socket. Give -o the name of a plain file.`);
  }
}

/** The file that writing to `path` makes or replaces. Links are followed, so that a rename does not destroy them. */
function destinationOf(path: string): string {
  const folder = fs.realpathSync.native(dirname(path));
  const file = join(folder, basename(path));
  const isLink = fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? destinationOf(resolve(folder, fs.readlinkSync(file))) : file;
}

/** The same for all names of one file; undefined if there is none. */
function identityOf(path: string): string | undefined {
  if (!fs.existsSync(path)) return undefined;
  const { dev, ino } = fs.statSync(path, { bigint: true });
  return ino === 0n ? fs.realpathSync.native(path) : `${dev}:${ino}`;
}

/** Throws unless each path can be written, and differs from the others and from the inputs. */
export function checkDestinations(paths: readonly string[], inputs: readonly string[]): void {
  const protectedFiles = new Map(inputs.map((input) => [identityOf(input), input]));
  const seen = new Map<string, string>();
  for (const path of paths) {
    refuseFolder(path);
    withOutputErrors(path, () => {
      const destination = destinationOf(path);
      const identity = identityOf(destination);
      const input = identity && protectedFiles.get(identity);
      if (input) throw new UsageError(`The output ${path} would replace the input ${input}. Give -o another name.`);
      const other = seen.get(identity ?? destination);
      if (other) throw new UsageError(`The outputs ${other} and ${path} are the same file. Give each -o its own name.`);
      seen.set(identity ?? destination, path);
      if (identity) fs.accessSync(destination, fs.constants.W_OK);
      // Only a test write is reliable: permission bits do not show quotas, access lists or network mounts.
      discardDraft(createDraft(destination));
    });
  }
}

export interface PendingFile {
  readonly path: string;
  /** Fills an empty file, which later takes the name `path`. */
  readonly fill: (draft: string) => Promise<void>;
}

export function textFile(path: string, text: string): PendingFile {
  return { path, fill: (draft) => fs.promises.writeFile(draft, text) };
}

/** Fills every file under a temporary name, then renames them all. A failure, an abort or an exit leaves nothing. */
export async function writeTogether(files: readonly PendingFile[], signal?: AbortSignal): Promise<void> {
  const drafts: { path: string; draft: string; destination: string }[] = [];
  try {
    for (const { path, fill } of files) {
      signal?.throwIfAborted();
      const destination = withOutputErrors(path, () => destinationOf(path));
      const draft = withOutputErrors(path, () => createDraft(destination));
      drafts.push({ path, draft, destination });
      await fill(draft).catch((error: unknown) => Promise.reject(asOutputError(error, path)));
    }
    signal?.throwIfAborted();
    // Nothing yields from here on, so no abort or exit can fall between two renames.
    for (const { path, draft, destination } of drafts) {
      refuseFolder(path);
      const replaced = fs.statSync(destination, { throwIfNoEntry: false });
      const { mode } = withOutputErrors(path, () => fs.statSync(draft));
      if (replaced && replaced.mode !== mode) withOutputErrors(path, () => fs.chmodSync(draft, replaced.mode & 0o777));
    }
    for (const { path, draft, destination } of drafts) withOutputErrors(path, () => fs.renameSync(draft, destination));
  } finally {
    for (const { draft } of drafts) discardDraft(draft);
  }
}
