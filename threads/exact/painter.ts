// The exact deposit's part on the threads: every pixel gets the kernel's integral over it.
import { roundHandler } from '../deposit/round.js';
import type { Band, Painter, PainterContext } from '../deposit/scheme.js';
import { AMOUNTS, CAPACITY, SUPPORT, type Slot } from '../deposit/slot.js';
import type { LinesPlan } from '../lines/lines.js';
import type { Footprint } from '../profiles.js';
import { receive, type Posted } from '../shared.js';
import type { ExactTables } from './tables.js';

/** All that the painter needs to know of its grid. */
export interface ExactPlan extends ExactTables {
  readonly footprint: Footprint;
  /** Along all three axes; a map has one pixel in depth. Sides are in the records' unit. */
  readonly pixels: readonly number[];
  readonly sides: readonly number[];
  readonly lines: LinesPlan | undefined;
  /** The grid's cells that come before those of the planes: 0, unless these hold a slab. */
  readonly skipped: number;
}

export interface PlanWithPlanes extends ExactPlan {
  readonly planes: readonly Posted<Float64Array>[];
}

/** Keeps a point mass from dividing by zero. */
const LEAST_SUPPORT = 1e-12;

export class ExactPainter implements Painter {
  /** The f64 in a record. */
  readonly stride: number;
  private readonly solid: boolean;
  /** From this support on, a pixel's mean is the value at its centre of a slightly wider kernel, to 0.1% of the peak. */
  private readonly smooth: number;
  /** The shares of one row's pixels, and the corner integrals along its lower and upper edge. */
  private readonly shares: Float64Array;
  private readonly edges: readonly Float64Array[];
  /** For each edge between pixels along x: its column in the table of corners, how far beyond that it lies, and its side. */
  private readonly columns: Int32Array;
  private readonly fractions: Float64Array;
  private readonly signs: Float64Array;
  /** The record being drawn adds the first `targetCount` of these amounts to the planes of these numbers. */
  private readonly amounts: Float64Array;
  private readonly targets: Int32Array;
  private targetCount: number;
  /** Where that record lies, and how far it reaches. */
  private x = NaN;
  private y = NaN;
  private z = NaN;
  private support = NaN;

  constructor(
    private readonly plan: ExactPlan,
    private readonly planes: readonly Float64Array[],
    private readonly at: PainterContext,
  ) {
    this.stride = AMOUNTS + (plan.lines ? plan.lines.spread + plan.lines.whole + 2 : this.planes.length);
    this.targetCount = this.planes.length;
    this.targets = Int32Array.from(this.planes.keys());
    this.amounts = new Float64Array(this.targetCount);
    this.solid = plan.footprint === 'cube';
    this.smooth = (this.solid ? 20 : 32) * Math.max(...plan.sides.slice(0, this.solid ? 3 : 2));
    const row = (): Float64Array => new Float64Array(plan.pixels[0] + 1);
    this.shares = row();
    this.edges = [row(), row()];
    this.columns = new Int32Array(plan.pixels[0] + 1);
    this.fractions = row();
    this.signs = row();
  }

  recordsOf(slot: Slot): Float64Array {
    return new Float64Array(this.at.buffer, slot.records, this.stride * CAPACITY);
  }

  classify(slot: Slot, count: number): boolean {
    const records = this.recordsOf(slot);
    const firstRows = new Int32Array(this.at.buffer, slot.firstRows, count);
    const lastRows = new Int32Array(this.at.buffer, slot.lastRows, count);
    if (this.plan.lines) this.at.simd.placeLines(this.plan.lines.address, slot.records, count);
    for (let i = 0; i < count; i++) this.classifyRecord(records, i, firstRows, lastRows);
    return true;
  }

  /** Writes the first and last row of record `i`, and makes its support positive. */
  classifyRecord(records: Float64Array, i: number, firstRows: Int32Array, lastRows: Int32Array): void {
    const at = i * this.stride;
    const axis = this.solid ? 2 : 1;
    const support = (records[at + SUPPORT] = Math.max(records[at + SUPPORT], LEAST_SUPPORT));
    firstRows[i] = this.firstCell(axis, records[at + axis] - support);
    lastRows[i] = this.lastCell(axis, records[at + axis] + support);
  }

  private firstCell(axis: number, from: number): number {
    return Math.min(Math.max(0, Math.floor(from / this.plan.sides[axis])), this.plan.pixels[axis]) | 0;
  }

  private lastCell(axis: number, to: number): number {
    return Math.max(Math.min(this.plan.pixels[axis] - 1, Math.floor(to / this.plan.sides[axis])), -1) | 0;
  }

  paint(band: Band, slot: Slot, picks: number, count: number): void {
    const records = this.recordsOf(slot);
    for (const pick of new Int32Array(this.at.buffer, picks, count))
      this.paintRecord(band, records, pick * this.stride);
  }

  /** Adds the record that starts at `at`. The sign of its support is ignored. */
  paintRecord(band: Band, records: Float64Array, at: number): void {
    if (this.plan.lines) this.takeLine(this.plan.lines, records, at);
    else for (let plane = 0; plane < this.targetCount; plane++) this.amounts[plane] = records[at + AMOUNTS + plane];
    this.x = records[at];
    const y = (this.y = records[at + 1]);
    const z = (this.z = records[at + 2]);
    const support = (this.support = Math.abs(records[at + SUPPORT]));
    const fromY = this.firstCell(1, y - support);
    const toY = this.lastCell(1, y + support);
    const draw = support < this.smooth ? this.integrateRows : this.sampleRows;
    if (!this.solid) return draw.call(this, Math.max(fromY, band.from), Math.min(toY, band.to - 1), 0);
    const toZ = Math.min(this.lastCell(2, z + support), band.to - 1);
    for (let k = Math.max(this.firstCell(2, z - support), band.from); k <= toZ; k++) draw.call(this, fromY, toY, k);
  }

  private takeLine({ address, channels, spread, whole, scratch }: LinesPlan, records: Float64Array, at: number): void {
    const { buffer, simd, thread } = this.at;
    const touched = simd.shareLine(address, records.byteOffset + 8 * at, scratch[thread]);
    const shares = new Float64Array(buffer, scratch[thread], touched & 0xffff);
    const add = (plane: number, amount: number): void => {
      this.targets[this.targetCount] = plane;
      this.amounts[this.targetCount++] = amount;
    };
    this.targetCount = 0;
    for (let i = 0; i < spread; i++) {
      shares.forEach((share, k) => add(i * channels + (touched >> 16) + k, share * records[at + AMOUNTS + i]));
    }
    for (let i = 0; i < whole; i++) add(spread * channels + i, records[at + AMOUNTS + spread + i]);
  }

  private addRow(j: number, k: number, from: number, to: number): void {
    const { shares, planes, targets, amounts } = this;
    const start = (k * this.plan.pixels[1] + j) * this.plan.pixels[0] - this.plan.skipped;
    for (let target = 0; target < this.targetCount; target++) {
      const values = planes[targets[target]];
      const amount = amounts[target];
      for (let i = from; i <= to; i++) values[start + i] += amount * shares[i];
    }
  }

  /** Rows fromY … toY of layer k, from differences of corner integrals. Those add up exactly, so no mass is lost. */
  private integrateRows(fromY: number, toY: number, k: number): void {
    const { sides, footprint } = this.plan;
    const { x, y, z, support } = this;
    const from = this.firstCell(0, x - support);
    const to = this.lastCell(0, x + support);
    const { shares } = this;
    this.locateEdges(from, to + 1, -x / support, sides[0] / support);
    const nearZ = this.solid ? Math.max(0, k * sides[2] - z, z - (k + 1) * sides[2]) : footprint === 'slice' ? z : 0;
    for (let j = fromY; j <= toY + 1; j++) {
      const lower = this.edges[j & 1];
      const upper = this.edges[1 - (j & 1)];
      const v = (j * sides[1] - y) / support;
      // Only the corners of the pixels that the support reaches in the two rows at this edge, and one more for rounding.
      const gap = Math.max(0, Math.abs(j * sides[1] - y) - sides[1]);
      const reach = Math.sqrt(Math.max(0, support * support - gap * gap - nearZ * nearZ));
      const left = Math.max(from, this.firstCell(0, x - reach) - 1);
      const right = Math.min(to, this.lastCell(0, x + reach) + 1) + 1;
      // A call of `fill` costs more than a short row.
      for (let i = left; i <= right; i++) upper[i] = 0;
      if (this.solid) {
        for (let face = k + 1; face >= k; face--) {
          const w = (face * sides[2] - z) / support;
          this.addCornersAtDepth(upper, left, right, v, w, face > k === w > 0 ? 1 : -1);
        }
      } else if (footprint === 'slice') {
        this.addCornersAtDepth(upper, left, right, v, z / support, 1 / support);
      } else {
        this.addCorners(upper, left, right, v, 0, 1);
      }
      if (j === fromY) continue;
      // Outside the support the differences leave rounding errors, which must not count as weight.
      const nearY = Math.max(0, (j - 1) * sides[1] - y, y - j * sides[1]);
      const chord = Math.sqrt(support * support - nearY * nearY - nearZ * nearZ);
      if (!(chord > 0)) continue;
      const first = Math.max(from, this.firstCell(0, x - chord));
      const last = Math.min(to, this.lastCell(0, x + chord));
      for (let i = first; i <= last; i++) {
        const share = upper[i + 1] - upper[i] - lower[i + 1] + lower[i];
        shares[i] = share > 0 ? share : 0;
      }
      this.addRow(j - 1, k, first, last);
    }
  }

  /** Edge i lies at u + i × step from the particle, in supports. */
  private locateEdges(from: number, to: number, u: number, step: number): void {
    const { steps } = this.plan;
    for (let i = from; i <= to; i++) {
      const edge = u + i * step;
      const atU = Math.min(Math.abs(edge), 1) * steps;
      this.columns[i] = Math.min(atU | 0, steps - 1);
      this.fractions[i] = atU - this.columns[i];
      this.signs[i] = edge < 0 ? -1 : 1;
    }
  }

  private addCornersAtDepth(out: Float64Array, from: number, to: number, v: number, w: number, weight: number): void {
    const depth = Math.min(Math.abs(w), 1) * this.plan.steps;
    const layer = Math.min(depth | 0, this.plan.steps - 1);
    this.addCorners(out, from, to, v, layer, weight * (layer + 1 - depth));
    this.addCorners(out, from, to, v, layer + 1, weight * (depth - layer));
  }

  /** Adds `weight` × one layer's integral from the centre to (edge i, v), for i = from … to. */
  private addCorners(out: Float64Array, from: number, to: number, v: number, layer: number, weight: number): void {
    const { corners, steps } = this.plan;
    const { columns, fractions, signs } = this;
    const atV = Math.min(Math.abs(v), 1) * steps;
    const row = Math.min(atV | 0, steps - 1);
    const above = (v < 0 ? -weight : weight) * (atV - row);
    const below = (v < 0 ? -weight : weight) - above;
    const start = (layer * (steps + 1) + row) * (steps + 1);
    for (let i = from; i <= to; i++) {
      const at = start + columns[i];
      const left = below * corners[at] + above * corners[at + steps + 1];
      const right = below * corners[at + 1] + above * corners[at + steps + 2];
      out[i] += signs[i] * (left + fractions[i] * (right - left));
    }
  }

  /** Rows fromY … toY of layer k, from a kernel widened along each axis by the variance of a pixel. */
  private sampleRows(fromY: number, toY: number, k: number): void {
    const { sides, footprint, profile, variance } = this.plan;
    const { x, y, z, support } = this;
    const [radiusX, radiusY, radiusZ] = sides.map((side) => Math.sqrt(support ** 2 + side ** 2 / (12 * variance)));
    const w = this.solid ? ((k + 0.5) * sides[2] - z) / radiusZ : footprint === 'slice' ? z / support : 0;
    const inDepth = this.solid ? sides[2] / radiusZ : footprint === 'slice' ? 1 / support : 1;
    const step = sides[0] / radiusX;
    const scale = step * (sides[1] / radiusY) * inDepth;
    const u = step / 2 - x / radiusX;
    const steps = profile.length - 2;
    const { shares } = this;
    for (let j = fromY; j <= toY; j++) {
      const rest = (((j + 0.5) * sides[1] - y) / radiusY) ** 2 + w * w;
      if (rest >= 1) continue;
      const chord = radiusX * Math.sqrt(1 - rest) - sides[0] / 2;
      const first = this.firstCell(0, x - chord);
      const last = this.lastCell(0, x + chord);
      for (let i = first; i <= last; i++) {
        const along = u + i * step;
        const position = (along * along + rest) * steps;
        const entry = position | 0;
        shares[i] =
          entry < steps ? scale * (profile[entry] + (position - entry) * (profile[entry + 1] - profile[entry])) : 0;
      }
      this.addRow(j, k, first, last);
    }
  }
}

export const round = roundHandler((plan: PlanWithPlanes, at: PainterContext) => {
  return new ExactPainter(plan, plan.planes.map(receive), at);
});
