// Labels with real subscripts and superscripts. A user's text is one plain run, whatever characters it holds.
import type { SKRSContext2D } from '@napi-rs/canvas';
import { printable } from './glyphs.js';

export interface Context extends SKRSContext2D {
  /** It draws an SVG or PDF page, on which an image keeps its own pixels. */
  readonly isVector?: boolean;
}

export const FONT_FAMILY = 'sphmap DejaVu Sans';

export interface TextRun {
  readonly text: string;
  readonly script?: 'super' | 'sub';
}

export type Label = readonly TextRun[];

const SCRIPT_SIZE = 0.72;
/** Of a run's baseline, upwards, in units of the font size. */
const RISE = { super: 0.38, sub: -0.18 };
/** From the baseline to the middle of a digit. */
const HALF_HEIGHT = 0.36;
/** A long label shrinks by at most this before it is cut. */
const LEAST_SHRINK = 0.6;
const LONGEST_RUN = 200;
const RIM_COPIES = 6;

export function plain(text: string): Label {
  const start = String(text).slice(0, LONGEST_RUN);
  return [{ text: printable(start.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, ' ').replace(/\p{Cf}/gu, '')) }];
}

const SCRIPTS = /([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+|\^\([^)]*\)|[☉⊕]|(?<=\bR)(?:\d+[cm]|vir|half|max)\b)/;

/** Sets the exponents and the ☉ and ⊕ of a text such as "M☉ pc⁻²" as scripts, and the 500c of R500c. */
export function typeset(text: string): Label {
  return text.split(SCRIPTS).map((part, i): TextRun => {
    if (i % 2 === 0) return { text: part };
    if (/^[☉⊕\w]/.test(part)) return { text: part, script: 'sub' };
    return { text: withMinus(part.normalize('NFKC').replace(/[\^()]/g, '')), script: 'super' };
  });
}

export function withMinus(text: string): string {
  return text.replaceAll('-', '−');
}

function useFont(context: Context, { script }: TextRun, size: number): void {
  context.font = `${(script ? SCRIPT_SIZE * size : size).toFixed(2)}px "${FONT_FAMILY}"`;
}

export function labelWidth(context: Context, label: Label, size: number): number {
  return label.reduce((width, run) => {
    useFont(context, run, size);
    return width + (run.text ? context.measureText(run.text).width : 0);
  }, 0);
}

/** Shrinks a label to fit, then cuts its longest run, so that a unit at its end survives. */
function shrinkToFit(context: Context, label: Label, size: number, room: number): [Label, number] {
  const shrunk = size * Math.max(LEAST_SHRINK, Math.min(1, room / labelWidth(context, label, size)));
  const runs = [...label];
  const longest = runs.reduce((best, run, i) => (run.text.length > runs[best].text.length ? i : best), 0);
  const letters = [...(runs.at(longest)?.text ?? '')];
  while (letters.length > 1 && labelWidth(context, runs, shrunk) > room + 1) {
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
  const write = (dx: number, dy: number): void => {
    let x = dx - place.anchor * labelWidth(context, runs, size);
    for (const run of runs.filter(({ text }) => text)) {
      useFont(context, run, size);
      context.fillText(run.text, x, dy + size * (HALF_HEIGHT - (run.script ? RISE[run.script] : 0)));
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
