// The result of an analysis that is rows and columns, as plain data. Writers and figures need nothing else.
import type { Provenance } from '../maps/map.js';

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

/** Its columns have the same length, and different names. */
export interface Table {
  readonly kind: 'table';
  readonly columns: readonly TableColumn[];
  readonly scalars?: Readonly<Record<string, Scalar>>;
  readonly provenance: Provenance;
}
