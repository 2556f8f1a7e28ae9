import { availableParallelism, totalmem } from 'node:os';
import type { Threading } from '../threads/pool.js';
import { UsageError } from './errors.js';

const MAX_THREADS = 512;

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
  if (threads === undefined) return { threads: seconds < 0.03 ? 1 : availableParallelism(), signal };
  if (!Number.isInteger(threads) || threads < 1 || threads > MAX_THREADS) {
    throw new UsageError(`--threads must be a whole number from 1 to ${MAX_THREADS}; got ${threads}.`);
  }
  return { threads, signal };
}

/** The bytes that this machine, or this process's container, has. */
export function memoryBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
