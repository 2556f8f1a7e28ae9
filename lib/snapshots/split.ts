// Types that a file stores as one, and that a column tells apart.
import { asNumbers } from '../particles/read.js';
import { DEFAULT_CHUNK_SIZE } from '../particles/source.js';
import type { Part, PartReader, StoredType } from './format.js';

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
    const reader = part.open();
    try {
      let count = 0;
      for (let start = 0; start < part.rows; start += DEFAULT_CHUNK_SIZE) {
        const mask = maskOf(reader, true, start, Math.min(DEFAULT_CHUNK_SIZE, part.rows - start));
        for (let i = 0; i < mask.length; i++) count += mask[i];
      }
      return count;
    } finally {
      reader.close();
    }
  };
  let passed: number | undefined;
  const half = (passing: boolean): Half => {
    const parts = type.parts.map((part): Part => {
      const open = (): PartReader => {
        const reader = part.open();
        return { ...reader, keep: (start, rows) => maskOf(reader, passing, start, rows) };
      };
      return { ...part, open };
    });
    const countLive = (): number => {
      passed ??= type.parts.reduce((sum, part) => sum + countIn(part), 0);
      return passing ? passed : type.count - passed;
    };
    return { ...type, parts, countLive };
  };
  return [half(true), half(false)];
}
