// Evenly spaced lines that follow a plane vector field. Lengths are in units of the frame's longer side.
import type { Point } from '../surface.js';

/** NaN where there is no value. */
export type VectorAt = (x: number, y: number) => Point;

/** In units of the lines' spacing. */
const STEP = 0.08;
const SHORTEST = 1.5;
/** A line ends in a cell of this side that another has crossed. */
const CELL = 0.5;

/** Each runs with the field. They end at the frame, where the field ends or turns back, and near another line. */
export function streamlines(vectorAt: VectorAt, [width, height]: Point, spacing: number): Point[][] {
  const [columns, rows] = [width, height].map((side) => Math.ceil(side / (CELL * spacing)));
  const taken = new Uint8Array(columns * rows);
  const cellOf = ([x, y]: Point): number =>
    Math.floor((y / height) * rows) * columns + Math.floor((x / width) * columns);
  const direction = (x: number, y: number): Point => {
    const [u, v] = vectorAt(x, y);
    return [u / Math.hypot(u, v), v / Math.hypot(u, v)];
  };

  /** By the midpoint rule. */
  function follow(seed: Point, step: number, crossed: number[]): Point[] {
    const line: Point[] = [];
    for (let [x, y] = seed, cell = cellOf(seed), stay = 0; stay < (4 * CELL) / STEP; stay++) {
      const first = direction(x, y);
      const [u, v] = direction(x + (step * first[0]) / 2, y + (step * first[1]) / 2);
      [x, y] = [x + step * u, y + step * v];
      if (!(u * first[0] + v * first[1] > 0.5 && x >= 0 && x < width && y >= 0 && y < height)) break;
      if (cellOf([x, y]) !== cell) {
        [cell, stay] = [cellOf([x, y]), 0];
        if (taken[cell]) break;
        taken[cell] = 1;
        crossed.push(cell);
      }
      line.push([x, y]);
    }
    return line;
  }

  const seeds = Array.from(taken, (_, i): Point => [
    (((i % columns) + 0.5) * width) / columns,
    ((Math.floor(i / columns) + 0.5) * height) / rows,
  ]);
  const offCentre = ([x, y]: Point): number => Math.hypot(x - width / 2, y - height / 2);
  const crowded = (cell: number): boolean =>
    [-columns, 0, columns].some((up) => [-1, 0, 1].some((right) => taken[cell + up + right] === 1));
  const lines: Point[][] = [];
  // From the middle outwards, since that is where the eye goes.
  for (const seed of seeds.sort((a, b) => offCentre(a) - offCentre(b))) {
    if (crowded(cellOf(seed))) continue;
    const crossed = [cellOf(seed)];
    taken[crossed[0]] = 1;
    const line = [...follow(seed, -STEP * spacing, crossed).reverse(), seed, ...follow(seed, STEP * spacing, crossed)];
    if (line.length * STEP >= SHORTEST) lines.push(line);
    else for (const cell of crossed) taken[cell] = 0;
  }
  return lines;
}
