// Writes tables, in the formats that the paths' extensions name.
import { basename } from 'node:path';
import type { Table } from '../analysis/table.js';
import { UsageError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { writeTogether, type PendingFile } from '../formats/files/files.js';
import { checkResult } from '../formats/record.js';
import { faultOfTable } from '../formats/tables/record.js';
import { pathsOf } from '../particles/paths.js';
import { tableFigure } from '../plot/table-figure.js';
import { figureFiles } from './figures.js';
import { WRITE_TABLE, type WriteTableOptions } from './options.js';
import { checkOutputs, isFigure, storedFiles, writerFor } from './registry.js';

/** For `writeTogether`, where a job writes other files too. */
export function tableFiles(paths: readonly string[], table: Table, options: WriteTableOptions): PendingFile[] {
  checkResult('table', table, faultOfTable, 'profile or readTable');
  const { length } = table.columns;
  for (const path of paths) {
    const { capacity = Infinity } = writerFor('table', path);
    if (length <= capacity) continue;
    throw new UsageError(`${basename(path)} holds at most ${capacity} columns, but there are ${length}. Use .csv.`);
  }
  const figures = paths.some(isFigure) ? figureFiles(paths, tableFigure(table), options) : [];
  return [...storedFiles('table', paths, table, options), ...figures];
}

/** Writes the table to every path, in the format that its extension names. All files appear whole, or none does. */
export async function writeTable(
  paths: string | readonly string[],
  table: Table,
  given: WriteTableOptions = {},
): Promise<void> {
  const options = parseOptions(WRITE_TABLE, given);
  const list = checkOutputs('table', paths, { options, inputs: pathsOf(table?.provenance?.origin) });
  await writeTogether(tableFiles(list, table, options), options.signal);
}
