// A figure on a canvas, drawn by the code that draws files.
import { givenOptions, only, type Options } from '../lib/core/options/table.js';
import { pictureOf } from '../lib/plot/figure.js';
import { COLOURS, PAGE, POINTS_PER_INCH, STYLE } from '../lib/plot/page.js';
import type { DrawnFrame, WatchedContext } from '../lib/plot/plot.js';
import type { Figure } from '../lib/plot/spec.js';

const CSS_PIXELS_PER_INCH = 96;

/** Below this width, the labels would leave no room for panels side by side. */
const NARROW_CSS_PIXELS = 560;

/** The options of a figure that the screen follows. Its size is that of its place in the page. */
export const ON_SCREEN = { ...COLOURS, ...STYLE, ...only(PAGE, 'title', 'panelsPerRow') };

/** Lengths are pixels of the device. */
export interface Drawing {
  readonly canvas: OffscreenCanvas;
  /** One for each panel. */
  readonly frames: readonly DrawnFrame[];
}

export type Size = readonly [width: number, height: number];

/** A `steady` figure keeps its frames in their places, whatever its labels are. */
export async function drawFigure(figure: Figure, options: Options, size: Size, steady: boolean): Promise<Drawing> {
  const letterPixels = Math.max(10, Math.min(14, size[0] / devicePixelRatio / 42));
  const picture = await pictureOf(figure, {
    panelsPerRow: size[0] / devicePixelRatio < NARROW_CSS_PIXELS ? 1 : undefined,
    ...givenOptions(ON_SCREEN, options),
    size: [...size],
    dpi: CSS_PIXELS_PER_INCH * devicePixelRatio,
    fontSize: (letterPixels * POINTS_PER_INCH) / CSS_PIXELS_PER_INCH,
    steady,
  });
  const canvas = new OffscreenCanvas(...size);
  const frames: DrawnFrame[] = [];
  const context = Object.assign(canvas.getContext('2d') as object, {
    onFrame: (each: DrawnFrame) => frames.push(each),
  });
  picture.draw(context as unknown as WatchedContext);
  return { canvas, frames };
}

/** A place in a frame, from 0 to 1 rightwards and upwards. */
export interface Place {
  readonly panel: number;
  readonly x: number;
  readonly y: number;
}

/** Where a pointer is in the frame of that panel; by default in the one under it, if any. */
export function placeOf(event: MouseEvent, frames: readonly DrawnFrame[], panel?: number): Place | undefined {
  const canvas = event.currentTarget as HTMLCanvasElement;
  const box = canvas.getBoundingClientRect();
  const places = frames.map(({ area }, i) => ({
    panel: i,
    x: (((event.clientX - box.left) * canvas.width) / box.width - area.x) / area.width,
    y: 1 - (((event.clientY - box.top) * canvas.height) / box.height - area.y) / area.height,
  }));
  return panel === undefined ? places.find(({ x, y }) => Math.min(x, y) >= 0 && Math.max(x, y) < 1) : places[panel];
}

/** Runs `work` when asked, but never twice at once. A request during a run leads to one more. */
export function oneAtATime(work: () => Promise<void>): () => void {
  let isRunning = false;
  let isWanted = false;
  async function run(): Promise<void> {
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isRunning = false;
    }
  }
  return () => {
    isWanted = true;
    if (!isRunning) void run();
  };
}
