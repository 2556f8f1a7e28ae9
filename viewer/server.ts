// The page's requests to `sphmap view`.
import type { Progress } from '../lib/core/work.js';
import type { View, ViewCalls } from '../lib/engine/view-messages.js';
import { decode } from '../lib/engine/wire.js';

const NEWLINE = 10;

const STOPPED =
  'The server has stopped, or the tunnel to it has closed. Start "sphmap view" again, and open its new address.';

export class ServerStopped extends Error {}

export interface Listeners {
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  onWarning?(message: string): void;
}

interface Message {
  readonly progress?: Progress;
  readonly warning?: string;
  readonly error?: { readonly message: string };
}

/** Reports the lines before the result as they come, and gives the result. */
async function readAnswer(body: ReadableStream<Uint8Array<ArrayBuffer>>, listeners: Listeners): Promise<Message> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  const block: Uint8Array<ArrayBuffer>[] = [];
  let line = '';
  let isLast = false;
  for (let { value: bytes } = await reader.read(); bytes; { value: bytes } = await reader.read()) {
    while (!isLast && bytes.length > 0) {
      const end = bytes.indexOf(NEWLINE);
      line += decoder.decode(end < 0 ? bytes : bytes.subarray(0, end), { stream: true });
      bytes = bytes.subarray(end < 0 ? bytes.length : end + 1);
      isLast = end >= 0 && /^\{"(result|error)"/.test(line);
      if (end < 0 || isLast) continue;
      const { progress, warning } = JSON.parse(line) as Message;
      if (progress) listeners.onProgress?.(progress);
      if (warning) listeners.onWarning?.(warning);
      line = '';
    }
    block.push(bytes);
  }
  const arrays = new Uint8Array(block.reduce((sum, { length }) => sum + length, 0));
  block.reduce((at, bytes) => (arrays.set(bytes, at), at + bytes.length), 0);
  return decode(line, (offset, length) => arrays.buffer.slice(offset, offset + length)) as Message;
}

export async function ask<Name extends keyof ViewCalls>(
  call: Name,
  view: View,
  more: ViewCalls[Name][0],
  listeners: Listeners = {},
): Promise<ViewCalls[Name][1]> {
  const { signal } = listeners;
  let answer: Message & { result?: ViewCalls[Name][1] };
  try {
    const response = await fetch('call', { method: 'POST', body: JSON.stringify({ call, view, more }), signal });
    if (!response.ok || !response.body) throw new Error(response.statusText);
    answer = await readAnswer(response.body, listeners);
  } catch (cause) {
    signal?.throwIfAborted();
    throw new ServerStopped(STOPPED, { cause });
  }
  signal?.throwIfAborted();
  if (answer.error) throw new Error(answer.error.message);
  return answer.result as ViewCalls[Name][1];
}
