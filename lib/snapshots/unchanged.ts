// A snapshot's headers are read once and its particles on every pass, so its files must stay as they were opened.
import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError } from '../core/errors.js';

/** Undefined for a file that is gone. A new owner, mode or link changes nothing that is read. */
export function stateOf(path: string): string | undefined {
  try {
    const { ino, size, mtimeNs } = statSync(path, { bigint: true });
    return [ino, size, mtimeNs].join();
  } catch {
    return undefined;
  }
}

/** Gives a check that throws if one of the files is no longer as it is now. */
export function watchFiles(paths: readonly string[]): () => void {
  const states = paths.map((path) => [resolve(path), stateOf(path)] as const);
  return () => {
    for (const [path, state] of states) {
      const now = stateOf(path);
      if (now === state) continue;
      const name = basename(path);
      throw new InputError(
        now === undefined
          ? `${name} has been moved or deleted since it was opened. Keep it in place while it is in use.`
          : `${name} has changed since it was opened, so it may still be being written. Open it again when it is whole.`,
      );
    }
  };
}
