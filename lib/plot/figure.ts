// From the description of a figure to something that draws itself on any canvas.
import { UsageError } from '../errors.js';
import { widestMargins } from './axis.js';
import { group, layOut, type Grid } from './layout.js';
import { mapPlot } from './map-plot.js';
import type { FigureOptions } from './options.js';
import { checkPixels, pageOf, POINTS_PER_INCH, USUAL_DPI, type DrawOptions, type Page } from './page.js';
import type { Plot, Preparation } from './plot.js';
import { shareScales } from './scales.js';
import type { Figure, Panel } from './spec.js';
import { INK, styleOf, type Block, type Style } from './surface.js';
import { drawLabel, plain, type Context } from './text.js';

/** Lengths are pixels at `dpi`. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly dpi: number;
  draw(context: Context): void;
}

/** Pixels along a square map at the usual dpi, where no size is asked for: for up to four panels, and for more. */
const FRAME_SIZES = { few: 1024, many: 512 };
/** The same in letters; a small panel has fewer. */
const FRAME_EMS = { few: 28, many: 20 };
const USUAL_POINTS = 8;
const BLEED = 40;

async function plotOf(panel: Panel, preparation: Preparation): Promise<Plot> {
  if (panel.kind === 'map' || panel.kind === 'rgb') return mapPlot(panel, preparation);
  return (await import('./charts/index.js')).chartPlot(panel, preparation);
}

async function plotsOf({ panels }: Figure, preparation: Preparation): Promise<(Plot | null)[]> {
  const plots = [];
  for (const panel of panels) plots.push(panel && (await plotOf(panel, preparation)));
  return plots;
}

function usualColumns(plots: readonly (Plot | null)[]): number {
  const [width, height] = plots.find((plot) => plot)?.shape ?? [1, 1];
  const wide = width >= 1.5 * height;
  return plots.length <= 3 && !wide ? plots.length : Math.ceil(Math.sqrt(plots.length / (wide ? 2 : 1)));
}

/** The side of a square map that is near `wanted`, and a whole multiple or part of the pixels of the first image. */
function wholeSide(plots: Grid['plots'], wanted: number, bare: boolean): number {
  const image = plots.find((plot) => plot?.pixels && plot.shape);
  if (!image?.pixels || !image.shape) return wanted;
  const pixels = image.pixels[image.shape[1] > image.shape[0] ? 1 : 0];
  if (bare) return pixels;
  return pixels < wanted ? pixels * Math.round(wanted / pixels) : pixels / Math.round(pixels / wanted);
}

/** The grid with its title, and a rim of white round all of its labels. */
function sheetOf(grid: Grid, units: readonly [number, number], title: string | undefined, style: Style): Block {
  const block = layOut(grid, units, style);
  if (style.bare) return block;
  const { left, right, top, bottom } = block.margins;
  const rim = Math.max(3, Math.round(style.em / 3));
  const heading = title ? Math.round(1.9 * style.em) : 0;
  const [width, height] = [left + block.width + right + 2 * rim, heading + top + block.height + bottom + 2 * rim];
  const middle = rim + left + block.width / 2;
  const place = { size: 1.15 * style.em, anchor: 0.5, room: 2 * (Math.min(middle, width - middle) - rim) };
  const draw = (context: Context, x: number, y: number): void =>
    drawLabel(context, plain(title ?? ''), { ...place, x: x + middle, y: y + rim + 0.8 * style.em });
  return group(width, height, [
    [block, rim + left, rim + heading + top],
    [{ width, height, margins: widestMargins(), draw }, 0, 0],
  ]);
}

/** The largest sheet within the page. Its margins change with the ticks, so its size is found by trial. */
function fitted(page: Page, grid: Grid, sheetAt: (units: readonly [number, number]) => Block): Block {
  const room = [page.width ?? Infinity, page.height ?? Infinity];
  const free = page.height !== undefined && grid.plots.every((plot) => !plot?.shape);
  const bodyAt = (unit: number): Block => layOut(grid, [unit, unit], styleOf(1, { bare: true }));
  const perUnit = [bodyAt(1e4).width / 1e4, bodyAt(1e4).height / 1e4];
  let units = room.map(() => Math.min(room[0] / perUnit[0], room[1] / perUnit[1]));
  for (let trial = 0; units.every((unit) => unit >= 8); trial++) {
    const sheet = sheetAt([units[0], units[1]]);
    const spare = [room[0] - sheet.width, room[1] - sheet.height];
    if (Math.min(...spare) >= 0 && (trial >= 4 || (free ? Math.max(...spare) : Math.min(...spare)) < 2)) return sheet;
    const steps = spare.map((pixels, axis) => (pixels - (trial >= 4 ? 1 : 0)) / perUnit[axis]);
    units = units.map(
      (unit, axis) => unit + Math.min(free ? steps[axis] : Math.min(...steps), trial < 4 ? Infinity : 0),
    );
  }
  throw new UsageError(
    'The labels of this figure leave no room for its panels. Raise --size, or lower --font-size or --columns.',
  );
}

function letterSize({ em, width, height, printed, dpi }: Page, { columns, plots }: Grid, usual: number): number {
  if (em !== undefined || width === undefined) return em ?? usual;
  const [across, down] = [width / columns, (height ?? Infinity) / Math.ceil(plots.length / columns)];
  if (printed) return Math.min((USUAL_POINTS * dpi) / POINTS_PER_INCH, across / 18);
  return Math.max(7, Math.min(across / (1.4 * FRAME_EMS.few), down / (1.2 * FRAME_EMS.few)) * Math.sqrt(columns));
}

function withArrangement(figure: Figure, options: DrawOptions): DrawOptions {
  const { columns = figure.columns, title = figure.title } = options;
  const { colorbar = figure.colorbar, shareAxes = figure.shareAxes } = options;
  return { ...options, columns, title, colorbar, shareAxes };
}

/** Resamples, colours and measures the panels. */
export async function pictureOf(figure: Figure, given: DrawOptions): Promise<Picture> {
  const options = withArrangement(figure, given);
  const page = pageOf(options);
  const { bare = false, steady = false, signal } = options;
  const count = figure.panels.length <= 4 ? 'few' : 'many';
  const usualSide = (FRAME_SIZES[count] * page.dpi) / USUAL_DPI;
  const pixels = page.width === undefined ? (bare ? Infinity : usualSide) : Math.max(page.width / 1.5, usualSide);
  const plots = await plotsOf(figure, { pixels, signal });
  const grid: Grid = {
    plots,
    columns: Math.min(plots.length, options.columns ?? usualColumns(plots)),
    scales: shareScales(plots, options),
    bars: options.colorbar !== 'none',
    shareAxes: options.shareAxes ?? true,
  };
  const side = wholeSide(plots, usualSide, bare);
  const style = styleOf(letterSize(page, grid, Math.max(7, Math.round(side / FRAME_EMS[count]))), { bare, steady });
  const sheetAt = (units: readonly [number, number]): Block => sheetOf(grid, units, options.title, style);
  const sheet = page.width === undefined ? sheetAt([side, side]) : fitted(page, grid, sheetAt);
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
 * For each panel, the options that pin the colours that it would get; undefined for one without a colour scale.
 * Given the panels of several moments of a movie, they hold one scale throughout.
 */
export async function settleColours(figure: Figure, options: DrawOptions): Promise<(FigureOptions | undefined)[]> {
  const plots = await plotsOf(figure, { pixels: FRAME_SIZES.few, signal: options.signal });
  const scales = shareScales(plots, withArrangement(figure, options));
  return plots.map((plot, place) => {
    const colours = scales.find(({ members }) => members.includes(place))?.colours;
    if (!colours) return plot?.settled;
    const { colormap, scale, low, high, linearWidth } = colours;
    return { colormap, scale, limits: [low, high], linearWidth };
  });
}
