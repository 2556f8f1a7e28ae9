// Timed maps against the brute-force integral.
import { figure, percent, python, SIDE } from './measure.js';

export interface Errors {
  readonly l1: number;
  readonly worst: number;
}

/** The errors of FITS maps of one size, in the file's units, of the frame that a workload fills. */
export function errorsOf(snapshot: string, maps: readonly string[]): Errors[] {
  return python<Errors[]>('errors.py', snapshot, SIDE, ...maps);
}

/** Stops the benchmark if one of our maps is less accurate than the manual says: its time would mean nothing. */
export function demandAccuracy({ l1, worst }: Errors): void {
  if (!(l1 <= 1e-3 && worst <= 0.02))
    throw new Error(`A timed map is off by ${percent(l1)}, at worst ${percent(worst)}.`);
}

export function timeAndErrors(seconds: number, { l1, worst }: Errors): string {
  return `${figure(seconds, 3)} (${percent(l1)}, ${percent(worst)})`;
}
