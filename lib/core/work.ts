import { availableParallelism, totalmem } from 'node:os';
import type { Threading } from '../../threads/pool.js';
import { addressLimit } from './address-space.js';
import * as option from './options/kinds.js';
import type { TableOf } from './options/table.js';
import { WARNINGS } from './warnings.js';

const MAX_THREADS = 512;

/** A thread takes about a third of this, which leaves the rest to the job. Node and HDF5 take two such shares. */
const ADDRESSES_PER_THREAD = 2 ** 30;

/** Likewise of a limit that the user has set. */
const BYTES_PER_THREAD = 2e8;

let memoryLimit = Infinity;

/** What `onProgress` is told. */
export interface Progress {
  /** What is being done, such as "mapping". */
  readonly stage: string;
  /** From 0 to 1 within the stage. */
  readonly fraction: number;
}

/** How a long job runs. None of this changes its result. */
export interface WorkOptions {
  /** Default: every core, or one for a job too small to gain from them. */
  threads?: number;
  /** Stops the job; its promise rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export const WORK = {
  threads: option.whole('Default: every core. The result is the same for any number', 1, MAX_THREADS),
  signal: option.fromScript<AbortSignal>('an AbortSignal', (given) => {
    return typeof (given as Partial<AbortSignal> | null)?.throwIfAborted === 'function';
  }),
  onProgress: option.callback<(progress: Progress) => void>(),
} satisfies TableOf<WorkOptions>;

/** How a script follows a job, and stops it. */
export const HOOKS = { signal: WORK.signal, onProgress: WORK.onProgress, ...WARNINGS };

/** `seconds` is a rough estimate of the job's time on one thread. */
export function threadingFor({ threads, signal }: WorkOptions, seconds: number): Threading {
  if (threads === undefined) return { threads: seconds < 0.03 ? 1 : withinLimits(availableParallelism()), signal };
  return { threads: withinLimits(WORK.threads.parse(threads, '--threads')), signal };
}

/** V8 ends the whole process when it finds no addresses for a new thread. */
function withinLimits(threads: number): number {
  if (threads === 1) return 1;
  const most = Math.min(addressLimit() / ADDRESSES_PER_THREAD - 2, memoryLimit / BYTES_PER_THREAD);
  return Math.max(1, Math.min(threads, Math.floor(most)));
}

/** For the rest of this process. Jobs then take fewer threads, and refuse grids and estimates that would not fit. */
export function limitMemory(bytes: number): void {
  memoryLimit = bytes;
}

/** The bytes that this machine, this process's container, `ulimit -v` or `limitMemory` allows. */
export function memoryBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity, addressLimit(), memoryLimit);
}
