// The picture of a sky map, with its graticule.
import type { SkyMap } from '../../maps/map.js';
import { widestMargins } from '../labels/axis.js';
import { onSky, skyRaster } from './mollweide.js';
import type { Plot, Preparation, Painter } from '../plot.js';
import { drawRaster, tracePath, type Rectangle, type Style } from '../surface.js';
import { plain, withMinus } from '../labels/runs.js';
import { drawLabel, type Context } from '../labels/text.js';

const LONGITUDES = [-120, -60, 0, 60, 120];
const LATITUDES = [-60, -30, 0, 30, 60];

function drawGraticule(context: Context, area: Rectangle, { em, lineWidth }: Style): void {
  const point = (longitude: number, latitude: number): [number, number] => onSky(area, longitude, latitude);
  const size = 0.8 * em;
  for (const latitude of LATITUDES) {
    const [left, level] = point(180, latitude);
    const x = left - (0.4 + Math.abs(latitude) / 100) * em;
    const place = { x, y: level - (latitude / 150) * em, size, anchor: 1 };
    drawLabel(context, plain(withMinus(`${latitude > 0 ? '+' : ''}${latitude}°`)), place);
  }
  const meridians = LONGITUDES.map((longitude) => Array.from({ length: 181 }, (_, i) => point(longitude, i - 90)));
  const parallels = LATITUDES.map((latitude) => [point(180, latitude), point(-180, latitude)]);
  context.save();
  // Mid grey shows on both ends of every colour map.
  Object.assign(context, { strokeStyle: 'rgba(150,150,150,0.75)', lineWidth: lineWidth / 2 });
  for (const line of [...meridians, ...parallels]) {
    tracePath(context, line);
    context.stroke();
  }
  Object.assign(context, {
    fillStyle: '#fff',
    strokeStyle: 'rgba(0,0,0,0.65)',
    lineWidth: 2 * lineWidth,
    lineJoin: 'round',
  });
  for (const longitude of LONGITUDES) {
    const [along, level] = point(longitude, 0);
    const place = { x: along + 0.25 * em, y: level + 0.65 * em, size, anchor: 0, outlined: true };
    drawLabel(context, plain(`${(longitude + 360) % 360}°`), place);
  }
  context.restore();
}

/** `below` is the room that `paintOver` needs under the sky, in letters. */
export async function skyFrame(
  map: SkyMap,
  { pixels, signal }: Preparation,
  paintOver: Painter,
  below: number,
): Promise<Plot & { values: Float64Array }> {
  const rows = Math.round(0.75 * (pixels < Infinity ? pixels : 1024));
  const raster = await skyRaster(map, 2 * rows, rows, signal);
  return {
    values: raster.values,
    shape: [1.5, 0.75],
    measure: ({ width, height, colours }, style) => ({
      width,
      height,
      margins: widestMargins({ left: 1.6 * style.em, bottom: below * style.em }),
      draw(context, x, y) {
        const traceRim = (): void => {
          context.beginPath();
          context.ellipse(x + width / 2, y + height / 2, width / 2, height / 2, 0, 0, 2 * Math.PI);
        };
        context.save();
        traceRim();
        context.clip();
        if (colours) drawRaster(context, raster, colours, { x, y, width, height });
        context.restore();
        if (!style.bare) {
          drawGraticule(context, { x, y, width, height }, style);
          traceRim();
          context.stroke();
        }
        paintOver(context, { x, y, width, height }, colours, style);
      },
    }),
  };
}
