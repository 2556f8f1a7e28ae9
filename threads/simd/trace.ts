// From records to footprints. Short loops overlap their turns better than a long one, and keep their values in registers.
import { sigmasOf } from './classify';
import { ANY_STAMP, BLEND, CELLS, CORNER, FIRST, KIND, LEAKS, NEXT_AXIS, OFFSET, REACH, RECORD } from './footprint';
import { ROW, SHARES, SIGMAS, SPREAD, SQUARE_STAMP, STAMPED, STEP } from './footprint';
import { axisOf, Grid } from './grid';
import { shareOut } from './outer-product';
import { AMOUNTS, CUT_ROW, doublesAt, fromTwo, narrowed, singlesAt, SUPPORT, whole } from './record';
import { MOST_BLUR, RADIUS, ROW_BYTES, ROWS_PER_BLUR, SIGMA } from './shapes';
import { Target } from './target';

/** The blur of a coarse level reaches less far than this many of its cells beyond a support; and that of a pixel. */
const BLUR_REACH: f32 = 5;
const PIXEL_REACH: f32 = 2;

/** Asks for all records of a run at once. They are seldom in this core's cache, and a longer loop would wait for each. */
function fetch(first: usize, end: usize): void {
  let footprint = first;
  let seen = 0;
  do {
    const record = load<usize>(footprint, RECORD);
    seen |= load<i32>(record) | load<i32>(record, AMOUNTS);
  } while ((footprint += 4) < end);
  // A load that nothing uses would be optimised away. The kinds are written later.
  store<i32>(first, seen, KIND);
}

/** Writes each footprint's support and standard deviation, and whether it is a stamp. Returns whether any is. */
function gather(grid: Grid, four: usize, end: usize): bool {
  const slice = grid.cuts > 0;
  const perSupport = v128.load32_splat(grid.shapes, SIGMA);
  const smallSigma = f32x4.splat(grid.smallSigma);
  let anyStamped = i32x4.splat(0);
  do {
    const a = load<usize>(four, RECORD);
    const b = load<usize>(four, RECORD + 4);
    const c = load<usize>(four, RECORD + 8);
    const d = load<usize>(four, RECORD + 12);
    const support = inline.always(doublesAt(a + SUPPORT, b + SUPPORT, c + SUPPORT, d + SUPPORT));
    const sigma = slice ? inline.always(sigmasOf(grid, a, b, c, d)) : f32x4.mul(support, perSupport);
    const stamped = f32x4.ge(sigma, smallSigma);
    v128.store(four, support, REACH);
    v128.store(four, sigma, SPREAD);
    v128.store(four, stamped, STAMPED);
    v128.store(four, i32x4.splat(0), LEAKS);
    anyStamped = v128.or(anyStamped, stamped);
  } while ((four += 16) < end);
  return v128.any_true(anyStamped);
}

/** Chooses each footprint's shape. */
function shape(grid: Grid, target: Target, four: usize, end: usize): void {
  const slice = grid.cuts > 0;
  const shapes = i32x4.splat(<i32>grid.shapes);
  const variance = f32x4.splat(target.level.meanVariance);
  do {
    const sigma = v128.load(four, SPREAD);
    const blur = f32x4.div(variance, f32x4.mul(sigma, sigma));
    const tabulated = f32x4.pmin(f32x4.pmax(blur, f32x4.splat(-MOST_BLUR)), f32x4.splat(MOST_BLUR - 1e-4));
    const ofStamp = f32x4.add(
      f32x4.mul(tabulated, f32x4.splat(ROWS_PER_BLUR)),
      f32x4.splat(1 + ROWS_PER_BLUR * MOST_BLUR),
    );
    let row = v128.and(f32x4.pmax(ofStamp, f32x4.splat(1)), v128.load(four, STAMPED));
    if (slice) row = f32x4.add(row, inline.always(valuesAt(four, RECORD, CUT_ROW)));
    const below = f32x4.floor(row);
    v128.store(four, i32x4.add(i32x4.mul(whole(below), i32x4.splat(<i32>ROW_BYTES)), shapes), ROW);
    v128.store(four, f32x4.sub(row, below), BLEND);
  } while ((four += 16) < end);
}

/** The f32 at an offset from each of four addresses in a column. */
function valuesAt(four: usize, column: usize, offset: usize): v128 {
  const a = load<usize>(four + column) + offset;
  const b = load<usize>(four + column, 4) + offset;
  return singlesAt(a, b, load<usize>(four + column, 8) + offset, load<usize>(four + column, 12) + offset);
}

function size(four: usize, end: usize): void {
  do {
    const lower = inline.always(valuesAt(four, ROW, RADIUS));
    const rise = f32x4.sub(inline.always(valuesAt(four, ROW, RADIUS + ROW_BYTES)), lower);
    v128.store(four, f32x4.add(lower, f32x4.mul(rise, v128.load(four, BLEND))), SIGMAS);
  } while ((four += 16) < end);
}

/** In place of `shape` and `size`, where all footprints are outer products of the one shape. */
function sizeAlike(grid: Grid, four: usize, end: usize): void {
  const sigmas = v128.load32_splat(grid.shapes, RADIUS);
  do v128.store(four, sigmas, SIGMAS);
  while ((four += 16) < end);
}

/** Puts each footprint's radius along one axis, in cells, where its offset will be. */
function measure(target: Target, index: i32, four: usize, end: usize): void {
  const axis = axisOf(target.level, index);
  const scale = f32x4.splat(<f32>axis.scale);
  const variance = f32x4.splat(axis.variance);
  const ones = target.ones;
  let along = four + NEXT_AXIS * index;
  do {
    const spread = f32x4.mul(v128.load(four, SPREAD), scale);
    const drawn = f32x4.sqrt(f32x4.sub(f32x4.mul(spread, spread), v128.and(variance, v128.load(four, STAMPED))));
    const radius = f32x4.pmax(f32x4.mul(drawn, v128.load(four, SIGMAS)), f32x4.splat(1e-12));
    v128.store(along, radius, OFFSET);
    v128.store(along, f32x4.div(ones, radius), STEP);
    along += 16;
  } while ((four += 16) < end);
}

/**
 * Puts each footprint's nearest edge along one axis where its first cell will be, and its distance from that where their
 * number will be. So float32 loses nothing far from the corner.
 */
function locate(target: Target, index: i32, four: usize, end: usize): void {
  const axis = axisOf(target.level, index);
  const scale = f64x2.splat(axis.scale);
  const shift = f64x2.splat(axis.shift);
  const coordinate: usize = 8 * index;
  let along = four + NEXT_AXIS * index;
  do {
    const ofAB = fromTwo(load<usize>(four, RECORD) + coordinate, load<usize>(four, RECORD + 4) + coordinate);
    const ofCD = fromTwo(load<usize>(four, RECORD + 8) + coordinate, load<usize>(four, RECORD + 12) + coordinate);
    const atAB = f64x2.sub(f64x2.mul(ofAB, scale), shift);
    const atCD = f64x2.sub(f64x2.mul(ofCD, scale), shift);
    const edgeAB = f64x2.nearest(atAB);
    const edgeCD = f64x2.nearest(atCD);
    v128.store(along, narrowed(edgeAB, edgeCD), FIRST);
    v128.store(along, narrowed(f64x2.sub(atAB, edgeAB), f64x2.sub(atCD, edgeCD)), CELLS);
    along += 16;
  } while ((four += 16) < end);
}

/**
 * Finds the cells along one axis. Across a layer, a stamp has an even number that depends on its size alone: that costs
 * a few cells of zeros, and lets the processor foresee where its loops end.
 */
function span(target: Target, index: i32, four: usize, end: usize): void {
  const evenly = i32x4.splat(index < 2 ? -1 : 0);
  const one = target.ones;
  const half = f32x4.div(one, f32x4.add(one, one));
  let along = four + NEXT_AXIS * index;
  do {
    const stamped = v128.load(four, STAMPED);
    const radius = v128.load(along, OFFSET);
    const at = v128.load(along, CELLS);
    const inset = v128.and(half, stamped);
    const reach = f32x4.sub(radius, inset);
    const from = f32x4.floor(f32x4.sub(at, reach));
    const touched = f32x4.add(f32x4.sub(f32x4.floor(f32x4.add(at, reach)), from), one);
    const pairs = f32x4.ceil(radius);
    v128.store(along, whole(f32x4.add(v128.load(along, FIRST), from)), FIRST);
    v128.store(along, whole(v128.bitselect(f32x4.add(pairs, pairs), touched, v128.and(stamped, evenly))), CELLS);
    v128.store(along, f32x4.mul(f32x4.sub(f32x4.add(from, f32x4.sub(one, inset)), at), v128.load(along, STEP)), OFFSET);
    along += 16;
  } while ((four += 16) < end);
}

/** Gives the footprints of a 2D level their one layer. */
export function flatten(footprint: usize, end: usize): void {
  for (; footprint < end; footprint += 16) {
    v128.store(footprint, i32x4.splat(0), FIRST + 2 * NEXT_AXIS);
    v128.store(footprint, i32x4.splat(1), CELLS + 2 * NEXT_AXIS);
    v128.store(footprint, f32x4.splat(0), OFFSET + 2 * NEXT_AXIS);
    v128.store(footprint, f32x4.splat(0), STEP + 2 * NEXT_AXIS);
    v128.store(footprint, f32x4.splat(1), SHARES + 2 * NEXT_AXIS);
  }
}

/** Marks the sides of the frame, along one axis, before which a support ends within reach of the blur. */
function markLeaks(target: Target, index: i32, blurReach: f32, four: usize, end: usize): void {
  const axis = axisOf(target.level, index);
  if (!axis.open) return;
  const coordinate: usize = 8 * index;
  const side = f32x4.splat(axis.side);
  const least = f32x4.splat(-0.01 / <f32>axis.scale);
  const most = f32x4.splat(blurReach / <f32>axis.scale);
  do {
    const a = load<usize>(four, RECORD) + coordinate;
    const b = load<usize>(four, RECORD + 4) + coordinate;
    const c = load<usize>(four, RECORD + 8) + coordinate;
    const position = inline.always(doublesAt(a, b, c, load<usize>(four, RECORD + 12) + coordinate));
    const support = v128.load(four, REACH);
    const below = f32x4.sub(position, support);
    const above = f32x4.sub(f32x4.sub(side, position), support);
    const lower = v128.and(v128.and(f32x4.gt(below, least), f32x4.lt(below, most)), i32x4.splat(1 << index));
    const upper = v128.and(v128.and(f32x4.gt(above, least), f32x4.lt(above, most)), i32x4.splat(16 << index));
    v128.store(four, v128.or(v128.load(four, LEAKS), v128.or(lower, upper)), LEAKS);
  } while ((four += 16) < end);
}

function sort(target: Target, four: usize, end: usize): void {
  const fromY = i32x4.splat(target.fromY);
  const toY = i32x4.splat(target.toY);
  const toX = i32x4.splat(target.solid ? 0 : target.toX);
  const rowBytes = i32x4.splat(<i32>target.rowBytes);
  do {
    const x = v128.load(four, FIRST);
    const y = v128.load(four, FIRST + NEXT_AXIS);
    const width = v128.load(four, CELLS);
    const height = v128.load(four, CELLS + NEXT_AXIS);
    const stamped = v128.load(four, STAMPED);
    const side = i32x4.max_s(i32x4.max_s(width, height), i32x4.splat(3));
    const after = i32x4.sub(i32x4.min_s(i32x4.sub(toX, x), i32x4.sub(toY, y)), side);
    const outside = i32x4.shr_s(v128.or(v128.or(x, i32x4.sub(y, fromY)), after), 31);
    const product = v128.andnot(side, v128.or(outside, i32x4.gt_s(side, i32x4.splat(4))));
    const plain = v128.and(i32x4.eq(width, height), i32x4.eq(v128.load(four, LEAKS), i32x4.splat(0)));
    const square = v128.andnot(plain, v128.or(outside, i32x4.gt_s(side, i32x4.splat(16))));
    const beyondAny = i32x4.add(i32x4.shr_s(side, 1), i32x4.splat(SQUARE_STAMP - ANY_STAMP));
    const stamp = i32x4.add(v128.and(beyondAny, square), i32x4.splat(ANY_STAMP));
    v128.store(four, v128.bitselect(stamp, product, stamped), KIND);
    v128.store(four, i32x4.add(i32x4.mul(y, rowBytes), i32x4.shl(x, 3)), CORNER);
  } while ((four += 16) < end);
}

/** Writes the footprints, on the target's level, of the `count` (1 … RUN) records whose numbers are at `picks`. */
export function trace(grid: Grid, target: Target, records: usize, picks: usize, count: i32, footprints: usize): void {
  const stride = AMOUNTS + 8 * grid.planes;
  const end = footprints + 4 * count;
  let four = footprints;
  do {
    const offsets = i32x4.mul(v128.load(picks), i32x4.splat(<i32>stride));
    v128.store(four, i32x4.add(offsets, i32x4.splat(<i32>records)), RECORD);
    picks += 16;
  } while ((four += 16) < end);
  v128.store(end, v128.load32_splat(footprints, RECORD), RECORD);

  fetch(footprints, end);
  const stamps = gather(grid, footprints, end);
  if (stamps || grid.cuts > 0) {
    shape(grid, target, footprints, end);
    size(footprints, end);
  } else sizeAlike(grid, footprints, end);
  const finest = target.level.meanVariance < 0;
  for (let index = 0; index < (grid.solid ? 3 : 2); index++) {
    measure(target, index, footprints, end);
    locate(target, index, footprints, end);
    span(target, index, footprints, end);
    if (stamps) markLeaks(target, index, finest ? PIXEL_REACH : BLUR_REACH, footprints, end);
    if (finest) shareOut(grid, index, footprints, end);
  }
  sort(target, footprints, end);
}
