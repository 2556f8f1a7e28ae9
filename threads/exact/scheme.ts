// The deposit of `--exact`: no pyramid and no fitted shapes, at a cost that grows with each particle's footprint.
import type { SchemeRequest, Scheme } from '../deposit/scheme.js';
import { cornerOf, pixelSides, product, type Grid } from '../grid.js';
import type { LinesPlan } from '../lines/lines.js';
import { post, sharedPlanes } from '../shared.js';
import type { ExactPlan, PlanWithPlanes } from './painter.js';
import { exactTables } from './tables.js';

/** For records whose unit of length is `unit`, in stored units. */
export function exactPlan(grid: Grid, unit: number, lines: LinesPlan | undefined, skipped = 0): ExactPlan {
  const { pixels, footprint, kernel } = grid;
  const sides = pixelSides(grid).map((side) => side / unit);
  const depth = pixels.length === 3 ? [] : [1];
  const tables = exactTables(kernel, footprint);
  return { ...tables, footprint, pixels: [...pixels, ...depth], sides: [...sides, ...depth], lines, skipped };
}

export function exactScheme(grid: Grid, { planes, into }: SchemeRequest, lines?: LinesPlan): Scheme<PlanWithPlanes> {
  const { pixels, footprint } = grid;
  const solid = pixels.length === 3;
  const finest = Math.min(...pixelSides(grid));
  const sums = into ?? sharedPlanes(planes, product(pixels), lines?.channels);
  return {
    module: new URL('./painter.js', import.meta.url),
    plan: { ...exactPlan(grid, finest, lines), planes: sums.map(post) },
    rows: pixels.slice(-1),
    solid,
    origin: cornerOf(grid),
    scale: 1 / finest,
    slow: true,
    sharedBytes: into ? 0 : sums[0].byteLength * planes,
    async finish(_arena, _touched, factors) {
      return sums.map((values, plane) => {
        // A slice's amounts are per length along the line of sight, which the threads counted in pixels.
        const factor = footprint === 'slice' ? factors[plane] / finest : factors[plane];
        for (let i = 0; i < values.length; i++) values[i] *= factor;
        return values;
      });
    },
  };
}
