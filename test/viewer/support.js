import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { decode } from '../../dist/lib/engine/wire.js';
import { MAIN } from '../support/command.js';

/** Starts `sphmap view`, which ends with the test. */
export async function startViewer(t, cwd, words, env = {}) {
  const child = spawn(process.execPath, [MAIN, 'view', ...words], { cwd, env: { ...process.env, ...env } });
  t.teardown(() => child.kill());
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  const ended = once(child, 'close');
  const [address] = await Promise.race([once(createInterface(child.stdout), 'line'), ended.then(() => [])]);
  return { address, child, ended, said: () => said };
}

/** The last message of an answer's bytes. */
export function answerIn(bytes) {
  const start = bytes.toString('latin1').search(/^\{"(result|error)"/m);
  const block = bytes.indexOf('\n', start) + 1;
  return decode(bytes.toString('utf8', start, block), (at, length) => {
    return Uint8Array.from(bytes.subarray(block + at, block + at + length)).buffer;
  });
}

export async function ask(address, call, view, more) {
  const response = await fetch(`${address}call`, { method: 'POST', body: JSON.stringify({ call, view, more }) });
  return answerIn(Buffer.from(await response.arrayBuffer()));
}
