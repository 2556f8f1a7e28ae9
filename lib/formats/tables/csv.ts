// One header row of "name [unit]", then a row for each of the table's. Quoting is that of RFC 4180.
import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { rowCount, type Table, type TableColumn } from '../../analysis/table.js';
import { InputError } from '../../core/errors.js';
import { splitLines, textIn } from '../../snapshots/text/lines.js';
import { evidenceOf, tidyNumber, type DecimalMark } from '../../snapshots/text/numbers.js';
import { fillFile, appendLines, type FormatOptions } from '../sink.js';

/** A spreadsheet runs a cell that begins so, unless an apostrophe goes before it. */
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@])/;
/** The unit of a pure number. Only a column of words has no brackets. */
const PURE = '1';
/** The text must fit in one string. */
const MOST_BYTES = 500e6;
const CELLS_PER_WRITE = 2 ** 16;

export function textCell(text: string): string {
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",\r\n]|^$|^#/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function parseTextCell(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

function headingOf({ name, unit, values }: TableColumn): string {
  return values instanceof Float64Array ? `${name} [${unit || PURE}]` : name;
}

export function writeCsv(path: string, table: Table, { signal }: FormatOptions): Promise<void> {
  const { columns } = table;
  const line = (row: number): string => {
    const cells = columns.map(({ values }) => (values instanceof Float64Array ? values[row] : textCell(values[row])));
    return cells.join();
  };
  return fillFile(path, signal, async (sink) => {
    await sink.append(`${columns.map((column) => textCell(headingOf(column))).join()}\n`);
    await appendLines(sink, rowCount(table), line, Math.ceil(CELLS_PER_WRITE / columns.length));
  });
}

const HEADING = /^(.+) \[([^[\]]*)\] *$/s;

/** Whether a text begins as ours do: with "name [unit]" in a cell of its own, and no title or comment above. */
export function hasOwnHeadings(lines: readonly string[]): boolean {
  const [headings = '', row = ''] = lines.filter((line) => line.trim());
  const isDivided = /[,;\t]/.test(headings) || !/\S\s+\S/.test(row);
  return isDivided && /^(?![#%!|]).*\S \[[^[\]]*\]"? *([,;\t]|$)/.test(headings) && !/^\s*#/.test(row);
}

/** Undefined where semicolons hint at a language with decimal commas, and no cell decides it. */
function decimalMarkOf(cells: readonly string[], delimiter: string): DecimalMark | undefined {
  const evidence = cells.map((cell) => evidenceOf(cell.trim()));
  const certain = evidence.find(({ decimal }) => decimal)?.decimal;
  return certain ?? (delimiter === ';' && evidence.some(({ ambiguous }) => ambiguous) ? undefined : '.');
}

function columnFrom(heading: string, cells: readonly string[], decimal: DecimalMark, file: string): TableColumn {
  const [, name, unit] = HEADING.exec(heading) ?? [];
  if (name === undefined) return { name: heading, unit: '', values: cells.map(parseTextCell) };
  const values = Float64Array.from(cells, (cell, row) => {
    const text = tidyNumber(cell.trim() || 'NaN', decimal, false);
    if (text !== undefined) return Number(text);
    throw new InputError(`Row ${row + 1} of ${file} has "${cell}" under "${heading}". Expected a number or NaN.`);
  });
  return { name: name.trim(), unit: unit === PURE ? '' : unit, values };
}

/** The cells of a file that a spreadsheet or an editor may have saved again. */
async function cellsIn(path: string): Promise<{ lines: string[][]; delimiter: string }> {
  const { parse, CsvError } = await import('csv-parse/sync');
  const { size } = await stat(path);
  if (size > MOST_BYTES) {
    throw new InputError(`${basename(path)} has ${size} bytes; the limit for CSV is ${MOST_BYTES}. Use FITS or HDF5.`);
  }
  const text = textIn(await readFile(path));
  // A name may hold any of these marks, so the one that counts is that after a unit.
  const [heading = ''] = splitLines(text.trimStart().slice(0, 2 ** 16));
  const delimiter = [',', ';', '\t'].find((mark) => new RegExp(`\\]"? *${mark}`).test(heading)) ?? ',';
  try {
    const options = { delimiter, record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true };
    const lines: string[][] = parse(text, { ...options, skip_empty_lines: true });
    return { lines: lines.filter((cells) => cells.some((cell) => cell.trim())), delimiter };
  } catch (cause) {
    if (!(cause instanceof CsvError)) throw cause;
    const reason = cause.message.replace(/[^ -~]/g, '?').slice(0, 120);
    throw new InputError(`${basename(path)} is not a CSV, FITS or HDF5 table (${reason}). Check the path.`, { cause });
  }
}

/** A CSV file has no scalars, and tells nothing of its origin. */
export async function readCsv(path: string): Promise<Table> {
  const file = basename(path);
  const { lines, delimiter } = await cellsIn(path);
  const [labels = [], ...rows] = lines;
  const headings = labels.slice(0, labels.findLastIndex((label) => label.trim()) + 1).map(parseTextCell);
  const ragged = rows.findIndex((row) => row.length < headings.length || row.slice(headings.length).some(Boolean));
  if (ragged >= 0) {
    throw new InputError(
      `${file} is not a CSV, FITS or HDF5 table: row ${ragged + 1} has ${rows[ragged].length} cells under ` +
        `${headings.length} headings. Begin with one row of headings, and give each row a cell for each.`,
    );
  }
  const numeric = headings.flatMap((heading, i) => (HEADING.test(heading) ? i : []));
  if (numeric.length === 0) {
    throw new InputError(`${file} has no column of numbers. Head each with its unit, as in "r [kpc]" or "count [1]".`);
  }
  const numbers = (): string[] => rows.flatMap((row) => numeric.map((i) => row[i]));
  const decimal = delimiter === ',' ? '.' : decimalMarkOf(numbers(), delimiter);
  if (!decimal) {
    throw new InputError(
      `In ${file}, the point in a number such as 1.234 could separate decimals or thousands. Save it with commas between cells.`,
    );
  }
  const columns = headings.map((heading, i) => {
    const cells = rows.map((row) => row[i]);
    return columnFrom(heading, cells, decimal, file);
  });
  return { kind: 'table', columns, provenance: { software: 'unknown' } };
}
