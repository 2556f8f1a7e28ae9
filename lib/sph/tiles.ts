// Cuts space into tiles that hold about equally many particles.
import { MAX_POINTS, type Coordinates, type Space } from '../../threads/tree/tree.js';
import { memoryBytes } from '../core/work.js';
import { nearestImage } from '../geometry/vector.js';
import { Zone } from './zone.js';

/** Each tile costs two passes over the positions, which one thread makes. So more threads get fewer tiles. */
const PARTICLES_PER_THREAD = 2 ** 21;
const MOST_TILES = 32;

/** A tile takes up to a third of this for each of its particles. */
const BYTES_PER_PARTICLE = 400;

/** So many points for each tile balance them within a few per cent. */
const POINTS_PER_TILE = 1024;

/** The most particles in a tile, where `count` are to be estimated. */
export function tileSize(count: number, threads: number): number {
  const wished = Math.max(PARTICLES_PER_THREAD * threads, count / MOST_TILES);
  return Math.min(wished, memoryBytes() / BYTES_PER_PARTICLE, MAX_POINTS / 2);
}

/** Up to `count` zones that cover all space, and share out evenly the `chosen` points. They overlap on their faces. */
export function tilesOf(space: Space, points: Coordinates, chosen: Uint32Array, count: number): Zone[] {
  const { periods, middle, dimensions } = space;
  const step = Math.ceil(chosen.length / (POINTS_PER_TILE * count));
  const inBox = Array.from(
    chosen.filter((_, i) => i % step === 0),
    (index) => {
      return periods.slice(0, dimensions).map((period, axis) => {
        const coordinate = points[3 * index + axis];
        return period < Infinity ? middle[axis] + nearestImage(coordinate - middle[axis], period) : coordinate;
      });
    },
  );

  function divide(held: number[][], tiles: number, min: readonly number[], max: readonly number[]): Zone[] {
    if (tiles === 1 || held.length < tiles) return [new Zone(space, min, max)];
    // Between the quartiles, so that a few distant particles do not choose the axis.
    const sorted = held[0].map((_, axis) => Float64Array.from(held, (point) => point[axis]).sort());
    const widths = sorted.map((values) => values[(3 * values.length) >> 2] - values[values.length >> 2]);
    const axis = widths.indexOf(Math.max(...widths));
    if (widths[axis] === 0) return [new Zone(space, min, max)];
    const lowTiles = tiles >> 1;
    const lowCount = Math.floor((held.length * lowTiles) / tiles);
    const cut = sorted[axis][lowCount];
    held.sort((a, b) => a[axis] - b[axis]);
    return [
      ...divide(held.slice(0, lowCount), lowTiles, min, max.with(axis, cut)),
      ...divide(held.slice(lowCount), tiles - lowTiles, min.with(axis, cut), max),
    ];
  }
  const [min, max] = [-0.5, 0.5].map((side) => periods.map((period, axis) => middle[axis] + side * period));
  return divide(inBox, count, min, max);
}
