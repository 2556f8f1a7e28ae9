// One Python serves all scripts of a process, since importing astropy or yt takes longer than most of them run.
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Debian's interpreter, which sees Debian's python3-* packages. */
export const PYTHON = process.env.SPHMAP_PYTHON ?? '/usr/bin/python3';

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** A pipe whose ends block, as those of `spawn` do not. */
function pipe() {
  const folder = mkdtempSync(join(tmpdir(), 'sphmap-pipe-'));
  const path = join(folder, 'pipe');
  execFileSync('mkfifo', [path]);
  // Each end would wait for the other to be opened.
  const both = openSync(path, 'r+');
  const ends = { reader: openSync(path, 'r'), writer: openSync(path, 'w') };
  closeSync(both);
  rmSync(folder, { recursive: true });
  return ends;
}

/** The server ends when this process closes its end of the requests, however that comes about. */
function start() {
  const [requests, answers] = [pipe(), pipe()];
  const settings = {
    PYTHONDONTWRITEBYTECODE: '1',
    PYTHONPATH: ['../../bench/python', '../../python'].map(pathOf).join(delimiter),
    SPHMAP_COMMAND: pathOf('../../dist/bin/sphmap.cjs'),
    MPLBACKEND: 'agg',
  };
  const options = {
    env: { ...process.env, ...settings },
    stdio: ['ignore', 'ignore', 'ignore', requests.reader, answers.writer],
  };
  spawn(PYTHON, [pathOf('python-server.py')], options).unref();
  [requests.reader, answers.writer].forEach((end) => closeSync(end));
  return { requests: requests.writer, answers: answers.reader };
}

function readLine(file) {
  const pieces = [];
  do {
    const buffer = Buffer.allocUnsafe(2 ** 16);
    const length = readSync(file, buffer);
    if (length === 0) throw new Error(`${PYTHON} has ended without an answer.`);
    pieces.push(buffer.subarray(0, length));
  } while (pieces.at(-1).at(-1) !== 0x0a);
  return Buffer.concat(pieces).toString();
}

let server;

/** Runs a Python script with arguments, in a process of its own, and returns the JSON that it prints, if any. */
export function python(script, ...args) {
  server ??= start();
  writeFileSync(server.requests, `${JSON.stringify({ script, args: args.map(String), cwd: process.cwd() })}\n`);
  const { code, stdout, stderr } = JSON.parse(readLine(server.answers));
  if (code !== 0) throw new Error(`Python exits with ${code}:\n${stderr}`);
  return stdout.trim() ? JSON.parse(stdout) : undefined;
}
