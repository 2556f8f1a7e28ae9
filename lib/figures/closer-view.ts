// A frame that holds far ejecta shows the bulk as a dot, so a lone map gets a closer view beside it.
import type { AnyMap, GridMap } from '../maps/map.js';
import type { GridOptions } from '../maps/options.js';
import type { Outline } from '../plot/overlays/spec.js';
import type { MapFigure } from './map-figure.js';
import { measureIn, recordedViewOptions } from './overlays/view.js';

/** The options of the closer map, if the maps need one. */
export function closerView(maps: readonly AnyMap[], options: GridOptions): GridOptions | undefined {
  const [map] = maps;
  const { core, unit = '' } = map.provenance.view ?? {};
  if (core === undefined || maps.length > 1 || map.kind === 'cube' || map.kind === 'sky') return undefined;
  // A beam or a pixel size is chosen for the whole frame, and a motion that is measured would change with its width.
  if (options.beam || options.pixelSize || options.bulkVelocity) return undefined;
  return { ...options, ...recordedViewOptions(map, options), width: measureIn(unit, 1.5 * core), onWarning() {} };
}

/** Side by side, each with colours of its own, and the closer frame marked on the wide one. */
export function withCloserView(wide: MapFigure, closer: MapFigure, { axes: [x, y] }: GridMap): MapFigure {
  const corners = [
    [x.min, y.min],
    [x.max, y.min],
    [x.max, y.max],
    [x.min, y.max],
    [x.min, y.min],
  ] as const;
  const frame: Outline = { kind: 'outline', lines: [corners] };
  const marked = { ...wide.panels[0], overlays: [...(wide.panels[0].overlays ?? []), frame] };
  return { ...wide, panels: [marked, closer.panels[0]].map((panel) => ({ ...panel, alone: true })) };
}
