import { UsageError } from '../errors.js';
import { gridFrame } from './grid-frame.js';
import type { MapPanel } from './map-spec.js';
import { withDistance } from './observed.js';
import type { Plot, Preparation } from './plot.js';
import { plain } from './text.js';
import { epochLabel, methodLabel, quantityLabel } from './titles.js';

export async function mapPlot(panel: MapPanel, preparation: Preparation): Promise<Plot> {
  if (panel.kind === 'rgb') throw new UsageError('Colour images cannot be drawn yet.');
  const { map } = panel;
  const { values, ...frame } =
    map.kind === 'sky'
      ? await (await import('./sky-frame.js')).skyFrame(map, preparation)
      : await gridFrame(map, preparation);
  return {
    ...frame,
    colouring: { ...map, values, name: quantityLabel(map), options: panel, alone: panel.alone },
    title: panel.title === undefined ? methodLabel(map) : plain(panel.title),
    epoch: withDistance(epochLabel(map), map),
  };
}
