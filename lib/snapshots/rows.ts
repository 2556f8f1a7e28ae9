// The rows of a part: visiting all of them, sampling them, and dividing them among types.
import { asNumbers } from '../particles/read.js';
import { DEFAULT_CHUNK_SIZE } from '../particles/source.js';
import type { Part, PartReader, StoredType } from './format.js';

type RowVisitor<Result> = (reader: PartReader, start: number, count: number) => Result;

/** Visits runs of up to `length` rows, which start `stride` rows apart. */
function visitRuns(part: Part, stride: number, length: number, visit: RowVisitor<void>): void {
  const reader = part.open();
  try {
    for (let start = 0; start < part.rows; start += stride) visit(reader, start, Math.min(length, part.rows - start));
  } finally {
    reader.close();
  }
}

/** Calls `visit` for all rows of a part, a chunk at a time. */
export function scanRows(part: Part, visit: RowVisitor<void>): void {
  const block = part.rowsPerBlock ?? 1;
  const step = Math.ceil(DEFAULT_CHUNK_SIZE / block) * block;
  visitRuns(part, step, step, visit);
}

/** The values of a column in `runs` runs of `length` rows, spread over the part. Every column gives the same rows. */
export function sampleColumn(part: Part, name: string, runs: number, length: number): number[] {
  const values: number[] = [];
  visitRuns(part, Math.max(length, Math.ceil(part.rows / runs)), length, (reader, start, count) => {
    values.push(...asNumbers(reader.read(name, start, count)));
  });
  return values;
}

/** The part, with only some of its rows live. */
export function keepRows(part: Part, keep: RowVisitor<Uint8Array>): Part {
  const open = (): PartReader => {
    const reader = part.open();
    return { ...reader, keep: (start, count) => keep(reader, start, count) };
  };
  return { ...part, open };
}

type Half = StoredType & { countLive(): number };

/** The particles whose value in a stored column passes `test`, and the others. Nothing is read until one is counted. */
export function splitRows(type: StoredType, column: string, test: (value: number) => boolean): [Half, Half] {
  const maskOf = (reader: PartReader, passing: boolean, start: number, rows: number): Uint8Array => {
    const values = asNumbers(reader.read(column, start, rows));
    const mask = new Uint8Array(rows);
    for (let i = 0; i < rows; i++) mask[i] = Number(test(values[i]) === passing);
    return mask;
  };
  const countIn = (part: Part): number => {
    let count = 0;
    scanRows(part, (reader, start, rows) => {
      const mask = maskOf(reader, true, start, rows);
      for (let i = 0; i < mask.length; i++) count += mask[i];
    });
    return count;
  };
  let passed: number | undefined;
  const half = (passing: boolean): Half => {
    const parts = type.parts.map((part) =>
      keepRows(part, (reader, start, rows) => maskOf(reader, passing, start, rows)),
    );
    const countLive = (): number => {
      passed ??= type.parts.reduce((sum, part) => sum + countIn(part), 0);
      return passing ? passed : type.count - passed;
    };
    return { ...type, parts, countLive };
  };
  return [half(true), half(false)];
}
