// The coarse levels of the sky's pyramid. Their rings are evenly spaced and their cells square, so the way down blurs
// alike in every place and direction, which it would not on HEALPix's own sheared pixels. Only level 0 is HEALPix.
import { sharedArray } from '../shared.js';
import { Healpix } from './healpix.js';
import { Ring, type Rings } from './rings.js';

export interface Level {
  /** The angle between rings, and about that between cells. */
  readonly side: number;
  /** The variance per axis that the way down adds, beyond that of a pixel's own mean. */
  readonly blur: number;
  /** Each ring's first cell, and the number of all cells. */
  readonly starts: Int32Array;
  /** By ring: the solid angle over which the way down spreads a cell. Defined so, it conserves totals exactly. */
  readonly areas: Float64Array;
}

/** A coarse ring's share in a finer one. `across` is set if it lies beyond the pole, half a turn away. */
export interface Tap {
  readonly row: number;
  readonly across: boolean;
  readonly weight: number;
}

/** No particle is smooth enough for cells above this side. */
const WIDEST_SIDE = 0.13;

/**
 * The last step averages over a pixel's whole length along its ring, though the pixel is a diamond. This is the excess
 * variance, in pixel areas, give or take 0.025; the same is added across the rings to keep the blur round.
 */
const EXCESS_VARIANCE = 0.075;

class EvenRings implements Rings {
  readonly rows: number;
  readonly consecutive = true;
  private readonly cosines: Float64Array;
  private readonly sines: Float64Array;

  constructor(readonly level: Level) {
    this.rows = level.areas.length;
    this.cosines = level.areas.map((_, row) => Math.cos((row + 0.5) * level.side));
    this.sines = level.areas.map((_, row) => Math.sin((row + 0.5) * level.side));
  }

  rowAt(cos: number, sin: number): number {
    return Math.atan2(sin, cos) / this.level.side - 0.5;
  }

  describe(row: number, ring: Ring): void {
    const { starts, areas } = this.level;
    ring.cos = this.cosines[row];
    ring.sin = this.sines[row];
    ring.cells = starts[row + 1] - starts[row];
    ring.phase = 0.5;
    ring.area = areas[row];
  }

  indexOf(row: number, cell: number): number {
    return this.level.starts[row] + cell;
  }

  startOf(row: number): number {
    return this.level.starts[row];
  }
}

/** The integral of the quadratic B-spline up to x. */
function splineBelow(x: number): number {
  if (x > 0) return 1 - splineBelow(-x);
  return (Math.max(0, x + 1.5) ** 3 - 3 * Math.max(0, x + 0.5) ** 3) / 6;
}

/** The height of the window over which a ring of `fine` averages the level above it. */
function windowOf(fine: Rings, ring: Ring): number {
  if (fine instanceof EvenRings) return fine.level.side;
  // A diamond reaches to the rings on either side.
  const spacing = (ring.area * ring.cells) / (2 * Math.PI * ring.sin);
  return Math.sqrt(2 * spacing * spacing + 12 * EXCESS_VARIANCE * ring.area);
}

/** The rings of `coarse` that a ring of `fine` draws on. Their weights are positive and add up to 1. */
export function tapsOf(coarse: Level, fine: Rings, ring: Ring): Tap[] {
  const { side, areas } = coarse;
  const at = Math.atan2(ring.sin, ring.cos) / side - 0.5;
  const half = windowOf(fine, ring) / (2 * side);
  const taps: Tap[] = [];
  for (let row = Math.ceil(at - half - 1.5); row < at + half + 1.5; row++) {
    // The root leans away from the pole by as much as a round blur on a sphere does.
    const lean = Math.sqrt(Math.abs(Math.sin((row + 0.5) * side)));
    const weight = lean * (splineBelow(at + half - row) - splineBelow(at - half - row));
    const mirrored = row < 0 ? -1 - row : Math.min(row, 2 * areas.length - 1 - row);
    if (weight > 0) taps.push({ row: mirrored, across: mirrored !== row, weight });
  }
  const sum = taps.reduce((total, { weight }) => total + weight, 0);
  return taps.map((tap) => ({ ...tap, weight: tap.weight / sum }));
}

/** Levels 1, 2, …: each has cells twice as wide as the one before. */
export function coarseLevels(nside: number): Level[] {
  const pixels = new Healpix(nside);
  const levels: Level[] = [];
  const ring = new Ring();
  let fine: Rings = pixels;
  let blur = EXCESS_VARIANCE * pixels.area;
  for (let wanted = 2 * Math.sqrt(pixels.area); wanted <= WIDEST_SIDE; wanted *= 2) {
    const rows = Math.round(Math.PI / wanted);
    const side = Math.PI / rows;
    const starts = sharedArray(Int32Array, rows + 1);
    for (let row = 0; row < rows; row++) {
      starts[row + 1] = starts[row] + Math.max(4, Math.round(2 * rows * Math.sin((row + 0.5) * side)));
    }
    const level = { side, blur: blur + side ** 2 / 4, starts, areas: sharedArray(Float64Array, rows) };
    for (let fineRow = 0; fineRow < fine.rows; fineRow++) {
      fine.describe(fineRow, ring);
      for (const { row, weight } of tapsOf(level, fine, ring)) {
        level.areas[row] += (weight * ring.area * ring.cells) / (starts[row + 1] - starts[row]);
      }
    }
    levels.push(level);
    fine = new EvenRings(level);
    blur = level.blur + side ** 2 / 12;
  }
  return levels;
}

/** The grid of each level, from the map's own pixels up. */
export function gridsOf(nside: number, nested: boolean, levels: readonly Level[]): [Healpix, ...EvenRings[]] {
  return [new Healpix(nside, nested), ...levels.map((level) => new EvenRings(level))];
}
