// Small particles: along each axis, differences of the kernel's cumulative marginal at the cells' edges. They add up
// to one whatever the size, so no mass is lost. All three ways of adding them give a cell the same bits.
import { CELLS, COLUMN, CORNER, FIRST, NEXT_AXIS, OFFSET, RECORD, ROW, SHARES, STAMPED, STEP } from './footprint';
import { Grid } from './grid';
import { AMOUNTS, singlesAt } from './record';
import { quartic } from './shapes';
import { Target } from './target';

function coefficients(four: usize, offset: usize): v128 {
  const a = load<usize>(four, ROW) + offset;
  const b = load<usize>(four, ROW + 4) + offset;
  return singlesAt(a, b, load<usize>(four, ROW + 8) + offset, load<usize>(four, ROW + 12) + offset);
}

/** Writes the share of each particle below its edge number `edge`: d⁴ × a quartic in d, for d radii inside the rim. */
function writeBelow(grid: Grid, axis: usize, edge: i32, four: usize, end: usize): void {
  const one = f32x4.splat(1);
  const steps = f32x4.splat(<f32>edge);
  const alike = grid.cuts === 0;
  let c0 = v128.load32_splat(grid.shapes);
  let c1 = v128.load32_splat(grid.shapes, 4);
  let c2 = v128.load32_splat(grid.shapes, 8);
  let c3 = v128.load32_splat(grid.shapes, 12);
  let c4 = v128.load32_splat(grid.shapes, 16);
  do {
    if (!alike) {
      c0 = coefficients(four, 0);
      c1 = coefficients(four, 4);
      c2 = coefficients(four, 8);
      c3 = coefficients(four, 12);
      c4 = coefficients(four, 16);
    }
    const along = four + axis;
    const edges = f32x4.add(v128.load(along, OFFSET), f32x4.mul(steps, v128.load(along, STEP)));
    const d = f32x4.pmax(f32x4.sub(one, f32x4.abs(edges)), f32x4.splat(0));
    const square = f32x4.mul(d, d);
    const tail = f32x4.mul(f32x4.mul(square, square), inline.always(quartic(d, square, c0, c1, c2, c3, c4)));
    v128.store(along + COLUMN * edge, v128.bitselect(tail, f32x4.sub(one, tail), i32x4.shr_s(edges, 31)), SHARES);
  } while ((four += 16) < end);
}

/** Writes the shares along one axis, for all the outer products of a run. */
export function shareOut(grid: Grid, index: i32, first: usize, end: usize): void {
  const axis = NEXT_AXIS * index;
  let most = i32x4.splat(0);
  for (let four = first; four < end; four += 16) {
    most = i32x4.max_s(most, v128.andnot(v128.load(four + axis, CELLS), v128.load(four, STAMPED)));
  }
  most = i32x4.max_s(most, v128.shuffle<f64>(most, most, 1, 1));
  const cells = max(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1));
  if (cells === 0) return;
  for (let edge = 0; edge < cells - 1; edge++) writeBelow(grid, axis, edge, first, end);
  const zero = f32x4.splat(0);
  let along = first + axis;
  do {
    let above = f32x4.splat(1);
    let cell = along + COLUMN * (cells - 1);
    for (; cell > along; cell -= COLUMN) {
      const below = v128.load(cell, SHARES - COLUMN);
      v128.store(cell, f32x4.pmax(f32x4.sub(above, below), zero), SHARES);
      above = below;
    }
    v128.store(along, above, SHARES);
  } while ((along += 16) < end + axis);
  // A square may be wider than the run's widest footprint.
  for (let cell = cells; cell < 4; cell++) {
    for (let four = first; four < end; four += 16) v128.store(four + axis + COLUMN * cell, zero, SHARES);
  }
}

/** Cell by cell, since a vector load that overlaps part of the last particle's vector store must wait for it. */
function addThree(cells: usize, amount: f64, first: f64, second: f64, third: f64): void {
  store<f64>(cells, load<f64>(cells) + amount * first);
  store<f64>(cells, load<f64>(cells, 8) + amount * second, 8);
  store<f64>(cells, load<f64>(cells, 16) + amount * third, 16);
}

function addFour(cells: usize, amount: v128, low: v128, high: v128): void {
  v128.store(cells, f64x2.add(v128.load(cells), f64x2.mul(amount, low)));
  v128.store(cells, f64x2.add(v128.load(cells, 16), f64x2.mul(amount, high)), 16);
}

/** The shares in two cells, from the one whose column starts at `cell`. */
function twoShares(cell: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load32_lane(cell, v128.load32_zero(cell, SHARES), 1, SHARES + COLUMN));
}

export function paintThreeSquare(target: Target, footprint: usize): void {
  const x0 = <f64>load<f32>(footprint, SHARES);
  const x1 = <f64>load<f32>(footprint, SHARES + COLUMN);
  const x2 = <f64>load<f32>(footprint, SHARES + 2 * COLUMN);
  const y0 = <f64>load<f32>(footprint, SHARES + NEXT_AXIS);
  const y1 = <f64>load<f32>(footprint, SHARES + NEXT_AXIS + COLUMN);
  const y2 = <f64>load<f32>(footprint, SHARES + NEXT_AXIS + 2 * COLUMN);
  const rowBytes = target.rowBytes;
  let record = load<usize>(footprint, RECORD);
  const end = record + 8 * target.planes;
  let cells = target.data + load<usize>(footprint, CORNER);
  do {
    const amount = load<f64>(record, AMOUNTS);
    inline.always(addThree(cells, amount * y0, x0, x1, x2));
    inline.always(addThree(cells + rowBytes, amount * y1, x0, x1, x2));
    inline.always(addThree(cells + 2 * rowBytes, amount * y2, x0, x1, x2));
    cells += target.planeBytes;
  } while ((record += 8) < end);
}

export function paintFourSquare(target: Target, footprint: usize): void {
  const low = twoShares(footprint);
  const high = twoShares(footprint + 2 * COLUMN);
  const lowRows = twoShares(footprint + NEXT_AXIS);
  const highRows = twoShares(footprint + NEXT_AXIS + 2 * COLUMN);
  const rowBytes = target.rowBytes;
  let record = load<usize>(footprint, RECORD);
  const end = record + 8 * target.planes;
  let cells = target.data + load<usize>(footprint, CORNER);
  do {
    const amount = f64x2.splat(load<f64>(record, AMOUNTS));
    const lower = f64x2.mul(amount, lowRows);
    const upper = f64x2.mul(amount, highRows);
    inline.always(addFour(cells, v128.shuffle<f64>(lower, lower, 0, 0), low, high));
    inline.always(addFour(cells + rowBytes, v128.shuffle<f64>(lower, lower, 1, 1), low, high));
    inline.always(addFour(cells + 2 * rowBytes, v128.shuffle<f64>(upper, upper, 0, 0), low, high));
    inline.always(addFour(cells + 3 * rowBytes, v128.shuffle<f64>(upper, upper, 1, 1), low, high));
    cells += target.planeBytes;
  } while ((record += 8) < end);
}

export function paintAnyProduct(target: Target, footprint: usize): void {
  const x = load<i32>(footprint, FIRST);
  const y = load<i32>(footprint, FIRST + NEXT_AXIS);
  const z = load<i32>(footprint, FIRST + 2 * NEXT_AXIS);
  const width = load<i32>(footprint, CELLS);
  const whole = width <= 4 && x >= 0 && x + 4 <= target.toX;
  const low = twoShares(footprint);
  const high = twoShares(footprint + 2 * COLUMN);
  const toY = min(y + load<i32>(footprint, CELLS + NEXT_AXIS), target.toY);
  const toZ = min(z + load<i32>(footprint, CELLS + 2 * NEXT_AXIS), target.toZ);
  for (let plane = 0; plane < target.planes; plane++) {
    const amount = load<f64>(load<usize>(footprint, RECORD) + 8 * plane, AMOUNTS);
    for (let k = max(z, target.fromZ); k < toZ; k++) {
      const layer = target.data + target.planeBytes * plane + target.layerBytes * k;
      const inLayer = amount * load<f32>(footprint + COLUMN * (k - z), SHARES + 2 * NEXT_AXIS);
      for (let j = max(y, target.fromY); j < toY; j++) {
        const cells = layer + target.rowBytes * j;
        const inRow = inLayer * load<f32>(footprint + COLUMN * (j - y), SHARES + NEXT_AXIS);
        if (whole) {
          inline.always(addFour(cells + 8 * x, f64x2.splat(inRow), low, high));
          continue;
        }
        for (let i = max(x, 0); i < min(x + width, target.toX); i++) {
          store<f64>(cells + 8 * i, load<f64>(cells + 8 * i) + inRow * load<f32>(footprint + COLUMN * (i - x), SHARES));
        }
      }
    }
  }
}
