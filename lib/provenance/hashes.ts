// The sizes and content hashes of inputs. The method depends on their total size, so that it stays a small part of a job.
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import { InputError } from '../core/errors.js';
import type { FileRecord } from '../scene/recipe-record.js';
import { parseChoice } from '../core/options/values.js';

const PIECE_BYTES = 2 ** 20;
/** The calling thread may draw too, so the hash gets few turns beside a map, and must keep up in those. */
const PIECES_AT_ONCE = 8;

/** SHA-256 takes about a second a gigabyte, and CRC-32 less time than the reading. */
const MOST_FOR_SHA = 2 ** 25;
const MOST_READ_WHOLE = 2 ** 31;
const SAMPLE_BYTES = 2 ** 29;

const MOST_REMEMBERED = 10_000;

/** "sha256", or "crc32/K": the SHA-256 of the CRC-32s of every K-th mebibyte and of the last. */
export const HASH_PATTERN = /^(sha256|crc32\/[1-9]\d{0,9}):[0-9a-f]{64}$/;

export function methodOf({ hash }: FileRecord): string | undefined {
  return hash?.split(':')[0];
}

export function isSampled(record: FileRecord): boolean {
  return Number(methodOf(record)?.split('/')[1]) > 1;
}

function unreadable(path: string, cause: unknown): InputError {
  const { code } = cause as { code?: string };
  const reason = code === 'ENOENT' ? 'no such file. Check the path' : `${code}. Check its permissions`;
  return new InputError(`Cannot open ${path}: ${reason}.`, { cause });
}

/** `state` changes whenever the file does. */
export function statusOf(path: string): { bytes: number; state: string } {
  let stats;
  try {
    stats = statSync(path, { bigint: true });
  } catch (cause) {
    throw unreadable(path, cause);
  }
  if (!stats.isFile()) throw new InputError(`${path} is not a plain file. Name a file on disk.`);
  return { bytes: Number(stats.size), state: [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join() };
}

async function readPiece(file: FileHandle, path: string, target: Buffer, offset: number): Promise<Buffer> {
  for (let done = 0; done < target.length;) {
    const { bytesRead } = await file.read(target, done, target.length - done, offset + done);
    if (bytesRead === 0)
      throw new InputError(`${path} became shorter while it was read. Wait until it is completely written.`);
    done += bytesRead;
  }
  return target;
}

async function digest(path: string, bytes: number, method: string, signal: AbortSignal | undefined): Promise<string> {
  const stride = Number(method.split('/')[1] ?? 1);
  const last = Math.ceil(bytes / PIECE_BYTES) - 1;
  const count = last < 0 ? 0 : Math.ceil(last / stride) + 1;
  const hash = createHash('sha256');
  const word = Buffer.alloc(4);
  const buffer = Buffer.allocUnsafe(Math.min(bytes, PIECES_AT_ONCE * PIECE_BYTES));
  const file = await open(path).catch((cause: unknown) => Promise.reject(unreadable(path, cause)));
  try {
    for (let first = 0; first < count; first += PIECES_AT_ONCE) {
      signal?.throwIfAborted();
      const reads = Array.from({ length: Math.min(PIECES_AT_ONCE, count - first) }, (_, i) => {
        const offset = PIECE_BYTES * Math.min((first + i) * stride, last);
        const target = buffer.subarray(i * PIECE_BYTES, i * PIECE_BYTES + Math.min(PIECE_BYTES, bytes - offset));
        return readPiece(file, path, target, offset);
      });
      for (const piece of await Promise.all(reads)) {
        if (method !== 'sha256') word.writeUInt32BE(crc32(piece));
        hash.update(method === 'sha256' ? piece : word);
      }
    }
  } finally {
    await file.close();
  }
  return `${method}:${hash.digest('hex')}`;
}

/** A script maps one snapshot many times. */
const remembered = new Map<string, string>();

export async function recordFile(path: string, method: string | undefined, signal?: AbortSignal): Promise<FileRecord> {
  const { bytes, state } = statusOf(path);
  if (method === undefined) return { name: basename(path), bytes };
  const key = [method, state, resolve(path)].join();
  const hash = remembered.get(key) ?? (await digest(path, bytes, method, signal));
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  remembered.set(key, hash);
  return { name: basename(path), bytes, hash };
}

export function hashChoice(given: unknown = 'auto'): 'auto' | 'full' | 'none' {
  return parseChoice(given, ['auto', 'full', 'none'], '--hash');
}

/** The files of one input. */
export async function recordFiles(
  paths: readonly string[],
  choice: unknown,
  signal?: AbortSignal,
): Promise<FileRecord[]> {
  const total = paths.reduce((sum, path) => sum + statusOf(path).bytes, 0);
  const stride = total <= MOST_READ_WHOLE ? 1 : Math.ceil(total / SAMPLE_BYTES);
  const methods = { auto: total <= MOST_FOR_SHA ? 'sha256' : `crc32/${stride}`, full: 'sha256', none: undefined };
  const records: FileRecord[] = [];
  for (const path of paths) records.push(await recordFile(path, methods[hashChoice(choice)], signal));
  return records;
}
