// Everything about a table except its values, as JSON. FITS and HDF5 files embed it.
import type { Scalar, Table, TableColumn } from '../../analysis/table.js';
import { having, isText, listOf, oneOf, optional, type Test } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { isProvenance } from '../provenance.js';
import { toRecord, malformedMember, withoutArrays, damagedError, parseRecord } from '../record.js';

/** Of the layout of our tables in FITS and HDF5 files. It rises when an older reader would misread them. */
export const TABLE_VERSION = 1;

const isAnyNumber: Test = (value) => typeof value === 'number';
const isScalar = having({ value: isAnyNumber, unit: isText, error: optional(isAnyNumber) });
const isScatter: Test = (bands) => bands instanceof Object && Object.values(bands).every(listOf(isText));
const isColumn = having({
  name: (name) => isText(name) && name !== '',
  unit: isText,
  values: (values) => values instanceof Float64Array || listOf(isText)(values),
  description: optional(isText),
});

const MEMBERS: Record<string, Test> = {
  kind: oneOf('table'),
  columns: listOf(isColumn),
  scalars: optional((scalars) => scalars instanceof Object && Object.values(scalars).every(isScalar)),
  chart: optional(having({ x: isText, panels: listOf(having({ y: listOf(isText) })), scatter: optional(isScatter) })),
  provenance: isProvenance,
};

/** What is wrong with a table that came from a caller or a file, if anything. */
export function faultOfTable(table: Table): string | undefined {
  const malformed = malformedMember(table, MEMBERS);
  if (malformed) return malformed;
  const [first] = table.columns;
  if (!first) return 'it has no columns';
  const odd = table.columns.find(({ values }) => values.length !== first.values.length);
  if (odd) return `"${first.name}" has ${first.values.length} rows, but "${odd.name}" has ${odd.values.length}`;
  const names = new Set<string>();
  const repeated = table.columns.find(({ name }) => names.size === names.add(name).size);
  return repeated && `two columns are named "${repeated.name}"`;
}

/** JSON has no NaN or infinity, so those are kept as text. */
function convertScalars(scalars: Table['scalars'], convert: (value: number) => unknown): unknown {
  const converted = ({ value, error, ...rest }: Scalar): object => {
    return { ...rest, value: convert(value), ...(error !== undefined && { error: convert(error) }) };
  };
  return scalars && Object.fromEntries(Object.entries(scalars).map(([name, each]) => [name, converted(Object(each))]));
}

const fromText = (value: unknown): unknown => (typeof value === 'string' ? Number(value) : value);

export function tableRecord(table: Table): string {
  const columns = table.columns.map((column) => ({ ...column, values: new Float64Array() }));
  const scalars = convertScalars(table.scalars, (value) => (Number.isFinite(value) ? value : String(value)));
  return toRecord(JSON.parse(JSON.stringify({ ...table, columns, scalars }, withoutArrays)) as object);
}

/** The table of a record in the file `name`, with the values that were read beside it. */
export function tableFromRecord(record: unknown, values: readonly TableColumn['values'][], name: string): Table {
  const damaged = (reason: string): InputError => damagedError(`The table in ${name}`, reason);
  const described = parseRecord(record) as Table | undefined;
  if (described === undefined) throw damaged('its description is not JSON');
  if (!Array.isArray(described.columns) || described.columns.length !== values.length) {
    throw damaged(`its description does not list its ${values.length} columns`);
  }
  const table: Table = {
    ...described,
    columns: described.columns.map((column: TableColumn, i) => ({ ...column, values: values[i] })),
    ...(described.scalars && { scalars: convertScalars(described.scalars, fromText) as Table['scalars'] }),
  };
  const fault = faultOfTable(table);
  if (fault) throw damaged(fault);
  return table;
}
