// A snapshot that is opened takes up its index, if it has one that still holds.
import { basename, resolve } from 'node:path';
import { warn, type WarningOptions } from '../../core/warnings.js';
import type { Contents, StoredType } from '../format.js';
import { stateOf } from '../unchanged.js';
import { identityOf, IndexFile, UnusableIndex, type IndexHeader } from './file.js';
import { findIndex } from './place.js';
import { hasColumn } from './scan.js';
import { withTypeIndex } from './type-index.js';

/** The hashes that the indexes in use hold, by the path of a file. */
const knownHashes = new Map<string, { readonly state: string | undefined; readonly hashes: readonly string[] }>();

/** Indexes that have been warned of, each in the state that it had. A movie opens a snapshot several times. */
const reported = new Set<string>();

/** The hash of a file by some method, if an index holds it and the file has not changed since. */
export function indexedHash(path: string, method: string): string | undefined {
  const known = knownHashes.get(resolve(path));
  return known && known.state === stateOf(path)
    ? known.hashes.find((hash) => hash.startsWith(`${method}:`))
    : undefined;
}

/** Whether the snapshot of these files took up an index when it was opened, and has not changed since. */
export function isIndexed(files: readonly string[]): boolean {
  return files.every(
    (path) => knownHashes.has(resolve(path)) && knownHashes.get(resolve(path))?.state === stateOf(path),
  );
}

export function indexableTypes({ types }: Contents): [name: string, type: StoredType][] {
  return [...types].filter(([, type]) => hasColumn(type, 'position'));
}

function checkFiles(paths: readonly string[], { files }: IndexHeader): void {
  if (paths.length !== files.length) throw new UnusableIndex('was made for another set of files');
  paths.forEach((path, i) => {
    const { bytes, modified, sample } = identityOf(path);
    if (bytes === files[i].bytes && modified === files[i].modified && sample === files[i].sample) return;
    throw new UnusableIndex(`is out of date, since ${basename(path)} has changed`);
  });
}

function indexedContents(contents: Contents, file: IndexFile, report: (problem: UnusableIndex) => void): Contents {
  const { header } = file;
  const states = contents.files.map(stateOf);
  checkFiles(contents.files, header);
  const types = new Map(contents.types);
  for (const [name, type] of indexableTypes(contents)) {
    const entry = header.types.find((each) => each.name === name);
    const fits = String(entry?.parts) === String(type.parts.map(({ rows }) => rows));
    if (!entry || !fits || !(type.countLive || entry.live === type.count)) {
      throw new UnusableIndex('was made with options that give other particles');
    }
    types.set(name, withTypeIndex(type, contents.header, file, entry, report));
  }
  contents.files.forEach((path, i) =>
    knownHashes.set(resolve(path), { state: states[i], hashes: header.files[i].hashes }),
  );
  return { ...contents, types, knownSpread: header.spread };
}

/** The contents, whose parts then tell which of their rows can reach a region. */
export function withIndex(contents: Contents, options: WarningOptions & { readonly indexFolder?: string }): Contents {
  const [firstFile] = contents.files;
  const path = findIndex(firstFile, options.indexFolder);
  for (const file of contents.files) knownHashes.delete(resolve(file));
  if (path === undefined) return contents;
  const key = [path, stateOf(path)].join();
  const report = ({ message }: UnusableIndex): void => {
    if (reported.has(key)) return;
    reported.add(key);
    const remedy = `Run "sphmap index" on the snapshot again, or delete ${path}`;
    warn(options, `The index of ${basename(firstFile)} ${message}, so it is not used. ${remedy}.`);
  };
  try {
    return indexedContents(contents, new IndexFile(path), report);
  } catch (error) {
    if (!(error instanceof UnusableIndex)) throw error;
    report(error);
    return contents;
  }
}
