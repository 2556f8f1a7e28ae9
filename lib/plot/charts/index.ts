import type { AnyMap } from '../../maps/map.js';
import type { Plot, Preparation } from '../plot.js';
import { texLabel } from '../labels/tex.js';
import { epochLabel } from '../labels/titles.js';
import { cellPlot } from './cells.js';
import { dotPlot } from './dots.js';
import { linePlot } from './lines.js';
import { polarPlot } from './polar.js';
import { solidPlot } from './solid.js';
import type { ChartPanel } from './spec.js';

function bodyOf(panel: ChartPanel): Plot {
  if (panel.kind === 'lines') return linePlot(panel);
  if (panel.kind === 'dots') return dotPlot(panel);
  if (panel.kind === '3d') return solidPlot(panel);
  return panel.kind === 'polar' ? polarPlot(panel) : cellPlot(panel);
}

/** Prepares any panel that is not a map. */
export function chartPlot(panel: ChartPanel, { signal }: Preparation): Plot {
  signal?.throwIfAborted();
  const plot = bodyOf(panel);
  // Beside an axis called z, a redshift is spelt out, as it is for a slice.
  const kind = panel.kind === '3d' || [panel.x.label, panel.y.label].includes('z') ? 'slice' : 'sky';
  const epoch = panel.epoch ? epochLabel({ kind, provenance: panel.epoch } as AnyMap) : [];
  return { ...plot, epoch, title: panel.title === undefined ? [] : texLabel(panel.title) };
}
