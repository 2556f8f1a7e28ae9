// The levels of an isosurface, in the unit of its cube.
import { blaming, InputError, UsageError } from '../../core/errors.js';
import { UNKNOWN_UNIT, type GridMap } from '../../maps/map.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Assumption } from '../../particles/source.js';
import { parseMeasure, parseUnit, type Measure } from '../../units/parse.js';
import type { Expansion, Unit } from '../../units/unit.js';
import type { Range } from './cells.js';

const BINS_PER_OCTAVE = 64;
const OCTAVES = 64;
/** Of the cells with a value. A cusp that holds half of the total in a few cells would give a tiny surface. */
const LEAST_SHARE = 1e-3;

export interface Levels {
  readonly levels: readonly number[];
  readonly notes: readonly Assumption[];
}

export function formatWithUnit(values: number | readonly number[], unit: string): string {
  const texts = [values].flat().map((value) => {
    return value !== 0 && Math.abs(value) < 1e-3 ? Number(value.toPrecision(4)).toExponential() : formatNumbers(value);
  });
  return `${texts.join(', ')} ${unit === UNKNOWN_UNIT ? '' : unit}`.trim();
}

/** How many of `unit` make one `given`. */
export function factorTo(given: Unit, unit: string, flag: string, expansion: Expansion | undefined): number {
  return blaming(flag, () => {
    if (unit === UNKNOWN_UNIT) throw new UsageError('The unit of this quantity is not known. Give no unit.');
    return given.to(parseUnit(unit), expansion);
  });
}

type Level = ReturnType<typeof parseMeasure>;

/** Zero needs none. */
const lacksUnit = ({ value, unit }: Level): boolean => !unit && value !== 0;

/** The items of --levels, of which all have a unit, or none. */
export function levelMeasures(items: readonly Measure[]): Level[] {
  const measures = items.map((item) => parseMeasure(item, '--levels'));
  if (measures.some(lacksUnit) && measures.some(({ unit }) => unit)) {
    throw new UsageError(`--levels ${items.join(',')} mixes numbers with and without a unit. Give each its unit.`);
  }
  return measures;
}

/** A bare number is in `bare`, the unit in which the file stores the quantity; without that, in `unit`. */
export function givenLevels(
  items: readonly Measure[],
  unit: string,
  expansion: Expansion | undefined,
  bare?: Unit,
): Levels {
  const measures = levelMeasures(items);
  const isBare = measures.some(lacksUnit);
  const levels = measures.map(
    ({ value, unit: own = bare }) => value * (own ? factorTo(own, unit, '--levels', expansion) : 1),
  );
  if (new Set(levels).size < levels.length) throw new UsageError(`--levels ${items.join(',')} names one level twice.`);
  const meaning = `${bare ? "in the file's own units: it is" : 'taken as'} ${formatWithUnit(levels, unit)}`;
  const message = `The bare --levels ${items.join(',')} is ${meaning}. Add a unit to say otherwise.`;
  const isPlain = ['', 'K', UNKNOWN_UNIT].includes(unit) || unit.includes('code_');
  return { levels, notes: isBare && !isPlain ? [{ topic: 'level', message }] : [] };
}

/** The level that encloses half of the cube's sum, counted from its outermost value: of a density, half the mass. */
export function defaultLevel({ values, unit, quantity }: GridMap, { least, greatest }: Range, sign: number): Levels {
  if (least === greatest) {
    throw new InputError(
      `${quantity} is ${formatWithUnit(least, unit)} throughout the cube, so it has no isosurface. Choose another with -q.`,
    );
  }
  const floor = sign > 0 ? least : greatest;
  const span = greatest - least;
  const [sums, counts] = [0, 1].map(() => new Float64Array(OCTAVES * BINS_PER_OCTAVE + 1));
  let total = 0;
  let cells = 0;
  for (let i = 0; i < values.length; i++) {
    const share = (sign * (values[i] - floor)) / span;
    if (!Number.isFinite(share)) continue;
    const bin = Math.min(Math.floor(-BINS_PER_OCTAVE * Math.log2(share)), sums.length - 1) | 0;
    sums[bin] += share;
    counts[bin]++;
    total += share;
    cells++;
  }
  let last = 0;
  let sum = 0;
  let count = 0;
  for (let bin = 0; bin < sums.length - 1 && (sum < total / 2 || count < LEAST_SHARE * cells); bin++) {
    if (counts[bin] > 0) [last, sum, count] = [bin, sum + sums[bin], count + counts[bin]];
  }
  const exact = floor + sign * span * 2 ** (-(last + 1) / BINS_PER_OCTAVE);
  const rounded = [3, 6, 17].map((digits) => Number(exact.toPrecision(digits)));
  const level = rounded.find((each) => Math.abs(each - exact) < 0.005 * Math.abs(exact - floor)) ?? exact;
  const message =
    `The level is taken at ${formatWithUnit(level, unit)}, which encloses ${formatNumbers((100 * count) / cells, 2)}% of the cells ` +
    `with a value; those range from ${formatWithUnit(least, '')} to ${formatWithUnit(greatest, '')}. Set it with --levels.`;
  return { levels: [level], notes: [{ topic: 'level', message }] };
}
