// Writes tables, in the formats that the paths' extensions name.
import { basename } from 'node:path';
import type { Table } from '../analysis/table.js';
import { InputError, UsageError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { listOfPaths, writeTogether, type PendingFile } from '../formats/files/files.js';
import { faultOfTable } from '../formats/tables/record.js';
import { namesakesOf } from '../particles/paths.js';
import { tableFigure } from '../plot/table-figure.js';
import { figureFiles } from './figures.js';
import { WRITE_TABLE, type WriteTableOptions } from './options.js';
import { checkOutputs, isFigure, storedFiles, writerFor } from './registry.js';

/** For `writeTogether`, where a job writes other files too. */
export function tableFile(path: string, table: Table, options: WriteTableOptions = {}): PendingFile {
  const fault = table instanceof Promise ? 'it is a promise, which must be awaited first' : faultOfTable(table);
  if (fault) throw new InputError(`Cannot write this as a table: ${fault}. Pass what profile or readTable returns.`);
  if (isFigure(path)) return figureFiles([path], tableFigure(table), options)[0];
  const { capacity = Infinity } = writerFor('table', path);
  if (table.columns.length > capacity) {
    throw new UsageError(
      `${basename(path)} holds at most ${capacity} columns, but there are ${table.columns.length}. Use .csv.`,
    );
  }
  return storedFiles('table', [path], table, options)[0];
}

/** Writes the table to every path, in the format that its extension names. All files appear whole, or none does. */
export async function writeTable(
  paths: string | readonly string[],
  table: Table,
  given: WriteTableOptions = {},
): Promise<void> {
  const options = parseOptions(WRITE_TABLE, given);
  const list = listOfPaths(paths, 'table.csv');
  checkOutputs('table', list, { options, inputs: namesakesOf(list, [table]) });
  const files = list.map((path) => tableFile(path, table, options));
  await writeTogether(files, options.signal);
}
