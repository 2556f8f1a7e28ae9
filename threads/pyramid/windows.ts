// Which sheets of each level a slab needs. Those are drawn and collapsed as in one piece, so there is no seam.
import { LEVEL_SHIFT, type Slot } from '../deposit/slot.js';
import type { AxisLevel } from './levels.js';

/** Sheets `from` … `to` − 1 of a level. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

/** The finest level's window, and on each coarser one the sheets that feed the one before. */
function windowsAbove(finest: Window, axis: readonly AxisLevel[]): Window[] {
  const windows = [finest];
  for (const { firstTap, taps } of axis.slice(0, -1)) {
    const { from, to } = windows[windows.length - 1];
    windows.push({ from: firstTap[from >> 1], to: firstTap[(to - 1) >> 1] + taps });
  }
  return windows;
}

/** For each level, the most sheets that any slab holds. */
export function mostSheets(slabs: readonly (readonly Window[])[]): number[] {
  return slabs[0].map((_, level) => slabs.reduce((most, { [level]: { from, to } }) => Math.max(most, to - from), 0));
}

/**
 * The windows of each of the fewest equal slabs that fit in `room`, or of slabs one pixel thick. `axis` runs across the
 * sheets, `split` of which make a pixel. `sheetBytes` is by level, for all planes together.
 */
export function cutIntoSlabs(
  axis: readonly AxisLevel[],
  split: number,
  sheetBytes: readonly number[],
  room: number,
): Window[][] {
  const pixels = axis[0].cells / split;
  for (let count = Math.min(pixels, Math.ceil((axis[0].cells * sheetBytes[0]) / Math.max(1, room))); ; count++) {
    const edge = (slab: number): number => split * Math.floor((pixels * slab) / count);
    const slabs = Array.from({ length: count }, (_, i) => windowsAbove({ from: edge(i), to: edge(i + 1) }, axis));
    const bytes = mostSheets(slabs).reduce((sum, sheets, level) => sum + sheets * sheetBytes[level], 0);
    if (bytes <= room || count === pixels) return slabs;
  }
}

/** Cuts the rows of a slot's records to the window of their level, which leaves many with none. */
export function clipRows(buffer: ArrayBufferLike, slot: Slot, count: number, windows: readonly Window[]): void {
  const firstRows = new Int32Array(buffer, slot.firstRows, count);
  const lastRows = new Int32Array(buffer, slot.lastRows, count);
  for (let i = 0; i < count; i++) {
    if (lastRows[i] < firstRows[i]) continue;
    const level = firstRows[i] >> LEVEL_SHIFT;
    const { from, to } = windows[level];
    firstRows[i] = Math.max(firstRows[i], (level << LEVEL_SHIFT) + from);
    lastRows[i] = Math.min(lastRows[i], (level << LEVEL_SHIFT) + to - 1);
  }
}
