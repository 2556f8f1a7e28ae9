// From the description of a figure to something that draws itself on any canvas.
import { channelsOfPanel, type Channels } from './maps/colour-image.js';
import type { PanelGrid } from './layout.js';
import { colourImagePlot, mapPlot } from './maps/map-plot.js';
import { withoutEmptyMargins } from './maps/trim.js';
import { hasFirstStyle, type ColorOptions } from './options.js';
import { checkPixels, pageOf, DEFAULT_DPI, type DrawOptions } from './page.js';
import type { Plot, Preparation } from './plot.js';
import { shareScales } from './scales.js';
import { FRAME_EMS, layOutSheet } from './sheet.js';
import type { Figure, Panel } from './spec.js';
import { INK } from './surface.js';
import type { Context } from './labels/text.js';

/** Lengths are pixels at `dpi`. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly dpi: number;
  draw(context: Context): void;
}

/** Pixels along a square map at the usual dpi, where no size is asked for: for up to four panels, and for more. */
const FRAME_SIZES = { few: 1024, many: 512 };
const BLEED = 40;

/** The figure's limits are those of its colour bars, or of its RGB images if it holds nothing else. */
async function imagesOf(
  { panels }: Figure,
  options: DrawOptions,
  preparation: Preparation,
): Promise<Map<Panel, Channels>> {
  const common = panels.every((panel) => !panel || panel.kind === 'rgb') ? options : {};
  const images = new Map<Panel, Channels>();
  for (const panel of panels) {
    if (panel?.kind !== 'rgb') continue;
    const { limits = common.limits, linearWidth = common.linearWidth } = panel;
    images.set(panel, await channelsOfPanel({ ...panel, limits, linearWidth }, preparation));
  }
  return images;
}

async function plotsOf(figure: Figure, options: DrawOptions, pixels: number): Promise<(Plot | null)[]> {
  const preparation = { pixels, signal: options.signal };
  const images = await imagesOf(figure, options, preparation);
  async function plotOf(panel: Panel): Promise<Plot> {
    if (panel.kind === 'map') return mapPlot(panel, preparation);
    if (panel.kind !== 'rgb') return (await import('./charts/index.js')).chartPlot(panel, preparation);
    const image = images.get(panel) as Channels;
    return colourImagePlot(image, options.colorbar === 'separate' ? [image] : [...images.values()], preparation);
  }
  const plots = [];
  for (const panel of figure.panels) plots.push(panel && (await plotOf(panel)));
  return plots;
}

function defaultColumns(plots: readonly (Plot | null)[]): number {
  const [width, height] = plots.find((plot) => plot)?.shape ?? [1, 1];
  const wide = width >= 1.5 * height;
  return plots.length <= 3 && !wide ? plots.length : Math.ceil(Math.sqrt(plots.length / (wide ? 2 : 1)));
}

/** The side of a square map that is near `wanted`, and a whole multiple or part of the pixels of the first image. */
function wholeSide(plots: PanelGrid['plots'], wanted: number, bare: boolean): number {
  const image = plots.find((plot) => plot?.pixels && plot.shape);
  if (!image?.pixels || !image.shape) return wanted;
  const pixels = image.pixels[image.shape[1] > image.shape[0] ? 1 : 0];
  if (bare) return pixels;
  return pixels < wanted ? pixels * Math.round(wanted / pixels) : pixels / Math.round(pixels / wanted);
}

function withArrangement(figure: Figure, options: DrawOptions): DrawOptions {
  const { panelsPerRow = figure.panelsPerRow, title = figure.title } = options;
  const { colorbar = figure.colorbar, shareAxes = figure.shareAxes } = options;
  return { ...options, panelsPerRow, title, colorbar, shareAxes };
}

const panelCount = ({ panels }: Figure): 'few' | 'many' => (panels.length <= 4 ? 'few' : 'many');

function defaultSide(figure: Figure, dpi: number): number {
  return (FRAME_SIZES[panelCount(figure)] * dpi) / DEFAULT_DPI;
}

/** The most pixels along a panel's image. */
export function pixelsOf(figure: Figure, options: DrawOptions): number {
  const { width, dpi } = pageOf(options);
  if (width === undefined) return options.bare ? Infinity : defaultSide(figure, dpi);
  return Math.max(width / 1.5, defaultSide(figure, dpi));
}

/** Resamples, colours and measures the panels. */
export async function pictureOf(figure: Figure, given: DrawOptions): Promise<Picture> {
  const options = withArrangement(figure, given);
  const page = pageOf(options);
  const { bare = false, steady = false } = options;
  const plots = await plotsOf(figure, options, pixelsOf(figure, options));
  const scales = shareScales(plots, options);
  const trimmed = bare || steady || hasFirstStyle(options) ? undefined : withoutEmptyMargins(figure, scales);
  const grid: PanelGrid = {
    plots: trimmed ? await plotsOf(trimmed, options, pixelsOf(figure, options)) : plots,
    columns: Math.min(plots.length, options.panelsPerRow ?? defaultColumns(plots)),
    scales,
    bars: options.colorbar !== 'none',
    shareAxes: options.shareAxes ?? true,
  };
  const side = wholeSide(plots, defaultSide(figure, page.dpi), bare);
  const textOptions = {
    title: options.title,
    bare,
    steady,
    usual: Math.max(7, Math.round(side / FRAME_EMS[panelCount(figure)])),
  };
  const { sheet, style } = layOutSheet(page, grid, side, textOptions);
  const [width, height] = [page.width ?? sheet.width, page.height ?? sheet.height].map((n) => n + (steady ? n % 2 : 0));
  checkPixels(width, height);
  function draw(context: Context): void {
    context.fillStyle = '#fff';
    // Beyond the edge, where a viewer may round the page up.
    context.fillRect(-BLEED, -BLEED, width + 2 * BLEED, height + 2 * BLEED);
    Object.assign(context, { fillStyle: INK, strokeStyle: INK, lineWidth: style.lineWidth });
    sheet.draw(context, (width - sheet.width) >> 1, (height - sheet.height) >> 1);
  }
  return { width, height, dpi: page.dpi, draw };
}

/**
 * For each panel, the options that fix the colours that it would get; undefined for one without a colour scale.
 * Given the panels of several moments of a movie, they hold one scale throughout.
 */
export async function settleColours(
  figure: Figure,
  options: DrawOptions,
  pixels = FRAME_SIZES.few,
): Promise<(ColorOptions | undefined)[]> {
  const plots = await plotsOf(figure, withArrangement(figure, options), pixels);
  const scales = shareScales(plots, withArrangement(figure, options));
  return plots.map((plot, place) => {
    const colours = scales.find(({ members }) => members.includes(place))?.colours;
    if (!colours) return plot?.settled;
    const { colormap, scale, low, high, linearWidth } = colours;
    return { colormap, scale, limits: [low, high], linearWidth };
  });
}
