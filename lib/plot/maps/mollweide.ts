// The whole sky in Mollweide's equal-area projection. Longitude 0 is in the middle and grows leftwards.
import { ang2pix_nest, ang2pix_ring, nside2npix, pix2ang_ring, ring2nest } from '@hscmap/healpix';
import type { SkyMap } from '../../maps/map.js';
import { Averager, type Raster } from './raster.js';
import type { Rectangle } from '../surface.js';

const { PI, sin, cos, asin, floor } = Math;

/** Finer NESTED maps are averaged to this first, which is still finer than any picture. */
const FINEST_NESTED = 512;

/** The angle θ of 2θ + sin 2θ = π sin(latitude). Bisection, since Newton's method stalls at the poles. */
function auxiliaryAngle(latitude: number): number {
  let angle = 0;
  for (let step = PI / 4; step > 1e-10; step /= 2)
    angle += 2 * angle + sin(2 * angle) < PI * sin(latitude) ? step : -step;
  return angle;
}

/** Radians, with longitude from −π to π, to a point of the unit disc, x rightwards and y upwards. */
function mollweide(longitude: number, latitude: number): [x: number, y: number] {
  const angle = auxiliaryAngle(latitude);
  return [(-longitude / PI) * cos(angle), sin(angle)];
}

/** From degrees to the pixels of an area whose inscribed ellipse is the sky. */
export function onSky({ x, y, width, height }: Rectangle, longitude: number, latitude: number): [x: number, y: number] {
  const wrapped = Math.abs(longitude) <= 180 ? longitude : longitude - 360 * Math.round(longitude / 360);
  const [right, up] = Math.abs(latitude) <= 90 ? mollweide((wrapped * PI) / 180, (latitude * PI) / 180) : [NaN, NaN];
  return [x + ((1 + right) * width) / 2, y + ((1 - up) * height) / 2];
}

/** In the NESTED order, the parts of a coarser pixel are consecutive. */
async function coarsenSky(map: SkyMap, nside: number, signal: AbortSignal | undefined): Promise<SkyMap> {
  const pixels = nside2npix(nside);
  const parts = (map.nside / nside) ** 2;
  const means = new Averager(pixels, signal);
  for (let start = 0; start < pixels; start += nside) {
    for (let i = start * parts; i < (start + nside) * parts; i++) means.add(floor(i / parts), map.values[i]);
    await means.yieldSometimes(nside * parts);
  }
  return { ...map, nside, values: means.finish() };
}

/** Adds each HEALPix pixel to the picture's pixel under its centre, so that no point source falls between samples. */
async function addRings(
  means: Averager,
  { nside, ordering, values }: SkyMap,
  width: number,
  height: number,
): Promise<void> {
  for (let ring = 1, first = 0; ring < 4 * nside; ring++) {
    const count = 4 * Math.min(ring, nside, 4 * nside - ring);
    const { theta, phi } = pix2ang_ring(nside, first);
    const [reach, y] = mollweide(-PI, PI / 2 - theta);
    const row = Math.min(height - 1, floor(((1 + y) / 2) * height));
    for (let i = 0; i < count; i++) {
      const turns = phi / (2 * PI) + i / count;
      const column = Math.min(width - 1, floor((0.5 - (turns - Math.round(turns)) * reach) * width));
      means.add(row * width + column, values[ordering === 'ring' ? first + i : ring2nest(nside, first + i)]);
    }
    first += count;
    await means.yieldSometimes(count);
  }
}

/** A picture whose inscribed ellipse is the sky. It is NaN further than a pixel or two outside. */
export async function skyRaster(map: SkyMap, width: number, height: number, signal?: AbortSignal): Promise<Raster> {
  if (map.ordering === 'nested' && map.nside > FINEST_NESTED) map = await coarsenSky(map, FINEST_NESTED, signal);
  const means = new Averager(width * height, signal);
  if (map.values.length > (width * height) / 4) await addRings(means, map, width, height);
  const values = means.finish();
  const pixelAt = map.ordering === 'ring' ? ang2pix_ring : ang2pix_nest;
  for (let row = 0; row < height; row++) {
    const angle = asin((2 * row + 1) / height - 1);
    const colatitude = Math.acos((2 * angle + sin(2 * angle)) / PI);
    // The rim is filled a little beyond the ellipse, which clips it smoothly.
    const reach = cos(asin(Math.max(0, Math.abs(sin(angle)) - 2 / height))) + 2 / width;
    for (let column = 0; column < width; column++) {
      const x = (2 * column + 1) / width - 1;
      if (Math.abs(x) > reach || !Number.isNaN(values[row * width + column])) continue;
      const longitude = PI * Math.max(-0.999999, Math.min(0.999999, -x / cos(angle)));
      values[row * width + column] = map.values[pixelAt(map.nside, colatitude, (longitude + 2 * PI) % (2 * PI))];
    }
    await means.yieldSometimes(10 * width);
  }
  return { width, height, values };
}
