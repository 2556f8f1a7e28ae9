// The panel of a map: its picture, its axes and what is drawn over it.
import { UsageError } from '../../core/errors.js';
import type { AnyMap, GridMap } from '../../maps/map.js';
import { colourImage, type Channels } from './colour-image.js';
import { colourOf, cssColour } from '../colours.js';
import { mapAxes } from './map-axes.js';
import type { MapPanel, SingleMapPanel } from './map-spec.js';
import { drawBeam, withDistance } from './observed.js';
import { prepareOverlays, drawOverlays, keyHeight, type OverlayLayer } from '../overlays/index.js';
import { mapToPixels } from '../overlays/layer.js';
import { checkPixels } from '../page.js';
import { framedBlock, type Colouring, type Plot, type Preparation, type Painter } from '../plot.js';
import { isMean } from '../ranges.js';
import { reducedRaster } from './raster.js';
import { drawRaster } from '../surface.js';
import { texLabel } from '../labels/tex.js';
import { epochLabel, methodLabel, quantityLabel } from '../labels/titles.js';

function headingsOf(panel: MapPanel, map: AnyMap): Pick<Plot, 'title' | 'epoch'> {
  const epoch = panel.showTime === false ? [] : withDistance(epochLabel(map), map);
  return { title: panel.title === undefined ? methodLabel(map) : texLabel(panel.title), epoch };
}

function mapColouring(panel: SingleMapPanel, values: Float64Array): Colouring {
  const name = panel.label === undefined ? quantityLabel(panel.map) : texLabel(panel.label);
  return { ...panel.map, values, name, options: panel, alone: panel.alone };
}

function overlayPainter(panel: MapPanel, map: AnyMap, layers: readonly OverlayLayer[]): Painter {
  return (context, area, colours, style) => {
    const { showKey = !style.bare, showBeam = !style.bare, showTime } = panel;
    const epoch = style.bare && showTime ? headingsOf(panel, map).epoch : undefined;
    drawOverlays(context, area, style, layers, { colours, showKey, epoch, onPaper: map.kind === 'sky' });
    if (showBeam && map.kind !== 'sky') drawBeam(context, map, area, style);
  };
}

/** The map with the edges of what the panel shows. Only its axes and provenance are of use. */
function withPanelLimits(map: GridMap, { xlim, ylim }: MapPanel): GridMap {
  const axes = map.axes.map((axis, i) => {
    const [min, max] = [xlim, ylim][i] ?? [axis.min, axis.max];
    if (min < max && Number.isFinite(max - min)) return { ...axis, min, max };
    throw new UsageError(`${'xy'[i]}lim takes two finite numbers, the lower first; got ${min},${max}.`);
  });
  return { ...map, axes };
}

/** Paints the map where it lies in another frame, and fills the rest with the colour of a pixel that no particle reaches. */
function paintWithinFrame(frame: GridMap, map: GridMap, paint: Painter): Painter {
  const [right, up] = map.axes;
  return (context, area, colours, style) => {
    const place = mapToPixels(frame, area);
    const [[x, y], [farX, farY]] = [place(right.min, up.max), place(right.max, up.min)].map((at) => at.map(Math.round));
    context.save();
    context.fillStyle = colours ? cssColour(colourOf(colours)(isMean(map) ? NaN : 0)) : '#000';
    context.fillRect(area.x, area.y, area.width, area.height);
    context.restore();
    checkPixels(farX - x, farY - y);
    if (farX > x && farY > y) paint(context, { x, y, width: farX - x, height: farY - y }, colours, style);
  };
}

async function gridPlot(
  panel: MapPanel,
  whole: GridMap,
  paint: Painter,
  first: readonly OverlayLayer[],
  { pixels, signal }: Preparation,
): Promise<Plot> {
  const reframed = (panel.xlim ?? panel.ylim) !== undefined;
  const map = withPanelLimits(whole, panel);
  const [right, up] = map.axes;
  const trueShape = right.unit === up.unit && (pixels < Infinity || reframed);
  const aspect = trueShape ? (up.max - up.min) / (right.max - right.min) : up.pixels / right.pixels;
  const axes = mapAxes(map, panel);
  const layers = await prepareOverlays(panel.overlays ?? [], map, axes.x.unit, signal);
  const painters = [
    reframed ? paintWithinFrame(map, whole, paint) : paint,
    overlayPainter(panel, map, [...first, ...layers]),
  ];
  return {
    ...headingsOf(panel, map),
    shape: aspect > 1 ? [1 / aspect, 1] : [1, aspect],
    pixels: [right.pixels, up.pixels],
    axes,
    measure: (fit, style) =>
      framedBlock(axes, fit, style, (context, area) => {
        for (const painter of painters) painter(context, area, fit.colours, style);
      }),
  };
}

export async function colourImagePlot(
  channels: Channels,
  peers: readonly Channels[],
  preparation: Preparation,
): Promise<Plot> {
  const { panel } = channels;
  const image = colourImage(channels, peers);
  return { ...(await gridPlot(panel, panel.maps[0], image.paint, image.layers, preparation)), settled: image.settled };
}

export async function mapPlot(panel: SingleMapPanel, preparation: Preparation): Promise<Plot> {
  const { map, overlays = [] } = panel;
  const { pixels, signal } = preparation;
  if (map.kind === 'sky') {
    const layers = await prepareOverlays(overlays, map, '', signal);
    const below = panel.showKey === false ? 0 : keyHeight(layers);
    const { skyFrame } = await import('./sky-frame.js');
    const { values, ...frame } = await skyFrame(map, preparation, overlayPainter(panel, map, layers), below);
    return { ...frame, ...headingsOf(panel, map), colouring: mapColouring(panel, values) };
  }
  const raster = await reducedRaster(map, 2 * pixels, signal);
  const paint: Painter = (context, area, colours) => colours && drawRaster(context, raster, colours, area);
  return { ...(await gridPlot(panel, map, paint, [], preparation)), colouring: mapColouring(panel, raster.values) };
}
