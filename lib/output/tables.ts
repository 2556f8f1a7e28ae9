// Writes tables, in the formats that the paths' extensions name.
import { basename, extname } from 'node:path';
import type { Table } from '../analysis/table.js';
import { InputError, UsageError } from '../core/errors.js';
import { faultOfTable } from '../formats/tables/record.js';
import { checkOptionNames } from '../core/options/table.js';
import { namesakesOf } from '../particles/paths.js';
import { pageOf, type DrawOptions } from '../plot/page.js';
import { tableFigure } from '../plot/table-figure.js';
import { didYouMean } from '../core/suggest.js';
import { FIGURE_EXTENSIONS, figureFiles, isFigure } from './figures.js';
import { checkDestinations, listOfPaths, refuseFolder, writeTogether, type PendingFile } from '../formats/files/files.js';

const FIGURE_OPTIONS = ['panelsPerRow', 'title', 'size', 'dpi', 'fontSize', 'signal'] as const;

/** All but `signal` are for figures. */
export type WriteTableOptions = Pick<DrawOptions, (typeof FIGURE_OPTIONS)[number]>;

interface TableFormat {
  readonly extensions: readonly string[];
  readonly mostColumns: number;
  readonly load: () => Promise<(path: string, table: Table, signal: AbortSignal | undefined) => Promise<void>>;
}

const FORMATS: readonly TableFormat[] = [
  {
    extensions: ['.csv'],
    mostColumns: Infinity,
    load: async () => (await import('../formats/tables/csv.js')).writeCsv,
  },
  {
    extensions: ['.h5', '.hdf5'],
    // The list of their names is one attribute, of at most 64 KiB.
    mostColumns: 4000,
    load: async () => (await import('../formats/tables/hdf5.js')).writeHdf5Table,
  },
  {
    extensions: ['.fits', '.fit', '.fts'],
    mostColumns: 999,
    load: async () => (await import('../formats/tables/fits.js')).writeFitsTable,
  },
];

function formatOf(path: string): TableFormat {
  const extension = extname(path).toLowerCase();
  const format = FORMATS.find(({ extensions }) => extensions.includes(extension));
  if (format) return format;
  const known = [...FORMATS.flatMap(({ extensions }) => extensions), ...FIGURE_EXTENSIONS];
  throw new UsageError(
    `A table cannot be written as ${basename(path)}. Use one of ${known.join(', ')}.${didYouMean(extension, known)}`,
  );
}

/** Throws, before any work is spent, if tables could not be written here. `inputs` are files that must survive. */
export function checkTableOutputs(
  paths: string | readonly string[],
  inputs: readonly string[] = [],
  options: WriteTableOptions = {},
): void {
  pageOf(options);
  if (Array.isArray(paths) && paths.length === 0) throw new UsageError('Name an output, such as -o table.csv.');
  const list = listOfPaths(paths);
  for (const path of list) {
    refuseFolder(path);
    if (!isFigure(path)) formatOf(path);
  }
  checkDestinations(list, inputs);
}

/** For `writeTogether`, where a job writes other files too. */
export function tableFile(path: string, table: Table, options: WriteTableOptions = {}): PendingFile {
  const fault = table instanceof Promise ? 'it is a promise, which must be awaited first' : faultOfTable(table);
  if (fault) throw new InputError(`Cannot write this as a table: ${fault}. Pass what profile or readTable returns.`);
  if (isFigure(path)) return figureFiles([path], tableFigure(table), options)[0];
  const { mostColumns, load } = formatOf(path);
  if (table.columns.length > mostColumns) {
    throw new UsageError(
      `${basename(path)} holds at most ${mostColumns} columns, but there are ${table.columns.length}. Use .csv.`,
    );
  }
  return { path, fill: async (draft) => (await load())(draft, table, options.signal) };
}

/** Writes the table to every path, in the format that its extension names. All files appear whole, or none does. */
export async function writeTable(
  paths: string | readonly string[],
  table: Table,
  options: WriteTableOptions = {},
): Promise<void> {
  checkOptionNames(options, FIGURE_OPTIONS);
  checkTableOutputs(paths, [], options);
  const list = listOfPaths(paths);
  checkDestinations(list, namesakesOf(list, [table]));
  const files = list.map((path) => tableFile(path, table, options));
  await writeTogether(files, options.signal);
}
