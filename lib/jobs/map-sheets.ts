// The figures of the commands that make maps: a closer view of one snapshot, or a grid of several.
import { basename } from 'node:path';
import type { AnyMap, GridMap } from '../maps/map.js';
import type { GridOptions } from '../maps/options.js';
import type { MapPanel } from '../plot/map-spec.js';
import type { Outline } from '../plot/overlays/spec.js';
import { reducedRaster } from '../plot/raster.js';
import type { Figure } from '../plot/spec.js';
import { distinct, oneEach, type MapFigure } from './map-figure.js';
import type { PanelOptions } from './overlays/options.js';
import { measureIn, sightOf } from './overlays/view.js';

/** Up to this many snapshots stand side by side, with a row for each quantity. */
const MOST_ABREAST = 6;
/** A panel of a grid keeps at most this many pixels a side, so that a long series fits in memory. */
const FINEST = 2048;

/** A frame that holds far ejecta shows the bulk as a dot; these options give a closer view of a lone map. */
export function closerView(maps: readonly AnyMap[], options: GridOptions): GridOptions | undefined {
  const [map] = maps;
  const { core, unit = '' } = map.provenance.view ?? {};
  if (core === undefined || maps.length > 1 || map.kind === 'cube' || map.kind === 'sky') return undefined;
  // A beam or a pixel size is chosen for the whole frame, and a motion that is measured would change with its width.
  if (options.beam || options.pixelSize || options.bulkVelocity) return undefined;
  return { ...options, ...sightOf(map, options), width: measureIn(unit, 1.5 * core), onWarning() {} };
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

async function lightMap(map: GridMap): Promise<GridMap> {
  const { width, height, values } = await reducedRaster(map, FINEST);
  const axes = map.axes.map((axis, i) => ({ ...axis, pixels: [width, height, 1][i] }));
  return { ...map, axes, values, weights: undefined };
}

/** The figure without the pixels that a grid of panels could not show. */
export async function lightened(figure: MapFigure): Promise<MapFigure> {
  const lighten = async (panel: MapPanel): Promise<MapPanel> =>
    panel.kind === 'map' && panel.map.kind !== 'sky' ? { ...panel, map: await lightMap(panel.map) } : panel;
  return { ...figure, panels: await Promise.all(figure.panels.map(lighten)) };
}

/** The figures of several files as one. Where the time does not tell them apart, their names do. */
export function gridOf(parts: readonly { figure: MapFigure; file: string }[], { panelTitle }: PanelOptions): Figure {
  // As far as a figure prints them.
  const epochs = parts.map(({ figure: { provenance } }) =>
    provenance?.cosmology ? (1 / provenance.cosmology.scaleFactor).toFixed(3) : provenance?.time?.value.toPrecision(4),
  );
  const each = parts[0].figure.panels.length;
  const named = new Set(epochs).size < parts.length;
  const headed = parts.map(({ figure, file }) =>
    figure.panels.map((panel, row) => (named && row === 0 ? { ...panel, title: basename(file) } : panel)),
  );
  const abreast = each > 1 && parts.length <= MOST_ABREAST && headed.every(({ length }) => length === each);
  const ordered = abreast ? headed[0].flatMap((_, row) => headed.map((panels) => panels[row])) : headed.flat();
  const titles = oneEach(panelTitle, ordered.length, '--panel-title');
  const assumptions = distinct(parts.flatMap(({ figure }) => figure.provenance?.assumptions ?? []));
  const { provenance } = parts[0].figure;
  return {
    panels: ordered.map((panel, i) => ({ ...panel, title: titles[i] ?? panel.title })),
    columns: abreast ? parts.length : each > 1 ? each : undefined,
    provenance: provenance && { ...provenance, assumptions },
  };
}

/** The options with the contour levels and the arrows' key that a figure gets, so that later ones get the same. */
export async function settleOverlays(options: PanelOptions, { panels }: MapFigure): Promise<PanelOptions> {
  const settled = { ...options };
  for (const overlay of panels[0].overlays ?? []) {
    if (overlay.kind === 'contours' && options.levels === undefined) {
      const levels = (await import('../plot/overlays/contours.js')).usualLevels(overlay.map);
      if (levels.length > 0) settled.levels = levels;
    }
    if (overlay.kind === 'arrows')
      settled.arrowKey ??= await (await import('../plot/overlays/flow.js')).usualKey(overlay);
  }
  return settled;
}
