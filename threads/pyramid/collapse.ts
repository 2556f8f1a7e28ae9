// The way down the pyramid, on the threads.
import { simdOf, type Arena } from '../deposit/arena.js';
import type { Means } from '../deposit/scheme.js';
import { receive, type Posted } from '../shared.js';
import type { TaskHandler } from '../tasks.js';
import type { PyramidPlan } from './painter.js';
import type { Window } from './windows.js';

/** Where a level lies in the arena. Only its window is there. */
export interface LevelPlace extends Window {
  /** Where sheet 0 would start. It may be negative, which the SIMD loops take modulo 2³². */
  readonly data: number;
  readonly planeBytes: number;
  readonly sheetBytes: number;
  readonly sheets: number;
  readonly live: number;
  /** The number of finest cells in one of its cells. */
  readonly cellMeasure: number;
}

/** One step down. Each task does `sheetsPerTask` of the window's sheets of the result, in all planes. */
export interface Collapse extends PyramidPlan {
  readonly arena: Arena;
  readonly arrivals: Int32Array;
  readonly level: number;
  readonly place: LevelPlace;
  /** Whether the next level holds anything. */
  readonly above: boolean;
  readonly factors: readonly number[];
  readonly means: Means | undefined;
  readonly sheetsPerTask: number;
  /** Where the result goes, if not to the level itself. A pixel is the sum of `splits` cells along each axis. */
  readonly output?: {
    readonly planes: readonly Posted<Float64Array>[];
    readonly pixels: readonly number[];
    readonly splits: readonly number[];
  };
}

/**
 * The way down spreads a trace of each particle beyond its support, in a blocky outline. That is nothing in a sum, but
 * a mean would show it at full strength. So a further plane, 1 in each cell that holds weight, goes down the same way,
 * and a mean is NaN where that comes out below this: about where the supports end.
 */
const LEAST_COVER = 0.015;

/** Adds a sheet of cells to the sheet of pixels that holds it. */
function addCells(cells: Float64Array, pixels: Float64Array, width: number, splitX: number, splitY: number): void {
  for (let row = 0, cell = 0; cell < cells.length; row++) {
    const start = width * Math.floor(row / splitY);
    for (let pixel = start; pixel < start + width; pixel++) {
      for (let part = 0; part < splitX; part++) pixels[pixel] += cells[cell++];
    }
  }
}

function markWeight(weights: Float64Array, mark: number, cover: Float64Array): void {
  for (let i = 0; i < cover.length; i++) cover[i] = weights[i] === 0 ? 0 : mark;
}

function blankUncovered(values: Float64Array, cover: Float64Array): void {
  for (let i = 0; i < values.length; i++) if (cover[i] < LEAST_COVER) values[i] = NaN;
}

export const collapse: TaskHandler<Collapse> = (input) => {
  const { arena, grid, level, place, factors, means, sheetsPerTask, output } = input;
  const { buffer } = arena.memory;
  const simd = simdOf(arena);
  const scratch = input.scratch[Atomics.add(input.arrivals, 0, 1)];
  const live = new Uint8Array(buffer, place.live, place.sheets);
  const split = output?.splits.at(-1) ?? 1;
  const sheets = place.sheets / split;
  const results = output?.planes.map(receive);
  const length = results ? results[0].length / sheets : place.sheetBytes / 8;
  const coverPlane = factors.length;
  const cover = new Float64Array(means && level === 0 ? length : 0);

  const addressOf = (plane: number, sheet: number): number => {
    return place.data + place.planeBytes * plane + place.sheetBytes * sheet;
  };
  const cellsAt = (address: number): Float64Array => new Float64Array(buffer, address, place.sheetBytes / 8);
  const cells = cellsAt(scratch);

  function writeCells(plane: number, sheet: number, to: number): void {
    let own = live[sheet] ? addressOf(plane, sheet) : 0;
    if (own && means && plane === coverPlane) {
      markWeight(cellsAt(addressOf(means.weight, sheet)), place.cellMeasure, cellsAt((own = to)));
    }
    const spare = scratch + place.sheetBytes;
    simd.collapse(grid, level, Number(input.above), plane, sheet, own, factors[plane] ?? 1, to, spare);
  }

  function writePixels(plane: number, sheet: number, pixels: Float64Array): void {
    for (let part = 0; part < split; part++) {
      writeCells(plane, sheet * split + part, scratch);
      if (!output || (split === 1 && length === cells.length)) pixels.set(cells);
      else addCells(cells, pixels, output.pixels[0], output.splits[0], output.splits[1]);
    }
  }

  function writeSheet(sheet: number): void {
    // The cover comes first, while the weights are still this level's own.
    if (means && level === 0) writePixels(coverPlane, sheet, cover.fill(0));
    else if (means) writeCells(coverPlane, sheet, addressOf(coverPlane, sheet));
    for (let plane = 0; plane < factors.length; plane++) {
      const pixels = results?.[plane].subarray(sheet * length, (sheet + 1) * length);
      if (pixels) writePixels(plane, sheet, pixels);
      else writeCells(plane, sheet, addressOf(plane, sheet));
      if (level === 0 && means?.planes.includes(plane))
        blankUncovered(pixels ?? cellsAt(addressOf(plane, sheet)), cover);
    }
  }

  return (task) => {
    const start = place.from / split + task * sheetsPerTask;
    const end = Math.min(start + sheetsPerTask, place.to / split);
    for (let sheet = start; sheet < end; sheet++) writeSheet(sheet);
  };
};
