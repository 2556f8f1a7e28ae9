// Which records touch which rows. A row's key is its level, shifted, plus its number. A record has a first and a last
// key, and touches nothing if the last is below the first.

export const LEVEL_SHIFT = 24;
const ROW_MASK = (1 << LEVEL_SHIFT) - 1;

/** The work for a record, apart from its cells, in units of the work for a cell. */
const OVERHEAD: f32 = 25;

/** The work is estimated from about this many of a slot's records. */
const SAMPLES = 512;

function lowest(values: v128): i32 {
  const halves = i32x4.min_s(values, v128.shuffle<f64>(values, values, 1, 1));
  return min(i32x4.extract_lane(halves, 0), i32x4.extract_lane(halves, 1));
}

/**
 * Adds up the work by level and row. A level has `bins` + 2 words: its first row and the row after its last (i32;
 * both 0 if it is untouched), then the work (f32) in each bin. A bin is 2^shift rows; `shifts` has an i32 per level.
 * The keys have room for four more.
 */
// prettier-ignore
export function tally(
  firstRows: usize, lastRows: usize, count: i32, solid: bool, shifts: usize, levels: i32, bins: i32, tallies: usize,
): void {
  const levelBytes = 4 * (bins + 2);
  for (let level = 0; level < levels; level++) store<i64>(tallies + levelBytes * level, 0);
  v128.store(firstRows + 4 * count, i32x4.splat(1));
  v128.store(lastRows + 4 * count, i32x4.splat(0));

  // Each pass finds the extent of one level, and which is the next that is touched.
  const none = i32x4.splat(i32.MAX_VALUE);
  for (let level = 0; level < levels; ) {
    const keys = i32x4.splat(level);
    let from = none, beyond = none, next = none;
    let at = 0;
    do {
      const first = v128.load(firstRows + at);
      const last = v128.load(lastRows + at);
      const its = v128.or(i32x4.shr_s(first, LEVEL_SHIFT), v128.and(i32x4.gt_s(first, last), none));
      const other = v128.andnot(none, i32x4.eq(its, keys));
      from = i32x4.min_s(from, v128.or(first, other));
      beyond = i32x4.min_s(beyond, v128.or(v128.andnot(none, last), other));
      next = i32x4.min_s(next, v128.or(its, v128.andnot(none, i32x4.gt_s(its, keys))));
    } while ((at += 16) < 4 * count);
    const words = tallies + levelBytes * level;
    if (lowest(from) !== i32.MAX_VALUE) {
      store<i32>(words, lowest(from) & ROW_MASK);
      store<i32>(words, (~lowest(beyond) & ROW_MASK) + 1, 4);
      for (let bin = 0; bin < bins; bin += 4) v128.store(words + 4 * bin, i32x4.splat(0), 8);
    }
    level = lowest(next);
  }

  const every = (count / SAMPLES) | 1;
  for (let i = 0; i < count; i += every) {
    const firstKey = load<i32>(firstRows + 4 * i);
    const height = load<i32>(lastRows + 4 * i) - firstKey + 1;
    if (height <= 0) continue;
    const level = firstKey >> LEVEL_SHIFT;
    const middle = (firstKey & ROW_MASK) + (height >> 1);
    const bin = tallies + levelBytes * level + 4 * (middle >> load<i32>(shifts + 4 * level));
    const side = <f32>height;
    store<f32>(bin, load<f32>(bin, 8) + <f32>every * (OVERHEAD + side * side * (solid ? side : 1)), 8);
  }
}

/** Lists, in order, the records that touch the keys from … to − 1, and returns how many they are. */
export function pick(firstRows: usize, lastRows: usize, count: i32, from: i32, to: i32, picks: usize): i32 {
  let next = picks;
  for (let i = 0; i < count; i += 4) {
    const first = v128.load(firstRows + 4 * i);
    const last = v128.load(lastRows + 4 * i);
    const overlap = v128.and(i32x4.lt_s(first, i32x4.splat(to)), i32x4.ge_s(last, i32x4.splat(from)));
    let hits = i32x4.bitmask(v128.and(overlap, i32x4.ge_s(last, first)));
    if (i + 4 > count) hits &= (1 << (count - i)) - 1;
    // Every index is written, and kept only on a hit: a branch here could not be predicted.
    store<i32>(next, i);
    next += (hits & 1) << 2;
    store<i32>(next, i + 1);
    next += (hits & 2) << 1;
    store<i32>(next, i + 2);
    next += hits & 4;
    store<i32>(next, i + 3);
    next += (hits & 8) >> 1;
  }
  return <i32>((next - picks) >> 2);
}
