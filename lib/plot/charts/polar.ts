// Cells of radius and azimuth, on the disc that they cover. Azimuth runs anticlockwise from the right.
import { InputError, UsageError } from '../../core/errors.js';
import { intervalOf } from '../../core/sorted.js';
import { widestMargins } from '../labels/axis.js';
import type { ColourScale } from '../colours.js';
import type { PanelFit, Plot } from '../plot.js';
import { drawPixels, type Block, type Style } from '../surface.js';
import { plain, withMinus } from '../labels/runs.js';
import { drawLabel, type Context } from '../labels/text.js';
import { fractionIn, ticksFor, type ScaleRange, type Ticks } from '../labels/ticks.js';
import { axisTitle, chartLabel } from '../labels/titles.js';
import { cellColour, cellColouring, rangeOfEdges } from './cells.js';
import { checkCells } from './checks.js';
import { strokePath } from './pens.js';
import type { CellPanel } from './spec.js';

const TURN = 2 * Math.PI;
/** The spoke along which the radii are labelled: steep, so that the labels stand in a column. */
const SPOKE = (67.5 / 360) * TURN;
const TICK_TEXT = 0.9;

interface PolarGrid {
  readonly panel: CellPanel;
  /** From the centre to the rim. */
  readonly range: ScaleRange;
  /** The edges of the cells, in radians. */
  readonly azimuths: Float64Array;
}

/** The cell that holds a value; −1 if there is none. */
function cellOf(edges: Float64Array, value: number): number {
  return value >= edges[0] && value <= edges[edges.length - 1] ? intervalOf(edges, value) : -1;
}

/** Row 0 is at the bottom. */
function polarPixels({ panel, range, azimuths }: PolarGrid, side: number, colours: ColourScale): Uint32Array {
  const radii = Float64Array.from(panel.x.edges, fractionIn(range));
  const pixels = new Uint32Array(side * side);
  const colour = cellColour(colours);
  for (let pixel = 0; pixel < pixels.length; pixel++) {
    const x = (2 * (pixel % side) + 1) / side - 1, y = (2 * Math.floor(pixel / side) + 1) / side - 1; // prettier-ignore
    const radius = Math.sqrt(x * x + y * y);
    const ring = radius <= 1 ? cellOf(radii, radius) : -1;
    if (ring < 0) continue;
    const turns = (Math.atan2(y, x) - azimuths[0]) / TURN;
    const sector = cellOf(azimuths, azimuths[0] + TURN * (turns - Math.floor(turns)));
    if (sector >= 0) pixels[pixel] = colour(panel.values[sector * (radii.length - 1) + ring]);
  }
  return pixels;
}

/** As many as have room for their labels, one above the other. */
function radialTicks(range: ScaleRange, radius: number, em: number): Ticks {
  const fraction = fractionIn(range);
  for (let count = 4; ; count--) {
    const found = ticksFor(range, count);
    const places = found.ticks.flatMap(({ value, label }) => (label ? fraction(value) * radius : []));
    if (count === 1 || places.every((at, i) => i === 0 || at - places[i - 1] > 1.5 * em)) return found;
  }
}

/** About the origin. */
function drawRadii(context: Context, { panel, range }: PolarGrid, radius: number, { em, lineWidth }: Style): void {
  const found = radialTicks(range, radius, em);
  const rings = found.ticks.flatMap(({ value, label }) =>
    label ? { at: fractionIn(range)(value) * radius, label } : [],
  );
  const title = axisTitle(chartLabel(panel.x.label), panel.x.unit ?? '', found);
  const start = Math.max(1.8 * em, radius * Math.cos(SPOKE) - em);
  drawLabel(context, title, { x: start, y: -radius - 0.9 * em, size: em, anchor: 0, room: radius + 2 * em - start });
  context.save();
  Object.assign(context, { strokeStyle: 'rgba(160,160,160,0.6)', lineWidth: lineWidth / 2 });
  for (const { at } of rings) {
    context.beginPath();
    context.arc(0, 0, Math.max(0, at), 0, TURN);
    context.stroke();
  }
  Object.assign(context, { strokeStyle: '#fff', lineWidth: 0.2 * em, lineJoin: 'round' });
  for (const { at, label } of rings.filter(({ at }) => at > em)) {
    const place = { x: at * Math.cos(SPOKE), y: -at * Math.sin(SPOKE), size: 0.8 * em, anchor: 0.5, outlined: true };
    drawLabel(context, label, place);
  }
  context.restore();
}

/** About the origin. Angles are labelled from −180° where the cells' begin below zero. */
function drawAzimuths(context: Context, { azimuths }: PolarGrid, radius: number, { em, lineWidth }: Style): void {
  context.beginPath();
  context.arc(0, 0, radius + lineWidth / 2, 0, TURN);
  context.stroke();
  const step = radius > 8 * em ? 45 : 90;
  for (let degrees = 0; degrees < 360; degrees += 15) {
    const x = Math.cos((degrees / 360) * TURN);
    const y = -Math.sin((degrees / 360) * TURN);
    const end = radius + lineWidth + (degrees % step === 0 ? 0.42 : 0.22) * em;
    strokePath(context, [radius * x, radius * y, end * x, end * y]);
    if (degrees % step !== 0) continue;
    const text = withMinus(`${azimuths[0] < -1 && degrees > 180 ? degrees - 360 : degrees}°`);
    const place = { x: (end + 0.2 * em) * x, y: (end + 0.7 * em) * y, anchor: (1 - Math.sign(Math.round(2 * x))) / 2 };
    drawLabel(context, plain(text), { ...place, size: TICK_TEXT * em });
  }
}

function measurePolarGrid(disc: PolarGrid, { width, height, colours }: PanelFit, style: Style): Block {
  const { em } = style;
  const side = Math.min(width, height);
  function draw(context: Context, x: number, y: number): void {
    context.save();
    context.translate(x + ((width - side) >> 1) + side / 2, y + ((height - side) >> 1) + side / 2);
    const area = { x: -side / 2, y: -side / 2, width: side, height: side };
    if (colours) drawPixels(context, polarPixels(disc, side, colours), side, area);
    if (!style.bare) [drawAzimuths, drawRadii].forEach((part) => part(context, disc, side / 2, style));
    context.restore();
  }
  const margins = widestMargins({ left: 3.1 * em, right: 2.3 * em, top: 1.8 * em, bottom: 1.8 * em });
  return { width, height, margins, draw };
}

export function polarPlot(panel: CellPanel): Plot {
  checkCells(panel);
  const { x, y } = panel;
  if (panel.series?.length || panel.markers?.length) throw new UsageError('A polar panel takes no series or markers.');
  const azimuths = Float64Array.from(y.edges, (edge) => (y.unit === 'deg' ? (edge / 360) * TURN : edge));
  if (x.edges[0] < 0)
    throw new InputError(`The radius "${x.label}" of a polar panel begins below zero, at ${x.edges[0]}.`);
  if (azimuths[azimuths.length - 1] - azimuths[0] > TURN * (1 + 1e-6)) {
    throw new InputError(
      `The azimuth "${y.label}" spans more than a turn. Give it in radians, or with the unit "deg".`,
    );
  }
  const { scale, low, high } = rangeOfEdges(x);
  const disc = { panel, azimuths, range: { scale, low: scale === 'log' || x.limits ? low : 0, high } };
  return {
    shape: [0.85, 0.85],
    colouring: cellColouring(panel),
    measure: (fit, style) => measurePolarGrid(disc, fit, style),
  };
}
