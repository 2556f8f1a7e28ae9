// The sky's part on the threads. Each level holds amounts per steradian until the pyramid is collapsed.
import { roundHandler } from '../deposit/round.js';
import type { Band, Painter, PainterContext } from '../deposit/scheme.js';
import { AMOUNTS, CAPACITY, LEVEL_SHIFT, type Slot } from '../deposit/slot.js';
import { KERNELS, type KernelName } from '../kernels.js';
import { receive, type Posted } from '../shared.js';
import { Healpix } from './healpix.js';
import { gridsOf, type Level } from './levels.js';
import { Rays, type Shell } from './rays.js';
import type { Rings } from './rings.js';
import { Stamp, STAMP_CELLS, type StampPlan } from './stamp.js';

export interface Sky {
  readonly nside: number;
  readonly nested: boolean;
  readonly kernel: KernelName;
  readonly shell: Shell;
  readonly exact: boolean;
  /** A shared flag, set if a point mass lay at the observer and was left out. */
  readonly blinded: Int32Array;
}

export interface SkyPlan extends Sky {
  /** From level 1 on. */
  readonly levels: readonly Level[];
  /** By level, from 0 on, and plane. A level has either sums, or the addresses of drafts of them in RING order. */
  readonly sums: readonly (readonly Posted<Float64Array>[])[];
  readonly drafts: readonly (readonly number[])[];
  readonly stamps: StampPlan;
}

/** The fewest pixels, or parts of pixels, to a particle's standard deviation. */
const PIXELS_PER_SIGMA = { fast: 1.5, exact: 5 };

/** The fewest cells of a coarse level to a standard deviation. */
const CELLS_PER_SIGMA = 2.2;

/** Cells are far from square at a pole, so within this many standard deviations of one they are taken half as wide. */
const POLAR_SIGMAS = 3;

/** Pixels are split up to this order, at which cells are still counted in 31 bits. */
const FINEST_ORDER = 27;

/** `classify` replaces a record's position with its direction, as in simd/sky/rows.ts, and keeps its support. */
const [COS, SIN, TURNS, SUPPORT] = [0, 1, 2, 3];

/** And adds these, counted from the record's end: the order of its HEALPix grid, if any, and its rows on its grid. */
const [DISTANCE, ORDER, FIRST, LAST] = [-4, -3, -2, -1];
export const SPARE = 4;

/** In place of an order: the particle lies within one pixel, whose RING index is in place of its first row. */
const WITHIN_PIXEL = -1;

class SkyPainter implements Painter {
  private readonly grids: readonly Rings[];
  private readonly pixels: Healpix;
  /** By order. */
  private readonly splits = Array.from({ length: FINEST_ORDER + 1 }, (_, order) => new Healpix(1 << order));
  /** By level and plane: the drafts, or else the sums. */
  private readonly sums: Float64Array[][];
  /** Whether the pixels in `sums` are in NESTED order. */
  private readonly nested: boolean;
  private readonly buffer: ArrayBufferLike;
  private readonly rays: Rays;
  private readonly stamp: Stamp;
  private readonly stride: number;

  constructor(
    private readonly plan: SkyPlan,
    context: PainterContext,
  ) {
    const buffer = (this.buffer = context.buffer);
    [this.pixels] = this.grids = gridsOf(plan.nside, plan.nested, plan.levels);
    this.sums = this.grids.map((grid, level) => [
      ...plan.sums[level].map(receive),
      ...plan.drafts[level].map((address) => new Float64Array(buffer, address, grid.startOf(grid.rows))),
    ]);
    this.nested = plan.nested && plan.sums[0].length > 0;
    this.rays = new Rays(plan.kernel, plan.shell);
    this.stamp = new Stamp(plan.stamps, context);
    this.stride = AMOUNTS + this.sums[0].length + SPARE;
  }

  classify(slot: Slot, count: number): boolean {
    const { rays, pixels, plan, stride } = this;
    const records = new Float64Array(this.buffer, slot.records, stride * count);
    const firstRows = new Int32Array(this.buffer, slot.firstRows, count).fill(0);
    const lastRows = new Int32Array(this.buffer, slot.lastRows, count).fill(-1);
    const sigmaPerWidth = Math.sqrt(KERNELS[plan.kernel].variance3D);
    const leastSigma = PIXELS_PER_SIGMA[plan.exact ? 'exact' : 'fast'] * Math.sqrt(pixels.area);
    const ownOrder = Math.log2(plan.nside) | 0;
    for (let i = 0, at = 0, end = stride; i < count; i++, at = end, end += stride) {
      const x = records[at];
      const y = records[at + 1];
      const z = records[at + 2];
      const distance = Math.sqrt(x * x + y * y + z * z);
      if (!rays.aim(distance, records[at + SUPPORT])) continue;
      if (distance === 0 && rays.reach === 0) {
        Atomics.store(plan.blinded, 0, 1);
        continue;
      }
      const cos = (records[at + COS] = distance > 0 ? z / distance : 1);
      const sin = (records[at + SIN] = distance > 0 ? Math.sqrt(x * x + y * y) / distance : 0);
      const signed = Math.atan2(y, x);
      const longitude = signed >= 0 ? signed : signed + 2 * Math.PI < 2 * Math.PI ? signed + 2 * Math.PI : 0;
      records[at + TURNS] = longitude / (2 * Math.PI);
      records[end + DISTANCE] = distance;
      const total = rays.total();
      for (let amount = at + AMOUNTS; amount < end - SPARE; amount++) records[amount] *= total;

      let sigma = sigmaPerWidth * rays.width;
      if (sin < POLAR_SIGMAS * sigma && Math.asin(sin) < POLAR_SIGMAS * sigma) sigma /= 2;
      let level = 0;
      while (level < plan.levels.length && sigma >= CELLS_PER_SIGMA * plan.levels[level].side) level++;
      let order = ownOrder;
      for (; sigma < leastSigma && order <= FINEST_ORDER; sigma *= 2) order++;

      if (order > ownOrder) {
        // The angle of a reach u is 2 asin √(u / 2), which is at most this.
        const within = pixels.find(cos, sin, longitude, Math.sqrt(2 * rays.reach) * (1 + rays.reach / 3));
        if (within || order > FINEST_ORDER) {
          records[end + ORDER] = WITHIN_PIXEL;
          records[end + FIRST] = pixels.startOf(pixels.row) + pixels.cell;
          firstRows[i] = lastRows[i] = pixels.row;
          continue;
        }
      }
      records[end + ORDER] = order;
      this.findRows(this.grids[level], records, at);
      firstRows[i] = (level << LEVEL_SHIFT) + records[end + FIRST];
      lastRows[i] = (level << LEVEL_SHIFT) + records[end + LAST];
      if (order > ownOrder) this.findRows(this.splits[order], records, at);
    }
    return true;
  }

  /** Writes the rows that the aimed particle reaches, and the next ones: a HEALPix pixel reaches as far as their centres. */
  private findRows(grid: Rings, records: Float64Array, at: number): void {
    const { reach } = this.rays;
    const cos = records[at + COS];
    const sin = records[at + SIN];
    const cosReach = 1 - reach;
    const sinReach = Math.sqrt(reach * (2 - reach));
    // The sines of the colatitudes of its two ends. One is negative if it covers that pole.
    const north = sin * cosReach - cos * sinReach;
    const south = sin * cosReach + cos * sinReach;
    const first = north > 0 && reach < 2 ? grid.rowAt(cos * cosReach + sin * sinReach, north) : 0;
    const last = south > 0 && reach < 2 ? grid.rowAt(cos * cosReach - sin * sinReach, south) : grid.rows;
    records[at + this.stride + FIRST] = Math.max(0, Math.floor(first));
    records[at + this.stride + LAST] = Math.min(grid.rows - 1, Math.ceil(last));
  }

  paint(band: Band, slot: Slot, picks: number, count: number): void {
    const { rays, stamp, stride, pixels } = this;
    const records = new Float64Array(this.buffer, slot.records, stride * CAPACITY);
    const numbers = new Int32Array(this.buffer, picks, count);
    const planes = this.sums[0];
    for (let i = 0; i < count; i++) {
      const at = numbers[i] * stride;
      if (records[at + stride + ORDER] === WITHIN_PIXEL) {
        const ringIndex = records[at + stride + FIRST] | 0;
        const index = this.nested ? pixels.indexOfRing(ringIndex) : ringIndex;
        for (let plane = 0; plane < planes.length; plane++) {
          planes[plane][index] += records[at + AMOUNTS + plane] / pixels.area;
        }
        continue;
      }
      rays.aim(records[at + stride + DISTANCE], records[at + SUPPORT]);
      stamp.choose(rays, slot.records + 8 * at, band.level > 0 ? this.plan.levels[band.level - 1].blur : 0);
      this.draw(band, records, at);
    }
  }

  /** The whole stamp is evaluated, in every band that it touches, because its integral normalises it. */
  private draw(band: Band, records: Float64Array, at: number): void {
    const { stamp, pixels } = this;
    const { level } = band;
    const nside = 1 << records[at + this.stride + ORDER];
    const first = records[at + this.stride + FIRST] | 0;
    const last = records[at + this.stride + LAST] | 0;
    if (nside > pixels.nside) {
      stamp.walk(level, nside, first, last);
      const count = stamp.list(pixels.nside);
      return this.addList(band, count, records, at, stamp.integral);
    }
    if (level > 0 || 2 * Math.PI * this.rays.reach < (pixels.area * STAMP_CELLS) / 2) {
      stamp.walk(level, nside, first, last);
      return this.add(band, records, at, stamp.integral);
    }
    // Too large to keep, which happens only without a pyramid.
    let integral = 0;
    for (let row = first; row <= last; row++) {
      stamp.walk(level, nside, row, row);
      integral += stamp.integral;
    }
    for (let row = Math.max(first, band.from); row <= last && row < band.to; row++) {
      stamp.walk(level, nside, row, row);
      this.add(band, records, at, integral);
    }
  }

  private add(band: Band, records: Float64Array, at: number, integral: number): void {
    // A shell that only grazes the kernel may leave nothing that can be told from zero.
    if (!(integral > 0)) return;
    const drafts = this.plan.drafts[band.level];
    let plane = 0;
    while (plane < drafts.length && this.stamp.add(band, drafts[plane], records[at + AMOUNTS + plane] / integral)) {
      plane++;
    }
    if (plane === 0) this.addList(band, this.stamp.list(this.pixels.nside), records, at, integral);
  }

  private addList({ level, from, to }: Band, count: number, records: Float64Array, at: number, integral: number): void {
    if (!(integral > 0)) return;
    const { indices, values } = this.stamp;
    const start = this.grids[level].startOf(from) | 0;
    const end = this.grids[level].startOf(to) | 0;
    const nested = this.nested && level === 0;
    const planes = this.sums[level];
    for (let plane = 0; plane < planes.length; plane++) {
      const sums = planes[plane];
      const amount = records[at + AMOUNTS + plane] / integral;
      for (let i = 0; i < 2 * count; i += 2) {
        const index = indices[i];
        if (index >= start && index < end) sums[nested ? this.pixels.indexOfRing(index) : index] += values[i] * amount;
      }
    }
  }
}

export const round = roundHandler((plan: SkyPlan, context: PainterContext) => new SkyPainter(plan, context));
