// Draws some particles as `--exact` does, on the pyramid's finest level, and leaves the others to their stamps.
import { MinimaSearch, type Minima } from '../deposit/minima.js';
import type { Painter, PainterContext } from '../deposit/scheme.js';
import { AMOUNTS, SUPPORT } from '../deposit/slot.js';
import { ExactPainter, type ExactPlan } from '../exact/painter.js';
import { product } from '../grid.js';

export interface RefiningPlan {
  /** For the cells of the finest level, and where each of its planes starts in the arena and how many cells it has there. */
  readonly exact: ExactPlan;
  readonly planes: readonly number[];
  readonly cells: number;
  /** A particle with a smaller support, in the records' unit, is always drawn exactly. */
  readonly exactBelow: number;
  /** So is one that reaches a faint pixel of any of these. */
  readonly minima: readonly Minima[];
  /** That of the stamps; see effort.ts. */
  readonly fineness: number;
}

/**
 * A stamp's rim is off by up to a thousandth of its peak, which matters in a pixel that holds under this share of it. A
 * column ends more smoothly than the kernel itself, and is fitted better.
 */
const FAINT_SHARES = { column: 0.03, flat: 0.2, slice: 0.2, cube: 0.2 };

/** The way down the pyramid carries a stamp of the least fineness this many supports beyond its rim. */
const BLUR_REACH = 0.4;

/** Tells whether the record at `at` is to be drawn exactly. */
function chooser(plan: RefiningPlan): (records: Float64Array, at: number) => boolean {
  const { exactBelow } = plan;
  const reach = 1 + BLUR_REACH / plan.fineness;
  const { footprint, profile } = plan.exact;
  const searches = plan.minima.map((minima) => new MinimaSearch(minima));
  const amounts = plan.minima.map(({ amount }) => AMOUNTS + amount);
  const pixel = product(plan.minima[0]?.sides ?? []);
  const faintShare = FAINT_SHARES[footprint];
  const steps = profile.length - 2;
  return (records, at) => {
    const support = records[at + SUPPORT];
    if (support < exactBelow) return true;
    if (searches.length === 0) return false;

    const inverse = 1 / Math.max(support, 1e-12);
    const depth = footprint === 'slice' ? Math.min((records[at + 2] * inverse) ** 2, 1) : 0;
    const peak = profile[(depth * steps) | 0] * pixel * inverse * inverse * (footprint === 'cube' ? inverse : 1);
    const share = faintShare * Math.min(peak, 1) * (footprint === 'slice' ? inverse : 1);
    const radius = reach * support * Math.sqrt(1 - depth) + 1;
    const z = footprint === 'cube' ? records[at + 2] : 0;
    for (let i = 0; i < searches.length; i++) {
      const faint = share * Math.abs(records[at + amounts[i]]);
      if (searches[i].anyBelow(faint, records[at], records[at + 1], z, radius)) return true;
    }
    return false;
  };
}

/** A record that is drawn exactly is marked by a negative support. Both kinds are painted in the order of the file. */
export function refiningPainter(stamps: Painter, plan: RefiningPlan, at: PainterContext): Painter {
  const { buffer } = at;
  const planes = plan.planes.map((address) => new Float64Array(buffer, address, plan.cells));
  const exact = new ExactPainter(plan.exact, planes, at);
  const { stride } = exact;
  const isExact = chooser(plan);
  return {
    open: stamps.open,
    classify(slot, count) {
      const records = exact.recordsOf(slot);
      // The stamps of a slice replace a record's depth, support and amounts by those of its cut.
      const whole = plan.exact.footprint === 'slice' ? records.slice(0, count * stride) : records;
      if (!stamps.classify(slot, count)) return false;
      const firstRows = new Int32Array(buffer, slot.firstRows, count);
      const lastRows = new Int32Array(buffer, slot.lastRows, count);
      for (let i = 0, start = 0; i < count; i++, start += stride) {
        if (!isExact(whole, start)) continue;
        if (whole !== records) records.set(whole.subarray(start, start + stride), start);
        exact.classifyRecord(records, i, firstRows, lastRows);
        records[start + SUPPORT] *= -1;
      }
      return true;
    },
    paint(band, slot, picks, count) {
      if (band.level > 0) return stamps.paint(band, slot, picks, count);
      const records = exact.recordsOf(slot);
      const numbers = new Int32Array(buffer, picks, count);
      let painted = 0;
      for (let i = 0; i < count; i++) {
        if (records[numbers[i] * stride + SUPPORT] >= 0) continue;
        if (i > painted) stamps.paint(band, slot, picks + 4 * painted, i - painted);
        exact.paintRecord(band, records, numbers[i] * stride);
        painted = i + 1;
      }
      if (count > painted) stamps.paint(band, slot, picks + 4 * painted, count - painted);
    },
  };
}
