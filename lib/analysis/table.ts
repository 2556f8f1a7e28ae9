// The result of an analysis that is rows and columns, as plain data. Writers and figures need nothing else.
import { UsageError } from '../core/errors.js';
import type { Provenance } from '../scene/provenance.js';
import { didYouMean } from '../core/suggest.js';

/** Numbers of one unit, or texts, one for each row. */
export interface TableColumn {
  readonly name: string;
  /** A text that `parseUnit` reads; '' for a pure number or for words. */
  readonly unit: string;
  readonly values: Float64Array | readonly string[];
  readonly description?: string;
}

/** A single result, such as a half-mass radius or a fitted slope. */
export interface Scalar {
  readonly value: number;
  readonly unit: string;
  /** One standard deviation. */
  readonly error?: number;
}

/** How a figure shows a table. The column NAME_error, if there is one, gives the error bars of NAME. */
export interface TableChart {
  readonly x: string;
  readonly logX?: boolean;
  /** The rows are separate objects, which no line joins. */
  readonly points?: boolean;
  /** The rows that share a value of this column, such as the ID of a sink, get a line of their own. */
  readonly lineFor?: string;
  /** A band about a column, by its name: the columns of the band's two edges, or the one of its half-width. */
  readonly scatter?: Readonly<Record<string, readonly string[]>>;
  readonly panels: readonly {
    /** Columns of one unit. */
    readonly y: readonly string[];
    /** In place of the chart's. */
    readonly x?: string;
    readonly label?: string;
    /** Default: where no value is negative and they span decades. */
    readonly log?: boolean;
  }[];
}

/** Its columns have the same length, and different names. */
export interface Table {
  readonly kind: 'table';
  readonly columns: readonly TableColumn[];
  readonly scalars?: Readonly<Record<string, Scalar>>;
  /** Default: a panel for each column of numbers, against the first. */
  readonly chart?: TableChart;
  readonly provenance: Provenance;
}

export function rowCount({ columns }: Table): number {
  return columns[0]?.values.length ?? 0;
}

/** The values of a column of numbers. */
export function columnOf({ columns }: Table, name: string): Float64Array {
  const found = columns.find((column) => column.name === name)?.values;
  if (found instanceof Float64Array) return found;
  const names = columns.filter(({ values }) => values instanceof Float64Array).map((column) => column.name);
  throw new UsageError(
    `The table has no column of numbers "${name}".${didYouMean(name, names) || ` It has ${names.join(', ')}.`}`,
  );
}

export type NumberColumn = TableColumn & { readonly values: Float64Array };

/** A user's CSV may give some columns no unit, and then they are read as text. */
export function numberColumns({ columns }: Table): NumberColumn[] {
  return columns.flatMap(({ values, ...rest }) => {
    if (values instanceof Float64Array) return { ...rest, values };
    const numbers = Float64Array.from(values, (text) => (text.trim() ? Number(text) : NaN));
    return numbers.length > 0 && numbers.every(Number.isFinite) ? { ...rest, values: numbers } : [];
  });
}
