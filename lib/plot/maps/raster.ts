// A grid as the values of a picture's pixels.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { GridMap } from '../../maps/map.js';

/** Row 0 is at the bottom. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly values: Float64Array;
}

/** Values read between two turns of the event loop. */
const TURN_LENGTH = 2 ** 22;

/** The mean of the values that fall on each pixel. NaN is left out, and stays only where there is nothing else. */
export class Averager {
  private readonly sums: Float64Array;
  private readonly counts: Uint32Array;
  private sinceTurn = 0;

  constructor(
    pixels: number,
    private readonly signal: AbortSignal | undefined,
  ) {
    [this.sums, this.counts] = [new Float64Array(pixels), new Uint32Array(pixels)];
  }

  add(pixel: number, value: number): void {
    if (Number.isNaN(value)) return;
    this.sums[pixel] += value;
    this.counts[pixel]++;
  }

  /** Call it after adding so many values; now and then it yields to the event loop and checks the signal. */
  async yieldSometimes(values: number): Promise<void> {
    this.sinceTurn += values;
    if (this.sinceTurn < TURN_LENGTH) return;
    this.sinceTurn = 0;
    await nextTurn();
    this.signal?.throwIfAborted();
  }

  finish(): Float64Array {
    for (let i = 0; i < this.sums.length; i++) this.sums[i] /= this.counts[i];
    return this.sums;
  }
}

/** For each of `from` cells, the one of `to` cells over the same length that holds its centre. */
export function cellsUnder(from: number, to: number): Uint32Array {
  return Uint32Array.from({ length: from }, (_, i) => Math.floor(((i + 0.5) * to) / from));
}

/** The map averaged down to at most `width` × `height`, and a cube along its third axis too. */
export async function gridRaster(map: GridMap, width: number, height: number, signal?: AbortSignal): Promise<Raster> {
  const [nx, ny] = map.axes.map(({ pixels }) => pixels);
  [width, height] = [Math.min(width, nx), Math.min(height, ny)];
  if (width * height === map.values.length) return { width, height, values: map.values };
  const columns = cellsUnder(nx, width);
  const rows = cellsUnder(ny, height);
  const means = new Averager(width * height, signal);
  const addRow = (start: number, row: number): void => {
    for (let i = 0; i < nx; i++) means.add(row * width + columns[i], map.values[start + i]);
  };
  for (let line = 0; line * nx < map.values.length; line++) {
    addRow(line * nx, rows[line % ny]);
    await means.yieldSometimes(nx);
  }
  return { width, height, values: means.finish() };
}

/** The map averaged down by the least whole factor that leaves at most `longest` pixels along a side. */
export function reducedRaster(map: GridMap, longest: number, signal?: AbortSignal): Promise<Raster> {
  const [nx, ny] = map.axes.map(({ pixels }) => pixels);
  const step = Math.max(1, Math.ceil(Math.max(nx, ny) / longest));
  return gridRaster(map, Math.ceil(nx / step), Math.ceil(ny / step), signal);
}

/** The raster averaged down to at most `width` × `height`. */
export function shrinkRaster(raster: Raster, width: number, height: number): Raster {
  [width, height] = [Math.min(width, raster.width), Math.min(height, raster.height)];
  if (width === raster.width && height === raster.height) return raster;
  const columns = cellsUnder(raster.width, width);
  const rows = cellsUnder(raster.height, height);
  const means = new Averager(width * height, undefined);
  for (let row = 0, at = 0; row < raster.height; row++) {
    for (let i = 0; i < raster.width; i++) means.add(rows[row] * width + columns[i], raster.values[at++]);
  }
  return { width, height, values: means.finish() };
}
