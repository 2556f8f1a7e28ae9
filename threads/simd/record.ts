// A particle on its way to the grid: x, y, z and support (f64 each), then one f64 amount per plane.

export const DEPTH: usize = 16;
export const SUPPORT: usize = 24;
export const AMOUNTS: usize = 32;

/** In a slice, `classify` puts two f32 in place of the depth: the cut's standard deviation, and its shape's first row. */
export const CUT_SIGMA: usize = 16;
export const CUT_ROW: usize = 20;

/** The same f64 of two records. */
export function fromTwo(a: usize, b: usize): v128 {
  return v128.load64_lane(b, v128.load64_zero(a), 1);
}

/** Two pairs of f64 as four f32. */
export function narrowed(low: v128, high: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

/** The f64 at four addresses, as f32. */
export function doublesAt(a: usize, b: usize, c: usize, d: usize): v128 {
  return narrowed(fromTwo(a, b), fromTwo(c, d));
}

/** The f32 at four addresses. */
export function singlesAt(a: usize, b: usize, c: usize, d: usize): v128 {
  return v128.load32_lane(d, v128.load32_lane(c, v128.load32_lane(b, v128.load32_zero(a), 1), 2), 3);
}

/** Whole numbers below 2²² from f32 to i32, without the cost of a saturating conversion. */
export function whole(values: v128): v128 {
  const magic = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(values, magic), magic);
}

export function wholeBelow(values: v128): v128 {
  return whole(f32x4.floor(values));
}
