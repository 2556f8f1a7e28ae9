// What a cut-out says about itself to sphmap, beyond what GADGET's attributes can: one JSON text, with a version.
import type { FieldKind } from '../../particles/kinds.js';
import type { Alias, Assumption } from '../../particles/source.js';
import type { Dimension } from '../../units/dimension.js';
import type { Header } from '../format.js';

export const EXTRACT_GROUP = 'Sphmap';
export const EXTRACT_VERSION = 1;

/** As a `StoredUnit`. The `factor` of a fixed one is its size in cgs. */
export interface UnitRecord {
  readonly dimension: Dimension;
  readonly factor: number;
  readonly a: number;
  readonly h: number;
  readonly fixed?: boolean;
}

/** It has a dataset, or is an alias. */
export interface ColumnRecord {
  readonly name: string;
  readonly components: number;
  readonly dataset?: string;
  readonly alias?: Alias;
  readonly unit?: UnitRecord;
  readonly kind?: FieldKind;
  readonly description?: string;
  readonly assumptions?: readonly Assumption[];
}

export interface TypeRecord {
  readonly name: string;
  readonly group: string;
  readonly count: number;
  readonly columns: readonly ColumnRecord[];
  /** Datasets that only other programs need. */
  readonly fillers: readonly string[];
}

export interface ExtractRecord {
  /** That of the snapshot, since the layout of some columns depends on it. */
  readonly format: string;
  readonly header: Omit<Header, 'timeUnit'> & { readonly timeUnit?: UnitRecord };
  readonly types: readonly TypeRecord[];
}
