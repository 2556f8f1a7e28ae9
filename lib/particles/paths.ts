// Where the files of an origin lie, so that no output replaces its own input.
import { basename } from 'node:path';
import type { Origin } from './source.js';

/** The paths of all opened snapshot files, by file name. A result records only the names. */
const opened = new Map<string, Set<string>>();

export function noteOpened(paths: readonly string[]): void {
  for (const path of paths) opened.set(basename(path), (opened.get(basename(path)) ?? new Set<string>()).add(path));
}

/** Sets `paths`, which a spread does not copy, and returns the origin. */
export function withPaths(origin: Origin, paths: readonly string[]): Origin {
  return Object.defineProperty(origin, 'paths', { value: paths });
}

/** The files that no output made from these particles may replace. */
export function pathsOf(origin: Origin | undefined): readonly string[] {
  return origin?.paths ?? [];
}

/** A copy of an origin with other values, which keeps its paths. */
export function copyOrigin(origin: Origin, values: Partial<Origin>): Origin {
  return withPaths({ ...origin, ...values }, pathsOf(origin));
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
