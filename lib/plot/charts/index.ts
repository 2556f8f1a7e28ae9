import { UsageError } from '../../core/errors.js';
import type { AnyMap } from '../../maps/map.js';
import type { Plot, Preparation } from '../plot.js';
import { plain } from '../labels/text.js';
import { epochLabel } from '../labels/titles.js';
import { cellPlot } from './cells.js';
import { linePlot } from './lines.js';
import { polarPlot } from './polar.js';
import { solidPlot } from './solid.js';
import type { ChartPanel } from './spec.js';

function bodyOf(panel: ChartPanel): Plot {
  if (panel.kind === 'lines') return linePlot(panel);
  if (panel.kind === 'cells') return cellPlot(panel);
  if (panel.kind === 'polar') return polarPlot(panel);
  if (panel.kind === '3d') return solidPlot(panel);
  throw new UsageError(`There is no kind of panel "${panel.kind}". Use map, rgb, lines, cells, polar or 3d.`);
}

/** Gets a panel that is not a map ready to be drawn. */
export function chartPlot(panel: ChartPanel, { signal }: Preparation): Plot {
  signal?.throwIfAborted();
  const plot = bodyOf(panel);
  // Beside an axis called z, a redshift is spelt out, as it is for a slice.
  const kind = panel.kind === '3d' || [panel.x.label, panel.y.label].includes('z') ? 'slice' : 'sky';
  const epoch = panel.epoch ? epochLabel({ kind, provenance: panel.epoch } as AnyMap) : [];
  return { ...plot, epoch, title: panel.title === undefined ? [] : plain(String(panel.title)) };
}
