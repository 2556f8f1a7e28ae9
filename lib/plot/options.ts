// What a user may ask of a figure. Checking it loads no drawing package.
import { UsageError } from '../core/errors.js';
import { choiceOf, itemsOf, numbersOf, type List } from '../core/options/values.js';
import { didYouMean } from '../core/suggest.js';

/** Each colour map's function in d3-scale-chromatic. */
const COLORMAPS = {
  inferno: 'interpolateInferno',
  magma: 'interpolateMagma',
  plasma: 'interpolatePlasma',
  viridis: 'interpolateViridis',
  cividis: 'interpolateCividis',
  turbo: 'interpolateTurbo',
  cubehelix: 'interpolateCubehelixDefault',
  greys: 'interpolateGreys',
  blues: 'interpolateBlues',
  reds: 'interpolateReds',
  rdbu: 'interpolateRdBu',
  puor: 'interpolatePuOr',
  brbg: 'interpolateBrBG',
  spectral: 'interpolateSpectral',
} as const;

export const COLORMAP_NAMES = Object.keys(COLORMAPS);

const DIVERGING = ['rdbu', 'puor', 'brbg', 'spectral'];
const SCALES = ['linear', 'log', 'symlog', 'asinh'] as const;
const BASES = ['white', 'black'] as const;

export type ScaleName = (typeof SCALES)[number];

/** How values become colours. For a whole figure, each may list a value for each quantity in turn. */
export interface ColorOptions {
  /** Such as "viridis"; "_r" after the name reverses it. Default: "inferno", or "rdbu_r" for a signed quantity. */
  colormap?: string;
  /** One of linear, log, symlog and asinh. Default: log for positive values of wide range, else linear. */
  scale?: ScaleName | (string & {});
  /** The values at the two ends of the colour bar, in the map's unit; either may be "auto". */
  limits?: List<number | string>;
  /** A symlog or asinh scale is linear within this distance of zero. Default: from the values. */
  linearWidth?: List<number | 'auto'>;
  /** The faint end of the colour map fades into this, and pixels without a value have it. */
  base?: (typeof BASES)[number];
}

export const COLOUR_OPTIONS = ['colormap', 'scale', 'limits', 'linearWidth', 'base'] satisfies (keyof ColorOptions)[];

/** The options of one colour scale, checked. */
export interface ColourChoice {
  readonly colormap?: string;
  readonly scale?: ScaleName;
  readonly low?: number;
  readonly high?: number;
  readonly linearWidth?: number;
  readonly base?: ColorOptions['base'];
}

interface Colormap {
  readonly interpolator: (typeof COLORMAPS)[keyof typeof COLORMAPS];
  readonly reversed: boolean;
  /** It is palest in the middle. */
  readonly diverging: boolean;
}

export function colormapNamed(text: string): Colormap {
  const typed = String(text).toLowerCase();
  const name = typed.replace(/_r$/, '');
  if (!Object.hasOwn(COLORMAPS, name)) {
    throw new UsageError(
      `--colormap must be one of ${COLORMAP_NAMES.join(', ')}, with _r to reverse it; got "${text}".${didYouMean(name, COLORMAP_NAMES)}`,
    );
  }
  return {
    interpolator: COLORMAPS[name as keyof typeof COLORMAPS],
    reversed: name !== typed,
    diverging: DIVERGING.includes(name),
  };
}

function checkChoice({ colormap, scale, low, high, linearWidth }: ColourChoice): void {
  if (colormap !== undefined) colormapNamed(colormap);
  if (low !== undefined && high !== undefined && low >= high) {
    throw new UsageError(`--limits must be two finite numbers, the lower first (0.1,100); got "${low},${high}".`);
  }
  const least = low ?? high ?? 1;
  if (scale === 'log' && least <= 0) {
    throw new UsageError(`--limits must be above zero on a log scale; got ${least}. Raise it, or use --scale linear.`);
  }
  if (linearWidth !== undefined && linearWidth <= 0) {
    throw new UsageError(`--linear-width must be above zero; got ${linearWidth}.`);
  }
}

/** The items of a list, with undefined for each "auto". */
function listed<T>(
  list: List<number | string> | undefined,
  flag: string,
  read: (item: string) => T,
): (T | undefined)[] {
  const items = list === undefined ? [undefined] : itemsOf(list, flag, 1, 200).map((item) => String(item).trim());
  return items.map((item) => (item === undefined || item === 'auto' ? undefined : read(item)));
}

/** A choice for each of `count` quantities; without a count, for as many as the longest list has. */
export function colourChoices(options: ColorOptions, count?: number): ColourChoice[] {
  const numbers = (list: ColorOptions['limits'], flag: string): (number | undefined)[] =>
    listed(list, flag, (item) => numbersOf(item, flag, 1)[0]);
  const ends = numbers(options.limits ?? 'auto,auto', '--limits');
  if (ends.length % 2 === 1) {
    throw new UsageError(`--limits must be two finite numbers, the lower first (0.1,100); got "${ends.join(',')}".`);
  }
  const base = options.base === undefined ? undefined : choiceOf(options.base, BASES, '--base');
  const lists = {
    '--colormap': listed(options.colormap, '--colormap', (colormap) => ({ colormap })),
    '--scale': listed(options.scale, '--scale', (scale) => ({ scale: choiceOf(scale, SCALES, '--scale') })),
    '--limits': Array.from({ length: ends.length / 2 }, (_, i) => ({ low: ends[2 * i], high: ends[2 * i + 1] })),
    '--linear-width': numbers(options.linearWidth, '--linear-width').map((linearWidth) => ({ linearWidth })),
  };
  const length = count ?? Math.max(...Object.values(lists).map((list) => list.length));
  for (const [flag, list] of Object.entries(lists)) {
    if (list.length === 1 || list.length === length) continue;
    throw new UsageError(
      `${flag} is given for ${list.length} quantities, but the figure has ${length}. Give it once, or once for each.`,
    );
  }
  return Array.from({ length }, (_, i) => {
    const parts = [{ base }, ...Object.values(lists).map((list) => list[i % list.length] ?? {})];
    const given = parts.flatMap((part) => Object.entries(part)).filter(([, value]) => value !== undefined);
    const choice: ColourChoice = Object.fromEntries(given);
    checkChoice(choice);
    return choice;
  });
}
