// From a stamp to the sums: added four cells at a time where those lie in a row in the arena, and else listed for the
// caller to add. Both ways give a cell the same bits.
import { CELLS, FIRST, FIRST_QUAD, LIST, pairSums, QUAD_OFFSETS, QUAD_ROWS, RING_START, Stamp, VALUES } from './stamp';

/** Adds `amount` × the stamp's rows from … to − 1 to the plane at `sums`. False, with nothing done, if it must be listed. */
export function addSkyStamp(stamp: Stamp, from: i32, to: i32, sums: usize, amount: f64): bool {
  if (stamp.wrapped) return false;
  const base = changetype<usize>(stamp);
  const first = load<i32>(base + 4 * min(max(from - stamp.firstRow, 0), stamp.rows), FIRST_QUAD);
  const end = base + 4 * load<i32>(base + 4 * min(max(to - stamp.firstRow, 0), stamp.rows), FIRST_QUAD);
  const amounts = f64x2.splat(amount);
  let quad = base + 4 * first;
  let values = base + 16 * first;
  if (quad >= end) return true;
  do {
    const row = load<usize>(quad, QUAD_ROWS);
    const cells = sums + 8 * (load<i32>(row, RING_START) + load<i32>(row, FIRST) + load<i32>(quad, QUAD_OFFSETS));
    const low = f64x2.promote_low_f32x4(v128.load64_zero(values, VALUES));
    const high = f64x2.promote_low_f32x4(v128.load64_zero(values, VALUES + 8));
    v128.store(cells, f64x2.add(v128.load(cells), f64x2.mul(low, amounts)));
    v128.store(cells, f64x2.add(v128.load(cells, 16), f64x2.mul(high, amounts)), 16);
    values += 16;
  } while ((quad += 4) < end);
  return true;
}

/**
 * The RING indices of the pixels that hold four cells of a polar ring of a grid 2^`shift` times as fine. See
 * sky/healpix.ts for the coordinates `east` and `west`.
 */
function parentsInCap(cells: v128, ring: i32, north: bool, nside: i32, shift: i32): v128 {
  const one = i32x4.splat(1);
  const side = i32x4.splat(ring);
  const twice = i32x4.add(side, side);
  const secondHalf = i32x4.ge_s(cells, twice);
  const inHalf = i32x4.sub(cells, v128.and(twice, secondHalf));
  const odd = i32x4.ge_s(inHalf, side);
  const fineEast = i32x4.sub(inHalf, v128.and(side, odd));
  const east = i32x4.shr_s(fineEast, shift);
  const west = i32x4.shr_s(i32x4.sub(i32x4.sub(side, one), fineEast), shift);
  const i = i32x4.min_s(i32x4.add(i32x4.add(east, west), one), i32x4.splat(nside));
  const twoI = i32x4.add(i, i);
  const cell = i32x4.add(i32x4.add(v128.and(twoI, secondHalf), v128.and(i, odd)), east);
  if (north) return i32x4.add(i32x4.mul(twoI, i32x4.sub(i, one)), cell);
  return i32x4.add(i32x4.sub(i32x4.splat(12 * nside * nside), i32x4.mul(twoI, i32x4.add(i, one))), cell);
}

/** The same for a ring between the caps, counted from the north pole. */
function parentsInBelt(cells: v128, ring: i32, nside: i32, shift: i32): v128 {
  const fine = nside << shift;
  const fineEast = i32x4.add(cells, i32x4.splat((ring - fine) >> 1));
  const east = i32x4.shr_s(fineEast, shift);
  const west = i32x4.shr_s(i32x4.add(fineEast, i32x4.splat(2 * fine - ring)), shift);
  const belowCap = i32x4.add(i32x4.sub(east, west), i32x4.splat(nside));
  const cell = v128.and(i32x4.sub(east, i32x4.shr_s(belowCap, 1)), i32x4.splat(4 * nside - 1));
  return i32x4.add(i32x4.add(i32x4.mul(belowCap, i32x4.splat(4 * nside)), i32x4.splat(2 * nside * (nside - 1))), cell);
}

/**
 * Lists the stamp's cells by their RING indices, and returns how many they are. If it was walked on a finer grid than
 * that of `nside`, these are the pixels that hold its cells, and the integral becomes theirs. A value of 0 may have any
 * index.
 */
export function listSkyStamp(stamp: Stamp, nside: i32): i32 {
  if (stamp.quads === 0) return 0;
  const base = changetype<usize>(stamp);
  const fine = stamp.nside;
  const shift = fine ? ctz(fine) - ctz(nside) : 0;
  const zero = i32x4.splat(0);
  const end = base + 4 * stamp.quads;
  let sum = f64x2.splat(0);
  let quad = base;
  let from = base;
  let next = base;
  do {
    const row = load<usize>(quad, QUAD_ROWS);
    const inRing = v128.load32_splat(row, CELLS);
    let cells = i32x4.add(i32x4.splat(load<i32>(row, FIRST) + load<i32>(quad, QUAD_OFFSETS)), stamp.lanes);
    cells = i32x4.sub(cells, v128.andnot(inRing, i32x4.gt_s(inRing, cells)));
    const ring = stamp.firstRow + <i32>((row - base) >> 2) + 1;
    let indices: v128;
    if (shift === 0) indices = i32x4.add(cells, v128.load32_splat(row, RING_START));
    else if (ring < fine) indices = inline.always(parentsInCap(cells, ring, true, nside, shift));
    else if (ring > 3 * fine) indices = inline.always(parentsInCap(cells, 4 * fine - ring, false, nside, shift));
    else indices = inline.always(parentsInBelt(cells, ring, nside, shift));

    // Neighbours in the same pixel are summed into the last of them.
    let values = v128.load(from, VALUES);
    const joins = v128.shuffle<f32>(
      i32x4.eq(indices, v128.shuffle<f32>(indices, indices, 1, 2, 3, 3)),
      zero,
      0,
      1,
      2,
      4,
    );
    values = f32x4.add(values, v128.shuffle<f32>(zero, v128.and(values, joins), 3, 4, 5, 6));
    const joinsTwo = v128.and(joins, v128.shuffle<f32>(joins, zero, 1, 2, 3, 4));
    values = f32x4.add(values, v128.shuffle<f32>(zero, v128.and(values, joinsTwo), 2, 3, 4, 5));
    sum = f64x2.add(sum, pairSums(v128.andnot(values, joins)));

    // Every pair is written, and kept only if it ends a pixel: a branch here could not be predicted.
    const ends = ~i32x4.bitmask(joins);
    const low = v128.shuffle<f32>(indices, values, 0, 4, 1, 5);
    const high = v128.shuffle<f32>(indices, values, 2, 6, 3, 7);
    v128.store64_lane(next, low, 0, LIST);
    next += (ends & 1) << 3;
    v128.store64_lane(next, low, 1, LIST);
    next += (ends & 2) << 2;
    v128.store64_lane(next, high, 0, LIST);
    next += (ends & 4) << 1;
    v128.store64_lane(next, high, 1, LIST);
    next += 8;
    from += 16;
  } while ((quad += 4) < end);
  if (shift > 0) {
    stamp.integral = (Math.PI / (3 * <f64>nside * nside)) * (f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  }
  return <i32>((next - base) >> 3);
}
