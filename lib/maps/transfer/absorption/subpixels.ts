// A pixel's mean depth absorbs more than its clumps and gaps do. So light crosses the layers in finer pixels, whose mean is taken last.
import { pixelSides, product, type Grid } from '../../../../threads/grid.js';
import { escaping } from '../../../../threads/transfer/absorption.js';
import { formatNumbers } from '../../../scene/measures.js';
import type { Band } from './bands.js';
import type { Rays } from './rays.js';

/** Without --subpixels: so many to a support of the smaller absorbers, as far as that makes no more than a default map has. */
const PER_SUPPORT = 16;
const MOST_SUBPIXELS = 2 ** 20;
const THIN = 0.02;

const LARGEST_UNREPORTED_BIAS = 0.03;

/** Along each side of a pixel. `opacity` is the optical depth for a unit of the absorbers' column, and `grid` the whole map's. */
export function defaultSubpixels({ rays }: Rays, grid: Grid, opacity: number): number {
  const thick = rays.filter(({ column }) => opacity * column > THIN);
  const supports = Float64Array.from(thick, ({ column, supports }) => supports / column).sort();
  const wanted = (PER_SUPPORT * Math.max(...pixelSides(grid))) / (supports[Math.floor(thick.length / 10)] ?? Infinity);
  return Math.max(1, Math.min(Math.ceil(wanted), Math.floor(Math.sqrt(MOST_SUBPIXELS / product(grid.pixels)))));
}

/** The mean over each pixel of a band that is `subpixels` times as fine, in a map of `size` pixels. */
export function pixelMeans(fine: Float64Array, band: Band, subpixels: number, size: number): Float64Array {
  if (subpixels === 1 && fine.length === size) return fine;
  const [width, height] = band.pixels;
  const means = new Float64Array(size);
  for (let row = 0, at = 0; row < height * subpixels; row++) {
    const start = band.start + width * Math.floor(row / subpixels);
    for (let i = 0; i < width; i++) for (let k = 0; k < subpixels; k++) means[start + i] += fine[at++] / subpixels ** 2;
  }
  return means;
}

/** Compares the area that the absorbers cover, by the rays and by `depths`, the optical depth in each of the grid's pixels. */
export function clumpingWarning(
  { rays }: Rays,
  grid: Grid,
  depths: (at: number) => number,
  opacity: number,
): string | undefined {
  const sides = pixelSides(grid);
  let [covered, sum, squares, count] = [0, 0, 0, 0];
  for (const ray of rays.filter(({ followsAbsorbers }) => followsAbsorbers)) {
    const [i, j] = [ray.x, ray.y].map((place, axis) => {
      return Math.min(grid.pixels[axis] - 1, Math.floor((place - grid.frame.min[axis]) / sides[axis]));
    });
    const excess = escaping(depths(j * grid.pixels[0] + i)) - escaping(opacity * ray.column);
    covered += escaping(opacity * ray.column);
    sum += excess;
    squares += excess * excess;
    count++;
  }
  const noise = Math.sqrt(Math.max(0, squares - (sum * sum) / count));
  if (!(sum > LARGEST_UNREPORTED_BIAS * covered && sum > 3 * noise)) return undefined;
  return (
    `The absorbing particles are clumped within the pixels, and so seem to cover about ${formatNumbers(1 + sum / covered, 2)} ` +
    'times the area that they do. Raise --subpixels, or lower --width.'
  );
}
