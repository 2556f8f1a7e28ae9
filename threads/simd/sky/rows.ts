// The rings that a particle reaches: which of their cells, and how the versine from the particle runs along them.
import { whole } from '../record';
import { CELLS, COS, DRIFT, FIRST, FIRST_QUAD, LEAN, LENGTH, linear, M0, M1, PLACE, PLACE_STEP } from './stamp';
import { QUAD_OFFSETS, QUAD_ROWS, RING, Ring, RING_BYTES, RING_START, RISE, SHEAR, SHIFT, SIN } from './stamp';
import { SOUTHMOST, SOUTHWARD, Stamp, START, STRETCH, STRIDE, TALL, V0, V1, V2 } from './stamp';

/** The start of a record, as `classify` in sky/painter.ts leaves it. */
@unmanaged
export class Direction {
  cos: f64;
  sin: f64;
  /** The longitude, from 0 to 1. */
  turns: f64;
}

/** Up to this Δ / 2, two terms of a series give its sine. */
const NARROW: f32 = 0.15;

/** Adding this leaves the nearest whole number in the low bits of a float64. */
const ROUNDER: f64 = 6755399441055744;

/**
 * Differences are taken in float64, and keep their precision at small angles, where 1 − cos α would not. Until `span`,
 * FIRST is the cell nearest to the particle's longitude, and START the way from there to that longitude, in cells.
 */
function writeRow(row: usize, to: Direction, scale: f64, cos: f64, sin: f64, cells: i32, phase: f64): void {
  store<f32>(row, <f32>cos, COS);
  store<f32>(row, <f32>sin, SIN);
  store<f32>(row, <f32>((cos - to.cos) * scale), RISE);
  store<f32>(row, <f32>((sin - to.sin) * scale), SHIFT);
  store<i32>(row, cells, CELLS);
  const middle = to.turns * cells - phase;
  const rounded = middle + ROUNDER;
  store<i32>(row, <i32>reinterpret<i64>(rounded), FIRST);
  store<f32>(row, <f32>(middle - (rounded - ROUNDER)), START);
}

/** As `describe` in sky/healpix.ts. */
function describePixels(stamp: Stamp, to: Direction, scale: f64): void {
  const nside = stamp.nside;
  const perBelt = 1 / (3 * <f64>nside);
  const perCap = perBelt / nside;
  let row = changetype<usize>(stamp);
  let ring = stamp.firstRow + 1;
  const end = ring + stamp.rows;
  stamp.sheared = ring <= nside || end > 3 * nside;
  do {
    const north = ring <= 2 * nside;
    const i = north ? ring : 4 * nside - ring;
    if (i > nside) {
      const cos = 2 * perBelt * (2 * nside - ring);
      const phase = 0.5 * (~(i - nside) & 1);
      inline.always(writeRow(row, to, scale, cos, sqrt(1 - cos * cos), 4 * nside, phase));
      store<f32>(row, 0, LEAN);
      store<i32>(row, 2 * nside * (2 * ring - nside - 1), RING_START);
    } else {
      const versine = perCap * i * i;
      const cos = north ? 1 - versine : versine - 1;
      inline.always(writeRow(row, to, scale, cos, sqrt(versine * (2 - versine)), 4 * i, 0.5));
      store<f32>(row, <f32>(north ? 1 : -1) * <f32>(i < nside ? 1 : 0.5), LEAN);
      store<i32>(row, north ? 2 * i * (i - 1) : 12 * nside * nside - 2 * i * (i + 1), RING_START);
    }
    row += 4;
  } while (++ring < end);
}

function describeRings(stamp: Stamp, to: Direction, scale: f64, rings: usize): void {
  let row = changetype<usize>(stamp);
  const end = row + 4 * stamp.rows;
  let address = rings + RING_BYTES * stamp.firstRow;
  do {
    const ring = changetype<Ring>(address);
    const cos = ring.cos;
    const sin = ring.sin;
    const cells = ring.cells;
    inline.always(writeRow(row, to, scale, cos, sin, cells, 0.5));
    store<i32>(row, ring.start, RING_START);
    store<usize>(row, address, RING);
    address += RING_BYTES;
  } while ((row += 4) < end);
}

/** Finds the cells whose centres the profile reaches, or a few more, and the versine at those centres. */
function span(stamp: Stamp, scale: f32): void {
  const ones = stamp.ones;
  const half = f32x4.div(ones, f32x4.add(ones, ones));
  // A profile that fills the sky must not lose the antipode to rounding.
  const steps = f32x4.splat(stamp.steps * 1.00001);
  const westward = f32x4.splat(stamp.westward * scale);
  // The series of the arc sine, with all its later terms in the third: it is never too small.
  const second = f32x4.mul(half, stamp.thirds);
  const third = f32x4.mul(ones, f32x4.splat(Mathf.PI / 2 - 7.0 / 6 + 1e-5));
  const pi = f32x4.mul(ones, f32x4.splat(Mathf.PI));
  let left = i32x4.sub(i32x4.splat(stamp.rows), stamp.lanes);
  let widest = f32x4.splat(0);
  let wrapped = widest;
  let four = changetype<usize>(stamp);
  const end = four + 4 * stamp.rows;
  do {
    const rise = v128.load(four, RISE);
    const shift = v128.load(four, SHIFT);
    const m0 = f32x4.mul(half, linear(f32x4.mul(rise, rise), shift, shift));
    const m1 = f32x4.mul(westward, v128.load(four, SIN));
    const reached = v128.and(f32x4.lt(m0, steps), i32x4.gt_s(left, i32x4.splat(0)));
    const square = v128.and(f32x4.pmin(f32x4.div(f32x4.sub(steps, m0), m1), ones), reached);
    const angle = f32x4.mul(f32x4.sqrt(square), linear(ones, linear(second, third, square), square));
    const cells = v128.load(four, CELLS);
    const stride = f32x4.div(pi, f32x4.convert_i32x4_s(cells));
    const radius = f32x4.div(angle, stride);
    const middle = v128.load(four, START);
    const from = f32x4.ceil(f32x4.sub(middle, radius));
    const count = f32x4.add(f32x4.sub(f32x4.floor(f32x4.add(middle, radius)), from), ones);
    const length = v128.and(i32x4.min_s(whole(count), cells), reached);
    let first = i32x4.add(v128.load(four, FIRST), whole(from));
    first = i32x4.add(first, v128.and(cells, i32x4.shr_s(first, 31)));
    first = i32x4.sub(first, v128.andnot(cells, i32x4.gt_s(cells, first)));
    v128.store(four, m0, M0);
    v128.store(four, m1, M1);
    v128.store(four, first, FIRST);
    v128.store(four, length, LENGTH);
    v128.store(four, f32x4.mul(f32x4.sub(from, middle), stride), START);
    v128.store(four, stride, STRIDE);
    widest = f32x4.pmax(widest, angle);
    const padded = i32x4.add(i32x4.add(first, length), i32x4.splat(3));
    wrapped = v128.or(wrapped, v128.and(i32x4.gt_s(padded, cells), reached));
    left = i32x4.sub(left, i32x4.splat(4));
  } while ((four += 16) < end);
  stamp.wide = v128.any_true(f32x4.gt(widest, f32x4.splat(NARROW)));
  stamp.wrapped = v128.any_true(wrapped);
}

/**
 * From the versine at the centres of HEALPix pixels to its mean and variance over them.
 * A pixel is a diamond one cell wide and two rings high, with variances of 1/24 and 1/6 in those units. In a cap it is
 * sheared, in proportion to its place, which runs from −1/2 to 1/2 across each quadrant. The pixels of the ring between
 * a cap and the belt are sheared in their poleward half alone.
 */
function spreadOverPixels(stamp: Stamp, to: Direction, scale: f32): void {
  const ones = stamp.ones;
  const two = f32x4.add(ones, ones);
  const half = f32x4.div(ones, two);
  const sixth = f32x4.mul(half, stamp.thirds);
  const perSquare = <f32>(stamp.perVersine / (<f64>stamp.nside * stamp.nside));
  const area = f32x4.splat((Mathf.PI / 3) * perSquare);
  const westward = f32x4.splat(stamp.westward);
  const sheared = stamp.sheared || stamp.wide;
  let four = changetype<usize>(stamp);
  const end = four + 4 * stamp.rows;
  do {
    const cos = v128.load(four, COS);
    const sin = f32x4.mul(v128.load(four, SIN), f32x4.splat(scale));
    const lean = v128.load(four, LEAN);
    const halfWidth = f32x4.mul(v128.load(four, STRIDE), sin);
    const height = f32x4.div(f32x4.mul(area, half), halfWidth);
    const tall = f32x4.mul(f32x4.mul(height, height), sixth);
    const wide = f32x4.mul(f32x4.mul(halfWidth, halfWidth), sixth);
    const spread = f32x4.mul(f32x4.add(tall, wide), half);
    // How far south of its centre a pixel's centroid lies, from the mean of cos θ over it.
    const sag = f32x4.div(f32x4.sub(f32x4.mul(lean, f32x4.splat(perSquare / 18)), f32x4.mul(cos, spread)), sin);
    // From a pixel's centre, the particle lies southmost − southward × s to the south.
    const southmost = f32x4.sub(
      f32x4.mul(v128.load(four, RISE), f32x4.splat(<f32>to.sin)),
      f32x4.mul(v128.load(four, SHIFT), f32x4.splat(<f32>to.cos)),
    );
    const southward = f32x4.mul(cos, westward);
    const sideways = f32x4.mul(f32x4.mul(wide, westward), westward);
    const tallward = f32x4.mul(tall, southward);
    v128.store(four, f32x4.sub(f32x4.add(v128.load(four, M0), spread), f32x4.mul(sag, southmost)), M0);
    v128.store(four, linear(v128.load(four, M1), sag, southward), M1);
    v128.store(four, f32x4.mul(f32x4.mul(tall, southmost), southmost), V0);
    v128.store(four, f32x4.sub(sideways, f32x4.mul(f32x4.mul(two, southmost), tallward)), V1);
    v128.store(four, f32x4.sub(f32x4.mul(tallward, southward), sideways), V2);
    if (!sheared) continue;

    const shear = f32x4.div(f32x4.mul(f32x4.mul(lean, two), halfWidth), height);
    const placeStep = f32x4.div(f32x4.add(two, two), f32x4.convert_i32x4_s(v128.load(four, CELLS)));
    // Counted from the nearest edge of a quadrant, where float32 must tell the two sides apart.
    const first = v128.load(four, FIRST);
    const edge = whole(f32x4.mul(f32x4.convert_i32x4_s(first), placeStep));
    const fromEdge = i32x4.sub(first, i32x4.mul(edge, i32x4.shr_s(v128.load(four, CELLS), 2)));
    v128.store(four, tall, TALL);
    v128.store(four, southmost, SOUTHMOST);
    v128.store(four, southward, SOUTHWARD);
    v128.store(four, shear, SHEAR);
    v128.store(four, f32x4.mul(f32x4.mul(tall, half), f32x4.mul(shear, shear)), STRETCH);
    v128.store(four, v128.and(f32x4.mul(halfWidth, stamp.thirds), f32x4.eq(f32x4.abs(lean), half)), DRIFT);
    v128.store(four, f32x4.mul(f32x4.add(f32x4.convert_i32x4_s(fromEdge), half), placeStep), PLACE);
    v128.store(four, placeStep, PLACE_STEP);
  } while ((four += 16) < end);
}

/** Lists the quads of all rows. One loop over those ends once, where a loop for each row could not be foreseen. */
function listQuads(stamp: Stamp): void {
  const base = changetype<usize>(stamp);
  const firstOffsets = i32x4.shl(stamp.lanes, 2);
  const sixteen = stamp.sixteens;
  const end = base + 4 * stamp.rows;
  let row = base;
  let quads = 0;
  do {
    store<i32>(row, quads, FIRST_QUAD);
    let at = base + 4 * quads;
    quads += (load<i32>(row, LENGTH) + 3) >> 2;
    const rows = i32x4.splat(<i32>row);
    let offsets = firstOffsets;
    do {
      v128.store(at, rows, QUAD_ROWS);
      v128.store(at, rows, QUAD_ROWS + 16);
      v128.store(at, offsets, QUAD_OFFSETS);
      v128.store(at, (offsets = i32x4.add(offsets, sixteen)), QUAD_OFFSETS + 16);
      offsets = i32x4.add(offsets, sixteen);
    } while ((at += 32) < base + 4 * quads);
  } while ((row += 4) < end);
  store<i32>(end, quads, FIRST_QUAD);
  stamp.quads = quads;
}

/** Works out the stamp's rows, of its HEALPix grid or else of the coarse level whose rows are at `rings`. */
export function traceRows(stamp: Stamp, to: Direction, rings: usize): void {
  const scale = sqrt(stamp.perVersine);
  stamp.westward = <f32>(2 * to.sin * scale);
  if (stamp.nside) describePixels(stamp, to, scale);
  else describeRings(stamp, to, scale, rings);
  span(stamp, <f32>scale);
  if (stamp.nside) spreadOverPixels(stamp, to, <f32>scale);
  listQuads(stamp);
}
