// The panel of a map: its picture, its axes and what is drawn over it.
import type { AnyMap, GridMap } from '../maps/map.js';
import { checkChannels, colourImage } from './colour-image.js';
import type { ColourScale } from './colours.js';
import { mapAxes } from './map-axes.js';
import type { ColourImagePanel, MapPanel, SingleMapPanel } from './map-spec.js';
import { drawBeam, withDistance } from './observed.js';
import { coatsOf, drawCoats, type Coat } from './overlays/index.js';
import { framedBlock, type Colouring, type Plot, type Preparation } from './plot.js';
import { reducedRaster } from './raster.js';
import { drawRaster, type Rectangle, type Style } from './surface.js';
import { plain, type Context } from './text.js';
import { epochLabel, methodLabel, quantityLabel } from './titles.js';

type Painter = (context: Context, area: Rectangle, colours: ColourScale | undefined, style: Style) => void;

function headingsOf(panel: MapPanel, map: AnyMap): Pick<Plot, 'title' | 'epoch'> {
  const epoch = panel.showTime === false ? [] : withDistance(epochLabel(map), map);
  return { title: panel.title === undefined ? methodLabel(map) : plain(panel.title), epoch };
}

function colouringOf(panel: SingleMapPanel, values: Float64Array): Colouring {
  const name = panel.label === undefined ? quantityLabel(panel.map) : plain(panel.label);
  return { ...panel.map, values, name, options: panel, alone: panel.alone };
}

function overlayPainter(panel: MapPanel, map: AnyMap, coats: readonly Coat[]): Painter {
  return (context, area, colours, style) => {
    const { showKey = !style.bare, showBeam = !style.bare, showTime } = panel;
    const epoch = style.bare && showTime ? headingsOf(panel, map).epoch : undefined;
    drawCoats(context, area, style, coats, { colours, showKey, epoch, onPaper: map.kind === 'sky' });
    if (showBeam && map.kind !== 'sky') drawBeam(context, map, area, style);
  };
}

async function gridPlot(
  panel: MapPanel,
  map: GridMap,
  paint: Painter,
  first: readonly Coat[],
  { pixels, signal }: Preparation,
): Promise<Plot> {
  const [right, up] = map.axes;
  const trueShape = right.unit === up.unit && pixels < Infinity;
  const aspect = trueShape ? (up.max - up.min) / (right.max - right.min) : up.pixels / right.pixels;
  const axes = mapAxes(map, panel);
  const over = overlayPainter(panel, map, [
    ...first,
    ...(await coatsOf(panel.overlays ?? [], map, axes.x.unit, signal)),
  ]);
  return {
    ...headingsOf(panel, map),
    shape: aspect > 1 ? [1 / aspect, 1] : [1, aspect],
    pixels: [right.pixels, up.pixels],
    axes,
    measure: (fit, style) =>
      framedBlock(axes, fit, style, (context, area) => {
        for (const painter of [paint, over]) painter(context, area, fit.colours, style);
      }),
  };
}

async function colourImagePlot(panel: ColourImagePanel, preparation: Preparation): Promise<Plot> {
  const { pixels, signal } = preparation;
  checkChannels(panel);
  const image = colourImage(panel, await Promise.all(panel.maps.map((map) => reducedRaster(map, 2 * pixels, signal))));
  return { ...(await gridPlot(panel, panel.maps[0], image.paint, image.coats, preparation)), settled: image.settled };
}

export async function mapPlot(panel: MapPanel, preparation: Preparation): Promise<Plot> {
  if (panel.kind === 'rgb') return colourImagePlot(panel, preparation);
  const { map, overlays = [] } = panel;
  const { pixels, signal } = preparation;
  if (map.kind === 'sky') {
    const over = overlayPainter(panel, map, await coatsOf(overlays, map, '', signal));
    const { values, ...frame } = await (await import('./sky-frame.js')).skyFrame(map, preparation, over);
    return { ...frame, ...headingsOf(panel, map), colouring: colouringOf(panel, values) };
  }
  const raster = await reducedRaster(map, 2 * pixels, signal);
  const paint: Painter = (context, area, colours) => colours && drawRaster(context, raster, colours, area);
  return { ...(await gridPlot(panel, map, paint, [], preparation)), colouring: colouringOf(panel, raster.values) };
}
