// The size and arrangement of a whole figure. Checking them loads no drawing package.
import { UsageError } from '../core/errors.js';
import * as option from '../core/options/kinds.js';
import { pickOptions, type TableOf } from '../core/options/table.js';
import { splitItems, type List } from '../core/options/values.js';
import { didYouMean } from '../core/suggest.js';
import { WORK } from '../core/work.js';
import { checked } from '../units/option-kinds.js';
import { COLOUR_SCALE, colourChoices, type ColorOptions } from './options.js';
import { labelOption } from './labels/tex.js';

const STYLES = ['0.1.0', '0.2.0'] as const;
const COLORBARS = ['shared', 'separate', 'none'] as const;

/** A figure may hold these itself; as options they override it. */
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
  /** The release whose rules choose the colours of a map, and the part of it that is shown. Default: the latest. */
  figureStyle?: (typeof STYLES)[number];
  /** For the frames of a movie: an even number of pixels, and margins that do not depend on the data. */
  steady?: boolean;
  signal?: AbortSignal;
}

/** Lengths are in pixels. Those that are not set follow from the panels. */
export interface Page {
  readonly dpi: number;
  readonly width?: number;
  readonly height?: number;
  /** The size is a length on paper, not a count of pixels. */
  readonly printed: boolean;
  readonly em?: number;
}

export const DEFAULT_DPI = 300;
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

function parseSide(item: number | string, dpi: number): { pixels: number; printed: boolean } {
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

function between(least: number, most: number): option.Range {
  return { holds: (value) => value >= least && value <= most, expected: `a number from ${least} to ${most}` };
}

function sizeItems(size: List<number | string>): (number | string)[] {
  return splitItems(typeof size === 'string' ? size.replace(/^(\d+)x(?=\d+$)/, '$1,') : size, '--size', 1, 2);
}

export const COLOURS = {
  ...COLOUR_SCALE,
  colorbar: option.choice('shared, separate or none. Default: shared by panels of one quantity and unit', COLORBARS),
};

export const PAGE = {
  size: {
    ...checked('WIDTH[,HEIGHT] of the figure: column, page, mnras, aa, apj, aa-wide, 84mm, 3.5in or 1200px', sizeItems),
    choices: ['column', 'page', 'mnras', 'aa', 'apj', 'aa-wide'],
  },
  dpi: option.number(`Dots per inch. Default: ${DEFAULT_DPI}`, between(30, 2400)),
  fontSize: option.number('In points. Default: 8 for a size on paper', between(2, 72)),
  title: labelOption('A line above the figure'),
  panelsPerRow: option.whole('Default: as many as make the grid about square', 1),
  shareAxes: option.toggle('Neighbouring panels label a common axis once, unless --no-share-axes'),
  bare: option.toggle("No axes, headings or colour bar: just the map's pixels"),
};

export const POINT_SIZE = option.number('The diameter of a marker, in letters. Default: 0.1 to 0.4, by their number', {
  holds: (size) => size > 0 && size <= 5,
  expected: 'above 0 and at most 5 letters',
});

/** The flags of a command that draws. */
export const FIGURE = { ...COLOURS, ...PAGE };

/** For a command that draws maps. */
export const STYLE = {
  figureStyle: option.choice('0.1.0 chooses the colours, the part shown and the marks as that release did', STYLES),
};

export const DRAW = {
  ...FIGURE,
  ...STYLE,
  steady: option.fromScript<boolean>('true or false', (given) => typeof given === 'boolean'),
  signal: WORK.signal,
} satisfies TableOf<DrawOptions>;

/** Checks the options against each other, and gives the size that they ask for. */
export function pageOf(options: DrawOptions): Page {
  const { size, dpi = DEFAULT_DPI, fontSize } = pickOptions(FIGURE, options);
  colourChoices(options);
  const sides = size === undefined ? [] : sizeItems(size).map((item) => parseSide(item, dpi));
  const width = sides.at(0)?.pixels;
  const height = sides.at(1)?.pixels;
  checkPixels(width ?? 1, height ?? width ?? 1);
  const em = fontSize && (fontSize * dpi) / POINTS_PER_INCH;
  return { dpi, width, height, printed: sides.at(0)?.printed ?? false, em };
}
