// Where the files of an origin lie. The origin goes into outputs, which must not depend on that, so it is kept beside.
import { basename } from 'node:path';
import type { Origin } from './source.js';

/** By the list of file names, which every copy of an origin shares. */
const paths = new WeakMap<Origin['files'], readonly string[]>();

/** By a file's name, for results, whose origins are copies. */
const opened = new Map<string, Set<string>>();

export function notePaths(files: Origin['files'], full: readonly string[]): void {
  paths.set(files, full);
  files.forEach((name, i) => opened.set(name, (opened.get(name) ?? new Set<string>()).add(full[i])));
}

/** The files that no output made from these particles may replace. */
export function pathsOf(origin: Origin | undefined): readonly string[] {
  return (origin && paths.get(origin.files)) ?? [];
}

interface Result {
  readonly provenance?: { readonly origin?: Origin };
}

/** The snapshots of these results that have the name of an output, and so might be replaced by it. */
export function namesakesOf(outputs: readonly string[], results: readonly (Result | undefined)[]): string[] {
  const isSource = (name: string): boolean =>
    results.some((result) => result?.provenance?.origin?.files?.includes(name));
  return outputs.map((path) => basename(path)).flatMap((name) => (isSource(name) ? [...(opened.get(name) ?? [])] : []));
}
