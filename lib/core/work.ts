import { availableParallelism, totalmem } from 'node:os';
import type { Threading } from '../../threads/pool.js';
import { addressLimit } from './address-space.js';
import { UsageError } from './errors.js';

const MAX_THREADS = 512;

/** A thread takes about a third of this, which leaves the rest to the job. Node and HDF5 take two such shares. */
const ADDRESSES_PER_THREAD = 2 ** 30;

/** What `onProgress` is told. */
export interface Progress {
  /** What is being done, such as "mapping". */
  readonly stage: string;
  /** From 0 to 1 within the stage. */
  readonly fraction: number;
}

/** How a long job runs. None of this changes its result. */
export interface WorkOptions {
  /** Default: every core, or one for a job too small to repay starting them. */
  threads?: number;
  /** Stops the job; its promise rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** `seconds` is a rough estimate of the job's time on one thread. */
export function threadingFor({ threads, signal }: WorkOptions, seconds: number): Threading {
  if (threads === undefined) return { threads: seconds < 0.03 ? 1 : affordable(availableParallelism()), signal };
  if (!Number.isInteger(threads) || threads < 1 || threads > MAX_THREADS) {
    throw new UsageError(`--threads must be a whole number from 1 to ${MAX_THREADS}; got ${threads}.`);
  }
  return { threads: affordable(threads), signal };
}

/** V8 ends the whole process when it finds no addresses for a new thread. */
function affordable(threads: number): number {
  return threads === 1 ? 1 : Math.max(1, Math.min(threads, Math.floor(addressLimit() / ADDRESSES_PER_THREAD) - 2));
}

/** The bytes that this machine, this process's container or `ulimit -v` allows. */
export function memoryBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity, addressLimit());
}
