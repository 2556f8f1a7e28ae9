// The surface of any region, from its test of containment alone.
import { UsageError } from '../../core/errors.js';
import type { Region } from '../regions/region.js';
import { levelSurface } from './marching.js';
import { Mesh } from './mesh.js';
import { asFlat } from './patches.js';

const MOST_CELLS_PER_SIDE = 1024;
const BISECTIONS = 24;

/** The bounds are divided into `counts` cells. Vertices are found on the surface itself; what is thinner may be lost. */
export function sampled(region: Region, counts: readonly number[]): Mesh {
  if (counts.some((count) => count > MOST_CELLS_PER_SIDE)) {
    throw new UsageError(
      `The --resolution of a nested region is at most ${MOST_CELLS_PER_SIDE}; got ${counts.join(',')}.`,
    );
  }
  const { min, size } = region.bounds;
  const axes = [0, 1, 2].map((axis) => {
    if (axis >= region.dimensions) return [-1, 0];
    return Array.from({ length: counts[axis] + 2 }, (_, i) => min[axis] + ((i - 0.5) / counts[axis]) * size[axis]);
  });
  const test = region.testerFor(3);
  const point = new Float64Array(3);
  const answer = new Uint8Array(1);
  let [row, rowMask]: [number, Uint8Array] = [-1, answer];
  const surface = levelSurface({
    axes,
    excess(i, j, k) {
      if (row !== k * axes[1].length + j) {
        row = k * axes[1].length + j;
        const points = new Float64Array(3 * axes[0].length).map((_, n) => axes[n % 3][[n / 3, j, k][n % 3]]);
        rowMask = region.mask(points, { dimensions: 3 });
      }
      return rowMask[i] - 0.5;
    },
    crossing(_inner, _outer, from, to) {
      let share = 0.5;
      for (let step = 2; step <= BISECTIONS; step++) {
        for (let axis = 0; axis < 3; axis++) point[axis] = from[axis] + share * (to[axis] - from[axis]);
        test(point, answer);
        share += (answer[0] ? 1 : -1) / 2 ** step;
      }
      return share;
    },
  });
  const mesh = new Mesh(surface);
  if (mesh.faceCount === 0) {
    throw new UsageError(
      'The region is empty, or thinner than the cells that sample it. Check it, or raise --resolution.',
    );
  }
  if (region.dimensions === 3) return mesh.withVertexData({ normal: mesh.vertexNormals() });
  // A plane region is the lid of its prism.
  return asFlat(mesh.filterFaces((face) => mesh.face(face).every(([, , z]) => z === 0)));
}
