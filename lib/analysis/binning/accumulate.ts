// One pass that bins any fields against any coordinate. It works in blocks that stay in the processor's cache.
import type { NumberArray } from '../../../threads/shared.js';
import type { Sample } from '../../scene/sample.js';
import type { Reading } from '../../scene/reading.js';
import type { Bins } from './bins.js';
import type { Tally } from './tallies.js';

const BLOCK = 2048;

/** What particles are binned by. */
export interface Coordinate {
  readonly reading: Reading;
  /** Fills `out` for the rows from `start` on, given a chunk's values of `reading`. Infinity leaves a particle out. */
  fill(out: Float64Array, values: NumberArray, start: number): void;
}

/** A field as a coordinate, in its own unit. */
export function coordinateOf(reading: Reading): Coordinate {
  return { reading, fill: (out, values, start) => out.set(values.subarray(start, start + out.length)) };
}

/** As a tally's value: the coordinate itself. */
export const COORDINATE: Reading = { name: 'the coordinate', columns: [], evaluate: () => new Float64Array() };

/** As a tally's value: 1 for each particle. */
export const ONE: Reading = { ...COORDINATE, name: 'count' };

/** Calls `visit` with blocks of the coordinate, and a way to get the same rows of each reading. */
export async function forEachBlockOf(
  sample: Sample,
  coordinate: Coordinate,
  readings: readonly Reading[],
  visit: (places: Float64Array, blockOf: (reading?: Reading) => Float64Array) => void,
): Promise<void> {
  const read = [...new Set(readings)].filter((reading) => reading !== COORDINATE && reading !== ONE);
  const scratch = [coordinate, ...read].map(() => new Float64Array(BLOCK));
  const ones = new Float64Array(BLOCK).fill(1);
  let faulty = false;
  await sample.survey('binning', [coordinate.reading, ...read], ({ count, columns }) => {
    for (let start = 0; start < count; start += BLOCK) {
      const length = Math.min(BLOCK, count - start);
      const [places, ...blocks] = scratch.map((block) => block.subarray(0, length));
      coordinate.fill(places, columns[0], start);
      if ((faulty = hasNaN(places))) return true;
      blocks.forEach((block, i) => block.set(columns[i + 1].subarray(start, start + length)));
      visit(places, (reading = ONE) => (reading === COORDINATE ? places : (blocks[read.indexOf(reading)] ?? ones)));
    }
    return false;
  });
  if (faulty) await sample.refuseNotFinite([coordinate.reading]);
}

function hasNaN(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== values[i]) return true;
  return false;
}

function assignSlots(slots: Int32Array, counts: Float64Array, places: Float64Array, bins: Bins): void {
  for (let i = 0; i < places.length; i++) {
    const slot = bins.indexOf(places[i]) + 1;
    slots[i] = slot;
    counts[slot]++;
  }
}

export interface Counts {
  /** The particles in each bin. */
  readonly counts: Float64Array;
  /** Those below the first edge; and those beyond the last, or left out by the coordinate. */
  readonly below: number;
  readonly beyond: number;
}

/** Fills the tallies. The bins' edges are in the coordinate's unit. Values that count and are not finite are refused. */
export async function accumulate(
  sample: Sample,
  coordinate: Coordinate,
  bins: Bins,
  tallies: readonly Tally[],
): Promise<Counts> {
  const counts = new Float64Array(bins.count + 2);
  const scratch = new Int32Array(BLOCK);
  const readingsOf = ({ value, weight }: Tally): Reading[] => (weight ? [value, weight] : [value]);
  for (const tally of tallies) tally.begin(counts.length);
  await forEachBlockOf(sample, coordinate, tallies.flatMap(readingsOf), (places, blockOf) => {
    const slots = scratch.subarray(0, places.length);
    assignSlots(slots, counts, places, bins);
    for (const tally of tallies) tally.add(slots, blockOf(tally.value), blockOf(tally.weight));
  });
  const faulty = tallies.find((tally) => !tally.isFinite());
  if (faulty) await sample.refuseNotFinite(readingsOf(faulty).filter((each) => each !== COORDINATE && each !== ONE));
  return { counts: counts.slice(1, -1), below: counts[0], beyond: counts[bins.count + 1] };
}
