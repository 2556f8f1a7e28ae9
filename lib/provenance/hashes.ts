// The sizes and content hashes of inputs. The method depends on their total size, so that it stays a small part of a job.
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { getSystemErrorName } from 'node:util';
import { FILE_TOO_SHORT, PIECE_BYTES, type HashedFile, type HashJob } from '../../threads/hashing.js';
import { runTasks, threadModule } from '../../threads/pool.js';
import { InputError } from '../core/errors.js';
import type { FileRecord } from '../scene/recipe-record.js';
import { parseChoice } from '../core/options/values.js';
import { threadingFor, type WorkOptions } from '../core/work.js';
import { indexedHash } from '../snapshots/index/use.js';

const PIECES_PER_TASK = 16;
const BYTES_PER_SECOND = 1.5e9;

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

function fileToHash(path: string, method: string): HashedFile {
  const { bytes } = statusOf(path);
  const stride = Number(method.split('/')[1] ?? 1);
  const last = Math.ceil(bytes / PIECE_BYTES) - 1;
  const pieces = last < 0 ? 0 : Math.ceil(last / stride) + 1;
  return {
    path,
    bytes,
    stride,
    pieces,
    result: new Uint8Array(new SharedArrayBuffer(method === 'sha256' ? 32 : 4 * pieces)),
  };
}

/** An empty file has a task too, which gives its SHA-256. */
function tasksOf(files: readonly HashedFile[], mostPieces: number): HashJob['tasks'] {
  return files.flatMap(({ pieces }, file) => {
    const step = Math.max(1, Math.min(pieces, mostPieces));
    const count = Math.max(1, Math.ceil(pieces / step));
    return Array.from({ length: count }, (_, i) => [file, i * step, Math.min(pieces, (i + 1) * step)] as const);
  });
}

function refuseFaults({ files, faults }: HashJob): void {
  const first = faults.findIndex(Boolean);
  if (first < 0) return;
  const { path } = files[first];
  if (faults[first] !== FILE_TOO_SHORT) throw unreadable(path, { code: getSystemErrorName(faults[first]) });
  throw new InputError(`${path} became shorter while it was read. Wait until it is completely written.`);
}

/** The threads share the pieces of a CRC among them. SHA-256 cannot be split, so each takes whole files. */
async function digest(paths: readonly string[], method: string, work: WorkOptions): Promise<string[]> {
  if (paths.length === 0) return [];
  const algorithm = method === 'sha256' ? method : 'crc32';
  const files = paths.map((path) => fileToHash(path, method));
  const bytes = files.reduce((sum, file) => sum + Math.min(file.bytes, file.pieces * PIECE_BYTES), 0);
  const threading = threadingFor(bytes > MOST_FOR_SHA ? work : { ...work, threads: 1 }, bytes / BYTES_PER_SECOND);
  const tasks = tasksOf(files, algorithm === 'sha256' && threading.threads > 1 ? Infinity : PIECES_PER_TASK);
  const [faults, stop] = [files.length, 1].map((length) => new Int32Array(new SharedArrayBuffer(4 * length)));
  const input: HashJob = { algorithm, files, tasks, faults, stop };
  const onAbort = (): unknown => Atomics.store(stop, 0, 1);
  work.signal?.addEventListener('abort', onAbort);
  try {
    await runTasks(
      { module: threadModule('hashing.js'), handler: 'hashPieces', input, count: tasks.length },
      threading,
    );
  } finally {
    work.signal?.removeEventListener('abort', onAbort);
  }
  refuseFaults(input);
  return files.map(({ result }) => {
    const hash = algorithm === 'sha256' ? Buffer.from(result) : createHash('sha256').update(result).digest();
    return `${method}:${hash.toString('hex')}`;
  });
}

/** A script maps one snapshot many times. */
const remembered = new Map<string, string>();

/** `lookUp` may know the hash of a file already. */
async function recordsOf(
  paths: readonly string[],
  method: string | undefined,
  work: WorkOptions,
  lookUp?: typeof indexedHash,
): Promise<FileRecord[]> {
  const statuses = paths.map(statusOf);
  const records = paths.map((path, i) => ({ name: basename(path), bytes: statuses[i].bytes }));
  if (method === undefined) return records;
  const keys = paths.map((path, i) => [method, statuses[i].state, resolve(path)].join());
  const hashes = paths.map((path, i) => remembered.get(keys[i]) ?? lookUp?.(path, method));
  const unknown = [...paths.keys()].filter((i) => hashes[i] === undefined);
  const found = await digest(
    unknown.map((i) => paths[i]),
    method,
    work,
  );
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  unknown.forEach((i, k) => remembered.set(keys[i], (hashes[i] = found[k])));
  return records.map((record, i) => ({ ...record, hash: hashes[i] }));
}

/** It takes no hash from an index, since it serves to check a file. */
export async function recordFile(path: string, method: string | undefined, signal?: AbortSignal): Promise<FileRecord> {
  return (await recordsOf([path], method, { signal }))[0];
}

export function hashChoice(given: unknown = 'auto'): 'auto' | 'full' | 'none' {
  return parseChoice(given, ['auto', 'full', 'none'], '--hash');
}

/** The files of one input. With `anew`, they are read even where an index has their hashes. */
export async function recordFiles(
  paths: readonly string[],
  choice: unknown,
  { threads, signal, anew }: WorkOptions & { readonly anew?: boolean } = {},
): Promise<FileRecord[]> {
  const total = paths.reduce((sum, path) => sum + statusOf(path).bytes, 0);
  const stride = total <= MOST_READ_WHOLE ? 1 : Math.ceil(total / SAMPLE_BYTES);
  const methods = { auto: total <= MOST_FOR_SHA ? 'sha256' : `crc32/${stride}`, full: 'sha256', none: undefined };
  return recordsOf(paths, methods[hashChoice(choice)], { threads, signal }, anew ? undefined : indexedHash);
}
