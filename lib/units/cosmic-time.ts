// The age of the universe against its scale factor, tabulated for use on every particle.
import type { Cosmology } from './cosmology.js';

const CELLS = 256;
const NEWTON_STEPS = 8;

/**
 * The last scale factor, and then the age in s and its slope per cell at even steps in √a. There the age starts as a
 * cubic, so that cubic Hermite interpolation holds to about 1e-9 from the big bang on.
 */
export function cosmicTimeTable(cosmology: Cosmology, last: number): number[] {
  const table = [last, 0, 0];
  for (let node = 1; node <= CELLS; node++) {
    const a = last * (node / CELLS) ** 2;
    table.push(cosmology.ageSecondsAtScaleFactor(a), 2 / (node * cosmology.hubblePerSecond(1 / a - 1)));
  }
  return table;
}

/** `place` counts cells. */
function secondsAtPlace(table: Float64Array, place: number): number {
  const cell = Math.min(Math.floor(place), CELLS - 1);
  const x = place - cell;
  const at = 1 + 2 * cell;
  const rise = table[at + 2] - table[at];
  const bend = (1 - x) * (table[at + 1] - rise) - x * (table[at + 3] - rise);
  return table[at] + x * (rise + (1 - x) * bend);
}

/** A scale factor beyond the table is taken at its nearer end. */
export function secondsAtScaleFactor(table: Float64Array, a: number): number {
  return secondsAtPlace(table, CELLS * Math.sqrt(Math.min(Math.max(a / table[0], 0), 1)));
}

/** The inverse, by Newton's method in the logarithms, in which the age is nearly straight. */
export function scaleFactorAtSeconds(table: Float64Array, seconds: number): number {
  const now = table[1 + 2 * CELLS];
  if (seconds <= 0) return 0;
  if (seconds >= now) return table[0];
  let place = CELLS * Math.cbrt(seconds / now);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const found = secondsAtPlace(table, place);
    const miss = Math.log(seconds / found);
    if (!(Math.abs(miss) > 1e-12)) break;
    const slope = Math.log(found / secondsAtPlace(table, place * (1 - 1e-5))) / 1e-5;
    place = Math.min(CELLS, place * Math.exp(miss / slope));
  }
  return table[0] * (place / CELLS) ** 2;
}
