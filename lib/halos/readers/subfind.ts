// What Subfind's catalogues have in common, in HDF5 and in GADGET's format 2.
import { InputError } from '../../core/errors.js';
import { countBelow } from '../../core/sorted.js';
import type { StoredUnit } from '../../snapshots/format.js';
import { DIMENSIONS } from '../../units/dimension.js';
import type { StatedRun, StoredList } from '../format.js';
import { countOf, readStored } from '../rows.js';

export const LENGTH: StoredUnit = { dimension: DIMENSIONS.length, a: 1, h: -1 };
export const MASS: StoredUnit = { dimension: DIMENSIONS.mass, h: -1 };
export const SPEED: StoredUnit = { dimension: DIMENSIONS.velocity };

/** A stored time is the scale factor if it agrees with the redshift. */
export function epochOf(time: number | undefined, redshift: number | undefined, isComoving?: boolean): StatedRun {
  if (time === undefined) return redshift === undefined ? {} : { scaleFactor: 1 / (1 + redshift) };
  return (isComoving ?? (redshift === undefined || Math.abs(time * (1 + redshift) - 1) < 1e-3))
    ? { scaleFactor: time }
    : { time };
}

export function checkTotal(list: StoredList, total: number | undefined, what: string, file: string): void {
  if (total === undefined || total === countOf(list)) return;
  throw new InputError(
    `${file} says that there are ${total} ${what}, but its files hold ${countOf(list)}. Copy all parts of the catalogue.`,
  );
}

/** Gives, for a column of counts, the sum before each row and at the end the total. It reads each column once. */
export function runningTotals(file: string): (list: StoredList, column: string, component?: number) => Float64Array {
  const known = new Map<string, Float64Array>();
  return (list, column, component = 0) => {
    const key = `${column}[${component}]`;
    let starts = known.get(key);
    if (starts) return starts;
    if (!list.columns.some(({ name, components }) => name === column && components > component)) {
      throw new InputError(`--members needs the column ${key}, which ${file} lacks. Leave out --members.`);
    }
    const [counts] = readStored(list, [[column, component]]);
    starts = new Float64Array(counts.length + 1);
    for (let i = 0; i < counts.length; i++) starts[i + 1] = starts[i] + counts[i];
    known.set(key, starts);
    return starts;
  };
}

/** `firstSubhalos` is the running total of the groups' numbers of subhaloes. */
export function groupOf(subhalo: number, firstSubhalos: Float64Array, file: string): number {
  const group = countBelow(firstSubhalos, subhalo + 1) - 1;
  if (group < firstSubhalos.length - 1) return group;
  throw new InputError(`In ${file}, no group holds subhalo ${subhalo}. Copy the catalogue again.`);
}
