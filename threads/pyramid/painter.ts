// Drawing on the pyramid, on the threads. The loops are in simd/.
import { roundHandler } from '../deposit/round.js';
import type { Painter } from '../deposit/scheme.js';
import type { LinesPlan } from '../lines/lines.js';
import { refiningPainter, type RefiningPlan } from './refining.js';
import { clipRows, type Window } from './windows.js';

export interface PyramidPlan {
  /** The address of the `Grid` of simd/grid.ts. */
  readonly grid: number;
  /** For each thread, the address of its scratch memory. */
  readonly scratch: readonly number[];
  readonly planes: number;
  readonly lines: LinesPlan | undefined;
  /** Set where some particles may be drawn exactly. */
  readonly refining?: RefiningPlan;
  /** Set for a slab: the sheets of each level that it holds. */
  readonly windows?: readonly Window[];
}

export const round = roundHandler<PyramidPlan>(({ grid, scratch, planes, lines, refining, windows }, at) => {
  const { simd, thread } = at;
  const line = lines ? [lines.address, lines.scratch[thread]] : [0, 0];
  const painter: Painter = {
    classify(slot, count) {
      if (lines) simd.placeLines(lines.address, slot.records, count);
      return simd.classify(grid, slot.records, count, slot.firstRows, slot.lastRows) === 1;
    },
    open: ({ level, from, to }) => simd.clearRows(grid, level, from, to, planes),
    paint: ({ level, from, to }, slot, picks, count) => {
      simd.paint(grid, level, from, to, slot.records, picks, count, scratch[thread], line[0], line[1]);
    },
  };
  const whole = refining ? refiningPainter(painter, refining, at) : painter;
  if (!windows) return whole;
  return {
    ...whole,
    classify(slot, count) {
      if (!whole.classify(slot, count)) return false;
      clipRows(at.buffer, slot, count, windows);
      return true;
    },
  };
});
