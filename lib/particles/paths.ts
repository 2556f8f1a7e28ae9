// Where the files of an origin lie, so that no output replaces its own input.
import { basename, dirname, resolve } from 'node:path';
import type { Origin } from './source.js';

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

/** For a legend: the files' names, and where two are the same, with their folders. */
export function distinctNames(paths: readonly string[]): string[] {
  const names = paths.map((path) => basename(path));
  if (new Set(names).size === names.length) return names;
  return paths.map((path, i) => `${basename(dirname(resolve(path)))}/${names[i]}`);
}
