// The threads' part in a map of maxima. A minimum is the maximum of the negated amounts.
//
// A pixel's maximum soon stops rising, so most particles change nothing. Each tile of pixels therefore has a floor, below
// which none of its pixels lies, and a particle passes over the tiles whose floors are not below its own amount.
import { roundHandler } from '../deposit/round.js';
import type { Band, Painter, PainterContext } from '../deposit/scheme.js';
import { AMOUNTS, CAPACITY, SUPPORT, type Slot } from '../deposit/slot.js';
import type { Footprint } from '../profiles.js';
import { receive, type Posted } from '../shared.js';

/** A tile's side, in pixels. A row of the scheme is a row of tiles, or a layer of a cube, so a tile has one thread. */
export const TILE = 8;

/** A particle whose bounds hold no more pixels than this is drawn without a look at the tiles. */
const FEW_PIXELS = 16;

export interface ExtremesPlan {
  readonly footprint: Footprint;
  /** Along all three axes; a map has one pixel in depth. */
  readonly pixels: readonly number[];
  readonly sides: readonly number[];
  readonly signs: readonly number[];
  readonly planes: readonly Posted<Float64Array>[];
  readonly floors: readonly Posted<Float64Array>[];
}

/** The squared distance along one axis from a point to the cells `first` … `last`. */
function gapSquared(at: number, first: number, last: number, side: number): number {
  const gap = Math.max(first * side - at, at - (last + 1) * side, 0);
  return gap * gap;
}

const firstCell = (from: number, side: number, cells: number): number =>
  Math.min(Math.max(Math.floor(from / side), 0), cells) | 0;

const lastCell = (to: number, side: number, cells: number): number =>
  Math.max(Math.min(Math.floor(to / side), cells - 1), -1) | 0;

class ExtremesPainter implements Painter {
  private readonly stride: number;
  private readonly planes: Float64Array[];
  private readonly floors: Float64Array[];
  /** For the tile being drawn: the squared distance to each of its columns. */
  private readonly across = new Float64Array(TILE);
  /** The disc that the particle being drawn cuts from a layer, and its signed amount. */
  private x = NaN;
  private y = NaN;
  private radiusSquared = NaN;
  private amount = NaN;

  constructor(
    private readonly plan: ExtremesPlan,
    private readonly buffer: ArrayBufferLike,
  ) {
    this.stride = AMOUNTS + plan.signs.length;
    this.planes = plan.planes.map(receive);
    this.floors = plan.floors.map(receive);
  }

  classify(slot: Slot, count: number): boolean {
    const { footprint, pixels, sides } = this.plan;
    const records = new Float64Array(this.buffer, slot.records, this.stride * count);
    const firstRows = new Int32Array(this.buffer, slot.firstRows, count);
    const lastRows = new Int32Array(this.buffer, slot.lastRows, count);
    const axis = footprint === 'cube' ? 2 : 1;
    const cellsPerRow = footprint === 'cube' ? 1 : TILE;
    for (let i = 0, at = 0; i < count; i++, at += this.stride) {
      const first = firstCell(records[at + axis] - records[at + SUPPORT], sides[axis], pixels[axis]);
      const last = lastCell(records[at + axis] + records[at + SUPPORT], sides[axis], pixels[axis]);
      firstRows[i] = Math.floor(first / cellsPerRow);
      lastRows[i] = last < first ? -1 : Math.floor(last / cellsPerRow);
    }
    return true;
  }

  paint(band: Band, slot: Slot, picks: number, count: number): void {
    const { footprint, pixels, sides, signs } = this.plan;
    const records = new Float64Array(this.buffer, slot.records, this.stride * CAPACITY);
    const numbers = new Int32Array(this.buffer, picks, count);
    for (let plane = 0; plane < signs.length; plane++) {
      for (let i = 0; i < count; i++) {
        const at = numbers[i] * this.stride;
        const z = records[at + 2];
        const support = records[at + SUPPORT];
        // A point still reaches the pixel that holds it.
        const supportSquared = Math.max(support * support, 1e-300);
        this.x = records[at];
        this.y = records[at + 1];
        this.amount = signs[plane] * records[at + AMOUNTS + plane];
        if (footprint !== 'cube') {
          this.radiusSquared = footprint === 'slice' ? supportSquared - z * z : supportSquared;
          this.paintDisc(plane, 0, band.from * TILE, band.to * TILE - 1);
          continue;
        }
        const last = Math.min(lastCell(z + support, sides[2], pixels[2]), band.to - 1);
        for (let k = Math.max(firstCell(z - support, sides[2], pixels[2]), band.from); k <= last; k++) {
          this.radiusSquared = supportSquared - gapSquared(z, k, k, sides[2]);
          this.paintDisc(plane, k, 0, pixels[1] - 1);
        }
      }
    }
  }

  /** Within the rows of pixels from `fromRow` to `toRow`, which are whole tiles. */
  private paintDisc(plane: number, layer: number, fromRow: number, toRow: number): void {
    const { x, y, radiusSquared, amount } = this;
    if (!(radiusSquared > 0)) return;
    const { pixels, sides } = this.plan;
    const radius = Math.sqrt(radiusSquared);
    const left = firstCell(x - radius, sides[0], pixels[0]);
    const right = lastCell(x + radius, sides[0], pixels[0]);
    const bottom = Math.max(firstCell(y - radius, sides[1], pixels[1]), fromRow);
    const top = Math.min(lastCell(y + radius, sides[1], pixels[1]), toRow);
    if (right < left || top < bottom) return;
    const values = this.planes[plane];
    if ((right - left + 1) * (top - bottom + 1) <= FEW_PIXELS) {
      for (let j = bottom; j <= top; j++) {
        const start = (layer * pixels[1] + j) * pixels[0];
        for (let i = left; i <= right; i++) {
          if (values[start + i] >= amount) continue;
          if (gapSquared(x, i, i, sides[0]) + gapSquared(y, j, j, sides[1]) < radiusSquared) values[start + i] = amount;
        }
      }
      return;
    }
    const floors = this.floors[plane];
    const tilesAcross = ((pixels[0] + TILE - 1) / TILE) | 0;
    const tilesUp = ((pixels[1] + TILE - 1) / TILE) | 0;
    for (let j = bottom - (bottom % TILE); j <= top; j += TILE) {
      const rest = radiusSquared - gapSquared(y, j, j + TILE - 1, sides[1]);
      let tile = (layer * tilesUp + ((j / TILE) | 0)) * tilesAcross + ((left / TILE) | 0);
      for (let i = left - (left % TILE); i <= right; i += TILE, tile++) {
        if (floors[tile] >= amount || gapSquared(x, i, i + TILE - 1, sides[0]) > rest) continue;
        floors[tile] = this.paintTile(values, layer, i, j);
      }
    }
  }

  /** Draws on the tile that starts at this pixel, and returns its new floor. */
  private paintTile(values: Float64Array, layer: number, left: number, bottom: number): number {
    const { x, y, radiusSquared, amount, across } = this;
    const { pixels, sides } = this.plan;
    const width = Math.min(TILE, pixels[0] - left);
    for (let i = 0; i < width; i++) across[i] = gapSquared(x, left + i, left + i, sides[0]);
    let floor = Infinity;
    for (let j = bottom, end = Math.min(bottom + TILE, pixels[1]); j < end; j++) {
      const rest = radiusSquared - gapSquared(y, j, j, sides[1]);
      const start = (layer * pixels[1] + j) * pixels[0] + left;
      for (let i = 0; i < width; i++) {
        let value = values[start + i];
        if (value < amount && across[i] < rest) values[start + i] = value = amount;
        if (value < floor) floor = value;
      }
    }
    return floor;
  }
}

export const round = roundHandler(
  (plan: ExtremesPlan, { buffer }: PainterContext) => new ExtremesPainter(plan, buffer),
);
