// Round markers in any number. Many are painted into an image, so that a PDF or an SVG stays small.
import { InputError } from '../../core/errors.js';
import { channelsOf, colourOf, cssColour, packColour, type ColourScale } from '../colours.js';
import type { Context } from '../labels/text.js';
import type { Plot } from '../plot.js';
import { drawPixels } from '../surface.js';
import { cellColouring } from './cells.js';
import { checkCurves, checkNumbers } from './checks.js';
import { chartOf, type Underlay } from './lines.js';
import { penOf } from './pens.js';
import { givenRange, rangeOf, type AxisRange } from './ranges.js';
import { rampColour } from './series-colours.js';
import type { DotPanel, DotSet, Series } from './spec.js';
import type { ChartTransform } from './traces.js';

/** Up to so many are circles of their own in a PDF or an SVG. */
const MOST_CIRCLES = 2000;
/** Diameters in letters. */
const [SMALLEST, LARGEST] = [0.1, 0.4];
/** For a dot whose value is NaN, and for the outline of dots whose colour map comes close to white. */
const GREY = packColour(130, 130, 130);
/** A dot leaves a pixel alone if it covers less of it. */
const FAINTEST = 0.004;

/** A set, with the colour of each dot and the radius of all, in pixels. */
interface Drawn extends DotSet {
  readonly colourAt: (dot: number) => number;
  readonly radius: number;
}

/** What stands for a set in the legend. */
function keyOf({ label }: DotSet, place: number, { length }: readonly DotSet[]): Series {
  return { x: [], y: [], style: 'points', label, color: rampColour(place, length) ?? place };
}

function coloursOf(set: DotSet, key: Series, colours: ColourScale | undefined): Drawn['colourAt'] {
  const { values } = set;
  if (values && colours) {
    const colour = colourOf(colours);
    return (dot) => (Number.isNaN(values[dot]) ? GREY : colour(values[dot]));
  }
  const [red, green, blue] = Buffer.from(penOf(key, 0).colour.slice(1), 'hex');
  const colour = packColour(red, green, blue);
  return () => colour;
}

function drawCircles(context: Context, sets: readonly Drawn[], plane: ChartTransform): void {
  context.save();
  for (const { x, y, colourAt, radius } of sets) {
    for (let dot = 0; dot < x.length; dot++) {
      context.fillStyle = cssColour(colourAt(dot));
      context.beginPath();
      context.arc(plane.x(x[dot]), plane.y(y[dot]), radius, 0, 2 * Math.PI);
      context.fill();
    }
  }
  context.restore();
}

/** From the top dot down, so that a covered pixel costs little. A rim one pixel wide is blended. Row 0 is at the bottom. */
function paintDots(sets: readonly Drawn[], plane: ChartTransform): Uint32Array {
  const { width, height } = plane;
  const pixels = new Uint32Array(width * height);
  const bytes = new Uint8ClampedArray(pixels.buffer);
  // Apart from the colours, these fit the processor's cache.
  const alphas = new Uint8ClampedArray(pixels.length);
  for (const { x, y, colourAt, radius } of sets.toReversed()) {
    const reach = radius + 0.5;
    for (let dot = x.length - 1; dot >= 0; dot--) {
      const across = plane.x(x[dot]) - 0.5;
      const up = height - plane.y(y[dot]) - 0.5;
      const firstColumn = Math.max(0, Math.ceil(across - reach));
      const lastColumn = Math.min(width - 1, Math.floor(across + reach));
      const firstRow = Math.max(0, Math.ceil(up - reach));
      const lastRow = Math.min(height - 1, Math.floor(up + reach));
      if (!(firstColumn <= lastColumn && firstRow <= lastRow)) continue;
      let colour = 0;
      for (let row = firstRow | 0; row <= (lastRow | 0); row++) {
        const rise = (row - up) * (row - up);
        for (let column = firstColumn | 0; column <= (lastColumn | 0); column++) {
          const pixel = row * width + column;
          const covered = alphas[pixel];
          if (covered === 255) continue;
          const cover = Math.min(1, reach - Math.sqrt((column - across) * (column - across) + rise));
          if (!(cover > FAINTEST)) continue;
          colour ||= colourAt(dot);
          const added = (255 - covered) * cover;
          alphas[pixel] = covered + added;
          if (covered === 0) pixels[pixel] = colour;
          if (pixels[pixel] === colour) continue;
          const share = added / (covered + added);
          for (let i = 0, at = 4 * pixel; i < 3; i++, at++)
            bytes[at] += share * (((colour >>> (8 * i)) & 255) - bytes[at]);
        }
      }
    }
  }
  for (let pixel = 0; pixel < alphas.length; pixel++) bytes[4 * pixel + 3] = alphas[pixel];
  return pixels;
}

function underlayOf({ dots, markerSize }: DotPanel): Underlay {
  const count = dots.reduce((sum, { x }) => sum + x.length, 0);

  return {
    cover(occupancy, plane) {
      for (const { x, y } of dots) {
        // The top dots are a fair sample, and the lowest are the loneliest.
        const step = (dot: number): number => (dot < MOST_CIRCLES ? 1 : Math.ceil(x.length / MOST_CIRCLES / 10));
        for (let dot = 0; dot < x.length; dot += step(dot)) {
          occupancy.cover({ x: plane.x(x[dot]), y: plane.y(y[dot]), width: 0, height: 0 });
        }
      }
    },
    draw(context, plane, { colours, width, height }, { em }) {
      const sets = dots.map((set, place): Drawn => {
        const diameter = markerSize ?? Math.max(SMALLEST, Math.min(LARGEST, 10 / Math.sqrt(set.x.length)));
        return {
          ...set,
          colourAt: coloursOf(set, keyOf(set, place, dots), colours),
          radius: Math.max(0.7, (diameter * em) / 2),
        };
      });
      if (colours?.palette.some((colour) => Math.min(...channelsOf(colour)) > 220)) {
        sets.unshift(...sets.map((set) => ({ ...set, colourAt: () => GREY, radius: set.radius + 0.025 * em })));
      }
      if (context.isVector && count <= MOST_CIRCLES) drawCircles(context, sets, plane);
      else drawPixels(context, paintDots(sets, plane), width, { x: 0, y: 0, width, height });
    },
  };
}

function joinedValues(dots: readonly DotSet[]): Float64Array {
  const joined = new Float64Array(dots.reduce((sum, { values }) => sum + (values?.length ?? 0), 0));
  let at = 0;
  for (const { values = [] } of dots) {
    joined.set(values, at);
    at += values.length;
  }
  return joined;
}

/** Two coordinates keep their proportions, unless that leaves only a strip. */
function trueShape(panel: DotPanel, ranges: readonly AxisRange[]): Plot['shape'] {
  const isSpatial = [panel.x, panel.y].every(({ label, unit, scale }) => {
    return /^[xyz]$/.test(label) && unit === panel.x.unit && scale !== 'log';
  });
  const [width, height] = ranges.map(({ low, high }) => high - low);
  const longer = Math.max(width, height);
  return isSpatial && Math.min(width, height) > longer / 5 ? [width / longer, height / longer] : undefined;
}

export function dotPlot(panel: DotPanel): Plot {
  const { dots, color, series = [] } = panel;
  if (!dots) throw new InputError('A panel of dots needs them, as in dots: [{ x, y }].');
  const all = { ...panel, series: [...dots, ...series] };
  checkCurves(all);
  for (const { x, values } of dots) if (values) checkNumbers(values, 'The values of the dots', x.length);
  const [x, y] = (['x', 'y'] as const).map((side) => {
    return panel[side].limits ? givenRange(panel[side], []) : rangeOf(panel[side], side, all);
  });
  const chart = { ...panel, series: [...dots.map(keyOf), ...series] };
  return {
    ...chartOf(chart, { x, y }, underlayOf(panel)),
    colouring: color && cellColouring({ ...panel, ...color, values: joinedValues(dots) }),
    shape: trueShape(panel, [x, y]),
    heightShare: panel.low ? 1 / 3 : 1,
  };
}
