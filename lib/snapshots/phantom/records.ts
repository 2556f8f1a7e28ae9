// Fortran's unformatted records: each has its length before and after it.
import type { Allocator } from '../../../threads/buffer-pool.js';
import { InputError } from '../../core/errors.js';
import type { Column } from '../../particles/source.js';
import { swapBytes, type BinaryFile, type ColumnType } from '../binary-file.js';

export interface FortranRecord {
  /** Completes "ends inside …". */
  readonly what: string;
  readonly bytes: number;
  /** A record of 2 GiB or more is written in pieces, whose leading length is negative while more follow. */
  readonly pieces: readonly { readonly offset: number; readonly bytes: number }[];
}

/** Steps from one record to the next, checking both lengths of each. */
export class RecordCursor {
  private offset = 0;

  constructor(readonly file: BinaryFile) {}

  next(what: string): FortranRecord {
    const pieces = [];
    for (let more = true; more;) {
      const [leading] = this.file.numbers(Int32Array, this.offset, 1, what);
      const offset = this.offset + 4;
      const bytes = Math.abs(leading);
      this.file.require(offset, bytes + 4, what);
      const [trailing] = this.file.numbers(Int32Array, offset + bytes, 1, what);
      if (Math.abs(trailing) !== bytes) {
        throw this.damage(what, `its record opens with length ${bytes} and closes with ${trailing}`);
      }
      pieces.push({ offset, bytes });
      this.offset = offset + bytes + 4;
      more = leading < 0;
    }
    return { what, bytes: pieces.reduce((sum, { bytes }) => sum + bytes, 0), pieces };
  }

  damage(what: string, finding: string): InputError {
    return new InputError(`${this.file.name} is damaged in ${what}: ${finding}. Copy the file again.`);
  }
}

export function recordBytes(file: BinaryFile, record: FortranRecord, from = 0, to = record.bytes): Buffer<ArrayBuffer> {
  if (record.pieces.length === 1) return file.read(record.pieces[0].offset + from, to - from, record.what);
  const joined = Buffer.allocUnsafeSlow(to - from);
  let start = 0;
  for (const { offset, bytes } of record.pieces) {
    const first = Math.max(from, start);
    const last = Math.min(to, start + bytes);
    if (first < last) joined.set(file.read(offset + first - start, last - first, record.what), first - from);
    start += bytes;
  }
  return joined;
}

/** `count` numbers of a record, from byte `from` of it. */
export function recordNumbers(
  file: BinaryFile,
  record: FortranRecord,
  type: ColumnType,
  from: number,
  count: number,
  allocate?: Allocator,
): Column {
  if (record.pieces.length === 1)
    return file.numbers(type, record.pieces[0].offset + from, count, record.what, allocate);
  const values = new type(recordBytes(file, record, from, from + count * type.BYTES_PER_ELEMENT).buffer);
  if (!file.littleEndian) swapBytes(values);
  return values;
}
