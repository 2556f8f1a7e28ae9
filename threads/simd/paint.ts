import { ANY_STAMP, KIND, RECORD, RUN, SQUARE_STAMP } from './footprint';
import { Grid, levelOf } from './grid';
import { Lines, shareLine } from './lines';
import { paintAnyProduct, paintFourSquare, paintThreeSquare } from './outer-product';
import { AMOUNTS } from './record';
import {
  paintAnyStamp,
  paintSquaresOf4,
  paintSquaresOf6,
  paintSquaresOf8,
  paintSquaresOf10,
  paintSquaresOf12,
  paintSquaresOf14,
  paintSquaresOf16,
} from './stamping';
import { FOOTPRINTS, setTarget, Target } from './target';
import { flatten, trace } from './trace';

/** Makes sheets from … to − 1 of a level's `planes` planes ready to be added to. */
export function clearRows(grid: Grid, levelIndex: i32, from: i32, to: i32, planes: i32): void {
  const level = levelOf(grid, levelIndex);
  for (let sheet = from; sheet < to; sheet++) {
    if (load<bool>(level.live + sheet)) continue;
    store<bool>(level.live + sheet, true);
    for (let plane = 0; plane < planes; plane++) {
      const start = level.data + level.planeBytes * plane + level.sheetBytes * sheet;
      // memory.fill goes byte by byte on shared memory.
      for (let cell = start; cell < start + level.sheetBytes; cell += 8) store<f64>(cell, 0);
    }
  }
}

/** Adds footprints, each with an amount for each of the target's planes. */
function paintRun(target: Target, footprint: usize, end: usize): void {
  do {
    const kind = load<i32>(footprint, KIND);
    if (kind === 3) inline.always(paintThreeSquare(target, footprint));
    else if (kind > 4) {
      switch (2 * (kind - SQUARE_STAMP)) {
        case 4:
          footprint = paintSquaresOf4(target, footprint, end);
          continue;
        case 6:
          footprint = paintSquaresOf6(target, footprint, end);
          continue;
        case 8:
          footprint = paintSquaresOf8(target, footprint, end);
          continue;
        case 10:
          footprint = paintSquaresOf10(target, footprint, end);
          continue;
        case 12:
          footprint = paintSquaresOf12(target, footprint, end);
          continue;
        case 14:
          footprint = paintSquaresOf14(target, footprint, end);
          continue;
        default:
          footprint = paintSquaresOf16(target, footprint, end);
          continue;
      }
    } else if (kind === 4) inline.always(paintFourSquare(target, footprint));
    else if (kind === ANY_STAMP) paintAnyStamp(target, footprint);
    else paintAnyProduct(target, footprint);
    footprint += 4;
  } while (footprint < end);
}

function paintPlanes(target: Target, footprint: usize, amounts: usize, first: i32, count: i32): void {
  target.data = target.level.data + target.planeBytes * first;
  target.planes = count;
  store<usize>(footprint, amounts - AMOUNTS, RECORD);
  paintRun(target, footprint, footprint + 4);
}

/** `amounts` has room for an f64 in each channel, and after those for as many shares. */
function paintLine(target: Target, footprint: usize, lines: Lines, amounts: usize): void {
  const record = load<usize>(footprint, RECORD);
  const shares = amounts + 8 * lines.channels;
  const touched = shareLine(lines, record, shares);
  const channels = touched & 0xffff;
  for (let index = 0; index < lines.spread; index++) {
    const amount = load<f64>(record + 8 * index, AMOUNTS);
    if (amount === 0 || channels === 0) continue;
    for (let k = 0; k < channels; k++) store<f64>(amounts + 8 * k, amount * load<f64>(shares + 8 * k));
    paintPlanes(target, footprint, amounts, index * lines.channels + (touched >> 16), channels);
  }
  if (lines.whole === 0) return;
  paintPlanes(target, footprint, record + AMOUNTS + 8 * lines.spread, lines.spread * lines.channels, lines.whole);
}

/**
 * Adds the picked records, in order, to sheets from … to − 1 of a level. Nothing else is written. `lines` is 0 unless
 * the records have a line; see `paintLine`.
 */
// prettier-ignore
export function paint(
  grid: Grid, levelIndex: i32, from: i32, to: i32, records: usize, picks: usize, count: i32, scratch: usize,
  lines: usize, amounts: usize,
): void {
  const target = setTarget(scratch, grid, levelOf(grid, levelIndex), from, to);
  const footprints = scratch + FOOTPRINTS;
  if (!grid.solid) flatten(footprints, footprints + 4 * min(count, RUN));
  for (let done = 0; done < count; done += RUN) {
    const run = min(count - done, RUN);
    const end = footprints + 4 * run;
    trace(grid, target, records, picks + 4 * done, run, footprints);
    if (lines === 0) paintRun(target, footprints, end);
    else for (let each = footprints; each < end; each += 4) paintLine(target, each, changetype<Lines>(lines), amounts);
  }
}
