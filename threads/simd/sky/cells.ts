// The value of a particle's profile in each cell that it reaches, four cells at a time.
import { Direction, traceRows } from './rows';
import { DRIFT, ENTRIES, LENGTH, linear, M0, M1, pairSums, PLACE, PLACE_STEP, QUAD_OFFSETS, QUAD_ROWS } from './stamp';
import { RING, Ring, SHEAR, SOUTHMOST, SOUTHWARD, Stamp, START, STRETCH, STRIDE, TABLE, TALL } from './stamp';
import { V0, V1, V2, VALUES, VARIANCES } from './stamp';

/** For |x| ≤ π / 2, to 10⁻⁷. */
function sine(x: v128, square: v128): v128 {
  let sum = linear(f32x4.splat(1.0 / 362880), f32x4.splat(-1.0 / 39916800), square);
  sum = linear(f32x4.splat(1.0 / 120), linear(f32x4.splat(-1.0 / 5040), sum, square), square);
  return f32x4.mul(x, linear(f32x4.splat(1), linear(f32x4.splat(-1.0 / 6), sum, square), square));
}

/**
 * Writes each cell's entry in the table, its way to the next entry in place of its value, and for `pixels` the variance
 * of its versine. A cell beyond the end of its row gets the entry of zeros. It is inlined once for each kind of stamp.
 */
function locate(stamp: Stamp, pixels: bool, sheared: bool, wide: bool): void {
  const base = changetype<usize>(stamp);
  const ones = stamp.ones;
  const thirds = stamp.thirds;
  const half = f32x4.div(ones, f32x4.add(ones, ones));
  const steps = f32x4.splat(stamp.steps);
  const rounder = f32x4.add(stamp.rounder, ones);
  const zeros = i32x4.splat(<i32>(base + TABLE - 16));
  const end = base + 4 * stamp.quads;
  let quad = base;
  let cell = base;
  do {
    const row = load<usize>(quad, QUAD_ROWS);
    const numbers = i32x4.add(v128.load32_splat(quad, QUAD_OFFSETS), stamp.lanes);
    const along = f32x4.convert_i32x4_s(numbers);
    const x = linear(v128.load32_splat(row, START), v128.load32_splat(row, STRIDE), along);
    const square = f32x4.mul(x, x);
    const lag = f32x4.mul(square, thirds);
    const sin = wide ? inline.always(sine(x, square)) : x;
    const s = wide ? f32x4.mul(sin, sin) : f32x4.sub(square, f32x4.mul(square, lag));
    let mean = linear(v128.load32_splat(row, M0), v128.load32_splat(row, M1), s);
    if (pixels) {
      const slope = linear(v128.load32_splat(row, V1), v128.load32_splat(row, V2), s);
      let variance = linear(v128.load32_splat(row, V0), slope, s);
      if (sheared) {
        const cos = wide
          ? f32x4.sqrt(f32x4.pmax(f32x4.sub(ones, s), f32x4.splat(0)))
          : f32x4.sub(ones, f32x4.add(lag, lag));
        const west = f32x4.mul(f32x4.mul(sin, cos), f32x4.splat(stamp.westward));
        const quadrants = linear(v128.load32_splat(row, PLACE), v128.load32_splat(row, PLACE_STEP), along);
        const place = f32x4.sub(f32x4.sub(quadrants, half), f32x4.floor(quadrants));
        const south = f32x4.sub(v128.load32_splat(row, SOUTHMOST), f32x4.mul(v128.load32_splat(row, SOUTHWARD), s));
        const slip = f32x4.mul(f32x4.mul(v128.load32_splat(row, SHEAR), place), west);
        const drift = f32x4.mul(v128.load32_splat(row, DRIFT), west);
        mean = linear(mean, linear(drift, v128.load32_splat(row, STRETCH), place), place);
        variance = linear(
          variance,
          f32x4.mul(v128.load32_splat(row, TALL), slip),
          f32x4.add(f32x4.add(south, south), slip),
        );
      }
      v128.store(cell, f32x4.abs(variance), VARIANCES);
    }
    const at = f32x4.pmin(f32x4.abs(mean), steps);
    const below = f32x4.floor(at);
    const entries = i32x4.shl(i32x4.sub(f32x4.add(below, rounder), stamp.rounder), 4);
    const inRow = i32x4.gt_s(v128.load32_splat(row, LENGTH), numbers);
    v128.store(cell, i32x4.add(v128.and(entries, inRow), zeros), ENTRIES);
    v128.store(cell, v128.and(f32x4.sub(at, below), inRow), VALUES);
    cell += 16;
  } while ((quad += 4) < end);
}

/** Each pixel's mean of the profile, from the mean and variance of the versine in it. Returns their sum. */
function lookUpPixels(stamp: Stamp): v128 {
  let cell = changetype<usize>(stamp);
  const end = cell + 16 * stamp.quads;
  let sum = f64x2.splat(0);
  do {
    const a = v128.load(load<usize>(cell, ENTRIES));
    const b = v128.load(load<usize>(cell, ENTRIES + 4));
    const c = v128.load(load<usize>(cell, ENTRIES + 8));
    const d = v128.load(load<usize>(cell, ENTRIES + 12));
    const ofAB = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const ofCD = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const bends = v128.shuffle<f64>(v128.shuffle<f32>(a, b, 2, 6, 3, 7), v128.shuffle<f32>(c, d, 2, 6, 3, 7), 0, 2);
    const rises = v128.shuffle<f64>(ofAB, ofCD, 1, 3);
    const atMean = linear(v128.shuffle<f64>(ofAB, ofCD, 0, 2), rises, v128.load(cell, VALUES));
    const values = linear(atMean, bends, v128.load(cell, VARIANCES));
    v128.store(cell, values, VALUES);
    sum = f64x2.add(sum, pairSums(values));
  } while ((cell += 16) < end);
  return sum;
}

/** The profile at the centre of each cell of a coarse level. Returns its integral. */
function lookUpCentres(stamp: Stamp): v128 {
  let cell = changetype<usize>(stamp);
  let quad = cell;
  const end = cell + 16 * stamp.quads;
  let sum = f64x2.splat(0);
  do {
    const a = v128.load(load<usize>(cell, ENTRIES));
    const b = v128.load(load<usize>(cell, ENTRIES + 4));
    const c = v128.load(load<usize>(cell, ENTRIES + 8));
    const d = v128.load(load<usize>(cell, ENTRIES + 12));
    const ofAB = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const ofCD = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const rises = v128.shuffle<f64>(ofAB, ofCD, 1, 3);
    const values = linear(v128.shuffle<f64>(ofAB, ofCD, 0, 2), rises, v128.load(cell, VALUES));
    v128.store(cell, values, VALUES);
    const area = v128.load64_splat(load<usize>(load<usize>(quad, QUAD_ROWS), RING), offsetof<Ring>('area'));
    sum = f64x2.add(sum, f64x2.mul(pairSums(values), area));
    quad += 4;
  } while ((cell += 16) < end);
  return sum;
}

/**
 * Replaces the stamp with the cells of rows `from` … `to` that the tabulated profile reaches, and sets its integral. The
 * grid is HEALPix's of `nside`, or if that is 0 the coarse level whose rows are at `rings`.
 */
export function walkSky(stamp: Stamp, direction: Direction, nside: i32, rings: usize, from: i32, to: i32): void {
  stamp.nside = nside;
  stamp.firstRow = from;
  stamp.rows = to - from + 1;
  stamp.integral = 0;
  traceRows(stamp, direction, rings);
  if (stamp.quads === 0) return;
  if (nside === 0) {
    if (stamp.wide) inline.always(locate(stamp, false, false, true));
    else inline.always(locate(stamp, false, false, false));
  } else if (stamp.wide) inline.always(locate(stamp, true, true, true));
  else if (stamp.sheared) inline.always(locate(stamp, true, true, false));
  else inline.always(locate(stamp, true, false, false));
  const sum = nside ? lookUpPixels(stamp) : lookUpCentres(stamp);
  const area = nside ? Math.PI / (3 * <f64>nside * nside) : 1;
  stamp.integral = area * (f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
}
