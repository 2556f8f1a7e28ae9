// One thread's memory for drawing a particle on the sky. Lengths on the sphere are scaled so that a versine, 1 − cos α,
// is counted in steps of the particle's profile. That keeps float32 in range at any angle.
// sky/stamp.ts reserves this memory, and knows the places of the integral, PROFILE and LIST.

/** The most that sky/stamp.ts asks for. The last quad of each row may have cells to spare. */
const MOST_STEPS: usize = 2048;
const MOST_ROWS: usize = 1024;
const MOST_CELLS: usize = 65536 + 4 * MOST_ROWS;

@unmanaged
export class Stamp {
  /** Of the cells last walked: their values times their solid angles. The caller reads it. */
  integral: f64;
  /** The square of the scale of lengths. */
  perVersine: f64;
  /** Constants, since V8 would build each literal vector anew on every turn of a loop. */
  ones: v128;
  thirds: v128;
  lanes: v128;
  rounder: v128;
  sixteens: v128;
  steps: f32;
  /** Twice the sine of the particle's colatitude, scaled. */
  westward: f32;
  /** The HEALPix grid that was walked, or 0 for a coarse level; and the rows. */
  nside: i32;
  firstRow: i32;
  rows: i32;
  /** The number of quads: groups of four consecutive cells of a row. */
  quads: i32;
  /** Whether a row is in a polar cap, spans much longitude, or has a quad that passes its last cell. */
  sheared: bool;
  wide: bool;
  wrapped: bool;
}

/** f32: the profile at even versines, with room for one before. */
export const PROFILE: usize = 256;

/** For each cell of each quad: the address of its entry in the table, the variance of its versine, and its value. */
export const ENTRIES: usize = 16384;
export const VARIANCES: usize = ENTRIES + 4 * MOST_CELLS + 1088;
export const VALUES: usize = VARIANCES + 4 * MOST_CELLS + 1088;

/** Pairs of an index (i32) and a value (f32), in place of the entries and variances. */
export const LIST: usize = ENTRIES;

/** f32: the profile for a coarse level. */
export const SHARPENED: usize = VALUES + 4 * MOST_CELLS + 1088;

/** Four f32 for each step: the value, its rise to the next, half its second difference, and a spare. Entry −1 is zeros. */
export const TABLE: usize = SHARPENED + 4 * MOST_STEPS + 64;

/** Each property of the rows is a column of 4-byte values. A row is the stamp's address plus four times its number. */
const ROWS: usize = TABLE + 16 * MOST_STEPS + 128;
const COLUMN: usize = 4 * MOST_ROWS + 144;

/** f32: the cosine and sine of its colatitude; and each less the particle's, scaled. */
export const COS: usize = ROWS;
export const SIN: usize = ROWS + COLUMN;
export const RISE: usize = ROWS + 2 * COLUMN;
export const SHIFT: usize = ROWS + 3 * COLUMN;
/** i32: its cells, and the index of its cell 0. */
export const CELLS: usize = ROWS + 4 * COLUMN;
export const RING_START: usize = ROWS + 5 * COLUMN;
/** f32: 1 in the northern cap of HEALPix and −1 in the southern, half of that in the rings that bound them, else 0. */
export const LEAN: usize = ROWS + 6 * COLUMN;
/** i32: the first cell that the particle reaches, how many it does, and the first of their quads. */
export const FIRST: usize = ROWS + 7 * COLUMN;
export const LENGTH: usize = ROWS + 8 * COLUMN;
export const FIRST_QUAD: usize = ROWS + 9 * COLUMN;
/** f32: Δ / 2 at the first cell, and its step, where Δ is the longitude from the particle's. */
export const START: usize = ROWS + 10 * COLUMN;
export const STRIDE: usize = ROWS + 11 * COLUMN;
/** f32: with s = sin²(Δ / 2), the versine in a cell has the mean M0 + M1 s and the variance V0 + V1 s + V2 s². */
export const M0: usize = ROWS + 12 * COLUMN;
export const M1: usize = ROWS + 13 * COLUMN;
export const V0: usize = ROWS + 14 * COLUMN;
export const V1: usize = ROWS + 15 * COLUMN;
export const V2: usize = ROWS + 16 * COLUMN;
/** f32: what the shear of a cap's pixels adds to those; see `spreadOverPixels`. */
export const TALL: usize = ROWS + 17 * COLUMN;
export const SOUTHMOST: usize = ROWS + 18 * COLUMN;
export const SOUTHWARD: usize = ROWS + 19 * COLUMN;
export const SHEAR: usize = ROWS + 20 * COLUMN;
export const STRETCH: usize = ROWS + 21 * COLUMN;
export const DRIFT: usize = ROWS + 22 * COLUMN;
export const PLACE: usize = ROWS + 23 * COLUMN;
export const PLACE_STEP: usize = ROWS + 24 * COLUMN;
/** The address of its `Ring`, on a coarse level. */
export const RING: usize = ROWS + 25 * COLUMN;

/** i32 for each quad: its row, and its first cell's number among those that the particle reaches there. */
export const QUAD_ROWS: usize = ROWS + 26 * COLUMN;
export const QUAD_OFFSETS: usize = QUAD_ROWS + MOST_CELLS + 320;

/** A row of a coarse level, as `writeRings` in sky/stamp.ts stores it. */
@unmanaged
export class Ring {
  cos: f64;
  sin: f64;
  area: f64;
  start: i32;
  cells: i32;
}

export const RING_BYTES: usize = 32;

/** a + b x */
export function linear(a: v128, b: v128, x: v128): v128 {
  return f32x4.add(a, f32x4.mul(b, x));
}

/** Four f32 as two f64, each the sum of two. */
export function pairSums(values: v128): v128 {
  const high = v128.shuffle<f64>(values, values, 1, 1);
  return f64x2.add(f64x2.promote_low_f32x4(values), f64x2.promote_low_f32x4(high));
}
