// Writing through h5wasm: the same bytes at any time, and no failure of the disk unnoticed.
import type { Group } from 'h5wasm/node';
import { resolve } from 'node:path';
import { SphmapError } from '../core/errors.js';
import { loadHdf5, libraryErrorReason } from '../snapshots/hdf5/storage/library.js';

/** The library gives the system's error as a number, in WebAssembly's own numbering. */
const ERROR_CODES: Readonly<Record<string, string>> = {
  2: 'EACCES',
  19: 'EDQUOT',
  22: 'EFBIG',
  29: 'EIO',
  33: 'EMFILE',
  51: 'ENOSPC',
  69: 'EROFS',
};

/** The calls by which the library changes a file. */
interface FileCalls {
  write: (stream: unknown, bytes: unknown, offset: number, length: number, position?: number) => number;
  ftruncate: (descriptor: number, length: number) => void;
}

let disk: FileCalls;

function systemError(cause: unknown): Error {
  const { errno = /errno = (\d+)/.exec(String(cause))?.[1] ?? '' } = Object(cause) as { errno?: number };
  const code = ERROR_CODES[errno] ?? `"${errno ? `error ${errno} of WASI` : libraryErrorReason(cause)}"`;
  return Object.assign(new Error(code, { cause }), { code, syscall: 'write' });
}

/**
 * Runs calls of the library, with two of its surroundings changed. Nothing else can see that, since the calls do not
 * yield.
 *
 * It stamps each object with the time, which h5wasm cannot switch off, so its clock stands at zero. And it never closes
 * a file that it could not write to, whose space then stays taken. So it is told that every write succeeds, and the
 * first failure is thrown afterwards.
 */
export function withoutTimestamps<T>(calls: () => T): T {
  const { now } = Date;
  const { write, ftruncate } = disk;
  const failures: unknown[] = [];
  const unseen = <Result>(call: () => Result): Result | undefined => {
    try {
      return call();
    } catch (error) {
      return void failures.push(error);
    }
  };
  Date.now = () => 0;
  disk.write = (...given) => unseen(() => write(...given)) ?? given[3];
  disk.ftruncate = (...given) => unseen(() => ftruncate(...given));
  const result = unseen(calls);
  Date.now = now;
  Object.assign(disk, { write, ftruncate });
  if (failures.length === 0) return result as T;
  throw failures[0] instanceof SphmapError ? failures[0] : systemError(failures[0]);
}

/** `fill` makes its calls of the library within `timeless`. */
export async function fillHdf5(path: string, fill: (root: Group) => Promise<void> | void): Promise<void> {
  const library = await loadHdf5();
  disk = library.FS as unknown as FileCalls;
  let file: InstanceType<typeof library.File> | undefined;
  const close = (): unknown => withoutTimestamps(() => file?.close());
  try {
    await fill(withoutTimestamps(() => (file = new library.File(resolve(path), 'w'))));
  } catch (error) {
    try {
      close();
    } catch {
      // Closing writes too, and fails for the reason that is being reported.
    }
    throw error;
  }
  close();
}
