// A figure as plain data. Loading this loads no drawing package.
import type { Provenance } from '../scene/provenance.js';
import type { ChartPanel } from './charts/spec.js';
import type { MapPanel } from './maps/map-spec.js';
import type { Arrangement } from './page.js';

/** One place of a figure. */
export type Panel = MapPanel | ChartPanel;

/** What `writeFigure` draws, as plain data. */
export interface Figure extends Readonly<Arrangement> {
  /** Row by row, from the top left; null leaves a place empty. */
  readonly panels: readonly (Panel | null)[];
  /** Recorded in the file. Default: that of the first map. */
  readonly provenance?: Provenance;
}
