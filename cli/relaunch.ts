// Under "ulimit -v", WebAssembly cannot reserve its usual 10 GiB for each memory. Only a flag at Node's start stops that.
import { createRequire } from 'node:module';
import { addressLimit, hasGuardPages, NO_GUARD_PAGES } from '../lib/core/address-space.js';

/** Marks the process that `relaunch` has started. */
const MARK = 'SPHMAP_RELAUNCHED';

/** By default, glibc reserves 64 MiB for each of up to eight heaps per core, and the drawing library's allocator 1 GiB. */
const SMALL_HEAPS = { MALLOC_ARENA_MAX: '2', MIMALLOC_ARENA_RESERVE: '64MiB' };

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export function needsRelaunch(): boolean {
  return addressLimit() < Infinity && hasGuardPages() && process.allowedNodeEnvironmentFlags.has(NO_GUARD_PAGES);
}

/** Runs the same command with the flag, passes signals on to it, and ends as it does. */
export function relaunch(runHere: () => void): void {
  const { spawn } = createRequire(import.meta.url)('node:child_process') as typeof import('node:child_process');
  const env = { ...SMALL_HEAPS, ...process.env, [MARK]: '1' };
  const words = [NO_GUARD_PAGES, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, words, { env, stdio: ['inherit', 'inherit', 'inherit', 'ipc'] });
  if (child.pid === undefined) return void child.once('error', runHere);
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  child.once('exit', (code, signal) => {
    process.exitCode = code ?? 1;
    if (!signal) return;
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}

/** In a relaunched process: stops the job if the first process is killed outright. */
export function followLauncher(): void {
  if (!process.env[MARK] || !process.channel) return;
  Reflect.deleteProperty(process.env, MARK);
  process.once('disconnect', () => process.kill(process.pid, 'SIGHUP'));
  process.channel.unref();
}
