// The figures of several snapshots or files as one grid.
import { basename } from 'node:path';
import type { AnyMap, GridMap } from '../maps/map.js';
import { distinct } from '../particles/source.js';
import type { MapPanel } from '../plot/maps/map-spec.js';
import { reducedRaster } from '../plot/maps/raster.js';
import type { DrawOptions } from '../plot/page.js';
import type { Figure } from '../plot/spec.js';
import { hasDefaultSize, usedDefaults } from '../scene/provenance.js';
import { oneEach, type MapFigure } from './map-figure.js';
import type { PanelOptions } from './options.js';
import { chooseOverlayKeys, withKeys } from './overlays/keys.js';
import { asList } from './overlays/options.js';
import { withoutTex } from '../plot/labels/tex.js';

/** Up to this many snapshots stand side by side, with a row for each quantity. */
const MOST_SIDE_BY_SIDE = 6;
/** A panel keeps at most so many pixels a side, and the whole grid so many, so that a long series fits in memory. */
const FINEST = { panel: 2048, grid: 8192 };

/** The figure of one of the snapshots or files. */
export interface GridPart {
  readonly figure: MapFigure;
  readonly file: string;
}

/** One of so many `parts`, without the pixels that their grid could not show. A bare image keeps all. */
export async function gridPart(
  figure: MapFigure,
  file: string,
  parts: number,
  { bare }: DrawOptions,
): Promise<GridPart> {
  if (bare || parts === 1) return { figure, file };
  const finest = Math.min(FINEST.panel, FINEST.grid / Math.sqrt(parts * figure.panels.length));
  async function reduceMap(map: GridMap): Promise<GridMap> {
    const { width, height, values } = await reducedRaster(map, finest);
    const axes = map.axes.map((axis, i) => ({ ...axis, pixels: [width, height, 1][i] }));
    return { ...map, axes, values, weights: undefined };
  }
  async function reducePanel(panel: MapPanel): Promise<MapPanel> {
    if (panel.kind === 'map') return panel.map.kind === 'sky' ? panel : { ...panel, map: await reduceMap(panel.map) };
    const [red, green, blue] = await Promise.all(panel.maps.map(reduceMap));
    return { ...panel, maps: [red, green, blue] };
  }
  return { figure: { ...figure, panels: await Promise.all(figure.panels.map(reducePanel)) }, file };
}

function fitSideBySide(parts: number, each: number): boolean {
  return each > 1 && parts <= MOST_SIDE_BY_SIDE;
}

/** The titles of a part with `each` panels. The list names one panel, those of any part, or all of the grid. */
export function titlesOfPart(given: PanelOptions['panelTitle'], part: number, parts: number, each: number): string[] {
  const list = asList(given);
  if (list.length <= 1 || list.length === each) return list;
  oneEach(list, parts * each, '--panel-title');
  return list.filter((_, place) => (fitSideBySide(parts, each) ? place % parts : Math.floor(place / each)) === part);
}

export function withTitles(figure: MapFigure, titles: readonly string[]): MapFigure {
  const each = oneEach(titles, figure.panels.length, '--panel-title');
  return { ...figure, panels: figure.panels.map((panel, i) => ({ ...panel, title: each[i] ?? panel.title })) };
}

/** No map is shown in a frame more than so many times as wide as its own, or loses more than a tenth of its width. */
const WIDEST = 1.5;
const NARROWEST = 0.9;

function firstMap(panel: MapPanel): AnyMap {
  return panel.kind === 'map' ? panel.map : panel.maps[0];
}

/**
 * A frame of the default size holds every kernel, so nothing lies beyond it and it can be widened to hold the others.
 * Frames of a given size about a drifting default centre are cut to the part that they share.
 */
function inOneFrame(panels: readonly MapPanel[]): readonly MapPanel[] {
  const maps = panels.map(firstMap);
  // A distance makes the axes count from the middle of each frame.
  if (!maps.every((map): map is GridMap => map.kind !== 'sky' && !map.provenance.observation)) return panels;
  const kinds = new Set(maps.map(({ axes }) => String(axes.slice(0, 2).map(({ name, unit }) => [name, unit]))));
  const widens = maps.every((map) => hasDefaultSize(map.provenance) && !map.provenance.view?.periodic);
  const narrows = maps.every(
    ({ provenance }) => usedDefaults(provenance, ['center', 'xlim', 'ylim']) && !provenance.cosmology,
  );
  if (kinds.size > 1 || !(widens || narrows)) return panels;
  const [lowest, highest] = widens ? [Math.min, Math.max] : [Math.max, Math.min];
  const [xlim, ylim] = [0, 1].map((i): [number, number] => [
    lowest(...maps.map(({ axes }) => axes[i].min)),
    highest(...maps.map(({ axes }) => axes[i].max)),
  ]);
  const ratios = maps.flatMap(({ axes }) =>
    [xlim, ylim].map(([min, max], i) => (max - min) / (axes[i].max - axes[i].min)),
  );
  if (ratios.some((ratio) => ratio > WIDEST || ratio < NARROWEST)) return panels;
  return panels.map((panel) => ({ ...panel, xlim, ylim }));
}

/** As far as a figure prints it. */
function formatEpoch(provenance: AnyMap['provenance'] | undefined): string | undefined {
  return provenance?.cosmology
    ? (1 / provenance.cosmology.scaleFactor).toFixed(3)
    : provenance?.time?.value.toPrecision(4);
}

/** Where the time does not tell the parts apart, their names do. Overlays keep the levels and key of the first. */
export async function combineIntoGrid(parts: readonly GridPart[], { bare }: DrawOptions): Promise<Figure> {
  const [{ figure: first }] = parts;
  const each = first.panels.length;
  const named = new Set(parts.map(({ figure }) => formatEpoch(figure.provenance))).size < parts.length;
  const keys = await chooseOverlayKeys(first.panels[0]);
  const titled = parts.map(({ figure, file }) =>
    figure.panels.map((panel, row) => ({
      ...withKeys(panel, keys),
      title: panel.title ?? (named && row === 0 ? withoutTex(basename(file)) : undefined),
    })),
  );
  const isSideBySide = fitSideBySide(parts.length, each) && titled.every(({ length }) => length === each);
  const ordered = isSideBySide ? titled[0].flatMap((_, row) => titled.map((panels) => panels[row])) : titled.flat();
  const assumptions = distinct(parts.flatMap(({ figure }) => figure.provenance?.assumptions ?? []));
  return {
    panels: bare ? ordered : inOneFrame(ordered),
    panelsPerRow: isSideBySide ? parts.length : each > 1 ? each : undefined,
    provenance: first.provenance && { ...first.provenance, assumptions },
  };
}
