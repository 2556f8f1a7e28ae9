import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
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

/** Runs a shell command in which "$@" is Node with these arguments, as in `ulimit -n 20 && exec "$@"`. */
export function inShell(command, args, cwd) {
  const words = ['-c', command, 'sh', process.execPath, ...args.map(String)];
  return spawnSync('sh', words, { cwd, encoding: 'utf8', timeout: 120_000 });
}

/** Node's arguments for a script that has `fs`, and the library as `sphmap`. */
export function script(source) {
  const library = JSON.stringify(pathToFileURL(join(ROOT, 'dist', 'lib', 'index.js')).href);
  // Optimising costs a short script more than it saves.
  return [
    '--no-opt',
    '--no-wasm-tier-up',
    '--no-wasm-dynamic-tiering',
    '--input-type=module',
    '-e',
    `import fs from 'node:fs'; import * as sphmap from ${library}; ${source}`,
  ];
}

export const sphmap = (cwd, ...args) => node([MAIN, ...args], cwd);
