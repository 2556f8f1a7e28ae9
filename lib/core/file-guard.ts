// A recipe inside an output comes from whoever made that file, so its expressions may open only the files that it lists.
import { AsyncLocalStorage } from 'node:async_hooks';
import { resolve } from 'node:path';
import { InputError } from './errors.js';

interface Guard {
  /** The output that holds the recipe. */
  readonly output: string;
  readonly paths: ReadonlySet<string>;
}

/** It follows one job through its promises, so other jobs of the same script are not touched. */
const guards = new AsyncLocalStorage<Guard>();

export function unlistedFile(output: string, path: string): InputError {
  return new InputError(
    `The recipe in ${output} names "${path}", which is not one of its inputs, so that file is not opened. If you trust ` +
      'the recipe, give its options to the command yourself.',
  );
}

/** Runs `work`, in which expressions may open only `paths`. */
export function readingOnly<T>(paths: readonly string[], output: string, work: () => T): T {
  return guards.run({ output, paths: new Set(paths.map((path) => resolve(path))) }, work);
}

/** Call this before any look at a file that an expression names. */
export function checkListed(path: string): void {
  const guard = guards.getStore();
  if (guard && !guard.paths.has(resolve(path))) throw unlistedFile(guard.output, path);
}
