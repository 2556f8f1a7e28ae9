// The size and arrangement of a whole figure. Checking them loads no drawing package.
import { UsageError } from '../core/errors.js';
import { choiceOf, itemsOf, type List } from '../core/options/values.js';
import { didYouMean } from '../core/suggest.js';
import { COLOUR_OPTIONS, colourChoices, type ColorOptions } from './options.js';

const COLORBARS = ['shared', 'separate', 'none'] as const;

/** A figure may hold these itself; as options they overrule it. */
export interface Arrangement {
  /** Panels in a row. Default: a grid that is about square. */
  panelsPerRow?: number;
  title?: string;
  /** Default: panels of one quantity and unit share a bar. With "shared", all of one unit do. */
  colorbar?: (typeof COLORBARS)[number];
  /** Whether neighbours with the same axis label it once. Default: true. */
  shareAxes?: boolean;
}

/** A figure's size, colours and arrangement. */
export interface DrawOptions extends ColorOptions, Arrangement {
  /** The whole width and, if need be, height: "mnras", "aa-wide", "84mm", "3.5in,3in", or pixels as in 1200. */
  size?: List<number | string>;
  /** Default: 300. */
  dpi?: number;
  /** In points. Default: 8 for a size in lengths, else in proportion to the figure. */
  fontSize?: number;
  /** No axes, headings or colour bar; without a `size`, one pixel for each of the map's. */
  bare?: boolean;
  /** For the frames of a movie: an even number of pixels, and margins that do not depend on the data. */
  steady?: boolean;
  signal?: AbortSignal;
}

export const DRAW_OPTIONS = [
  ...COLOUR_OPTIONS,
  ...([
    'panelsPerRow',
    'title',
    'colorbar',
    'shareAxes',
    'size',
    'dpi',
    'fontSize',
    'bare',
    'steady',
    'signal',
  ] as const),
] satisfies (keyof DrawOptions)[];

/** Lengths are in pixels. Those that are not set follow from the panels. */
export interface Page {
  readonly dpi: number;
  readonly width?: number;
  readonly height?: number;
  /** The size is a length on paper, not a count of pixels. */
  readonly printed: boolean;
  readonly em?: number;
}

export const USUAL_DPI = 300;
export const POINTS_PER_INCH = 72;
export const MOST_PANELS = 100;
const LONGEST_SIDE = 16384;
const MOST_PIXELS = 2 ** 27;

/** One column, and the whole width of the text. */
const JOURNALS: Readonly<Record<string, string>> = {
  column: '84mm',
  page: '174mm',
  mnras: '84mm',
  'mnras-wide': '177mm',
  aa: '88mm',
  'aa-wide': '180mm',
  apj: '85mm',
  'apj-wide': '180mm',
  nature: '89mm',
  'nature-wide': '183mm',
};

const PER_INCH: Readonly<Record<string, number>> = { mm: 25.4, cm: 2.54, in: 1, pt: POINTS_PER_INCH };

function sideOf(item: number | string, dpi: number): { pixels: number; printed: boolean } {
  const typed = String(item).trim().toLowerCase();
  const text = Object.hasOwn(JOURNALS, typed) ? JOURNALS[typed] : typed;
  const [, number, unit = 'px'] = /^(\d*\.?\d+) ?(mm|cm|in|pt|px)?$/.exec(text) ?? [];
  const names = Object.keys(JOURNALS);
  if (number === undefined) {
    throw new UsageError(
      `--size takes WIDTH[,HEIGHT] as in 84mm, 3.5in or 1200px, or one of ${names.join(', ')}; got "${item}".` +
        didYouMean(typed, names),
    );
  }
  const pixels = Math.round(Number(number) * (unit === 'px' ? 1 : dpi / PER_INCH[unit]));
  if (pixels < 16) throw new UsageError(`--size ${item} is only ${pixels} pixels. Give a unit, as in ${number}in.`);
  return { pixels, printed: unit !== 'px' };
}

export function checkPixels(width: number, height: number): void {
  if (Math.max(width, height) <= LONGEST_SIDE && width * height <= MOST_PIXELS) return;
  throw new UsageError(
    `The figure would have ${width} × ${height} pixels; the most is ${LONGEST_SIDE} along a side and ` +
      `${MOST_PIXELS} in all. Lower --size or --dpi.`,
  );
}

function checkBetween(value: number | undefined, flag: string, least: number, most: number): void {
  if (value === undefined || (typeof value === 'number' && value >= least && value <= most)) return;
  throw new UsageError(`${flag} must be a number from ${least} to ${most}; got ${value}.`);
}

/** Checks all the options, and gives the size that they ask for. */
export function pageOf(options: DrawOptions): Page {
  const { size, dpi = USUAL_DPI, fontSize, panelsPerRow, colorbar } = options;
  colourChoices(options);
  checkBetween(dpi, '--dpi', 30, 2400);
  checkBetween(fontSize, '--font-size', 2, 72);
  if (panelsPerRow !== undefined && !(Number.isInteger(panelsPerRow) && panelsPerRow >= 1)) {
    throw new UsageError(`--panels-per-row must be a whole number from 1 on; got ${panelsPerRow}.`);
  }
  if (colorbar !== undefined) choiceOf(colorbar, COLORBARS, '--colorbar');
  const items = typeof size === 'string' ? size.replace(/^(\d+)x(?=\d+$)/, '$1,') : size;
  const sides = items === undefined ? [] : itemsOf(items, '--size', 1, 2).map((item) => sideOf(item, dpi));
  const [width, height] = [sides.at(0)?.pixels, sides.at(1)?.pixels];
  checkPixels(width ?? 1, height ?? width ?? 1);
  const em = fontSize && (fontSize * dpi) / POINTS_PER_INCH;
  return { dpi, width, height, printed: sides.at(0)?.printed ?? false, em };
}
