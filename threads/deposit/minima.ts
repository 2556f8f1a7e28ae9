// The least value of a drawn plane in blocks of 2, 4, 8 … pixels a side, to tell quickly whether any pixel near a
// particle is faint.
import { pixelSides, product, type Grid } from '../grid.js';
import { post, receive, sharedArray, type Posted } from '../shared.js';

export interface Minima {
  /** Which of a record's amounts the plane is the sum of. */
  readonly amount: number;
  /** Along all three axes; a map has one pixel in depth. Sides are in the records' unit. */
  readonly pixels: readonly number[];
  readonly sides: readonly number[];
  readonly wraps: readonly boolean[];
  /** All levels in a row. The last is a single block. */
  readonly values: Posted<Float64Array>;
}

/** The blocks along each axis of each level. */
function levelShapes(pixels: readonly number[]): number[][] {
  const shapes: number[][] = [];
  do shapes.push((shapes.at(-1) ?? pixels).map((count) => Math.ceil(count / 2)));
  while (product(shapes[shapes.length - 1]) > 1);
  return shapes;
}

/** Writes the least of each block of two cells a side. */
function halve(fine: Float64Array, [width, height, depth]: readonly number[], coarse: Float64Array): void {
  const coarseWidth = Math.ceil(width / 2);
  const coarseHeight = Math.ceil(height / 2);
  coarse.fill(Infinity);
  for (let k = 0, cell = 0; k < depth; k++) {
    for (let j = 0; j < height; j++) {
      const row = ((k >> 1) * coarseHeight + (j >> 1)) * coarseWidth;
      for (let i = 0; i < width; i++, cell++) {
        if (fine[cell] < coarse[row + (i >> 1)]) coarse[row + (i >> 1)] = fine[cell];
      }
    }
  }
}

/** The sum of the channels, if there are several. */
function overChannels(values: Float64Array, pixels: number): Float64Array {
  if (values.length === pixels) return values;
  const sums = new Float64Array(pixels);
  for (let at = 0; at < values.length;) for (let i = 0; i < pixels; i++) sums[i] += values[at++];
  return sums;
}

/**
 * `plane` is what a deposit made of the records' `amount`, with this `scale`. One that has negative values gives no
 * minima, since its zeros are no edges.
 */
export function minimaOf(grid: Grid, plane: Float64Array, amount: number, scale: number): Minima | undefined {
  const depth = grid.pixels.length === 3 ? [] : [1];
  const pixels = [...grid.pixels, ...depth];
  const shapes = levelShapes(pixels);
  const values = sharedArray(
    Float64Array,
    shapes.reduce((sum, shape) => sum + product(shape), 0),
  );
  let fine = overChannels(plane, product(pixels));
  let start = 0;
  for (const [level, shape] of shapes.entries()) {
    const coarse = values.subarray(start, (start += product(shape)));
    halve(fine, shapes[level - 1] ?? pixels, coarse);
    fine = coarse;
  }
  if (fine[0] < 0) return undefined;
  const finest = Math.min(...pixelSides(grid));
  // A slice's amounts are per length along the line of sight, which the threads count in pixels.
  const factor = (grid.footprint === 'slice' ? finest : 1) / scale;
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  const sides = [...pixelSides(grid).map((side) => side / finest), ...depth];
  const wraps = pixels.map((_, axis) => axis < grid.pixels.length && grid.frame.wraps[axis]);
  return { amount, pixels, sides, wraps, values: post(values) };
}

export class MinimaSearch {
  private readonly values: Float64Array;
  /** For each level: where it starts, and its blocks along x, y and z. */
  private readonly levels: Int32Array;
  /** The frame's side along each axis that wraps, else 0. */
  private readonly periods: Float64Array;
  private readonly sides: Float64Array;
  /** What is being searched for. */
  private readonly centre = new Float64Array(3);
  private radius = NaN;
  private limit = NaN;

  constructor({ pixels, sides, wraps, values }: Minima) {
    this.values = receive(values);
    this.sides = Float64Array.from(sides);
    this.periods = Float64Array.from(sides, (side, axis) => (wraps[axis] ? side * pixels[axis] : 0));
    let end = 0;
    this.levels = Int32Array.from(
      levelShapes(pixels).flatMap((shape) => [(end += product(shape)) - product(shape), ...shape]),
    );
  }

  /** Whether a block within `radius` of the point holds less than `limit`. Periodic copies of the point get one answer. */
  anyBelow(limit: number, x: number, y: number, z: number, radius: number): boolean {
    if (!(this.values[this.values.length - 1] < limit)) return false;
    const { centre, periods } = this;
    this.limit = limit;
    this.radius = radius;
    centre[0] = x;
    centre[1] = y;
    centre[2] = z;
    return this.anyInCopies(0, periods);
  }

  /** Tries each copy of the point, along `axis` and those after it, that is the nearest to a part of the frame. */
  private anyInCopies(axis: number, periods: Float64Array): boolean {
    while (axis < 3 && periods[axis] === 0) axis++;
    if (axis === 3) return this.anyNear();
    const { centre, radius } = this;
    const period = periods[axis];
    const inside = centre[axis] - period * Math.floor(centre[axis] / period);
    const across = inside < period / 2 ? inside + period : inside - period;
    centre[axis] = inside;
    if (this.anyInCopies(axis + 1, periods)) return true;
    centre[axis] = across;
    return across > -radius && across < period + radius && this.anyInCopies(axis + 1, periods);
  }

  /** Starts on the level where the sphere covers two blocks along an axis at most. */
  private anyNear(): boolean {
    const { centre, radius, sides, levels } = this;
    const level = Math.min(32 - Math.clz32(Math.min(radius, 2 ** 30)), levels.length / 4 - 1);
    const perBlock = 1 / (2 << level);
    const x = Math.max(0, ((centre[0] - radius) * perBlock) / sides[0]) | 0;
    const y = Math.max(0, ((centre[1] - radius) * perBlock) / sides[1]) | 0;
    const z = Math.max(0, ((centre[2] - radius) * perBlock) / sides[2]) | 0;
    return this.anyAmong(level, x, y, z);
  }

  /** Looks into the blocks of a level from (x, y, z) to one further along each axis. */
  private anyAmong(level: number, x: number, y: number, z: number): boolean {
    const { levels, values, limit } = this;
    const start = levels[4 * level];
    const width = levels[4 * level + 1];
    const height = levels[4 * level + 2];
    const depth = levels[4 * level + 3];
    for (let k = z; k < z + 2 && k < depth; k++) {
      for (let j = y; j < y + 2 && j < height; j++) {
        for (let i = x; i < x + 2 && i < width; i++) {
          if (values[start + (k * height + j) * width + i] >= limit || !this.isNear(level, i, j, k)) continue;
          if (level === 0 || this.anyAmong(level - 1, 2 * i, 2 * j, 2 * k)) return true;
        }
      }
    }
    return false;
  }

  private isNear(level: number, i: number, j: number, k: number): boolean {
    return this.gap(level, 0, i) ** 2 + this.gap(level, 1, j) ** 2 + this.gap(level, 2, k) ** 2 < this.radius ** 2;
  }

  private gap(level: number, axis: number, block: number): number {
    const side = (2 << level) * this.sides[axis];
    return Math.max(0, Math.abs(this.centre[axis] - (block + 0.5) * side) - side / 2);
  }
}
