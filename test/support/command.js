import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './environment.js';

export const MAIN = join(ROOT, 'dist', 'bin', 'sphmap.cjs');

/** Runs Node with these arguments, and gives its exit code and what it printed. */
export function node(args, cwd) {
  return new Promise((resolve) => {
    execFile(process.execPath, args.map(String), { cwd, timeout: 120_000 }, (error, stdout, stderr) => {
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr });
    });
  });
}

export const sphmap = (cwd, ...args) => node([MAIN, ...args], cwd);
