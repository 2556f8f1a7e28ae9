// The description of a pyramid, written once by the calling thread and read by all. See pyramid/levels.ts.
import { RADIUS, ROW_BYTES, ROWS_PER_SHAPE } from './shapes';

/** One axis of one level. */
@unmanaged
export class Axis {
  /** A position is at position × scale − shift, where cell i covers i … i + 1. */
  scale: f64;
  shift: f64;
  /** In cells²: what the way down to pixels adds to the variance, beyond a pixel's own. */
  variance: f32;
  /** The frame's side, in the records' unit; and whether it has ends, rather than wrapping. */
  side: f32;
  open: bool;
  cells: i32;
  /** f32 × (cells + 2): the share of a cell's content that ends below, or above, the frame. Entry 0 is cell −1. */
  leakBelow: usize;
  leakAbove: usize;
  /** Each pair of cells takes from `taps` cells of the next level: the first (i32), and the weights (f64x2 each). */
  taps: i32;
  firstTap: usize;
  weights: usize;
}

/** A sheet is a row of a 2D level or a plane of a 3D one: the unit that threads own. */
@unmanaged
export class Level {
  /** One vector: the last axis again, and the least standard deviation that belongs on a coarser level. */
  sheetScale: f32;
  sheetShift: f32;
  sheetVariance: f32;
  nextSigma: f32;
  meanVariance: f32;
  data: usize;
  planeBytes: usize;
  sheetBytes: usize;
  sheets: i32;
  /** u8 per sheet: whether it has been cleared. The others hold anything, and count as zero. */
  live: usize;
}

@unmanaged
export class Grid {
  solid: bool;
  /** The amounts in a record: one for each plane, unless they are lines. */
  planes: i32;
  levels: i32;
  /** Particles with a smaller standard deviation are drawn as an outer product. */
  smallSigma: f32;
  /** The table of pyramid/shapes.ts. A slice has shapes 0 … cuts, and f64 × (amplitudeSteps + 2) amplitudes. */
  shapes: usize;
  cuts: i32;
  amplitudes: usize;
  amplitudeSteps: i32;
  /** No footprint's radius is more standard deviations than this. */
  mostSigmas: f32;
  /** Up to this level, the least standard deviation of each is at most twice that of the one before. */
  lastDoubling: i32;
}

const GRID_BYTES: usize = 64;
const AXES_OFFSET: usize = 64;
const AXIS_BYTES: usize = 64;
export const LEVEL_BYTES: usize = AXES_OFFSET + 3 * AXIS_BYTES;

function gridBytes(levels: i32): usize {
  return GRID_BYTES + LEVEL_BYTES * levels;
}

export function levelOf(grid: Grid, index: i32): Level {
  return changetype<Level>(changetype<usize>(grid) + GRID_BYTES + LEVEL_BYTES * index);
}

export function axisOf(level: Level, index: i32): Axis {
  return changetype<Axis>(changetype<usize>(level) + AXES_OFFSET + AXIS_BYTES * index);
}

export function defineGrid(
  grid: Grid,
  solid: bool,
  planes: i32,
  levels: i32,
  smallSigma: f32,
  shapes: usize,
  cuts: i32,
  amplitudes: usize,
  amplitudeSteps: i32,
  lastDoubling: i32,
): void {
  memory.fill(changetype<usize>(grid), 0, gridBytes(levels));
  grid.solid = solid;
  grid.planes = planes;
  grid.levels = levels;
  grid.smallSigma = smallSigma;
  grid.shapes = shapes;
  grid.cuts = cuts;
  grid.amplitudes = amplitudes;
  grid.amplitudeSteps = amplitudeSteps;
  grid.lastDoubling = lastDoubling;
  for (let row = 0; row < ROWS_PER_SHAPE * (cuts + 1); row++) {
    grid.mostSigmas = max(grid.mostSigmas, load<f32>(shapes + ROW_BYTES * row, RADIUS));
  }
}

export function defineLevel(
  grid: Grid,
  index: i32,
  meanVariance: f32,
  leastSigma: f32,
  data: usize,
  planeBytes: usize,
  sheetBytes: usize,
  sheets: i32,
  live: usize,
): void {
  const level = levelOf(grid, index);
  level.meanVariance = meanVariance;
  if (index > 0) levelOf(grid, index - 1).nextSigma = leastSigma;
  level.data = data;
  level.planeBytes = planeBytes;
  level.sheetBytes = sheetBytes;
  level.sheets = sheets;
  level.live = live;
  memory.fill(live, 0, sheets);
}

export function defineAxis(
  grid: Grid,
  levelIndex: i32,
  index: i32,
  side: f32,
  wraps: bool,
  scale: f64,
  shift: f64,
  variance: f32,
  cells: i32,
  leakBelow: usize,
  leakAbove: usize,
  taps: i32,
  firstTap: usize,
  weights: usize,
): void {
  const level = levelOf(grid, levelIndex);
  if (index === (grid.solid ? 2 : 1)) {
    level.sheetScale = <f32>scale;
    level.sheetShift = <f32>shift;
    level.sheetVariance = variance;
  }
  const axis = axisOf(level, index);
  axis.scale = scale;
  axis.shift = shift;
  axis.variance = variance;
  axis.side = side;
  axis.open = !wraps;
  axis.cells = cells;
  axis.leakBelow = leakBelow;
  axis.leakAbove = leakAbove;
  axis.taps = taps;
  axis.firstTap = firstTap;
  axis.weights = weights;
}
