// Marching squares, with the pieces joined into lines.
import type { Raster } from '../maps/raster.js';

/** In units of the raster's samples, the first of which is at 0, 0. */
export type GridPoint = [column: number, row: number];

/** How far along from one sample to its neighbour the level is crossed, from 0 to 1. */
export type Crossing = (from: GridPoint, to: GridPoint) => number;

/**
 * For each edge that a line enters a cell by, the edge that it leaves by. Edge 2i leads from sample i to the right,
 * and 2i + 1 upwards. A cell with a NaN corner has no line.
 */
function linkEdges({ width, height, values }: Raster, level: number): Map<number, number> {
  const next = new Map<number, number>();
  for (let row = 0; row + 1 < height; row++) {
    for (let at = row * width; at + 1 < (row + 1) * width; at++) {
      const a = values[at];
      const b = values[at + 1];
      const c = values[at + width + 1];
      const d = values[at + width];
      const count = Number(a >= level) + Number(b >= level) + Number(c >= level) + Number(d >= level);
      if (count === 0 || count === 4 || [a, b, c, d].some(Number.isNaN)) continue;
      const above = [a, b, c, d].map((value) => value >= level);
      const edges = [2 * at, 2 * (at + 1) + 1, 2 * (at + width), 2 * at + 1];
      // At a saddle, the mean says whether the two high corners are joined.
      const turn = (a + b + c + d) / 4 >= level ? 1 : 3;
      for (let side = 0; side < 4; side++) {
        if (!above[side] || above[(side + 1) % 4]) continue;
        let exit = (side + turn) % 4;
        while (above[exit] || !above[(exit + 1) % 4]) exit = (exit + turn) % 4;
        next.set(edges[side], edges[exit]);
      }
    }
  }
  return next;
}

/** The lines along which the raster has a value. A closed one ends where it began. */
export function isolines(raster: Raster, level: number, crossing?: Crossing): GridPoint[][] {
  const { width, values } = raster;
  const pointOn = (edge: number): GridPoint => {
    const at = edge >> 1;
    const upwards = edge & 1;
    const from: GridPoint = [at % width, Math.floor(at / width)];
    const linear = (level - values[at]) / (values[at + (upwards ? width : 1)] - values[at]);
    const part = crossing?.(from, [from[0] + 1 - upwards, from[1] + upwards]) ?? (Number.isNaN(linear) ? 1 : linear);
    return [from[0] + part * (1 - upwards), from[1] + part * upwards];
  };
  const next = linkEdges(raster, level);
  const reached = new Set(next.values());
  const lines: GridPoint[][] = [];
  // Open lines first, from their starts; what then remains are loops.
  for (const start of [...[...next.keys()].filter((edge) => !reached.has(edge)), ...next.keys()]) {
    if (!next.has(start)) continue;
    const line: GridPoint[] = [];
    for (let edge: number | undefined = start; edge !== undefined;) {
      line.push(pointOn(edge));
      const following = next.get(edge);
      next.delete(edge);
      edge = following;
    }
    lines.push(line);
  }
  return lines;
}
