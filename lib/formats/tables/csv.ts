// One header row of "name [unit]", then a row for each of the table's. Quoting is that of RFC 4180.
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { rowCount, type Table, type TableColumn } from '../../analysis/table.js';
import { InputError } from '../../errors.js';
import { fillFile } from '../sink.js';

/** A spreadsheet runs a cell that begins so, unless an apostrophe goes before it. */
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@])/;
/** The unit of a pure number. Only a column of words has no brackets. */
const PURE = '1';
const NUMBER = /^\s*(?:[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|Infinity)|NaN|nan|)\s*$/;
const CELLS_PER_WRITE = 2 ** 16;

export function textCell(text: string): string {
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",\r\n]|^$|^#/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function textOf(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

export function headingOf({ name, unit, values }: TableColumn): string {
  return values instanceof Float64Array ? `${name} [${unit || PURE}]` : name;
}

export function writeCsv(path: string, table: Table, signal: AbortSignal | undefined): Promise<void> {
  const { columns } = table;
  const line = (row: number): string => {
    const cells = columns.map(({ values }) => (values instanceof Float64Array ? values[row] : textCell(values[row])));
    return `${cells.join()}\n`;
  };
  return fillFile(path, signal, async (sink) => {
    await sink.append(`${columns.map((column) => textCell(headingOf(column))).join()}\n`);
    const step = Math.ceil(CELLS_PER_WRITE / columns.length);
    for (let start = 0; start < rowCount(table); start += step) {
      const length = Math.min(step, rowCount(table) - start);
      await sink.append(Array.from({ length }, (_, i) => line(start + i)).join(''));
    }
  });
}

function columnFrom(heading: string, cells: readonly string[], file: string): TableColumn {
  const [, name, unit] = /^(.+) \[([^[\]]*)\]$/s.exec(heading) ?? [];
  if (name === undefined) return { name: heading, unit: '', values: cells.map(textOf) };
  const row = cells.findIndex((cell) => !NUMBER.test(cell));
  if (row >= 0) {
    throw new InputError(`Row ${row + 1} of ${file} has "${cells[row]}" under "${heading}". Expected a number or NaN.`);
  }
  const values = Float64Array.from(cells, (cell) => (cell.trim() ? Number(cell) : NaN));
  return { name, unit: unit === PURE ? '' : unit, values };
}

/** A CSV file has no scalars, and tells nothing of its origin. */
export async function readCsv(path: string): Promise<Table> {
  const { parse } = await import('csv-parse/sync');
  const file = basename(path);
  let lines: string[][];
  try {
    lines = parse(await readFile(path), { bom: true, skip_empty_lines: true });
  } catch (cause) {
    const reason = (cause as Error).message.replace(/[^ -~]/g, '?').slice(0, 120);
    throw new InputError(`${file} is no CSV, FITS or HDF5 table (${reason}). Check the path.`, { cause });
  }
  const [headings = [], ...rows] = lines;
  const columns = headings.map((heading, i) => {
    const cells = rows.map((row) => row[i]);
    return columnFrom(textOf(heading), cells, file);
  });
  if (!columns.some(({ values }) => values instanceof Float64Array)) {
    throw new InputError(`${file} has no column of numbers. Head each with its unit, as in "r [kpc]" or "count [1]".`);
  }
  return { kind: 'table', columns, provenance: { software: 'unknown' } };
}
