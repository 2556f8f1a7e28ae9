// Measures and draws labels.
import type { SKRSContext2D } from '@napi-rs/canvas';
import { boxOf, drawFormula } from './formulas.js';
import { FONT_FAMILY, printable } from './glyphs.js';
import type { Label, TextRun } from './runs.js';

export interface Context extends SKRSContext2D {
  /** It draws an SVG or PDF page, on which an image keeps its own pixels. */
  readonly isVector?: boolean;
}

const SCRIPT_SIZE = 0.72;
/** Of a run's baseline, upwards, in units of the font size. */
const RISE = { super: 0.38, sub: -0.18 };
/** From the baseline to the middle of a digit. */
const HALF_HEIGHT = 0.36;
/** The room that a line of text has. */
const LINE = { ascent: 0.92, descent: 0.28 };
/** A long label shrinks by at most this before it is cut. */
const LEAST_SHRINK = 0.6;
const RIM_COPIES = 6;

function useFont(context: Context, { script }: TextRun, size: number): void {
  context.font = `${(script ? SCRIPT_SIZE * size : size).toFixed(2)}px "${FONT_FAMILY}"`;
}

export function labelWidth(context: Context, label: Label, size: number): number {
  return label.reduce((width, run) => {
    if (run.formula) return width + size * boxOf(context, run.formula).width;
    useFont(context, run, size);
    return width + (run.text ? context.measureText(printable(run.text)).width : 0);
  }, 0);
}

/** How far its formulas reach above and below an ordinary line, in units of the font size. */
function overhangOf(context: Context, label: Label): [above: number, below: number] {
  const boxes = label.flatMap(({ formula }) => (formula ? boxOf(context, formula) : []));
  return [
    Math.max(0, ...boxes.map(({ ascent }) => ascent - LINE.ascent)),
    Math.max(0, ...boxes.map(({ descent }) => descent - LINE.descent)),
  ];
}

/** How much higher its line must be than an ordinary one. It is drawn about the middle of that line. */
export function extraHeight(context: Context, label: Label, size: number): number {
  const [above, below] = overhangOf(context, label);
  return size * (above + below);
}

/** Shrinks a label to fit, then cuts its longest run, so that a unit at its end survives. A formula is never cut. */
function shrinkToFit(context: Context, label: Label, size: number, room: number): [Label, number] {
  const least = label.some(({ formula }) => formula) ? 0 : LEAST_SHRINK;
  const shrunk = size * Math.max(least, Math.min(1, room / labelWidth(context, label, size)));
  const runs = [...label];
  const longest = runs.reduce((best, run, i) => (run.text.length > runs[best].text.length ? i : best), 0);
  const letters = [...(runs.at(longest)?.text ?? '')];
  while (least > 0 && letters.length > 1 && labelWidth(context, runs, shrunk) > room + 1) {
    letters.pop();
    runs[longest] = { ...runs[longest], text: `${letters.join('')}…` };
  }
  return [runs, shrunk];
}

export interface Placement {
  readonly x: number;
  /** Of the middle of the line. */
  readonly y: number;
  readonly size: number;
  /** Which part of the label lies at the point: 0 for its start, 0.5 for its middle, 1 for its end. */
  readonly anchor: number;
  /** It reads upwards. */
  readonly upright?: boolean;
  /** It has a rim in the stroke's colour, to stand out from a picture. */
  readonly outlined?: boolean;
  /** The greatest length. */
  readonly room?: number;
}

export function drawLabel(context: Context, label: Label, place: Placement): void {
  const [runs, size] = shrinkToFit(context, label, place.size, place.room ?? Infinity);
  context.save();
  context.translate(place.x, place.y);
  if (place.upright) context.rotate(-Math.PI / 2);
  const [above, below] = overhangOf(context, runs);
  const baseline = HALF_HEIGHT + (above - below) / 2;
  const write = (dx: number, dy: number): void => {
    let x = dx - place.anchor * labelWidth(context, runs, size);
    for (const run of runs.filter(({ text }) => text)) {
      useFont(context, run, size);
      const y = dy + size * (baseline - (run.script ? RISE[run.script] : 0));
      if (run.formula) drawFormula(context, run.formula, x, y, size);
      else context.fillText(printable(run.text), x, y);
      x += labelWidth(context, [run], size);
    }
  };
  if (place.outlined) {
    // Shifted copies, since stroked letters become a Type 3 font in PDF, which journals refuse.
    const reach = context.lineWidth / 2;
    context.save();
    context.fillStyle = context.strokeStyle;
    for (let i = 0; i < RIM_COPIES; i++)
      write(reach * Math.cos((2 * Math.PI * i) / RIM_COPIES), reach * Math.sin((2 * Math.PI * i) / RIM_COPIES));
    context.restore();
  }
  write(0, 0);
  context.restore();
}
