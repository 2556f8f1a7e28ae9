// The HEALPix grid, ring by ring. Its ring i, from 1 to 4 Nside − 1, is row i − 1.
// Pixel edges are the lines on which one of two coordinates, here `east` and `west`, is whole. In a polar cap those
// count from the two meridians that bound a quadrant; in the belt between the caps they run on round the sphere.
import type { Ring, Rings } from './rings.js';

/** The steepest that `east` or `west` gets, per radian and Nside. */
const STEEPEST = 1.5;

/** Moves bit k of a 16-bit number to bit 2k. */
function spreadBits(bits: number): number {
  bits = (bits | (bits << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

export class Healpix implements Rings {
  readonly rows: number;
  readonly consecutive: boolean;
  /** The pixel that `find` found last. */
  row = 0;
  cell = 0;
  private readonly order: number;

  constructor(
    readonly nside: number,
    nested = false,
  ) {
    this.rows = 4 * nside - 1;
    this.consecutive = !nested;
    this.order = 31 - Math.clz32(nside);
  }

  /** A pixel's solid angle. */
  get area(): number {
    return Math.PI / (3 * this.nside * this.nside);
  }

  /** A row's ring, counted from the nearer pole. Below Nside it lies in a cap. */
  fromPole(row: number): number {
    return Math.min(row + 1, this.rows - row);
  }

  rowAt(cos: number, sin: number): number {
    const { nside } = this;
    if (Math.abs(cos) <= 2 / 3) return nside * (2 - 1.5 * cos) - 1;
    const ring = nside * sin * Math.sqrt(3 / (1 + Math.abs(cos)));
    return cos > 0 ? ring - 1 : this.rows - ring;
  }

  describe(row: number, ring: Ring): void {
    const { nside } = this;
    const i = this.fromPole(row);
    const versine = i < nside ? (i * i) / (3 * nside * nside) : (2 * i - nside) / (3 * nside);
    ring.cos = row < 2 * nside ? 1 - versine : versine - 1;
    ring.sin = Math.sqrt(versine * (2 - versine));
    ring.cells = 4 * Math.min(i, nside);
    ring.phase = i > nside && (i - nside) & 1 ? 0 : 0.5;
    ring.area = this.area;
  }

  startOf(row: number): number {
    const { nside } = this;
    const i = this.fromPole(row);
    if (i >= nside) return 2 * nside * (2 * row - nside + 1);
    return row < nside ? 2 * i * (i - 1) : 12 * nside * nside - 2 * i * (i + 1);
  }

  /** Where the pixel with a RING index is stored. */
  indexOfRing(index: number): number {
    if (this.consecutive) return index;
    const { nside } = this;
    const inCap = 2 * nside * (nside - 1);
    const fromEnd = 12 * nside * nside - 1 - index;
    let row = nside - 1 + ((index - inCap) >> (this.order + 2));
    if (index < inCap) row = (Math.sqrt(1 + 2 * index) - 1) >> 1;
    if (fromEnd < inCap) row = this.rows - 1 - ((Math.sqrt(1 + 2 * fromEnd) - 1) >> 1);
    return this.indexOf(row, index - this.startOf(row));
  }

  indexOf(row: number, cell: number): number {
    if (this.consecutive) return this.startOf(row) + cell;
    const { nside, order } = this;
    const i = this.fromPole(row);
    const last = nside - 1;
    if (i < nside) {
      const quadrant = (cell / i) | 0;
      const east = cell - quadrant * i;
      const west = i - 1 - east;
      return row < nside ? this.nest(quadrant, last - west, last - east) : this.nest(8 + quadrant, east, west);
    }
    const east = cell + ((row - last) >> 1);
    const west = east + 2 * nside - 1 - row;
    const a = east >> order;
    const b = west >> order;
    return this.nest(a === b ? 4 + (a & 3) : a < b ? a & 3 : 8 + (b & 3), west & last, last - (east & last));
  }

  private nest(face: number, x: number, y: number): number {
    return (face << (2 * this.order)) + spreadBits(x) + 2 * spreadBits(y);
  }

  /** Finds the pixel in a direction, with 0 ≤ longitude < 2π. True if all within `angle` of it surely lies there too. */
  find(cos: number, sin: number, longitude: number, angle: number): boolean {
    const { nside } = this;
    const turns = longitude / (Math.PI / 2);
    let east: number;
    let west: number;
    if (Math.abs(cos) <= 2 / 3) {
      east = nside * (0.5 + turns - 0.75 * cos);
      west = nside * (0.5 + turns + 0.75 * cos);
      this.findInBelt(east | 0, west | 0);
    } else {
      const ring = nside * sin * Math.sqrt(3 / (1 + Math.abs(cos)));
      east = (turns - Math.floor(turns)) * ring;
      west = ring - east;
      this.findInCap(cos > 0, turns & 3, Math.min(east | 0, nside - 1), Math.min(west | 0, nside - 1));
    }
    const offCenter = Math.max(Math.abs(east - Math.floor(east) - 0.5), Math.abs(west - Math.floor(west) - 0.5));
    return offCenter + STEEPEST * nside * angle <= 0.5;
  }

  private findInCap(north: boolean, quadrant: number, east: number, west: number): void {
    const i = Math.min(east + west + 1, this.nside);
    this.row = north ? i - 1 : this.rows - i;
    this.cell = quadrant * i + east;
  }

  private findInBelt(east: number, west: number): void {
    const { nside } = this;
    const i = 2 * nside + east - west;
    this.row = i - 1;
    this.cell = (east - ((i - nside) >> 1)) & (4 * nside - 1);
  }
}
