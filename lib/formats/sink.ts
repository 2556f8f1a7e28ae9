import { open } from 'node:fs/promises';

export interface FormatOptions {
  /** Store float32 in place of float64. Values that it cannot hold are refused. */
  float32?: boolean;
  /** Stops the writing; the promise rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** A file being written. Each call yields to the event loop and checks the signal. */
export interface Sink {
  /** Where the next `append` begins. */
  readonly position: number;
  append(data: ArrayBufferView | string): Promise<void>;
  /** Replaces bytes that were appended before. */
  overwrite(position: number, data: string): Promise<void>;
}

/** Fills an empty file that exists already. It is not created here, so that none can appear after a clean-up. */
export async function fillFile(
  path: string,
  signal: AbortSignal | undefined,
  fill: (sink: Sink) => Promise<void>,
): Promise<void> {
  const file = await open(path, 'r+');
  async function put(position: number, data: ArrayBufferView | string): Promise<number> {
    signal?.throwIfAborted();
    const bytes = typeof data === 'string' ? Buffer.from(data) : bytesOf(data);
    for (let done = 0; done < bytes.length;) {
      done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
    }
    return bytes.length;
  }
  const sink = {
    position: 0,
    async append(data: ArrayBufferView | string): Promise<void> {
      sink.position += await put(sink.position, data);
    },
    async overwrite(position: number, data: string): Promise<void> {
      await put(position, data);
    },
  };
  try {
    await fill(sink);
  } finally {
    await file.close();
  }
}

/** @internal The same memory, as bytes. Left out of the published types, which must not need Node's. */
export function bytesOf(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

/** Rows are written so many at a time, so that no file is ever whole in memory. */
const BATCH = 2 ** 13;

export async function appendLines(
  sink: Sink,
  count: number,
  line: (row: number) => string,
  batch = BATCH,
): Promise<void> {
  for (let start = 0; start < count; start += batch) {
    const lines = Array.from({ length: Math.min(batch, count - start) }, (_, i) => `${line(start + i)}\n`);
    await sink.append(lines.join(''));
  }
}

/** `put` writes a row of at most `mostBytes` at a position, and gives the position after it. */
export async function appendRecords(
  sink: Sink,
  count: number,
  mostBytes: number,
  put: (view: DataView, at: number, row: number) => number,
): Promise<void> {
  const view = new DataView(new ArrayBuffer(Math.min(BATCH, count) * mostBytes));
  for (let start = 0; start < count; start += BATCH) {
    let at = 0;
    for (let row = start; row < Math.min(start + BATCH, count); row++) at = put(view, at, row);
    await sink.append(new Uint8Array(view.buffer, 0, at));
  }
}
