import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Assumption } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { BinaryFile } from '../binary-file.js';
import {
  assumptionsFrom,
  type Contents,
  type Header,
  type Part,
  type Probe,
  type StoredType,
  type TypeName,
  type PartReader,
} from '../format.js';
import { SUPPORT_RATIOS } from '../phantom/kernel.js';
import { tableColumns, TableUnits, type TableColumn } from './columns.js';
import { findLayout, openingLines, quote, type TableUse } from './layout.js';
import { encodingOf, linesOf, type Encoding } from './lines.js';
import { StandardColumns } from './standard.js';
import { TableReader, TextTable, type CellType } from './table.js';
import { splashTime, TypeTally } from './types.js';
import { readUnit } from './units.js';
import { unnamedLayout } from './unnamed.js';

const PARTICLES: TableUse = {
  keyColumns(labels) {
    const columns = ['x', 'y'].map((axis) => labels.findIndex(({ role }) => role === axis));
    return columns.includes(-1) ? undefined : columns;
  },
  isKeyUnit: (text) => readUnit(text, DIMENSIONS.length) !== undefined,
};

function layoutAssumptions({ layout: { notes }, commentedRow }: TextTable, flat: boolean): Assumption[] {
  return assumptionsFrom({
    rows:
      commentedRow &&
      `Skipped line ${commentedRow.line} (${quote(commentedRow.cell)}), and any like it, as a comment. If it is a ` +
        'particle, put its first cell in quotes.',
    columns: notes.join(' '),
    dimensions: flat && 'The table has no column z. Took it as two-dimensional; add or rename a column to change that.',
  });
}

/** The first block of a column. */
function firstBlock(table: TextTable, { index }: TableColumn): Float64Array {
  const reader = new TableReader(table, () => table.real, []);
  try {
    return reader.read(index, 0, table.blocks[0].rows) as Float64Array;
  } finally {
    reader.close();
  }
}

/** The rows of one type. */
function partOf(
  table: TextTable,
  columns: readonly TableColumn[],
  units: TableUnits,
  type: TypeName,
  tally?: TypeTally,
): Part {
  const isOfType: CellType = {
    array: Uint8Array,
    expected: 'a particle type',
    value: (cell) => Number(tally?.typeOf(cell) === type),
  };
  const cellTypes = columns.map(({ role }) =>
    role === 'type' ? isOfType : role === 'id' ? table.integer : table.real,
  );
  const likely = columns
    .filter(({ role }) => /^([xyzh]|mass|hsml|support)$/.test(role ?? ''))
    .map(({ index }) => index);
  const typeColumn = tally && tally.counts.size > 1 ? columns.find(({ role }) => role === 'type') : undefined;
  const open = (): PartReader => {
    const reader = new TableReader(table, (column) => cellTypes[column], likely);
    return {
      read(name, start, count) {
        const index = columns.findIndex((column) => column.name === name);
        const values = reader.read(index, start, count);
        const factor = units.factorOf(columns[index]);
        return factor === 1 ? values : (values as Float64Array).map((value) => value * factor);
      },
      keep: typeColumn && ((start, count) => reader.read(typeColumn.index, start, count) as Uint8Array),
      close: () => reader.close(),
    };
  };
  return { rows: table.rows, open };
}

async function contentsOf(file: BinaryFile, encoding: Encoding): Promise<Contents> {
  const opening = openingLines(linesOf(file, encoding));
  const layout = findLayout(file.name, opening, PARTICLES) ?? unnamedLayout(file.name, opening);
  const preamble = opening.slice(0, layout.firstRow);
  const columns = tableColumns(file.name, layout.labels);
  const units = new TableUnits(columns);
  const standard = new StandardColumns(file.name, columns, units);
  const common = standard.common();

  const typeColumn = standard.find('type');
  const tally = typeColumn && new TypeTally(file.name, typeColumn.name, preamble);
  const table = new TextTable(file.path, file.name, encoding, layout, PARTICLES, (i) => Boolean(layout.labels[i].role));
  const indexing = table.index(file, (cells, line) => typeColumn && tally?.add(cells[typeColumn.index], line));
  while (!indexing.next().done) await nextTurn();

  const support = standard.support((column) => firstBlock(table, column));
  const readable = columns.filter(({ role, index }) => (role ? role !== 'type' : table.numeric[index]));
  const stored = readable.map((column) => units.stored(column));
  const types = new Map<TypeName, StoredType>();
  for (const [type, count] of tally?.counts ?? new Map([['gas', table.rows]])) {
    // A sink's h is its accretion radius.
    const derived = support && type !== 'sinks' ? [...common, support.column] : common;
    types.set(type, { count, parts: [partOf(table, columns, units, type, tally)], stored, derived });
  }

  const flat = !standard.find('z');
  const kernel = { topic: 'kernel', message: 'A table does not name its kernel. Took cubic; --kernel changes that.' };
  const header: Header = {
    ...splashTime(preamble),
    redshift: undefined,
    cosmological: false,
    cosmology: {},
    units: units.system,
    box: undefined,
    periodic: false,
    dimensions: flat ? 2 : 3,
    kernel: 'cubic',
    supportRatios: support?.inSmoothingLengths ? SUPPORT_RATIOS : undefined,
    gas: { equationOfState: { kind: 'ideal' } },
    assumptions: [...layoutAssumptions(table, flat), ...units.assumptions, ...(tally?.assumptions ?? []), kernel],
  };
  return { format: 'text', files: [file.path], header, rawHeader: async () => ({ lines: preamble }), types };
}

export async function readText({ path, head }: Probe): Promise<Contents> {
  const file = new BinaryFile(path);
  try {
    return await contentsOf(file, encodingOf(head));
  } finally {
    file.close();
  }
}
