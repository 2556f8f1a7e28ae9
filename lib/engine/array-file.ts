// The file through which arrays cross to a client and back. The client maps it into its memory.
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { noteSharedBytes } from '../../threads/shared.js';
import { ResourceError } from '../core/errors.js';

/** Linux keeps this folder in memory. A container may give it only 64 MB. */
const IN_MEMORY = '/dev/shm';
const LEAST_FREE_BYTES = 2 ** 31;

/** Node reads and writes under 2 GiB at a time. */
const MOST_AT_ONCE = 2 ** 30;

function createFolder(): string {
  try {
    const { bavail, bsize } = fs.statfsSync(IN_MEMORY);
    if (!process.env.TMPDIR && bavail * bsize >= LEAST_FREE_BYTES) return fs.mkdtempSync(join(IN_MEMORY, 'sphmap-'));
  } catch {
    // The folder for temporary files does as well, only more slowly.
  }
  return fs.mkdtempSync(join(tmpdir(), 'sphmap-'));
}

export class ArrayFile {
  private readonly folder = createFolder();
  readonly path = join(this.folder, 'arrays');
  private readonly descriptor = fs.openSync(this.path, 'wx+', 0o600);

  /** Once the client has opened it too, the file needs no name. It then ends with the two processes, however they end. */
  readonly removeName = (): void => {
    try {
      fs.rmSync(this.folder, { recursive: true, force: true });
    } catch {
      // Windows removes no file that is open, so this is tried again at the end.
    }
  };

  readonly load = (offset: number, bytes: number): SharedArrayBuffer => {
    if (offset + bytes > fs.fstatSync(this.descriptor).size && bytes > 0) {
      throw new SyntaxError('an array ends beyond the file of arrays');
    }
    noteSharedBytes(bytes);
    const buffer = new SharedArrayBuffer(bytes);
    this.transfer(new DataView(buffer), offset, fs.readSync);
    return buffer;
  };

  readonly store = (array: ArrayBufferView, offset: number): void => {
    try {
      this.transfer(array, offset, fs.writeSync);
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      throw new ResourceError(`The result does not fit in ${this.folder} (${code}). Set TMPDIR to a larger folder.`, {
        cause,
      });
    }
  };

  private transfer(
    { buffer, byteOffset, byteLength }: ArrayBufferView,
    offset: number,
    move: (descriptor: number, bytes: Uint8Array, start: number, length: number, position: number) => number,
  ): void {
    for (let done = 0; done < byteLength;) {
      const part = new Uint8Array(buffer, byteOffset + done, Math.min(byteLength - done, MOST_AT_ONCE));
      const moved = move(this.descriptor, part, 0, part.length, offset + done);
      if (moved === 0) throw new SyntaxError('the file of arrays has been cut short');
      done += moved;
    }
  }
}
