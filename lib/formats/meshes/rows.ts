// Files are written a batch of rows at a time, so that none is ever whole in memory.
import type { Sink } from '../sink.js';

const BATCH = 2 ** 14;

export async function appendLines(sink: Sink, count: number, line: (row: number) => string): Promise<void> {
  for (let start = 0; start < count; start += BATCH) {
    const lines = Array.from({ length: Math.min(BATCH, count - start) }, (_, i) => `${line(start + i)}\n`);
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
