// How a series looks.
import { newCanvas, type Style } from '../surface.js';
import type { Context } from '../labels/text.js';
import { CYCLE } from './series-colours.js';
import type { Series } from './spec.js';
import type { Path, ChartTransform, Trace } from './traces.js';

/** In widths of the line. */
const DASHES = { solid: [], dashed: [4, 2.2], dotted: [1, 1.8], mixed: [5, 1.8, 1, 1.8] };
const DOTS_PER_SIDE = [0, 4, 3];
const BAND_OPACITY = 0.22;
/** With more points than this, the curves in an SVG or PDF are an image. */
const MOST_VECTOR_POINTS = 20_000;
/** The time to stroke a path that crosses itself grows as the square of its length. */
const LONGEST_STROKE = 2000;

export interface Pen {
  readonly colour: string;
  readonly dashes: readonly number[];
  /** Of a dot: 0 for a disc. */
  readonly sides: number;
}

/** When the colours run out they repeat, with other dashes and other dots. */
export function penOf({ style, color }: Series, place: number): Pen {
  const turn = typeof color === 'number' ? color : place;
  const round = typeof color === 'string' ? 0 : Math.floor(turn / CYCLE.length);
  return {
    colour: typeof color === 'string' ? color : CYCLE[turn % CYCLE.length],
    dashes: style === 'dashed' || style === 'dotted' ? DASHES[style] : Object.values(DASHES)[round % 4],
    sides: DOTS_PER_SIDE[round % DOTS_PER_SIDE.length],
  };
}

function addPath(context: Context, path: Path, start = 0, end = path.length): void {
  context.beginPath();
  for (let i = start; i < Math.min(end, path.length); i += 2) context.lineTo(path[i], path[i + 1]);
}

export function strokePath(context: Context, path: Path): void {
  for (let start = 0; start + 2 < path.length; start += LONGEST_STROKE) {
    addPath(context, path, start, start + LONGEST_STROKE + 2);
    context.stroke();
  }
}

function drawDots(context: Context, dots: Path, sides: number, em: number): void {
  const radius = Math.max(1.2, em * Math.max(0.04, Math.min(0.2, 2.5 / Math.sqrt(dots.length / 2))));
  for (let i = 0; i < dots.length; i += 2) {
    context.beginPath();
    if (sides === 0) context.arc(dots[i], dots[i + 1], radius, 0, 2 * Math.PI);
    for (let corner = 0; corner < sides; corner++) {
      const angle = (2 * Math.PI * corner) / sides;
      context.lineTo(dots[i] + 1.35 * radius * Math.sin(angle), dots[i + 1] - 1.35 * radius * Math.cos(angle));
    }
    context.fill();
  }
}

export type StyledTrace = readonly [trace: Trace, pen: Pen];

/** All bands lie under all lines. */
export function drawTraces(context: Context, all: readonly StyledTrace[], { em }: Style): void {
  const width = Math.max(1, 0.11 * em);
  context.save();
  Object.assign(context, { globalAlpha: BAND_OPACITY, lineJoin: 'round' });
  for (const [{ bands }, { colour }] of all) {
    context.fillStyle = colour;
    for (const band of bands) {
      addPath(context, band);
      context.fill();
    }
  }
  for (const [{ lines, errorBars, dots }, { colour, dashes, sides }] of all) {
    Object.assign(context, { globalAlpha: 1, fillStyle: colour, strokeStyle: colour, lineWidth: 0.6 * width });
    context.setLineDash([]);
    for (const bar of errorBars) strokePath(context, bar);
    drawDots(context, dots, sides, em);
    context.lineWidth = width;
    context.setLineDash(dashes.map((length) => length * width));
    for (const line of lines) strokePath(context, line);
  }
  context.restore();
}

/** As `drawTraces`, but very many points are drawn as an image, to keep the file small. */
export function drawCompactly(
  context: Context,
  all: readonly StyledTrace[],
  { width, height }: ChartTransform,
  style: Style,
): void {
  const paths = all.flatMap(([{ lines, errorBars, bands, dots }]) => [...lines, ...errorBars, ...bands, dots]);
  const points = paths.reduce((count, path) => count + path.length / 2, 0);
  if (points <= MOST_VECTOR_POINTS || !context.isVector) return drawTraces(context, all, style);
  const canvas = newCanvas(width, height);
  drawTraces(canvas.getContext('2d'), all, style);
  // Reading the pixels turns the canvas's record of strokes into an image.
  const image = newCanvas(width, height);
  image.getContext('2d').putImageData(canvas.getContext('2d').getImageData(0, 0, width, height), 0, 0);
  context.drawImage(image, 0, 0);
}
