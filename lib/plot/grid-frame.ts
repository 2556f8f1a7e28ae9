// The picture of a projection, slice or cube, with Cartesian axes.
import type { Axis, GridMap } from '../maps/map.js';
import { angularAxes, drawBeam } from './observed.js';
import { framedBlock, type Plot, type PlotAxis, type Preparation } from './plot.js';
import { gridRaster } from './raster.js';
import { drawRaster } from './surface.js';
import { plain } from './text.js';

function plotAxis({ name, min, max, unit }: Axis): PlotAxis {
  return { range: { scale: 'linear', low: min, high: max }, name: plain(name), unit };
}

export async function gridFrame(
  map: GridMap,
  { pixels, signal }: Preparation,
): Promise<Plot & { values: Float64Array }> {
  const [right, up] = map.axes;
  const step = Math.max(1, Math.ceil(Math.max(right.pixels, up.pixels) / (2 * pixels)));
  const raster = await gridRaster(map, Math.ceil(right.pixels / step), Math.ceil(up.pixels / step), signal);
  const aspect = right.unit === up.unit ? (up.max - up.min) / (right.max - right.min) : up.pixels / right.pixels;
  const [x, y] = angularAxes(map) ?? map.axes.map(plotAxis);
  return {
    values: raster.values,
    shape: aspect > 1 ? [1 / aspect, 1] : [1, aspect],
    pixels: [right.pixels, up.pixels],
    axes: { x, y },
    measure: (fit, style) =>
      framedBlock({ x, y }, fit, style, (context, area) => {
        if (fit.colours) drawRaster(context, raster, fit.colours, area);
        drawBeam(context, map, area, style);
      }),
  };
}
