// What may be drawn over a map, as plain data. Coordinates are those of the map's own axes, in their unit;
// on a sky they are longitude and latitude in degrees.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import type { AnyMap, GridMap } from '../../maps/map.js';
import { didYouMean } from '../../core/suggest.js';

interface Mark {
  /** A name such as "cyan", or "#rrggbb". Default: one that shows on the colour map. */
  readonly color?: string;
  /** In the key, in place of the quantity's name. */
  readonly label?: string;
}

/** `map` must be seen from the same side as the panel's, but may have another frame and other pixels. */
export interface Contours extends Mark {
  readonly kind: 'contours';
  readonly map: AnyMap;
  /** In the unit of `map`. Default: about four round values. Those below zero are dashed. */
  readonly levels?: readonly number[];
}

export interface Flow extends Mark {
  readonly kind: 'arrows' | 'streamlines';
  /** The components along the two axes of the picture. */
  readonly maps: readonly [right: GridMap, up: GridMap];
  /** About how many lie side by side along the frame. Default: 24. */
  readonly count?: number;
  /** The size of the vector whose arrow is as long as the arrows are apart. Default: a round value near the largest. */
  readonly key?: number;
}

export interface Points extends Mark {
  readonly kind: 'points';
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Default: dot, which is smaller the more there are. */
  readonly marker?: 'dot' | 'star' | 'circle';
}

export interface Outline extends Mark {
  readonly kind: 'outline';
  readonly lines: readonly (readonly (readonly [x: number, y: number])[])[];
}

export interface ScaleBar extends Pick<Mark, 'color'> {
  readonly kind: 'scale-bar';
  /** A number in the unit of the map's axes, or a text such as "50 au". Default: a round fifth of the frame. */
  readonly length?: number | string;
}

export interface Note extends Pick<Mark, 'color'> {
  readonly kind: 'text';
  readonly text: string;
  /** From 0 at the left and the bottom to 1 at the right and the top. The text extends away from the nearer edge. */
  readonly x: number;
  readonly y: number;
}

/** Something that is drawn over a map. */
export type Overlay = Contours | Flow | Points | Outline | ScaleBar | Note;

const COLOUR_NAMES = 'white black grey red orange yellow lime green cyan blue magenta purple pink brown'.split(' ');
const MOST_ACROSS = 200;
const MOST_LEVELS = 100;

function parseColour(given: unknown): string {
  const color = String(given);
  if (COLOUR_NAMES.includes(color) || /^#([0-9a-f]{3}){1,2}$/i.test(color)) return color;
  throw new UsageError(
    `--overlay-color must be #rrggbb or one of ${COLOUR_NAMES.join(', ')}; got "${color}".${didYouMean(color, COLOUR_NAMES)}`,
  );
}

export const OVERLAY_COLOUR = {
  ...option.custom('text', 'A name or #rrggbb. Default: one that shows on the colour map', parseColour),
  choices: COLOUR_NAMES,
};

export const VECTOR_COUNT = option.whole('Arrows or streamlines along the frame. Default: 24', 2, MOST_ACROSS);

export const ARROW_KEY = option.number(
  'The size of the vector whose arrow is as long as the spacing of the arrows',
  option.ABOVE_ZERO,
);

export function checkLevels(levels: readonly number[] | undefined): void {
  if (levels === undefined || (levels.length > 0 && levels.length <= MOST_LEVELS && levels.every(Number.isFinite)))
    return;
  throw new UsageError(`--levels takes 1 to ${MOST_LEVELS} finite numbers; got "${String(levels)}".`);
}

export function checkNote({ x, y }: Note): void {
  if (x >= 0 && x <= 1 && y >= 0 && y <= 1) return;
  throw new UsageError(`--text takes X,Y,WORDS with X and Y from 0 to 1, as in "0.05,0.95,Run A"; got ${x},${y}.`);
}
