// Tables in text that sphmap did not write: a user's own, and the logs of simulation codes.
import { resolve } from 'node:path';
import { columnOf, rowCount, type Table, type TableColumn } from '../../analysis/table.js';
import { InputError } from '../../core/errors.js';
import { uniqueNames } from '../../core/names.js';
import { withPaths, pathsOf } from '../../particles/paths.js';
import type { Assumption } from '../../particles/source.js';
import type { TableLayout } from '../../snapshots/text/layout.js';
import { parseLabel } from '../../snapshots/text/names.js';
import { readSmallTable, type SmallTable } from '../../snapshots/text/small-table.js';
import { LOG_FORMATS, type LogFormat } from './logs.js';

const REMEDY = 'Give columns of numbers, a log of Phantom, SWIFT or GADGET, or a table or map that sphmap wrote.';
/** A log with a row for each time step grows large. */
const MOST_BYTES = 2 ** 28;

function logLayout(names: readonly string[], opening: readonly string[]): TableLayout {
  const labels = names.map((name) => ({ ...parseLabel(''), text: name, name }));
  const firstRow = opening.findIndex((line) => /^\s*[-+.\d]/.test(line));
  const header = firstRow < 0 ? opening : opening.slice(0, firstRow);
  const repeats = new Set(header.map((line) => line.trim()));
  return { delimiter: ' ', labels, firstRow: header.length, repeats, notes: [] };
}

function plainColumns({ columns }: SmallTable): TableColumn[] {
  return columns.map(({ name, unit = '', values }) => ({ name, unit, values }));
}

/** `opening` are the first lines of the file. */
export function readTextTable(path: string, opening: readonly string[]): Table {
  const format = LOG_FORMATS.find(({ names }) => names(opening));
  const names = format?.names(opening);
  const assumptions: Assumption[] = [];
  function withoutUnfinishedLine(text: string, name: string): string {
    const end = text.lastIndexOf('\n') + 1;
    if (!format || !text.slice(end).trim()) return text;
    const message = `The last line of ${name} has no end, so it is left out. The run may still be writing it.`;
    assumptions.push({ topic: 'log', message });
    return text.slice(0, end);
  }
  const table = readSmallTable(path, {
    remedy: REMEDY,
    mostBytes: MOST_BYTES,
    layout: (lines) => names && logLayout(names, lines),
    trim: withoutUnfinishedLine,
  });
  if (table.columns.length === 0) throw new InputError(`${table.name} has no rows of numbers. ${REMEDY}`);
  const unique = uniqueNames();
  const columns = (format?.columns ?? plainColumns)(table).map((column) => ({ ...column, name: unique(column.name) }));
  const origin = withPaths({ format: format?.name ?? 'text', files: [table.name], type: 'table' }, [resolve(path)]);
  return { kind: 'table', columns, provenance: { software: format?.software ?? 'unknown', origin, assumptions } };
}

export function logFormatOf({ provenance }: Table): LogFormat | undefined {
  return LOG_FORMATS.find(({ name }) => name === provenance.origin?.format);
}

/** The column of all logs, one after the other. A restart may add columns, which are NaN before it. */
function joinedColumn(logs: readonly Table[], column: TableColumn): Float64Array {
  const values = new Float64Array(logs.reduce((rows, log) => rows + rowCount(log), 0)).fill(NaN);
  let start = 0;
  for (const log of logs) {
    const own = log.columns.find(({ name }) => name === column.name);
    if (own && own.unit !== column.unit) {
      throw new InputError(
        `The logs give ${own.name} in ${own.unit} and in ${column.unit}, so they are not of one run.`,
      );
    }
    values.set((own?.values as Float64Array) ?? [], start);
    start += rowCount(log);
  }
  return values;
}

/** A run that restarts from a snapshot goes back in time, and the later rows are those that count. */
function rowsThatCount(times: Float64Array): number[] {
  const rows: number[] = [];
  for (let row = times.length - 1, next = Infinity; row >= 0; row--) {
    if (times[row] > next) continue;
    rows.push(row);
    next = Number.isNaN(times[row]) ? next : times[row];
  }
  return rows.reverse();
}

/** The logs of one run, in the order in which they were written, as one table with its default chart. */
export function joinLogs(logs: readonly Table[], { chart }: LogFormat): Table {
  const origins = logs.map(({ provenance }) => provenance.origin);
  const files = origins.flatMap((origin) => origin?.files ?? []);
  const all = new Map(logs.flatMap(({ columns }) => columns.map((column) => [column.name, column] as const)));
  const joined = {
    ...logs[0],
    columns: [...all.values()].map((each) => ({ ...each, values: joinedColumn(logs, each) })),
  };
  const rows = rowsThatCount(columnOf(joined, chart.x));
  const columns = joined.columns.map((each) => ({
    ...each,
    values: Float64Array.from(rows, (row) => each.values[row]),
  }));

  const { software, origin } = joined.provenance;
  const assumptions = logs.flatMap(({ provenance }) => provenance.assumptions ?? []);
  const dropped = rowCount(joined) - rows.length;
  if (dropped > 0) {
    const message = `In ${files.join(', ')} a restart goes back in time. The rows that it replaces (${dropped}) are left out.`;
    assumptions.push({ topic: 'log', message });
  }
  const panels = chart.panels
    .map((panel) => ({ ...panel, y: panel.y.filter((name) => all.has(name)) }))
    .filter(({ y }) => y.length > 0);
  return {
    kind: 'table',
    columns,
    ...(panels.length > 0 && { chart: { ...chart, panels } }),
    provenance: { software, origin: origin && withPaths({ ...origin, files }, origins.flatMap(pathsOf)), assumptions },
  };
}
