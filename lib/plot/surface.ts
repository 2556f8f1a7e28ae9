// What the parts of a figure draw on. Lengths are pixels of the picture, x rightwards and y downwards.
import { createCanvas, GlobalFonts, type Canvas } from '@napi-rs/canvas';
import { colourOf, type ColourScale } from './colours.js';
import { FONT_FAMILY, fontPath } from './labels/glyphs.js';
import { cellsUnder, shrinkRaster, type Raster } from './maps/raster.js';
import type { Context } from './labels/text.js';

export type Point = readonly [x: number, y: number];

export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** How far the labels of something reach beyond it. */
export interface Margins {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** A part of a figure that has been measured, and can be drawn anywhere. */
export interface Block {
  readonly width: number;
  readonly height: number;
  readonly margins: Margins;
  /** Draws it with the top left corner of its body, not of its margins, at this point. */
  draw(context: Context, x: number, y: number): void;
}

/** All sizes of a figure follow from that of its letters. */
export interface Style {
  readonly em: number;
  readonly lineWidth: number;
  /** For measuring text before the figure's size is known. */
  readonly ruler: Context;
  /** Margins must not depend on the data or the labels, so that the frames of a movie line up. */
  readonly steady: boolean;
  /** Only the bodies of panels are shown: no axes, headings or bars. */
  readonly bare: boolean;
}

export const INK = '#000';

export function newCanvas(width: number, height: number): Canvas {
  if (!GlobalFonts.has(FONT_FAMILY)) GlobalFonts.registerFromPath(fontPath(), FONT_FAMILY);
  return createCanvas(width, height);
}

export function styleOf(em: number, { steady = false, bare = false } = {}): Style {
  return { em, lineWidth: Math.max(1, Math.round(em / 16)), ruler: newCanvas(1, 1).getContext('2d'), steady, bare };
}

export function tracePath(context: Context, points: readonly Point[]): void {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
}

export function rectangleCorners(left: number, top: number, right: number, bottom: number): Point[] {
  return [[left, top], [right, top], [right, bottom], [left, bottom]]; // prettier-ignore
}

/** The raster, averaged down if the picture has fewer pixels for it. */
export function fittedRaster(context: Context, raster: Raster, area: Rectangle): Raster {
  return context.isVector ? raster : shrinkRaster(raster, Math.round(area.width), Math.round(area.height));
}

/** Enlarges the pixels here, without smoothing, so that they are crisp in any viewer. Row 0 is at the bottom. */
export function drawPixels(context: Context, colours: Uint32Array, across: number, area: Rectangle): void {
  const down = colours.length / across;
  const enlarged = (pixels: number, length: number): number =>
    context.isVector ? pixels * Math.ceil(length / pixels) : Math.round(length);
  const width = enlarged(across, area.width);
  const height = enlarged(down, area.height);
  const canvas = newCanvas(width, height);
  const image = canvas.getContext('2d').createImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer, image.data.byteOffset, width * height);
  const columns = cellsUnder(width, across);
  const rows = cellsUnder(height, down);
  for (let row = 0; row < height; row++) {
    const from = rows[row] * across;
    const to = (height - 1 - row) * width;
    for (let column = 0; column < width; column++) pixels[to + column] = colours[from + columns[column]];
  }
  canvas.getContext('2d').putImageData(image, 0, 0);
  context.save();
  context.imageSmoothingEnabled = false;
  context.drawImage(canvas, area.x, area.y, area.width, area.height);
  context.restore();
}

export function drawRaster(context: Context, raster: Raster, colours: ColourScale, area: Rectangle): void {
  const { width, values } = fittedRaster(context, raster, area);
  const colour = colourOf(colours);
  const pixels = new Uint32Array(values.length);
  for (let i = 0; i < pixels.length; i++) pixels[i] = colour(values[i]);
  drawPixels(context, pixels, width, area);
}
