// A frame that holds far ejecta shows the bulk as a dot, so the figure gets a closer view: beside a lone map, or
// in place of the maps if next to nothing lies outside it.
import type { AnyMap, GridMap } from '../maps/map.js';
import type { GridOptions } from '../maps/options.js';
import { formatNumbers } from '../scene/measures.js';
import { hasFirstStyle } from '../plot/options.js';
import type { DrawOptions } from '../plot/page.js';
import type { Outline } from '../plot/overlays/spec.js';
import { mapFigure, type MapFigure, type MapFigureOptions } from './map-figure.js';
import { measureIn, recordedViewOptions } from './overlays/view.js';

/** Particles that hold less than this share of the mass get no panel of their own. */
const NEGLIGIBLE = 0.01;

/** Side by side, each with colours of its own, and the closer frame marked on the wide one. */
function sideBySide(wide: MapFigure, closer: MapFigure, { axes: [x, y] }: GridMap): MapFigure {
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

/** The closer panels with the titles of the wide ones, and a note of what they leave out. */
function inPlaceOf(wide: MapFigure, closer: MapFigure, message: string): MapFigure {
  const assumptions = [...(wide.provenance?.assumptions ?? []), { topic: 'figure', message }];
  return {
    panels: closer.panels.map((panel, i) => ({ ...panel, title: wide.panels[i].title })),
    provenance: wide.provenance && { ...wide.provenance, assumptions },
  };
}

/** The figure of `maps`, with a closer view if they need one. `make` draws the same maps with other options. */
export async function withCloserView(
  figure: MapFigure,
  maps: readonly AnyMap[],
  drawing: MapFigureOptions,
  page: DrawOptions,
  make: (options: GridOptions) => Promise<AnyMap | AnyMap[]>,
): Promise<MapFigure> {
  const [map] = maps;
  const { mapOptions: options = {} } = drawing;
  const { core, closeUp, unit = '' } = map.provenance.view ?? {};
  if (core === undefined || !closeUp || page.bare || map.kind === 'cube' || map.kind === 'sky') return figure;
  // A beam or a pixel size is chosen for the whole frame, and a motion that is measured would change with its width.
  if (options.beam || options.pixelSize || options.bulkVelocity) return figure;
  const { side, outside } = hasFirstStyle(page) ? { side: 1.5 * core, outside: 1 } : closeUp;
  const isAlone = outside < NEGLIGIBLE;
  if (maps.length > 1 && !isAlone) return figure;

  const view = { ...recordedViewOptions(map, options), width: measureIn(unit, side) };
  const made = [await make({ ...options, ...view, onWarning() {} })].flat();
  const scaleBar = drawing.scaleBar === undefined ? undefined : 'auto';
  const closer = await mapFigure(made, isAlone ? drawing : { ...drawing, scaleBar, text: undefined });
  if (!isAlone) return sideBySide(figure, closer, made[0] as GridMap);
  const message =
    `The figure shows only the central ${formatNumbers(side, 3)} ${unit}, and leaves out ` +
    `${formatNumbers(100 * outside, 2)}% of the mass. --width chooses another frame.`;
  return inPlaceOf(figure, closer, message);
}
