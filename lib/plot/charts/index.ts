import { UsageError } from '../../errors.js';
import type { Plot, Preparation } from '../plot.js';
import type { ChartPanel } from './spec.js';

/** Gets a panel that is no map ready to be drawn. */
export function chartPlot(panel: ChartPanel, { signal }: Preparation): Plot | Promise<Plot> {
  signal?.throwIfAborted();
  throw new UsageError(`There is no kind of panel "${panel.kind}".`);
}
