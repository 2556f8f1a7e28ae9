// The table of shapes has rows of eight f32. Each shape has one row for the outer product, then those of stamps.

export const ROW_BYTES: usize = 32;
export const ROWS_PER_SHAPE = 14;

/** The rows of stamps are for a blur of −0.6, −0.5, … 0.6 times the particle's variance. */
export const MOST_BLUR: f32 = 0.6;
export const ROWS_PER_BLUR: f32 = 10;

/** In a row: five coefficients, the radius in standard deviations, and the standard deviation in supports. */
export const RADIUS: usize = 20;
export const SIGMA: usize = 24;

/** A polynomial of degree 4, in a form whose steps wait less for each other than Horner's. */
export function quartic(x: v128, square: v128, c0: v128, c1: v128, c2: v128, c3: v128, c4: v128): v128 {
  const upper = f32x4.add(f32x4.add(f32x4.mul(c3, x), c2), f32x4.mul(c4, square));
  return f32x4.add(f32x4.add(f32x4.mul(c1, x), c0), f32x4.mul(upper, square));
}
