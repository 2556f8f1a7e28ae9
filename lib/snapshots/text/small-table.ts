// A small text table of numbers, read whole: its comments, its columns with their names and units, and its rows.
import { InputError } from '../../core/errors.js';
import { withFile, type BinaryFile } from '../binary-file.js';
import { describeFile } from '../probe.js';
import { isFile } from '../settings.js';
import { anyLayout } from './any-layout.js';
import { rowCells } from './cells.js';
import { findLayout, openingLines, type TableLayout, type TableUse } from './layout.js';
import { encodingOf, splitLines, textIn } from './lines.js';
import type { Label } from './names.js';
import { GAP } from './numbers.js';
import { TextTable } from './table.js';
import { unitText } from './units.js';

const MOST_BYTES = 2 ** 25;
const LONGEST_LINE = 2 ** 14;

/** The names that pandas gives to an index. */
const INDEX = /^(|index|Unnamed: ?\d+(\.\d+)?)$/;

const NO_KEYS: TableUse = { keyColumns: () => [], isKeyUnit: () => false };

export interface SmallColumn {
  /** Without its unit. In a table that names none, they are col1, col2, … */
  readonly name: string;
  /** As written, without brackets; `readUnit` interprets it. Undefined where the table gives none. */
  readonly unit: string | undefined;
  readonly label: Label;
  /** NaN for a gap. */
  readonly values: Float64Array;
}

export interface SmallTable {
  /** Of the file, for messages. */
  readonly name: string;
  /** All that stands before the first row, without the marks of comments. */
  readonly preamble: readonly string[];
  /** Those that hold numbers. */
  readonly columns: readonly SmallColumn[];
  /** The line of each row, from 1. */
  readonly lines: readonly number[];
}

export interface SmallTableOptions {
  /** A sentence that ends each refusal, and says what the caller takes. */
  readonly remedy: string;
  /** Columns that the header must name, and that may have no gaps. `wanted` completes "No line names …". */
  readonly keys?: TableUse & { readonly wanted: string };
  /** For a format with a header of its own kind. Where it returns nothing, the header is searched for as usual. */
  readonly layout?: (opening: readonly string[]) => TableLayout | undefined;
  /** Default: 32 MiB. */
  readonly mostBytes?: number;
  /** Sees the whole text first, and returns the part of it to read. */
  readonly trim?: (text: string, name: string) => string;
}

const uncommented = (line: string): string => line.replace(/^[\s"]*(#+|%+|!|\/\/|\\)?/, '').trim();

function layoutOf({ name, path }: BinaryFile, lines: readonly string[], options: SmallTableOptions): TableLayout {
  const { keys, remedy } = options;
  const opening = openingLines(lines);
  const layout = options.layout?.(opening) ?? (keys ? findLayout(name, opening, keys) : anyLayout(opening));
  if (layout && (keys ?? NO_KEYS).keyColumns(layout.labels)) return layout;
  const other = describeFile(path);
  const problem = keys ? `No line of ${name} names ${keys.wanted}.` : `${name} has no rows of numbers.`;
  throw new InputError(`${problem}${other ? ` It is ${other}.` : ''} ${remedy}`);
}

/** The rows are cut into cells a second time, since the cells of a long log would not fit in memory. */
function numberColumns(
  table: TextTable,
  lines: readonly number[],
  cellsOn: (line: number) => string[],
  keys: readonly number[],
): SmallColumn[] {
  const all = table.layout.labels.map((label) => ({
    label,
    values: new Float64Array(lines.length),
    badLines: [] as number[],
  }));
  for (const [row, line] of lines.entries()) {
    cellsOn(line).forEach((cell, column) => {
      const value = table.real.value(cell) ?? (!keys.includes(column) && GAP.test(cell) ? NaN : undefined);
      if (value === undefined) all[column].badLines.push(line);
      else all[column].values[row] = Number(value);
    });
  }
  return all.flatMap(({ label, values, badLines }, column) => {
    // A column of names may have a few that look like numbers.
    const isNumeric = table.numeric[column] && badLines.length < lines.length / 2;
    if (!keys.includes(column) && (!isNumeric || INDEX.test(label.text))) return [];
    if (badLines.length > 0) throw table.badCell(cellsOn(badLines[0])[column], column, badLines[0], table.real);
    return { name: label.name, unit: label.tentative ? undefined : unitText(label.unit), label, values };
  });
}

function tableIn(file: BinaryFile, options: SmallTableOptions): SmallTable {
  const { name, path } = file;
  const { remedy, keys: use = NO_KEYS, mostBytes = MOST_BYTES } = options;
  if (file.bytes > mostBytes) {
    throw new InputError(`${name} has ${file.bytes} bytes; a table has at most ${mostBytes}. ${remedy}`);
  }
  const bytes = file.read(0, file.bytes, 'its rows');
  const text = textIn(bytes);
  const lines = splitLines(options.trim?.(text, name) ?? text);
  if (text.includes('\0') || lines.some(({ length }) => length > LONGEST_LINE)) {
    const other = describeFile(path);
    throw new InputError(`${name} is not a table in plain text${other ? ` but ${other}` : ''}. ${remedy}`);
  }
  if (!/\d/.test(text)) throw new InputError(`${name} has no rows of numbers. ${remedy}`);
  const layout = layoutOf(file, lines, options);
  const table = new TextTable(path, name, encodingOf(bytes.subarray(0, 4096)), layout, use, () => true);
  const rows: number[] = [];
  table.indexLines(lines, (_, line) => rows.push(line));
  const cellsOn = (line: number): string[] => rowCells(lines[line - 1], layout, layout.labels.length);
  const columns = numberColumns(table, rows, cellsOn, use.keyColumns(layout.labels) ?? []);
  return { name, preamble: lines.slice(0, layout.firstRow).map(uncommented), columns, lines: rows };
}

export function readSmallTable(path: string, options: SmallTableOptions): SmallTable {
  if (!isFile(path)) throw new InputError(`There is no file ${path}. ${options.remedy}`);
  return withFile(path, (file) => tableIn(file, options));
}
