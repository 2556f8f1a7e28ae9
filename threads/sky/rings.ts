/** A ring of cells at one colatitude θ. Cell j has its centre at longitude 2π (j + `phase`) / `cells`. */
export class Ring {
  cos = 0.5;
  sin = 0.5;
  cells = 0;
  phase = 0.5;
  /** A cell's solid angle. */
  area = 0.5;
}

/** A grid on the sphere whose rows are rings, counted from 0 in the north. */
export interface Rings {
  readonly rows: number;
  /** The row, with a fraction, whose centres would lie at the colatitude with this cosine and sine. */
  rowAt(cos: number, sin: number): number;
  describe(row: number, ring: Ring): void;
  /** Where a cell's value is stored. */
  indexOf(row: number, cell: number): number;
  /** The number of cells in the rows before this one. */
  startOf(row: number): number;
  /** Whether the cells of a row are stored one after another. */
  readonly consecutive: boolean;
}
