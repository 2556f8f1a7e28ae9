// Curves on Cartesian axes, alone or on top of cells.
import { widestMargins } from '../labels/axis.js';
import { framedBlock, type PanelFit, type Plot, type PlotAxis } from '../plot.js';
import { styleOf, type Block, type Rectangle, type Style } from '../surface.js';
import type { Context } from '../labels/text.js';
import { chartLabel } from '../labels/titles.js';
import { checkCurves } from './checks.js';
import { freePlace, measureLegend, type Legend } from './legend.js';
import { LABEL_WEIGHT, placeMarkers, placeRemark } from './markers.js';
import { Occupancy } from './occupancy.js';
import { drawCompactly, penOf, type StyledTrace } from './pens.js';
import { countHidden, axisTransform, rangeOf, widened, type AxisRange } from './ranges.js';
import type { ChartAxis, Curves, LinePanel } from './spec.js';
import { traceOf, type ChartTransform } from './traces.js';

type Chart = Curves & Record<'x' | 'y', ChartAxis>;
type Ranges = Readonly<Record<'x' | 'y', AxisRange>>;

/** What lies under the curves. */
export interface Underlay {
  /** Records where it draws. */
  cover(occupancy: Occupancy, plane: ChartTransform): void;
  draw(context: Context, plane: ChartTransform, fit: PanelFit, style: Style): void;
}

/** The frame, in letters, that is assumed before its size is known: about that of a journal's column. */
const TYPICAL_FRAME = { width: 24, height: 18 };
/** Shares of the range of y that may be added at the top, to make room for the legend. */
const HEADROOMS = [0, 0.15, 0.3, 0.5];

/** What a log axis leaves out. There is no note if the user has set its limits. */
function logAxisNote({ x, y, series = [] }: Chart): string | undefined {
  const [logX, logY] = [x, y].map(({ scale, limits }) => scale === 'log' && !limits);
  const count = series.reduce((sum, each) => sum + countHidden(each, logX, logY), 0);
  return count > 0 ? `${count} ${count === 1 ? 'value' : 'values'} ≤ 0 not shown` : undefined;
}

/** Everything in a frame of one size, placed. */
interface Arranged {
  readonly plane: ChartTransform;
  readonly drawn: readonly StyledTrace[];
  readonly legend?: Legend;
  /** The legend's place, if the frame has one for it. */
  readonly inside?: Rectangle;
  readonly notes: readonly ((context: Context) => void)[];
}

function arrange(
  chart: Chart,
  ranges: Ranges,
  { width, height }: Pick<PanelFit, 'width' | 'height'>,
  style: Style,
  underlay?: Underlay,
): Arranged {
  const { series = [], markers = [] } = chart;
  const plane: ChartTransform = {
    width,
    height,
    x: axisTransform(ranges.x, width),
    y: axisTransform(ranges.y, height, true),
  };
  const drawn = series.map((each, place): StyledTrace => [traceOf(each, plane), penOf(each, place)]);
  const occupancy = new Occupancy(width, height, style.em / 4);
  const legend = measureLegend(series, height, style);
  const remark = logAxisNote(chart);
  if (legend || remark || markers.length > 0) {
    for (const [trace] of drawn) occupancy.coverTrace(trace);
    underlay?.cover(occupancy, plane);
  }
  const drawMarkers = placeMarkers(markers, plane, occupancy, style);
  const inside = legend && freePlace(legend, plane, occupancy);
  if (inside) occupancy.cover(inside, LABEL_WEIGHT);
  const notes = remark ? [drawMarkers, placeRemark(remark, plane, occupancy, style)] : [drawMarkers];
  return { plane, drawn, notes, legend, inside };
}

function axesOf(chart: Chart, ranges: Ranges): Record<'x' | 'y', PlotAxis> {
  const [x, y] = (['x', 'y'] as const).map((side): PlotAxis => {
    const { reversed, ...range } = ranges[side];
    return { range, reversed, name: chartLabel(chart[side].label), unit: chart[side].unit ?? '' };
  });
  return { x, y };
}

function measureChart(chart: Chart, ranges: Ranges, fit: PanelFit, style: Style, underlay?: Underlay): Block {
  const arranged = (): Arranged => arrange(chart, ranges, fit, style, underlay);
  // Only a legend, which goes beside the frame if it finds no place inside, makes the margins depend on the data.
  const early = chart.series?.some(({ label }) => label) && !style.bare ? arranged() : undefined;
  const framed = framedBlock(axesOf(chart, ranges), fit, style, (context, { x, y }) => {
    const { plane, drawn, notes } = early ?? arranged();
    context.translate(x, y);
    underlay?.draw(context, plane, fit, style);
    drawCompactly(context, drawn, plane, style);
    for (const draw of notes) draw(context);
  });
  if (!early?.legend) return framed;
  const { legend, inside } = early;
  const place = inside ?? { x: fit.width, y: 0 };
  return {
    ...framed,
    margins: widestMargins(framed.margins, { right: inside ? 0 : legend.width }),
    draw(context, x, y) {
      framed.draw(context, x, y);
      legend.draw(context, x + place.x, y + place.y);
    },
  };
}

export function chartOf(chart: Chart, ranges: Ranges, underlay?: Underlay): Plot {
  return { axes: axesOf(chart, ranges), measure: (fit, style) => measureChart(chart, ranges, fit, style, underlay) };
}

/** Neighbours compare their axes before they are measured, so the room for a legend is decided on a frame of typical size. */
function withRoomForLegend(panel: LinePanel, { x, y }: Ranges): Ranges {
  if (panel.y.limits || !panel.series.some(({ label }) => label)) return { x, y };
  const style = styleOf(16);
  const frame = { width: TYPICAL_FRAME.width * style.em, height: TYPICAL_FRAME.height * style.em };
  const candidates = HEADROOMS.map((share) => ({ x, y: y.reversed ? widened(y, share, 0) : widened(y, 0, share) }));
  return candidates.find((ranges) => arrange(panel, ranges, frame, style).inside) ?? { x, y };
}

export function linePlot(panel: LinePanel): Plot {
  checkCurves(panel);
  const x = rangeOf(panel.x, 'x', panel);
  const y = rangeOf(panel.y, 'y', panel, panel.x.limits || panel.x.scale === 'log' ? x : undefined);
  return chartOf(panel, withRoomForLegend({ ...panel, series: panel.series ?? [] }, { x, y }));
}
