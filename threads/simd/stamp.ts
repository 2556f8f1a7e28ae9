// Larger particles: s³ × a quartic in s at the cells' centres, where s = max(0, 1 − r²), made in scratch memory in
// float32. A vector holds two cells of each of two rows, which wastes fewer than four of one row would.
// The hot loops test at their end: V8 moves nothing out of a loop that might not run. They are unrolled by hand, because
// only a literal offset becomes part of the instruction.
import { BLEND, CELLS, FIRST, LEAKS, NEXT_AXIS, OFFSET, ROW, STEP } from './footprint';
import { axisOf } from './grid';
import { quartic, ROW_BYTES } from './shapes';
import { Target, WORK } from './target';

/** From the target on: x² for each pair of cells, the share of each cell of a row that stays, and the stamp. */
const SQUARES: usize = WORK;
const KEPT: usize = SQUARES + 4096;
export const VALUES: usize = KEPT + 2048;

function profile(rest: v128, squares: v128, c0: v128, c1: v128, c2: v128, c3: v128, c4: v128): v128 {
  const s = f32x4.pmax(f32x4.sub(rest, squares), f32x4.splat(0));
  const square = f32x4.mul(s, s);
  return f32x4.mul(f32x4.mul(square, s), inline.always(quartic(s, square, c0, c1, c2, c3, c4)));
}

function writeSquares(target: Target, footprint: usize, pairs: i32): void {
  const at = changetype<usize>(target);
  const step = v128.load32_splat(footprint, STEP);
  const two = f32x4.add(step, step);
  let x = f32x4.add(v128.load32_splat(footprint, OFFSET), v128.and(step, target.oddCells));
  v128.store(at, f32x4.mul(x, x), SQUARES);
  if (pairs > 1) v128.store(at, f32x4.mul((x = f32x4.add(x, two)), x), SQUARES + 16);
  if (pairs > 2) v128.store(at, f32x4.mul((x = f32x4.add(x, two)), x), SQUARES + 32);
  if (pairs > 3) v128.store(at, f32x4.mul((x = f32x4.add(x, two)), x), SQUARES + 48);
  if (pairs > 4) v128.store(at, f32x4.mul((x = f32x4.add(x, two)), x), SQUARES + 64);
  if (pairs > 5) v128.store(at, f32x4.mul((x = f32x4.add(x, two)), x), SQUARES + 80);
  if (pairs > 6) v128.store(at, f32x4.mul((x = f32x4.add(x, two)), x), SQUARES + 96);
  if (pairs > 7) v128.store(at, f32x4.mul((x = f32x4.add(x, two)), x), SQUARES + 112);
  if (pairs <= 8) return;
  for (let pair = 8; pair < pairs; pair++) v128.store(at + 16 * pair, f32x4.mul((x = f32x4.add(x, two)), x), SQUARES);
}

/**
 * Writes a stamp whose layers have `pairs` pairs of cells in each of `rows` rows, and returns its sum. It is inlined once
 * for each common size. A `flat` one has a single layer.
 */
export function evaluate(target: Target, footprint: usize, pairs: i32, rows: i32, flat: bool): f64 {
  const at = changetype<usize>(target);
  inline.always(writeSquares(target, footprint, pairs));
  const row = load<usize>(footprint, ROW);
  const blend = v128.load32_splat(footprint, BLEND);
  const low = v128.load(row);
  const mixed = f32x4.add(low, f32x4.mul(f32x4.sub(v128.load(row, ROW_BYTES), low), blend));
  const c0 = v128.shuffle<f32>(mixed, mixed, 0, 0, 0, 0);
  const c1 = v128.shuffle<f32>(mixed, mixed, 1, 1, 1, 1);
  const c2 = v128.shuffle<f32>(mixed, mixed, 2, 2, 2, 2);
  const c3 = v128.shuffle<f32>(mixed, mixed, 3, 3, 3, 3);
  const last = v128.load32_splat(row, 16);
  const c4 = f32x4.add(last, f32x4.mul(f32x4.sub(v128.load32_splat(row, ROW_BYTES + 16), last), blend));

  const stepY = v128.load32_splat(footprint, STEP + NEXT_AXIS);
  const firstY = f32x4.add(v128.load32_splat(footprint, OFFSET + NEXT_AXIS), v128.and(stepY, target.oddRows));
  const twoY = f32x4.add(stepY, stepY);
  const layerBytes = 8 * pairs * rows;
  const end: usize = flat ? 0 : at + layerBytes * load<i32>(footprint, CELLS + 2 * NEXT_AXIS);
  let z = flat ? stepY : v128.load32_splat(footprint, OFFSET + 2 * NEXT_AXIS);
  let total = f64x2.splat(0);
  let values = at;
  do {
    const inLayer = flat ? target.ones : f32x4.sub(target.ones, f32x4.mul(z, z));
    const endOfLayer = values + layerBytes;
    let y = firstY;
    let sum = f32x4.splat(0);
    do {
      const rest = f32x4.sub(inLayer, f32x4.mul(y, y));
      if (pairs > 0) {
        const xx = v128.load(at, SQUARES + 0);
        const value = inline.always(profile(rest, xx, c0, c1, c2, c3, c4));
        v128.store(values, value, VALUES + 0);
        sum = f32x4.add(sum, value);
      }
      if (pairs > 1) {
        const xx = v128.load(at, SQUARES + 16);
        const value = inline.always(profile(rest, xx, c0, c1, c2, c3, c4));
        v128.store(values, value, VALUES + 16);
        sum = f32x4.add(sum, value);
      }
      if (pairs > 2) {
        const xx = v128.load(at, SQUARES + 32);
        const value = inline.always(profile(rest, xx, c0, c1, c2, c3, c4));
        v128.store(values, value, VALUES + 32);
        sum = f32x4.add(sum, value);
      }
      if (pairs > 3) {
        const xx = v128.load(at, SQUARES + 48);
        const value = inline.always(profile(rest, xx, c0, c1, c2, c3, c4));
        v128.store(values, value, VALUES + 48);
        sum = f32x4.add(sum, value);
      }
      if (pairs > 4) {
        const xx = v128.load(at, SQUARES + 64);
        const value = inline.always(profile(rest, xx, c0, c1, c2, c3, c4));
        v128.store(values, value, VALUES + 64);
        sum = f32x4.add(sum, value);
      }
      if (pairs > 5) {
        const xx = v128.load(at, SQUARES + 80);
        const value = inline.always(profile(rest, xx, c0, c1, c2, c3, c4));
        v128.store(values, value, VALUES + 80);
        sum = f32x4.add(sum, value);
      }
      if (pairs > 6) {
        const xx = v128.load(at, SQUARES + 96);
        const value = inline.always(profile(rest, xx, c0, c1, c2, c3, c4));
        v128.store(values, value, VALUES + 96);
        sum = f32x4.add(sum, value);
      }
      if (pairs > 7) {
        const xx = v128.load(at, SQUARES + 112);
        const value = inline.always(profile(rest, xx, c0, c1, c2, c3, c4));
        v128.store(values, value, VALUES + 112);
        sum = f32x4.add(sum, value);
      }
      if (pairs > 8) {
        for (let pair = 8; pair < pairs; pair++) {
          const xx = v128.load(at + 16 * pair, SQUARES);
          const value = inline.always(profile(rest, xx, c0, c1, c2, c3, c4));
          v128.store(values + 16 * pair, value, VALUES);
          sum = f32x4.add(sum, value);
        }
      }
      y = f32x4.add(y, twoY);
    } while ((values += 16 * pairs) < endOfLayer);
    const halves = f64x2.promote_low_f32x4(f32x4.add(sum, v128.shuffle<f64>(sum, sum, 1, 1)));
    total = flat ? halves : f64x2.add(total, halves);
    if (!flat) z = f32x4.add(z, v128.load32_splat(footprint, STEP + 2 * NEXT_AXIS));
  } while (!flat && values < end);
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/** The share of a cell's content that does not leak out through the marked sides of the frame. */
function kept(target: Target, leaks: i32, index: i32, cell: i32): f32 {
  if (((leaks >> index) & 17) === 0) return 1;
  const axis = axisOf(target.level, index);
  const entry = 4 * min(max(cell + 1, 0), axis.cells + 1);
  const below = (leaks >> index) & 1 ? load<f32>(axis.leakBelow + entry) : 0;
  return 1 - below - ((leaks >> index) & 16 ? load<f32>(axis.leakAbove + entry) : 0);
}

/** The sum of what stays in the frame. Dividing by it keeps all the mass of a particle whose support the frame holds. */
export function sumKept(target: Target, footprint: usize): f64 {
  const at = changetype<usize>(target);
  const leaks = load<i32>(footprint, LEAKS);
  const width = load<i32>(footprint, CELLS);
  const x = load<i32>(footprint, FIRST);
  const y = load<i32>(footprint, FIRST + NEXT_AXIS);
  const z = load<i32>(footprint, FIRST + 2 * NEXT_AXIS);
  for (let i = 0; i < width; i++) store<f32>(at + 4 * i, inline.always(kept(target, leaks, 0, x + i)), KEPT);
  let total: f64 = 0;
  let values = at;
  for (let k = 0; k < load<i32>(footprint, CELLS + 2 * NEXT_AXIS); k++) {
    let inLayer: f64 = 0;
    for (let j = 0; j < load<i32>(footprint, CELLS + NEXT_AXIS); j += 2) {
      let sum = f32x4.splat(0);
      for (let i = 0; i < width; i += 2, values += 16) {
        sum = f32x4.add(sum, f32x4.mul(v128.load(values, VALUES), v128.load64_splat(at + 4 * i, KEPT)));
      }
      const lower = <f64>f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1);
      const upper = <f64>f32x4.extract_lane(sum, 2) + f32x4.extract_lane(sum, 3);
      inLayer += lower * inline.always(kept(target, leaks, 1, y + j));
      inLayer += upper * inline.always(kept(target, leaks, 1, y + j + 1));
    }
    total += inLayer * kept(target, leaks, 2, z + k);
  }
  return total;
}
