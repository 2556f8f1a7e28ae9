// Writing through h5wasm: the same bytes at any time, and no failure of the disk unnoticed.
import type { Dataset, Group } from 'h5wasm/node';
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
  const recordingFailure = <Result>(call: () => Result): Result | undefined => {
    try {
      return call();
    } catch (error) {
      return void failures.push(error);
    }
  };
  Date.now = () => 0;
  disk.write = (...given) => recordingFailure(() => write(...given)) ?? given[3];
  disk.ftruncate = (...given) => recordingFailure(() => ftruncate(...given));
  const result = recordingFailure(calls);
  Date.now = now;
  Object.assign(disk, { write, ftruncate });
  if (failures.length === 0) return result as T;
  throw failures[0] instanceof SphmapError ? failures[0] : systemError(failures[0]);
}

/** `fill` makes its calls of the library within `withoutTimestamps`. */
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

/** A bare number is written as float64, and a typed array as what it is. An empty list is left out. */
export type Attribute =
  string | number | { int: number } | readonly number[] | readonly string[] | Float64Array | Uint32Array;

export type AttributeValues = Readonly<Record<string, Attribute | undefined>>;

export function writeAttributes(object: Group | Dataset, attributes: AttributeValues): void {
  withoutTimestamps(() => {
    for (const [name, value] of Object.entries(attributes)) {
      if (value === undefined || (Array.isArray(value) && value.length === 0)) continue;
      if (typeof value === 'number') object.create_attribute(name, value, [], '<d');
      else if (typeof value === 'object' && 'int' in value) object.create_attribute(name, value.int, [], '<i');
      else if (Array.isArray(value) && typeof value[0] === 'number')
        object.create_attribute(name, Float64Array.from(value));
      else object.create_attribute(name, value as string | string[] | Float64Array);
    }
  });
}

export function createGroup(parent: Group, name: string, attributes: AttributeValues = {}): Group {
  const group = withoutTimestamps(() => parent.create_group(name));
  writeAttributes(group, attributes);
  return group;
}

type DatasetRequest = Parameters<Group['create_dataset']>[0];

/** With `maxshape`, it grows to that size: h5wasm takes a new dataset's values all at once, so a large one starts empty. */
export function createDataset(group: Group, request: DatasetRequest, attributes: AttributeValues): Dataset {
  const dataset = withoutTimestamps(() => group.create_dataset(request));
  if (request.maxshape) withoutTimestamps(() => dataset.resize(request.maxshape as number[]));
  writeAttributes(dataset, attributes);
  return dataset;
}
