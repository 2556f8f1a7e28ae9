// Hashes of files, as tasks for the pool.
import { createHash, type Hash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import type { TaskHandler } from './tasks.js';

export const PIECE_BYTES = 2 ** 20;

/** In `faults`, beside the system's numbers for errors, which are below zero. */
export const FILE_TOO_SHORT = 1;

export interface HashedFile {
  readonly path: string;
  readonly bytes: number;
  /** Every so many pieces are read, and the last. */
  readonly stride: number;
  readonly pieces: number;
  /** In shared memory: the SHA-256 of all pieces, or else the big-endian CRC-32 of each. */
  readonly result: Uint8Array;
}

export interface HashJob {
  readonly algorithm: 'sha256' | 'crc32';
  readonly files: readonly HashedFile[];
  /** For SHA-256, the tasks of a file must run in order on one thread. */
  readonly tasks: readonly (readonly [file: number, firstPiece: number, endPiece: number])[];
  /** In shared memory: what went wrong with each file, or 0. */
  readonly faults: Int32Array;
  /** In shared memory: set to end a long task early. */
  readonly stop: Int32Array;
}

/** Undefined where the file ends too soon. */
function readPiece(
  descriptor: number,
  { bytes, stride }: HashedFile,
  piece: number,
  buffer: Buffer,
): Buffer | undefined {
  const offset = PIECE_BYTES * Math.min(piece * stride, Math.ceil(bytes / PIECE_BYTES) - 1);
  const length = Math.min(PIECE_BYTES, bytes - offset);
  for (let done = 0; done < length;) {
    const got = readSync(descriptor, buffer, done, length - done, offset + done);
    if (got === 0) return undefined;
    done += got;
  }
  return buffer.subarray(0, length);
}

export const hashPieces: TaskHandler<HashJob> = ({ algorithm, files, tasks, faults, stop }) => {
  const buffer = Buffer.allocUnsafeSlow(PIECE_BYTES);
  let hash: Hash;

  /** Gives the fault, or 0. */
  function hashRange(descriptor: number, file: HashedFile, first: number, end: number): number {
    const checksums = new DataView(file.result.buffer);
    if (first === 0) hash = createHash('sha256');
    for (let piece = first; piece < end && Atomics.load(stop, 0) === 0; piece++) {
      const bytes = readPiece(descriptor, file, piece, buffer);
      if (!bytes) return FILE_TOO_SHORT;
      if (algorithm === 'sha256') hash.update(bytes);
      else checksums.setUint32(4 * piece, crc32(bytes));
    }
    if (algorithm === 'sha256' && end === file.pieces) file.result.set(hash.digest());
    return 0;
  }

  return (task) => {
    const [index, first, end] = tasks[task];
    let descriptor: number | undefined;
    let fault: number;
    try {
      descriptor = openSync(files[index].path, 'r');
      fault = hashRange(descriptor, files[index], first, end);
    } catch (error) {
      // An error would lose its code on the way to the calling thread.
      const { errno } = error as NodeJS.ErrnoException;
      if (!errno) throw error;
      fault = errno;
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
    if (fault === 0) return;
    Atomics.compareExchange(faults, index, 0, fault);
    Atomics.store(stop, 0, 1);
  };
};
