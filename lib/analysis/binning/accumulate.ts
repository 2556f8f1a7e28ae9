// One pass that bins any fields against any coordinate. It works in runs that stay in the processor's cache.
import { declarePortable, partial } from '../../../threads/portable.js';
import type { NumberArray } from '../../../threads/shared.js';
import type { Box } from '../../geometry/vector.js';
import { ONES, type Reading, type Rows } from '../../passes/reading.js';
import { addInto, startingFrom } from '../../passes/reducer.js';
import type { Sample } from '../../scene/sample.js';
import type { Bins } from './bins.js';
import type { Tally, TallyRule } from './tallies.js';

const RUN = 2048;

/** What particles are binned by. */
export interface Coordinate {
  readonly reading: Reading;
  /** Fills `out` for the rows from `start` on, given a chunk's values of `reading`. Infinity leaves a particle out. Portable. */
  readonly fill: (out: Float64Array, values: NumberArray, start: number) => void;
  /** For a radius: a box that holds every position up to this value of it, or a periodic copy of that position. */
  readonly boundsUpTo?: (max: number) => Box;
}

function copyValues(out: Float64Array, values: NumberArray, start: number): void {
  for (let i = 0; i < out.length; i++) out[i] = values[start + i];
}

/** A field as a coordinate, in its own unit. */
export function coordinateOf(reading: Reading): Coordinate {
  return { reading, fill: copyValues };
}

/** As a tally's value: the coordinate itself. */
export const COORDINATE: Reading = { ...ONES, name: 'the coordinate' };

/** As a tally's value: 1 for each particle. */
export const ONE: Reading = { ...ONES };

function hasNaN(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== values[i]) return true;
  return false;
}

/** Each number is a bound of the coordinates between `floor` and infinity. */
type Span = Record<'least' | 'most', number> & { isFaulty: boolean };

function widen(fill: Coordinate['fill'], floor: number, span: Span, { count, columns }: Rows): void {
  const scratch = new Float64Array(RUN);
  let { least, most } = span;
  for (let start = 0; start < count; start += RUN) {
    const places = scratch.subarray(0, Math.min(RUN, count - start));
    fill(places, columns[0], start);
    span.isFaulty ||= hasNaN(places);
    for (let i = 0; i < places.length; i++) {
      if (places[i] < least && places[i] > floor) least = places[i];
      if (places[i] > most && places[i] > floor && places[i] < Infinity) most = places[i];
    }
  }
  Object.assign(span, { least, most });
}

/** The least and the greatest finite coordinate above `floor`; ∞ and −∞ if there is none. */
export async function spanOf(sample: Sample, { reading, fill }: Coordinate, floor: number): Promise<[number, number]> {
  const span: Span = { least: Infinity, most: -Infinity, isFaulty: false };
  await sample.reduce('binning', [reading], {
    start: startingFrom<Span>(span),
    add: partial(widen, fill, floor),
    take({ least, most, isFaulty }) {
      Object.assign(span, { least: Math.min(least, span.least), most: Math.max(most, span.most), isFaulty });
      return isFaulty;
    },
  });
  if (span.isFaulty) await sample.refuseNotFinite([reading]);
  return [span.least, span.most];
}

/** `value` and `weight` are numbers of the pass's readings. 0 is the coordinate, and −1 stands for ones. */
interface NumberedRule extends TallyRule {
  readonly value: number;
  readonly weight: number;
}

interface Binned {
  readonly counts: Float64Array;
  readonly parts: unknown[];
  isFaulty: boolean;
}

function startBins(slots: number, rules: readonly TallyRule[]): Binned {
  return { counts: new Float64Array(slots), parts: rules.map(({ start }) => start()), isFaulty: false };
}

function assignSlots(slots: Int32Array, counts: Float64Array, places: Float64Array, bins: Bins): void {
  for (let i = 0; i < places.length; i++) {
    const slot = bins.indexOf(places[i]) + 1;
    slots[i] = slot;
    counts[slot]++;
  }
}

function addToBins(
  fill: Coordinate['fill'],
  bins: Bins,
  rules: readonly NumberedRule[],
  binned: Binned,
  { count, columns }: Rows,
): boolean {
  const scratch = columns.map(() => new Float64Array(RUN));
  const ones = new Float64Array(RUN).fill(1);
  const allSlots = new Int32Array(RUN);
  for (let start = 0; start < count; start += RUN) {
    const length = Math.min(RUN, count - start);
    const runs = scratch.map((run) => run.subarray(0, length));
    runs.forEach((run, i) => (i === 0 ? fill : copyValues)(run, columns[i], start));
    if (hasNaN(runs[0])) return (binned.isFaulty = true);
    const slots = allSlots.subarray(0, length);
    assignSlots(slots, binned.counts, runs[0], bins);
    rules.forEach(({ add, value, weight }, i) =>
      add(binned.parts[i], slots, runs[value] ?? ones, runs[weight] ?? ones),
    );
  }
  return false;
}

export interface Counts {
  /** The particles in each bin. */
  readonly counts: Float64Array;
  /** Those below the first edge. */
  readonly below: number;
  /** Those beyond the last edge, or left out by the coordinate. Where that has bounds, some may be missing. */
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
  const readingsOf = ({ value, weight = ONE }: Tally): Reading[] =>
    [value, weight].filter((each) => each !== COORDINATE && each !== ONE);
  const read = [...new Set(tallies.flatMap(readingsOf))];
  const numberOf = (reading = ONE): number => [COORDINATE, ...read].indexOf(reading);
  const rules = tallies.map((tally) => ({
    ...tally.begin(counts.length),
    value: numberOf(tally.value),
    weight: numberOf(tally.weight),
  }));
  let isFaulty = false;
  const near = coordinate.boundsUpTo ? sample.within(coordinate.boundsUpTo(bins.max)) : sample;
  await near.reduce<Binned>('binning', [coordinate.reading, ...read], {
    start: partial(startBins, counts.length, rules),
    add: partial(addToBins, coordinate.fill, bins, rules),
    take(binned) {
      addInto(counts, binned.counts);
      tallies.forEach((tally, i) => tally.take(binned.parts[i]));
      return (isFaulty = binned.isFaulty);
    },
    numbersPerPart: 4 * counts.length,
  });
  if (isFaulty) await sample.refuseNotFinite([coordinate.reading]);
  const faulty = tallies.find((tally) => !tally.isFinite());
  if (faulty) await sample.refuseNotFinite(readingsOf(faulty));
  return { counts: counts.slice(1, -1), below: counts[0], beyond: counts[bins.count + 1] };
}

declarePortable('lib/analysis/binning/accumulate', { copyValues, widen, startBins, addToBins });
