// A costly function of a positive number, as cubics that are found from the number's own bits, with no logarithm.
import { endianness } from 'node:os';

const HIGH_HALF = endianness() === 'LE' ? 1 : 0;
/** 32 cells to an octave, which gives a power law to about 1e-8. */
const CELL_BITS = 5;
const SHIFT = 20 - CELL_BITS;
const LOWEST_OCTAVE = -32;
const OCTAVES = 80;
const FIRST_CELL = (1023 + LOWEST_OCTAVE) << CELL_BITS;
const CELLS = OCTAVES << CELL_BITS;
/** A cell's start, and the coefficients in the distance from there. */
const STRIDE = 5;

const number = new Float64Array(1);
const halves = new Uint32Array(number.buffer);

/** Cells are filled when first met, each from its own four points, so no value depends on the order of the calls. */
export class OctaveTable {
  private readonly cells = new Float64Array(CELLS * STRIDE);

  /** `exact` must be smooth in the logarithm. Beyond the table it is called itself. */
  constructor(private readonly exact: (x: number) => number) {}

  at(x: number): number {
    number[0] = x;
    const cell = (halves[HIGH_HALF] >>> SHIFT) - FIRST_CELL;
    if (cell < 0 || cell >= CELLS) return this.exact(x);
    const cells = this.cells;
    const at = cell * STRIDE;
    if (cells[at] === 0) this.fill(cell);
    const d = x - cells[at];
    return cells[at + 1] + d * (cells[at + 2] + d * (cells[at + 3] + d * cells[at + 4]));
  }

  private fill(cell: number): void {
    const width = 2 ** (LOWEST_OCTAVE + (cell >> CELL_BITS) - CELL_BITS);
    const start = width * (2 ** CELL_BITS + (cell % 2 ** CELL_BITS));
    const step = width / 3;
    const [a, b, c, d] = [0, 1, 2, 3].map((i) => this.exact(start + i * step));
    const first = b - a;
    const second = c - 2 * b + a;
    const third = d - 3 * c + 3 * b - a;
    const powers = [(first - second / 2 + third / 3) / step, (second - third) / 2 / step ** 2, third / 6 / step ** 3];
    this.cells.set([start, a, ...powers], cell * STRIDE);
  }
}
