// Three maps as red, green and blue. The stretch acts on their mean, so that bright parts keep their hue.
import { InputError, UsageError } from '../../core/errors.js';
import { packColour } from '../colours.js';
import type { ColourImagePanel } from './map-spec.js';
import { colourChoices, type ColorOptions } from '../options.js';
import type { OverlayLayer } from '../overlays/index.js';
import { fillShapes } from '../overlays/layer.js';
import { chooseRange, isMagnitude } from '../ranges.js';
import type { Preparation } from '../plot.js';
import { reducedRaster, type Raster } from './raster.js';
import { drawPixels, fittedRaster, rectangleCorners, type Rectangle, type Point } from '../surface.js';
import type { Context } from '../labels/text.js';
import { quantityLabel } from '../labels/titles.js';

const PRIMARIES = ['#ff3030', '#30e030', '#4070ff'];
/** By default the stretch is linear up to this part of its range, at least. */
const LEAST_LINEAR = 1e-4;

export interface ColourImage {
  /** The key's lines for the three colours. */
  readonly layers: readonly OverlayLayer[];
  /** The options that give these colours again. */
  readonly settled: ColorOptions;
  paint(context: Context, area: Rectangle): void;
}

/** A panel, and the linear values of its three colours. */
export interface Channels {
  readonly panel: ColourImagePanel;
  readonly rasters: readonly Raster[];
}

function checkChannels({ maps }: ColourImagePanel): void {
  if (maps.length !== 3 || maps.some((map) => !map.axes)) {
    throw new UsageError(
      `--rgb needs three grids, for red, green and blue; got ${maps.length} maps. Name three with -q.`,
    );
  }
  const grids = maps.map(({ axes }) =>
    JSON.stringify(axes.map(({ pixels, min, max, unit }) => [pixels, min, max, unit])),
  );
  if (new Set(grids).size > 1)
    throw new InputError('--rgb needs three maps of one frame and one size. Map them alike.');
}

/** Magnitudes become a flux, which is 1 at magnitude 0. */
function asLinear(raster: Raster, unit: string): Raster {
  return isMagnitude(unit) ? { ...raster, values: raster.values.map((value) => 10 ** (-0.4 * value)) } : raster;
}

export async function channelsOfPanel(panel: ColourImagePanel, { pixels, signal }: Preparation): Promise<Channels> {
  checkChannels(panel);
  const rasters = panel.maps.map(async (map) => asLinear(await reducedRaster(map, 2 * pixels, signal), map.unit));
  return { panel, rasters: await Promise.all(rasters) };
}

function scaleKey({ panel: { maps, limits, linearWidth } }: Channels): string {
  return JSON.stringify([maps.map(({ quantity, unit }) => [quantity, unit]), limits, linearWidth]);
}

/** Those of `peers` that show the same quantities share its stretch; it must be one of them. */
export function colourImage(channels: Channels, peers: readonly Channels[]): ColourImage {
  const { panel, rasters } = channels;
  const { maps } = panel;
  const alike = peers.filter((peer) => scaleKey(peer) === scaleKey(channels));
  // Maps of one unit keep their ratios, which are the colours.
  const together = maps.every(({ unit }) => unit === maps[0].unit);
  const choices = colourChoices({ limits: panel.limits, linearWidth: panel.linearWidth }, 3);
  const ranges = maps.map(({ quantity }, i) => {
    const planes = alike.flatMap((peer) => (together ? peer.rasters : [peer.rasters[i]])).map(({ values }) => values);
    const { low = 0, high, linearWidth } = choices[i];
    const range = chooseRange({ quantity, unit: '' }, planes, { scale: 'asinh', low, high });
    const automatic = Math.max(LEAST_LINEAR * (range.high - low), 2 * (range.linearWidth ?? 0));
    return { ...range, linearWidth: linearWidth ?? automatic };
  });
  const softening = ranges.reduce((sum, { low, high, linearWidth }) => sum + linearWidth / (high - low), 0) / 3;
  const full = Math.asinh(1 / softening);

  function paint(context: Context, area: Rectangle): void {
    const fitted = rasters.map((raster) => fittedRaster(context, raster, area));
    const [reds, greens, blues] = fitted.map(({ values }, i) => {
      const { low, high } = ranges[i];
      return values.map((value) => (value > low ? Math.min(1e30, (value - low) / (high - low)) : 0));
    });
    const pixels = new Uint32Array(reds.length).map((_, i) => {
      const mean = (reds[i] + greens[i] + blues[i]) / 3;
      const gain =
        255 * Math.min(Math.asinh(mean / softening) / full / mean, 1 / Math.max(reds[i], greens[i], blues[i])) || 0;
      return packColour(Math.round(gain * reds[i]), Math.round(gain * greens[i]), Math.round(gain * blues[i]));
    });
    drawPixels(context, pixels, fitted[0].width, area);
  }
  const swatch = (left: number, y: number, width: number): Point[] =>
    rectangleCorners(left, y - width / 5, left + width, y + width / 5);
  const layers = maps.map((map, i): OverlayLayer => ({
    color: PRIMARIES[i],
    draw() {},
    key: { label: quantityLabel(map), sample: (target, ...place) => fillShapes(target, [swatch(...place)]) },
  }));
  const limits = ranges.flatMap(({ low, high }) => [low, high]);
  return { layers, paint, settled: { limits, linearWidth: ranges.map(({ linearWidth }) => linearWidth) } };
}
