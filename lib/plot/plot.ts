// What every kind of panel becomes. The figure chooses its size and colours, and adds its headings and colour bar.
import { measureAxis, widestMargins, type AxisSpec } from './labels/axis.js';
import type { ColourScale } from './colours.js';
import type { ColorOptions } from './options.js';
import type { ShownQuantity } from './ranges.js';
import type { Block, Rectangle, Style } from './surface.js';
import type { Label } from './labels/runs.js';
import type { Context } from './labels/text.js';

/** Values that need a colour scale. Panels whose name, unit and options agree share one. */
export interface Colouring extends ShownQuantity {
  readonly values: ArrayLike<number>;
  /** On the bar, before the unit. */
  readonly name: Label;
  /** The panel's own; the figure's fill the gaps. */
  readonly options: ColorOptions;
  /** It shares its scale with no other panel. */
  readonly alone?: boolean;
}

/** What the figure has chosen for a panel. */
export interface PanelFit {
  /** Of the body, in whole pixels. */
  readonly width: number;
  readonly height: number;
  /** Set if the plot has a `colouring`. */
  readonly colours?: ColourScale;
  /** Whether a neighbour has the labels of that axis. */
  readonly unlabelled: { readonly x: boolean; readonly y: boolean };
}

/** A panel whose data are ready to be drawn at any size. */
export interface Plot {
  /** Of the body, in units of the side of a square map. Without one, it fills its place in the grid. */
  readonly shape?: readonly [width: number, height: number];
  /** For one without a shape: its share of the usual height. */
  readonly heightShare?: number;
  /** Of an image, across and up. They are kept whole where the size is free. */
  readonly pixels?: readonly [across: number, up: number];
  readonly colouring?: Colouring;
  /** For a plot that chooses colours without a `colouring`: the options that give them again. */
  readonly settled?: ColorOptions;
  /** Above the body, on the left and on the right. */
  readonly title?: Label;
  readonly epoch?: Label;
  /** Neighbours whose axes are equal, as JSON, label them once. */
  readonly axes?: { readonly x: unknown; readonly y: unknown };
  /** It is called several times, so it should leave heavy work to `draw`. */
  measure(fit: PanelFit, style: Style): Block;
}

/** What a panel needs to prepare its data. */
export interface Preparation {
  /** About the greatest side, in pixels, that a square body will have; Infinity to keep every pixel of a map. */
  readonly pixels: number;
  readonly signal?: AbortSignal;
}

/** Draws the inside of a frame. */
export type Painter = (context: Context, area: Rectangle, colours: ColourScale | undefined, style: Style) => void;

export type PlotAxis = Omit<AxisSpec, 'side' | 'length' | 'unlabelled'>;

/** A frame as it was drawn. */
export interface DrawnFrame {
  readonly area: Rectangle;
  readonly axes: { readonly x: PlotAxis; readonly y: PlotAxis };
  readonly colours?: ColourScale;
}

/** The viewer must know what lies under its pointer. */
export type WatchedContext = Context & { onFrame?(frame: DrawnFrame): void };

/** A rectangular body with a frame and two axes. What `paint` draws is clipped to it. */
export function framedBlock(
  axes: { readonly x: PlotAxis; readonly y: PlotAxis },
  { width, height, unlabelled, colours }: PanelFit,
  style: Style,
  paint: (context: Context, area: Rectangle) => void,
): Block {
  const drawn = [
    measureAxis({ ...axes.x, side: 'bottom', length: width, unlabelled: unlabelled.x }, style),
    measureAxis({ ...axes.y, side: 'left', length: height, unlabelled: unlabelled.y }, style),
  ];
  function draw(context: WatchedContext, x: number, y: number): void {
    const area = { x, y, width, height };
    context.onFrame?.({ area, axes, colours });
    context.save();
    context.beginPath();
    context.rect(x, y, width, height);
    context.clip();
    paint(context, area);
    context.restore();
    if (style.bare) return;
    const { lineWidth } = style;
    context.strokeRect(x - lineWidth / 2, y - lineWidth / 2, width + lineWidth, height + lineWidth);
    for (const axis of drawn) axis.draw(context, area);
  }
  return { width, height, margins: widestMargins(...drawn.map(({ margins }) => margins)), draw };
}
