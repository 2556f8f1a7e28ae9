// The engine on two streams, with a line of JSON for each message. docs/protocol.md describes them.
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Reporter } from '../commands/command.js';
import { isRecord } from '../core/checks.js';
import { InputError, UsageError } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import { spell } from '../core/options/values.js';
import { VERSION } from '../core/version.js';
import { ArrayFile } from './array-file.js';
import { describeFailure, Engine } from './engine.js';
import { decode, encode } from './wire.js';

/** It rises only if a message changes its meaning. New calls, options and members do not raise it. */
export const PROTOCOL = 1;

const PROGRESS_MILLISECONDS = 100;

export function reporterTo(send: (message: object) => void, signal: AbortSignal): Reporter {
  let shown = performance.now();
  return {
    signal,
    onWarning: (warning) => send({ warning }),
    note: (note) => send({ note }),
    print: (text) => send({ text }),
    onProgress(progress) {
      if (performance.now() - shown < PROGRESS_MILLISECONDS) return;
      shown = performance.now();
      send({ progress });
    },
  };
}

function readRequest(line: string, file: ArrayFile): Record<string, unknown> {
  try {
    if (isRecord(parseJson(line))) return decode(line, file.load) as Record<string, unknown>;
    JSON.parse(line);
    throw new SyntaxError('it is not an object, or is nested too deeply');
  } catch (error) {
    throw error instanceof SyntaxError ? new UsageError(`The request cannot be read: ${error.message}.`) : error;
  }
}

function changeFolder(folder: unknown): void {
  try {
    if (folder !== undefined) process.chdir(folder as string);
  } catch (cause) {
    throw new InputError(`Cannot work in the folder ${spell(folder)}. It may have been removed.`, { cause });
  }
}

/** Answers the requests one after the other. When the input ends, it cancels any that remain and does not wait for them. */
export async function serve(input: Readable, write: (line: string) => void): Promise<void> {
  const engine = new Engine();
  const file = new ArrayFile();
  process.once('exit', file.removeName);
  const unanswered = new Set<AbortController>();
  const cancelAll = (): void => unanswered.forEach((stop) => stop.abort());

  async function answer(line: string, id: unknown, stop: AbortController): Promise<void> {
    const send = (message: object): void => write(encode({ id, ...message }, file.store));
    try {
      stop.signal.throwIfAborted();
      const { call, args = [], options = {}, folder } = readRequest(line, file);
      changeFolder(folder);
      const reporter = reporterTo(send, stop.signal);
      const result = call === 'cancel' ? null : await engine.call(call, args, options, reporter);
      send({ result: result ?? null });
    } catch (error) {
      send({ error: describeFailure(error, stop.signal) });
    }
    unanswered.delete(stop);
  }

  write(JSON.stringify({ protocol: PROTOCOL, version: VERSION, arrays: file.path }));
  let latest = Promise.resolve();
  let isFirst = true;
  for await (const line of createInterface({ input })) {
    if (isFirst) file.removeName();
    isFirst = false;
    if (line.trim() === '') continue;
    const { id = null, call } = (parseJson(line) ?? {}) as Record<string, unknown>;
    if (call === 'cancel') cancelAll();
    const stop = new AbortController();
    unanswered.add(stop);
    latest = latest.then(() => answer(line, id, stop));
  }
  cancelAll();
}
