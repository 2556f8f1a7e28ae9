// Which colour a value gets.
import * as chromatic from 'd3-scale-chromatic';
import { colormapNamed, type ColormapName, type ColourChoice } from './options.js';
import { chooseRange, type ChosenRange, type ShownQuantity } from './ranges.js';
import { fractionIn } from './labels/ticks.js';

export interface ColourScale extends ChosenRange {
  /** From the low end to the high end, each as the bytes red, green, blue and alpha. */
  readonly palette: Uint32Array;
  /** For pixels without a value. */
  readonly blank: number;
  /** Of the faintest values, which fill most of a picture. */
  readonly ground: number;
  /** Its bar has the low end at the top, as magnitudes do. */
  readonly reversed: boolean;
  /** The name of the colour map, as given or by default. */
  readonly colormap: ColormapName;
}

const LEVELS = 256;
/** A grey that no default colour map holds. */
const GREY = 200;
const BASE_LEVELS = { white: 255, black: 0 };
/** The part of a bar over which its colours fade into the base. */
const FADE = 0.2;

export function packColour(red: number, green: number, blue: number): number {
  return (red | (green << 8) | (blue << 16) | (255 << 24)) >>> 0;
}

export function channelsOf(colour: number): number[] {
  return [colour & 255, (colour >> 8) & 255, (colour >> 16) & 255];
}

export function cssColour(colour: number): string {
  return `rgb(${channelsOf(colour).join(',')})`;
}

/** Runs straight between the pairs of a place and a value, and is level beyond them. */
function rampAt(pairs: readonly number[], place: number): number {
  const next = pairs.findIndex((at, i) => i % 2 === 0 && at > place);
  if (next <= 0) return pairs[next < 0 ? pairs.length - 1 : 1];
  const [from, first, to, second] = pairs.slice(next - 2);
  return first + ((second - first) * (place - from)) / (to - from);
}

/** The channels of each level. */
function colormapLevels(name: string): number[][] {
  const { interpolator, reversed } = colormapNamed(name);
  const levels = Array.from({ length: LEVELS }, (_, level) => {
    if (typeof interpolator !== 'string')
      return interpolator.map((pairs) => Math.round(255 * rampAt(pairs, level / (LEVELS - 1))));
    const css = chromatic[interpolator]((level + 0.5) / LEVELS);
    const isHex = css.startsWith('#');
    return (css.match(isHex ? /\w\w/g : /\d+/g) ?? []).map((digits) => parseInt(digits, isHex ? 16 : 10));
  });
  return reversed ? levels.reverse() : levels;
}

function defaultColormap({ nature, scale }: ChosenRange, base: ColourChoice['base']): ColormapName {
  if (nature === 'decrement') return 'blues_r';
  if (nature === 'diverging' && scale !== 'log') return 'rdbu_r';
  return base === 'white' ? 'inferno_r' : 'inferno';
}

/** The level, perhaps between two, at which there is least to see. */
function faintestLevel(range: ChosenRange): number {
  if (range.nature === 'rising') return 0;
  if (range.nature !== 'diverging') return LEVELS - 1;
  return (LEVELS - 1) * Math.max(0, Math.min(1, fractionIn(range)(0)));
}

/** Limits that are not symmetric keep the middle colour at zero, and leave out the end of the shorter side. */
function centreOnZero(levels: number[][], range: ChosenRange): number[][] {
  const zero = fractionIn(range)(0);
  if (range.nature !== 'diverging' || !(zero >= 0 && zero <= 1)) return levels;
  const reach = 2 * Math.max(zero, 1 - zero);
  return levels.map((_, level) => levels[Math.floor(LEVELS * (0.5 + ((level + 0.5) / LEVELS - zero) / reach))]);
}

/** One scale for the values of all the planes. */
export function chooseColours(
  shown: ShownQuantity,
  planes: readonly ArrayLike<number>[],
  choice: ColourChoice,
): ColourScale {
  const range = chooseRange(shown, planes, choice);
  const colormap = choice.colormap ?? defaultColormap(range, choice.base);
  const reversed = range.nature === 'magnitudes';
  const named = reversed ? colormapLevels(colormap).reverse() : colormapLevels(colormap);
  const levels = colormapNamed(colormap).diverging ? centreOnZero(named, range) : named;
  const base = choice.base && BASE_LEVELS[choice.base];
  const faintest = faintestLevel(range);
  const palette = Uint32Array.from(levels, (channels, level) => {
    const own = base === undefined ? 1 : Math.min(1, Math.floor(Math.abs(level - faintest)) / (FADE * LEVELS));
    const [red, green, blue] = channels.map((channel) => Math.round(own * channel + (1 - own) * (base ?? 0)));
    return packColour(red, green, blue);
  });
  // No light at all has no magnitude.
  const blank = reversed ? palette[LEVELS - 1] : packColour(base ?? GREY, base ?? GREY, base ?? GREY);
  return { ...range, palette, blank, ground: palette[Math.round(faintest)], reversed, colormap };
}

/** The colour of a value. Beyond the limits it is that of the nearer end. */
export function colourOf(colours: ColourScale): (value: number) => number {
  const { palette, blank } = colours;
  const fraction = fractionIn(colours);
  return (value) =>
    Number.isNaN(value) ? blank : palette[Math.max(0, Math.min(LEVELS - 1, Math.floor(LEVELS * fraction(value))))];
}
