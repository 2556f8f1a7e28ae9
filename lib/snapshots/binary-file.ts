import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import type { Allocator } from '../../threads/buffer-pool.js';
import { InputError } from '../core/errors.js';
import type { Column } from '../particles/source.js';

export interface ColumnType<T extends Column = Column> {
  new (buffer: ArrayBuffer, byteOffset?: number, length?: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const unzeroed: Allocator = (type, length) => {
  return new type(Buffer.allocUnsafeSlow(length * type.BYTES_PER_ELEMENT).buffer, 0, length);
};

/** Turns numbers to the other byte order, in place. */
export function swapBytes(values: Column): void {
  const width = values.BYTES_PER_ELEMENT;
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  if (width > 1) bytes[width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64']();
}

/** `fs.readSync` takes less than 2 GiB at a time. */
const LONGEST_READ = 2 ** 30;

/** A file read at byte offsets. No read allocates before it is checked against the file's size. */
export class BinaryFile {
  readonly name: string;
  readonly bytes: number;
  private readonly descriptor: number;

  constructor(
    readonly path: string,
    readonly littleEndian = true,
  ) {
    this.name = basename(path);
    try {
      this.descriptor = openSync(path, 'r');
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      const reason = code === 'ENOENT' ? 'no such file. Check the path' : `${code}. Check its permissions`;
      throw new InputError(`Cannot open ${path}: ${reason}.`, { cause });
    }
    this.bytes = fstatSync(this.descriptor).size;
  }

  /** Throws unless the file holds these bytes. `what` completes "ends inside …", as in "block RHO". */
  require(offset: number, length: number, what: string): void {
    if (!(length >= 0 && offset + length <= this.bytes)) throw this.endsInside(what, length, this.bytes - offset);
  }

  private endsInside(what: string, expected: number, found: number): InputError {
    return new InputError(
      `${this.name} ends inside ${what} (expected ${expected} bytes, found ${Math.max(0, found)}). Copy the file again.`,
    );
  }

  /** Bytes as they are in the file, in a buffer of their own. */
  read(offset: number, length: number, what: string): Buffer<ArrayBuffer> {
    this.require(offset, length, what);
    return this.fill(Buffer.allocUnsafeSlow(length), offset, what);
  }

  /** `count` numbers, turned to little-endian order. Without `room` they have a buffer of their own. */
  numbers<T extends Column>(type: ColumnType<T>, offset: number, count: number, what: string, room = unzeroed): T {
    const width = type.BYTES_PER_ELEMENT;
    this.require(offset, count * width, what);
    const values = room(type, count);
    this.fill(Buffer.from(values.buffer as ArrayBuffer, 0, values.byteLength), offset, what);
    if (!this.littleEndian) swapBytes(values);
    return values;
  }

  /** Reads as many bytes as `buffer` holds. */
  fill(buffer: Buffer<ArrayBuffer>, offset: number, what: string): Buffer<ArrayBuffer> {
    const { length } = buffer;
    for (let done = 0; done < length;) {
      const got = readSync(this.descriptor, buffer, done, Math.min(length - done, LONGEST_READ), offset + done);
      if (got === 0) throw this.endsInside(what, length, done);
      done += got;
    }
    return buffer;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

/** Opens a file, and closes it when `use` returns. */
export function withFile<T>(path: string, use: (file: BinaryFile) => T, littleEndian = true): T {
  const file = new BinaryFile(path, littleEndian);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
