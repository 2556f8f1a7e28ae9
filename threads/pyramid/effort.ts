// How carefully a grid's particles are drawn. The fewer they are, the less their errors average out, and the more time
// there is for each. It follows from their number and the grid alone, so that maps still add up.
import { reachAlong, type Frame } from '../deposit/frame.js';
import { product, type Grid } from '../grid.js';

export interface Effort {
  /** How many times as many cells to a standard deviation as a stamp must have. */
  readonly fineness: number;
  /** The same on the levels that have fewer than `fewCells` across the frame. Not many particles can be so large. */
  readonly finenessOfLargest: number;
  readonly fewCells: number;
  /** A particle whose support is fewer pixels than this is drawn exactly. */
  readonly exactBelow: number;
}

export const LEAST_EFFORT: Effort = { fineness: 1, finenessOfLargest: 1, fewCells: 0, exactBelow: 0 };

/** What exact drawing may take in all, and what it takes for a particle and for each cell, in nanoseconds. */
const EXACT_BUDGET = 1.5e8;
const PARTICLE_COST = 200;
const CELL_COSTS = { column: 6, flat: 6, slice: 10, cube: 25 };

/** With `plenty` of particles, stamps are as small as they can be. With fewer, they grow to take the same time. */
const MAPS = { plenty: 1e6, mostFineness: 4, fewCells: 96 };
const CUBES = { plenty: 2e5, mostFineness: 2, fewCells: 24 };

/** About how many copies of a periodic box the frame holds. */
function copiesIn(frame: Frame): number {
  const boxes = frame.periods.map((period, axis) => (2 * reachAlong(frame, axis)) / period);
  return product(boxes.map((count) => (count > 1 && count < Infinity ? count : 1)));
}

export function effortFor(grid: Grid, particles: number): Effort {
  const axes = grid.pixels.length;
  const records = Math.max(1, particles * copiesIn(grid.frame));
  const cells = Math.max(0, EXACT_BUDGET / records - PARTICLE_COST) / CELL_COSTS[grid.footprint];
  const { plenty, mostFineness, fewCells } = axes === 3 ? CUBES : MAPS;
  return {
    fineness: Math.max(1, Math.min((plenty / records) ** (1 / axes), mostFineness)),
    finenessOfLargest: mostFineness,
    fewCells,
    exactBelow: cells >= product(grid.pixels) ? Infinity : Math.max(0, cells ** (1 / axes) / 2 - 1),
  };
}
