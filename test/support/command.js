import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { ROOT } from './environment.js';
import { CHILD_FLAGS } from './v8-flags.js';

export const MAIN = join(ROOT, 'dist', 'bin', 'sphmap.cjs');

/** Runs Node with these arguments, and gives its exit code and what it printed. */
export function node(args, cwd) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [...CHILD_FLAGS, ...args.map(String)],
      { cwd, timeout: 120_000 },
      (error, stdout, stderr) => {
        resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr });
      },
    );
  });
}

/** Runs a shell command in which "$@" is Node with these arguments, as in `ulimit -n 20 && exec "$@"`. */
export function inShell(command, args, cwd) {
  const words = ['-c', command, 'sh', process.execPath, ...CHILD_FLAGS, ...args.map(String)];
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

/** The bundled command in a process of its own, for tests of its start, its exit, its streams or its memory. */
export const sphmapProcess = (cwd, ...args) => node([MAIN, ...args], cwd);

async function runHere(cwd, words) {
  const { runCommandLine } = await import('../../dist/cli/command-line.js');
  const { Terminal } = await import('../../dist/cli/terminal.js');
  const outcome = { code: 0, stdout: '', stderr: '' };
  const stderr = { isTTY: false, write: (line) => (outcome.stderr += line) };
  const terminal = new Terminal(new AbortController().signal, { print: (line) => (outcome.stdout += line), stderr });
  // A warning that misses the terminal would reach the user too.
  const onWarning = ({ name, message }) => stderr.write(`${name}: ${message}\n`);
  const before = process.cwd();
  process.chdir(cwd ?? before);
  process.on('warning', onWarning);
  try {
    outcome.code = await runCommandLine(words, terminal);
    await setImmediate();
  } finally {
    process.off('warning', onWarning);
    process.chdir(before);
  }
  return outcome;
}

let latest = Promise.resolve();

/**
 * Runs the command line in this process, and gives its exit code and what it printed. Calls wait for one another, since
 * a process has one working folder.
 */
export function sphmap(cwd, ...args) {
  const run = () => runHere(cwd, args.map(String));
  latest = latest.then(run, run);
  return latest;
}
