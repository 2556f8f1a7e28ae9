// The lines of a text file as rows. Opening only counts them; a block is parsed when one of its rows is wanted.
import { InputError } from '../../core/errors.js';
import { withFile } from '../../snapshots/binary-file.js';
import type { Probe } from '../../snapshots/format.js';
import { blocksOf, decodeText, encodingOf, isBlank, isComment, readLines } from '../../snapshots/text/lines.js';
import { GAP, tidyNumber, type DecimalMark } from '../../snapshots/text/numbers.js';
import type { HaloPart } from '../format.js';

export interface TextLayout {
  /** For every cell of a row. */
  readonly names: readonly string[];
  readonly cellsOf: (line: string) => string[];
  /** Set where the names are in a line that is no comment. */
  readonly hasHeading?: boolean;
  readonly decimal?: DecimalMark;
  /** Set where a word such as "NA" may stand for a missing value. */
  readonly hasGaps?: boolean;
}

export const isRow = (line: string): boolean => /^\s*\d/.test(line) || !(isBlank(line) || isComment(line));

export const splitAtSpaces = (line: string): string[] => line.trim().split(/\s+/);

/** The lines at the start of a file, up to 256 KiB. */
export function firstLines({ path, head }: Probe): string[] {
  return withFile(path, (file) => blocksOf(file, encodingOf(head)).next().value?.lines ?? []);
}

/** A halo finder ends its last line. Without that end, the last number may have lost digits. */
export function checkLastLine({ path, head, bytes }: Probe): void {
  const encoding = encodingOf(head);
  if (bytes < encoding.width) return;
  const last = withFile(path, (file) => file.read(bytes - encoding.width, encoding.width, 'its end'));
  if (decodeText(last, encoding).trim() === '') return;
  throw new InputError(`${path} ends inside a line. Copy the file again; or if it is whole, end its last line.`);
}

export function textParts({ path, head }: Probe, layout: TextLayout): HaloPart[] {
  const encoding = encodingOf(head);
  const parts: HaloPart[] = [];
  let passed = layout.hasHeading ? -1 : 0;
  const cellsIn = (line: string, row: number): string[] => {
    const cells = layout.cellsOf(line);
    if (cells.length === layout.names.length) return cells;
    throw new InputError(
      `Row ${row + 1} of ${path} has ${cells.length} cells under ${layout.names.length} headings. ` +
        'Correct the row, or copy the file again.',
    );
  };
  withFile(path, (file) => {
    for (const { offset, bytes, lines } of blocksOf(file, encoding)) {
      const found = lines.filter(isRow);
      const skipped = passed < 0 && found.length > 0 ? 1 : 0;
      const start = passed + skipped;
      passed += found.length;
      if (found.length === skipped) continue;
      // A file that was cut short ends inside a row.
      cellsIn(found[found.length - 1], passed - 1);
      const read: HaloPart['read'] = (names, first, end) => {
        const rows = withFile(path, (again) => readLines(again, { offset, bytes }, encoding))
          .filter(isRow)
          .slice(skipped + first, skipped + end)
          .map((line, i) => cellsIn(line, start + first + i));
        return names.map((name) => {
          const place = layout.names.indexOf(name);
          return Float64Array.from(rows, (cells, i) => {
            const text = tidyNumber(cells[place] || 'NaN', layout.decimal ?? '.', false);
            if (text !== undefined) return Number(text);
            if (layout.hasGaps && GAP.test(cells[place])) return NaN;
            const row = start + first + i + 1;
            throw new InputError(`Row ${row} of ${path} has "${cells[place]}" under "${name}". Expected a number.`);
          });
        });
      };
      parts.push({ rows: found.length - skipped, read });
    }
  });
  return parts;
}
