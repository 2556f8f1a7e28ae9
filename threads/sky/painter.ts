// The sky's part on the threads. Each level holds amounts per steradian until the pyramid is collapsed.
import { roundHandler } from '../deposit/round.js';
import type { Band, Painter, PainterContext } from '../deposit/scheme.js';
import { AMOUNTS, CAPACITY, LEVEL_SHIFT, type Slot } from '../deposit/slot.js';
import { KERNELS, type KernelName } from '../kernels.js';
import { receive, type Posted } from '../shared.js';
import { Healpix } from './healpix.js';
import { gridsOf, type Level } from './levels.js';
import { SkyProfile } from './profile.js';
import { Rays, type Shell } from './rays.js';
import type { Rings } from './rings.js';
import { RUN, Stamp, STAMP_CELLS } from './stamp.js';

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
  /** By level, from 0 on, and plane. */
  readonly sums: readonly (readonly Posted<Float64Array>[])[];
}

/** The steps in a profile, and the fewest pixels, or parts of pixels, to a particle's standard deviation. */
const QUALITIES = { fast: { steps: 64, pixelsPerSigma: 1.5 }, exact: { steps: 512, pixelsPerSigma: 5 } };

/** The fewest cells of a coarse level to a standard deviation. */
const CELLS_PER_SIGMA = 2.2;

/** Cells are far from square at a pole, so within this many standard deviations of one they are taken half as wide. */
const POLAR_SIGMAS = 3;

/** Pixels are split up to this order, at which cells are still counted in 31 bits. */
const FINEST_ORDER = 27;

/** `classify` replaces a record's position with these, and keeps its support. */
const [COLATITUDE, LONGITUDE, DISTANCE, SUPPORT] = [0, 1, 2, 3];

/** And adds these, counted from the record's end. Its order is that of its HEALPix grid, if any. */
const [ANGLE, ORDER] = [-2, -1];
export const SPARE = 2;

/** In place of an order: the particle lies within one pixel. */
const WITHIN_PIXEL = -1;

class SkyPainter implements Painter {
  private readonly grids: readonly Rings[];
  private readonly pixels: Healpix;
  /** By order. */
  private readonly splits = Array.from({ length: FINEST_ORDER + 1 }, (_, order) => new Healpix(1 << order));
  private readonly sums: Float64Array[][];
  private readonly rays: Rays;
  private readonly profile: SkyProfile;
  private readonly stamp: Stamp;
  private readonly stride: number;
  /** The amounts of the record being drawn, per unit of its stamp. */
  private readonly amounts: Float64Array;

  constructor(
    private readonly plan: SkyPlan,
    private readonly buffer: ArrayBufferLike,
  ) {
    [this.pixels] = this.grids = gridsOf(plan.nside, plan.nested, plan.levels);
    this.sums = plan.sums.map((planes) => planes.map(receive));
    this.rays = new Rays(plan.kernel, plan.shell);
    this.profile = new SkyProfile(QUALITIES[plan.exact ? 'exact' : 'fast'].steps);
    this.stamp = new Stamp(this.profile);
    this.amounts = new Float64Array(this.sums[0].length);
    this.stride = AMOUNTS + this.amounts.length + SPARE;
  }

  classify(slot: Slot, count: number): boolean {
    const { rays, pixels, plan } = this;
    const records = new Float64Array(this.buffer, slot.records, this.stride * CAPACITY);
    const firstRows = new Int32Array(this.buffer, slot.firstRows, count).fill(0);
    const lastRows = new Int32Array(this.buffer, slot.lastRows, count).fill(-1);
    const sigmaPerWidth = Math.sqrt(KERNELS[plan.kernel].variance3D);
    const leastSigma = QUALITIES[plan.exact ? 'exact' : 'fast'].pixelsPerSigma * Math.sqrt(pixels.area);
    const ownOrder = Math.log2(plan.nside);
    for (let i = 0, at = 0; i < count; i++, at += this.stride) {
      const x = records[at];
      const y = records[at + 1];
      const z = records[at + 2];
      const distance = Math.sqrt(x * x + y * y + z * z);
      if (!rays.aim(distance, records[at + SUPPORT])) continue;
      if (distance === 0 && rays.reach === 0) {
        Atomics.store(plan.blinded, 0, 1);
        continue;
      }
      const colatitude = (records[at + COLATITUDE] = Math.atan2(Math.sqrt(x * x + y * y), z));
      const signed = Math.atan2(y, x);
      const longitude = (records[at + LONGITUDE] = signed < 0 ? (signed + 2 * Math.PI) % (2 * Math.PI) : signed);
      const angle = (records[at + this.stride + ANGLE] = 2 * Math.asin(Math.sqrt(rays.reach / 2)));
      records[at + DISTANCE] = distance;

      let sigma = sigmaPerWidth * rays.width;
      if (Math.min(colatitude, Math.PI - colatitude) < POLAR_SIGMAS * sigma) sigma /= 2;
      let level = 0;
      while (level < plan.levels.length && sigma >= CELLS_PER_SIGMA * plan.levels[level].side) level++;
      let order = ownOrder;
      for (; sigma < leastSigma && order <= FINEST_ORDER; sigma *= 2) order++;

      if (order > ownOrder) {
        const within = pixels.find(Math.cos(colatitude), Math.sin(colatitude), longitude, angle);
        if (within || order > FINEST_ORDER) {
          records[at + this.stride + ORDER] = WITHIN_PIXEL;
          firstRows[i] = lastRows[i] = pixels.row;
          continue;
        }
      }
      records[at + this.stride + ORDER] = order;
      firstRows[i] = (level << LEVEL_SHIFT) + firstRow(this.grids[level], colatitude - angle);
      lastRows[i] = (level << LEVEL_SHIFT) + lastRow(this.grids[level], colatitude + angle);
    }
    return true;
  }

  paint(band: Band, slot: Slot, picks: number, count: number): void {
    const { rays, stamp, profile, pixels } = this;
    const records = new Float64Array(this.buffer, slot.records, this.stride * CAPACITY);
    for (const pick of new Int32Array(this.buffer, picks, count)) {
      const at = pick * this.stride;
      rays.aim(records[at + DISTANCE], records[at + SUPPORT]);
      stamp.cos = Math.cos(records[at + COLATITUDE]);
      stamp.sin = Math.sin(records[at + COLATITUDE]);
      stamp.longitude = records[at + LONGITUDE];
      if (records[at + this.stride + ORDER] === WITHIN_PIXEL) {
        pixels.find(stamp.cos, stamp.sin, stamp.longitude, 0);
        this.normalise(records, at, pixels.area);
        this.addToPixel(pixels.row, pixels.cell, 1);
        continue;
      }
      profile.trace(rays);
      if (band.level > 0) profile.sharpen(this.plan.levels[band.level - 1].blur);
      else profile.prepareMeans();
      this.draw(
        band,
        band.level > 0 ? this.grids[band.level] : this.splits[records[at + this.stride + ORDER] | 0],
        records,
        at,
      );
    }
  }

  /** The whole stamp is evaluated, in every band that it touches, because its integral normalises it. */
  private draw(band: Band, grid: Rings, records: Float64Array, at: number): void {
    const { stamp, pixels } = this;
    const first = firstRow(grid, records[at + COLATITUDE] - records[at + this.stride + ANGLE]);
    const last = lastRow(grid, records[at + COLATITUDE] + records[at + this.stride + ANGLE]);
    const split = grid instanceof Healpix && grid.nside > pixels.nside;
    if (split || band.level > 0 || 2 * Math.PI * this.rays.reach < (pixels.area * STAMP_CELLS) / 2) {
      stamp.walk(grid, first, last);
      this.normalise(records, at, stamp.integral);
      return split ? this.addParts(band, grid) : this.addRuns(band);
    }
    // Too large to keep, which happens only without a pyramid.
    let integral = 0;
    for (let row = first; row <= last; row++) {
      stamp.walk(grid, row, row);
      integral += stamp.integral;
    }
    this.normalise(records, at, integral);
    for (let row = Math.max(first, band.from); row <= last && row < band.to; row++) {
      stamp.walk(grid, row, row);
      this.addRuns(band);
    }
  }

  private normalise(records: Float64Array, at: number, integral: number): void {
    const { amounts } = this;
    // A shell that only grazes the kernel may leave nothing that float64 can tell from zero.
    const factor = integral > 0 ? this.rays.total() / integral : 0;
    for (let plane = 0; plane < amounts.length; plane++) amounts[plane] = factor * records[at + AMOUNTS + plane];
  }

  private addToPixel(row: number, cell: number, value: number): void {
    const { amounts } = this;
    const planes = this.sums[0];
    const index = this.pixels.indexOf(row, cell);
    for (let plane = 0; plane < planes.length; plane++) planes[plane][index] += amounts[plane] * value;
  }

  private addRuns({ level, from, to }: Band): void {
    const { values, runs, runCount } = this.stamp;
    const { amounts } = this;
    const grid = this.grids[level];
    const planes = this.sums[level];
    for (let run = 0, start = 0; run < RUN * runCount; start += runs[run + 2], run += RUN) {
      const row = runs[run];
      const first = runs[run + 1];
      const length = runs[run + 2];
      if (row < from || row >= to) continue;
      const ahead = Math.min(length, runs[run + 3] - first);
      if (!grid.consecutive) {
        for (let i = 0; i < length; i++) this.addToPixel(row, i < ahead ? first + i : i - ahead, values[start + i]);
        continue;
      }
      const base = grid.indexOf(row, 0) | 0;
      for (let plane = 0; plane < planes.length; plane++) {
        const sums = planes[plane];
        const amount = amounts[plane];
        for (let i = 0; i < ahead; i++) sums[base + first + i] += amount * values[start + i];
        for (let i = ahead; i < length; i++) sums[base + i - ahead] += amount * values[start + i];
      }
    }
  }

  /** Adds a stamp on a finer grid to the pixels that hold its cells. */
  private addParts({ from, to }: Band, fine: Healpix): void {
    const { values, runs, runCount } = this.stamp;
    const { pixels } = this;
    const share = fine.area / pixels.area;
    for (let run = 0, start = 0; run < RUN * runCount; start += runs[run + 2], run += RUN) {
      const fineRow = runs[run];
      const first = runs[run + 1];
      const length = runs[run + 2];
      const cells = runs[run + 3];
      for (let i = 0; i < length;) {
        const cell = first + i < cells ? first + i : first + i - cells;
        const end = Math.min(length, i + pixels.findParent(fine, fineRow, cell));
        let sum = 0;
        for (; i < end; i++) sum += values[start + i];
        if (pixels.row >= from && pixels.row < to) this.addToPixel(pixels.row, pixels.cell, share * sum);
      }
    }
  }
}

/** These take in the next row too: a HEALPix pixel reaches as far as its centres. */
function firstRow(grid: Rings, colatitude: number): number {
  return Math.max(0, Math.floor(grid.rowAt(Math.max(0, colatitude)))) | 0;
}

function lastRow(grid: Rings, colatitude: number): number {
  return Math.min(grid.rows - 1, Math.ceil(grid.rowAt(Math.min(Math.PI, colatitude)))) | 0;
}

export const round = roundHandler((plan: SkyPlan, { buffer }: PainterContext) => new SkyPainter(plan, buffer));
