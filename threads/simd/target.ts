import { FOOTPRINT_BYTES } from './footprint';
import { axisOf, Grid, Level } from './grid';

/** The cells that one thread may write. It stands at the start of that thread's scratch memory. */
@unmanaged
export class Target {
  /** Constants, since V8 would build each literal vector anew on every turn of a loop. */
  ones: v128;
  oddCells: v128;
  oddRows: v128;
  level: Level;
  data: usize;
  planes: i32;
  planeBytes: usize;
  rowBytes: usize;
  layerBytes: usize;
  solid: bool;
  toX: i32;
  fromY: i32;
  toY: i32;
  fromZ: i32;
  toZ: i32;
}

/** What follows it: the footprints of a run, and room to work on one of them. */
export const FOOTPRINTS: usize = 128;
export const WORK: usize = FOOTPRINTS + FOOTPRINT_BYTES;

export function setTarget(at: usize, grid: Grid, level: Level, from: i32, to: i32): Target {
  const target = changetype<Target>(at);
  const solid = grid.solid;
  const width = axisOf(level, 0).cells;
  target.ones = f32x4.splat(1);
  target.oddCells = i32x4(0, -1, 0, -1);
  target.oddRows = i32x4(0, 0, -1, -1);
  target.level = level;
  target.data = level.data;
  target.planes = grid.planes;
  target.planeBytes = level.planeBytes;
  target.rowBytes = 8 * width;
  target.layerBytes = level.sheetBytes;
  target.solid = solid;
  target.toX = width;
  target.fromY = solid ? 0 : from;
  target.toY = solid ? axisOf(level, 1).cells : to;
  target.fromZ = solid ? from : 0;
  target.toZ = solid ? to : 1;
  return target;
}
