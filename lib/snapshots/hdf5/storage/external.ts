// Datasets whose bytes lie in raw files. The library looks for those in the working folder, and pads short ones with zeros.
import { withFile } from '../../binary-file.js';
import type { DatasetAccess } from './dataset-access.js';
import type { RawFileSegment } from './object-header.js';

/** Checks that all bytes are there. The result fills an array with rows, in the file's byte order. */
export function externalReader(
  dataset: DatasetAccess,
  segments: readonly RawFileSegment[],
  rowBytes: number,
): (start: number, count: number, target: ArrayBufferView) => void {
  const what = `dataset ${dataset.path} of ${dataset.handle.name}`;
  const total = dataset.rows * rowBytes;
  const pieces: { path: string; offset: number; first: number; end: number }[] = [];
  let covered = 0;
  for (const { name, offset, bytes } of segments) {
    // A segment may leave room for the dataset to grow.
    const length = Math.min(bytes, total - covered);
    if (length === 0) continue;
    const path = dataset.others.raw(name);
    withFile(path, (file) => file.require(offset, length, what));
    pieces.push({ path, offset, first: covered, end: covered + length });
    covered += length;
  }
  if (covered < total) dataset.fail(`needs ${total} bytes, but its raw files hold ${covered}. Write the file again.`);

  return (start, count, target) => {
    for (const { path, offset, first, end } of pieces) {
      const from = Math.max(first, start * rowBytes);
      const to = Math.min(end, (start + count) * rowBytes);
      if (from >= to) continue;
      const bytes = Buffer.from(target.buffer as ArrayBuffer, target.byteOffset + from - start * rowBytes, to - from);
      withFile(path, (file) => file.fill(bytes, offset + from - first, what));
    }
  };
}
