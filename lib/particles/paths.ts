// Where the files of an origin lie. The origin goes into outputs, which must not depend on that, so it is kept beside.
import type { Origin } from './source.js';

/** By the list of file names, which every copy of an origin shares. */
const paths = new WeakMap<Origin['files'], readonly string[]>();

export function notePaths(files: Origin['files'], full: readonly string[]): void {
  paths.set(files, full);
}

/** The files that no output made from these particles may replace. */
export function pathsOf(origin: Origin | undefined): readonly string[] {
  return (origin && paths.get(origin.files)) ?? [];
}
