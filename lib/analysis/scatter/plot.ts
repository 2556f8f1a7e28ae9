// The result of `scatter`, as plain data.
import type { Provenance } from '../../scene/provenance.js';
import type { Spacing } from '../binning/bins.js';
import type { Table } from '../table.js';
import type { Dots } from './dots.js';
import type { ScatterOptions } from './options.js';

export interface ScatterAxis {
  readonly field: string;
  readonly unit: string;
  readonly scale: Spacing;
  readonly limits: readonly [low: number, high: number];
}

/** One y, or its residuals, against x. `snapshot` is a place among the plot's `snapshots`. */
export interface ScatterPanel {
  readonly y: ScatterAxis;
  /** For each snapshot, and with `color: 'type'` for each of its types. */
  readonly groups: readonly (Dots & { readonly snapshot: number; readonly type?: string })[];
  readonly curves: readonly {
    readonly snapshot: number;
    readonly label: string;
    readonly x: Float64Array;
    readonly y: Float64Array;
  }[];
  readonly residuals?: ScatterPanel;
}

/** What a picture of the particles needs. The norms of a comparison are `provenance.norms`. */
export interface ScatterPlot {
  readonly kind: 'scatter';
  readonly x: ScatterAxis;
  readonly panels: readonly ScatterPanel[];
  /** Set where a field colours the dots. */
  readonly color?: { readonly field: string; readonly unit: string; readonly signed: boolean };
  readonly snapshots: readonly (Pick<Provenance, 'time' | 'cosmology'> & { readonly name: string })[];
  readonly combine: NonNullable<ScatterOptions['combine']>;
  /** With `keepRows`: every chosen particle, within the limits or not. */
  readonly table?: Table;
  readonly provenance: Provenance;
}
