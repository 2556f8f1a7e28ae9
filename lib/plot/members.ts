// The members that the parts of a script's figure may have. A misspelt one would otherwise be ignored silently.
import { checkOptionNames } from '../core/options/table.js';
import type { CellPanel, ChartAxis, LinePanel, PointCloud, Series, SolidPanel } from './charts/spec.js';
import type { ColourImagePanel, MapAnnotations, SingleMapPanel } from './maps/map-spec.js';
import { COLOUR_OPTIONS } from './options.js';
import type { Contours, Flow, Note, Outline, Points, ScaleBar } from './overlays/spec.js';
import type { Figure } from './spec.js';

const of = <Part>(...names: (keyof Part & string)[]): (keyof Part & string)[] => names;

const FIGURE = of<Figure>('panels', 'provenance', 'panelsPerRow', 'title', 'colorbar', 'shareAxes');
const ANNOTATIONS = [
  ...of<MapAnnotations>('title', 'xlabel', 'ylabel', 'axisUnit', 'xlim', 'ylim'),
  ...of<MapAnnotations>('showTime', 'showBeam', 'showKey', 'overlays'),
];
const LINES = of<LinePanel>('title', 'epoch', 'x', 'y', 'series', 'markers');
const CELLS = of<CellPanel>(...LINES, ...COLOUR_OPTIONS, 'values', 'label', 'unit', 'signed');
const AXIS = of<ChartAxis>('label', 'unit', 'scale', 'limits', 'reversed');
const SERIES = of<Series>('x', 'y', 'label', 'style', 'color', 'xError', 'yError', 'band');
const FLOW = of<Flow>('color', 'label', 'maps', 'count', 'key');

/** Panels and overlays, by kind. */
const KINDS = new Map<string, readonly string[]>([
  ['map', of<SingleMapPanel>(...ANNOTATIONS, ...COLOUR_OPTIONS, 'map', 'label', 'alone')],
  ['rgb', of<ColourImagePanel>(...ANNOTATIONS, 'limits', 'linearWidth', 'maps')],
  ['lines', LINES],
  ['cells', CELLS],
  ['polar', CELLS],
  ['3d', of<SolidPanel>(...COLOUR_OPTIONS, 'title', 'epoch', 'mesh', 'points', 'colorBy', 'viewpoint', 'axes')],
  ['contours', of<Contours>('color', 'label', 'map', 'levels')],
  ['arrows', FLOW],
  ['streamlines', FLOW],
  ['points', of<Points>('color', 'label', 'x', 'y', 'marker')],
  ['outline', of<Outline>('color', 'label', 'lines')],
  ['scale-bar', of<ScaleBar>('color', 'length')],
  ['text', of<Note>('color', 'text', 'x', 'y')],
]);

/** Anything that is not an object of a known kind is refused where it is drawn. */
function checkEach(parts: unknown, names?: readonly string[]): void {
  for (const part of [parts].flat()) {
    if (typeof part !== 'object' || part === null) continue;
    const known = names ?? KINDS.get((part as { kind: string }).kind)?.concat('kind');
    if (known) checkOptionNames(part, known);
  }
}

export function checkMembers(figure: Figure): void {
  checkEach(figure, FIGURE);
  for (const panel of Array.isArray(figure?.panels) ? (figure.panels as Figure['panels']) : []) {
    if (!panel || !KINDS.has(panel.kind)) continue;
    checkEach(panel);
    if (panel.kind === 'map' || panel.kind === 'rgb') checkEach(panel.overlays);
    else if (panel.kind === '3d') checkEach(panel.points, of<PointCloud>('positions', 'unit', 'color', 'size'));
    else {
      checkEach([panel.x, panel.y], panel.kind === 'lines' ? AXIS : [...AXIS, 'edges']);
      checkEach(panel.series, SERIES);
      checkEach(panel.markers, ['x', 'y', 'label']);
    }
  }
}
