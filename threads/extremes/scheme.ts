// A deposit that keeps, in place of a sum, the greatest or least amount among the particles that reach each pixel.
import type { Scheme } from '../deposit/scheme.js';
import { cornerOf, pixelSides, product, type Grid } from '../grid.js';
import { post, sharedPlanes } from '../shared.js';
import { TILE, type ExtremesPlan } from './painter.js';

/** `signs` has 1 for each plane of maxima and −1 for each of minima. A pixel that no support reaches is NaN. */
export function extremesScheme(grid: Grid, signs: readonly number[]): Scheme<ExtremesPlan> {
  const [nx, ny, nz = 1] = grid.pixels;
  const solid = grid.pixels.length === 3;
  const tiles = [Math.ceil(nx / TILE), Math.ceil(ny / TILE)];
  const [planes, floors] = [product(grid.pixels), product(tiles) * nz].map((length) =>
    sharedPlanes(signs.length, length).map((values) => values.fill(-Infinity)),
  );
  return {
    module: new URL('./painter.js', import.meta.url),
    plan: {
      footprint: grid.footprint,
      pixels: [nx, ny, nz],
      sides: pixelSides(grid),
      signs,
      planes: planes.map(post),
      floors: floors.map(post),
    },
    rows: [solid ? nz : tiles[1]],
    solid,
    origin: cornerOf(grid),
    scale: 1,
    slow: false,
    holdsValues: true,
    sharedBytes: planes[0].byteLength * signs.length,
    async finish(_arena, _touched, factors) {
      return planes.map((values, plane) => {
        const factor = signs[plane] * factors[plane];
        // Adding 0 makes −0 and 0 one value, whichever came first.
        for (let i = 0; i < values.length; i++) values[i] = values[i] === -Infinity ? NaN : factor * values[i] + 0;
        return values;
      });
    },
  };
}
