// A default frame holds the whole of every kernel, of which the outer parts are too faint to see. A figure leaves them out.
import type { GridMap } from '../../maps/map.js';
import { hasDefaultSize, usedDefaults } from '../../scene/provenance.js';
import type { ColourScale } from '../colours.js';
import { fractionIn } from '../labels/ticks.js';
import { isMean } from '../ranges.js';
import type { SharedScale } from '../scales.js';
import type { Figure, Panel } from '../spec.js';
import type { SingleMapPanel } from './map-spec.js';

type GridPanel = SingleMapPanel & { readonly map: GridMap };

/** Along each axis, the least and greatest place, from 0 to 1 across the frame. */
type Spans = [number, number][];

/** Colours that are nearer than this part of the bar look alike. */
const FAINTEST = 0.02;
const MARGIN = 1.1;
/** The part of the frame's side that is kept: no less than this, and all if it would be more than that. */
const LEAST_KEPT = 0.25;
const MOST_KEPT = 0.9;

/** Not where the frame was chosen, repeats or is the origin of angles, or where an overlay may need all of it. */
function mayTrim(panel: Panel | null): panel is GridPanel {
  if (panel?.kind !== 'map' || panel.map.kind === 'sky' || panel.map.axes.length > 2) return false;
  const { provenance } = panel.map;
  const needsFrame = panel.overlays?.some(
    (overlay) => overlay.kind === 'contours' || (overlay.kind === 'scale-bar' && overlay.length !== undefined),
  );
  const isFixed = panel.xlim ?? panel.ylim ?? provenance.observation ?? provenance.view?.wraps;
  return hasDefaultSize(provenance) && !isFixed && !needsFrame;
}

/** Whether a value looks other than empty space, which is blank around a mean and zero around a sum. */
function visibilityIn(map: GridMap, colours: ColourScale): (value: number) => boolean {
  const isLight = colours.nature === 'magnitudes';
  if (isMean(map) || (!isLight && map.values.includes(NaN))) return (value) => !Number.isNaN(value);
  const fraction = fractionIn(colours);
  const onBar = (value: number): number => Math.max(0, Math.min(1, fraction(value)));
  const empty = isLight ? 1 : onBar(0);
  return (value) => Math.abs(onBar(value) - empty) > FAINTEST;
}

/** Widens the spans to the visible pixels, and to the marks on them. */
function addVisible(spans: Spans, { map, overlays = [] }: GridPanel, colours: ColourScale): void {
  const add = (axis: number, place: number): void => {
    if (place < spans[axis][0]) spans[axis][0] = Math.max(0, place);
    if (place > spans[axis][1]) spans[axis][1] = Math.min(1, place);
  };
  const isVisible = visibilityIn(map, colours);
  const [across, up] = map.axes.map(({ pixels }) => pixels);
  for (let row = 0; row < up; row++) {
    const line = map.values.subarray(row * across, (row + 1) * across);
    const first = line.findIndex(isVisible);
    if (first < 0) continue;
    for (const column of [first, line.findLastIndex(isVisible) + 1]) add(0, column / across);
    for (const edge of [row, row + 1]) add(1, edge / up);
  }
  const addPoint = (point: readonly number[]): void =>
    map.axes.forEach(({ min, max }, axis) => add(axis, (point[axis] - min) / (max - min)));
  for (const overlay of overlays) {
    if (overlay.kind === 'outline') overlay.lines.flat().forEach(addPoint);
    if (overlay.kind === 'points') Array.from(overlay.x).forEach((x, i) => addPoint([x, overlay.y[i]]));
  }
}

/** So much of each side of the map, in whole pixels, about `middles` or as near to them as the frame allows. */
function cropMap(map: GridMap, kept: number, middles: readonly number[]): GridMap {
  const sizes = map.axes.map(({ pixels }) => Math.min(pixels, Math.ceil(kept * pixels) + 1));
  const starts = map.axes.map(({ pixels }, i) =>
    Math.max(0, Math.min(pixels - sizes[i], Math.round(middles[i] * pixels - sizes[i] / 2))),
  );
  const values = new Float64Array(sizes[0] * sizes[1]);
  for (let row = 0; row < sizes[1]; row++) {
    const from = (starts[1] + row) * map.axes[0].pixels + starts[0];
    values.set(map.values.subarray(from, from + sizes[0]), row * sizes[0]);
  }
  const axes = map.axes.map((axis, i) => {
    const edge = (pixel: number): number => axis.min + ((axis.max - axis.min) * pixel) / axis.pixels;
    return { ...axis, pixels: sizes[i], min: edge(starts[i]), max: edge(starts[i] + sizes[i]) };
  });
  return { ...map, axes, values, weights: undefined };
}

/** Panels of one frame keep one frame, in its proportions. Undefined if nothing is cut. */
export function withoutEmptyMargins(figure: Figure, scales: readonly SharedScale[]): Figure | undefined {
  const panels = [...figure.panels];
  const frames = panels.map(
    (panel) => panel?.kind === 'map' && panel.map.kind !== 'sky' && JSON.stringify(panel.map.axes),
  );
  for (const frame of new Set(frames)) {
    const places = [...frames.keys()].filter((place) => frames[place] === frame);
    const group = places.map((place) => panels[place]);
    if (!group.every(mayTrim)) continue;
    const spans: Spans = [0, 1].map(() => [1, 0]);
    for (const { members, colours } of scales) {
      for (const [i, place] of places.entries()) if (members.includes(place)) addVisible(spans, group[i], colours);
    }
    // A centre that was asked for stays in the middle.
    const mayMove = usedDefaults(group[0].map.provenance, ['center']);
    const middles = spans.map(([least, greatest]) => (mayMove ? (least + greatest) / 2 : 0.5));
    const reach = Math.max(...spans.flatMap((span, axis) => span.map((end) => Math.abs(end - middles[axis]))));
    const kept = Math.max(LEAST_KEPT, 2 * MARGIN * reach);
    if (kept > MOST_KEPT) continue;
    places.forEach((place, i) => (panels[place] = { ...group[i], map: cropMap(group[i].map, kept, middles) }));
  }
  return panels.some((panel, place) => panel !== figure.panels[place]) ? { ...figure, panels } : undefined;
}
