// The options of a colour scale. Checking them loads no drawing package.
import { UsageError } from '../core/errors.js';
import * as option from '../core/options/kinds.js';
import { pickOptions, type Form, type Option, type TableOf } from '../core/options/table.js';
import { parseChoice, splitItems, parseNumbers, type List } from '../core/options/values.js';
import { didYouMean } from '../core/suggest.js';

/** Each colour map's function in d3-scale-chromatic; or its red, green and blue, each as pairs of a place and a value. */
const COLORMAPS = {
  inferno: 'interpolateInferno',
  magma: 'interpolateMagma',
  plasma: 'interpolatePlasma',
  viridis: 'interpolateViridis',
  cividis: 'interpolateCividis',
  turbo: 'interpolateTurbo',
  cubehelix: 'interpolateCubehelixDefault',
  hot: [[0, 0.0416, 0.365079, 1], [0.365079, 0, 0.746032, 1], [0.746032, 0, 1, 1]], // prettier-ignore
  gist_heat: [[0, 0, 2 / 3, 1], [0.5, 0, 1, 1], [0.75, 0, 1, 1]], // prettier-ignore
  jet: [[0.35, 0, 0.66, 1, 0.89, 1, 1, 0.5], [0.125, 0, 0.375, 1, 0.64, 1, 0.91, 0], [0, 0.5, 0.11, 1, 0.34, 1, 0.65, 0]], // prettier-ignore
  brg: [[0, 0, 0.5, 1, 1, 0], [0.5, 0, 1, 1], [0, 1, 0.5, 0]], // prettier-ignore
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

/** Letter case does not matter, so matplotlib's spellings work too. */
type ForwardColormap = keyof typeof COLORMAPS | Capitalize<keyof typeof COLORMAPS> | 'RdBu' | 'PuOr' | 'BrBG';

export type ColormapName = ForwardColormap | `${ForwardColormap}_r`;

/** One name for all quantities, or one for each: in an array, or with commas between. "auto" keeps the default. */
type PerQuantity<Name extends string> = Name | 'auto' | `${Name | 'auto'},${string}` | readonly (Name | 'auto')[];

/** How values become colours. For a whole figure, each may list a value for each quantity in turn. */
export interface ColorOptions {
  /** Such as "viridis"; "_r" after the name reverses it. Default: "inferno", or "rdbu_r" for a map with both signs. */
  colormap?: PerQuantity<ColormapName>;
  /** One of linear, log, symlog and asinh. Default: log for positive values of wide range, else linear. */
  scale?: PerQuantity<ScaleName>;
  /** The values at the two ends of the colour bar, in the map's unit; either may be "auto". */
  limits?: List<number | string>;
  /** A symlog or asinh scale is linear within this distance of zero. Default: from the values. */
  linearWidth?: List<number | 'auto'>;
  /** The faint end of the colour map fades into this, and pixels without a value have it. */
  base?: (typeof BASES)[number];
}

/** The options of one colour scale, checked. */
export interface ColourChoice {
  readonly colormap?: ColormapName;
  readonly scale?: ScaleName;
  readonly low?: number;
  readonly high?: number;
  readonly linearWidth?: number;
  readonly base?: ColorOptions['base'];
  /** The range of a map is chosen as that of a chart's cells, which is how release 0.1.0 chose it. */
  readonly asChart?: boolean;
}

export function hasFirstStyle({ figureStyle }: { figureStyle?: string }): boolean {
  return figureStyle === '0.1.0';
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

/** Reads the items of a list, with undefined for each "auto". */
type ListReader<Item> = (list: unknown, flag: string) => (Item | undefined)[];

function listReader<Item>(readItem: (item: string, flag: string) => Item): ListReader<Item> {
  return (list, flag) => {
    const items = splitItems(list as List<number | string>, flag, 1, 200).map((item) => String(item).trim());
    return items.map((item) => (item === 'auto' ? undefined : readItem(item, flag)));
  };
}

const readScales = listReader((item, flag) => parseChoice(item, SCALES, flag));
const readNumbers = listReader((item, flag) => parseNumbers(item, flag, 1)[0]);
const readColormaps = listReader((item) => {
  colormapNamed(item);
  return item as ColormapName;
});

/** The value stays as it was given, because a recipe records it so. `colourChoices` reads it for each quantity. */
function perQuantity<Name extends keyof ColorOptions>(
  form: Form,
  describe: string,
  read: ListReader<unknown>,
): Option<NonNullable<ColorOptions[Name]>> {
  return option.custom(form, describe, (given, flag) => {
    read(given, flag);
    return given as NonNullable<ColorOptions[Name]>;
  });
}

export const COLOUR_SCALE = {
  colormap: {
    ...perQuantity<'colormap'>(
      'text',
      'inferno, viridis, magma, rdbu and others; _r reverses one. Or one for each quantity',
      readColormaps,
    ),
    choices: COLORMAP_NAMES,
  },
  scale: {
    ...perQuantity<'scale'>('text', 'linear, log, symlog or asinh. Or one for each quantity', readScales),
    choices: SCALES,
  },
  limits: perQuantity<'limits'>(
    'texts',
    'LOW,HIGH: the ends of the colour bar; either may be auto. Or a pair for each quantity',
    readNumbers,
  ),
  linearWidth: perQuantity<'linearWidth'>(
    'text',
    'A symlog or asinh scale is linear within this distance of zero',
    readNumbers,
  ),
  base: option.choice('white or black: the colour that the faint end fades into', BASES),
} satisfies TableOf<ColorOptions>;

export const COLOUR_OPTIONS = Object.keys(COLOUR_SCALE) as (keyof ColorOptions)[];

function refuseLimits(limits: readonly (number | undefined)[]): never {
  throw new UsageError(`--limits must be two finite numbers, the lower first (0.1,100); got "${limits.join(',')}".`);
}

function checkChoice({ scale, low, high, linearWidth }: ColourChoice): void {
  if (low !== undefined && high !== undefined && low >= high) refuseLimits([low, high]);
  const least = low ?? high ?? 1;
  const isBelowZero = low !== undefined && (high ?? 0) < 0;
  if (scale === 'log' && least <= 0 && !isBelowZero) {
    throw new UsageError(`--limits must be above zero on a log scale; got ${least}. Raise it, or use --scale linear.`);
  }
  if (linearWidth !== undefined && linearWidth <= 0) {
    throw new UsageError(`--linear-width must be above zero; got ${linearWidth}.`);
  }
}

/** A choice for each of `count` quantities; without a count, for as many as the longest list has. */
export function colourChoices(options: ColorOptions, count?: number): ColourChoice[] {
  // A panel's own colours come here unparsed.
  const parsed = pickOptions(COLOUR_SCALE, options);
  const { colormap = 'auto', scale = 'auto', limits = 'auto,auto', linearWidth = 'auto', base } = parsed;
  const ends = readNumbers(limits, '--limits');
  if (ends.length % 2 === 1) refuseLimits(ends);
  const lists = {
    '--colormap': readColormaps(colormap, '--colormap').map((colormap) => ({ colormap })),
    '--scale': readScales(scale, '--scale').map((scale) => ({ scale })),
    '--limits': Array.from({ length: ends.length / 2 }, (_, i) => ({ low: ends[2 * i], high: ends[2 * i + 1] })),
    '--linear-width': readNumbers(linearWidth, '--linear-width').map((linearWidth) => ({ linearWidth })),
  };
  const length = count ?? Math.max(...Object.values(lists).map((list) => list.length));
  for (const [flag, list] of Object.entries(lists)) {
    if (list.length === 1 || list.length === length) continue;
    throw new UsageError(
      `${flag} is given for ${list.length} quantities, but the figure has ${length}. Give it once, or once for each.`,
    );
  }
  return Array.from({ length }, (_, i) => {
    const parts = [{ base }, ...Object.values(lists).map((list) => list[i % list.length])];
    const given = parts.flatMap((part) => Object.entries(part)).filter(([, value]) => value !== undefined);
    const choice: ColourChoice = Object.fromEntries(given);
    checkChoice(choice);
    return choice;
  });
}
