// Where the records of a short run lie on one level. Each property is a column of 4-byte values, so that four records are
// worked out at a time; a footprint is the address of its value in the first column.

export const RUN = 64;
/** A little more than the values need, so that the columns do not compete for the same sets of the cache. */
export const COLUMN: usize = 4 * RUN + 16;

/** The address of its record. */
export const RECORD: usize = 0;
/** One of the kinds below. */
export const KIND: usize = COLUMN;
/** All bits set for a stamp, and none for an outer product. */
export const STAMPED: usize = 2 * COLUMN;
/** Bytes from the start of a plane to its first cell in a layer. */
export const CORNER: usize = 3 * COLUMN;
/** The address of its row in the table of shapes, and (f32) how far it lies towards the next. */
export const ROW: usize = 4 * COLUMN;
export const BLEND: usize = 5 * COLUMN;
/** Bits 0 to 2, and 4 to 6: the lower and upper sides of the frame that only its blur crosses. */
export const LEAKS: usize = 6 * COLUMN;
/** f32: its support and standard deviation in the records' unit, and its radius in standard deviations. */
export const REACH: usize = 7 * COLUMN;
export const SPREAD: usize = 8 * COLUMN;
export const SIGMAS: usize = 9 * COLUMN;

/** Along x; y and z follow, each NEXT_AXIS further on. The first cell, and the number of cells. */
export const FIRST: usize = 10 * COLUMN;
export const CELLS: usize = 11 * COLUMN;
/** f32, in radii: from the particle to the first cell's centre (stamp) or upper edge (outer product); a cell's side. */
export const OFFSET: usize = 12 * COLUMN;
export const STEP: usize = 13 * COLUMN;
/** f32: an outer product's share in each of up to 16 cells, a column for each. */
export const SHARES: usize = 14 * COLUMN;
export const NEXT_AXIS: usize = 20 * COLUMN;

export const FOOTPRINT_BYTES: usize = FIRST + 3 * NEXT_AXIS;

/**
 * A kind is 0 for any outer product, ANY_STAMP, or the side of a square on a 2D level, all of whose cells are this
 * thread's: 3 or 4 for an outer product, and SQUARE_STAMP plus half of 4, 6 … 16 for a stamp.
 */
export const ANY_STAMP = 1;
export const SQUARE_STAMP = 3;
